"""The working of a rolling bearing's life, static load, speed and room."""

from optimizer.mechanics import bearings
from optimizer.messages import msg
from optimizer.problems.core.evaluation import OWN_RULE
from optimizer.problems.shaft.analysis.bearing_seat import Seat
from optimizer.problems.shaft.sheet.forces import SIDES, Frame
from optimizer.problems.sheet.calculation import Block, Part

_FACTORS = {
    "ball": ("3", "F_r", "0.56*F_r + 0.44/e*F_a"),
    "self_aligning": ("3", "F_r + 0.63/e*F_a", "0.65*F_r + 0.975/e*F_a"),
    "spherical_roller": ("(10/3)", "F_r + 0.675/e*F_a", "0.67*F_r + 1.005/e*F_a"),
}
"""The life exponent, and X·Fr + Y·Fa up to and beyond Fa/Fr = e."""


def write_bearing(
    w: Block, name: str, part: Part, working: tuple[str, str], peak: tuple[str, str], factor: str = ""
) -> None:
    """The loads are formulas, radial and axial. The speed `n_b` and the life `lim_L` must be known."""
    ball = part.cells["type"] == "ball"
    exponent, light, heavy = _FACTORS[part.cells["type"]]
    w.listed("C", part, "dynamic_kn", "N", msg("Dynamic load rating"))
    w.listed("C_0", part, "static_kn", "N", msg("Static load rating"))
    w.let(f"F_r = {working[0]}", "N", msg("Radial load"))
    w.let(f"F_a = {working[1]}", "N", msg("Axial load"))
    if ball:
        w.let("e = max(0.518*(F_a/C_0)**0.24, 0.19)", "", msg("Limit of Fa/Fr"))
    else:
        w.listed("e", part, "e", "", msg("Limit of Fa/Fr"))
    if w.wants(f"{name}.life"):
        beyond = w["F_a"] > w["e"] * w["F_r"]
        load = heavy if beyond else light
        equation = f"P = {factor}*({load})" if factor else f"P = {load}"
        w.let(equation, "N", msg("Equivalent load"), f"X and Y for Fa/Fr {'above' if beyond else 'up to'} e")
        w.let(f"L = (C/P)**{exponent}*10**6/(60*n_b)", "h", msg("Rating life"))
        w.check(f"{name}.life", "L", "lim_L")
    w.let(f"F_r0 = {peak[0]}", "N", msg("Peak radial load"))
    w.let(f"F_a0 = {peak[1]}", "N", msg("Peak axial load"))
    static = "max(F_r0, 0.6*F_r0 + 0.5*F_a0)" if ball else "F_r0 + 0.66*F_a0/e"
    w.let(f"P_0 = {static}", "N", msg("Equivalent static load"))
    w.check(f"{name}.static", "P_0", "C_0")


def write_speed(w: Block, name: str, part: Part) -> None:
    """Needs the speed `n_b`."""
    if w.wants(f"{name}.speed"):
        w.check(
            f"{name}.speed", "n_b", w.listed("lim_n", part, "grease_speed_rpm", "rpm", msg("Highest speed"))
        )


def write_highest_shoulder(w: Block, part: Part) -> None:
    """Needs the bore `d_b`, and gives `d_max`."""
    title = msg("Largest shoulder that touches only the inner ring")
    if "outer_mm" in part.cells:
        w.listed("D_b", part, "outer_mm", "mm", msg("Outer diameter"))
        w.let(f"d_max = d_b + {bearings.SHOULDER_SHARE}*(D_b - d_b)", "mm", title, OWN_RULE)
    else:
        w.let("d_max = d_b", "mm", title, msg("the bearing has no outer_mm"))


def write_spacer(w: Block, symbol: str, seat: str, shoulder: str, title: str, result: str = "") -> None:
    """`shoulder` is empty at the shaft's end."""
    high = bool(shoulder) and w[shoulder] > max(w[seat], w["d_max"] + 1e-9)
    source = (
        f"the shoulder of {w[shoulder]:g} mm is {'over' if high else 'within'} that"
        if shoulder
        else msg("no shoulder")
    )
    w.given(symbol, bearings.SPACER_MM * high, "mm", title, source, result)


def write_room(w: Block, frame: Frame, bearing: int, seat: Seat, part: Part) -> None:
    """Needs the bore `d_b`."""
    name, here, sizes = frame.names[bearing], frame.x(bearing), frame.diameters_mm
    w.listed("B_b", part, "width_mm", "mm", msg("Width"))
    halves, point = ["B_b/2"] * 2, "middle"
    if seat.wide_side is not None:
        w.listed("a_b", part, "load_centre_mm", "mm", msg("From the cup's wide face to the load centre"))
        halves, point = ["max(B_b - a_b, 0)"] * 2, msg("load centre")
        halves[seat.wide_side] = "a_b"
    write_highest_shoulder(w, part)
    for side, steps, half in zip(SIDES, seat.sides, halves, strict=True):
        ends = (
            step for step in steps if step.beyond is not None and sizes[step.beyond] != sizes[seat.segment]
        )
        beyond = next(ends, steps[-1]).beyond
        if side == "left":
            free = here if beyond is None else f"{here} - x__{beyond + 1}_{beyond + 2}"
        elif beyond is None:
            free = " + ".join(
                [f"x__{len(sizes) - 1}_{len(sizes)}"] * (len(sizes) > 1) + [f"l_{len(sizes)} - {here}"]
            )
        else:
            free = f"x__{beyond}_{beyond + 1} - {here}"
        w.let(f"a_{side} = {free}", "mm", f"The seat to the {side} of its {point}")
        shoulder = "" if beyond is None else f"d_{beyond + 1}"
        write_spacer(w, f"s_{side}", f"d_{seat.segment + 1}", shoulder, f"Spacer ring on the {side}")
        w.let(f"b_{side} = {half} + s_{side}", "mm", msg("What it needs there"))
    w.let("s_ring = max(s_left, s_right)", "mm", f"Spacer ring of {name}", result=f"{name}.spacer_mm")
    tighter = "left" if w["b_left"] * w["a_right"] >= w["b_right"] * w["a_left"] * (1 - 1e-9) else "right"
    w.check(f"{name}.room", f"b_{tighter}", f"a_{tighter}")
