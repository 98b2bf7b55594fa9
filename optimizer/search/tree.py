"""Branch and bound over a sequence of choices, a whole array of partial designs at a time."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.search.outcome import Outcome

GROWTH, MOST_GROWTH = 4, 256
"""Each pass takes this many times more designs from every level than the last, up to a cap."""


class Nodes(NamedTuple):
    """Partial designs, and for each a cost that none of its completions can beat."""

    picks: Ints
    bound: Floats

    def take(self, rows: Array) -> "Nodes":
        """By a mask or by their numbers."""
        numbers: Ints = rows.nonzero()[0] if rows.dtype == bool else rows
        return Nodes(self.picks.take(numbers, axis=0), self.bound.take(numbers))

    def join(self, other: "Nodes | None") -> "Nodes":
        if other is None:
            return self
        return Nodes(np.concatenate([other.picks, self.picks]), np.concatenate([other.bound, self.bound]))

    def branch(self, bounds: Floats, cutoff: float, among: Ints | None = None) -> "Nodes":
        """Add one choice. `bounds` is (nodes, options); children above `cutoff` are left out.

        `among` gives the option that each entry of `bounds` stands for, if that is not its column.
        """
        kept = (bounds.ravel() <= min(cutoff, 1e300)).nonzero()[0]
        parent, option = np.divmod(kept, bounds.shape[1])
        if among is not None:
            option = among[option] if among.ndim == 1 else among[parent, option]
        picks = np.empty((len(kept), self.picks.shape[1] + 1), np.int32)
        picks[:, :-1], picks[:, -1] = self.picks.take(parent, axis=0), option
        return Nodes(picks, bounds.take(kept))


class Level(NamedTuple):
    """One level of the tree."""

    expand: Callable[[Nodes, float], Nodes]
    """Given nodes and the cutoff, returns their children. The last level returns the complete designs that
    pass, with their exact cost."""
    width: int
    """How many nodes the first pass expands."""


def best_first(
    levels: Sequence[Level],
    keep: int,
    budget: int,
    cutoff: float = np.inf,
    prefer: Callable[[Ints], Floats] | None = None,
) -> Outcome:
    """The `keep` cheapest designs that cost at most `cutoff`.

    Each pass goes down the levels and expands the most promising nodes of each, so the first pass already
    finds a good design and later ones only have to rule out the rest. It ends when no node is left, or when
    `budget` nodes have been made; the first pass always finishes. Of equal costs, the lower `prefer` wins,
    then the lower option numbers.
    """
    waiting: list[Nodes | None] = [None] * len(levels)
    waiting[0] = Nodes(np.zeros((1, 0), np.int32), np.zeros(1))
    best: Nodes | None = None
    cutoff, spent, candidates, growth = _with_slack(cutoff), 0, 0, 1
    while any(nodes is not None for nodes in waiting) and spent < budget:
        for depth, level in enumerate(levels):
            nodes = waiting[depth]
            if nodes is None or (spent >= budget and growth > 1):
                continue
            nodes, waiting[depth] = _most_promising(nodes, cutoff, level.width * growth)
            if not len(nodes.bound):
                continue
            children = level.expand(nodes, cutoff)
            spent += len(children.bound)
            if depth + 1 < len(levels):
                if len(children.bound):
                    waiting[depth + 1] = children.join(waiting[depth + 1])
                continue
            candidates += len(nodes.bound)
            children = children.take(children.bound <= cutoff)
            if len(children.bound):
                best = _cheapest(children.join(best), keep, prefer)
                if len(best.bound) == keep:
                    cutoff = _with_slack(best.bound[-1])
        growth = min(growth * GROWTH, MOST_GROWTH)
    left = min((float(nodes.bound.min()) for nodes in waiting if nodes is not None), default=np.inf)
    picks, cost = best or (np.zeros((0, 0), np.int32), np.zeros(0))
    return Outcome(picks, cost, left if left <= cutoff else np.inf, candidates)


def _with_slack(cost: float) -> float:
    """A cutoff that keeps designs of equal cost, whatever the round-off in their bounds."""
    return float(cost + 1e-9 * (1 + abs(cost)))


def _most_promising(nodes: Nodes, cutoff: float, count: int) -> tuple[Nodes, Nodes | None]:
    """Of the nodes within the cutoff: the `count` with the lowest bounds, and the rest if any."""
    alive = nodes.bound <= cutoff
    if (living := np.count_nonzero(alive)) <= count:
        return nodes if living == len(alive) else nodes.take(alive), None
    last = np.partition(nodes.bound, count - 1)[count - 1]
    chosen = nodes.bound < last
    chosen[np.flatnonzero(nodes.bound == last)[: count - np.count_nonzero(chosen)]] = True
    return nodes.take(chosen), nodes.take(alive & ~chosen)


def _cheapest(designs: Nodes, keep: int, prefer: Callable[[Ints], Floats] | None) -> Nodes:
    if len(designs.bound) > keep:
        designs = designs.take(designs.bound <= _with_slack(np.partition(designs.bound, keep - 1)[keep - 1]))
    if len(designs.bound) == 1:
        return designs
    liking = [] if prefer is None else [prefer(designs.picks).round(9)]
    return designs.take(np.lexsort([*designs.picks.T[::-1], *liking, designs.bound.round(9)])[:keep])
