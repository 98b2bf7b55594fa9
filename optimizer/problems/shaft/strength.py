"""The strength of every cut of a shaft at every size, as coefficients of the loads.

They depend on neither loads nor lengths, so the cases of a sweep share them.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.mechanics import fatigue
from optimizer.problems.shaft.methods import METHODS
from optimizer.problems.shaft.methods.base import CAUTIONS as CAUTIONS
from optimizer.problems.shaft.methods.base import Cut as Cut
from optimizer.problems.shaft.methods.base import Strength
from optimizer.problems.shaft.model import Treatment

MOST_TABULATED_SIZES = 400


def strength(
    cut: Cut, treatment: Treatment, steel_rows: Array, diameter_mm: Array, rise_mm: Array
) -> Strength:
    """One cut. At a step, `rise_mm` is how much the other side's radius exceeds this side's."""
    one: Strength = METHODS[treatment.method].strength(cut, treatment, steel_rows, diameter_mm, rise_mm)
    return one


def coefficients(one: Strength, treatment: Treatment) -> Floats:
    """(3, 2, ...): usage for each unit of moment, axial force and torque; for fatigue, then for yield."""
    return METHODS[treatment.method].coefficients(one, treatment)


def usage(coefficient: Floats, loads: Array) -> Floats:
    """1/S against fatigue and yield, from `coefficients` and loads of the same shape."""
    normal = coefficient[0] * loads[0] + coefficient[1] * loads[1]
    return fatigue.combined_usage(normal, coefficient[2] * loads[2])


class StrengthTable(NamedTuple):
    """The distinct sections of all cuts, side by side."""

    coefficients: Floats
    """(3, 2, steels, entries)."""
    cautions: Ints
    """(entries,)."""
    entry: Ints
    """(cuts, own size, neighbour's size)."""
    counts: Ints
    """How many entries each cut has. They follow one another."""


@lru_cache(maxsize=16)
def strength_table(cuts: tuple[Cut, ...], treatment: Treatment, sizes: tuple[float, ...]) -> StrengthTable:
    parts, cautions, entries = zip(*(_tabulate(cut, treatment, sizes) for cut in cuts), strict=True)
    counts = np.array([len(part) for part in cautions])
    entry = np.array(entries, dtype=np.int32) + (counts.cumsum() - counts).astype(np.int32)[:, None, None]
    return StrengthTable(np.concatenate(parts, axis=-1), np.concatenate(cautions), entry, counts)


@lru_cache(maxsize=128)
def by_size(cut: Cut, treatment: Treatment, sizes: tuple[float, ...]) -> Floats:
    """The coefficients (3, 2, steels, sizes) of a cut that is not at a step."""
    return coefficients(
        strength(cut, treatment, np.arange(len(treatment.steels))[:, None], np.array(sizes), 0.0), treatment
    )


@lru_cache(maxsize=128)
def _tabulate(cut: Cut, treatment: Treatment, sizes: tuple[float, ...]) -> tuple[Floats, Ints, Ints]:
    """Most pairs of sizes share a section, because beyond some height a step is no worse."""
    diameters, own = np.array(sizes), np.arange(len(sizes))[:, None]
    neighbour = np.broadcast_to(own, (len(sizes), len(sizes)))
    if cut.notch.type == "fillet":
        highest = METHODS[treatment.method].highest_rise_mm(cut.notch, diameters)
        beyond = diameters.searchsorted(diameters + 2 * highest * (1 + 1e-9), side="right")
        neighbour = np.clip(own.T, own - 1, beyond[:, None])
    pairs, entry = np.unique(own * len(sizes) + neighbour, return_inverse=True)
    diameter, other = diameters[pairs // len(sizes)], diameters[pairs % len(sizes)]
    one = strength(
        cut, treatment, np.arange(len(treatment.steels))[:, None], diameter, (other - diameter) / 2
    )
    return coefficients(one, treatment), one.cautions, entry.reshape(neighbour.shape)
