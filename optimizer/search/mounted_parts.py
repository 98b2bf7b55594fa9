"""The catalogue parts that sit on a chain's members, and what they add to its costs."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.search.dynamic_programming import as_cost

Situations: TypeAlias = Callable[[Ints], Ints]
"""Given options (seat's sizes, some), how each meets a neighbour: (seat's sizes, neighbour's sizes, some).

Those that compare equal must give the same.
"""


class MountedPart(NamedTuple):
    """A catalogue part that sits on the smaller of two members (the same one twice, if it is just one)."""

    seat: tuple[int, int]
    mass: Floats
    """(cases, options); infinite for one that is not on offer."""
    penalty: Floats
    """(cases, options)."""
    misfit: Floats
    """(seat's sizes, options): a further penalty, the same in every case."""
    overall: bool = False
    """Whether the overall limits depend on it. If not, only the cheapest option can be the best."""
    beside: Mapping[tuple[int, Situations], Floats] = MappingProxyType({})
    """By a neighbour of the seat: a further penalty (cases, situations, options)."""

    def also_passing(self, other: "MountedPart") -> "MountedPart":
        beside = dict(self.beside)
        for key, penalty in other.beside.items():
            beside[key] = beside.get(key, 0) + penalty
        penalty, misfit = self.penalty + other.penalty, self.misfit + other.misfit
        return MountedPart(self.seat, self.mass, penalty, misfit, self.overall or other.overall, beside)


class _Beside(NamedTuple):
    """Runs of a neighbour's sizes meet every option alike, and so share a row."""

    member: int
    row: Ints
    """(seat's sizes, neighbour's sizes)."""
    cost: Floats
    """(cases, rows, slots)."""
    extra: Floats
    """(cases, rows): its share of what it forces beyond the least cost, if it is next to the seat."""


class MountedPartCosts:
    """A fitting's mass and penalties as one cost, and the part of it that the sizes alone make certain.

    Few options fit any one size, so the search numbers those, in their order, as its *slots*.
    """

    def __init__(self, fitting: MountedPart, penalty_unit: Floats) -> None:
        self.fitting, unit = fitting, penalty_unit[:, None, None]
        unfit = fitting.misfit == np.inf
        self.slots = max(int((~unfit).sum(axis=1).max()), 1)
        self._options = options = unfit.argsort(axis=1, kind="stable")[:, : self.slots]
        misfit = np.take_along_axis(fitting.misfit, options, axis=1)
        self._cost = fitting.mass[:, options] + unit * (fitting.penalty[:, options] + misfit)
        self._least = self._cost.min(axis=2)
        self._beside = []
        for (member, situations), penalty in fitting.beside.items():
            row, seat, situation = _rows(
                situations, np.where(misfit < np.inf, options, -1).tobytes(), self.slots
            )
            cost, least = unit * penalty[:, situation, options[seat]], self._least[:, seat]
            forced = (self._cost[:, seat] + cost).min(axis=2)
            extra = np.subtract(forced, least, out=np.zeros(least.shape), where=least < np.inf)
            self._beside.append(_Beside(member, row, cost, extra / len(fitting.beside)))

    def charge(self, cost: Floats, links: list[Array]) -> None:
        """Add what is certain to a chain's costs by member, and put new tables among its links."""
        left, right = self.fitting.seat
        if left == right:
            cost[:, left] += self._least
        else:
            sizes = np.arange(self._least.shape[1])
            links[left] = _plus(links[left], self._least, np.minimum.outer(sizes, sizes))
        for member, row, _, extra in self._beside:
            link = min(member, left)
            links[link] = _plus(links[link], extra, row if member > left else row.T)

    def charged(self, picks: Ints, case: Ints) -> Floats:
        """What `charge` adds to each of these designs."""
        seat = self._seat(picks)
        extras = (one.extra[case, one.row[seat, picks[:, one.member]]] for one in self._beside)
        return sum(extras, self._least[case, seat])

    def by_slot(self, picks: Ints, case: Ints, slot: Ints | slice = slice(None)) -> Floats:
        """The exact cost (designs, slots), or that of one slot for each design."""
        seat = self._seat(picks)
        beside = (one.cost[case, one.row[seat, picks[:, one.member]], slot] for one in self._beside)
        return sum(beside, self._cost[case, seat, slot])

    def option(self, picks: Ints, slot: Ints) -> Ints:
        return self._options[self._seat(picks), slot]

    def _seat(self, picks: Ints) -> Ints:
        left, right = self.fitting.seat
        return np.minimum(picks[:, left], picks[:, right])


@lru_cache(maxsize=8)
def _rows(situations: Situations, packed_options: bytes, slots: int) -> tuple[Ints, Ints, Ints]:
    """`_Beside.row`, and by row its seat and the situation of each slot. An empty slot's option is -1."""
    options = np.frombuffer(packed_options, np.intp).reshape(-1, slots)
    situation = situations(options) * (options >= 0)[:, None]
    new = np.ones(situation.shape[:2], bool)
    new[:, 1:] = (situation[:, 1:] != situation[:, :-1]).any(axis=2)
    return new.cumsum().reshape(new.shape) - 1, new.nonzero()[0], situation[new]


def _plus(link: Array, cost: Floats, column: Ints) -> Array:
    """`link` with the costs (cases, columns) of each pair's column. It stays a table of bools if it can."""
    if link.dtype == bool and ((cost == 0) | (cost == np.inf)).all():
        return link | (cost.T > 0).take(column, axis=0)
    return as_cost(link) + cost.T.take(column, axis=0)
