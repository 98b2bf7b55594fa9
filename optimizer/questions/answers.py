"""What `why` returns."""

from dataclasses import dataclass, field
from typing import Any

from optimizer.problems.core.solution import CheckResult, Design, strict


def figure(design: Design, objective: str) -> float:
    """The design's mass or cost."""
    return (design.cost or 0.0) if objective == "cost" else design.mass_kg


def failing_checks(design: Design | None) -> dict[str, CheckResult]:
    """Worst first."""
    return {name: check for name, check in design.worst_first() if not check.passes} if design else {}


@dataclass(frozen=True)
class Trial:
    """The case solved again with some values held, and every other choice as open as the study has it."""

    values: dict[str, Any]
    verdict: str
    """Against the case's own design: `same`, `equal`, `worse` or `better`; `passes` where it has none.
    Or else `blocked` (no design passes), `unknown` (the budget ended with none found) or `invalid`.
    """
    proven: bool = True
    """Whether the search was complete."""
    design: Design | None = None
    """The best design that has the values or, where none passes, the nearest miss."""
    extra: float | None = None
    """Its mass or cost, by the objective, less that of the case's own design."""
    extra_pct: float | None = None
    lower_bound: float | None = None
    """No design with the values is under this, where one passes but the budget ended."""
    changes: dict[str, tuple[Any, Any]] = field(default_factory=dict)
    """The choices in which `design` differs from the case's own, each as (own, here)."""
    otherwise: dict[str, CheckResult] = field(default_factory=dict)
    """What fails instead in the nearest design found that cures all the `blockers`, if one was found."""
    notes: list[str] = field(default_factory=list)

    @property
    def passes(self) -> bool:
        return self.design is not None and self.design.feasible

    @property
    def blockers(self) -> dict[str, CheckResult]:
        """The checks that the nearest miss fails, worst first."""
        return failing_checks(self.design)

    def to_dict(self) -> dict[str, Any]:
        plain = ("values", "verdict", "passes", "proven", "extra", "extra_pct", "lower_bound", "notes")
        passing = self.design if self.passes else None
        return strict(
            {name: getattr(self, name) for name in plain}
            | _summary(passing)
            | {
                "choices": self.design.choices if self.design else {},
                "changes": {path: {"from": own, "to": here} for path, (own, here) in self.changes.items()},
                "blockers": _checks(self.blockers),
                "otherwise": _checks(self.otherwise),
            }
        )


@dataclass(frozen=True)
class Step:
    """One open choice, and the next lighter or cheaper option on offer."""

    path: str
    chosen: float | str
    options: tuple[Any, ...] = ()
    """Several where they weigh or cost the same, as the ratios of one gearbox; none if there is no better."""
    trial: Trial | None = None
    alike: bool = False
    """Every option on offer weighs or costs the same."""

    def to_dict(self) -> dict[str, Any]:
        trial = self.trial and self.trial.to_dict()
        return {"chosen": self.chosen, "options": list(self.options), "alike": self.alike, "trial": trial}


@dataclass(frozen=True)
class Explanation:
    """The answer for one case: a `trial` if values were given, and otherwise its `steps`."""

    name: str
    case: int
    id: str | None
    status: str
    objective: str
    design: Design | None
    """The case's own design or, where none passes, its nearest miss. An invalid case has neither."""
    message: str
    outdated: str = ""
    """Why the stored row does not hold, if it does not. All else is then of the case solved again."""
    trial: Trial | None = None
    steps: dict[str, Step] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def blockers(self) -> dict[str, CheckResult]:
        return failing_checks(self.design)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        plain = ("name", "case", "id", "status", "objective", "message", "notes")
        return strict(
            {name: getattr(self, name) for name in plain}
            | _summary(None if self.blockers else self.design)
            | {
                "outdated": self.outdated or None,
                "choices": self.design.choices if self.design else {},
                "blockers": _checks(self.blockers),
                "trial": self.trial and self.trial.to_dict(),
                "steps": {path: step.to_dict() for path, step in self.steps.items()},
            }
        )


def _summary(design: Design | None) -> dict[str, Any]:
    return {"mass_kg": design and design.mass_kg, "cost": design and design.cost}


def _checks(checks: dict[str, CheckResult]) -> dict[str, Any]:
    return {name: check._asdict() for name, check in checks.items()}
