"""What the first page of a sheet tells those who sign, buy and commission a design."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from optimizer.messages import msg
from optimizer.problems.core.solution import Design


class Fact(NamedTuple):
    title: str
    value: float | str
    unit: str = ""
    named: bool = False
    """The value is a model's name, and not a word of this program."""


Role = Literal[
    "motor", "brake", "coupling", "gearbox", "stage", "shaft", "bearing", "wheel", "drum", "sprocket", "rope"
]


class Link(NamedTuple):
    """One part in the diagram of a drive. The power flows from each to the next."""

    role: Role
    title: str = ""
    model: str = ""


class Subject(NamedTuple):
    """What a check is about."""

    part: str
    place: str = ""


@dataclass
class DataSheet:
    duty: list[Fact] = field(default_factory=list)
    settings: list[Fact] = field(default_factory=list)
    """What the checks take for granted of the fitter, and what a trial run should show."""
    scheme: list[Link] = field(default_factory=list)
    """Without one, the page shows the first member's outline."""
    scheme_note: str = ""
    subjects: dict[str, Subject] = field(default_factory=dict)

    def subject(self, check: str) -> Subject:
        return self.subjects.get(check, Subject(msg("Design")))

    def name_parts(self, design: Design, parts: Mapping[str, str]) -> None:
        """`parts` are by a check's whole name, or else by its first word."""
        for check in (*design.checks, *design.not_checked):
            if part := parts.get(check, parts.get(check.partition(".")[0])):
                self.subjects[check] = Subject(part)


def facts_of(design: Design, *wanted: tuple[str, str, str]) -> list[Fact]:
    """Of each value's name, title and unit. Those that the design lacks, or has as zero, are left out."""
    return [Fact(title, design.values[name], unit) for name, title, unit in wanted if design.values.get(name)]
