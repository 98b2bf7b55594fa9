"""Reading a number that may carry its unit, such as `16.5 m` or `1 3/16"`, into the unit of a study key."""

import math
import re
from collections.abc import Callable
from typing import Any

from optimizer.errors import InputError
from optimizer.tables.cells import Percent, as_number, may_be_grouped
from optimizer.tables.units import Unit, is_unit, our_unit, unit_for

_AMOUNT = re.compile(
    r"(?P<number>[+\-−–]?[.,]?\d(?:[\d.,]|[\s'’/-](?=\d)(?!1/[^\d\s]))*(?:[eE][+-]?\d+)?)\s*(?P<unit>\S.*)"
)
_FRACTION = re.compile(r"(?:(\d{1,4})[ -])?(\d{1,2})/(2|3|4|8|16|32|64)")
_FEET_AND_INCHES = re.compile(r"(\d{1,4})\s*(?:['’′]|ft)[\s-]*(\d[\d ./]{0,9}?)\s*(?:[\"”″]|in)")
UNSTATED = Unit("?", math.nan)
"""The placeholder unit of a column whose header states none, so that each cell must state its own."""
_LARGE = ("t", "m", "kn", "kw", "mpa")
"""Large units. If such a value is given in kg, mm, N, W or psi, then 1,250 means 1250 and not 1.25."""
_IN_FRACTIONS = ("in", "ft", "hp")


def split_amount(cell: Any) -> tuple[Any, str]:
    """Split a cell into its number, still unparsed, and its unit, which is "" if there is none.

    >>> split_amount("16,5 м"), split_amount("1410 1/min"), split_amount("6204 ZZ")
    (('16,5', 'м'), ('1410', '1/min'), ('6204 ZZ', ''))
    """
    match = _AMOUNT.fullmatch(cell.strip()) if isinstance(cell, str) and len(cell) < 80 else None
    return (match["number"], match["unit"]) if match and is_unit(match["unit"]) else (cell, "")


def as_amount(
    cell: Any, key: str, unit: Unit | None = None, number: Callable[[Any], float] = as_number
) -> float:
    """Convert a cell to the unit of `key`. A bare number is in `unit`, or else in the key's unit already.

    >>> [as_amount(cell, "length_mm") for cell in ("0.5 m", '1 1/2"', "2' 6\\"", 7)]
    [500.0, 38.1, 762.0, 7.0]
    """
    if isinstance(cell, str) and (both := _FEET_AND_INCHES.fullmatch(cell)):
        cell = f"{12 * int(both[1]) + _fraction(both[2], number)!r}e0 in"
    if isinstance(cell, str) and key.endswith("_mm"):
        cell = cell.lstrip("Øø⌀∅ ") or cell
    figure, written = split_amount(cell)
    if written:
        unit = unit_for(key, written) if key.rpartition(".")[2] != "price" else None
        if unit is None:
            raise InputError("", f"{cell!r} is in {written}, which is not a unit for {key}")
    if unit is UNSTATED:
        raise InputError("", f"{number(figure):g} has no unit, and the header names none")
    unit = unit or our_unit(key)
    if isinstance(cell, Percent) and unit.ending == "pct" and not unit.is_ours:
        return number(cell)
    if unit.scale < 0.01 and our_unit(key).ending in _LARGE and may_be_grouped(figure):
        figure = re.sub("[.,]", "", figure)
    value = unit.to_ours(_fraction(figure, number) if unit.ending in _IN_FRACTIONS else number(figure))
    if not math.isfinite(value):
        raise InputError("", f"must be a finite number, not {cell!r}")
    return value


def _fraction(figure: Any, number: Callable[[Any], float]) -> float:
    match = _FRACTION.fullmatch(figure) if isinstance(figure, str) else None
    if match and int(match[2]) < int(match[3]):
        return int(match[1] or 0) + int(match[2]) / int(match[3])
    return number(figure)
