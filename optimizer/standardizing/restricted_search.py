"""Many exact searches, each for one case among only some parts and sizes. Workers run this."""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from optimizer.arrays import Bools, Floats, Ints
from optimizer.errors import InputError
from optimizer.problems.core.batch import Batch, Best, Restrictions, alike
from optimizer.problems.core.problem import Problem
from optimizer.standardizing.cases import Layout
from optimizer.standardizing.executor import Executor
from optimizer.studies.study import Study

Allowed: TypeAlias = Mapping[str, Collection[Any]]
"""The values that some choices may take. None among them suits a case that lacks the choice."""
SEARCHES_A_BLOCK = (400, 6000)
MAX_ENUMERATED, BLOCK_ROWS = 600, 8192


class Restriction(NamedTuple):
    """What each search may take of one module. A case that has none of its choices needs none of it."""

    sets: Sequence[Allowed]
    which: Ints


class Answers(NamedTuple):
    """By search."""

    objective: Floats
    """Infinite where no design passes."""
    proven: Bools
    designs: list[Layout | None]
    """Empty unless they were asked for."""


def search(
    executor: Executor, what: str, case: Ints, restrictions: Sequence[Restriction], designs: bool = False
) -> Answers:
    """The best design for each entry of `case`. It is quickest where equal cases stand together."""
    if not len(case):
        return Answers(np.zeros(0), np.zeros(0, bool), [])
    step = int(np.clip(len(case) // 4 + 1, *SEARCHES_A_BLOCK))
    blocks = [
        (case[at : at + step], [one.which[at : at + step] for one in restrictions])
        for at in range(0, len(case), step)
    ]
    work = partial(_search_block, [one.sets for one in restrictions], executor.paths if designs else None)
    objective, proven, found = zip(*executor.in_order(what, work, blocks), strict=True)
    return Answers(np.concatenate(objective), np.concatenate(proven), [one for some in found for one in some])


def _search_block(
    sets: Sequence[Sequence[Allowed]],
    paths: tuple[str, ...] | None,
    study: Study,
    block: tuple[Ints, list[Ints]],
) -> Answers:
    case, which = block
    values: dict[str, set[Any]] = {}
    for allowed in (some[n] for some, used in zip(sets, which, strict=True) for n in np.unique(used)):
        for path, these in allowed.items():
            values.setdefault(path, set()).update(these)
    built = {number: study.problem_offering(number, values) for number in np.unique(case).tolist()}
    answers = Answers(
        np.full(len(case), np.inf), np.ones(len(case), bool), [None for _ in case] if paths else []
    )
    for members in alike({number: problem for number, (problem, _) in built.items()}):
        problems, numbers = list(members.values()), np.array(list(members))
        rows, options = np.flatnonzero(np.isin(case, numbers)), dict[str, Ints]()
        tables = [_option_tables(problems[0], some) for some in sets]
        for (_, possible), used in zip(tables, which, strict=True):
            rows = rows[possible[used[rows]]]
        if not len(rows):
            continue
        for (by_path, _), used in zip(tables, which, strict=True):
            for path, table in by_path.items():
                options[path] = table[:, (table[np.unique(used[rows])] >= 0).any(axis=0)][used[rows]]
        group, offers = problems[0].batch(problems), Restrictions(numbers.searchsorted(case[rows]), options)
        keys = [built[number][1] for number in members]
        best = (
            group.best_within(offers) or _enumerated(group, offers) or _one_by_one(study, keys, group, offers)
        )
        answers.objective[rows], answers.proven[rows] = best.objective, best.proven
        for row, pick in zip(rows[best.objective < np.inf], best.picks[best.objective < np.inf], strict=True):
            if paths:
                answers.designs[row] = tuple(map(problems[0].options_of(pick).get, paths))
    return answers


def _option_tables(problem: Problem, sets: Sequence[Allowed]) -> tuple[dict[str, Ints], Bools]:
    """By choice, each set's option numbers as `Restrictions` takes them; and which sets the problem can take."""
    tables, possible = dict[str, Ints](), np.ones(len(sets), bool)
    for path in sets[0] if any(path in problem.choices for path in sets[0]) else ():
        if path not in problem.choices:
            possible &= [None in allowed[path] for allowed in sets]
            continue
        number = {option: n for n, option in enumerate(problem.choices[path].options)}
        rows = [sorted(number[value] for value in allowed[path] if value in number) for allowed in sets]
        width = max(1, *map(len, rows))
        tables[path] = np.array([row + [-1] * (width - len(row)) for row in rows], np.int32)
        possible &= tables[path][:, 0] >= 0
    return tables, possible


def _enumerated(group: Batch, offers: Restrictions) -> Best | None:
    """Every design of every search, if each has only a few."""
    lead, count = group.cases[0], len(offers.case)
    lists = []
    for path, choice in lead.choices.items():
        every = np.broadcast_to(np.arange(len(choice.options)), (count, len(choice.options)))
        if path in lead.CUSTOMERS:
            every = np.array([[case.choices[path].settled] for case in group.cases])[offers.case]
        lists.append(offers.options.get(path, every))
    shape = [options.shape[1] for options in lists]
    if math.prod(shape) > MAX_ENUMERATED:
        return None
    places, best = np.indices(shape).reshape(len(shape), -1), Best.of([], len(shape))
    step = BLOCK_ROWS // places.shape[1]
    for rows in (slice(at, at + step) for at in range(0, count, step)):
        picks = np.stack(
            [options[rows][:, place] for options, place in zip(lists, places, strict=True)], axis=-1
        )
        objective = np.full(picks.shape[:2], np.inf)
        real = np.nonzero(picks.min(axis=-1) >= 0)
        result = group.evaluate(picks[real], offers.case[rows][real[0]])
        objective[real] = np.where(result.passes(), result.objective(lead.objective), np.inf)
        least = np.arange(len(picks)), objective.round(9).argmin(axis=1)
        more = picks[least], objective[least], np.ones(len(picks), bool)
        best = Best._make(map(np.concatenate, zip(best, more, strict=True)))
    return best


def _one_by_one(study: Study, keys: Sequence[dict[str, Any]], group: Batch, offers: Restrictions) -> Best:
    """Each search as a case of its own, with its options written into the study."""
    lead, count, problems = group.cases[0], len(offers.case), {}
    narrowed = {
        path: study.paths.resolve(path) for path in offers.options if len(lead.choices[path].options) > 1
    }
    for place, member in enumerate(offers.case.tolist()):
        case = keys[member]
        for path, key in narrowed.items():
            case = key.set(
                case, [lead.choices[path].options[n] for n in offers.options[path][place] if n >= 0]
            )
        # Such as a diameter that is less than the bore: no design.
        with suppress(InputError):
            problems[place] = study.problem_of(case)
    best = Best(np.zeros((count, len(lead.choices)), int), np.full(count, np.inf), np.ones(count, bool))
    numbers = [{option: n for n, option in enumerate(choice.options)} for choice in lead.choices.values()]
    for members in alike(problems):
        some = list(members.values())
        for (place, problem), outcome in zip(members.items(), some[0].batch(some).search(1), strict=True):
            best.proven[place] = outcome.proven
            if len(outcome.mass):
                options = problem.options_of(outcome.picks[0]).values()
                best.picks[place] = [
                    number.get(option, -1) for number, option in zip(numbers, options, strict=True)
                ]
                best.objective[place] = outcome.mass[0]
    # A size that the study lists is spared rules that hold for a free one, so the case has the last word.
    found = np.flatnonzero(best.objective < np.inf)
    if len(found):
        passes = group.evaluate(np.maximum(best.picks[found], 0), offers.case[found]).passes()
        failed = found[~passes | (best.picks[found].min(axis=1) < 0)]
        best.objective[failed], best.proven[failed] = np.inf, False
    return best
