"""The working of the rail clamps."""

from optimizer.messages import msg
from optimizer.problems.sheet.calculation import Block
from optimizer.problems.travel.batch import JAW_FRICTION
from optimizer.problems.travel.checks.base import clause
from optimizer.problems.travel.spec import TravelSpec


def write(w: Block, spec: TravelSpec) -> None:
    w.key("n_clamps", spec, "clamps", "", msg("Clamps"))
    w.given(
        "f_jaw", JAW_FRICTION[spec.clamp_jaws], "", msg("Friction of the jaws"), f"{spec.clamp_jaws} jaws"
    )
    holding = "F_hold = 1.2*max(P_park, 0)/n_clamps"
    w.let(holding, "N", msg("Force that a clamp must hold"), clause("14"), "clamps.holding_force_n")
    w.let("F_jaw = F_hold/(2*f_jaw)", "N", msg("Force on a clamp's jaws"), clause("14"), "clamps.jaw_force_n")
