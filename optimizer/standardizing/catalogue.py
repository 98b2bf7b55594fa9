"""`standardize`: from a results folder to its layouts, assignments and trade-off."""

import hashlib
import math
import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from optimizer.errors import InputError, suggestion
from optimizer.results.atomic import write_atomically
from optimizer.results.folder import SELECTION, STANDARDIZED
from optimizer.results.lock import locked
from optimizer.results.reading import Results
from optimizer.runs.chunks import open_pool
from optimizer.standardizing.candidates import MOST_TRIALS, find_candidates, part_candidates
from optimizer.standardizing.coverage import Bench, Cases, Coverage
from optimizer.standardizing.selection import Selection, Selector, of_owner
from optimizer.standardizing.trials import Layout, completed_choices

MOST_CASES = 100_000


@dataclass(frozen=True)
class Catalogue:
    """What `standardize` found. The three tables are also written to the results folder."""

    layouts: pd.DataFrame
    assignments: pd.DataFrame
    tradeoff: pd.DataFrame
    candidates: int
    """How many layouts were tried on every case. The optimum is over these."""
    gap_pct: float
    """By how much another choice among the candidates might be better; 0 when that is ruled out."""
    count_gap: int
    """With `max_overweight`: how many layouts fewer might do; 0 when that is ruled out."""
    layouts_for_all: int
    """How many layouts would cover every case that has a passing design."""
    unsolved: int
    """Cases with no passing design of their own. No layout is sought for them."""
    folder: Path


