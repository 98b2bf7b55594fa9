"""The driven wheels' grip on the rail, clause 10."""

import numpy as np

from optimizer.arrays import Array
from optimizer.mechanics import traction
from optimizer.mechanics.wheels import GRAVITY
from optimizer.messages import msg
from optimizer.problems.core.evaluation import Rule
from optimizer.problems.travel.checks.base import Checks, clause
from optimizer.problems.travel.drive import Drive

SAFETY = {False: 1.2, True: 1.1}
FAILURE_SAFETY = {False: 1.1, True: 1.05}
"""Indoors and outdoors."""

RULES = {
    "adhesion.start": Rule(msg("Safety against slip on starting"), "", clause("10")),
    "adhesion.brake": Rule(msg("Safety against slip on braking"), "", clause("10")),
    "adhesion.failure": Rule(msg("Safety against slip with a drive out"), "", clause("10.5, 10.6")),
}


def _slip_safety(drive: Drive, load_n: float, rim_n: Array, braked: bool = False) -> Array:
    """The bearings of the driven wheels resist inside the drive, so that part never passes the rail."""
    inner = load_n * drive.machine.bearing_friction * drive.journal_mm / drive.wheel_mm
    return traction.adhesion_safety(drive.machine.adhesion * load_n, rim_n + (inner if braked else -inner))


def driven_load_n(drive: Drive) -> float:
    return drive.machine.empty_kg * GRAVITY * drive.machine.driven_share


def starting(drive: Drive, checks: Checks, acceleration_m_s2: Array) -> None:
    """Needs the running gear, and the empty machine's acceleration."""
    if drive.machine.driven_wheels:
        rim = drive.resistance_empty_n + drive.machine.empty_kg * acceleration_m_s2
        checks.least(
            "adhesion.start", _slip_safety(drive, driven_load_n(drive), rim), SAFETY[drive.spec.outdoors]
        )


def braking(drive: Drive, checks: Checks) -> None:
    def safety_with(inertia: Array) -> Array:
        rate = drive.deceleration_m_s2(drive.setting_nm, drive.push_empty_n, inertia)
        rim = drive.machine.empty_kg * rate + drive.push_empty_n
        return _slip_safety(drive, driven_load_n(drive), rim, True)

    safety = safety_with(drive.braking_inertia)
    if drive.brisk is not drive:
        safety = np.minimum(safety, safety_with(drive.brisk.braking_inertia))
    checks.least("adhesion.brake", safety, SAFETY[drive.spec.outdoors])


def _working_wheels_load_n(drive: Drive) -> float:
    """With one of two drives out, the empty trolley is moved to the other one."""
    machine = drive.machine
    if machine.drives == 2 and machine.wheels_per_drive == 1:
        return machine.wheel_max_empty_n
    return driven_load_n(drive) * machine.working_drives / machine.drives


def on_working_drives(drive: Drive, checks: Checks, acceleration_m_s2: Array) -> None:
    """A machine that does not start at all has a safety of 0."""
    rim = drive.resistance_empty_n + drive.machine.empty_kg * acceleration_m_s2
    safety = _slip_safety(drive, _working_wheels_load_n(drive), rim) * (acceleration_m_s2 > 0)
    checks.least("adhesion.failure", safety, FAILURE_SAFETY[drive.spec.outdoors])


def _rate_with_drive_out_m_s2(drive: Drive) -> Array:
    machine = drive.machine
    torque = machine.working_drives * (drive.start_nm if machine.direct else drive.max_nm)
    rate = drive.acceleration_m_s2(torque, machine.empty_kg, drive.resistance_empty_n)
    return rate if machine.direct else np.minimum(rate, machine.acceleration_m_s2)


def drive_out(drive: Drive, checks: Checks) -> None:
    if drive.spec.drive_failure:
        rate = _rate_with_drive_out_m_s2(drive.brisk)
        if drive.sluggish is not drive:
            rate = np.where(_rate_with_drive_out_m_s2(drive.sluggish) > 0, rate, 0.0)
        on_working_drives(drive, checks, rate)
