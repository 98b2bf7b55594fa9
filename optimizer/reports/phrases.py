"""The words that the terminal, the pages and the workbook share."""

import math
import re
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from optimizer.reports.language import decimal, has_translation, language, say, translated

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
UNITS = {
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
    ending = next((one for one in UNITS if path.endswith(f"_{one}")), "")
    steps = path.removesuffix(f"_{ending}").removesuffix(".model").split(".")
    if path.count(".") > 1:
        steps[0] = steps[0].removesuffix("s")
    unit = translated(UNITS.get(ending, ""))
    if language() == "en":
        return sentence(" ".join(steps).replace("_", " ")), unit
    # In a path such as segments.body.diameter_mm, the second step is a name of the user's.
    words = [one if at == 1 and path.count(".") > 1 else word(one) for at, one in enumerate(steps)]
    # Some words take their sense from the unit: capacity_t is a crane's, and capacity_t_h a conveyor's.
    if has_translation(last := path.rpartition(".")[2].replace("_", " ")) and ending:
        words[-1] = translated(last)
    if path.count(".") > 1:
        words[:2] = [" ".join(words[:2])]
    return sentence(": ".join(words)), unit


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def word(value: str) -> str:
    """One of the words that a key may be, or that a key is made of."""
    return translated(value.replace("_", " "))


def model_text(model: str) -> str:
    """A part that is made goes by its sizes, in words of ours. One that is bought has its maker's name."""
    return (
        translated(model)
        if re.match(r"Ø\d|bore \d|u = \d|\d+ teeth|\S+, [\d.]+ m$|built-in$|as chosen$", model)
        else model
    )


def heading(path: str) -> str:
    """A key or a module in plain words.

    >>> heading("segments.body.diameter_mm"), heading("motor+gearbox.frame")
    ('Segment body diameter, mm', 'Motor + Gearbox frame')
    """
    return " + ".join(", ".join(filter(None, name_and_unit(one.strip()))) for one in path.split("+"))


def key_text(path: str) -> str:
    """A key where an English reader is best served by the key itself."""
    return path if language() == "en" else heading(path)


def value_text(value: Any, words: Collection[str]) -> Any:
    """Likewise the value of an input, which is translated if it is one of its key's `words`."""
    return word(value) if language() != "en" and isinstance(value, str) and value in words else value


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
        value = cell if isinstance(cell, str) else f"{decimal(f'{cell:.6g}')} {unit}".rstrip()
        words.append(f"{name[0].lower()}{name[1:]} {value}" if named else value)
    return ", ".join(words)


def item_name(row: Mapping[str, Any]) -> str:
    """A model or a size, or each of several with its name."""
    terms = item_terms(row)
    return terms_text(terms, named=len(terms) > 1)


def stock_proof(gap_pct: float | None, objective: str) -> str:
    better = translated(TERMS[objective].better)
    if gap_pct is None or math.isnan(gap_pct):
        return say("This stock is the best found; a {0} one is not ruled out.", better)
    if gap_pct:
        return say(
            "No stock of these counts is {0} in total by more than {1} %.", better, _rounded_up(gap_pct)
        )
    return say("Proven: no stock of these counts serves more, or as much and is {0} in total.", better)


def stock_gap(gap_pct: float | None) -> str:
    """`stock_proof` for a cell.

    >>> [stock_gap(gap) for gap in (None, 0.0, 1.234)]
    ['best found', 'proven', 'within 1.24 %']
    """
    if gap_pct is None or math.isnan(gap_pct):
        return say("best found")
    return say("within {0} %", _rounded_up(gap_pct)) if gap_pct else say("proven")


def _rounded_up(pct: float) -> str:
    return decimal(f"{math.ceil(100 * pct) / 100:g}")


def assignment_note(stored: "StoredCase") -> str:
    """How the design shown stands to the one that `standardize` gave the case. Empty before it has run."""
    given, terms = stored.assignment, TERMS[stored.objective]
    if given is None:
        return ""
    if not given.served:
        return say("No design was assigned to this case by standardize.")
    taken = ", ".join(f"{module} {item}" for module, item in given.items.items())
    taken = taken if given.layout is None else say("layout {0}", given.layout)
    taken = taken and f" ({taken})"
    own, excess = stored.own or stored.row, given.overweight_pct or 0.0
    proven = own["status"] == "optimal" and not stored.outdated
    optimum = say("the case's own optimum") if proven else say("the case's own stored design")
    compared = translated(terms.worse if excess >= 0 else terms.better)
    above = say("{0} % {1} than {2}", decimal(f"{abs(excess):.1f}"), compared, optimum)
    above = above if excess else say("no {0} than {1}", compared, optimum)
    if stored.assigned:
        figure = f"cost {own['cost']:.2f}" if stored.objective == "cost" else f"{own['mass_kg']:.5g} kg"
        note = say("This is the design that standardize assigned{0}.", taken)
        return " ".join((note, say("It is {0} ({1}).", above, translated(figure))))
    if stored.is_as_assigned:
        return say("This same design was assigned by standardize{0}.", taken)
    return say("Another design was assigned by standardize{0}, {1}. --assigned shows it.", taken, above)
