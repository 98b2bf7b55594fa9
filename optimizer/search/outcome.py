"""What a search returns, and the meaning of "passes"."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from optimizer.arrays import Array, Floats, Ints

PASS = 1 + 1e-9
"""The largest utilisation that passes. The excess over 1 allows for round-off."""
BROKEN_RULE = 2.0
"""The utilisation of a yes-or-no rule that is not met."""
Penalty: TypeAlias = Callable[[Array], Array]
"""What a search charges for a utilisation: `must_pass` or `by_shortfall`."""


def must_pass(utilisation: Array) -> Array:
    """The penalty of a check in a strict search: nothing if it passes, infinite otherwise (NaN too)."""
    return np.where(utilisation <= PASS, 0.0, np.inf)


def by_shortfall(utilisation: Array) -> Array:
    """The penalty of a check when looking for the nearest miss.

    A failure costs 1 and the logarithm of its size, so that few failures are preferred to many slight
    ones. A broken rule costs more than any of them: such a design could not even be put together.
    """
    size = np.log(np.fmax(np.fmin(utilisation, 1e6), 1))
    return np.where(utilisation <= PASS, 0.0, np.where(utilisation == BROKEN_RULE, 100, 1 + size))


@dataclass(frozen=True)
class Outcome:
    """The best designs found, lightest first: one row of option numbers each."""

    picks: Ints
    mass: Floats
    open_bound: float = np.inf
    """No design that the search left unexamined is lighter than this. Infinite when it is complete."""
    candidates: int = 0
    """How many complete designs were evaluated."""

    @property
    def proven(self) -> bool:
        return self.open_bound == np.inf


def merge(outcomes: Sequence[Outcome], keep: int) -> Outcome:
    """The outcome of a search that was split into parts. Of equal masses the earlier part's wins."""
    if len(outcomes) == 1:
        return outcomes[0]
    mass = np.concatenate([outcome.mass for outcome in outcomes])
    best = np.argsort(mass.round(9), kind="stable")[:keep]
    bound = min(outcome.open_bound for outcome in outcomes)
    return Outcome(
        np.concatenate([outcome.picks for outcome in outcomes])[best],
        mass[best],
        np.inf if len(best) == keep and bound > mass[best[-1]] else bound,
        sum(outcome.candidates for outcome in outcomes),
    )
