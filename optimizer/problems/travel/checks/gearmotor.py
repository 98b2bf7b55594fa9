"""What only a gearmotor needs. Its motor, gearbox and brake have the checks of those parts."""

import numpy as np

from optimizer.messages import msg
from optimizer.problems.core.evaluation import OWN_RULE, Rule
from optimizer.problems.drivetrain.gearmotors import warnings
from optimizer.problems.travel.checks.base import Checks
from optimizer.problems.travel.gearmotors import UnitDrive

RULES = {"gearmotor.brake": Rule(msg("The brake is built-in just where the gearmotor has one"), "", OWN_RULE)}


def brake(drive: UnitDrive, checks: Checks) -> None:
    has, takes = drive.needs_own_brake, drive.takes_own_brake
    figures = "the gearmotor has {} brake, and brake is {}"
    words = np.where(has, "a", "no"), np.where(takes, "built-in", "another")
    checks.rule("gearmotor.brake", has == takes, figures, *words)


def warn(drive: UnitDrive, checks: Checks) -> None:
    checks.warnings |= warnings(drive.units.parts, drive.option["gearmotor"])
    text = msg("the gearmotor has no brake_min_torque_nm: its brake is taken at its full torque")
    checks.warnings[text] = drive.needs_own_brake & np.isnan(drive.of("gearmotor", "brake_min_torque_nm"))
    if drive.machine.direct and drive.spec.limits.motor_rotor:
        text = msg(
            "the gearmotor has no speed_rpm: its slip is taken as at most that of like built-in motors"
        )
        checks.warnings[text] = np.isnan(drive.of("gearmotor", "speed_rpm"))
