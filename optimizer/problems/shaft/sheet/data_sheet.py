"""A shaft on the first page of a sheet."""

from collections.abc import Mapping

import numpy as np

from optimizer.messages import msg
from optimizer.problems.shaft.input.spec import Service, ShaftSpec, Surface
from optimizer.problems.sheet.calculation_sheet import Sheet
from optimizer.problems.sheet.data_sheet import Fact, Subject, facts_of

METHODS = {
    "general": msg("The general method"),
    "crane": "RTM 24.090.12-76",
    "din743": "DIN 743",
    "shigley": msg("Shigley"),
}
_PARTS = {
    **dict.fromkeys(("key", "key_peak", "key_room"), msg("Keys")),
    **dict.fromkeys(("life", "static", "bore", "speed", "room"), msg("Bearings")),
    **dict.fromkeys(("slope", "deflection", "twist", "critical_speed"), msg("Stiffness")),
    **dict.fromkeys(("fatigue", "edge"), msg("Fatigue")),
    **dict.fromkeys(("yield", "edge_yield", "stress", "torsion"), msg("Strength")),
}
"""By the last word of a check's name."""


def name_checks(sheet: Sheet, places: Mapping[str, str], prefix: str = "", part: str = "") -> None:
    """`places` are the plain words for points and segments. `part` takes all checks but those of keys."""
    design = sheet.calculation.design
    for check in (one for one in (*design.checks, *design.not_checked) if one.startswith(prefix)):
        point, _, last = check.removeprefix(prefix).rpartition(".")
        topic = _PARTS.get(last, msg("Form of the shaft"))
        place = places.get(point, f"at {point}" if point else "")
        sheet.data.subjects[check] = Subject(part if part and topic != msg("Keys") else topic, place)


def surface_facts(surface: Surface) -> list[Fact]:
    return [
        Fact(msg("Finish of the shaft"), surface.finish),
        Fact(msg("Hardening of the shaft"), surface.hardening),
    ]


def service_facts(spec: Service) -> list[Fact]:
    facts = [Fact(msg("Fatigue method"), METHODS[spec.method])]
    return facts + [Fact(msg("Environment"), spec.environment)] * (spec.environment != "air")


def spacer_facts(sheet: Sheet) -> list[Fact]:
    values = sheet.calculation.design.values
    names = [name.removesuffix(".spacer_mm") for name in values if name.endswith(".spacer_mm")]
    wanted = [(f"{name}.spacer_mm", f"Spacer ring of {name}", "mm") for name in names]
    return facts_of(sheet.calculation.design, *wanted)


def describe(sheet: Sheet, spec: ShaftSpec) -> None:
    data, design = sheet.data, sheet.calculation.design
    data.duty = [Fact(msg("Speed of the shaft"), spec.speed_rpm, "rpm")] if spec.speed_rpm else []
    largest = {msg("Torque"): msg("Largest torque"), msg("Bending moment"): msg("Largest bending moment")}
    data.duty += [
        Fact(largest[one.title], float(np.abs(next(iter(one.curves.values()))).max()), one.unit)
        for one in sheet.members[0].diagrams
        if one.title in largest
    ]
    loads = [(f"{one.name}.reaction_n", f"Load on bearing {one.name}", "N") for one in spec.bearings]
    data.duty += [*facts_of(design, *loads), Fact(msg("Peak over working load"), spec.peak_factor)]
    data.duty += [Fact(msg("Own weight as a load"), spec.self_weight), *service_facts(spec)]
    data.settings = [*surface_facts(spec), *spacer_facts(sheet)]
    data.settings += [Fact(f"Fit of bearing {one.name}", one.fit) for one in spec.bearings]
    data.settings += [Fact(msg("Tapered bearings"), spec.arrangement)] if spec.arrangement else []
    name_checks(sheet, {})
