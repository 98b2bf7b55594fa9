"""Choosing a few items of each of several modules, when every row takes its cheapest combination of those."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from optimizer.arrays import Floats, Ints
from optimizer.search import set_cover

NODE_LIMIT = 3000


class Chosen(NamedTuple):
    items: list[Ints]
    """By module."""
    gap_pct: float
    """By how much the weight served, or else its cost, might be bettered."""


def best_stock(cost: Floats, weight: Floats, counts: Sequence[int]) -> Chosen | None:
    """Serve the most weight, and that at the least cost. None if the solver finds nothing.

    `cost` has an axis for the rows and one for each module, and is infinite where a combination fails.
    """
    row, *item = entries = np.nonzero(np.isfinite(cost))
    first = np.cumsum([0, *cost.shape[1:]])
    items, taken = first[-1], np.arange(len(row))
    if not len(row):
        return Chosen([np.arange(1) for _ in counts], 0.0)

    def by(group: Ints, groups: int) -> sparse.csr_array:
        return sparse.csr_array((np.ones(len(row)), (group, items + taken)), (groups, items + len(row)))

    constraints = [LinearConstraint(by(row, len(cost)), ub=1)]
    for module, count in enumerate(counts):
        # A row takes combinations with an item only as far as that item is stocked.
        pairs, pair = np.unique(row * items + first[module] + item[module], return_inverse=True)
        stocked = sparse.csr_array(
            (np.ones(len(pairs)), (np.arange(len(pairs)), pairs % items)), (len(pairs), items + len(row))
        )
        ours = (np.arange(items + len(row)) >= first[module]) & (
            np.arange(items + len(row)) < first[module + 1]
        )
        constraints += [
            LinearConstraint(by(pair, len(pairs)) - stocked, ub=0),
            LinearConstraint(1.0 * ours, ub=count),
        ]
    served = np.concatenate([np.zeros(items), weight[row] / weight.min()])
    paid = served * np.concatenate([np.zeros(items), cost[entries] * 1e3 / cost[entries].max()])
    found, gap = None, 0.0
    for objective in (-served, paid):
        result = milp(
            objective,
            integrality=np.arange(len(served)) < items,
            bounds=Bounds(0, 1),
            constraints=constraints,
            options={"mip_rel_gap": 0, "node_limit": NODE_LIMIT},
        )
        if result.x is None:
            return found and found._replace(gap_pct=np.nan)
        gap = max(gap, 100 * result.mip_gap * (result.status != 0))
        found = Chosen(
            [np.flatnonzero(result.x[first[n] : first[n + 1]] > 0.5) for n in range(len(counts))], gap
        )
        reached = (
            np.isfinite(cost[np.ix_(np.arange(len(cost)), *found.items)]).reshape(len(cost), -1).any(axis=1)
        )
        constraints.append(LinearConstraint(served, lb=weight[reached].sum() / weight.min() - 1e-7))
    return found


def good_columns(cost: Floats, weight: Floats, count: int, start: Ints) -> Ints:
    """At most `count` columns that serve much weight cheaply, no worse than `start`. It proves nothing."""
    serves = np.isfinite(cost)
    dearest = np.where(serves, cost, 0).max(axis=1)
    full = np.where(serves, cost, 2 * (weight @ dearest + 1) / weight.min())
    count = min(count, cost.shape[1])
    starts = [set_cover.greedy(cost, weight, count), start[:count]]
    useful = serves.any(axis=1)
    if useful.any():
        broad = set_cover.maximal(serves)
        starts.append(broad[set_cover.widest(serves[:, broad], weight, count).columns])
    tried = [set_cover.exchanged(full, weight, some, count) for some in starts if len(some)] or [np.arange(1)]
    return min(tried, key=lambda columns: float(weight @ full[:, columns].min(axis=1)))
