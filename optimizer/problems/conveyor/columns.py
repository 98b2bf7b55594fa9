"""The result columns that a whole drive adds to its shaft's."""

from collections.abc import Callable

from optimizer.problems.conveyor.spec import ConveyorSpec
from optimizer.problems.core.problem import Columns

_VALUES = "pull_n torque_nm power_kw actual_speed_m_s actual_speed_rpm peak_torque_nm"
_BELT_VALUES = "takeup_n tail_tension_n belt_rating_n_mm least_drum_mm"
_CHECKS = "speed speed.below motor.power motor.start motor.heating gearbox.torque gearbox.peak gearbox.heat"
_COUPLING_CHECKS = "coupling.torque coupling.peak coupling.speed coupling.bore"


def drive_columns(
    columns: Columns, spec: ConveyorSpec, gearmotors: bool, varies: Callable[[str], bool]
) -> list[str]:
    """Add the choices and values that any case of a sweep may have, and return the checks."""
    duty, retyped = spec.has_duty or varies("duty"), varies("drive.type")
    belt, chain = duty and (spec.drum or varies("drum")), duty and (spec.chain or varies("chain"))
    coupled = spec.drive.type == "coupling" or retyped
    whole_units = gearmotors or spec.gearmotor is not None
    parts = ["gearmotor"] * (whole_units or varies("gearmotor")) + ["motor", "gearbox"] * (not whole_units)
    chosen = {"drum.diameter_mm": float} if belt else {}
    columns.choices = {**dict.fromkeys(parts + ["coupling"] * coupled, str), **chosen, **columns.choices}
    values = _VALUES.split() + ["backstop_nm"] * duty + _BELT_VALUES.split() * bool(belt)
    columns.values = dict.fromkeys(values, float) | columns.values
    checks = _CHECKS.split() + _COUPLING_CHECKS.split() * coupled + ["chain.mass"] * bool(chain)
    checks += ["gearbox.radial"] * (spec.drive.type != "coupling" or retyped)
    checks += ["drive.pinion"] * (spec.drive.type != "coupling" or retyped)
    checks += ["chain.peak"] * bool(spec.chain or varies("chain"))
    if belt:
        checks += ["belt.strength", "drum.least"]
        checks += ["belt.capacity"] * bool(
            (spec.duty and spec.duty.bulk_density_kg_m3) or varies("duty.bulk_density_kg_m3")
        )
        checks += ["belt.start"] * (spec.drive.control == "direct" or varies("drive.control"))
    return checks
