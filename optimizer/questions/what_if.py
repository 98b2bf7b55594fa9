"""Solving one case again with some values held."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.errors import InputError
from optimizer.problems.core.problem import Problem
from optimizer.problems.core.solution import Design, designs_of
from optimizer.questions.answers import Trial, failing_checks, figure
from optimizer.questions.closest_design import TIE, open_options, put_back
from optimizer.questions.nearest_miss import Misses
from optimizer.studies.study import Study


def problem_with(study: Study, case: int, values: Mapping[str, Any]) -> Problem:
    keys, paths = study.case(case), study.paths
    for path, value in values.items():
        keys = paths.resolve(path).set(keys, value)
    return study.problem_of(keys)


def attempt(study: Study, case: int, values: dict[str, Any], own: Design) -> Trial:
    """For values that are on offer, which may still make no sense, such as a diameter under its bore."""
    try:
        problem = problem_with(study, case, values)
    except InputError as error:
        return Trial(values, "invalid", notes=[str(error)])
    return trial_of(problem, values, own)


def trial_of(problem: Problem, values: dict[str, Any], own: Design | None) -> Trial:
    """`problem` has the values. `own` is the case's passing design, if it has one."""
    outcome, like = problem.search(), own.choices if own else {}
    misses = Misses(problem, values)
    pick = outcome.picks[0] if len(outcome.mass) else misses.nearest(like)
    design = designs_of(problem, pick[None])[0]
    if not design.feasible:
        verdict = "blocked" if outcome.proven else "unknown"
        otherwise = misses.once_cured(pick, failing_checks(design))
        return Trial(
            values, verdict, outcome.proven, design, changes=_changes(own, design), otherwise=otherwise
        )
    # Ties break by option number, so the search may have changed a choice that could as well stay.
    pick = put_back(pick, open_options(problem, like), partial(_figures, problem))
    design = designs_of(problem, pick[None])[0]
    found = figure(design, problem.objective)
    proven = bool(outcome.open_bound >= found)
    bound = None if proven else max(0.0, float(outcome.open_bound))
    if own is None:
        return Trial(values, "passes", proven, design, lower_bound=bound)
    before, changes = figure(own, problem.objective), _changes(own, design)
    extra = 0.0 if math.isclose(found, before, rel_tol=TIE) else found - before
    verdict = "worse" if extra > 0 else "better" if extra < 0 else "equal" if changes else "same"
    return Trial(
        values, verdict, proven, design, extra, 100 * extra / before if before else None, bound, changes
    )


def _figures(problem: Problem, picks: Ints) -> Floats:
    result = problem.evaluate(picks)
    return np.where(result.passes(), result.objective(problem.objective), np.inf)


def _changes(own: Design | None, design: Design) -> dict[str, tuple[Any, Any]]:
    if own is None:
        return {}
    pairs = {path: (own.choices.get(path), design.choices.get(path)) for path in own.choices | design.choices}
    return {path: pair for path, pair in pairs.items() if pair[0] != pair[1]}
