"""A compressed bar's safety against buckling, and the cuts by which the search bounds it."""

from collections.abc import Sequence

import numpy as np

from optimizer.arrays import Bools, Floats, Ints
from optimizer.mechanics import columns
from optimizer.problems.bar.spec import BarSpec
from optimizer.search.outcome import PASS

SAMPLES = 9
"""Places of the buckled shape in a segment. A cut takes the shape as straight between them."""
CUT_SLACK = 1 + 1e-6


class Strut:
    """The segments that count, from the wall. `stiffness_nmm2` is by segment and option, for all segments."""

    def __init__(
        self, stiffness_nmm2: Floats, push_n: Floats, length_mm: Floats, least_safety: float
    ) -> None:
        self.table, self.push_n, self.length_mm = stiffness_nmm2, push_n, length_mm
        self.least_safety, self.rows = least_safety, np.arange(len(push_n))[:, None]

    def _stiffness(self, option: Ints) -> Floats:
        return self.table[self.rows, option[: len(self.rows)]]

    def _is_safe(self, stiffness_nmm2: Floats, margin: float) -> Bools:
        return columns.is_stable(stiffness_nmm2, self.push_n * (self.least_safety * margin), self.length_mm)

    def cuts(self, sizes: Ints) -> list[Floats]:
        """Two forms of Rayleigh's principle, each with the buckled shape of the bar that has these sizes.

        The first is the stronger, but takes no tension. It holds for the part beyond the last pulled
        segment, which is at best fixed there.
        """
        stiffness = self._stiffness(sizes[:, None])
        if np.isnan(stiffness).any() or self._is_safe(stiffness, 1 / CUT_SLACK**2)[0]:
            return []
        pulled = np.flatnonzero(self.push_n < 0)
        first = pulled[-1] + 1 if len(pulled) else 0
        found = [self._by_moments(stiffness, first)] if (self.push_n[first:] > 0).any() else []
        return found + ([self._by_slopes(stiffness)] if len(pulled) else [])

    def _shape(self, stiffness: Floats, first: int) -> tuple[Floats, Floats]:
        """Slope and moment (segments from `first`, samples toward the wall) in the first mode."""
        push_n, length_mm = self.push_n[first:], self.length_mm[first:]
        factor = columns.buckling_factor(stiffness[first:], push_n, length_mm)[0]
        shape, start = np.empty((2, len(push_n), SAMPLES)), (1.0, 0.0)
        for row in reversed(range(len(push_n))):
            along_mm, push, own = (
                np.linspace(0, length_mm[row], SAMPLES),
                factor * push_n[row],
                stiffness[first + row],
            )
            growth = np.cosh(np.minimum(along_mm * np.sqrt(max(-push, 0) / own), 30))
            shape[:, row] = growth * np.array(columns.across(*start, own, push, along_mm))
            shape[:, row:] /= np.abs(shape[0, row:]).max()
            start = shape[0, row, -1], shape[1, row, -1]
        return shape[0], shape[1]

    def _integrals(self, samples: Floats, first: int) -> tuple[Floats, Floats]:
        """∫f² dx and ∫f'² dx over each segment."""
        step_mm, one, next_one = self.length_mm[first:] / (SAMPLES - 1), samples[:, :-1], samples[:, 1:]
        squares = (one * one + one * next_one + next_one * next_one).sum(axis=1) * step_mm / 3
        return squares, (np.diff(samples) ** 2).sum(axis=1) / step_mm

    def _by_moments(self, stiffness: Floats, first: int) -> Floats:
        """A passing bar has ∫M²/(E·I) dx ≤ ∫M'²/P dx over its least safety."""
        squares, rates = self._integrals(self._shape(stiffness, first)[1], first)
        pushed = self.push_n[first:] > 0
        allowed = (rates[pushed] / self.push_n[first:][pushed]).sum() / self.least_safety * CUT_SLACK
        cut = np.zeros(self.table.shape)
        cut[first : len(self.rows)] = squares[:, None] / self.table[first : len(self.rows)] / allowed
        cut[0] -= 1
        return cut

    def _by_slopes(self, stiffness: Floats) -> Floats:
        """A passing bar has ∫E·I·θ'² dx ≥ ∫P·θ² dx times its least safety."""
        slopes = self._shape(stiffness, 0)[0]
        slopes[0, -1] = 0
        squares, rates = self._integrals(slopes, 0)
        needed = self.least_safety * (self.push_n @ squares) / CUT_SLACK
        cut = np.zeros(self.table.shape)
        if needed > 0:
            # A segment that is stiff enough alone meets the cut, however much stiffer it is.
            cut[: len(self.rows)] = -np.fmin(rates[:, None] * self.table[: len(self.rows)] / needed, 1)
            cut[0] += 1
        return cut


