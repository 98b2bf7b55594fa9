"""The exact search for a row of members that each take a size: a shaft's segments, or a bar's.

Checks on one member or two neighbours arrive as tables of penalties. Dynamic programming along the row gives
the least cost still to come from every size, and `relaxation` and `cuts` add the limits that involve all
members. Together they bound every partial design in `tree.best_first`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial, reduce
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.search import cuts
from optimizer.search.cuts import Cuts
from optimizer.search.fittings import Fitting, FittingCosts
from optimizer.search.outcome import PASS, Outcome, by_shortfall
from optimizer.search.relaxation import MassCurve, Relaxed, Tangents, relax
from optimizer.search.tree import Level, Nodes, best_first

WIDTH, LEAF_WIDTH, FIRST_JUDGED = 48, 512, 12
USUAL_GAP, FEW_MEMBERS = 1.025, 8
"""Most optima of a short chain are within this factor of the relaxation's bound."""
OVERWEIGHTING = (1.1, 1.5, 4.0)
MISS_BUDGET = 20_000


class Overall(NamedTuple):
    """Limits that involve every member. Without tangents or cuts they act only at the leaves."""

    worst: Callable[[Ints], Floats]
    """The worst utilisation of complete designs. Where that passes, it may be overstated."""
    tangents: Tangents | None = None
    cuts: Cuts | None = None

    def from_size(self, first: int, shift: Ints) -> "Overall":
        def shifted(sizes: Ints) -> list[Floats]:
            return [cut[:, first:] for cut in self.cuts(sizes + first)] if self.cuts else []

        return Overall(lambda picks: self.worst(picks + shift), self.tangents, self.cuts and shifted)


@dataclass(frozen=True)
class Chain:
    """All members pick from one ascending list of sizes. A design is their picks, then the fittings'."""

    mass: Floats
    """(members, sizes); infinite for a size that the member is not offered."""
    penalty: Floats
    """(members, sizes), from `must_pass` or `by_shortfall`."""
    link_penalty: Floats
    """(members - 1, sizes, sizes)."""
    compliance: Floats
    """(members, sizes), finite."""
    curve: MassCurve
    overall: Sequence[Overall] = ()
    fittings: Sequence[Fitting] = ()
    ties: dict[int, int] = field(default_factory=dict)
    """A member, and an earlier one whose size it must take."""
    single_peak: bool = False

    def from_size(self, first: int) -> "Chain":
        """This chain without the sizes before `first`."""
        shift = first * (np.arange(len(self.mass) + len(self.fittings)) < len(self.mass))
        return Chain(
            self.mass[:, first:],
            self.penalty[:, first:],
            self.link_penalty[:, first:, first:],
            self.compliance[:, first:],
            self.curve,
            [limits.from_size(first, shift) for limits in self.overall],
            [fitting.from_size(first) for fitting in self.fittings],
            self.ties,
            self.single_peak,
        )

    def also_passing(self, other: "Chain") -> "Chain":
        """This chain with the checks of another one, which has the same members and options."""
        return replace(
            self,
            penalty=self.penalty + other.penalty,
            link_penalty=self.link_penalty + other.link_penalty,
            overall=[*self.overall, *other.overall],
            fittings=[
                ours.also_passing(theirs) for ours, theirs in zip(self.fittings, other.fittings, strict=True)
            ],
            ties=other.ties | self.ties,
            single_peak=self.single_peak or other.single_peak,
        )


def lightest(chain: Chain, keep: int, budget: int, cutoff: float = np.inf) -> Outcome:
    """The `keep` lightest designs that pass, of those no heavier than `cutoff`. It takes `must_pass`."""
    # The work grows with the square of the number of sizes, and the smallest seldom suit any member.
    first = int((chain.mass + chain.penalty < np.inf).any(axis=0).argmax())
    outcome = _Search(chain.from_size(first), strict=True).run(keep, budget, cutoff)
    outcome.picks[:, : len(chain.mass)] += first
    return outcome


