"""Writes the checks of a conveyor's motor, gearbox and coupling on the calculation sheet."""

from optimizer.mechanics import conveying, traction
from optimizer.mechanics.gears import HUB_RATIO
from optimizer.messages import msg
from optimizer.problems.conveyor.drive import GROUPS, POWER_RESERVE, STAGES
from optimizer.problems.conveyor.problem import ConveyorProblem
from optimizer.problems.core.evaluation import OWN_RULE
from optimizer.problems.drivetrain import checks, gearmotor_sheet
from optimizer.problems.sheet.calculation import Block, Part
from optimizer.problems.sheet.calculation_sheet import Sheet
from optimizer.problems.sheet.cost import PART_TITLES


def write_drive(w: Block, sheet: Sheet, problem: ConveyorProblem) -> None:
    """Write the checks of a complete drive, and the torque of a backstop if the conveyor needs one.

    These must be on the sheet already: the shaft's torque `T` and required speed `n_0`, the diameter `D` of
    the drum or sprocket, the start-up factor `ξ`, and the tensions of a belt.
    """
    spec, parts = problem.spec, sheet.parts
    if "gearmotor" in parts:
        split = problem.alone.demands.split
        parts = parts | gearmotor_sheet.parts_of(split, parts["gearmotor"], sheet.option["gearmotor"])
    motor, gearbox = parts["motor"], parts["gearbox"]
    w.listed("P_n", motor, "power_kw", "kW", msg("Rated power of the motor"))
    w.listed("n_m", motor, "speed_rpm", "rpm", msg("Its speed"))
    w.listed("k_max", motor, "max_torque_ratio", "", msg("Its largest over its rated torque"))
    w.let("T_n = 1000*P_n/(pi*n_m/30)", "N·m", msg("Its rated torque"))
    w.listed("u_g", gearbox, "ratio", "", msg("Ratio of the gearbox"))
    w.listed("η_g", gearbox, "efficiency", "", msg("Its efficiency"))
    ratio, losses, stage = "u_g", "η_g", ""
    if spec.drive.type in STAGES:
        w.key("D_w", spec, "drive.diameter_mm", "mm", msg("Wheel on the shaft"))
        w.key("d_p", spec, "drive.pinion_mm", "mm", msg("Pinion on the gearbox"))
        w.let("u_o = D_w/d_p", "", msg("Ratio of the open stage"))
        w.given("η_o", STAGES[spec.drive.type][1], "", msg("Its efficiency"), OWN_RULE)
        ratio, losses, stage = "u_g*u_o", "η_g*η_o", "/(u_o*η_o)"
    w.let(f"n = n_m/({ratio})", "rpm", msg("Actual speed of the shaft"), result="actual_speed_rpm")
    lap = "p*z" if spec.chain else "pi*D"
    w.let(f"v_a = {lap}*n/60000", "m/s", msg("Actual speed of the conveyor"), result="actual_speed_m_s")
    w.rule("speed.below", "n >= n_0")
    w.check("speed", w.let("Δ_v = max(100*(n/n_0 - 1), 0)", "%", msg("Excess over the speed asked")), "lim_Δ")
    w.let(f"P = T*pi*n/30/(1000*{losses})", "kW", msg("Power at the motor"), result="power_kw")
    w.let(f"P_need = {POWER_RESERVE}*P", "kW", msg("With its reserve"), OWN_RULE)
    w.check("motor.power", "P_need", "P_n")
    w.let(f"T_m = T/({ratio}*{losses})", "N·m", msg("Steady torque of the motor"))
    title = msg("The motor's largest torque, at the shaft")
    w.let(f"T_peak = k_max*T_n*{ratio}*{losses}", "N·m", title, result="peak_torque_nm")
    _write_start(w, problem, motor, f"{ratio}*{losses}")
    duty, source = problem.duty, msg("by hours, shocks and starts")
    w.key("K_s", duty.keys, "service_factor", "", msg("Service factor"), duty.service_factor, source)
    w.let("T_d = K_s*T", "N·m", msg("Design torque"))
    _write_gearbox(w.then(msg("Gearbox")), problem, gearbox, stage)
    if "coupling" in parts:
        _write_coupling(w.then(msg("Coupling")), parts["coupling"], gearbox)
    if problem.offer.held_back and w["F_back"] > 0:
        w = w.then(msg("Backstop"))
        factor = conveying.backstop_motor_factor(w["k_max"])
        w.given("k_w", factor, "", msg("What a stalled motor winds in"), msg("Tsubaki"))
        torque = f"T_back = max({conveying.BACKSTOP_MARGIN}*F_back*D/2000, k_w*T_n*{ratio})"
        w.let(torque, "N·m", msg("Torque of a backstop on the shaft"), result="backstop_nm")


