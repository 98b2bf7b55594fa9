"""Keeping a design close to the case's own, so that every difference between the two has a reason."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.problems.core.problem import Problem

TIE = 1e-9


def open_options(problem: Problem, like: Mapping[str, Any]) -> dict[int, int]:
    """By the place of each open choice: the number of the option that `like` has, if it is on offer."""
    return {
        place: choice.options.index(like[path])
        for place, (path, choice) in enumerate(problem.choices.items())
        if choice.settled is None and like.get(path) in choice.options
    }


def put_back(pick: Ints, options: Mapping[int, int], score: Callable[[Ints], Floats]) -> Ints:
    """`pick` with those of `options` that do not raise its score."""
    while places := [place for place, option in options.items() if pick[place] != option]:
        # The design as it is, then with all of them put back, then with each alone.
        picks = np.tile(pick, (len(places) + 2, 1))
        picks[1, places] = picks[np.arange(2, len(picks)), places] = [options[place] for place in places]
        scores = score(picks)
        as_good = scores[1:] <= scores[0] * (1 + TIE)
        if not as_good.any():
            break
        pick = picks[1 + as_good.argmax()]
    return pick
