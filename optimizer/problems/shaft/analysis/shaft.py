"""The checks of a shaft, for many sets of diameters at once. Every kind's shafts go through here."""

from copy import copy
from functools import cached_property, lru_cache, partial
from itertools import pairwise

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.mechanics import fatigue, keys, sections, steel
from optimizer.messages import msg
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.shaft.analysis import deflection, hub_edges, section_strength, span_strength
from optimizer.problems.shaft.analysis.critical_speed import CriticalSpeedModel
from optimizer.problems.shaft.analysis.distributed_statics import DistributedStatics, statics_of
from optimizer.problems.shaft.analysis.keyways import PEAK_ALLOWANCE, Keyways
from optimizer.problems.shaft.analysis.safety_factors import Safety, Tabulated, safety_of
from optimizer.problems.shaft.checks import rules
from optimizer.problems.shaft.fatigue_methods import METHODS
from optimizer.problems.shaft.model import Candidates as Candidates
from optimizer.problems.shaft.model import Factors, Model, Notch


class Shaft:
    def __init__(self, model: Model, like: tuple["Shaft", Ints] | None = None) -> None:
        """`like` is a shaft that differs only in its loads, and its setup for each of these."""
        self.model, self.statics, self._like = model, statics_of(model), like
        self.bores = np.array([[segment.bore_mm] for segment in model.segments])
        bores = [0.0, *(segment.bore_mm for segment in model.segments), 0.0]
        self.widest_bore_mm = [max(bores[number : number + 3]) for number in range(len(model.segments))]
        """Of each segment and its neighbours. A thinner segment would be no part of the shaft."""
        self.sizes, self.area_mm2, self.compliance = _plain_sections(model.sizes, tuple(bores[1:-1]))
        self.segment_rows = np.arange(len(model.segments))[:, None]

        own = self.statics.segment_of_section
        count, parts = len(self.statics.names), len(model.points)
        self.neighbour_of_section = own.copy()
        self.neighbour_of_section[parts:count], self.neighbour_of_section[count + parts :] = (
            own[count + parts :],
            own[parts:count],
        )
        self.keyways, self.body = Keyways(self.statics), steel.body_of(model.treatment.steels)
        self.softness = steel.MODULUS_MPA / self.body.modulus_mpa
        """By material: how many times more it bends than steel."""
        self.edged = [number for number, point in enumerate(model.points) if hub_edges.has_edges(point)]
        self.hubs = [n for n, point in enumerate(model.points) if n in self.edged or point.rim_mm is not None]
        """The points that `check_hub` has something to check at."""
        self._tabulated: Tabulated | None = None

    @cached_property
    def edges_by_point(self) -> dict[int, list[hub_edges.Edge]]:
        """Of the points where they are checked."""
        limits = self.model.limits
        checked = self.edged if limits.edge and (limits.fatigue_safety or limits.yield_safety) else []
        return {point: hub_edges.edges_of(self.statics, point) for point in checked}

    def at_best(self, steel_row: int, blanks_mm: tuple[float, ...]) -> "Shaft":
        """For a search's bounds: this shaft of one steel, each section at its best over these blanks."""
        treatment, best = self.model.treatment._replace(blanks_mm=blanks_mm, best_for=steel_row), copy(self)
        best.model, best.cuts, best.loads = self.model._replace(treatment=treatment), self.cuts, self.loads
        best.edges_by_point = {
            point: [hub_edges.edge_of(one.cut, best.model, one.loads) for one in some]
            for point, some in self.edges_by_point.items()
        }
        return best

    @cached_property
    def whirl(self) -> CriticalSpeedModel | None:
        checked = self.model.limits.critical_speed_ratio and self.model.speed_rpm is not None
        return CriticalSpeedModel(self.statics) if checked else None

    @cached_property
    def cuts(self) -> tuple[section_strength.CrossSection, ...]:
        model, factors = self.model, self.model.step_factors or {}
        return _cuts(
            tuple(point.notch for point in model.points),
            tuple(factors.get(name) for name in self.statics.names[len(model.points) :]),
            tuple((segment.bore_mm, segment.fit, segment.fillet_mm) for segment in model.segments),
            tuple(self.statics.segment_of_section.tolist()),
        )

    @cached_property
    def table(self) -> section_strength.StrengthTable:
        return section_strength.strength_table(self.cuts, self.model.treatment, self.model.sizes)

    @cached_property
    def loads(self) -> Floats:
        """(3, 2, cuts, setups): what the strength coefficients multiply."""
        model = self.model
        cycling = self.statics.working.sizes * (model.durability_factor / model.corrosion_factor)
        return np.stack([cycling, self.statics.peak.sizes * model.peak_factor], axis=1)

    def mass_kg(self, candidates: Candidates) -> Floats:
        """(segments, candidates)."""
        return self._mass_kg(self.area_mm2[self.segment_rows, candidates.size], candidates)

    def _mass_kg(self, area_mm2: Floats, candidates: Candidates) -> Floats:
        volume = area_mm2 * self.statics.lengths_mm.T.take(candidates.setup, axis=1)
        return steel.mass_kg(volume, self.body.density_kg_m3[candidates.steel])

    def evaluate(self, candidates: Candidates, details: bool = True) -> Evaluation:
        """Every check and the reactions; with `details`, also forces and movements at the points."""
        entry = candidates.size + self.segment_rows * len(self.sizes)
        area, compliance = self.area_mm2.take(entry), self.compliance.take(entry)
        diameters, tables = self.sizes.take(candidates.size), self._tables_for(candidates)
        result = Evaluation(candidates.size.shape[1], sum(self._mass_kg(area, candidates)))
        self._check_strength(result, tables.safety(candidates) if tables else safety_of(self, candidates))
        for segment in self.statics.covered:
            span_strength.check(self, result, segment, candidates.size[segment], candidates)
        self._check_segments(result, candidates)
        for point in self.hubs:
            (tables or self).check_hub(result, point, self.seat_size(point, candidates.size), candidates)
        self._check_whirl(result, candidates, area, compliance)
        compliance = compliance * self.softness[candidates.steel]
        self._check_stiffness(result, candidates, compliance)
        self._check_key_room(result, candidates.setup, diameters)
        self._check_rules(result, candidates, diameters)
        self._add_reactions(result, candidates.setup)
        if details:
            self._add_details(result, candidates, compliance)
        return result

    def _tables_for(self, candidates: Candidates) -> Tabulated | None:
        if not Tabulated.pays(self, candidates):
            return None
        if self._tabulated is None or self._tabulated.setup != candidates.setup.item():
            self._tabulated = Tabulated(self, candidates.setup)
        return self._tabulated

    def _check_strength(self, result: Evaluation, found: Safety) -> None:
        names, treatment, limits = self.statics.names, self.model.treatment, self.model.limits
        safety, cautions = found
        result.each_at_least(
            names, ".fatigue", rules.FATIGUE[treatment.method], safety[0], limits.fatigue_safety
        )
        result.each_at_least(names, ".yield", rules.YIELD[treatment.method], safety[1], limits.yield_safety)
        for point in np.flatnonzero(cautions.any(axis=1)):
            for bit, text in enumerate(section_strength.CAUTIONS):
                result.warnings[f"{names[point]}: {text}"] = cautions[point] >> bit & 1 > 0

    def segment_values(self, candidates: Candidates) -> tuple[Floats, Floats]:
        """Equivalent stress and twist, (segments, candidates). Both peak at a point."""
        sizes, segments = self.statics.working.sizes, self.statics.segment_of_section
        if isinstance(self.statics, DistributedStatics):
            sizes = np.concatenate([sizes, self.statics.peaks.sizes], axis=1)
            segments = np.concatenate([segments, self.statics.segment_of_stretch])
        moment, _, torque = sizes[..., candidates.setup]
        torque = torque * candidates.torque_scale
        rows = self.segment_rows.reshape(-1, *[1] * (candidates.size.ndim - 1))
        on = rows[:, None] == segments.reshape(-1, *rows.shape[1:])
        equivalent = (on * fatigue.equivalent_moment(moment, torque)).max(axis=1)
        compliance = self.compliance[rows, candidates.size]
        return (
            equivalent * compliance * self.sizes[candidates.size] / 2,
            sections.twist_deg_per_m(
                (on * torque).max(axis=1) / 1000,
                2 / compliance,
                self.body.shear_modulus_mpa[candidates.steel],
            ),
        )

    def _check_segments(self, result: Evaluation, candidates: Candidates) -> None:
        limits = self.model.limits
        if limits.equivalent_stress_mpa or limits.twist_deg_per_m:
            stress, twist = self.segment_values(candidates)
            for segment, value in zip(self.model.segments, stress, strict=True):
                result.at_most(f"{segment.name}.stress", rules.STRESS, value, limits.equivalent_stress_mpa)
            result.at_most("twist", rules.TWIST, twist.max(axis=0), limits.twist_deg_per_m)

    def seat_size(self, point: int, size: Ints) -> Ints:
        """The position in `sizes` of the diameter under a point: at a step, the thinner side."""
        left, right = self.statics.seat(point)
        return size[left] if left == right else np.minimum(size[left], size[right])

    def check_hub(self, result: Evaluation, point: int, seat: Ints, candidates: Candidates) -> None:
        """The checks that depend only on the diameter under a part, given as positions in `sizes`."""
        name, limits, setup = self.statics.names[point], self.model.limits, candidates.setup
        if point in self.edges_by_point:
            rows = section_strength.table_rows(self.model.treatment, candidates)
            utilisation = partial(
                hub_edges.worst_utilisation, self.edges_by_point[point], self.model, seat, rows, setup
            )
            with np.errstate(divide="ignore"):
                if limits.fatigue_safety:
                    safety = 1 / utilisation(candidates.torque_scale, False)
                    result.at_least(f"{name}.edge", rules.EDGE, safety, limits.fatigue_safety)
                if limits.yield_safety and hub_edges.may_yield(self.model, self.model.points[point]):
                    safety = 1 / utilisation(candidates.peak_torque_scale, True)
                    result.at_least(f"{name}.edge_yield", rules.EDGE_YIELD, safety, limits.yield_safety)
        if limits.key_stress_mpa and point in self.keyways.keyed:
            scales = candidates.torque_scale, candidates.peak_torque_scale
            working, peak = self.keyways.stresses_mpa(point, seat, setup, *scales)
            result.at_most(f"{name}.key", rules.KEY, working, limits.key_stress_mpa)
            if limits.key_peak:
                result.at_most(
                    f"{name}.key_peak", rules.KEY_PEAK, peak, PEAK_ALLOWANCE * limits.key_stress_mpa
                )
        if (part := self.model.points[point]).rim_mm is not None:
            rim_mm = np.broadcast_to(part.rim_mm, len(self.statics.x_mm))[setup]
            result.at_most(f"{name}.rim", rules.RIM, part.hub_ratio * self.sizes[seat], rim_mm)
        if limits.floor and point in self.keyways.hollow:
            result.at_least(f"{name}.floor", rules.FLOOR, *self.keyways.floor_mm(point, self.sizes[seat]))

    def _check_key_room(self, result: Evaluation, setup: Ints, diameters: Floats) -> None:
        for point in self.keyways.placed:
            if steps := self.keyways.steps_beside(point):
                seat_mm = diameters[self.statics.seat(point)[0]]
                free = [np.where(diameters[at] < seat_mm, away[setup], np.inf) for at, away in steps.items()]
                half_mm, free_mm = self.keyways.length_mm(point, seat_mm, setup) / 2, np.min(free, axis=0)
                name = f"{self.statics.names[point]}.key_room"
                result.at_most(name, rules.KEY_ROOM, half_mm, free_mm, free_mm < np.inf)

    def _check_whirl(
        self, result: Evaluation, candidates: Candidates, area: Floats, compliance: Floats
    ) -> None:
        if self._like:
            shaft, setups = self._like
            shaft._check_whirl(result, candidates._replace(setup=setups[candidates.setup]), area, compliance)
            return
        ratio, setup = self.model.limits.critical_speed_ratio, candidates.setup
        if ratio and self.whirl:
            own_t_mm = area * (self.body.density_kg_m3[candidates.steel] * 1e-12)
            softness = compliance / self.body.modulus_mpa[candidates.steel]
            critical = result.values["critical_speed_rpm"] = self.whirl.critical_rpm(
                setup, own_t_mm.T, softness.T
            )
            result.at_most(
                "critical_speed", rules.CRITICAL_SPEED, self.whirl.speed_rpm[setup], ratio * critical
            )
        elif ratio:
            result.not_checked["critical_speed", msg("the study has no speed_rpm")] = True

    def slope_limits(self, bearing_slope_rad: tuple[Array, Array] | None = None) -> dict[int, Array]:
        """The limit of each point that has one."""
        limits = dict(enumerate(point.slope_limit_rad for point in self.model.points))
        limits.update(enumerate(bearing_slope_rad or ()))
        return {point: limit for point, limit in limits.items() if limit is not None}

    @cached_property
    def deflection_limit_mm(self) -> Floats | None:
        """By setup."""
        ratio = self.model.limits.deflection_ratio
        return None if ratio is None else ratio * self.statics.span_mm

    @cached_property
    def envelopes(self) -> deflection.Envelopes:
        return deflection.Envelopes(self.statics)

    def _check_stiffness(self, result: Evaluation, candidates: Candidates, compliance: Floats) -> None:
        """The checks that depend on every diameter."""
        if (limit := self.deflection_limit_mm) is not None:
            largest = self.envelopes.largest_mm(candidates.setup, compliance)
            result.at_most("deflection", rules.DEFLECTION, largest, limit[candidates.setup])
        if limits := self.slope_limits(candidates.bearing_slope_rad):
            slopes = deflection.movement(
                self.statics.at_points.slope[:, :, list(limits)], candidates.setup, compliance
            )
            for (point, limit), slope in zip(limits.items(), slopes, strict=True):
                result.at_most(f"{self.statics.names[point]}.slope", rules.SLOPE, slope, limit)

    def _check_rules(self, result: Evaluation, candidates: Candidates, diameters: Floats) -> None:
        model = self.model
        for number, segment in enumerate(model.segments):
            if segment.step or segment.same_as is not None:
                met = segment.step(diameters[number - 1], diameters[number]) if segment.step else True
                tied = True if segment.same_as is None else diameters[number] == diameters[segment.same_as]
                template, numbers = "{:g} mm", [diameters[number]]
                if segment.step:
                    template += f" after {{:g}} mm, where it must be {segment.step.wanted}"
                    numbers.append(diameters[number - 1])
                if segment.same_as is not None:
                    template, numbers = template + ", tied to {:g} mm", [*numbers, diameters[segment.same_as]]
                result.holds(f"{segment.name}.step", rules.STEP, met & tied, template, *numbers)
            if bore_mm := self.widest_bore_mm[number]:
                figures = "diameter {:g} mm, bore {:g} mm", diameters[number], bore_mm
                result.holds(f"{segment.name}.wall", rules.WALL, diameters[number] > bore_mm, *figures)
        if model.limits.single_peak:
            fallen, rises_again = np.zeros((2, diameters.shape[1]), bool)
            for before, after in pairwise(diameters):
                rises_again |= fallen & (after > before)
                fallen |= after < before
            template = ", ".join(["{:g}"] * len(diameters)) + " mm"
            result.holds("assembly", rules.ASSEMBLY, ~rises_again, template, *diameters)
        largest, steels = diameters.max(axis=0), model.treatment.steels
        blank = steels["max_diameter_mm"][candidates.steel]
        result.holds(
            "blank", rules.BLANK, ~(largest > blank), "{:g} mm, blanks up to {:g} mm", largest, blank
        )
        method = METHODS[model.treatment.method]
        result.warnings.update(method.warnings(model.treatment, candidates.steel, largest))

    def _add_reactions(self, result: Evaluation, setup: Ints) -> None:
        statics, values = self.statics, result.values
        values["shaft_mass_kg"] = result.mass_kg
        radial, reactions = statics.working.radial_n[:, setup], statics.working.reactions_n[setup]
        for number, name in enumerate(statics.names[:2]):
            values[f"{name}.reaction_n"] = radial[number]
            values[f"{name}.reaction_y_n"] = reactions[:, 0, number]
            values[f"{name}.reaction_z_n"] = reactions[:, 1, number]
            values[f"{name}.axial_n"] = self.axial_n(number)[setup]

    def _add_details(self, result: Evaluation, candidates: Candidates, compliance: Floats) -> None:
        statics, setup, values = self.statics, candidates.setup, result.values
        moment, _, torque = (
            statics.working.sizes[..., setup].reshape(3, 2, len(statics.names), -1).max(axis=1)
        )
        at_points = {
            "moment_nm": moment / 1000,
            "torque_nm": torque * candidates.torque_scale / 1000,
            "deflection_mm": deflection.movement(statics.at_points.deflection, setup, compliance),
            "slope_rad": deflection.movement(statics.at_points.slope, setup, compliance),
        }
        for point, name in enumerate(statics.names):
            for quantity, table in at_points.items():
                values[f"{name}.{quantity}"] = table[point]
        for point in self.keyways.keyed:
            seat_mm = self.sizes[self.seat_size(point, candidates.size)]
            values[f"{statics.names[point]}.key_length_mm"] = self.keyways.length_mm(point, seat_mm, setup)
            for quantity, size in zip(("width", "height"), keys.key_size(seat_mm), strict=False):
                values[f"{statics.names[point]}.key_{quantity}_mm"] = size

    def axial_n(self, bearing: int) -> Floats:
        """The size of the axial force that a bearing takes, by setup."""
        return np.abs(self.statics.working.thrust_n) * (bearing == self.model.locating)


@lru_cache(maxsize=64)
def _plain_sections(sizes: tuple[float, ...], bores_mm: tuple[float, ...]) -> tuple[Floats, Floats, Floats]:
    """The sizes, and by segment and size the area and the compliance 1/I."""
    diameter, bore = np.array(sizes), np.array(bores_mm)[:, None]
    return (
        diameter,
        np.maximum(sections.area_mm2(diameter, bore), 0),
        1 / sections.inertia_mm4(diameter, bore),
    )


@lru_cache(maxsize=64)
def _cuts(
    at_points: tuple[Notch, ...],
    step_factors: tuple[Factors | None, ...],
    segments: tuple[tuple[float, str, float | None], ...],
    segment_of_section: tuple[int, ...],
) -> tuple[section_strength.CrossSection, ...]:
    cuts = []
    for at_point, segment in zip(2 * (at_points + step_factors), segment_of_section, strict=True):
        bore_mm, fit, fillet_mm = segments[segment]
        if not isinstance(at_point, Notch):
            at_point = Notch("fillet", fit, radius_mm=fillet_mm, factors=at_point or Factors())
        cuts.append(section_strength.CrossSection(at_point, bore_mm))
    return tuple(cuts)
