"""`kind = "conveyor"`: the whole drive, or where the study asks for no more, its shaft alone."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.catalogues.library import Library
from optimizer.errors import InputError
from optimizer.mechanics.conveying import PULLEYS_MM
from optimizer.problems.conveyor import diagnosis, drive_trains
from optimizer.problems.conveyor.columns import drive_columns
from optimizer.problems.conveyor.complete_drive import CompleteDriveBatch
from optimizer.problems.conveyor.drive import GROUPS, Drive, Offer
from optimizer.problems.conveyor.drive_trains import Trains
from optimizer.problems.conveyor.duty import duty_of
from optimizer.problems.conveyor.shaft_layout import Demand, drum_sizes
from optimizer.problems.conveyor.shaft_problem import ConveyorShaftProblem, drum_kg
from optimizer.problems.conveyor.spec import ConveyorSpec
from optimizer.problems.core.costs import Item, PriceList
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.core.problem import Choice, Columns, Problem
from optimizer.problems.core.solution import Design
from optimizer.problems.shaft.model import ONLY
from optimizer.search.outcome import Outcome, by_shortfall

DRUMS_MM = tuple(size for size in PULLEYS_MM if 200 <= size <= 1400)
MAX_JOINT_TRIES = 8


class ConveyorProblem(Problem):
    """Its choices are the drive's, and then those of its shaft."""

    schema = ConveyorSpec
    spec: ConveyorSpec
    MODULES = ConveyorShaftProblem.MODULES
    SETTINGS: ClassVar = ("actual_speed_m_s", "takeup_n", "backstop_nm", "belt_rating_n_mm")

    @classmethod
    def of_spec(cls, spec: ConveyorSpec, library: Library) -> Problem:
        if spec.is_complete_drive:
            return cls(spec, library)
        given = [key for key in ("duty", *GROUPS) if getattr(spec, key) is not None]
        given += [f"drive.{key}" for key in ("pinion_mm", "control") if key in spec.drive.model_fields_set]
        if given and "complete" not in spec.drive.model_fields_set:
            raise InputError(
                given[0], "needs duty.capacity_t_h and duty.length_m, or else drive.complete = true"
            )
        return ConveyorShaftProblem(spec, library)

    def __init__(self, spec: ConveyorSpec, library: Library) -> None:
        self.spec, self.library = spec, library
        if spec.belt_tension_n is not None:
            raise InputError(
                "belt_tension_n", "is for an idle pulley, which has neither a [duty] nor a drive"
            )
        self.drums_mm = drum_sizes(spec, DRUMS_MM if spec.has_duty else ())
        if spec.drum and spec.drum.mass_kg and len(self.drums_mm) > 1:
            raise InputError("drum.mass_kg", "needs one drum.diameter_mm")
        self.duty = duty_of(spec)
        self._plain: dict[int, ConveyorShaftProblem] = {}
        self.offer, self.lead = Offer.of(spec, library, self.duty), self.shaft_on(0)
        self.choices = {path: Choice.of_parts(table) for path, table in self.offer.chosen}
        if self.offer.belt:
            self.choices["drum.diameter_mm"] = Choice.of_sizes(self.drums_mm)
        self.choices |= self.lead.choices
        self.price_list = self.lead.price_list
        for path, table in self.offer.chosen if self.price_list else ():
            assert self.price_list
            self.price_list.by_row(GROUPS[path], table, table["mass_kg"])

    def shaft_on(self, drum: int, peak: float = 1.0, end_extra: Array = None) -> ConveyorShaftProblem:
        """The shaft with the drum of that number."""
        plain = peak == 1 and end_extra is None
        if not (plain and drum in self._plain):
            duty, faster = self.duty, 1 + self.spec.limits.speed_tolerance_pct / 100
            chain = duty.chain_factor, duty.chain_m, duty.moving_kg_m
            demand = Demand(
                self.drums_mm[drum],
                peak,
                faster,
                duty.tensions,
                *chain,
                0.0 if end_extra is None else end_extra,
            )
            shaft = ConveyorShaftProblem(self.spec, self.library, demand)
            if not plain:
                return shaft
            self._plain[drum] = shaft
        return self._plain[drum]

    def drive_of(self, pick: Ints) -> Drive:
        return Drive.picked(self.alone.demands, ONLY, dict(zip(self.choices, pick[:, None], strict=True)))

    def shaft_of(self, pick: Ints) -> tuple[ConveyorShaftProblem, Ints]:
        """One design's shaft under its own motor, and its picks there."""
        drive = self.drive_of(pick)
        return self.shaft_on(drive.drum.item(), drive.peak_factor.item()), pick[-len(self.lead.choices) :]

    @property
    def minimized(self) -> PriceList | None:
        return self.price_list if self.objective == "cost" else None

    @cached_property
    def drum_weights(self) -> Floats:
        kg = np.array([drum_kg(self.spec, size, self.lead.station.drum_length_mm) for size in self.drums_mm])
        return kg * (self.minimized.per_kg("drum") if self.minimized and self.spec.drum else 1.0)

    def options_of_trains(self, some: Trains) -> dict[str, Ints]:
        return {
            "motor": some.motor,
            "gearmotor": some.motor,
            "gearbox": some.gearbox,
            "drum.diameter_mm": some.drum,
        }

    def picks_of(self, some: Trains, coupling: Ints, shaft: Ints) -> Ints:
        option = self.options_of_trains(some) | {"coupling": coupling}
        return np.column_stack([*(option[path] for path in self.choices if path in option), shaft])

    @classmethod
    def batch(cls, cases: Sequence[Self]) -> CompleteDriveBatch:
        return CompleteDriveBatch(cases)

    @cached_property
    def alone(self) -> CompleteDriveBatch:
        return CompleteDriveBatch([self])

    def batch_key(self) -> Hashable:
        return self.lead.batch_key(), self.offer, self.drums_mm

    def max_batch_size(self) -> int:
        """An evaluation may hold several drums' shafts of each case."""
        return max(1, self.lead.max_batch_size() // 2)

    def evaluate(self, picks: Ints, details: bool = False) -> Evaluation:
        return self.alone.evaluate(picks, ONLY, details)

    def bill(self, picks: Ints) -> list[Item]:
        return self.alone.bill(picks, ONLY)

    def labels(self, pick: Ints) -> dict[str, str]:
        return self.lead.labels(pick[-len(self.lead.choices) :])

    def search(self, keep: int = 1, also: Sequence[Self] = ()) -> Outcome:
        others = [case for case in also if isinstance(case, ConveyorProblem) and case.offer == self.offer]
        return self._joint(keep, others) if others else self.alone.search(keep)[0]

    def _joint(self, keep: int, others: Sequence["ConveyorProblem"]) -> Outcome:
        """The lightest few trains that suit all the cases are tried in turn. That proves nothing."""
        cases = [self, *(case for case in others if case.lead.size_paths == self.lead.size_paths)]
        each = [case.alone.trains(0) for case in cases]
        shape = len(self.drums_mm), len(self.alone.demands.motors), len(self.alone.demands.gearboxes)
        codes = [np.ravel_multi_index(some[:3], shape) for some in each]
        shared = codes[0][np.all([np.isin(codes[0], other) for other in codes], axis=0)]
        couplings, sizes = self.alone.couplings, np.array(self.lead.model.sizes)
        for code in shared[:MAX_JOINT_TRIES]:
            own = [some.take(numbers == code) for some, numbers in zip(each, codes, strict=True)]
            extra = couplings.on(np.all([one.couplings[0] for one in own], axis=0), sizes)
            lead, *rest = (
                case.shaft_on(one.drum.item(), one.peak.item(), extra.min(axis=1))
                for case, one in zip(cases, own, strict=True)
            )
            found = lead.search(keep, rest)
            if count := len(found.mass):
                coupling = extra.argmin(axis=1)[lead.size_positions(found.picks)[0]]
                picks = self.picks_of(own[0].take(np.zeros(count, int)), coupling, found.picks)
                return replace(found, picks=picks, mass=found.mass + own[0].weight, open_bound=0.0)
        return Outcome(np.zeros((0, len(self.choices)), int), np.zeros(0), 0.0)

    def nearest_miss(self) -> Ints:
        drive = drive_trains.nearest(self.alone.demands, 0)
        shaft = self.shaft_on(drive.drum.item(), drive.peak_factor.item())
        found, count = shaft.search().picks, len(self.alone.couplings.weight)
        own = found[0] if len(found) else shaft.nearest_miss()
        unused: Array = np.zeros(1)
        train = Trains(drive.drum, drive.option["motor"], drive.option["gearbox"], unused, unused, unused)
        picks = self.picks_of(train.take(np.zeros(count, int)), np.arange(count), np.tile(own, (count, 1)))
        result = self.evaluate(picks)
        return np.asarray(
            picks[np.lexsort((result.mass_kg, by_shortfall(result.utilisations()).sum(axis=0)))[0]]
        )

    def diagnosis(self, pick: Ints, miss: Design) -> list[str]:
        return diagnosis.sentences(self, self.library, self.alone.demands, miss)

    def columns(self, varies: Callable[[str], bool]) -> Columns:
        columns = self.lead.columns(varies)
        checks = drive_columns(columns, self.spec, "gearmotors" in self.library.own, varies)
        columns.checks = list(dict.fromkeys(checks + columns.checks))
        return columns
