"""One case at a time, with nothing written."""

from numbers import Integral

from optimizer.errors import InputError
from optimizer.problems.core import solution
from optimizer.problems.core.solution import Design, Solution
from optimizer.studies.study import Study
from optimizer.studies.study_file import Source, as_study

MAX_KEPT = 1000


def check(study: Study | Source) -> Design:
    """Verify the one design of a study whose choices are all fixed. `sweep` and `cases` are ignored."""
    study = as_study(study, sweeps=False)
    problem = study.problem()
    try:
        return solution.designs_of(problem, solution.settled_pick(problem)[None])[0]
    except InputError as error:
        raise error.in_file(study.source) from None


def solve(study: Study | Source, keep: int = 1, case: int | None = None, free: bool = False) -> Solution:
    """The `keep` lightest designs for the study's own values or, given its number, for one case."""
    return solution.solve(as_study(study, case is not None, free).problem(case), valid_keep(keep))


def valid_keep(keep: int) -> int:
    if isinstance(keep, bool) or not isinstance(keep, Integral) or not 1 <= keep <= MAX_KEPT:
        raise InputError("keep", f"must be a whole number from 1 to {MAX_KEPT}, not {keep!r}")
    return int(keep)
