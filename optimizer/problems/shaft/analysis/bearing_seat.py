"""Whether a rolling bearing, with a spacer ring where a shoulder is too high for it, fits on its seat."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Bools, Floats, Ints
from optimizer.catalogues.table import Table
from optimizer.mechanics import bearings
from optimizer.problems.shaft.analysis.statics import Statics
from optimizer.search.mounted_parts import Situations
from optimizer.search.outcome import Penalty


class Step(NamedTuple):
    """A boundary between segments, or an end of the shaft, at which a bearing's seat may end."""

    distance_mm: Floats
    """The distance from the bearing's middle, for each setup."""
    beyond: int | None
    """The index of the segment beyond the step; None at the shaft's end."""


class Room(NamedTuple):
    """The length that a bearing needs and that its seat has, from the middle to the tighter side."""

    needed_mm: Array
    free_mm: Array
    spacer_mm: Array
    """The width of the spacer ring on either side, or 0 if there is none."""


class Seat(NamedTuple):
    segment: int
    sides: tuple[list[Step], list[Step]]
    """The steps to the left and right, outward. The seat ends at the last, or where the diameter changes."""
    wide_side: int | None = None
    """For a tapered bearing, which is placed by its load centre: the side of its cup's wide face."""
    always_ring: bool = False

    @classmethod
    def of(cls, statics: Statics, bearing: int, one_segment: bool) -> "Seat | None":
        """Find a bearing's seat. It is None for a bearing on a step or at the shaft's very end."""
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

    def halves_mm(self, table: Table) -> tuple[Floats, Floats]:
        """How far each bearing model reaches to the left and to the right of its point on the shaft."""
        if self.wide_side is None:
            return (table["width_mm"] / 2,) * 2
        narrow = np.maximum(table["width_mm"] - table["load_centre_mm"], 0)
        wide = np.where(np.isnan(narrow), np.nan, table["load_centre_mm"])
        return (narrow, wide) if self.wide_side else (wide, narrow)

    def room(self, table: Table, rows: Ints, setup: Ints, diameters_mm: Floats) -> Room:
        halves, seat_mm = self.halves_mm(table), diameters_mm[self.segment]
        highest_mm = bearings.highest_shoulder_mm(table["bore_mm"], table["outer_mm"])[rows] * (
            not self.always_ring
        )
        (left, before), (right, after) = (self.ends(side, setup, diameters_mm) for side in (0, 1))
        first, second = (bearings.spacer_mm(seat_mm, beyond, highest_mm) for beyond in (before, after))
        to_left, to_right = halves[0][rows] + first, halves[1][rows] + second
        on_left = to_left * right >= to_right * left * (1 - 1e-9)
        needed = np.where(on_left, to_left, to_right)
        return Room(needed, np.where(on_left, left, right), np.maximum(first, second))

    def reach(self, table: Table, setups: Ints) -> list[Bools]:
        """Per setup, whether a bearing can reach its left neighbour, its right one, or a farther segment."""
        widest_mm = np.nan_to_num(self.halves_mm(table)).max() + bearings.SPACER_MM
        near = [
            (steps[0].beyond is not None) & (widest_mm > steps[0].distance_mm[setups]) for steps in self.sides
        ]
        further = np.zeros(len(setups), bool)
        for steps in self.sides:
            if len(steps) > 2:
                further |= widest_mm > steps[1].distance_mm[setups]
        return [*near, further]

    def penalties(
        self, table: Table, setups: Ints, sizes: tuple[float, ...], penalty: Penalty
    ) -> tuple[Floats, dict[tuple[int, Situations], Floats], bool]:
        """The search's penalties for bearings that are too wide for their seat.

        Returns the penalties by setup and model with the seat at its longest; what each neighbouring segment
        adds to them, in the form of `MountedPart.beside`; and whether segments further off matter.
        """
        *near, further = self.reach(table, setups)
        by_model, beside = np.zeros((len(setups), len(table))), dict[tuple[int, Situations], Floats]()
        for steps, matters, half_mm in zip(self.sides, near, self.halves_mm(table), strict=True):
            near_mm, farthest_mm = steps[0].distance_mm[setups, None], steps[-1].distance_mm[setups, None]
            by_model = np.maximum(by_model, penalty(np.nan_to_num(half_mm) / farthest_mm))
            if steps[0].beyond is not None and matters.any():
                plain, ringed = (
                    np.where(half_mm <= farthest_mm, penalty((half_mm + ring) / near_mm), 0.0)
                    for ring in (0, bearings.SPACER_MM)
                )
                by_situation = np.stack([np.zeros(plain.shape), plain, ringed], axis=1)
                beside[steps[0].beyond, _Shoulders(table, sizes, self.always_ring)] = by_situation
        return by_model, beside, bool(further.any())


@dataclass(frozen=True)
class _Shoulders:
    """Classifies a seat's neighbour: 0 for the same diameter, 1 for a step, 2 if that needs a spacer ring."""

    table: Table
    sizes: tuple[float, ...]
    always_ring: bool

    def __call__(self, rows: Ints, /) -> Ints:
        seat = np.array(self.sizes)[:, None, None]
        highest = bearings.highest_shoulder_mm(self.table["bore_mm"], self.table["outer_mm"])[rows][:, None]
        other = seat.swapaxes(0, 1)
        return (seat != other).astype(np.int8) + (
            bearings.spacer_mm(seat, other, highest * (not self.always_ring)) > 0
        )
