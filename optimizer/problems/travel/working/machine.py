"""The working of a travel drive's wheel loads, wheels and resistance to motion."""

import math

from optimizer.mechanics import wheels
from optimizer.problems.evaluation import OWN_RULE
from optimizer.problems.travel.checks.base import clause
from optimizer.problems.travel.machine import ACCELERATIONS_M_S2, BRAKING_CONSTANTS, WITH_BRIDGE, Machine
from optimizer.problems.travel.spec import TravelSpec
from optimizer.problems.working.lines import Block, Part


def write_machine(w: Block, machine: Machine) -> None:
    spec = machine.spec
    w.given("g", wheels.GRAVITY, "m/s²", "Gravity", "constant")
    w.key("Q", spec, "capacity_t", "kg", "Rated load", machine.load_kg)
    w.key("M", spec, "mass_t", "kg", "Mass of the empty machine", machine.empty_kg)
    w.key("V", spec, "speed_m_min", "m/min", "Speed asked")
    w.key("n", spec, "wheels", "", "Wheels")
    w.key("z", spec, "drives", "", "Drives", machine.drives)
    if machine.driven_wheels:
        w.key("n_d", spec, "driven_wheels", "", "Driven wheels")
    if not math.isnan(machine.span_m):
        w.key("L_s", spec, "span_m", "m", "Span, or gauge", machine.span_m)
    w.given("K_x", machine.duty.load_factor, "", "Duty factor", f"{clause('3.2')}: {spec.duty}")
    _write_wheel_loads(w.then("Wheel loads"), spec)


def _write_wheel_loads(w: Block, spec: TravelSpec) -> None:
    largest, empty, least, source = "g*(M + Q)/n", "g*M/n", "g*M/n", "shared equally"
    if spec.machine in WITH_BRIDGE and not (spec.wheel_load_max_n and spec.wheel_load_min_n):
        w.key("M_t", spec, "trolley_mass_t", "kg", "Mass of the trolley", 1000 * (spec.trolley_mass_t or 0))
        w.key("L_a", spec, "approach_m", "m", "Nearest approach of the hook to a rail")
        largest, empty, least = (
            f"g*((M - M_t)/2 + {moving})/(n/2)"
            for moving in ("(M_t + Q)*(1 - L_a/L_s)", "M_t*(1 - L_a/L_s)", "M_t*L_a/L_s")
        )
        source = OWN_RULE
    for symbol, key, text, title in (
        ("N_max", "wheel_load_max_n", largest, "Largest wheel load"),
        ("N_min", "wheel_load_min_n", least, "Least wheel load"),
    ):
        if getattr(spec, key):
            w.given(symbol, getattr(spec, key), "N", title, f"study: {key}", key)
        else:
            w.let(f"{symbol} = {text}", "N", title, source, key)
    w.let(f"N_0 = {empty}", "N", "Largest wheel load without the load", source)
    moved = largest if spec.wheel_load_max_n else "N_max"
    title = "Mass whose inertia one drive meets"
    w.let(f"m_d = n/z*({moved if spec.rigid_suspension else 'N_0'})/g", "kg", title, clause("11"))
    w.let("γ = cbrt((1 + 1/(1 + Q/M)**3)/2)", "", "Variation of the load", clause("3"))
    w.let("N_eq = γ*K_x*N_max", "N", "Equivalent wheel load", clause("3"), "wheel_load_equivalent_n")
    w.let("H_mean = 0.1*γ*N_max", "N", "Mean side force", clause("3"))
    side, source = "0.1*N_max", OWN_RULE
    if spec.machine == "bridge":
        side, source = "0.05*g*(M + Q)", clause("3")
        if spec.wheels <= 4:
            w.key("k_skew", spec, "skew_factor", "", "Skew factor")
            if spec.wheelbase_m:
                w.key("L_w", spec, "wheelbase_m", "m", "Wheelbase")
            side = f"max(k_skew*N_min*{'L_s/L_w' if spec.wheelbase_m else 5}, 0.15*g*(M + Q))"
            source += "" if spec.wheelbase_m else "; the span is 5 wheelbases"
    w.let(f"H_max = {side}", "N", "Largest side force", source, "side_force_max_n")


