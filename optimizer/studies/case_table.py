"""The `cases` table: one case a row, with paths for headers."""

import datetime
import hashlib
import json
import logging
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from optimizer.catalogues.user_catalogues import by_version_0_1
from optimizer.errors import InputError
from optimizer.studies.case_headers import PASSED_THROUGH, CaseHeaders
from optimizer.studies.invalid_rows import Screen
from optimizer.studies.paths import NUMERIC, Key, Paths
from optimizer.tables.cells import as_text
from optimizer.tables.error_collector import Faults, place
from optimizer.tables.header_meanings import KEEP
from optimizer.tables.headers import (
    Heading,
    Reading,
    found_in,
    headings_of,
    pinned,
    quoted,
    readings,
    with_units_row,
)
from optimizer.tables.quantities import UNSTATED
from optimizer.tables.reader import ALL_KEYS, Convert, Sheet, read_sheet

PARSED_CASES = "cases.parsed"
"""The table as it was read, beside its copy in a results folder."""
log = logging.getLogger("optimizer")


class Origin(NamedTuple):
    """Where a table's cells stand in the user's file."""

    file: str
    sheet: str
    titles: tuple[str, ...]
    lines: "array[int]"
    """The number of each row, as a spreadsheet shows it."""
    faults: tuple[InputError, ...]
    """Those that make only their own cases invalid."""


@dataclass(frozen=True)
class CaseTable:
    """Rows are packed as JSON, which takes a tenth of the memory of Python objects."""

    columns: tuple[Key, ...]
    """A column that only passes through to the results has no steps."""
    count: int
    packed: bytearray
    ends: "array[int]"
    first: int = 0
    """The number of the first row held, in an excerpt."""
    origin: Origin | None = None

    def located(self, number: int, column: int | None, error: InputError) -> InputError:
        """An error about a row's case, at that row of the user's file, and at a column if it is given."""
        if self.origin is None:
            return error
        title = "" if column is None else self.origin.titles[column]
        where = place(self.origin.sheet, f"row {self.origin.lines[number - self.first]}", title)
        return InputError(where, error.cause if title else f"{error.key}: {error.cause}", self.origin.file)

    def row(self, number: int) -> list[Any]:
        """The cells of a row, with None for an empty one."""
        at = number - self.first
        return json.loads(self.packed[self.ends[at] - self.ends[0] : self.ends[at + 1] - self.ends[0]])

    def excerpt(self, first: int, last: int) -> "CaseTable":
        """The table with only these rows and those between them."""
        ends = self.ends[first - self.first : last - self.first + 2]
        packed = self.packed[ends[0] - self.ends[0] : ends[-1] - self.ends[0]]
        held = slice(first - self.first, last - self.first + 1)
        origin = self.origin and self.origin._replace(lines=self.origin.lines[held], faults=())
        return replace(self, packed=packed, ends=ends, first=first, origin=origin)


