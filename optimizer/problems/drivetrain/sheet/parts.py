"""Writes what a motor, a gearbox and a coupling bear on the calculation sheet, for every kind that has them.

Each function is given the symbols of what the kind demands of the part, which must be on the sheet already.
"""

from collections.abc import Sequence

from optimizer.messages import msg
from optimizer.problems.core.checks import OWN_RULE
from optimizer.problems.drivetrain.checks import OVERLOAD
from optimizer.problems.sheet.calculation import Block, Part


def write_motor(w: Block, motor: Part, power: str, heating: str) -> None:
    """Check the motor's power and heating. `w` must define its rated power `P_n` and torque `T_n`."""
    w.check("motor.power", power, "P_n")
    if w.wants("motor.heating"):
        w.listed("k_duty", motor, "duty_pct", "%", msg("Duty at which the motor is rated"))
        w.let("lim_T = T_n*sqrt(k_duty/100)", "N·m", msg("Torque that it bears continuously"))
        w.check("motor.heating", heating, "lim_T")


def write_gearbox(
    w: Block, gearbox: Part, design: str, peak: str, power: str, radial: str, ambient: str = ""
) -> None:
    """Check the gearbox. `ambient` is the formula of the factor on its thermal rating, if there is one."""
    w.listed("M_n", gearbox, "torque_nm", "N·m", msg("Rated torque of the gearbox"))
    w.check("gearbox.torque", design, "M_n")
    w.check(
        "gearbox.peak", peak, w.let(f"lim_M = {OVERLOAD:g}*M_n", "N·m", msg("Peak that the gearbox bears"))
    )
    if w.wants("gearbox.heat"):
        rating = w.listed("P_heat", gearbox, "thermal_kw", "kW", msg("Thermal rating, at 20 °C"))
        if ambient:
            rating = w.let(f"lim_P = P_heat*{ambient}", "kW", msg("Thermal rating here"), OWN_RULE)
        w.check("gearbox.heat", power, rating)
    if w.wants("gearbox.radial"):
        w.check("gearbox.radial", radial, w.listed("F_gn", gearbox, "radial_load_kn", "N", msg("Its rating")))


def write_gearbox_shaft(w: Block, gearbox: Part) -> list[str]:
    """Write the diameter `d_g` of the gearbox's output. Returns its symbol, or nothing if it is not known."""
    columns = [column for column in ("output_shaft_mm", "hollow_bore_mm") if column in gearbox.cells]
    title = msg("The gearbox's shaft, or the stub in its bore")
    return [w.listed("d_g", gearbox, column, "mm", title) for column in columns[:1]]


def write_coupling(
    w: Block, name: str, coupling: Part, design: str, peak: str, speed: str, shafts: Sequence[str]
) -> None:
    """Check the coupling whose choice is `name`. `w` must be a local block, and `peak` may be a formula."""
    w.listed("M_cn", coupling, "torque_nm", "N·m", msg("Rated torque of the coupling"))
    w.check(f"{name}.torque", design, "M_cn")
    if w.wants(f"{name}.peak"):
        peak = peak if peak in w else w.let(f"M_c_peak = {peak}", "N·m", msg("Its peak torque"))
        w.check(f"{name}.peak", peak, w.let(f"lim_M_c = {OVERLOAD:g}*M_cn", "N·m", msg("Peak that it bears")))
    if w.wants(f"{name}.speed"):
        w.check(
            f"{name}.speed",
            speed,
            w.listed("n_c", coupling, "max_speed_rpm", "rpm", msg("Its highest speed")),
        )
    if w.wants(f"{name}.bore"):
        thickest, *others = shafts
        if others:
            thickest = w.let(f"d_c = max({', '.join(shafts)})", "mm", msg("Thickest shaft in it"))
        w.check(
            f"{name}.bore",
            thickest,
            w.listed("d_bore", coupling, "max_bore_mm", "mm", msg("Its largest bore")),
        )
