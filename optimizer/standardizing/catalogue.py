"""`standardize`: from a results folder to a catalogue, its assignments and its bill of materials."""

import logging
import math
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import pandas as pd

from optimizer.errors import InputError, suggestion
from optimizer.problems import problem_class
from optimizer.results.folder import ASSIGNMENTS, BOM, LAYOUTS, MARGINS, STOCK, TRADEOFF
from optimizer.results.lock import locked
from optimizer.results.reading import Results
from optimizer.runs.chunks import open_pool
from optimizer.standardizing import outputs
from optimizer.standardizing.candidates import MAX_TRIALS
from optimizer.standardizing.cases import MAX_CASES, Cases, alternatives_of, cases_of, refuse_unfit
from optimizer.standardizing.executor import Executor
from optimizer.standardizing.layouts import cover, figures
from optimizer.standardizing.modules import Assortment, Module
from optimizer.standardizing.stock import find_stock

log = logging.getLogger("optimizer")


@dataclass(frozen=True)
class Catalogue:
    """What `standardize` found. The tables that are not empty are also written to the results folder."""

    layouts: pd.DataFrame
    assignments: pd.DataFrame
    tradeoff: pd.DataFrame
    candidates: int
    """How many layouts were tried on every case. The optimum is over these."""
    gap_pct: float
    """By how much another choice among the candidates, or any other stock, might be better: 0 when that is
    ruled out, and NaN for a stock that is only the best found."""
    count_gap: int
    """With `max_overweight`: how many layouts fewer might do; 0 when that is ruled out."""
    layouts_for_all: int
    """So many of the candidates cover every case that has a passing design. Fewer other layouts may."""
    unsolved: int
    """Cases with no passing design of their own. No layout is sought for them."""
    folder: Path
    stock: pd.DataFrame = field(default_factory=pd.DataFrame)
    bom: pd.DataFrame = field(default_factory=pd.DataFrame)
    margins: pd.DataFrame = field(default_factory=pd.DataFrame)
    """With `stock`: the stock as it is, and with one item fewer or more of each module."""
    objective: str = "mass"


def standardize(
    results: str | os.PathLike[str],
    layouts: int | None = None,
    max_overweight: float | None = None,
    parts: str | Sequence[str] | None = None,
    jobs: int | None = None,
    progress: Callable[[str, int, int], None] | None = None,
    stock: Mapping[str, int] | None = None,
) -> Catalogue:
    """Pick what to stock for the cases of a finished run, by the run's objective.

    Give `stock` for so many items of each module, which the cases combine. Or give `layouts` for the least
    total with at most so many whole designs, or `max_overweight` (per cent) for the fewest that keep every
    case within that much of its own optimum. With `parts`, a layout fixes only those choices, and the others
    are optimized again. `progress(step, done, total)` is told of the work.
    """
    _refuse_bad_goal(layouts, max_overweight, parts, stock)
    folder = Results(results)
    refuse_unfit(folder)
    kind, objective = problem_class(folder.manifest.kind), folder.study.valid_problem.objective
    paths = tuple(path for path in folder.manifest.columns.choices if path not in kind.CUSTOMERS)
    asked = _named_parts(parts, tuple(folder.manifest.columns.choices))
    with locked(folder.folder):
        if Results(results).manifest != folder.manifest:
            raise InputError("", "another run has just written to this folder", str(folder.folder))
        cases = cases_of(folder, paths, objective)
        assortment = Assortment(folder.study, paths, cases)
        modules = assortment.modules(stock, kind) if stock else []
        with open_pool(len(cases.number), jobs) as pool:
            executor = Executor(folder.study, paths, pool, progress or (lambda step, done, total: None))
            if stock:
                tables, counts = _by_stock(folder, executor, cases, assortment, modules)
            else:
                count = layouts and min(int(layouts), MAX_CASES)
                tables, counts = _by_layouts(
                    folder, executor, cases, assortment, asked, count, max_overweight
                )
        outputs.write(folder.folder, tables)
    tables = {LAYOUTS: pd.DataFrame(), TRADEOFF: pd.DataFrame()} | tables
    unsolved = folder.manifest.cases - len(cases.number)
    return Catalogue(**tables, **counts, unsolved=unsolved, folder=folder.folder, objective=objective)


