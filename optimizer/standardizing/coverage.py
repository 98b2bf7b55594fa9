"""Which layouts pass which cases, and at what mass."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.runs.workers import Pool
from optimizer.search.outcome import PASS
from optimizer.standardizing.trials import Layout, Layouts, evaluate_layouts, map_items
from optimizer.studies.study import Study

LEAST_WEIGHT = 1e-4
"""Of the largest quantity. A case of which none are made is still worth covering."""


class Cases(NamedTuple):
    """The cases that have a passing design of their own."""

    number: Ints
    optimum_kg: Floats
    quantity: Floats
    traits: Floats
    """(cases, inputs): the swept inputs that are numbers; NaN where one is empty."""
    own: list[Layout]

    def take(self, rows: Ints) -> "Cases":
        own = [self.own[row] for row in rows]
        return Cases(self.number[rows], self.optimum_kg[rows], self.quantity[rows], self.traits[rows], own)

    @property
    def weight(self) -> Floats:
        return np.maximum(self.quantity / (self.quantity.max() or 1), LEAST_WEIGHT)


class Bench(NamedTuple):
    """Where layouts are tried."""

    study: Study
    pool: Pool
    progress: Callable[[str, int, int], None]

    def map(
        self, what: str, function: Callable[[Study, Array], Array], items: Array
    ) -> Iterable[tuple[int, Array]]:
        for done, result in enumerate(map_items(function, self.study, items, self.pool), 1):
            self.progress(what, done, len(items))
            yield result


class Coverage:
    """Every layout here was tried on every case here. Nothing is assumed from one being bigger."""

    def __init__(
        self, bench: Bench, cases: Cases, paths: tuple[str, ...], trial: Array = evaluate_layouts
    ) -> None:
        self.bench, self.cases, self.paths, self._trial = bench, cases, paths, trial
        self.layouts: list[Layout] = []
        self.excess_kg: Floats = np.empty((len(cases.number), 0))
        """(cases, layouts): mass over the case's optimum; infinite where the layout does not pass."""
        self.utilisation: Floats = np.empty((len(cases.number), 0))

    def add(self, layouts: Iterable[Layout]) -> None:
        """Try the layouts that are new."""
        known = set(self.layouts)
        new = [layout for layout in dict.fromkeys(layouts) if layout not in known]
        if new:
            first, room = len(self.layouts), ((0, 0), (0, len(new)))
            self.excess_kg, self.utilisation = np.pad(self.excess_kg, room), np.pad(self.utilisation, room)
            trial = partial(self._trial, Layouts(self.paths, new))
            for row, (mass, used) in self.bench.map(
                f"trying {len(new)} layouts", trial, self.cases.number.tolist()
            ):
                self.excess_kg[row, first:] = np.where(
                    used <= PASS, mass - self.cases.optimum_kg[row], np.inf
                )
                self.utilisation[row, first:] = used
            self.layouts += new

    def within(self, overweight_pct: float | None) -> Floats:
        """`excess_kg`, with a layout that is too heavy for a case counted as not passing."""
        if overweight_pct is None:
            return self.excess_kg
        allowed = self.cases.optimum_kg * (overweight_pct / 100 + 1e-9)
        return np.where(self.excess_kg <= allowed[:, None], self.excess_kg, np.inf)

    def cover_all(self, overweight_pct: float | None) -> None:
        """Add the optima of the cases that no layout serves yet."""
        bare = np.flatnonzero(np.isinf(self.within(overweight_pct)).all(axis=1))
        self.add(self.cases.own[row] for row in bare)
