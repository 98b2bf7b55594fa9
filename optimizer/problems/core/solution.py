"""One design and one solved case, as plain Python values."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice, repeat
from operator import attrgetter, ge
from typing import Any, NamedTuple

import numpy as np

from optimizer.arrays import Array, Ints
from optimizer.errors import InputError
from optimizer.messages import msg
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.core.problem import Problem
from optimizer.search.outcome import PASS, Outcome

STATUSES = ("optimal", "feasible", "infeasible", "unknown", "invalid", "error")
MAX_BLOCKERS_NAMED = 6
_UTILISATION = attrgetter("utilisation")


class CheckResult(NamedTuple):
    """One check of one design."""

    value: float
    limit: float
    utilisation: float
    unit: str
    source: str
    title: str
    sense: str
    figures: str = ""
    """What a yes-or-no rule found, if it fails."""

    @property
    def passes(self) -> bool:
        return self.utilisation <= PASS


@dataclass(frozen=True)
class Design:
    """One design with all its numbers."""

    mass_kg: float
    choices: dict[str, float | str]
    values: dict[str, float | str]
    checks: dict[str, CheckResult]
    warnings: list[str]
    not_checked: dict[str, str] = field(default_factory=dict)
    """The checks that could not be made, in whole or in part, each with the reason."""
    sized_by: str | None = None
    """The highest check other than those of fit, speed and braking distance, and the yes-or-no rules."""
    cost: float | None = None
    """None in a study without prices."""
    notes: list[str] = field(default_factory=list)
    """For the sheet alone."""

    @property
    def feasible(self) -> bool:
        return all(map(partial(ge, PASS), map(_UTILISATION, self.checks.values())))

    @property
    def governing(self) -> str | None:
        """The check with the highest utilisation, or None if every check is off."""
        used = list(map(_UTILISATION, self.checks.values()))
        return list(self.checks)[used.index(max(used))] if used else None

    @property
    def utilisation(self) -> float:
        return max(map(_UTILISATION, self.checks.values()), default=0.0)

    def worst_first(self) -> list[tuple[str, CheckResult]]:
        return sorted(self.checks.items(), key=lambda item: -item[1].utilisation)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints. A number that is not finite is None."""
        return strict(
            {
                "feasible": self.feasible,
                "mass_kg": self.mass_kg,
                "cost": self.cost,
                "choices": self.choices,
                "values": self.values,
                "checks": {name: check._asdict() for name, check in self.checks.items()},
                "warnings": self.warnings,
                "not_checked": self.not_checked,
                "governing": self.governing,
                "sized_by": self.sized_by,
            }
        )


@dataclass(frozen=True)
class Solution:
    """The answer for one case."""

    status: str
    design: Design
    """The lightest design found, or the nearest miss where none passes."""
    alternatives: list[Design]
    """The lightest passing designs, starting with `design`."""
    lower_bound_kg: float | None
    candidates: int
    message: str
    lower_bound_cost: float | None = None
    """In place of `lower_bound_kg`, where the objective is cost."""

    @property
    def cost(self) -> float | None:
        return self.design.cost if self.alternatives else None

    @property
    def mass_kg(self) -> float | None:
        return self.design.mass_kg if self.alternatives else None

    @property
    def choices(self) -> dict[str, float | str]:
        return self.design.choices


def designs_of(problem: Problem, picks: Ints) -> list[Design]:
    """Evaluate the rows of `picks` in detail, and unpack each."""
    return _unpacked([problem] * len(picks), picks, problem.evaluate(picks, details=True), True)


def _unpacked(
    problems: Sequence[Problem], picks: Ints, evaluation: Evaluation, details: bool
) -> list[Design]:
    count = len(picks)

    def each(array: Array) -> list[Any]:
        plain = array.tolist() if hasattr(array, "tolist") else array
        return (
            (plain if len(plain) == count else plain * count) if isinstance(plain, list) else [plain] * count
        )

    checks = _checks_by_design(evaluation, each)
    sizing = [name for name, check in evaluation.checks.items() if check.rule.sizes and check.sense != "="]
    values = zip(*map(each, evaluation.values.values()), strict=True) if evaluation.values else repeat(())
    every = evaluation.warnings | {text: where() for text, where in evaluation.costly_warnings.items()}
    warnings = {text: each(where) for text, where in every.items() if np.any(where)}
    not_checked = {pair: each(where) for pair, where in evaluation.not_checked.items() if np.any(where)}
    designs, costs = [], each(evaluation.cost)
    for row, (pick, mass_kg) in enumerate(zip(picks, each(evaluation.mass_kg), strict=True)):
        problem, ours = problems[row], checks[row]
        used_by = {name: ours[name].utilisation for name in sizing if name in ours}
        design = Design(
            mass_kg,
            problem.options_of(pick),
            dict(zip(evaluation.values, next(values), strict=True)) | problem.labels(pick),
            ours,
            [text for text, where in warnings.items() if where[row]],
            dict(pair for pair, where in not_checked.items() if where[row]),
            max(used_by, key=used_by.__getitem__, default=None),
            costs[row],
            problem.notes(pick) if details else [],
        )
        design.warnings.extend(problem.assumed_names(pick))
        design.warnings.extend(problem.remarks(pick, design))
        designs.append(design)
    return designs