def _write_start(w: Block, problem: ConveyorProblem, motor: Part, gearing: str) -> None:
    def low_end(symbol: str, column: str, title: str) -> str:
        if f"lowest_{column}" in motor.cells:
            title = gearmotor_sheet.at_the_least(title)
            return w.listed(f"{symbol}_low", motor, f"lowest_{column}", "", title)
        return symbol

    if w.wants("motor.heating"):
        w.listed("k_duty", motor, "duty_pct", "%", msg("Duty at which the motor is rated"))
        w.let("lim_T = T_n*sqrt(k_duty/100)", "N·m", msg("What it bears all the time"))
        w.check("motor.heating", "T_m", "lim_T")
    if not problem.offer.direct:
        ratio = low_end("k_max", "max_torque_ratio", msg("Largest over rated torque"))
        limit = f"lim_T_s = T_n*min({traction.INVERTER_OVERLOAD}, {traction.VOLTAGE_MARGIN}*{ratio})"
        w.let("T_s = ξ*T_m", "N·m", msg("Starting torque"))
        w.check("motor.start", "T_s", w.let(limit, "N·m", msg("What a soft start gives")))
        return
    w.listed("k_s", motor, "start_torque_ratio", "", msg("Starting over rated torque"))
    ratio = low_end("k_s", "start_torque_ratio", msg("The same"))
    limit = f"lim_T_s = {traction.VOLTAGE_MARGIN}*T_n*{ratio}"
    w.let(f"T_s = {checks.BREAKAWAY_MARGIN}*T_m", "N·m", msg("Torque to break away"))
    w.check("motor.start", "T_s", w.let(limit, "N·m", msg("Starting torque at a low voltage")))
    if w.wants("belt.start"):
        w.let(f"F_start = 2000*k_s*T_n*{gearing}/D", "N", msg("Pull of a direct start"))
        w.let("F_slip = k_grip*S_2", "N", msg("Pull at which the belt slips"))
        w.check("belt.start", "F_start", "F_slip")


def _write_gearbox(w: Block, problem: ConveyorProblem, part: Part, stage: str) -> None:
    w.listed("M_n", part, "torque_nm", "N·m", msg("Rated torque of the gearbox"))
    design = w.let(f"M_g = T_d{stage}", "N·m", msg("Its design torque")) if stage else "T_d"
    w.check("gearbox.torque", design, "M_n")
    peak = w.let(f"M_peak = T_peak{stage}", "N·m", msg("Its peak torque")) if stage else "T_peak"
    w.check("gearbox.peak", peak, w.let(f"lim_M = {checks.OVERLOAD:g}*M_n", "N·m", msg("Peak that it bears")))
    if w.wants("gearbox.heat"):
        w.listed("P_heat", part, "thermal_kw", "kW", msg("Thermal rating, at 20 °C"))
        w.key("t_a", problem.duty.keys, "ambient_c", "°C", msg("Ambient temperature"))
        w.let("lim_P = P_heat*(90 - t_a)/70", "kW", msg("Thermal rating here"), OWN_RULE)
        w.check("gearbox.heat", "P", "lim_P")
    if w.wants("drive.pinion"):
        shaft = _gearbox_shaft(w, part)
        w.let(f"d_hub = {HUB_RATIO}*{shaft}", "mm", msg("Least diameter of the pinion"), OWN_RULE)
        w.check("drive.pinion", "d_hub", "d_p")
    if w.wants("gearbox.radial"):
        factor = checks.RADIAL_FACTOR[STAGES[problem.offer.stage][0]]
        w.let(f"F_g = {factor}*2000*M_g/d_p", "N", msg("Radial load on the output"))
        w.check("gearbox.radial", "F_g", w.listed("F_gn", part, "radial_load_kn", "N", msg("Its rating")))


def _gearbox_shaft(w: Block, part: Part) -> str:
    column = next((name for name in ("output_shaft_mm", "hollow_bore_mm") if name in part.cells), "")
    return column and w.listed("d_g", part, column, "mm", msg("The gearbox's shaft, or the stub in its bore"))


def _write_coupling(w: Block, part: Part, gearbox: Part) -> None:
    w.listed("M_c", part, "torque_nm", "N·m", msg("Rated torque of the coupling"))
    w.check("coupling.torque", "T_d", "M_c")
    w.let(f"lim_M_c = {checks.OVERLOAD:g}*M_c", "N·m", msg("Peak that it bears"))
    w.check("coupling.peak", "T_peak", "lim_M_c")
    w.check("coupling.speed", "n", w.listed("n_c", part, "max_speed_rpm", "rpm", msg("Its highest speed")))
    thickest = w.chosen("d_end", "shaft.end_mm", "mm", msg("The shaft's end"))
    if _gearbox_shaft(w, gearbox):
        thickest = w.let("d_c = max(d_end, d_g)", "mm", msg("The thicker of the two"))
    w.check("coupling.bore", thickest, w.listed("d_max", part, "max_bore_mm", "mm", msg("Largest bore")))


def weigh_drive(w: Block, sheet: Sheet) -> None:
    titles = {"motor": msg("One motor"), "gearbox": msg("One gearbox")}
    titles |= {"gearmotor": msg("One gearmotor"), "coupling": msg("One coupling")}
    for path in (path for path in GROUPS if path in sheet.parts):
        w.listed(f"m_one__{path}", sheet.parts[path], "mass_kg", "kg", titles[path])
        w.weigh(f"m__{path} = m_one__{path}", PART_TITLES[path])
