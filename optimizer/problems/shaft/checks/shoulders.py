"""Which parts of a shaft have no shoulder to stand against."""

from collections.abc import Sequence
from itertools import accumulate

from optimizer.messages import msg
from optimizer.problems.shaft.analysis.statics import DECIMALS
from optimizer.problems.shaft.input.spec import GearSpec, PulleySpec, ShaftSpec
from optimizer.problems.shaft.model import Model, Point


def notes(spec: ShaftSpec, model: Model, diameters_mm: Sequence[float]) -> list[str]:
    """A wheel with neither joint nor fit is cut into the shaft, and needs none."""
    wheels: list[GearSpec | PulleySpec] = [*spec.gears, *spec.pulleys]
    names = {one.name for one in wheels if not one.joint == one.fit == "none"}
    names |= {bearing.name for bearing in spec.bearings}
    parts = [point for point in model.points if point.name in names]
    ends = [0.0, *(round(end, DECIMALS) for end in accumulate(one.length_mm for one in model.segments))]
    return [
        msg(
            "{part} has no shoulder on either side: a sleeve, a ring or its fit must hold it in place",
            part=part.name,
        )
        for part in parts
        if not any(_has_shoulder(part, way, parts, ends, diameters_mm) for way in (-1, 1))
    ]


def _has_shoulder(
    part: Point, way: int, parts: Sequence[Point], ends: Sequence[float], diameters_mm: Sequence[float]
) -> bool:
    """A part that fills a segment needs it next to that; another, with no part in between."""
    count = len(diameters_mm)
    under = [at for at in range(count) if ends[at] <= part.x_mm <= ends[at + 1]]
    at = min(under, key=diameters_mm.__getitem__)
    while 0 <= at + way < count and diameters_mm[at + way] == diameters_mm[at] and part.seat is None:
        at += way
    if not 0 <= at + way < count or diameters_mm[at + way] <= diameters_mm[at]:
        return False
    away_mm = way * (ends[at + (way > 0)] - part.x_mm)
    return part.seat is not None or not any(0 < way * (one.x_mm - part.x_mm) <= away_mm for one in parts)
