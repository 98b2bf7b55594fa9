"""The catalogue parts that sit on a chain's members, and what they add to its costs."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Floats, Ints


class Fitting(NamedTuple):
    """A catalogue part that sits on the smaller of two members (the same one twice, if it is just one)."""

    seat: tuple[int, int]
    mass: Floats
    """By option; infinite for one that is not on offer."""
    penalty: Floats
    """By the seat's size and by option."""
    overall: bool = False
    """Whether the overall limits depend on it. If not, only the cheapest option can be the best."""
    beside: Mapping[int, Floats] = MappingProxyType({})
    """By another member: a further penalty by the seat's size, that member's size and the option."""

    def from_size(self, first: int) -> "Fitting":
        beside = {member: penalty[first:, first:] for member, penalty in self.beside.items()}
        return self._replace(penalty=self.penalty[first:], beside=beside)

    def also_passing(self, other: "Fitting") -> "Fitting":
        beside = dict(self.beside)
        for member, penalty in other.beside.items():
            beside[member] = beside.get(member, 0) + penalty
        return Fitting(
            self.seat, self.mass, self.penalty + other.penalty, self.overall or other.overall, beside
        )


class FittingCosts:
    """A fitting's mass and penalties as one cost, and the part of it that the sizes alone make certain."""

    def __init__(self, fitting: Fitting, penalty_unit: float) -> None:
        self.fitting, self._unit = fitting, penalty_unit
        self._cost = fitting.mass + penalty_unit * fitting.penalty
        self._least = self._cost.min(axis=1)
        left, right = fitting.seat
        neighbours = [member for member in fitting.beside if left == right and abs(member - left) == 1]
        usable = np.flatnonzero(self._least < np.inf) if neighbours else None
        self._extra: dict[int, Floats] = {}
        """By neighbour: its share of what it forces beyond the least, by the seat's size and its own."""
        for member in neighbours:
            forced = (self._cost[usable, None] + penalty_unit * fitting.beside[member][usable]).min(axis=2)
            extra = self._extra[member] = np.zeros((len(self._least),) * 2)
            extra[usable] = (forced - self._least[usable, None]) / len(neighbours)

    def charge(self, cost: Floats, links: Floats) -> None:
        """Add what is certain to a chain's costs by member and by link."""
        left, right = self.fitting.seat
        if left == right:
            cost[left] += self._least
        else:
            sizes = np.arange(len(self._least))
            links[left] += self._least[np.minimum.outer(sizes, sizes)]
        for member, extra in self._extra.items():
            links[min(member, left)] += extra if member > left else extra.T

    def charged(self, picks: Ints) -> Floats:
        """What `charge` adds to each of these designs."""
        seat = self._seat(picks)
        return sum(
            (extra[seat, picks[:, member]] for member, extra in self._extra.items()), self._least[seat]
        )

    def by_option(self, picks: Ints) -> Floats:
        """(designs, options): the exact cost."""
        seat = self._seat(picks)
        beside = (penalty[seat, picks[:, member]] for member, penalty in self.fitting.beside.items())
        return sum((self._unit * penalty for penalty in beside), self._cost[seat])

    def of(self, picks: Ints, option: Ints) -> Floats:
        """The exact cost of one option for each design."""
        seat = self._seat(picks)
        beside = (penalty[seat, picks[:, member], option] for member, penalty in self.fitting.beside.items())
        return sum((self._unit * penalty for penalty in beside), self._cost[seat, option])

    def cheapest(self, picks: Ints) -> Ints:
        if self.fitting.beside:
            return self.by_option(picks).argmin(axis=1)
        return self._cost.argmin(axis=1)[self._seat(picks)]

    def _seat(self, picks: Ints) -> Ints:
        left, right = self.fitting.seat
        return np.minimum(picks[:, left], picks[:, right])
