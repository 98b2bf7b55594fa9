"""Branch and bound over a sequence of choices, for many cases and whole arrays of partial designs at a time.

Whatever is done to a case's nodes depends on those nodes alone, and keeps their order. So a case has the
same outcome in any group, and a group that grows too large for the memory is simply split.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.search.outcome import Outcome

GROWTH, MAX_GROWTH = 4, 256
"""Each pass takes this many times more designs from every level than the last, up to a cap."""
MAX_WAITING, MAX_TRIED = 400_000, 2_000_000
"""A group is halved once it has more nodes waiting, or a level would try more children."""
BLOCK = 100_000
"""Children tried in one call, unless one case has more."""
MAX_CASES = 2**15


class Nodes(NamedTuple):
    """Partial designs, and for each a cost that none of its completions can beat."""

    picks: Ints
    bound: Floats
    case: Ints
    """The place of each one's case in the group."""

    def take(self, rows: Array) -> "Nodes":
        """By a mask or by their numbers."""
        numbers: Ints = rows.nonzero()[0] if rows.dtype == bool else rows
        return Nodes(self.picks.take(numbers, axis=0), self.bound.take(numbers), self.case.take(numbers))

    def costing(self, bound: Floats) -> "Nodes":
        """With new bounds, and without the nodes that those rule out."""
        return Nodes(self.picks, bound, self.case).take(bound < np.inf)

    def join(self, other: "Nodes | None") -> "Nodes":
        return self if other is None else _joined([other, self])

    def branch(self, bounds: Floats, upper_bound: Floats, among: Ints | None = None) -> "Nodes":
        """Add one choice. `bounds` is (nodes, options); children above their case's `upper_bound` are left out.

        `among` gives the option that each entry of `bounds` stands for, if that is not its column.
        """
        kept = (bounds <= np.minimum(upper_bound, 1e300).take(self.case)[:, None]).ravel().nonzero()[0]
        parent, option = np.divmod(kept, bounds.shape[1])
        if among is not None:
            option = among[option] if among.ndim == 1 else among[parent, option]
        picks = np.empty((len(kept), self.picks.shape[1] + 1), np.int32)
        picks[:, :-1], picks[:, -1] = self.picks.take(parent, axis=0), option
        return Nodes(picks, bounds.take(kept), self.case.take(parent))


class Level(NamedTuple):
    """One level of the tree."""

    expand: Callable[[Nodes, Floats], Nodes]
    """Given nodes and the cutoff of every case, returns their children. The last level returns the complete
    designs that pass, with their exact cost."""
    width: int
    """How many nodes of each case the first pass expands."""
    options: int = 1
    """The work and memory that a node takes, counted in children tried."""
    wide: int = 0
    """A greater width, for one last pass of a case that has spent its budget and found too few designs."""


def best_first(
    levels: Sequence[Level],
    keep: int,
    budget: Array,
    upper_bound: Floats,
    prefer: Callable[[Nodes], Floats] | None = None,
    among: Ints | None = None,
) -> list[Outcome]:
    """For each case, the `keep` cheapest designs that cost at most its `upper_bound`.

    Each pass goes down the levels and expands the most promising nodes of each, so the first pass already
    finds a good design and later ones only have to rule out the rest. A case ends when it has no node left,
    or when its `budget` of nodes has been made; the first pass always finishes. Of equal costs, the lower
    `prefer` wins, then the lower option numbers. With `among`, only those cases are searched and returned.
    """
    assert len(upper_bound) <= MAX_CASES
    cases = np.arange(len(upper_bound)) if among is None else among
    tree = _Tree(levels, keep, budget, upper_bound, prefer)
    root = Nodes(np.zeros((len(cases), 0), np.int32), np.zeros(len(cases)), cases)
    tree.finish([root, *[None] * (len(levels) - 1)], 0, 0)
    return tree.outcomes(cases)


