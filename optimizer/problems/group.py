"""Cases as an array axis: a group of cases is searched and evaluated in one pass."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING

from optimizer.arrays import Ints
from optimizer.problems.evaluation import Evaluation
from optimizer.search.outcome import Outcome

if TYPE_CHECKING:
    from optimizer.problems.base import Problem


class Group(ABC):
    """Problems of one `group_key`. No digit of a case's result may depend on which others are with it.

    They have the same choices and options. A group takes a few hundred megabytes at the most.
    """

    cases: Sequence["Problem"]

    @abstractmethod
    def evaluate(self, picks: Ints, case: Ints, details: bool = False) -> Evaluation:
        """`Problem.evaluate`, with each design for the case at that place in `cases`."""

    @abstractmethod
    def search(self, keep: int) -> list[Outcome]:
        """`Problem.search` of every case."""


class OneCase(Group):
    """The group of a kind that has no axis of cases."""

    def __init__(self, cases: Sequence["Problem"]) -> None:
        (self.case,) = self.cases = cases

    def evaluate(self, picks: Ints, case: Ints, details: bool = False) -> Evaluation:
        return self.case.evaluate(picks, details)

    def search(self, keep: int) -> list[Outcome]:
        return [self.case.search(keep)]


def alike(problems: Mapping[int, "Problem"]) -> list[dict[int, "Problem"]]:
    """The problems by their numbers, sorted into those that can form a group."""
    groups: list[dict[int, Problem]] = []
    open_groups: dict[Hashable, tuple[dict[int, Problem], int]] = {}
    for number, problem in problems.items():
        key = problem.group_key()
        group, room = open_groups.get(key, ({}, 0))
        if len(group) >= room:
            group, _ = open_groups[key] = {}, problem.most_grouped()
            groups.append(group)
        group[number] = problem
    return groups
