"""Keeping a what-if design close to the case's own design, so that every difference has a reason."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.problems.core.problem import Problem

TIE = 1e-9


def open_options(problem: Problem, reference: Mapping[str, Any]) -> dict[int, int]:
    """Map each free choice's index to the option that the `reference` design has, if that is on offer."""
    return {
        index: choice.options.index(reference[path])
        for index, (path, choice) in enumerate(problem.choices.items())
        if choice.settled is None and reference.get(path) in choice.options
    }


def restore_options(pick: Ints, options: Mapping[int, int], score: Callable[[Ints], Floats]) -> Ints:
    """Move the design `pick` back towards a reference design, as far as its `score` does not rise.

    `options` maps the index of each choice to the reference design's option. Returns the new option numbers.
    """
    while indices := [index for index, option in options.items() if pick[index] != option]:
        # The design as it is, then with all of them put back, then with each alone.
        picks = np.tile(pick, (len(indices) + 2, 1))
        picks[1, indices] = picks[np.arange(2, len(picks)), indices] = [options[index] for index in indices]
        scores = score(picks)
        as_good = scores[1:] <= scores[0] * (1 + TIE)
        if not as_good.any():
            break
        pick = picks[1 + as_good.argmax()]
    return pick
