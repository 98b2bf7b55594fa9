"""A shaft's checks on one diameter or two neighbours, as the tables of prices that the search reads."""

from functools import lru_cache

import numpy as np

from optimizer.arrays import Array, Floats
from optimizer.catalogues.table import Table
from optimizer.problems.evaluation import Evaluation
from optimizer.problems.shaft import strength
from optimizer.problems.shaft.kernel import Candidates, Shaft
from optimizer.problems.shaft.model import StepRule
from optimizer.search.outcome import BROKEN_RULE, Price


@lru_cache(maxsize=128)
def _step_prices(rule: StepRule, sizes: tuple[float, ...], price: Price) -> Floats:
    return _rule_price(rule(np.array(sizes)[:, None], np.array(sizes)), price)


@lru_cache(maxsize=64)
def bore_prices(bearings: Table, sizes: tuple[float, ...], price: Price) -> Floats:
    return _rule_price(np.array(sizes)[:, None] == bearings["bore_mm"], price)


def _rule_price(met: Array, price: Price) -> Floats:
    return np.where(met, 0.0, price(BROKEN_RULE))


def local_prices(shaft: Shaft, layout: int, steel_row: int, price: Price) -> tuple[Floats, Floats]:
    """The checks on one diameter (segments, sizes), and on two neighbours (steps, sizes, sizes)."""
    model, sizes, table = shaft.model, shaft.sizes, shaft.table
    limits, points, parts = model.limits, len(shaft.statics.names), len(model.points)
    every = np.arange(len(sizes))
    every_size = Candidates(every[None], np.array([steel_row]), np.array([layout]))

    usage = strength.usage(
        table.coefficients[:, :, steel_row], shaft.loads[..., layout].repeat(table.counts, axis=2)
    )
    by_entry = np.zeros(len(table.cautions))
    for used, limit in zip(usage, (limits.fatigue_safety, limits.yield_safety), strict=True):
        if limit:
            by_entry += price(used * limit)
    left, right = table.entry[parts:points], table.entry[points + parts :]
    links = by_entry.take(left) + by_entry.take(right).transpose(0, 2, 1)

    fits_blank = ~(sizes > model.treatment.steels["max_diameter_mm"][steel_row])
    single = _rule_price((sizes > np.array(shaft.widest_bore_mm)[:, None]) & fits_blank, price)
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
                single += price(value / limit)
    for point in shaft.hubs:
        hub = Evaluation(len(sizes))
        shaft.check_hub(hub, point, every, every_size)
        by_size = price(hub.utilisations()).sum(axis=0)
        first, second = shaft.statics.seat(point)
        if first == second:
            single[first] += by_size
        else:
            links[first] += np.where(sizes[:, None] < sizes, by_size[:, None], by_size)
    for point in shaft.keyways.placed:
        own = shaft.statics.seat(point)[0]
        for other, away_mm in shaft.keyways.steps_beside(point).items():
            half_mm = np.reshape(shaft.keyways.length_mm(point, sizes, np.array([layout])), (-1, 1)) / 2
            over = np.where(sizes < sizes[:, None], price(half_mm / away_mm[layout]), 0.0)
            links[min(own, other)] += over if own < other else over.T
    for link, segment in zip(links, model.segments[1:], strict=True):
        if segment.step:
            link += _step_prices(segment.step, model.sizes, price)
    return single, links
