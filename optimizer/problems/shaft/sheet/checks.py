"""The working of all the checks of the shaft kernel, for every kind that has a shaft."""

import math
from collections.abc import Mapping

from optimizer.mechanics import sections, steel
from optimizer.mechanics.bearings import SLOPE_LIMIT_RAD
from optimizer.messages import msg
from optimizer.problems.shaft.sheet import tapered
from optimizer.problems.shaft.sheet.bearings import write_bearing, write_room, write_speed
from optimizer.problems.shaft.sheet.critical_speed import write_whirl
from optimizer.problems.shaft.sheet.distributed_loads import write_spans
from optimizer.problems.shaft.sheet.forces import Frame, Loading
from optimizer.problems.shaft.sheet.hubs import write_hub
from optimizer.problems.shaft.sheet.stiffness import write_stiffness
from optimizer.problems.shaft.sheet.strength import write_material, write_point
from optimizer.problems.shaft.sizing_problem import ShaftSizingProblem
from optimizer.problems.sheet.calculation import Block, Part
from optimizer.problems.sheet.calculation_sheet import Sheet
from optimizer.problems.sheet.formula import extreme

NOT_CHECKED = [
    msg("A shaft's own weight as a load, and its deflection from shear."),
    msg(
        "Torsional vibration, unbalance, and what soft bearings and their housings take off the critical speed."
    ),
    msg("Buckling under axial force."),
    msg("Gear teeth, the flanks of splines, hubs, and the grip of press fits."),
    msg("What holds each part and bearing in place along the shaft; housings and seals."),
    msg("The least load that a bearing needs in order not to skid."),
]


def switched_off(frame: Frame) -> list[str]:
    """For the list of what is not checked."""
    limits = frame.model.limits
    off = {
        "fatigue": not limits.fatigue_safety,
        "yield": not limits.yield_safety,
        msg("crushing of keys"): frame.shaft.keyways.keyed and not limits.key_stress_mpa,
        msg("critical speed"): not limits.critical_speed_ratio and not frame.prefix,
        "deflection": not limits.deflection_ratio,
        "twist": not limits.twist_deg_per_m and not frame.prefix,
    }
    names = ", ".join(name for name, is_off in off.items() if is_off)
    return [f"Checks of the shaft that have no limit in this study: {names}."] * bool(names)


def frame_of(sheet: Sheet, problem: ShaftSizingProblem) -> Frame:
    diameters = [float(sheet.calculation.design.choices[path]) for path in problem.size_paths]
    setup = problem.setups_of(sheet.pick[None]).item()
    shaft, setup = problem.alone.shaft_of(sheet.pick, setup)
    return Frame(shaft, diameters, sheet.option["material"], problem.spec.limits, setup)


def write_density(w: Block) -> None:
    w.given("ρ", steel.DENSITY_KG_M3, "kg/m³", msg("Density"), "steel")


def density_of_shaft(w: Block, frame: Frame) -> str:
    """The symbol of the shaft's density. Needs steel's, `ρ`."""
    if frame.shaft.body.density_kg_m3[frame.steel_row] == w["ρ"]:
        return "ρ"
    frame.material(w, "ρ_shaft", "density_kg_m3")
    return "ρ_shaft"


def write_gear(w: Block, loading: Loading, name: str) -> None:
    """The load of a gear whose torque is written, and whose `D_g`, `θ`, `α`, `β` and `δ` are known."""
    w.let(f"F_t = 2000*{loading.symbol(name, 'torque_nm')}/D_g", "N", msg("Tangential force"))
    separating, sliding = "abs(F_t)*tan(α)/cos(β)", "F_t*tan(β)"
    if w["δ"]:
        w.let(f"F_s = {separating}", "N", msg("Force that separates the teeth"))
        w.let(f"F_r = F_s*cos(δ) - {sliding}*sin(δ)", "N", msg("Radial force"))
    else:
        w.let(f"F_r = {separating}", "N", msg("Radial force"))
    loads = {"fy_n": "-F_t*sin(θ) - F_r*cos(θ)", "fz_n": "F_t*cos(θ) - F_r*sin(θ)"}
    if w["δ"] or w["β"]:
        axial = loading.symbol(name, "fx_n")
        loads["fx_n"] = f"F_s*sin(δ) + {sliding}*cos(δ)" if w["δ"] else sliding
        loads |= {"my_nm": f"{axial}*D_g/2000*sin(θ)", "mz_nm": f"-{axial}*D_g/2000*cos(θ)"}
    for field, text in loads.items():
        loading.put(w, name, field, text)


