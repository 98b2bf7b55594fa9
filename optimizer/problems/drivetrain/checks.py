"""The checks of a motor, a gearbox and a gear coupling, for every kind that has them.

A kind says what it asks of each part. What the part bears is settled here.
"""

from typing import Protocol

import numpy as np

from optimizer.arrays import Array
from optimizer.mechanics import gears, traction
from optimizer.messages import msg
from optimizer.problems.core.evaluation import OWN_RULE, Evaluation, Rule

OVERLOAD = 2.0
"""The peak torque that a gearbox or a gear coupling bears, over its rating."""
BREAKAWAY_MARGIN = 1.2
RADIAL_FACTOR = {"gear": 1.15, "chain": 1.4, "belt": 1.75}
"""Radial over tangential force of a wheel on the gearbox's output."""

POWER = Rule(msg("Steady power of a motor"), "kW", OWN_RULE)
START = Rule(msg("Starting torque of a motor"), "N·m", OWN_RULE)
HEATING = Rule(msg("Root-mean-square torque of a motor"), "N·m", OWN_RULE)
TORQUE = Rule(msg("Design torque of the gearbox"), "N·m", OWN_RULE)
PEAK = Rule(msg("Peak torque of the gearbox"), "N·m", OWN_RULE)
HEAT = Rule(msg("Mean input power of the gearbox"), "kW", OWN_RULE)
RADIAL = Rule(msg("Radial load on the gearbox's output"), "N", OWN_RULE)


class Parts(Protocol):
    def of(self, path: str, column: str) -> Array:
        """A catalogue column of the `motor` or the `gearbox` of each candidate."""


def rated_nm(parts: Parts) -> Array:
    return gears.torque_nm(parts.of("motor", "power_kw"), parts.of("motor", "speed_rpm"))


def motor_power(checks: Evaluation, parts: Parts, needed_kw: Array, rule: Rule = POWER) -> None:
    checks.at_most("motor.power", rule, needed_kw, parts.of("motor", "power_kw"))


def motor_heating(
    checks: Evaluation, parts: Parts, mean_nm: Array, rated: Array, applies: Array = True
) -> None:
    """A motor that is rated for a share of the time bears less all the time."""
    checks.at_most(
        "motor.heating", HEATING, mean_nm, rated * np.sqrt(parts.of("motor", "duty_pct") / 100), applies
    )


def soft_start(checks: Evaluation, parts: Parts, needed_nm: Array, rated: Array) -> None:
    limit = rated * traction.inverter_max_ratio(parts.of("motor", "max_torque_ratio"))
    checks.at_most("motor.start", START, needed_nm, limit)


def breakaway(checks: Evaluation, parts: Parts, steady_nm: Array, rated: Array) -> None:
    """On direct start, at a low voltage."""
    checks.at_most("motor.start", START, BREAKAWAY_MARGIN * steady_nm, low_voltage_nm(parts, rated))


def low_voltage_nm(parts: Parts, rated: Array) -> Array:
    return traction.VOLTAGE_MARGIN * rated * parts.of("motor", "start_torque_ratio")


def gearbox_torque(checks: Evaluation, parts: Parts, design_nm: Array) -> None:
    checks.at_most("gearbox.torque", TORQUE, design_nm, parts.of("gearbox", "torque_nm"))


def gearbox_peak(checks: Evaluation, parts: Parts, peak_nm: Array) -> None:
    checks.at_most("gearbox.peak", PEAK, peak_nm, OVERLOAD * parts.of("gearbox", "torque_nm"))


def gearbox_heat(checks: Evaluation, parts: Parts, power_kw: Array, ambient_factor: Array = 1.0) -> None:
    """Over its rated input speed a gearbox bears less. Its rating can then fail it, but not pass it."""
    name, rated = "gearbox.heat", parts.of("gearbox", "thermal_kw") * ambient_factor
    fastest, within = parts.of("gearbox", "input_rpm"), power_kw <= rated
    unstated, faster = np.isnan(fastest) & within, (parts.of("motor", "speed_rpm") > fastest) & within
    checks.at_most_if_known(
        name, HEAT, power_kw, rated, msg("the gearbox has no thermal_kw"), ~(unstated | faster)
    )
    checks.not_checked[name, msg("the gearbox has no input_rpm")] = unstated
    checks.not_checked[name, msg("the motor is faster than the gearbox's input_rpm")] = faster


def gearbox_radial(checks: Evaluation, parts: Parts, force_n: Array) -> None:
    allowed = 1000 * parts.of("gearbox", "radial_load_kn")
    checks.at_most_if_known(
        "gearbox.radial", RADIAL, force_n, allowed, msg("the gearbox has no radial_load_kn")
    )


def gearbox_shaft_mm(parts: Parts) -> Array:
    """A hollow gearbox takes a stub of its bore. NaN if the catalogue gives neither."""
    solid = parts.of("gearbox", "output_shaft_mm")
    return np.where(np.isnan(solid), parts.of("gearbox", "hollow_bore_mm"), solid)


def unknown_gearbox_shaft(checks: Evaluation, parts: Parts, name: str) -> None:
    """List the bore check `name` as not made for the gearbox's side, where that is so."""
    reason = msg("not for the gearbox's shaft, which has neither output_shaft_mm nor hollow_bore_mm")
    checks.not_checked[name, reason] = np.isnan(gearbox_shaft_mm(parts))
