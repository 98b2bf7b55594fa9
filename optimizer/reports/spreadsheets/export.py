"""The tables of a results folder as a workbook or as CSV files."""

import logging
import math
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from optimizer.errors import InputError
from optimizer.reports.output import drafts, target
from optimizer.results.folder import ASSIGNMENTS, LAYOUTS, TRADEOFF
from optimizer.results.inputs import file_digest, recorded_copies
from optimizer.results.parts import ALTERNATIVES, DESIGNS, Parts
from optimizer.results.reading import Results
from optimizer.results.standard_tables import StandardTable

SHEET_ROWS, SHEET_COLUMNS, CELL_CHARACTERS = 1_048_575, 16_384, 32_767
"""What a worksheet holds; the rows are those under the header."""
BATCH_ROWS = 2000
_FORMULA_START = r"^([=+\-@\t\r])"
_FORMULA_INSIDE = r'(^|[;\t\r\n])([ "]*[=+\-@])'
"""A spreadsheet that splits at semicolons or tabs does not see our quotes, and starts a cell there."""
_HEADERS = {
    ALTERNATIVES: '"case","rank",',
    LAYOUTS: '"layout",',
    ASSIGNMENTS: '"case","layout",',
    TRADEOFF: '"layouts","covered",',
}
"""How the files begin that go beside the designs."""
log = logging.getLogger("optimizer")


class _Table(NamedTuple):
    name: str
    schema: pa.Schema
    rows: int
    batches: Callable[[], Iterable[pa.RecordBatch]]


def export(results: Results | str | os.PathLike[str], out: str | os.PathLike[str]) -> list[Path]:
    """Write the tables of a results folder to `out`, an .xlsx or a .csv file. Returns the files written.

    A CSV file holds the designs, and the other tables go beside it as `<stem>_<table>.csv`.
    """
    path = target(out, (".xlsx", ".csv"))
    results = results if isinstance(results, Results) else Results(results)
    if file_digest(path) in {digest for digest in recorded_copies(results.folder).values() if digest}:
        raise InputError(
            "out", "is a table that these results were computed from; choose another name", str(out)
        )
    results.warn_if_outdated()
    tables = _tables(results)
    if tables[0].rows < results.manifest.cases:
        log.warning(
            "%s: only %d of %d cases are done", results.folder, tables[0].rows, results.manifest.cases
        )
    excesses = list(filter(None, map(_excess, tables)))
    if path.suffix.lower() == ".xlsx":
        if excesses:
            raise InputError("out", f"{excesses[0]}; export to .csv, or read the Parquet files", str(path))
        with drafts([path]) as (draft,):
            _write_workbook(tables, draft, path)
        return [path]
    paths = [path, *(path.with_stem(f"{path.stem}_{table.name}") for table in tables[1:])]
    with drafts(paths) as files:
        for table, draft in zip(tables, files, strict=True):
            _write_csv(table, draft)
    for name in _HEADERS.keys() - {table.name for table in tables}:
        _remove_earlier(path.with_stem(f"{path.stem}_{name}"), _HEADERS[name])
    for excess in excesses:
        log.warning("%s: %s; the file is complete, but a spreadsheet will not show all of it", path, excess)
    return paths


def _remove_earlier(path: Path, header: str) -> None:
    """An earlier export's table would pass for one of these results. A file of the user's is only named."""
    if path.is_file():
        start = f"\ufeff{header}".encode()
        with path.open("rb") as file:
            ours = file.read(len(start)) == start
        if ours:
            path.unlink()
        what = "was left by an earlier export, and is deleted" if ours else "is not part of this export"
        log.warning("%s %s", path, what)


