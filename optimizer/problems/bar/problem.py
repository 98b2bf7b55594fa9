"""`kind = "bar"`: a stepped bar, fixed at its left end."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from typing import Self

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.catalogues.library import Library
from optimizer.errors import InputError
from optimizer.mechanics import beam, sections, steel
from optimizer.problems.bar.spec import BarSegment, BarSpec
from optimizer.problems.bar.strut import strut_of
from optimizer.problems.base import Choice, Columns, Problem
from optimizer.problems.evaluation import OWN_RULE, Evaluation, Rule
from optimizer.problems.results import Design
from optimizer.problems.schema import idle_limits, limit_or
from optimizer.search import chain as chains
from optimizer.search.outcome import Outcome, Penalty, by_shortfall, must_pass
from optimizer.search.relaxation import MassCurve

NORMAL = Rule("Normal stress", "MPa", "uniform axial stress")
SHEAR = Rule("Shear stress", "MPa", "elastic torsion")
TWIST = Rule("Twist", "deg/m", "elastic torsion")
DISPLACEMENT = Rule("Largest displacement", "mm", "Hooke's law")
PRINCIPAL = Rule("Principal stress", "MPa", "Mohr's circle")
MAX_SHEAR = Rule("Largest shear stress", "MPa", "Mohr's circle")
BUCKLING = Rule("Safety against buckling", "", "Euler's column, stepped")
WALL = Rule("The diameter must exceed the bore", "", OWN_RULE)
_SIZING_LIMITS = ("tension_mpa", "compression_mpa", "shear_mpa", "twist_deg_per_m", "displacement_mm")
_LOAD_KEYS = ("force_n", "torque_nm")
_SIZE_KEYS = ("diameter_mm", "area_mm2", "diameter_ratio", "area_ratio")


class BarProblem(Problem):
    schema = BarSpec
    spec: BarSpec

    def __init__(self, spec: BarSpec, library: Library) -> None:
        self.spec, segments, limits = spec, spec.segments, spec.limits
        self.rows = np.arange(len(segments))[:, None]
        self.length_mm = np.array([[segment.length_mm] for segment in segments])
        self.force_n = _carried([segment.force_n for segment in segments])
        self.torque_nm = _carried([segment.torque_nm for segment in segments])
        self.stretch = self.force_n * self.length_mm / spec.modulus_mpa
        """(segments, 1): elongation times area."""
        self.tension_mpa = limits.tension_mpa or None
        self.compression_mpa = limit_or(limits.compression_mpa, self.tension_mpa)
        self.normal_limits = [self.compression_mpa if n < 0 else self.tension_mpa for n in self.force_n[:, 0]]
        self._refuse_nonsense()

        self.paths = [_path_of(segment) for segment in segments]
        self.choices = {}
        for path, segment in zip(self.paths, segments, strict=True):
            if path and path != "area_mm2":
                given = spec.diameter_mm if path == "diameter_mm" else segment.diameter_mm
                self.choices[path] = Choice.of_sizes(given or library.sizes())
        if "area_mm2" in self.paths:
            self.choices["area_mm2"] = Choice.of_sizes(spec.area_mm2 or (1.0,))
        self._tabulate()
        if "area_mm2" in self.paths and spec.area_mm2 is None:
            self.choices["area_mm2"] = Choice((self._least_area(),), None, continuous=True)
            self._tabulate()
        self.strut = strut_of(spec, self.force_n[:, 0], self.polar_mm4 / 2)
        sized = any(getattr(limits, key) for key in _SIZING_LIMITS)
        sized |= bool(self.strut) and "buckling_safety" in limits.model_fields_set
        if not sized and any(choice.settled is None for choice in self.choices.values()):
            raise InputError("limits", "give at least one, or there is nothing to size the bar by")

    def _refuse_nonsense(self) -> None:
        names = [segment.name for segment in self.spec.segments]
        for segment, torque in zip(self.spec.segments, self.torque_nm[:, 0], strict=True):
            path = f"segments.{segment.name}"
            given = [key for key in _SIZE_KEYS if getattr(segment, key) is not None]
            if names.count(segment.name) > 1:
                raise InputError(path, f"the name {segment.name!r} is used twice")
            if len(given) > 1:
                raise InputError(path, f"give only one of {' and '.join(given)}")
            if segment.bore_mm and segment.bore_ratio:
                raise InputError(path, "give only one of bore_mm and bore_ratio")
            if segment.area_mm2 or segment.area_ratio:
                if torque:
                    cause = f"the segment carries a torque of {torque:g} N·m, so it needs a diameter"
                    raise InputError(f"{path}.{given[0]}", cause)
                if segment.bore_mm or segment.bore_ratio:
                    raise InputError(f"{path}.{given[0]}", "a segment with a bore needs a diameter")
        for key, ratio in (("diameter_mm", "diameter_ratio"), ("area_mm2", "area_ratio")):
            if getattr(self.spec, key) and not any(getattr(segment, ratio) for segment in self.spec.segments):
                raise InputError(key, f"is not used, because no segment has a {ratio}")

    def _tabulate(self) -> None:
        """Sections by segment and option; NaN beyond a segment's options, and where the bore is too wide."""
        most = max((len(choice.options) for choice in self.choices.values()), default=1)
        size = np.full((len(self.paths), most), np.nan)
        for row, path, segment in zip(size, self.paths, self.spec.segments, strict=True):
            options = self.choices[path].options if path else (segment.area_mm2,)
            row[: len(options)] = options
            row *= segment.diameter_ratio or segment.area_ratio or 1
        segments = self.spec.segments
        by_area = np.array([[bool(segment.area_mm2 or segment.area_ratio)] for segment in segments])
        self.diameter_mm = np.where(by_area, np.sqrt(4 * size / np.pi), size)
        """A segment given by its area counts as a circle of that area."""
        bore = np.array([[s.bore_mm] for s in segments]) + size * [[s.bore_ratio] for s in segments]
        self.bore_mm, self.offered = bore, ~np.isnan(size)
        self.polar_mm4 = 2 * sections.inertia_mm4(self.diameter_mm, bore)
        self.area_mm2 = np.where(by_area, size, sections.plain(self.diameter_mm, bore).area_mm2)
        self.masses = steel.mass_kg(np.fmax(self.area_mm2, 0) * self.length_mm, self.spec.density_kg_m3)
        for segment, solid in zip(segments, np.isfinite(self.area_mm2), strict=True):
            if not solid.any():
                raise InputError(f"segments.{segment.name}.bore_mm", "is not less than the diameter")

    def _least_area(self) -> float:
        """The base area is exact: every limit is linear in its reciprocal x, and caps it."""
        others = [path for path, choice in self.choices.items() if choice.settled is None]
        if others:
            raise InputError(
                "area_mm2", f"can be left out only when all else is fixed, but {others[0]} is open"
            )
        scaled, unit = np.array([path == "area_mm2" for path in self.paths]), self.area_mm2[:, 0]
        stress = np.abs(self.force_n[:, 0]) / unit * scaled
        caps = [
            limit / each for limit, each in zip(self.normal_limits, stress, strict=True) if limit and each
        ]
        if limit := self.spec.limits.displacement_mm:
            elongation = self.stretch[:, 0] / unit
            fixed, by_x = (elongation * ~scaled).cumsum(), (elongation * scaled).cumsum()
            caps += [(limit - np.sign(b) * a) / abs(b) for a, b in zip(fixed, by_x, strict=True) if b]
        if not caps:
            raise InputError("area_mm2", "is left out, but no load and limit decide it")
        # A cap of 0 or less cannot be met by any area. The others then give the nearest miss.
        return float(1 / min((cap for cap in caps if cap > 0), default=1e-6))

    def _local_checks(self, option: Ints) -> list[Evaluation]:
        """Of each segment, for options (segments, candidates)."""
        limits, polar = self.spec.limits, self.polar_mm4[self.rows, option]
        area, diameter = self.area_mm2[self.rows, option], self.diameter_mm[self.rows, option]
        normal, shear = np.abs(self.force_n) / area, 500 * np.abs(self.torque_nm) * diameter / polar
        twist = sections.twist_deg_per_m(self.torque_nm, polar, self.spec.shear_modulus_mpa)
        results = []
        for row, segment in enumerate(self.spec.segments):
            result = Evaluation(option.shape[1])
            result.at_most(f"{segment.name}.normal", NORMAL, normal[row], self.normal_limits[row])
            result.at_most(f"{segment.name}.shear", SHEAR, shear[row], limits.shear_mpa or None)
            result.at_most(f"{segment.name}.twist", TWIST, twist[row], limits.twist_deg_per_m or None)
            if limits.combined_stress and self.force_n[row, 0] and self.torque_nm[row, 0]:
                self._check_combined(result, segment.name, self.force_n[row] / area[row], shear[row])
            if segment.bore_mm:
                figures = "diameter {:g} mm, bore {:g} mm", diameter[row], segment.bore_mm
                result.holds(f"{segment.name}.wall", WALL, area[row] > 0, *figures)
            results.append(result)
        return results

    def _check_combined(self, result: Evaluation, name: str, normal_mpa: Floats, shear_mpa: Floats) -> None:
        radius = sections.mohr_radius_mpa(normal_mpa, shear_mpa)
        pulling, pushing = radius + normal_mpa / 2, radius - normal_mpa / 2
        tension, compression = self.tension_mpa or np.inf, self.compression_mpa or np.inf
        if self.tension_mpa or self.compression_mpa:
            pulls = ~(pushing / compression > pulling / tension) & (tension < np.inf)
            value, limit = np.where(pulls, pulling, pushing), np.where(pulls, tension, compression)
            result.at_most(f"{name}.principal", PRINCIPAL, value, limit)
        result.at_most(f"{name}.max_shear", MAX_SHEAR, radius, self.spec.limits.shear_mpa or None)

    def _displacements_mm(self, option: Ints) -> Floats:
        return (self.stretch / self.area_mm2[self.rows, option]).cumsum(axis=0)

    def by_segment(self, picks: Ints) -> Ints:
        """(segments, candidates)."""
        option = dict(zip(self.choices, picks.T, strict=True))
        return np.array([option[path] if path else np.zeros(len(picks), int) for path in self.paths])

    def evaluate(self, picks: Ints, details: bool = False) -> Evaluation:
        option, spec = self.by_segment(picks), self.spec
        result = Evaluation(len(picks), self.masses[self.rows, option].sum(axis=0))
        for local in self._local_checks(option):
            result.include(local)
        moved, polar = self._displacements_mm(option), self.polar_mm4[self.rows, option]
        result.at_most(
            "displacement", DISPLACEMENT, np.abs(moved).max(axis=0), spec.limits.displacement_mm or None
        )
        if self.strut:
            result.at_least("buckling", BUCKLING, self.strut.safety(option), self.strut.least_safety)
        elif spec.limits.buckling_safety and self.force_n.min() < 0:
            result.not_checked["buckling", "a section is given only by its area"] = True
        turned = (1000 * self.torque_nm * self.length_mm / (spec.shear_modulus_mpa * polar)).cumsum(axis=0)
        with np.errstate(divide="ignore"):
            result.values["load_factor"] = 1 / result.worst()
        for row, segment in enumerate(spec.segments):
            result.values[f"{segment.name}.force_n"] = self.force_n[row]
            result.values[f"{segment.name}.torque_nm"] = self.torque_nm[row]
            result.values[f"{segment.name}.displacement_mm"] = moved[row]
            result.values[f"{segment.name}.angle_rad"] = turned[row]
        self._warn(result, polar)
        return result

    def _warn(self, result: Evaluation, polar_mm4: Floats) -> None:
        force, limits = self.force_n[:, 0], self.spec.limits
        if force.max() > 0 and limits.tension_mpa is None:
            result.warnings["tension is not checked: set limits.tension_mpa"] = True
        if force.min() < 0 and limits.tension_mpa is None and limits.compression_mpa is None:
            result.warnings["compression is not checked: set limits.compression_mpa"] = True
        if self.torque_nm.any() and limits.shear_mpa is None:
            result.warnings["torsion is not checked: set limits.shear_mpa"] = True
        idle = idle_limits(
            limits,
            shear_mpa=not self.torque_nm.any() and "the bar carries no torque",
            twist_deg_per_m=not self.torque_nm.any() and "the bar carries no torque",
            displacement_mm=not force.any() and "the bar carries no axial force",
            buckling_safety=force.min() >= 0 and "nothing compresses the bar",
        )
        result.warnings.update(dict.fromkeys(idle, True))
        if force.min() < 0 and not self.strut:
            last = np.flatnonzero(force < 0)[-1] + 1
            stiffness = self.spec.modulus_mpa * polar_mm4[:last].min(axis=0) / 2
            euler_n = beam.buckling_load_n(stiffness, self.length_mm[:last].sum())
            result.warnings["the bar may buckle, which is not checked"] = euler_n < -3 * force.min()

    def chain(self, penalty: Penalty) -> chains.Chain:
        count, most = self.masses.shape
        every = self._local_checks(np.arange(most)[None])
        limit = self.spec.limits.displacement_mm

        def worst(picks: Ints) -> Array:
            return np.abs(self._displacements_mm(picks.T)).max(axis=0) / limit

        reach = np.tril(np.ones((count, count))) * self.stretch.T / (limit or 1)
        both_ways = np.concatenate([reach, -reach])
        penalties = np.array([penalty(local.utilisations()).sum(axis=0) for local in every])
        overall = [chains.Overall(worst, lambda compliance: both_ways)] if limit else []
        if self.strut:
            overall.append(chains.Overall(self.strut.utilisation, cuts=self.strut.cuts))
            if penalty is must_pass:
                penalties[self.strut.too_slight()] = np.inf
        return chains.Chain(
            np.where(self.offered, self.masses, np.inf),
            penalties,
            np.zeros((count - 1, most, most)),
            compliance=np.fmin(1 / self.area_mm2, 1e30),
            curve=MassCurve(steel.mass_kg(self.length_mm[:, 0], self.spec.density_kg_m3), 0.0, 1.0),
            overall=overall,
            ties={n: self.paths.index(p) for n, p in enumerate(self.paths) if p and self.paths.index(p) < n},
        )

    def _in_options(self, outcome: Outcome) -> Outcome:
        return replace(outcome, picks=outcome.picks[:, [self.paths.index(path) for path in self.choices]])

    def search(self, keep: int = 1, also: Sequence[Self] = ()) -> Outcome:
        chain = reduce(chains.Chain.also_passing, [case.chain(must_pass) for case in (self, *also)])
        return self._in_options(chains.lightest(chain, keep, self.spec.search_budget))

    def nearest_miss(self) -> Ints:
        return self._in_options(chains.nearest_miss(self.chain(by_shortfall))).picks[0]

    def diagnosis(self, pick: Ints, miss: Design) -> list[str]:
        at_end = [
            f"{path} would need more than {choice.options[-1]:g}, where the sizes on offer end"
            for path, choice in self.choices.items()
            if len(choice.options) > 1 and miss.choices[path] == choice.options[-1]
        ]
        return at_end[:1]

    def columns(self, varies: Callable[[str], bool]) -> Columns:
        spec = self.spec

        def may(*keys: str) -> bool:
            return any(getattr(spec.limits, key) or varies(f"limits.{key}") for key in keys)

        columns = Columns(dict.fromkeys(self.choices, float), values={"load_factor": float})
        reloaded = any(varies(f"segments.{one.name}.{key}") for one in spec.segments for key in _LOAD_KEYS)
        for segment, force, torque in zip(
            spec.segments, self.force_n[:, 0], self.torque_nm[:, 0], strict=True
        ):
            path, both = f"segments.{segment.name}", reloaded or (force and torque)
            wanted = {
                "principal": both and may("tension_mpa", "compression_mpa"),
                "max_shear": both and may("shear_mpa"),
                "normal": may("tension_mpa", "compression_mpa"),
                "shear": may("shear_mpa"),
                "twist": may("twist_deg_per_m"),
                "wall": segment.bore_mm or varies(f"{path}.bore_mm"),
            }
            columns.checks += [f"{segment.name}.{check}" for check, possible in wanted.items() if possible]
            if any(varies(f"{path}.{key}") for key in _SIZE_KEYS[1:]):
                columns.choices.update(
                    dict.fromkeys((f"{path}.diameter_mm", "diameter_mm", "area_mm2"), float)
                )
        columns.checks += ["displacement"] * may("displacement_mm")
        columns.checks += ["buckling"] * (
            may("buckling_safety") and (reloaded or bool(self.force_n.min() < 0))
        )
        tip = spec.segments[-1].name
        columns.values.update({f"{tip}.displacement_mm": float, f"{tip}.angle_rad": float})
        return columns


def _carried(loads: list[float]) -> Floats:
    """(segments, 1): the sum of the loads from each segment to the free end, without round-off left over."""
    total = np.cumsum(loads[::-1])[::-1, None]
    return np.where(np.abs(total) > 1e-12 * max(map(abs, loads)), total, 0.0)


def _path_of(segment: BarSegment) -> str:
    """The choice that sizes a segment; empty for a given area."""
    if segment.area_mm2:
        return ""
    if segment.area_ratio:
        return "area_mm2"
    return "diameter_mm" if segment.diameter_ratio else f"segments.{segment.name}.diameter_mm"
