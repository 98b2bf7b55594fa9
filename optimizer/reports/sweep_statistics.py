"""What the overview of a sweep needs to know, gathered one part at a time into a few bytes a case."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from optimizer.arrays import Floats, Ints
from optimizer.messages import msg
from optimizer.problems.core.solution import STATUSES
from optimizer.problems.sheet.drawing_data import short
from optimizer.reports.language import decimal, translated
from optimizer.reports.notation import typed
from optimizer.reports.phrases import value_text
from optimizer.results.reading import Results
from optimizer.results.stored_messages import MESSAGE_JSON, restored
from optimizer.results.summary import name_counts, value_counts
from optimizer.studies.case_headers import PASSED_THROUGH

MAX_LEVELS, BINS = 30, 20
"""An input with more values than the first is shown in this many bins."""
MAX_INPUTS, MAX_CAUSES, MAX_OPTIONS = 24, 200, 5000


class Levels(NamedTuple):
    """An input, reduced to few enough values to plot."""

    path: str
    labels: list[str]
    places: Floats | None
    """Where each level lies, for an input that is a number in every case."""
    of_case: Ints
    distinct: int


@dataclass
class Cause:
    """Why some cases have no design, with the first of them."""

    case: int
    name: str | None
    message: str
    count: int = 0


class _Coded:
    """A column as numbers of its distinct values, which stand in the order of their first appearance."""

    def __init__(self) -> None:
        self._chunks: list[pa.Array] = []

    def add(self, column: pa.ChunkedArray) -> None:
        self._chunks.append(column.combine_chunks().dictionary_encode())

    def finish(self) -> tuple[pa.Array, Ints]:
        """The values, and each row's position among them; null stands after the last."""
        whole = pa.chunked_array(self._chunks).unify_dictionaries()
        values, self._chunks = whole.chunk(0).dictionary, []
        return values, np.concatenate(
            [part.indices.fill_null(len(values)).to_numpy() for part in whole.chunks]
        )


@dataclass
class Tally:
    """The arrays have an entry for each case that is done."""

    case: Ints
    mass_kg: Floats
    """NaN where there is no passing design."""
    checks: list[str]
    governing: Ints
    """A position in `checks`, or its length where no check governs."""
    inputs: list[Levels]
    """Those that take more than one value."""
    constants: dict[str, str]
    left_out: list[str]
    statuses: dict[str, int]
    options: dict[str, Counter[Any]] = field(default_factory=dict)
    """How many passing designs use each option of each choice. Empty beyond `MAX_OPTIONS`."""
    causes: dict[tuple[str, str], Cause] = field(default_factory=dict)
    """By status, and by the check or the key at fault."""
    warnings: Counter[str] = field(default_factory=Counter)
    sized_by: Counter[str] = field(default_factory=Counter)
    not_checked: Counter[str] = field(default_factory=Counter)
    """Like `sized_by`, by passing designs. Both are empty for results that lack the column."""
    cost: Floats | None = None
    """Like `mass_kg`; None in a study without prices."""

    @property
    def passes(self) -> np.ndarray:
        return ~np.isnan(self.mass_kg)


