"""Cases as an array axis: a group of cases is searched and evaluated in one pass."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

from optimizer.arrays import Ints
from optimizer.problems.evaluation import Evaluation
from optimizer.search.outcome import Outcome

if TYPE_CHECKING:
    from optimizer.problems.base import Problem


class Group(ABC):
    """Problems of one `group_key`. No digit of a case's result may depend on which others are with it.

    They have the same choices, each with as many options. A group takes a few hundred megabytes at the most.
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
