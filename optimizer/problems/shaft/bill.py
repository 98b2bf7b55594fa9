"""A sized shaft's bill of materials, and what its steel and bearings count in the search."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.catalogues.table import Table
from optimizer.messages import Figures, msg, term
from optimizer.problems.core.costs import Item, PriceList
from optimizer.problems.shaft.analysis.shaft import Candidates, Shaft


class Weights(NamedTuple):
    """Masses, or costs in a `unit` that makes them about as large."""

    unit: float
    steel: Floats
    """By row, for a kg."""
    bearings: Mapping[int, Floats]
    """By bearing and model."""

    @classmethod
    def of(cls, steels: Table, chosen: Mapping[int, Table], price_list: PriceList | None) -> "Weights":
        """It refuses a part that has no price."""
        if price_list is None:
            return cls(1.0, np.ones(len(steels)), {number: one["mass_kg"] for number, one in chosen.items()})
        rates = price_list.by_row("shafts", steels, 1.0)
        unit = float(rates.max())
        each = {n: price_list.by_row("bearings", one, one["mass_kg"]) / unit for n, one in chosen.items()}
        return cls(unit, rates / unit, each)


def turned(
    segments: Sequence[tuple[Array, Array]], steel: Array, hardening: str, bores_mm: Sequence[float] = ()
) -> Figures:
    """A shaft's name, from the diameter and length of each segment.

    >>> turned([(40, 80), (50, 200)], "St5", "none", [0, 20]).texts(1)
    ['Ø40×80 + Ø50/20×200, St5']
    """
    sizes = Figures.joined(
        (
            Figures("Ø{diameter:g}/{bore:g}×{length:g}", diameter=diameter, bore=bore, length=length)
            if bore
            else Figures("Ø{diameter:g}×{length:g}", diameter=diameter, length=length)
            for (diameter, length), bore in zip(segments, bores_mm or [0] * len(segments), strict=True)
        ),
        " + ",
    )
    return Figures.joined([sizes, steel] if hardening == "none" else [sizes, steel, term(hardening)])


def shaft_item(shaft: Shaft, candidates: Candidates) -> Item:
    treatment, lengths = shaft.model.treatment, shaft.statics.lengths_mm[candidates.setup].T
    steels, segments = treatment.steels, list(zip(shaft.sizes[candidates.size], lengths, strict=True))
    model = turned(
        segments, steels["model"][candidates.steel], treatment.hardening, shaft.bores[:, 0].tolist()
    )
    return Item.made(
        msg("shaft"), "shafts", model, 1, sum(shaft.mass_kg(candidates)), steels["price"][candidates.steel]
    )


def bearing_items(chosen: Mapping[int, Table], models: Mapping[int, Ints]) -> list[Item]:
    return [
        Item.bought(msg("bearing"), "bearings", table, models[number], 1) for number, table in chosen.items()
    ]
