"""Tables, sections and text for terminal output. No text is interpreted as markup."""

from collections.abc import Iterable, Sequence
from typing import Any

from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from optimizer.reports.terminal.console import visible


def grid(rows: Iterable[Sequence[Any]], alignment: str, styles: Sequence[str] = ()) -> Table:
    table = Table.grid(padding=(0, 2))
    for side in alignment:
        table.add_column(justify="right" if side == ">" else "left", overflow="fold", no_wrap=side == ">")
    for index, row in enumerate(rows):
        table.add_row(*map(typed, row), style=styles[index] if styles else None)
    return table


def section(title: str, table: Table) -> list[Any]:
    return ["", typed(title, "bold"), Padding(table, (0, 0, 0, 2), expand=False)]


def typed(text: object, style: str = "") -> Text:
    return Text(visible(text), style)
