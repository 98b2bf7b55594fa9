"""The result columns of a travel sweep."""

from collections.abc import Callable, Mapping

from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.core.problem import Choice, Columns
from optimizer.problems.travel.checks import RULES
from optimizer.problems.travel.machine import Machine

_STRENGTH = ("fatigue", "yield")
_SHAFT_POINTS = ("A", "B", "wheel", "drive", "end_journal_a", "journal_a_seat", "seat_journal_b")
_SHAFT = [f"shaft.{point}.{check}" for check in _STRENGTH for point in _SHAFT_POINTS]
_SHAFT += [f"shaft.{check}" for check in ("wheel.key", "drive.key", "A.slope", "B.slope", "journal_a.step")]
_SHAFT += [f"shaft.{point}.{check}" for point in ("wheel", "drive") for check in ("edge", "key_peak")]
_TRANSMISSION = [
    f"transmission.{end}.{check}" for check in (*_STRENGTH, "key", "key_peak") for end in ("input", "output")
]
_POWERED = (
    "start_time_s",
    "acceleration_m_s2",
    "brake_setting_nm",
    "braking_time_s",
    "braking_distance_m",
    "deceleration_m_s2",
)


def columns_of(
    machine: Machine,
    offers: Mapping[str, Choice],
    ours: Evaluation,
    varies: Callable[[str], bool],
    gearmotors: bool,
) -> Columns:
    """Those of this case, as any evaluation of it has them, and of every feature that the sweep may add."""
    spec, values = machine.spec, list(ours.values)
    choices = {path: type(choice.options[0]) for path, choice in offers.items()}

    def may(present: object, *paths: str) -> bool:
        return bool(present) or any(map(varies, paths))

    two_wheels = may(machine.wheels_per_drive == 2, "drives", "driven_wheels", "machine", "rope")
    possible = {
        "roller": may(spec.side_roller_diameter_mm, "side_roller_diameter_mm"),
        "bearing": may(not spec.bush, "bush"),
        "bush": may(spec.bush, "bush"),
        "rope": may(spec.rope, "rope"),
        "hook": may(spec.rope, "rope"),
        "speed.below": may(spec.limits.speed_below_pct, "limits.speed_below_pct"),
        "motor.rotor": may(machine.direct, "control"),
        "motor.slip": may(machine.direct, "control"),
        "motor.frequency": may(machine.direct, "control"),
        "gearbox.radial": may(spec.open_pinion_mm or spec.rope, "open_pinion_mm", "rope"),
        "start.time": may(machine.direct or spec.limits.start_time_s, "control", "limits.start_time_s"),
        "start": may(machine.direct, "control"),
        "brake.deceleration": may(machine.direct, "control"),
        "adhesion.failure": may(spec.drive_failure, "drive_failure"),
        "gearmotor": may(gearmotors, "gearmotor"),
        "transmission": two_wheels,
    }
    checks = [name for name in RULES if possible.get(name, possible.get(name.split(".")[0], True))]
    checks += [*_SHAFT, *ours.checks, *[*_TRANSMISSION, "transmission.blank"] * two_wheels]
    if possible["gearmotor"] and may(machine.powered, "duty"):
        choices["gearmotor"] = str
        values.append("mass.gearmotors_kg")
    if varies("duty"):
        choices.update(dict.fromkeys(("motor", "gearbox") * (not gearmotors) + ("brake", "coupling"), str))
        values += _POWERED
    if varies("bush"):
        choices.update({"bearing": str, "shaft.journal_mm": float})
    if varies("rope"):
        choices.update({"rope.model": str, "wheel_coupling": str, "shaft.end_mm": float})
    if two_wheels:
        choices["shaft.transmission_mm"] = float
        values += ["transmission.supports", "transmission.span_m"]
    values += ["bearing.spacer_mm"] * possible["bearing"]
    values += ["roller.bearing_load_n"] * possible["roller"]
    values += ["clamps.holding_force_n", "clamps.jaw_force_n"] * varies("clamps")
    return Columns(choices, list(dict.fromkeys(checks)), dict.fromkeys(values, float))
