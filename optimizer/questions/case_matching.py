"""Which case of one run is which of another."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from optimizer.arrays import Bools, Ints
from optimizer.questions.case_inputs import UNSET, Input
from optimizer.studies.study import Study

BY_ID, BY_INPUTS, BY_ROW = WAYS = ("id", "inputs", "row")
NONE = -1


class Pairs(NamedTuple):
    """Every case of B in order, and then those that only A has. `NONE` stands for a missing case or way."""

    a: Ints
    b: Ints
    way: Ints
    """The place in `WAYS` of what matched them."""


class _Round(NamedTuple):
    way: str
    columns: list[tuple[Ints, Ints]]
    """What must be equal, in A and in B."""
    among: tuple[Bools | bool, Bools | bool] = True, True


def match(a: Study, b: Study, inputs: Mapping[str, Input]) -> Pairs:
    """Each round pairs cases that the stricter ones before it left. Equal cases are paired in order."""
    partner, way, taken = np.full(len(b), NONE), np.full(len(b), NONE), np.zeros(len(a), bool)
    for one in _rounds(a, b, inputs):
        left, right = np.flatnonzero(~taken & one.among[0]), np.flatnonzero((partner == NONE) & one.among[1])
        if not (len(left) and len(right)):
            continue
        found = _equal(left, right, one.columns)
        paired, left = right[found != NONE], left[found[found != NONE]]
        partner[paired], way[paired], taken[left] = left, WAYS.index(one.way), True
    missing = np.full(len(a) - taken.sum(), NONE)
    return Pairs(
        np.append(partner, np.flatnonzero(~taken)),
        np.append(np.arange(len(b)), missing),
        np.append(way, missing),
    )


def _rounds(a: Study, b: Study, inputs: Mapping[str, Input]) -> Iterator[_Round]:
    every = [(one.a, one.b) for one in inputs.values()]
    computed = [(one.a, one.b) for one in inputs.values() if one.key.steps]
    swept = [(one.a, one.b) for one in inputs.values() if one.swept]
    unnamed: tuple[Bools | bool, Bools | bool] = True, True
    if (ids := inputs.get("id")) and (ids.a != UNSET).any() and (ids.b != UNSET).any():
        for columns in (computed, swept):
            yield _Round(BY_ID, [(ids.a, ids.b), *columns], (ids.a != UNSET, ids.b != UNSET))
        unnamed = ids.a == UNSET, ids.b == UNSET
    if len(every) > len(computed):
        yield _Round(BY_INPUTS, every, unnamed)
    yield _Round(BY_INPUTS, computed, unnamed)
    if a.table and b.table and a.table.count == b.table.count:
        rows = np.arange(len(a)) // a.grid_size, np.arange(len(b)) // b.grid_size
        yield _Round(BY_ROW, [rows, *swept], unnamed)


def _equal(left: Ints, right: Ints, columns: list[tuple[Ints, Ints]]) -> Ints:
    """For each of the cases `right`, the place in `left` of its equal, or `NONE`."""
    group = np.zeros(len(left) + len(right), np.int64)
    for first, second in columns:
        codes = np.append(first[left], second[right]) - UNSET
        group = pd.factorize(group * (int(codes.max()) + 1) + codes)[0]
    keys = [
        side * len(group) + pd.Series(side).groupby(side).cumcount().to_numpy()
        for side in np.split(group, [len(left)])
    ]
    return np.asarray(pd.Index(keys[0]).get_indexer(pd.Index(keys[1])))
