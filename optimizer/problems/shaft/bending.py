"""The slopes and the largest deflection of many candidates, each on its own setup."""

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.mechanics import beam
from optimizer.problems.shaft.statics import Statics

ENVELOPE_PIECES = 16
"""How finely the deflection curve is divided: enough to keep its bound within 0.5 %."""
BLOCK = 40_000
"""Numbers that are in the processor's cache at once."""
MANY = 48
"""So many candidates on one setup are worth a matrix product of their own."""


class Envelopes:
    """For each setup, the flexibility of places whose largest deflection bounds the curve's.

    Between points the curve is a cubic, which stays inside the convex hull of its Bézier control points,
    so the bound is never too low. A setup is worked out when it is first asked for.
    """

    def __init__(self, statics: Statics) -> None:
        self.statics, whole = statics, statics.length_mm[:, None]
        marks = np.sort(np.hstack([0 * whole, statics.x_mm, whole]))
        a, b = np.sort(statics.x_mm[:, :2]).T[..., None]
        stretch_mm, inside = np.diff(marks), (a <= marks[:, :-1]) & (marks[:, :-1] < b)
        pieces = np.ceil(ENVELOPE_PIECES * np.sqrt(stretch_mm / np.where(inside, b - a, whole)))
        self._pieces, self._piece_mm = pieces.astype(int), stretch_mm / np.maximum(pieces, 1)
        self.places: Ints = 2 * self._pieces.sum(axis=1) + 2
        """By setup. The shaft's two ends come first."""
        shape = len(statics.model.segments), statics.working.planes_nmm.shape[1], self.places.max()
        self._table, self._known = np.zeros((len(whole), *shape)), np.zeros(len(whole), bool)
        self._last = -1, np.zeros(0)

    def table(self, setups: Ints) -> Floats:
        """(all setups, segments, planes, places), with at least these filled in. The rest is zero."""
        if not self._known[setups].all():
            new = np.unique(setups[~self._known[setups]])
            step = max(1, 8 * BLOCK // (self._table[0, 0].size * len(self.statics.names)))
            for places in np.unique(self.places[new]).tolist():
                alike = new[self.places[new] == places]
                for at in range(0, len(alike), step):
                    self._table[alike[at : at + step], ..., :places] = self._worked_out(alike[at : at + step])
            self._known[new] = True
        return self._table

    def _worked_out(self, setups: Ints) -> Floats:
        pieces_mm = self._piece_mm[setups].repeat(self._pieces[setups].ravel()).reshape(len(setups), -1)
        nodes = np.hstack([np.zeros((len(setups), 1)), pieces_mm.cumsum(axis=1)])
        slope, deflection = (
            part[:, :, len(self.statics.names) :].transpose(0, 3, 1, 2)
            for part in self.statics.flexibility(nodes, setups)
        )
        third = pieces_mm[:, None, None] / 3
        after, before = (
            deflection[..., :-1] + third * slope[..., :-1],
            deflection[..., 1:] - third * slope[..., 1:],
        )
        return np.concatenate([deflection[..., [0, -1]], after, before], axis=3)

    def largest_mm(self, setup: Ints, compliance: Floats) -> Floats:
        """For compliances (segments, candidates). A setup's digits do not depend on the other setups."""
        table, count = self.table(setup), compliance.shape[1]
        if len(setup) == 1 and count >= MANY:
            return self._largest_on(setup.item(), compliance)
        setup, largest = np.broadcast_to(setup, count), np.empty(count)
        each = np.bincount(setup)
        if (many := np.flatnonzero(each >= MANY)).size:
            order, ends = setup.argsort(kind="stable"), each.cumsum()
            for one in many.tolist():
                rows = order[ends[one] - each[one] : ends[one]]
                largest[rows] = self._largest_on(one, compliance[:, rows])
        few, step = np.flatnonzero(each[setup] < MANY), max(1, BLOCK // table[0, 0].size)
        for at in range(0, len(few), step):
            rows = few[at : at + step]
            planes = weighted(table, setup[rows], compliance[:, rows])
            largest[rows] = beam.resultant(planes.swapaxes(0, 1)).max(axis=1)
        return largest

    def _largest_on(self, setup: int, compliance: Floats) -> Floats:
        if self._last[0] != setup:
            self._last = setup, _undominated(self._table[setup, ..., : self.places[setup]].transpose(1, 2, 0))
        envelope, largest = self._last[1], np.empty(compliance.shape[1])
        step, flat = max(16, BLOCK // envelope[..., 0].size // 16 * 16), envelope.reshape(-1, len(compliance))
        for at in range(0, len(largest), step):
            # `beam.resultant`, in place.
            planes = (flat @ compliance[:, at : at + step]).reshape(*envelope.shape[:2], -1)
            size, across = np.square(planes[:2], out=planes[:2])
            size += across
            if len(planes) > 2:
                np.sqrt(size, out=size)
                for plane in np.abs(planes[2:], out=planes[2:]):
                    size += plane
            size.max(axis=0, out=largest[at : at + step])
        return largest if len(envelope) > 2 else np.sqrt(largest)


def _undominated(envelope: Floats) -> Floats:
    """(planes, places, segments), without the places that never move further than one of the shaft's ends.

    That is so if in each plane the end's terms have one sign, and each is at least as large as the place's.
    """
    ends = envelope[:, :2, None]
    one_sign = ((ends >= 0).all(axis=3) | (ends <= 0).all(axis=3)).all(axis=0)
    dominated = (one_sign & (np.abs(envelope[:, None]) <= np.abs(ends)).all(axis=(0, 3))).any(axis=0)
    dominated[:2] = False
    return np.ascontiguousarray(envelope[:, ~dominated])


def weighted(table: Floats, setup: Ints, compliance: Floats) -> Floats:
    """(candidates, planes, places), of a table (setups, segments, planes, places).

    Term by term, so that the last digit does not depend on how many candidates or places there are.
    """
    total = table[setup, 0] * compliance[0, :, None, None]
    for segment in range(1, len(compliance)):
        term = table[setup, segment]
        term *= compliance[segment, :, None, None]
        total += term
    return total


def movement(flexibility: Floats, setup: Ints, compliance: Floats) -> Floats:
    """The resultant slope or deflection (places, candidates), from a part of a `Flexibility`."""
    # Term by term, so that the last digit does not depend on how many candidates there are.
    by_segment = flexibility.transpose(3, 1, 2, 0)
    total = by_segment[0].take(setup, axis=2) * compliance[0]
    for terms, x in zip(by_segment[1:], compliance[1:], strict=True):
        total += terms.take(setup, axis=2) * x
    return beam.resultant(total)
