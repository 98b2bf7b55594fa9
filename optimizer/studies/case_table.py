"""The `cases` table: one case a row, with paths for headers."""

import hashlib
import json
import logging
from array import array
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from optimizer.catalogues.cells import as_text, folded
from optimizer.catalogues.own import by_version_0_1
from optimizer.catalogues.reader import Convert, read_sheet
from optimizer.errors import InputError
from optimizer.studies.paths import NUMERIC, Key, Paths

PASSED_THROUGH = {"id": "text", "note": "text", "quantity": "number"}
PARSED_CASES = "cases.parsed"
"""The table as it was read, beside its copy in a results folder."""
log = logging.getLogger("optimizer")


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

    def row(self, number: int) -> list[Any]:
        """The cells of a row, with None for an empty one."""
        at = number - self.first
        return json.loads(self.packed[self.ends[at] - self.ends[0] : self.ends[at + 1] - self.ends[0]])

    def excerpt(self, first: int, last: int) -> "CaseTable":
        """The table with only these rows and those between them."""
        ends = self.ends[first - self.first : last - self.first + 2]
        packed = self.packed[ends[0] - self.ends[0] : ends[-1] - self.ends[0]]
        return replace(self, packed=packed, ends=ends, first=first)


def read_case_table(content: bytes, paths: Paths, stored_by: str = "") -> CaseTable:
    @cache
    def is_known(title: str) -> bool:
        return folded(title) in PASSED_THROUGH or paths.find(title) is not None

    def path_of(title: str) -> str:
        if folded(title) in PASSED_THROUGH and paths.find(title) is None:
            key = Key(folded(title), (), PASSED_THROUGH[folded(title)])
        elif folded(title) == "name":
            raise InputError(title, "is not a path; the column that names a case is id")
        else:
            key = paths.varying(title, PASSED_THROUGH)
        keys[key.path] = key
        return key.path

    keys: dict[str, Key] = {}
    sheet = read_sheet(content, is_known, "cases", by_version_0_1(stored_by))
    found = sheet.columns(path_of)
    number = sheet.number_reader(at for path, at in found.items() if keys[path].type in NUMERIC)
    readers = {at: _reader(keys[path], number) for path, at in found.items()}
    packed, ends = bytearray(), array("q", [0])
    encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
    for record in sheet.records(readers, strict=True):
        row, cells = record
        packed += encode(cells).encode()
        ends.append(len(packed))
    settings = [cell for key, cell in zip(keys.values(), cells, strict=True) if key.steps]
    if settings and all(cell is None for cell in settings):
        log.warning("cases: the last row, %d, sets no value; if it is a footer and no case, delete it", row)
    return CaseTable(tuple(keys.values()), len(ends) - 1, packed, ends)


def _reader(key: Key, number: Convert) -> Convert:
    if key.steps:
        return partial(key.read, number=number)
    return as_text if key.type == "text" else partial(_quantity, number=number)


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
        keys = tuple(paths.find(path) or Key(path, (), PASSED_THROUGH[path]) for path in head["columns"])
    except (OSError, ValueError, KeyError, TypeError):
        return None
    breaks = np.flatnonzero(np.frombuffer(rest, np.uint8) == ord("\n"))
    ends = array("q", [0])
    ends.frombytes((breaks - np.arange(len(breaks))).astype(np.int64).tobytes())
    return CaseTable(keys, len(breaks), bytearray(rest.replace(b"\n", b"")), ends)
