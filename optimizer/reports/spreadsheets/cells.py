"""Writing one cell of a worksheet. Text is never taken for a formula or a number."""

import math
from typing import Any

from optimizer.errors import InputError

CELL_CHARACTERS = 32_767


def write_cell(
    sheet: Any, row: int, column: int, value: Any, title: str, text: Any, style: Any = None
) -> None:
    """Write one worksheet cell, with the cell format `text` for a string and `style` for other values.

    `title` is the column's name, for the error about a text that is too long.
    """
    if isinstance(value, float) and not math.isfinite(value):
        value = None if math.isnan(value) else str(value)
    if isinstance(value, str):
        if len(value) > CELL_CHARACTERS:
            cause = f"has {len(value):,} characters, and a cell holds {CELL_CHARACTERS:,}; export to .csv"
            raise InputError(f"{sheet.name}, row {row + 1}, {title}", cause)
        if value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take such a string for its own markup.
            sheet.write_rich_string(row, column, value[0], value[1], value[2:], text)
        elif value:
            sheet.write_string(row, column, value, text)
    elif isinstance(value, bool):
        sheet.write_boolean(row, column, value, style)
    elif value is not None:
        sheet.write_number(row, column, value, style)
