"""Reading the cases of a finished run, with their optima and quantities, for standardization."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from optimizer.arrays import Floats, Ints
from optimizer.errors import InputError
from optimizer.results.reading import Results

MAX_CASES = 100_000
UNMADE_SHARE = 1e-3
"""Cases of quantity 0 are still worth serving. Together they weigh this share of the smallest order."""
Layout: TypeAlias = tuple[Any, ...]
"""A standard design: a value for each of a list of choices, or None where the machine lacks the choice."""


class Cases(NamedTuple):
    """The cases of a run for which a feasible design was found, as parallel arrays."""

    number: Ints
    optimum: Floats
    """The objective of each case's optimal design: its mass or its cost, as the run minimized."""
    quantity: Floats
    inputs: Floats
    """The values of the numeric inputs that vary between cases (cases, inputs); NaN where a cell is empty."""
    optimal_layout: list[Layout]

    def take(self, rows: Ints) -> "Cases":
        layouts = [self.optimal_layout[row] for row in rows]
        return Cases(self.number[rows], self.optimum[rows], self.quantity[rows], self.inputs[rows], layouts)

    @property
    def weight(self) -> Floats:
        weight = self.quantity / (self.quantity.max() or 1)
        made = weight > 0
        unmade_weight = UNMADE_SHARE * weight.min(initial=1, where=made) / max((~made).sum(), 1)
        return np.where(made, weight, unmade_weight)


def refuse_unfit(folder: Results) -> None:
    manifest, where = folder.manifest, str(folder.folder)
    if folder.outdated:
        raise InputError("", f"cannot be standardized: {folder.outdated}", where)
    if not manifest.finished:
        raise InputError("", "the run is not finished; `run` resumes it", where)
    if manifest.cases > MAX_CASES:
        cause = f"has {manifest.cases} cases; standardize takes up to {MAX_CASES}. Run a coarser sweep"
        raise InputError("", cause, where)
    if not manifest.columns.choices:
        raise InputError("", "the study has no choices, so there is nothing to standardize", where)
    if folder.study.varies("objective"):
        raise InputError("objective", "differs from case to case, so they have no common catalogue", where)


def cases_of(folder: Results, paths: Sequence[str], objective: str) -> Cases:
    columns, optimum = folder.manifest.columns, "cost" if objective == "cost" else "mass_kg"
    inputs, titles = columns.inputs, [columns.choices[path] for path in paths]
    frame = folder.designs([optimum, *titles, *inputs.values()]).dropna(subset=optimum)
    if frame.empty:
        cause = "no case has a passing design, so there is nothing to standardize"
        raise InputError("", cause, str(folder.folder))
    numeric = [t for path, t in inputs.items() if path != "quantity" and columns.types[t] != "string"]
    quantity = frame[inputs["quantity"]].fillna(1) if "quantity" in inputs else np.ones(len(frame))
    return Cases(
        frame["case"].to_numpy(),
        frame[optimum].to_numpy(),
        np.asarray(quantity, dtype=float),
        frame[numeric].astype(float).to_numpy(),
        _layouts_in(frame, titles),
    )


def alternatives_of(folder: Results, paths: Sequence[str], max_count: int) -> list[Layout]:
    """Read up to `max_count` distinct runner-up designs of the run, best ranks first, one file at a time."""
    titles, best = [folder.manifest.columns.choices[path] for path in paths], list[pd.DataFrame]()
    for table in folder.alternative_parts.tables(["rank", *titles]) if folder.manifest.keep else ():
        frame = pd.concat([*best, table.to_pandas()]).sort_values("rank", kind="stable")
        best = [frame.drop_duplicates(titles).head(max_count)]
    return _layouts_in(best[0], titles) if best else []


def _layouts_in(frame: pd.DataFrame, titles: Sequence[str]) -> list[Layout]:
    columns = [[None if pd.isna(cell) else cell for cell in frame[title].tolist()] for title in titles]
    return list(zip(*columns, strict=True))
