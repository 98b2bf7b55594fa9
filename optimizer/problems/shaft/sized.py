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
from optimizer.problems.shaft import rules, strength
from optimizer.problems.shaft.kernel import ONLY, Candidates, Shaft
from optimizer.problems.shaft.model import StepRule
from optimizer.search import chain as chains
from optimizer.search.outcome import BROKEN_RULE, Outcome, Price, fine, forbid, merge
from optimizer.search.relaxation import MassCurve

HULL_STRIDE = 5
"""The relaxation watches every so many places of the deflection's hull. That only loosens its bound."""


class BearingDuty(NamedTuple):
    speed_rpm: float
    load_factor: float
    life_h: float


class SizedShaft(Problem):
    """A subclass sets these attributes and `choices`, which has `material` and every path named here."""

    shaft: Shaft
    size_paths: list[str]
    """The choice that gives each segment its diameter. Segments may share one."""
    bearing_paths: dict[int, str]
    """The choice of each bearing that is to be chosen. The two may share one."""
    bearing_duty: BearingDuty
    slope_by_type: tuple[int, ...] = ()
    """The bearings whose slope limit follows the type of the model chosen."""
    cautions: list[str]
    """Warnings that hold for every design."""

    def size_positions(self, picks: Ints) -> Ints:
        """(segments, candidates): each diameter's place in the shaft's sizes."""
        option = dict(zip(self.choices, picks.T, strict=True))
        return np.array([self._positions[path][option[path]] for path in self.size_paths])

    def evaluate(self, picks: Ints, details: bool = False) -> Evaluation:
        option = dict(zip(self.choices, picks.T, strict=True))
        size = self.size_positions(picks)
        steels = option["material"] if len(self.choices["material"].options) > 1 else ONLY
        models = {bearing: option[path] for bearing, path in self.bearing_paths.items()}
        result = self.shaft.evaluate(
            Candidates(size, steels, bearing_slope_rad=self._slope_limits(models)), details
        )
        for bearing, rows in models.items():
            name, table = self.shaft.statics.names[bearing], self._bearing_table(bearing)
            life, static, capacity = (by_model[rows] for by_model in self._bearing_loads[bearing])
            result.at_least(f"{name}.life", rules.LIFE, life, self.bearing_duty.life_h)
            result.at_most(f"{name}.static", rules.STATIC, static, capacity)
            seat = self.shaft.sizes[self.shaft.seat_size(bearing, size)]
            result.holds(f"{name}.bore", rules.BORE, table["bore_mm"][rows] == seat)
            result.mass_kg = result.mass_kg + table["mass_kg"][rows]
        result.warnings.update(dict.fromkeys(self.cautions, True))
        return result

    def search(self, keep: int = 1, also: Sequence[Self] = ()) -> Outcome:
        outcomes: list[Outcome] = []
        cutoff, steels = np.inf, len(self.choices["material"].options)
        for row in range(steels):
            chain = reduce(chains.Chain.also_passing, [case.chain(row, forbid) for case in (self, *also)])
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
        offered = _offered(shaft.model.sizes, tuple(self.choices[path].options for path in self.size_paths))
        mass = np.where(offered, shaft.mass_kg(Candidates(np.arange(len(shaft.sizes))[None])), np.inf)
        same_as = [segment.same_as for segment in shaft.model.segments]
        firsts = (
            tie_groups(same_as)
            if any(n is not None for n in same_as)
            else map(self.size_paths.index, self.size_paths)
        )
        ties = {segment: first for segment, first in enumerate(firsts) if first != segment}
        weight = steel.mass_kg(2 * np.sqrt(np.pi) * shaft.statics.lengths_mm[0])
        return chains.Chain(
            mass,
            *_local_prices(shaft, steel_row, price),
            compliance=np.fmin(shaft.compliance, 1.0),
            curve=MassCurve(weight, np.pi / 64 * shaft.bores[:, 0] ** 4, 0.5),
            overall=self._overall,
            fittings=[self._fitting(path, price) for path in dict.fromkeys(self.bearing_paths.values())],
            ties=ties,
            single_peak=shaft.model.limits.single_peak,
        )

    @property
    def fitting_paths(self) -> list[str]:
        """The choices that follow the diameters in a chain's design."""
        return list(dict.fromkeys(self.bearing_paths.values()))

    @cached_property
    def _positions(self) -> dict[str, Ints]:
        """Where each option of each diameter stands in the shaft's sizes."""
        return {
            path: _positions(self.shaft.model.sizes, self.choices[path].options) for path in self.size_paths
        }

    def _in_options(self, outcome: Outcome, steel_row: int) -> Outcome:
        sizes = zip(self.size_paths, outcome.picks.T, strict=False)
        option = {path: self._positions[path].searchsorted(size) for path, size in sizes}
        option.update(zip(self.fitting_paths, outcome.picks.T[len(self.size_paths) :], strict=True))
        option["material"] = np.full(len(outcome.picks), steel_row)
        return replace(outcome, picks=np.array([option[path] for path in self.choices]).T)

    def _bearing_table(self, bearing: int) -> Table:
        return self.choices[self.bearing_paths[bearing]].rows

    @cached_property
    def _bearing_loads(self) -> dict[int, tuple[Floats, Floats, Floats]]:
        """Life, static load and static capacity of every model on offer."""
        loads, shaft = {}, self.shaft
        for bearing in self.bearing_paths:
            duty, rating = self.bearing_duty, bearings.rating(self._bearing_table(bearing))
            radial, axial = shaft.statics.working.radial_n[bearing], shaft.axial_n(bearing)
            load = bearings.dynamic_load_n(rating, radial, axial) * duty.load_factor
            loads[bearing] = (
                bearings.rating_life_h(rating.dynamic_n, load, duty.speed_rpm, rating.exponent),
                bearings.static_load_n(rating, radial, axial) * shaft.model.peak_factor,
                rating.static_n,
            )
        return loads

    def _fitting(self, path: str, price: Price) -> chains.Fitting:
        mounted = [bearing for bearing, its_path in self.bearing_paths.items() if its_path == path]
        table = self._bearing_table(mounted[0])
        total = _bore_prices(table, self.shaft.model.sizes, price)
        for life, static, capacity in map(self._bearing_loads.__getitem__, mounted):
            total = total + (price(self.bearing_duty.life_h / life) + price(static / capacity))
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
            shaft.statics.at_points.slope[0][:, list(slopes)] / np.array([*slopes.values()])[:, None]
        )
        if limit := shaft.deflection_limit_mm:
            hull = shaft.statics.hull / limit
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
def _offered(sizes: tuple[float, ...], options: tuple[tuple[float, ...], ...]) -> Bools:
    """(segments, sizes)."""
    return np.array([np.isin(sizes, some) for some in options])