def read_case_table(
    content: bytes, headers: CaseHeaders, stored_by: str = "", reading: Reading | None = None
) -> CaseTable:
    """Raises with all its faults if one of them stops the run."""
    reading, vocabulary = reading or Reading(), headers.vocabulary
    reading.check("cases", vocabulary)

    def fit(header: Sequence[str], below: Sequence[str]) -> int:
        titles = list(filter(None, header))
        if len(titles) >= sum(map(bool, below)) and all(map(vocabulary.exact, titles)):
            return ALL_KEYS + len(titles)
        return reading.weight(header, vocabulary)

    sheet = with_units_row(
        read_sheet(content, fit, "cases", by_version_0_1(stored_by)), vocabulary, reading.given
    )
    faults = Faults(sheet.name)
    headings = headings_of(sheet, vocabulary, reading.given, not stored_by)
    notices = readings(sheet, headings)
    headings, advice = headers.settle(sheet, headings, faults, notices)
    keys = _keys(sheet, headings, headers, faults)
    if not any(heading.key for heading in headings) and not faults:
        faults.add(sheet.header_row, "", "has no header that is a path of this study, or the name of one")
    if kept := [quoted(one.title) for one in keys if one.use == KEEP and one.guessed]:
        notices.append(f"passed through as text: {', '.join(kept)}")
    number = sheet.number_reader((one.at for one, key in keys.items() if key.type in NUMERIC), notices)
    remarks: dict[str, list[str]] = {one.title: [] for one in keys}
    readers = {one.at: _reader(key, one, number, remarks[one.title]) for one, key in keys.items()}
    columns, titles = tuple(keys.values()), [heading.title for heading in keys]
    screen = Screen(columns, titles, headers.paths, headers.library, sheet.name)
    packed, ends, lines = bytearray(), array("q", [0]), array("q")
    encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
    for row, cells in sheet.records(readers, faults, strict=True):
        if not stored_by:
            screen.look_at(row, cells)
        if not faults:
            packed += encode(cells).encode()
            ends.append(len(packed))
            lines.append(row)
    if faults:
        faults.kept += screen.faults.kept
        faults.more += screen.faults.more
    faults.raise_any(advice)
    settings = [cell for key, cell in zip(columns, cells, strict=True) if key.steps]
    if settings and all(cell is None for cell in settings):
        log.warning("cases: the last row, %d, sets no value; if it is a footer and no case, delete it", row)
    notices += [
        f"column {title}: {', '.join(dict.fromkeys(some))}" for title, some in remarks.items() if some
    ]
    reading.notices, reading.pinned = notices, pinned(headings)
    origin = Origin("", sheet.name, tuple(titles), lines, tuple(screen.faults.errors()))
    return CaseTable(columns, len(ends) - 1, packed, ends, 0, origin)


def _keys(sheet: Sheet, headings: list[Heading], headers: CaseHeaders, faults: Faults) -> dict[Heading, Key]:
    """The columns that are read or kept."""
    found = found_in(sheet, headings, faults).values()
    keys: dict[Heading, Key] = {}
    for heading in (one for one in headings if one in found or one.use == KEEP):
        try:
            key = headers.key(heading)
            if any(key.path == other.path for other in keys.values()):
                key = replace(key, path=f"{key.path} ({heading.at + 1})")
            keys[heading] = key
        except InputError as error:
            faults.add(sheet.header_row, heading.title, error.cause)
    return keys


def _reader(key: Key, heading: Heading, number: Convert, remarks: list[str]) -> Convert:
    if key.steps:
        return partial(key.in_unit(heading.unit or UNSTATED).read, number=number, notices=remarks)
    if key.type == "text":
        return as_text if heading.key else _kept
    return partial(_quantity, number=heading.amount_reader(number))


def _kept(cell: Any) -> str:
    """A workbook's date is kept without the midnight that it carries."""
    return as_text(cell).removesuffix(" 00:00:00") if isinstance(cell, datetime.datetime) else as_text(cell)


def _quantity(cell: Any, number: Convert) -> float:
    quantity = number(cell)
    if quantity < 0:
        raise InputError("", f"must be zero or more, not {quantity:g}")
    return quantity


def parsed_copy(table: CaseTable, content: bytes) -> bytes:
    """A line of JSON with the columns and the digest of the file's `content`, then a line for each row."""
    head = {"sha256": hashlib.sha256(content).hexdigest(), "columns": [key.path for key in table.columns]}
    rows = np.insert(np.frombuffer(table.packed, np.uint8), table.ends[:-1], ord("\n"))
    return json.dumps(head).encode() + rows.tobytes() + b"\n"


def read_parsed_copy(file: Path, content: bytes, paths: Paths) -> CaseTable | None:
    """The table that `content` was read as, with no parsing; None unless `file` has it."""
    try:
        first_line, _, rest = file.read_bytes().partition(b"\n")
        head = json.loads(first_line)
        if head["sha256"] != hashlib.sha256(content).hexdigest():
            return None
        keys = tuple(
            paths.find(path) or Key(path, (), PASSED_THROUGH.get(path, "text")) for path in head["columns"]
        )
    except (OSError, ValueError, KeyError, TypeError):
        return None
    breaks = np.flatnonzero(np.frombuffer(rest, np.uint8) == ord("\n"))
    ends = array("q", [0])
    ends.frombytes((breaks - np.arange(len(breaks))).astype(np.int64).tobytes())
    return CaseTable(keys, len(breaks), bytearray(rest.replace(b"\n", b"")), ends)
