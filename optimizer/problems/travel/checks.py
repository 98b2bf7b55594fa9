"""The checks of a travel drive, grouped by the last choice that they need."""

from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array
from optimizer.catalogues.lookup import rows_of
from optimizer.mechanics import bearings, ropes, sections, steel, traction, wheels
from optimizer.mechanics.wheels import GRAVITY
from optimizer.problems.evaluation import Evaluation
from optimizer.problems.schema import limit_or
from optimizer.problems.travel import shafts
from optimizer.problems.travel.drive import Drive
from optimizer.problems.travel.rules import RULES


class BushLimits(NamedTuple):
    pressure_mpa: float
    speed_m_s: float
    work_mpa_m_s: float | None


BUSH_LIMITS = {"bronze": BushLimits(4.9, 3.0, 7.8), "iron": BushLimits(2.9, 1.0, None)}
ADHESION_SAFETY = {False: 1.2, True: 1.1}
FAILURE_SAFETY = {False: 1.1, True: 1.05}
"""Indoors and outdoors, clause 10."""
SEAT_SHARE, GEARBOX_OVERLOAD, ROPE_STALL_SAFETY, ROPE_BEND = 0.35, 2.0, 2.0, 20.0


class Checks(Evaluation):
    """An evaluation that knows the rule of each check by its name."""

    def most(self, name: str, value: Array, limit: Array, applies: Array = True) -> None:
        self.at_most(name, RULES[name], value, limit, applies)

    def least(self, name: str, value: Array, limit: Array) -> None:
        self.at_least(name, RULES[name], value, limit)


def running_gear(drive: Drive, checks: Checks) -> None:
    """Needs rail, wheel, bearing and rope."""
    machine, spec, radius = drive.machine, drive.spec, drive.wheel_mm / 2
    checks.most("rail.load", machine.wheel_max_n, 1000 * drive.of("rail", "wheel_load_kn"))
    modulus, line_limit = (
        drive.of("wheel_material", f"{c}_mpa") for c in ("reduced_modulus", "line_contact")
    )
    flat = wheels.pivoting_contact_mpa if spec.wheel_pivots else wheels.line_contact_mpa
    crown, load = drive.of("rail", "crown_radius_mm"), machine.wheel_equivalent_n
    stress = np.where(
        drive.crowned,
        wheels.point_contact_mpa(load, modulus, radius, crown),
        flat(load, modulus, drive.of("rail", "head_width_mm"), radius),
    )
    limit = np.where(drive.crowned, drive.of("wheel_material", "point_contact_mpa"), line_limit)
    checks.most("wheel.contact", stress, limit)
    if spec.side_roller_diameter_mm:
        roller = spec.side_roller_width_mm, spec.side_roller_diameter_mm / 2
        checks.most(
            "roller.contact", wheels.line_contact_mpa(0.8 * machine.side_max_n, modulus, *roller), line_limit
        )
    if spec.bush:
        checks.most("bush.pressure", _bush_pressure_mpa(drive), BUSH_LIMITS[spec.bush.material].pressure_mpa)
    else:
        radial = (
            machine.wheel_max_n / 2 + machine.side_max_n * radius / shafts.lengths(drive).between_bearings_mm
        )
        static = bearings.static_load_n(drive.bearing, radial, machine.side_max_n)
        checks.most("bearing.static", static, drive.bearing.static_n)
    if spec.rope:
        _rope(drive, checks)


def _bush_pressure_mpa(drive: Drive) -> Array:
    return drive.machine.wheel_max_n / (2 * drive.journal_mm * shafts.lengths(drive).journal_mm)


def _rope(drive: Drive, checks: Checks) -> None:
    machine, rope = drive.machine, drive.spec.rope
    assert rope
    tension = (drive.resistance_loaded_n + rope.pretension_n) / machine.haul_efficiency
    breaking = 1000 * drive.of("rope.model", "breaking_load_kn")
    checks.least("rope.strength", breaking / tension, drive.spec.limits.rope_safety or None)
    checks.least("rope.bend", rope.drum_diameter_mm / drive.of("rope.model", "diameter_mm"), ROPE_BEND)
    if rope.hook_mass_kg:
        losses = ropes.reeving_efficiency(rope.sheave_efficiency, rope.falls)
        losses *= rope.sheave_efficiency ** (rope.hoist_sheaves or 0)
        needed = ropes.sag_tension_n(rope.hoist_rope_kg_m, rope.length_m, machine.sag_m) * rope.falls / losses
        checks.least("hook.weight", GRAVITY * rope.hook_mass_kg, needed)


def wheel_bearings(drive: Drive, checks: Checks, speed_m_s: Array) -> None:
    """Needs the running gear, and a speed."""
    machine, bush = drive.machine, drive.spec.bush
    if bush:
        sliding, limits = speed_m_s * drive.journal_mm / drive.wheel_mm, BUSH_LIMITS[bush.material]
        checks.most("bush.speed", sliding, limits.speed_m_s)
        checks.most("bush.work", sliding * _bush_pressure_mpa(drive), limits.work_mpa_m_s)
    else:
        bearing, speed_rpm = drive.bearing, speed_m_s * (60_000 / np.pi) / drive.wheel_mm
        load = bearings.dynamic_load_n(bearing, machine.wheel_equivalent_n / 2, machine.side_mean_n)
        life = bearings.rating_life_h(bearing.dynamic_n, load, speed_rpm, bearing.exponent)
        checks.least("bearing.life", life, machine.life_h)


