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
    fit: str = ""
    """In words, where the checks took a part to be fitted on it."""

    @property
    def is_round(self) -> bool:
        """False for a section that is known by its area alone."""
        return self.size.startswith("Ø")


def short(value: float) -> str:
    """A number for a drawing."""
    return (f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}").replace("-", "−")


def size_text(diameter_mm: float, bore_mm: float) -> str:
    return f"Ø{diameter_mm:g}" + (f" / Ø{bore_mm:g}" if bore_mm else "")


class Keyway(NamedTuple):
    from_mm: float
    to_mm: float
    width_mm: float
    depth_mm: float
    segment: int
    round_ends: tuple[bool, bool] = (True, True)
    paired: bool = False
    """A second one lies opposite."""


class Cutout(NamedTuple):
    """Metal that is taken away, other than a keyway. A size of 0 is one that the checks do not know."""

    shape: Literal["groove", "ring_groove", "hole", "teeth", "flats"]
    depth_mm: float = 0.0
    """Of a groove, a spline or a thread; the diameter of a hole."""
    width_mm: float = 0.0
    radius_mm: float = 0.0


Shape = Literal[
    "ball", "roller", "tapered", "bush", "support",
    "gear", "pulley", "sprocket", "wheel", "coupling", "hub", "disc", "shell",
]  # fmt: skip
BEARING_SHAPES = ("ball", "roller", "tapered", "bush", "support")


class Mounted(NamedTuple):
    """A bearing or another part. A size that the checks do not know is left out, and drawn as a symbol."""

    shape: Shape
    outer_mm: float = 0.0
    """The pitch diameter of what has teeth or a belt."""
    span_mm: tuple[float, float] | None = None
    model: str = ""
    """As the catalogue has it, which may be the user's."""
    notes: tuple[str, ...] = ()
    wide_side: int = 0
    """Of a tapered bearing: 1 if its cup's wide face is on the right."""


class Mark(NamedTuple):
    """Something that sits on a member."""

    name: str
    x_mm: float
    role: Literal["bearing", "wall", "load", "feature", "spread"]
    notes: tuple[str, ...] = ()
    """Its loads."""
    arrow: tuple[float, float] = (0.0, 0.0)
    """The force in the plane of the drawing: along the axis, and upward."""
    keyway: Keyway | None = None
    reach_mm: float = 0.0
    """How far a distributed load reaches each way."""
    details: tuple[str, ...] = ()
    """What it is and how it is joined, in words."""
    parts: tuple[Mounted, ...] = ()
    cutout: Cutout | None = None


class Diagram(NamedTuple):
    title: str
    unit: str
    x_mm: Floats
    curves: dict[str, Floats]
    """By label. The first is the one that matters most."""


class Checked(NamedTuple):
    """The safety at one section, or the least of those that are checked between two places."""

    from_mm: float
    to_mm: float
    safety: float
    passes: bool


class Safety(NamedTuple):
    against: Literal["fatigue", "yield"]
    required: float
    sections: list[Checked]


class Member(NamedTuple):
    """A shaft or a bar, from left to right."""

    title: str
    lengths: list[Length]
    marks: list[Mark]
    diagrams: list[Diagram]
    note: str = ""
    fillets_mm: tuple[float, ...] = ()
    """The radius at each step, or 0 where the checks assume none."""
    safeties: tuple[Safety, ...] = ()
    material: str = ""
    treatment: str = ""
    """The surface that the checks assume."""
    caveat: str = ""
    """What someone who makes it from the drawing must know."""
