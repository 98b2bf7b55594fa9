"""Elastic buckling of a stepped column that is fixed at one end and free at the other.

Segments lie along the first axis, from the fixed end. `push_n` is the compression that each carries, and is
negative in tension. It and `length_mm` may differ by column, but a segment is pushed in all or in none.
The slope obeys (E·I·θ')' + push·θ = 0, with θ = 0 at the wall and no moment at the tip.
"""

import numpy as np

from optimizer.arrays import Array, Bools, Floats

_STEPS = 60


def across(
    slope: Array, moment: Array, stiffness_nmm2: Array, push_n: Array, length_mm: Array
) -> tuple[Array, Array]:
    """Return a buckled column's slope and bending moment `length_mm` nearer to its fixed end.

    In tension both are scaled by 1/cosh, so that they stay finite.
    """
    angle = np.maximum(length_mm * np.sqrt(np.abs(push_n) / stiffness_nmm2), 1e-30)
    if np.all(push_n > 0):
        along, reach_mm = np.cos(angle), length_mm * np.sin(angle) / angle
    else:
        along, reach_mm = 1.0, length_mm * np.tanh(angle) / angle
    return along * slope - reach_mm * moment / stiffness_nmm2, along * moment + reach_mm * push_n * slope


def wall_slope(stiffness_nmm2: Floats, push_n: Floats, length_mm: Floats) -> tuple[Floats, Bools]:
    """Return a buckled column's slope at its fixed end, for a unit slope at its free end.

    The second result tells whether the slope keeps its sign on the way there.
    """
    slope: Array = 1.0
    moment: Array = 0.0
    same_sign: Array = True
    for stiffness, push, length in zip(stiffness_nmm2[::-1], push_n[::-1], length_mm[::-1], strict=True):
        same_sign = same_sign & (slope > 0) & (push * length**2 < np.pi**2 * stiffness)
        slope, moment = across(slope, moment, stiffness, push, length)
    return slope, same_sign


def is_stable(stiffness_nmm2: Floats, push_n: Floats, length_mm: Floats) -> Bools:
    slope, same_sign = wall_slope(stiffness_nmm2, push_n, length_mm)
    return same_sign & (slope > 0)


def dunkerley_factor(stiffness_nmm2: Floats, push_n: Floats, length_mm: Floats) -> Array:
    """A lower bound on `buckling_factor`, by Dunkerley's sum with the stiffening by tension left out."""
    push_n, length_mm = _by_column(push_n), _by_column(length_mm)
    turning = length_mm / stiffness_nmm2
    return 1 / sum(np.maximum(push_n, 0) * length_mm * (turning.cumsum(axis=0) - turning / 2))


def buckling_factor(stiffness_nmm2: Floats, push_n: Floats, length_mm: Floats) -> Floats:
    """Return the factor on all loads at which each column buckles. The stiffness is (segments, columns).

    False position with the Illinois rule finds it, and bisection steps in beyond the first mode.

    >>> round(buckling_factor(np.array([[4.0]]), np.array([1.0]), np.array([np.pi])).item(), 9)
    1.0
    """
    pushed = _by_column(push_n)[:, 0] > 0
    low = dunkerley_factor(stiffness_nmm2, push_n, length_mm) / 1.001
    high = (np.pi**2 * stiffness_nmm2[pushed] / _by_column(push_n * length_mm**2)[pushed]).min(axis=0)
    at_low, at_high = wall_slope(stiffness_nmm2 / low, push_n, length_mm)[0], np.full(len(low), np.nan)
    was_stable = np.zeros(len(low), bool)
    for _ in range(_STEPS):
        if not (going := high > low * (1 + 1e-11)).any():
            break
        share = np.clip(at_low / (at_low - at_high), 1e-4, 1 - 1e-4)
        bisected = np.minimum(np.sqrt(low * high), 1.5 * low)
        trial = np.where(np.isnan(share), bisected, low + share * (high - low))
        slope, same_sign = wall_slope(stiffness_nmm2 / trial, push_n, length_mm)
        stable = same_sign & (slope > 0)
        fade = np.where(stable == was_stable, 0.5, 1.0)
        at_low = np.where(stable, slope, at_low * fade)
        at_high = np.where(stable, at_high * fade, np.where(same_sign, slope, np.nan))
        low, high = np.where(going & stable, trial, low), np.where(going & ~stable, trial, high)
        was_stable = stable
    return low


def _by_column(values: Floats) -> Floats:
    return values.reshape(len(values), -1)
