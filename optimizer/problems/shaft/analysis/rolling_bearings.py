"""The rolling bearings of a sized shaft: their checks, and the same as penalties for the search."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Bools, Floats, Ints
from optimizer.catalogues.table import Table
from optimizer.mechanics import bearings
from optimizer.messages import msg
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.shaft.analysis.bearing_seat import Seat
from optimizer.problems.shaft.analysis.shaft import Shaft
from optimizer.problems.shaft.checks import rules
from optimizer.problems.shaft.model import ONLY
from optimizer.problems.shaft.search import penalties
from optimizer.search.mounted_parts import MountedPart, Situations
from optimizer.search.outcome import Penalty


class Pairing(NamedTuple):
    """How two tapered roller bearings are set against each other."""

    back_to_back: bool
    induced_factor: float


class BearingDuty(NamedTuple):
    """What the study asks of its bearings."""

    load_factor: float
    life_h: float | None
    """Without a life no bearing is chosen. One that the study names is checked for room and speed alone."""
    room: bool
    speed: bool
    pairing: Pairing | None = None


class RollingBearing:
    """One of the shaft's two bearings, and the models that it may be."""

    def __init__(self, shaft: Shaft, number: int, table: Table, duty: BearingDuty, one_segment: bool) -> None:
        self.shaft, self.number, self.table, self.duty = shaft, number, table, duty
        self.name = shaft.statics.names[number]
        self.seat = Seat.of(shaft.statics, number, one_segment)
        speed_rpm = shaft.model.speed_rpm
        self.speed_rpm = np.broadcast_to(np.nan if speed_rpm is None else speed_rpm, len(shaft.statics.x_mm))

    @cached_property
    def _loads(self) -> tuple[Floats, Floats, Floats]:
        """Life and static load (setups, models), and static capacity (models,)."""
        shaft, rating = self.shaft, bearings.rating(self.table)
        radial = shaft.statics.working.radial_n[self.number][:, None]
        axial = shaft.axial_n(self.number)[:, None]
        load = bearings.dynamic_load_n(rating, radial, axial) * self.duty.load_factor
        return (
            bearings.rating_life_h(rating.dynamic_n, load, self.speed_rpm[:, None], rating.exponent),
            bearings.static_load_n(rating, radial, axial) * np.reshape(shaft.model.peak_factor, (-1, 1)),
            rating.static_n,
        )

    def loads_of(self, rows: Ints, opposite: Ints, setup: Ints) -> tuple[Floats, Floats, Floats]:
        """Life, static load and static capacity by candidate. `opposite` is the other bearing's model."""
        (life, static, capacity), at = self._loads, setup * len(self.table) + rows
        return life.take(at), static.take(at), capacity[rows]

    def check(self, result: Evaluation, rows: Ints, setup: Ints, size: Ints, opposite: Ints = ONLY) -> None:
        name, table, shaft = self.name, self.table, self.shaft
        if self.duty.life_h:
            life, static, capacity = self.loads_of(rows, opposite, setup)
            result.at_least(f"{name}.life", rules.LIFE, life, self.duty.life_h)
            result.at_most(f"{name}.static", rules.STATIC, static, capacity)
            bore, seat = table["bore_mm"][rows], shaft.sizes[shaft.seat_size(self.number, size)]
            result.holds(f"{name}.bore", rules.BORE, bore == seat, "bore {:g} mm, seat {:g} mm", bore, seat)
            result.mass_kg = result.mass_kg + table["mass_kg"][rows]
        if self.duty.speed:
            reason = (
                msg("the study has no speed_rpm") if shaft.model.speed_rpm is None else rules.NO_SPEED_LIMIT
            )
            fastest = table["grease_speed_rpm"][rows]
            result.at_most_if_known(f"{name}.speed", rules.SPEED, self.speed_rpm[setup], fastest, reason)
        if self.duty.room and self.seat:
            room = self.seat.room(table, rows, setup, shaft.sizes.take(size))
            rule, lacking = (
                (rules.CUP_ROOM, rules.NO_CENTRE) if self.duty.pairing else (rules.ROOM, rules.NO_WIDTH)
            )
            result.at_most_if_known(f"{name}.room", rule, room.needed_mm, room.free_mm, lacking)
            result.values[f"{name}.spacer_mm"] = room.spacer_mm
        elif self.duty.room:
            reason = msg("the bearing is on a step or at the shaft's very end, so its seat is not known")
            result.not_checked[f"{name}.room", reason] = True

    def duty_penalties(self, setups: Ints | slice, penalty: Penalty) -> Floats:
        """(setups, models): the checks that do not depend on the shaft's sizes."""
        speed_rpm = self.speed_rpm[setups, None]
        total = np.zeros((len(speed_rpm), len(self.table)))
        if self.duty.life_h:
            life, static, capacity = self._loads
            total = penalty(self.duty.life_h / life[setups]) + penalty(static[setups] / capacity)
        if self.duty.speed:
            total = total + penalty(np.fmax(speed_rpm / self.table["grease_speed_rpm"], 0))
        return total

    def reach(self, setups: Ints) -> list[Bools]:
        """`Seat.reach`, where the room is checked."""
        return self.seat.reach(self.table, setups) if self.duty.room and self.seat else []

    def fitting(self, setups: Ints, penalty: Penalty) -> MountedPart:
        """It is `overall` where its room is still to be checked on whole designs."""
        table, sizes, chosen = self.table, self.shaft.model.sizes, bool(self.duty.life_h)
        misfit = (
            penalties.bore_penalties(table, sizes, penalty) if chosen else np.zeros((len(sizes), len(table)))
        )
        total, beside, further = (
            self.duty_penalties(setups, penalty),
            dict[tuple[int, Situations], Floats](),
            False,
        )
        if self.duty.room and self.seat:
            by_model, beside, further = self.seat.penalties(table, setups, sizes, penalty)
            total = total + by_model
        mass = np.broadcast_to(table["mass_kg"] * chosen, total.shape)
        return MountedPart(self.shaft.statics.seat(self.number), mass, total, misfit, further, beside)

    def room_usage(self, rows: Ints, setup: Ints, size: Ints) -> Floats:
        assert self.seat
        room = self.seat.room(self.table, rows, setup, self.shaft.sizes[size])
        return np.fmax(room.needed_mm / room.free_mm, 0)
