"""The exact search of complete conveyor drives, by decomposition into a master problem and subproblems.

The master problem chooses the drive train (drum, motor, gearbox), and a subproblem sizes the shaft for it.
A train bears on its shaft in three ways: by its drum, its peak torque and the couplings that suit it. On one
drum, a lower peak and more couplings can only make the best shaft lighter. So the search of one shaft bounds
all trains that ask at least as much, and settles those that its design also serves.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Bools, Floats, Ints
from optimizer.problems.conveyor.design_space import ConveyorCase
from optimizer.problems.conveyor.drive_trains import Couplings, Trains
from optimizer.problems.conveyor.shaft_batch import ConveyorShaftBatch
from optimizer.problems.core.evaluation import Evaluation
from optimizer.search.outcome import PASS, Outcome


class Subproblem(NamedTuple):
    """The sizing of the shaft for one drum, one peak factor and the couplings that may be used."""

    drum: int
    peak: float
    suits: Bools
    max_objective: float


class Shafts(NamedTuple):
    """The shaft designs that a subproblem has found, all for the same drum."""

    picks: Ints
    objective: Floats
    """The mass or the cost of each shaft, without its coupling."""
    end_mm: Floats
    max_peak: Floats


class Designs(NamedTuple):
    objective: Floats
    train: Ints
    coupling: Ints
    shaft: Ints

    def take(self, rows: Array) -> "Designs":
        return Designs._make(column[rows] for column in self)


def max_peak(result: Evaluation, peak: Array) -> Floats:
    """The highest peak factor that each shaft design bears, from its evaluation at the factor `peak`."""
    return np.asarray(peak * PASS / np.maximum(result.worst(lambda check: check.at_peak), 1e-100))


class MasterProblem:
    """The choice among one case's drive trains, each with a lower bound until its best shaft is known."""

    def __init__(self, case: ConveyorCase, trains: Trains, couplings: Couplings, keep: int) -> None:
        self.case, self.trains, self.couplings, self.keep = case, trains, couplings, keep
        lightest = np.where(trains.couplings, couplings.objective, np.inf).min(axis=1)
        self.lower_bound = trains.objective + lightest + case.drum_objectives[trains.drum]
        """The lower bound on each train's designs. It is infinite once a train is settled or ruled out."""
        none = np.zeros(0, int)
        self.incumbents = Designs(np.zeros(0), none, none, np.zeros((0, len(case.lead.choices)), int))
        self.open_bound, self.candidates = np.inf, 0
        self._posed: set[tuple[int, float, bytes]] = set()

    def upper_bound(self) -> Array:
        """The objective that a design must stay under to be of use, for each train or one for all."""
        return self.incumbents.objective[-1] if len(self.incumbents.objective) == self.keep else np.inf

    def next_subproblem(self) -> Subproblem | None:
        """Pose the shaft of the train with the lowest bound first, then one that bounds all on its drum."""
        trains, upper_bound = self.trains, self.upper_bound()
        hopeful = self.lower_bound < upper_bound * (1 - 1e-12)
        if not hopeful.any():
            return None
        top = int(np.where(hopeful, self.lower_bound, np.inf).argmin())
        drum = int(trains.drum[top])
        rivals = hopeful & (trains.drum == drum)
        peak, suits = float(trains.peak[rivals].min()), trains.couplings[rivals].any(axis=0)
        if not self._posed or (drum, peak, suits.tobytes()) in self._posed:
            peak, suits = float(trains.peak[top]), trains.couplings[top]
        self._posed.add((drum, peak, suits.tobytes()))
        self._bounded = np.flatnonzero(
            rivals & (trains.peak >= peak) & (trains.couplings <= suits).all(axis=1)
        )
        return Subproblem(drum, peak, suits, float((upper_bound - trains.objective)[self._bounded].max()))

    def update(self, subproblem: Subproblem, outcome: Outcome, shafts: Shafts) -> None:
        rows = self._bounded
        trains = self.trains.take(rows)
        self.candidates += outcome.candidates
        min_objective = min(outcome.objective.min(initial=np.inf), outcome.open_bound)
        self.lower_bound[rows] = np.maximum(self.lower_bound[rows], trains.objective + min_objective)
        best_coupling = self.couplings.on(subproblem.suits, shafts.end_mm).min(axis=-1)
        settled = trains.peak <= max(shafts.max_peak.min(initial=np.inf), subproblem.peak)
        own_coupling = self.couplings.on(trains.couplings, shafts.end_mm).min(axis=-1)
        settled &= (own_coupling == best_coupling).all(axis=1)
        self.lower_bound[rows[settled]] = np.inf
        self.open_bound = min(
            self.open_bound, trains.objective[settled].min(initial=np.inf) + outcome.open_bound
        )
        if len(shafts.picks):
            self._add(rows[settled], shafts, outcome.objective[0])

    def _add(self, rows: Ints, shafts: Shafts, min_objective: float) -> None:
        # The lightest train's designs mostly rule out the other trains' before those are listed.
        for part in (rows[:1], rows[1 : self.keep]):
            hopeful = part[self.trains.objective[part] + min_objective <= self.upper_bound()]
            new = designs_on(self.trains, hopeful, shafts, self.couplings, self.upper_bound())
            designs = joined([self.incumbents, new])
            self.incumbents = designs.take(designs.objective.round(9).argsort(kind="stable")[: self.keep])

    def outcome(self) -> Outcome:
        designs = self.incumbents
        proven = len(designs.objective) == self.keep and self.open_bound > designs.objective[-1]
        picks = self.case.picks_of(self.trains.take(designs.train), designs.coupling, designs.shaft)
        return Outcome(picks, designs.objective, np.inf if proven else self.open_bound, self.candidates)


