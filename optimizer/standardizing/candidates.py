"""Finding candidate layouts: the cases' own optima, and layouts built for groups of cases.

One case's optimum often fails its neighbours, or passes them only with much to spare. So each round covers
the cases roughly with the layouts known, and then searches for the lightest layout of each resulting group,
of each pair of groups that nearly share one, and of each group with the cases that it narrowly misses.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.search import set_cover
from optimizer.standardizing.cases import Cases, Layout
from optimizer.standardizing.coverage import Coverage
from optimizer.standardizing.executor import Executor
from optimizer.standardizing.layout_trials import joint_layout

MAX_TRIALS = 15_000_000
"""Cases times the sweep's own designs that are tried on them."""
MAX_SEARCHES = 36_000
"""Cases times the layouts of some parts that are completed on them, unless covering needs more."""
SAMPLE = 600
STRETCHES = {1.0: 1.0, 1.2: 1.05, 1.6: 1.12, 2.2: 1.22}
"""A group takes in the cases that its layout fails by up to a utilisation, if their present layout is
heavier than it by more than a factor: a guess at what the stretch will cost."""
ROUNDS, GROUPS_A_ROUND, NEIGHBOURS = 6, 120, 3
SMALL = 16
"""Up to this many cases, a group is represented by all of its cases."""


def find_candidates(
    executor: Executor,
    cases: Cases,
    paths: tuple[str, ...],
    alternatives: Sequence[Layout],
    count: int | None,
    overweight_pct: float | None,
) -> Coverage:
    """Candidates for `count` layouts, or for staying within `overweight_pct`."""
    designs = [layout for layout, _ in Counter(cases.own).most_common()] + list(alternatives)
    everything, tried = Coverage(executor, cases, paths), set[tuple[int, ...]]()
    built: list[Layout] = []
    if len(cases.number) > SAMPLE:
        rows = np.sort(np.random.default_rng(0).choice(len(cases.number), SAMPLE, replace=False))
        sample = Coverage(executor, cases.take(rows), paths)
        sample.add(sample.cases.own)
        _improve(sample, count, overweight_pct, ROUNDS - 1, tried)
        built = sample.layouts
    room = max(MAX_TRIALS // len(cases.number), len(built))
    everything.add(list(dict.fromkeys(built + designs))[:room])
    everything.cover_all(overweight_pct)
    _improve(everything, count, overweight_pct, 2 if built else ROUNDS, tried)
    return everything


def part_candidates(
    whole: Coverage, parts: tuple[str, ...], count: int | None, overweight_pct: float | None
) -> Coverage:
    """Layouts of some choices. Each takes a search on each case, so only the most promising are tried.

    They are judged by the whole layouts that hold them, which can only overstate their mass.
    """
    places = [whole.paths.index(path) for path in parts]

    def of_parts(layout: Layout) -> Layout:
        return tuple(layout[place] for place in places)

    holding: dict[Layout, list[int]] = {}
    for column, layout in enumerate(whole.layouts):
        holding.setdefault(of_parts(layout), []).append(column)
    cost, layouts = whole.within(overweight_pct), list(holding)
    cost = np.column_stack([cost[:, columns].min(axis=1) for columns in holding.values()])
    room, weight = MAX_SEARCHES // len(cost), whole.cases.weight
    serves = np.isfinite(cost)
    order = [
        *set_cover.fewest(serves[serves.any(axis=1)]).columns,
        *set_cover.greedy(cost, weight, count or 1),
    ]
    room = max(room, len(set(order)))
    order += [*set_cover.greedy(cost, weight, room), *range(len(layouts))]
    cases = whole.cases._replace(own=[of_parts(layout) for layout in whole.cases.own])
    coverage = Coverage(whole.executor, cases, parts)
    coverage.add(layouts[column] for column in list(dict.fromkeys(order))[:room])
    coverage.cover_all(overweight_pct)
    return coverage


def _improve(
    coverage: Coverage,
    count: int | None,
    overweight_pct: float | None,
    rounds: int,
    tried: set[tuple[int, ...]],
) -> None:
    for _ in range(rounds):
        weight = coverage.cases.weight
        rough = [set_cover.greedy(coverage.excess, weight)]
        if overweight_pct is not None:
            rough.insert(0, set_cover.greedy(coverage.within(overweight_pct), weight))
        elif count and count > len(rough[0]):
            rough.insert(0, set_cover.greedy(coverage.excess, weight, count))
        groups: list[tuple[int, ...]] = []
        for chosen in rough:
            fresh = [
                group
                for group in dict.fromkeys(_groups(coverage, chosen))
                if len(group) > 1 and group not in tried
            ]
            groups += fresh[: GROUPS_A_ROUND // len(rough)]
            tried.update(groups)
        if not groups:
            break
        found = dict(coverage.executor.map("building layouts", partial(joint_layout, coverage.paths), groups))
        coverage.add(found[place] for place in sorted(found) if found[place])


def _groups(coverage: Coverage, chosen: Ints) -> Iterator[tuple[int, ...]]:
    """Cases to build a layout for, the most promising first."""
    owner = coverage.excess[:, chosen].argmin(axis=1)
    members = [np.flatnonzero(owner == group) for group in np.unique(owner)]
    used = coverage.utilisation[:, chosen[np.unique(owner)]]
    paid = coverage.cases.optimum + coverage.excess[:, chosen].min(axis=1)
    strain = np.array([used[rows].max(axis=0) for rows in members])
    distance = np.minimum(strain, strain.T) + np.diag(np.full(len(members), np.inf))
    nearest = np.argsort(distance, axis=1, kind="stable")
    for rank in range(min(NEIGHBOURS, len(members) - 1)):
        for group in np.argsort(distance[np.arange(len(members)), nearest[:, rank]], kind="stable"):
            yield _witnesses(coverage.cases, np.union1d(members[group], members[nearest[group, rank]]))
        if rank == 0:
            yield from _stretched(coverage, members, used, paid)
    if len(members) == 1:
        yield _witnesses(coverage.cases, members[0])


def _stretched(
    coverage: Coverage, members: Sequence[Ints], used: Floats, paid: Floats
) -> Iterator[tuple[int, ...]]:
    for stretch, heavier in STRETCHES.items():
        for rows, utilisation in zip(members, used.T, strict=True):
            gaining = np.flatnonzero((utilisation <= stretch) & (paid > paid[rows].max() * heavier))
            yield _witnesses(coverage.cases, np.union1d(rows, gaining))


def _witnesses(cases: Cases, rows: Ints) -> tuple[int, ...]:
    """The numbers of a group's corner cases, heaviest first: the heaviest and lightest at each extreme."""
    rows = rows[np.argsort(-cases.optimum[rows], kind="stable")]
    corner = np.full(len(rows), len(cases.number) <= SMALL)
    corner[[0, -1]] = True
    for trait in cases.traits[rows].T:
        for extreme in (np.fmin.reduce(trait), np.fmax.reduce(trait)):
            at = np.flatnonzero(trait == extreme)
            corner[at[:1]] = corner[at[-1:]] = True
    return tuple(cases.number[rows[corner]].tolist())
