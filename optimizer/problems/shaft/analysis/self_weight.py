"""A shaft's own weight, and that of its parts, as loads on its model."""

from collections.abc import Mapping
from itertools import accumulate, pairwise

import numpy as np

from optimizer.arrays import Array, Floats
from optimizer.mechanics.wheels import GRAVITY
from optimizer.problems.shaft.model import DistributedLoad, Model

NOTICEABLE = 0.1
"""A weight that is left out is warned of if it would add this share to the largest moment."""


def weight_n_m(area_mm2: Array, density_kg_m3: Array) -> Array:
    return area_mm2 * density_kg_m3 * (GRAVITY * 1e-6)


def hung(model: Model, masses_kg: Mapping[str, float]) -> Model:
    """Of one setup: with the weight of these parts, and last a spread on each segment that `weighing`
    fills.
    """
    points = [
        point._replace(load=point.load._replace(fz_n=point.load.fz_n - GRAVITY * masses_kg[point.name]))
        if point.load and point.name in masses_kg
        else point
        for point in model.points
    ]
    ends = pairwise([0.0, *accumulate(segment.length_mm for segment in model.segments)])
    own = (
        DistributedLoad(segment.name, *two, 0.0, 0.0)
        for segment, two in zip(model.segments, ends, strict=True)
    )
    return model._replace(points=points, distributed_loads=(*model.distributed_loads, *own))


def weighing(model: Model, least_n_m: Floats, most_n_m: Floats | None = None) -> Model:
    """A `hung` model whose segments weigh so much, (segments, setups); with `most_n_m`, anything up to
    that.
    """
    count = len(model.segments)
    middle = least_n_m if most_n_m is None else (least_n_m + most_n_m) / 2
    slack: Array = [None] * count if most_n_m is None else np.maximum(most_n_m - middle, 0)
    own = zip(model.distributed_loads[-count:], middle, slack, strict=True)
    return model._replace(
        distributed_loads=(
            *model.distributed_loads[:-count],
            *(one._replace(fz_n_m=-q, slack_n_m=play) for one, q, play in own),
        )
    )


def ranges_of(model: Model) -> tuple[Floats, Floats]:
    """Of a model whose weights are ranges: their middles and half widths, (segments, setups)."""
    own = model.distributed_loads[-len(model.segments) :]
    return -np.array([one.fz_n_m for one in own]), np.array([one.slack_n_m for one in own])
