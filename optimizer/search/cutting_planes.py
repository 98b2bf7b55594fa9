"""Penalizing limits that are not convex in the members' compliances, such as a critical speed or buckling.

A *cut* is a table (members, sizes) whose entries, taken at the sizes of any passing design, add up to zero or
less. Adding a multiple of it to the masses therefore leaves a lower bound. Kelley's method finds good
multiples, and asks for a new cut at each failing design that it meets. A poor answer only weakens the bound.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.search.relaxation import PROHIBITIVE, total

Cuts: TypeAlias = Callable[[Ints], list[Floats]]
"""Given the sizes of a design, cuts that it breaks, with entries of about 1 there. None if it passes."""

MAX_ROUNDS, CLOSE_ENOUGH, GROWTH = 40, 1e-3, 4.0
LARGEST_ENTRY = 30.0
"""Lowering an entry keeps a cut true, and keeps the linear program well scaled."""
_SHARES = np.array([0.1, 0.3, 0.55, 0.8, 1.0])[:, None, None]
_MULTIPLES, _HALVINGS = (0.02, 100.0), 9
"""The range searched, in masses of the design that the search starts from."""


def mixed(cost: Floats, old: Floats, new: Floats, unit: Floats) -> tuple[Floats, Floats]:
    """By case: the weighted mean of two cuts, and the multiple of it, that give about the best bound.

    The tables are (cases, members, sizes). It takes each member alone, and so needs no linear program.
    """
    means = old[:, None] * (1 - _SHARES) + new[:, None] * _SHARES
    rows = np.arange(0, means.size, means.shape[3]).reshape(means.shape[:3])
    low, high = (np.outer(unit * end, np.ones(len(_SHARES))) for end in _MULTIPLES)
    for _ in range(_HALVINGS):
        multiple = np.sqrt(low * high)
        costs = means * multiple[..., None, None]
        costs += cost[:, None]
        cheapest = rows + costs.argmin(axis=3)
        broken = total(means.take(cheapest)) > 0
        low, high = np.where(broken, multiple, low), np.where(broken, high, multiple)
    best = np.arange(len(cost)), total(costs.take(cheapest)).argmax(axis=1)
    return means[best], multiple[best]


def penalized(
    cheapest: Callable[[Floats], tuple[float, Ints]],
    cuts_of: Cuts,
    start: Floats,
    mass: Floats,
    heaviest: float,
) -> tuple[Floats, list[Floats]]:
    """The table of penalties that gave the best bound, and the cuts found.

    `cheapest(penalties)` gives the least cost with these penalties added, and the sizes that have it.
    `start` is the penalties of the other limits, itself a cut.
    """
    from scipy.optimize import linprog

    members = np.arange(len(mass))
    bound, sizes = cheapest(start)
    first, unit = bound, float(mass[members, sizes].sum()) or 1.0
    cuts = [start / unit] if start.any() else []
    best, penalties, model, cap = (bound, start), start, np.inf, 2.0
    designs, costs = [], []
    for _ in range(MAX_ROUNDS):
        new = [np.fmin(cut, LARGEST_ENTRY) for cut in cuts_of(sizes)]
        settled = model - best[0] < CLOSE_ENOUGH * (unit + best[0] - first)
        if settled or best[0] - first > heaviest:
            break
        cuts += new
        designs.append(sizes)
        costs.append((bound - penalties[members, sizes].sum() - first) / unit)
        tables = np.array(cuts)
        excess = tables[:, members, np.array(designs)].sum(axis=2).T
        answer = linprog(
            np.append(np.zeros(len(cuts)), -1),
            np.column_stack([-excess, np.ones(len(designs))]),
            costs,
            bounds=[(0, cap)] * len(cuts) + [(None, None)],
        )
        if not answer.success:
            break
        multiples, model = np.maximum(answer.x[:-1], 0), first + unit * answer.x[-1]
        penalties = unit * np.tensordot(multiples, tables, 1)
        bound, sizes = cheapest(penalties)
        if bound > best[0]:
            best = bound, penalties
        if multiples.max() > 0.99 * cap and cap * unit < PROHIBITIVE * heaviest:
            cap, model = cap * GROWTH, np.inf
    return best[1], cuts
