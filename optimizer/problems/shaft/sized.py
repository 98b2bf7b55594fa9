"""A problem whose choices are a shaft's steel, diameters and bearings, searched as a chain."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache, reduce
from typing import NamedTuple, Self

import numpy as np

from optimizer.arrays import Array, Bools, Floats, Ints
from optimizer.catalogues.table import Table
from optimizer.errors import InputError
from optimizer.mechanics import beam, bearings, steel
from optimizer.problems.base import Columns, Problem
from optimizer.problems.evaluation import Evaluation
from optimizer.problems.shaft import prices, rules, stacking, strength
from optimizer.problems.shaft.kernel import ONLY, Candidates, Shaft
from optimizer.problems.shaft.model import Model
from optimizer.search import chain as chains
from optimizer.search.outcome import Outcome, Price, fine, forbid, merge
from optimizer.search.relaxation import MassCurve

HULL_STRIDE = 5
"""The relaxation watches every so many places of the deflection's hull. That only loosens its bound."""


class BearingDuty(NamedTuple):
    speed_rpm: float
    load_factor: float
    life_h: float


class _Shared(NamedTuple):
    """What the cases of a group have in common. Each is one layout of the shaft."""

    shaft: Shaft
    mass_kg: Floats
    """(layouts, segments, sizes); infinite for a size that is not on offer."""
    bearings: dict[int, tuple[Floats, Floats, Floats]]
    """Life and static load (layouts, models), and static capacity (models,)."""


