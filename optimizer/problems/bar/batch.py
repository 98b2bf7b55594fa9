"""Bars side by side: their checks, and the same as a chain for the search."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from operator import attrgetter
from typing import TYPE_CHECKING

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.mechanics import beam, sections, steel
from optimizer.messages import msg
from optimizer.problems.bar.buckling import Struts
from optimizer.problems.core.batch import Batch
from optimizer.problems.core.costs import Item
from optimizer.problems.core.evaluation import OWN_RULE, Evaluation, Figures, Rule
from optimizer.search import chain_search
from optimizer.search.chain import Chain, GlobalConstraint
from optimizer.search.outcome import Outcome, Penalty, by_shortfall, must_pass
from optimizer.search.relaxation import MassCurve

if TYPE_CHECKING:
    from optimizer.problems.bar.problem import BarProblem

NORMAL = Rule(msg("Normal stress"), "MPa", msg("uniform axial stress"))
SHEAR = Rule(msg("Shear stress"), "MPa", msg("elastic torsion"))
TWIST = Rule(msg("Twist"), "deg/m", msg("elastic torsion"))
DISPLACEMENT = Rule(msg("Largest displacement"), "mm", msg("Hooke's law"))
PRINCIPAL = Rule(msg("Principal stress"), "MPa", msg("Mohr's circle"))
MAX_SHEAR = Rule(msg("Largest shear stress"), "MPa", msg("Mohr's circle"))
BUCKLING = Rule(msg("Safety against buckling"), "", msg("Euler's column, stepped"))
WALL = Rule(msg("The diameter must exceed the bore"), "", OWN_RULE)


class BarBatch(Batch):
    """The cases have the same checks, so the first tells which there are."""

    cases: Sequence["BarProblem"]

    def __init__(self, cases: Sequence["BarProblem"]) -> None:
        self.cases, self.first = cases, cases[0]
        self.rows = np.arange(len(self.first.paths))[:, None]
        # (segments, cases)
        self.length_mm, self.force_n, self.torque_nm, self.stretch = (
            self._each(name)[..., 0].T for name in ("length_mm", "force_n", "torque_nm", "stretch")
        )
        self.bore_mm = np.array([[segment.bore_mm for segment in case.spec.segments] for case in cases]).T
        # (cases, segments, options)
        self.diameter_mm, self.area_mm2, self.polar_mm4, self.masses = map(
            self._each, ("diameter_mm", "area_mm2", "polar_mm4", "masses")
        )
        self.modulus_mpa, self.shear_modulus_mpa = map(
            self._each, ("spec.modulus_mpa", "spec.shear_modulus_mpa")
        )
        names = {name: name for name in ("tension_mpa", "compression_mpa")}
        names |= {name: f"spec.limits.{name}" for name in ("shear_mpa", "twist_deg_per_m", "displacement_mm")}
        self.limits = {name: self._each(path) for name, path in names.items() if attrgetter(path)(self.first)}
        """Those that are on, by case."""
        self.struts = Struts([case.strut for case in cases if case.strut]) if self.first.strut else None

    def _each(self, attribute: str) -> Array:
        return np.array(list(map(attrgetter(attribute), self.cases)))

    def _limit(self, name: str, case: Ints) -> Floats | None:
        return self.limits[name][case] if name in self.limits else None

    def _local_checks(self, option: Ints, case: Ints) -> list[Evaluation]:
        """Of each segment, for options (segments, candidates)."""
        at, force, torque = (case, self.rows, option), self.force_n[:, case], self.torque_nm[:, case]
        area, diameter, polar = self.area_mm2[at], self.diameter_mm[at], self.polar_mm4[at]
        normal, shear = np.abs(force) / area, 500 * np.abs(torque) * diameter / polar
        twist = sections.twist_deg_per_m(torque, polar, self.shear_modulus_mpa[case])
        first, results = self.first, []
        for row, segment in enumerate(first.spec.segments):
            result, name = Evaluation(option.shape[1]), segment.name
            allowed = self._limit("compression_mpa" if first.force_n[row, 0] < 0 else "tension_mpa", case)
            result.at_most(f"{name}.normal", NORMAL, normal[row], allowed)
            result.at_most(f"{name}.shear", SHEAR, shear[row], self._limit("shear_mpa", case))
            result.at_most(f"{name}.twist", TWIST, twist[row], self._limit("twist_deg_per_m", case))
            if first.spec.limits.combined_stress and first.force_n[row, 0] and first.torque_nm[row, 0]:
                self._check_combined(result, name, force[row] / area[row], shear[row], case)
            if segment.bore_mm:
                figures = "diameter {:g} mm, bore {:g} mm", diameter[row], self.bore_mm[row, case]
                result.holds(f"{name}.wall", WALL, area[row] > 0, *figures)
            results.append(result)
        return results

    def _check_combined(
        self, result: Evaluation, name: str, normal_mpa: Floats, shear_mpa: Floats, case: Ints
    ) -> None:
        radius = sections.mohr_radius_mpa(normal_mpa, shear_mpa)
        pulling, pushing = radius + normal_mpa / 2, radius - normal_mpa / 2
        limits = self._limit("tension_mpa", case), self._limit("compression_mpa", case)
        if any(limit is not None for limit in limits):
            tension, compression = (np.inf if limit is None else limit for limit in limits)
            pulls = ~(pushing / compression > pulling / tension) & (tension < np.inf)
            value, limit = np.where(pulls, pulling, pushing), np.where(pulls, tension, compression)
            result.at_most(f"{name}.principal", PRINCIPAL, value, limit)
        result.at_most(f"{name}.max_shear", MAX_SHEAR, radius, self._limit("shear_mpa", case))

    def _displacements_mm(self, option: Ints, case: Ints) -> Floats:
        return (self.stretch[:, case] / self.area_mm2[case, self.rows, option]).cumsum(axis=0)

    def evaluate(self, picks: Ints, case: Ints, details: bool = False) -> Evaluation:
        """`case` may have one entry for all."""
        option, spec = self.first.by_segment(picks), self.first.spec
        result = Evaluation(len(picks), sum(self.masses[case, self.rows, option]))
        result.cost = self.first.per_kg and self.first.per_kg * result.mass_kg
        for local in self._local_checks(option, case):
            result.include(local)
        moved, polar = self._displacements_mm(option, case), self.polar_mm4[case, self.rows, option]
        largest = np.abs(moved).max(axis=0)
        result.at_most("displacement", DISPLACEMENT, largest, self._limit("displacement_mm", case))
        if self.struts:
            result.at_least(
                "buckling", BUCKLING, self.struts.safety(option, case), self.struts.least_safety[case]
            )
        elif spec.limits.buckling_safety and self.first.force_n.min() < 0:
            result.not_checked["buckling", msg("a section is given only by its area")] = True
        force, torque, length = self.force_n[:, case], self.torque_nm[:, case], self.length_mm[:, case]
        turned = (1000 * torque * length / (self.shear_modulus_mpa[case] * polar)).cumsum(axis=0)
        with np.errstate(divide="ignore"):
            result.values["load_factor"] = 1 / result.worst()
        for row, segment in enumerate(spec.segments):
            result.values[f"{segment.name}.force_n"] = force[row]
            result.values[f"{segment.name}.torque_nm"] = torque[row]
            result.values[f"{segment.name}.displacement_mm"] = moved[row]
            result.values[f"{segment.name}.angle_rad"] = turned[row]
        result.warnings.update(dict.fromkeys(self.first.cautions, True))
        if not self.struts and (pushed := np.flatnonzero(self.first.force_n < 0)).size:
            stiffness = self.modulus_mpa[case] * polar[: pushed[-1] + 1].min(axis=0) / 2
            euler_n = beam.buckling_load_n(stiffness, sum(length[: pushed[-1] + 1]))
            result.warnings[msg("the bar may buckle, which is not checked")] = euler_n < -3 * force.min(
                axis=0
            )
        return result

    def bill(self, picks: Ints, case: Ints) -> list[Item]:
        at = case, self.rows, self.first.by_segment(picks)
        by_area = [bool(one.area_mm2 or one.area_ratio) for one in self.first.spec.segments]
        sizes = np.where(np.array(by_area)[:, None], self.area_mm2[at], self.diameter_mm[at])
        template = " + ".join("{:.5g} mm² × {:g}" if area else "Ø{:g} × {:g}" for area in by_area)
        numbers = tuple(one for pair in zip(sizes, self.length_mm[:, case], strict=True) for one in pair)
        return [Item.made("bar", "bars", Figures(template, numbers), 1, sum(self.masses[at]))]

    def chain(self, penalty: Penalty) -> Chain:
        (cases, count, most), paths = self.masses.shape, self.first.paths
        case, option = np.divmod(np.arange(cases * most), most)
        penalties = np.zeros(self.masses.shape)
        for row, local in enumerate(self._local_checks(option[None], case)):
            for used in local.utilisations():
                penalties[:, row] += penalty(used).reshape(cases, most)
        overall = [self._displacement()] if "displacement_mm" in self.limits else []
        if self.struts:
            overall.append(GlobalConstraint(self.struts.utilisation, cuts=self.struts.cuts))
            if penalty is must_pass:
                penalties[self.struts.too_slight()] = np.inf
        return Chain(
            np.where(self._each("offered"), self.masses, np.inf),
            penalties,
            [np.zeros((most, most, cases), bool)] * (count - 1),
            compliance=np.fmin(1 / self.area_mm2, 1e30),
            curve=MassCurve(steel.mass_kg(self.length_mm, self._each("spec.density_kg_m3")).T, 0.0, 1.0),
            overall=overall,
            ties={n: paths.index(path) for n, path in enumerate(paths) if path and paths.index(path) < n},
        )

    def _displacement(self) -> GlobalConstraint:
        limit = self.limits["displacement_mm"]
        reach = np.tri(len(self.rows)) * (self.stretch / limit).T[:, None]
        both_ways = np.concatenate([reach, -reach], axis=1)

        def worst(picks: Ints, case: Ints) -> Floats:
            return np.abs(self._displacements_mm(picks.T, case)).max(axis=0) / limit[case]

        return GlobalConstraint(worst, lambda compliance, case: both_ways[case])

    def _in_options(self, picks: Ints) -> Ints:
        return picks[:, [self.first.paths.index(path) for path in self.first.choices]]

    def search(self, keep: int, also: Sequence["BarBatch"] = ()) -> list[Outcome]:
        """The designs of a group of one may have to pass the groups of one in `also` too."""
        chain = reduce(Chain.also_passing, [group.chain(must_pass) for group in (self, *also)])
        outcomes = chain_search.lightest(chain, keep, self._each("spec.search_budget"))
        if self.first.objective == "cost" and (rate := self.first.per_kg):
            outcomes = [
                replace(one, mass=one.mass * rate, open_bound=one.open_bound * rate) for one in outcomes
            ]
        return chain_search.translated(outcomes, self._in_options)

    def nearest_miss(self) -> Ints:
        """Of a group of one."""
        return self._in_options(chain_search.nearest_miss(self.chain(by_shortfall)).picks)[0]
