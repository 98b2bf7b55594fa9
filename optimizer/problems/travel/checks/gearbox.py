"""The gearbox's torque, heat and radial load."""

import numpy as np

from optimizer.arrays import Array
from optimizer.messages import msg
from optimizer.problems.drivetrain import checks as drives
from optimizer.problems.travel.checks.base import Checks
from optimizer.problems.travel.drive import Drive

PINION_FACTOR, DRUM_FACTOR = drives.RADIAL_FACTOR["gear"], drives.RADIAL_FACTOR["belt"]
"""Radial over tangential force. A rope is kept taut on both sides, so a drum takes a V-belt's factor."""

RULES = {
    "gearbox.torque": drives.TORQUE,
    "gearbox.peak": drives.PEAK,
    "gearbox.heat": drives.HEAT,
    "gearbox.radial": drives.RADIAL,
}


def design_torque_nm(drive: Drive, output_nm: Array) -> Array:
    spec = drive.spec
    return drive.machine.duty.load_factor * output_nm / (spec.open_ratio * spec.open_efficiency)


def running(drive: Drive, checks: Checks) -> None:
    torque = design_torque_nm(drive, drive.starting_output_nm)
    drives.gearbox_torque(checks, drive, torque)
    if drive.spec.limits.gearbox_heat:
        drives.gearbox_heat(checks, drive, drive.steady_kw * drive.machine.duty.time_on)
    if drive.spec.limits.gearbox_radial:
        _radial(drive, checks, torque)


def _radial(drive: Drive, checks: Checks, torque_nm: Array) -> None:
    spec = drive.spec
    if spec.open_pinion_mm:
        force = PINION_FACTOR * 2000 * torque_nm / spec.open_pinion_mm
    elif drive.machine.open_stage:
        checks.not_checked["gearbox.radial", msg("the study has no open_pinion_mm")] = True
        return
    elif spec.rope:
        pull = 2000 * torque_nm / spec.rope.drum_diameter_mm
        force = np.maximum(DRUM_FACTOR * pull, pull + 2 * spec.rope.pretension_n)
    else:
        return
    drives.gearbox_radial(checks, drive, force)


def peak(drive: Drive, checks: Checks) -> None:
    torque = drive.peak_nm / (drive.spec.open_ratio * drive.spec.open_efficiency)
    drives.gearbox_peak(checks, drive, torque)