def _slip_safety(drive: Drive, driven_load_n: float, rim_n: Array, braking: bool = False) -> Array:
    """The bearings of the driven wheels resist inside the drive, so that part never passes the rail."""
    inner = driven_load_n * drive.machine.bearing_friction * drive.journal_mm / drive.wheel_mm
    return traction.adhesion_safety(
        drive.machine.adhesion * driven_load_n, rim_n + (inner if braking else -inner)
    )


def _driven_load_n(drive: Drive) -> float:
    return drive.machine.empty_kg * GRAVITY * drive.machine.driven_share


def starting_adhesion(drive: Drive, checks: Checks, acceleration_m_s2: Array) -> None:
    """Needs the running gear, and the empty machine's acceleration."""
    if drive.machine.driven_wheels:
        rim = drive.resistance_empty_n + drive.machine.empty_kg * acceleration_m_s2
        safety = _slip_safety(drive, _driven_load_n(drive), rim)
        checks.least("adhesion.start", safety, ADHESION_SAFETY[drive.spec.outdoors])


def motion(drive: Drive, checks: Checks) -> None:
    """Needs the running gear and, if there is one, the motor with its coupling and gearbox."""
    wheel_bearings(drive, checks, drive.speed_m_s)
    starting_adhesion(drive, checks, drive.empty_m_s2)
    if not drive.machine.powered:
        return
    machine, spec, allowed = drive.machine, drive.spec, drive.machine.acceleration_m_s2
    checks.most("speed", drive.speed_error_pct, spec.limits.speed_tolerance_pct or None)
    power = drive.pull_n * np.maximum(drive.speed_m_s, machine.speed_m_s) / drive.efficiency
    checks.most("motor.power", power / (1000 * machine.drives), drive.of("motor", "power_kw"))
    if machine.direct:
        checks.most("start.acceleration", drive.loaded_m_s2, allowed)
        longest = limit_or(spec.limits.start_time_s, 2 * drive.speed_m_s / allowed)
        checks.most("start.time", drive.start_time_s, longest)
    else:
        checks.most("motor.start", drive.start_nm, drive.max_nm)
        checks.most("start.time", drive.start_time_s, spec.limits.start_time_s or None)
    heating = traction.heating_torque_nm(
        drive.start_nm,
        heating_steady_nm(drive),
        drive.start_time_s,
        machine.travel_m / drive.speed_m_s,
        machine.duty.time_on,
    )
    checks.most("motor.heating", heating, drive.rated_nm * np.sqrt(drive.of("motor", "duty_pct") / 100))
    torque = machine.duty.load_factor * drive.starting_output_nm / (spec.open_ratio * spec.open_efficiency)
    checks.most("gearbox.torque", torque, drive.of("gearbox", "torque_nm"))
    if spec.drive_failure:
        _drive_out(drive, checks)
    if spec.rope:
        stall = drive.max_nm * drive.efficiency / drive.reach_m + spec.rope.pretension_n
        checks.least(
            "rope.stall", 1000 * drive.of("rope.model", "breaking_load_kn") / stall, ROPE_STALL_SAFETY
        )


def heating_steady_nm(drive: Drive) -> Array:
    """A hauled trolley meets only 0.6 of the resistances other than friction on average, clause 13.6."""
    if not drive.spec.rope:
        return drive.steady_nm
    machine = drive.machine
    friction = machine.loaded_kg * GRAVITY * drive.rolling * machine.flange_factor
    return drive.at_motor_nm(
        (friction + 0.6 * (drive.resistance_loaded_n - friction)) / machine.haul_efficiency
    )


def working_wheels_load_n(drive: Drive) -> float:
    """With one of two drives out, the empty trolley is moved to the other one."""
    machine = drive.machine
    if machine.drives == 2 and machine.wheels_per_drive == 1:
        return machine.wheel_max_empty_n
    return _driven_load_n(drive) * machine.working_drives / machine.drives


def failure_adhesion(drive: Drive, checks: Checks, acceleration_m_s2: Array) -> None:
    """A machine that does not start at all has a safety of 0."""
    rim = drive.resistance_empty_n + drive.machine.empty_kg * acceleration_m_s2
    safety = _slip_safety(drive, working_wheels_load_n(drive), rim) * (acceleration_m_s2 > 0)
    checks.least("adhesion.failure", safety, FAILURE_SAFETY[drive.spec.outdoors])


def _drive_out(drive: Drive, checks: Checks) -> None:
    machine = drive.machine
    torque = machine.working_drives * (drive.start_nm if machine.direct else drive.max_nm)
    rate = drive.acceleration_m_s2(torque, machine.empty_kg, drive.resistance_empty_n)
    failure_adhesion(drive, checks, rate if machine.direct else np.minimum(rate, machine.acceleration_m_s2))


