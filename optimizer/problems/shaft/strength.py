"""The strength of every cut of a shaft at every size, as coefficients of the loads.

They depend on neither loads nor lengths, so the cases of a sweep share them.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.catalogues.lookup import rows_of
from optimizer.mechanics import fatigue, keys, notches, sections
from optimizer.problems.shaft.model import Notch, Treatment

MOST_TABULATED_SIZES = 400
CAUTIONS = (
    "h/r is beyond the notch table, whose last row may be too favourable",
    "r/d is below the notch table, whose first row may be too favourable",
    "this section cannot be made: the hole is wider than 0.25 d, or the notch reaches the bore",
)
"""The meaning of each bit of a section's cautions."""
NOTCH_ROW = {"two_keys": "key", "flats": "disc_key"}


class Cut(NamedTuple):
    notch: Notch
    bore_mm: float


class Steel(NamedTuple):
    alloy: Array
    ultimate_mpa: Array
    yield_mpa: Array
    shear_yield_mpa: Array
    endurance_mpa: Array
    shear_endurance_mpa: Array
    psi_sigma: Array
    psi_tau: Array


class Influence(NamedTuple):
    """What lowers the endurance limit in bending, or in torsion."""

    k: Array
    size: Array
    beta: Array
    fit: Array
    """K/ε of the fit; 0 without one."""
    fit_beta: Array
    surface: Array
    total: Array


class Strength(NamedTuple):
    """Everything about one section that does not depend on the loads."""

    section: sections.Section
    bending: Influence
    torsion: Influence
    yield_size: Array
    steel: Steel
    cautions: Array


def steel_of(treatment: Treatment, rows: Array) -> Steel:
    """Rows of the steels, with the method's values where the catalogue has none."""
    given = Steel(*(treatment.steels[column][rows] for column in Steel._fields))
    psi_sigma, psi_tau = fatigue.mean_stress_sensitivity(given.ultimate_mpa)
    if treatment.method == "crane":
        given = given._replace(psi_sigma=psi_sigma, psi_tau=psi_tau)
    usual = {
        "endurance_mpa": fatigue.ENDURANCE_SHARE * given.ultimate_mpa,
        "shear_endurance_mpa": fatigue.SHEAR_ENDURANCE_SHARE * given.ultimate_mpa,
        "psi_sigma": psi_sigma,
        "psi_tau": psi_tau,
    }
    own = given._asdict()
    return given._replace(**{name: np.where(np.isnan(own[name]), usual[name], own[name]) for name in usual})


def strength(
    cut: Cut, treatment: Treatment, steel_rows: Array, diameter_mm: Array, rise_mm: Array
) -> Strength:
    """One cut. At a step, `rise_mm` is how much the other side's radius exceeds this side's."""
    notch, method, steel = cut.notch, treatment.method, steel_of(treatment, steel_rows)
    section = _section(cut, diameter_mm)
    k, cautions = _concentration(notch, diameter_mm, rise_mm, steel.ultimate_mpa)
    size = notches.size(method, diameter_mm, steel.alloy)
    fit = (0.0, 0.0) if notch.fit == "none" else notches.fit(notch.fit, diameter_mm, steel.ultimate_mpa)
    surface = notches.surface(treatment.finish, treatment.hardening, steel.ultimate_mpa)
    # The notch and the fit at a step belong to its thinner side.
    notched = rise_mm >= 0 if notch.type == "fillet" else True
    own_k, own_size = notch.factors[:2], notch.factors[2:]
    k_sigma, k_tau = (np.where(notched, own or table, 1.0) for own, table in zip(own_k, k, strict=True))
    beta = notches.strengthening(method, treatment.hardening, k_sigma)
    fit_beta = notches.strengthening(method, treatment.hardening, 1.0)
    influences = []
    for stress, k_here in enumerate((k_sigma, k_tau)):
        epsilon = own_size[stress] or size[stress]
        fitted = notched * (k_here / epsilon if own_k[stress] and notch.fit != "none" else fit[stress])
        total = np.maximum(
            fatigue.total_factor(method, k_here / epsilon, surface, epsilon, beta),
            fatigue.total_factor(method, fitted, surface, epsilon, fit_beta) * (fitted > 0),
        )
        influences.append(Influence(k_here, epsilon, beta, fitted, fit_beta, surface, total))
    if notch.type == "fillet" and not cut.bore_mm:
        # A solid thicker side cannot govern. A hollow one may, and is checked as a plain section.
        section = sections.Section(*(np.where(notched, value, np.inf) for value in section))
    cautions = cautions + 4 * np.isnan(section.bending_mm3)
    yield_size = fatigue.yield_size_factor(method, diameter_mm)
    return Strength(section, influences[0], influences[1], yield_size, steel, cautions)


