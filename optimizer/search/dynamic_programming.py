"""Dynamic programming along a chain: the least cost still to come from every size, for a group of cases.

A state is a size and a *phase*. In a chain with a single peak, phase 1 means that the sizes have begun to
fall; other chains have one phase.
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Bools, Floats, Ints

RANKED_FROM = 12
"""With fewer cases, sorting costs more than it saves. The result is the same either way."""


class Link:
    """What two neighbours cost together. `table` is one of `Chain.links`."""

    def __init__(self, table: Array, single_peak: bool) -> None:
        self.table, self.single_peak = table, single_peak
        sizes, _, cases = table.shape
        self._ranked = table.dtype == bool and cases >= RANKED_FROM
        shut = _shut(sizes, single_peak)
        self._by_phase: Array
        if self._ranked:
            self._by_phase = (table | shut[..., None]).astype(np.min_scalar_type(sizes))
            np.negative(self._by_phase, out=self._by_phase)
        else:
            self._by_phase = np.where(shut, np.inf, as_cost(table.transpose(2, 0, 1))[:, None])

    def of_case(self, case: int) -> "Link":
        return Link(self.table[..., case, None], self.single_peak)

    def least(self, values: Floats, forward: bool = False) -> Floats:
        """(cases, phases, sizes): the least of link and value over the next size, or over the one before.

        Where pairs only pass or fail, that is the value of the lowest rank that passes. Ranks are bytes,
        and a pair that fails has every bit set.
        """
        if not self._ranked:
            spread = values[..., None] if forward else values[:, :, None]
            return (self._by_phase + spread).min(axis=2 if forward else 3)
        cases, phases, sizes = values.shape
        starts = np.arange(0, values.size, sizes).reshape(cases, phases, 1)
        order = values.argsort(axis=2)
        order += starts
        rank = np.empty(values.size, self._by_phase.dtype)
        rank[order] = np.arange(sizes, dtype=rank.dtype)
        rank = np.ascontiguousarray(rank.reshape(values.shape).transpose(1, 2, 0))
        lowest = (self._by_phase | (rank[:, :, None] if forward else rank[:, None])).min(1 if forward else 2)
        lowest = lowest.transpose(2, 0, 1)
        return np.where(lowest < sizes, values.take(order.take(lowest + starts, mode="clip")), np.inf)

    def reached(self, before: Bools) -> Bools:
        """(phases, next sizes, cases): whether one of the sizes `before`, of that shape, may precede it."""
        if self._ranked:
            unreached = np.negative((~before).astype(self._by_phase.dtype))
            return np.equal((self._by_phase | unreached[:, :, None]).min(axis=1), 0)
        values = as_cost(~before).transpose(2, 0, 1)
        return (self.least(values, forward=True) < np.inf).transpose(1, 2, 0)

    def between(self, left: Ints, right: Ints, cases: Ints) -> Floats:
        """The costs of pairs; the arguments broadcast."""
        sizes, _, count = self.table.shape
        return as_cost(self.table.take(left * (sizes * count) + cases + right * count))


class Window(NamedTuple):
    """A link, between the runs of sizes that a design under its case's cutoff may have."""

    first: Ints
    """By case: where the first member's run starts."""
    next_first: Ints
    ahead: Floats
    """(cases, phases, sizes, next sizes): the cheapest finish through the next size."""
    to_go: Floats
    """The least of `ahead` over the next size."""


