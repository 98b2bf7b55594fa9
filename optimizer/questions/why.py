"""`why`: what another value would do to a case, or what keeps each choice from being lighter."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from optimizer.errors import InputError
from optimizer.problems.core.problem import Problem
from optimizer.problems.core.solution import Design, solve
from optimizer.questions.answers import Explanation, Step, Trial
from optimizer.questions.lighter_option import next_options
from optimizer.questions.what_if import attempt, problem_with, trial_of
from optimizer.results.ids import case_number
from optimizer.results.reading import Results
from optimizer.results.stored_case import same
from optimizer.studies.study import Study
from optimizer.studies.study_file import setting_of


def why(
    results: Results | str | os.PathLike[str],
    case: int | None = None,
    values: Mapping[str, Any] | None = None,
    id: str | None = None,
) -> Explanation:
    """Explain one case of a results folder. Nothing is written.

    With `values`, by path as `--set` takes them: the best design that has them, or what blocks it.
    Without: the same for the next lighter, or cheaper, option of each open choice.
    """
    folder = results if isinstance(results, Results) else Results(results)
    number = _case_number(folder, case, id)
    answer, problem = _as_it_stands(folder, number)
    own = answer.design if answer.design and answer.design.feasible else None
    if values:
        try:
            return replace(answer, trial=_asked(folder.study, answer, values, problem, own))
        except InputError as error:
            raise error.in_file(folder.folder) from None
    if problem is None or own is None:
        return answer
    return replace(answer, steps=_steps(folder.study, number, problem, own))


def _case_number(folder: Results, case: int | None, id: str | None) -> int:
    case = case_number(case)
    if id is not None:
        return int(folder.find(id, case))
    if case is None and folder.manifest.cases > 1:
        or_id = ", or an id" * ("id" in folder.manifest.columns.inputs)
        raise InputError(
            "case", f"give one, from 0 to {folder.manifest.cases - 1}{or_id}", str(folder.folder)
        )
    return int(case or 0)


def _as_it_stands(folder: Results, number: int) -> tuple[Explanation, Problem | None]:
    """An outdated row is no yardstick for today's checks, so that case is solved again."""
    stored = folder.case(number)
    row, problem = stored.row, stored.problem
    about = folder.manifest.name, number, stored.inputs.get("id")
    answer = Explanation(
        *about, row["status"], stored.objective, stored.design, row["message"] or "", stored.outdated
    )
    if stored.assignment and stored.assignment.served and not stored.is_as_assigned:
        answer.notes.append("This is about the case's own design; standardize assigned it another.")
    if not stored.outdated or row["status"] == "error":
        return answer, problem
    mass = "" if row["mass_kg"] is None else f", {row['mass_kg']:.5g} kg"
    answer.notes.append(
        f"The results are outdated, so the case was solved again (stored: {row['status']}{mass})."
    )
    try:
        problem = folder.study.problem_of(folder.study.case(number))
    except InputError as error:
        return replace(answer, status="invalid", design=None, message=str(error)), None
    today = solve(problem)
    answer = replace(answer, status=today.status, design=today.design, message=today.message)
    return replace(answer, objective=problem.objective), problem


def _steps(study: Study, number: int, problem: Problem, own: Design) -> dict[str, Step]:
    pick = np.array([_place(choice.options, own.choices[path]) for path, choice in problem.choices.items()])
    steps = {}
    for path, choice in problem.choices.items():
        if choice.settled is None:
            options, alike = next_options(problem, pick, path)
            held = {path: options[0] if len(options) == 1 else list(options)}
            trial = attempt(study, number, held, own) if options else None
            steps[path] = Step(path, own.choices[path], options, trial, alike)
    return steps


def _place(options: tuple[Any, ...], value: Any) -> int | None:
    return next((at for at, option in enumerate(options) if same(option, value)), None)


def _asked(
    study: Study, answer: Explanation, given: Mapping[str, Any], before: Problem | None, own: Design | None
) -> Trial:
    if answer.status == "error":
        raise InputError(f"case {answer.case}", f"ended in a fault of the program ({answer.message})")
    notes: list[str] = []
    values = _read(study, given, notes)
    problem = problem_with(study, answer.case, values)
    if before and problem.objective != before.objective:
        raise InputError("objective", "cannot be tried on one case; run the study with it, and use `diff`")
    trial = trial_of(problem, values, own)
    if before and trial.design:
        notes += filter(None, (_remark(study, path, before, trial.design) for path in values))
    return replace(trial, notes=notes)


def _read(study: Study, given: Mapping[str, Any], notices: list[str]) -> dict[str, Any]:
    values = {}
    for path, value in given.items():
        key = study.paths.resolve(str(path))
        if key.path in values:
            raise InputError(key.path, "is given twice")
        value = np.asarray(value).tolist() if isinstance(value, np.generic | np.ndarray | tuple) else value
        values[key.path] = setting_of(key, value, notices)
    return values


def _remark(study: Study, path: str, before: Problem, design: Design) -> str:
    """Why the run could not have found this design, if it could not."""
    if path not in before.choices:
        if study.paths.resolve(path).type in ("size", "part"):
            return f"{path} is not among the choices of this case; it was set as in a study."
        return f"{path} is an input and not a choice, so this is another case than the one that was run."
    choice, value = before.choices[path], design.choices.get(path)
    if value is None or choice.continuous:
        return ""
    shown = f"{value:g}" if isinstance(value, float) else value
    if (place := _place(choice.options, value)) is None:
        return f"{path} = {shown} was not on offer in this study, so the run did not try it."
    if choice.settled not in (None, place):
        return f"{path} follows from the case and is not searched, so the run did not try {shown}."
    return ""
