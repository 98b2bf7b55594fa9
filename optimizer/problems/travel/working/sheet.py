"""The calculation sheet of `kind = "travel"`."""

from optimizer.problems.evaluation import OWN_RULE
from optimizer.problems.shaft.working import checks as shaft_working
from optimizer.problems.shaft.working.bearings import (
    write_bearing,
    write_highest_shoulder,
    write_spacer,
    write_speed,
)
from optimizer.problems.travel import supports
from optimizer.problems.travel.checks.base import clause
from optimizer.problems.travel.checks.bearings import BUSH_LIMITS
from optimizer.problems.travel.checks.rope import LEAST_BEND, STALL_SAFETY
from optimizer.problems.travel.machine import Machine
from optimizer.problems.travel.problem import JAW_FRICTION, TravelProblem
from optimizer.problems.travel.spec import TravelSpec
from optimizer.problems.travel.working import drive as drive_working
from optimizer.problems.travel.working import machine as machine_working
from optimizer.problems.travel.working import shafts as shafts_working
from optimizer.problems.working.lines import Block, Part
from optimizer.problems.working.sheet import Sheet

CHART_AXES = ("capacity_t", "span_m", "speed_m_min")
NOT_CHECKED = [
    "The steel structure, buffers, and stability against overturning.",
    "The mounting of motor, brake and gearbox to one another, the gearbox's input speed, and the inverter.",
    "Wear of the brake's lining, the couplings at the peak torque, and an open stage's gears.",
    "The wheel's flanges, web and hub, and the critical speed of its short shaft.",
    "Axial stress in the wheel shaft from the side force.",
]


def write(sheet: Sheet, problem: TravelProblem) -> None:
    spec, machine, parts = problem.spec, problem.machine, sheet.parts
    choices = sheet.working.design.choices
    sheet.subject = f"Travel drive of a {spec.machine}{' crane' * (spec.machine != 'trolley')}"
    sheet.not_checked = NOT_CHECKED + shaft_working.NOT_CHECKED
    w = sheet.working.start("Machine")
    machine_working.write_machine(w, machine)
    w = w.then("Wheel and rail", chapter=True)
    w.given("D", choices["wheel_diameter_mm"], "mm", "Diameter of the wheel", "design")
    if spec.bush:
        w.given("d", choices["shaft.journal_mm"], "mm", "Diameter of the journal", "design")
    else:
        w.listed("d", parts["bearing"], "bore_mm", "mm", "Diameter of the journal")
    machine_working.write_wheel(w, spec, parts["rail"], parts["wheel_material"])
    shafts_working.write_sizes(w, sheet, problem)
    machine_working.write_resistance(w.then("Resistance to motion", chapter=True), machine, parts)
    drive_working.write_power(w.then("Drive", chapter=True), machine, parts)
    if machine.driven_wheels:
        _write_wheel_coupling(w.then("Wheel coupling"), machine, parts)
        drive_working.write_adhesion(w.then("Adhesion", chapter=True), machine)
    if spec.rope:
        _write_rope(w.then("Ropes", chapter=True), spec, parts["rope.model"])
    if spec.clamps:
        _write_clamps(w.then("Rail clamps", chapter=True), spec)
    _write_bearings(w.then("Wheel bearings", chapter=True, local=True), machine, parts)
    shafts_working.write_shafts(w, sheet, problem)
    _write_masses(w.then("Mass", chapter=True), machine, parts)


def _write_wheel_coupling(w: Block, machine: Machine, parts: dict[str, Part]) -> None:
    twin, part = machine.wheels_per_drive == 2, parts["wheel_coupling"]
    title = "Share of the torque at the more loaded wheel"
    if twin and machine.spec.shaft.torque_share:
        w.key("k_w", machine.spec, "shaft.torque_share", "", title)
    elif twin:
        w.let("k_w = min(max(N_max/(2*g*(M + Q)/n), 0.5), 1)", "", title, OWN_RULE)
    w.let(f"M_w = K_x*M_start{'*k_w' * twin}", "N·m", "Design torque of a wheel coupling")
    w.check("wheel_coupling.torque", "M_w", w.listed("M_wn", part, "torque_nm", "N·m", "Its rating"))
    shafts = ["d_end", *["d_tr"] * twin]
    if machine.couples_gearbox:
        columns = [one for one in ("output_shaft_mm", "hollow_bore_mm") if one in parts["gearbox"].cells]
        shafts += [w.listed("d_g", parts["gearbox"], one, "mm", "The gearbox's shaft") for one in columns[:1]]
    shaft = w.let(f"d_w = max({', '.join(shafts)})", "mm", "Thickest shaft in it") if shafts[1:] else "d_end"
    w.check("wheel_coupling.bore", shaft, w.listed("d_bore", part, "max_bore_mm", "mm", "Its largest bore"))


