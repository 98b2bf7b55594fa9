"""Choosing layouts among the candidates, and what each number of layouts costs."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.search import set_cover
from optimizer.standardizing.coverage import Coverage

USUAL_COUNTS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50, 64, 80, 100)
LARGE = 2_000_000
"""Cases times candidates. Above it, only the number of layouts asked for gets the solver's full effort."""


class Selection(NamedTuple):
    allowed: int
    """How many layouts."""
    owner: Ints
    """For each case its layout among the candidates, or -1."""
    gap_pct: float
    """By how much the total mass, or the quantity covered, might be bettered among the candidates."""


class Selector:
    def __init__(self, coverage: Coverage, overweight_pct: float | None = None) -> None:
        self.coverage, self.cost = coverage, coverage.within(overweight_pct)
        self.weight, self.serves = coverage.cases.weight, np.isfinite(self.cost)
        self.servable = self.serves.any(axis=1)
        self.broad = set_cover.maximal(self.serves)
        self._previous: Ints = self.broad[:0]

    @cached_property
    def fewest(self) -> set_cover.Cover:
        """The fewest layouts that cover every case that any layout does."""
        cover = set_cover.fewest(self.serves[self.servable][:, self.broad])
        return cover._replace(columns=self.broad[cover.columns])

    def select(self, count: int, quick: bool = False) -> Selection:
        """The largest quantity that `count` layouts cover, and then the least mass for those cases."""
        start, uncertain = self.fewest.columns, 0.0
        if count < len(start):
            widest = set_cover.widest(self.serves[:, self.broad], self.weight, count)
            start, uncertain = self.broad[widest.columns], widest.gap / float(self.weight.sum())
        rows = np.flatnonzero(self.serves[:, start].any(axis=1))
        cost, weight = self.cost if len(rows) == len(self.cost) else self.cost[rows], self.weight[rows]
        starts = [start, self._greedy[:count]]
        if 0 < len(self._previous) <= count:
            starts.append(self._previous)
        cover = set_cover.cheapest(cost, weight, starts, min(count, cost.shape[1]), quick)
        self._previous = cover.columns
        owner = np.full(len(self.cost), -1)
        owner[rows] = cover.columns[cost[:, cover.columns].argmin(axis=1)]
        total = weight @ self.objective(owner)[rows]
        return Selection(count, owner, 100 * float(max(uncertain, cover.gap / float(total))))

    @cached_property
    def _greedy(self) -> Ints:
        return set_cover.greedy(self.cost, self.weight, USUAL_COUNTS[-1])

    def objective(self, owner: Ints) -> Floats:
        """NaN for a case without a layout."""
        return self.coverage.cases.optimum + of_owner(self.cost, owner)

    def curve(self, around: int, exact: bool = True) -> list[Selection]:
        """Selections for `around` layouts and for usual numbers up to twice that, while more still help.

        Without `exact`, the one for `around` gets no more effort than the others.
        """
        needed = len(self.fewest.columns)
        counts = {around, needed, *(n for n in USUAL_COUNTS if n <= max(2 * around, needed + 2, 8))}
        least, curve, spent = self.cost.min(axis=1)[self.servable], [], False
        for count in sorted(counts):
            if count == around or not spent:
                quick = self.cost.size > LARGE and not (exact and count == around)
                curve.append(self.select(count, quick))
                spent = bool((of_owner(self.cost, curve[-1].owner)[self.servable] <= least + 1e-9).all())
        return curve


def of_owner(table: Floats, owner: Ints) -> Floats:
    """Each case's entry for its layout, or NaN."""
    return np.where(owner >= 0, table[np.arange(len(owner)), owner], np.nan)
