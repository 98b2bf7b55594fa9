"""The working of a travel drive's motor, gearbox and brake, and of its wheels' grip."""

import math

from optimizer.problems.evaluation import OWN_RULE
from optimizer.problems.travel.checks import adhesion, gearbox
from optimizer.problems.travel.checks.base import clause
from optimizer.problems.travel.checks.motor import BREAKAWAY_MARGIN
from optimizer.problems.travel.machine import Machine
from optimizer.problems.travel.working.machine import pull, write_allowed_acceleration
from optimizer.problems.working.lines import Block, Part


def write_power(w: Block, machine: Machine, parts: dict[str, Part]) -> None:
    """Gives the speed `v`, and one drive's torques at the wheel: `M_start`, `M_work` and `M_peak`."""
    if machine.driven_wheels:
        source = f"{clause('10')}: {'out' if machine.spec.outdoors else 'in'}doors"
        w.given("φ", machine.adhesion, "", "Adhesion of wheel and rail", source)
    if not machine.powered:
        w.let("v = V/60", "m/s", "Speed")
        w.let("M_start = M_c", "N·m", "Starting torque at the wheel", "driven by hand")
        w.let("M_work = M_c", "N·m", "Working torque of one drive")
        w.let("M_peak = M_c", "N·m", "Peak torque of one drive", result="peak_torque_nm")
        return
    write_allowed_acceleration(w, machine)
    _write_motor(w.then("Speed and power"), machine, parts)
    _write_start(w.then("Starting"), machine, parts["motor"])
    _write_heating(w.then("Heating"), machine, parts["motor"])
    if machine.direct:
        _write_starts(w.then("Starts"), machine)
        _write_rotor(w.then("Heat in the rotor", local=True), machine, parts["motor"])
    _write_brake(w.then("Brake"), machine, parts["brake"])
    _write_brake_work(w.then("Heat in the brake", local=True), machine, parts["brake"])
    _write_gearbox(w.then("Gearbox and motor coupling"), machine, parts)
    _write_gearbox_loads(w.then("Heat and radial load of the gearbox", local=True), machine, parts["gearbox"])


def _write_motor(w: Block, machine: Machine, parts: dict[str, Part]) -> None:
    spec, motor, gears = machine.spec, parts["motor"], parts["gearbox"]
    w.listed("P_n", motor, "power_kw", "kW", "Rated power")
    w.listed("n_m", motor, "speed_rpm", "rpm", "Rated speed")
    w.listed("u_g", gears, "ratio", "", "Ratio of the gearbox")
    w.listed("η_g", gears, "efficiency", "", "Efficiency of the gearbox")
    staged = spec.open_ratio != 1 or spec.open_efficiency != 1
    if staged:
        w.key("u_o", spec, "open_ratio", "", "Ratio of the open stage")
        w.key("η_o", spec, "open_efficiency", "", "Efficiency of the open stage")
    w.let(f"u = u_g{'*u_o' * staged}", "", "Total ratio")
    w.let(f"η = 0.99*η_g{'*η_o' * staged}", "", "Total efficiency", "0.99 for the couplings")
    w.let("ω = pi*n_m/30", "rad/s", "Angular speed of the motor")
    w.let("T_n = 1000*P_n/ω", "N·m", "Rated torque")
    w.let("v = ω*r/u", "m/s", "Speed")
    w.let("V_act = 60*v", "m/min", "Actual speed", result="actual_speed_m_min")
    if w.wants("speed"):
        w.let("Δ_v = 100*abs(V_act/V - 1)", "%", "Departure from the speed asked")
        w.key("lim_Δ_v", spec, "limits.speed_tolerance_pct", "%", "Allowed departure")
        w.check("speed", "Δ_v", "lim_Δ_v")
    if w.wants("speed.below"):
        w.let("Δ_slow = 100*max(1 - V_act/V, 0)", "%", "Shortfall from the speed asked")
        w.check("speed.below", "Δ_slow", w.key("lim_Δ_slow", spec, "limits.speed_below_pct", "%", "Allowed"))
    w.let(f"P_s = {pull(w, 'W')}*max(v, V/60)/(1000*η*z)", "kW", "Steady power of a motor")
    w.check("motor.power", "P_s", "P_n")
    w.listed("J_m", motor, "inertia_kg_m2", "kg·m²", "Inertia of the rotor")
    coupled = parts["coupling"].cells["model"] != "none"
    if coupled:
        w.listed("J_c", parts["coupling"], "inertia_kg_m2", "kg·m²", "Inertia of the coupling")
    w.let(f"J = 1.2*(J_m{' + J_c' * coupled})", "kg·m²", "Inertia at a motor", "1.2 for gears and shafts")


