"""The definition of a check: the one place that says what it is, when it applies and what it compares.

The evaluation, the search's tables, the result columns, the diagnosis, the data sheet's headings and the
lists of what is not checked all follow from these definitions. CONTRIBUTING.md tells how to add one.
"""

from collections.abc import Callable, Collection, Iterator
from enum import Enum, Flag, auto
from typing import Any, Generic, NamedTuple, Protocol, TypedDict, TypeVar, Unpack

import numpy as np

from optimizer.arrays import Array
from optimizer.messages import msg, term
from optimizer.problems.core.comparison import Comparison
from optimizer.problems.core.design import Design
from optimizer.problems.core.schema import Section

OWN_RULE = msg("project's own rule")


class Scope(Enum):
    """What a check depends on beside the loads. The search applies it as soon as that much is chosen."""

    SEGMENT = auto()
    """The diameter of one segment. A check of the whole shaft with this scope holds for each one alone."""
    NEIGHBOURS = auto()
    """The diameters of two neighbouring segments, one pair at a time."""
    PART = auto()
    """A bearing, coupling or chain from a catalogue, whatever the shaft that it sits on."""
    PART_ON_SEAT = auto()
    """A part and the diameter under it. For a part from a catalogue, the loads must play no role."""
    RUNNING_GEAR = auto()
    """The rail, wheel, bearing and rope of a travel drive."""
    MOTOR_AND_GEARBOX = auto()
    """The running gear or the drum, and the motor with its coupling and gearbox."""
    BRAKE = auto()
    """All of `MOTOR_AND_GEARBOX`, and the brake."""
    WHOLE_DESIGN = auto()
    """Anything. This is always right, but the search can then only reject complete designs."""


class Remedy(Flag):
    """What may mend a failing check. The diagnosis of an infeasible case looks into these."""

    NONE = 0
    THICKER_SHAFT = auto()
    STRONGER_STEEL = auto()
    OTHER_BEARING = auto()
    LARGER_MOTOR = auto()
    MORE_ADHESION = auto()


class Subject(Protocol):
    """The thing that a check examines: a drive, a bearing or a place on a shaft, for many candidates."""

    @property
    def switched_off(self) -> frozenset[str]:
        """The keys under `[limits]` that the study sets to false."""


S = TypeVar("S", bound=Subject)


class Failure(NamedTuple):
    """A check that the nearest miss of an infeasible case fails."""

    place: str
    value: float
    choices: Collection[str]
    """The paths of the design's choices."""


class Check(NamedTuple):
    """The definition of one check. In a `CheckSet`, a title or a source may be a function of the subject."""

    name: str
    """The name in results. A kind puts the name of the place or the part before it, if there are several."""
    title: Any
    unit: str
    source: Any
    compare: Callable[[Any], Comparison | None]
    """The function that compares demand and capacity. It returns None where there is nothing to check."""
    topic: str
    """The heading that the check stands under on the data sheet."""
    depends_on: Scope = Scope.WHOLE_DESIGN
    when: Callable[[Any], object] | None = None
    """Whether the case has this check at all. It must not depend on what is chosen."""
    varies_with: tuple[str, ...] = ()
    """What a sweep may change so that `when` changes: study keys, or on a shaft the features of a place."""
    switches: tuple[str, ...] = ()
    """The keys under `[limits]` that switch the check off."""
    needs: tuple[tuple[str, str], ...] = ()
    """The optional catalogue columns it takes, as (part, column). Without one it is listed as not made."""
    sizes: bool = True
    """This is False for a matter of fit, speed or braking distance, which `sized_by` does not name."""
    at_peak: bool = False
    """Whether a shaft's check is in proportion to the peak factor. No other check may depend on that."""
    load_dependent: bool = True
    """If this is False, the further load cases of a shaft do not repeat the check."""
    has_own_bound: bool = False
    """Whether the search bounds the check by code of its own, in place of a table made from `compare`."""
    has_column: bool = True
    """This is False for a check that is only ever listed as not made."""
    mended_by: Remedy = Remedy.NONE
    cause: Callable[[Failure], str] | str = ""
    """What the diagnosis says if the nearest miss fails it."""
    rating: tuple[str, float] | None = None
    """The catalogue column that is the check's capacity, and the factor on it."""

    def applies_to(self, subject: Subject) -> bool:
        """Whether the subject has this check, and the study leaves it switched on."""
        return (not self.when or bool(self.when(subject))) and subject.switched_off.isdisjoint(self.switches)

    def comparison(self, subject: Any) -> Comparison | None:
        """Run this check on a subject and return the result, or None if the subject does not have it.

        It is listed as not made for parts that lack a catalogue column that it needs.
        """
        comparison = self.compare(subject) if self.applies_to(subject) else None
        for part, column in self.needs:
            if comparison and comparison.sense:
                comparison = comparison.unless(np.isnan(subject.of(part, column)), lacks(part, column))
        return comparison

    def worded_for(self, subject: Subject) -> "Check":
        """Return this check with its title and source as text, where they are functions of the subject."""
        if isinstance(self.title, str) and isinstance(self.source, str):
            return self
        title, source = (
            text if isinstance(text, str) else text(subject) for text in (self.title, self.source)
        )
        return self._replace(title=title, source=source)

    def place_in(self, full_name: str) -> str:
        """The name of the place or part in a result's name for this check, such as `A` in `A.life`."""
        return full_name.removesuffix(self.name).removesuffix(".")

    def cause_in(self, miss: Design, full_name: str) -> str:
        """The sentence that explains why a nearest miss fails this check, or an empty one."""
        if isinstance(self.cause, str):
            return self.cause
        return self.cause(Failure(self.place_in(full_name), miss.checks[full_name].value, miss.choices))


