"""A design's calculation sheet, as data that is the same for every kind.

A kind takes part through its module `working.sheet`, which has `write(sheet, problem)` to fill a `Sheet` in
and may have `CHART_AXES`, the paths that a selection chart should have as rows and as columns.
"""

from dataclasses import dataclass, field
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

import numpy as np

from optimizer.arrays import Ints
from optimizer.problems.base import Problem
from optimizer.problems.results import designs_of
from optimizer.problems.working import cost
from optimizer.problems.working.data_sheet import DataSheet
from optimizer.problems.working.lines import Part, Working
from optimizer.problems.working.member import Member


@dataclass
class Sheet:
    working: Working
    option: dict[str, int]
    """The option number of each choice."""
    parts: dict[str, Part]
    """The choices that are parts."""
    subject: str = "Design"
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
        checks = self.working.design.checks
        return [name for name, end in self.working.conclusions.items() if not end.agrees_with(checks[name])]


def sheet_of(kind: str, problem: Problem, pick: Ints, infeasible: bool = False) -> Sheet:
    """The sheet of one design. That of a kind with no package `working` has only the checks."""
    option = dict(zip(problem.choices, pick.tolist(), strict=True))
    parts = {
        path: Part(choice.table.name, choice.table.row(option[path]))
        for path, choice in problem.choices.items()
        if choice.table is not None
    }
    sheet = Sheet(Working(designs_of(problem, pick[None])[0]), option, parts)
    if infeasible and not sheet.working.design.feasible:
        sheet.diagnosis = problem.diagnosis(pick, sheet.working.design)
    if module := _module(kind):
        module.write(sheet, problem)
    cost.write(sheet.working, problem, pick)
    if off := [key for key, value in getattr(problem.spec, "limits", ()) if value is False]:
        sheet.not_checked.append(f"Switched off by this study, under [limits]: {', '.join(off)}.")
    return sheet


def chart_axes(kind: str) -> tuple[str, ...]:
    """The inputs by which people look up a layout of this kind, the most usual first."""
    return getattr(_module(kind), "CHART_AXES", ())


def _module(kind: str) -> ModuleType | None:
    name = f"optimizer.problems.{kind}.working"
    return import_module(f"{name}.sheet") if find_spec(name) else None
