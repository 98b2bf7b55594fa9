"""What the checks of every subject are written with."""

from collections.abc import Mapping

from optimizer.arrays import Array
from optimizer.problems.core.evaluation import Evaluation, Rule


def clause(number: str) -> str:
    return f"RTM 24.090.28-77, {number}"


class Checks(Evaluation):
    """An evaluation that knows the rule of each check by its name."""

    def __init__(self, count: int, rules: Mapping[str, Rule]) -> None:
        super().__init__(count)
        self.rules = rules

    def most(self, name: str, value: Array, limit: Array, applies: Array = True) -> None:
        self.at_most(name, self.rules[name], value, limit, applies)

    def most_if_known(
        self, name: str, value: Array, limit: Array, otherwise: str, applies: Array = True
    ) -> None:
        self.at_most_if_known(name, self.rules[name], value, limit, otherwise, applies)

    def least(self, name: str, value: Array, limit: Array) -> None:
        self.at_least(name, self.rules[name], value, limit)

    def rule(self, name: str, met: Array, template: str, *numbers: Array, applies: Array = True) -> None:
        self.holds(name, self.rules[name], met, template, *numbers, applies=applies)
