"""The working of a travel drive's wheel shaft and transmission shaft."""

from optimizer.mechanics.bearings import SPACER_MM
from optimizer.problems.evaluation import OWN_RULE
from optimizer.problems.shaft.kernel import Candidates, Shaft
from optimizer.problems.shaft.working import checks as shaft_working
from optimizer.problems.shaft.working.figure import member_of
from optimizer.problems.shaft.working.forces import Frame, Loading
from optimizer.problems.travel.problem import TravelProblem
from optimizer.problems.working.formula import extreme
from optimizer.problems.working.lines import Block
from optimizer.problems.working.sheet import Sheet


def write_sizes(w: Block, sheet: Sheet, problem: TravelProblem) -> None:
    """Needs the wheel `D`, the journal `d` and the rail's head `B`."""
    spec, choices = problem.spec, sheet.working.design.choices
    for name, symbol, title in (
        ("seat", "d_seat", "Diameter of the wheel's seat"),
        ("end", "d_end", "Diameter of the driven end"),
        ("transmission", "d_tr", "Diameter of the transmission shaft"),
    ):
        if f"shaft.{name}_mm" in choices:
            w.given(symbol, choices[f"shaft.{name}_mm"], "mm", title, "design")
    w.check("wheel.seat", "d_seat", w.let("lim_d_seat = 0.35*D", "mm", "Largest seat in this wheel"))
    if spec.bush:
        w.key("k_l", spec, "bush.length_ratio", "", "Length over diameter of a bush")
    journal = "k_l*d" if spec.bush else "max(40, 0.15*D)"
    if not spec.bush and spec.limits.bearing_room and "width_mm" in sheet.parts["bearing"].cells:
        w.listed("B_b", sheet.parts["bearing"], "width_mm", "mm", "Width of a bearing")
        journal = f"max(40, 0.15*D, B_b + 2*{SPACER_MM:g})"
    w.let(f"l_j = {journal}", "mm", "Length of a journal", OWN_RULE)
    w.let("l_seat = B + 90", "mm", "Length of the seat", OWN_RULE)
    if "d_end" in w:
        w.let("l_end = max(80, 0.3*D)", "mm", "Length of the end", OWN_RULE)


def write_shafts(w: Block, sheet: Sheet, problem: TravelProblem) -> None:
    machine, drive = problem.machine, problem.drive(sheet.pick[None])
    row = f"travel, any, {problem.spec.duty}" if machine.powered else "other, manual"
    source, driven = f"table crane_safety: {row}", bool(machine.driven_wheels)
    torques = [f"{torque}{'*k_w' * (machine.wheels_per_drive == 2)}" for torque in ("M_work", "M_peak")]

    here = w.then("Wheel shaft", chapter=True, local=True)
    frame = _frame(problem, *problem.shafts.wheel_shaft(drive, drive.working_nm, drive.peak_nm), "shaft.")
    places = {"A": f"{'l_end + ' * driven}l_j/2", "B": "x__A + l_seat + l_j", "wheel": "(x__A + x__B)/2"}
    frame.dimension(here, ["l_end"] * driven + ["l_j", "l_seat", "l_j"], places | {"drive": "l_end/2"})
    steps = {"journal_a": "d_1 <= d_2 - 2", "seat": shaft_working.clears_fillet(here, 1 + driven, 2 + driven)}
    loadings = Loading(frame), Loading(frame, peak=True)
    forces = ("γ*N_max", "H_mean"), ("N_max", "H_max")
    for loading, (vertical, side), torque in zip(loadings, forces, torques, strict=True):
        loads = here.then("Peak loads, for yield" if loading.peak else "Working loads")
        loading.put(loads, "wheel", "fz_n", vertical)
        loading.put(loads, "wheel", "any_couple_nm", f"{side}*D/2000")
        if driven:
            loading.put(loads, "wheel", "torque_nm", f"-{loading.put(loads, 'drive', 'torque_nm', torque)}")
    shaft_working.write_checks(here, *loadings, steps, source)
    sheet.not_checked += shaft_working.switched_off(frame)
    scale = here["T__drive"] if driven else 0.0
    sheet.members.append(member_of(here, loadings[0], "Wheel shaft", scale))
    if "d_tr" not in w:
        return

    here = w.then("Transmission shaft", chapter=True, local=True)
    frame = _frame(problem, *problem.shafts.transmission_shaft(drive), "transmission.")
    frame.dimension(here, ["1000*L_s"], {"input": "0", "output": "l_1"})
    if here.wants("transmission.twist"):
        frame.material(here, "G", "shear_modulus_mpa")
        here.let("Θ = 10**6*M_start*k_w/(G*pi*d_1**4/32)*180/pi", "deg/m", "Twist on starting")
        here.key(
            "lim_Θ", problem.spec, "limits.twist_deg_per_m", "deg/m", "Allowed twist", machine.twist_deg_per_m
        )
        here.check("transmission.twist", "Θ", "lim_Θ")
    loadings = Loading(frame), Loading(frame, peak=True)
    for loading, torque in zip(loadings, torques, strict=True):
        loading.put(here, "output", "torque_nm", f"-{loading.put(here, 'input', 'torque_nm', torque)}")
    shaft_working.write_checks(here, *loadings, {}, source)
    member = member_of(here, loadings[0], "Transmission shaft", scale)
    sheet.members.append(member._replace(note="Working torque. Its supports and cuts are not drawn."))
    _write_supports(w.then("Supports of the transmission shaft", "Of each half.", local=True), problem, frame)


