"""A shaft's checks on one diameter or two neighbours, as the tables of penalties that the search reads."""

from functools import lru_cache

import numpy as np

from optimizer.arrays import Array, Floats
from optimizer.catalogues.table import Table
from optimizer.problems.evaluation import Evaluation
from optimizer.problems.shaft import strength
from optimizer.problems.shaft.kernel import Candidates, Shaft
from optimizer.problems.shaft.model import StepRule
from optimizer.search.outcome import BROKEN_RULE, Penalty


@lru_cache(maxsize=128)
def _step_penalties(rule: StepRule, sizes: tuple[float, ...], penalty: Penalty) -> Floats:
    return _rule_penalty(rule(np.array(sizes)[:, None], np.array(sizes)), penalty)


@lru_cache(maxsize=64)
def bore_penalties(bearings: Table, sizes: tuple[float, ...], penalty: Penalty) -> Floats:
    return _rule_penalty(np.array(sizes)[:, None] == bearings["bore_mm"], penalty)


def _rule_penalty(met: Array, penalty: Penalty) -> Floats:
    return np.where(met, 0.0, penalty(BROKEN_RULE))


def local_penalties(shaft: Shaft, setup: int, steel_row: int, penalty: Penalty) -> tuple[Floats, Floats]:
    """The checks on one diameter (segments, sizes), and on two neighbours (steps, sizes, sizes)."""
    model, sizes, table = shaft.model, shaft.sizes, shaft.table
    limits, points, parts = model.limits, len(shaft.statics.names), len(model.points)
    every = np.arange(len(sizes))
    every_size = Candidates(every[None], np.array([steel_row]), np.array([setup]))

    usage = strength.usage(
        table.coefficients[:, :, steel_row], shaft.loads[..., setup].repeat(table.counts, axis=2)
    )
    by_entry = np.zeros(len(table.cautions))
    for used, limit in zip(usage, (limits.fatigue_safety, limits.yield_safety), strict=True):
        if limit:
            by_entry += penalty(used * limit)
    left, right = table.entry[parts:points], table.entry[points + parts :]
    links = by_entry.take(left) + by_entry.take(right).transpose(0, 2, 1)

    fits_blank = ~(sizes > model.treatment.steels["max_diameter_mm"][steel_row])
    single = _rule_penalty((sizes > np.array(shaft.widest_bore_mm)[:, None]) & fits_blank, penalty)
    for point in range(parts):
        first, second = shaft.statics.seat(point)
        sides = by_entry[table.entry[point, :, 0]], by_entry[table.entry[points + point, :, 0]]
        if first == second:
            single[first] += np.maximum(*sides)
        else:
            single[first] += sides[0]
            single[second] += sides[1]

    if limits.equivalent_stress_mpa or limits.twist_deg_per_m:
        values = shaft.segment_values(every_size)
        for value, limit in zip(values, (limits.equivalent_stress_mpa, limits.twist_deg_per_m), strict=True):
            if limit:
                single += penalty(value / limit)
    for point in shaft.hubs:
        hub = Evaluation(len(sizes))
        shaft.check_hub(hub, point, every, every_size)
        by_size = penalty(hub.utilisations()).sum(axis=0)
        first, second = shaft.statics.seat(point)
        if first == second:
            single[first] += by_size
        else:
            links[first] += np.where(sizes[:, None] < sizes, by_size[:, None], by_size)
    for point in shaft.keyways.placed:
        own = shaft.statics.seat(point)[0]
        for other, away_mm in shaft.keyways.steps_beside(point).items():
            half_mm = np.reshape(shaft.keyways.length_mm(point, sizes, np.array([setup])), (-1, 1)) / 2
            over = np.where(sizes < sizes[:, None], penalty(half_mm / away_mm[setup]), 0.0)
            links[min(own, other)] += over if own < other else over.T
    for link, segment in zip(links, model.segments[1:], strict=True):
        if segment.step:
            link += _step_penalties(segment.step, model.sizes, penalty)
    return single, links
