"""A shaft's critical speed: the check, and the cuts by which the search bounds it."""

from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.mechanics import whirling
from optimizer.problems.shaft.analysis.statics import Statics

EXACT_FROM = 0.5
"""Under this utilisation Dunkerley's bound, which is on the safe side, is reported."""
PIECES = 6
"""No stretch with its three Gauss points is longer than the shaft over this."""
BLOCK, MESH_ENTRIES = 1024, 2_000_000
CUT_SLACK = 1 + 1e-6


class _Mesh(NamedTuple):
    """One setup, finely divided. Its loads are the parts and then the Gauss points."""

    samples: Floats
    segment_of_place: Ints
    parts_t: Floats
    """By load."""
    lengths_mm: Floats
    """(segments, loads): the length of each segment that a load stands for."""
    start: Floats


class CriticalSpeedModel:
    """`own_t_mm` and `compliance` are the mass of a mm and 1/(E·I), by (candidates, segments)."""

    def __init__(self, statics: Statics) -> None:
        self.statics, model = statics, statics.model
        assert model.limits.critical_speed_ratio
        x_mm, setups = statics.x_mm, len(statics.x_mm)
        self.speed_rpm = np.broadcast_to(np.asarray(model.speed_rpm), setups)
        self.least_rpm = self.speed_rpm / model.limits.critical_speed_ratio
        self.parts = [number for number, point in enumerate(model.points) if np.any(point.mass_kg)]
        self.parts_t = np.zeros((setups, len(self.parts)))
        for column, number in enumerate(self.parts):
            self.parts_t[:, column] = model.points[number].mass_kg / 1000
        steps = x_mm[:, len(model.points) :]
        self.edges_mm = np.sort(np.column_stack([np.zeros(setups), x_mm[:, :2], steps, statics.length_mm]))
        segment_of_stretch = steps[0].searchsorted(self.edges_mm[0, :-1], side="right")
        by_segment = np.eye(len(model.segments))[segment_of_stretch]
        places, lengths = whirling.gauss_points(self.edges_mm)
        loads = np.column_stack([x_mm[:, self.parts], places])[..., None]
        stretches = self.edges_mm[:, None, :-1], self.edges_mm[:, None, 1:]
        own = (
            whirling.own_flexibility_mm3(loads, *stretches, x_mm[:, :1, None], x_mm[:, 1:2, None])
            @ by_segment
        )
        self.at_parts_mm3 = own[:, : len(self.parts)]
        """(setups, parts, segments): each segment's share of E·I times the deflection at a unit force."""
        self.along_mm4 = by_segment.repeat(3, axis=0).T @ (lengths[..., None] * own[:, len(self.parts) :])
        """(setups, segments, segments): the same, integrated along the first segment."""
        self._of_parts = (self.parts_t[:, None] @ self.at_parts_mm3)[:, 0]
        self._meshes: dict[int, _Mesh] = {}

    def dunkerley_s2(self, setup: Ints, own_t_mm: Floats, compliance: Floats) -> Floats:
        """Term by term, so that the last digit does not depend on how many candidates there are."""
        weights = self._of_parts[setup].T + self.along_mm4[setup, 0].T * own_t_mm[:, 0]
        for segment in range(1, own_t_mm.shape[1]):
            weights += self.along_mm4[setup, segment].T * own_t_mm[:, segment]
        weights *= compliance.T
        return sum(weights)

    def critical_rpm(
        self, setup: Ints, own_t_mm: Floats, compliance: Floats, exact_from: float = EXACT_FROM
    ) -> Floats:
        found = self.dunkerley_s2(setup, own_t_mm, compliance)
        near = self.least_rpm[setup] / whirling.speed_rpm(found) >= exact_from
        if near.any():
            setups = np.broadcast_to(setup, len(found))
            for one in np.unique(setups[near] if len(setup) > 1 else setup).tolist():
                mesh, rows = self._mesh(one), np.flatnonzero(near & (setups == one))
                for block in np.array_split(rows, -(-len(rows) // BLOCK)):
                    mass_t = mesh.lengths_mm.T @ own_t_mm.T.take(block, axis=1)
                    mass_t += mesh.parts_t[:, None]
                    along = compliance.T.take(block, axis=1).take(mesh.segment_of_place, axis=0)
                    found[block] = whirling.inverse_square_s2(mesh.samples, mass_t, along, mesh.start)
        return whirling.speed_rpm(found)

    def cuts(self, setup: int, own_t_mm: Floats, compliance: Floats, sizes: Ints) -> list[Floats]:
        """From tables (segments, sizes). For any forces f, a passing shaft has f·F·f ≤ Σ(f²/m)/ω².

        The left side is linear in the segments' 1/I and the right in their 1/A. The forces are those of the
        first mode of the shaft that has these `sizes`.
        """
        at: Array = np.arange(len(sizes)), sizes
        allowed_s2 = (30 / np.pi / self.least_rpm[setup]) ** 2 * CUT_SLACK
        if not self.dunkerley_s2(np.array([setup]), own_t_mm[at][None], compliance[at][None])[0] > allowed_s2:
            return []
        mesh = self._mesh(setup)
        mass_t = mesh.parts_t + own_t_mm[at] @ mesh.lengths_mm
        found_s2, force = whirling.first_mode(mesh.samples, mass_t, compliance[at][mesh.segment_of_place])
        if found_s2 <= allowed_s2:
            return []
        bending = np.bincount(mesh.segment_of_place, (force @ mesh.samples) ** 2, len(sizes))
        inertia = _over(force**2, mesh.lengths_mm).sum(axis=1)
        cut = bending[:, None] * compliance / allowed_s2 - _over(inertia[:, None], own_t_mm)
        cut[0] -= _over(force**2, mesh.parts_t).sum()
        return [cut]

    def _mesh(self, setup: int) -> _Mesh:
        if setup not in self._meshes:
            if (
                len(self._meshes) * next((one.samples.size for one in self._meshes.values()), 0)
                > MESH_ENTRIES
            ):
                self._meshes.clear()
            statics, edges = self.statics, np.unique(self.edges_mm[setup])
            a, b = sorted(statics.x_mm[setup, :2])
            counts = np.ceil(np.diff(edges) * PIECES / edges[-1]).astype(int)
            pieces = np.interp(np.arange(counts.sum() + 1), np.append(0, counts.cumsum()), edges)
            places, lengths = whirling.gauss_points(pieces)
            loads = np.concatenate([statics.x_mm[setup, self.parts], places])
            steps = statics.x_mm[setup, len(statics.model.points) :]
            sampled, samples = whirling.moment_samples(loads, edges, a, b)
            by_segment = np.eye(len(steps) + 1)[steps.searchsorted(places)].T * lengths
            self._meshes[setup] = _Mesh(
                samples,
                steps.searchsorted(sampled),
                np.pad(self.parts_t[setup], (0, len(places))),
                np.pad(by_segment, ((0, 0), (len(self.parts), 0))),
                (loads - a) * (b - loads) / (b - a) ** 2,
            )
        return self._meshes[setup]


def _over(top: Floats, bottom: Floats) -> Floats:
    """The quotient, and 0 where there is no mass."""
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1), 0.0)
