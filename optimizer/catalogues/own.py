"""A user's own catalogue, checked row by row."""

import re
from functools import partial

from optimizer.catalogues.believable import require_believable
from optimizer.catalogues.cells import as_flag, as_model, as_text, as_word, folded
from optimizer.catalogues.columns import COLUMNS, Column, valid_row
from optimizer.catalogues.reader import Convert, read_sheet
from optimizer.catalogues.table import Table
from optimizer.errors import InputError, suggestion


def read_catalogue(name: str, content: bytes, stored_by: str = "", prices: bool = True) -> Table:
    """The catalogue `name` from a file's content. Columns that it does not have are ignored.

    The copy in a results folder is read as the version that it was `stored_by` read it.
    """
    known = {title: column for title, column in COLUMNS[name].items() if prices or title != "price"}
    if stored_by:
        version = max(_numbers(stored_by), (0, 1))
        known = {title: column for title, column in known.items() if column.since <= version}
    sheet = read_sheet(content, lambda title: folded(title) in known, name, by_version_0_1(stored_by))
    found = sheet.columns(lambda title: folded(title) if folded(title) in known else None)
    for title, column in known.items():
        if column.required and title not in found:
            near = suggestion(title, (other for other in sheet.header if folded(other) not in known), 1)
            hint = near.replace("did you mean", "should it replace")
            raise sheet.fault(sheet.header_row, title, f"is missing from the header{hint}")
    number = sheet.number_reader(at for title, at in found.items() if known[title].type == "number")
    readers = {at: _reader(title, known[title], number) for title, at in found.items()}
    rows = []
    first_row_of: dict[str, int] = {}
    for line, cells in sheet.records(readers, strict=False):
        try:
            row = valid_row(name, dict(zip(found, cells, strict=True)))
            if not stored_by:
                require_believable(name, row)
        except InputError as error:
            raise sheet.fault(line, error.key, error.cause) from None
        if "model" in row and (first := first_row_of.setdefault(row["model"].casefold(), line)) != line:
            raise sheet.fault(line, "model", f"{row['model']} is already in row {first}")
        rows.append(row)
    return Table.of_rows(name, rows)


def by_version_0_1(stored_by: str) -> bool:
    return bool(stored_by) and _numbers(stored_by) < (0, 2)


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d{1,9}", version)))


def _reader(title: str, column: Column, number: Convert) -> Convert:
    if column.type != "text":
        return number if column.type == "number" else as_flag
    if column.words:
        return partial(as_word, words=column.words)
    return as_model if title == "model" else as_text
