"""The strength of every cross-section of a shaft at every diameter, as coefficients of the loads.

The coefficients depend on neither loads nor lengths, so the cases of a sweep share them. A *table row* is a
steel or, where strength depends on the diameter of the blank, a steel and a blank.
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
    cross_section: CrossSection, treatment: Treatment, rows: Array, diameter_mm: Array, rise_mm: Array
) -> Strength:
    """Compute a cross-section's moduli, notch factors and strengths by the study's fatigue method.

    At a step, `rise_mm` is the other side's radius minus this side's.
    """
    properties: Strength = METHODS[treatment.method].strength(
        cross_section, treatment, rows, diameter_mm, rise_mm
    )
    return properties


def coefficients(properties: Strength, treatment: Treatment) -> Floats:
    """The factors that turn loads into utilisations, shaped (any number, 2, ...): fatigue, then yield."""
    return METHODS[treatment.method].coefficients(properties, treatment)


def utilisation(coefficient: Floats, loads: Array, treatment: Treatment) -> Floats:
    """The utilisation 1/S in fatigue and yield, from `coefficients` and moment, axial force and torque."""
    return METHODS[treatment.method].utilisation(coefficient, loads, treatment)


def by_thickest(treatment: Treatment) -> bool:
    """Whether the diameter of the blank is taken to be that of a design's thickest segment."""
    return len(treatment.blanks_mm) > 1 and treatment.best_for is None


def table_rows(treatment: Treatment, candidates: Candidates) -> Ints:
    """The row of the strength table for each candidate, or a single row that all share."""
    if by_thickest(treatment):
        return np.asarray(candidates.steel * len(treatment.blanks_mm) + candidates.size.max(axis=0))
    return candidates.steel


def row_count(treatment: Treatment) -> int:
    return len(treatment.steels) * (len(treatment.blanks_mm) if by_thickest(treatment) else 1)


def _every_row(table: Floats, treatment: Treatment) -> Floats:
    """Expand a strength table that was computed for one steel, as a bound for the search, to all rows.

    Any other table is returned unchanged.
    """
    if treatment.best_for is None:
        return table
    return np.broadcast_to(table, (*table.shape[:2], row_count(treatment), table.shape[3]))


class StrengthTable(NamedTuple):
    """The strength coefficients of all cross-sections of a shaft, with one entry per distinct geometry."""

    coefficients: Floats
    """The coefficients for fatigue and yield, shaped (coefficients, 2, table rows, entries)."""
    cautions: Ints
    """The bit mask of the `CAUTIONS` of each entry."""
    entry: Ints
    """The entry's index for each (cross-section, its segment's size, the neighbouring segment's size)."""
    counts: Ints
    """How many consecutive entries each cross-section has."""


@lru_cache(maxsize=16)
def strength_table(
    cross_sections: tuple[CrossSection, ...], treatment: Treatment, sizes: tuple[float, ...]
) -> StrengthTable:
    tables = (_tabulate(cross_section, treatment, sizes) for cross_section in cross_sections)
    parts, cautions, entries = zip(*tables, strict=True)
    counts = np.array([len(part) for part in cautions])
    entry = np.array(entries, dtype=np.int32) + (counts.cumsum() - counts).astype(np.int32)[:, None, None]
    table = _every_row(np.concatenate(parts, axis=-1), treatment)
    return StrengthTable(table, np.concatenate(cautions), entry, counts)


@lru_cache(maxsize=128)
def by_size(cross_section: CrossSection, treatment: Treatment, sizes: tuple[float, ...]) -> Floats:
    """The strength coefficients (coefficients, 2, table rows, sizes) of a cross-section away from steps."""
    rows = np.arange(row_count(treatment))[:, None]
    properties = strength(cross_section, treatment, rows, np.array(sizes), 0.0)
    return _every_row(coefficients(properties, treatment), treatment)


@lru_cache(maxsize=256)
def _tabulate(
    cross_section: CrossSection, treatment: Treatment, sizes: tuple[float, ...]
) -> tuple[Floats, Ints, Ints]:
    """The coefficients, cautions and entry indices of one cross-section for all pairs of adjacent sizes.

    Most pairs share an entry, because beyond some height a step is no worse.
    """
    diameters, size = np.array(sizes), np.arange(len(sizes))[:, None]
    neighbour = np.broadcast_to(size, (len(sizes), len(sizes)))
    if cross_section.notch.type == "fillet":
        highest = METHODS[treatment.method].highest_rise_mm(cross_section.notch, diameters)
        beyond = diameters.searchsorted(diameters + 2 * highest * (1 + 1e-9), side="right")
        neighbour = np.clip(size.T, size - 1, beyond[:, None])
    pairs, entry = np.unique(size * len(sizes) + neighbour, return_inverse=True)
    diameter, other = diameters[pairs // len(sizes)], diameters[pairs % len(sizes)]
    rows = np.arange(row_count(treatment))[:, None]
    properties = strength(cross_section, treatment, rows, diameter, (other - diameter) / 2)
    return coefficients(properties, treatment), properties.cautions, entry.reshape(neighbour.shape)
