"""Cases as an array axis: a group of cases is searched and evaluated in one pass."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from optimizer.arrays import Array, Bools, Floats, Ints
from optimizer.problems.core.costs import Item
from optimizer.problems.core.evaluation import Evaluation
from optimizer.search.outcome import Outcome

if TYPE_CHECKING:
    from optimizer.problems.core.problem import Problem


class Restrictions(NamedTuple):
    """Searches of a group's cases, each among only some of the options."""

    case: Ints
    options: Mapping[str, Ints]
    """For the choices that are narrowed: (searches, a few) option numbers, ascending and then -1."""

    def take(self, rows: Array) -> "Restrictions":
        return Restrictions(self.case[rows], {path: options[rows] for path, options in self.options.items()})


class Best(NamedTuple):
    """By search: its best design, and that one's mass or cost, which is infinite where there is none."""

    picks: Ints
    objective: Floats
    proven: Bools

    @classmethod
    def of(cls, outcomes: Sequence[Outcome], choices: int) -> "Best":
        picks, objective = np.zeros((len(outcomes), choices), int), np.full(len(outcomes), np.inf)
        for place, outcome in enumerate(outcomes):
            if len(outcome.mass):
                picks[place], objective[place] = outcome.picks[0], outcome.mass[0]
        return cls(picks, objective, np.array([outcome.proven for outcome in outcomes], bool))


class Batch(ABC):
    """Problems of one `batch_key`. No digit of a case's result may depend on which others are with it.

    They have the same choices and options. A group takes a few hundred megabytes at the most.
    """

    cases: Sequence["Problem"]

    @abstractmethod
    def evaluate(self, picks: Ints, case: Ints, details: bool = False) -> Evaluation:
        """`Problem.evaluate`, with each design for the case at that place in `cases`."""

    @abstractmethod
    def search(self, keep: int) -> list[Outcome]:
        """`Problem.search` of every case."""

    def best_within(self, offers: Restrictions) -> Best | None:
        """None if the kind's search cannot be narrowed. A problem is then built for each search."""
        return None

    @abstractmethod
    def bill(self, picks: Ints, case: Ints) -> list[Item]:
        """`Problem.bill`, with each design for its own case."""


class SingleCaseBatch(Batch):
    """The group of a kind that has no axis of cases."""

    def __init__(self, cases: Sequence["Problem"]) -> None:
        (self.case,) = self.cases = cases

    def evaluate(self, picks: Ints, case: Ints, details: bool = False) -> Evaluation:
        return self.case.evaluate(picks, details)

    def search(self, keep: int) -> list[Outcome]:
        return [self.case.search(keep)]

    def bill(self, picks: Ints, case: Ints) -> list[Item]:
        return self.case.bill(picks)


def alike(problems: Mapping[int, "Problem"]) -> list[dict[int, "Problem"]]:
    """The problems by their numbers, sorted into those that can form a group."""
    groups: list[dict[int, Problem]] = []
    open_groups: dict[Hashable, tuple[dict[int, Problem], int]] = {}
    for number, problem in problems.items():
        key = problem.batch_key()
        group, room = open_groups.get(key, ({}, 0))
        if len(group) >= room:
            group, _ = open_groups[key] = {}, problem.max_batch_size()
            groups.append(group)
        group[number] = problem
    return groups