def _inertia(w: Block, symbol: str, loaded: bool, driving: bool) -> None:
    title = (
        f"Motors' torque for 1 m/s², {'driving' if driving else 'braking'} {'loaded' if loaded else 'empty'}"
    )
    text = f"{'(M + Q)' if loaded else 'M'}*r{'/(u*η)' if driving else '*η/u'} + z*J*u/r"
    w.let(f"{symbol} = {text}", "N·s²", title)


def _acceleration(w: Block, torque: str, resistance: str, inertia: str) -> str:
    return f"({torque} - {pull(w, resistance)}*r/(u*η))/{inertia}"


def _time(w: Block, symbol: str, rate: str, title: str, result: str) -> None:
    if w[rate] > 0:
        w.let(f"{symbol} = v/{rate}", "s", title, result=result)
    else:
        w.given(symbol, math.inf, "s", title, "the torque does not overcome the forces against it", result)


def _write_start(w: Block, machine: Machine, motor: Part) -> None:
    w.let(f"T_s = {pull(w, 'W')}*r/(u*η*z)", "N·m", "Steady torque of a motor")
    _inertia(w, "I", loaded=True, driving=True)
    if machine.direct or machine.spec.drive_failure:
        _inertia(w, "I_0", loaded=False, driving=True)
    w.listed("k_max", motor, "max_torque_ratio", "", "Largest over rated torque")
    starting, largest = "Starting torque of a motor", "Largest torque of a motor"
    if machine.direct:
        w.listed("k_start", motor, "start_torque_ratio", "", "Locked-rotor over rated torque")
        if "mean_start_ratio" in motor.cells:
            w.listed("k_mean", motor, "mean_start_ratio", "", "Mean starting over rated torque")
            w.let("T_start = k_mean*T_n", "N·m", starting)
        else:
            w.let("T_start = T_n*(k_start + k_max)/2", "N·m", starting, "at the rated voltage")
        if w.wants("motor.start"):
            w.let(f"T_away = {BREAKAWAY_MARGIN}*T_s", "N·m", "Torque to break away")
            w.let("T_low = 0.72*k_start*T_n", "N·m", "Locked-rotor torque at 85 % of the voltage")
            w.check("motor.start", "T_away", "T_low")
        w.let("T_max = k_max*T_n", "N·m", largest)
        loaded, empty = _acceleration(w, "z*T_start", "W", "I"), _acceleration(w, "z*T_start", "W_0", "I_0")
    else:
        w.let("T_start = T_s + lim_a*I/z", "N·m", starting)
        w.let("T_max = min(1.5, 0.72*k_max)*T_n", "N·m", largest, "on an inverter")
        w.check("motor.start", "T_start", "T_max")
        loaded = empty = "lim_a"
    ramp = "the inverter's ramp" * (not machine.direct)
    w.let(f"a = {loaded}", "m/s²", "Acceleration, loaded", ramp, "acceleration_m_s2")
    if machine.direct:
        wind = " - q_w*(A_M + A_Q)" * machine.spec.outdoors
        w.let(f"W_level = W - (M + Q)*g*i{wind}", "N", "Resistance, loaded, level and in still air")
        w.let(f"a_1 = {_acceleration(w, 'z*T_start', 'W_level', 'I')}", "m/s²", "Acceleration there")
        w.check("start.acceleration", "a_1", "lim_a")
    w.let(f"a_0 = {empty}", "m/s²", "Acceleration, empty", ramp)
    _time(w, "t_start", "a", "Starting time, loaded", "start_time_s")
    if w.wants("start.time"):
        if machine.spec.limits.start_time_s:
            w.key("lim_t", machine.spec, "limits.start_time_s", "s", "Longest start")
        else:
            w.let("lim_t = 2*v/lim_a", "s", "Longest start")
        w.check("start.time", "t_start", "lim_t")
    w.let("M_start = T_start*u*η", "N·m", "Starting torque of one drive at its output")


