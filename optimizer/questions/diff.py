"""`diff`: the inputs that differ between two runs, and the cases that came out differently."""

import os
from dataclasses import dataclass, field

import pandas as pd
import pyarrow as pa

from optimizer.errors import InputError
from optimizer.questions.case_changes import CHANGES, case_table
from optimizer.questions.case_inputs import inputs_of
from optimizer.questions.case_matching import WAYS, match
from optimizer.questions.study_changes import input_changes
from optimizer.results.reading import Results

MAX_CASES = 10_000_000
"""Both runs are held in memory."""


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two runs, A and B. Every change is B's figure less A's."""

    a: Results = field(repr=False)
    b: Results = field(repr=False)
    inputs: pd.DataFrame = field(repr=False)
    """A row for each input that differs: `source`, `item`, `key`, `a` and `b`."""
    cases: pd.DataFrame = field(repr=False)
    """A row for each case of B, and then for each that only A has."""
    counts: dict[str, int]
    """Of the cases, by `change`."""
    matched: dict[str, int]
    """Of the cases that both have, by `matched_by`."""

    @property
    def changed(self) -> pd.DataFrame:
        """The rows of `cases` that are not the same in both."""
        return self.cases[self.cases["change"] != "same"]


def diff(a: Results | str | os.PathLike[str], b: Results | str | os.PathLike[str]) -> Comparison:
    """Compare two results folders as they are stored, finished or not. Nothing is solved or written."""
    first, second = (one if isinstance(one, Results) else Results(one) for one in (a, b))
    if first.manifest.kind != second.manifest.kind:
        cause = (
            f"is {second.manifest.kind}, but {first.manifest.kind} in {first.folder}; "
            "compare runs of one kind"
        )
        raise InputError("kind", cause, str(second.folder))
    for one in (first, second):
        if one.manifest.cases > MAX_CASES:
            cause = f"has {one.manifest.cases:,} cases, and the most that can be compared is {MAX_CASES:,}"
            raise InputError("", cause, str(one.folder))
    inputs = inputs_of(first.study, second.study)
    pairs = match(first.study, second.study, inputs)
    cases = case_table(first, second, inputs, pairs).to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get)
    counts, matched = _counts(cases["change"], CHANGES), _counts(cases["matched_by"], WAYS)
    return Comparison(first, second, input_changes(first, second, inputs, pairs), cases, counts, matched)


def _counts(column: pd.Series, order: tuple[str, ...]) -> dict[str, int]:
    counts = column.value_counts()
    return {name: int(counts[name]) for name in order if name in counts}