def tally_of(results: Results) -> Tally:
    layout, parts = results.manifest.columns, results.design_parts
    paths = [path for path in layout.inputs if path not in {*PASSED_THROUGH, *layout.kept}]
    coded = {layout.inputs[path]: _Coded() for path in paths[-MAX_INPUTS:]} | {"governing": _Coded()}
    named = [layout.inputs["id"]] if "id" in layout.inputs else []
    titles = [*coded, *named, *layout.choices.values(), "status", "mass_kg", "message"]
    named_checks = {title: Counter[str]() for title in ("sized_by", "not_checked") if title in layout.types}
    costs: list[Floats] | None = [] if "cost" in layout.types else None
    titles += [*named_checks, *(title for title in ("cost", MESSAGE_JSON) if title in layout.types)]
    cases, masses, statuses, warnings = [], [], Counter[str](), Counter[str]()
    options: dict[str, Counter[Any]] = {path: Counter() for path in layout.choices}
    countless: set[str] = set()
    causes: dict[tuple[str, str], Cause] = {}
    for first in [None, *parts.stored()]:
        table = parts.table([]) if first is None else parts.read(first, titles)
        cases.append(np.array(table["case"]))
        masses.append(np.array(table["mass_kg"].to_numpy(), float))
        if costs is not None:
            costs.append(np.array(table["cost"].to_numpy(), float))
        statuses.update(value_counts(table["status"]))
        for title, column in coded.items():
            column.add(table[title])
        passes = table["mass_kg"].is_valid()
        passing = table.filter(passes)
        for title, counts in named_checks.items():
            counts.update((value_counts if title == "sized_by" else name_counts)(passing[title]))
        for path in options.keys() - countless:
            options[path].update(value_counts(passing[layout.choices[path]]))
            if len(options[path]) > MAX_OPTIONS:
                countless.add(path)
                options[path].clear()
        for message, count in value_counts(passing["message"]).items():
            if message in warnings:
                warnings[message] += count
            elif message and len(warnings) < MAX_CAUSES:
                (row,) = passing.slice(pc.index(passing["message"], message).as_py(), 1).to_pylist()
                warnings[restored(row)] = count
        _add_causes(causes, table.filter(pc.invert(passes)), named)
    checks, governing = coded["governing"].finish()
    inputs = [
        _levels(path, *coded[layout.inputs[path]].finish(), results.words_of(path))
        for path in paths[-MAX_INPUTS:]
    ]
    return Tally(
        np.concatenate(cases),
        np.concatenate(masses),
        checks.to_pylist(),
        governing,
        [one for one in inputs if len(one.labels) > 1],
        {one.path: one.labels[0] for one in inputs if len(one.labels) == 1},
        paths[:-MAX_INPUTS],
        {status: statuses[status] for status in STATUSES if statuses[status]},
        {path: used for path, used in options.items() if used or path in countless},
        causes,
        warnings,
        named_checks.get("sized_by", Counter()),
        named_checks.get("not_checked", Counter()),
        None if costs is None else np.concatenate(costs),
    )


def _add_causes(causes: dict[tuple[str, str], Cause], failing: pa.Table, named: Sequence[str]) -> None:
    key = pc.replace_substring_regex(failing["message"], r"(?s): .*", "")
    rows = {"status": failing["status"], "cause": pc.coalesce(failing["governing"], key, "")}
    grouped = pa.table(rows | {"row": np.arange(len(failing))}).group_by(list(rows), use_threads=False)
    for group in grouped.aggregate([("row", "min"), ("row", "count")]).to_pylist():
        cause = group["status"], group["cause"]
        if cause not in causes and len(causes) >= MAX_CAUSES:
            cause = group["status"], translated(msg("other causes"))
        if cause not in causes:
            row = failing.slice(group["row_min"], 1).to_pylist()[0]
            causes[cause] = Cause(row["case"], row[named[0]] if named else None, restored(row))
        causes[cause].count += group["row_count"]


def _levels(path: str, values: pa.Array, codes: Ints, words: Sequence[str]) -> Levels:
    """`words` are in their natural order."""
    places: Floats | None = None
    level: Ints
    if pa.types.is_floating(values.type) or pa.types.is_integer(values.type):
        numbers = values.to_numpy().astype(float)
        order = np.argsort(numbers)
        groups = np.array_split(order, BINS) if len(order) > MAX_LEVELS else list(order[:, None])
        level = np.empty(len(numbers), np.uint8)
        for at, group in enumerate(groups):
            level[group] = at
        ends = [numbers[group[[0, -1]]].tolist() for group in groups]
        labels = [
            decimal(f"{low:.10g}")
            if low == high
            else translated(msg("{low} to {high}", low=decimal(short(low)), high=decimal(short(high))))
            for low, high in ends
        ]
        places = np.array([(low + high) / 2 for low, high in ends])
    else:
        level = np.arange(len(values))
        labels = [typed(value) for value in values[:MAX_LEVELS].to_pylist()]
        if words and len(values) <= MAX_LEVELS:
            order = np.argsort(
                [words.index(one) if one in words else len(words) for one in labels], kind="stable"
            )
            level, labels = np.argsort(order), [value_text(labels[at], words) for at in order]
        elif len(values) > MAX_LEVELS:
            commonest = np.sort(np.argsort(-np.bincount(codes)[: len(values)], kind="stable")[: BINS - 1])
            level = np.full(len(values), BINS - 1)
            level[commonest] = np.arange(BINS - 1)
            labels = [
                *map(typed, values.take(commonest).to_pylist()),
                translated(msg("{count} others", count=len(values) - BINS + 1)),
            ]
    of_case = np.append(level, len(labels)).astype(np.uint8)[codes]
    if (codes == len(values)).any():
        labels, places = [*labels, translated(msg("not set"))], None
    finite = places is not None and np.isfinite(places).all()
    return Levels(path, labels, places if finite else None, of_case, len(values))
