"""Internal forces and flexibility of a shaft. On two bearings neither depends on the diameters.

Every point is cut just left and just right of its place. Arrays over cuts hold all the left sides, then all
the right sides. The first axis of every array here runs over setups.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.mechanics import beam
from optimizer.mechanics.steel import MODULUS_MPA
from optimizer.problems.shaft.model import Load, Model, step_name

DECIMALS = 6
"""Places are rounded to a nanometre, so that a load at 0.1 + 0.2 is at a step at 0.3."""


class Forces(NamedTuple):
    """One set of loads. Planes are y, z and then each load of unknown direction."""

    reactions_n: Floats
    """(setups, planes, 2)."""
    thrust_n: Floats
    """(setups,): the axial reaction."""
    planes_nmm: Floats
    """(setups, planes, cuts)."""
    sizes: Floats
    """(3, cuts, setups): resultant moment in N·mm, axial force in N and torque in N·mm."""
    own_torque_nm: Floats
    """(setups, points)."""
    radial_n: Floats
    """(2, setups): the resultant reactions."""
    acting: tuple[Floats, Floats, Floats]
    """With the reactions, (setups, planes, points): forces, couples, and axial forces with torques."""


class Flexibility(NamedTuple):
    """Movements of a steel shaft for each unit of a segment's 1/I: (setups, planes, places, segments)."""

    slope: Floats
    deflection: Floats