class Options(TypedDict, Generic[S], total=False):
    """The fields of `Check` that a definition may set by name."""

    topic: str
    depends_on: Scope
    when: Callable[[S], object]
    varies_with: tuple[str, ...]
    switches: tuple[str, ...]
    needs: tuple[tuple[str, str], ...]
    sizes: bool
    at_peak: bool
    load_dependent: bool
    has_own_bound: bool
    has_column: bool
    mended_by: Remedy
    cause: Callable[[Failure], str] | str
    rating: tuple[str, float]


class Omission(NamedTuple):
    """Something that the calculation sheet lists as not checked, unless a check of this name is made."""

    name: str
    text: str
    when: Callable[[Any], object] | None
    """Whether it concerns a case, given the case's problem."""


class CheckSet(Generic[S]):
    """The checks of one kind of subject, in the order of their results. `defaults` hold for all of them."""

    def __init__(self, **defaults: Unpack[Options[S]]) -> None:
        self.checks: list[Check] = []
        self.omissions: list[Omission] = []
        self._defaults = defaults

    def define(
        self,
        name: str,
        title: str | Callable[[S], str],
        unit: str,
        source: str | Callable[[S], str] = OWN_RULE,
        **options: Unpack[Options[S]],
    ) -> Callable[[Callable[[S], Comparison | None]], Callable[[S], Comparison | None]]:
        """Decorate the function that compares a check's demand with its capacity."""

        def register(compare: Callable[[S], Comparison | None]) -> Callable[[S], Comparison | None]:
            fields: dict[str, Any] = {**self._defaults, **options}
            self.checks.append(Check(name, title, unit, source, compare, **fields))
            return compare

        return register

    def omit(self, name: str, text: str, when: Callable[[Any], object] | None = None) -> None:
        """Have the sheet say that something is not checked, for as long as no check has that name."""
        self.omissions.append(Omission(name, text, when))

    def __getitem__(self, name: str) -> Check:
        return next(check for check in self.checks if check.name == name)

    def comparisons(self, subject: S, *scopes: Scope) -> Iterator[tuple[Check, Comparison]]:
        """Run the checks that the subject has, and yield each with its result.

        If `scopes` are given, only the checks whose `depends_on` is among them are run.
        """
        for check in self.checks:
            if (not scopes or check.depends_on in scopes) and (comparison := check.comparison(subject)):
                yield check, comparison

    def utilisations(self, subject: S, *scopes: Scope) -> Iterator[Array]:
        """Yield the utilisations of the subject's checks in these scopes, for the search's tables.

        Checks that the search bounds by code of its own are skipped.
        """
        for check in self.checks:
            tabulated = check.depends_on in scopes and not check.has_own_bound
            if tabulated and (comparison := check.comparison(subject)):
                yield comparison.utilisation

    def columns(self, subject: S | None, varies: Callable[[str], bool], prefix: str = "") -> list[str]:
        """Return the names of the checks that need a result column in a sweep.

        They are those that the case has, switched on or not, and those that a swept key may add.

        Without a subject, `varies` must also be true for the keys whose value gives the case a check.
        """
        return [
            prefix + check.name
            for check in self.checks
            if check.has_column
            and (
                any(map(varies, check.varies_with))
                or (check.when(subject) if subject and check.when else not check.varies_with)
            )
        ]

    def not_checked(self, problem: object, made: Collection[Check]) -> list[str]:
        """Return the texts that tell what is not checked in a design, given the checks that were `made`."""
        functions = {check.compare for check in made}
        names = {check.name for check in self.checks if check.compare in functions}
        return [
            text for name, text, when in self.omissions if name not in names and (not when or when(problem))
        ]


def switched_off(limits: Section) -> frozenset[str]:
    """The keys under `[limits]` that a study sets to false."""
    return frozenset([key for key, value in vars(limits).items() if value is False])


def lacks(part: str, column: str) -> str:
    """The reason for a check that is not made because a catalogue gives no figure."""
    return msg("the {part} has no {column}", part=term(part), column=column)
