"""Warnings for parts that lack a figure which their rivals have, and so escape a check."""

import numpy as np

from optimizer.catalogues.table import Table
from optimizer.messages import joined, msg

MATING_FIGURES = {
    "gearboxes": (("hollow_bore_mm", "output_shaft_mm"), ("input_shaft_mm", "min_frame_mm", "max_frame_mm")),
    "motors": (("frame_mm",), ("shaft_mm",)),
}
"""By catalogue, groups of columns of which a row needs one for a joint to be checked."""


def warnings_by_model(offered: Table) -> dict[str, str]:
    """Return a warning for each part on offer that lacks a mating figure which another part on offer has."""
    lacking = dict[str, list[str]]()
    for columns in MATING_FIGURES.get(offered.name, ()):
        unknown = np.all([np.isnan(offered[column]) for column in columns], axis=0)
        for model in [] if unknown.all() else offered["model"][unknown].tolist():
            lacking.setdefault(model, []).extend(columns)
    return {
        model: msg(
            "{model} may have won only because it escapes checks that other parts on offer must pass, since "
            "it has none of {columns}: give its figures, or leave it out",
            model=model,
            columns=joined(columns, ", "),
        )
        for model, columns in lacking.items()
    }