class _Tree:
    def __init__(
        self,
        levels: Sequence[Level],
        keep: int,
        budget: Array,
        upper_bound: Floats,
        prefer: Callable[[Nodes], Floats] | None,
    ) -> None:
        self.levels, self.keep, self.prefer = levels, keep, prefer
        self.budget = np.broadcast_to(budget, len(upper_bound))
        self.upper_bound, self.count = with_slack(upper_bound), len(upper_bound)
        self.spent, self.candidates = np.zeros((2, self.count), int)
        self.left = np.full(self.count, np.inf)
        """The least bound of the nodes that a spent budget has left."""
        self.last_pass = np.zeros(self.count, bool)
        self.best: Nodes | None = None

    def finish(self, waiting: list[Nodes | None], depth: int, passes: int) -> None:
        """Search the cases that have nodes in `waiting` to their end, from this level of a pass on."""
        while any(nodes is not None for nodes in waiting):
            if (nodes := waiting[depth]) is not None:
                level = self.levels[depth]
                chosen, rest = self._most_promising(nodes, self._widths(level, passes))
                held = sum(len(some.bound) for some in waiting if some is not None)
                crowded = held > MAX_WAITING or len(chosen.bound) * level.options > MAX_TRIED
                if crowded and (other := _half(waiting)):
                    del nodes, chosen, rest
                    self.finish(other, depth, passes)
                    continue
                waiting[depth] = rest
                if len(chosen.bound):
                    self._expand(chosen, waiting, depth)
            depth = (depth + 1) % len(waiting)
            if not depth:
                self._stop_the_spent(waiting)
                passes += 1

    def _stop_the_spent(self, waiting: list[Nodes | None]) -> None:
        """Between two passes."""
        ours = _cases_in(waiting)
        spent = ours[self.spent[ours] >= self.budget[ours]]
        if not len(spent):
            return
        short = self.best is None or self._each(self.best)[spent] < self.keep
        self.last_pass[spent] = (
            short & ~self.last_pass[spent] & any(one.wide > one.width for one in self.levels)
        )
        for depth, nodes in enumerate(waiting):
            if nodes is not None:
                stopped = np.isin(nodes.case, spent) & ~self.last_pass[nodes.case]
                np.minimum.at(self.left, nodes.case[stopped], nodes.bound[stopped])
                waiting[depth] = None if stopped.all() else nodes.take(~stopped)

    def _widths(self, level: Level, passes: int) -> Ints:
        """By case."""
        most = max(1, min(max(level.wide, level.width) * MAX_GROWTH, MAX_TRIED // level.options))
        width = min(level.width * GROWTH ** min(passes, 16), most)
        widths = np.where(self.spent < self.budget, width, 0 if passes else width)
        return np.where(self.last_pass, min(max(width, level.wide), most), widths)

    def _expand(self, nodes: Nodes, waiting: list[Nodes | None], depth: int) -> None:
        level = self.levels[depth]
        children = _joined(
            [level.expand(some, self.upper_bound) for some in self._blocks(nodes, level.options)]
        )
        self.spent += self._each(children)
        if depth + 1 < len(waiting):
            if len(children.bound):
                waiting[depth + 1] = children.join(waiting[depth + 1])
            return
        self.candidates += self._each(nodes)
        children = children.take(children.bound <= self.upper_bound[children.case])
        if len(children.bound):
            self._keep_cheapest(children.join(self.best))

    def _blocks(self, nodes: Nodes, options: int) -> Iterator[Nodes]:
        """Whole cases, few enough for their arrays to stay near the processor."""
        if len(nodes.bound) * options <= BLOCK:
            yield nodes
            return
        each = self._each(nodes)
        block = ((each.cumsum() - each) * options // BLOCK)[nodes.case]
        for number in np.flatnonzero(np.bincount(block)):
            yield nodes.take(block == number)

    def _each(self, nodes: Nodes) -> Ints:
        return np.bincount(nodes.case, minlength=self.count)

    def _most_promising(self, nodes: Nodes, count: Ints) -> tuple[Nodes, Nodes | None]:
        """Of each case's nodes within its cutoff: the `count` with the lowest bounds, and the rest if any."""
        alive = nodes.bound <= self.upper_bound.take(nodes.case)
        nodes = nodes if alive.all() else nodes.take(alive)
        if (self._each(nodes) <= count).all():
            return nodes, None
        last = np.where(count > 0, nth_least(nodes, np.maximum(count, 1), self.count), -np.inf).take(
            nodes.case
        )
        chosen, tied = nodes.bound < last, np.flatnonzero(nodes.bound == last)
        room = count - np.bincount(nodes.case[chosen], minlength=self.count)
        chosen[tied] = places(nodes.case[tied]) < room[nodes.case[tied]]
        return nodes.take(chosen), nodes.take(~chosen)

    def _keep_cheapest(self, designs: Nodes) -> None:
        designs = designs.take(
            designs.bound <= with_slack(nth_least(designs, self.keep, self.count))[designs.case]
        )
        liking = [] if self.prefer is None else [self.prefer(designs).round(9)]
        order = np.lexsort([*designs.picks.T[::-1], *liking, designs.bound.round(9), designs.case])
        place = places(designs.case[order])
        self.best, last = designs.take(order[place < self.keep]), order[place == self.keep - 1]
        self.upper_bound[designs.case[last]] = with_slack(designs.bound[last])

    def outcomes(self, cases: Ints) -> list[Outcome]:
        picks, cost, case = self.best or (np.zeros((0, 0), np.int32), np.zeros(0), cases[:0])
        ends = zip(case.searchsorted(cases).tolist(), case.searchsorted(cases, "right").tolist(), strict=True)
        left = np.where(self.left <= self.upper_bound, self.left, np.inf)[cases].tolist()
        return [
            Outcome(picks[first:stop], cost[first:stop], bound, candidates)
            for (first, stop), bound, candidates in zip(
                ends, left, self.candidates[cases].tolist(), strict=True
            )
        ]


def _joined(parts: Sequence[Nodes]) -> Nodes:
    """A part with no nodes may have come back before its picks got their width."""
    parts = [nodes for nodes in parts if len(nodes.bound)] or parts[:1]
    return parts[0] if len(parts) == 1 else Nodes._make(map(np.concatenate, zip(*parts, strict=True)))


def _cases_in(waiting: list[Nodes | None]) -> Ints:
    cases = [np.zeros(0, int), *(nodes.case for nodes in waiting if nodes is not None)]
    return np.flatnonzero(np.bincount(np.concatenate(cases)))


def _half(waiting: list[Nodes | None]) -> list[Nodes | None] | None:
    """Take the nodes of half the cases out of `waiting`. None if they are all of one case."""
    cases = _cases_in(waiting)
    if len(cases) < 2:
        return None
    taken: list[Nodes | None] = [None] * len(waiting)
    for depth, nodes in enumerate(waiting):
        if nodes is not None:
            first = nodes.case < cases[len(cases) // 2]
            taken[depth], waiting[depth] = nodes.take(first), nodes.take(~first)
    return taken


def with_slack(cost: Floats) -> Floats:
    """A cutoff that keeps designs of equal cost, whatever the round-off in their bounds."""
    return cost + 1e-9 * (1 + np.abs(cost))


def nth_least(nodes: Nodes, n: Array, cases: int) -> Floats:
    """By case: its `n`-th lowest bound, or infinity if it has fewer nodes."""
    found = np.full(cases, np.inf)
    if np.all(n == 1):
        np.minimum.at(found, nodes.case, nodes.bound)
        return found
    order = np.argsort(nodes.bound)
    order = order[np.argsort(nodes.case[order].astype(np.int16), kind="stable")]
    each = np.bincount(nodes.case, minlength=cases)
    found[each >= n] = nodes.bound[order[(each.cumsum() - each + n - 1)[each >= n]]]
    return found


def places(case: Ints) -> Ints:
    """Each entry's place among those of its case.

    >>> places(np.array([2, 0, 2, 2, 0])).tolist()
    [0, 0, 1, 2, 1]
    """
    order, place = np.argsort(case.astype(np.int16), kind="stable"), np.empty(len(case), int)
    each = np.bincount(case)
    place[order] = np.arange(len(case)) - (each.cumsum() - each).repeat(each)
    return place
