"""The calculation sheet of `kind = "conveyor"`."""

from optimizer.mechanics import sections
from optimizer.mechanics.bearings import SPACER_MM
from optimizer.mechanics.gears import HUB_RATIO
from optimizer.mechanics.wheels import GRAVITY
from optimizer.problems.conveyor.problem import DISC_MM, RIM_MM, ConveyorProblem
from optimizer.problems.conveyor.spec import ConveyorSpec
from optimizer.problems.conveyor.station import FIRST_GUESS_MPA, JOURNAL_REACH_MM, LEAST_COLLAR_MM
from optimizer.problems.conveyor.working import chain as chain_working
from optimizer.problems.evaluation import OWN_RULE
from optimizer.problems.shaft.working import checks as shaft_working
from optimizer.problems.shaft.working.figure import member_of
from optimizer.problems.shaft.working.forces import Frame, Loading
from optimizer.problems.shaft.working.whirl import weigh_gear
from optimizer.problems.working.lines import Block
from optimizer.problems.working.sheet import Sheet

CHART_AXES = ("pull_n", "torque_nm", "drum.belt_width_mm", "drum.length_mm", "layout.span_mm")


def write(sheet: Sheet, problem: ConveyorProblem) -> None:
    spec, frame = problem.spec, shaft_working.frame_of(sheet, problem)
    sheet.subject = f"Drive shaft of a {'chain' if spec.chain else 'belt'} conveyor"
    frame.hubs = ("hub", "hub2")
    hauled = (
        "Wear of the chain and the sprockets, and the chain's polygon effect."
        if spec.chain
        else "The belt and the least drum that it needs; the drum's shell, discs and welds; a take-up's pull."
    )
    sheet.not_checked = [
        *shaft_working.NOT_CHECKED,
        hauled,
        "The weight of the hubs and the drive; the drive itself.",
    ]
    sheet.not_checked += ["Two strands that pull unevenly on the shaft."] * bool(
        spec.chain and spec.chain.strands == 2
    )
    w = sheet.working.start("Duty")
    _write_duty(w, problem)
    if spec.chain:
        chain_working.write_chain(
            w.then("Chain and sprocket", chapter=True), spec, sheet.parts["chain.model"]
        )
    w = w.then("Shaft", chapter=True)
    steps = _write_layout(w, sheet, problem, frame)
    loading = Loading(frame)
    _weigh_parts(w.then("Mass on each hub"), spec, frame)
    _write_loads(w.then("Loads"), spec, loading, problem.station.hubs)
    if spec.limits.torsion_stress_mpa:
        end = w.then("Torsion of the end", local=True)
        end.key("lim_τ", spec, "limits.torsion_stress_mpa", "MPa", "Allowed shear stress")
        end.let("τ = 1000*T/(pi*d_1**3/16)", "MPa", "Shear stress of the plain end")
        end.check("end.torsion", "τ", "lim_τ")
    shaft_working.write_sized(w, sheet, problem, loading, steps)
    sheet.members.append(member_of(w, loading, "Drive shaft"))

    w = w.then("Mass", chapter=True)
    shaft_working.weigh_sized(w, sheet, problem, frame)
    w.weigh(f"m_hubs = n_hubs*ρ*pi/4*(({HUB_RATIO}*d_4)**2 - d_4**2)*l_hub/10**9", "Hubs", OWN_RULE)
    if spec.chain:
        chain_working.weigh_chain(w, spec, sheet.parts["chain.model"])
    else:
        w.weigh("m_drum = m_D", "Drum")
    w.sum_masses()


