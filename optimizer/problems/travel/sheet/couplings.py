"""Writes the checks of the motor's brake-drum coupling and of the wheels' gear couplings on the sheet."""

from optimizer.messages import msg
from optimizer.problems.core.checks import OWN_RULE
from optimizer.problems.drivetrain.sheet.parts import write_coupling, write_gearbox_shaft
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
        if w.wants("coupling.bore"):
            w.listed("d_m", parts["motor"], "shaft_mm", "mm", msg("The motor's shaft"))
        write_coupling(w, "coupling", coupling, "T_c", "max(T_max, T_set)", "n_m", ["d_m"])


def write_at_wheel(w: Block, machine: Machine, parts: dict[str, Part]) -> None:
    twin, part = machine.wheels_per_drive == 2, parts["wheel_coupling"]
    title = msg("Share of the torque at the more loaded wheel")
    if twin and machine.spec.shaft.torque_share:
        w.key("k_w", machine.spec, "shaft.torque_share", "", title)
    elif twin:
        w.let("k_w = min(max(N_max/(2*g*(M + Q)/n), 0.5), 1)", "", title, OWN_RULE)
    share = "*k_w" if twin else ""
    if twin:
        w.share("k_w")
    w.let(f"M_w = K_x*M_start{share}", "N·m", msg("Design torque of a wheel coupling"))
    shafts = ["d_end", "d_tr"] if twin else ["d_end"]
    shafts += write_gearbox_shaft(w, parts["gearbox"]) if machine.couples_gearbox else []
    write_coupling(w, "wheel_coupling", part, "M_w", f"M_peak{share}", "n_b", shafts)
