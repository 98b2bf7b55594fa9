"""Joining the shafts of many cases into one model, in which each case is a setup."""

from collections.abc import Hashable, Sequence
from itertools import accumulate

import numpy as np

from optimizer.problems.shaft.model import Load, Model, Point
from optimizer.problems.shaft.statics import DECIMALS


def build_of(model: Model) -> Hashable:
    """Equal for the models that can be stacked: all but the numbers that may differ by setup."""
    places = [0.0, *(point.x_mm for point in model.points)]
    places += [round(end, DECIMALS) for end in accumulate(segment.length_mm for segment in model.segments)]
    order = sorted(places)
    return (
        tuple(map(order.index, places)),
        tuple(segment._replace(length_mm=0) for segment in model.segments),
        tuple(map(_build_of_point, model.points)),
        model.sizes,
        model.treatment,
        model.limits._replace(deflection_ratio=model.limits.deflection_ratio is None),
        model.locating,
        model.speed_rpm is None,
        tuple((model.step_factors or {}).items()),
    )


def _build_of_point(point: Point) -> Hashable:
    load, key = point.load, point.key
    return (
        point.name,
        point.notch,
        load and (bool(load.any_force_n), bool(load.any_couple_nm)),
        key and (key.length_mm is None, key.open_end),
        point.slope_limit_rad,
        point.seat,
        bool(point.mass_kg),
        point.rim_mm is None,
        point.hub_ratio,
    )


def stacked(models: Sequence[Model]) -> Model:
    """Models of one setup each and of the same `build_of`, without peak loads of their own."""
    first = models[0]
    if len(models) == 1:
        return first
    lengths = np.array([[segment.length_mm for segment in model.segments] for model in models]).T
    ratios = (
        None
        if first.limits.deflection_ratio is None
        else np.array([m.limits.deflection_ratio for m in models])
    )
    return first._replace(
        segments=[
            one._replace(length_mm=length) for one, length in zip(first.segments, lengths, strict=True)
        ],
        points=[_stacked_point(points) for points in zip(*(model.points for model in models), strict=True)],
        limits=first.limits._replace(deflection_ratio=ratios),
        peak_factor=np.array([model.peak_factor for model in models]),
        durability_factor=np.array([model.durability_factor for model in models]),
        corrosion_factor=np.array([model.corrosion_factor for model in models]),
        speed_rpm=first.speed_rpm and np.array([model.speed_rpm for model in models]),
    )


def _stacked_point(points: Sequence[Point]) -> Point:
    first = points[0]
    key = first.key
    if key and key.length_mm is not None:
        key = key._replace(length_mm=np.array([point.key.length_mm for point in points if point.key]))
    load = first.load and Load(*np.array([point.load for point in points], dtype=float).T)
    x_mm, mass_kg = np.array([(point.x_mm, point.mass_kg) for point in points]).T
    rim_mm = first.rim_mm and np.array([point.rim_mm for point in points])
    return first._replace(x_mm=x_mm, load=load, key=key, mass_kg=mass_kg, rim_mm=rim_mm)