class Statics:
    slack = 0
    """How many of the planes, at the end, stand for a doubt about the vertical loads."""
    covered: tuple[int, ...] = ()
    """The segments that carry a distributed load."""

    def __init__(self, model: Model) -> None:
        self.model = model
        segments, points = model.segments, model.points
        self.names = [point.name for point in points]
        self.names += [step_name(left.name, right.name) for left, right in pairwise(segments)]
        places = by_setup([segment.length_mm for segment in segments] + [point.x_mm for point in points])
        self.lengths_mm = places[:, : len(segments)]
        ends = self.lengths_mm.cumsum(axis=1).round(DECIMALS)
        self.x_mm = np.concatenate([places[:, len(segments) :].round(DECIMALS), ends[:, :-1]], axis=1)
        self.length_mm = ends[:, -1]

        x, joints = self.x_mm[0], ends[0, :-1]
        self.segment_of_section = np.concatenate(
            [joints.searchsorted(x), joints.searchsorted(x, side="right")]
        )
        self.left_of_section = np.concatenate([x[:, None] < x, x[:, None] <= x], axis=1).astype(float)
        self._lay_out()
        self.working = self._forces([point.load for point in points])
        if any(point.peak_load for point in points):
            self.peak = self._forces([point.peak_load or point.load for point in points])
        else:
            self.peak = self.working

    def _lay_out(self) -> None:
        """For a subclass, once the places are known."""

    def _reactions(self, force: Floats, couple: Floats) -> Floats:
        x = self.x_mm[:, None]
        return np.stack(beam.reactions_n(x, force, couple, x[..., :1], x[..., 1:2]), axis=-1)

    def _moments(self, acting: Sequence[Floats], cuts_mm: Floats, left_of_section: Floats) -> Floats:
        return beam.moments_nmm(cuts_mm, left_of_section, self.x_mm, *acting[:2])

    def resultant(self, planes: Floats) -> Floats:
        return beam.resultant(planes)

    @property
    def largest_nmm(self) -> Floats:
        """The largest moment anywhere, by setup."""
        return np.asarray(self.working.sizes[0].max(axis=0))

    def seat(self, point: int) -> tuple[int, int]:
        """The segments left and right of a point: the same one, unless the point is at a step."""
        return self.segment_of_section.item(point), self.segment_of_section.item(len(self.names) + point)

    @property
    def span_mm(self) -> Floats:
        return np.abs(self.x_mm[:, 1] - self.x_mm[:, 0])

    def _forces(self, loads: Sequence[Load | None]) -> Forces:
        loaded = [number for number, load in enumerate(loads) if load]
        given = by_setup([value for load in loads if load for value in load])
        table = np.zeros((len(self.x_mm), len(self.names), len(Load._fields)))
        table[:, loaded] = given.reshape(len(given), len(loaded), len(Load._fields))
        fx, fy, fz, my, mz, torque, any_force, any_couple = table.transpose(2, 0, 1)

        pushed, bent = np.flatnonzero(any_force.any(axis=0)), np.flatnonzero(any_couple.any(axis=0))
        force, couple = np.zeros((2, len(table), 2 + len(pushed) + len(bent) + self.slack, len(self.names)))
        force[:, 0], force[:, 1], couple[:, 0], couple[:, 1] = fy, fz, 1000 * mz, -1000 * my
        for plane, point in enumerate(pushed, 2):
            force[:, plane, point] = any_force[:, point]
        for plane, point in enumerate(bent, 2 + len(pushed)):
            couple[:, plane, point] = 1000 * any_couple[:, point]

        reactions = self._reactions(force, couple)
        force[..., :2] += reactions
        thrust = -fx.sum(axis=1)
        fx[:, self.model.locating] += thrust
        acting = force, couple, np.stack([fx, 1000 * torque], axis=1)
        planes, sizes = self._internal(
            acting, np.concatenate([self.x_mm, self.x_mm], axis=1), self.left_of_section
        )
        radial = self.resultant(reactions.transpose(1, 2, 0))
        return Forces(reactions, thrust, planes, sizes.transpose(0, 2, 1), torque, radial, acting)

    def _internal(
        self, acting: Sequence[Floats], cuts_mm: Floats, left_of_section: Floats
    ) -> tuple[Floats, Floats]:
        """The moment in each plane, and (3, setups, cuts) its resultant, the axial force and the torque."""
        planes, along = self._moments(acting, cuts_mm, left_of_section), carried(acting[2], left_of_section)
        return planes, np.array([self.resultant(planes.transpose(1, 0, 2)), *along.swapaxes(0, 1)])

    def ends_mm(self, point: int, reach_mm: Floats) -> tuple[Floats, Floats]:
        """The places (setups, reaches) left and right of a point, but not off the shaft."""
        x_mm = self.x_mm[:, point, None]
        left, right = np.maximum(x_mm - reach_mm, 0), np.minimum(x_mm + reach_mm, self.length_mm[:, None])
        return left.round(DECIMALS), right.round(DECIMALS)

    def at_ends(self, point: int, reach_mm: Floats) -> Floats:
        """(3, left and right, setups, reaches): like `working.sizes`, just inside those two places."""
        left, right = self.ends_mm(point, reach_mm)
        x_mm = self.x_mm[..., None]
        before = np.concatenate([x_mm <= left[:, None], x_mm < right[:, None]], axis=2).astype(float)
        _, sizes = self._internal(self.working.acting, np.concatenate([left, right], axis=1), before)
        return sizes.reshape(3, len(left), 2, -1).swapaxes(1, 2)

    @cached_property
    def _stretches(self) -> tuple[Ints, Ints, Ints, Floats]:
        """From each point to the next: those two, the cut where it starts, and its segment's 1/E."""
        order = np.argsort(self.x_mm[0], kind="stable")
        after = order[:-1] + len(self.names)
        return (
            order[:-1],
            order[1:],
            after,
            np.eye(len(self.model.segments))[self.segment_of_section[after]] / MODULUS_MPA,
        )

    def flexibility(self, at_mm: Floats, setups: Ints | slice = slice(None)) -> Flexibility:
        """Slope and deflection at the points, and after them at the places (setups, places) given."""
        starts, ends, after, by_segment = self._stretches
        x_mm, moments = self.x_mm[setups], self.working.planes_nmm[setups]
        at, start = np.concatenate([x_mm, at_mm], axis=1), x_mm[:, starts]
        slope, deflection = beam.curvature_integrals(
            at, start, x_mm[:, ends] - start, moments[..., after], moments[..., ends], by_segment
        )
        return Flexibility(*beam.on_supports(slope, deflection, at, 0, 1))

    @cached_property
    def at_points(self) -> Flexibility:
        return self.flexibility(self.x_mm[:, :0])


def carried(along_axis: Floats, left_of_section: Floats) -> Floats:
    """Axial force or torque at each cut, between the first load and the last.

    Torques may be slightly out of balance. The larger of the sums from the left and the right counts.
    """
    left, sizes = along_axis @ left_of_section, np.abs(along_axis)
    larger = np.maximum(np.abs(left), np.abs(along_axis.sum(axis=-1, keepdims=True) - left))
    before, after = sizes @ left_of_section, sizes @ (1 - left_of_section)
    return larger * ((np.minimum(before, after) > 0) & (larger > 1e-13 * before))


def by_setup(values: Sequence[Array]) -> Floats:
    """Numbers and arrays over setups, as (setups, values)."""
    setups = max((len(value) for value in values if isinstance(value, np.ndarray)), default=0)
    if not setups:
        return np.array([values], dtype=float)
    table = np.empty((setups, len(values)))
    for column, value in enumerate(values):
        table[:, column] = value
    return table