def clears_fillet(w: Block, journal: int, shoulder: int) -> str:
    """The condition that a shoulder holds a bearing beyond its fillet. Segments count from 1."""
    radius, diameter = f"r_{journal}", w[f"d_{journal}"]
    title = f"Usual fillet on segment {journal}"
    w.given(radius, sections.fillet_mm(diameter), "mm", title, f"table shoulders, for d = {diameter:g}")
    return f"d_{shoulder} >= d_{journal} + 3*{radius}"


def write_checks(
    w: Block,
    working: Loading,
    peak: Loading,
    steps: Mapping[str, str],
    limits_source: str,
    slope_limits: Mapping[int, float] | None = None,
) -> None:
    """Everything that follows from the loads. `steps` has the condition of each segment's step."""
    frame = working.frame
    for loading in dict.fromkeys((working, peak)):
        loading.solve(w)
    write_material(w.then(msg("Steel and limits")), frame, limits_source)
    for point in frame.order:
        write_point(w, working, peak, point)
        if point in frame.shaft.hubs:
            write_hub(w, working, peak, point)
    write_spans(w, working)
    _write_segments(w.then(msg("Segments"), local=True), working)
    write_stiffness(w, working, frame.shaft.slope_limits() | dict(slope_limits or {}))
    write_whirl(w, frame)
    if not w.aside:
        _write_rules(w.then(msg("Rules of shape"), local=True), frame, steps)


def write_sized(
    w: Block,
    sheet: Sheet,
    problem: ShaftSizingProblem,
    loading: Loading,
    steps: Mapping[str, str],
    source: str = "",
) -> None:
    """`write_checks`, and those of the bearings chosen, which need the speed `n_b`."""
    frame = loading.frame
    parts = {bearing: bearing_of(sheet, problem, bearing) for bearing in problem.rolling_bearings}
    by_type = {bearing: SLOPE_LIMIT_RAD[parts[bearing].cells["type"]] for bearing in problem.slope_by_type}
    write_checks(w, loading, loading, steps, source, by_type)
    pairing = problem.bearing_duty.pairing
    if not w.aside:
        sheet.not_checked += switched_off(frame) + [tapered.NOT_CHECKED] * bool(pairing)
    if not parts:
        return
    w = w.then(msg("Bearings"), chapter=not w.aside)
    if problem.bearing_paths:
        w.key("k_b", problem.spec, "bearing_load_factor", "", msg("Load factor"))
        w.key("lim_L", problem.spec, "limits.life_h", "h", msg("Least life"), problem.bearing_duty.life_h)
    for bearing, part in parts.items():
        name, peak = frame.names[bearing], "k_peak*" * ("k_peak" in w)
        here = w.then(f"Bearing {name}: {part.cells['model']}", local=True)
        if pairing and len(parts) == 2:
            tapered.write_tapered(here, loading, bearing, parts, pairing)
        elif here.wants(f"{name}.life") or here.wants(f"{name}.static"):
            axial = f"abs({loading.thrust})" if loading.thrust and bearing == frame.model.locating else "0"
            write_bearing(
                here, name, part, (loading.radial[bearing], axial), (f"{peak}F_r", f"{peak}F_a"), "k_b"
            )
        if w.aside:
            continue
        write_speed(here, name, part)
        here.listed("d_b", part, "bore_mm", "mm", msg("Bore"))
        seat = extreme("min", [f"d_{segment + 1}" for segment in frame.statics.seat(bearing)])
        here.rule(f"{name}.bore", f"d_b == {seat}")
        if (mounted := problem.rolling_bearings[bearing].seat) and here.wants(f"{name}.room"):
            write_room(here, frame, bearing, mounted, part)


def bearing_of(sheet: Sheet, problem: ShaftSizingProblem, bearing: int) -> Part:
    """The one that is chosen, or else named."""
    if bearing in problem.bearing_paths:
        return sheet.parts[problem.bearing_paths[bearing]]
    return Part("bearings", problem.bearing_tables[bearing].row(0))


def weigh_sized(w: Block, sheet: Sheet, problem: ShaftSizingProblem, frame: Frame) -> None:
    if "ρ" not in w:
        write_density(w)
    w.weigh(
        f"m_shaft = {density_of_shaft(w, frame)}*{frame.volume()}/10**9",
        msg("Shaft"),
        msg("plain cylinders"),
        "shaft_mass_kg",
    )
    each = [
        w.listed(f"m__{frame.tags[at]}", sheet.parts[path], "mass_kg", "kg", f"Bearing {frame.names[at]}")
        for at, path in problem.bearing_paths.items()
    ]
    if each:
        w.weigh(f"m_bearings = {' + '.join(each)}", msg("Bearings"))


