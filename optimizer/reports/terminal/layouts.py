"""Standard layouts, for the terminal."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from optimizer.reports.phrases import TERMS
from optimizer.reports.terminal.blocks import grid, section
from optimizer.reports.terminal.console import console
from optimizer.reports.terminal.wording import number

if TYPE_CHECKING:
    from optimizer.standardizing import Catalogue

MAX_LAYOUTS_LISTED = 40


def layout_proof(found: "Catalogue") -> str:
    fewer = f"; up to {found.count_gap} layouts fewer are not ruled out" if found.count_gap else ""
    return (
        f"The optimum is over {found.candidates} candidate layouts, each tried on every case. "
        f"Solver's gap: {found.gap_pct:.2g} %{fewer}."
    )


def layout_blocks(found: "Catalogue") -> list[Any]:
    return [*_layouts(found), *_tradeoff(found.tradeoff, TERMS[found.objective].excess)]


def _layouts(found: "Catalogue") -> list[Any]:
    """Choices that all layouts share stand apart, and a table too wide is set in several pieces."""
    table = found.layouts.drop(columns="quantity").head(MAX_LAYOUTS_LISTED)
    mean, figure = ("mean cost", "cost") if found.objective == "cost" else ("mean kg", "mass_kg")
    table.insert(1, mean, table["layout"].map(found.assignments.groupby("layout")[figure].mean()))
    table.insert(1, "cases", table.pop("cases"))
    cells = {
        title: ["-" if pd.isna(v) else number(v) for v in column.tolist()] for title, column in table.items()
    }
    shared = [title for title in list(cells)[3:] if _is_shared(found.layouts[title])]
    pieces: list[list[list[str]]] = []
    for column in ([title, *cells[title]] for title in list(cells)[1:] if title not in shared):
        if not pieces or sum(2 + max(map(len, each)) for each in [*pieces[-1], column]) > console().width:
            pieces.append([["layout", *cells["layout"]]])
        pieces[-1].append(column)
    best = TERMS[found.objective].best
    title = "Layouts" if len(table) == len(found.layouts) else f"The {len(table)} {best} layouts"
    blocks = []
    for at, piece in enumerate(pieces):
        rows = grid(zip(*piece, strict=True), "<" * len(piece), ["dim", *[""] * len(table)])
        blocks += section(f"{title}, continued" if at else title, rows)
    if shared:
        blocks += section("In every layout", grid([(title, cells[title][0]) for title in shared], "<<"))
    return blocks


def _is_shared(column: pd.Series) -> bool:
    return column.nunique(dropna=False) == 1 and bool(column.notna().all())


def _tradeoff(tradeoff: pd.DataFrame, excess: str) -> list[Any]:
    rows = [["layouts", "cases covered", f"mean {excess}", f"worst {excess}", "gap", ""]]
    for row in tradeoff.itertuples():
        overweights = f"{row.mean_overweight_pct:.1f} %", f"{row.worst_overweight_pct:.1f} %"
        rows.append(
            [row.layouts, row.covered, *overweights, f"{row.gap_pct:.2f} %", "<- chosen" * row.chosen]
        )
    return section("Trade-off", grid(rows, ">>>>><", ["dim", *[""] * len(tradeoff)]))
