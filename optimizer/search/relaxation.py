"""The continuous relaxation of a sizing problem, which penalizes the limits that involve every member.

A member's compliance x (1/I or 1/A) is the variable. Each limit is convex in x and proportional to it, so
its tangent g gives a cut g·x ≤ 1 that every passing design obeys. For any multipliers λ ≥ 0,
mass + Σ λ·(g·x - 1) is therefore a lower bound on a passing design's mass, and it is a sum over members.
The solver only proposes g and λ: a poor answer weakens the bound, but cannot make it wrong.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy.optimize import minimize

from optimizer.arrays import Array, Floats
from optimizer.search.outcome import PASS

Tangents: TypeAlias = Callable[[Floats], Floats]
"""Compliances (members,) to tangents (limits, members). The utilisations there are tangents @ x."""

PROHIBITIVE = 1e3
"""The penalty of a cut that cannot be met, in masses of the heaviest design."""
CLOSE_ENOUGH = 0.025
"""If the optimum under one limit meets them all so nearly, the solver is not needed."""
_OPTIONS = {"ftol": 1e-4, "maxiter": 40}


class MassCurve(NamedTuple):
    """A member's mass as weight·(1/x + offset)^power, give or take a constant."""

    weight: Floats
    offset: Array
    power: float

    def mass(self, x: Floats) -> float:
        return float(self.weight @ (1 / x + self.offset) ** self.power)

    def slope(self, x: Floats) -> Floats:
        return -self.power * self.weight * (1 / x + self.offset) ** (self.power - 1) / (x * x)


class Relaxed(NamedTuple):
    """The relaxed optimum, and the term penalty·x - credit that is at most 0 for every passing design."""

    x: Floats
    penalty: Floats
    credit: float


def relax(
    curve: MassCurve, tangents: Tangents, stiffest: Floats, softest: Floats, heaviest: float
) -> Relaxed:
    """Minimize mass between two compliances. If the limits cannot be met, penalize them prohibitively."""
    start, multiplier, row = _one_limit(curve, tangents, stiffest, softest)
    at_start = tangents(start)
    if abs((at_start @ start).max() - 1) < CLOSE_ENOUGH:
        return Relaxed(start, multiplier * at_start[row], multiplier * PASS**2)
    bounds = np.column_stack([stiffest / start, np.maximum(softest, stiffest * PASS) / start])
    scaled = _remembering(lambda y: tangents(y * start) * start)
    unit = curve.mass(start) / len(start)
    result = minimize(
        lambda y: curve.mass(y * start) / unit,
        np.ones(len(start)),
        jac=lambda y: curve.slope(y * start) * start / unit,
        method="SLSQP",
        bounds=bounds,
        constraints={"type": "ineq", "fun": lambda y: 1 - scaled(y) @ y, "jac": lambda y: -scaled(y)},
        options=_OPTIONS,
    )
    y, multipliers = _answer(result, bounds)
    multipliers = multipliers * unit
    if (scaled(y) @ y).max() > 1.001:
        nearest, shares = _least_worst(scaled, bounds)
        if (scaled(nearest) @ nearest).max() > 1:
            y, multipliers = nearest, shares * PROHIBITIVE * heaviest
    multipliers = np.minimum(multipliers, PROHIBITIVE * heaviest)
    return Relaxed(y * start, multipliers @ scaled(y) / start, float(multipliers.sum()) * PASS**2)


def _one_limit(
    curve: MassCurve, tangents: Tangents, stiffest: Floats, softest: Floats
) -> tuple[Floats, float, int]:
    """The optimum under the one limit that is hardest to meet, its multiplier, and which limit that is.

    There the mass's slope is -λ·g in every member between its bounds, which fixes x up to one factor.
    """
    every = tangents(softest)
    row = int((every @ softest).argmax())
    tangent = every[row]
    helps = tangent > 0
    shape = (curve.power * curve.weight / np.where(helps, tangent, 1e-200)) ** (1 / (1 + curve.power))
    # g·x is piecewise linear in the factor, with a corner wherever a member meets a bound.
    corners = np.sort(np.concatenate([stiffest, softest]).reshape(2, -1)[:, helps] / shape[helps], axis=None)
    if not len(corners):
        return softest, 0.0, row
    used = np.minimum(np.maximum(corners[:, None] * shape, stiffest), softest) @ tangent
    factor = float(np.interp(1.0, used, corners))
    return np.minimum(np.maximum(factor * shape, stiffest), softest), factor ** -(1 + curve.power), row


def _least_worst(scaled: Tangents, bounds: Floats) -> tuple[Floats, Floats]:
    """Minimize the worst utilisation t. The variables are the scaled compliances and then t."""
    stiffest = bounds[:, 0]
    unit = max(float((scaled(stiffest) @ stiffest).max()), 1.0)
    only_t = np.eye(len(bounds) + 1)[-1]
    bounds = np.vstack([bounds, [0, 2]])
    result = minimize(
        lambda v: v[-1],
        np.append(stiffest, 1),
        jac=lambda v: only_t,
        method="SLSQP",
        bounds=bounds,
        constraints={
            "type": "ineq",
            "fun": lambda v: v[-1] - scaled(v[:-1]) @ v[:-1] / unit,
            "jac": lambda v: only_t - np.pad(scaled(v[:-1]), ((0, 0), (0, 1))) / unit,
        },
        options=_OPTIONS,
    )
    v, shares = _answer(result, bounds)
    return v[:-1], shares


def _answer(result: Any, bounds: Floats) -> tuple[Floats, Floats]:
    """The solver's point and multipliers, made usable whether or not it converged."""
    point = np.fmin(np.fmax(result.x, bounds[:, 0]), bounds[:, 1])
    return point, np.fmin(np.fmax(result.multipliers, 0), 1e30)


def _remembering(function: Tangents) -> Tangents:
    """SLSQP asks for a value and then for its gradient at the same point."""
    last: dict[bytes, Floats] = {}

    def remembered(y: Floats) -> Floats:
        key = y.tobytes()
        if key not in last:
            last.clear()
            last[key] = function(y)
        return last[key]

    return remembered