def _by_stock(
    folder: Results, executor: Executor, cases: Cases, assortment: Assortment, modules: Sequence[Module]
) -> tuple[dict[str, Any], dict[str, Any]]:
    served, others = find_stock(executor, cases, modules, assortment)
    assignments, bom = outputs.assigned(folder, executor, cases, served.designs)
    stock = outputs.stock_table(modules, assortment, cases, served.designs, assignments)
    rows, by_cost = [], executor.study.valid_problem.objective == "cost"
    for module in modules:
        for step in (-1, 0, 1):
            if one := others.get(module._replace(most=module.most + step)) if step else served:
                about = {"module": module.name, "items": module.most + step}
                rows.append(
                    about
                    | figures(one.objective, cases, by_cost)
                    | {"gap_pct": one.gap_pct, "chosen": not step}
                )
    tables = {MARGINS: pd.DataFrame(rows), ASSIGNMENTS: assignments, STOCK: stock, BOM: bom}
    return tables, {"candidates": 0, "gap_pct": served.gap_pct, "count_gap": 0, "layouts_for_all": 0}


def _by_layouts(
    folder: Results,
    executor: Executor,
    cases: Cases,
    assortment: Assortment,
    asked: tuple[str, ...],
    count: int | None,
    most_pct: float | None,
) -> tuple[dict[str, Any], dict[str, Any]]:
    kind, parts = problem_class(folder.manifest.kind), tuple(path for path in asked if path in executor.paths)
    for path in filter(assortment.is_varied, parts):
        log.warning(
            "the figures of %s differ from case to case, so a layout stands for several such parts", path
        )
    kept = alternatives_of(folder, executor.paths, MAX_TRIALS // len(cases.number))
    found = cover(executor, cases, kept, parts, count, most_pct)
    assignments, bom = outputs.assigned(folder, executor, cases, found.designs)
    assignments.loc[cases.number, "layout"] = pd.array(found.number, dtype="Int64")
    stock = outputs.stock_table(
        assortment.usual_modules(parts, kind), assortment, cases, found.designs, assignments
    )
    for place, path in enumerate(asked, 1):
        if path in kind.CUSTOMERS:
            theirs = assignments.groupby("layout")[path]
            found.layouts.insert(place, path, theirs.first().where(theirs.nunique() == 1).to_numpy())
    tables = {
        TRADEOFF: found.tradeoff,
        ASSIGNMENTS: assignments,
        LAYOUTS: found.layouts,
        STOCK: stock,
        BOM: bom,
    }
    return tables, {
        name: getattr(found, name) for name in ("candidates", "gap_pct", "count_gap", "layouts_for_all")
    }


def _refuse_bad_goal(layouts: Any, max_overweight: Any, parts: Any, stock: Any) -> None:
    if stock is not None:
        if not (layouts is None and max_overweight is None and parts is None):
            raise InputError("stock", "goes with none of layouts, max_overweight and parts")
        if not isinstance(stock, Mapping) or not stock:
            raise InputError(
                "stock", f"must give a count for each module, such as {{'motor': 6}}, not {stock!r}"
            )
        return
    if (layouts is None) == (max_overweight is None):
        raise InputError("layouts, max_overweight", "give exactly one of the two, or else stock")
    if layouts is not None and (
        isinstance(layouts, bool) or not isinstance(layouts, Integral) or layouts < 1
    ):
        raise InputError("layouts", f"must be a whole number from 1, not {layouts!r}")
    if layouts is None and not (isinstance(max_overweight, Real) and 0 <= float(max_overweight) < math.inf):
        raise InputError("max_overweight", f"must be a percentage of 0 or more, not {max_overweight!r}")


def _named_parts(parts: str | Sequence[str] | None, paths: tuple[str, ...]) -> tuple[str, ...]:
    if parts is None:
        return paths
    names = [name.strip() for name in (parts.split(",") if isinstance(parts, str) else parts) if name.strip()]
    for name in names or [""]:
        if name not in paths:
            near = suggestion(name, paths, 1) or f"; they are {', '.join(paths)}"
            raise InputError("parts", f"{name!r} is not a choice of this study{near}")
    return tuple(path for path in paths if path in names)
