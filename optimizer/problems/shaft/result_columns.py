"""The result columns of a shaft's checks in a sweep, derived from the definitions of the checks."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable

import numpy as np

from optimizer.problems.core.checks import CheckSet
from optimizer.problems.shaft import checks
from optimizer.problems.shaft.analysis.shaft import Shaft
from optimizer.problems.shaft.checks.check_subjects import ShaftDesigns
from optimizer.problems.shaft.model import Candidates


class SweepChanges:
    """Records what a sweep may change about a shaft that could add checks which its first case lacks."""

    def __init__(self, varies: Callable[[str], bool]) -> None:
        self._varies = varies
        self.limits: set[str] = set()
        """The keys under `[limits]` whose default depends on a key that is swept."""
        self.features: dict[str, set[str]] = defaultdict(set)
        """The features that each place may gain, by its name. A check's `varies_with` names them."""

    def add(self, place: str, **features: object) -> None:
        """Record the features that a place on the shaft may gain in the sweep: those passed as true."""
        self.features[place].update(feature for feature, may_gain in features.items() if may_gain)

    def may_switch_on(self, key: str) -> bool:
        return key in self.limits or self._varies(f"limits.{key}")


def possible_checks(shaft: Shaft, changes: SweepChanges) -> list[str]:
    """The names of the checks that these changes may add to the shaft, leaving out those of its bearings."""
    designs = ShaftDesigns(shaft, Candidates(np.zeros((len(shaft.model.segments), 1), int)))
    return [
        place.prefix + check.name
        for check_set, places in checks.subjects(designs)
        for place in places
        for check in check_set.checks
        if not changes.features[place.prefix[:-1]].isdisjoint(check.varies_with)
        or (any(map(changes.may_switch_on, check.switches)) and (not check.when or check.when(place)))
    ]


def checks_at(places: Iterable[str], *check_sets: CheckSet, features: Collection[str] = ()) -> list[str]:
    """Name the checks of places that a sweep may add to a shaft, given the features those places may have."""
    return [
        f"{place}.{check.name}"
        for place in places
        for check_set in check_sets
        for check in check_set.checks
        if not check.when or not set(features).isdisjoint(check.varies_with)
    ]
