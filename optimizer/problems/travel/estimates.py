"""What can be said against a partial travel drive before its real checks are possible.

Every utilisation here is one that the real check is sure to reach in any passing design, or in any
completion at all. So the search may drop what fails here, and loses no passing design.
"""

import numpy as np

from optimizer.arrays import Array, Bools
from optimizer.mechanics import gears, keys
from optimizer.mechanics.wheels import GRAVITY
from optimizer.problems.shaft.defaults import clears_fillet
from optimizer.problems.travel import checks, shafts
from optimizer.problems.travel.checks import Checks
from optimizer.problems.travel.drive import COUPLING_EFFICIENCY, Drive
from optimizer.search.outcome import BROKEN_RULE

SLACK = 1 - 1e-7
"""Keeps an estimate under the real utilisation despite round-off."""


def _least_speed_m_s(drive: Drive) -> float:
    machine = drive.machine
    if not machine.powered:
        return machine.speed_m_s
    return machine.speed_m_s * max(1 - (drive.spec.limits.speed_tolerance_pct or 100) / 100, 1e-9) * SLACK


def _least_rate_m_s2(drive: Drive) -> float:
    """No passing drive starts the loaded machine more slowly, nor the empty one."""
    machine, longest = drive.machine, drive.spec.limits.start_time_s
    if not machine.powered:
        return 0.0
    if not machine.direct:
        return machine.acceleration_m_s2
    if longest is None:
        return machine.acceleration_m_s2 / 2 * SLACK
    return _least_speed_m_s(drive) / longest if longest else 0.0


def _least_output_nm(drive: Drive) -> Array:
    """One drive's starting torque at the wheel: exact once the brake is chosen, else without the rotors."""
    if "brake" in drive.option:
        return drive.starting_output_nm
    machine = drive.machine
    return drive.static_nm + machine.loaded_kg * _least_rate_m_s2(drive) * drive.radius_m / machine.drives


def least_working_nm(drive: Drive) -> Array:
    """One drive's working torque, and so its peak torque: exact once the brake is chosen.

    Before that: starting adds 2k·(a/r)·(I + η·I₁) to Mc, with I the loaded machine's inertia at this drive
    and k = I₂/(I₁ + I₂). Whatever the rotor's I₁, that is at least 2·(a/r)·min(I, η·I₂).
    """
    machine = drive.machine
    if "brake" in drive.option or not machine.powered:
        return drive.working_nm
    mass_kg = min(machine.loaded_kg / machine.drives, _efficiencies(drive)[0] * machine.moved_kg)
    return (drive.static_nm + 2 * _least_rate_m_s2(drive) * mass_kg * drive.radius_m) * SLACK


def running_gear(drive: Drive, result: Checks) -> None:
    checks.running_gear(drive, result)
    if not drive.machine.powered:
        checks.motion(drive, result)
        return
    checks.wheel_bearings(drive, result, _least_speed_m_s(drive))
    checks.starting_adhesion(drive, result, _least_rate_m_s2(drive))
    if not drive.machine.direct:
        quickest = _least_speed_m_s(drive) / drive.machine.acceleration_m_s2
        result.most("start.time", quickest, drive.spec.limits.start_time_s or None)
    if drive.spec.drive_failure:
        checks.failure_adhesion(drive, result, 1e-100)
    result.most("brake.lock", drive.holding_n * SLACK, drive.locking_n)
    # No brake may stop the machine faster than its wheels slide, helped by their rolling resistance.
    fastest = drive.machine.sliding_m_s2 + GRAVITY * drive.rolling
    shortest = _least_speed_m_s(drive) ** 2 / (2 * fastest)
    result.most("brake.distance", shortest, drive.spec.limits.braking_distance_m or None)


def _efficiencies(drive: Drive) -> tuple[float, float]:
    listed, rest = (
        drive.choices["gearbox"].rows["efficiency"],
        COUPLING_EFFICIENCY * drive.spec.open_efficiency,
    )
    return listed.min() * rest, listed.max() * rest


def _motor(drive: Drive) -> list[Array]:
    machine = drive.machine
    rated_w = 1000 * _efficiencies(drive)[1] * drive.of("motor", "power_kw")
    steady = drive.pull_n * (machine.speed_m_s / machine.drives) / rated_w
    starting_w = _least_output_nm(drive) / drive.radius_m * _least_speed_m_s(drive)
    overload = drive.start_nm if machine.direct else drive.max_nm
    too_weak = np.maximum(steady, starting_w / (rated_w * overload / drive.rated_nm))
    return [too_weak, *_direct_start(drive)] if machine.direct and "coupling" in drive.option else [too_weak]


