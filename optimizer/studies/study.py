"""A loaded study: its cases by number, each made when it is asked for."""

import math
import random
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from optimizer.catalogues.library import Library
from optimizer.errors import InputError, ManyFaults
from optimizer.problems import problem_class
from optimizer.problems.core.problem import Problem
from optimizer.studies.case_table import CaseTable
from optimizer.studies.paths import Key, Paths
from optimizer.studies.sweep import Axis
from optimizer.tables.error_collector import MAX_LINES

MAX_CASES_TRIED = 5000
"""How many invalid cases it takes to call a whole study invalid."""


class TableFile(NamedTuple):
    """A user's table as it was read."""

    name: str
    content: bytes


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """Cases are numbered from 0: the table's rows outermost, the last swept path fastest."""

    kind: str
    name: str
    base: dict[str, Any]
    """The study's own values: the one case that `check` sees."""
    axes: tuple[Axis, ...] = ()
    table: CaseTable | None = None
    library: Library = field(default_factory=Library)
    files: dict[str, TableFile] = field(default_factory=dict)
    """By catalogue name, and under "cases"."""
    source: str = ""
    """The file that it came from, for messages."""
    columns: dict[str, dict[str, str]] = field(default_factory=dict)
    """By table: the `[columns]` that give the reading which it had."""
    notices: tuple[str, ...] = ()
    """How all that was not in our keys, units and words was read."""

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {self.kind}, {len(self)} cases>"

    def __len__(self) -> int:
        return self.grid_size * (self.table.count if self.table else 1)

    @cached_property
    def grid_size(self) -> int:
        return math.prod(axis.count for axis in self.axes)

    @cached_property
    def inputs(self) -> tuple[Key, ...]:
        """What differs from case to case: the table's columns, then the swept paths."""
        return (*(self.table.columns if self.table else ()), *(axis.key for axis in self.axes))

    @property
    def paths(self) -> Paths:
        return Paths(problem_class(self.kind).schema, self.base)

    def varies(self, path: str) -> bool:
        """Whether `path`, or a key under it, is among the inputs."""
        return any(f"{key.path}.".startswith(f"{path}.") for key in self.inputs if key.steps)

    def values(self, number: int) -> list[Any]:
        """A case's value for each of the `inputs`, with None for an empty cell of the table."""
        if not 0 <= number < len(self):
            raise InputError(f"case {number}", f"the cases are numbered 0 to {len(self) - 1}", self.source)
        swept = []
        for axis in reversed(self.axes):
            number, index = divmod(number, axis.count)
            swept.append(axis[index])
        return (self.table.row(number) if self.table else []) + swept[::-1]

    def case_of(self, values: list[Any]) -> dict[str, Any]:
        """The case with these values of the `inputs`. It shares parts with `base`: do not change it."""
        case = self.base
        for key, value in zip(self.inputs, values, strict=True):
            if key.steps and value is not None:
                case = key.set(case, value)
        return case

    def case(self, number: int) -> dict[str, Any]:
        return self.case_of(self.values(number))

    def problem_of(self, case: dict[str, Any]) -> Problem:
        """The problem of a case's keys, or an InputError."""
        return problem_class(self.kind).of_keys(case, self.library)

    def located(self, number: int, error: InputError) -> InputError:
        """An error of a case. Where its key has a cell in the cases table, it names that."""
        if self.table is None or error.file:
            return error
        row = number // self.grid_size
        for at, (key, cell) in enumerate(zip(self.table.columns, self.table.row(row), strict=True)):
            if key.steps and key.path == error.key and (cell is not None or self.paths.given(key) is None):
                return self.table.located(row, at, error)
        return error

    def problem(self, number: int | None = None) -> Problem:
        """The problem of a case or, with no number, of the study's own values."""
        try:
            return self.problem_of(self.base if number is None else self.case(number))
        except InputError as error:
            raise (error if number is None else self.located(number, error)).in_file(self.source) from None

    def problem_offering(
        self, number: int, values: Mapping[str, Collection[Any]]
    ) -> tuple[Problem, dict[str, Any]]:
        """A case's problem and its keys. A choice that takes any size is offered these."""
        keys = self.case(number)
        try:
            problem = self.problem_of(keys)
        except InputError as error:
            raise error.in_file(self.source) from None
        for path, choice in problem.choices.items():
            if choice.continuous and (sizes := [size for size in values.get(path, ()) if size is not None]):
                keys = self.paths.resolve(path).set(keys, sizes)
                return self.problem_of(keys), keys
        return problem, keys

    def excerpt(self, cases: range) -> "Study":
        """A light copy that can make these cases only: what a worker is sent."""
        rows = cases[0] // self.grid_size, cases[-1] // self.grid_size
        return replace(self, table=self.table and self.table.excerpt(*rows), files={})

    @cached_property
    def valid_problem(self) -> Problem:
        """The problem of the first valid case found, or the InputError that makes all of them invalid."""
        errors: dict[str, InputError] = {}
        cells: dict[str, InputError] = {}
        crash: Exception | None = None
        for number in self._trial_order():
            try:
                return self.problem_of(self.case(number))
            except InputError as error:
                if (located := self.located(number, error)) is error:
                    errors.setdefault(error.key, error)
                else:
                    cells.setdefault(located.key, located)
            except Exception as error:
                crash = crash or error
        if crash is not None:
            raise crash
        faults = self._table_faults(cells.values())
        if errors:
            first = min(errors.values(), key=lambda error: self.varies(error.key))
            tried = (
                "no case" if len(self) <= MAX_CASES_TRIED else f"none of the {MAX_CASES_TRIED} cases tried"
            )
            note = f" ({tried} is valid)" if len(self) > 1 and self.varies(first.key) else ""
            faults.insert(0, InputError(first.key, first.cause + note, first.file or self.source))
        raise ManyFaults.of(faults)

    def _table_faults(self, of_cases: Iterable[InputError]) -> list[InputError]:
        """Those found as the table was read, and then those that only its cases show."""
        faults = list(self.table.origin.faults) if self.table and self.table.origin else []
        causes = {fault.cause for fault in faults}
        return [*faults, *(error for error in of_cases if error.cause not in causes)][: MAX_LINES + 1]

    def _trial_order(self) -> Iterator[int]:
        if len(self) <= MAX_CASES_TRIED:
            yield from range(len(self))
        else:
            yield from (0, len(self) - 1)
            yield from random.Random(0).sample(range(1, len(self) - 1), MAX_CASES_TRIED - 2)
