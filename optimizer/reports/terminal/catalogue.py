"""What `standardize` found, for the terminal."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from optimizer.reports.phrases import TERMS, item_name, item_terms, stock_gap, stock_proof, terms_text
from optimizer.reports.terminal.blocks import grid, section, typed
from optimizer.reports.terminal.console import show
from optimizer.reports.terminal.layouts import layout_blocks, layout_proof
from optimizer.reports.terminal.wording import number, percent
from optimizer.results.folder import ASSIGNMENTS, BOM, LAYOUTS, MARGINS, STOCK, TRADEOFF
from optimizer.results.reading import Results
from optimizer.results.standard_tables import StandardTable

if TYPE_CHECKING:
    from optimizer.standardizing import Catalogue

MAX_NAMED, MAX_ITEMS_LISTED = 20, 40


def print_catalogue(found: "Catalogue") -> None:
    by_stock, cases = not found.margins.empty, len(found.assignments)
    figures = found.margins if by_stock else found.tradeoff
    chosen = figures[figures["chosen"]].iloc[0]
    left_out, count = cases - found.unsolved - chosen["covered"], len(found.layouts)
    lead = "The stock serves" if by_stock else f"{count} layout{' covers' if count == 1 else 's cover'}"
    lines = [
        f"{TERMS[found.objective].excess.capitalize()} against each case's own optimum: "
        f"mean {percent(chosen['mean_overweight_pct'])}, worst {percent(chosen['worst_overweight_pct'])}."
    ] * bool(chosen["covered"])
    if left_out and not by_stock:
        lines.append(
            f"Cases with no layout: {left_out}. "
            f"All are covered by {found.layouts_for_all} of the candidates; fewer layouts may do."
        )
    if found.unsolved:
        none = "not served" if by_stock else "no layout"
        lines.append(f"Cases with no passing design of their own, and so {none}: {found.unsolved}.")
    lines.append(stock_proof(found.gap_pct, found.objective) if by_stock else layout_proof(found))
    names = (STOCK, LAYOUTS, ASSIGNMENTS, BOM, MARGINS, TRADEOFF)
    files = [f"{name}.parquet" for name in names if StandardTable.exists(found.folder, name)]
    folder = f'"{found.folder}"' if " " in str(found.folder) else found.folder
    served = found.assignments.dropna(subset="mass_kg")["case"].head(1)
    show(
        typed(f"{lead} {chosen['covered']} of {cases} cases", "bold"),
        *map(typed, lines),
        *([*_stock(found.stock), *_margins(found)] if by_stock else layout_blocks(found)),
        *_unserved(found),
        "",
        *_totals(found.bom),
        typed(f"Written to {found.folder}: {', '.join(files)}"),
        *(typed(f"One case's parts: driveopt show {folder} --case {case} --assigned") for case in served),
    )


def _stock(stock: pd.DataFrame) -> list[Any]:
    blocks = []
    for module, table in stock.groupby("module", sort=False):
        items = table.head(MAX_ITEMS_LISTED).to_dict("records")
        terms = list(map(item_terms, items))
        shared = {
            path: cell for path, cell in terms[0].items() if all(one.get(path) == cell for one in terms)
        }
        shared = shared if len(items) > 1 else {}
        rows: list[list[Any]] = [["item", "cases", "quantity", ""]]
        for row, own in zip(items, terms, strict=True):
            counts = [row["item"], row["cases"], number(row["quantity"])]
            if len(own) == 1:
                rows.append([*counts, ": ".join(filter(None, (item_name(row), row["description"])))])
            else:
                rows.append([*counts, terms_text({p: c for p, c in own.items() if p not in shared}, True)])
                rows += [["", "", "", row["description"]]] * bool(row["description"])
        if len(table) > len(items):
            rows.append(["", "", "", f"and {len(table) - len(items)} more, in {STOCK}.parquet"])
        if shared:
            rows.append(["all", "", "", terms_text(shared, True)])
        if table["cases"].eq(table["quantity"]).all():
            rows = [row[:2] + row[3:] for row in rows]
        sides = ">" * (len(rows[0]) - 1) + "<"
        blocks += section(str(module), grid(rows, sides, ["dim", *[""] * len(rows)]))
    return blocks


def _margins(found: "Catalogue") -> list[Any]:
    total, title = (
        ("total_cost", "total cost") if found.objective == "cost" else ("total_mass_kg", "total kg")
    )
    margins, excess = found.margins, TERMS[found.objective].excess
    rows = [["module", "items", "cases served", f"mean {excess}", "worst", title, ""]]
    for row in pd.concat([margins[margins["chosen"]].head(1), margins[~margins["chosen"]]]).to_dict(
        "records"
    ):
        about = ["as asked", ""] if row["chosen"] else [row["module"], row["items"]]
        excesses = percent(row["mean_overweight_pct"]), percent(row["worst_overweight_pct"])
        rows.append([*about, row["covered"], *excesses, number(row[total]), stock_gap(row["gap_pct"])])
    return section("With one item fewer or more", grid(rows, "<>>>>><", ["dim", *[""] * len(rows)]))


def _unserved(found: "Catalogue") -> list[Any]:
    """Those that more stock would serve come first."""
    table = found.assignments[found.assignments["mass_kg"].isna()]
    if table.empty:
        return []
    own = Results(found.folder).designs(["status", "mass_kg"]).set_index("case").loc[table["case"]]
    misfit = "no layout passes" if found.margins.empty else "nothing in stock passes"
    why = ("no design of its own: " + own["status"]).where(own["mass_kg"].isna(), misfit)
    table = table.assign(why=why.to_numpy()).sort_values("why", key=lambda why: why != misfit, kind="stable")
    rows = [
        [f"case {case}" if pd.isna(name) else f"{name} (case {case})", cause]
        for case, name, cause in table[["case", "id", "why"]].head(MAX_NAMED).to_numpy()
    ]
    if more := len(table) - len(rows):
        rows.append([f"and {more} more", f"the rows of {ASSIGNMENTS}.parquet with no mass_kg"])
    return section("Not served", grid(rows, "<<"))


def _totals(bom: pd.DataFrame) -> list[Any]:
    cost = f", cost {number(bom['cost'].sum())}" if bom["cost"].notna().any() else ""
    return [typed(f"All parts, by quantity: {number(bom['mass_kg'].sum())} kg{cost}")] * bool(len(bom))
