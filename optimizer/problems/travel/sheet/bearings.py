"""The working of the wheels' rolling bearings or bushes."""

from optimizer.messages import msg
from optimizer.problems.core.evaluation import OWN_RULE
from optimizer.problems.shaft.sheet.bearings import (
    write_bearing,
    write_highest_shoulder,
    write_spacer,
    write_speed,
)
from optimizer.problems.sheet.calculation import Block, Part
from optimizer.problems.travel.checks.base import clause
from optimizer.problems.travel.checks.bearings import BUSH_LIMITS
from optimizer.problems.travel.machine import Machine


def write(w: Block, machine: Machine, parts: dict[str, Part]) -> None:
    spec = machine.spec
    if not spec.bush:
        w.let("n_b = 60000*v/(pi*D)", "rpm", msg("Speed of the wheel"))
        if machine.life_h:
            w.key(
                "lim_L",
                spec,
                "limits.life_h",
                "h",
                msg("Least life"),
                machine.life_h,
                f"{OWN_RULE}: {spec.duty}",
            )
        peak = "N_max/2 + H_max*D/2/(l_seat + l_j)", "H_max"
        write_bearing(w, "bearing", parts["bearing"], ("N_eq/2", "H_mean"), peak)
        write_speed(w, "bearing", parts["bearing"])
        if spec.limits.bearing_room:
            w.let("d_b = d", "mm", msg("Bore"))
            write_highest_shoulder(w, parts["bearing"])
            write_spacer(
                w, "s_ring", "d", "d_seat", msg("Spacer ring beside each bearing"), "bearing.spacer_mm"
            )
        return
    lines = (
        ("pressure", "p", "N_max/(2*d*l_j)", "MPa", "pressure"),
        ("speed", "v_s", "v*d/D", "m/s", msg("sliding speed")),
        ("work", "pv", "p*v_s", "MPa·m/s", msg("pressure times speed")),
    )
    for (name, symbol, text, unit, title), limit in zip(lines, BUSH_LIMITS[spec.bush.material], strict=True):
        if limit:
            w.let(f"{symbol} = {text}", unit, f"{title.capitalize()} in the bush")
            w.given(
                f"lim_{symbol}", limit, unit, f"Allowed {title}", f"{clause('8.6')}: {spec.bush.material}"
            )
            w.check(f"bush.{name}", symbol, f"lim_{symbol}")
