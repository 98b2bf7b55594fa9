"""The overview of a sweep as a page."""

from typing import Any

import numpy as np

from optimizer.arrays import Ints
from optimizer.problems.working.sheet import chart_axes
from optimizer.reports.drawings import charts
from optimizer.reports.drawings.figures import house_style, svg
from optimizer.reports.drawings.selection import UNCOVERED, colour_of, selection_chart
from optimizer.reports.html.pages import page
from optimizer.reports.tally import Tally, tally_of
from optimizer.results.folder import ASSIGNMENTS, LAYOUTS, TRADEOFF
from optimizer.results.reading import Results
from optimizer.results.standard_tables import StandardTable

MOST_ROWS, MOST_OPTIONS_NAMED, MOST_LAYOUTS, LAYOUTS_ACROSS = 20, 8, 200, 6
_TRADEOFF = ("layouts", "covered", "mean_overweight_pct", "worst_overweight_pct", "total_mass_kg", "gap_pct")


def overview_page(results: Results) -> str:
    tally = tally_of(results)
    masses = tally.mass_kg[tally.passes]
    governed = np.bincount(tally.governing[tally.passes], minlength=len(tally.checks) + 1).tolist()
    checks = [pair for pair in zip([*tally.checks, "no check is on"], governed, strict=True) if pair[1]]
    with house_style():
        standard = _standard(results, tally) if StandardTable.exists(results.folder, LAYOUTS) else None
        mass_figures = list(map(svg, charts.mass_figures(tally)))
        governing_figures = list(map(svg, charts.governing_figures(tally)))
    return page(
        "overview.html",
        manifest=results.manifest,
        outdated=results.outdated,
        tally=tally,
        done=len(tally.case),
        passing=len(masses),
        masses=np.percentile(masses, [0, 50, 100]).tolist() if len(masses) else None,
        governed=sorted(checks, key=lambda pair: -pair[1]),
        causes=sorted(tally.causes.items(), key=lambda item: -item[1].count),
        mass_figures=mass_figures,
        governing_figures=governing_figures,
        standard=standard,
        most_rows=MOST_ROWS,
        most_options=MOST_OPTIONS_NAMED,
    )


def layouts_of_cases(results: Results, tally: Tally) -> Ints:
    """The layout of each case that is done."""
    table, layout = StandardTable(results.folder, ASSIGNMENTS, ("case", "layout")), np.zeros_like(tally.case)
    for batch in table.batches(["case", "layout"]):
        cases = batch["case"].to_numpy()
        rows = tally.case.searchsorted(cases)
        known = rows < len(tally.case)
        known[known] = tally.case[rows[known]] == cases[known]
        layout[rows[known]] = batch["layout"].fill_null(UNCOVERED).to_numpy()[known]
    return layout


def _standard(results: Results, tally: Tally) -> dict[str, Any]:
    folder, layout = results.folder, layouts_of_cases(results, tally)
    layouts = StandardTable(folder, LAYOUTS, ("layout", "cases")).records()
    rows = []
    if StandardTable.exists(folder, TRADEOFF):
        rows = StandardTable(folder, TRADEOFF, (*_TRADEOFF, "chosen")).records()
    chart = selection_chart(tally, layout, chart_axes(results.manifest.kind)) if tally.inputs else None
    shown = layouts[:MOST_LAYOUTS]
    titles = [title for title in (shown[0] if shown else ()) if title != "layout"]
    stride = max(1, -(-len(rows) // (2 * MOST_ROWS)))
    return {
        "count": len(layouts),
        "shown": len(shown),
        "covered": int(np.count_nonzero(layout)),
        "chosen": next((row for row in rows if row["chosen"]), None),
        "titles": [title for title in titles if any(row[title] is not None for row in shown)],
        "groups": [shown[start : start + LAYOUTS_ACROSS] for start in range(0, len(shown), LAYOUTS_ACROSS)],
        "tint": lambda number: colour_of(number, int(layout.max(initial=1))),
        "tradeoff": [
            row for at, row in enumerate(rows) if row["chosen"] or not (len(rows) - 1 - at) % stride
        ],
        "curve": svg(charts.tradeoff_figure(rows, len(tally.case))) if len(rows) > 1 else None,
        "chart": chart,
        "panels": list(map(svg, chart.figures)) if chart else [],
    }
