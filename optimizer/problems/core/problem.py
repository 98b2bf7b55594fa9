"""What every kind of problem offers to runs, standardizing and reports."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Container, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.catalogues.columns import BUILT_IN
from optimizer.catalogues.library import Library
from optimizer.catalogues.table import Table
from optimizer.errors import InputError
from optimizer.problems.core.batch import Batch, SingleCaseBatch
from optimizer.problems.core.costs import Item, PriceList
from optimizer.problems.core.evaluation import Evaluation, Figures
from optimizer.problems.core.plausibility import require_plausible
from optimizer.problems.core.schema import Spec, validate
from optimizer.search.outcome import Outcome

if TYPE_CHECKING:
    from optimizer.problems.core.solution import Design


@dataclass(frozen=True)
class Choice:
    """One thing to choose: a size or a model."""

    options: tuple[float, ...] | tuple[str, ...]
    settled: int | None
    """The option that holds without a search, or None while the choice is open."""
    table: Table | None = None
    """The catalogue rows of a part, one for each option."""
    continuous: bool = False
    """Any positive value would do; the one option is the best for this case."""

    @classmethod
    def of_sizes(cls, sizes: tuple[float, ...]) -> "Choice":
        return cls(sizes, 0 if len(sizes) == 1 else None)

    @classmethod
    def of_parts(cls, table: Table) -> "Choice":
        return cls(table.models, 0 if len(table) == 1 else None, table)

    @property
    def rows(self) -> Table:
        """`table`, of a choice that is known to be a part."""
        assert self.table is not None
        return self.table

    @cached_property
    def sizes(self) -> Floats:
        """`options` as an array, of a choice that is known to be a size."""
        return np.array(self.options)

    def as_fixed(self, option: int) -> Any:
        """The value that fixes this option in a study which has no catalogue files."""
        value = self.options[option]
        if self.table is None or value == "none":
            return value
        row = self.table.row(option)
        return value if value == BUILT_IN and row.get("mass_kg") == 0 else row


@dataclass
class Columns:
    """The result columns that any case of a sweep may fill."""

    choices: dict[str, type] = field(default_factory=dict)
    """`float` or `str`, by path."""
    checks: list[str] = field(default_factory=list)
    values: dict[str, type] = field(default_factory=dict)
    """The main values and the labels."""


class Problem(ABC):
    """One case. A design is a row of `picks`: an option number for each choice, in their order.

    Building one raises InputError where the case makes no sense.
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
        """`mass` or `cost`: what `search` minimizes, and gives as the outcome's `mass`."""
        return getattr(self.spec, "objective", "mass")

    @abstractmethod
    def __init__(self, spec: Any, library: Library) -> None: ...

    @classmethod
    def of_keys(
        cls, keys: Mapping[str, Any], library: Library, known_plausible: Container[int] = ()
    ) -> "Problem":
        """The problem of a case as a study gives it. A table may be a `Section` whose id is `known_plausible`."""
        spec = validate(cls.schema, keys)
        if not library.stored_by:
            require_plausible(spec, "", known_plausible)
        return cls.of_spec(spec, library)

    @classmethod
    def of_spec(cls, spec: Any, library: Library) -> "Problem":
        """A kind may have a simpler class for some of its cases."""
        return cls(spec, library)

    @staticmethod
    def freed(
        keys: Mapping[str, Any], library: Library, varied: Collection[str]
    ) -> tuple[dict[str, Any], list[str]]:
        """A study's keys for `--free`, and notes on what was done."""
        raise InputError("kind", '--free is for kind = "shaft"; here, free a choice by setting it to "*"')

    @abstractmethod
    def columns(self, varies: Callable[[str], bool]) -> Columns:
        """The columns of a sweep around this case. `varies(path)`: is it, or a key under it, swept?"""

    @abstractmethod
    def evaluate(self, picks: Ints, details: bool = False) -> Evaluation:
        """Every check of every design in `picks`. Values that are no result column need `details`."""

    @abstractmethod
    def search(self, keep: int = 1, also: Sequence[Self] = ()) -> Outcome:
        """The `keep` lightest passing designs.

        They must pass the cases in `also` too, which have the same options as this one. A case whose parts
        are arranged differently may be left out.
        """

    @abstractmethod
    def nearest_miss(self) -> Ints:
        """One design that fails few checks, and narrowly, for a case where none passes."""

    def batch_key(self) -> Hashable:
        """Cases with equal keys can form a group. By default each stands alone."""
        return id(self)

    def max_batch_size(self) -> int:
        """How many cases like this one a group may hold within its memory."""
        return 1

    @classmethod
    def batch(cls, cases: Sequence[Self]) -> Batch:
        """Of cases with one `batch_key`, and no more than `max_batch_size`."""
        return SingleCaseBatch(cases)

    def bill(self, picks: Ints) -> list[Item]:
        """The parts of every design in `picks`. Their masses add up to the design's."""
        return [Item.made("design", "other", Figures("as chosen"), 1, self.evaluate(picks).mass_kg)]

    def options_of(self, pick: Ints) -> dict[str, Any]:
        """One design's sizes and models, by path."""
        return {
            path: choice.options[n]
            for (path, choice), n in zip(self.choices.items(), pick.tolist(), strict=True)
        }

    def labels(self, pick: Ints) -> dict[str, str]:
        """The values of one design that are text."""
        return {}

    def assumed_names(self, pick: Ints) -> list[str]:
        """Warnings about those parts of one design whose names left something open."""
        return [
            caution
            for place, choice in enumerate(self.choices.values())
            if choice.table is not None
            and choice.table.cautions
            and (caution := choice.table.cautions.get(choice.table.models[pick[place]]))
        ]

    def remarks(self, pick: Ints, design: "Design") -> list[str]:
        """Warnings about one design that take more than its own evaluation to word."""
        return []

    def notes(self, pick: Ints) -> list[str]:
        """What the reader of one design's sheet should know. They are no warnings, and are in no row."""
        return []

    def diagnosis(self, pick: Ints, miss: "Design") -> list[str]:
        """Why no design passes, and what would help, in plain words. `miss` is the nearest miss."""
        return []
