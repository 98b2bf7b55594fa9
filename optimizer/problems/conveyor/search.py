"""The exact search of whole drives: every passing train, with the best shaft that it allows.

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
    """A shaft to search."""

    drum: int
    peak: float
    suits: Bools
    max_objective: float


class Shafts(NamedTuple):
    """Designs on one drum."""

    picks: Ints
    weight: Floats
    """Without a coupling."""
    end_mm: Floats
    most_peak: Floats


class Designs(NamedTuple):
    weight: Floats
    train: Ints
    coupling: Ints
    shaft: Ints

    def take(self, rows: Array) -> "Designs":
        return Designs._make(column[rows] for column in self)


def most_peak(result: Evaluation, peak: Array) -> Floats:
    """The highest peak factor that each of these designs bears, which were evaluated at `peak`."""
    return np.asarray(peak * PASS / np.maximum(result.worst(lambda check: check.at_peak), 1e-100))


class MasterProblem:
    """One case's trains, each with a floor under its designs until it is settled."""

    def __init__(self, case: ConveyorCase, trains: Trains, couplings: Couplings, keep: int) -> None:
        self.case, self.trains, self.couplings, self.keep = case, trains, couplings, keep
        lightest = np.where(trains.couplings, couplings.weight, np.inf).min(axis=1)
        self.floor = trains.weight + lightest + case.drum_weights[trains.drum]
        """Infinite once a train is settled or ruled out."""
        none = np.zeros(0, int)
        self.found = Designs(np.zeros(0), none, none, np.zeros((0, len(case.lead.choices)), int))
        self.open_bound, self.candidates = np.inf, 0
        self._asked: set[tuple[int, float, bytes]] = set()

    def ceiling(self) -> Array:
        """By train, or for all: what a design must stay under to be of any use."""
        return self.found.weight[-1] if len(self.found.weight) == self.keep else np.inf

    def question(self) -> Subproblem | None:
        """First the most hopeful train's own shaft; then one that bounds all its rivals on that drum."""
        trains, ceiling = self.trains, self.ceiling()
        hopeful = self.floor < ceiling * (1 - 1e-12)
        if not hopeful.any():
            return None
        top = int(np.where(hopeful, self.floor, np.inf).argmin())
        drum = int(trains.drum[top])
        rivals = hopeful & (trains.drum == drum)
        peak, suits = float(trains.peak[rivals].min()), trains.couplings[rivals].any(axis=0)
        if not self._asked or (drum, peak, suits.tobytes()) in self._asked:
            peak, suits = float(trains.peak[top]), trains.couplings[top]
        self._asked.add((drum, peak, suits.tobytes()))
        self._bounded = np.flatnonzero(
            rivals & (trains.peak >= peak) & (trains.couplings <= suits).all(axis=1)
        )
        return Subproblem(drum, peak, suits, float((ceiling - trains.weight)[self._bounded].max()))

    def learn(self, question: Subproblem, outcome: Outcome, shafts: Shafts) -> None:
        rows = self._bounded
        trains = self.trains.take(rows)
        self.candidates += outcome.candidates
        least = min(outcome.objective.min(initial=np.inf), outcome.open_bound)
        self.floor[rows] = np.maximum(self.floor[rows], trains.weight + least)
        asked = self.couplings.on(question.suits, shafts.end_mm).min(axis=-1)
        settled = trains.peak <= max(shafts.most_peak.min(initial=np.inf), question.peak)
        settled &= (self.couplings.on(trains.couplings, shafts.end_mm).min(axis=-1) == asked).all(axis=1)
        self.floor[rows[settled]] = np.inf
        self.open_bound = min(
            self.open_bound, trains.weight[settled].min(initial=np.inf) + outcome.open_bound
        )
        if len(shafts.picks):
            self._add(rows[settled], shafts, outcome.objective[0])

    def _add(self, rows: Ints, shafts: Shafts, least: float) -> None:
        # The lightest train's designs mostly rule out the other trains' before those are listed.
        for some in (rows[:1], rows[1 : self.keep]):
            some = some[self.trains.weight[some] + least <= self.ceiling()]
            found = joined(
                [self.found, designs_on(self.trains, some, shafts, self.couplings, self.ceiling())]
            )
            self.found = found.take(found.weight.round(9).argsort(kind="stable")[: self.keep])

    def outcome(self) -> Outcome:
        found = self.found
        proven = len(found.weight) == self.keep and self.open_bound > found.weight[-1]
        picks = self.case.picks_of(self.trains.take(found.train), found.coupling, found.shaft)
        return Outcome(picks, found.weight, np.inf if proven else self.open_bound, self.candidates)


