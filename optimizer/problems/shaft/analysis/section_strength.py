"""The strength of every cut of a shaft at every size, as coefficients of the loads.

They depend on neither loads nor lengths, so the cases of a sweep share them. A *table row* is a steel,
or where strength depends on the blank, a steel and a blank.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.problems.shaft.fatigue_methods import METHODS
from optimizer.problems.shaft.fatigue_methods.base import CAUTIONS as CAUTIONS
from optimizer.problems.shaft.fatigue_methods.base import CrossSection as CrossSection
from optimizer.problems.shaft.fatigue_methods.base import Strength
from optimizer.problems.shaft.model import Candidates, Treatment

MAX_TABULATED_SIZES = 400


def strength(
    cut: CrossSection, treatment: Treatment, rows: Array, diameter_mm: Array, rise_mm: Array
) -> Strength:
    """One cut. At a step, `rise_mm` is how much the other side's radius exceeds this side's."""
    one: Strength = METHODS[treatment.method].strength(cut, treatment, rows, diameter_mm, rise_mm)
    return one


def coefficients(one: Strength, treatment: Treatment) -> Floats:
    """(any number, 2, ...): what `utilisation` needs of a section; for fatigue, then for yield."""
    return METHODS[treatment.method].coefficients(one, treatment)


def utilisation(coefficient: Floats, loads: Array, treatment: Treatment) -> Floats:
    """1/S against fatigue and yield, from `coefficients` and the sizes of moment, axial force and torque."""
    return METHODS[treatment.method].utilisation(coefficient, loads, treatment)


def by_thickest(treatment: Treatment) -> bool:
    """Whether a design's thickest segment is its blank."""
    return len(treatment.blanks_mm) > 1 and treatment.best_for is None


def table_rows(treatment: Treatment, candidates: Candidates) -> Ints:
    """The table row of each candidate, or of all."""
    if by_thickest(treatment):
        return np.asarray(candidates.steel * len(treatment.blanks_mm) + candidates.size.max(axis=0))
    return candidates.steel


def row_count(treatment: Treatment) -> int:
    return len(treatment.steels) * (len(treatment.blanks_mm) if by_thickest(treatment) else 1)


def _every_row(table: Floats, treatment: Treatment) -> Floats:
    """A treatment that is `best_for` one steel has one row worked out."""
    if treatment.best_for is None:
        return table
    return np.broadcast_to(table, (*table.shape[:2], row_count(treatment), table.shape[3]))


class StrengthTable(NamedTuple):
    """The distinct sections of all cuts, side by side."""

    coefficients: Floats
    """(coefficients, 2, table rows, entries)."""
    cautions: Ints
    """(entries,)."""
    entry: Ints
    """(cuts, own size, neighbour's size)."""
    counts: Ints
    """How many entries each cut has. They follow one another."""


@lru_cache(maxsize=16)
def strength_table(
    cuts: tuple[CrossSection, ...], treatment: Treatment, sizes: tuple[float, ...]
) -> StrengthTable:
    parts, cautions, entries = zip(*(_tabulate(cut, treatment, sizes) for cut in cuts), strict=True)
    counts = np.array([len(part) for part in cautions])
    entry = np.array(entries, dtype=np.int32) + (counts.cumsum() - counts).astype(np.int32)[:, None, None]
    return StrengthTable(
        _every_row(np.concatenate(parts, axis=-1), treatment), np.concatenate(cautions), entry, counts
    )


@lru_cache(maxsize=128)
def by_size(cut: CrossSection, treatment: Treatment, sizes: tuple[float, ...]) -> Floats:
    """(coefficients, 2, table rows, sizes), of a cut that is not at a step."""
    one = strength(cut, treatment, np.arange(row_count(treatment))[:, None], np.array(sizes), 0.0)
    return _every_row(coefficients(one, treatment), treatment)


@lru_cache(maxsize=256)
def _tabulate(cut: CrossSection, treatment: Treatment, sizes: tuple[float, ...]) -> tuple[Floats, Ints, Ints]:
    """Most pairs of sizes share a section, because beyond some height a step is no worse."""
    diameters, own = np.array(sizes), np.arange(len(sizes))[:, None]
    neighbour = np.broadcast_to(own, (len(sizes), len(sizes)))
    if cut.notch.type == "fillet":
        highest = METHODS[treatment.method].highest_rise_mm(cut.notch, diameters)
        beyond = diameters.searchsorted(diameters + 2 * highest * (1 + 1e-9), side="right")
        neighbour = np.clip(own.T, own - 1, beyond[:, None])
    pairs, entry = np.unique(own * len(sizes) + neighbour, return_inverse=True)
    diameter, other = diameters[pairs // len(sizes)], diameters[pairs % len(sizes)]
    one = strength(cut, treatment, np.arange(row_count(treatment))[:, None], diameter, (other - diameter) / 2)
    return coefficients(one, treatment), one.cautions, entry.reshape(neighbour.shape)
