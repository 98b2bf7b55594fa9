"""The evaluation and the search of a batch of complete conveyor drives."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from optimizer.arrays import Array, Bools, Ints
from optimizer.problems.conveyor import checks, drive_trains, search
from optimizer.problems.conveyor.design_space import ConveyorCase
from optimizer.problems.conveyor.drive import Demands, Drive
from optimizer.problems.conveyor.drive_trains import Couplings, Trains
from optimizer.problems.conveyor.search import Designs
from optimizer.problems.conveyor.shaft_batch import ConveyorShaftBatch
from optimizer.problems.core.batch import Batch, Best, Restrictions
from optimizer.problems.core.costs import Item
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.drivetrain.couplings import COUPLING
from optimizer.search.outcome import Outcome

MAX_SHAFTS = 64
"""A restricted search among no more shafts than this evaluates them all."""


class CompleteDriveBatch(Batch):
    cases: Sequence[ConveyorCase]

    def __init__(self, cases: Sequence[ConveyorCase]) -> None:
        self.cases, self.first = cases, cases[0]
        self.demands = Demands(self.first.offer, [case.duty for case in cases], np.array(self.first.drums_mm))
        self._shafts: tuple[bytes, ConveyorShaftBatch] | None = None

    @cached_property
    def couplings(self) -> Couplings:
        return Couplings.of(self.demands, np.array(self.first.lead.model.sizes), self.first.minimized)

    def trains(self, case: int) -> Trains:
        return drive_trains.passing(self.demands, case, self.first.minimized)

    def _shafts_of(self, case: Ints, drum: Ints) -> tuple[ConveyorShaftBatch, Ints]:
        """Batch these cases' shafts on these drums at a peak factor of 1, with each candidate's index."""
        drums = len(self.first.drums_mm)
        pairs, member = np.unique(case * drums + drum, return_inverse=True)
        if self._shafts is None or self._shafts[0] != pairs.tobytes():
            shafts = [self.cases[pair // drums].shaft_on(pair % drums) for pair in pairs.tolist()]
            self._shafts = pairs.tobytes(), ConveyorShaftBatch(shafts)
        return self._shafts[1], member

    def _split_picks(self, picks: Ints, case: Ints) -> tuple[dict[str, Ints], Drive, Ints]:
        option = dict(zip(self.first.choices, picks.T, strict=True))
        drive = Drive.picked(self.demands, np.broadcast_to(case, len(picks)), option)
        return option, drive, picks[:, -len(self.first.lead.choices) :]

    def evaluate(self, picks: Ints, case: Ints, details: bool = False) -> Evaluation:
        option, drive, shaft_picks = self._split_picks(picks, case)
        result = checks.of_train(drive)
        if "coupling" in option:
            end_mm = self.first.choices["shaft.end_mm"].sizes[option["shaft.end_mm"]]
            result.apply(
                COUPLING, checks.OutputCoupling(drive, option["coupling"], end_mm), prefix="coupling."
            )
        drive.report(result)
        shafts, member = self._shafts_of(drive.case, drive.drum)
        shaft, bill = shafts.evaluate(shaft_picks, member, details), drive.bill(option.get("coupling"))
        _at_peak(shaft, drive.peak_factor)
        result.include(shaft)
        result.values |= shaft.values
        result.mass_kg = shaft.mass_kg + drive_trains.objective_of(bill, None)
        if price_list := self.first.price_list:
            result.cost = shaft.cost + price_list.total(bill)
        cautions = [conveyor.duty.cautions for conveyor in self.cases]
        for text in dict.fromkeys(text for texts in cautions for text in texts):
            result.warnings[text] = np.array([text in texts for texts in cautions])[drive.case]
        return result

    def bill(self, picks: Ints, case: Ints) -> list[Item]:
        option, drive, shaft_picks = self._split_picks(picks, case)
        shafts, member = self._shafts_of(drive.case, drive.drum)
        return drive.bill(option.get("coupling")) + shafts.bill(shaft_picks, member)

    def search(self, keep: int) -> list[Outcome]:
        masters = [
            search.MasterProblem(case, self.trains(n), self.couplings, keep)
            for n, case in enumerate(self.cases)
        ]
        search.solve_masters(masters, keep)
        return [master.outcome() for master in masters]

    def best_within(self, restrictions: Restrictions) -> Best | None:
        """Make restricted searches that leave coupling and shaft free, or else allow only a few shafts."""
        choices, count = self.first.lead.choices, len(restrictions.case)
        free = not {"coupling", *choices} & restrictions.options.keys()
        sizes = [
            restrictions.options[path].shape[1] if path in restrictions.options else len(choice.options)
            for path, choice in choices.items()
        ]
        if not free and math.prod(sizes) > MAX_SHAFTS:
            return None
        best = Best(
            np.zeros((count, len(self.first.choices)), int), np.full(count, np.inf), np.ones(count, bool)
        )
        masters = {}
        for case in np.unique(restrictions.case).tolist():
            rows = np.flatnonzero(restrictions.case == case)
            of_case, trains = restrictions.take(rows), self.trains(case)
            allowed = self._allowed(of_case, trains)
            trains, allowed = trains.take(allowed.any(axis=0)), allowed[:, allowed.any(axis=0)]
            if free:
                masters[case] = search.RestrictedMasterProblem(
                    self.cases[case], trains, self.couplings, allowed
                )
            elif allowed.any():
                self._store(best, rows, trains, *self._among_shafts(of_case, trains, allowed))
        search.solve_masters(list(masters.values()), 1)
        for case, master in masters.items():
            rows = np.flatnonzero(restrictions.case == case)
            self._store(best, rows, master.trains, *master.best())
            best.proven[rows] = master.open_bound == np.inf
        return best

    def _store(self, best: Best, rows: Ints, trains: Trains, searches: Ints, designs: Designs) -> None:
        best.picks[rows[searches]] = self.first.picks_of(
            trains.take(designs.train), designs.coupling, designs.shaft
        )
        best.objective[rows[searches]] = designs.objective

    def _offered(self, restrictions: Restrictions, path: str, count: int) -> Bools:
        """Whether each restricted search allows each option of a choice, as (searches, options)."""
        if path not in restrictions.options:
            return np.ones((len(restrictions.case), count), bool)
        offered = np.zeros((len(restrictions.case), count + 1), bool)
        np.put_along_axis(offered, restrictions.options[path] % (count + 1), True, axis=1)
        return offered[:, :count]

    def _allowed(self, restrictions: Restrictions, trains: Trains) -> Bools:
        """Whether each restricted search allows each drive train, as (searches, trains)."""
        allowed = np.ones((len(restrictions.case), len(trains.drum)), bool)
        for path, option in self.first.options_of_trains(trains).items():
            if path in restrictions.options:
                allowed &= self._offered(restrictions, path, len(self.first.choices[path].options))[:, option]
        return allowed

    def _among_shafts(
        self, restrictions: Restrictions, trains: Trains, allowed: Bools
    ) -> tuple[Ints, Designs]:
        """Try every allowed shaft of one case. Return the searches that have a design, and their best."""
        choices, count = self.first.lead.choices, len(restrictions.case)
        every = {
            path: np.broadcast_to(np.arange(len(choice.options)), (count, len(choice.options)))
            for path, choice in choices.items()
        }
        lists = [restrictions.options.get(path, every[path]) for path in choices]
        places = np.indices([options.shape[1] for options in lists]).reshape(len(lists), -1)
        listed = np.stack([options[:, place] for options, place in zip(lists, places, strict=True)], axis=-1)
        picks, distinct = np.unique(listed.reshape(-1, len(lists)), axis=0, return_inverse=True)
        real, picks = picks.min(axis=1) >= 0, np.maximum(picks, 0)
        drums, drum_of_train = np.unique(trains.drum, return_inverse=True)
        shafts, member = self._shafts_of(restrictions.case[:1], drums.repeat(len(picks)))
        result = shafts.evaluate(np.tile(picks, (len(drums), 1)), member)
        objective = np.where(result.passes(), result.objective(self.first.objective), np.inf).reshape(
            len(drums), -1
        )
        max_peak = search.max_peak(result, 1.0).reshape(len(drums), -1)
        end_mm = choices["shaft.end_mm"].sizes[picks[:, list(choices).index("shaft.end_mm")]]

        owner, train = np.nonzero(allowed)
        shaft, drum = distinct.reshape(count, -1)[owner], drum_of_train[train, None]
        total = np.where(
            real[shaft] & (trains.peak[train, None] <= max_peak[drum, shaft]), objective[drum, shaft], np.inf
        )
        pair, place = np.nonzero(total < np.inf)
        owner, train, shaft = owner[pair], train[pair], shaft[pair, place]
        suits = (
            trains.couplings[train]
            & self._offered(restrictions, "coupling", len(self.couplings.objective))[owner]
        )
        extra = np.where(suits & self.couplings.fit(end_mm[shaft]), self.couplings.objective, np.inf)
        total = total[pair, place] + trains.objective[train] + extra.min(axis=1)
        best = search.argmin_by_owner(owner, total)
        return owner[best], Designs(total[best], train[best], extra[best].argmin(axis=1), picks[shaft[best]])


def _at_peak(result: Evaluation, factor: Array) -> None:
    """Scale the checks at the peak torque from a peak factor of 1 to `factor`, in place."""
    for name, check in result.checks.items():
        if result.definitions[name].at_peak:
            value = check.value / factor if check.sense == ">=" else check.value * factor
            result.checks[name] = check._replace(value=value, utilisation=check.utilisation * factor)
