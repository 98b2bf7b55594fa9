"""A shaft's checks that involve every diameter, in the form that the search takes.

`setups` are those of a chain's cases.
"""

from collections.abc import Mapping

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.mechanics import beam
from optimizer.problems.shaft.analysis import deflection
from optimizer.problems.shaft.analysis.shaft import Shaft
from optimizer.problems.shaft.search import stiffness_bounds
from optimizer.search.chain import GlobalConstraint
from optimizer.search.outcome import PASS

ENVELOPE_STRIDE = 5
"""The relaxation watches every so many places of the deflection's envelope. That only loosens its bound."""
BLOCK = 2048
"""Designs that are judged at once."""


def stiffness(
    shaft: Shaft,
    setups: Ints,
    steel_row: int,
    slopes: Mapping[int, float],
    by_model: Mapping[int, tuple[int, Floats]],
    strict: bool,
) -> list[GlobalConstraint]:
    """Slopes and deflection. `slopes` are the loosest limits, by point.

    `by_model` has the bearings whose limit follows their model: its place in a design, and each one's limit.
    """
    if shaft.statics.slack:
        return stiffness_bounds.bounds(shaft, setups, steel_row, slopes)
    segments, softness = len(shaft.model.segments), shaft.softness[steel_row]
    limits = np.array([*slopes.values()]) / softness
    watched = shaft.statics.at_points.slope[setups][:, :, list(slopes)].transpose(0, 3, 1, 2) / limits
    counts, limit_mm = np.full(len(setups), len(slopes)), None
    if shaft.deflection_limit_mm is not None:
        limit_mm, table = shaft.deflection_limit_mm[setups] / softness, shaft.envelopes.table(setups)
        some = np.concatenate([table[setups, ..., :1], table[setups, ..., 1::ENVELOPE_STRIDE]], axis=3)
        watched = np.concatenate([watched, some / limit_mm[:, None, None, None]], axis=3)
        counts += 2 + (shaft.envelopes.places[setups] - 2) // ENVELOPE_STRIDE
    elif not slopes:
        return []

    def tangents(compliance: Floats, case: Ints) -> Floats:
        ours = watched[case, ..., : counts[case].max()]
        planes = sum(
            terms * x[:, None, None] for terms, x in zip(ours.swapaxes(0, 1), compliance.T, strict=True)
        )
        directions = beam.resultant_direction(planes.swapaxes(0, 1))
        by_plane = zip(ours.transpose(2, 0, 1, 3), directions, strict=True)
        return sum(terms * direction[:, None] for terms, direction in by_plane).swapaxes(1, 2)

    def worst_of_block(picks: Ints, case: Ints) -> Floats:
        compliance = shaft.compliance[shaft.segment_rows, picks.T[:segments]]
        used = beam.resultant(deflection.weighted(watched, case, compliance).swapaxes(0, 1))
        for bearing, (place, limit) in by_model.items():
            used[:, list(slopes).index(bearing)] *= slopes[bearing] / limit[picks[:, place]]
        return used.max(axis=1)

    def worst(picks: Ints, case: Ints) -> Floats:
        """The watched places rule out most designs that fail."""
        blocks = (slice(at, at + BLOCK) for at in range(0, len(picks), BLOCK))
        used = np.concatenate([worst_of_block(picks[block], case[block]) for block in blocks])
        rows = np.flatnonzero(used <= PASS) if strict else np.arange(len(used))
        if limit_mm is not None and len(rows):
            compliance = shaft.compliance[shaft.segment_rows, picks[rows].T[:segments]]
            largest_mm = shaft.envelopes.largest_mm(setups[case[rows]], compliance)
            used[rows] = np.maximum(used[rows], largest_mm / limit_mm[case[rows]])
        return used

    return [GlobalConstraint(worst, tangents)]


def whirl(shaft: Shaft, setups: Ints, steel_row: int) -> list[GlobalConstraint]:
    if not (model := shaft.whirl):
        return []
    own_t_mm = shaft.area_mm2 * (shaft.body.density_kg_m3[steel_row] * 1e-12)
    compliance, rows = shaft.compliance / shaft.body.modulus_mpa[steel_row], shaft.segment_rows.T

    def worst(picks: Ints, case: Ints) -> Floats:
        at, setup = (rows, picks[:, : rows.size]), setups[case]
        return model.least_rpm[setup] / model.critical_rpm(setup, own_t_mm[at], compliance[at], 1)

    def cuts(case: int, sizes: Ints) -> list[Floats]:
        return model.cuts(setups.item(case), own_t_mm, compliance, sizes)

    return [GlobalConstraint(worst, cuts=cuts)]