class Struts:
    """Those of a group's cases, which are pushed in the same segments."""

    def __init__(self, struts: Sequence[Strut]) -> None:
        self.each, self.rows = struts, struts[0].rows
        self.table = np.array([strut.table for strut in struts])
        self.push_n, self.length_mm = np.array([(one.push_n, one.length_mm) for one in struts]).transpose(
            1, 2, 0
        )
        self.least_safety = np.array([strut.least_safety for strut in struts])

    def _stiffness(self, option: Ints, case: Ints) -> Floats:
        return self.table[case, self.rows, option[: len(self.rows)]]

    def safety(self, option: Ints, case: Ints) -> Floats:
        """For options (segments, candidates)."""
        return columns.buckling_factor(
            self._stiffness(option, case), self.push_n[:, case], self.length_mm[:, case]
        )

    def _is_safe(self, stiffness_nmm2: Floats, case: Ints, margin: float) -> Bools:
        push_n = self.push_n[:, case] * (self.least_safety[case] * margin)
        return columns.is_stable(stiffness_nmm2, push_n, self.length_mm[:, case])

    def utilisation(self, picks: Ints, case: Ints) -> Floats:
        """Of designs (candidates, segments). It is worked out only for those that may fail."""
        used, doubtful = np.ones(len(picks)), ~self._is_safe(self._stiffness(picks.T, case), case, 1)
        if doubtful.any():
            used[doubtful] = self.least_safety[case[doubtful]] / self.safety(
                picks[doubtful].T, case[doubtful]
            )
        return used

    def too_slight(self) -> Bools:
        """(cases, segments, options): it buckles even with every other segment at its stiffest."""
        ours, slight = self.table[:, : len(self.rows)], np.zeros(self.table.shape, bool)
        stiffest = np.fmax.reduce(ours, axis=2).T[..., None, None]
        tried = np.where((self.rows == self.rows.T)[:, None, :, None], ours, stiffest)
        case = np.arange(len(ours))[:, None, None]
        slight[:, : len(self.rows)] = ~self._is_safe(tried, case, 1 / PASS**2)
        return slight

    def cuts(self, case: int, sizes: Ints) -> list[Floats]:
        return self.each[case].cuts(sizes)


def strut_of(spec: BarSpec, force_n: Floats, inertia_mm4: Floats) -> Strut | None:
    """None if nothing can buckle, if the check is off, or if a section that matters has only an area.

    Beyond the last compressed segment the bar can only help, so there it is cut off at such a section.
    """
    if not spec.limits.buckling_safety or force_n.min() >= 0:
        return None
    by_area = [bool(segment.area_mm2 or segment.area_ratio) for segment in spec.segments]
    count = [*by_area, True].index(True)
    if (force_n[count:] < 0).any():
        return None
    length_mm = np.array([segment.length_mm for segment in spec.segments[:count]])
    return Strut(spec.modulus_mpa * inertia_mm4, -force_n[:count], length_mm, spec.limits.buckling_safety)