def write_wheel(w: Block, spec: TravelSpec, rail: Part, material: Part) -> None:
    """Needs the wheel's diameter `D`."""
    w.listed("N_rail", rail, "wheel_load_kn", "N", "Wheel load that the rail carries")
    w.check("rail.load", "N_max", "N_rail")
    w.listed("B", rail, "head_width_mm", "mm", "Width of the rail's head")
    w.listed("E_r", material, "reduced_modulus_mpa", "MPa", "Reduced modulus")
    crowned, title = rail.cells["head"] == "crowned", "Contact stress of the wheel"
    if not crowned or spec.side_roller_diameter_mm:
        w.listed("lim_σ_line", material, "line_contact_mpa", "MPa", "Allowed stress in line contact")
    if crowned:
        w.listed("lim_σ_point", material, "point_contact_mpa", "MPa", "Allowed stress in point contact")
        w.listed("R_c", rail, "crown_radius_mm", "mm", "Radius of the rail's crown")
        w.let("k_R = min(D/2, R_c)/max(D/2, R_c)", "", "Smaller over larger radius")
        coefficient = wheels.contact_coefficient(w["D"] / 2, w["R_c"])
        w.given("m_c", coefficient, "", "Coefficient of contact", "table contact_coefficient, at that ratio")
        w.let("σ_w = m_c*cbrt(N_eq*E_r**2/max(D/2, R_c)**2)", "MPa", title)
    elif not spec.wheel_pivots:
        w.let("σ_w = 0.418*sqrt(N_eq*E_r/(B*D/2))", "MPa", title)
    elif w[w.let("k_p = 0.5 - 0.1*D/2/B", "", "Term for a wheel that pivots")] > 0:
        w.let("σ_w = 0.342*sqrt(N_eq*E_r/(B*D/2*k_p))", "MPa", title)
    else:
        w.given("σ_w", math.inf, "MPa", title, "the term is not positive: the rail is too narrow")
    w.check("wheel.contact", "σ_w", "lim_σ_point" if crowned else "lim_σ_line")
    if spec.side_roller_diameter_mm:
        w.key("D_r", spec, "side_roller_diameter_mm", "mm", "Diameter of a side roller")
        w.key("B_r", spec, "side_roller_width_mm", "mm", "Its width in contact")
        w.let("σ_r = 0.418*sqrt(0.8*H_max*E_r/(B_r*D_r/2))", "MPa", "Contact stress of the side roller")
        w.check("roller.contact", "σ_r", "lim_σ_line")
        w.let("F_roller = 0.6*H_max", "N", "Load on its bearings", clause("8.5"), "roller.bearing_load_n")


def write_resistance(w: Block, machine: Machine, parts: dict[str, Part]) -> None:
    """Needs `D` and the journal `d`. Gives `W`, `W_0`, the radius `r` and one drive's torque `M_c`."""
    spec, head = machine.spec, parts["rail"].cells["head"]
    arm = wheels.friction_arm_mm(w["D"], head == "crowned")
    w.given("μ", arm, "mm", "Arm of rolling friction", f"table rolling_friction: {head}, D = {w['D']:g}")
    w.key(
        "f", spec, "bearing_friction", "", "Friction of the bearings", machine.bearing_friction, clause("4")
    )
    w.key(
        "K_p", spec, "flange_factor", "", "Allowance for flanges and feed", machine.flange_factor, clause("4")
    )
    if spec.incline_deg is None:
        w.key("i", spec, "slope", "", "Slope of the track", machine.slope, clause("4"))
    else:
        w.let(f"i = sin({w.key('α', spec, 'incline_deg', '°', 'Incline')})", "", "Slope of the track")
    w.let("w = (2*μ + f*d)/D", "", "Rolling coefficient", clause("4"))
    loaded = empty = ""
    if spec.outdoors:
        w.key("q_w", spec, "wind_pressure_pa", "Pa", "Wind at work")
        w.key("q_park", spec, "parked_pressure_pa", "Pa", "Wind when parked")
        w.key("A_M", spec, "wind_area_m2", "m²", "Wind area of the machine")
        w.key("A_Q", spec, "load_wind_area_m2", "m²", "Wind area of the load")
        loaded, empty = " + q_w*(A_M + A_Q)", " + q_w*A_M"
    hauling = ("", "")
    if spec.rope:
        _write_rope_resistance(w, spec, parts["rope.model"])
        hauling = " + W_reeve + W_sag", " + W_sag"
    for equation, title, result in (
        (f"W = (M + Q)*g*(w*K_p + i){loaded}{hauling[0]}", "Resistance, loaded", "resistance_loaded_n"),
        (f"W_0 = M*g*(w*K_p + i){empty}{hauling[1]}", "Resistance, empty", "resistance_empty_n"),
    ):
        w.let(equation, "N", title, clause("4"), result)
    w.let(
        f"r = {'D_drum' if spec.rope else 'D'}/2000", "m", f"Radius of the {'drum' if spec.rope else 'wheel'}"
    )
    w.let(f"M_c = {pull(w, 'W')}*r/z", "N·m", "Steady torque of one drive at that radius")
    pushed = "while braking, downwind and downhill"
    if machine.powered:
        w.let(f"P = (M + Q)*g*(i - w){loaded}", "N", f"Push on the loaded machine {pushed}", clause("9"))
        w.let(f"P_0 = M*g*(i - w){empty}", "N", f"Push on the empty machine {pushed}", clause("9"))
    if spec.clamps or (spec.outdoors and machine.powered):
        wind = " + q_park*A_M" * spec.outdoors
        w.let(f"P_park = M*g*(i - w){wind}", "N", "Push on the parked machine", clause("9.5"))


