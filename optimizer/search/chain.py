"""A row of members that each take a size, for a group of cases: a shaft's segments, or a bar's.

Checks on one member or two neighbours are tables of penalties. `chain_search` finds the lightest designs.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from optimizer.arrays import Array, Floats, Ints
from optimizer.search.mounted_parts import MountedPart
from optimizer.search.relaxation import MassCurve, Tangents

BATCH_BYTES = 140_000_000
"""For a group's tables. The tree's nodes come on top."""
MAX_BATCH_SIZE = 400


class GlobalConstraint(NamedTuple):
    """Limits that involve every member. Without tangents or cuts they act only at the leaves."""

    worst: Callable[[Ints, Ints], Floats]
    """The worst utilisation of complete designs, given the case of each. A pass may be overstated."""
    tangents: Tangents | None = None
    cuts: Callable[[int, Ints], list[Floats]] | None = None
    """The `cuts.Cuts` of the case given first."""


@dataclass(frozen=True)
class Chain:
    """All members pick from one ascending list of sizes. A design is their picks, then the fittings'."""

    mass: Floats
    """(cases, members, sizes); infinite for a size that the member is not offered."""
    penalty: Floats
    """(cases, members, sizes), from `must_pass` or `by_shortfall`."""
    links: Sequence[Array]
    """For each two neighbours (sizes, next sizes, cases): a penalty, or True for a pair that fails."""
    compliance: Floats
    """(cases, members, sizes), finite."""
    curve: MassCurve
    overall: Sequence[GlobalConstraint] = ()
    mounted_parts: Sequence[MountedPart] = ()
    ties: dict[int, int] = field(default_factory=dict)
    """A member, and an earlier one whose size it must take."""
    single_peak: bool = False

    def also_passing(self, other: "Chain") -> "Chain":
        """This chain with the checks of another one, which has as many cases, members and options."""
        return replace(
            self,
            penalty=self.penalty + other.penalty,
            links=[ours + theirs for ours, theirs in zip(self.links, other.links, strict=True)],
            overall=[*self.overall, *other.overall],
            mounted_parts=[
                ours.also_passing(theirs)
                for ours, theirs in zip(self.mounted_parts, other.mounted_parts, strict=True)
            ],
            ties=other.ties | self.ties,
            single_peak=self.single_peak or other.single_peak,
        )


def max_cases(members: int, sizes: int, more_bytes: int = 0) -> int:
    """How many cases a group may hold, if each takes `more_bytes` beside the search's own tables."""
    each = 32 * members * sizes * (sizes + 8) + more_bytes
    return max(1, min(MAX_BATCH_SIZE, BATCH_BYTES // each))
