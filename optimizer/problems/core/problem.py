"""The interface that every kind of problem gives to runs, standardizing and reports."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Container, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.catalogues.columns import BUILT_IN
from optimizer.catalogues.library import Library
from optimizer.catalogues.table import Table
from optimizer.errors import InputError
from optimizer.messages import Figures, msg
from optimizer.problems.core.assembly import Assembly
from optimizer.problems.core.batch import Batch
from optimizer.problems.core.checks import Check, CheckSet
from optimizer.problems.core.costs import Item, PriceList
from optimizer.problems.core.design import Design
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.core.plausibility import require_plausible
from optimizer.problems.core.schema import Spec, validate
from optimizer.search.outcome import Outcome


@dataclass(frozen=True)
class Choice:
    """One design variable: a size or a catalogue model to choose."""

    options: tuple[float, ...] | tuple[str, ...]
    settled: int | None
    """The option that holds without a search, or None while the choice is open."""
    table: Table | None = None
    """The catalogue rows of a part, one for each option."""
    continuous: bool = False
    """Whether any positive value would do. The one option is then the best value for this case."""
    optional: bool = False
    """Whether a fixed study, or a table of candidates, may leave it out. See `Problem.usual_options`."""

    @classmethod
    def of_sizes(cls, sizes: tuple[float, ...]) -> "Choice":
        return cls(sizes, 0 if len(sizes) == 1 else None)

    @classmethod
    def of_parts(cls, table: Table) -> "Choice":
        return cls(table.models, 0 if len(table) == 1 else None, table)

    @property
    def rows(self) -> Table:
        """The catalogue rows of a choice that is known to be a part."""
        assert self.table is not None
        return self.table

    @cached_property
    def sizes(self) -> Floats:
        """The options as an array, for a choice that is known to be a size."""
        return np.array(self.options)

    def as_fixed(self, option: int) -> Any:
        """Return the value to write in a study to fix this option, without needing catalogue files.

        It is the size, the part's whole catalogue row, or a name such as "none".
        """
        value = self.options[option]
        if self.table is None or value == "none":
            return value
        row = self.table.row(option)
        return value if value == BUILT_IN and row.get("mass_kg") == 0 else row


@dataclass
class Columns:
    """The result columns that any case of a sweep may fill."""

    choices: dict[str, type] = field(default_factory=dict)
    """The type of each choice, `float` or `str`, by its path."""
    checks: list[str] = field(default_factory=list)
    values: dict[str, type] = field(default_factory=dict)
    """The type of each main value and label, by its name."""


class Problem(ABC):
    """The optimization problem of one case. A design is a row of `picks`: an option number for each choice.

    Building a problem raises InputError where the case makes no sense.
    """

    schema: ClassVar[type[Spec]]
    spec: Any
    choices: dict[str, Choice]
    price_list: PriceList | None = None
    MODULES: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """Sets of choices that are stocked together, by their names. A case may lack some of those choices."""
    CUSTOMERS: ClassVar[tuple[str, ...]] = ()
    """The choices that each case settles for itself, and that are never stock."""
    SETTINGS: ClassVar[tuple[str, ...]] = ()
    """The values that a fitter needs beside the parts."""

    @property
    def objective(self) -> str:
        """What the search minimizes: `mass` or `cost`."""
        return getattr(self.spec, "objective", "mass")

    @abstractmethod
    def __init__(self, spec: Any, library: Library) -> None: ...

    @classmethod
    def of_keys(
        cls, keys: Mapping[str, Any], library: Library, known_plausible: Container[int] = ()
    ) -> "Problem":
        """Validate a case's keys and build its problem.

        Tables whose `id()` is in `known_plausible` skip the check for implausible values.
        """
        spec = validate(cls.schema, keys)
        if not library.stored_by:
            require_plausible(spec, "", known_plausible)
        return cls.of_spec(spec, library)

    @classmethod
    def of_spec(cls, spec: Any, library: Library) -> "Problem":
        """Build the problem of validated keys. A kind may use a simpler class for some of its cases."""
        return cls(spec, library)

    @staticmethod
    def freed(
        keys: Mapping[str, Any], library: Library, varied: Collection[str]
    ) -> tuple[dict[str, Any], list[str]]:
        """Turn a fixed design's sizes into open choices, for `--free`. Return the new keys and notes.

        This default raises InputError, since only `kind = "shaft"` supports it.
        """
        raise InputError("kind", '--free is for kind = "shaft"; here, free a choice by setting it to "*"')

    def check_sets(self) -> list[CheckSet]:
        """The definitions of this case's checks. The sheet lists their omissions as not checked."""
        return []

    @abstractmethod
    def columns(self, varies: Callable[[str], bool]) -> Columns:
        """List the result columns of a sweep. `varies` tells whether a key, or one under it, is swept."""

    @abstractmethod
    def evaluate(self, picks: Ints, details: bool = False) -> Evaluation:
        """Make every check of every design in `picks`.

        With `details`, the result also has the values that are not among a sweep's result columns.
        """

    @abstractmethod
    def search(self, keep: int = 1, also: Sequence[Self] = ()) -> Outcome:
        """Find the `keep` lightest passing designs.

        They must pass the cases in `also` too, which have the same options as this one. A case whose parts
        are arranged differently may be left out.
        """

    @abstractmethod
    def nearest_miss(self) -> Ints:
        """Find one design that fails few checks, and narrowly, for a case where none passes."""

    def batch_key(self) -> Hashable:
        """Return a key that is equal for cases that can be solved in one batch. By default it is unique."""
        return id(self)

    def max_batch_size(self) -> int:
        """The number of cases like this one that a batch may hold within its memory."""
        return 1

    @classmethod
    def batch(cls, cases: Sequence[Self]) -> Batch:
        """Return one batch of these cases, which share a `batch_key` and number at most `max_batch_size`."""
        return SingleCaseBatch(cases)

    def bill(self, picks: Ints) -> list[Item]:
        """List the parts of every design in `picks`. Their masses add up to the design's."""
        return [Item.made(msg("design"), "other", Figures("as chosen"), 1, self.evaluate(picks).mass_kg)]

    def assembly(self, picks: Ints) -> Assembly:
        """The parts and joints of every design in `picks`. A kind with joints makes its `bill` from this."""
        return Assembly()

    def usual_options(self, path: str, picks: Ints) -> Ints:
        """The option that an `optional` choice takes where it is left out, given each design's other choices.

        It is -1 where the design takes the lightest option with which it passes, or else fails least.
        """
        return np.full(len(picks), -1)

    def options_of(self, pick: Ints) -> dict[str, Any]:
        """The sizes and models of one design, by the path of each choice."""
        return {
            path: choice.options[n]
            for (path, choice), n in zip(self.choices.items(), pick.tolist(), strict=True)
        }

    def labels(self, pick: Ints) -> dict[str, str]:
        """Return one design's result values that are text, such as a chain's designation, by name."""
        return {}

    def part_warnings(self, pick: Ints) -> list[str]:
        """Return the warnings of a design's catalogue parts, such as a model assumed from part of a name."""
        return [
            caution
            for place, choice in enumerate(self.choices.values())
            if choice.table is not None
            and choice.table.cautions
            and (caution := choice.table.cautions.get(choice.table.models[pick[place]]))
        ]

    def remarks(self, pick: Ints, design: Design) -> list[str]:
        """Return warnings about one design that take further evaluations, as of an oversized motor."""
        return []

    def notes(self, pick: Ints) -> list[str]:
        """Return notes for one design's calculation sheet. Unlike warnings, they stay out of result rows."""
        return []

    def diagnosis(self, pick: Ints, miss: Design) -> list[str]:
        """Say in plain words why no design passes, and what would help. `miss` is the nearest miss."""
        return []

    def failures(self, pick: Ints, miss: Design) -> dict[str, Check]:
        """The definitions of the checks that one design fails, by their names in the results."""
        definitions = self.evaluate(pick[None]).definitions
        return {name: definitions[name] for name in miss.failing}


class SingleCaseBatch(Batch):
    """The batch of a kind that solves its cases one at a time."""

    def __init__(self, cases: Sequence[Problem]) -> None:
        (self.case,) = self.cases = cases

    def evaluate(self, picks: Ints, case: Ints, details: bool = False) -> Evaluation:
        return self.case.evaluate(picks, details)

    def search(self, keep: int) -> list[Outcome]:
        return [self.case.search(keep)]

    def bill(self, picks: Ints, case: Ints) -> list[Item]:
        return self.case.bill(picks)


def alike(problems: Mapping[int, Problem]) -> list[dict[int, Problem]]:
    """Group problems, given by case number, into batches of equal `batch_key` and limited size."""
    batches: list[dict[int, Problem]] = []
    open_batches: dict[Hashable, tuple[dict[int, Problem], int]] = {}
    for number, problem in problems.items():
        key = problem.batch_key()
        batch, room = open_batches.get(key, ({}, 0))
        if len(batch) >= room:
            batch, _ = open_batches[key] = {}, problem.max_batch_size()
            batches.append(batch)
        batch[number] = problem
    return batches
