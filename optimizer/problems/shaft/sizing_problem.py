"""A problem whose choices are a shaft's steel, diameters and bearings, searched as a chain."""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, lru_cache
from typing import Self

import numpy as np

from optimizer.arrays import Ints
from optimizer.catalogues.library import Library
from optimizer.catalogues.table import Table
from optimizer.problems.core.costs import Item, PriceList
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.core.problem import Columns, Problem
from optimizer.problems.core.solution import Design
from optimizer.problems.shaft import diagnosis
from optimizer.problems.shaft.analysis import batching
from optimizer.problems.shaft.analysis.hub_edges import may_yield
from optimizer.problems.shaft.analysis.rolling_bearings import BearingDuty, RollingBearing
from optimizer.problems.shaft.analysis.shaft import Shaft
from optimizer.problems.shaft.batch import SizingBatch, Variants
from optimizer.problems.shaft.bill import Weights
from optimizer.problems.shaft.model import ONLY, Model
from optimizer.search.chain import BATCH_BYTES, max_cases
from optimizer.search.outcome import Outcome


class ShaftSizingProblem(Problem):
    """A subclass sets these attributes and `choices`, which has `material` and every path named here."""

    batch_class: type[SizingBatch] = SizingBatch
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
    backwards: "ShaftSizingProblem | None" = None
    """The same case with its torques turned round, where that changes its forces."""
    setups: int = 1
    """How many setups `model` has."""

    @classmethod
    def batch(cls, cases: Sequence[Self]) -> SizingBatch:
        return cases[0].batch_class(cases)

    def batch_key(self) -> Hashable:
        choices = tuple([(path, choice.table or choice.options) for path, choice in self.choices.items()])
        bearings = self.bearing_duty, tuple(self.bearing_tables.items()), self.seats_are_segments
        rest = self.slope_by_type, self.setups, bool(self.backwards), tuple(self.cautions)
        prices = self.price_list and (self.price_list.key, self.objective)
        return batching.build_of(self.model), choices, bearings, rest, prices, self.batch_class

    @cached_property
    def other_states(self) -> tuple["ShaftSizingProblem", ...]:
        """Further load cases that a design must pass. See `relieved`."""
        return ()

    def set_price_list(self) -> None:
        """Once the choices are known. A part that has no price is refused."""
        self.price_list = PriceList.of(self.spec, self.library)
        if self.price_list:
            Weights.of(self.choices["material"].rows, self.chosen_bearings, self.price_list)

    @property
    def chosen_bearings(self) -> dict[int, Table]:
        return {number: self.bearing_tables[number] for number in self.bearing_paths}

    def bill(self, picks: Ints) -> list[Item]:
        return self.alone.bill(picks, ONLY)

    def max_batch_size(self) -> int:
        """The kernel's tables for all their setups may take as much again as a chain's."""
        model, models = self.model, sum(map(len, self.bearing_tables.values()))
        points = len(model.points) + len(model.segments)
        a_setup = 80 * self._planes * points * (points + 4) + 48 * models + self._envelope_bytes
        a_setup += 48 * len(model.points) * (len(model.sizes) + points)
        each = (1 + bool(self.backwards)) * self.setups * a_setup
        return max(1, min(self.most_chained(), BATCH_BYTES // each))

    def most_chained(self) -> int:
        """How many setups one chain may hold."""
        sizes, tables = len(self.model.sizes), self.bearing_tables.values()
        fitted = sum(160 * len(table) + 48 * sizes * _most_slots(table) for table in tables)
        each = (1 + bool(self.backwards)) * (fitted + self._envelope_bytes)
        return max_cases(len(self.model.segments), sizes, each)

    @property
    def _planes(self) -> int:
        return 2 + sum(bool(point.load and point.load.any_force_n) for point in self.model.points)

    @property
    def _envelope_bytes(self) -> int:
        if self.model.limits.deflection_ratio is None:
            return 0
        segments, points = len(self.model.segments), len(self.model.points) + len(self.model.segments)
        return 8 * segments * self._planes * (2 * points + 50 * int(points**0.5 + 1))

    @cached_property
    def alone(self) -> SizingBatch:
        """This case as a group of one."""
        return self.batch([self])

    @property
    def shaft(self) -> Shaft:
        return self.alone.shaft

    @property
    def rolling_bearings(self) -> dict[int, RollingBearing]:
        return self.alone.rolling_bearings

    def size_positions(self, picks: Ints) -> Ints:
        """(segments, candidates): each diameter's place in the shaft's sizes."""
        option = dict(zip(self.choices, picks.T, strict=True))
        return np.array([self.positions[path].take(option[path]) for path in self.size_paths])

    def setups_of(self, picks: Ints) -> Ints:
        """The setup of each design, or of all."""
        return ONLY

    def evaluate(self, picks: Ints, details: bool = False) -> Evaluation:
        return self.alone.evaluate(picks, ONLY, details)

    def one_way(self, picks: Ints, setup: Ints, details: bool) -> Evaluation:
        """The checks under this case's own sign of the torques."""
        return self.alone.one_way(picks, setup, details)

    def search(self, keep: int = 1, also: Sequence[Self] = ()) -> Outcome:
        build = self.size_paths, self.mounted_part_paths, self.batch_class
        others = [
            case.alone
            for case in also
            if (case.size_paths, case.mounted_part_paths, case.batch_class) == build
        ]
        return self.alone.search(keep, others)[0]

    def nearest_miss(self) -> Ints:
        return self.alone.nearest_miss(Variants(ONLY, ONLY))

    def shaft_columns(self, varies: Callable[[str], bool], rolling: Sequence[int]) -> Columns:
        """The shaft's checks and values. `rolling` lists the bearings that some case may choose or name."""
        model, names, shaft = self.shaft.model, self.shaft.statics.names, self.shaft
        checks = list(self.evaluate(np.zeros((1, len(self.choices)), int)).checks)
        keyed = [names[point] for point in shaft.keyways.keyed]
        edges, key_peaks = [f"{names[point]}.edge" for point in shaft.edged], [f"{n}.key_peak" for n in keyed]
        yields = [f"{names[at]}.edge_yield" for at in shaft.edged if may_yield(model, model.points[at])]
        optional = {
            "fatigue_safety": [f"{name}.fatigue" for name in names] + edges,
            "yield_safety": [f"{name}.yield" for name in names] + yields,
            "equivalent_stress_mpa": [f"{segment.name}.stress" for segment in model.segments],
            "twist_deg_per_m": ["twist"],
            "key_stress_mpa": [f"{name}.key" for name in keyed] + key_peaks,
            "deflection_ratio": ["deflection"],
            "bearing_slope_rad": [f"{name}.slope" for name in names[:2]],
            "single_peak": ["assembly"],
            "edge": edges + yields,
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

    @property
    def mounted_part_paths(self) -> list[str]:
        """The choices that follow the diameters in a chain's design. A named bearing stands by its number."""
        return list(dict.fromkeys(map(self.path_of, self.bearing_tables)))

    def path_of(self, bearing: int) -> str:
        return self.bearing_paths.get(bearing, str(bearing))

    @property
    def ties(self) -> dict[int, int]:
        return _ties(tuple(segment.same_as for segment in self.model.segments), tuple(self.size_paths))

    @cached_property
    def positions(self) -> dict[str, Ints]:
        """Where each option of each diameter stands in the shaft's sizes."""
        return {path: _positions(self.model.sizes, self.choices[path].options) for path in self.size_paths}


@lru_cache(maxsize=64)
def every_size(options: tuple[tuple[float, ...], ...]) -> tuple[float, ...]:
    """A model's `sizes`, from the options of its segments."""
    return tuple(sorted(set().union(*options)))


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
def _most_slots(bearings: Table) -> int:
    """How many models share a bore, at the most, times the ways in which they may meet a shoulder."""
    most = int(np.unique(bearings["bore_mm"], return_counts=True)[1].max())
    return most * min(most + 3, 40)


@lru_cache(maxsize=256)
def _positions(sizes: tuple[float, ...], options: tuple[float, ...]) -> Ints:
    return np.searchsorted(sizes, options)
