"""The speed, and the motor's power, start and heat."""

import numpy as np

from optimizer.arrays import Array
from optimizer.mechanics import gears, motors, traction
from optimizer.mechanics.wheels import GRAVITY
from optimizer.messages import msg
from optimizer.problems.core.evaluation import OWN_RULE, Rule
from optimizer.problems.core.schema import limit_or
from optimizer.problems.drivetrain import checks as drives
from optimizer.problems.travel.checks.base import Checks, clause
from optimizer.problems.travel.drive import Drive

DOUBTFUL_SLIP = 0.15

RULES = {
    "speed": Rule(msg("Departure from the speed asked"), "%", clause("7.3"), sizes=False),
    "speed.below": Rule(msg("Shortfall from the speed asked"), "%", OWN_RULE, sizes=False),
    "motor.power": drives.POWER._replace(source=clause("6.1")),
    "motor.start": drives.START,
    "motor.heating": drives.HEATING,
    "motor.rotor": Rule(msg("Heat in the rotor"), "W", OWN_RULE),
    "motor.frequency": Rule(msg("A motor on line must be rated for the mains"), "", OWN_RULE),
    "motor.slip": Rule(msg("A cage motor's speed_rpm must be that at rated load"), "", OWN_RULE),
    "start.acceleration": Rule(msg("Acceleration, loaded, level and in still air"), "m/s²", clause("9.3")),
    "start.time": Rule(msg("Starting time, loaded"), "s", OWN_RULE),
}


def speed_and_power(drive: Drive, checks: Checks) -> None:
    machine, limits = drive.machine, drive.spec.limits
    checks.most("speed", drive.speed_error_pct, limits.speed_tolerance_pct or None)
    if limits.speed_below_pct:
        shortfall_pct = 100 * np.maximum(1 - drive.speed_m_s / machine.speed_m_s, 0)
        checks.most("speed.below", shortfall_pct, limits.speed_below_pct)
    drives.motor_power(checks, drive, drive.steady_kw, RULES["motor.power"])


def check(drive: Drive, checks: Checks) -> None:
    machine, limits = drive.machine, drive.spec.limits
    speed_and_power(drive, checks)
    if machine.direct:
        _direct_start(drive, checks)
    else:
        drives.soft_start(checks, drive.sluggish, drive.start_nm, drive.rated_nm)
        checks.most("start.time", drive.start_time_s, limits.start_time_s or None)
    move_s = machine.travel_m / drive.speed_m_s
    heating = traction.heating_torque_nm(
        drive.start_nm, _heating_steady_nm(drive), drive.start_time_s, move_s, machine.duty.time_on
    )
    drives.motor_heating(checks, drive, heating, drive.rated_nm)


def _direct_start(drive: Drive, checks: Checks) -> None:
    machine, spec, allowed = drive.machine, drive.spec, drive.machine.acceleration_m_s2
    level = drive.brisk.acceleration_m_s2(
        machine.drives * drive.start_nm, machine.loaded_kg, drive.resistance_level_n
    )
    checks.most("start.acceleration", level, allowed)
    checks.most(
        "start.time", drive.start_time_s, limit_or(spec.limits.start_time_s, 2 * drive.speed_m_s / allowed)
    )
    if spec.limits.motor_start:
        drives.breakaway(checks, drive.sluggish, drive.steady_nm, drive.rated_nm)
    if spec.limits.motor_rotor:
        checks.most("motor.rotor", _rotor_heat_w(drive), allowed_rotor_heat_w(drive), has_cage(drive))
    nameplate(drive, checks)


def nameplate(drive: Drive, checks: Checks) -> None:
    """A motor of other mains, or one listed at its synchronous speed, would seem to have a great slip."""
    spec, rated, speed = drive.spec, drive.of("motor", "frequency_hz"), drive.slip_rpm
    if spec.limits.motor_frequency:
        figures = "rated for {:g} Hz, and frequency_hz is {:g}", rated, spec.frequency_hz
        checks.rule("motor.frequency", rated == spec.frequency_hz, *figures, applies=~np.isnan(rated))
        checks.not_checked["motor.frequency", msg("the motor has no frequency_hz")] = np.isnan(rated)
    if spec.limits.motor_rotor:
        slips = 60 * spec.frequency_hz % speed != 0
        checks.rule("motor.slip", slips, "{:g} rpm is a synchronous speed", speed, applies=has_cage(drive))


def has_cage(drive: Drive) -> Array:
    return (np.char.lower(drive.choices["motor"].rows["rotor"]) != "wound")[drive.option["motor"]]


def synchronous_rpm(drive: Drive) -> Array:
    return motors.synchronous_rpm(drive.slip_rpm, drive.spec.frequency_hz)


def _rated_rotor_loss_w(drive: Drive) -> Array:
    return motors.rotor_loss_w(drive.of("motor", "power_kw"), drive.slip_rpm, synchronous_rpm(drive))


def allowed_rotor_heat_w(drive: Drive) -> Array:
    return _rated_rotor_loss_w(drive) * drive.of("motor", "duty_pct") / 100


def _rotor_heat_w(drive: Drive) -> Array:
    """Half the starts are loaded."""
    machine, field = drive.machine, gears.angular_speed(synchronous_rpm(drive))
    empty_nm = drive.at_motor_nm(drive.resistance_empty_n / machine.haul_efficiency)
    starts_j = sum(
        motors.start_loss_j(
            drive.inertia(mass_kg, 1 / drive.efficiency) * drive.reach_m / machine.drives,
            field,
            drive.sluggish.start_nm,
            steady_nm,
        )
        for mass_kg, steady_nm in ((machine.loaded_kg, drive.steady_nm), (machine.empty_kg, empty_nm))
    )
    running_w = machine.duty.time_on * _rated_rotor_loss_w(drive) * (drive.steady_nm / drive.rated_nm) ** 2
    return starts_j / 2 * machine.starts_per_hour(drive.speed_m_s) / 3600 + running_w


def _heating_steady_nm(drive: Drive) -> Array:
    """A hauled trolley meets only 0.6 of the resistances other than friction on average, clause 13.6."""
    if not drive.spec.rope:
        return drive.steady_nm
    machine = drive.machine
    friction = machine.loaded_kg * GRAVITY * drive.rolling * machine.flange_factor
    return drive.at_motor_nm(
        (friction + 0.6 * (drive.resistance_loaded_n - friction)) / machine.haul_efficiency
    )


def warn(drive: Drive, checks: Checks) -> None:
    if drive.machine.direct and drive.spec.limits.motor_rotor:
        slip = 1 - drive.slip_rpm / synchronous_rpm(drive)
        text = msg("the motor's slip is large, which flatters motor.rotor: check frequency_hz and speed_rpm")
        checks.warnings[text] = has_cage(drive) & (slip > DOUBTFUL_SLIP)
