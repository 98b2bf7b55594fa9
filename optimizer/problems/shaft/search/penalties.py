"""A shaft's checks on one diameter or two neighbours, as the tables of penalties that the search reads.

The cases are the last axis here. Under `must_pass` the tables hold True for a failure, and adding them is
a logical or.
"""

from functools import lru_cache

import numpy as np

from optimizer.arrays import Array, Bools, Floats, Ints
from optimizer.catalogues.table import Table
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.shaft.analysis import section_strength, span_strength
from optimizer.problems.shaft.analysis.shaft import Candidates, Shaft
from optimizer.problems.shaft.model import StepRule
from optimizer.search.dynamic_programming import as_cost
from optimizer.search.outcome import BROKEN_RULE, PASS, Penalty, must_pass

BLOCK = 30_000
"""Sections times cases that are in the processor's cache at once."""


def _fails(utilisation: Array) -> Bools:
    return ~(utilisation <= PASS)


@lru_cache(maxsize=128)
def _step_penalties(rule: StepRule, sizes: tuple[float, ...], penalty: Penalty) -> Array:
    return _rule_penalty(rule(np.array(sizes)[:, None], np.array(sizes)), penalty)[..., None]


@lru_cache(maxsize=16)
def bore_penalties(bearings: Table, sizes: tuple[float, ...], penalty: Penalty) -> Floats:
    return _rule_penalty(np.array(sizes)[:, None] == bearings["bore_mm"], penalty)


def _rule_penalty(met: Array, penalty: Penalty) -> Array:
    return penalty(np.where(met, 0.0, BROKEN_RULE))


def local_penalties(
    shaft: Shaft, setups: Ints, steel_row: int, penalty: Penalty
) -> tuple[Floats, list[Array]]:
    """The checks on one diameter and on two neighbours: a `Chain`'s `penalty` and `links`."""
    penalty = _fails if penalty is must_pass else penalty
    model, sizes, table = shaft.model, shaft.sizes, shaft.table
    limits, points, parts = model.limits, len(shaft.statics.names), len(model.points)

    by_entry = _strength_penalties(shaft, setups, steel_row, penalty)
    links = [
        by_entry.take(left, axis=0) + by_entry.take(right.T, axis=0)
        for left, right in zip(table.entry[parts:points], table.entry[points + parts :], strict=True)
    ]
    fits_blank = ~(sizes > model.treatment.steels["max_diameter_mm"][steel_row])
    single = _rule_penalty((sizes > np.array(shaft.widest_bore_mm)[:, None]) & fits_blank, penalty)
    single = single[..., None].repeat(len(setups), axis=2)
    for point in range(parts):
        first, second = shaft.statics.seat(point)
        sides = by_entry[table.entry[point, :, 0]], by_entry[table.entry[points + point, :, 0]]
        if first == second:
            single[first] += np.maximum(*sides)
        else:
            single[first] += sides[0]
            single[second] += sides[1]

    every = np.arange(len(sizes))[:, None]
    every_size = Candidates(every[None], np.array([steel_row]), setups[None])
    if limits.equivalent_stress_mpa or limits.twist_deg_per_m:
        values = shaft.segment_values(every_size)
        for value, limit in zip(values, (limits.equivalent_stress_mpa, limits.twist_deg_per_m), strict=True):
            if limit:
                single += penalty(value / limit)
    for point in shaft.hubs:
        hub, by_size = Evaluation(0), np.zeros_like(single[0])
        shaft.check_hub(hub, point, every, every_size)
        for check in hub.checks.values():
            by_size += penalty(check.utilisation)
        first, second = shaft.statics.seat(point)
        if first == second:
            single[first] += by_size
        else:
            links[first] += by_size[np.minimum(every, every.T)]
    for covered in shaft.statics.covered:
        span_strength.check(shaft, span := Evaluation(0), covered, every, every_size)
        for check in span.checks.values():
            single[covered] += penalty(check.utilisation)
    for point in shaft.keyways.placed:
        own = shaft.statics.seat(point)[0]
        for other, away_mm in shaft.keyways.steps_beside(point).items():
            half_mm = np.atleast_2d(shaft.keyways.length_mm(point, sizes[:, None], setups)) / 2
            over = (every > every.T)[..., None] * penalty(half_mm / away_mm[setups])[:, None]
            links[min(own, other)] += over if own < other else over.swapaxes(0, 1)
    for link, segment in zip(links, model.segments[1:], strict=True):
        if segment.step:
            link += _step_penalties(segment.step, model.sizes, penalty)
    return as_cost(np.ascontiguousarray(single.transpose(2, 0, 1))), links


def _strength_penalties(shaft: Shaft, setups: Ints, steel_row: int, penalty: Penalty) -> Array:
    """(entries of the strength table, cases), for fatigue and yield."""
    table, limits = shaft.table, shaft.model.limits
    by_entry = penalty(np.zeros((len(table.cautions), len(setups))))
    for kind, limit in enumerate((limits.fatigue_safety, limits.yield_safety)):
        if not limit:
            continue
        # A neighbour's size often changes nothing, and a run of equal entries is worked out once.
        coefficients, starts = table.coefficients[:, kind, steel_row], table.counts.cumsum() - table.counts
        new = np.append(True, (coefficients[:, 1:] != coefficients[:, :-1]).any(axis=0))
        new[starts] = True
        coefficients, counts = coefficients.compress(new, axis=1), np.add.reduceat(new, starts)
        loads, step = shaft.loads[:, kind][..., setups].swapaxes(1, 2), max(1, BLOCK // counts.sum())
        blocks = (loads[:, at : at + step].repeat(counts, axis=2) for at in range(0, len(setups), step))
        utilisations = (
            section_strength.utilisation(coefficients, block, shaft.model.treatment) for block in blocks
        )
        by_run = np.concatenate([penalty(utilisation * limit) for utilisation in utilisations])
        by_entry += np.ascontiguousarray(by_run.T).take(new.cumsum() - 1, axis=0)
    return by_entry
