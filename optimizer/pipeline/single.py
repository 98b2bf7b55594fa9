"""One case at a time, with nothing written."""

from numbers import Integral
from typing import Any

from optimizer.arrays import Ints
from optimizer.errors import InputError
from optimizer.pipeline.study import Study
from optimizer.pipeline.study_file import Source, as_study
from optimizer.problems import results
from optimizer.problems.base import Problem
from optimizer.problems.results import Design, Solution

MOST_KEPT = 1000


def check(study: Study | Source) -> Design:
    """Verify the one design of a study whose choices are all fixed. `sweep` and `cases` are ignored."""
    study = as_study(study, sweeps=False)
    problem = study.problem()
    try:
        return results.designs_of(problem, results.settled_pick(problem)[None])[0]
    except InputError as error:
        raise error.in_file(study.source) from None


def solve(study: Study | Source, keep: int = 1, case: int | None = None) -> Solution:
    """The `keep` lightest designs for the study's own values or, given its number, for one case."""
    return results.solve(as_study(study, sweeps=case is not None).problem(case), valid_keep(keep))


def valid_keep(keep: int) -> int:
    if isinstance(keep, bool) or not isinstance(keep, Integral) or not 1 <= keep <= MOST_KEPT:
        raise InputError("keep", f"must be a whole number from 1 to {MOST_KEPT}, not {keep!r}")
    return int(keep)


def fixed_study(study: Study, number: int, problem: Problem | None = None, pick: Ints | None = None) -> Study:
    """One case as a study that needs no other file; given its problem and a design, with that fixed."""
    case, paths = study.case(number), study.paths
    if problem is not None and pick is not None:
        for (path, choice), option in zip(problem.choices.items(), pick.tolist(), strict=True):
            case = paths.resolve(path).set(case, choice.as_fixed(option))
        labels = problem.labels(pick)
        # A part that is given and not chosen may come from the user's catalogue too.
        for key in paths:
            if key.catalogue in study.library.own and key.path not in problem.choices:
                model: Any = labels.get(key.path, key.get(case))
                table = study.library[key.catalogue]
                models = [name.casefold() for name in table.models]
                if isinstance(model, str | int) and str(model).casefold() in models:
                    case = key.set(case, table.row(models.index(str(model).casefold())))
    return Study(study.kind, f"{study.name} case {number}", case)
