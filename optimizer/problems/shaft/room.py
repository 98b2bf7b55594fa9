"""Whether a rolling bearing, with a spacer ring where a shoulder is too high for it, fits on its seat."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.catalogues.table import Table
from optimizer.mechanics import bearings
from optimizer.problems.shaft.statics import Statics
from optimizer.search.outcome import Penalty


class Step(NamedTuple):
    """A place where a bearing's seat may end."""

    distance_mm: Floats
    """From the bearing's middle, by setup."""
    beyond: int | None
    """The segment there; None at the shaft's end."""


class Room(NamedTuple):
    """On the tighter side of a bearing, from its middle."""

    needed_mm: Array
    free_mm: Array
    spacer_mm: Array
    """The ring on either side, or 0."""


class Seat(NamedTuple):
    segment: int
    sides: tuple[list[Step], list[Step]]
    """To the left and to the right, outward. The seat ends at the last, or where the diameter changes."""

    @classmethod
    def of(cls, statics: Statics, bearing: int, one_segment: bool) -> "Seat | None":
        """None for a bearing on a step or at the shaft's very end, whose seat is not known."""
        left, right = statics.seat(bearing)
        x_mm, count = statics.x_mm[:, bearing], len(statics.model.segments)
        if left != right or x_mm[0] in (0, statics.length_mm[0]):
            return None
        ends = [np.zeros(len(x_mm)), *statics.x_mm[:, len(statics.model.points) :].T, statics.length_mm]
        before = [Step(x_mm - ends[n], n - 1 if n else None) for n in range(left, -1, -1)]
        after = [Step(ends[n] - x_mm, n if n < count else None) for n in range(left + 1, count + 1)]
        return cls(left, (before[:1], after[:1]) if one_segment else (before, after))

    def ends(self, side: int, setup: Ints, diameters_mm: Floats) -> tuple[Array, Array]:
        """How far the seat reaches on one side, and the diameter beyond it. Diameters are by segment."""
        free_mm: Array = None
        for step in reversed(self.sides[side]):
            there = 0.0 if step.beyond is None else diameters_mm[step.beyond]
            if free_mm is None:
                free_mm, beyond_mm = step.distance_mm[setup], there
            else:
                changes = there != diameters_mm[self.segment]
                free_mm = np.where(changes, step.distance_mm[setup], free_mm)
                beyond_mm = np.where(changes, there, beyond_mm)
        return free_mm, beyond_mm

    def room(self, table: Table, rows: Ints, setup: Ints, diameters_mm: Floats) -> Room:
        half_mm, own_mm = table["width_mm"][rows] / 2, diameters_mm[self.segment]
        highest_mm = bearings.highest_shoulder_mm(table["bore_mm"][rows], table["outer_mm"][rows])
        (left, before), (right, after) = (self.ends(side, setup, diameters_mm) for side in (0, 1))
        first, second = (bearings.spacer_mm(own_mm, beyond, highest_mm) for beyond in (before, after))
        on_left = (half_mm + first) * right >= (half_mm + second) * left * (1 - 1e-9)
        needed = half_mm + np.where(on_left, first, second)
        return Room(needed, np.where(on_left, left, right), np.maximum(first, second))

    def penalties(
        self, table: Table, setup: int, sizes: tuple[float, ...], penalty: Penalty
    ) -> tuple[Floats, dict[int, Floats], bool]:
        """By model; by neighbour, as `Fitting.beside`; and whether segments further off matter too."""
        half_mm = np.nan_to_num(table["width_mm"]) / 2
        by_model, beside, further = np.zeros(len(table)), {}, False
        for steps in self.sides:
            (near, neighbour), farthest = steps[0], steps[-1].distance_mm[setup]
            by_model = np.maximum(by_model, penalty(half_mm / farthest))
            if neighbour is not None and half_mm.max() + bearings.SPACER_MM > near[setup]:
                beside[neighbour] = _beside(table, sizes, near.item(setup), float(farthest), penalty)
            further |= len(steps) > 2 and half_mm.max() + bearings.SPACER_MM > steps[1].distance_mm[setup]
        return by_model, beside, further


@lru_cache(maxsize=16)
def _beside(
    table: Table, sizes: tuple[float, ...], near_mm: float, farthest_mm: float, penalty: Penalty
) -> Floats:
    """What the next segment adds to the penalty of a model that has the seat at its longest."""
    half_mm, own = table["width_mm"] / 2, np.array(sizes)[:, None, None]
    other, highest = own.swapaxes(0, 1), bearings.highest_shoulder_mm(table["bore_mm"], table["outer_mm"])
    counts = half_mm <= farthest_mm
    plain, ringed = (
        np.where(counts, penalty((half_mm + ring) / near_mm), 0.0) for ring in (0, bearings.SPACER_MM)
    )
    return np.where(bearings.spacer_mm(own, other, highest) > 0, ringed, np.where(own != other, plain, 0.0))
