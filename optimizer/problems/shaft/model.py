"""The description of a shaft that the kernel works from, free of any study's keys.

What is typed `Array` may be an array over *setups*: variants of the shaft that keep the order of its
points, such as one wheel shaft for each wheel diameter, or the cases of a sweep.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from optimizer.arrays import Array, Ints
from optimizer.catalogues.table import Table


class StepRule(NamedTuple):
    """Whether a segment's diameter (second) may follow the one before it (first)."""

    met: Callable[[Array, Array], Array]
    wanted: str
    """The same in words, to follow "it must be"."""

    def __call__(self, before_mm: Array, diameter_mm: Array) -> Array:
        return self.met(before_mm, diameter_mm)


class Factors(NamedTuple):
    """The user's own factors at a point."""

    k_sigma: float | None = None
    k_tau: float | None = None
    size_sigma: float | None = None
    size_tau: float | None = None


GROOVES = ("groove", "ring_groove")


class Notch(NamedTuple):
    """What weakens a section: `plain`, `fillet`, a joint or a feature, and the fit on it."""

    type: str = "plain"
    fit: str = "none"
    depth_mm: float = 0.0
    """Of a groove; the diameter of a cross hole."""
    radius_mm: float | None = None
    root_ratio: float = 1.0
    factors: Factors = Factors()
    width_mm: float = 0.0
    """Of a ring groove."""


class Key(NamedTuple):
    """A key that carries a point's torque."""

    length_mm: Array = None
    """None for the longest that suits a seat of 1.5 d."""
    open_end: bool = False


class Load(NamedTuple):
    """What acts on the shaft at a point. The last two may point anywhere around the axis."""

    fx_n: Array = 0.0
    fy_n: Array = 0.0
    fz_n: Array = 0.0
    my_nm: Array = 0.0
    mz_nm: Array = 0.0
    torque_nm: Array = 0.0
    any_force_n: Array = 0.0
    any_couple_nm: Array = 0.0


class Point(NamedTuple):
    name: str
    x_mm: Array
    notch: Notch = Notch()
    load: Load | None = None
    key: Key | None = None
    slope_limit_rad: float | None = None
    peak_load: Load | None = None
    """The load for yield, where that is not simply a multiple of `load`."""
    seat: int | None = None
    """The segment that the part fills, if it fills one."""
    mass_kg: Array = 0.0
    """Of the part, for the critical speed alone."""
    rim_mm: Array = None
    """The diameter that the hub must stay within, where that is checked."""
    hub_ratio: float = 1.0
    """The hub's diameter over its seat's."""


class DistributedLoad(NamedTuple):
    """A load that is uniform from one place to another."""

    name: str
    from_mm: Array
    to_mm: Array
    fy_n_m: Array
    fz_n_m: Array
    slack_n_m: Array = None
    """How far `fz_n_m` may be off, either way."""


class Segment(NamedTuple):
    name: str
    length_mm: Array
    bore_mm: float = 0.0
    fillet_mm: float | None = None
    fit: str = "none"
    """The fit of a part that reaches this segment's steps."""
    step: StepRule | None = None
    same_as: int | None = None


class Treatment(NamedTuple):
    """Everything but the notch and the loads that decides a section's strength."""

    method: str
    steels: Table
    finish: str
    hardening: str
    bending_ratio: float
    torque_ratio: float
    axial_cycles: bool = False
    """Axial stress cycles with the bending stress. Otherwise it is steady."""
    keys: Any = None
    """The method's own keys."""
    blanks_mm: tuple[float, ...] = ()
    """Where strength depends on the blank: the one given, or else the model's `sizes`."""
    best_for: int | None = None
    """For a search's bounds: every table row is this steel, at its best over the blanks."""


class Limits(NamedTuple):
    """None switches a check off."""

    fatigue_safety: float | None
    yield_safety: float | None
    key_stress_mpa: float | None
    equivalent_stress_mpa: float | None = None
    deflection_ratio: Array = None
    twist_deg_per_m: float | None = None
    critical_speed_ratio: float | None = None
    switched_off: frozenset[str] = frozenset()
    """The keys under `[limits]` that the study sets to false."""


class Model(NamedTuple):
    segments: list[Segment]
    points: list[Point]
    """The two bearings first, then the rest. The kernel adds the steps."""
    sizes: tuple[float, ...]
    """Every diameter that any segment may take, ascending."""
    treatment: Treatment
    limits: Limits
    locating: int = 0
    peak_factor: Array = 1.0
    durability_factor: Array = 1.0
    corrosion_factor: Array = 1.0
    step_factors: dict[str, Factors] | None = None
    speed_rpm: Array = None
    distributed_loads: tuple[DistributedLoad, ...] = ()


ONLY = np.zeros(1, int)
"""Picks the only steel or setup for every candidate."""


class Candidates(NamedTuple):
    """Each array has one entry a candidate, or one for all."""

    size: Ints
    """(segments, candidates): positions in the model's `sizes`."""
    steel: Ints = ONLY
    setup: Ints = ONLY
    torque_scale: Array = 1.0
    """Multiplies every working torque of the model."""
    peak_torque_scale: Array = 1.0
    """Of the same shape."""
    bearing_slope_rad: tuple[Array, Array] | None = None
    """In place of the model's limits, where they depend on the bearing chosen."""


def step_name(left: str, right: str) -> str:
    return f"{left}_{right}"
