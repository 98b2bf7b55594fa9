"""What a method of proving a shaft against fatigue and yield must provide."""

from abc import ABC, abstractmethod
from typing import Generic, NamedTuple, Protocol, TypeVar

from optimizer.arrays import Array, Floats
from optimizer.problems.evaluation import Rule
from optimizer.problems.shaft.model import Notch, Treatment
from optimizer.problems.shaft.spec import ShaftSpec

CAUTIONS = (
    "h/r is beyond the notch table, whose last row may be too favourable",
    "r/d is below the notch table, whose first row may be too favourable",
    "this section cannot be made: the hole is wider than 0.25 d, or the notch reaches the bore",
)
"""The meaning of each bit of a section's cautions."""


class Cut(NamedTuple):
    notch: Notch
    bore_mm: float


class Safety(NamedTuple):
    """The least safety factors, unless the study gives its own."""

    against_fatigue: float | None
    against_yield: float
    source: str = ""
    """The table that they come from, if any."""
    cautions: tuple[str, ...] = ()


class Strength(Protocol):
    """Everything about one section that does not depend on the loads. The rest is the method's own."""

    @property
    def cautions(self) -> Array:
        """Bits, as `CAUTIONS` explains them."""


S = TypeVar("S", bound=Strength)


class Method(ABC, Generic[S]):
    fatigue_rule: Rule
    yield_rule: Rule

    @abstractmethod
    def safety(self, spec: ShaftSpec) -> Safety:
        """Raises `InputError` if the study lacks a key that the method needs."""

    @abstractmethod
    def axial_cycles(self, spec: ShaftSpec) -> bool:
        """Whether axial stress cycles with the bending stress. Otherwise it is steady."""

    @abstractmethod
    def strength(
        self, cut: Cut, treatment: Treatment, steel_rows: Array, diameter_mm: Array, rise_mm: Array
    ) -> S:
        """One cut. At a step, `rise_mm` is how much the other side's radius exceeds this side's."""

    @abstractmethod
    def coefficients(self, one: S, treatment: Treatment) -> Floats:
        """(3, 2, ...): usage for each unit of moment, axial force and torque; for fatigue, then for yield."""

    @abstractmethod
    def highest_rise_mm(self, notch: Notch, diameter_mm: Array) -> Array:
        """The rise beyond which a higher step leaves the strength as it is; infinite if there is none."""
