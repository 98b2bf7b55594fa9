"""Writes the checks of the wheels' rolling bearings or bushes on the calculation sheet."""

from optimizer.messages import joined, msg, term
from optimizer.problems.core.checks import OWN_RULE
from optimizer.problems.shaft.sheet.bearings import (
    write_bearing,
    write_highest_shoulder,
    write_spacer,
    write_speed,
)
from optimizer.problems.sheet.calculation import Block, Part
from optimizer.problems.travel.checks.bearings import BUSH_LIMITS
from optimizer.problems.travel.clauses import clause
from optimizer.problems.travel.machine import Machine


def write(w: Block, machine: Machine, parts: dict[str, Part]) -> None:
    spec = machine.spec
    if not spec.bush:
        w.let("n_b = 60000*v/(pi*D)", "rpm", msg("Speed of the wheel"))
        if machine.life_h:
            source = joined([OWN_RULE, term(spec.duty)], ": ")
            w.key("lim_L", spec, "limits.life_h", "h", msg("Least life"), machine.life_h, source)
        peak = "N_max/2 + H_max*D/2/(l_seat + l_j)", "H_max"
        write_bearing(w, "bearing", parts["bearing"], ("N_eq/2", "H_mean"), peak)
        write_speed(w, "bearing", parts["bearing"])
        if spec.limits.bearing_room:
            w.let("d_b = d", "mm", msg("Bore"))
            write_highest_shoulder(w, parts["bearing"])
            title = msg("Spacer ring beside each bearing")
            write_spacer(w, "s_ring", "d", "d_seat", title, "bearing.spacer_mm")
        return
    lines = (
        ("pressure", "p", "N_max/(2*d*l_j)", "MPa", msg("Pressure in the bush")),
        ("speed", "v_s", "v*d/D", "m/s", msg("Sliding speed in the bush")),
        ("work", "pv", "p*v_s", "MPa·m/s", msg("Pressure times speed in the bush")),
    )
    allowed = msg("Allowed pressure"), msg("Allowed sliding speed"), msg("Allowed pressure times speed")
    limits, source = BUSH_LIMITS[spec.bush.material], joined([clause("8.6"), term(spec.bush.material)], ": ")
    for (name, symbol, text, unit, title), limit, limit_title in zip(lines, limits, allowed, strict=True):
        if limit:
            w.let(f"{symbol} = {text}", unit, title)
            w.given(f"lim_{symbol}", limit, unit, limit_title, source)
            w.check(f"bush.{name}", symbol, f"lim_{symbol}")
