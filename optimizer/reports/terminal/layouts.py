"""What `standardize` found, for the terminal."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from optimizer.reports.terminal.blocks import grid, section, typed
from optimizer.reports.terminal.console import console, show
from optimizer.reports.terminal.wording import number

if TYPE_CHECKING:
    from optimizer.standardizing import Catalogue

MOST_LAYOUTS_LISTED = 40


def print_catalogue(found: "Catalogue") -> None:
    chosen, cases = next(found.tradeoff[found.tradeoff["chosen"]].itertuples()), len(found.assignments)
    count, left_out = len(found.layouts), cases - found.unsolved - chosen.covered
    lines = [
        f"Overweight against each case's own optimum: mean {chosen.mean_overweight_pct:.1f} %, "
        f"worst {chosen.worst_overweight_pct:.1f} %."
    ]
    if left_out:
        lines.append(
            f"Cases with no layout: {left_out}. It takes {found.layouts_for_all} layouts to cover all."
        )
    if found.unsolved:
        lines.append(f"Cases with no passing design of their own, and so no layout: {found.unsolved}.")
    fewer = f"; up to {found.count_gap} layouts fewer are not ruled out" if found.count_gap else ""
    lines.append(
        f"The optimum is over {found.candidates} candidate layouts, each tried on every case. "
        f"Solver's gap: {found.gap_pct:.2g} %{fewer}."
    )
    show(
        typed(
            f"{count} layout{' covers' if count == 1 else 's cover'} {chosen.covered} of {cases} cases",
            "bold",
        ),
        *map(typed, lines),
        *_layouts(found),
        *_tradeoff(found.tradeoff),
        "",
        typed(f"Written to {found.folder}: layouts.parquet, assignments.parquet, tradeoff.parquet"),
    )


def _layouts(found: "Catalogue") -> list[Any]:
    """Choices that all layouts share stand apart, and a table too wide is set in several pieces."""
    table = found.layouts.drop(columns="quantity").head(MOST_LAYOUTS_LISTED)
    table.insert(1, "mean kg", table["layout"].map(found.assignments.groupby("layout")["mass_kg"].mean()))
    table.insert(1, "cases", table.pop("cases"))
    cells = {
        title: ["-" if pd.isna(v) else number(v) for v in column.tolist()] for title, column in table.items()
    }
    shared = [title for title in list(cells)[3:] if found.layouts[title].nunique(dropna=False) == 1]
    pieces: list[list[list[str]]] = []
    for column in ([title, *cells[title]] for title in list(cells)[1:] if title not in shared):
        if not pieces or sum(2 + max(map(len, each)) for each in [*pieces[-1], column]) > console().width:
            pieces.append([["layout", *cells["layout"]]])
        pieces[-1].append(column)
    title = "Layouts" if len(table) == len(found.layouts) else f"The {len(table)} lightest layouts"
    blocks = []
    for at, piece in enumerate(pieces):
        rows = grid(zip(*piece, strict=True), "<" * len(piece), ["dim", *[""] * len(table)])
        blocks += section(f"{title}, continued" if at else title, rows)
    if shared:
        blocks += section("In every layout", grid([(title, cells[title][0]) for title in shared], "<<"))
    return blocks


def _tradeoff(tradeoff: pd.DataFrame) -> list[Any]:
    rows = [["layouts", "cases covered", "mean overweight", "worst overweight", "gap", ""]]
    for row in tradeoff.itertuples():
        overweights = f"{row.mean_overweight_pct:.1f} %", f"{row.worst_overweight_pct:.1f} %"
        rows.append(
            [row.layouts, row.covered, *overweights, f"{row.gap_pct:.2f} %", "<- chosen" * row.chosen]
        )
    return section("Trade-off", grid(rows, ">>>>><", ["dim", *[""] * len(tradeoff)]))
