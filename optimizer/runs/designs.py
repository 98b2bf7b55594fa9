"""Evaluating a table of candidate designs, for one case or each for its own."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd

from optimizer.arrays import Floats, Ints
from optimizer.errors import InputError, suggestion
from optimizer.problems.core.batch import alike
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.core.problem import Problem
from optimizer.problems.core.schema import MAX_SIZES
from optimizer.results.rows import CHECK_PREFIX
from optimizer.search.outcome import PASS
from optimizer.studies.paths import NUMERIC, Key
from optimizer.studies.study import Study
from optimizer.studies.study_file import Source, as_study

CASE = "case"
CASES_AT_ONCE = 2000
BLOCK_ROWS = 8192
"""Candidates evaluated at once: few enough for the arrays to stay in the processor's cache."""
log = logging.getLogger("optimizer")


class _Column(NamedTuple):
    key: Key
    codes: Ints
    """For each candidate, the place of its value in `values`."""
    values: list[Any]


def evaluate(study: Study | Source, candidates: Any, case: int | None = None) -> pd.DataFrame:
    """Masses and utilisations of many designs for the study's own values, or for one `case`.

    `candidates` is a DataFrame with a column for each choice that the study leaves open, by its path.
    A column overrides the study, and may hold any size or model. A column `case` gives each row a case of
    its own. The result has the same index.
    """
    frame, cases = pd.DataFrame(candidates), cast(Ints | int | None, case)
    titles = [title for title in frame.columns if str(title).casefold() == CASE]
    if len(titles) + (case is not None) > 1:
        raise InputError(CASE, "is given twice; give it as one column, or as the argument")
    study = as_study(study, sweeps=case is not None or bool(titles))
    if titles:
        cases, frame = _case_numbers(study, frame[titles[0]]), frame.drop(columns=titles)
    columns = _columns(study, frame)
    mass, worst, governing = np.empty(len(frame)), np.empty(len(frame)), np.full(len(frame), -1)
    costs: dict[str, Floats] = {}
    places: dict[str, int] = {}
    used: list[Floats] = []
    for rows, evaluation in _blocks(study, cases, columns, len(frame)):
        table = evaluation.utilisations()
        highest = table.max(axis=0, initial=0.0)
        mass[rows], worst[rows], first = evaluation.mass_kg, highest, np.zeros(evaluation.count, np.int16)
        pending = np.ones(evaluation.count, bool)
        if evaluation.cost is not None:
            costs = costs or {"cost": np.full(len(frame), np.nan)}
            costs["cost"][rows] = evaluation.cost
        for (name, check), utilisation in zip(evaluation.checks.items(), table, strict=True):
            if places.setdefault(name, len(used)) == len(used):
                used.append(np.full(len(frame), np.nan))
            governs = utilisation == highest
            if check.applies is True:
                used[places[name]][rows] = utilisation
            else:
                used[places[name]][rows] = np.where(check.applies, utilisation, np.nan)
                governs &= check.applies
            pending &= ~governs
            first += pending
        governing[rows] = np.array([*(places[name] for name in evaluation.checks), -1]).take(first)
    result = {
        "mass_kg": mass,
        **costs,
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
        if key.type not in NUMERIC or key.unit or distinct.dtype.kind not in "iuf":
            try:
                values = [key.read(value) for value in values]
            except InputError as error:
                raise InputError(key.path, error.cause) from None
        columns[key.path] = _Column(key, codes, values)
    return columns


def _case_numbers(study: Study, cells: pd.Series) -> Ints:
    numbers = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    wrong = ~((numbers >= 0) & (numbers < len(study)) & (numbers == np.floor(numbers))) | (
        cells.dtype.kind == "b"
    )
    if wrong.any():
        row = int(wrong.argmax())
        cause = f"is {cells.tolist()[row]!r} in the candidates' row {cells.index[row]}"
        raise InputError(CASE, f"{cause}, but the cases are numbered 0 to {len(study) - 1}", study.source)
    return numbers.astype(int)


def _blocks(
    study: Study, cases: Ints | int | None, columns: Mapping[str, _Column], count: int
) -> Iterator[tuple[Ints | slice, Evaluation]]:
    """Some of the candidates' rows, with their evaluation."""
    for shelf in _shelves(columns, count):
        offer = _Offer(study, columns, shelf)
        if isinstance(cases, np.ndarray):
            yield from _by_case(offer, cases, np.arange(count) if shelf is None else shelf)
            continue
        problem = offer.problem(cases)
        for start in range(0, count if shelf is None else len(shelf), BLOCK_ROWS):
            block = slice(start, min(start + BLOCK_ROWS, count))
            rows = block if shelf is None else shelf[block]
            size = block.stop - start if shelf is None else len(shelf[block])
            yield rows, problem.evaluate(offer.picks([problem], np.zeros(size, int), rows))


def _by_case(offer: "_Offer", cases: Ints, rows: Ints) -> Iterator[tuple[Ints, Evaluation]]:
    rows = rows[np.argsort(cases[rows], kind="stable")]
    numbers, first = np.unique(cases[rows], return_index=True)
    first = np.append(first, len(rows))
    for start in range(0, len(numbers), CASES_AT_ONCE):
        some = numbers[start : start + CASES_AT_ONCE]
        theirs = rows[first[start] : first[start + len(some)]]
        for group in alike({number: offer.problem(number) for number in some.tolist()}):
            members, problems = np.array(list(group)), list(group.values())
            ours, joined = theirs[np.isin(cases[theirs], members)], problems[0].batch(problems)
            for block in np.array_split(ours, -(-len(ours) // BLOCK_ROWS)):
                place = members.searchsorted(cases[block])
                yield block, joined.evaluate(offer.picks(problems, place, block), place)


def _shelves(columns: Mapping[str, _Column], count: int) -> list[Ints | None]:
    """Rows with few enough distinct values for one problem to offer them all. None stands for every row."""
    room = {path: {"size": MAX_SIZES, "part": count}.get(c.key.type, 1) for path, c in columns.items()}
    crowded = [path for path, column in columns.items() if len(column.values) > room[path]]
    if not crowded:
        return [None] if count else []
    shelves = pd.DataFrame({path: columns[path].codes // room[path] for path in crowded})
    groups = list(shelves.groupby(crowded, sort=False).indices.values())
    least_room = min(room[path] for path in crowded)
    if len(groups) * least_room <= count:
        return groups
    return [np.arange(start, min(start + least_room, count)) for start in range(0, count, least_room)]


class _Offer:
    """Problems that offer every value that the rows of a shelf have."""

    def __init__(self, study: Study, columns: Mapping[str, _Column], shelf: Ints | None) -> None:
        self._study, self._columns = study, columns
        self._present = {
            path: np.arange(len(column.values)) if shelf is None else np.unique(column.codes[shelf])
            for path, column in columns.items()
        }
        self._values = {
            path: [columns[path].values[code] for code in codes.tolist()]
            for path, codes in self._present.items()
        }
        self._known: dict[str, tuple[object, Ints]] = {}
        self._models: dict[tuple[str, str, str], str] = {}

    def problem(self, number: int | None) -> Problem:
        try:
            return self._fitted(self._study.base if number is None else self._study.case(number))
        except InputError as error:
            where = "" if number is None or error.key.startswith("case ") else f" (case {number})"
            raise InputError(error.key, error.cause + where, error.file or self._study.source) from None

    def _fitted(self, case: dict[str, Any]) -> Problem:
        replaced: set[str] = set()
        while True:
            problem = self._study.problem_of(case)
            unmet = [path for path in self._columns if self._option_numbers(problem, path).min() < 0]
            if not unmet:
                break
            if replaced.issuperset(unmet):
                path = unmet[0]
                if path in problem.choices:
                    value = self._values[path][self._option_numbers(problem, path).argmin()]
                    raise InputError(path, f"{value!r} is not an option here")
                near = suggestion(path, problem.choices, 1)
                raise InputError(path, f"is not a choice of this study, so it cannot be a column{near}")
            for path in unmet:
                values = self._values[path]
                case = self._columns[path].key.set(case, values if len(values) > 1 else values[0])
            replaced.update(unmet)
        for path, choice in problem.choices.items():
            if choice.settled is None and path not in self._columns:
                raise InputError(path, "is open in the study and has no column in the candidates")
        return problem

    def _option_numbers(self, problem: Problem, path: str) -> Ints:
        """Of the values present; -1 for one that the problem does not offer."""
        options = problem.choices[path].options if path in problem.choices else ()
        if path not in self._known or self._known[path][0] != options:
            numbers = {_folded(option): number for number, option in enumerate(options)}
            names = (
                v if _folded(v) in numbers else self._model(problem, path, v) for v in self._values[path]
            )
            self._known[path] = options, np.array([numbers.get(_folded(name), -1) for name in names])
        return self._known[path][1]

    def _model(self, problem: Problem, path: str, value: Any) -> Any:
        """The catalogue's own name for a part. The whole catalogue settles it, whatever is on offer."""
        key = self._columns[path].key
        if key.type != "part" or not isinstance(value, str):
            return value
        table = problem.choices[path].table if path in problem.choices else None
        catalogue = table.name if table else key.catalogue
        if (path, catalogue, value) not in self._models:
            part = self._study.library.named(catalogue, value, path)
            self._models[path, catalogue, value] = part.models[0] if part else value
            for caution in part.cautions.values() if part else ():
                log.warning("%s: %s", path, caution)
        return self._models[path, catalogue, value]

    def picks(self, group: Sequence[Problem], place: Ints, rows: Ints | slice) -> Ints:
        """The option numbers of these rows, each for the problem at that place in a group."""
        picks = np.empty((len(group[0].choices), len(place)), dtype=int)
        for pick, path in zip(picks, group[0].choices, strict=True):
            if column := self._columns.get(path):
                codes, present = column.codes[rows], self._present[path]
                at = codes if len(present) == len(column.values) else present.searchsorted(codes)
                pick[:] = self._option_numbers(group[0], path).take(at)
            else:
                pick[:] = np.take([problem.choices[path].settled or 0 for problem in group], place)
        return picks.T


def _folded(option: Any) -> Any:
    return option.casefold() if isinstance(option, str) else option
