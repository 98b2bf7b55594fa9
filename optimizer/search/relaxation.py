"""The continuous relaxation of a sizing problem, which penalizes the limits that involve every member.

A member's compliance x (1/I or 1/A) is the variable. Each limit is convex in x and proportional to it, so
its tangent g gives a cut g·x ≤ 1 that every passing design obeys. For any multipliers λ ≥ 0,
mass + Σ λ·(g·x - 1) is therefore a lower bound on a passing design's mass, and it is a sum over members.
The solver only proposes g and λ: a poor answer weakens the bound, but cannot make it wrong.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.search.outcome import PASS

Tangents: TypeAlias = Callable[[Floats, Ints], Floats]
"""Compliances (designs, members) and the case of each, to tangents (designs, limits, members).

The utilisations there are tangents @ x. A case that has fewer limits than the others gets rows of zeros.
"""
_OwnTangents: TypeAlias = Callable[[Floats], Floats]
"""Of one design."""

PROHIBITIVE = 1e3
"""The penalty of a cut that cannot be met, in masses of the heaviest design."""
CLOSE_ENOUGH = 0.025
"""If the optimum under one limit meets them all so nearly, the solver is not needed."""
FEW_MEMBERS, MIXINGS = 8, 4
"""A chain so short first tries, so many times, to mix its cut with the one that it breaks most."""
_SHARES = np.array([0.04, 0.1, 0.2, 0.35, 0.5, 0.7, 1.0])[:, None]
_OPTIONS = {"ftol": 1e-4, "maxiter": 40}


class MassCurve(NamedTuple):
    """A member's mass as weight·(1/x + offset)^power, give or take a constant."""

    weight: Floats
    """(cases, members)."""
    offset: Array
    """The same in every case."""
    power: float

    def of(self, cases: Ints | int) -> "MassCurve":
        return self._replace(weight=self.weight[cases])

    def mass(self, x: Floats) -> Array:
        return total(self.weight * (1 / x + self.offset) ** self.power)

    def slope(self, x: Floats) -> Floats:
        return -self.power * self.weight * (1 / x + self.offset) ** (self.power - 1) / (x * x)


class Relaxed(NamedTuple):
    """By case: the relaxed optimum, and the term penalty·x - credit that is at most 0 if a design passes."""

    x: Floats
    penalty: Floats
    credit: Floats


def total(terms: Floats) -> Array:
    """The sum along the last axis, whose last digit depends on neither the other axes nor their layout."""
    if terms.shape[-1] > 8:
        return np.ascontiguousarray(terms).sum(axis=-1)
    return sum((terms[..., n] for n in range(terms.shape[-1])), 0.0)


def relax(
    curve: MassCurve, tangents: Tangents, stiffest: Floats, softest: Floats, heaviest: Floats
) -> Relaxed:
    """Minimize mass between two compliances. If the limits cannot be met, penalize them prohibitively."""
    cases = np.arange(len(heaviest))
    every = tangents(softest, cases)
    hardest = total(every * softest[:, None]).argmax(axis=1)
    x, multiplier = _one_limit(curve, every[cases, hardest], stiffest, softest)
    every = tangents(x, cases)
    cut, unsettled = every[cases, hardest], cases
    for left in reversed(range(MIXINGS + 1 if x.shape[1] <= FEW_MEMBERS else 1)):
        used = total(every * x[unsettled, None])
        still = np.flatnonzero(~(np.abs(used.max(axis=1) - 1) < CLOSE_ENOUGH))
        unsettled, broken = unsettled[still], every[still, used[still].argmax(axis=1)]
        if not (left and len(unsettled)):
            break
        cut[unsettled], x[unsettled], multiplier[unsettled] = _mixed(
            curve.of(unsettled), cut[unsettled], broken, stiffest[unsettled], softest[unsettled]
        )
        every = tangents(x[unsettled], unsettled)
    relaxed = Relaxed(x, multiplier[:, None] * cut, multiplier * PASS**2)
    for case in unsettled.tolist():
        relaxed.x[case], relaxed.penalty[case], relaxed.credit[case] = _solved(
            curve.of(case),
            partial(_own, tangents, cases[case, None]),
            x[case],
            np.column_stack([stiffest[case], np.maximum(softest[case], stiffest[case] * PASS)]),
            heaviest[case],
        )
    return relaxed


