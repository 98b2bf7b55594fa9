"""Masses, values and checks of many candidates at once."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Bools, Floats
from optimizer.messages import msg
from optimizer.search.outcome import BROKEN_RULE, PASS

OWN_RULE = msg("project's own rule")


class Rule(NamedTuple):
    """What a check is about and where it comes from."""

    title: str
    unit: str
    source: str
    sizes: bool = True
    """False for a matter of fit, speed or braking distance, which does not say what makes a part big."""


class Figures(NamedTuple):
    """A text, such as what a rule compares: a template for `str.format`, and its numbers by candidate."""

    template: str
    numbers: tuple[Array, ...] = ()

    def texts(self, count: int) -> list[str]:
        columns = [np.broadcast_to(one, count).tolist() for one in self.numbers]
        return [self.template.format(*row) for row in zip(*columns, strict=True)] or [self.template] * count


class Check(NamedTuple):
    """One check of every candidate. Its arrays broadcast to the number of candidates."""

    rule: Rule
    value: Array
    limit: Array
    utilisation: Array
    sense: str
    """How value must compare with limit: "<=", ">=", or "=" for a yes-or-no rule (1 is yes)."""
    applies: Array = True
    """False for candidates that lack the part checked, or a figure to check it by. Their utilisation is 0."""
    figures: Figures | None = None


@dataclass
class Evaluation:
    """The result of evaluating `count` candidates. Every array broadcasts to that length."""

    count: int
    mass_kg: Array = 0.0
    values: dict[str, Array] = field(default_factory=dict)
    checks: dict[str, Check] = field(default_factory=dict)
    warnings: dict[str, Array] = field(default_factory=dict)
    """Each warning's text, and the candidates that it concerns."""
    costly_warnings: dict[str, Callable[[], Array]] = field(default_factory=dict)
    """Those that are worked out only for designs that are reported."""
    not_checked: dict[tuple[str, str], Array] = field(default_factory=dict)
    """Likewise the checks that could not be made, each with the reason."""
    cost: Array = None
    """None in a study without prices."""

    def objective(self, name: str) -> Array:
        return self.cost if name == "cost" else self.mass_kg

    def at_most(self, name: str, rule: Rule, value: Array, limit: Array, applies: Array = True) -> None:
        """Add a check of a demand against its capacity, unless `limit` is None."""
        if limit is not None:
            used = value / limit if applies is True else np.where(applies, value / limit, 0.0)
            self.checks[name] = Check(rule, value, limit, used, "<=", applies)

    def at_most_if_known(
        self, name: str, rule: Rule, value: Array, limit: Array, otherwise: str, applies: Array = True
    ) -> None:
        """`at_most`, but where a figure is NaN the check is listed as not made, with `otherwise`."""
        unknown = np.isnan(value) | np.isnan(limit)
        if unknown.any():
            self.not_checked[name, otherwise] = unknown & applies
            applies = ~unknown & applies
        self.at_most(name, rule, value, limit, applies)

    def at_least(self, name: str, rule: Rule, value: Array, limit: Array) -> None:
        """Add a check of a safety factor or a life, unless `limit` is None. A value of 0 or less fails."""
        if limit is not None:
            self.checks[name] = Check(rule, value, limit, _shortfall(value, limit), ">=")

    def each_at_least(self, names: list[str], suffix: str, rule: Rule, values: Array, limit: Array) -> None:
        """`at_least` for every row of `values`."""
        if limit is not None:
            for name, value, used in zip(names, values, _shortfall(values, limit), strict=True):
                self.checks[name + suffix] = Check(rule, value, limit, used, ">=")

    def holds(
        self, name: str, rule: Rule, met: Array, template: str, *numbers: Array, applies: Array = True
    ) -> None:
        """Add a yes-or-no rule, with the `Figures` to show where it fails."""
        met = met if applies is True else met | ~applies
        used, figures = np.where(met, 0.0, BROKEN_RULE), Figures(template, numbers)
        self.checks[name] = Check(rule, np.asarray(met, float), 1.0, used, "=", applies, figures)

    def include(self, other: "Evaluation", prefix: str = "") -> None:
        """Take over the checks and warnings of a part."""
        self.checks.update({prefix + name: check for name, check in other.checks.items()})
        self.warnings.update({prefix + text: where for text, where in other.warnings.items()})

        self.not_checked.update({(prefix + name, why): at for (name, why), at in other.not_checked.items()})

    def take_worse(self, other: "Evaluation") -> None:
        """Of each check, keep the worse of this and of the same candidates under other loads."""
        for name, theirs in other.checks.items():
            ours = self.checks[name]
            worse = theirs.utilisation > ours.utilisation
            self.checks[name] = ours._replace(
                value=np.where(worse, theirs.value, ours.value),
                utilisation=np.where(worse, theirs.utilisation, ours.utilisation),
            )
        for text, where in other.warnings.items():
            self.warnings[text] = self.warnings.get(text, False) | where

    def utilisations(self) -> Floats:
        """Shape (checks, candidates). NaN counts as infinite."""
        table = np.empty((len(self.checks), self.count))
        for row, check in zip(table, self.checks.values(), strict=True):
            row[:] = check.utilisation
        table[np.isnan(table)] = np.inf
        return table

    def worst(self) -> Floats:
        return self.utilisations().max(axis=0, initial=0.0)

    def passes(self) -> Bools:
        return self.worst() <= PASS


def _shortfall(value: Array, limit: Array) -> Array:
    return limit / np.maximum(value, 1e-100)
