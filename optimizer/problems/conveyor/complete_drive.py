"""Whole drives side by side: their evaluation, and their searches."""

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
"""A search among no more shafts than this evaluates them all."""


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
        """The shafts of these cases on these drums, at a peak factor of 1, and each candidate's place
        there.
        """
        drums = len(self.first.drums_mm)
        pairs, member = np.unique(case * drums + drum, return_inverse=True)
        if self._shafts is None or self._shafts[0] != pairs.tobytes():
            shafts = [self.cases[pair // drums].shaft_on(pair % drums) for pair in pairs.tolist()]
            self._shafts = pairs.tobytes(), ConveyorShaftBatch(shafts)
        return self._shafts[1], member

    def _apart(self, picks: Ints, case: Ints) -> tuple[dict[str, Ints], Drive, Ints]:
        option = dict(zip(self.first.choices, picks.T, strict=True))
        drive = Drive.picked(self.demands, np.broadcast_to(case, len(picks)), option)
        return option, drive, picks[:, -len(self.first.lead.choices) :]

    def evaluate(self, picks: Ints, case: Ints, details: bool = False) -> Evaluation:
        option, drive, own = self._apart(picks, case)
        result = checks.of_train(drive)
        if "coupling" in option:
            end_mm = self.first.choices["shaft.end_mm"].sizes[option["shaft.end_mm"]]
            result.apply(
                COUPLING, checks.OutputCoupling(drive, option["coupling"], end_mm), prefix="coupling."
            )
        drive.report(result)
        shafts, member = self._shafts_of(drive.case, drive.drum)
        shaft, bill = shafts.evaluate(own, member, details), drive.bill(option.get("coupling"))
        _at_peak(shaft, drive.peak_factor)
        result.include(shaft)
        result.values |= shaft.values
        result.mass_kg = shaft.mass_kg + drive_trains.weight_of(bill, None)
        if price_list := self.first.price_list:
            result.cost = shaft.cost + price_list.total(bill)
        cautions = [one.duty.cautions for one in self.cases]
        for text in dict.fromkeys(text for some in cautions for text in some):
            result.warnings[text] = np.array([text in some for some in cautions])[drive.case]
        return result

    def bill(self, picks: Ints, case: Ints) -> list[Item]:
        option, drive, own = self._apart(picks, case)
        shafts, member = self._shafts_of(drive.case, drive.drum)
        return drive.bill(option.get("coupling")) + shafts.bill(own, member)

    def search(self, keep: int) -> list[Outcome]:
        ladders = [
            search.MasterProblem(case, self.trains(n), self.couplings, keep)
            for n, case in enumerate(self.cases)
        ]
        search.climb(ladders, keep)
        return [ladder.outcome() for ladder in ladders]

    def best_within(self, offers: Restrictions) -> Best | None:
        """For searches that leave coupling and shaft free, or else have only a few shafts."""
        choices, count = self.first.lead.choices, len(offers.case)
        free = not {"coupling", *choices} & offers.options.keys()
        sizes = [
            offers.options[path].shape[1] if path in offers.options else len(one.options)
            for path, one in choices.items()
        ]
        if not free and math.prod(sizes) > MAX_SHAFTS:
            return None
        best = Best(
            np.zeros((count, len(self.first.choices)), int), np.full(count, np.inf), np.ones(count, bool)
        )
        ladders = {}
        for case in np.unique(offers.case).tolist():
            rows = np.flatnonzero(offers.case == case)
            own, some = offers.take(rows), self.trains(case)
            allowed = self._allowed(own, some)
            some, allowed = some.take(allowed.any(axis=0)), allowed[:, allowed.any(axis=0)]
            if free:
                ladders[case] = search.RestrictedMasterProblem(
                    self.cases[case], some, self.couplings, allowed
                )
            elif allowed.any():
                self._put(best, rows, some, *self._among_shafts(own, some, allowed))
        search.climb(list(ladders.values()), 1)
        for case, ladder in ladders.items():
            rows = np.flatnonzero(offers.case == case)
            self._put(best, rows, ladder.trains, *ladder.best())
            best.proven[rows] = ladder.open_bound == np.inf
        return best

    def _put(self, best: Best, rows: Ints, some: Trains, searches: Ints, found: Designs) -> None:
        best.picks[rows[searches]] = self.first.picks_of(some.take(found.train), found.coupling, found.shaft)
        best.objective[rows[searches]] = found.weight

    def _offered(self, offers: Restrictions, path: str, count: int) -> Bools:
        """(searches, options)."""
        if path not in offers.options:
            return np.ones((len(offers.case), count), bool)
        offered = np.zeros((len(offers.case), count + 1), bool)
        np.put_along_axis(offered, offers.options[path] % (count + 1), True, axis=1)
        return offered[:, :count]

    def _allowed(self, offers: Restrictions, some: Trains) -> Bools:
        """(searches, trains)."""
        allowed = np.ones((len(offers.case), len(some.drum)), bool)
        for path, option in self.first.options_of_trains(some).items():
            if path in offers.options:
                allowed &= self._offered(offers, path, len(self.first.choices[path].options))[:, option]
        return allowed

    def _among_shafts(self, offers: Restrictions, some: Trains, allowed: Bools) -> tuple[Ints, Designs]:
        """Of one case: the searches that have a design, and each one's best."""
        choices, count = self.first.lead.choices, len(offers.case)
        every = {
            path: np.broadcast_to(np.arange(len(one.options)), (count, len(one.options)))
            for path, one in choices.items()
        }
        lists = [offers.options.get(path, every[path]) for path in choices]
        places = np.indices([options.shape[1] for options in lists]).reshape(len(lists), -1)
        listed = np.stack([options[:, place] for options, place in zip(lists, places, strict=True)], axis=-1)
        picks, shelf = np.unique(listed.reshape(-1, len(lists)), axis=0, return_inverse=True)
        real, picks = picks.min(axis=1) >= 0, np.maximum(picks, 0)
        drums, on = np.unique(some.drum, return_inverse=True)
        shafts, member = self._shafts_of(offers.case[:1], drums.repeat(len(picks)))
        result = shafts.evaluate(np.tile(picks, (len(drums), 1)), member)
        weight = np.where(result.passes(), result.objective(self.first.objective), np.inf).reshape(
            len(drums), -1
        )
        most_peak = search.most_peak(result, 1.0).reshape(len(drums), -1)
        end_mm = choices["shaft.end_mm"].sizes[picks[:, list(choices).index("shaft.end_mm")]]

        owner, train = np.nonzero(allowed)
        shaft, drum = shelf.reshape(count, -1)[owner], on[train, None]
        total = np.where(
            real[shaft] & (some.peak[train, None] <= most_peak[drum, shaft]), weight[drum, shaft], np.inf
        )
        pair, place = np.nonzero(total < np.inf)
        owner, train, shaft = owner[pair], train[pair], shaft[pair, place]
        suits = some.couplings[train] & self._offered(offers, "coupling", len(self.couplings.weight))[owner]
        extra = np.where(suits & self.couplings.fit(end_mm[shaft]), self.couplings.weight, np.inf)
        total = total[pair, place] + some.weight[train] + extra.min(axis=1)
        at = search.least_of_each(owner, total)
        return owner[at], Designs(total[at], train[at], extra[at].argmin(axis=1), picks[shaft[at]])


def _at_peak(result: Evaluation, factor: Array) -> None:
    """From a peak factor of 1 to this one."""
    for name, check in result.checks.items():
        if result.definitions[name].at_peak:
            value = check.value / factor if check.sense == ">=" else check.value * factor
            result.checks[name] = check._replace(value=value, utilisation=check.utilisation * factor)