def drum_mm(drive: Drive, path: str) -> Array:
    """The drum of every brake or coupling on offer, or 0. A brake suits the coupling with its own."""
    table = drive.choices[path].rows
    return np.where((table["type"] == "drum") | (table["type"] == "brake_drum"), table["drum_mm"], 0.0)


def braking(drive: Drive, checks: Checks) -> None:
    """Needs what `motion` does, and the brake."""
    machine, spec = drive.machine, drive.spec
    drum = drum_mm(drive, "coupling")[drive.option["coupling"]]
    checks.holds(
        "coupling.drum", RULES["coupling.drum"], drum_mm(drive, "brake")[drive.option["brake"]] == drum
    )
    torque = machine.duty.load_factor * np.maximum(drive.start_nm, drive.setting_nm)
    checks.most("coupling.torque", torque, drive.of("coupling", "torque_nm"), drum > 0)
    checks.most(
        "coupling.speed", drive.of("motor", "speed_rpm"), drive.of("coupling", "max_speed_rpm"), drum > 0
    )
    peak = drive.peak_nm / (spec.open_ratio * spec.open_efficiency)
    checks.most("gearbox.peak", peak, GEARBOX_OVERLOAD * drive.of("gearbox", "torque_nm"))
    checks.most("brake.rating", drive.need_nm, drive.of("brake", "torque_nm"))
    if machine.direct:
        gentlest = drive.deceleration_m_s2(drive.gentlest_nm, drive.push_empty_n, drive.braking_inertia)
        checks.most("brake.deceleration", gentlest, machine.acceleration_m_s2)
    if spec.limits.braking_distance_m:
        checks.most("brake.distance", drive.braking_distance_m, spec.limits.braking_distance_m)
    if spec.rope:
        # No wheel can slide to spare the rope.
        tension = drive.braking_peak_nm / drive.radius_m + spec.rope.pretension_n
        checks.least(
            "rope.brake", 1000 * drive.of("rope.model", "breaking_load_kn") / tension, ROPE_STALL_SAFETY
        )
    else:
        checks.most("brake.lock", drive.gentlest_nm, drive.lock_nm)
        checks.most("brake.slide", drive.hardest_m_s2, machine.sliding_m_s2)
        rate = drive.deceleration_m_s2(drive.setting_nm, drive.push_empty_n, drive.braking_inertia)
        safety = _slip_safety(
            drive, _driven_load_n(drive), machine.empty_kg * rate + drive.push_empty_n, True
        )
        checks.least("adhesion.brake", safety, ADHESION_SAFETY[spec.outdoors])


def wheel_coupling_nm(drive: Drive, output_nm: Array) -> Array:
    return drive.machine.duty.load_factor * output_nm / drive.machine.wheels_per_drive


def transmission_twist(output_nm: Array, diameter_mm: Array) -> Array:
    """Each half of the shaft carries half of the drive's torque."""
    polar = 2 * sections.inertia_mm4(diameter_mm)
    return sections.twist_deg_per_m(output_nm / 2, polar, steel.SHEAR_MODULUS_MPA)


def output(drive: Drive, checks: Checks) -> None:
    """Needs every choice. The checks of the shaft kernel come on top."""
    machine = drive.machine
    checks.most("wheel.seat", drive.size("shaft.seat_mm"), SEAT_SHARE * drive.wheel_mm)
    if not machine.driven_wheels:
        return
    torque, largest = wheel_coupling_nm(drive, drive.starting_output_nm), drive.size("shaft.end_mm")
    checks.most("wheel_coupling.torque", torque, drive.of("wheel_coupling", "torque_nm"))
    if machine.wheels_per_drive == 2:
        diameter = drive.size("shaft.transmission_mm")
        twist, largest = transmission_twist(drive.starting_output_nm, diameter), np.maximum(largest, diameter)
        checks.most("transmission.twist", twist, machine.twist_deg_per_m)
    checks.most("wheel_coupling.bore", largest, drive.of("wheel_coupling", "max_bore_mm"))


def warn(drive: Drive, checks: Checks) -> None:
    machine, radius = drive.machine, drive.wheel_mm / 2
    checks.warnings.update(dict.fromkeys(machine.cautions, True))
    if machine.powered:
        text = "with no load, slope or wind, the machine brakes harder than the allowed acceleration"
        checks.warnings[text] = drive.hardest_m_s2 > machine.acceleration_m_s2 * (1 + 1e-9)
    else:
        rolls = drive.push_n(machine.loaded_kg, 0, machine.slope) > 0
        checks.warnings["this machine has no brake, and rolls down its slope"] = rolls
    largest = rows_of("rolling_friction")["up_to_diameter_mm"].max()
    checks.warnings[f"the table of rolling friction ends at {largest:g} mm"] = drive.wheel_mm > largest
    crown, least = drive.of("rail", "crown_radius_mm"), rows_of("contact_coefficient")["radius_ratio"][0]
    beyond = drive.crowned & (np.minimum(radius / crown, crown / radius) < least)
    checks.warnings["wheel and crown radii differ by more than the table of contact covers"] = beyond
