"""The calculation sheet of `kind = "shaft"`."""

from optimizer.mechanics.whirling import GEAR_WIDTH_RATIO
from optimizer.messages import msg
from optimizer.problems.shaft.fatigue_methods import METHODS
from optimizer.problems.shaft.input.spec import GearSpec, LoadSpec, PulleySpec, ShaftSpec
from optimizer.problems.shaft.model import ONLY
from optimizer.problems.shaft.problem import SeatRule, ShaftProblem
from optimizer.problems.shaft.sheet import checks as shaft_sheet
from optimizer.problems.shaft.sheet.critical_speed import weigh_gear
from optimizer.problems.shaft.sheet.data_sheet import describe
from optimizer.problems.shaft.sheet.distributed_loads import write_distributed_loads, write_weights
from optimizer.problems.shaft.sheet.drawing_data import member_of
from optimizer.problems.shaft.sheet.forces import Loading
from optimizer.problems.shaft.sheet.gears_and_pulleys import write_pitch_diameter, write_pulley
from optimizer.problems.shaft.sheet.mounted_parts import parts_of_study
from optimizer.problems.shaft.sizing_problem import ShaftSizingProblem
from optimizer.problems.sheet.calculation import Block
from optimizer.problems.sheet.calculation_sheet import Sheet
from optimizer.problems.sheet.formula import total

_GIVEN_LOADS = {name: name for name in ("fx_n", "fy_n", "fz_n", "my_nm", "mz_nm")}
_GIVEN_LOADS["any_force_n"] = "any_direction_n"
_STATES = {
    msg("Running backwards"): msg(
        "The same with every torque turned round, for the checks that are worse this way."
    ),
    msg("Without the weights"): msg("For the checks that the weights would relieve."),
    msg("Backwards, without the weights"): msg("For the checks that the weights would relieve."),
    msg("Idling"): msg("The weights alone, for the checks that the other loads would relieve."),
}
_GEAR = (
    ("θ", "mesh_angle_deg", "°", msg("Where it meshes, from +y toward +z")),
    ("α", "pressure_angle_deg", "°", msg("Pressure angle")),
    ("β", "helix_angle_deg", "°", msg("Helix angle")),
    ("δ", "cone_angle_deg", "°", msg("Cone angle")),
)


def write(sheet: Sheet, problem: ShaftProblem) -> None:
    spec, frame = problem.spec, shaft_sheet.frame_of(sheet, problem)
    sheet.subject, sheet.not_checked = msg("Shaft"), list(shaft_sheet.NOT_CHECKED)
    if spec.self_weight:
        sheet.not_checked[0] = msg(
            "The shaft's deflection from shear, and the weight of parts that have no mass_kg."
        )
    if len(problem.bearing_paths) < 2:
        sheet.not_checked.append(
            msg("The life and the static load of a bearing for which no model is chosen.")
        )
    w = sheet.calculation.start(msg("Shaft"))
    middles = {
        segment.name: total([f"x__{number - 1}_{number}"] * (number > 1) + [f"l_{number}/2"])
        for number, segment in enumerate(spec.segments, 1)
    }
    parts = (*spec.bearings, *spec.loads, *spec.gears, *spec.pulleys, *spec.features)
    frame.dimension(w, places={part.name: middles[part.on] for part in parts if part.on})
    steps = {one.name: _step(w, problem, number) for number, one in enumerate(spec.segments, 1) if number > 1}
    loading = Loading(frame)
    others = _worse_states(sheet, problem)
    w.leaves_out = {name for _, checks in others.values() for name in checks}
    _write_loads(w.then(msg("Loads")), spec, loading)
    source = METHODS[spec.method].safety(spec).source
    shaft_sheet.write_sized(w, sheet, problem, loading, steps, source)
    sheet.members.append(member_of(w, loading, msg("Shaft"), parts=parts_of_study(sheet, problem, frame)))
    for title, (state, checks) in others.items():
        other = w.then(title, _STATES[title], chapter=True, local=True)
        other.leaves_out, other.aside = sheet.calculation.design.checks.keys() - checks, True
        turned = Loading(shaft_sheet.frame_of(sheet, state))
        _write_loads(other.then(msg("Loads")), state.spec, turned, state.sense)
        shaft_sheet.write_sized(other, sheet, state, turned, steps, source)
    w = w.then(msg("Mass"), chapter=True)
    shaft_sheet.weigh_sized(w, sheet, problem, frame)
    w.sum_masses()
    describe(sheet, spec)