@lru_cache(maxsize=256)
def _positions(sizes: tuple[float, ...], options: tuple[float, ...]) -> Ints:
    return np.searchsorted(sizes, options)


@lru_cache(maxsize=128)
def _step_prices(rule: StepRule, sizes: tuple[float, ...], price: Price) -> Floats:
    return _rule_price(rule(np.array(sizes)[:, None], np.array(sizes)), price)


@lru_cache(maxsize=64)
def _bore_prices(bearings: Table, sizes: tuple[float, ...], price: Price) -> Floats:
    return _rule_price(np.array(sizes)[:, None] == bearings["bore_mm"], price)


def _rule_price(met: Array, price: Price) -> Floats:
    return np.where(met, 0.0, price(BROKEN_RULE))


def _local_prices(shaft: Shaft, steel_row: int, price: Price) -> tuple[Floats, Floats]:
    """The checks on one diameter (segments, sizes), and on two neighbours (steps, sizes, sizes)."""
    model, sizes, table = shaft.model, shaft.sizes, shaft.table
    limits, points, parts = model.limits, len(shaft.statics.names), len(model.points)

    usage = strength.usage(
        table.coefficients[:, :, steel_row], shaft.loads[..., 0].repeat(table.counts, axis=2)
    )
    by_entry = np.zeros(len(table.cautions))
    for used, limit in zip(usage, (limits.fatigue_safety, limits.yield_safety), strict=True):
        if limit:
            by_entry += price(used * limit)
    left, right = table.entry[parts:points], table.entry[points + parts :]
    links = by_entry.take(left) + by_entry.take(right).transpose(0, 2, 1)

    fits_blank = ~(sizes > model.treatment.steels["max_diameter_mm"][steel_row])
    single = _rule_price((sizes > np.array(shaft.widest_bore_mm)[:, None]) & fits_blank, price)
    for point in range(parts):
        first, second = shaft.statics.seat(point)
        sides = by_entry[table.entry[point, :, 0]], by_entry[table.entry[points + point, :, 0]]
        if first == second:
            single[first] += np.maximum(*sides)
        else:
            single[first] += sides[0]
            single[second] += sides[1]

    if limits.equivalent_stress_mpa or limits.twist_deg_per_m:
        values = shaft.segment_values(Candidates(np.arange(len(sizes))[None]))
        for value, limit in zip(values, (limits.equivalent_stress_mpa, limits.twist_deg_per_m), strict=True):
            if limit:
                single += price(value / limit)
    if limits.key_stress_mpa:
        for point in shaft.keyed:
            by_size = price(shaft.key_stress_mpa(point, np.arange(len(sizes))) / limits.key_stress_mpa)
            first, second = shaft.statics.seat(point)
            if first == second:
                single[first] += by_size
            else:
                links[first] += np.where(sizes[:, None] < sizes, by_size[:, None], by_size)
    for link, segment in zip(links, model.segments[1:], strict=True):
        if segment.step:
            link += _step_prices(segment.step, model.sizes, price)
    return single, links