def _direct_start(drive: Drive) -> list[Array]:
    """A motor on line can also be too strong, or its rotor too heavy or too light, for any ratio."""
    machine, tolerance = drive.machine, drive.spec.limits.speed_tolerance_pct
    if not tolerance:
        return []
    slowest, fastest = _least_speed_m_s(drive), machine.speed_m_s * (1 + tolerance / 100) / SLACK
    worst, best = _efficiencies(drive)
    turning = gears.angular_speed(drive.of("motor", "speed_rpm"))
    power, energy = machine.drives * drive.start_nm * turning, machine.drives * drive.rotor_kg_m2 * turning**2
    # At the rim the motors pull with power·η/v, and their rotors weigh energy·η/v² (braking: energy/(η·v²)).
    least_pull, most_rotor = power * worst / fastest, energy * best / slowest**2
    least = (least_pull - drive.pull_n) / (machine.loaded_kg + most_rotor)
    most = (power * best / slowest - drive.pull_n) / (machine.loaded_kg + energy * worst / fastest**2)
    found = [least / machine.acceleration_m_s2, _least_rate_m_s2(drive) / np.maximum(most, 1e-100)]

    gentlest = drive.choices["brake"].rows["min_torque_nm"] + np.where(suited(drive), 0, np.inf)
    least_braking = (
        machine.drives * gentlest.min(axis=1)[drive.option["coupling"]] * turning / (best * fastest)
    )
    braking = (least_braking - drive.push_empty_n) / (machine.empty_kg + energy / (worst * slowest**2))
    found.append(braking / machine.acceleration_m_s2)
    if machine.driven_wheels:
        slipping = Checks(0)
        empty = (least_pull - drive.resistance_empty_n) / (machine.empty_kg + most_rotor)
        checks.starting_adhesion(drive, slipping, np.maximum(empty, 0))
        found.append(slipping.checks["adhesion.start"].utilisation)
    return found


def suited(drive: Drive) -> Bools:
    """(couplings, brakes): the pairs that go together."""
    return checks.drum_mm(drive, "coupling")[:, None] == checks.drum_mm(drive, "brake")


def _gearbox(drive: Drive) -> list[Array]:
    spec = drive.spec
    torque = (
        drive.machine.duty.load_factor * _least_output_nm(drive) / (spec.open_ratio * spec.open_efficiency)
    )
    return [torque / drive.of("gearbox", "torque_nm")]


def _broken_unless(met: Array) -> Array:
    return np.where(met, 0.0, BROKEN_RULE)


def _seat(drive: Drive) -> list[Array]:
    seat = drive.size("shaft.seat_mm")
    return [
        seat / (checks.SEAT_SHARE * drive.wheel_mm),
        _broken_unless(clears_fillet(drive.journal_mm, seat)),
    ]


def _coupling_bore(drive: Drive, diameter_mm: Array) -> Array:
    return diameter_mm / drive.choices["wheel_coupling"].rows["max_bore_mm"].max()


def _key(drive: Drive, diameter_mm: Array, seat_mm: Array) -> list[Array]:
    limit = drive.spec.limits.key_stress_mpa
    if not limit:
        return []
    torque = least_working_nm(drive) / drive.machine.wheels_per_drive
    return [
        keys.crushing_stress_mpa(torque, diameter_mm, keys.longest_key_mm(seat_mm), open_end=True) / limit
    ]


def _end(drive: Drive) -> list[Array]:
    end = drive.size("shaft.end_mm")
    key = _key(drive, end, shafts.lengths(drive).end_mm)
    return [_broken_unless(shafts.takes_end(end, drive.journal_mm)), _coupling_bore(drive, end), *key]


def _transmission(drive: Drive) -> list[Array]:
    diameter, limit = drive.size("shaft.transmission_mm"), drive.machine.twist_deg_per_m
    twist = [checks.transmission_twist(_least_output_nm(drive), diameter) / limit] if limit else []
    key = _key(drive, diameter, keys.SEAT_RATIO * diameter)
    return [_coupling_bore(drive, diameter), *twist, *key]


def _wheel_coupling(drive: Drive) -> list[Array]:
    torque = checks.wheel_coupling_nm(drive, _least_output_nm(drive)) / drive.of(
        "wheel_coupling", "torque_nm"
    )
    chosen = [path for path in ("shaft.end_mm", "shaft.transmission_mm") if path in drive.option]
    return [torque, *(drive.size(path) / drive.of("wheel_coupling", "max_bore_mm") for path in chosen)]


BY_CHOICE = {
    "motor": _motor,
    "gearbox": _gearbox,
    "shaft.seat_mm": _seat,
    "shaft.transmission_mm": _transmission,
    "shaft.end_mm": _end,
    "wheel_coupling": _wheel_coupling,
}
"""For each choice, the estimates of its options."""
