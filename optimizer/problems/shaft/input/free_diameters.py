"""From a checked shaft to a study that searches its diameters and keeps its shape."""

from collections.abc import Collection, Mapping
from itertools import accumulate, pairwise
from typing import Any

from optimizer.catalogues.library import Library
from optimizer.errors import InputError, suggestion
from optimizer.mechanics import sections
from optimizer.problems.core.schema import Declared
from optimizer.problems.shaft.analysis.statics import DECIMALS
from optimizer.problems.shaft.input.bearing_arrangement import models_of
from optimizer.problems.shaft.input.spec import BearingSpec, SegmentSpec, ShaftSpec
from optimizer.problems.shaft.sizing_problem import tie_groups

LEAST_STEP_MM, LEAST_SHOULDER_MM = 1.0, 5.0
"""On the diameter."""
_SET_HERE = {"segments": ("diameter_mm", "step_mm", "same_as"), "bearings": ("model",)}


def freed(
    keys: Mapping[str, Any], library: Library, varied: Collection[str]
) -> tuple[dict[str, Any], list[str]]:
    """The freed keys, and notes on what was done. `varied` has the paths that differ from case to case."""
    for path in varied:
        group, _, key, *_ = (*path.split("."), "", "")
        if key in _SET_HERE.get(group, ()):
            raise InputError(path, "cannot vary with --free, which starts from one checked shaft")
    segments, bearings = (_valid(keys, group) for group in ("segments", "bearings"))
    ties = _ties(segments)
    sizes = _checked_sizes(segments, ties)
    runs = list(accumulate((left != right for left, right in pairwise(sizes)), initial=0))
    parts = [one for group in ("bearings", "gears", "pulleys") for one in _tables(keys, group)]
    parts += [one for one in _tables(keys, "loads") if {one.get("joint"), one.get("fit")} - {None, "none"}]
    seated = {runs[at] for part in parts for at in _seat(part, segments, sizes)}
    moving = (".on", ".x_mm", *[".length_mm"] * any("x_mm" in part for part in parts))
    if any(path.endswith(moving) for path in varied):
        seated = set(runs)

    new = [{key: value for key, value in one.items() if key != "diameter_mm"} for one in keys["segments"]]
    for at, (left, right) in enumerate(pairwise(sizes), 1):
        thinner = at - (left < right)
        if step := _step_mm(
            segments[at], right - left, segments[thinner], sizes[thinner], runs[thinner] in seated
        ):
            new[at]["step_mm"] = step
        else:
            low, high = sorted(ties[at - 1 : at + 1])
            ties = [low if first == high else first for first in ties]
    for at, first in enumerate(ties):
        new[at].pop("same_as", None)
        new[at] |= {"same_as": segments[first].name} if first != at else {}

    limits = keys.get("limits")
    chosen = "limits.life_h" in varied or (isinstance(limits, Mapping) and bool(limits.get("life_h")))
    supports, notes = [dict(one) for one in keys["bearings"]], []
    for bearing, support in zip(bearings, supports, strict=True):
        if bearing.model is None or bearing.type == "plain":
            continue
        path = f"bearings.{bearing.name}.model"
        table, (kind, *_) = models_of(library, bearing, path)
        if len(table) > 1:
            continue
        if chosen and table.models[0] in library["bearings"].models:
            del support["model"]
            support["type"] = kind
            notes.append(f"{path} is freed with its seat, among the bearings of type {kind}")
            continue
        why = "it is in no catalogue" if chosen else "no other is chosen without limits.life_h"
        for at in _seat(support, segments, sizes):
            new[at]["diameter_mm"] = sizes[at]
            notes.append(f"{path} stays, and so segments.{segments[at].name} keeps {sizes[at]:g} mm: {why}")
    return {**keys, "segments": new, "bearings": supports}, notes


def _valid(keys: Mapping[str, Any], group: str) -> list[Any]:
    if group not in keys:
        raise InputError(group, "is required")
    valid: list[SegmentSpec | BearingSpec] = Declared(ShaftSpec, group).valid(keys[group])
    return valid


def _tables(keys: Mapping[str, Any], group: str) -> list[dict[str, Any]]:
    """Only the keys that are read here. A fault in a part is reported when its case is built."""
    given = keys.get(group)
    kinds: dict[str, Any] = {"on": str, "joint": str, "fit": str, "x_mm": int | float}
    return [
        {key: one[key] for key, kind in kinds.items() if isinstance(one.get(key), kind)}
        for one in (given if isinstance(given, list) else [])
        if isinstance(one, Mapping)
    ]


def _ties(segments: list[SegmentSpec]) -> list[int]:
    names = [one.name for one in segments]
    for one in segments:
        if one.same_as is not None and one.same_as not in names:
            cause = f"there is no segment {one.same_as!r}{suggestion(one.same_as, names)}"
            raise InputError(f"segments.{one.name}.same_as", cause)
    return tie_groups([None if one.same_as is None else names.index(one.same_as) for one in segments])


def _checked_sizes(segments: list[SegmentSpec], ties: list[int]) -> list[float]:
    sizes: list[float] = []
    for one, first in zip(segments, ties, strict=True):
        tied = [other for other, its in zip(segments, ties, strict=True) if its == first]
        given = {size for other in tied for size in other.diameter_mm or ()}
        if len(given) != 1:
            also = ", the same as the segments that it is tied to" * (len(tied) > 1)
            cause = f"must be one size{also}: --free takes the sense of each step from a checked shaft"
            raise InputError(f"segments.{one.name}.diameter_mm", cause)
        sizes += given
    return sizes


def _seat(part: Mapping[str, Any], segments: list[SegmentSpec], sizes: list[float]) -> list[int]:
    """The segment under a part, if it has a place on the shaft."""
    if "x_mm" not in part:
        return [at for at, one in enumerate(segments) if one.name == part.get("on")]
    ends = [round(end, DECIMALS) for end in accumulate((one.length_mm for one in segments), initial=0.0)]
    x_mm = round(part["x_mm"], DECIMALS)
    under = [at for at, (left, right) in enumerate(pairwise(ends)) if left <= x_mm <= right]
    return sorted(under, key=sizes.__getitem__)[:1]


def _step_mm(
    segment: SegmentSpec, rise_mm: float, thinner: SegmentSpec, thinner_mm: float, locates: bool
) -> float:
    """No more than the checked shaft has, unless the study itself asks for more."""
    asked = segment.step_mm
    if asked is not None and (rise_mm < 0 if asked == 0 else asked * rise_mm <= 0):
        cause = f"{asked:g} goes against the checked shaft's step of {rise_mm:g} mm, which --free keeps"
        raise InputError(f"segments.{segment.name}.step_mm", cause)
    least = LEAST_STEP_MM
    if locates:
        least = max(LEAST_SHOULDER_MM, 3 * (thinner.fillet_mm or float(sections.fillet_mm(thinner_mm))))
    size = round(max(min(abs(rise_mm), least), abs(asked or 0)), DECIMALS)
    return size if rise_mm > 0 else -size
