"""Standardizing by layouts: whole designs, or fixed sets of some of their choices."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from optimizer.standardizing import restricted_search
from optimizer.standardizing.candidates import find_candidates, part_candidates
from optimizer.standardizing.cases import Cases, Layout
from optimizer.standardizing.coverage import fixing
from optimizer.standardizing.executor import Executor
from optimizer.standardizing.outputs import overweight_pct
from optimizer.standardizing.selection import Selection, Selector


class Covered(NamedTuple):
    layouts: pd.DataFrame
    tradeoff: pd.DataFrame
    number: list[int | None]
    """Of each case's layout."""
    designs: list[Layout | None]
    candidates: int
    gap_pct: float
    count_gap: int
    layouts_for_all: int


def cover(
    executor: Executor,
    cases: Cases,
    kept: Sequence[Layout],
    parts: tuple[str, ...],
    count: int | None,
    most_pct: float | None,
) -> Covered:
    """With at most `count` layouts of `parts`, or else with the fewest that keep within `most_pct`."""
    coverage = find_candidates(executor, cases, executor.paths, kept, count, most_pct)
    if parts != executor.paths:
        coverage = part_candidates(coverage, parts, count, most_pct)
    selector, capped = Selector(coverage), Selector(coverage, most_pct) if count is None else None
    allowed = len(capped.fewest.columns) if capped else int(count or 0)
    curve = selector.curve(allowed, exact=capped is None)
    place = [selection.allowed for selection in curve].index(allowed)
    chosen = curve[place] = capped.select(allowed) if capped else curve[place]

    owner, total = chosen.owner, selector.objective(chosen.owner)
    used = sorted(
        set(owner.tolist()) - {-1}, key=lambda layout: (round(total[owner == layout].mean(), 9), layout)
    )
    numbers, counts = {layout: n for n, layout in enumerate(used, 1)}, Counter(owner.tolist())
    listed = pd.DataFrame([coverage.layouts[layout] for layout in used], columns=list(parts))
    listed.insert(0, "layout", list(numbers.values()))
    listed["cases"] = [counts[layout] for layout in used]
    listed["quantity"] = [cases.quantity[owner == layout].sum() for layout in used]
    designs: list[Layout | None] = [
        coverage.layouts[layout] if layout >= 0 else None for layout in owner.tolist()
    ]
    if parts != executor.paths:
        rows = np.flatnonzero(owner >= 0)
        restriction = restricted_search.Restriction(fixing(parts, coverage.layouts), owner[rows])
        whole = restricted_search.search(
            executor, "completing the designs", cases.number[rows], [restriction], designs=True
        )
        for row, design in zip(rows, whole.designs, strict=True):
            designs[row] = design
    by_cost = executor.study.valid_problem.objective == "cost"
    return Covered(
        listed,
        pd.DataFrame([_figures(selector, one, by_cost) | {"chosen": one is chosen} for one in curve]),
        [numbers.get(layout) for layout in owner.tolist()],
        designs,
        len(coverage.layouts),
        chosen.gap_pct,
        int(capped.fewest.gap) if capped else 0,
        len(selector.fewest.columns),
    )


def _figures(selector: Selector, selection: Selection, by_cost: bool) -> dict[str, Any]:
    totals = figures(selector.objective(selection.owner), selector.coverage.cases, by_cost)
    return {"layouts": selection.allowed, **totals, "gap_pct": selection.gap_pct}


def figures(objective: Any, cases: Cases, by_cost: bool) -> dict[str, Any]:
    """Of a catalogue that gives each case this mass or cost, which is not finite where it gives none."""
    covered = np.isfinite(objective)
    overweight, total = (
        overweight_pct(objective, cases)[covered],
        cases.quantity[covered] @ objective[covered],
    )
    return {
        "covered": int(covered.sum()),
        "mean_overweight_pct": np.average(overweight, weights=cases.weight[covered])
        if covered.any()
        else np.nan,
        "worst_overweight_pct": overweight.max() if covered.any() else np.nan,
        **({"total_mass_kg": np.nan, "total_cost": total} if by_cost else {"total_mass_kg": total}),
    }