def _write_rope(w: Block, spec: TravelSpec, part: Part) -> None:
    w.listed("F_break", part, "breaking_load_kn", "N", "Breaking load of the hauling rope")
    w.key("S_0", spec, "rope.pretension_n", "N", "Pretension")
    if w.wants("rope.strength"):
        w.let("S_max = (W + S_0)/η_h", "N", "Largest tension")
        w.let("K_rope = F_break/S_max", "", "Safety of the rope")
        w.check(
            "rope.strength", "K_rope", w.key("lim_K_rope", spec, "limits.rope_safety", "", "Least safety")
        )
    if w.wants("rope.stall"):
        w.let("K_stall = F_break/(T_max*u*η/r + S_0)", "", "Safety at the motor's largest torque")
        w.given("lim_K_stall", STALL_SAFETY, "", "Least safety", clause("13"))
        w.check("rope.stall", "K_stall", "lim_K_stall")
        w.let("K_closing = F_break/(M_brake/r + S_0)", "", "Safety when the brake closes")
        w.check("rope.brake", "K_closing", "lim_K_stall")
    w.listed("d_r", part, "diameter_mm", "mm", "Diameter of the rope")
    w.let("k_bend = D_drum/d_r", "", "Drum over rope diameter")
    w.check("rope.bend", "k_bend", w.given("lim_k_bend", LEAST_BEND, "", "Least ratio", OWN_RULE))
    if w.wants("hook.weight"):
        w.key("m_hook", spec, "rope.hook_mass_kg", "kg", "Mass of the hook")
        w.key("q_h", spec, "rope.hoist_rope_kg_m", "kg/m", "Mass of a metre of the hoist rope")
        w.key("n_h", spec, "rope.hoist_sheaves", "", "Its guide sheaves")
        w.let("η_f = (1 - η_s**n_f)/(n_f*(1 - η_s))", "", "Efficiency of the reeving")
        w.let("G_hook = g*m_hook", "N", "Weight of the hook")
        w.let("G_need = q_h*g*l_r**2*n_f/(8*f_r*η_f*η_s**n_h)", "N", "Weight that keeps the hoist rope taut")
        w.check("hook.weight", "G_hook", "G_need")


def _write_clamps(w: Block, spec: TravelSpec) -> None:
    w.key("n_clamps", spec, "clamps", "", "Clamps")
    w.given("f_jaw", JAW_FRICTION[spec.clamp_jaws], "", "Friction of the jaws", f"{spec.clamp_jaws} jaws")
    holding = "F_hold = 1.2*max(P_park, 0)/n_clamps"
    w.let(holding, "N", "Force that a clamp must hold", clause("14"), "clamps.holding_force_n")
    w.let("F_jaw = F_hold/(2*f_jaw)", "N", "Force on a clamp's jaws", clause("14"), "clamps.jaw_force_n")


def _write_bearings(w: Block, machine: Machine, parts: dict[str, Part]) -> None:
    spec = machine.spec
    if not spec.bush:
        w.let("n_b = 60000*v/(pi*D)", "rpm", "Speed of the wheel")
        if machine.life_h:
            w.key(
                "lim_L", spec, "limits.life_h", "h", "Least life", machine.life_h, f"{OWN_RULE}: {spec.duty}"
            )
        peak = "N_max/2 + H_max*D/2/(l_seat + l_j)", "H_max"
        write_bearing(w, "bearing", parts["bearing"], ("N_eq/2", "H_mean"), peak)
        write_speed(w, "bearing", parts["bearing"])
        if spec.limits.bearing_room:
            w.let("d_b = d", "mm", "Bore")
            write_highest_shoulder(w, parts["bearing"])
            write_spacer(w, "s_ring", "d", "d_seat", "Spacer ring beside each bearing", "bearing.spacer_mm")
        return
    lines = (
        ("pressure", "p", "N_max/(2*d*l_j)", "MPa", "pressure"),
        ("speed", "v_s", "v*d/D", "m/s", "sliding speed"),
        ("work", "pv", "p*v_s", "MPa·m/s", "pressure times speed"),
    )
    for (name, symbol, text, unit, title), limit in zip(lines, BUSH_LIMITS[spec.bush.material], strict=True):
        if limit:
            w.let(f"{symbol} = {text}", unit, f"{title.capitalize()} in the bush")
            w.given(
                f"lim_{symbol}", limit, unit, f"Allowed {title}", f"{clause('8.6')}: {spec.bush.material}"
            )
            w.check(f"bush.{name}", symbol, f"lim_{symbol}")


def _write_masses(w: Block, machine: Machine, parts: dict[str, Part]) -> None:
    def weigh(group: str, text: str, source: str = "") -> None:
        w.weigh(f"m_{group} = {text}", group.replace("_", " ").capitalize(), source, f"mass.{group}_kg")

    shaft_working.write_density(w)
    density = "ρ"
    if "density_kg_m3" in parts["shaft.material"].cells:
        density = w.listed(
            "ρ_shaft", parts["shaft.material"], "density_kg_m3", "kg/m³", "Density of the shafts"
        )
    for path, group, count in (
        ("motor", "motors", "z"),
        ("gearbox", "gearboxes", "z"),
        ("brake", "brakes", "z"),
        ("coupling", "couplings", "z"),
        ("wheel_coupling", "wheel_couplings", "n_d*(2 + n_cuts)" if machine.wheels_per_drive == 2 else "n_d"),
        ("bearing", "bearings", "2*n"),
    ):
        if path in parts and parts[path].cells["model"] != "none":
            title = f"One {path.replace('_', ' ')}"
            weigh(group, f"{count}*{w.listed(f'm_{path}', parts[path], 'mass_kg', 'kg', title)}")
    weigh("wheels", "n*0.75*ρ*pi/4*D**2*(B + 70)/10**9", OWN_RULE)
    ends = " + n_d*d_end**2*l_end" * ("d_end" in w)
    weigh(
        "shafts",
        f"{density}*pi/4*(n*(2*d**2*l_j + d_seat**2*l_seat){ends})/10**9",
        "an idle wheel's has no end",
    )
    if "d_tr" in w:
        source = "the lightest built-in self-aligning bearing of that bore or more"
        w.given("m_pb", supports.bearing_kg(w["d_tr"]), "kg", "The bearing of a support", source)
        weigh("transmission", f"z*{density}*pi/4*d_tr**2*L_s/10**6 + n_supports*{supports.HOUSED:g}*m_pb")
    if machine.spec.rope:
        weigh("rope", "q_r*l_r")
    w.sum_masses()
