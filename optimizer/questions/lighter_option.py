"""The next lighter, or cheaper, option of a choice."""

from typing import Any

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.catalogues.columns import BUILT_IN
from optimizer.problems.core.problem import Problem
from optimizer.questions.closest_design import TIE

LESS = 0.99
"""The step down from a size that may be any number."""


def next_options(problem: Problem, pick: Ints, path: str) -> tuple[tuple[Any, ...], bool]:
    """The options just under the design's, which are equal among themselves; and whether all are equal."""
    choice, at = problem.choices[path], pick[list(problem.choices).index(path)]
    if choice.options[at] == BUILT_IN:
        return (), False
    if choice.continuous:
        return (float(f"{LESS * choice.sizes[at]:.4g}"),), False
    weights = choice.sizes if choice.table is None else _part_weights(problem, pick, path)
    under = weights < weights[at] * (1 - TIE)
    if not under.any():
        return (), bool(np.allclose(weights, weights[at], rtol=TIE, atol=0))
    nearest = under & (weights >= weights[under].max() * (1 - TIE))
    return tuple(np.array(choice.options)[nearest].tolist()), False


def _part_weights(problem: Problem, pick: Ints, path: str) -> Floats:
    """What each option weighs or costs: its line of the bill or, for such as a steel, the design with it."""
    models = np.array(problem.choices[path].options)
    picks = np.tile(pick, (len(models), 1))
    picks[:, list(problem.choices).index(path)] = np.arange(len(models))
    price_list = problem.price_list if problem.objective == "cost" else None
    for item in problem.bill(picks):
        if item.unit != "kg" and item.model.numbers and np.array_equal(item.model.numbers[0], models):
            return np.broadcast_to(price_list.cost(item) if price_list else item.mass_kg, len(models))
    return np.broadcast_to(problem.evaluate(picks).objective(problem.objective), len(models))
