"""The ropes of a hauled trolley."""

from optimizer.arrays import Array
from optimizer.mechanics import ropes
from optimizer.mechanics.wheels import GRAVITY
from optimizer.messages import msg
from optimizer.problems.core.evaluation import OWN_RULE, Rule
from optimizer.problems.travel.checks.base import Checks, clause
from optimizer.problems.travel.drive import Drive

STALL_SAFETY, LEAST_BEND = 2.0, 20.0

RULES = {
    "rope.strength": Rule(msg("Safety of the hauling rope"), "", clause("13")),
    "rope.stall": Rule(msg("Safety of the rope at the motor's largest torque"), "", clause("13")),
    "rope.brake": Rule(msg("Safety of the rope when the brake closes"), "", OWN_RULE),
    "rope.bend": Rule(msg("Drum over rope diameter"), "", OWN_RULE),
    "hook.weight": Rule(msg("Weight of the empty hook"), "N", clause("13")),
}


def hauling(drive: Drive, checks: Checks) -> None:
    machine, rope = drive.machine, drive.spec.rope
    assert rope
    tension = (drive.resistance_loaded_n + rope.pretension_n) / machine.haul_efficiency
    breaking = 1000 * drive.of("rope.model", "breaking_load_kn")
    checks.least("rope.strength", breaking / tension, drive.spec.limits.rope_safety or None)
    checks.least("rope.bend", rope.drum_diameter_mm / drive.of("rope.model", "diameter_mm"), LEAST_BEND)
    if rope.hook_mass_kg:
        losses = ropes.reeving_efficiency(rope.sheave_efficiency, rope.falls)
        losses *= rope.sheave_efficiency ** (rope.hoist_sheaves or 0)
        needed = ropes.sag_tension_n(rope.hoist_rope_kg_m, rope.length_m, machine.sag_m) * rope.falls / losses
        checks.least("hook.weight", GRAVITY * rope.hook_mass_kg, needed)


def _safety(drive: Drive, pull_n: Array) -> Array:
    assert drive.spec.rope
    return 1000 * drive.of("rope.model", "breaking_load_kn") / (pull_n + drive.spec.rope.pretension_n)


def stalling(drive: Drive, checks: Checks) -> None:
    checks.least("rope.stall", _safety(drive, drive.max_nm * drive.efficiency / drive.reach_m), STALL_SAFETY)


def braking(drive: Drive, checks: Checks) -> None:
    """No wheel can slide to spare the rope."""
    checks.least("rope.brake", _safety(drive, drive.braking_peak_nm / drive.radius_m), STALL_SAFETY)