def _write_segments(w: Block, loading: Loading) -> None:
    frame, limits, twists = loading.frame, loading.frame.model.limits, []
    if limits.equivalent_stress_mpa:
        source = frame.source("equivalent_stress_mpa")
        w.given("lim_σ", limits.equivalent_stress_mpa, "MPa", msg("Allowed equivalent stress"), source)
    if limits.twist_deg_per_m:
        frame.material(w, "G", "shear_modulus_mpa")
        w.given(
            "lim_Θ", limits.twist_deg_per_m, "deg/m", msg("Allowed twist"), frame.source("twist_deg_per_m")
        )
    for at, segment in enumerate(frame.model.segments):
        cuts = [
            loading.cut(point, side)
            for point in frame.stations
            for side in (0, 1)
            if frame.statics.seat(point)[side] == at
        ]
        cuts += loading.between.get(at, [])
        number, quartic = at + 1, frame.bored(at, 4)
        solid = frame.diameters_mm[at] > segment.bore_mm

        def let(symbol: str, text: str, unit: str, title: str, solid: bool = solid) -> str:
            if solid:
                return w.let(f"{symbol} = {text}", unit, title)
            return w.given(symbol, math.nan, unit, title, msg("the bore is as wide as the segment"))

        if limits.equivalent_stress_mpa:
            moments = [
                f"sqrt({moment}**2 + 0.75*{torque}**2)"
                if moment and torque
                else moment or f"sqrt(0.75)*{torque}"
                for moment, _, torque in cuts
                if moment or torque
            ]
            title = f"Largest equivalent moment in {segment.name}"
            w.let(f"M_eq_{number} = {extreme('max', moments or ['0'])}", "N·m", title)
            cube = f"{quartic}/d_{number}" if segment.bore_mm else f"d_{number}**3"
            stress = f"1000*M_eq_{number}/(pi*{cube}/32)"
            let(f"σ_eq_{number}", stress, "MPa", f"Equivalent stress in {segment.name}")
            w.check(f"{frame.prefix}{segment.name}.stress", f"σ_eq_{number}", "lim_σ")
        torques = [cut.torque for cut in cuts if cut.torque]
        if limits.twist_deg_per_m and (torques or not solid):
            twist = f"10**6*{extreme('max', torques or ['0'])}/(G*pi*{quartic}/32)*180/pi"
            twists.append(let(f"Θ_{number}", twist, "deg/m", f"Twist of {segment.name}"))
    if limits.twist_deg_per_m:
        w.let(f"Θ = {extreme('max', twists or ['0'])}", "deg/m", msg("Largest twist"))
        w.check(f"{frame.prefix}twist", "Θ", "lim_Θ")


def _write_rules(w: Block, frame: Frame, steps: Mapping[str, str]) -> None:
    sizes = [f"d_{number + 1}" for number in range(len(frame.diameters_mm))]
    unbound = msg("neither side of this bearing has a size that only its seat may take")
    for number, segment in enumerate(frame.model.segments):
        conditions = [steps[segment.name]] if segment.step else []
        if segment.same_as is not None:
            conditions.append(f"{sizes[number]} == {sizes[segment.same_as]}")
        w.rule(f"{frame.prefix}{segment.name}.step", " and ".join(filter(None, conditions)), unbound)
        if bores := [f"c_{near}" for near in range(number, number + 3) if f"c_{near}" in w]:
            w.rule(f"{frame.prefix}{segment.name}.wall", f"{sizes[number]} > {extreme('max', bores)}")
    peak = frame.diameters_mm.index(max(frame.diameters_mm))
    profile = " >= ".join([" <= ".join(sizes[: peak + 1]), *sizes[peak + 1 :]])
    w.rule(f"{frame.prefix}assembly", profile if sizes[1:] else "d_1 > 0")
    steels = frame.model.treatment.steels.row(frame.steel_row)
    largest = steels.get("max_diameter_mm", math.inf)
    given = frame.model.treatment.blanks_mm == (largest,)
    source = msg("study: blank_mm") if given else f"{frame.model.treatment.steels.name}: {steels['model']}"
    w.given("d_blank", largest, "mm", msg("Largest blank of this steel"), source)
    w.rule(f"{frame.prefix}blank", f"{extreme('max', sizes)} <= d_blank")
