"""Shafts under their own weight, whose loads depend on their diameters.

A design is evaluated as a setup of its own. The search covers the designs with *boxes*: a range of sizes
for each
segment. In a box every weight lies in a known range, and so does every load. Its least loads make a chain
that no
passing design of the box fails, and each design that this chain offers is then evaluated.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Bools, Floats, Ints
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.shaft.analysis import batching, self_weight
from optimizer.problems.shaft.analysis.shaft import Shaft
from optimizer.problems.shaft.batch import SizingBatch, Variants
from optimizer.problems.shaft.design_warnings import ShaftBatch
from optimizer.search import chain_search
from optimizer.search.chain import Chain, GlobalConstraint
from optimizer.search.outcome import PASS, Outcome, Penalty, merge

REACHES = (1.04, 1.15, 1.4, 2.0, 4.0, np.inf)
"""The best design is looked for under these multiples of a guess at its mass, in turn."""
HEAVY = 0.5
"""Weight matters from this share of the largest moment."""
GUESSES = (1.2, 1.2, 1.2, 1.3, 1.5, 2.0)
"""Where weight matters, the guess is made again under these multiples of the last guess's weights."""
FEW_DESIGNS = 20_000
TIGHT = ((0.03, np.inf), (0.3, FEW_DESIGNS), (np.inf, 64))
"""A box is searched once its moments are known to one of these shares, and it has no more designs than
that.
"""
MAX_MOVES = 20
BOX_BUDGET, MAX_BOXES = 30_000, 600
"""For one box's tree, and for one case. A box that its budget does not settle is split."""
BLOCK = 2048


class Boxes(NamedTuple):
    case: Ints
    first: Ints
    """(boxes, segments): positions in the shaft's sizes, like the next."""
    last: Ints
    floor: Floats

    def take(self, rows: Array) -> "Boxes":
        return Boxes._make(column[rows] for column in self)

    def join(self, *others: "Boxes") -> "Boxes":
        return Boxes._make(map(np.concatenate, zip(self, *others, strict=True)))


