"""The cases of a `ShaftSizingProblem` kind as the setups of one shaft, evaluated and searched together."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache, partial, reduce
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Bools, Floats, Ints
from optimizer.errors import InputError
from optimizer.mechanics import bearings, steel
from optimizer.problems.core.batch import Batch
from optimizer.problems.core.checks import Check, Scope
from optimizer.problems.core.costs import Item, PriceList
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.shaft import evaluation
from optimizer.problems.shaft.analysis import batching, section_strength
from optimizer.problems.shaft.analysis.rolling_bearings import RollingBearing
from optimizer.problems.shaft.analysis.shaft import Candidates, Shaft
from optimizer.problems.shaft.analysis.tapered_bearings import TaperedBearing
from optimizer.problems.shaft.bill import Weights, bearing_items, shaft_item
from optimizer.problems.shaft.checks.bearings import BEARING
from optimizer.problems.shaft.checks.places import AtBearing, ShaftDesigns
from optimizer.problems.shaft.design_space import ShaftCase
from optimizer.problems.shaft.model import ONLY
from optimizer.problems.shaft.search import blanks, global_constraints, penalties
from optimizer.search import chain_search
from optimizer.search.chain import Chain, GlobalConstraint
from optimizer.search.mounted_parts import MountedPart
from optimizer.search.outcome import PASS, Outcome, Penalty, by_shortfall, merge, must_pass
from optimizer.search.relaxation import MassCurve

MAX_IN_ROUND = 32
"""Of one case's setups."""


class Variants(NamedTuple):
    """Some cases, each on one of its setups. It has several where lengths or loads follow from the parts."""

    case: Ints
    number: Ints
    """Of the setup, counted from the case's first."""
    options: Mapping[str, Bools] = MappingProxyType({})
    """By choice (cases, options): those that give this setup."""
    blanks: Ints | None = None
    """(cases, first and last): the range of the thickest segment, as places in the sizes. See `blanks`."""


