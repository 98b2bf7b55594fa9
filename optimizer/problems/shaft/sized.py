"""A problem whose choices are a shaft's steel, diameters and bearings, searched as a chain."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache, partial, reduce
from types import MappingProxyType
from typing import NamedTuple, Self

import numpy as np

from optimizer.arrays import Array, Bools, Floats, Ints
from optimizer.catalogues.library import Library
from optimizer.catalogues.table import Table
from optimizer.errors import InputError
from optimizer.mechanics import bearings, steel
from optimizer.problems.base import Columns, Problem
from optimizer.problems.evaluation import Evaluation
from optimizer.problems.results import Design
from optimizer.problems.shaft import diagnosis, overall, penalties, stacking, strength
from optimizer.problems.shaft.kernel import ONLY, Candidates, Shaft
from optimizer.problems.shaft.model import Model
from optimizer.problems.shaft.mounts import BearingDuty, Mount
from optimizer.search import chain as chains
from optimizer.search.fittings import Fitting
from optimizer.search.outcome import PASS, Outcome, Penalty, by_shortfall, merge, must_pass
from optimizer.search.relaxation import MassCurve


class Variant(NamedTuple):
    """The designs that share a setup, where lengths or loads follow from the parts chosen."""

    number: int = 0
    """Of its setup, counted from the case's first."""
    options: Mapping[str, Bools] = MappingProxyType({})
    """By choice: those that give this setup."""
    floor_kg: float = 0.0
    """None of its passing designs is lighter."""


class _Shared(NamedTuple):
    """What the cases of a group have in common. Each is one setup of the shaft."""

    shaft: Shaft
    mounts: dict[int, Mount]


