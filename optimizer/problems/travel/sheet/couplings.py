"""The working of the brake-drum coupling at the motor, and of the gear couplings at the wheels."""

from optimizer.messages import msg
from optimizer.problems.core.evaluation import OWN_RULE
from optimizer.problems.sheet.calculation import Block, Part
from optimizer.problems.travel.machine import Machine


def write_at_motor(w: Block, parts: dict[str, Part]) -> None:
    for symbol, path, kind in (("D_brake", "brake", "drum"), ("D_coupling", "coupling", "brake_drum")):
        if parts[path].cells.get("type") == kind:
            w.listed(symbol, parts[path], "drum_mm", "mm", f"Drum of the {path}")
        else:
            w.given(
                symbol,
                0,
                "mm",
                f"Drum of the {path}",
                msg("a disc brake") if path == "brake" else msg("no coupling"),
            )
    w.rule("coupling.drum", "D_brake == D_coupling")
    if w.wants("coupling.torque"):
        w.let("T_c = K_x*max(T_start, T_set)", "N·m", msg("Design torque of the coupling"))
        w.check(
            "coupling.torque",
            "T_c",
            w.listed("T_cn", parts["coupling"], "torque_nm", "N·m", msg("Its rating")),
        )
        fastest = w.listed("n_c", parts["coupling"], "max_speed_rpm", "rpm", msg("Its highest speed"))
        w.check("coupling.speed", "n_m", fastest)
    if w.wants("coupling.bore"):
        shaft = w.listed("d_m", parts["motor"], "shaft_mm", "mm", msg("The motor's shaft"))
        w.check(
            "coupling.bore",
            shaft,
            w.listed("d_c", parts["coupling"], "max_bore_mm", "mm", msg("Its largest bore")),
        )


def write_at_wheel(w: Block, machine: Machine, parts: dict[str, Part]) -> None:
    twin, part = machine.wheels_per_drive == 2, parts["wheel_coupling"]
    title = msg("Share of the torque at the more loaded wheel")
    if twin and machine.spec.shaft.torque_share:
        w.key("k_w", machine.spec, "shaft.torque_share", "", title)
    elif twin:
        w.let("k_w = min(max(N_max/(2*g*(M + Q)/n), 0.5), 1)", "", title, OWN_RULE)
    w.let(f"M_w = K_x*M_start{'*k_w' * twin}", "N·m", msg("Design torque of a wheel coupling"))
    w.check("wheel_coupling.torque", "M_w", w.listed("M_wn", part, "torque_nm", "N·m", msg("Its rating")))
    shafts = ["d_end", *["d_tr"] * twin]
    if machine.couples_gearbox:
        columns = [one for one in ("output_shaft_mm", "hollow_bore_mm") if one in parts["gearbox"].cells]
        shafts += [
            w.listed("d_g", parts["gearbox"], one, "mm", msg("The gearbox's shaft")) for one in columns[:1]
        ]
    shaft = (
        w.let(f"d_w = max({', '.join(shafts)})", "mm", msg("Thickest shaft in it")) if shafts[1:] else "d_end"
    )
    w.check(
        "wheel_coupling.bore", shaft, w.listed("d_bore", part, "max_bore_mm", "mm", msg("Its largest bore"))
    )