def _mixed(
    curve: MassCurve, cut: Floats, other: Floats, stiffest: Floats, softest: Floats
) -> tuple[Floats, Floats, Floats]:
    """By case: the weighted mean of two cuts that gives the best bound, and its `_one_limit`.

    Every passing design obeys such a mean too.
    """
    mixes = (cut[:, None] * (1 - _SHARES) + other[:, None] * _SHARES).reshape(-1, cut.shape[1])
    case = np.arange(len(cut)).repeat(len(_SHARES))
    x, multiplier = _one_limit(curve.of(case), mixes, stiffest[case], softest[case])
    bound = curve.of(case).mass(x) + multiplier * (total(mixes * x) - 1)
    best = bound.reshape(len(cut), -1).argmax(axis=1) + len(_SHARES) * np.arange(len(cut))
    return mixes[best], x[best], multiplier[best]


def _own(tangents: Tangents, case: Ints, x: Floats) -> Floats:
    return np.ascontiguousarray(tangents(x[None], case)[0])


def _one_limit(curve: MassCurve, tangent: Floats, stiffest: Floats, softest: Floats) -> tuple[Floats, Floats]:
    """By case: the optimum under one cut, and its multiplier.

    There the mass's slope is -λ·g in every member between its bounds, which fixes x up to one factor.
    """
    helps, cases = tangent > 0, np.arange(len(tangent))
    shape = (curve.power * curve.weight / np.where(helps, tangent, 1e-200)) ** (1 / (1 + curve.power))
    # g·x is piecewise linear in the factor, with a corner wherever a member meets a bound.
    last = np.where(helps, softest / shape, 1e-100).max(axis=1, keepdims=True)
    corners = np.sort(np.hstack([np.where(helps, bound / shape, last) for bound in (stiffest, softest)]))
    at_corners = np.minimum(
        np.maximum(corners[..., None] * shape[:, None], stiffest[:, None]), softest[:, None]
    )
    used = total(at_corners * tangent[:, None])
    above = np.minimum(np.maximum((used <= 1).sum(axis=1), 1), corners.shape[1] - 1)
    (low, high), (at_low, at_high) = (table[cases, [above - 1, above]] for table in (corners, used))
    rise = np.maximum(at_high - at_low, 1e-100)
    factor = low + (high - low) * np.minimum(np.maximum((1 - at_low) / rise, 0), 1)
    x = np.minimum(np.maximum(factor[:, None] * shape, stiffest), softest)
    some: Array = helps.any(axis=1)
    return np.where(some[:, None], x, softest), some * factor ** -(1 + curve.power)


def minimize(*args: Any, **keys: Any) -> Any:
    """scipy's, which is slow to import and which most sweeps of short chains never need."""
    from scipy import optimize

    return optimize.minimize(*args, **keys)


def _solved(
    curve: MassCurve, tangents: _OwnTangents, start: Floats, bounds: Floats, heaviest: float
) -> tuple[Floats, Floats, float]:
    """The `Relaxed` of one case, by SLSQP."""
    bounds = bounds / start[:, None]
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
    return y * start, multipliers @ scaled(y) / start, float(multipliers.sum()) * PASS**2


def _least_worst(scaled: _OwnTangents, bounds: Floats) -> tuple[Floats, Floats]:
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


def _remembering(function: _OwnTangents) -> _OwnTangents:
    """SLSQP asks for a value and then for its gradient at the same point."""
    last: dict[bytes, Floats] = {}

    def remembered(y: Floats) -> Floats:
        key = y.tobytes()
        if key not in last:
            last.clear()
            last[key] = function(y)
        return last[key]

    return remembered
