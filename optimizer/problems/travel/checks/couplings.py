"""The brake-drum coupling at the motor, and the gear couplings at the wheels."""

from functools import reduce

import numpy as np

from optimizer.arrays import Array
from optimizer.messages import msg
from optimizer.problems.core.evaluation import OWN_RULE, Rule
from optimizer.problems.drivetrain.checks import gearbox_shaft_mm, unknown_gearbox_shaft
from optimizer.problems.travel.checks.base import Checks
from optimizer.problems.travel.drive import Drive

RULES = {
    "coupling.drum": Rule(msg("The coupling must suit the brake"), "", OWN_RULE),
    "coupling.torque": Rule(msg("Torque of the brake-drum coupling"), "N·m", OWN_RULE),
    "coupling.speed": Rule(msg("Speed of the brake-drum coupling"), "rpm", OWN_RULE),
    "coupling.bore": Rule(msg("The motor's shaft in the brake-drum coupling"), "mm", OWN_RULE, sizes=False),
    "wheel_coupling.torque": Rule(msg("Torque of the wheel coupling"), "N·m", OWN_RULE),
    "wheel_coupling.bore": Rule(msg("Shaft in the wheel coupling"), "mm", OWN_RULE, sizes=False),
}


def drum_mm(drive: Drive, path: str) -> Array:
    """The drum of every brake or coupling on offer, or 0. A brake suits the coupling with its own."""
    table = drive.choices[path].rows
    return np.where((table["type"] == "drum") | (table["type"] == "brake_drum"), table["drum_mm"], 0.0)


def at_motor(drive: Drive, checks: Checks) -> None:
    drum, wanted = (drum_mm(drive, path)[drive.option[path]] for path in ("coupling", "brake"))
    figures = "the brake needs a drum of {:g} mm and the coupling has {:g}, where 0 is none", wanted, drum
    checks.rule("coupling.drum", wanted == drum, *figures)
    torque = drive.machine.duty.load_factor * np.maximum(drive.start_nm, drive.setting_nm)
    checks.most("coupling.torque", torque, drive.of("coupling", "torque_nm"), drum > 0)
    checks.most(
        "coupling.speed", drive.of("motor", "speed_rpm"), drive.of("coupling", "max_speed_rpm"), drum > 0
    )
    if drive.spec.limits.part_bores:
        shaft, bore = drive.of("motor", "shaft_mm"), drive.of("coupling", "max_bore_mm")
        checks.most_if_known("coupling.bore", shaft, bore, msg("the motor has no shaft_mm"), drum > 0)


def wheel_torque_nm(drive: Drive, output_nm: Array) -> Array:
    return drive.machine.duty.load_factor * output_nm * drive.machine.torque_share


def thickest_shaft_mm(drive: Drive) -> Array:
    """Of those chosen so far that go into a wheel coupling."""
    shafts = [drive.size(path) for path in ("shaft.end_mm", "shaft.transmission_mm") if path in drive.option]
    if drive.machine.couples_gearbox and "gearbox" in drive.option:
        shafts.append(gearbox_shaft_mm(drive))
    return reduce(np.fmax, shafts, 0.0)


def at_wheel(drive: Drive, checks: Checks) -> None:
    torque = wheel_torque_nm(drive, drive.starting_output_nm)
    checks.most("wheel_coupling.torque", torque, drive.of("wheel_coupling", "torque_nm"))
    checks.most("wheel_coupling.bore", thickest_shaft_mm(drive), drive.of("wheel_coupling", "max_bore_mm"))
    if drive.machine.couples_gearbox:
        unknown_gearbox_shaft(checks, drive, "wheel_coupling.bore")
