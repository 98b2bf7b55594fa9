"""Writes the checks of the gearbox's torque, heat and radial load on the calculation sheet."""

from optimizer.messages import msg
from optimizer.problems.core.checks import OWN_RULE
from optimizer.problems.drivetrain.sheet.parts import write_gearbox
from optimizer.problems.sheet.calculation import Block, Part
from optimizer.problems.travel.clauses import clause
from optimizer.problems.travel.drive import DRUM_FACTOR, PINION_FACTOR
from optimizer.problems.travel.machine import Machine
from optimizer.problems.travel.sheet.motion import low_end


def write_torques(w: Block, machine: Machine) -> None:
    """Write one drive's working and peak torques, `M_work` and `M_peak`. Motor and brake must come first."""
    rotor, rate = low_end(w, "J"), "a_max" if "a_max" in w else "a"
    title = msg("The machine's share of the inertia")
    w.let(f"k = m_d*r**2/(m_d*r**2 + {rotor}*u**2)", "", title, clause("11"))
    working, accelerating = "M_c + 2*k*(M_start - M_c)", ""
    if machine.spec.limits.load_inertia:
        title = msg("Torque that accelerates the loaded machine")
        w.let(f"M_a = M_c + (M + Q)*{rate}*r/z", "N·m", title, OWN_RULE)
        working, accelerating = f"max({working}, M_a)", ", M_a"
    w.let(f"M_work = {working}", "N·m", msg("Working torque of one drive"), clause("11, 12"))
    w.let("M_brake = 2*k*T_set*u/η", "N·m", msg("Its peak when the brake closes"), clause("11"))
    peak = f"M_peak = max(M_c + 2*k*(T_max*u*η - M_c), M_brake{accelerating})"
    w.let(peak, "N·m", msg("Peak torque of one drive"), clause("11, 12"), "peak_torque_nm")


def write(w: Block, machine: Machine, part: Part) -> None:
    """Write what the drive demands of its gearbox, and the gearbox's checks."""
    spec, stage = machine.spec, "/(u_o*η_o)" if "u_o" in w else ""
    w.let(f"M_g = K_x*M_start{stage}", "N·m", msg("Design torque of the gearbox"))
    peak = w.let(f"M_g_peak = M_peak{stage}", "N·m", msg("Peak torque of the gearbox")) if stage else "M_peak"
    if w.wants("gearbox.heat"):
        w.let("P_mean = k_on*P_s", "kW", msg("Mean input power"))
    if w.wants("gearbox.radial"):
        if spec.open_pinion_mm:
            w.key("d_p", spec, "open_pinion_mm", "mm", msg("Diameter of the pinion"))
            force = f"{PINION_FACTOR}*2000*M_g/d_p"
        else:
            w.key("S_rest", spec, "rope.pretension_n", "N", msg("Pretension"))
            force = f"max({DRUM_FACTOR}*2000*M_g/D_drum, 2000*M_g/D_drum + 2*S_rest)"
        w.let(f"F_g = {force}", "N", msg("Radial load on the output"))
    write_gearbox(w, part, "M_g", peak, "P_mean", "F_g")
