"""The checks of a coupling from a catalogue, wherever in a drive it sits."""

from abc import ABC, abstractmethod
from functools import reduce
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array
from optimizer.messages import msg
from optimizer.problems.core.checks import CheckSet, Scope
from optimizer.problems.core.comparison import Comparison, at_most
from optimizer.problems.drivetrain.checks import OVERLOAD, DriveTrain


class CoupledShaft(NamedTuple):
    """A shaft that goes into a coupling's hub."""

    diameter_mm: Array
    if_unknown: str = ""
    """Why the hub is not checked where the diameter is NaN."""

    @classmethod
    def of_gearbox(cls, drive: DriveTrain) -> "CoupledShaft":
        reason = msg("not for the gearbox's shaft, which has neither output_shaft_mm nor hollow_bore_mm")
        return cls(drive.output_shaft_mm, reason)


class Coupling(ABC):
    """One coupling of many candidates, and what the drive demands of it."""

    label: str
    """How a check's title names this coupling."""
    switched_off: frozenset[str]
    checks_peak = checks_speed = True

    @abstractmethod
    def of(self, part: str, column: str) -> Array:
        """A catalogue column of each candidate's coupling."""

    @property
    def is_fitted(self) -> Array:
        """This is False for the candidates that have no coupling here."""
        return True

    @property
    @abstractmethod
    def design_nm(self) -> Array:
        """The working torque, with the service factor."""

    @property
    @abstractmethod
    def peak_nm(self) -> Array: ...

    @property
    @abstractmethod
    def speed_rpm(self) -> Array: ...

    @property
    @abstractmethod
    def shafts(self) -> list[CoupledShaft]:
        """The shafts in its hubs, as far as they are chosen."""

    @property
    def thickest_shaft_mm(self) -> Array:
        return reduce(np.fmax, (shaft.diameter_mm for shaft in self.shafts), 0.0)


COUPLING = CheckSet[Coupling](topic=msg("Couplings"), depends_on=Scope.PART)
COUPLING.omit("peak", msg("The couplings at the peak torque."))
_TOO_WEAK = msg("no coupling on offer is strong enough")


@COUPLING.define(
    "torque",
    lambda coupling: msg("Design torque of {coupling}", coupling=coupling.label),
    "N·m",
    rating=("torque_nm", 1),
    cause=_TOO_WEAK,
)
def torque(coupling: Coupling) -> Comparison:
    return at_most(coupling.design_nm, coupling.of("coupling", "torque_nm")).only(coupling.is_fitted)


@COUPLING.define(
    "peak",
    lambda coupling: msg("Peak torque of {coupling}", coupling=coupling.label),
    "N·m",
    when=lambda coupling: coupling.checks_peak,
    cause=_TOO_WEAK,
)
def peak(coupling: Coupling) -> Comparison:
    return at_most(coupling.peak_nm, OVERLOAD * coupling.of("coupling", "torque_nm")).only(coupling.is_fitted)


@COUPLING.define(
    "speed",
    lambda coupling: msg("Speed of {coupling}", coupling=coupling.label),
    "rpm",
    when=lambda coupling: coupling.checks_speed,
)
def speed(coupling: Coupling) -> Comparison:
    return at_most(coupling.speed_rpm, coupling.of("coupling", "max_speed_rpm")).only(coupling.is_fitted)


@COUPLING.define(
    "bore",
    lambda coupling: msg("Shaft in {coupling}", coupling=coupling.label),
    "mm",
    depends_on=Scope.PART_ON_SEAT,
    sizes=False,
    cause=msg("no coupling on offer takes the shafts"),
)
def bore(coupling: Coupling) -> Comparison | None:
    if not (shafts := coupling.shafts):
        return None
    thickest_mm, fitted = coupling.thickest_shaft_mm, coupling.is_fitted
    comparison = at_most(thickest_mm, coupling.of("coupling", "max_bore_mm")).only(fitted & (thickest_mm > 0))
    for shaft in shafts:
        comparison = comparison.noting(shaft.if_unknown, fitted & np.isnan(shaft.diameter_mm))
    return comparison
