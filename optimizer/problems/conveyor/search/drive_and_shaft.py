"""The exact search of complete conveyor drives, by decomposition into a master problem and subproblems.

The master problem chooses the drive, which is all but the shaft, and a subproblem sizes the shaft for it.
Drives with the same drum, steel and shape of the shaft's end make a family. Within one, lower loads and more
sizes for the end can only make the best shaft lighter. So the search of one shaft bounds all drives of its
family that ask at least as much, and settles those that its designs also serve.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Bools, Floats, Ints
from optimizer.problems.conveyor.design_space import ConveyorCase
from optimizer.problems.conveyor.drive import DRUM
from optimizer.problems.conveyor.search.drive_trains import ANY_STEEL, DriveLister, Drives
from optimizer.problems.conveyor.shaft_batch import ConveyorShaftBatch
from optimizer.problems.conveyor.shaft_end import LOADS, distinct_rows
from optimizer.problems.conveyor.shaft_problem import ConveyorShaftProblem
from optimizer.search.outcome import Outcome

WIDTHS = (1, 2, 4, 16)
"""How many subproblems a case poses in each round. The last holds from then on."""


class Subproblem(NamedTuple):
    """One shaft to be sized. Its least mass or cost gives a lower bound for the drives in `rows`."""

    shaft: ConveyorShaftProblem
    rows: Ints
    loads: Floats
    max_objective: float


class Designs(NamedTuple):
    objective: Floats
    drive: Ints
    shaft: Ints

    def take(self, rows: Array) -> "Designs":
        return Designs._make(column[rows] for column in self)


def shaft_of(
    case: ConveyorCase, drives: Drives, row: int, loads: Floats, ends: Bools
) -> ConveyorShaftProblem:
    """Return the problem of sizing a shaft for the drum, steel and end shape of the drive in `row`.

    `loads` is a row of `Drives.loads`, and `ends` tells which diameters the driven end may have.
    """
    end, steel = drives.ends[row].copy(), drives.option("material")[row]
    # The allowed sizes already keep the key within its hub's length.
    end[LOADS], end[-1] = loads[1:], np.inf
    steels = np.arange(len(case.lead.choices["material"].options))[:, None]
    allowed = ends & ((steels == steel) | (steel == ANY_STEEL))
    return case.shaft_under(int(drives.option(DRUM)[row]), float(loads[0]), end, allowed)


class MasterProblem:
    """The search among one conveyor's drives. Each has a lower bound until its best shafts are known."""

    def __init__(self, case: ConveyorCase, drives: Drives, keep: int) -> None:
        self.case, self.keep, self.trials = case, keep, keep + 5
        """A subproblem's designs are tried on at most `trials` drives that ask more than it did."""
        self.incumbents = Designs(np.zeros(0), np.zeros(0, int), np.zeros((0, len(case.lead.choices)), int))
        self.open_bound, self.candidates, self._rounds = np.inf, 0, 0
        self._posed: set[bytes] = set()
        self.lower_bound = np.zeros(0)
        """The lower bound on each drive's designs. It is infinite once a drive is settled or ruled out."""
        self._list(drives)

    def _list(self, drives: Drives) -> None:
        """Replace the list of drives by a longer one that begins with it, keeping the bounds found so far."""
        self.lower_bound = np.concatenate([self.lower_bound, drives.bound[len(self.lower_bound) :]])
        self.drives, self._loads, self._shapes = drives, drives.loads, drives.shapes
        self._family = distinct_rows(self._shapes)[1]

    def upper_bound(self) -> Array:
        """Return the mass or cost that a new design must beat: one value for all drives, or one each."""
        return self.incumbents.objective[-1] if len(self.incumbents.objective) == self.keep else np.inf

    def next_subproblems(self) -> list[Subproblem]:
        """Return the shafts to size in the next round: one for each of the most promising drive families.

        A family is the drives with the same drum, steel and shape of the shaft's end.
        """
        upper_bound = self.upper_bound()
        hopeful = np.flatnonzero(self.lower_bound < upper_bound * (1 - 1e-12))
        order = hopeful[self.lower_bound[hopeful].round(9).argsort(kind="stable")]
        firsts = np.sort(np.unique(self._family[order], return_index=True)[1])
        width, self._rounds = WIDTHS[min(self._rounds, len(WIDTHS) - 1)], self._rounds + 1
        room = upper_bound - self.drives.objective
        return [self._pose(top, hopeful, room) for top in order[firsts[:width]].tolist()]

    def _pose(self, top: int, hopeful: Ints, room: Floats) -> Subproblem:
        """Return the shaft to size next for the family of drive `top` (same drum, steel and end shape).

        It takes the least loads of the family's drives in `hopeful`, or `top`'s own if those were tried
        already. `room` is the mass or cost that each drive leaves for its shaft.
        """
        rows, allowed = hopeful[self._family[hopeful] == self._family[top]], self.drives.allowed_ends
        loads, ends = self._loads[rows].min(axis=0), allowed[rows].any(axis=0)
        if (key := self._shapes[top].tobytes() + loads.tobytes() + ends.tobytes()) in self._posed:
            loads, ends = self._loads[top], allowed[top]
            rows = rows[(self._loads[rows] >= loads).all(axis=1) & (allowed[rows] <= ends).all(axis=1)]
        self._posed.add(key)
        return Subproblem(shaft_of(self.case, self.drives, top, loads, ends), rows, loads, room[rows].max())

    def bound(self, subproblem: Subproblem, outcome: Outcome) -> tuple[Ints, Ints]:
        """Raise the lower bounds of a subproblem's drives by the mass or cost of the best shaft found.

        Return the drives for which the shafts found are sure to be best, and a few with higher loads to try
        them on.
        """
        rows, objective = subproblem.rows, self.drives.objective
        self.candidates += outcome.candidates
        least = min(outcome.objective.min(initial=np.inf), outcome.open_bound)
        self.lower_bound[rows] = np.maximum(self.lower_bound[rows], objective[rows] + least)
        ends = self.case.lead.size_positions(outcome.picks)[0]
        rows = rows[self.drives.allowed_ends[rows[:, None], ends].all(axis=1)]
        sure = (self._loads[rows] == subproblem.loads).all(axis=1) | (not len(ends))
        doubtful = rows[~sure & (self.lower_bound < self.upper_bound())[rows]]
        return rows[sure], doubtful[objective[doubtful].round(9).argsort(kind="stable")[: self.trials]]

    def settle(self, rows: Ints, outcome: Outcome) -> None:
        """Record the shafts in `outcome` as the best for the drives in `rows`, and keep the best designs."""
        objective = self.drives.objective[rows]
        self.lower_bound[rows] = np.inf
        self.open_bound = min(self.open_bound, objective.min(initial=np.inf) + outcome.open_bound)
        drive, shaft = np.indices((len(rows), len(outcome.objective))).reshape(2, -1)
        new = Designs(objective[drive] + outcome.objective[shaft], rows[drive], outcome.picks[shaft])
        self._keep(Designs._make(map(np.concatenate, zip(self.incumbents, new, strict=True))))

    def _keep(self, designs: Designs) -> None:
        self.incumbents = designs.take(np.lexsort((designs.drive, designs.objective.round(9)))[: self.keep])

    def picks(self, rows: Ints, shaft: Ints) -> Ints:
        return self.drives.take(rows).picks(list(self.case.choices), shaft)

    def outcome(self) -> Outcome:
        designs = self.incumbents
        proven = len(designs.objective) == self.keep and self.open_bound > designs.objective[-1]
        picks = self.picks(designs.drive, designs.shaft)
        return Outcome(picks, designs.objective, np.inf if proven else self.open_bound, self.candidates)


