"""The words that the terminal, the pages and the workbook share."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from optimizer.results.stored_case import StoredCase


class Terms(NamedTuple):
    """How an objective is spoken of."""

    best: str
    better: str
    worse: str
    excess: str


TERMS = {
    "mass": Terms("lightest", "lighter", "heavier", "overweight"),
    "cost": Terms("cheapest", "cheaper", "dearer", "excess cost"),
    "mixed": Terms("lightest or cheapest", "better", "worse", "excess"),
}
_UNITS = {
    "m_min": "m/min", "m_s2": "m/s²", "m_s": "m/s", "t_h": "t/h", "per_h": "1/h", "kg_m2": "kg·m²",
    "kg_m3": "kg/m³", "kg_m": "kg/m", "n_mm": "N/mm", "n_m": "N/m", "mm2": "mm²", "m2": "m²", "um": "µm",
    "mm": "mm", "m": "m", "kg": "kg", "t": "t", "n": "N", "kn": "kN", "nm": "N·m", "kw": "kW", "pa": "Pa",
    "mpa": "MPa", "gpa": "GPa", "rpm": "rpm", "s": "s", "h": "h", "rad": "rad", "deg": "°", "c": "°C",
    "pct": "%",
}  # fmt: skip
"""By the ending of a name; of two that fit, the first."""


def name_and_unit(path: str) -> tuple[str, str]:
    """
    >>> name_and_unit("speed_m_min"), name_and_unit("bearings.A.model")
    (('Speed', 'm/min'), ('Bearing A', ''))
    """
    ending = next((one for one in _UNITS if path.endswith(f"_{one}")), "")
    steps = path.removesuffix(f"_{ending}").removesuffix(".model").split(".")
    if path.count(".") > 1:
        steps[0] = steps[0].removesuffix("s")
    name = " ".join(steps).replace("_", " ")
    return name[:1].upper() + name[1:], _UNITS.get(ending, "")


def heading(path: str) -> str:
    """A key or a module in plain words.

    >>> heading("segments.body.diameter_mm"), heading("motor+gearbox.frame")
    ('Segment body diameter, mm', 'Motor + Gearbox frame')
    """
    return " + ".join(", ".join(filter(None, name_and_unit(one.strip()))) for one in path.split("+"))


def is_given(cell: Any) -> bool:
    """Neither null nor NaN."""
    return cell is not None and not (isinstance(cell, float) and math.isnan(cell))


def item_terms(row: Mapping[str, Any]) -> dict[str, Any]:
    """The models and sizes that make up a row of the table `stock`."""
    fixed = ("module", "item", "cases", "quantity", "description")
    return {path: cell for path, cell in row.items() if path not in fixed and is_given(cell)}


def terms_text(terms: Mapping[str, Any], named: bool) -> str:
    """
    >>> terms_text({"wheel_mm": 400.0, "bearing": "22210"}, named=True)
    'wheel 400 mm, bearing 22210'
    """
    words = []
    for path, cell in terms.items():
        name, unit = name_and_unit(path)
        value = cell if isinstance(cell, str) else f"{cell:.6g} {unit}".rstrip()
        words.append(f"{name[0].lower()}{name[1:]} {value}" if named else value)
    return ", ".join(words)


def item_name(row: Mapping[str, Any]) -> str:
    """A model or a size, or each of several with its name."""
    terms = item_terms(row)
    return terms_text(terms, named=len(terms) > 1)


def stock_proof(gap_pct: float | None, objective: str) -> str:
    better = TERMS[objective].better
    if gap_pct is None or math.isnan(gap_pct):
        return f"This stock is the best found; a {better} one is not ruled out."
    if gap_pct:
        return f"No stock of these counts is {better} in total by more than {_rounded_up(gap_pct)} %."
    return f"Proven: no stock of these counts serves more, or as much and is {better} in total."


def stock_gap(gap_pct: float | None) -> str:
    """`stock_proof` for a cell.

    >>> [stock_gap(gap) for gap in (None, 0.0, 1.234)]
    ['best found', 'proven', 'within 1.24 %']
    """
    if gap_pct is None or math.isnan(gap_pct):
        return "best found"
    return f"within {_rounded_up(gap_pct)} %" if gap_pct else "proven"


def _rounded_up(pct: float) -> str:
    return f"{math.ceil(100 * pct) / 100:g}"


def assignment_note(stored: "StoredCase") -> str:
    """How the design shown stands to the one that `standardize` gave the case. Empty before it has run."""
    given, terms = stored.assignment, TERMS[stored.objective]
    if given is None:
        return ""
    if not given.served:
        return "No design was assigned to this case by standardize."
    taken = ", ".join(f"{module} {item}" for module, item in given.items.items())
    taken = taken if given.layout is None else f"layout {given.layout}"
    taken = taken and f" ({taken})"
    own, excess = stored.own or stored.row, given.overweight_pct or 0.0
    optimum = "own optimum" if own["status"] == "optimal" and not stored.outdated else "own stored design"
    above = f"{excess:.1f} % {terms.worse} than" if excess >= 0 else f"{-excess:.1f} % {terms.better} than"
    above = f"{above if excess else f'no {terms.worse} than'} the case's {optimum}"
    if stored.assigned:
        figure = f"cost {own['cost']:.2f}" if stored.objective == "cost" else f"{own['mass_kg']:.5g} kg"
        return f"This is the design that standardize assigned{taken}. It is {above} ({figure})."
    if stored.is_as_assigned:
        return f"This same design was assigned by standardize{taken}."
    return f"Another design was assigned by standardize{taken}, {above}. --assigned shows it."