def standardize(
    results: str | os.PathLike[str],
    layouts: int | None = None,
    max_overweight: float | None = None,
    parts: str | Sequence[str] | None = None,
    jobs: int | None = None,
    progress: Callable[[str, int, int], None] | None = None,
) -> Catalogue:
    """Pick a few layouts for the cases of a finished run.

    Give `layouts` for the least total mass with at most so many, or `max_overweight` (per cent) for the
    fewest that keep every case within that much of its own optimum. With `parts`, a layout fixes only
    those choices, and the others are optimized again. `progress(step, done, total)` is told of the work.
    """
    _refuse_bad_goal(layouts, max_overweight)
    folder = Results(results)
    paths = tuple(folder.manifest.columns.choices)
    named = _named_parts(parts, paths)
    if folder.outdated:
        raise InputError("", f"cannot be standardized: {folder.outdated}", str(folder.folder))
    with locked(folder.folder):
        if Results(results).manifest != folder.manifest:
            raise InputError("", "another run has just written to this folder", str(folder.folder))
        cases = _cases(folder)
        others = _alternatives(folder, MOST_TRIALS // len(cases.number)) if folder.manifest.keep else []
        layouts = layouts and min(int(layouts), MOST_CASES)
        with open_pool(len(cases.number), jobs) as pool:
            bench = Bench(folder.study, pool, progress or (lambda step, done, total: None))
            coverage = find_candidates(bench, cases, paths, others, layouts, max_overweight)
            if named != paths:
                coverage = part_candidates(coverage, named, layouts, max_overweight)
            selector, capped = (
                Selector(coverage),
                Selector(coverage, max_overweight) if layouts is None else None,
            )
            count = len(capped.fewest.columns) if capped else int(layouts or 0)
            curve = selector.curve(count, exact=capped is None)
            place = [selection.allowed for selection in curve].index(count)
            chosen = curve[place] = capped.select(count) if capped else curve[place]
            listed, assignments = _tables(folder, selector, chosen)
            if named != paths:
                assignments = assignments.join(_other_choices(coverage, chosen, paths), on="case")
        tradeoff = pd.DataFrame([_figures(selector, one) | {"chosen": one is chosen} for one in curve])
        _write(folder.folder, (tradeoff, assignments, listed))
    return Catalogue(
        listed,
        assignments,
        tradeoff,
        len(coverage.layouts),
        chosen.gap_pct,
        int(capped.fewest.gap) if capped else 0,
        len(selector.fewest.columns),
        folder.manifest.cases - len(cases.number),
        folder.folder,
    )


def _write(folder: Path, tables: Sequence[pd.DataFrame]) -> None:
    """Each table bears the digest of all, by which a reader knows that they belong together."""
    together = hashlib.sha256(b"".join(table.to_parquet(index=False) for table in tables)).hexdigest()
    contents = {}
    for name, frame in zip(STANDARDIZED, tables, strict=True):
        table, buffer = pa.Table.from_pandas(frame, preserve_index=False), pa.BufferOutputStream()
        pq.write_table(table.replace_schema_metadata(table.schema.metadata | {SELECTION: together}), buffer)
        contents[name] = memoryview(buffer.getvalue())
    write_atomically(folder, contents)


def _refuse_bad_goal(layouts: Any, max_overweight: Any) -> None:
    if (layouts is None) == (max_overweight is None):
        raise InputError("layouts, max_overweight", "give exactly one of the two")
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


def _titles(folder: Results) -> list[str]:
    return list(folder.manifest.columns.choices.values())


def _layouts_in(frame: pd.DataFrame, folder: Results) -> list[Layout]:
    columns = [
        [None if pd.isna(cell) else cell for cell in frame[title].tolist()] for title in _titles(folder)
    ]
    return list(zip(*columns, strict=True))


def _alternatives(folder: Results, most: int) -> list[Layout]:
    """At most so many distinct kept designs, the best ranks first. One part is in memory at a time."""
    titles, best = _titles(folder), list[pd.DataFrame]()
    for table in folder.alternative_parts.tables(["rank", *titles]):
        frame = pd.concat([*best, table.to_pandas()]).sort_values("rank", kind="stable")
        best = [frame.drop_duplicates(titles).head(most)]
    return _layouts_in(best[0], folder) if best else []


def _cases(folder: Results) -> Cases:
    manifest, where = folder.manifest, str(folder.folder)
    if not manifest.finished:
        raise InputError("", "the run is not finished; `run` resumes it", where)
    if manifest.cases > MOST_CASES:
        cause = f"has {manifest.cases} cases; standardize takes up to {MOST_CASES}. Run a coarser sweep"
        raise InputError("", cause, where)
    if not manifest.columns.choices:
        raise InputError("", "the study has no choices, so there is nothing to standardize", where)
    inputs = manifest.columns.inputs
    frame = folder.designs(["mass_kg", *_titles(folder), *inputs.values()]).dropna(subset="mass_kg")
    if frame.empty:
        raise InputError("", "no case has a passing design, so there is nothing to standardize", where)
    numeric = [
        t for path, t in inputs.items() if path != "quantity" and manifest.columns.types[t] != "string"
    ]
    quantity = frame[inputs["quantity"]].fillna(1) if "quantity" in inputs else np.ones(len(frame))
    return Cases(
        frame["case"].to_numpy(),
        frame["mass_kg"].to_numpy(),
        np.asarray(quantity, dtype=float),
        frame[numeric].astype(float).to_numpy(),
        _layouts_in(frame, folder),
    )


def _tables(folder: Results, selector: Selector, chosen: Selection) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Layouts, numbered from the lightest, and a row for every case of the run."""
    coverage, owner, mass = selector.coverage, chosen.owner, selector.mass_kg(chosen.owner)
    used = sorted(
        set(owner.tolist()) - {-1}, key=lambda layout: (round(mass[owner == layout].mean(), 9), layout)
    )
    numbers, counts = {layout: n for n, layout in enumerate(used, 1)}, Counter(owner.tolist())
    listed = pd.DataFrame([coverage.layouts[layout] for layout in used], columns=list(coverage.paths))
    listed.insert(0, "layout", list(numbers.values()))
    listed["cases"] = [counts[layout] for layout in used]
    listed["quantity"] = [coverage.cases.quantity[owner == layout].sum() for layout in used]
    assigned = pd.DataFrame(
        {
            "layout": pd.array([numbers.get(layout) for layout in owner.tolist()], dtype="Int64"),
            "mass_kg": mass,
            "overweight_pct": _overweight_pct(selector, chosen),
            "utilisation": of_owner(coverage.utilisation, owner),
        },
        index=coverage.cases.number,
    )
    return listed, assigned.reindex(pd.RangeIndex(folder.manifest.cases, name="case")).reset_index()


def _overweight_pct(selector: Selector, selection: Selection) -> Any:
    return (100 * of_owner(selector.cost, selection.owner) / selector.coverage.cases.optimum_kg).round(
        9
    ) + 0.0


def _other_choices(coverage: Coverage, chosen: Selection, paths: tuple[str, ...]) -> pd.DataFrame:
    """By case, the choices that were optimized around its layout."""
    pairs = zip(coverage.cases.number.tolist(), chosen.owner.tolist(), strict=True)
    items = [(case, coverage.layouts[layout]) for case, layout in pairs if layout >= 0]
    found = coverage.bench.map("completing the designs", partial(completed_choices, coverage.paths), items)
    rest = [path for path in paths if path not in coverage.paths]
    return pd.DataFrame.from_dict({items[place][0]: choices for place, choices in found}, "index").reindex(
        columns=rest
    )


def _figures(selector: Selector, selection: Selection) -> dict[str, Any]:
    covered, overweight = selection.owner >= 0, _overweight_pct(selector, selection)
    return {
        "layouts": selection.allowed,
        "covered": int(covered.sum()),
        "mean_overweight_pct": np.average(overweight[covered], weights=selector.weight[covered]),
        "worst_overweight_pct": overweight[covered].max(),
        "total_mass_kg": selector.coverage.cases.quantity[covered]
        @ selector.mass_kg(selection.owner)[covered],
        "gap_pct": selection.gap_pct,
    }