class RestrictedMasterProblem(MasterProblem):
    """For many searches of one case, each among some trains. `found` has every settled train's best."""

    def __init__(self, case: ConveyorCase, trains: Trains, couplings: Couplings, allowed: Bools) -> None:
        """`allowed` is (searches, trains)."""
        super().__init__(case, trains, couplings, 1)
        self._search, self._train = np.nonzero(allowed)
        self._count, self._weight = len(allowed), np.full(len(trains.drum), np.inf)

    def _best(self) -> Floats:
        best = np.full(self._count, np.inf)
        np.minimum.at(best, self._search, self._weight[self._train])
        return best

    def ceiling(self) -> Array:
        ceiling = np.zeros(len(self._weight))
        np.maximum.at(ceiling, self._train, self._best()[self._search])
        return ceiling

    def _add(self, rows: Ints, shafts: Shafts, least: float) -> None:
        coupling = self.couplings.on(self.trains.couplings[rows], shafts.end_mm)[:, 0].argmin(axis=1)
        self._weight[rows] = self.trains.weight[rows] + least
        new = Designs(self._weight[rows], rows, coupling, shafts.picks.repeat(len(rows), axis=0))
        self.found = joined([self.found, new])

    def best(self) -> tuple[Ints, Designs]:
        """The searches that have a design, and each one's best."""
        place = np.zeros(len(self._weight), int)
        place[self.found.train] = np.arange(len(self.found.train))
        pairs = least_of_each(self._search, self._weight[self._train])
        return self._search[pairs], self.found.take(place[self._train[pairs]])


def least_of_each(owner: Ints, weight: Floats) -> Ints:
    """For each owner that has a finite weight, the place of its least. Of equal ones the first wins."""
    finite = np.flatnonzero(weight < np.inf)
    order = finite[np.lexsort((weight[finite].round(9), owner[finite]))]
    return order[np.diff(owner[order], prepend=-1) != 0]


def designs_on(
    trains: Trains, rows: Ints, shafts: Shafts, couplings: Couplings, max_objective: float
) -> Designs:
    """These trains with every one of the shafts and couplings, up to a weight."""
    weight = couplings.on(trains.couplings[rows], shafts.end_mm) + shafts.weight[:, None]
    weight += trains.weight[rows, None, None]
    train, shaft, coupling = at = np.nonzero(weight <= min(max_objective, 1e300))
    return Designs(weight[at], rows[train], coupling, shafts.picks[shaft])


def joined(designs: Sequence[Designs]) -> Designs:
    return Designs._make(map(np.concatenate, zip(*designs, strict=True)))


def climb(ladders: Sequence[MasterProblem], keep: int) -> None:
    """Answer every ladder's questions, in rounds that search one shaft of each case together."""
    while asked := [(ladder, question) for ladder in ladders if (question := ladder.question())]:
        ladders, lead = [ladder for ladder, _ in asked], asked[0][0].case.lead
        sizes = np.array(lead.model.sizes)
        extras = [ladder.couplings.on(question.suits, sizes).min(axis=-1) for ladder, question in asked]
        group = ConveyorShaftBatch(
            [
                ladder.case.shaft_on(one.drum, one.peak, extra)
                for (ladder, one), extra in zip(asked, extras, strict=True)
            ]
        )
        outcomes = group.search(
            keep, max_objective=np.array([question.max_objective for _, question in asked])
        )
        counts = [len(outcome.objective) for outcome in outcomes]
        picks, member = np.concatenate([one.picks for one in outcomes]), np.arange(len(asked)).repeat(counts)
        end, peaks = lead.size_positions(picks)[0], np.array([question.peak for _, question in asked])[member]
        if len(picks):
            peaks = most_peak(group.evaluate(picks, member), peaks)
        for number, ((ladder, question), outcome) in enumerate(zip(asked, outcomes, strict=True)):
            own = member == number
            weight = outcome.objective - extras[number][end[own]]
            ladder.learn(question, outcome, Shafts(outcome.picks, weight, sizes[end[own]], peaks[own]))