class RestrictedMasterProblem(MasterProblem):
    """Many restricted searches of one case. `incumbents` holds the best design of every settled train."""

    def __init__(self, case: ConveyorCase, trains: Trains, couplings: Couplings, allowed: Bools) -> None:
        """`allowed` tells whether each search may use each train, as (searches, trains)."""
        super().__init__(case, trains, couplings, 1)
        self._search, self._train = np.nonzero(allowed)
        self._count, self._objective = len(allowed), np.full(len(trains.drum), np.inf)

    def _best(self) -> Floats:
        best = np.full(self._count, np.inf)
        np.minimum.at(best, self._search, self._objective[self._train])
        return best

    def upper_bound(self) -> Array:
        upper_bound = np.zeros(len(self._objective))
        np.maximum.at(upper_bound, self._train, self._best()[self._search])
        return upper_bound

    def _add(self, rows: Ints, shafts: Shafts, min_objective: float) -> None:
        coupling = self.couplings.on(self.trains.couplings[rows], shafts.end_mm)[:, 0].argmin(axis=1)
        self._objective[rows] = self.trains.objective[rows] + min_objective
        new = Designs(self._objective[rows], rows, coupling, shafts.picks.repeat(len(rows), axis=0))
        self.incumbents = joined([self.incumbents, new])

    def best(self) -> tuple[Ints, Designs]:
        """Return the restricted searches that have a passing design, and the best design of each."""
        place = np.zeros(len(self._objective), int)
        place[self.incumbents.train] = np.arange(len(self.incumbents.train))
        pairs = argmin_by_owner(self._search, self._objective[self._train])
        return self._search[pairs], self.incumbents.take(place[self._train[pairs]])


def argmin_by_owner(owner: Ints, objective: Floats) -> Ints:
    """For each owner, the index of its least finite objective, if it has one. The first wins a tie."""
    finite = np.flatnonzero(objective < np.inf)
    order = finite[np.lexsort((objective[finite].round(9), owner[finite]))]
    return order[np.diff(owner[order], prepend=-1) != 0]


def designs_on(
    trains: Trains, rows: Ints, shafts: Shafts, couplings: Couplings, max_objective: float
) -> Designs:
    """Combine these trains with every shaft and coupling, and keep the designs up to `max_objective`."""
    objective = couplings.on(trains.couplings[rows], shafts.end_mm) + shafts.objective[:, None]
    objective += trains.objective[rows, None, None]
    train, shaft, coupling = kept = np.nonzero(objective <= min(max_objective, 1e300))
    return Designs(objective[kept], rows[train], coupling, shafts.picks[shaft])


def joined(designs: Sequence[Designs]) -> Designs:
    return Designs._make(map(np.concatenate, zip(*designs, strict=True)))


def solve_masters(masters: Sequence[MasterProblem], keep: int) -> None:
    """Solve the master problems, in rounds that solve one subproblem of each in a single batch."""
    while posed := [(master, subproblem) for master in masters if (subproblem := master.next_subproblem())]:
        masters, lead = [master for master, _ in posed], posed[0][0].case.lead
        sizes = np.array(lead.model.sizes)
        extras = [master.couplings.on(subproblem.suits, sizes).min(axis=-1) for master, subproblem in posed]
        batch = ConveyorShaftBatch(
            [
                master.case.shaft_on(subproblem.drum, subproblem.peak, extra)
                for (master, subproblem), extra in zip(posed, extras, strict=True)
            ]
        )
        outcomes = batch.search(
            keep, max_objective=np.array([subproblem.max_objective for _, subproblem in posed])
        )
        counts = [len(outcome.objective) for outcome in outcomes]
        picks = np.concatenate([best.picks for best in outcomes])
        member = np.arange(len(posed)).repeat(counts)
        end = lead.size_positions(picks)[0]
        peaks = np.array([subproblem.peak for _, subproblem in posed])[member]
        if len(picks):
            peaks = max_peak(batch.evaluate(picks, member), peaks)
        for number, ((master, subproblem), outcome) in enumerate(zip(posed, outcomes, strict=True)):
            rows = member == number
            objective = outcome.objective - extras[number][end[rows]]
            master.update(
                subproblem, outcome, Shafts(outcome.picks, objective, sizes[end[rows]], peaks[rows])
            )