def _weigh_parts(w: Block, spec: ConveyorSpec, frame: Frame) -> None:
    shaft_working.write_density(w)
    if spec.chain:
        w.let("m_hub = ρ*pi/4*D**2*b_max/10**9", "kg", "A sprocket", f"a plain disc; {OWN_RULE}")
    else:
        if spec.drum and spec.drum.mass_kg:
            w.key("m_D", spec, "drum.mass_kg", "kg", "The drum")
        else:
            volume = f"(D**2 - (D - 2*{RIM_MM:g})**2)*l_drum + 2*{DISC_MM:g}*D**2"
            w.let(f"m_D = ρ*pi/4*({volume})/10**9", "kg", "The drum", f"a rim and two discs; {OWN_RULE}")
        w.let("m_hub = m_D/2", "kg", "Half of it")
    for hub in (hub for hub in frame.hubs if hub in frame.names and w.wants("critical_speed")):
        w.let(f"m_part__{hub} = m_hub", "kg", f"At {hub}, for the critical speed")
    inside = "max(D_rim, 1)" if spec.chain else f"D - 2*{RIM_MM:g}"
    if w.wants("hub.rim"):
        w.let(f"D_inside__hub = {inside}", "mm", "Inside of the rim")


def _write_duty(w: Block, problem: ConveyorProblem) -> None:
    spec = problem.spec
    if spec.chain:
        w.key("p", spec, "chain.pitch_mm", "mm", "Pitch of the chain")
        w.key("z", spec, "chain.teeth", "", "Teeth of the sprocket")
        w.key("n_hubs", spec, "chain.strands", "", "Strands, each with a sprocket")
        w.let("φ = 180/z", "°", "Half the angle of a pitch")
        w.let("D = p/sin(φ)", "mm", "Sprocket: pitch diameter", result="sprocket.pitch_diameter_mm")
    else:
        w.key("D", spec, "drum.diameter_mm", "mm", "Diameter of the drum")
        w.given("n_hubs", 2, "", "Hubs", "one at each end of the drum")
    if spec.torque_nm:
        w.key("T", spec, "torque_nm", "N·m", "Torque")
    else:
        w.let(f"T = {w.key('F', spec, 'pull_n', 'N', 'Pull')}*D/2000", "N·m", "Torque")
    if spec.speed_rpm:
        w.key("n_b", spec, "speed_rpm", "rpm", "Speed of the shaft")
    else:
        w.key("v", spec, "speed_m_s", "m/s", "Speed of the conveyor")
        w.let(f"n_b = 60000*v/({'p*z' if spec.chain else 'pi*D'})", "rpm", "Speed of the shaft")
    w.key("c", spec, "tension_ratio", "", "Tight over slack side", problem.station.tension_ratio)
    w.let("S_2 = 2000*T/(D*(c - 1))", "N", "Tension of the slack side", result="slack_tension_n")
    w.let("S_1 = c*S_2", "N", "Tension of the tight side", result="tight_tension_n")
    w.let("S = S_1 + S_2", "N", "Load on the shaft", result="shaft_load_n")


def _write_layout(w: Block, sheet: Sheet, problem: ConveyorProblem, frame: Frame) -> dict[str, str]:
    """Returns the condition of each step."""
    spec, twin, reach = problem.spec, problem.station.hubs == 2, f"{JOURNAL_REACH_MM:g}"
    w.let(f"d_est = cbrt(16000*T/(pi*{FIRST_GUESS_MPA:g}))", "mm", "First guess of the end's diameter")
    if spec.drum and spec.drum.length_mm:
        w.key("l_drum", spec, "drum.length_mm", "mm", "Length of the drum")
    elif spec.drum:
        w.key("B", spec, "drum.belt_width_mm", "mm", "Width of the belt")
        w.let("l_drum = B + 150", "mm", "Length of the drum")
    rounded = "10*ceil(({})/10)".format
    for symbol, key, usual, title in (
        ("l_end", "end_length_mm", rounded("1.5*d_est"), "Length of the end"),
        ("l_hub", "hub_length_mm", rounded("2*d_est"), "Length of a hub"),
        ("l_over", "overhang_mm", rounded("l_end + 60"), "From the drive to bearing A"),
        ("l_span", "span_mm", rounded("l_drum + 200"), "Between the bearings"),
        ("l_off", "hub_offset_mm", rounded("100 + l_hub/2") if twin else "l_span/2", "From A to the hub"),
    ):
        if getattr(spec.layout, key):
            w.key(symbol, spec, f"layout.{key}", "mm", title)
        else:
            w.let(f"{symbol} = {usual}", "mm", title, OWN_RULE)
    bearing = shaft_working.bearing_of(sheet, problem, 0) if problem.mounts else None
    if bearing and spec.limits.bearing_room and "width_mm" in bearing.cells:
        w.listed("B_j", bearing, "width_mm", "mm", "Width of the bearings")
        to_hub = f"{'l_off' if twin else 'min(l_off, l_span - l_off)'} - l_hub/2 - {LEAST_COLLAR_MM:g}"
        equation = f"l_reach = max({reach}, min(B_j/2 + {SPACER_MM:g}, {to_hub}))"
        reach = w.let(equation, "mm", "From a bearing's middle to its collar", OWN_RULE)
    collar = f"l_off - l_hub/2 - {reach}"
    far = ["l_span - 2*l_off - l_hub", "l_hub", collar] if twin else [f"l_span - {collar}"]
    places = {"A": "l_end/2 + l_over", "B": "x__A + l_span", "drive": "l_end/2"}
    places |= {"hub": "x__A + l_off", "hub2": "x__B - l_off"}
    frame.dimension(w, ["l_end", f"l_over - l_end/2 + {reach}", collar, "l_hub", *far, f"2*{reach}"], places)
    last, source = len(frame.diameters_mm), f"table shoulders, for d = {w['d_1']:g}"
    w.given("t_1", sections.shoulder_mm(w["d_1"]), "mm", "Shoulder that locates the drive", source)
    return {
        "journal_a": "d_2 >= d_1 + 2*t_1",
        "collar_a": shaft_working.clears_fillet(w, 2, 3),
        "hub_a": "d_4 > d_3",
        "collar_b": f"d_{last - 2} > d_{last - 1}",
        "journal_b": shaft_working.clears_fillet(w, last, last - 1),
    }


