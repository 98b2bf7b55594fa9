"""A shaft's checks that involve every diameter, in the form that the search takes."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.mechanics import beam
from optimizer.problems.shaft.kernel import Shaft
from optimizer.search.chain import Overall

ENVELOPE_STRIDE = 5
"""The relaxation watches every so many places of the deflection's envelope. That only loosens its bound."""


def stiffness(
    shaft: Shaft,
    setup: int,
    steel_row: int,
    slopes: Mapping[int, float],
    by_model: Mapping[int, tuple[int, Floats]],
) -> list[Overall]:
    """Slopes and deflection. `slopes` are the loosest limits, by point.

    `by_model` has the bearings whose limit follows their model: its place in a design, and each one's limit.
    """
    segments, softness = len(shaft.model.segments), shaft.softness[steel_row]
    limits = np.array([*slopes.values()])[:, None] / softness
    every = watched = shaft.statics.at_points.slope[setup][:, list(slopes)] / limits
    if shaft.deflection_limit_mm is not None:
        envelope = shaft.statics.envelope(setup) / (shaft.deflection_limit_mm[setup] / softness)
        every = np.concatenate([watched, envelope], axis=1)
        watched = np.concatenate([watched, envelope[:, :-1:ENVELOPE_STRIDE], envelope[:, -1:]], axis=1)
    elif not slopes:
        return []

    def tangents(compliance: Floats) -> Floats:
        return np.einsum("cp,cps->ps", beam.resultant_direction(watched @ compliance), watched)

    def worst(picks: Ints) -> Floats:
        used = beam.resultant(every @ shaft.compliance[shaft.segment_rows, picks.T[:segments]])
        for bearing, (place, limit) in by_model.items():
            used[list(slopes).index(bearing)] *= slopes[bearing] / limit[picks[:, place]]
        return used.max(axis=0)

    return [Overall(worst, tangents)]


def whirl(shaft: Shaft, setup: int, steel_row: int) -> list[Overall]:
    if not (model := shaft.whirl):
        return []
    own_t_mm = shaft.area_mm2 * (shaft.body.density_kg_m3[steel_row] * 1e-12)
    compliance, rows = shaft.compliance / shaft.body.modulus_mpa[steel_row], shaft.segment_rows.T

    def worst(picks: Ints) -> Floats:
        at = rows, picks[:, : rows.size]
        return model.least_rpm[setup] / model.critical_rpm(np.array([setup]), own_t_mm[at], compliance[at], 1)

    return [Overall(worst, cuts=partial(model.cuts, setup, own_t_mm, compliance))]
