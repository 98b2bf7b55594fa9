"""`kind = "shaft"`: a stepped shaft as the user draws it."""

from collections.abc import Callable
from functools import partial
from itertools import accumulate

import numpy as np

from optimizer.arrays import Array
from optimizer.catalogues.library import Library
from optimizer.catalogues.table import Table
from optimizer.errors import InputError
from optimizer.mechanics import notches, sections
from optimizer.mechanics.bearings import SLOPE_LIMIT_RAD
from optimizer.problems.base import Choice, Columns
from optimizer.problems.schema import limit_or
from optimizer.problems.shaft import defaults
from optimizer.problems.shaft.kernel import Shaft
from optimizer.problems.shaft.model import Limits, Model, Point, Segment, Treatment
from optimizer.problems.shaft.points import PointBuilder
from optimizer.problems.shaft.sized import BearingDuty, SizedShaft, tie_groups
from optimizer.problems.shaft.spec import ShaftSpec
from optimizer.problems.shaft.statics import DECIMALS
from optimizer.search.chain import Chain
from optimizer.search.outcome import BROKEN_RULE, Price

DEFAULT_STEEL = ("45-HB240",)
_HARSHEST_FIRST = ("press", "transition", "sliding", "none")


class ShaftProblem(SizedShaft):
    schema = ShaftSpec
    spec: ShaftSpec

    def __init__(self, spec: ShaftSpec, library: Library) -> None:
        self.spec, self.cautions = spec, list[str]()
        builder = PointBuilder(spec)
        points, segments = builder.points(), _segments(builder)
        steels = library.select(
            "steels", DEFAULT_STEEL if spec.material is None else spec.material, "material"
        )
        offers = self._choose_bearings(library, points)
        sizes = self._diameters(library, builder, points, segments, offers)

        self.size_paths = [f"segments.{segment.name}.diameter_mm" for segment in segments]
        self.bearing_paths = {number: f"bearings.{points[number].name}.model" for number in offers}
        self.choices = {"material": Choice.of_parts(steels)}
        self.choices.update(zip(self.size_paths, map(Choice.of_sizes, sizes), strict=True))
        self.choices.update({self.bearing_paths[n]: Choice.of_parts(table) for n, table in offers.items()})

        if spec.environment != "air" and spec.speed_rpm is None:
            raise InputError(
                "speed_rpm", f"is required, because corrosion in {spec.environment} depends on it"
            )
        reversing = spec.mechanism in ("travel", "slewing")
        torque_ratio = -1.0 * reversing if spec.torque_ratio is None else spec.torque_ratio
        model = Model(
            segments,
            points,
            tuple(sorted(set().union(*sizes))),
            Treatment(spec.method, steels, spec.finish, spec.hardening, spec.bending_ratio, torque_ratio),
            self._limits(),
            self._locating(),
            spec.peak_factor,
            spec.durability_factor,
            notches.corrosion(spec.environment, 0.0 if spec.environment == "air" else spec.speed_rpm),
            builder.factors,
        )
        self.shaft = Shaft(model)
        self._refuse_impossible_notches(list(builder.parts), sizes)

    def _limits(self) -> Limits:
        spec = self.spec
        fatigue_safety: float | None = defaults.FATIGUE_SAFETY
        yield_safety = defaults.YIELD_SAFETY
        if spec.method == "crane":
            duty = spec.duty or ("medium" if spec.mechanism == "buffer" else None)
            if spec.mechanism is None or duty is None:
                raise InputError(
                    "duty" if spec.mechanism else "mechanism", 'is required for method = "crane"'
                )
            fatigue_safety, yield_safety, listed = defaults.crane_safety(spec.mechanism, spec.crane, duty)
            if listed != duty:
                self.cautions.append(f"the table of safety factors has no {duty} duty here; {listed} is used")
        return defaults.limits_of(spec.limits, fatigue_safety, yield_safety, bool(spec.gears))

    def _locating(self) -> int:
        first, second = (bearing.locating for bearing in self.spec.bearings)
        if first is not None and first == second:
            raise InputError("bearings", "exactly one must be locating")
        return int(bool(second) or first is False)

    def _choose_bearings(self, library: Library, points: list[Point]) -> dict[int, Table]:
        """The models on offer for each bearing that is to be chosen. Gives the points their slope limits."""
        spec, offers = self.spec, {}
        for number, bearing in enumerate(spec.bearings):
            key, kinds = f"bearings.{bearing.name}.model", {bearing.type or "ball"}
            if bearing.type == "plain":
                if bearing.model is not None:
                    raise InputError(key, "a plain bearing has no model")
            elif bearing.model is not None or spec.limits.life_h:
                any_type = bearing.type is None and bearing.model is not None
                table = library.select("bearings", bearing.model, key, () if any_type else (*kinds,))
                kinds = set(table["type"].tolist()) if any_type else kinds
                if spec.limits.life_h:
                    offers[number] = table
                else:
                    self.cautions.append(f"{key} is neither checked nor weighed: set limits.life_h")
            usual = {SLOPE_LIMIT_RAD[kind] for kind in kinds}
            limit = limit_or(spec.limits.bearing_slope_rad, min(usual))
            points[number] = points[number]._replace(slope_limit_rad=limit)
            if number in offers and len(usual) > 1 and spec.limits.bearing_slope_rad is None:
                self.slope_by_type += (number,)
        if offers and spec.limits.life_h:
            if spec.speed_rpm is None:
                raise InputError("speed_rpm", "is required, because limits.life_h is set")
            self.bearing_duty = BearingDuty(spec.speed_rpm, spec.bearing_load_factor, spec.limits.life_h)
        return offers

    def _diameters(
        self,
        library: Library,
        builder: PointBuilder,
        points: list[Point],
        segments: list[Segment],
        offers: dict[int, Table],
    ) -> list[tuple[float, ...]]:
        """The options of each segment. Tied segments that are left free share theirs."""
        spec, standard = self.spec, defaults.free_sizes(library)
        group = tie_groups([segment.same_as for segment in segments])
        ends = np.round([0, *accumulate(segment.length_mm for segment in segments)], DECIMALS)
        seats: dict[int, set[float]] = {}
        at_step: dict[int, set[float]] = {}
        self._stepped_seats: list[int] = []
        for number, bearing in enumerate(spec.bearings):
            if number in offers or (bearing.on is not None and bearing.type != "plain"):
                bores = defaults.seat_sizes(offers.get(number))
                under = np.flatnonzero((ends[:-1] <= points[number].x_mm) & (points[number].x_mm <= ends[1:]))
                self._stepped_seats += [int(under[0])] * (len(under) > 1)
                for segment in under:
                    (seats if len(under) == 1 else at_step).setdefault(group[segment], set()).update(bores)

        given: dict[int, set[float]] = {}
        for number, segment_spec in enumerate(spec.segments):
            if segment_spec.diameter_mm:
                given.setdefault(group[number], set()).update(segment_spec.diameter_mm)
        sizes, self._seat_only = [], {}
        for number, (first, one) in enumerate(zip(group, spec.segments, strict=True)):
            options = one.diameter_mm or standard
            if not one.diameter_mm and (first in given or first in seats or first in at_step):
                options = tuple(
                    sorted(given.get(first) or seats.get(first) or at_step[first].union(standard))
                )
                if first not in given and first not in seats and group.count(first) == 1:
                    self._seat_only[number] = at_step[first].difference(standard)
            if options[-1] <= one.bore_mm:
                cause = f"{one.bore_mm:g} is not less than the diameter, which is at most {options[-1]:g} mm"
                raise InputError(f"segments.{one.name}.bore_mm", cause)
            sizes.append(options)
        return sizes

    def _refuse_impossible_notches(self, paths: list[str], sizes: list[tuple[float, ...]]) -> None:
        for number, point in enumerate(self.shaft.model.points):
            if point.notch.type not in ("hole", "groove"):
                continue
            for segment in self.shaft.statics.seat(number):
                depth, largest = point.notch.depth_mm, sizes[segment][-1]
                if point.notch.type == "hole" and depth > sections.LARGEST_HOLE_RATIO * largest:
                    cause = f"{depth:g} is more than a quarter of the diameter ({largest:g} mm)"
                    raise InputError(f"{paths[number]}.hole_mm", cause)
                if (
                    point.notch.type == "groove"
                    and largest - 2 * depth <= self.spec.segments[segment].bore_mm
                ):
                    raise InputError(f"{paths[number]}.depth_mm", f"{depth:g} cuts through the shaft")

    def chain(self, steel_row: int, price: Price) -> Chain:
        """With a bearing at a step, only its seat, the thinner side, may leave the standard sizes."""
        chain, sizes = super().chain(steel_row, price), self.shaft.sizes
        for left in self._stepped_seats:
            for segment, link in ((left, chain.link_price[left]), (left + 1, chain.link_price[left].T)):
                if segment in self._seat_only and not {segment - 1, segment} <= set(self._stepped_seats):
                    odd = np.isin(sizes, list(self._seat_only[segment]))
                    link[odd[:, None] & (sizes[:, None] > sizes)] += price(BROKEN_RULE)
        return chain

    def columns(self, varies: Callable[[str], bool]) -> Columns:
        spec = self.spec
        chosen = [
            number
            for number, bearing in enumerate(spec.bearings)
            if (bearing.type != "plain" or varies(f"bearings.{bearing.name}.type"))
            and (spec.limits.life_h or varies("limits.life_h"))
        ]
        columns = self.shaft_columns(varies, chosen)
        columns.choices.update({f"bearings.{spec.bearings[number].name}.model": str for number in chosen})
        more = []
        if any(map(varies, ("method", "mechanism", "duty"))):
            more += [f"{name}.fatigue" for name in self.shaft.statics.names]
        if varies("limits.gear_slope_rad"):
            more += [f"{gear.name}.slope" for gear in spec.gears]
        for group in ("loads", "gears"):
            more += [
                f"{part.name}.key" for part in getattr(spec, group) if varies(f"{group}.{part.name}.joint")
            ]
        for segment in spec.segments:
            for key, check in (("step_mm", "step"), ("same_as", "step"), ("bore_mm", "wall")):
                more += [f"{segment.name}.{check}"] * varies(f"segments.{segment.name}.{key}")
        columns.checks = list(dict.fromkeys(columns.checks + more))
        return columns


def _keeps_step(step_mm: float, before_mm: Array, diameter_mm: Array) -> Array:
    rise = diameter_mm - before_mm
    return rise >= step_mm - 1e-9 if step_mm >= 0 else rise <= step_mm + 1e-9


def _segments(builder: PointBuilder) -> list[Segment]:
    fits: dict[str, list[str]] = {}
    for part in builder.parts.values():
        fits.setdefault(part.on, []).append(part.fit)
    segments = []
    for number, one in enumerate(builder.spec.segments):
        path = f"segments.{one.name}"
        if number == 0 and one.step_mm is not None:
            raise InputError(f"{path}.step_mm", "the first segment has none before it")
        if one.same_as == one.name:
            raise InputError(f"{path}.same_as", "names the segment itself")
        segments.append(
            Segment(
                one.name,
                one.length_mm,
                one.bore_mm,
                one.fillet_mm,
                min(fits.get(one.name, ["none"]), key=_HARSHEST_FIRST.index),
                None if one.step_mm is None else partial(_keeps_step, one.step_mm),
                None if one.same_as is None else builder.segment(one.same_as, f"{path}.same_as"),
            )
        )
    return segments
