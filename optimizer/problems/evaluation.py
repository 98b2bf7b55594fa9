"""Masses, values and checks of many candidates at once."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Bools, Floats
from optimizer.search.outcome import BROKEN_RULE, PASS

OWN_RULE = "project's own rule"


class Rule(NamedTuple):
    """What a check is about and where it comes from."""

    title: str
    unit: str
    source: str


class Check(NamedTuple):
    """One check of every candidate. Its arrays broadcast to the number of candidates."""

    rule: Rule
    value: Array
    limit: Array
    utilisation: Array
    sense: str
    """How value must compare with limit: "<=", ">=", or "=" for a yes-or-no rule (1 is yes)."""
    applies: Array = True
    """False for candidates that lack the part checked. Their utilisation is 0."""


@dataclass
class Evaluation:
    """The result of evaluating `count` candidates. Every array broadcasts to that length."""

    count: int
    mass_kg: Array = 0.0
    values: dict[str, Array] = field(default_factory=dict)
    checks: dict[str, Check] = field(default_factory=dict)
    warnings: dict[str, Array] = field(default_factory=dict)
    """Each warning's text, and the candidates that it concerns."""

    def at_most(self, name: str, rule: Rule, value: Array, limit: Array, applies: Array = True) -> None:
        """Add a check of a demand against its capacity, unless `limit` is None."""
        if limit is not None:
            used = value / limit if applies is True else np.where(applies, value / limit, 0.0)
            self.checks[name] = Check(rule, value, limit, used, "<=", applies)

    def at_least(self, name: str, rule: Rule, value: Array, limit: Array) -> None:
        """Add a check of a safety factor or a life, unless `limit` is None. A value of 0 or less fails."""
        if limit is not None:
            self.checks[name] = Check(rule, value, limit, _shortfall(value, limit), ">=")

    def each_at_least(self, names: list[str], suffix: str, rule: Rule, values: Array, limit: Array) -> None:
        """`at_least` for every row of `values`."""
        if limit is not None:
            for name, value, used in zip(names, values, _shortfall(values, limit), strict=True):
                self.checks[name + suffix] = Check(rule, value, limit, used, ">=")

    def holds(self, name: str, rule: Rule, met: Array) -> None:
        """Add a yes-or-no rule."""
        self.checks[name] = Check(rule, np.asarray(met, float), 1.0, np.where(met, 0.0, BROKEN_RULE), "=")

    def include(self, other: "Evaluation", prefix: str = "") -> None:
        """Take over the checks and warnings of a part."""
        self.checks.update({prefix + name: check for name, check in other.checks.items()})
        self.warnings.update({prefix + text: where for text, where in other.warnings.items()})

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
