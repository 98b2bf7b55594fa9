"""Local improvement of one design. It proves nothing; it only polishes a nearest miss."""

from collections.abc import Callable, Mapping

import numpy as np

from optimizer.arrays import Floats, Ints

MAX_STEPS = 12
WORTHWHILE = 0.03
"""A smaller gain in cost does not justify exchanging a part."""


def descend(cost: Callable[[Ints], Floats], start: Ints, options: Mapping[int, int]) -> Ints:
    """Change one choice at a time while that lowers the cost. `options` counts those of each free choice."""
    choice = np.repeat([0, *options], [1, *options.values()])
    option = np.concatenate([[0], *map(np.arange, options.values())])
    for _ in range(MAX_STEPS):
        neighbours = np.tile(start, (len(choice), 1))
        neighbours[np.arange(1, len(choice)), choice[1:]] = option[1:]
        costs = cost(neighbours).round(9)
        if costs.min() > costs[0] - WORTHWHILE:
            break
        start = neighbours[costs.argmin()]
    return start