def _write_heating(w: Block, machine: Machine, motor: Part) -> None:
    steady, title = "T_s", "Root-mean-square torque"
    if machine.spec.rope:
        w.let("W_f = (M + Q)*g*w*K_p", "N", "Friction alone")
        equation = "T_h = (W_f + 0.6*(W - W_f))/η_h*r/(u*η*z)"
        steady = w.let(equation, "N·m", "Mean steady torque", clause("13.6"))
    w.key("l_move", machine.spec, "travel_m", "m", "A typical move", machine.travel_m)
    w.given("k_on", machine.duty.time_on, "", "Share of time on", f"{OWN_RULE}: {machine.spec.duty}")
    if math.isfinite(w["t_start"]):
        w.let("t_run = max(l_move/v, t_start)", "s", "Time of the move")
        squares = f"T_start**2*t_start + {steady}**2*(t_run - t_start)"
        w.let(f"T_rms = sqrt(k_on*({squares})/t_run)", "N·m", title)
    else:
        w.given("T_rms", math.inf, "N·m", title, "the loaded machine does not start")
    w.listed("k_duty", motor, "duty_pct", "%", "Duty at which the motor is rated")
    w.let("lim_T = T_n*sqrt(k_duty/100)", "N·m", "Torque that it bears continuously")
    w.check("motor.heating", "T_rms", "lim_T")


def _write_starts(w: Block, machine: Machine) -> None:
    if machine.spec.starts_per_hour:
        w.key("N_h", machine.spec, "starts_per_hour", "1/h", "Starts, and stops")
    else:
        w.let("N_h = 3600*k_on*v/l_move", "1/h", "Starts, and stops", OWN_RULE)


def _write_rotor(w: Block, machine: Machine, motor: Part) -> None:
    if not (w.wants("motor.rotor") or w.wants("motor.frequency")):
        return
    w.key("f_net", machine.spec, "frequency_hz", "Hz", "Frequency of the mains")
    if w.wants("motor.frequency"):
        w.listed("f_m", motor, "frequency_hz", "Hz", "The motor's own")
        w.rule("motor.frequency", "f_m == f_net")
    w.rule("motor.slip", "ceil(60*f_net/n_m) > 60*f_net/n_m")
    if not w.wants("motor.rotor"):
        return
    if w["n_m"] < 60 * w["f_net"]:
        w.let("n_sync = 60*f_net/(ceil(60*f_net/n_m) - 1)", "rpm", "Synchronous speed")
    else:
        w.given("n_sync", math.nan, "rpm", "Synchronous speed", "the motor is too fast for these mains")
    w.let("P_r = 1000*P_n*(n_sync/n_m - 1)", "W", "Loss in the rotor at rated load")
    w.let(f"T_s0 = {pull(w, 'W_0')}*r/(u*η*z)", "N·m", "Steady torque, empty")
    for symbol, inertia, steady, load in (("E_1", "I", "T_s", "loaded"), ("E_0", "I_0", "T_s0", "empty")):
        if w["T_start"] > w[steady]:
            energy = f"{inertia}*r/(2*u*z)*(pi*n_sync/30)**2*T_start/(T_start - {steady})"
            w.let(f"{symbol} = {energy}", "J", f"Heat of a start, {load}")
        else:
            w.given(symbol, math.inf, "J", f"Heat of a start, {load}", "the machine does not start")
    w.let("P_heat = (E_1 + E_0)/2*N_h/3600 + k_on*P_r*(T_s/T_n)**2", "W", "Mean heat in the rotor")
    w.check("motor.rotor", "P_heat", w.let("lim_P = P_r*k_duty/100", "W", "What it bears"))


def _write_brake_work(w: Block, machine: Machine, brake: Part) -> None:
    if not w.wants("brake.work"):
        return
    w.let("Q_stop = T_set*ω*t_b/2000", "kJ", "Heat of one stop, loaded, downwind and downhill")
    single, transition = "What it bears in a single stop", "Its transition rate"
    if "work_kj" in brake.cells:
        limit = w.listed("Q_E", brake, "work_kj", "kJ", single)
    else:
        limit = w.let("Q_E = min(0.3*T_brake, 30*(T_brake/100)**0.55)", "kJ", single, OWN_RULE)
    if machine.direct:
        if "transition_per_h" in brake.cells:
            w.listed("S_h", brake, "transition_per_h", "1/h", transition)
        else:
            w.let("S_h = 80/cbrt(T_brake)", "1/h", transition, OWN_RULE)
        limit = w.let("lim_Q = Q_E*(1 - exp(-S_h/N_h))", "kJ", "What it bears when it makes every stop")
    w.check("brake.work", "Q_stop", limit)


