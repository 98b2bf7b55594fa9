"""Fatigue and yield between the points, where a distributed load may put a segment's largest moment."""

from typing import TYPE_CHECKING

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.shaft.analysis import section_strength
from optimizer.problems.shaft.analysis.distributed_statics import DistributedStatics
from optimizer.problems.shaft.checks import rules
from optimizer.problems.shaft.model import Candidates, Notch

if TYPE_CHECKING:
    from optimizer.problems.shaft.analysis.shaft import Shaft


def stretches_of(statics: DistributedStatics, segment: int) -> Ints:
    return np.flatnonzero(statics.segment_of_stretch == segment)


def plain_section(shaft: "Shaft", segment: int) -> section_strength.CrossSection:
    return section_strength.CrossSection(Notch(), shaft.model.segments[segment].bore_mm)


def utilisation(shaft: "Shaft", segment: int, size: Ints, candidates: Candidates) -> Floats:
    """1/S of a plain section, (fatigue and yield, the segment's stretches, ...), for positions in `sizes`."""
    model, statics = shaft.model, shaft.statics
    assert isinstance(statics, DistributedStatics)
    factors = np.broadcast_arrays(
        model.durability_factor / model.corrosion_factor, model.peak_factor, statics.length_mm
    )
    loads = statics.peaks.sizes[:, None, stretches_of(statics, segment)] * np.array(factors[:2])[:, None]
    coefficients = section_strength.by_size(plain_section(shaft, segment), model.treatment, model.sizes)
    rows = section_strength.table_rows(model.treatment, candidates)
    return section_strength.utilisation(
        coefficients[:, :, None, rows, size], loads[..., candidates.setup], model.treatment
    )


def check(shaft: "Shaft", result: Evaluation, segment: int, size: Ints, candidates: Candidates) -> None:
    model, name = shaft.model, shaft.model.segments[segment].name
    with np.errstate(divide="ignore"):
        fatigue, static = 1 / utilisation(shaft, segment, size, candidates).max(axis=1)
    result.at_least(
        f"{name}.fatigue", rules.FATIGUE[model.treatment.method], fatigue, model.limits.fatigue_safety
    )
    result.at_least(f"{name}.yield", rules.YIELD[model.treatment.method], static, model.limits.yield_safety)