def _checks_by_design(
    evaluation: Evaluation, each: Callable[[Array], list[Any]]
) -> list[dict[str, CheckResult]]:
    """A run spends much of its time here, so the usual check is made without a step of Python."""
    columns = []
    for check, used in zip(evaluation.checks.values(), evaluation.utilisations().tolist(), strict=True):
        about = map(repeat, (check.rule.unit, check.rule.source, check.rule.title, check.sense, ""))
        fields = zip(each(check.value), each(check.limit), used, *about, strict=False)
        columns.append(map(tuple.__new__, repeat(CheckResult), fields))
    rows = zip(*columns, strict=True) if columns else repeat((), evaluation.count)
    checks: list[dict[str, Any]] = [dict(zip(evaluation.checks, row, strict=True)) for row in rows]
    for name, check in evaluation.checks.items():
        if check.figures and not np.all(check.value):
            numbers = list(map(each, check.figures.numbers))
            for row in np.flatnonzero(np.broadcast_to(check.value == 0, len(checks))).tolist():
                text = check.figures.template.format(*(one[row] for one in numbers))
                checks[row][name] = checks[row][name]._replace(figures=text)
        if check.applies is not True:
            for row in np.flatnonzero(~np.broadcast_to(check.applies, len(checks))).tolist():
                del checks[row][name]
    return checks


def settled_pick(problem: Problem) -> Ints:
    """The one design of a case whose choices are all fixed."""
    still_open = [path for path, choice in problem.choices.items() if choice.settled is None]
    if still_open:
        raise InputError(", ".join(still_open), "not fixed; give one value each, or let `run` choose")
    return np.array([choice.settled for choice in problem.choices.values()], dtype=int)


def solve(problem: Problem, keep: int = 1) -> Solution:
    """Search one case."""
    return solve_batch([problem], keep, details=True)[0]


def solve_batch(group: Sequence[Problem], keep: int, details: bool = False) -> list[Solution]:
    return [found.solution() for found in search_batch(group, keep, details)]


class Found(NamedTuple):
    """What the search found for a case, as the full evaluation gives it."""

    problem: Problem
    outcome: Outcome
    designs: list[Design]

    def solution(self) -> Solution:
        """It verifies the designs. Where there are none it explains why, which takes many more searches."""
        return _solution(*self)


def search_batch(group: Sequence[Problem], keep: int, details: bool = False) -> list[Found]:
    """Search cases of one `batch_key` in one pass."""
    joined = group[0].batch(group)
    outcomes = joined.search(keep)
    picks = np.concatenate([outcome.picks for outcome in outcomes])
    members = np.arange(len(group)).repeat([len(outcome.picks) for outcome in outcomes])
    problems = [group[member] for member in members.tolist()]
    designs = iter(
        _unpacked(problems, picks, joined.evaluate(picks, members, details), details) if len(picks) else []
    )
    return [
        Found(problem, outcome, list(islice(designs, len(outcome.picks))))
        for problem, outcome in zip(group, outcomes, strict=True)
    ]


def _solution(problem: Problem, outcome: Outcome, found: list[Design]) -> Solution:
    by_cost = problem.objective == "cost"

    def objective(design: Design) -> float:
        return design.cost or 0.0 if by_cost else design.mass_kg

    for design, least in zip(found, outcome.mass, strict=True):
        if not design.feasible or not math.isclose(objective(design), least, rel_tol=1e-7):
            raise RuntimeError(f"the search and the evaluation disagree on {design.choices}")
    if not found:
        pick = problem.nearest_miss()
        miss = designs_of(problem, pick[None])[0]
        if not miss.feasible:
            status, lead = "unknown", msg("search_budget spent and nothing found")
            if outcome.proven:
                causes = "; ".join(problem.diagnosis(pick, miss))
                status, lead = "infeasible", msg("no design passes") + (causes and f": {causes}")
            message = "; ".join([f"{lead}. The nearest miss fails {_blockers(miss)}", *miss.warnings])
            return Solution(status, miss, [], None, outcome.candidates, message)
        if outcome.proven:
            raise RuntimeError(f"the search missed the passing design {miss.choices}")
        found = [miss]
    best = found[0]
    proven, bound = outcome.open_bound >= objective(best), max(0.0, min(outcome.open_bound, objective(best)))
    notes = (
        [] if outcome.proven else [msg("search_budget spent") + (" on the alternatives" if proven else "")]
    )
    return Solution(
        "optimal" if proven else "feasible",
        best,
        found,
        None if by_cost else bound,
        outcome.candidates,
        "; ".join(notes + best.warnings),
        bound if by_cost else None,
    )


def _blockers(miss: Design) -> str:
    failing = [(name, check) for name, check in miss.worst_first() if not check.passes]
    parts = []
    for name, check in failing[:MAX_BLOCKERS_NAMED]:
        if check.sense == "=":
            detail = f"{check.title}: {check.figures}"
        else:
            side = msg("at most") if check.sense == "<=" else msg("at least")
            detail = f"{check.value:.6g} {check.unit}".rstrip() + f" against {side} {check.limit:.6g}"
            detail += f", utilisation {check.utilisation:.3f}"
        parts.append(f"{name} ({detail})")
    more = len(failing) - len(parts)
    return ", ".join(parts) + (f" and {more} more" if more else "")


def strict(value: Any) -> Any:
    """`value` with None for each number that JSON cannot hold."""
    if isinstance(value, dict):
        return {key: strict(item) for key, item in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value
