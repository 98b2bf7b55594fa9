"""The gearbox's torque, heat and radial load."""

import numpy as np

from optimizer.arrays import Array
from optimizer.problems.evaluation import OWN_RULE, Rule
from optimizer.problems.travel.checks.base import Checks
from optimizer.problems.travel.drive import Drive

OVERLOAD = 2.0
PINION_FACTOR, DRUM_FACTOR = 1.15, 1.75
"""Radial over tangential force. A rope is kept taut on both sides, so a drum takes a V-belt's factor."""

RULES = {
    "gearbox.torque": Rule("Design torque of the gearbox", "N·m", OWN_RULE),
    "gearbox.peak": Rule("Peak torque of the gearbox", "N·m", OWN_RULE),
    "gearbox.heat": Rule("Mean input power of the gearbox", "kW", OWN_RULE),
    "gearbox.radial": Rule("Radial load on the gearbox's output", "N", OWN_RULE),
}


def design_torque_nm(drive: Drive, output_nm: Array) -> Array:
    spec = drive.spec
    return drive.machine.duty.load_factor * output_nm / (spec.open_ratio * spec.open_efficiency)


def running(drive: Drive, checks: Checks) -> None:
    torque = design_torque_nm(drive, drive.starting_output_nm)
    checks.most("gearbox.torque", torque, drive.of("gearbox", "torque_nm"))
    if drive.spec.limits.gearbox_heat:
        _heat(drive, checks)
    if drive.spec.limits.gearbox_radial:
        _radial(drive, checks, torque)


def _heat(drive: Drive, checks: Checks) -> None:
    power = drive.steady_kw * drive.machine.duty.time_on
    _up_to_input_speed(drive, checks, "gearbox.heat", power, drive.of("gearbox", "thermal_kw"), "thermal_kw")


def _up_to_input_speed(
    drive: Drive, checks: Checks, name: str, value: Array, rated: Array, column: str
) -> None:
    """Over its rated input speed a gearbox bears less. Its rating can then fail it, but not pass it."""
    fastest, within = drive.of("gearbox", "input_rpm"), value <= rated
    unstated, faster = np.isnan(fastest) & within, (drive.of("motor", "speed_rpm") > fastest) & within
    checks.most_if_known(name, value, rated, f"the gearbox has no {column}", ~(unstated | faster))
    checks.not_checked[name, "the gearbox has no input_rpm"] = unstated
    checks.not_checked[name, "the motor is faster than the gearbox's input_rpm"] = faster


def _radial(drive: Drive, checks: Checks, torque_nm: Array) -> None:
    spec = drive.spec
    if spec.open_pinion_mm:
        force = PINION_FACTOR * 2000 * torque_nm / spec.open_pinion_mm
    elif drive.machine.open_stage:
        checks.not_checked["gearbox.radial", "the study has no open_pinion_mm"] = True
        return
    elif spec.rope:
        pull = 2000 * torque_nm / spec.rope.drum_diameter_mm
        force = np.maximum(DRUM_FACTOR * pull, pull + 2 * spec.rope.pretension_n)
    else:
        return
    allowed = 1000 * drive.of("gearbox", "radial_load_kn")
    checks.most_if_known("gearbox.radial", force, allowed, "the gearbox has no radial_load_kn")


def peak(drive: Drive, checks: Checks) -> None:
    torque = drive.peak_nm / (drive.spec.open_ratio * drive.spec.open_efficiency)
    checks.most("gearbox.peak", torque, OVERLOAD * drive.of("gearbox", "torque_nm"))
