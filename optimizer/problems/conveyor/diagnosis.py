"""Why no whole drive passes."""

import numpy as np

from optimizer.catalogues.library import Library
from optimizer.messages import msg
from optimizer.problems.conveyor.drive import POWER_RESERVE, Demands
from optimizer.problems.conveyor.haulage_chains import STALL_SAFETY
from optimizer.problems.core.problem import Problem
from optimizer.problems.core.remedies import design_with, failing
from optimizer.problems.core.solution import Design
from optimizer.problems.shaft.diagnosis import of_shaft

_CAUSES = {
    "belt.capacity": msg("the belt cannot carry this much; make it wider or faster"),
    "belt.strength": (
        msg("the belt is too weak for its tension; make it wider, or give a higher duty.belt_rating_n_mm")
    ),
    "drum.least": msg("no drum on offer is as large as the belt needs"),
    "chain.strength": msg("no chain on offer in this pitch is strong enough"),
    "chain.peak": msg("no chain on offer in this pitch bears the motor's largest torque"),
    "drive.pinion": msg("the pinion is too small for the gearbox's shaft"),
    "chain.mass": msg(
        "a chain that is strong enough weighs more than duty.moving_kg_m, which must include it"
    ),
    "gearbox.torque": msg("no gearbox on offer with a fitting ratio is strong enough"),
    "gearbox.peak": msg("no gearbox on offer with a fitting ratio bears the motor's largest torque"),
    "gearbox.heat": msg("the gearbox would run too hot"),
    "gearbox.radial": msg("the pinion pulls too hard on the gearbox; make it larger"),
    "coupling.torque": msg("no coupling on offer is strong enough"),
    "coupling.peak": msg("no coupling on offer is strong enough"),
    "coupling.bore": msg("no coupling on offer takes the shafts"),
}


def sentences(problem: Problem, library: Library, demands: Demands, miss: Design) -> list[str]:
    fails, whole = failing(miss), "gearmotor" in demands.chosen
    if plain := _out_of_reach(demands):
        return plain + [_CAUSES[name] for name in fails if name.startswith("belt.") and name in _CAUSES]
    if any(name.startswith("chain.") for name in fails) and problem.spec.has_duty:
        chains, pitch = problem.choices["chain.model"].rows, problem.spec.chain.pitch_mm
        made = (chains["min_pitch_mm"] <= pitch) & (pitch <= chains["max_pitch_mm"])
        needed_n = max(miss.checks["chain.strength"].value, STALL_SAFETY * miss.checks["chain.peak"].value)
        if (1000 * chains["breaking_load_kn"][made] >= needed_n).any():
            fails = ["chain.mass" if name.startswith("chain.") else name for name in fails]
    found = [_CAUSES[name] for name in fails if name in _CAUSES]
    for point, seat in (("drive", "end"), ("hub", "hub")):
        if {f"{point}.key", f"{point}.key_peak"} & set(fails):
            key = (
                f"shaft.{seat}_key_mm"
                if getattr(problem.spec.shaft, f"{seat}_key_mm")
                else f"layout.{seat}_length_mm"
            )
            found.append(f"the key of the {seat} is too short: raise {key}")
    if any(name.startswith("speed") for name in fails):
        found.append(
            f"no {'gearmotor' if whole else 'motor and gearbox'} on offer that would serve runs at this speed"
        )
        if design_with(problem, library, {"limits.speed_tolerance_pct": 25.0}):
            found.append("limits.speed_tolerance_pct = 25 gives a design")
    if "belt.start" in fails:
        found.append(msg("the belt would slip on a direct start"))
        if factor := next(
            (n for n in (4.0, 5.0, 7.0) if design_with(problem, library, {"duty.start_factor": n})), None
        ):
            found.append(f"duty.start_factor = {factor:g} gives a design")
    if any(name.startswith("motor.") for name in fails):
        found.append(msg("no motor on offer that suits a gearbox is strong enough"))
    if not found:
        found = of_shaft(
            problem, library, miss, [path for path in problem.choices if path.startswith("shaft.")], "AB"
        )
    return list(
        dict.fromkeys(text.replace("gearbox on", "gearmotor on") if whole else text for text in found)
    )


def _out_of_reach(demands: Demands) -> list[str]:
    """What is beyond every part on offer, whatever the others are."""
    motors, gearboxes, part = (
        demands.motors,
        demands.gearboxes,
        "gearmotor" if "gearmotor" in demands.chosen else "motor",
    )
    usable = demands.drums_mm >= min(demands.columns.get("least_drum_mm", [0])[0], demands.drums_mm[-1])
    shaft_kw = (demands.torque_nm * demands.asked_rpm).min() * np.pi / 30_000
    needed_kw = POWER_RESERVE * shaft_kw / (gearboxes["efficiency"].max() * demands.efficiency)
    if needed_kw > motors["power_kw"].max():
        return [
            f"it needs a {part} of {needed_kw:.4g} kW or more, and the largest "
            f"on offer has {motors['power_kw'].max():g}"
        ]
    slowest = motors["speed_rpm"].min() / gearboxes["ratio"].max() / demands.columns["open_ratio"][0]
    asked = demands.asked_rpm[0, usable].max()
    if slowest > asked * (1 + demands.columns["tolerance_pct"][0] / 100):
        cause = f"the shaft turns at {asked:.3g} rpm, and no drive on offer is slower than {slowest:.3g}"
        return [f'{cause}; add an open stage, such as drive.type = "chain"']
    return []