def nearest_miss(chain: Chain) -> Outcome:
    """One design with small penalties; its `mass` is their sum. Penalties come from `by_shortfall`."""
    for attempt in (chain, replace(chain, single_peak=False), replace(chain, single_peak=False, ties={})):
        search = _Search(attempt, strict=False)
        outcome = search.run(1, MISS_BUDGET, np.inf)
        if len(outcome.picks):
            break
    return replace(outcome, mass=outcome.mass / search.penalty_unit)


class _Plan(NamedTuple):
    """The least cost of finishing from each state: a size, and whether the sizes have begun to fall."""

    start: Floats
    """(sizes,): the cheapest design that starts with each."""
    ahead: list[Floats]
    """For each link (phases, sizes, next sizes): the cheapest finish through the next size."""
    to_go: list[Floats]
    """The least of `ahead` over the next size."""


class _Search:
    def __init__(self, chain: Chain, strict: bool) -> None:
        self.chain, self.strict = chain, strict
        self.members, sizes = chain.mass.shape
        self.rows = np.arange(self.members)
        self.heaviest = float(np.where(np.isfinite(chain.mass), chain.mass, 0).max(axis=1).sum())
        self.heaviest += sum(
            float(one.mass.max(initial=0, where=one.mass < np.inf)) for one in chain.fittings
        )
        self.penalty_unit = 1.0 if strict else 1e8 * self.heaviest
        self.own_cost = chain.mass + self.penalty_unit * chain.penalty
        self.fittings = [FittingCosts(fitting, self.penalty_unit) for fitting in chain.fittings]
        self.cuts: list[Floats] = []
        self.cost = self.own_cost.copy()
        self.links = chain.link_penalty * self.penalty_unit
        for fitting in self.fittings:
            fitting.charge(self.cost, self.links)
        for member, earlier in chain.ties.items():
            shut = np.isinf(self.cost[member]) | np.isinf(self.cost[earlier])
            self.cost[member, shut] = self.cost[earlier, shut] = np.inf
            if earlier == member - 1:
                self.links[earlier] += np.where(np.eye(sizes), 0, np.inf)
        self.links = self.links[:, None] + _phases(sizes) if chain.single_peak else self.links[:, None]

    def run(self, keep: int, budget: int, cutoff: float) -> Outcome:
        plan = self._plan(self.cost)
        least = plan.start.min()
        if least > min(cutoff * PASS, 1e300):
            return Outcome(np.zeros((0, self.members + len(self.chain.fittings)), np.int32), np.zeros(0))
        if self.strict:
            cutoff = min(cutoff, self.heaviest)
        first = self._fitted(self._cheapest_sizes(plan)[None])[0]
        x = self.chain.compliance[self.rows, first[: self.members]]
        penalty = np.zeros_like(self.cost)
        if any(limits.tangents for limits in self.chain.overall) and (self._tangents(x) @ x).max() > PASS:
            relaxed = self._relax(plan)
            penalty = relaxed.penalty[:, None] * self.chain.compliance
            penalty[0] -= relaxed.credit
            plan = self._plan(self.cost + penalty)
        if any(limits.cuts for limits in self.chain.overall) and self._cuts(self._cheapest_sizes(plan)):
            penalty, self.cuts = cuts.penalized(
                self._cheapest, self._cuts, penalty, self.chain.mass, self.heaviest
            )
            plan = self._plan(self.cost + penalty)
        if penalty.any():
            outcome = self._run_penalized(plan, penalty, keep, budget, cutoff, least)
        else:
            if keep == 1 and self._keeps_ties(first) and self._worst(first[None])[0] <= PASS:
                cutoff = min(cutoff, self._exact_cost(first[None])[0])
            outcome = _one_case(self._levels(plan, keep, 1), keep, budget, cutoff)
        picks = outcome.picks.reshape(-1, len(first))
        return Outcome(picks, outcome.mass, max(outcome.open_bound, float(least)), outcome.candidates)

    def _run_penalized(
        self, plan: _Plan, penalty: Floats, keep: int, budget: int, cutoff: float, least: float
    ) -> Outcome:
        """Search with the overall limits penalized into the plan."""
        guess = max(plan.start.min(), least) * USUAL_GAP
        if self.strict and keep == 1 and self.members <= FEW_MEMBERS and guess < cutoff:
            # Under a cutoff from the start, the levels stay small. Whatever is found under it is the best.
            outcome = _one_case(self._levels(plan, keep, 8), keep, budget, guess)
            if len(outcome.mass) and outcome.proven:
                return outcome
        outcome = _one_case(self._levels(plan, keep, 1), keep, budget, cutoff)
        for dearer in OVERWEIGHTING:
            if len(outcome.mass) or outcome.proven:
                break
            # The budget is spent on designs that just fail. Dearer limits lead to stiffer ones.
            plan = self._plan(self.cost + dearer * penalty)
            stiffer = _one_case(self._levels(plan, keep, 1), keep, 1, cutoff)
            outcome = replace(
                stiffer, open_bound=outcome.open_bound, candidates=outcome.candidates + stiffer.candidates
            )
        return outcome

    def _levels(self, plan: _Plan, keep: int, widening: int) -> list[Level]:
        width = WIDTH * widening
        levels = [Level(lambda nodes, cutoff: nodes.branch(plan.start[None], cutoff), 1)]
        levels += [Level(partial(self._next_member, plan, link), width) for link in range(self.members - 1)]
        if keep > 1 or any(fitting.overall for fitting in self.chain.fittings):
            levels += [
                Level(partial(self._next_fitting, n), 4 * width) for n in range(len(self.chain.fittings))
            ]
        return [*levels, Level(partial(self._judge, keep), LEAF_WIDTH * widening)]

    def _keeps_ties(self, pick: Ints) -> bool:
        return all(pick[member] == pick[earlier] for member, earlier in self.chain.ties.items())

    def _plan(self, cost: Floats) -> _Plan:
        ahead: list[Floats] = []
        to_go: list[Floats] = [np.zeros((1, cost.shape[1]))]
        for link in reversed(range(self.members - 1)):
            through = self.links[link] + (cost[link + 1] + to_go[0])[:, None, :]
            if self.chain.single_peak:
                np.minimum(through[0], through[1], out=through[0])
            ahead.insert(0, through)
            to_go.insert(0, through.min(axis=2))
        return _Plan(cost[0] + to_go[0][0], ahead, to_go)

    def _cheapest_sizes(self, plan: _Plan) -> Ints:
        path = [int(plan.start.argmin())]
        for through in plan.ahead:
            path.append(int(through[int(self.chain.single_peak and path[-1] < max(path)), path[-1]].argmin()))
        return np.array(path)

    def _cheapest(self, penalty: Floats) -> tuple[float, Ints]:
        plan = self._plan(self.cost + penalty)
        return float(plan.start.min()), self._cheapest_sizes(plan)

    def _cuts(self, sizes: Ints) -> list[Floats]:
        return [cut for limits in self.chain.overall if limits.cuts for cut in limits.cuts(sizes)]

    def _fitted(self, sizes: Ints) -> Ints:
        """Designs with these sizes and the cheapest fittings for them."""
        return np.column_stack([sizes, *(fitting.cheapest(sizes) for fitting in self.fittings)])

    def _relax(self, plan: _Plan) -> Relaxed:
        """The relaxation, over the sizes that the local checks leave possible."""
        possible = [plan.start <= plan.start.min() + self.heaviest]
        for through, to_go in zip(plan.ahead, plan.to_go, strict=False):
            reached = possible[-1]
            possible.append((through[0, reached] <= to_go[0, reached, None] + self.heaviest).any(axis=0))
        x = self.chain.compliance
        return relax(
            self.chain.curve,
            self._tangents,
            np.where(possible, x, np.inf).min(axis=1),
            np.where(possible, x, 0).max(axis=1),
            self.heaviest,
        )

    def _tangents(self, x: Floats) -> Floats:
        return np.concatenate([limits.tangents(x) for limits in self.chain.overall if limits.tangents])

    def _worst(self, picks: Ints) -> Floats:
        """In a strict search, a design that fails one limit or cut is spared the others."""
        worst = np.zeros(len(picks))
        for cut in self.cuts if self.strict else ():
            worst[cut[self.rows, picks[:, : self.members]].sum(axis=1) > 1e-9] = np.inf
        for limits in self.chain.overall:
            rows = np.flatnonzero(worst <= PASS) if self.strict else np.arange(len(picks))
            if len(rows):
                worst[rows] = np.maximum(worst[rows], limits.worst(picks[rows]))
        return worst

    def _next_member(self, plan: _Plan, link: int, nodes: Nodes, cutoff: Floats) -> Nodes:
        size = nodes.picks[:, -1]
        ahead, state = plan.ahead[link], size
        if self.chain.single_peak and link:
            state = size + ahead.shape[1] * (size < reduce(np.maximum, nodes.picks.T))
        bounds = ahead.reshape(-1, ahead.shape[2]).take(state, axis=0)
        bounds += (nodes.bound - plan.to_go[link].take(state))[:, None]
        if link + 1 in self.chain.ties:
            bounds[np.arange(bounds.shape[1]) != nodes.picks[:, self.chain.ties[link + 1], None]] = np.inf
        return nodes.branch(bounds, cutoff)

    def _next_fitting(self, number: int, nodes: Nodes, cutoff: Floats) -> Nodes:
        fitting = self.fittings[number]
        so_far = nodes.bound - fitting.charged(nodes.picks)
        return nodes.branch(fitting.by_option(nodes.picks) + so_far[:, None], cutoff)

    def _exact_cost(self, picks: Ints) -> Floats:
        """Of whole designs, without the overall limits."""
        sizes = picks[:, : self.members]
        cost = self.own_cost[self.rows, sizes].sum(axis=1)
        for fitting, option in zip(self.fittings, picks.T[self.members :], strict=True):
            cost += fitting.of(sizes, option)
        if not self.strict:
            cost += self.penalty_unit * self.chain.link_penalty[
                self.rows[:-1], sizes[:, :-1], sizes[:, 1:]
            ].sum(axis=1)
        return cost

    def _judge(self, keep: int, nodes: Nodes, cutoff: Floats) -> Nodes:
        if nodes.picks.shape[1] == self.members:
            nodes = nodes._replace(picks=self._fitted(nodes.picks))
        cost = self._exact_cost(nodes.picks)
        if not self.strict:
            return nodes._replace(bound=cost + self.penalty_unit * by_shortfall(self._worst(nodes.picks)))
        # A bound above the mass means a broken cut. Of the rest, the lightest few usually settle the matter.
        hopeful = np.flatnonzero((cost <= cutoff) & (nodes.bound <= cost * PASS + 1e-9))
        designs = nodes._replace(bound=cost).take(hopeful[np.argsort(cost[hopeful], kind="stable")])
        few = Nodes(*(part[: FIRST_JUDGED * keep] for part in designs))
        passing = few.take(self._worst(few.picks) <= PASS)
        if len(few.bound) == len(hopeful) or np.count_nonzero(passing.bound < few.bound[-1] - 1e-6) >= keep:
            return passing
        return designs.take(self._worst(designs.picks) <= PASS)


def _one_case(levels: list[Level], keep: int, budget: int, cutoff: float) -> Outcome:
    return best_first(levels, keep, budget, np.array([cutoff]))[0]


@lru_cache(maxsize=64)
def _phases(sizes: int) -> Floats:
    """Penalties that let the next size only rise, and only fall."""
    step = np.arange(sizes) - np.arange(sizes)[:, None]
    return np.where([step >= 0, step <= 0], 0, np.inf)
