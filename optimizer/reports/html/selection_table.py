"""The selection table: what each case takes, as a grid over the sweep or as a row for each order."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product
from typing import Any, NamedTuple

from optimizer.problems.sheet.calculation_sheet import chart_axes
from optimizer.reports.language import decimal
from optimizer.reports.notation import typed
from optimizer.reports.phrases import value_text
from optimizer.results.assignments import ITEM_PREFIX, Assignments
from optimizer.results.reading import Results
from optimizer.studies.study import Study

MAX_ROWS, MAX_CELLS, MAX_MODULES = 500, 8000, 8
DIGITS_ACROSS, MAX_LEVELS_ACROSS = 48, 3
"""How many digits fit across a page beside the row labels, and how many inputs may head the columns."""
LABELS_OF_GRID, LABELS_OF_LIST = 4, 6


class Part(NamedTuple):
    """A set of standard items of which each case takes one: a stocked module, or the layouts."""

    name: str
    letter: str
    column: str
    """The column of the table `assignments` that holds each case's item number."""
    items: int
    model: str = ""
    """The path of the choice whose value names an item, such as `motor`, or empty if there is none."""


class Row(NamedTuple):
    labels: list[str]
    cases: list[dict[str, Any]]
    """For each column of the selection table, its case's row of the table `assignments`."""


class SelectionTable(NamedTuple):
    labels: list[str]
    """The inputs that head the rows."""
    headers: list[tuple[str, list[tuple[str, int]]]]
    """For each input that heads columns, its values and how many cases each spans. Empty without a grid."""
    parts: list[Part]
    rows: list[Row]
    rows_left_out: int
    inputs_left_out: list[str]
    parts_left_out: list[str]


def selection_table(results: Results, assignments: Assignments, parts: Sequence[Part]) -> SelectionTable:
    """Build the selection table. If the first of `parts` is the layouts, a grid shows only those."""
    study = results.study
    in_grid = list(parts[: 1 if parts[0].column == "layout" else MAX_MODULES])
    across = _across(study, DIGITS_ACROSS // sum(len(str(part.items)) for part in in_grid))
    down = [axis for axis in range(len(study.axes)) if axis not in across]
    shown = in_grid if across else list(parts[:MAX_MODULES])
    offsets = list(_offsets(study, across))
    max_rows = min(MAX_ROWS, MAX_CELLS // len(offsets) // len(shown))
    starts = (
        first + offset for first in range(0, len(study), study.grid_size) for offset in _offsets(study, down)
    )
    firsts = list(islice(starts, max_rows))
    paths, values = [key.path for key in study.inputs], [study.values(first) for first in firsts]
    heading = {study.axes[axis].key.path for axis in across}
    texts = {key.path for key in study.inputs if not key.steps and key.type == "text"}
    varying = [
        path
        for column, path in enumerate(paths)
        if path not in {*heading, *texts} and len({repr(row[column]) for row in values}) > 1
    ]
    labels = _labels(study, varying, bool(across))
    cases = assignments.rows([first + offset for first in firsts for offset in offsets])
    rows = [
        Row(
            [_text(row[paths.index(path)], results.words_of(path)) for path in labels],
            list(islice(cases, len(offsets))),
        )
        for row in values
    ]
    return SelectionTable(
        labels,
        _headers(study, across),
        shown,
        rows,
        len(study) // len(offsets) - len(rows),
        [path for path in varying if path not in labels],
        [part.name for part in parts[len(shown) :]] if len(shown) == MAX_MODULES else [],
    )


def parts_of(stock: Mapping[str, Sequence[Mapping[str, Any]]], choices: Sequence[str]) -> list[Part]:
    """Make a `Part` of each module's rows of `stock`, lettered by its initial, or else by A, B, C."""
    letters = [name[:1].upper() for name in stock]
    if len(set(letters)) < len(letters):
        letters = [chr(ord("A") + index % 26) * (1 + index // 26) for index in range(len(letters))]
    parts = []
    for (name, items), letter in zip(stock.items(), letters, strict=True):
        named = (path for path in choices if path.casefold() in (name.casefold(), name.rpartition(".")[0]))
        parts.append(
            Part(name, letter, ITEM_PREFIX + name, len(items), "" if "+" in name else next(named, ""))
        )
    return parts


def _across(study: Study, room: int) -> list[int]:
    """Choose the sweep axes that head the columns: the last that fit, with words above numbers."""
    swept = [index for index, axis in enumerate(study.axes) if axis.count > 1]
    across: list[int] = []
    for index in reversed(swept if study.table else swept[1:]):
        if study.axes[index].count <= room and len(across) < MAX_LEVELS_ACROSS:
            across.insert(0, index)
            room //= study.axes[index].count
    return sorted(across, key=lambda index: not isinstance(study.axes[index][0], str))


def _order(study: Study, index: int) -> Sequence[int]:
    axis = study.axes[index]
    words, places = axis.key.words, range(axis.count)
    if not words:
        return places
    return sorted(places, key=lambda place: words.index(axis[place]) if axis[place] in words else len(words))


def _offsets(study: Study, axes: Sequence[int]) -> Iterator[int]:
    """For each combination of values on these sweep axes, yield what it adds to a case's number."""
    strides = [math.prod(axis.count for axis in study.axes[index + 1 :]) for index in axes]
    return map(
        sum,
        product(
            *([n * stride for n in _order(study, index)] for index, stride in zip(axes, strides, strict=True))
        ),
    )


def _headers(study: Study, across: Sequence[int]) -> list[tuple[str, list[tuple[str, int]]]]:
    headers, repeats, span = [], 1, math.prod(study.axes[index].count for index in across)
    for index in across:
        axis = study.axes[index]
        span //= axis.count
        headers.append(
            (
                axis.key.path,
                [(_text(axis[place], axis.key.words), span) for place in _order(study, index)] * repeats,
            )
        )
        repeats *= axis.count
    return headers


def _labels(study: Study, varying: Sequence[str], is_grid: bool) -> list[str]:
    """Choose the inputs that label the rows: the id, swept inputs, and the usual look-up keys."""
    swept, usual = [axis.key.path for axis in study.axes], chart_axes(study.kind)
    usual += tuple(key.path for key in study.inputs if key.words and key.type == "text")
    others = [path for path in varying if path not in swept]
    known = [path for path in others if path in usual]
    ranked = (
        known
        if set(known) & set(chart_axes(study.kind)) and is_grid
        else sorted(others, key=lambda path: path not in (*usual, "quantity"))
    )
    kept = {"id", *ranked[: LABELS_OF_GRID if is_grid else LABELS_OF_LIST], *(set(swept) & set(varying))}
    return sorted((key.path for key in study.inputs if key.path in kept), key=lambda path: path != "id")


def _text(value: Any, words: Sequence[str]) -> str:
    text = "" if value is None else typed(value_text(value, words))
    text = decimal(text) if isinstance(value, float) else text
    return text if len(text) <= 80 else f"{text[:79]}…"
