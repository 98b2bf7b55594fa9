"""The nearest miss of a case in which nothing passes, chosen to show the cause and not a side effect.

A motor that is too weak can pass `motor.power` by driving too slowly, and then fails only `speed`. So a
failing check of fit or speed counts for more here than one of strength, unless it is a held part's own.
"""

from collections.abc import Collection, Mapping
from functools import partial
from typing import Any

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.problems.core.problem import Problem
from optimizer.problems.core.solution import CheckResult, designs_of
from optimizer.questions.answers import failing_checks
from optimizer.questions.closest_design import open_options, put_back
from optimizer.search.local_search import descend
from optimizer.search.outcome import PASS, by_shortfall

MISFIT, UNCURED = 3.0, 1000.0
"""Added to `by_shortfall`: for a check of fit or speed, and for one that is to be cured. The second is more
than a few broken rules, which later steps may mend: a thinner seat, and then a bearing that goes with it."""


class Misses:
    """Of a problem in which the paths `held` were set."""

    def __init__(self, problem: Problem, held: Collection[str]) -> None:
        self._problem, self._own_checks = problem, tuple(f"{path}." for path in held)
        choices = enumerate(problem.choices.values())
        self._free = {place: len(choice.options) for place, choice in choices if choice.settled is None}

    def nearest(self, like: Mapping[str, Any]) -> Ints:
        """The nearer of the kind's own miss and of the design `like`, each after other options were tried."""
        found, options = self._problem.nearest_miss(), open_options(self._problem, like)
        swapped = np.array([options.get(place, option) for place, option in enumerate(found)], int)
        ends = np.array([self._descended(start) for start in (swapped, found)])
        return put_back(ends[self._penalties(ends).round(9).argmin()], options, self._penalties)

    def once_cured(self, miss: Ints, checks: Collection[str]) -> dict[str, CheckResult]:
        """What fails in place of `checks` once other options cure them all. Empty if none were found."""
        failing = failing_checks(designs_of(self._problem, self._descended(miss, checks)[None])[0])
        buildable = all(check.sense != "=" for check in failing.values())
        return failing if buildable and failing.keys().isdisjoint(checks) else {}

    def _descended(self, start: Ints, cured: Collection[str] = ()) -> Ints:
        return descend(partial(self._penalties, cured=cured), start, self._free) if self._free else start

    def _penalties(self, picks: Ints, cured: Collection[str] = ()) -> Floats:
        result = self._problem.evaluate(picks)
        used = result.utilisations()
        more = [
            MISFIT * (not (check.rule.sizes or name.startswith(self._own_checks))) + UNCURED * (name in cured)
            for name, check in result.checks.items()
        ]
        return np.asarray(by_shortfall(used).sum(axis=0) + np.array(more) @ (used > PASS))
