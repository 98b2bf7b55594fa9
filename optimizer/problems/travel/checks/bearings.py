"""The wheels' rolling bearings or bushes."""

from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array
from optimizer.mechanics import bearings
from optimizer.messages import msg
from optimizer.problems.core.evaluation import OWN_RULE, Rule
from optimizer.problems.shaft.checks import rules
from optimizer.problems.travel import shafts
from optimizer.problems.travel.checks.base import Checks, clause
from optimizer.problems.travel.drive import Drive


class BushLimits(NamedTuple):
    pressure_mpa: float
    speed_m_s: float
    work_mpa_m_s: float | None


BUSH_LIMITS = {"bronze": BushLimits(4.9, 3.0, 7.8), "iron": BushLimits(2.9, 1.0, None)}

RULES = {
    "bearing.life": Rule(msg("Bearing life"), "h", clause("8.2-8.4")),
    "bearing.static": Rule(msg("Static load of the bearing"), "N", f"{OWN_RULE}, with ISO 76"),
    "bearing.speed": rules.SPEED,
    "bush.pressure": Rule(msg("Pressure in the bush"), "MPa", clause("8.6")),
    "bush.speed": Rule(msg("Sliding speed in the bush"), "m/s", clause("8.6")),
    "bush.work": Rule(msg("Pressure times speed in the bush"), "MPa·m/s", clause("8.6")),
}


def _bush_pressure_mpa(drive: Drive) -> Array:
    return drive.machine.wheel_max_n / (2 * drive.journal_mm * shafts.lengths(drive).journal_mm)


def at_rest(drive: Drive, checks: Checks) -> None:
    machine, bush = drive.machine, drive.spec.bush
    if bush:
        checks.most("bush.pressure", _bush_pressure_mpa(drive), BUSH_LIMITS[bush.material].pressure_mpa)
        return
    couple_n = machine.side_max_n * (drive.wheel_mm / 2) / shafts.lengths(drive).between_bearings_mm
    static = bearings.static_load_n(drive.bearing, machine.wheel_max_n / 2 + couple_n, machine.side_max_n)
    checks.most("bearing.static", static, drive.bearing.static_n)
    if drive.spec.limits.bearing_room:
        checks.not_checked["bearing.room", rules.NO_WIDTH] = np.isnan(drive.of("bearing", "width_mm"))


def turning(drive: Drive, checks: Checks, speed_m_s: Array) -> None:
    machine, bush = drive.machine, drive.spec.bush
    if bush:
        sliding, limits = speed_m_s * drive.journal_mm / drive.wheel_mm, BUSH_LIMITS[bush.material]
        checks.most("bush.speed", sliding, limits.speed_m_s)
        checks.most("bush.work", sliding * _bush_pressure_mpa(drive), limits.work_mpa_m_s)
        return
    bearing, speed_rpm = drive.bearing, drive.wheel_rpm(speed_m_s)
    load = bearings.dynamic_load_n(bearing, machine.wheel_equivalent_n / 2, machine.side_mean_n)
    life = bearings.rating_life_h(bearing.dynamic_n, load, speed_rpm, bearing.exponent)
    checks.least("bearing.life", life, machine.life_h)
    if drive.spec.limits.bearing_speed:
        fastest = drive.of("bearing", "grease_speed_rpm")
        checks.most_if_known("bearing.speed", speed_rpm, fastest, rules.NO_SPEED_LIMIT)


def spacer_mm(drive: Drive) -> Array:
    """The ring between each bearing and the wheel's seat."""
    highest = bearings.highest_shoulder_mm(drive.journal_mm, drive.of("bearing", "outer_mm"))
    return bearings.spacer_mm(drive.journal_mm, drive.size("shaft.seat_mm"), highest)
