"""`kind = "conveyor"`: the complete drive, or the shaft alone if the study asks for no more."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from optimizer.arrays import Array, Ints
from optimizer.catalogues.library import Library
from optimizer.errors import InputError
from optimizer.problems.conveyor import diagnosis, drive_trains
from optimizer.problems.conveyor.checks import OF_TRAIN
from optimizer.problems.conveyor.columns import add_drive_columns
from optimizer.problems.conveyor.complete_drive import CompleteDriveBatch
from optimizer.problems.conveyor.design_space import ConveyorCase
from optimizer.problems.conveyor.drive import GROUPS, Drive
from optimizer.problems.conveyor.drive_trains import Trains
from optimizer.problems.conveyor.shaft_problem import ConveyorShaftProblem
from optimizer.problems.conveyor.spec import ConveyorSpec
from optimizer.problems.core.checks import CheckSet
from optimizer.problems.core.costs import Item
from optimizer.problems.core.design import Design
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.core.problem import Columns, Problem
from optimizer.problems.drivetrain.couplings import COUPLING
from optimizer.problems.shaft.model import ONLY
from optimizer.search.outcome import Outcome, by_shortfall

MAX_JOINT_TRIES = 8


class ConveyorProblem(ConveyorCase):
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

    def check_sets(self) -> list[CheckSet]:
        return [*self.lead.check_sets(), *OF_TRAIN, COUPLING]

    def drive_of(self, pick: Ints) -> Drive:
        return Drive.picked(self.alone.demands, ONLY, dict(zip(self.choices, pick[:, None], strict=True)))

    def shaft_of(self, pick: Ints) -> tuple[ConveyorShaftProblem, Ints]:
        """The shaft problem of one design, under that design's motor, and the design's picks in it."""
        drive = self.drive_of(pick)
        return self.shaft_on(drive.drum.item(), drive.peak_factor.item()), pick[-len(self.lead.choices) :]

    @classmethod
    def batch(cls, cases: Sequence[Self]) -> CompleteDriveBatch:
        return CompleteDriveBatch(cases)

    @cached_property
    def alone(self) -> CompleteDriveBatch:
        return CompleteDriveBatch([self])

    def batch_key(self) -> Hashable:
        return self.lead.batch_key(), self.offer, self.drums_mm

    def max_batch_size(self) -> int:
        """Half the limit for shafts alone, since an evaluation may hold several drums' shafts of a case."""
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
        """Seek a design for several cases by trying the lightest trains that suit all. It is not proven."""
        cases = [self, *(case for case in others if case.lead.size_paths == self.lead.size_paths)]
        by_case = [case.alone.trains(0) for case in cases]
        shape = len(self.drums_mm), len(self.alone.demands.motors), len(self.alone.demands.gearboxes)
        codes = [np.ravel_multi_index(trains[:3], shape) for trains in by_case]
        shared = codes[0][np.all([np.isin(codes[0], other) for other in codes], axis=0)]
        couplings, sizes = self.alone.couplings, np.array(self.lead.model.sizes)
        for code in shared[:MAX_JOINT_TRIES]:
            chosen = [trains.take(numbers == code) for trains, numbers in zip(by_case, codes, strict=True)]
            extra = couplings.on(np.all([train.couplings[0] for train in chosen], axis=0), sizes)
            lead, *rest = (
                case.shaft_on(train.drum.item(), train.peak.item(), extra.min(axis=1))
                for case, train in zip(cases, chosen, strict=True)
            )
            outcome = lead.search(keep, rest)
            if count := len(outcome.objective):
                coupling = extra.argmin(axis=1)[lead.size_positions(outcome.picks)[0]]
                picks = self.picks_of(chosen[0].take(np.zeros(count, int)), coupling, outcome.picks)
                return replace(
                    outcome, picks=picks, objective=outcome.objective + chosen[0].objective, open_bound=0.0
                )
        return Outcome(np.zeros((0, len(self.choices)), int), np.zeros(0), 0.0)

    def nearest_miss(self) -> Ints:
        drive = drive_trains.nearest(self.alone.demands, 0)
        shaft = self.shaft_on(drive.drum.item(), drive.peak_factor.item())
        passing, count = shaft.search().picks, len(self.alone.couplings.objective)
        shaft_pick = passing[0] if len(passing) else shaft.nearest_miss()
        unused: Array = np.zeros(1)
        train = Trains(drive.drum, drive.option["motor"], drive.option["gearbox"], unused, unused, unused)
        picks = self.picks_of(
            train.take(np.zeros(count, int)), np.arange(count), np.tile(shaft_pick, (count, 1))
        )
        result = self.evaluate(picks)
        return np.asarray(
            picks[np.lexsort((result.mass_kg, by_shortfall(result.utilisations()).sum(axis=0)))[0]]
        )

    def diagnosis(self, pick: Ints, miss: Design) -> list[str]:
        return diagnosis.sentences(self, self.library, self.alone.demands, miss, self.failures(pick, miss))

    def columns(self, varies: Callable[[str], bool]) -> Columns:
        columns = self.lead.columns(varies)
        add_drive_columns(columns, self.spec, "gearmotors" in self.library.user_tables, varies)
        return columns
