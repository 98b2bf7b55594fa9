"""The exact search of a chain, for all its cases in one pass.

`plans` gives the least cost still to come from every size, and `relaxation` and `cuts` add the limits that
involve all members. Together they bound every partial design in `tree.best_first`. Every choice of method
is made case by case, from that case's numbers alone.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import accumulate

import numpy as np

from optimizer.arrays import Array, Bools, Floats, Ints
from optimizer.search import cutting_planes
from optimizer.search.branch_and_bound import Level, Nodes, best_first, nth_least, places
from optimizer.search.chain import Chain
from optimizer.search.dynamic_programming import Link, Plan, Window, as_cost
from optimizer.search.mounted_parts import MountedPartCosts
from optimizer.search.outcome import PASS, Outcome, by_shortfall
from optimizer.search.relaxation import FEW_MEMBERS, relax, total

WIDTH, LEAF_WIDTH, FIRST_JUDGED = 48, 512, 4
USUAL_GAPS = (1.01, 1.03)
"""Most optima of a short chain are within these factors of the relaxation's bound."""
CUT_GAPS = (1.06, 1.12)
"""Tried next where quick cuts made the bound."""
GUESS_WIDENING = 8
OVERWEIGHTING = (1.1, 1.5, 4.0)
QUICK_CUTS = 3
"""So many are mixed for all the cases of a short chain at once, before any gets Kelley's method."""
MISS_BUDGET = 20_000


def lightest(chain: Chain, keep: int, budget: Ints, upper_bound: Floats | None = None) -> list[Outcome]:
    """By case, the `keep` lightest designs that pass, of those no heavier than its `upper_bound`.

    The chain's penalties come from `must_pass`.
    """
    search = _Search(chain, True, keep)
    return search.run(budget, np.full(len(budget), np.inf) if upper_bound is None else upper_bound)


def reach(
    chain: Chain, keep: int, budget: Ints, upper_bound: Floats, wanted: Bools
) -> tuple[list[Outcome], Floats]:
    """`lightest` for the `wanted` cases only, and for all (cases, members, sizes) a floor under each size."""
    search = _Search(chain, True, keep)
    return search.run(budget, upper_bound, wanted), search.plan.through


def nearest_miss(chain: Chain) -> Outcome:
    """Of a chain of one case: a design with small penalties from `by_shortfall`. Its `mass` is their sum."""
    for attempt in (chain, replace(chain, single_peak=False), replace(chain, single_peak=False, ties={})):
        search = _Search(attempt, False, 1)
        (outcome,) = search.run(np.array([MISS_BUDGET]), np.array([np.inf]))
        if len(outcome.picks):
            break
    return replace(outcome, mass=outcome.mass / search.penalty_unit)


def translated(outcomes: Sequence[Outcome], translate: Callable[[Ints], Ints]) -> list[Outcome]:
    """With other picks, from one call of `translate` on those of all."""
    picks = translate(np.concatenate([outcome.picks for outcome in outcomes]))
    ends = accumulate(len(outcome.mass) for outcome in outcomes)
    return [
        Outcome(picks[end - len(one.mass) : end], one.mass, one.open_bound, one.candidates)
        for one, end in zip(outcomes, ends, strict=True)
    ]


