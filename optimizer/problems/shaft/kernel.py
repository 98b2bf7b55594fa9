"""The checks of a shaft, for many sets of diameters at once. Every kind's shafts go through here."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.catalogues.lookup import rows_of
from optimizer.mechanics import beam, fatigue, keys, sections, steel
from optimizer.problems.evaluation import Evaluation
from optimizer.problems.shaft import rules, strength
from optimizer.problems.shaft.model import Factors, Model, Notch
from optimizer.problems.shaft.statics import Statics

ONLY = np.zeros(1, int)
"""Picks the only steel or layout for every candidate."""


class Candidates(NamedTuple):
    """Each array has one entry a candidate, or one for all."""

    size: Ints
    """(segments, candidates): positions in the model's `sizes`."""
    steel: Ints = ONLY
    layout: Ints = ONLY
    torque_scale: Array = 1.0
    """Multiplies every working torque of the model."""
    peak_torque_scale: Array = 1.0
    bearing_slope_rad: tuple[Array, Array] | None = None
    """In place of the model's limits, where they depend on the bearing chosen."""


class Shaft:
    def __init__(self, model: Model) -> None:
        self.model, self.statics = model, Statics(model)
        self.sizes = np.array(model.sizes)
        self.bores = np.array([[segment.bore_mm] for segment in model.segments])
        self.area_mm2 = np.maximum(sections.area_mm2(self.sizes, self.bores), 0)
        self.compliance = 1 / sections.inertia_mm4(self.sizes, self.bores)
        """(segments, sizes): 1/I."""
        self.segment_rows = np.arange(len(model.segments))[:, None]

        own = self.statics.segment_of_cut
        count, parts = len(self.statics.names), len(model.points)
        self.neighbour_of_cut = own.copy()
        self.neighbour_of_cut[parts:count], self.neighbour_of_cut[count + parts :] = (
            own[count + parts :],
            own[parts:count],
        )
        self.cuts = tuple(self._cut(number % count, segment) for number, segment in enumerate(own.tolist()))
        self.keyed = [number for number, point in enumerate(model.points) if point.key]

    def _cut(self, point: int, segment: int) -> strength.Cut:
        model, on = self.model, self.model.segments[segment]
        if point < len(model.points):
            return strength.Cut(model.points[point].notch, on.bore_mm)
        factors = (model.step_factors or {}).get(self.statics.names[point], Factors())
        return strength.Cut(Notch("fillet", on.fit, radius_mm=on.fillet_mm, factors=factors), on.bore_mm)

    @cached_property
    def table(self) -> strength.StrengthTable:
        return strength.strength_table(self.cuts, self.model.treatment, self.model.sizes)

    @cached_property
    def loads(self) -> Floats:
        """(3, 2, cuts, layouts): what the strength coefficients multiply."""
        model = self.model
        cycling = self.statics.working.sizes * (model.durability_factor / model.corrosion_factor)
        return np.stack([cycling, self.statics.peak.sizes * model.peak_factor], axis=1)

    def mass_kg(self, candidates: Candidates) -> Floats:
        """(segments, candidates)."""
        area = self.area_mm2[self.segment_rows, candidates.size]
        return steel.mass_kg(area * self.statics.lengths_mm.T[:, candidates.layout])

    def evaluate(self, candidates: Candidates, values: bool = True) -> Evaluation:
        """Every check; with `values`, also forces and movements at the points."""
        result = Evaluation(candidates.size.shape[1], self.mass_kg(candidates).sum(axis=0))
        diameters = self.sizes[candidates.size]
        compliance = self.compliance[self.segment_rows, candidates.size]
        self._check_strength(result, candidates)
        self._check_segments(result, candidates)
        self._check_keys(result, candidates, diameters)
        self.check_stiffness(result, candidates, compliance)
        self._check_rules(result, candidates, diameters)
        if values:
            self._add_values(result, candidates, compliance)
        return result

    def _check_strength(self, result: Evaluation, candidates: Candidates) -> None:
        names, treatment, limits = self.statics.names, self.model.treatment, self.model.limits
        coefficients, cautions = self._coefficients(candidates)
        moment, axial, torque = self.loads[..., candidates.layout]
        scale = np.array(np.broadcast_arrays(candidates.torque_scale, candidates.peak_torque_scale))
        usage = strength.usage(coefficients, (moment, axial, torque * scale.reshape(2, 1, -1)))
        with np.errstate(divide="ignore"):
            safety = 1 / np.maximum(usage[:, : len(names)], usage[:, len(names) :])
        result.each_at_least(
            names, ".fatigue", rules.FATIGUE[treatment.method], safety[0], limits.fatigue_safety
        )
        result.each_at_least(names, ".yield", rules.YIELD[treatment.method], safety[1], limits.yield_safety)
        cautions = cautions[: len(names)] | cautions[len(names) :]
        for point in np.flatnonzero(cautions.any(axis=1)):
            for bit, text in enumerate(strength.CAUTIONS):
                result.warnings[f"{names[point]}: {text}"] = cautions[point] >> bit & 1 > 0

    def _coefficients(self, candidates: Candidates) -> tuple[Floats, Ints]:
        """The strength coefficients (3, 2, cuts, candidates), and the cautions (cuts, candidates)."""
        own, neighbour = candidates.size[self.statics.segment_of_cut], candidates.size[self.neighbour_of_cut]
        count, treatment = len(self.sizes), self.model.treatment
        if count > strength.MOST_TABULATED_SIZES:
            ones = [
                strength.strength(cut, treatment, candidates.steel, diameter, (other - diameter) / 2)
                for cut, diameter, other in zip(
                    self.cuts, self.sizes[own], self.sizes[neighbour], strict=True
                )
            ]
            coefficients = np.stack([strength.coefficients(one, treatment) for one in ones], axis=2)
            return coefficients, np.array([one.cautions for one in ones])
        table = self.table
        entry = table.entry.take((np.arange(len(own))[:, None] * count + own) * count + neighbour)
        flat = table.coefficients.reshape(3, 2, -1)
        return flat.take(entry + candidates.steel * len(table.cautions), axis=2), table.cautions.take(entry)

    def segment_values(self, candidates: Candidates) -> tuple[Floats, Floats]:
        """Equivalent stress and twist, (segments, candidates). Both peak at a point."""
        moment, _, torque = self.statics.working.sizes[..., candidates.layout]
        torque = torque * candidates.torque_scale
        on = (self.segment_rows == self.statics.segment_of_cut)[..., None]
        equivalent = (on * fatigue.equivalent_moment(moment, torque)).max(axis=1)
        compliance = self.compliance[self.segment_rows, candidates.size]
        return (
            equivalent * compliance * self.sizes[candidates.size] / 2,
            sections.twist_deg_per_m(
                (on * torque).max(axis=1) / 1000, 2 / compliance, steel.SHEAR_MODULUS_MPA
            ),
        )

    def _check_segments(self, result: Evaluation, candidates: Candidates) -> None:
        limits = self.model.limits
        if limits.equivalent_stress_mpa or limits.twist_deg_per_m:
            stress, twist = self.segment_values(candidates)
            for segment, value in zip(self.model.segments, stress, strict=True):
                result.at_most(f"{segment.name}.stress", rules.STRESS, value, limits.equivalent_stress_mpa)
            result.at_most("twist", rules.TWIST, twist.max(axis=0), limits.twist_deg_per_m)

    def key_length_mm(self, point: int, diameter_mm: Array, layout: Ints) -> Array:
        key = self.model.points[point].key
        assert key
        if key.length_mm is None:
            return keys.longest_key_mm(keys.SEAT_RATIO * diameter_mm)
        return key.length_mm[layout] if np.ndim(key.length_mm) else key.length_mm

    def key_stress_mpa(self, diameters_mm: Floats, layout: Ints = ONLY, torque_scale: Array = 1.0) -> Floats:
        """(keyed points, candidates), from the diameters of their seats."""
        lengths, joints = np.empty_like(diameters_mm), []
        for row, number in enumerate(self.keyed):
            point = self.model.points[number]
            lengths[row] = self.key_length_mm(number, diameters_mm[row], layout)
            joints.append((keys.CARRYING_KEYS[point.notch.type], point.key and point.key.open_end))
        torque = self.statics.working.own_torque_nm.T[self.keyed][:, layout] * torque_scale
        return keys.crushing_stress_mpa(torque, diameters_mm, lengths, *np.array(joints).T[..., None])

    def _check_keys(self, result: Evaluation, candidates: Candidates, diameters: Floats) -> None:
        limit = self.model.limits.key_stress_mpa
        if limit and self.keyed:
            seats = diameters[np.array([self.statics.seat(point) for point in self.keyed])].min(axis=1)
            stresses = self.key_stress_mpa(seats, candidates.layout, candidates.torque_scale)
            for point, stress in zip(self.keyed, stresses, strict=True):
                result.at_most(f"{self.statics.names[point]}.key", rules.KEY, stress, limit)

    def slope_limits(self, bearing_slope_rad: tuple[Array, Array] | None = None) -> dict[int, Array]:
        """The limit of each point that has one."""
        limits = dict(enumerate(point.slope_limit_rad for point in self.model.points))
        limits.update(enumerate(bearing_slope_rad or ()))
        return {point: limit for point, limit in limits.items() if limit is not None}

    @property
    def deflection_limit_mm(self) -> float | None:
        ratio = self.model.limits.deflection_ratio
        return ratio and ratio * float(self.statics.span_mm[0])

    def check_stiffness(self, result: Evaluation, candidates: Candidates, compliance: Floats) -> None:
        """The checks that depend on every diameter."""
        if limit := self.deflection_limit_mm:
            largest = beam.resultant(self.statics.hull @ compliance).max(axis=0)
            result.at_most("deflection", rules.DEFLECTION, largest, limit)
        if limits := self.slope_limits(candidates.bearing_slope_rad):
            slopes = _movement(
                self.statics.at_points.slope[:, :, list(limits)], candidates.layout, compliance
            )
            for (point, limit), slope in zip(limits.items(), slopes, strict=True):
                result.at_most(f"{self.statics.names[point]}.slope", rules.SLOPE, slope, limit)

    def _check_rules(self, result: Evaluation, candidates: Candidates, diameters: Floats) -> None:
        model = self.model
        for number, segment in enumerate(model.segments):
            if segment.step or segment.same_as is not None:
                met = segment.step(diameters[number - 1], diameters[number]) if segment.step else True
                tied = True if segment.same_as is None else diameters[number] == diameters[segment.same_as]
                result.holds(f"{segment.name}.step", rules.STEP, met & tied)
            if segment.bore_mm:
                result.holds(f"{segment.name}.wall", rules.WALL, diameters[number] > segment.bore_mm)
        if model.limits.single_peak:
            step = diameters[1:] - diameters[:-1]
            rises_again = (step[1:] > 0) & np.logical_or.accumulate(step[:-1] < 0)
            result.holds("assembly", rules.ASSEMBLY, ~rises_again.any(axis=0))
        largest, steels = diameters.max(axis=0), model.treatment.steels
        result.holds("blank", rules.BLANK, ~(largest > steels["max_diameter_mm"][candidates.steel]))
        for column, table, value, text in (
            ("diameter_mm", "size_factor", largest, "a diameter is over {:g} mm"),
            (
                "ultimate_mpa",
                "notch_fit",
                steels["ultimate_mpa"][candidates.steel],
                "the steel is over {:g} MPa",
            ),
        ):
            end = rows_of(table)[column][-1]
            result.warnings[f"{text.format(end)}, where the tables end and may be too favourable"] = (
                value > end
            )

    def _add_values(self, result: Evaluation, candidates: Candidates, compliance: Floats) -> None:
        statics, layout, values = self.statics, candidates.layout, result.values
        values["shaft_mass_kg"] = result.mass_kg
        radial, reactions = statics.working.radial_n[:, layout], statics.working.reactions_n[layout]
        for number, name in enumerate(statics.names[:2]):
            values[f"{name}.reaction_n"] = radial[number]
            values[f"{name}.reaction_y_n"] = reactions[:, 0, number]
            values[f"{name}.reaction_z_n"] = reactions[:, 1, number]
            values[f"{name}.axial_n"] = self.axial_n(number)[layout]
        moment, _, torque = (
            statics.working.sizes[..., layout].reshape(3, 2, len(statics.names), -1).max(axis=1)
        )
        at_points = {
            "moment_nm": moment / 1000,
            "torque_nm": torque * candidates.torque_scale / 1000,
            "deflection_mm": _movement(statics.at_points.deflection, layout, compliance),
            "slope_rad": _movement(statics.at_points.slope, layout, compliance),
        }
        for point, name in enumerate(statics.names):
            for quantity, table in at_points.items():
                values[f"{name}.{quantity}"] = table[point]
        for point in self.keyed:
            seat_mm = self.sizes[candidates.size[list(statics.seat(point))].min(axis=0)]
            values[f"{statics.names[point]}.key_length_mm"] = self.key_length_mm(point, seat_mm, layout)
            for quantity, size in zip(("width", "height"), keys.key_size(seat_mm), strict=False):
                values[f"{statics.names[point]}.key_{quantity}_mm"] = size

    def axial_n(self, bearing: int) -> Floats:
        """The size of the axial force that a bearing takes, by layout."""
        return np.abs(self.statics.working.thrust_n) * (bearing == self.model.locating)


def _movement(flexibility: Floats, layout: Ints, compliance: Floats) -> Floats:
    """The resultant slope or deflection, (places, candidates)."""
    if len(layout) == 1:
        return beam.resultant(flexibility[layout[0]] @ compliance)
    return beam.resultant(np.einsum("ncps,sn->cpn", flexibility[layout], compliance))