def coefficients(one: Strength, treatment: Treatment) -> Floats:
    """(3, 2, ...): usage for each unit of moment, axial force and torque; for fatigue, then for yield."""
    (bending, torsion, area), steel = one.section, one.steel
    normal = (treatment.bending_ratio, one.bending.total, steel.psi_sigma, steel.endurance_mpa)
    shear = (treatment.torque_ratio, one.torsion.total, steel.psi_tau, steel.shear_endurance_mpa)
    table = np.broadcast_arrays(
        fatigue.fatigue_usage(1 / bending, 0, *normal),
        1 / (bending * one.yield_size * steel.yield_mpa),
        fatigue.fatigue_usage(treatment.axial_cycles / area, (not treatment.axial_cycles) / area, *normal),
        1 / (area * one.yield_size * steel.yield_mpa),
        fatigue.fatigue_usage(1 / torsion, 0, *shear),
        1 / (torsion * one.yield_size * steel.shear_yield_mpa),
    )
    return np.reshape(table, (3, 2, *table[0].shape))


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
    """Most pairs of sizes share a section, because the fillet table ends at some h/r."""
    diameters, own = np.array(sizes), np.arange(len(sizes))[:, None]
    neighbour = np.broadcast_to(own, (len(sizes), len(sizes)))
    if cut.notch.type == "fillet":
        highest = rows_of("notch_fillet")["h_over_r"][-1] * _fillet_radius(cut.notch, diameters)
        beyond = diameters.searchsorted(diameters + 2 * highest * (1 + 1e-9), side="right")
        neighbour = np.clip(own.T, own - 1, beyond[:, None])
    pairs, entry = np.unique(own * len(sizes) + neighbour, return_inverse=True)
    diameter, other = diameters[pairs // len(sizes)], diameters[pairs % len(sizes)]
    one = strength(
        cut, treatment, np.arange(len(treatment.steels))[:, None], diameter, (other - diameter) / 2
    )
    return coefficients(one, treatment), one.cautions, entry.reshape(neighbour.shape)


def beyond_table(table: str, h_over_r: Array) -> Array:
    return h_over_r > rows_of(table)["h_over_r"][-1] * (1 + 1e-9)


def _fillet_radius(notch: Notch, diameter_mm: Array) -> Array:
    return notch.radius_mm or sections.fillet_mm(diameter_mm)


def _section(cut: Cut, diameter_mm: Array) -> sections.Section:
    notch, bore = cut
    if notch.type in keys.KEYWAYS:
        width, _, depth = keys.key_size(diameter_mm)
        return sections.keyed(diameter_mm, bore, keys.KEYWAYS[notch.type], width, depth)
    if notch.type == "hole":
        return sections.drilled(diameter_mm, bore, notch.depth_mm)
    if notch.type == "flats":
        return sections.flatted(diameter_mm, bore)
    return sections.plain(diameter_mm * notch.root_ratio - 2 * notch.depth_mm, bore)


def _concentration(
    notch: Notch, diameter_mm: Array, rise_mm: Array, ultimate_mpa: Array
) -> tuple[notches.Pair, Array]:
    """Kσ and Kτ, and the cautions about them."""
    if notch.type == "plain":
        return (1.0, 1.0), 0
    if notch.type == "hole":
        return notches.hole(notch.depth_mm / diameter_mm, ultimate_mpa), 0
    if notch.type not in ("fillet", "groove"):
        return notches.joint(NOTCH_ROW.get(notch.type, notch.type), ultimate_mpa), 0
    table, radius = f"notch_{notch.type}", _fillet_radius(notch, diameter_mm)
    height = rise_mm if notch.type == "fillet" else notch.depth_mm
    k_sigma, k_tau = notches.rounded_notch(table, height / radius, radius / diameter_mm, ultimate_mpa)
    too_high = beyond_table(table, height / radius)
    if notch.type == "fillet":
        bounds = notches.highest_shoulder(radius / diameter_mm)
        k_sigma, k_tau = (
            np.maximum(k, too_high * most) for k, most in zip((k_sigma, k_tau), bounds, strict=True)
        )
        too_high = False
    too_sharp = (radius / diameter_mm < rows_of(table)["r_over_d"][0] * (1 - 1e-9)) & (height > 0)
    return (np.where(height > 0, k_sigma, 1.0), np.where(height > 0, k_tau, 1.0)), too_high + 2 * too_sharp
