"""The safety against fatigue and yield at every point of a shaft, for many candidates."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.problems.core.evaluation import Check, Evaluation
from optimizer.problems.shaft.analysis import section_strength
from optimizer.problems.shaft.model import Candidates

if TYPE_CHECKING:
    from optimizer.problems.shaft.analysis.shaft import Shaft

MAX_TABULATED = 2_000_000
"""Steels times points times pairs of sizes."""


class Safety(NamedTuple):
    factors: Floats
    """(fatigue and yield, points, candidates)."""
    cautions: Ints
    """(points, candidates): the bits of `strength.CAUTIONS`."""


def safety_of(shaft: "Shaft", candidates: Candidates) -> Safety:
    coefficients, cautions = _coefficients(shaft, candidates)
    moment, axial, torque = shaft.loads.take(candidates.setup, axis=3)
    scale = np.array([candidates.torque_scale, candidates.peak_torque_scale]).reshape(2, 1, -1)
    utilisation = section_strength.utilisation(
        coefficients, (moment, axial, torque * scale), shaft.model.treatment
    )
    points = len(cautions) // 2
    with np.errstate(divide="ignore"):
        return Safety(
            1 / np.maximum(utilisation[:, :points], utilisation[:, points:]),
            cautions[:points] | cautions[points:],
        )


def _coefficients(shaft: "Shaft", candidates: Candidates) -> tuple[Floats, Ints]:
    """The strength coefficients (any number, 2, cuts, candidates), and the cautions (cuts, candidates)."""
    segments = shaft.statics.segment_of_section
    own, neighbour = candidates.size[segments], candidates.size[shaft.neighbour_of_section]
    count, treatment = len(shaft.sizes), shaft.model.treatment
    if count > section_strength.MAX_TABULATED_SIZES or treatment.blanks_mm:
        rows = section_strength.table_rows(treatment, candidates)
        ones = [
            section_strength.strength(cut, treatment, rows, diameter, (other - diameter) / 2)
            for cut, diameter, other in zip(shaft.cuts, shaft.sizes[own], shaft.sizes[neighbour], strict=True)
        ]
        coefficients = np.stack([section_strength.coefficients(one, treatment) for one in ones], axis=2)
        return coefficients, np.array([one.cautions for one in ones])
    table = shaft.table
    entry = table.entry.take((np.arange(len(own))[:, None] * count + own) * count + neighbour)
    flat = table.coefficients.reshape(len(table.coefficients), 2, -1)
    return flat.take(entry + candidates.steel * len(table.cautions), axis=2), table.cautions.take(entry)


class Tabulated:
    """One setup's local checks for every steel and size, to be looked up. The digits are the same."""

    def __init__(self, shaft: "Shaft", setup: Ints) -> None:
        self.shaft, self.setup, table = shaft, setup.item(), shaft.table
        points, sizes, steels = len(shaft.statics.names), len(shaft.sizes), len(shaft.model.treatment.steels)
        loads = shaft.loads[..., self.setup].repeat(table.counts, axis=2)[:, :, None]
        utilisation = section_strength.utilisation(table.coefficients, loads, shaft.model.treatment)
        left, right = table.entry[:points], table.entry[points:].swapaxes(1, 2)
        with np.errstate(divide="ignore"):
            self._factors = (
                1 / np.maximum(utilisation.take(left, axis=2), utilisation.take(right, axis=2))
            ).reshape(2, -1)
        self._cautions = (table.cautions[left] | table.cautions[right]).astype(np.uint8).ravel()
        steel, seat = np.divmod(np.arange(steels * sizes), sizes)
        self._hubs = {point: Evaluation(len(seat)) for point in shaft.hubs}
        for point, result in self._hubs.items():
            shaft.check_hub(result, point, seat, Candidates(seat[None], steel, setup))

    @staticmethod
    def pays(shaft: "Shaft", candidates: Candidates) -> bool:
        """Whether there are enough candidates, all under the same loads."""
        pairs, count = len(shaft.model.treatment.steels) * len(shaft.sizes) ** 2, candidates.size.shape[1]
        scales = candidates.torque_scale, candidates.peak_torque_scale
        return (
            len(candidates.setup) == 1
            and not shaft.model.treatment.blanks_mm
            and count >= max(pairs // 4, 256)
            and all(isinstance(scale, float) and scale == 1 for scale in scales)
            and len(shaft.sizes) <= section_strength.MAX_TABULATED_SIZES
            and pairs * len(shaft.statics.names) <= MAX_TABULATED
        )

    def safety(self, candidates: Candidates) -> Safety:
        statics, sizes, size = self.shaft.statics, len(self.shaft.sizes), candidates.size
        pair = np.empty((len(statics.names), size.shape[1]), int)
        for point, row in enumerate(pair):
            left, right = statics.seat(point)
            np.add(size[left] * sizes + point * sizes**2, size[right], out=row)
        cautions = self._cautions.take(pair)
        if candidates.steel.any():
            pair += candidates.steel * len(self._cautions)
        return Safety(self._factors.take(pair, axis=1), cautions)

    def check_hub(self, result: Evaluation, point: int, seat: Ints, candidates: Candidates) -> None:
        """As `Shaft.check_hub`."""
        at, hub = seat + candidates.steel * len(self.shaft.sizes), self._hubs[point]
        for name, check in hub.checks.items():
            numbers = check.value, check.limit, check.utilisation
            value, limit, used = (one.take(at) if np.size(one) > 1 else one for one in numbers)
            result.checks[name] = Check(check.rule, value, limit, used, check.sense)
