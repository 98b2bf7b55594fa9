"""The checks of the brake's torque and heat, and of how hard and how far it stops the machine."""

import numpy as np

from optimizer.arrays import Array
from optimizer.catalogues.table import Table
from optimizer.mechanics import brakes, gears
from optimizer.messages import msg
from optimizer.problems.core.checks import CheckSet, Remedy, Scope
from optimizer.problems.core.comparison import Comparison, at_most
from optimizer.problems.travel.clauses import clause
from optimizer.problems.travel.drive import Drive

HARD_BRAKING = 1.5
"""A loaded stop gets a warning if it is this many times as hard as the allowed acceleration."""
FLYWHEEL = 5.0
"""A brake drum gets a warning if it has this many times the motor's inertia."""

BRAKE = CheckSet[Drive](topic=msg("Brake"), depends_on=Scope.BRAKE, mended_by=Remedy.MORE_ADHESION)
BRAKE.omit("brake.wear", msg("Wear of the brake's lining."))


@BRAKE.define(
    "brake.rating",
    msg("Torque that the brake must give"),
    "N·m",
    clause("9.6"),
    mended_by=Remedy.NONE,
    rating=("torque_nm", 1),
)
def rating(drive: Drive) -> Comparison:
    return at_most(drive.need_nm, drive.of("brake", "torque_nm"))


@BRAKE.define(
    "brake.work", msg("Heat of one stop in a brake"), "kJ", switches=("brake_work",), mended_by=Remedy.NONE
)
def work(drive: Drive) -> Comparison:
    """On an inverter the brake closes only in an emergency. On direct start it makes every stop."""
    table, row = drive.choices["brake"].rows, drive.option["brake"]
    allowed_kj = single_stop_kj(table)[row]
    if drive.machine.direct:
        listed = table["transition_per_h"]
        transition = np.where(np.isnan(listed), brakes.usual_transition_per_h(table["torque_nm"]), listed)
        stops_per_h = drive.machine.starts_per_hour(drive.speed_m_s)
        allowed_kj = brakes.repeated_work_kj(allowed_kj, transition[row], stops_per_h)
    speed_rad_s = gears.angular_speed(drive.of("motor", "speed_rpm"))
    return at_most(brakes.stop_work_kj(drive.setting_nm, speed_rad_s, drive.braking_time_s), allowed_kj)


@BRAKE.define("brake.lock", msg("Gentlest brake setting against wheel lock"), "N·m", clause("9.8"))
def wheel_lock(drive: Drive) -> Comparison | None:
    return None if drive.spec.rope else at_most(drive.gentlest_nm, drive.lock_nm)


@BRAKE.define("brake.slide", msg("Deceleration against sliding, empty"), "m/s²", clause("9.3"))
def sliding(drive: Drive) -> Comparison | None:
    return None if drive.spec.rope else at_most(drive.hardest_m_s2, drive.machine.sliding_m_s2)


@BRAKE.define(
    "brake.deceleration",
    msg("Deceleration at the gentlest setting"),
    "m/s²",
    clause("9.12"),
    when=lambda drive: drive.machine.direct,
    varies_with=("control",),
)
def deceleration(drive: Drive) -> Comparison:
    rate = drive.deceleration_m_s2(drive.gentlest_nm, drive.push_empty_n, drive.brisk.braking_inertia)
    return at_most(rate, drive.machine.acceleration_m_s2)


@BRAKE.define(
    "brake.distance",
    msg("Braking distance, loaded"),
    "m",
    clause("9.11"),
    switches=("braking_distance_m",),
    sizes=False,
)
def distance(drive: Drive) -> Comparison:
    return at_most(drive.braking_distance_m, drive.allowed_distance_m)


def single_stop_kj(table: Table) -> Array:
    """The heat that each brake of a catalogue can take in one stop."""
    return np.where(np.isnan(table["work_kj"]), brakes.usual_work_kj(table["torque_nm"]), table["work_kj"])


def warnings(drive: Drive) -> dict[str, Array]:
    machine = drive.machine
    if not machine.powered:
        rolls = drive.push_n(machine.loaded_kg, 0, machine.slope) > 0
        return {msg("this machine has no brake, and rolls down its slope"): rolls}
    text = msg(
        "the brake drum has over {times:g} times the motor's inertia, and so serves as a flywheel",
        times=FLYWHEEL,
    )
    texts = {text: drive.of("coupling", "inertia_kg_m2") > FLYWHEEL * drive.of("motor", "inertia_kg_m2")}
    if machine.direct:
        text = msg(
            "every loaded stop is over {times:g} times as hard as the allowed acceleration",
            times=HARD_BRAKING,
        )
        texts[text] = drive.level_braking_m_s2 > HARD_BRAKING * machine.acceleration_m_s2
    return texts
