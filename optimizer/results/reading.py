"""Reading a results folder: its tables, its study, and any one design in full."""

import logging
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from optimizer.arrays import Ints
from optimizer.errors import InputError, suggestion
from optimizer.messages import joined, msg
from optimizer.problems import problem_class
from optimizer.problems.core.problem import Problem
from optimizer.problems.core.solution import designs_of
from optimizer.results.assignments import Assignment, Assignments
from optimizer.results.fingerprint import input_digests
from optimizer.results.folder import ASSIGNMENTS
from optimizer.results.ids import case_with_id
from optimizer.results.inputs import copied_study
from optimizer.results.manifest import Manifest
from optimizer.results.parts import ALTERNATIVES, DESIGNS, Parts
from optimizer.results.standard_tables import StandardTable
from optimizer.results.stored_case import ASSIGNED, StoredCase, same
from optimizer.studies.paths import Paths
from optimizer.studies.single_case import fixed_study
from optimizer.studies.study import Study
from optimizer.studies.study_file import INPUTS, STUDY, read_toml

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger("optimizer")


class Results:
    """A results folder, finished or not, wherever it has been moved."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder)
        self.manifest = Manifest.read(self.folder)
        self.design_parts = Parts(self.folder, DESIGNS, self.manifest)

    @cached_property
    def outdated(self) -> str:
        """What no longer holds and what to do about it, if another program computed the results."""
        cause = self.manifest.other_program()
        return cause and self._outdated(msg("were computed {how}", how=cause))

    def _outdated(self, cause: str) -> str:
        keep = f" --keep {self.manifest.keep}" if self.manifest.keep else ""
        study = str(self.folder / INPUTS / STUDY)
        study = f'"{study}"' if " " in study else study
        command = f"driveopt run {study}{keep} --out NEW_FOLDER"
        return msg(
            "these results {cause}. Their statuses and checks are not confirmed: a design may now fail, "
            "or not be the lightest. Compute them again with: {command}",
            cause=cause,
            command=command,
        )

    def warn_if_outdated(self) -> None:
        if self.outdated:
            log.warning("%s: %s", self.folder, self.outdated)

    @cached_property
    def alternative_parts(self) -> Parts:
        if not self.manifest.keep:
            raise InputError("", "has no alternatives: it was run without --keep", str(self.folder))
        return Parts(self.folder, ALTERNATIVES, self.manifest)

    @cached_property
    def study(self) -> Study:
        """The study that was run, from the folder's own copies."""
        study = copied_study(self.folder, self.manifest.version)
        now = input_digests(study)
        for name, stored in self.manifest.inputs.items():
            if name != "data" and now.get(name) != stored:
                raise InputError(name, "this copy is not the one that was run", str(self.folder / INPUTS))
        return study

    @property
    def objective(self) -> str:
        """`mass` or `cost`, or `mixed` where it differs from case to case."""
        columns = self.manifest.columns
        if "objective" in columns.inputs:
            return "mixed"
        return "cost" if "lower_bound_cost" in columns.types else "mass"

    def words_of(self, path: str) -> tuple[str, ...]:
        """The words that a key may be, in their natural order."""
        key = self._paths.find(path)
        return key.words if key else ()

    @cached_property
    def _paths(self) -> Paths:
        """Those of `study`, without reading its tables."""
        keys = {}
        with suppress(OSError, InputError):
            keys = read_toml((self.folder / INPUTS / STUDY).read_bytes())
        return Paths(problem_class(self.manifest.kind).schema, keys)

    def assignments(self) -> Assignments | None:
        """None before `standardize`."""
        if not StandardTable.exists(self.folder, ASSIGNMENTS):
            return None
        return Assignments(self.folder, list(self.manifest.columns.choices))

    def find(self, id: str, case: int | None = None) -> int:
        """The number of the one case that has this id. If `case` is given, it must have it."""
        return case_with_id(self.study, id, case)

    def designs(self, columns: Sequence[str] | None = None) -> "pd.DataFrame":
        """One row for each case that is done, in case order."""
        frame = self._frame(self.design_parts, columns)
        self.warn_if_outdated()
        if len(frame) < self.manifest.cases:
            log.warning("%s: only %d of %d cases are done", self.folder, len(frame), self.manifest.cases)
        return frame

    def alternatives(self, columns: Sequence[str] | None = None) -> "pd.DataFrame":
        """The lightest passing designs of each case, in order of case and rank."""
        self.warn_if_outdated()
        return self._frame(self.alternative_parts, columns)

    def row(self, case: int, rank: int | None = None) -> dict[str, Any]:
        """A case's row of `designs` or, with a rank, of `alternatives`."""
        last, where = self.manifest.cases - 1, str(self.folder)
        if not 0 <= case <= last:
            raise InputError(f"case {case}", f"the cases are numbered 0 to {last}", where)
        parts = self.design_parts if rank is None else self.alternative_parts
        first = parts.span(case).start
        table = parts.read(first) if parts.path(first).exists() else parts.table([])
        rows = table.filter(table["case"].to_numpy() == case).to_pylist()
        if rank is None and not rows:
            raise InputError(f"case {case}", "is not done yet; `run` resumes the study", where)
        if rank is not None and not 1 <= rank <= len(rows):
            raise InputError(
                f"case {case}", f"has {len(rows)} passing designs kept, so no rank {rank}", where
            )
        return rows[(rank or 1) - 1]

    def pick(self, problem: Problem, row: Mapping[str, Any]) -> Ints:
        """The option numbers of a stored row's choices in its case's problem."""
        pick = []
        for path, choice in problem.choices.items():
            stored = row.get(self.manifest.columns.choices.get(path, ""))
            equal = [at for at, option in enumerate(choice.options) if same(option, stored)]
            if not equal:
                cause = f"{stored!r}, stored by version {self.manifest.version}, is no longer an option"
                raise InputError(f"case {row['case']}: {path}", cause, str(self.folder))
            pick.append(equal[0])
        return np.array(pick, dtype=int)

    def case(self, case: int, rank: int | None = None, assigned: bool = False) -> StoredCase:
        """A row and the full evaluation of its choices, with a warning if that disagrees with the row.

        With `assigned`, the design is the one that `standardize` gave the case.
        """
        if assigned and rank is not None:
            raise InputError("assigned", "goes with no rank: a case is assigned one design")
        row = self.row(case, rank)
        try:
            table = self.assignments()
        except InputError as error:
            if assigned:
                raise
            log.warning("%s", error)
            table = None
        given = table.of(case) if table else None
        if not assigned:
            return replace(self._evaluated(row), assignment=given)
        return replace(self._evaluated(self._assigned_row(row, given), given), assignment=given, own=row)

    def _assigned_row(self, own: Mapping[str, Any], given: Assignment | None) -> dict[str, Any]:
        columns, where = self.manifest.columns, str(self.folder)
        if given is None:
            raise InputError("assigned", "no designs are assigned yet; run `standardize` first", where)
        if not given.served:
            cause = "nothing that was stocked passes it"
            if own["mass_kg"] is None:
                cause = f"it has none of its own ({own['status']})"
            name = f" ({own['id']})" if own.get("id") else ""
            raise InputError(f"case {own['case']}{name}", f"no design was assigned, because {cause}", where)
        row = {title: own[title] for title in ("case", *columns.inputs.values())}
        row |= {"status": ASSIGNED, "mass_kg": given.mass_kg, "message": ""}
        row |= {"cost": given.cost} if "cost" in own else {}
        return row | {columns.choices[path]: option for path, option in given.choices.items()}

    def _evaluated(self, row: dict[str, Any], assignment: Assignment | None = None) -> StoredCase:
        case, study, row_format = row["case"], self.study, self.manifest.columns
        given = zip(study.inputs, study.values(case), strict=True)
        inputs = {key.path: value for key, value in given if value is not None}
        if row["status"] in ("invalid", "error"):
            return StoredCase(row, inputs, None, fixed_study(study, case), self.outdated)
        try:
            chosen = assignment.choices if assignment else {}
            problem, _ = study.problem_offering(case, {path: [one] for path, one in chosen.items()})
            pick = self.pick(problem, row)
        except InputError as error:
            if not self.outdated:
                raise
            cause = f"this design can no longer be evaluated ({error.key}: {error.cause}): {self.outdated}"
            return StoredCase(row, inputs, None, fixed_study(study, case), cause)
        design = designs_of(problem, pick[None])[0]
        now: dict[str, Any] = {}
        if not assignment:
            now = dict.fromkeys(row_format.checks.values())
            now |= {row_format.checks.get(name, name): one.utilisation for name, one in design.checks.items()}
        if row["mass_kg"] is not None:
            now |= {"mass_kg": design.mass_kg, "cost": design.cost}
        changed = [title for title, cell in now.items() if not same(cell, row.get(title))]
        outdated = self.outdated
        if changed:
            outdated = outdated or self._outdated(msg("differ from what their inputs give today"))
            columns = joined(changed[:5], ", ")
            design.warnings.append(
                msg(
                    "this sheet differs from the row stored by version {version} in {columns}",
                    version=self.manifest.version,
                    columns=msg("{columns} and more", columns=columns) if changed[5:] else columns,
                )
            )
        return StoredCase(
            row, inputs, design, fixed_study(study, case, problem, pick), outdated, problem, pick
        )

    @staticmethod
    def _frame(parts: Parts, columns: Sequence[str] | None) -> "pd.DataFrame":
        for title in columns or ():
            if title not in parts.schema.names:
                near = suggestion(title, parts.schema.names)
                raise InputError(title, f"is not a column{near}", str(parts.folder))
        titles = list(dict.fromkeys(["case", *columns])) if columns else parts.schema.names
        return pa.concat_tables([parts.table([]).select(titles), *parts.tables(titles)]).to_pandas()


def read_results(folder: str | os.PathLike[str], table: str = DESIGNS) -> "pd.DataFrame":
    """The `designs` or the `alternatives` of a results folder, in case order."""
    if table not in (DESIGNS, ALTERNATIVES):
        raise InputError("table", f"must be {DESIGNS} or {ALTERNATIVES}, not {table!r}")
    results = Results(folder)
    return results.designs() if table == DESIGNS else results.alternatives()
