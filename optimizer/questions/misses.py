"""The nearest miss of a case in which nothing passes, chosen to show the cause and not a side effect.

A motor that is too weak can pass `motor.power` by driving too slowly, and then fails only `speed`. So a
failing check of fit or speed counts for more here than one of strength.
"""

from collections.abc import Collection, Mapping
from functools import partial
from typing import Any

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.problems.base import Problem
from optimizer.problems.results import CheckResult, designs_of
from optimizer.questions.answers import failing_checks
from optimizer.questions.resembling import open_options, put_back
from optimizer.search.descent import descend
from optimizer.search.outcome import PASS, by_shortfall

MISFIT, UNCURED = 3.0, 1000.0
"""Added to `by_shortfall`: for a check of fit or speed, and for one that is to be cured. The second is more
than a few broken rules, which later steps may mend: a thinner seat, and then a bearing that goes with it."""


def nearest_miss(problem: Problem, like: Mapping[str, Any]) -> Ints:
    """The nearer of the kind's own miss and of the design `like`, each after other options were tried."""
    found, options, penalties = (
        problem.nearest_miss(),
        open_options(problem, like),
        partial(_penalties, problem, ()),
    )
    swapped = np.array([options.get(place, option) for place, option in enumerate(found)], int)
    ends = np.array([_descended(problem, start) for start in (swapped, found)])
    return put_back(ends[penalties(ends).round(9).argmin()], options, penalties)


def price_of_curing(problem: Problem, miss: Ints, checks: Collection[str]) -> dict[str, CheckResult]:
    """What fails in place of `checks` once other options cure them all. Empty if none were found that do."""
    failing = failing_checks(designs_of(problem, _descended(problem, miss, checks)[None])[0])
    buildable = all(check.sense != "=" for check in failing.values())
    return failing if buildable and failing.keys().isdisjoint(checks) else {}


def _descended(problem: Problem, start: Ints, cured: Collection[str] = ()) -> Ints:
    free = {n: len(one.options) for n, one in enumerate(problem.choices.values()) if one.settled is None}
    return descend(partial(_penalties, problem, cured), start, free) if free else start


def _penalties(problem: Problem, cured: Collection[str], picks: Ints) -> Floats:
    result = problem.evaluate(picks)
    used = result.utilisations()
    more = [MISFIT * (not one.rule.sizes) + UNCURED * (name in cured) for name, one in result.checks.items()]
    return np.asarray(by_shortfall(used).sum(axis=0) + np.array(more) @ (used > PASS))