def _worse_states(sheet: Sheet, problem: ShaftProblem) -> dict[str, tuple[ShaftProblem, set[str]]]:
    """By title, the other load cases in which some checks are worst, with those checks."""
    bare, idle = problem.other_states or (None, None)
    states = dict(zip(_STATES, (problem.backwards, bare, bare and bare.backwards, idle), strict=True))
    if not any(states.values()):
        return {}

    def used_in(state: ShaftSizingProblem) -> dict[str, float]:
        result = state.one_way(sheet.pick[None], ONLY, details=False)
        return dict(zip(result.checks, result.utilisations()[:, 0], strict=True))

    checks, worst, worse = sheet.calculation.design.checks, used_in(problem), dict[str, str]()
    for title, state in states.items():
        for name, used in used_in(state).items() if state else ():
            if name in checks and used > worst[name] * (1 + 1e-9) + 1e-12:
                worst[name], worse[name] = used, title
    return {
        title: (state, {name for name in worse if worse[name] == title})
        for title, state in states.items()
        if isinstance(state, ShaftProblem) and title in worse.values()
    }


def _step(w: Block, problem: ShaftProblem, number: int) -> str:
    """The condition on the step before a segment, counted from 1."""
    segment, rule = problem.spec.segments[number - 1], problem.shaft.model.segments[number - 1].step
    left, right, conditions = f"d_{number - 1}", f"d_{number}", []
    if segment.step_mm is not None:
        step = w.key(f"Δ_{number}", segment, "step_mm", "mm", f"Step asked for before {segment.name}")
        conditions.append(f"{right} - {left} {'>=' if w[step] >= 0 else '<='} {step}")
    # At a bearing on a step, the rule also holds each side's sizes that only the bearing's seat may take.
    if rule and isinstance(seat_rule := rule.met, SeatRule):
        sides = zip((left, right), (right, left), (seat_rule.left_bores, seat_rule.right_bores), strict=True)
        conditions += [f"{seat} <= {other}" for seat, other, bores in sides if w[seat] in bores]
    return " and ".join(conditions)


def _write_loads(w: Block, spec: ShaftSpec, loading: Loading, sense: int = 1) -> None:
    minus = "-" * (sense < 0)
    if spec.speed_rpm:
        w.key("n_b", spec, "speed_rpm", "rpm", msg("Speed"))
    for part in sorted((*spec.loads, *spec.gears, *spec.pulleys), key=lambda part: part.balance):
        if part.balance:
            others = total([f"-{torque}" for torque in loading.loads["torque_nm"].values()])
            loading.put(w, part.name, "torque_nm", others, msg("balances the others"))
        elif part.power_kw:
            symbol = loading.symbol(part.name, "torque_nm").replace("T", "P", 1)
            w.key(symbol, part, "power_kw", "kW", f"Power at {part.name}")
            loading.put(w, part.name, "torque_nm", f"{minus}1000*{symbol}/(pi*n_b/30)")
        elif part.torque_nm or not isinstance(part, LoadSpec):
            loading.put(
                w, part.name, "torque_nm", sense * (part.torque_nm or 0.0), f"study: {minus}torque_nm"
            )
    for load in spec.loads:
        for field, key in _GIVEN_LOADS.items():
            if getattr(load, key):
                loading.put(w, load.name, field, getattr(load, key), f"study: {key}")
    write_distributed_loads(w, spec, loading)
    for gear in (*spec.gears, *spec.pulleys):
        here = w.then(f"{'Gear' if isinstance(gear, GearSpec) else 'Pulley'} {gear.name}", local=True)
        if isinstance(gear, GearSpec):
            for symbol, key, unit, title in _GEAR:
                here.key(symbol, gear, key, unit, title)
            write_pitch_diameter(here, gear)
            shaft_sheet.write_gear(here, loading, gear.name)
        elif isinstance(gear, PulleySpec):
            write_pulley(here, loading, gear)
        here.share(*loading.symbols)
        if gear.mass_kg is None and here.wants("critical_speed"):
            seat = loading.frame.model.points[loading.frame.names.index(gear.name)].seat
            width = f"{GEAR_WIDTH_RATIO}*D_g" if seat is None else f"l_{seat + 1}"
            here.share(weigh_gear(here, loading.frame, gear.name, width))
    write_weights(w, spec, loading)
