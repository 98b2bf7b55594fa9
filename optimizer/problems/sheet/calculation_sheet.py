"""A design's calculation sheet, as data that is the same for every kind.

A kind takes part through its module `calculation.sheet`, which has `write(sheet, problem)` to fill a `Sheet` in
and may have `CHART_AXES`, the paths that a selection chart should have as rows and as columns.
"""

from dataclasses import dataclass, field
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

import numpy as np

from optimizer.arrays import Ints
from optimizer.messages import msg
from optimizer.problems.core.problem import Problem
from optimizer.problems.core.solution import designs_of
from optimizer.problems.sheet import cost
from optimizer.problems.sheet.calculation import Calculation, Part
from optimizer.problems.sheet.data_sheet import DataSheet
from optimizer.problems.sheet.drawing_data import Member


@dataclass
class Sheet:
    calculation: Calculation
    option: dict[str, int]
    """The option number of each choice."""
    parts: dict[str, Part]
    """The choices that are parts."""
    subject: str = msg("Design")
    data: DataSheet = field(default_factory=DataSheet)
    members: list[Member] = field(default_factory=list)
    not_checked: list[str] = field(default_factory=list)
    diagnosis: list[str] = field(default_factory=list)
    """Why no design passes, if this one is the nearest miss of such a case."""

    @property
    def pick(self) -> Ints:
        return np.array(list(self.option.values()), int)

    def disagreements(self) -> list[str]:
        """The checks that their working, if they have one, does not reproduce."""
        checks = self.calculation.design.checks
        return [
            name for name, end in self.calculation.conclusions.items() if not end.agrees_with(checks[name])
        ]


def sheet_of(kind: str, problem: Problem, pick: Ints, infeasible: bool = False) -> Sheet:
    """The sheet of one design. That of a kind with no package `calculation` has only the checks."""
    option = dict(zip(problem.choices, pick.tolist(), strict=True))
    parts = {
        path: Part(choice.table.name, choice.table.row(option[path]))
        for path, choice in problem.choices.items()
        if choice.table is not None
    }
    sheet = Sheet(Calculation(designs_of(problem, pick[None])[0]), option, parts)
    if infeasible and not sheet.calculation.design.feasible:
        sheet.diagnosis = problem.diagnosis(pick, sheet.calculation.design)
    if module := _module(kind):
        module.write(sheet, problem)
    cost.write(sheet.calculation, problem, pick)
    if off := [key for key, value in getattr(problem.spec, "limits", ()) if value is False]:
        sheet.not_checked.append(f"Switched off by this study, under [limits]: {', '.join(off)}.")
    return sheet


def chart_axes(kind: str) -> tuple[str, ...]:
    """The inputs by which people look up a layout of this kind, the most usual first."""
    return getattr(_module(kind), "CHART_AXES", ())


def _module(kind: str) -> ModuleType | None:
    name = f"optimizer.problems.{kind}.sheet"
    return import_module(f"{name}.contents") if find_spec(name) else None
