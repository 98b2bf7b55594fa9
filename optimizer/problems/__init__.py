"""The kinds of study. A new kind is a package here, a line in `KINDS` and `configs/<kind>.toml`."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from optimizer.problems.core.problem import Problem

KINDS = {
    "shaft": "ShaftProblem",
    "travel": "TravelProblem",
    "conveyor": "ConveyorProblem",
    "bar": "BarProblem",
}


def problem_class(kind: str) -> "type[Problem]":
    """The class that solves a kind, imported on first use."""
    return getattr(import_module(f"{__name__}.{kind}.problem"), KINDS[kind])