class Plan:
    """The least cost of finishing from each state. `cost` is (cases, members, sizes)."""

    def __init__(self, cost: Floats, links: Sequence[Link], single_peak: bool) -> None:
        self.cost, self.links, self.single_peak = cost, links, single_peak
        self.to_go: list[Floats] = [np.zeros((len(cost), 1 + single_peak, cost.shape[2]))]
        """By member (cases, phases, sizes): the cost of those after it."""
        self.onward: list[Floats] = [cost[:, -1, None] + self.to_go[0]]
        """The same with its own cost."""
        for member in reversed(range(len(links))):
            to_go = links[member].least(self.onward[0])
            if single_peak:
                np.minimum(to_go[:, 0], to_go[:, 1], out=to_go[:, 0])
            self.to_go.insert(0, to_go)
            self.onward.insert(0, cost[:, member, None] + to_go)
        self.least: Floats = self.onward[0][:, 0].min(axis=1)
        """By case."""

    @cached_property
    def through(self) -> Floats:
        """(cases, members, sizes): the cheapest design in which the member has that size."""
        through = np.empty(self.cost.shape)
        through[:, 0] = self.onward[0][:, 0]
        so_far = self.cost[:, :1].repeat(1 + self.single_peak, axis=1)
        for member, link in enumerate(self.links, 1):
            so_far = link.least(so_far, forward=True) + self.cost[:, member, None]
            if self.single_peak:
                np.minimum(so_far[:, 0], so_far[:, 1], out=so_far[:, 1])
            whole = so_far + self.to_go[member]
            np.minimum(whole[:, 0], whole[:, -1], out=through[:, member])
        return through

    def possible(self) -> Bools:
        """Where `through` is finite, found more quickly."""
        finite = np.ascontiguousarray((self.cost < np.inf).transpose(1, 2, 0))
        possible, reached = [self.onward[0][:, 0] < np.inf], finite[:1].repeat(1 + self.single_peak, axis=0)
        for member, link in enumerate(self.links, 1):
            reached = link.reached(reached) & finite[member]
            reached[-1] |= reached[0]
            both = reached.transpose(2, 0, 1) & (self.to_go[member] < np.inf)
            possible.append(both[:, 0] | both[:, -1])
        return np.stack(possible, axis=1)

    def cheapest_sizes(self) -> Ints:
        """(cases, members)."""
        cases, every = np.arange(len(self.cost))[:, None], np.arange(self.cost.shape[2])
        path = [self.onward[0][:, 0].argmin(axis=1)]
        peak = path[0]
        for link, onward in zip(self.links, self.onward[1:], strict=True):
            size, values = path[-1][:, None], onward[:, 0]
            if self.single_peak:
                falling = size < peak[:, None]
                values = np.where(falling | (every < size), onward[:, 1], values)
                values[falling & (every > size)] = np.inf
            path.append((link.between(size, every, cases) + values).argmin(axis=1))
            peak = np.maximum(peak, path[-1])
        return np.array(path).T

    def windows(self, cases: Ints, upper_bound: Floats) -> list[Window]:
        """Of these cases. The runs are equally long in all, but a size that a case cannot use is infinite."""
        sizes, rows = self.cost.shape[2], np.arange(len(cases))[:, None]
        live = (
            self.through[cases]
            <= np.minimum(upper_bound + 2e-9 * (1 + np.abs(upper_bound)), 1e300)[:, None, None]
        )
        first = live.argmax(axis=2)
        width = ((sizes - live[..., ::-1].argmax(axis=2) - first) * live.any(axis=2)).max(axis=0, initial=1)
        first = np.minimum(first, sizes - width).T
        runs = [start[:, None] + np.arange(count) for start, count in zip(first, width.tolist(), strict=True)]
        windows = []
        for member, link in enumerate(self.links):
            left, right = runs[member][:, :, None], runs[member + 1]
            onward = self.onward[member + 1][cases[:, None], :, right]
            onward[~live[rows, member + 1, right]] = np.inf
            right, onward = right[:, None], onward.transpose(2, 0, 1)[:, :, None]
            pairs = link.between(left, right, cases[:, None, None])
            if self.single_peak:
                ahead = np.empty((len(cases), 2, *pairs.shape[1:]))
                np.add(pairs, np.where(right < left, onward[1], onward[0]), out=ahead[:, 0])
                np.add(pairs, np.where(right > left, np.inf, onward[1]), out=ahead[:, 1])
            else:
                ahead = (pairs + onward[0])[:, None]
            to_go = self.to_go[member][cases[:, None], :, runs[member]].transpose(0, 2, 1)
            windows.append(Window(first[member], first[member + 1], ahead, np.ascontiguousarray(to_go)))
        return windows


def as_cost(table: Array) -> Floats:
    """Penalties as they are, and infinity for True."""
    return np.where(table, np.inf, 0.0) if table.dtype == bool else table


@lru_cache(maxsize=64)
def _shut(sizes: int, single_peak: bool) -> Bools:
    """(phases, sizes, next sizes): the steps that do not rise, and that do not fall."""
    step = np.arange(sizes) - np.arange(sizes)[:, None]
    return np.array([step < 0, step > 0]) if single_peak else np.zeros((1, sizes, sizes), bool)
