"""Choosing the items to stock of each module. Every case takes its best passing combination of them.

Where all combinations can be searched on all cases, a solver picks the stock and proves it. Otherwise one
module at a time is chosen again while the others stand, among candidates that are built to suit those.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.problems.core.schema import MAX_SIZES
from optimizer.search import stock_selection
from optimizer.standardizing import restricted_search
from optimizer.standardizing.cases import Cases, Layout
from optimizer.standardizing.executor import Executor
from optimizer.standardizing.modules import CASES_ASKED, Assortment, Module
from optimizer.standardizing.restricted_search import Answers, Restriction

Stock: TypeAlias = dict[Module, list[Layout]]
MAX_EXACT, MAX_EXACT_PASSING = 20_000, 8000
"""Cases times combinations of items, for the solver; and those of them that pass."""
SAMPLE, ADDED = 200, 40
"""The cases that the stock is chosen for, and how many join them each time that it leaves others unserved."""
CANDIDATES, WAYS = 80, 3
"""The new items that are tried in one step, and with how many of a case's other stocked sets."""
SWEEPS, HOPEFUL, REPAIRS, WORTHWHILE = 5, 3, 5, 0.002


class Served(NamedTuple):
    """What a stock gives each case."""

    stock: Stock
    objective: Floats
    designs: list[Layout | None]
    gap_pct: float = math.nan
    """NaN where there is no bound."""


def find_stock(
    executor: Executor, cases: Cases, modules: Sequence[Module], assortment: Assortment
) -> tuple[Served, dict[Module, Served]]:
    """The stock; and by the module with that count, the stock with one item fewer or more of it."""
    keeper = _Keeper(executor, cases, modules, assortment)
    others = [one._replace(most=one.most + step) for one in modules for step in (-1, 1) if one.most + step]
    return keeper.proven(others) or keeper.improved(others)


