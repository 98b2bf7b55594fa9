"""Reading a results folder: its tables, its study, and any one design in full."""

import logging
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from optimizer.arrays import Ints
from optimizer.errors import InputError, suggestion
from optimizer.problems.base import Problem
from optimizer.problems.results import Design, designs_of, strict
from optimizer.results.fingerprint import input_digests
from optimizer.results.inputs import copied_study
from optimizer.results.manifest import Manifest
from optimizer.results.parts import ALTERNATIVES, DESIGNS, Parts
from optimizer.studies.fixed import fixed_study
from optimizer.studies.study import Study
from optimizer.studies.study_file import INPUTS, STUDY

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger("optimizer")


@dataclass(frozen=True)
class StoredCase:
    """One row, with its design evaluated again. An `invalid` or `error` row has no design."""

    row: dict[str, Any]
    inputs: dict[str, Any]
    design: Design | None
    study: Study
    """The case as a study of its own, with the design's choices fixed."""
    outdated: str = ""
    """Why the row's status and figures no longer hold, if they do not, and what to do."""

    def to_dict(self) -> dict[str, Any]:
        """What `show --json` prints: that of `check --json`, and what the run adds to it."""
        titles = ("case", "rank", "status", "lower_bound_kg", "lower_bound_cost", "message")
        about = {title: self.row[title] for title in titles if title in self.row}
        about = strict(about | {"inputs": self.inputs, "outdated": self.outdated or None})
        if self.design:
            return about | self.design.to_dict()
        return about | Design(math.nan, {}, {}, {}, []).to_dict() | {"feasible": False}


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
        return cause and self._outdated(f"were computed {cause}")

    def _outdated(self, cause: str) -> str:
        keep = f" --keep {self.manifest.keep}" if self.manifest.keep else ""
        study = str(self.folder / INPUTS / STUDY)
        study = f'"{study}"' if " " in study else study
        return (
            f"these results {cause}. Their statuses and checks are not confirmed: a design may now fail, "
            f"or not be the lightest. Compute them again with: driveopt run {study}{keep} --out NEW_FOLDER"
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
            same = [at for at, option in enumerate(choice.options) if _same(option, stored)]
            if not same:
                cause = f"{stored!r}, stored by version {self.manifest.version}, is no longer an option"
                raise InputError(f"case {row['case']}: {path}", cause, str(self.folder))
            pick.append(same[0])
        return np.array(pick, dtype=int)

    def case(self, case: int, rank: int | None = None) -> StoredCase:
        """A row and the full evaluation of its choices, with a warning if that disagrees with the row."""
        row, study, row_format = self.row(case, rank), self.study, self.manifest.columns
        given = zip(study.inputs, study.values(case), strict=True)
        inputs = {key.path: value for key, value in given if value is not None}
        if row["status"] in ("invalid", "error"):
            return StoredCase(row, inputs, None, fixed_study(study, case), self.outdated)
        try:
            problem = study.problem(case)
            pick = self.pick(problem, row)
        except InputError as error:
            if not self.outdated:
                raise
            cause = f"this design can no longer be evaluated ({error.key}: {error.cause}): {self.outdated}"
            return StoredCase(row, inputs, None, fixed_study(study, case), cause)
        design = designs_of(problem, pick[None])[0]
        now: dict[str, Any] = {
            row_format.checks.get(name, name): check.utilisation for name, check in design.checks.items()
        }
        now["mass_kg"] = None if row["mass_kg"] is None else design.mass_kg
        titles = dict.fromkeys([*now, *row_format.checks.values()])
        changed = [title for title in titles if not _same(now.get(title), row.get(title))]
        outdated = self.outdated
        if changed:
            outdated = outdated or self._outdated("differ from what their inputs give today")
            design.warnings.append(
                f"this sheet differs from the row stored by version {self.manifest.version} in "
                f"{', '.join(changed[:5])}{' and more' if changed[5:] else ''}"
            )
        return StoredCase(row, inputs, design, fixed_study(study, case, problem, pick), outdated)

    @staticmethod
    def _frame(parts: Parts, columns: Sequence[str] | None) -> "pd.DataFrame":
        for title in columns or ():
            if title not in parts.schema.names:
                near = suggestion(title, parts.schema.names)
                raise InputError(title, f"is not a column{near}", str(parts.folder))
        titles = list(dict.fromkeys(["case", *columns])) if columns else parts.schema.names
        return pa.concat_tables([parts.table([]).select(titles), *parts.tables(titles)]).to_pandas()


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-9)
    return first == second


def read_results(folder: str | os.PathLike[str], table: str = DESIGNS) -> "pd.DataFrame":
    """The `designs` or the `alternatives` of a results folder, in case order."""
    if table not in (DESIGNS, ALTERNATIVES):
        raise InputError("table", f"must be {DESIGNS} or {ALTERNATIVES}, not {table!r}")
    results = Results(folder)
    return results.designs() if table == DESIGNS else results.alternatives()