class GrowingMasterProblem(MasterProblem):
    """A master problem that lists the lighter drives first, and the others only if they may be better."""

    def __init__(self, case: ConveyorCase, lister: DriveLister, keep: int) -> None:
        self._lister, self._trains = lister, lister.trains()
        self._margin = lister.margins(self._trains)[:1].sum()
        self._listed_to = self._trains.bound.min(initial=np.inf) + self._margin
        super().__init__(case, lister.drives(self._trains, 0.0, self._listed_to), keep)

    def next_subproblems(self) -> list[Subproblem]:
        while not (posed := super().next_subproblems()) and self._listed_to < self.upper_bound():
            low, self._margin = self._listed_to, 2 * self._margin
            high = low + self._margin if self._margin and low < self._trains.bound[-1] else np.inf
            self._listed_to = min(high, self.upper_bound())
            self._list(Drives.joined([self.drives, self._lister.drives(self._trains, low, self._listed_to)]))
        return posed


class RestrictedMasterProblem(MasterProblem):
    """The drive search for many searches of one case, each restricted to some of the drives.

    `incumbents` holds the best design of every drive whose shaft has been sized.
    """

    def __init__(self, case: ConveyorCase, drives: Drives, allowed: Bools) -> None:
        """Set up the searches. `allowed` tells whether each may use each drive, as (searches, drives)."""
        super().__init__(case, drives, 1)
        self._search, self._drive = np.nonzero(allowed)
        self._objective = np.full(len(drives.peak), np.inf)
        self._upper_bound: Array = None
        self._count, self.trials = len(allowed), 4 * len(allowed) + 5

    def upper_bound(self) -> Array:
        if self._upper_bound is None:
            best, self._upper_bound = np.full(self._count, np.inf), np.zeros(len(self._objective))
            np.minimum.at(best, self._search, self._objective[self._drive])
            np.maximum.at(self._upper_bound, self._drive, best[self._search])
        return self._upper_bound

    def _keep(self, designs: Designs) -> None:
        self.incumbents, self._objective[designs.drive], self._upper_bound = designs, designs.objective, None

    def best(self) -> tuple[Ints, Designs]:
        """Return the restricted searches that have a passing design, and the best design of each."""
        place = np.zeros(len(self._objective), int)
        place[self.incumbents.drive] = np.arange(len(self.incumbents.drive))
        pairs = argmin_by_owner(self._search, self._objective[self._drive])
        return self._search[pairs], self.incumbents.take(place[self._drive[pairs]])