class _Keeper:
    def __init__(
        self, executor: Executor, cases: Cases, modules: Sequence[Module], assortment: Assortment
    ) -> None:
        self.executor, self.cases, self.assortment = executor, cases, assortment
        # A module that is still open makes every search longer, and a set of several choices most of all.
        self.modules = sorted(modules, key=lambda module: -len(module.terms))
        self.tables: dict[str, tuple[list[Layout], Floats, Floats]] = {}
        """By module, from its last step: the candidates, their objective by case, and the weights."""
        self.tried: dict[Module, set[Layout]] = {module: set() for module in modules}

    def _ways(self, stock: Stock) -> tuple[list[list[restricted_search.Allowed]], Ints]:
        """What each module allows, and (ways, modules) the searches that cover all combinations."""
        sets = [
            [
                self.assortment.allowed(module, some)
                for some in ([items] if len(module.terms) == 1 else [[one] for one in items])
            ]
            for module, items in stock.items()
        ]
        ways = list(product(*(range(len(some)) for some in sets)))
        return sets, np.array(ways, int).reshape(len(ways), len(sets))

    def _search_ways(self, what: str, stock: Stock, rows: Ints, designs: bool) -> Answers:
        sets, ways = self._ways(stock)
        restrictions = [
            Restriction(some, np.tile(way, len(rows))) for some, way in zip(sets, ways.T, strict=True)
        ]
        return restricted_search.search(
            self.executor, what, self.cases.number[rows].repeat(len(ways)), restrictions, designs
        )

    def serve(self, stock: Stock, designs: bool = False) -> Served:
        count = len(self.cases.number)
        answers = self._search_ways("assigning the stock", stock, np.arange(count), designs)
        by_way = answers.objective.reshape(count, -1)
        best = by_way.round(9).argmin(axis=1) + np.arange(count) * by_way.shape[1]
        return Served(stock, answers.objective[best], [answers.designs[at] for at in best] if designs else [])

    def proven(self, others: Sequence[Module]) -> tuple[Served, dict[Module, Served]] | None:
        assortment, count = self.assortment, len(self.cases.number)
        sizes = [len(assortment.values(term)) for module in self.modules for term in module.terms]
        if count > CASES_ASKED or count * math.prod(sizes) > MAX_EXACT:
            return None
        items = [list(assortment.every_item(module)) for module in self.modules]
        if not all(items) or (assortment.continuous and max(sizes) > MAX_SIZES):
            return None
        row, *which = np.indices((count, *map(len, items))).reshape(len(items) + 1, -1)
        restrictions = [
            Restriction([assortment.allowed(module, [one]) for one in some], used)
            for module, some, used in zip(self.modules, items, which, strict=True)
        ]
        answers = restricted_search.search(
            self.executor, "trying every combination", self.cases.number[row], restrictions
        )
        cost = answers.objective.reshape(count, *map(len, items))
        if np.isfinite(cost).sum() > MAX_EXACT_PASSING:
            return None
        found: list[Served] = []
        for changed in (None, *others):
            counts = [(changed if changed and changed.name == one.name else one).most for one in self.modules]
            if (chosen := stock_selection.best_stock(cost, self.cases.weight, counts)) is None:
                return None
            stock = {
                one: [some[n] for n in picked] or some[:1]
                for one, some, picked in zip(self.modules, items, chosen.items, strict=True)
            }
            # Any size would do for a continuous choice, and only the cases' own optima were tried.
            bounded = answers.proven.all() and not assortment.continuous
            found.append(
                self.serve(stock, changed is None)._replace(gap_pct=chosen.gap_pct if bounded else math.nan)
            )
        return found[0], dict(zip(others, found[1:], strict=True))

    def improved(self, others: Sequence[Module]) -> tuple[Served, dict[Module, Served]]:
        order = np.argsort(self.cases.optimum, kind="stable")
        rows, weight = _spread(order, self.cases.weight, SAMPLE)
        stock, best, unknown = Stock(), None, np.ones(len(order), bool)
        for repair in range(REPAIRS + 1):
            self._sweep(stock, rows, weight, bool(repair))
            served = self.serve(dict(stock), designs=True)
            if best is None or self._score(served) < self._score(best[0]):
                best = served, dict(self.tables), rows
            unknown[rows] = False
            missed = order[(unknown & np.isinf(served.objective))[order]]
            if not len(missed):
                break
            more, their_weight = _spread(missed, self.cases.weight, ADDED)
            rows, weight = np.append(rows, more), np.append(weight, their_weight)
        assert best is not None
        served, self.tables, rows = best
        return served, {other: self._changed(served, other, rows) for other in others}

    def _sweep(self, stock: Stock, rows: Ints, weight: Floats, repairing: bool) -> None:
        """Step through the modules while that gains. After `HOPEFUL` sweeps, what is unserved is given up."""
        score = (math.inf, math.inf)
        for sweep in range(SWEEPS):
            for module in self.modules:
                reached = self._step(stock, module, rows, weight, hopeful=sweep < HOPEFUL)
            settled = reached[0] >= score[0] and reached[1] > score[1] * (1 - WORTHWHILE)
            if (settled or repairing) and (not reached[0] or sweep >= HOPEFUL):
                return
            score = reached

    def _score(self, served: Served) -> tuple[float, float]:
        return _score(served.objective, self.cases.weight)

    def _changed(self, served: Served, other: Module, rows: Ints) -> Served:
        """With another count of one module, and the rest as they are."""
        module = next(one for one in self.modules if one.name == other.name)
        (candidates, cost, weight), held = self.tables[other.name], served.stock[module]
        start = np.array([candidates.index(item) for item in held])
        if other.most < len(start):
            start = min(
                (np.delete(start, at) for at in range(len(start))),
                key=lambda rest: _score(cost[:, rest].min(axis=1), weight),
            )
        if other.most > module.most and len(module.terms) > 1:
            # The last step's candidates were only those that no earlier step had tried.
            wider = {other if one == module else one: some for one, some in served.stock.items()}
            self.tried[other] = set()
            self._step(wider, other, rows, weight, hopeful=False)
            items = wider[other]
        else:
            items = [candidates[n] for n in stock_selection.good_columns(cost, weight, other.most, start)]
        changed = served if set(items) == set(held) else self.serve(served.stock | {module: items})
        return served if other.most >= len(held) and self._score(served) < self._score(changed) else changed

    def _step(
        self, stock: Stock, module: Module, rows: Ints, weight: Floats, hopeful: bool
    ) -> tuple[float, float]:
        """Choose one module's items again.

        If `hopeful`, a case that no item can serve counts at a high price for the items that would suit it
        with other stock. Otherwise a case that two modules fail would never be served.
        """
        rest = {one: items for one, items in stock.items() if one != module}
        held, (sets, ways) = stock.get(module, []), self._ways(rest)
        free = self._search_ways(f"{module.name}: building candidates", rest, rows, designs=True)
        by_way = free.objective.reshape(len(rows), -1)
        rank = by_way.argsort(axis=1, kind="stable").argsort(axis=1, kind="stable")
        wished = [free.designs[at] for at in np.flatnonzero(rank == 0)]
        designs = [design or self.cases.own[row] for design, row in zip(wished, rows, strict=True)]
        candidates = self._candidates(module, held, designs)

        # What is held is tried in every way, so that no step is worse than the last.
        asked = np.isfinite(by_way)[..., None] & (
            (rank < WAYS)[..., None] | (np.arange(len(candidates)) < len(held))
        )
        row, way, item = np.nonzero(asked)
        restrictions = [Restriction(some, used[way]) for some, used in zip(sets, ways.T, strict=True)]
        each = [self.assortment.allowed(module, [one]) for one in candidates]
        restrictions.append(Restriction(each, item))
        what = f"{module.name}: trying {len(candidates)} items"
        cost = np.full((len(rows), len(candidates)), np.inf)
        np.minimum.at(
            cost,
            (row, item),
            restricted_search.search(
                self.executor, what, self.cases.number[rows[row]], restrictions
            ).objective,
        )
        hoped, lost = cost.copy(), np.flatnonzero(np.isinf(cost).all(axis=1))
        if hopeful and rest and len(lost):
            lost = lost[:: -(-len(lost) // ADDED)]
            alone = Restriction(each, np.tile(np.arange(len(each)), len(lost)))
            found = restricted_search.search(
                self.executor, what, self.cases.number[rows[lost]].repeat(len(each)), [alone]
            )
            hoped[lost] = found.objective.reshape(len(lost), -1) + 10 * self.cases.optimum.max()
        chosen = stock_selection.good_columns(hoped, weight, module.most, np.arange(len(held)))
        stock[module], self.tables[module.name] = [candidates[n] for n in chosen], (candidates, cost, weight)
        return _score(cost[:, chosen].min(axis=1), weight)

    def _candidates(self, module: Module, held: list[Layout], designs: Sequence[Layout]) -> list[Layout]:
        """What is held; what the cases would take, and envelopes of that; and neighbours of what is held."""
        values = [list(self.assortment.values(term)) for term in module.terms]
        places = [{value: place for place, value in enumerate(some)} for some in values]
        room = max(CANDIDATES, 2 * min(module.most, len(designs)))
        if len(values) == 1 and len(values[0]) <= room:
            return list(dict.fromkeys([*held, *self.assortment.every_item(module)])) or [(None,)]

        def ranked(items: Sequence[Layout | None]) -> Ints:
            known = (
                item
                for item in items
                if item and all(value in place for value, place in zip(item, places, strict=True))
            )
            return np.array(
                [[place[value] for value, place in zip(item, places, strict=True)] for item in known], int
            ).reshape(-1, len(values))

        own = ranked([self.assortment.item_of(module, design) for design in designs])
        own = own[np.lexsort(own.T[::-1])]
        sources = [
            _envelopes(own),
            _commonest(own),
            _neighbours(ranked(held), [len(some) for some in values]),
        ]
        found, fresh = dict.fromkeys(held), self.tried[module] if len(values) > 1 else set()
        while sources and len(found) < room + len(held):
            if (ranks := next(sources[0], None)) is None:
                sources.pop(0)
                continue
            item = tuple(some[rank] for some, rank in zip(values, ranks, strict=True))
            if item not in fresh or len(fresh) > 3 * room:
                found[item] = None
            sources.append(sources.pop(0))
        self.tried[module].update(found)
        return list(found) or [(None,) * len(values)]


def _score(objective: Floats, weight: Floats) -> tuple[float, float]:
    """The weight that is not served, and the total of the rest."""
    served = np.isfinite(objective)
    return round(float(weight[~served].sum()), 9), float(weight[served] @ objective[served])


def _spread(order: Ints, weight: Floats, count: int) -> tuple[Ints, Floats]:
    """At most `count` of these rows, the last among them, each with the weight of all that it stands for."""
    stretches = np.array_split(order, min(count, len(order)))
    return np.array([some[-1] for some in stretches]), np.array([weight[some].sum() for some in stretches])


def _envelopes(own: Ints) -> Iterator[Ints]:
    """The sturdiest of every choice, over ever shorter stretches of the items."""
    for parts in (1, 2, 3, 5, 8, 13, 21, 34, 55, 89):
        for some in np.array_split(own, min(parts, len(own)))[::-1] if len(own) else ():
            yield some.max(axis=0)


def _commonest(own: Ints) -> Iterator[Sequence[int]]:
    return (item for item, _ in Counter(map(tuple, own.tolist())).most_common())


def _neighbours(held: Ints, counts: Sequence[int]) -> Iterator[Ints]:
    """One choice a step up or down; and for a part alone, further steps."""
    for step in (1, -1, 2, -2, 3, -3, 4, -4, 5, 6, 7, 8):
        for term in reversed(range(len(counts))):
            for item in held:
                if 0 <= item[term] + step < counts[term]:
                    yield item + step * (np.arange(len(counts)) == term)
