"""A conveyor's drive or shaft on the first page of its sheet."""

from optimizer.problems.conveyor.problem import ConveyorProblem
from optimizer.problems.conveyor.shaft import ConveyorShaftProblem
from optimizer.problems.conveyor.spec import ConveyorSpec
from optimizer.problems.shaft.working.data_sheet import (
    name_checks,
    service_facts,
    spacer_facts,
    surface_facts,
)
from optimizer.problems.working.data_sheet import Fact, Link, facts_of
from optimizer.problems.working.sheet import Sheet

_PARTS = {
    **dict.fromkeys(("gearbox", "gearmotor", "drive.pinion"), "Gearbox"),
    **dict.fromkeys(("belt", "drum"), "Belt and drum"),
    **dict.fromkeys(("chain", "sprocket"), "Chain and sprocket"),
    "speed": "Motion",
    "motor": "Motor",
    "coupling": "Coupling",
}
_PLACES = {
    **dict.fromkeys(("A", "journal_a"), "at bearing A"),
    **dict.fromkeys(("B", "journal_b"), "at bearing B"),
    **dict.fromkeys(("drive", "end"), "at the driven end"),
    **dict.fromkeys(("hub", "hub_a"), "under the first hub"),
    **dict.fromkeys(("hub2", "hub_b"), "under the second hub"),
    **dict.fromkeys(("journal_a_collar_a", "collar_a"), "at the shoulder of bearing A"),
    **dict.fromkeys(("collar_b_journal_b", "collar_b"), "at the shoulder of bearing B"),
    "end_journal_a": "at the shoulder of the driven end",
    "collar_a_hub_a": "at the hub's shoulder by bearing A",
    **dict.fromkeys(("hub_b_collar_b", "hub_a_collar_b"), "at the hub's shoulder by bearing B"),
    "hub_a_body": "at the inner end of the first hub",
    "body_hub_b": "at the inner end of the second hub",
}


def describe(sheet: Sheet, shaft: ConveyorShaftProblem, whole: ConveyorProblem | None) -> None:
    data, spec = sheet.data, whole.spec if whole else shaft.spec
    data.duty, data.settings = _duty(sheet, spec, whole), _settings(sheet, spec, whole)
    data.scheme = _scheme(sheet, spec, shaft)
    name_checks(sheet, _PLACES)
    data.name_parts(sheet.working.design, _PARTS)


def _duty(sheet: Sheet, spec: ConveyorSpec, whole: ConveyorProblem | None) -> list[Fact]:
    duty = spec.duty if spec.has_duty else None
    given = (
        ("Capacity", duty and duty.capacity_t_h, "t/h"),
        ("Length", duty and duty.length_m, "m"),
        ("Lift", duty and duty.lift_m, "m"),
        ("Speed of the conveyor", spec.speed_m_s, "m/s"),
        ("Speed of the shaft", spec.speed_rpm, "rpm"),
        ("Width of the belt", spec.drum and spec.drum.belt_width_mm, "mm"),
        ("Pull", spec.pull_n or sheet.working.design.values.get("pull_n"), "N"),
        ("Torque", spec.torque_nm or sheet.working.design.values.get("torque_nm"), "N·m"),
        ("Tension of the belt", spec.belt_tension_n, "N"),
        ("Service factor", whole and whole.duty.service_factor, ""),
        ("Peak over working load", not whole and spec.peak_factor, ""),
    )
    facts = [
        Fact(title, value, unit) for title, value, unit in given if isinstance(value, int | float) and value
    ]
    facts += facts_of(
        sheet.working.design,
        ("power_kw", "Power at the motor", "kW"),
        ("shaft_load_n", "Load on the shaft", "N"),
    )
    return facts + service_facts(spec)


def _settings(sheet: Sheet, spec: ConveyorSpec, whole: ConveyorProblem | None) -> list[Fact]:
    facts = []
    if whole and whole.offer.direct:
        facts.append(Fact("Start", "direct on line"))
    elif whole and (start := sheet.working.step("T_s")):
        facts.append(Fact("Soft start: the motor's torque, at most", start.value, "N·m"))
    at_tail = spec.duty is not None and spec.duty.takeup == "tail"
    facts += facts_of(
        sheet.working.design,
        ("takeup_n", "Take-up's pull, at the tail" if at_tail else "Take-up's pull, at the head", "N"),
        ("belt_rating_n_mm", "Rating of the belt", "N/mm"),
        ("backstop_nm", "Torque of a backstop on the shaft", "N·m"),
        ("actual_speed_m_s", "Actual speed of the conveyor", "m/s"),
        ("actual_speed_rpm", "Actual speed of the shaft", "rpm"),
        ("slack_tension_n", "Tension of the slack side", "N"),
    )
    return facts + spacer_facts(sheet) + surface_facts(spec)


def _scheme(sheet: Sheet, spec: ConveyorSpec, shaft: ConveyorShaftProblem) -> list[Link]:
    chosen = {path: str(part.cells["model"]) for path, part in sheet.parts.items()}
    links = []
    if "gearmotor" in chosen:
        links += [Link("motor"), Link("gearbox", "Gearmotor", chosen["gearmotor"])]
    elif "motor" in chosen:
        links += [Link("motor", "Motor", chosen["motor"]), Link("gearbox", "Gearbox", chosen["gearbox"])]
    if spec.drive.type != "coupling":
        links.append(
            Link("stage", "Open stage", f"Ø{spec.drive.diameter_mm:g}" if spec.drive.diameter_mm else "")
        )
    elif not spec.belt_tension_n:
        links.append(Link("coupling", "Coupling", chosen.get("coupling", "")))
    size = f"Ø{shaft.station.diameter_mm:.0f}"
    hauling = (
        [Link("sprocket", "Sprocket", size)] * spec.chain.strands
        if spec.chain
        else [Link("drum", "Drum", size)]
    )
    bearing = Link("bearing", "Bearing", chosen.get("bearing", ""))
    return [*links, bearing, *hauling, bearing]