def argmin_by_owner(owner: Ints, objective: Floats) -> Ints:
    """For each distinct value in `owner`, return the index of its entry with the least finite objective.

    An owner with no finite objective is left out. The first entry wins a tie.
    """
    finite = np.flatnonzero(objective < np.inf)
    order = finite[np.lexsort((objective[finite].round(9), owner[finite]))]
    return order[np.diff(owner[order], prepend=-1) != 0]


def solve_masters(
    masters: dict[int, MasterProblem], keep: int, passes: Callable[[Ints, Ints], Bools]
) -> None:
    """Run the drive searches of several cases to the end, sizing the shafts of each round together.

    `passes` tells whether complete designs pass, given their picks and the number of each one's case.
    """
    while posed := [(case, one) for case, master in masters.items() for one in master.next_subproblems()]:
        masters, outcomes = (
            {case: masters[case] for case, _ in posed},
            _solved([one for _, one in posed], keep),
        )
        served, trials = [], []
        for (case, subproblem), outcome in zip(posed, outcomes, strict=True):
            sure, doubtful = masters[case].bound(subproblem, outcome)
            shafts = np.tile(outcome.picks, (len(doubtful), 1))
            served.append((sure, doubtful))
            trials.append(masters[case].picks(doubtful.repeat(len(outcome.picks)), shafts))
        counts = [len(picks) for picks in trials]
        owner = np.array([case for case, _ in posed]).repeat(counts)
        passed = passes(np.concatenate(trials), owner) if len(owner) else np.zeros(0, bool)
        verdicts = np.split(passed, np.cumsum(counts)[:-1])
        for (case, _), outcome, (sure, doubtful), verdict in zip(
            posed, outcomes, served, verdicts, strict=True
        ):
            also = doubtful[verdict.reshape(len(doubtful), len(outcome.picks)).all(axis=1)]
            masters[case].settle(np.concatenate([sure, also]), outcome)


def _solved(subproblems: Sequence[Subproblem], keep: int) -> list[Outcome]:
    """Search for the `keep` best shafts of each subproblem, and return the outcomes in the same order.

    Shafts whose ends have the same fit and the same kinds of load are searched in one batch.
    """
    alike: dict[object, list[int]] = {}
    for number, subproblem in enumerate(subproblems):
        end = subproblem.shaft.end
        alike.setdefault(end and (end.in_gearbox, end.couple_nm > 0), []).append(number)
    outcomes, most = dict[int, Outcome](), subproblems[0].shaft.max_batch_size()
    for numbers in (
        group[start : start + most] for group in alike.values() for start in range(0, len(group), most)
    ):
        batch = ConveyorShaftBatch([subproblems[number].shaft for number in numbers])
        max_objective = np.array([subproblems[number].max_objective for number in numbers])
        outcomes.update(zip(numbers, batch.search(keep, max_objective=max_objective), strict=True))
    return [outcomes[number] for number in range(len(subproblems))]