class SelfWeightBatch(ShaftBatch):
    """Its own `shaft` has the weight of the parts, and none of its own."""

    def exact(self, picks: Ints, setup: Ints) -> ShaftBatch:
        """A group in which each of these designs is a setup."""
        shaft, setup = self.shaft, np.broadcast_to(setup, len(picks))
        area = shaft.area_mm2[shaft.segment_rows, self.first.size_positions(picks)]
        density = shaft.body.density_kg_m3[picks[:, list(self.first.choices).index("material")]]
        model = self_weight.weighing(
            batching.taken(shaft.model, setup), self_weight.weight_n_m(area, density)
        )
        return ShaftBatch(self.cases, Shaft(model, (shaft, setup)))

    def one_way(self, picks: Ints, setup: Ints, details: bool) -> Evaluation:
        return self.exact(picks, setup).one_way(picks, np.arange(len(picks)), details)

    def shaft_of(self, pick: Ints, setup: int) -> tuple[Shaft, int]:
        return self.exact(pick[None], np.array([setup])).shaft, 0

    def search(
        self, keep: int, also: Sequence[SizingBatch] = (), most: Floats | None = None
    ) -> list[Outcome]:
        count, shape = len(self.cases), (len(self.cases), len(self.shaft.model.segments))
        whole = Boxes(
            np.arange(count), np.zeros(shape, int), np.full(shape, len(self.shaft.sizes) - 1), np.zeros(count)
        )
        guess, seeds = self._guess(whole, also)
        seeds = self._polished(seeds, also)
        guess[list(seeds)] = [seed.mass[0] for seed in seeds.values()]
        limit = np.full(count, np.inf) if most is None else most
        found, spent = dict[int, Outcome](), np.zeros(count, int)
        for reach in REACHES:
            upper_bound, boxes = (
                np.minimum(guess * reach, limit),
                whole.take(~np.isin(whole.case, list(found))),
            )
            for case, outcome in _Cover(self, also, keep, upper_bound, spent).search(boxes, seeds).items():
                if outcome.proven and not len(outcome.mass):
                    whole.floor[case] = upper_bound[case]
                if len(outcome.mass) == keep or upper_bound[case] == limit[case]:
                    found[case] = outcome
        return [found[case] for case in range(count)]

    def _guess(self, whole: Boxes, also: Sequence[SizingBatch]) -> tuple[Floats, dict[int, Outcome]]:
        """About what each case's best design counts, and for some a design that passes."""
        guess, seeds, boxes, share = np.full(len(whole.case), np.inf), dict[int, Outcome](), whole, 0.0
        heavy = np.zeros(0, int), np.zeros((0, len(self.first.choices)), int)
        for next_share in (*GUESSES, 0.0):
            outcomes = _Boxed(self, boxes, share).search(1)
            some = [at for at, one in enumerate(outcomes) if len(one.mass)]
            if not some:
                break
            case, picks = boxes.case[some], np.concatenate([outcomes[at].picks for at in some])
            guess[case] = [outcomes[at].mass[0] for at in some]
            again = (
                ~self._seed(seeds, picks, case, also)
                if share
                else self.weight_could_matter(picks, case, HEAVY)
            )
            if not share:
                heavy = case[again], picks[again]
            if not again.any():
                break
            sizes, share = self.first.size_positions(picks).T, next_share
            boxes = Boxes(case, sizes, sizes, guess[case]).take(again)
        if (lost := ~np.isin(heavy[0], list(seeds))).any():
            self._seed(seeds, *self._uniform(heavy[1][lost], heavy[0][lost]), also)
        return guess, seeds

    def _seed(self, seeds: dict[int, Outcome], picks: Ints, case: Ints, also: Sequence[SizingBatch]) -> Bools:
        """Keep each case's best of those that pass. Returns which do."""
        results = [group.evaluate(picks, case) for group in (self, *also)]
        passes, counts = (
            np.all([one.passes() for one in results], axis=0),
            results[0].objective(self.first.objective),
        )
        for at in np.flatnonzero(passes)[np.argsort(-counts[passes], kind="stable")].tolist():
            seeds[case.item(at)] = Outcome(picks[at : at + 1], counts[at : at + 1])
        return np.asarray(passes)

    def _uniform(self, picks: Ints, case: Ints) -> tuple[Ints, Ints]:
        """Those designs with every diameter as near as it can be to each size in turn."""
        sizes, first = np.arange(len(self.shaft.sizes)), self.first
        picks = picks.repeat(len(sizes), axis=0)
        for path, positions in first.positions.items():
            nearest = np.minimum(positions.searchsorted(sizes), len(positions) - 1)
            picks[:, list(first.choices).index(path)] = np.tile(nearest, len(case))
        return picks, case.repeat(len(sizes))

    def _polished(self, seeds: dict[int, Outcome], also: Sequence[SizingBatch]) -> dict[int, Outcome]:
        """Each moves to the best design of a small box round it, until it stays."""
        moving, top = list(seeds), len(self.shaft.sizes) - 1
        reach = max(1, int(FEW_DESIGNS ** (1 / len(self.first.size_paths)) - 1) // 2)
        for _ in range(MAX_MOVES if (2 * reach + 1) ** len(self.first.size_paths) <= FEW_DESIGNS else 0):
            if not moving:
                break
            sizes = self.first.size_positions(np.concatenate([seeds[case].picks for case in moving])).T
            boxes = Boxes(
                np.array(moving),
                np.maximum(sizes - reach, 0),
                np.minimum(sizes + reach, top),
                np.zeros(len(moving)),
            )
            boxed, most = _Boxed(self, boxes), np.array([seeds[case].mass[0] for case in moving])
            boxed.tight[:] = True
            found = boxed.search(1, _boxed_too(also, boxes), most)
            better = {
                case: one
                for case, one, old in zip(moving, found, most, strict=True)
                if one.mass.min(initial=old) < old / PASS
            }
            seeds, moving = (
                seeds | {case: Outcome(one.picks, one.mass) for case, one in better.items()},
                list(better),
            )
        return seeds


def _unless(small: Bools, cuts: Callable[[int, Ints], list[Floats]], case: int, sizes: Ints) -> list[Floats]:
    """A small box is searched sooner than it is cut."""
    return [] if small[case] else cuts(case, sizes)


def _boxed_too(groups: Sequence[SizingBatch], boxes: Boxes) -> list[SizingBatch]:
    """The loads of a group without weight are the same in every box."""
    return [
        _Boxed(group, boxes)
        if isinstance(group, SelfWeightBatch)
        else type(group)([group.cases[case] for case in boxes.case.tolist()])
        for group in groups
    ]


class _Cover:
    """Narrows, splits and searches boxes, until none may hold a design under its case's cutoff."""

    def __init__(
        self, group: SelfWeightBatch, also: Sequence[SizingBatch], keep: int, upper_bound: Floats, spent: Ints
    ) -> None:
        self.group, self.also, self.keep, self.upper_bound, self.spent = (
            group,
            also,
            keep,
            upper_bound.copy(),
            spent,
        )
        self.allowed = np.array([min(MAX_BOXES, 1 + case.spec.search_budget // 100) for case in group.cases])

    def search(self, boxes: Boxes, seeds: dict[int, Outcome]) -> dict[int, Outcome]:
        nothing = Outcome(np.zeros((0, len(self.group.first.choices)), int), np.zeros(0))
        self.found = dict.fromkeys(boxes.case.tolist(), nothing)
        for case in self.found.keys() & seeds.keys():
            if seeds[case].mass[0] <= self.upper_bound[case]:
                self._add(case, seeds[case])
        boxes, step = self._under_upper_bound(boxes), self.group.first.most_chained()
        self.spent[boxes.case] -= 1
        while len(boxes.case):
            over = self.spent[boxes.case] >= self.allowed[boxes.case]
            for case, floor in zip(boxes.case[over].tolist(), boxes.floor[over].tolist(), strict=True):
                self._add(case, replace(nothing, open_bound=floor))
            boxes, upper_bound = boxes.take(~over), self.upper_bound.copy()
            np.add.at(self.spent, boxes.case, 1)
            rest = [
                self._round(boxes.take(slice(at, at + step)), upper_bound)
                for at in range(0, len(boxes.case), step)
            ]
            boxes = boxes.take(slice(0)).join(*rest)
            boxes = boxes.take(boxes.floor <= self.upper_bound[boxes.case] * PASS)
        return self.found

    def _add(self, case: int, outcome: Outcome) -> None:
        """A box that was split after its search may offer a design twice."""
        known = self.found[case]
        new = ~(outcome.picks[:, None] == known.picks).all(axis=2).any(axis=1)
        self.found[case] = found = merge(
            [known, replace(outcome, picks=outcome.picks[new], mass=outcome.mass[new])], self.keep
        )
        if len(found.mass) == self.keep:
            self.upper_bound[case] = min(self.upper_bound[case], found.mass[-1])

    def _under_upper_bound(self, boxes: Boxes) -> Boxes:
        """No segment alone may count more than the cutoff."""
        shaft, weights = self.group.shaft, self.group.weights
        per_mm3 = (shaft.body.density_kg_m3 * weights.steel).min() * weights.unit * 1e-9
        alone = shaft.area_mm2 * shaft.statics.lengths_mm[boxes.case, :, None] * per_mm3
        last = (alone <= self.upper_bound[boxes.case, None, None] * PASS).sum(axis=2) - 1
        return boxes._replace(last=np.maximum(last, 0))

    def _round(self, boxes: Boxes, upper_bound: Floats) -> Boxes:
        """Search those that are tight, and narrow the rest. Returns what is still open."""
        boxed = _Boxed(self.group, boxes)
        others = _boxed_too(self.also, boxes)
        unsettled = np.zeros(len(boxes.case), bool)
        for at, outcome in enumerate(boxed.search(self.keep, others, upper_bound[boxes.case])):
            unsettled[at] = not outcome.proven and (boxes.first[at] < boxes.last[at]).any()
            if len(outcome.mass) or outcome.candidates or not outcome.proven:
                self._add(
                    boxes.case.item(at), replace(outcome, open_bound=np.inf) if unsettled[at] else outcome
                )
        live = boxed.live
        first, last = live.argmax(axis=2), live.shape[2] - 1 - live[..., ::-1].argmax(axis=2)
        narrowed = Boxes(
            boxes.case, first, last, np.maximum(boxes.floor, boxed.floor * self.group.weights.unit)
        )
        still = (live.sum(axis=2).min(axis=1) > 0) & (unsettled | ~boxed.tight)
        stalled = unsettled | (self._play(narrowed).sum(axis=1) > 0.7 * self._play(boxes).sum(axis=1))
        stalled &= (first < last).any(axis=1)
        return narrowed.take(still & ~stalled).join(*self._halves(narrowed.take(still & stalled)))

    def _play(self, boxes: Boxes) -> Floats:
        """(boxes, segments): the range of each one's volume."""
        shaft = self.group.shaft
        areas = shaft.sizes[boxes.last] ** 2 - shaft.sizes[boxes.first] ** 2
        return np.asarray(areas * shaft.statics.lengths_mm[boxes.case])

    def _halves(self, boxes: Boxes) -> tuple[Boxes, Boxes]:
        play = self._play(boxes)
        widest, middle = (
            np.arange(play.shape[1]) == play.argmax(axis=1)[:, None],
            (boxes.first + boxes.last) // 2,
        )
        return (
            boxes._replace(last=np.where(widest, middle, boxes.last)),
            boxes._replace(first=np.where(widest, middle + 1, boxes.first)),
        )


class _Boxed(SizingBatch):
    """Each box is a case, under the least loads that it can have."""

    def __init__(self, group: SelfWeightBatch, boxes: Boxes, guess: float | None = None) -> None:
        """For a `guess`, every design has that share of the boxes' weights, and is not evaluated."""
        self.group, self.boxes, self.guessing = group, boxes, guess is not None
        shaft, density = group.shaft, group.shaft.body.density_kg_m3 * (1.0 if guess is None else guess)
        least, most = (
            self_weight.weight_n_m(shaft.area_mm2[shaft.segment_rows, sizes.T], extreme)
            for sizes, extreme in ((boxes.first, density.min()), (boxes.last, density.max()))
        )
        model = self_weight.weighing(
            batching.taken(shaft.model, boxes.case), least, least if self.guessing else most
        )
        super().__init__([group.cases[case] for case in boxes.case.tolist()], Shaft(model))
        turned = group.backwards
        self.backwards = _Boxed(turned, boxes, guess) if isinstance(turned, SelfWeightBatch) else None
        statics = self.shaft.statics
        doubt = np.abs(statics.working.planes_nmm[:, -statics.slack :]).sum(axis=1).max(axis=1)
        count, largest = np.prod(boxes.last - boxes.first + 1.0, axis=1), statics.largest_nmm + 1e-300
        self.count = count
        self.tight: Bools = (
            np.sum([(doubt <= share * largest) & (count <= most) for share, most in TIGHT], axis=0) > 0
        )
        self.live = np.zeros((*boxes.first.shape, len(shaft.sizes)), bool)
        """The sizes that a design under the cutoff may have, by the chains searched so far."""
        self.floor = np.full(len(boxes.case), np.inf)

    def evaluate(self, picks: Ints, case: Ints, details: bool = False) -> Evaluation:
        if self.guessing:
            return super().evaluate(picks, case, details)
        return self.group.evaluate(picks, self.boxes.case[case], details)

    def chain(self, variants: Variants, steel_row: int, penalty: Penalty) -> Chain:
        chain, boxes = super().chain(variants, steel_row, penalty), self.boxes.take(variants.case)
        if self.guessing:
            return chain
        sizes, small = np.arange(len(self.shaft.sizes)), self.count[variants.case] <= FEW_DESIGNS
        limits = [one._replace(cuts=one.cuts and partial(_unless, small, one.cuts)) for one in chain.overall]
        inside = (boxes.first[..., None] <= sizes) & (sizes <= boxes.last[..., None])
        return replace(
            chain,
            mass=np.where(inside, chain.mass, np.inf),
            overall=[*limits, GlobalConstraint(partial(self._worst, boxes.case, steel_row))],
            # The lightest bearing under the least loads need not bear the real ones.
            mounted_parts=[fitting._replace(overall=True) for fitting in chain.mounted_parts],
        )

    def _worst(self, setups: Ints, steel_row: int, picks: Ints, case: Ints) -> Floats:
        picks, blocks = self.options_of(steel_row, picks), range(0, len(picks), BLOCK)
        return np.concatenate(
            [
                self.group.one_way(picks[at : at + BLOCK], setups[case[at : at + BLOCK]], False).worst()
                for at in blocks
            ]
        )

    def lightest(
        self, chain: Chain, cases: Ints, keep: int, budget: Ints, upper_bound: Floats
    ) -> list[Outcome]:
        if self.guessing:
            return super().lightest(chain, cases, keep, np.minimum(budget, BOX_BUDGET), upper_bound)
        outcomes, through = chain_search.reach(
            chain, keep, np.minimum(budget, BOX_BUDGET), upper_bound, self.tight[cases]
        )
        self.live[cases] |= (
            through <= np.minimum(upper_bound + 2e-9 * (1 + np.abs(upper_bound)), 1e300)[:, None, None]
        )
        self.floor[cases] = np.minimum(self.floor[cases], through[:, 0].min(axis=1))
        return outcomes
