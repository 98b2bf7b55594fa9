"""What is drawn of a shaft or a bar."""

from typing import Literal, NamedTuple

from optimizer.arrays import Floats


class Length(NamedTuple):
    """A segment, as it is drawn."""

    name: str
    length_mm: float
    diameter_mm: float
    bore_mm: float
    size: str
    """Its dimension, such as "Ø40"."""


def short(value: float) -> str:
    """A number for a drawing."""
    return (f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}").replace("-", "−")


def size_text(diameter_mm: float, bore_mm: float) -> str:
    return f"Ø{diameter_mm:g}" + (f" / Ø{bore_mm:g}" if bore_mm else "")


class Mark(NamedTuple):
    """Something that sits on a member."""

    name: str
    x_mm: float
    role: Literal["bearing", "wall", "load", "feature", "spread"]
    notes: tuple[str, ...] = ()
    arrow: tuple[float, float] = (0.0, 0.0)
    """The force in the plane of the drawing: along the axis, and upward."""
    key_mm: tuple[float, float] | None = None
    """Length and width of a keyway."""
    reach_mm: float = 0.0
    """How far a distributed load reaches each way."""


class Diagram(NamedTuple):
    title: str
    unit: str
    x_mm: Floats
    curves: dict[str, Floats]
    """By label. The first is the one that matters most."""


class Member(NamedTuple):
    """A shaft or a bar, from left to right."""

    title: str
    lengths: list[Length]
    marks: list[Mark]
    diagrams: list[Diagram]
    note: str = ""
