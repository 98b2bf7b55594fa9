"""Which layouts pass which cases, and at what mass or cost."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from optimizer.arrays import Floats
from optimizer.search.outcome import PASS
from optimizer.standardizing import restricted_search
from optimizer.standardizing.cases import Cases, Layout
from optimizer.standardizing.executor import Executor
from optimizer.standardizing.layout_trials import Layouts, evaluate_layouts


class Coverage:
    """Every layout here was tried on every case here. Nothing is assumed from one being bigger."""

    def __init__(self, executor: Executor, cases: Cases, paths: tuple[str, ...]) -> None:
        self.executor, self.cases, self.paths = executor, cases, paths
        self.layouts: list[Layout] = []
        self.excess: Floats = np.empty((len(cases.number), 0))
        """(cases, layouts): mass or cost over the case's optimum; infinite where the layout does not pass."""
        self.utilisation: Floats = np.empty((len(cases.number), 0))

    def add(self, layouts: Iterable[Layout]) -> None:
        """Try the layouts that are new."""
        known = set(self.layouts)
        new = [layout for layout in dict.fromkeys(layouts) if layout not in known]
        if new:
            (self._evaluate if self.paths == self.executor.paths else self._complete)(new)
            self.layouts += new

    def _evaluate(self, new: Sequence[Layout]) -> None:
        first, room = len(self.layouts), ((0, 0), (0, len(new)))
        self.excess, self.utilisation = np.pad(self.excess, room), np.pad(self.utilisation, room)
        trial = partial(evaluate_layouts, Layouts(self.paths, new))
        for row, (total, used) in self.executor.map(
            f"trying {len(new)} layouts", trial, self.cases.number.tolist()
        ):
            self.excess[row, first:] = np.where(used <= PASS, total - self.cases.optimum[row], np.inf)
            self.utilisation[row, first:] = used

    def _complete(self, new: Sequence[Layout]) -> None:
        """The other choices are optimized again. That gives no utilisation."""
        case, which = self.cases.number.repeat(len(new)), np.tile(np.arange(len(new)), len(self.excess))
        restriction = restricted_search.Restriction(fixing(self.paths, new), which)
        total = restricted_search.search(
            self.executor, f"trying {len(new)} layouts", case, [restriction]
        ).objective
        self.excess = np.column_stack(
            [self.excess, total.reshape(-1, len(new)) - self.cases.optimum[:, None]]
        )

    def within(self, overweight_pct: float | None) -> Floats:
        """`excess`, with a layout that is too heavy for a case counted as not passing."""
        if overweight_pct is None:
            return self.excess
        allowed = self.cases.optimum * (overweight_pct / 100 + 1e-9)
        return np.where(self.excess <= allowed[:, None], self.excess, np.inf)

    def cover_all(self, overweight_pct: float | None) -> None:
        """Add the optima of the cases that no layout serves yet."""
        bare = np.flatnonzero(np.isinf(self.within(overweight_pct)).all(axis=1))
        self.add(self.cases.own[row] for row in bare)


def fixing(paths: tuple[str, ...], layouts: Sequence[Layout]) -> list[restricted_search.Allowed]:
    return [{path: [value] for path, value in zip(paths, layout, strict=True)} for layout in layouts]
