"""Loading the worksheets of an xlsx, xls or ods workbook, with formula errors marked as such."""

import io
import logging
import zipfile
from collections.abc import Iterator

from optimizer.tables.cells import folded
from optimizer.tables.workbook import ods, xls, xlsx
from optimizer.tables.workbook.grid import Grid, Tab, refusing_damage

MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
log = logging.getLogger("optimizer")


def worksheets(content: bytes, name: str, max_mb: int) -> Iterator[Grid]:
    """Yield the cells of the worksheet called `name`, even if hidden, or else of every visible worksheet."""
    with refusing_damage():
        tabs = _tabs(content, max_mb)
    named = [tab for tab in tabs if folded(tab.name) == name]
    for tab in named or [tab for tab in tabs if tab.visible]:
        if not tab.visible:
            log.warning("the hidden sheet %r is read, because it is named after the table", tab.name)
        grid = Grid(tab.name)
        with refusing_damage():
            tab.load(grid)
        grid.fill_merged_rows()
        yield grid


def _tabs(content: bytes, max_mb: int) -> list[Tab]:
    if not content.startswith(b"PK"):
        return xls.tabs(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    return (ods if "content.xml" in archive.namelist() else xlsx).tabs(archive, max_mb)