class _Search:
    """Until the end, a design holds its fittings' slots and not their options."""

    def __init__(self, chain: Chain, strict: bool, keep: int) -> None:
        self.chain, self.strict, self.keep = chain, strict, keep
        self.count, self.members, self.sizes = chain.mass.shape
        self.rows = np.arange(self.members)
        self.heaviest = total(np.where(np.isfinite(chain.mass), chain.mass, 0).max(axis=2))
        for one in chain.mounted_parts:
            self.heaviest += one.mass.max(axis=1, initial=0, where=one.mass < np.inf)
        self.penalty_unit = np.ones(self.count) if strict else 1e8 * self.heaviest
        self.own_cost = chain.mass + self.penalty_unit[:, None, None] * chain.penalty
        self.mounted_parts = [MountedPartCosts(fitting, self.penalty_unit) for fitting in chain.mounted_parts]
        self.cuts: dict[int, list[Floats]] = {}
        self.guesses = strict and keep == 1 and self.members <= FEW_MEMBERS
        self.cost = self.own_cost.copy()
        links = [link if link.dtype == bool else link * self.penalty_unit for link in chain.links]
        for fitting in self.mounted_parts:
            fitting.charge(self.cost, links)
        for member, earlier in chain.ties.items():
            shut = np.isinf(self.cost[:, member]) | np.isinf(self.cost[:, earlier])
            self.cost[:, member][shut] = self.cost[:, earlier][shut] = np.inf
            if earlier == member - 1:
                unequal, link = ~np.eye(self.sizes, dtype=bool)[..., None], links[earlier]
                links[earlier] = link + (unequal if link.dtype == bool else as_cost(unequal))
        self.links = [Link(link, chain.single_peak) for link in links]

    def run(self, budget: Ints, upper_bound: Floats, wanted: Bools | None = None) -> list[Outcome]:
        plan = self.plan = self._plan(self.cost)
        least, width = plan.least, self.members + len(self.mounted_parts)
        outcomes = [Outcome(np.zeros((0, width), np.int32), np.zeros(0))] * self.count
        cases = np.flatnonzero(least <= np.minimum(upper_bound * PASS, 1e300))
        if not len(cases):
            return outcomes
        upper_bound = np.minimum(upper_bound, self.heaviest) if self.strict else upper_bound.copy()
        first = self._fitted(plan.cheapest_sizes()[cases], cases)
        plan, penalty, failing = self._penalized(plan, cases, first)
        if failing and self.guesses:
            plan = self._quickly_cut(plan, penalty, failing)
        elif failing:
            plan = self._fully_cut(penalty, failing)
        self.plan = plan
        if wanted is not None:
            cases, first = cases[wanted[cases]], first[wanted[cases]]
            if not len(cases):
                return outcomes
        penalized: Array = penalty.any(axis=(1, 2))
        penalized[list(self.cuts)] = True
        if self.keep == 1 and (plain := ~penalized[cases] & self._keep_ties(first)).any():
            first, known = first[plain], cases[plain]
            cost = np.where(self._worst(first, known) <= PASS, self._exact_cost(first, known), np.inf)
            upper_bound[known] = np.minimum(upper_bound[known], cost)

        guessed = partial(self._guessed, plan, budget, upper_bound, np.maximum(plan.least, least))
        found = guessed(cases, USUAL_GAPS)
        if self.guesses and (still := [case for case in failing if case not in found]):
            found |= guessed(np.array(still), CUT_GAPS)
        if len(rest := cases[[case not in found for case in cases.tolist()]]):
            if self.guesses and (hard := {case: failing[case] for case in rest.tolist() if case in failing}):
                plan = self._fully_cut(penalty, hard)
            found |= self._tree(plan, rest, 1, budget, upper_bound)
        for dearer in OVERWEIGHTING:
            # The budget is spent on designs that just fail. Dearer limits lead to stiffer ones.
            rest = rest[[penalized[n] and not (len(found[n].mass) or found[n].proven) for n in rest.tolist()]]
            if not len(rest):
                break
            plan = self._plan(self.cost + dearer * penalty)
            for case, stiffer in self._tree(plan, rest, 1, np.ones_like(budget), upper_bound).items():
                candidates = found[case].candidates + stiffer.candidates
                found[case] = replace(stiffer, open_bound=found[case].open_bound, candidates=candidates)
        floors = least.tolist()
        for case, one in found.items():
            bound = max(one.open_bound, floors[case])
            outcomes[case] = Outcome(one.picks.reshape(-1, width), one.mass, bound, one.candidates)
        return translated(outcomes, self._with_options) if self.mounted_parts else outcomes

    def _guessed(
        self, plan: Plan, budget: Ints, upper_bound: Floats, bound: Floats, cases: Ints, gaps: Sequence[float]
    ) -> dict[int, Outcome]:
        """The cases that a guess at the cutoff settles. The levels stay small, and a find is the best."""
        found: dict[int, Outcome] = {}
        for gap in gaps if self.guesses else ():
            guess = np.minimum(bound * gap, upper_bound)
            final = (guess == upper_bound).tolist()
            for case, outcome in self._tree(plan, cases, GUESS_WIDENING, budget, guess).items():
                if outcome.proven and (len(outcome.mass) or final[case]):
                    found[case] = outcome
            if not len(cases := cases[[case not in found for case in cases.tolist()]]):
                break
        return found

    def _plan(self, cost: Floats) -> Plan:
        return Plan(cost, self.links, self.chain.single_peak)

    def _penalized(self, plan: Plan, cases: Ints, first: Ints) -> tuple[Plan, Floats, dict[int, Ints]]:
        """The plan with the convex limits in it, and their penalties. `first` are its cheapest designs.

        Last, by case, the sizes of the new plan's cheapest design, where that fails a limit that has cuts.
        """
        chain, penalty = self.chain, np.zeros(self.cost.shape)
        if any(limits.tangents for limits in chain.overall):
            x = chain.compliance[cases[:, None], self.rows, first[:, : self.members]]
            soft = cases[total(self._tangents(x, cases) * x[:, None]).max(axis=1) > PASS]
            if len(soft):
                penalty[soft] = self._relaxed(plan, soft)
                plan = self._plan(self.cost + penalty)
                first = self._fitted(plan.cheapest_sizes()[cases], cases)
        failing = np.zeros(len(cases), bool)
        for limits in chain.overall:
            if limits.cuts:
                failing |= ~(limits.worst(self._with_options(first), cases) <= PASS)
        return plan, penalty, dict(zip(cases[failing].tolist(), first[failing, : self.members], strict=True))

    def _quickly_cut(self, plan: Plan, start: Floats, failing: dict[int, Ints]) -> Plan:
        """A plan with a few cuts in it, which mostly bounds well enough for a guess at the cutoff."""
        cases, sizes = np.array(list(failing)), np.array(list(failing.values()))
        cost, unit = np.where(plan.possible(), self.cost, np.inf), np.ones(self.count)
        unit[cases] = np.maximum(total(self.chain.mass[cases[:, None], self.rows, sizes]), 1e-9)
        best, bound, mean = start.copy(), plan.least.copy(), 2 * start / unit[:, None, None]
        for _ in range(QUICK_CUTS):
            new = {
                case: found
                for case, at in zip(cases.tolist(), sizes, strict=True)
                if (found := self._cuts(case, at))
            }
            if not new:
                break
            cases = np.array(list(new))
            tables = np.fmin([found[0] for found in new.values()], cutting_planes.LARGEST_ENTRY)
            for case, table in zip(new, tables, strict=True):
                self.cuts.setdefault(case, []).append(table)
            mean[cases], multiple = cutting_planes.mixed(cost[cases], mean[cases], tables, unit[cases])
            trial = best.copy()
            trial[cases] = mean[cases] * multiple[:, None, None]
            plan = self._plan(self.cost + trial)
            better = plan.least > bound
            best[better], bound[better] = trial[better], plan.least[better]
            sizes = plan.cheapest_sizes()[cases]
        return self._plan(self.cost + best)

    def _fully_cut(self, penalty: Floats, failing: dict[int, Ints]) -> Plan:
        """Add the penalties of Kelley's method to `penalty`, and give the plan with them."""
        for case, sizes in failing.items():
            if self._cuts(case, sizes):
                penalty[case], self.cuts[case] = cutting_planes.penalized(
                    partial(self._cheapest, case, [link.of_case(case) for link in self.links]),
                    partial(self._cuts, case),
                    penalty[case],
                    self.chain.mass[case],
                    float(self.heaviest[case]),
                )
        return self._plan(self.cost + penalty)

    def _relaxed(self, plan: Plan, cases: Ints) -> Floats:
        """The relaxation's penalties, over the sizes that the local checks leave possible."""
        x, heaviest = self.chain.compliance[cases], self.heaviest[cases]
        if self.strict:
            possible = plan.possible()[cases]
        else:
            possible = plan.through[cases] <= (plan.least[cases] + heaviest)[:, None, None]
        relaxed = relax(
            self.chain.curve.of(cases),
            lambda at, some: self._tangents(at, cases[some]),
            np.where(possible, x, np.inf).min(axis=2),
            np.where(possible, x, 0).max(axis=2),
            heaviest,
        )
        penalty = relaxed.penalty[..., None] * x
        penalty[:, 0] -= relaxed.credit[:, None]
        return penalty

    def _tangents(self, x: Floats, case: Ints) -> Floats:
        each = [limits.tangents(x, case) for limits in self.chain.overall if limits.tangents]
        return np.concatenate(each, axis=1)

    def _cheapest(self, case: int, links: list[Link], penalty: Floats) -> tuple[float, Ints]:
        plan = Plan((self.cost[case] + penalty)[None], links, self.chain.single_peak)
        return plan.least.item(), plan.cheapest_sizes()[0]

    def _cuts(self, case: int, sizes: Ints) -> list[Floats]:
        return [cut for limits in self.chain.overall if limits.cuts for cut in limits.cuts(case, sizes)]

    def _keep_ties(self, picks: Ints) -> Array:
        return (picks[:, list(self.chain.ties)] == picks[:, list(self.chain.ties.values())]).all(axis=1)

    def _fitted(self, sizes: Ints, case: Ints) -> Ints:
        """Designs with these sizes and the cheapest fittings for them."""
        slots = [fitting.by_slot(sizes, case).argmin(axis=1) for fitting in self.mounted_parts]
        return np.column_stack([sizes, *slots]) if slots else sizes

    def _with_options(self, picks: Ints) -> Ints:
        slots = zip(self.mounted_parts, picks.T[self.members :], strict=True)
        options = [fitting.option(picks, slot) for fitting, slot in slots]
        return np.column_stack([picks[:, : self.members], *options]) if options else picks

    def _worst(self, picks: Ints, case: Ints) -> Floats:
        """In a strict search, a design that fails one limit or cut is spared the others."""
        worst, picks = np.zeros(len(picks)), self._with_options(picks)
        for one in self.cuts.keys() & set(np.unique(case).tolist()) if self.strict and self.cuts else ():
            rows = np.flatnonzero(case == one)
            for cut in self.cuts[one]:
                worst[rows[total(cut[self.rows, picks[rows, : self.members]]) > 1e-9]] = np.inf
        for limits in self.chain.overall:
            rows = np.flatnonzero(worst <= PASS) if self.strict else np.arange(len(picks))
            if len(rows):
                worst[rows] = np.maximum(worst[rows], limits.worst(picks[rows], case[rows]))
        return worst

    def _exact_cost(self, picks: Ints, case: Ints) -> Floats:
        """Of whole designs, without the overall limits."""
        start, sizes = case * (self.members * self.sizes), picks.T[: self.members]
        cost = reduce(np.add, (self.own_cost.take(start + n * self.sizes + at) for n, at in enumerate(sizes)))
        for fitting, slot in zip(self.mounted_parts, picks.T[self.members :], strict=True):
            cost += fitting.by_slot(picks, case, slot)
        if not self.strict:
            pairs = (as_cost(link[sizes[n], sizes[n + 1], case]) for n, link in enumerate(self.chain.links))
            cost += self.penalty_unit[case] * sum(pairs)
        return cost

    def _tree(
        self, plan: Plan, cases: Ints, widening: int, budget: Ints, upper_bound: Floats
    ) -> dict[int, Outcome]:
        """Search these cases. The nodes number them afresh."""
        width, start = WIDTH * widening, plan.onward[0][cases, 0]
        # A window holds a few of the sizes, but how many depends on the group, so it must not set a width.
        work = -(-self.sizes * max(self.members, FEW_MEMBERS) // (4 * FEW_MEMBERS))
        levels = [Level(lambda nodes, upper_bound: nodes.branch(start[nodes.case], upper_bound), 1)]
        for link, window in enumerate(plan.windows(cases, upper_bound[cases])):
            levels.append(Level(partial(self._next_member, window, link), width, work))
        if self.keep > 1 or any(fitting.overall for fitting in self.chain.mounted_parts):
            levels += [
                Level(partial(self._next_fitting, cases, one), 4 * width, one.slots)
                for one in self.mounted_parts
            ]
        slots = max((fitting.slots for fitting in self.mounted_parts), default=1)
        levels.append(Level(partial(self._judge, cases), LEAF_WIDTH * widening, max(slots // 4, 2)))
        outcomes = best_first(levels, self.keep, budget[cases], upper_bound[cases])
        return dict(zip(cases.tolist(), outcomes, strict=True))

    def _next_member(self, window: Window, link: int, nodes: Nodes, upper_bound: Floats) -> Nodes:
        size, case = nodes.picks[:, -1], nodes.case
        _, phases, sizes, next_sizes = window.ahead.shape
        state = (np.arange(len(window.first)) * (phases * sizes) - window.first).take(case) + size
        if self.chain.single_peak and link:
            state += sizes * (size < reduce(np.maximum, nodes.picks.T))
        bounds = window.ahead.reshape(-1, next_sizes).take(state, axis=0)
        bounds += (nodes.bound - window.to_go.take(state))[:, None]
        if link + 1 in self.chain.ties:
            tied = nodes.picks[:, self.chain.ties[link + 1]] - window.next_first.take(case)
            bounds[np.arange(next_sizes) != tied[:, None]] = np.inf
        children = nodes.branch(bounds, upper_bound)
        children.picks[:, -1] += window.next_first.take(children.case)
        return children

    def _next_fitting(
        self, cases: Ints, fitting: MountedPartCosts, nodes: Nodes, upper_bound: Floats
    ) -> Nodes:
        case = cases.take(nodes.case)
        so_far = nodes.bound - fitting.charged(nodes.picks, case)
        return nodes.branch(fitting.by_slot(nodes.picks, case) + so_far[:, None], upper_bound)

    def _judge(self, cases: Ints, nodes: Nodes, upper_bound: Floats) -> Nodes:
        case = cases.take(nodes.case)
        if nodes.picks.shape[1] == self.members:
            nodes = nodes._replace(picks=self._fitted(nodes.picks, case))
        cost = self._exact_cost(nodes.picks, case)
        if not self.strict:
            shortfall = by_shortfall(self._worst(nodes.picks, case))
            return nodes._replace(bound=cost + self.penalty_unit[case] * shortfall)
        # A bound above the mass means a broken cut. Of the rest, the lightest few usually settle the matter.
        hopeful = np.flatnonzero((cost <= upper_bound.take(nodes.case)) & (nodes.bound <= cost * PASS + 1e-9))
        designs = nodes._replace(bound=cost).take(hopeful[np.argsort(cost[hopeful], kind="stable")])
        passing, place, judged = designs.take(hopeful[:0]), places(designs.case), FIRST_JUDGED * self.keep
        while len(place):
            few = designs.take(place < judged)
            passing = few.take(self._worst(few.picks, cases.take(few.case)) <= PASS).join(passing)
            enough = nth_least(passing, self.keep, len(cases)) * (1 + 1e-8) + 1e-6
            later = (place >= judged) & (designs.bound <= enough.take(designs.case))
            designs, place, judged = designs.take(later), place[later], judged * 6
        return passing
