"""The seat of a tapered bearing that stands at one end of it, so that its model decides its load centre."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from optimizer.arrays import Array, Bools, Floats, Ints
from optimizer.catalogues.table import Table
from optimizer.mechanics.bearings import SPACER_MM
from optimizer.problems.shaft.analysis.bearing_seat import Beside, Room, Seat, Shoulders
from optimizer.problems.shaft.analysis.statics import DECIMALS
from optimizer.problems.shaft.model import Model
from optimizer.search.outcome import BROKEN_RULE, Penalty

UNKNOWN_MM = 1e9
"""Stands for the distance of a bearing that lacks its width or its load centre. It stays in the middle."""


def from_end_mm(table: Table, rows: Array, ring_mm: Array) -> Floats:
    """The distance T - a + ring from the seat's end to the load centre. It is negative beyond that end."""
    distance_mm = ((table["width_mm"] - table["load_centre_mm"])[rows] + ring_mm).round(DECIMALS)
    return np.where(np.isnan(distance_mm), UNKNOWN_MM, distance_mm)


def load_centre_mm(model: Model, bearing: int, distance_mm: Array) -> Array:
    """The place of a bearing's load centre, kept on the shaft, in a model of one setup."""
    point, lengths = model.points[bearing], [segment.length_mm for segment in model.segments]
    assert point.seat is not None and point.back_side is not None
    end_mm = sum(lengths[: point.seat + point.back_side])
    distance_mm = np.where(distance_mm == UNKNOWN_MM, lengths[point.seat] / 2, distance_mm)
    x_mm = end_mm - distance_mm if point.back_side else end_mm + distance_mm
    return np.minimum(np.maximum(x_mm, 0), sum(lengths)).round(DECIMALS)


def with_load_centres(model: Model, distances_mm: Mapping[int, float]) -> Model:
    """Put the load centres of some bearings at these distances from the ends of their seats."""
    points = list(model.points)
    for bearing, distance_mm in distances_mm.items():
        x_mm = float(load_centre_mm(model, bearing, distance_mm))
        points[bearing] = points[bearing]._replace(x_mm=x_mm, from_end_mm=distance_mm)
    return model._replace(points=points)


@dataclass(frozen=True)
class TaperedSeat(Seat):
    """One segment, at whose end on the `back_side` the cone's back face or its spacer ring stands."""

    back_side: int = 0
    distance_mm: Floats | None = None
    """Each setup's distance from that end to the load centre, or None if the setups are for any model."""

    def _length_mm(self, setup: Ints) -> Floats:
        return (self.sides[0][0].distance_mm + self.sides[1][0].distance_mm)[setup]

    def room(self, table: Table, rows: Ints, setup: Ints, diameters_mm: Floats) -> Room:
        first, second = self.rings_mm(table, rows, setup, diameters_mm)
        return Room(
            _width_mm(table)[rows] + first + second, self._length_mm(setup), np.maximum(first, second)
        )

    def reach(self, table: Table, setups: Ints) -> list[Bools]:
        return []

    def penalties(
        self, table: Table, setups: Ints, sizes: tuple[float, ...], penalty: Penalty
    ) -> tuple[Floats, Beside, bool]:
        """A setup tells whether a model has a ring at its back, so the other side can be tabulated alone."""
        length_mm, needed_mm = self._length_mm(setups[:, None]), np.nan_to_num(_width_mm(table), nan=-np.inf)
        steps = [side[0] for side in self.sides]
        if self.distance_mm is not None:
            needed_mm = needed_mm + SPACER_MM * self._elsewhere(table, setups, 0.0)
            del steps[self.back_side]
        plain, ringed = (penalty((needed_mm + ring) / length_mm) for ring in (0, SPACER_MM))
        by_situation = np.stack([np.zeros(plain.shape)] * 2 + [np.where(plain, 0, ringed)], axis=1)
        beside: Beside = {
            (step.beyond, Shoulders(table, sizes, step.fillet)): by_situation
            for step in steps
            if step.beyond is not None
        }
        return plain, beside, False

    def _elsewhere(self, table: Table, setups: Ints, ring_mm: float) -> Bools:
        """Whether each model, with this ring, has its load centre off each setup's, as (setups, models)."""
        assert self.distance_mm is not None
        return np.asarray(from_end_mm(table, slice(None), ring_mm) != self.distance_mm[setups, None])

    def is_misplaced(self, table: Table, rows: Ints, setup: Ints, diameters_mm: Floats) -> Array:
        if self.distance_mm is None:
            return False
        _, ring_mm = self.end(self.back_side, table, rows, setup, diameters_mm)
        return from_end_mm(table, rows, ring_mm) != self.distance_mm[setup]

    def place_penalties(
        self, table: Table, setups: Ints, sizes: tuple[float, ...], penalty: Penalty
    ) -> tuple[Array, Beside]:
        if self.distance_mm is None:
            return 0.0, {}
        plain, ringed = (
            penalty(BROKEN_RULE * self._elsewhere(table, setups, ring)) for ring in (0, SPACER_MM)
        )
        if (step := self.sides[self.back_side][0]).beyond is None:
            return plain, {}
        by_situation = np.stack([plain, plain, ringed], axis=1)
        return np.minimum(plain, ringed), {(step.beyond, Shoulders(table, sizes, step.fillet)): by_situation}


def _width_mm(table: Table) -> Floats:
    """The width of each model, which is NaN if the model cannot be placed."""
    return np.where(np.isnan(table["load_centre_mm"]), np.nan, table["width_mm"])