class SizedShaft(Problem):
    """A subclass sets these attributes and `choices`, which has `material` and every path named here."""

    model: Model
    size_paths: list[str]
    """The choice that gives each segment its diameter. Segments may share one."""
    bearing_paths: dict[int, str]
    """The choice of each bearing that is to be chosen. The two may share one."""
    bearing_duty: BearingDuty
    slope_by_type: tuple[int, ...] = ()
    """The bearings whose slope limit follows the type of the model chosen."""
    cautions: list[str]
    """Warnings that hold for every design."""

    place: int = 0
    """Which layout of `shaft` this case is."""

    @cached_property
    def _shared(self) -> _Shared:
        return self._share([self])

    @property
    def shaft(self) -> Shaft:
        return self._shared.shaft

    def _share(self, group: Sequence[Self]) -> _Shared:
        shaft, loads = Shaft(stacking.stacked([case.model for case in group])), {}
        for bearing in self.bearing_paths:
            rating = bearings.rating(self._bearing_table(bearing))
            radial, axial = shaft.statics.working.radial_n[bearing][:, None], shaft.axial_n(bearing)[:, None]
            load = bearings.dynamic_load_n(rating, radial, axial) * self.bearing_duty.load_factor
            speed_rpm = np.array([[case.bearing_duty.speed_rpm] for case in group])
            loads[bearing] = (
                bearings.rating_life_h(rating.dynamic_n, load, speed_rpm, rating.exponent),
                bearings.static_load_n(rating, radial, axial) * np.reshape(shaft.model.peak_factor, (-1, 1)),
                rating.static_n,
            )
        offered = _offered(self.model.sizes, tuple(self.choices[path].options for path in self.size_paths))
        mass = steel.mass_kg(shaft.area_mm2 * shaft.statics.lengths_mm[:, :, None])
        return _Shared(shaft, np.where(offered, mass, np.inf), loads)

    def size_positions(self, picks: Ints) -> Ints:
        """(segments, candidates): each diameter's place in the shaft's sizes."""
        option = dict(zip(self.choices, picks.T, strict=True))
        return np.array([self._positions[path][option[path]] for path in self.size_paths])

    def evaluate(self, picks: Ints, details: bool = False) -> Evaluation:
        return self._evaluate(picks, np.array([self.place]), details)

    def _evaluate(self, picks: Ints, layout: Ints, details: bool) -> Evaluation:
        option = dict(zip(self.choices, picks.T, strict=True))
        size = self.size_positions(picks)
        steels = option["material"] if len(self.choices["material"].options) > 1 else ONLY
        models = {bearing: option[path] for bearing, path in self.bearing_paths.items()}
        result = self.shaft.evaluate(
            Candidates(size, steels, layout, bearing_slope_rad=self._slope_limits(models)), details
        )
        for bearing, rows in models.items():
            name, table = self.shaft.statics.names[bearing], self._bearing_table(bearing)
            life, static, capacity = self._shared.bearings[bearing]
            result.at_least(f"{name}.life", rules.LIFE, life[layout, rows], self.bearing_duty.life_h)
            result.at_most(f"{name}.static", rules.STATIC, static[layout, rows], capacity[rows])
            seat = self.shaft.sizes[self.shaft.seat_size(bearing, size)]
            result.holds(f"{name}.bore", rules.BORE, table["bore_mm"][rows] == seat)
            result.mass_kg = result.mass_kg + table["mass_kg"][rows]
        result.warnings.update(dict.fromkeys(self.cautions, True))
        return result

    def search(self, keep: int = 1, also: Sequence[Self] = ()) -> Outcome:
        outcomes: list[Outcome] = []
        cases = [case for case in (self, *also) if case.size_paths == self.size_paths]
        cutoff, steels = np.inf, len(self.choices["material"].options)
        for row in range(steels):
            chain = reduce(chains.Chain.also_passing, [case.chain(row, forbid) for case in cases])
            outcome = chains.lightest(chain, keep, max(self.spec.search_budget // steels, 1), cutoff)
            outcomes = [merge([*outcomes, self._in_options(outcome, row)], keep)]
            if len(outcomes[0].mass) == keep:
                cutoff = outcomes[0].mass[-1]
        return outcomes[0]

    def nearest_miss(self) -> Ints:
        misses = [
            self._in_options(chains.nearest_miss(self.chain(row, fine)), row)
            for row in range(len(self.choices["material"].options))
        ]
        return merge(misses, 1).picks[0]

    def shaft_columns(self, varies: Callable[[str], bool], chosen: Sequence[int]) -> Columns:
        """The shaft's checks and values. `chosen` lists the bearings that some case may choose."""
        model, names = self.shaft.model, self.shaft.statics.names
        checks = list(self.evaluate(np.zeros((1, len(self.choices)), int)).checks)
        optional = {
            "fatigue_safety": [f"{name}.fatigue" for name in names],
            "yield_safety": [f"{name}.yield" for name in names],
            "equivalent_stress_mpa": [f"{segment.name}.stress" for segment in model.segments],
            "twist_deg_per_m": ["twist"],
            "key_stress_mpa": [f"{names[point]}.key" for point in self.shaft.keyed],
            "deflection_ratio": ["deflection"],
            "bearing_slope_rad": [f"{name}.slope" for name in names[:2]],
            "single_peak": ["assembly"],
        }
        checks += [check for key, some in optional.items() if varies(f"limits.{key}") for check in some]
        checks += [f"{names[bearing]}.{check}" for bearing in chosen for check in ("life", "static", "bore")]
        values = ["shaft_mass_kg", *(f"{name}.{v}" for name in names[:2] for v in ("reaction_n", "axial_n"))]
        choices = {path: type(choice.options[0]) for path, choice in self.choices.items()}
        return Columns(choices, list(dict.fromkeys(checks)), dict.fromkeys(values, float))

    def advice(self, check: str, value: float) -> str:
        if check.endswith(".key") and value == np.inf:
            return "no standard key fits this seat"
        if check.endswith((".life", ".static")):
            return "no bearing on offer for this seat is strong enough"
        return ""

    def chain(self, steel_row: int, price: Price) -> chains.Chain:
        """The search space for one steel, with every local check priced."""
        shaft = self.shaft
        if len(shaft.sizes) > strength.MOST_TABULATED_SIZES:
            most = strength.MOST_TABULATED_SIZES
            raise InputError("segments", f"offer {len(shaft.sizes)} different diameters; the most is {most}")
        weight = steel.mass_kg(2 * np.sqrt(np.pi) * shaft.statics.lengths_mm[self.place])
        return chains.Chain(
            self._shared.mass_kg[self.place].copy(),
            *prices.local_prices(shaft, self.place, steel_row, price),
            compliance=np.fmin(shaft.compliance, 1.0),
            curve=MassCurve(weight, np.pi / 64 * shaft.bores[:, 0] ** 4, 0.5),
            overall=self._overall,
            fittings=[self._fitting(path, price) for path in dict.fromkeys(self.bearing_paths.values())],
            ties=_ties(tuple(segment.same_as for segment in self.model.segments), tuple(self.size_paths)),
            single_peak=shaft.model.limits.single_peak,
        )

    @property
    def fitting_paths(self) -> list[str]:
        """The choices that follow the diameters in a chain's design."""
        return list(dict.fromkeys(self.bearing_paths.values()))

    @cached_property
    def _positions(self) -> dict[str, Ints]:
        """Where each option of each diameter stands in the shaft's sizes."""
        return {path: _positions(self.model.sizes, self.choices[path].options) for path in self.size_paths}

    def _in_options(self, outcome: Outcome, steel_row: int) -> Outcome:
        sizes = zip(self.size_paths, outcome.picks.T, strict=False)
        option = {path: self._positions[path].searchsorted(size) for path, size in sizes}
        option.update(zip(self.fitting_paths, outcome.picks.T[len(self.size_paths) :], strict=True))
        option["material"] = np.full(len(outcome.picks), steel_row)
        return replace(outcome, picks=np.array([option[path] for path in self.choices]).T)

    def _bearing_table(self, bearing: int) -> Table:
        return self.choices[self.bearing_paths[bearing]].rows

    def _fitting(self, path: str, price: Price) -> chains.Fitting:
        mounted = [bearing for bearing, its_path in self.bearing_paths.items() if its_path == path]
        table = self._bearing_table(mounted[0])
        total = prices.bore_prices(table, self.shaft.model.sizes, price)
        for life, static, capacity in map(self._shared.bearings.__getitem__, mounted):
            total = total + (
                price(self.bearing_duty.life_h / life[self.place]) + price(static[self.place] / capacity)
            )
        seat, mass = self.shaft.statics.seat(mounted[0]), len(mounted) * table["mass_kg"]
        return chains.Fitting(seat, mass, total, overall=mounted[0] in self.slope_by_type)

    def _slope_by_model(self, bearing: int) -> Floats:
        return np.array([bearings.SLOPE_LIMIT_RAD[kind] for kind in self._bearing_table(bearing)["type"]])

    def _slope_limits(self, models: dict[int, Ints] | None) -> tuple[Array, Array] | None:
        """Of the models given, or the loosest on offer."""
        if not self.slope_by_type:
            return None
        limits: list[Array] = [point.slope_limit_rad for point in self.shaft.model.points[:2]]
        for bearing in self.slope_by_type:
            by_model = self._slope_by_model(bearing)
            limits[bearing] = by_model.max() if models is None else by_model[models[bearing]]
        return limits[0], limits[1]

    @cached_property
    def _overall(self) -> list[chains.Overall]:
        shaft, segments = self.shaft, len(self.size_paths)
        slopes = shaft.slope_limits(self._slope_limits(None))
        every = watched = (
            shaft.statics.at_points.slope[self.place][:, list(slopes)] / np.array([*slopes.values()])[:, None]
        )
        if shaft.deflection_limit_mm is not None:
            hull = shaft.statics.hull(self.place) / shaft.deflection_limit_mm[self.place]
            every = np.concatenate([watched, hull], axis=1)
            watched = np.concatenate([watched, hull[:, :-1:HULL_STRIDE], hull[:, -1:]], axis=1)
        elif not slopes:
            return []

        def tangents(compliance: Floats) -> Floats:
            return np.einsum("cp,cps->ps", beam.resultant_direction(watched @ compliance), watched)

        def worst(picks: Ints) -> Floats:
            used = beam.resultant(every @ shaft.compliance[shaft.segment_rows, picks.T[:segments]])
            for bearing in self.slope_by_type:
                model = picks[:, segments + self.fitting_paths.index(self.bearing_paths[bearing])]
                used[list(slopes).index(bearing)] *= slopes[bearing] / self._slope_by_model(bearing)[model]
            return used.max(axis=0)

        return [chains.Overall(worst, tangents)]


def tie_groups(same_as: Sequence[int | None]) -> list[int]:
    """For each segment, the first of those that must have its diameter."""
    group = list(range(len(same_as)))
    for segment, other in enumerate(same_as):
        if other is not None:
            low, high = sorted((group[segment], group[other]))
            group = [low if first == high else first for first in group]
    return group


@lru_cache(maxsize=64)
def _ties(same_as: tuple[int | None, ...], paths: tuple[str, ...]) -> dict[int, int]:
    """Segments are tied by `same_as`, or by sharing a choice."""
    firsts = tie_groups(
        [paths.index(path) if other is None else other for other, path in zip(same_as, paths, strict=True)]
    )
    return {segment: first for segment, first in enumerate(firsts) if first != segment}


@lru_cache(maxsize=64)
def _offered(sizes: tuple[float, ...], options: tuple[tuple[float, ...], ...]) -> Bools:
    """(segments, sizes)."""
    return np.array([np.isin(sizes, some) for some in options])


@lru_cache(maxsize=256)
def _positions(sizes: tuple[float, ...], options: tuple[float, ...]) -> Ints:
    return np.searchsorted(sizes, options)
