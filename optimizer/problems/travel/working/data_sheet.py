"""A travel drive on the first page of its sheet."""

from optimizer.problems.shaft.working.data_sheet import name_checks, surface_facts
from optimizer.problems.travel.machine import Machine
from optimizer.problems.working.data_sheet import Fact, Link, facts_of
from optimizer.problems.working.lines import Block
from optimizer.problems.working.sheet import Sheet

SUBJECTS = {
    "bridge": "Travel drive of a bridge crane",
    "gantry": "Travel drive of a gantry crane",
    "portal": "Travel drive of a portal crane",
    "tower": "Travel drive of a tower crane",
    "railway": "Travel drive of a railway crane",
    "suspended": "Travel drive of a suspended crane",
    "trolley": "Travel drive of a trolley",
}
_PARTS = {
    **dict.fromkeys(("rail", "wheel", "roller"), "Wheel and rail"),
    **dict.fromkeys(("bearing", "bush"), "Wheel bearings"),
    **dict.fromkeys(("coupling", "wheel_coupling"), "Couplings"),
    **dict.fromkeys(("rope", "hook"), "Ropes"),
    **dict.fromkeys(("speed", "start"), "Motion"),
    **dict.fromkeys(("gearbox", "gearmotor"), "Gearbox"),
    "motor": "Motor",
    "brake": "Brake",
    "adhesion": "Adhesion",
    "clamps": "Rail clamps",
}
_PLACES = {
    "A": "at bearing A",
    "B": "at bearing B",
    "wheel": "under the wheel",
    "drive": "at the driven end",
    "journal_a": "from the driven end to the journal",
    "seat": "from the journal to the wheel's seat",
    "end_journal_a": "at the shoulder of the driven end",
    "journal_a_seat": "at the wheel's shoulder by bearing A",
    "seat_journal_b": "at the wheel's shoulder by bearing B",
    "input": "at the gearbox",
    "output": "at the wheel",
}


def describe(sheet: Sheet, machine: Machine, w: Block) -> None:
    """`w` knows the symbols of the whole working."""
    data = sheet.data
    sheet.subject = SUBJECTS[machine.spec.machine]
    data.duty, data.settings = _duty(sheet, machine), _settings(sheet, machine, w)
    data.scheme = _scheme(sheet, machine)
    if machine.wheels_per_drive == 2:
        data.scheme_note = "Each drive turns two wheels, one on each side; one side is shown."
    elif machine.driven_wheels:
        data.scheme_note = "Each driven wheel has a drive like this."
    data.name_parts(sheet.working.design, _PARTS)
    name_checks(sheet, _PLACES, "shaft.", "Wheel shaft")
    name_checks(sheet, _PLACES, "transmission.", "Transmission shaft")


def _duty(sheet: Sheet, machine: Machine) -> list[Fact]:
    spec, design = machine.spec, sheet.working.design
    facts = [Fact("Rated load", spec.capacity_t, "t"), Fact("Mass of the empty machine", spec.mass_t, "t")]
    facts += [Fact("Span, or gauge", spec.span_m, "m")] if spec.span_m else []
    facts += [Fact("Speed asked", spec.speed_m_min, "m/min"), Fact("Duty class", spec.duty)]
    facts += [Fact("Load handling", spec.service)] * (spec.service != "hook")
    facts.append(Fact("Site", "outdoors" if spec.outdoors else "indoors"))
    facts += [Fact("Wind at work", spec.wind_pressure_pa, "Pa")] * spec.outdoors
    facts.append(
        Fact("Wheels, driven wheels, drives", f"{spec.wheels}, {machine.driven_wheels}, {machine.drives}")
    )
    facts.append(Fact("Rail", design.choices["rail"], named=True))
    return [*facts, Fact("Largest wheel load", float(design.values["wheel_load_max_n"]) / 1000, "kN")]


def _settings(sheet: Sheet, machine: Machine, w: Block) -> list[Fact]:
    design, facts = sheet.working.design, []
    if machine.powered:
        facts = facts_of(design, ("brake_setting_nm", "Torque of each brake", "N·m"))
        if machine.direct:
            facts.append(Fact("Start", "direct on line"))
            facts += facts_of(design, ("start_time_s", "Starting time, loaded", "s"))
        else:
            facts += facts_of(design, ("start_time_s", "Inverter's ramp to full speed, at least", "s"))
            facts.append(
                Fact("Inverter's torque limit, of the motor's rated", 100 * w["T_max"] / w["T_n"], "%")
            )
    facts += facts_of(
        design,
        ("acceleration_m_s2", "Acceleration, loaded", "m/s²"),
        ("actual_speed_m_min", "Actual speed", "m/min"),
        ("braking_distance_m", "Braking distance, loaded", "m"),
        ("bearing.spacer_mm", "Spacer ring beside each bearing", "mm"),
        ("clamps.jaw_force_n", "Force on a clamp's jaws", "N"),
    )
    if design.values.get("transmission.supports"):
        facts += facts_of(design, ("transmission.span_m", "Span between supports", "m"))
    if (rope := machine.spec.rope) and rope.pretension_n:
        facts.append(Fact("Pretension", rope.pretension_n, "N"))
    return facts + surface_facts(machine.spec.shaft)


def _scheme(sheet: Sheet, machine: Machine) -> list[Link]:
    spec, chosen = machine.spec, {path: str(part.cells["model"]) for path, part in sheet.parts.items()}
    choices, links = sheet.working.design.choices, []
    if machine.powered:
        unit = "gearmotor" in chosen
        motor = Link("motor") if unit else Link("motor", "Motor", chosen["motor"])
        brake = Link("brake", "Brake", chosen["brake"])
        if chosen["coupling"] == "none":
            links += [brake, motor]
        else:
            links += [motor, Link("coupling", "Coupling", chosen["coupling"]), brake]
        links.append(
            Link("gearbox", "Gearmotor" if unit else "Gearbox", chosen["gearmotor" if unit else "gearbox"])
        )
        links += [Link("stage", "Open stage", f"u = {spec.open_ratio:g}")] * (spec.open_ratio != 1)
    if spec.rope:
        links.append(Link("drum", "Hauling drum", f"Ø{spec.rope.drum_diameter_mm:g}"))
        links.append(Link("rope", "Rope", chosen["rope.model"]))
    if "shaft.transmission_mm" in choices:
        links.append(Link("shaft", "Transmission shaft", f"Ø{choices['shaft.transmission_mm']:g}"))
    if "wheel_coupling" in chosen:
        links.append(Link("coupling", "Wheel coupling", chosen["wheel_coupling"]))
    bearing = Link("bearing", "Bush") if spec.bush else Link("bearing", "Bearing", chosen["bearing"])
    return [*links, bearing, Link("wheel", "Wheel", f"Ø{choices['wheel_diameter_mm']:g}"), bearing]