def _write_gearbox_loads(w: Block, machine: Machine, part: Part) -> None:
    spec = machine.spec
    if w.wants("gearbox.heat"):
        w.let("P_mean = k_on*P_s", "kW", "Mean input power")
        w.check("gearbox.heat", "P_mean", w.listed("P_heat", part, "thermal_kw", "kW", "Thermal rating"))
    if not w.wants("gearbox.radial"):
        return
    if spec.open_pinion_mm:
        w.key("d_p", spec, "open_pinion_mm", "mm", "Diameter of the pinion")
        force = f"{gearbox.PINION_FACTOR}*2000*M_g/d_p"
    else:
        w.key("S_rest", spec, "rope.pretension_n", "N", "Pretension")
        force = f"max({gearbox.DRUM_FACTOR}*2000*M_g/D_drum, 2000*M_g/D_drum + 2*S_rest)"
    w.let(f"F_g = {force}", "N", "Radial load on the output")
    w.check("gearbox.radial", "F_g", w.listed("F_gn", part, "radial_load_kn", "N", "Its rating"))


def _write_brake(w: Block, machine: Machine, brake: Part) -> None:
    spec = machine.spec
    w.let("b = r*η/u", "m", "From a force at the rim to a torque at the brake")
    _inertia(w, "I_b", loaded=True, driving=False)
    _inertia(w, "I_b0", loaded=False, driving=False)
    title = "Torque that stops the empty machine at [a]"
    stop = w.let("T_stop = (lim_a*I_b0 + P_0*b)/z", "N·m", title, clause("9.4"))
    if w.wants("brake.distance"):
        if spec.limits.braking_distance_m:
            w.key("lim_s", spec, "limits.braking_distance_m", "m", "Longest braking distance")
        else:
            w.let("lim_s = v**2/lim_a", "m", "Longest braking distance", OWN_RULE)
        w.let(
            "T_reach = (v**2/(2*lim_s)*I_b + P*b)/z", "N·m", "Torque that stops the loaded machine within it"
        )
        stop = "max(T_stop, T_reach)"
    if machine.driven_wheels:
        w.let("T_lock = N_min*n_d/z*φ*b", "N·m", "Torque that locks the wheels", clause("9.8"))
        stop = f"min({stop}, T_lock)"
    hold, source = "1.15*max(P_0, P)", "9.9"
    if spec.outdoors and not spec.clamps:
        hold, source = f"max({hold}, 1.2*P_park)", "9.5, 9.9"
    w.let(f"T_hold = {hold}*b/z", "N·m", "Torque that holds the machine", clause(source))
    w.let(f"T_need = max({stop}, T_hold, 0)", "N·m", "Torque that the brake must give")
    w.listed("T_brake", brake, "torque_nm", "N·m", "Rated torque of the brake")
    w.check("brake.rating", "T_need", "T_brake")
    w.listed("T_least", brake, "min_torque_nm", "N·m", "Its least setting")
    w.let("T_set = max(T_need, T_least)", "N·m", "Setting of the brake", result="brake_setting_nm")
    w.let("T_gentle = max(T_hold, T_least)", "N·m", "Gentlest setting that holds")
    w.check("brake.lock", "T_gentle", "T_lock")
    w.let("a_level = (z*T_set + M*g*w*b)/I_b0", "m/s²", "Deceleration, empty, level and in still air")
    w.check("brake.slide", "a_level", "a_slide")
    if machine.direct:
        w.let("a_gentle = (z*T_gentle - P_0*b)/I_b0", "m/s²", "Deceleration at the gentlest setting, empty")
        w.check("brake.deceleration", "a_gentle", "lim_a")
    w.let("a_b = (z*T_set - P*b)/I_b", "m/s²", "Deceleration, loaded, downwind and downhill", clause("9.10"))
    _time(w, "t_b", "a_b", "Braking time, loaded", "braking_time_s")
    w.let("s_b = v*t_b/2", "m", "Braking distance, loaded", clause("9.11"), "braking_distance_m")
    w.check("brake.distance", "s_b", "lim_s")
    title = "Deceleration, loaded, level and in still air"
    w.let("a_still = (z*T_set + (M + Q)*g*w*b)/I_b", "m/s²", title, result="deceleration_m_s2")