class SizedShaft(Problem):
    """A subclass sets these attributes and `choices`, which has `material` and every path named here."""

    library: Library
    model: Model
    size_paths: list[str]
    """The choice that gives each segment its diameter. Segments may share one."""
    bearing_paths: dict[int, str]
    """The choice of each bearing that is to be chosen. The two may share one."""
    bearing_tables: dict[int, Table]
    """The models on offer for those, and the one model of a bearing that is named but not chosen."""
    bearing_duty: BearingDuty
    seats_are_segments: tuple[bool, bool] = True, True
    """Otherwise a bearing's seat runs on through further segments of its diameter."""
    slope_by_type: tuple[int, ...] = ()
    """The bearings whose slope limit follows the type of the model chosen."""
    cautions: list[str]
    """Warnings that hold for every design."""
    backwards: "SizedShaft | None" = None
    """The same case with its torques turned round, where that changes its forces."""
    place: int = 0
    """Which setup of `shaft` this case is, or its first."""

    @cached_property
    def _shared(self) -> _Shared:
        return self._share([self])

    @property
    def shaft(self) -> Shaft:
        return self._shared.shaft

    @property
    def mounts(self) -> dict[int, Mount]:
        return self._shared.mounts

    def _share(self, group: Sequence[Self]) -> _Shared:
        shaft = Shaft(stacking.stacked([case.model for case in group]))
        mounts = {
            number: Mount(shaft, number, table, self.bearing_duty, self.seats_are_segments[number])
            for number, table in self.bearing_tables.items()
        }
        return _Shared(shaft, mounts)

    def size_positions(self, picks: Ints) -> Ints:
        """(segments, candidates): each diameter's place in the shaft's sizes."""
        option = dict(zip(self.choices, picks.T, strict=True))
        return np.array([self._positions[path][option[path]] for path in self.size_paths])

    def setups_of(self, picks: Ints) -> Ints:
        """The setup of each design, or of all."""
        return np.array([self.place])

    def variants(self) -> list[Variant]:
        """Between them they hold every passing design. The lowest floor comes first."""
        return [Variant()]

    def evaluate(self, picks: Ints, details: bool = False) -> Evaluation:
        return self._evaluate(picks, self.setups_of(picks), details)

    def _evaluate(self, picks: Ints, setup: Ints, details: bool) -> Evaluation:
        result = self.one_way(picks, setup, details)
        if self.backwards:
            result.take_worse(self.backwards.one_way(picks, setup, False))
        return result

    def one_way(self, picks: Ints, setup: Ints, details: bool) -> Evaluation:
        """The checks under this case's own sign of the torques."""
        option = dict(zip(self.choices, picks.T, strict=True))
        size = self.size_positions(picks)
        steels = option["material"] if len(self.choices["material"].options) > 1 else ONLY
        models = {bearing: option[path] for bearing, path in self.bearing_paths.items()}
        result = self.shaft.evaluate(
            Candidates(size, steels, setup, bearing_slope_rad=self._slope_limits(models)), details
        )
        for number, mount in self.mounts.items():
            mount.check(result, models.get(number, ONLY), setup, size)
        result.warnings.update(dict.fromkeys(self.cautions, True))
        return result

    def search(self, keep: int = 1, also: Sequence[Self] = ()) -> Outcome:
        found = Outcome(np.zeros((0, len(self.choices)), int), np.zeros(0))
        cases = [case for case in (self, *also) if case._builds_like(self)]
        cutoff, steels = np.inf, len(self.choices["material"].options)
        for row in range(steels):
            for variant in self.variants():
                if variant.floor_kg > cutoff * PASS:
                    break
                chain = self._joint_chain(cases, row, must_pass, variant)
                outcome = chains.lightest(chain, keep, max(self.spec.search_budget // steels, 1), cutoff)
                found = merge([found, self._in_options(outcome, row)], keep)
                if len(found.mass) == keep:
                    cutoff = found.mass[-1]
        return found

    def nearest_miss(self) -> Ints:
        return self._nearest_miss_in(Variant())

    def _nearest_miss_in(self, variant: Variant) -> Ints:
        misses = [
            self._in_options(chains.nearest_miss(self._joint_chain([self], row, by_shortfall, variant)), row)
            for row in range(len(self.choices["material"].options))
        ]
        return merge(misses, 1).picks[0]

    def _builds_like(self, other: Self) -> bool:
        return (self.size_paths, self.fitting_paths) == (other.size_paths, other.fitting_paths)

    @staticmethod
    def _joint_chain(
        cases: Sequence["SizedShaft"], row: int, penalty: Penalty, variant: Variant
    ) -> chains.Chain:
        senses = [sense for case in cases for sense in (case, case.backwards) if sense]
        return reduce(chains.Chain.also_passing, [one.chain(row, penalty, variant) for one in senses])

    def shaft_columns(self, varies: Callable[[str], bool], rolling: Sequence[int]) -> Columns:
        """The shaft's checks and values. `rolling` lists the bearings that some case may choose or name."""
        model, names, shaft = self.shaft.model, self.shaft.statics.names, self.shaft
        checks = list(self.evaluate(np.zeros((1, len(self.choices)), int)).checks)
        keyed = [names[point] for point in shaft.keyways.keyed]
        edges, key_peaks = [f"{names[point]}.edge" for point in shaft.edged], [f"{n}.key_peak" for n in keyed]
        optional = {
            "fatigue_safety": [f"{name}.fatigue" for name in names] + edges,
            "yield_safety": [f"{name}.yield" for name in names],
            "equivalent_stress_mpa": [f"{segment.name}.stress" for segment in model.segments],
            "twist_deg_per_m": ["twist"],
            "key_stress_mpa": [f"{name}.key" for name in keyed] + key_peaks,
            "deflection_ratio": ["deflection"],
            "bearing_slope_rad": [f"{name}.slope" for name in names[:2]],
            "single_peak": ["assembly"],
            "edge": edges,
            "key_peak": key_peaks,
            "floor": [f"{names[point]}.floor" for point in shaft.keyways.hollow],
            "critical_speed_ratio": ["critical_speed"],
        }
        checks += [check for key, some in optional.items() if varies(f"limits.{key}") for check in some]
        of_bearings = ("life", "static", "bore", "speed", "room")
        checks += [f"{names[bearing]}.{check}" for bearing in rolling for check in of_bearings]
        values = ["shaft_mass_kg", *(f"{name}.{v}" for name in names[:2] for v in ("reaction_n", "axial_n"))]
        values += [f"{names[bearing]}.spacer_mm" for bearing in rolling]
        choices = {path: type(choice.options[0]) for path, choice in self.choices.items()}
        return Columns(choices, list(dict.fromkeys(checks)), dict.fromkeys(values, float))

    def diagnosis(self, pick: Ints, miss: Design) -> list[str]:
        paths = dict.fromkeys(self.size_paths)
        return diagnosis.of_shaft(self, self.library, miss, list(paths), self.shaft.statics.names[:2])

    def chain(self, steel_row: int, penalty: Penalty, variant: Variant) -> chains.Chain:
        """The search space for one steel, with every local check penalized."""
        shaft, setup = self.shaft, self.place + variant.number
        if len(shaft.sizes) > strength.MOST_TABULATED_SIZES:
            most = strength.MOST_TABULATED_SIZES
            raise InputError("segments", f"offer {len(shaft.sizes)} different diameters; the most is {most}")
        per_mm2 = steel.mass_kg(shaft.statics.lengths_mm[setup], shaft.body.density_kg_m3[steel_row])
        fittings, rooms = self._fittings(setup, penalty, variant)
        return chains.Chain(
            np.where(self._offered, shaft.area_mm2 * per_mm2[:, None], np.inf),
            *penalties.local_penalties(shaft, setup, steel_row, penalty),
            compliance=np.fmin(shaft.compliance, 1.0),
            curve=MassCurve(2 * np.sqrt(np.pi) * per_mm2, np.pi / 64 * shaft.bores[:, 0] ** 4, 0.5),
            overall=[*rooms, *self._stiffness(setup, steel_row), *overall.whirl(shaft, setup, steel_row)],
            fittings=fittings,
            ties=_ties(tuple(segment.same_as for segment in self.model.segments), tuple(self.size_paths)),
            single_peak=shaft.model.limits.single_peak,
        )

    @property
    def fitting_paths(self) -> list[str]:
        """The choices that follow the diameters in a chain's design. A named bearing stands by its number."""
        return list(dict.fromkeys(map(self._path_of, self.bearing_tables)))

    def _path_of(self, bearing: int) -> str:
        return self.bearing_paths.get(bearing, str(bearing))

    def _place_of(self, bearing: int) -> int:
        """Where a bearing's model stands in a chain's design."""
        return len(self.size_paths) + self.fitting_paths.index(self._path_of(bearing))

    @cached_property
    def _offered(self) -> Bools:
        return _offered(self.model.sizes, tuple(self.choices[path].options for path in self.size_paths))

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

    def _fittings(
        self, setup: int, penalty: Penalty, variant: Variant
    ) -> tuple[list[Fitting], list[chains.Overall]]:
        """The bearings, and the checks of their room that take more than a seat and its neighbours."""
        by_path, rooms = dict[str, Fitting](), []
        for number, mount in self.mounts.items():
            path, fitting = self._path_of(number), mount.fitting(setup, penalty)
            if fitting.overall:
                rooms.append(chains.Overall(partial(self._room_usage, mount, setup)))
            fitting = fitting._replace(overall=fitting.overall or number in self.slope_by_type)
            if path in variant.options:
                fitting = fitting._replace(mass=np.where(variant.options[path], fitting.mass, np.inf))
            if first := by_path.get(path):
                fitting = first.also_passing(fitting)._replace(mass=first.mass + fitting.mass)
            by_path[path] = fitting
        return list(by_path.values()), rooms

    def _room_usage(self, mount: Mount, setup: int, picks: Ints) -> Floats:
        return mount.room_usage(
            picks[:, self._place_of(mount.number)], setup, picks.T[: len(self.size_paths)]
        )

    def _slope_by_model(self, bearing: int) -> Floats:
        return np.array([bearings.SLOPE_LIMIT_RAD[kind] for kind in self.bearing_tables[bearing]["type"]])

    def _slope_limits(self, models: dict[int, Ints] | None) -> tuple[Array, Array] | None:
        """Of the models given, or the loosest on offer."""
        if not self.slope_by_type:
            return None
        limits: list[Array] = [point.slope_limit_rad for point in self.shaft.model.points[:2]]
        for bearing in self.slope_by_type:
            by_model = self._slope_by_model(bearing)
            limits[bearing] = by_model.max() if models is None else by_model[models[bearing]]
        return limits[0], limits[1]

    def _stiffness(self, setup: int, steel_row: int) -> list[chains.Overall]:
        by_model = {n: (self._place_of(n), self._slope_by_model(n)) for n in self.slope_by_type}
        slopes = self.shaft.slope_limits(self._slope_limits(None))
        return overall.stiffness(self.shaft, setup, steel_row, slopes, by_model)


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
