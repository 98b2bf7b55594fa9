"""What a method of proving a shaft against fatigue and yield must provide."""

from abc import ABC, abstractmethod
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from optimizer.arrays import Array, Floats
from optimizer.mechanics import fatigue
from optimizer.messages import msg
from optimizer.problems.core.evaluation import Rule
from optimizer.problems.shaft.input.spec import Service
from optimizer.problems.shaft.model import Notch, Treatment

CAUTIONS = (
    msg("h/r is beyond the notch table, whose last row may be too favourable"),
    msg("r/d is below the notch table, whose first row may be too favourable"),
    msg("this section cannot be made: the hole is wider than 0.25 d, or the notch reaches the bore"),
    msg("the notch is outside the range of its formula, which may be too favourable"),
)
"""The meaning of each bit of a section's cautions."""


class CrossSection(NamedTuple):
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
    catalogue = "steels"
    keys: tuple[str, ...] = ()
    """The study's keys that only this method takes."""
    by_blank = False
    """Whether strength depends on the diameter of the blank."""

    @abstractmethod
    def safety(self, spec: Service) -> Safety:
        """Raises `InputError` if the study lacks a key that the method needs."""

    def keys_of(self, spec: Service) -> Any:
        """The `keys` of a `Treatment`."""
        return None

    def axial_cycles(self, spec: Service) -> bool:
        """Whether axial stress cycles with the bending stress. Otherwise it is steady."""
        return False

    @abstractmethod
    def strength(
        self, cut: CrossSection, treatment: Treatment, rows: Array, diameter_mm: Array, rise_mm: Array
    ) -> S:
        """One cut. At a step, `rise_mm` is how much the other side's radius exceeds this side's."""

    @abstractmethod
    def coefficients(self, one: S, treatment: Treatment) -> Floats:
        """(any number, 2, ...): what `utilisation` needs of a section; for fatigue, then for yield."""

    def utilisation(self, coefficient: Floats, loads: Array, treatment: Treatment) -> Floats:
        """1/S. It must not fall when a load rises, and for yield must be in proportion to the loads.

        Here the coefficients are the usage for each unit of moment, axial force and torque.
        """
        normal = coefficient[0] * loads[0] + coefficient[1] * loads[1]
        return fatigue.combined_utilisation(normal, coefficient[2] * loads[2])

    @abstractmethod
    def warnings(self, treatment: Treatment, steel: Array, largest_mm: Array) -> dict[str, Array]:
        """Where a shaft as a whole leaves the method's range."""

    def highest_rise_mm(self, notch: Notch, diameter_mm: Array) -> Array:
        """The rise beyond which a higher step leaves the strength as it is; infinite if there is none."""
        return np.inf
