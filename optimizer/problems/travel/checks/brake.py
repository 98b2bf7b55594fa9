"""The brake's torque and heat, and how hard and how far it stops the machine."""

import numpy as np

from optimizer.arrays import Array
from optimizer.catalogues.table import Table
from optimizer.mechanics import brakes, gears
from optimizer.messages import msg
from optimizer.problems.core.evaluation import OWN_RULE, Rule
from optimizer.problems.travel.checks.base import Checks, clause
from optimizer.problems.travel.drive import Drive

HARD_BRAKING = 1.5
"""Times the allowed acceleration."""
FLYWHEEL = 5.0

RULES = {
    "brake.rating": Rule(msg("Torque that the brake must give"), "N·m", clause("9.6")),
    "brake.work": Rule(msg("Heat of one stop in a brake"), "kJ", OWN_RULE),
    "brake.lock": Rule(msg("Gentlest brake setting against wheel lock"), "N·m", clause("9.8")),
    "brake.slide": Rule(msg("Deceleration against sliding, empty"), "m/s²", clause("9.3")),
    "brake.deceleration": Rule(msg("Deceleration at the gentlest setting"), "m/s²", clause("9.12")),
    "brake.distance": Rule(msg("Braking distance, loaded"), "m", clause("9.11"), sizes=False),
}


def check(drive: Drive, checks: Checks) -> None:
    machine = drive.machine
    checks.most("brake.rating", drive.need_nm, drive.of("brake", "torque_nm"))
    if drive.spec.limits.brake_work:
        turning = gears.angular_speed(drive.of("motor", "speed_rpm"))
        work = brakes.stop_work_kj(drive.setting_nm, turning, drive.braking_time_s)
        checks.most("brake.work", work, _allowed_work_kj(drive))
    if machine.direct:
        gentlest = drive.deceleration_m_s2(drive.gentlest_nm, drive.push_empty_n, drive.brisk.braking_inertia)
        checks.most("brake.deceleration", gentlest, machine.acceleration_m_s2)
    checks.most("brake.distance", drive.braking_distance_m, drive.allowed_distance_m)
    if not drive.spec.rope:
        checks.most("brake.lock", drive.gentlest_nm, drive.lock_nm)
        checks.most("brake.slide", drive.hardest_m_s2, machine.sliding_m_s2)


def single_stop_kj(table: Table) -> Array:
    return np.where(np.isnan(table["work_kj"]), brakes.usual_work_kj(table["torque_nm"]), table["work_kj"])


def _allowed_work_kj(drive: Drive) -> Array:
    """On an inverter the brake closes only in an emergency. On direct start it makes every stop."""
    table, row = drive.choices["brake"].rows, drive.option["brake"]
    single = single_stop_kj(table)
    if not drive.machine.direct:
        return single[row]
    listed = table["transition_per_h"]
    transition = np.where(np.isnan(listed), brakes.usual_transition_per_h(table["torque_nm"]), listed)
    return brakes.repeated_work_kj(
        single[row], transition[row], drive.machine.starts_per_hour(drive.speed_m_s)
    )


def warn(drive: Drive, checks: Checks) -> None:
    machine = drive.machine
    if not machine.powered:
        rolls = drive.push_n(machine.loaded_kg, 0, machine.slope) > 0
        checks.warnings[msg("this machine has no brake, and rolls down its slope")] = rolls
        return
    text = f"the brake drum has over {FLYWHEEL:g} times the motor's inertia, and so serves as a flywheel"
    checks.warnings[text] = drive.of("coupling", "inertia_kg_m2") > FLYWHEEL * drive.of(
        "motor", "inertia_kg_m2"
    )
    if machine.direct:
        text = f"every loaded stop is over {HARD_BRAKING:g} times as hard as the allowed acceleration"
        checks.warnings[text] = drive.level_braking_m_s2 > HARD_BRAKING * machine.acceleration_m_s2