def _write_supports(w: Block, problem: TravelProblem, frame: Frame) -> None:
    spec, longest = problem.spec, ["l_half"]
    frame.material(w, "E", "modulus_mpa")
    frame.material(w, "ρ_own", "density_kg_m3")
    w.let("l_half = 1000*L_s/2", "mm", "From the gearbox to a wheel")
    w.let("I_tr = pi*d_tr**4/64", "mm⁴", "Second moment of area")
    w.let("μ_tr = ρ_own*pi/4*d_tr**2/10**9", "kg/mm", "Mass of a millimetre")
    if spec.limits.sag_ratio:
        w.key("k_sag", spec, "limits.sag_ratio", "", "Allowed sag over span")
        longest.append(
            w.let("l_sag = cbrt(384*E*I_tr*k_sag/(5*μ_tr*g))", "mm", "Longest span for sag", OWN_RULE)
        )
    if spec.limits.critical_speed_ratio:
        w.key("k_cr", spec, "limits.critical_speed_ratio", "", "Allowed share of the critical speed")
        w.let("ω_tr = 2000*v/D", "rad/s", "Speed of the shaft")
        equation = "l_whirl = pi*sqrt(sqrt(1000*E*I_tr/μ_tr)*k_cr/ω_tr)"
        longest.append(w.let(equation, "mm", "Longest span for the critical speed", OWN_RULE))
    if piece_m := spec.limits.piece_m:
        longest.append(w.key("l_piece", spec, "limits.piece_m", "mm", "Longest piece", 1000 * piece_m))
    w.let(f"n_spans = ceil(l_half/{extreme('min', longest)})", "", "Spans")
    w.let("l_span = l_half/(1000*n_spans)", "m", "Span between supports", result="transmission.span_m")
    cuts = "ceil(n_spans/floor(l_piece/(1000*l_span))) - 1" if piece_m else "0"
    w.let(f"n_cuts = {cuts}", "", "Cuts, each with a coupling and a second support")
    equation = "n_supports = 2*z*(n_spans - 1 + n_cuts)"
    w.let(equation, "", "Supports of the whole machine", result="transmission.supports")
    w.share("n_cuts", "n_supports")


def _frame(problem: TravelProblem, shaft: Shaft, candidates: Candidates, prefix: str) -> Frame:
    diameters = shaft.sizes[candidates.size[:, 0]].tolist()
    steel_row, setup = int(candidates.steel[0]), int(candidates.setup[0])
    return Frame(shaft, diameters, steel_row, problem.spec.limits, setup, prefix)
