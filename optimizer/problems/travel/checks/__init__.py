"""The checks of a travel drive: a module for each subject, and here the stages of the search."""

from optimizer.problems.travel.checks import (
    adhesion,
    bearings,
    brake,
    couplings,
    gearbox,
    gearmotor,
    motor,
    rope,
    transmission,
    wheels,
)
from optimizer.problems.travel.checks.base import Checks
from optimizer.problems.travel.drive import Drive
from optimizer.problems.travel.gearmotors import UnitDrive

_SUBJECTS = wheels, bearings, rope, motor, gearbox, gearmotor, couplings, brake, adhesion, transmission
RULES = {name: rule for subject in _SUBJECTS for name, rule in subject.RULES.items()}


def empty(count: int) -> Checks:
    return Checks(count, RULES)


def running_gear(drive: Drive, checks: Checks) -> None:
    """Needs rail, wheel, bearing and rope."""
    wheels.contact(drive, checks)
    bearings.at_rest(drive, checks)
    if drive.spec.rope:
        rope.hauling(drive, checks)


def motion(drive: Drive, checks: Checks) -> None:
    """Needs the running gear and, if there is one, the motor with its coupling and gearbox."""
    bearings.turning(drive, checks, drive.speed_m_s)
    adhesion.starting(drive, checks, drive.brisk.empty_m_s2)
    if drive.machine.powered:
        motor.check(drive, checks)
        gearbox.running(drive, checks)
        adhesion.drive_out(drive, checks)
        if drive.spec.rope:
            rope.stalling(drive, checks)


def braking(drive: Drive, checks: Checks) -> None:
    """Needs what `motion` does, and the brake."""
    couplings.at_motor(drive, checks)
    gearbox.peak(drive, checks)
    brake.check(drive, checks)
    if isinstance(drive, UnitDrive):
        gearmotor.brake(drive, checks)
    if drive.spec.rope:
        rope.braking(drive, checks)
    else:
        adhesion.braking(drive, checks)


def output(drive: Drive, checks: Checks) -> None:
    """Needs every choice. The checks of the shaft kernel come on top."""
    wheels.seat(drive, checks)
    if drive.machine.driven_wheels:
        couplings.at_wheel(drive, checks)
    if drive.machine.wheels_per_drive == 2:
        transmission.twist(drive, checks)


def warn(drive: Drive, checks: Checks) -> None:
    checks.warnings.update(dict.fromkeys(drive.machine.cautions, True))
    wheels.warn(drive, checks)
    brake.warn(drive, checks)
    if drive.machine.powered:
        motor.warn(drive, checks)
    if isinstance(drive, UnitDrive):
        gearmotor.warn(drive, checks)
