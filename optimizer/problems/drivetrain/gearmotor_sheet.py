"""A gearmotor as the motor, gearbox and brake that a working is written with."""

from optimizer.catalogues.gearmotors import BORROWED, RANGED, Split
from optimizer.messages import msg
from optimizer.problems.sheet.calculation import Part

NOT_CHECKED = msg(
    "The gearmotor's mounting and torque arm, and its maker's own service factor for the starts."
)
_PEERS = msg("the built-in motors of this power and speed")
_DERIVED = {
    "speed_rpm": msg("output_rpm × ratio"),
    "efficiency": msg("the output's power over power_kw, and no more than a built-in gearbox has"),
}


def parts_of(split: Split, chosen: Part, row: int) -> dict[str, Part]:
    """A figure that is a range has its other end as `least_<column>`."""
    unit = chosen.cells
    name = f"gearmotors: {unit['model']}"
    sources = {column: f"{name}, {how}" for column, how in _DERIVED.items() if column not in unit}
    motor = split.motors.row(row)
    for column in (column for column in BORROWED if column not in unit):
        sources[column] = f"the {'highest' if column in RANGED else 'lowest'} of {_PEERS}"
        if column in RANGED:
            motor[f"least_{column}"] = min(one[column][row] for one in (split.brisk, split.sluggish))
            sources[f"least_{column}"] = f"the lowest of {_PEERS}"
    sources["slip_rpm"] = f"the least slip of this gearmotor and of {_PEERS}"
    if "speed_rpm" in unit:
        del motor["slip_rpm"]
    rating = f"{name}, service_factor × output_torque_nm" + ", at most torque_nm" * ("torque_nm" in unit)
    found = {
        "motor": Part("gearmotors", motor, sources),
        "gearbox": Part("gearmotors", split.gearboxes.row(row), sources | {"torque_nm": rating}),
    }
    if "brake_torque_nm" in unit:
        fixed = {} if "brake_min_torque_nm" in unit else {"min_torque_nm": f"{name}, taken as not adjustable"}
        found["brake"] = Part("gearmotors", split.brakes.row(row) | {"model": unit["model"]}, fixed)
    return found
