"""Evaluating a table of candidate designs for one case."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from optimizer.arrays import Floats, Ints
from optimizer.errors import InputError, suggestion
from optimizer.problems.base import Problem
from optimizer.problems.schema import MOST_SIZES
from optimizer.results.rows import CHECK_PREFIX
from optimizer.search.outcome import PASS
from optimizer.studies.paths import NUMERIC, Key
from optimizer.studies.study import Study
from optimizer.studies.study_file import Source, as_study

BLOCK_ROWS = 4096
"""Candidates evaluated at once: few enough for the arrays to stay in the processor's cache."""


class _Column(NamedTuple):
    key: Key
    codes: Ints
    """For each candidate, the place of its value in `values`."""
    values: list[Any]


def evaluate(study: Study | Source, candidates: Any, case: int | None = None) -> pd.DataFrame:
    """Masses and utilisations of many designs for the study's own values, or for one `case`.

    `candidates` is a DataFrame with a column for each choice that the study leaves open, by its path.
    A column overrides the study, and may hold any size or model. The result has the same index.
    """
    study = as_study(study, sweeps=case is not None)
    frame = pd.DataFrame(candidates)
    columns = _columns(study, frame)
    mass, worst, governing = np.empty(len(frame)), np.empty(len(frame)), np.full(len(frame), -1)
    places: dict[str, int] = {}
    used: list[Floats] = []
    for problem, rows, picks in _blocks(
        study, study.base if case is None else study.case(case), columns, len(frame)
    ):
        evaluation = problem.evaluate(picks)
        table = evaluation.utilisations()
        mass[rows], worst[rows] = evaluation.mass_kg, table.max(axis=0, initial=0.0)
        for (name, check), utilisation in zip(evaluation.checks.items(), table, strict=True):
            if places.setdefault(name, len(used)) == len(used):
                used.append(np.full(len(frame), np.nan))
            if check.applies is True:
                used[places[name]][rows] = utilisation
            else:
                used[places[name]][rows] = np.where(check.applies, utilisation, np.nan)
                utilisation[:] = np.where(check.applies, utilisation, -1)
        if len(table):
            governing[rows] = np.array([places[name] for name in evaluation.checks])[table.argmax(axis=0)]
    result = {
        "mass_kg": mass,
        "feasible": worst <= PASS,
        "governing": pd.Categorical.from_codes(governing, list(places)),
        "utilisation": worst,
        **{CHECK_PREFIX + name: used[place] for name, place in places.items()},
    }
    return pd.DataFrame(result, index=frame.index, copy=False)


def _columns(study: Study, frame: pd.DataFrame) -> dict[str, _Column]:
    columns, paths = {}, study.paths
    for title, cells in frame.items():
        key = paths.resolve(str(title))
        if key.path in columns:
            raise InputError(key.path, "is a column of the candidates twice")
        codes, distinct = pd.factorize(cells)
        if (codes < 0).any():
            raise InputError(key.path, f"is empty in the candidates' row {frame.index[codes.argmin()]}")
        values = distinct.tolist()
        if key.type not in NUMERIC or distinct.dtype.kind not in "iuf":
            try:
                values = [key.read(value) for value in values]
            except InputError as error:
                raise InputError(key.path, error.cause) from None
        columns[key.path] = _Column(key, codes, values)
    return columns


def _blocks(
    study: Study, case: dict[str, Any], columns: Mapping[str, _Column], count: int
) -> Iterator[tuple[Problem, Ints | slice, Ints]]:
    """Problems, each with some of the candidates' rows and their option numbers."""
    for group in _groups(columns, count):
        present = {
            path: np.arange(len(column.values)) if group is None else np.unique(column.codes[group])
            for path, column in columns.items()
        }
        problem, options = _fitted(study, case, columns, present)
        size = count if group is None else len(group)
        picks = np.empty((size, len(problem.choices)), dtype=int)
        for place, (path, choice) in enumerate(problem.choices.items()):
            if path in columns:
                codes = columns[path].codes
                picks[:, place] = options[path][
                    codes if group is None else present[path].searchsorted(codes[group])
                ]
            elif choice.settled is None:
                raise InputError(
                    path, "is open in the study and has no column in the candidates", study.source
                )
            else:
                picks[:, place] = choice.settled
        for start in range(0, size, BLOCK_ROWS):
            block = slice(start, start + BLOCK_ROWS)
            yield problem, block if group is None else group[block], picks[block]


def _groups(columns: Mapping[str, _Column], count: int) -> list[Ints | None]:
    """Rows with few enough distinct values for one problem to offer them all. None stands for every row."""
    room = {path: {"size": MOST_SIZES, "part": count}.get(c.key.type, 1) for path, c in columns.items()}
    crowded = [path for path, column in columns.items() if len(column.values) > room[path]]
    if not crowded:
        return [None] if count else []
    shelves = pd.DataFrame({path: columns[path].codes // room[path] for path in crowded})
    groups = list(shelves.groupby(crowded, sort=False).indices.values())
    least_room = min(room[path] for path in crowded)
    if len(groups) * least_room <= count:
        return groups
    return [np.arange(start, min(start + least_room, count)) for start in range(0, count, least_room)]


def _fitted(
    study: Study, case: dict[str, Any], columns: Mapping[str, _Column], present: Mapping[str, Ints]
) -> tuple[Problem, dict[str, Ints]]:
    """A problem that offers the `present` values of each column, and their option numbers in it."""
    values = {
        path: [column.values[code] for code in present[path].tolist()] for path, column in columns.items()
    }
    replaced: set[str] = set()
    while True:
        try:
            problem = study.problem_of(case)
        except InputError as error:
            raise error.in_file(study.source) from None
        options = {path: _option_numbers(problem, path, values[path]) for path in columns}
        unmet = [path for path, numbers in options.items() if (numbers < 0).any()]
        if not unmet:
            return problem, options
        if replaced.issuperset(unmet):
            path = unmet[0]
            if path in problem.choices:
                raise InputError(path, f"{values[path][options[path].argmin()]!r} is not an option here")
            near = suggestion(path, problem.choices, 1)
            raise InputError(path, f"is not a choice of this study, so it cannot be a column{near}")
        for path in unmet:
            case = columns[path].key.set(case, values[path] if len(values[path]) > 1 else values[path][0])
        replaced.update(unmet)


def _option_numbers(problem: Problem, path: str, values: list[Any]) -> Ints:
    """-1 for a value that the problem does not offer."""
    options = problem.choices[path].options if path in problem.choices else ()
    numbers = {_folded(option): number for number, option in enumerate(options)}
    return np.array([numbers.get(_folded(value), -1) for value in values])


def _folded(option: Any) -> Any:
    return option.casefold() if isinstance(option, str) else option
