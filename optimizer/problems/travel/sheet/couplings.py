"""Writes the checks of the motor's brake-drum coupling and of the wheels' gear couplings on the sheet."""

from optimizer.messages import msg
from optimizer.problems.core.evaluation import OWN_RULE
from optimizer.problems.sheet.calculation import Block, Part
from optimizer.problems.travel.machine import Machine


def write_at_motor(w: Block, parts: dict[str, Part]) -> None:
    brake, coupling = parts["brake"], parts["coupling"]
    for symbol, part, kind, title, without_drum in (
        ("D_brake", brake, "drum", msg("Drum of the brake"), msg("a disc brake")),
        ("D_coupling", coupling, "brake_drum", msg("Drum of the coupling"), msg("no coupling")),
    ):
        if part.cells.get("type") == kind:
            w.listed(symbol, part, "drum_mm", "mm", title)
        else:
            w.given(symbol, 0, "mm", title, without_drum)
    w.rule("coupling.drum", "D_brake == D_coupling")
    if w.wants("coupling.torque"):
        w.let("T_c = K_x*max(T_start, T_set)", "N·m", msg("Design torque of the coupling"))
        w.check("coupling.torque", "T_c", w.listed("T_cn", coupling, "torque_nm", "N·m", msg("Its rating")))
        fastest = w.listed("n_c", coupling, "max_speed_rpm", "rpm", msg("Its highest speed"))
        w.check("coupling.speed", "n_m", fastest)
    if w.wants("coupling.bore"):
        w.listed("d_m", parts["motor"], "shaft_mm", "mm", msg("The motor's shaft"))
        w.listed("d_c", coupling, "max_bore_mm", "mm", msg("Its largest bore"))
        w.check("coupling.bore", "d_m", "d_c")


def write_at_wheel(w: Block, machine: Machine, parts: dict[str, Part]) -> None:
    twin, part = machine.wheels_per_drive == 2, parts["wheel_coupling"]
    title = msg("Share of the torque at the more loaded wheel")
    if twin and machine.spec.shaft.torque_share:
        w.key("k_w", machine.spec, "shaft.torque_share", "", title)
    elif twin:
        w.let("k_w = min(max(N_max/(2*g*(M + Q)/n), 0.5), 1)", "", title, OWN_RULE)
    w.let(f"M_w = K_x*M_start{'*k_w' if twin else ''}", "N·m", msg("Design torque of a wheel coupling"))
    w.check("wheel_coupling.torque", "M_w", w.listed("M_wn", part, "torque_nm", "N·m", msg("Its rating")))
    shafts, thickest = ["d_end", "d_tr"] if twin else ["d_end"], "d_end"
    if machine.couples_gearbox:
        columns = [name for name in ("output_shaft_mm", "hollow_bore_mm") if name in parts["gearbox"].cells]
        if columns:
            shafts.append(w.listed("d_g", parts["gearbox"], columns[0], "mm", msg("The gearbox's shaft")))
    if len(shafts) > 1:
        thickest = w.let(f"d_w = max({', '.join(shafts)})", "mm", msg("Thickest shaft in it"))
    w.listed("d_bore", part, "max_bore_mm", "mm", msg("Its largest bore"))
    w.check("wheel_coupling.bore", thickest, "d_bore")
