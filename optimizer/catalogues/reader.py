"""The one reader of users' tables: CSV, TSV and Excel, as people save them."""

import csv
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from itertools import islice
from typing import Any, TypeAlias

from optimizer.catalogues.cells import as_number, as_text, decimal_mark, folded
from optimizer.catalogues.files import encoding_of, open_text
from optimizer.catalogues.workbook import FormulaError, worksheets
from optimizer.errors import InputError

MOST_TABLE_MB = 200
HEADER_WITHIN_ROWS = 50
DELIMITERS = "\t;,|"
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_INVISIBLE = str.maketrans("\xa0\u202f", "  ", "\ufeff\u200b\u200e\u200f\u2060\x1a")
_TOTALS = {"total", "totals", "grand total", "sum", "summe", "gesamt", "итого", "итог", "всего", "сумма"}

Rows: TypeAlias = Callable[[], Iterable[Sequence[Any]]]
Convert: TypeAlias = Callable[[Any], Any]


@dataclass(frozen=True)
class Sheet:
    """A table whose header has been found. Rows are numbered from 1, as a spreadsheet shows them."""

    header: list[str]
    header_row: int
    known: int
    """How many of the header's titles were recognised."""
    source: Rows
    delimiter: str = ""
    name: str = ""

    def fault(self, row: int, column: int | str | None, cause: str) -> InputError:
        """An error at a row, and at a column given by its number or title."""
        if isinstance(column, int):
            column = self.header[column] if any(self.header[column : column + 1]) else str(column + 1)
        place = [self.name and f"sheet {self.name}", f"row {row}", column and f"column {column}"]
        return InputError(", ".join(filter(None, place)), cause)

    def columns(self, name_of: Callable[[str], str | None]) -> dict[str, int]:
        """The number of each column by its name. `name_of(title)` gives None for one to ignore."""
        found: dict[str, int] = {}
        for column, title in enumerate(self.header):
            try:
                name = name_of(title) if title else None
            except InputError as error:
                raise self.fault(self.header_row, column, error.cause) from None
            if name in found:
                both = f"appears twice, as columns {found[name] + 1} and {column + 1}"
                raise self.fault(self.header_row, column, both)
            if name is not None:
                found[name] = column
        return found

    def number_reader(self, columns: Iterable[int]) -> Convert:
        """A reader of numbers that settles the likes of 1,250 by the other cells of `columns`."""
        numeric = set(columns)

        @cache
        def marks() -> set[str | None]:
            cells = (cell for _, row in self._body() for at, cell in enumerate(row) if at in numeric)
            return set(map(lru_cache(maxsize=4096)(decimal_mark), cells)) - {None}

        def meaning(mark: str) -> str | None:
            if mark == "." and self.delimiter == "," and "," not in marks():
                return "decimal"
            if mark in marks():
                return "decimal"
            if marks():
                return "group" if mark == self.delimiter else None
            return "decimal" if mark == ("," if self.delimiter == ";" else ".") else None

        return partial(as_number, meaning=meaning)

    def records(self, readers: dict[int, Convert], strict: bool) -> Iterator[tuple[int, list[Any]]]:
        """Each row's number and its cells in the order of `readers`, with None for an empty one.

        With `strict`, a filled cell in any other column is an error.
        """
        width = len(self.header)
        cached = [(column, lru_cache(maxsize=4096, typed=True)(read)) for column, read in readers.items()]
        unread = [column for column in range(width) if strict and column not in readers]
        count = 0
        for number, row in self._body():
            row += [""] * (width - len(row))
            if any(cell != "" for cell in row[width:]):
                hint = "; a number with a decimal comma needs quotes here" if self.delimiter == "," else ""
                raise self.fault(number, None, f"has {len(row)} cells, but the header has {width}{hint}")
            for column in unread:
                if row[column] != "":
                    raise self.fault(number, column, f"holds {as_text(row[column])!r} but has no header")
            if isinstance(lead := next(filter(None, row), ""), str) and lead.rstrip(": ").lower() in _TOTALS:
                raise self.fault(number, None, f"is a row of totals ({lead!r}); delete it")
            record = []
            for column, read in cached:
                cell = row[column]
                try:
                    if isinstance(cell, FormulaError):
                        raise InputError("", f"holds the formula error {cell}")
                    record.append(None if cell == "" else read(cell))
                except InputError as error:
                    raise self.fault(number, column, error.cause) from None
            count += 1
            yield number, record
        if not count:
            raise self.fault(self.header_row, None, "has no rows under the header")

    def _body(self) -> Iterator[tuple[int, list[Any]]]:
        return ((number, row) for number, row in _filled(self.source) if number > self.header_row)