def _write_gearbox(w: Block, machine: Machine, parts: dict[str, Part]) -> None:
    w.let("k = m_d*r**2/(m_d*r**2 + J*u**2)", "", "The machine's share of the inertia", clause("11"))
    working, floor = "M_c + 2*k*(M_start - M_c)", ""
    if machine.spec.limits.load_inertia:
        w.let("M_a = M_c + (M + Q)*a*r/z", "N·m", "Torque that accelerates the loaded machine", OWN_RULE)
        working, floor = f"max({working}, M_a)", ", M_a"
    w.let(f"M_work = {working}", "N·m", "Working torque of one drive", clause("11, 12"))
    w.let("M_brake = 2*k*T_set*u/η", "N·m", "Its peak when the brake closes", clause("11"))
    peak = f"M_peak = max(M_c + 2*k*(T_max*u*η - M_c), M_brake{floor})"
    w.let(peak, "N·m", "Peak torque of one drive", clause("11, 12"), "peak_torque_nm")
    stage = "/(u_o*η_o)" * ("u_o" in w)
    w.listed("M_n", parts["gearbox"], "torque_nm", "N·m", "Rated torque of the gearbox")
    w.let(f"M_g = K_x*M_start{stage}", "N·m", "Design torque of the gearbox")
    w.check("gearbox.torque", "M_g", "M_n")
    peak = w.let(f"M_g_peak = M_peak{stage}", "N·m", "Peak torque of the gearbox") if stage else "M_peak"
    w.check("gearbox.peak", peak, w.let("lim_M_peak = 2*M_n", "N·m", "Peak that the gearbox bears"))
    for symbol, path, kind in (("D_brake", "brake", "drum"), ("D_coupling", "coupling", "brake_drum")):
        if parts[path].cells.get("type") == kind:
            w.listed(symbol, parts[path], "drum_mm", "mm", f"Drum of the {path}")
        else:
            w.given(
                symbol, 0, "mm", f"Drum of the {path}", "a disc brake" if path == "brake" else "no coupling"
            )
    w.rule("coupling.drum", "D_brake == D_coupling")
    if w.wants("coupling.torque"):
        w.let("T_c = K_x*max(T_start, T_set)", "N·m", "Design torque of the coupling")
        w.check(
            "coupling.torque", "T_c", w.listed("T_cn", parts["coupling"], "torque_nm", "N·m", "Its rating")
        )
        fastest = w.listed("n_c", parts["coupling"], "max_speed_rpm", "rpm", "Its highest speed")
        w.check("coupling.speed", "n_m", fastest)
    if w.wants("coupling.bore"):
        shaft = w.listed("d_m", parts["motor"], "shaft_mm", "mm", "The motor's shaft")
        w.check(
            "coupling.bore",
            shaft,
            w.listed("d_c", parts["coupling"], "max_bore_mm", "mm", "Its largest bore"),
        )


def write_adhesion(w: Block, machine: Machine) -> None:
    spec = machine.spec
    w.let("N_d = M*g*n_d/n", "N", "Load on the driven wheels, empty")
    w.let("W_b = N_d*f*d/D", "N", "Friction in their bearings, which does not pass the rail")
    w.given("lim_K", adhesion.SAFETY[spec.outdoors], "", "Least safety against slip", clause("10"))
    w.let(f"K_start = φ*N_d/abs(W_0{' + M*a_0' * machine.powered} - W_b)", "", "Safety on starting")
    w.check("adhesion.start", "K_start", "lim_K")
    if machine.powered:
        w.let("a_b0 = (z*T_set - P_0*b)/I_b0", "m/s²", "Deceleration, empty, downwind and downhill")
        w.let("K_brake = φ*N_d/abs(M*a_b0 + P_0 + W_b)", "", "Safety on braking")
        w.check("adhesion.brake", "K_brake", "lim_K")
    if not w.wants("adhesion.failure"):
        return
    w.let("z_w = z - ceil(z/4)", "", "Drives that still work")
    alone = machine.drives == 2 and machine.wheels_per_drive == 1
    source = "the empty trolley stands at the working drive" * alone
    w.let(f"N_w = {'N_0' if alone else 'N_d*z_w/z'}", "N", "Load on their wheels", source)
    rate = _acceleration(w, "z_w*T_start" if machine.direct else "z_w*T_max", "W_0", "I_0")
    w.let(f"a_w = {rate if machine.direct else f'min({rate}, lim_a)'}", "m/s²", "Acceleration, empty")
    if w["a_w"] > 0:
        w.let("K_w = φ*N_w/abs(W_0 + M*a_w - N_w*f*d/D)", "", "Safety with a drive out")
    else:
        w.given("K_w", 0, "", "Safety with a drive out", "the machine does not start")
    w.given(
        "lim_K_w", adhesion.FAILURE_SAFETY[spec.outdoors], "", "Least safety with a drive out", clause("10.5")
    )
    w.check("adhesion.failure", "K_w", "lim_K_w")