def _tables(results: Results) -> list[_Table]:
    def of_parts(name: str, parts: Parts) -> _Table:
        def batches() -> Iterable[pa.RecordBatch]:
            return (batch for table in parts.tables() for batch in table.to_batches(BATCH_ROWS))

        return _Table(name, parts.schema, sum(map(len, parts.tables(["case"]))), batches)

    tables = [of_parts(DESIGNS, results.design_parts)]
    if results.manifest.keep:
        tables.append(of_parts(ALTERNATIVES, results.alternative_parts))
    for name in (LAYOUTS, ASSIGNMENTS, TRADEOFF):
        if StandardTable.exists(results.folder, name):
            stored = StandardTable(results.folder, name)
            tables.append(_Table(name, stored.schema, stored.rows, stored.batches))
    return tables


def _excess(table: _Table) -> str:
    for count, most, what in (
        (table.rows, SHEET_ROWS, "rows"),
        (len(table.schema), SHEET_COLUMNS, "columns"),
    ):
        if count > most:
            return f"{table.name} has {count:,} {what}, and a worksheet holds {most:,}"
    return ""


def _write_csv(table: _Table, draft: Path) -> None:
    from pyarrow import csv

    def inert(column: pa.Array) -> pa.Array:
        is_text = pa.types.is_string(column.type) or pa.types.is_large_string(column.type)
        if not is_text:
            return column
        column = pc.replace_substring_regex(column, _FORMULA_START, r"'\1")
        return pc.replace_substring_regex(column, _FORMULA_INSIDE, r"\1'\2")

    titles = inert(pa.array(table.schema.names)).to_pylist()
    schema = pa.schema(zip(titles, table.schema.types, strict=True))
    with draft.open("wb") as file:
        # Without the byte order mark, Excel reads the file in the system's code page.
        file.write("\ufeff".encode())
        with csv.CSVWriter(file, schema) as writer:
            for batch in table.batches():
                writer.write_batch(pa.record_batch(list(map(inert, batch.columns)), schema=schema))


def _write_workbook(tables: list[_Table], draft: Path, path: Path) -> None:
    import xlsxwriter

    with TemporaryDirectory(prefix=".", dir=draft.parent, ignore_cleanup_errors=True) as rows_folder:
        options = {"constant_memory": True, "tmpdir": rows_folder, "use_zip64": True}
        book = xlsxwriter.Workbook(draft, options)
        bold, text = book.add_format({"bold": True, "bottom": 1}), book.add_format({"num_format": "@"})
        try:
            for table in tables:
                _write_sheet(book.add_worksheet(table.name), table, bold, text)
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None
        except InputError as error:
            raise error.in_file(path) from None
        finally:
            for sheet in book.worksheets():
                sheet.row_data_fh.close()


def _write_sheet(sheet: Any, table: _Table, bold: Any, text: Any) -> None:
    def write_text(row: int, column: int, value: str, style: Any = text) -> None:
        if len(value) > CELL_CHARACTERS:
            cause = f"has {len(value):,} characters, and a cell holds {CELL_CHARACTERS:,}; export to .csv"
            raise InputError(f"{table.name}, row {row + 1}, {table.schema.names[column]}", cause)
        if value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take such a string for its own markup.
            sheet.write_rich_string(row, column, value[0], value[1], value[2:], style)
        elif value:
            sheet.write_string(row, column, value, style)

    sheet.freeze_panes(1, 1)
    for column, title in enumerate(table.schema.names):
        sheet.set_column(column, column, min(max(len(title) + 4, 10), 40))
        write_text(0, column, title, bold)
    row = 0
    for batch in table.batches():
        if row + len(batch) > SHEET_ROWS:
            raise InputError(table.name, "has grown beyond a worksheet while it was read; export to .csv")
        for cells in zip(*(column.to_pylist() for column in batch.columns), strict=True):
            row += 1
            for column, value in enumerate(cells):
                if isinstance(value, str):
                    write_text(row, column, value)
                elif isinstance(value, bool):
                    sheet.write_boolean(row, column, value)
                elif value is not None and math.isfinite(value):
                    sheet.write_number(row, column, value)
                elif value is not None and math.isinf(value):
                    write_text(row, column, str(value))
    sheet.autofilter(0, 0, row, len(table.schema) - 1)