def read_sheet(content: bytes, is_known: Callable[[str], bool], name: str) -> Sheet:
    """The table in a file. Its header is the row with the most titles that `is_known` accepts.

    Of several worksheets that fit equally well, the one called `name` is read.
    """
    if not content.startswith(_WORKBOOK_MARKS):
        encoding = encoding_of(content)
        return _best(_delimited(lambda: open_text(content, encoding), is_known))
    sheets = [
        sheet for title, rows in worksheets(content, MOST_TABLE_MB) for sheet in _grid(title, rows, is_known)
    ]
    best = _best(sheets)
    rivals = {sheet.name: sheet for sheet in sheets if sheet.known == best.known > 0}
    named = [sheet for sheet in sheets if sheet.known and folded(sheet.name) == name]
    if len(rivals) > 1 and not named:
        raise InputError("", f"the sheets {', '.join(rivals)} all fit; name the one to read {name!r}")
    return _best(named) if named else best


def _best(sheets: Sequence[Sheet]) -> Sheet:
    if not sheets:
        raise InputError("", "is empty")
    return max(sheets, key=lambda sheet: (sheet.known, sum(map(bool, sheet.header))))


def _grid(title: str, rows: list[list[Any]], is_known: Callable[[str], bool]) -> list[Sheet]:
    sheets = _headed(lambda: rows, is_known, "", title)
    if rows and len(rows[0]) == 1 and not any(sheet.known for sheet in sheets):
        # Excel puts each line into one cell when the file's delimiter is not that of its locale.
        sheets += _delimited(lambda: (as_text(row[0]) for row in rows), is_known, title)
    return sheets


def _delimited(
    lines: Callable[[], Iterable[str]], is_known: Callable[[str], bool], name: str = ""
) -> list[Sheet]:
    sheets = []
    for delimiter in DELIMITERS:
        sheets += _headed(partial(_split, lines, delimiter), is_known, delimiter, name)
    return sheets


def _split(lines: Callable[[], Iterable[str]], delimiter: str) -> Iterator[list[str]]:
    """The rows of delimited text. A quote left open would swallow the rows after it, so it is an error."""
    ended = False

    def marked() -> Iterator[str]:
        nonlocal ended
        yield from lines()
        ended = True

    reader = csv.reader(marked(), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            if ended:
                raise csv.Error
            yield row
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {start}", "has a quote that is never closed, or an overlong cell") from None


def _headed(source: Rows, is_known: Callable[[str], bool], delimiter: str, name: str) -> list[Sheet]:
    """The sheet under the likeliest header, or none if there are no rows."""
    sheets: list[Sheet] = []
    try:
        for number, row in islice(_filled(source), HEADER_WITHIN_ROWS):
            header = [as_text(cell) for cell in row]
            known = sum(is_known(title) for title in header if title)
            sheets.append(Sheet(header, number, known, source, delimiter, name))
    except InputError:
        # Under a wrong delimiter quotes may not pair up. Under the right one, reading will say so.
        if not sheets and delimiter == DELIMITERS[-1]:
            raise
    if any(sheet.known for sheet in sheets):
        return [max(sheets, key=lambda sheet: sheet.known)]
    return [_best(sheets[:3])] if sheets else []


def _filled(source: Rows) -> Iterator[tuple[int, list[Any]]]:
    for number, row in enumerate(source(), 1):
        cells = [_trimmed(cell) if type(cell) is str else cell for cell in row]
        if cells.count("") < len(cells):
            yield number, cells


def _trimmed(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE)).replace("\r\n", "\n")
    return text.strip()