def _write_loads(w: Block, spec: ConveyorSpec, loading: Loading, hubs: int) -> None:
    for hub in ("hub", "hub2")[:hubs]:
        loading.put(w, hub, "fz_n", "-S/n_hubs" + f" - {GRAVITY}*m_hub" * spec.parts_weight)
        if spec.chain or hub == "hub":
            loading.put(w, hub, "torque_nm", "-T/n_hubs" if spec.chain else "-T")
    loading.put(w, "drive", "torque_nm", "T")
    drive = spec.drive
    w = w.then(f"Drive: {drive.type}", local=True)
    if drive.diameter_mm:
        w.key("D_g", spec, "drive.diameter_mm", "mm", "Diameter")
    if drive.type == "coupling":
        if drive.coupling_torque_nm:
            w.key("T_c", spec, "drive.coupling_torque_nm", "N·m", "Rated torque")
        else:
            w.let("T_c = 1.25*T", "N·m", "Rated torque", OWN_RULE)
        if not drive.diameter_mm:
            w.let("D_g = 14.2*cbrt(T_c)", "mm", "Diameter", OWN_RULE)
        w.key("k_r", spec, "drive.force_ratio", "", "Radial over tangential force")
        loading.put(w, "drive", "any_force_n", "k_r*2000*T_c/D_g")
    elif drive.type == "chain":
        if drive.force_n:
            w.key("F_c", spec, "drive.force_n", "N", "Pull of the drive chain")
        else:
            w.let("F_c = 1.15*2000*T/D_g", "N", "Pull of the drive chain", OWN_RULE)
        if drive.angle_deg is None:
            loading.put(w, "drive", "any_force_n", "F_c")
        else:
            w.key("θ", spec, "drive.angle_deg", "°", "Its direction, from +y toward +z")
            loading.put(w, "drive", "fy_n", "F_c*cos(θ)")
            loading.put(w, "drive", "fz_n", "F_c*sin(θ)")
    else:
        w.key("θ", spec, "drive.mesh_angle_deg", "°", "Where it meshes, from +y toward +z")
        w.given("α", 20, "°", "Pressure angle", "standard teeth")
        w.given("β", 0, "°", "Helix angle", "straight teeth")
        w.key("δ", spec, "drive.cone_angle_deg", "°", "Cone angle", None if drive.type == "bevel" else 0)
        shaft_working.write_gear(w, loading, "drive")
        if w.wants("critical_speed"):
            w.share(weigh_gear(w, loading.frame, "drive", "l_end"))
    w.share(*loading.symbols)
