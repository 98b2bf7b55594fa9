"""Tables as the sheets of an .xlsx workbook."""

import math
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from optimizer.errors import InputError
from optimizer.reports.spreadsheets.tables import ExportTable

SHEET_ROWS, SHEET_COLUMNS, CELL_CHARACTERS = 1_048_575, 16_384, 32_767
"""What a worksheet holds; the rows are those under the header."""


def excess_of(table: ExportTable) -> str:
    for count, most, what in (
        (table.rows, SHEET_ROWS, "rows"),
        (len(table.schema), SHEET_COLUMNS, "columns"),
    ):
        if count > most:
            return f"{table.name} has {count:,} {what}, and a worksheet holds {most:,}"
    return ""


def write_workbook(tables: list[ExportTable], draft: Path, path: Path) -> None:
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


def _write_sheet(sheet: Any, table: ExportTable, bold: Any, text: Any) -> None:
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
