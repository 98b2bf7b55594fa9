"""The working of a rolling bearing's life and static load."""

from optimizer.problems.working import Block, Part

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
    w.listed("C", part, "dynamic_kn", "N", "Dynamic load rating")
    w.listed("C_0", part, "static_kn", "N", "Static load rating")
    w.let(f"F_r = {working[0]}", "N", "Radial load")
    w.let(f"F_a = {working[1]}", "N", "Axial load")
    if ball:
        w.let("e = max(0.518*(F_a/C_0)**0.24, 0.19)", "", "Limit of Fa/Fr")
    else:
        w.listed("e", part, "e", "", "Limit of Fa/Fr")
    if w.wants(f"{name}.life"):
        beyond = w["F_a"] > w["e"] * w["F_r"]
        load = heavy if beyond else light
        equation = f"P = {factor}*({load})" if factor else f"P = {load}"
        w.let(equation, "N", "Equivalent load", f"X and Y for Fa/Fr {'above' if beyond else 'up to'} e")
        w.let(f"L = (C/P)**{exponent}*10**6/(60*n_b)", "h", "Rating life")
        w.check(f"{name}.life", "L", "lim_L")
    w.let(f"F_r0 = {peak[0]}", "N", "Peak radial load")
    w.let(f"F_a0 = {peak[1]}", "N", "Peak axial load")
    static = "max(F_r0, 0.6*F_r0 + 0.5*F_a0)" if ball else "F_r0 + 0.66*F_a0/e"
    w.let(f"P_0 = {static}", "N", "Equivalent static load")
    w.check(f"{name}.static", "P_0", "C_0")
