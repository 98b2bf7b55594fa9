"""The cases of a finished run, as standardizing needs them."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from optimizer.arrays import Floats, Ints
from optimizer.errors import InputError
from optimizer.results.reading import Results

MAX_CASES = 100_000
UNMADE_SHARE = 1e-3
"""Cases of which none are made are still worth serving. Together they weigh this much of the least order."""
Layout: TypeAlias = tuple[Any, ...]
"""A value for each of some choices, with None for a choice that its machine does not have."""


class Cases(NamedTuple):
    """The cases that have a passing design of their own."""

    number: Ints
    optimum: Floats
    """Mass or cost, by the run's objective."""
    quantity: Floats
    traits: Floats
    """(cases, inputs): the swept inputs that are numbers; NaN where one is empty."""
    own: list[Layout]

    def take(self, rows: Ints) -> "Cases":
        own = [self.own[row] for row in rows]
        return Cases(self.number[rows], self.optimum[rows], self.quantity[rows], self.traits[rows], own)

    @property
    def weight(self) -> Floats:
        weight = self.quantity / (self.quantity.max() or 1)
        made = weight > 0
        return np.where(
            made, weight, UNMADE_SHARE * weight.min(initial=1, where=made) / max((~made).sum(), 1)
        )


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


def alternatives_of(folder: Results, paths: Sequence[str], most: int) -> list[Layout]:
    """At most so many distinct kept designs, the best ranks first. One part is in memory at a time."""
    titles, best = [folder.manifest.columns.choices[path] for path in paths], list[pd.DataFrame]()
    for table in folder.alternative_parts.tables(["rank", *titles]) if folder.manifest.keep else ():
        frame = pd.concat([*best, table.to_pandas()]).sort_values("rank", kind="stable")
        best = [frame.drop_duplicates(titles).head(most)]
    return _layouts_in(best[0], titles) if best else []


def _layouts_in(frame: pd.DataFrame, titles: Sequence[str]) -> list[Layout]:
    columns = [[None if pd.isna(cell) else cell for cell in frame[title].tolist()] for title in titles]
    return list(zip(*columns, strict=True))
