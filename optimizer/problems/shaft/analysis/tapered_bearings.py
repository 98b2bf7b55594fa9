"""A tapered roller bearing, whose loads depend on the model that stands opposite."""

from functools import cached_property

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.catalogues.table import Table
from optimizer.mechanics import bearings, tapered
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.shaft.analysis.rolling_bearings import BearingDuty, RollingBearing
from optimizer.problems.shaft.analysis.shaft import Shaft
from optimizer.problems.shaft.model import ONLY


class TaperedBearing(RollingBearing):
    """Its penalties take the kindest opposite model, so they only bound. `utilisation` judges whole designs."""

    def __init__(
        self, shaft: Shaft, number: int, tables: dict[int, Table], duty: BearingDuty, one_segment: bool
    ) -> None:
        super().__init__(shaft, number, tables[number], duty, one_segment)
        assert duty.pairing
        self.opposite, self.factor = tables.get(1 - number), duty.pairing.induced_factor
        self.pressing_n = shaft.axial_n(number) - shaft.axial_n(1 - number)
        self.peak_factor = np.broadcast_to(shaft.model.peak_factor, len(self.pressing_n))
        if self.seat:
            on_left = shaft.statics.x_mm[0, number] < shaft.statics.x_mm[0, 1 - number]
            self.seat = self.seat._replace(wide_side=int(on_left == duty.pairing.back_to_back))

    def _axial_n(self, rows: Ints, opposite_e: Array, setup: Ints) -> Floats:
        radial = self.shaft.statics.working.radial_n
        own = tapered.induced_n(radial[self.number][setup], self.table["e"][rows], self.factor)
        other = tapered.induced_n(radial[1 - self.number][setup], opposite_e, self.factor)
        return tapered.axial_n(own, other, self.pressing_n[setup])

    def _against(self, rows: Ints, opposite_e: Array, setup: Ints) -> tuple[Floats, Floats, Floats]:
        table, radial = self.table, self.shaft.statics.working.radial_n[self.number][setup]
        loads = radial, self._axial_n(rows, opposite_e, setup), table["e"][rows]
        load_n, rating_n = tapered.dynamic_load_n(*loads) * self.duty.load_factor, 1000 * table["dynamic_kn"]
        return (
            bearings.rating_life_h(rating_n[rows], load_n, self.speed_rpm[setup], tapered.EXPONENT),
            tapered.static_load_n(*loads) * self.peak_factor[setup],
            1000 * table["static_kn"][rows] / tapered.STATIC_SAFETY,
        )

    @cached_property
    def _loads(self) -> tuple[Floats, Floats, Floats]:
        assert self.opposite is not None
        setups = np.arange(len(self.pressing_n))[:, None]
        return self._against(np.arange(len(self.table)), self.opposite["e"].min(), setups)

    def loads_of(self, rows: Ints, opposite: Ints, setup: Ints) -> tuple[Floats, Floats, Floats]:
        assert self.opposite is not None
        return self._against(rows, self.opposite["e"][opposite], setup)

    def check(self, result: Evaluation, rows: Ints, setup: Ints, size: Ints, opposite: Ints = ONLY) -> None:
        super().check(result, rows, setup, size, opposite)
        if self.opposite is not None:
            result.values[f"{self.name}.axial_n"] = self._axial_n(rows, self.opposite["e"][opposite], setup)

    def utilisation(self, rows: Ints, opposite: Ints, setup: Ints) -> Floats:
        """The worse of life and static load."""
        life, static, capacity = self.loads_of(rows, opposite, setup)
        return np.maximum((self.duty.life_h or 0.0) / life, static / capacity)
