"""The rules that the steps of a conveyor's shaft must keep, so that each part has a shoulder."""

from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array
from optimizer.mechanics import sections
from optimizer.messages import msg
from optimizer.problems.shaft.input.defaults import ABOVE_FILLET, clears_fillet
from optimizer.problems.shaft.model import StepRule


class Steps(NamedTuple):
    """The rule for the change of diameter at the start of each segment of a conveyor's shaft.

    Making a segment thicker never allows a thinner next one.
    """

    journal_a: StepRule
    collar_a: StepRule
    hub_a: StepRule
    collar_b: StepRule
    journal_b: StepRule


def _is_shoulder(thin_mm: Array, thick_mm: Array) -> Array:
    return thick_mm >= sections.least_shoulder_mm(thin_mm, sections.fillet_mm(thin_mm)) - 1e-9


def _locates_drive(end_mm: Array, journal_mm: Array) -> Array:
    """Return whether the journal is at least two standard shoulder heights thicker than the driven end.

    Every height in the table of shoulders leaves a flat face beyond its fillet.
    """
    return journal_mm >= end_mm + 2 * sections.shoulder_mm(end_mm) - 1e-9


def _holds_bearing(journal_mm: Array, collar_mm: Array) -> Array:
    return clears_fillet(journal_mm, collar_mm) & _is_shoulder(journal_mm, collar_mm)


_AT_END = StepRule(_locates_drive, msg("two shoulder heights more, or over"))
_SHOULDERS = Steps(
    _AT_END,
    StepRule(_holds_bearing, msg("three fillet radii more, and a shoulder with a flat face")),
    StepRule(_is_shoulder, msg("more by a shoulder with a flat face")),
    StepRule(lambda hub, collar: _is_shoulder(collar, hub), msg("less by a shoulder with a flat face")),
    StepRule(
        lambda collar, journal: _holds_bearing(journal, collar),
        msg("three fillet radii less, and a shoulder with a flat face"),
    ),
)
_ANY_HEIGHT = Steps(
    _AT_END,
    ABOVE_FILLET,
    StepRule(np.less, msg("more")),
    StepRule(np.greater, msg("less")),
    StepRule(
        lambda collar, journal: clears_fillet(journal, collar), msg("three fillet radii less, or under")
    ),
)


def steps_of(shoulders: bool) -> Steps:
    """Return the rules for the shaft's diameter steps. With `shoulders`, each needs a flat face."""
    return _SHOULDERS if shoulders else _ANY_HEIGHT