class SizingBatch(Batch):
    """What the cases have in common is read from the first."""

    cases: Sequence[ShaftCase]

    def __init__(self, cases: Sequence[ShaftCase], shaft: Shaft | None = None) -> None:
        """A `shaft` takes the place of the cases' own, with setups of its own."""
        self.cases, self.first = cases, cases[0]
        self.mount(shaft or Shaft(batching.stacked([case.model for case in cases], self.first.setups)))

    def mount(self, shaft: Shaft) -> None:
        """Set all that follows from the shaft's loads."""
        first, self.shaft = self.first, shaft
        tables, duty, on_one = first.bearing_tables, first.bearing_duty, first.seats_are_segments
        self.rolling_bearings = {
            number: TaperedBearing(shaft, number, tables, duty, on_one[number])
            if duty.pairing
            else RollingBearing(shaft, number, table, duty, on_one[number])
            for number, table in tables.items()
        }

    @cached_property
    def weights(self) -> Weights:
        first = self.first
        return Weights.of(first.choices["material"].rows, first.chosen_bearings, self.minimized)

    @property
    def minimized(self) -> PriceList | None:
        """The prices, if the objective is cost."""
        return self.first.price_list if self.first.objective == "cost" else None

    def bill(self, picks: Ints, case: Ints) -> list[Item]:
        first, option = self.first, dict(zip(self.first.choices, picks.T, strict=True))
        setup = case * first.setups + first.setups_of(picks)
        shaft = shaft_item(self.shaft, Candidates(first.size_positions(picks), option["material"], setup))
        models = {number: option[path] for number, path in first.bearing_paths.items()}
        return [shaft, *bearing_items(first.chosen_bearings, models)]

    @cached_property
    def backwards(self) -> "SizingBatch | None":
        turned = [case.backwards for case in self.cases if case.backwards]
        return type(self)(turned) if turned else None

    def evaluate(self, picks: Ints, case: Ints, details: bool = False) -> Evaluation:
        """`case` may have one entry for all."""
        setup = case * self.first.setups + self.first.setups_of(picks)
        if (setup == setup[:1]).all():
            setup = setup[:1]
        result = self.one_way(picks, setup, details)
        if self.backwards:
            result.take_worse(self.backwards.one_way(picks, setup, False))
        result.cost = self.first.price_list and self.first.price_list.total(self.bill(picks, case))
        return result

    def one_way(self, picks: Ints, setup: Ints, details: bool) -> Evaluation:
        """The checks under these cases' own sign of the torques."""
        first = self.first
        picks = np.asfortranarray(picks)
        option, size = dict(zip(first.choices, picks.T, strict=True)), first.size_positions(picks)
        steels = option["material"] if len(first.choices["material"].options) > 1 else ONLY
        models = {bearing: option[path] for bearing, path in first.bearing_paths.items()}
        candidates = Candidates(size, steels, setup, bearing_slope_rad=self._slope_limits(models))
        designs = ShaftDesigns(self.shaft, candidates)
        result = evaluation.evaluate(designs, details)
        for number, bearing in self.rolling_bearings.items():
            rows, opposite = models.get(number, ONLY), models.get(1 - number, ONLY)
            evaluation.add_bearing(result, AtBearing(designs, bearing, rows, opposite))
        result.warnings.update(dict.fromkeys(first.cautions, True))
        return result

    def shaft_of(self, pick: Ints, setup: int) -> tuple[Shaft, int]:
        """The shaft that has one design's loads, and its setup there."""
        return self.shaft, setup

    def floors(self) -> Floats:
        """(cases, their setups): no passing design on it counts less by the `weights`."""
        return np.zeros((len(self.cases), 1))

    def variants(self, case: Ints, number: Ints) -> Variants:
        """Between them, a case's variants hold every passing design."""
        return Variants(case, number)

    def search(
        self, keep: int, also: Sequence["SizingBatch"] = (), max_objective: Floats | None = None
    ) -> list[Outcome]:
        """In rounds: for each steel, each case's setups from the lowest floor up, while one may be lighter.

        The designs of a group of one may have to pass the groups of one in `also` too. With `max_objective`, a
        case's designs may count no more than that.
        """
        steels, floors = len(self.first.choices["material"].options), self.floors()
        budget = np.array([max(case.spec.search_budget // steels, 1) for case in self.cases])
        nothing = Outcome(np.zeros((0, len(self.first.choices)), int), np.zeros(0))
        found, upper_bound = [nothing] * len(self.cases), np.full(len(self.cases), np.inf)
        if max_objective is not None:
            upper_bound = max_objective / self.weights.unit
        order = floors.argsort(axis=1, kind="stable")
        floors = np.take_along_axis(floors, order, axis=1)
        for row in range(steels):
            start = 0
            while start < order.shape[1]:
                # Later setups are mostly ruled out at once, so they are taken in growing numbers.
                stop = start + max(1, min(2 * start, MAX_IN_ROUND))
                cases, place = np.nonzero(
                    floors[:, start:stop] <= np.minimum(upper_bound * PASS, 1e300)[:, None]
                )
                if not len(cases):
                    break
                numbers, start, outcomes = order[cases, start + place], stop, dict[int, Outcome]()
                for some in self._alike(cases, numbers):
                    own = cases[some]
                    new = self._of_steel(also, own, numbers[some], row, keep, budget[own], upper_bound[own])
                    outcomes.update(zip(some.tolist(), new, strict=True))
                for number, case in enumerate(cases.tolist()):
                    one = outcomes[number]
                    if found[case] is nothing:
                        found[case] = one
                    elif len(one.objective) or one.candidates or not one.proven:
                        found[case] = merge([found[case], one], keep)
                    if len(found[case].objective) == keep:
                        upper_bound[case] = found[case].objective[-1]
        if self.minimized:
            unit = self.weights.unit
            return [
                replace(one, objective=one.objective * unit, open_bound=one.open_bound * unit)
                for one in found
            ]
        return found

    def _of_steel(
        self,
        also: Sequence["SizingBatch"],
        cases: Ints,
        numbers: Ints,
        row: int,
        keep: int,
        budget: Ints,
        upper_bound: Floats,
    ) -> list[Outcome]:
        """The lightest designs of one steel, on one setup of each of these cases."""

        def search(some: Array, ranges: Ints | None, budget: Ints, upper_bound: Floats) -> list[Outcome]:
            variants = self.variants(cases[some], numbers[some])._replace(blanks=ranges)
            chain = self._joint_chain(also, variants, row, must_pass)
            chain = chain if ranges is None else blanks.confined(chain, ranges)
            return self._in_options(self.lightest(chain, cases[some], keep, budget, upper_bound), row)

        def judge(picks: Ints, some: Ints) -> tuple[Bools, Ints]:
            each = [group.evaluate(picks, cases[some]).passes() for group in (self, *also)]
            return np.all(each, axis=0), self.first.size_positions(picks).max(axis=0)

        if any(section_strength.by_thickest(group.shaft.model.treatment) for group in (self, *also)):
            return blanks.lightest(search, judge, len(self.shaft.sizes), keep, budget, upper_bound)
        return search(slice(None), None, budget, upper_bound)

    def lightest(
        self, chain: Chain, cases: Ints, keep: int, budget: Ints, upper_bound: Floats
    ) -> list[Outcome]:
        """Every chain of `search` goes through here."""
        return chain_search.best_designs(chain, keep, budget, upper_bound)

    def nearest_miss(self, variant: Variants) -> Ints:
        """Of one case."""
        misses = []
        for row in range(len(self.first.choices["material"].options)):
            miss = chain_search.nearest_miss(self._joint_chain((), variant, row, by_shortfall))
            misses += self._in_options([miss], row)
        return merge(misses, 1).picks[0]

    def _alike(self, cases: Ints, numbers: Ints) -> list[Ints]:
        """The places of those that can share a chain: the same neighbours bear on each bearing's room."""
        kinds = np.zeros(len(cases), int)
        for mount in self.rolling_bearings.values():
            for matters in mount.reach(cases * self.first.setups + numbers):
                kinds = 2 * kinds + matters
        alike, most = (
            [np.flatnonzero(kinds == kind) for kind in set(kinds.tolist())],
            self.first.max_chain_setups(),
        )
        return [some[at : at + most] for some in alike for at in range(0, len(some), most)]

    def _joint_chain(
        self, also: Sequence["SizingBatch"], variants: Variants, row: int, penalty: Penalty
    ) -> Chain:
        senses = [sense for group in (self, *also) for sense in (group, group.backwards) if sense]
        return reduce(Chain.also_passing, (one.chain(variants, row, penalty) for one in senses))

    def chain(self, variants: Variants, steel_row: int, penalty: Penalty) -> Chain:
        """The search space for one steel, with every local check penalized."""
        shaft, first = self.shaft, self.first
        setups = variants.case * first.setups + variants.number
        if len(shaft.sizes) > section_strength.MAX_TABULATED_SIZES:
            most = section_strength.MAX_TABULATED_SIZES
            raise InputError("segments", f"offer {len(shaft.sizes)} different diameters; the most is {most}")
        per_mm2 = steel.mass_kg(shaft.statics.lengths_mm[setups], shaft.body.density_kg_m3[steel_row])
        per_mm2 = per_mm2 * self.weights.steel[steel_row]
        offered = _offered(first.model.sizes, tuple(first.choices[path].options for path in first.size_paths))
        mass = np.where(offered, shaft.area_mm2 * per_mm2[..., None], np.inf)
        mounted_parts, constraints = self._mounted_parts(setups, penalty, variants)
        if untabulated := penalties.untabulated():
            constraints.append(GlobalConstraint(partial(self._worst_of, untabulated, setups, steel_row)))
            mounted_parts = [part._replace(in_global_constraints=True) for part in mounted_parts]
        by_model = {n: (self._place_of(n), self._slope_by_model[n]) for n in first.slope_by_type}
        slopes = shaft.slope_limits(self._slope_limits(None))
        stiffness = global_constraints.stiffness(
            shaft, setups, steel_row, slopes, by_model, penalty is must_pass
        )
        return Chain(
            mass,
            *blanks.local_penalties(shaft, setups, steel_row, penalty, variants.blanks),
            compliance=np.broadcast_to(np.fmin(shaft.compliance, 1.0), mass.shape),
            curve=MassCurve(2 * np.sqrt(np.pi) * per_mm2, np.pi / 64 * shaft.bores[:, 0] ** 4, 0.5),
            global_constraints=[
                *constraints,
                *stiffness,
                *global_constraints.critical_speed_model(shaft, setups, steel_row),
            ],
            mounted_parts=mounted_parts,
            ties=first.ties,
            single_peak="single_peak" not in shaft.model.limits.switched_off,
        )

    def _place_of(self, bearing: int) -> int:
        """Where a bearing's model stands in a chain's design."""
        return len(self.first.size_paths) + self.first.mounted_part_paths.index(self.first.path_of(bearing))

    def _in_options(self, outcomes: Sequence[Outcome], steel_row: int) -> list[Outcome]:
        return chain_search.with_translated_picks(outcomes, partial(self.options_of, steel_row))

    def options_of(self, steel_row: int, picks: Ints) -> Ints:
        """A chain's designs as the problem's."""
        first = self.first
        sizes = zip(first.size_paths, picks.T, strict=False)
        option = {path: first.positions[path].searchsorted(size) for path, size in sizes}
        option.update(zip(first.mounted_part_paths, picks.T[len(first.size_paths) :], strict=True))
        option["material"] = np.full(len(picks), steel_row)
        return np.column_stack([option[path] for path in first.choices])

    def _mounted_parts(
        self, setups: Ints, penalty: Penalty, variants: Variants
    ) -> tuple[list[MountedPart], list[GlobalConstraint]]:
        """Give the bearings to the search, with those of their checks that it cannot tabulate in full."""
        by_path, constraints = dict[str, MountedPart](), []
        for number, bearing in self.rolling_bearings.items():
            path, part = self.first.path_of(number), penalties.mounted_bearing(bearing, setups, penalty)
            if number in self.weights.bearings:
                part = part._replace(
                    objective=np.broadcast_to(self.weights.bearings[number], part.objective.shape)
                )
            # The tables of a tapered bearing take the kindest model opposite, so they only bound its loads.
            paired = isinstance(bearing, TaperedBearing) and bool(bearing.duty.life_h)
            checks = [BEARING["room"]] if part.in_global_constraints else []
            checks += [check for check in BEARING.checks if paired and check.depends_on is Scope.PART]
            if checks:
                constraints.append(GlobalConstraint(partial(self._worst_of_bearing, checks, bearing, setups)))
            part = part._replace(in_global_constraints=bool(checks) or number in self.first.slope_by_type)
            if path in variants.options:
                part = part._replace(objective=np.where(variants.options[path], part.objective, np.inf))
            if first := by_path.get(path):
                part = first.also_passing(part)._replace(objective=first.objective + part.objective)
            by_path[path] = part
        return list(by_path.values()), constraints

    def _worst_of_bearing(
        self, checks: list[Check], bearing: RollingBearing, setups: Ints, picks: Ints, case: Ints
    ) -> Floats:
        """The highest utilisation of some checks of one bearing, in complete designs of the search."""
        designs = ShaftDesigns(
            self.shaft, Candidates(picks.T[: len(self.first.size_paths)], setup=setups[case])
        )
        models = {number: picks[:, self._place_of(number)] for number in self.rolling_bearings}
        subject = AtBearing(designs, bearing, models[bearing.number], models.get(1 - bearing.number))
        comparisons = filter(None, (check.comparison(subject) for check in checks))
        return reduce(
            np.maximum, (comparison.utilisation for comparison in comparisons), np.zeros(len(picks))
        )

    def _worst_of(self, checks: list[Check], setups: Ints, steel_row: int, picks: Ints, case: Ints) -> Floats:
        """The highest utilisation of some checks in complete designs of the search, by their evaluation."""
        functions = {check.compare for check in checks}
        result = self.one_way(self.options_of(steel_row, picks), setups[case], False)
        return result.worst(lambda check: check.compare in functions)

    @cached_property
    def _slope_by_model(self) -> dict[int, Floats]:
        return {
            bearing: np.array(
                [bearings.SLOPE_LIMIT_RAD[kind] for kind in self.rolling_bearings[bearing].table["type"]]
            )
            for bearing in self.first.slope_by_type
        }

    def _slope_limits(self, models: dict[int, Ints] | None) -> tuple[Array, Array] | None:
        """Of the models given, or the loosest on offer."""
        if not self._slope_by_model:
            return None
        limits: list[Array] = [point.slope_limit_rad for point in self.shaft.model.points[:2]]
        for bearing, by_model in self._slope_by_model.items():
            limits[bearing] = by_model.max() if models is None else by_model[models[bearing]]
        return limits[0], limits[1]


@lru_cache(maxsize=64)
def _offered(sizes: tuple[float, ...], options: tuple[tuple[float, ...], ...]) -> Bools:
    """(segments, sizes)."""
    return np.array([np.isin(sizes, some) for some in options])