def pull(w: Block, resistance: str) -> str:
    """What the drives pull with against a resistance."""
    return f"{resistance}/η_h" if "η_h" in w else resistance


def _write_rope_resistance(w: Block, spec: TravelSpec, rope: Part) -> None:
    assert spec.rope
    w.key("D_drum", spec, "rope.drum_diameter_mm", "mm", "Diameter of the hauling drum")
    w.key("η_s", spec, "rope.sheave_efficiency", "", "Efficiency of a sheave")
    w.key("n_s", spec, "rope.sheaves", "", "Sheaves of the hauling rope")
    w.key("n_f", spec, "rope.falls", "", "Falls of the hoist rope")
    w.key("l_r", spec, "rope.length_m", "m", "Longest free run")
    if spec.rope.sag_m:
        w.key("f_r", spec, "rope.sag_m", "m", "Allowed sag")
    else:
        w.let("f_r = l_r/50", "m", "Allowed sag", "default of rope.sag_m")
    w.listed("q_r", rope, "mass_kg_m", "kg/m", "Mass of a metre of the hauling rope")
    reeving = "W_reeve = Q*g*(1 - η_s)*(1 - η_s**(n_f + 1))/(η_s*(1 - η_s**n_f))"
    w.let(reeving, "N", "Resistance of the hoist rope in its sheaves", clause("4.3"))
    w.let("W_sag = q_r*g*l_r**2/(8*f_r)", "N", "Tension that limits the sag", clause("4.4"))
    w.let("η_h = η_s**n_s", "", "Efficiency of the hauling rope's sheaves", clause("13.6"))


def write_allowed_acceleration(w: Block, machine: Machine) -> None:
    spec, title, share = machine.spec, "Allowed acceleration", machine.driven_share
    if machine.driven_wheels:
        constant = BRAKING_CONSTANTS[spec.outdoors][(share >= 0.5) + (share == 1)]
        source = f"{clause('9.3')}: {'out' if spec.outdoors else 'in'}doors, {share:.0%} of the wheels braked"
        w.given("K_b", constant, "", "Constant of the least braking distance", source)
        w.let("a_slide = K_b/7200", "m/s²", "Deceleration at which the wheels slide", clause("9.3"))
    if spec.limits.acceleration_m_s2:
        w.key("lim_a", spec, "limits.acceleration_m_s2", "m/s²", title)
        return
    usual = ACCELERATIONS_M_S2[spec.service][(spec.capacity_t > 3.2) + (spec.capacity_t > 12.5)]
    source = f"{clause('9.3')}: {spec.service}, {spec.capacity_t:g} t"
    w.given("a_load", usual, "m/s²", "Acceleration that the load allows", source)
    text = "1.5*a_load" if spec.rigid_suspension else "a_load"
    text = f"min({text}, a_slide)" if machine.driven_wheels else text
    w.let(f"lim_a = {text}", "m/s²", title, "rigid suspension" * spec.rigid_suspension)
