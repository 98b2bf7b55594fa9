"""A sized shaft's bill of materials, and what its steel and bearings count in the search."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.catalogues.table import Table
from optimizer.problems.costs import Item, Tariff
from optimizer.problems.evaluation import Figures
from optimizer.problems.shaft.kernel import Candidates, Shaft


class Weights(NamedTuple):
    """Masses, or costs in a `unit` that makes them about as large."""

    unit: float
    steel: Floats
    """By row, for a kg."""
    bearings: Mapping[int, Floats]
    """By bearing and model."""

    @classmethod
    def of(cls, steels: Table, chosen: Mapping[int, Table], tariff: Tariff | None) -> "Weights":
        """It refuses a part that has no price."""
        if tariff is None:
            return cls(1.0, np.ones(len(steels)), {number: one["mass_kg"] for number, one in chosen.items()})
        rates = tariff.by_row("shafts", steels, 1.0)
        unit = float(rates.max())
        each = {n: tariff.by_row("bearings", one, one["mass_kg"]) / unit for n, one in chosen.items()}
        return cls(unit, rates / unit, each)


def shaft_item(shaft: Shaft, candidates: Candidates) -> Item:
    steels, diameters = shaft.model.treatment.steels, list(shaft.sizes[candidates.size])
    bores = [f"(bore {one.bore_mm:g})" * bool(one.bore_mm) for one in shaft.model.segments]
    template = "Ø" + "/".join(f"{{:g}}{bore}" for bore in bores) + " × {:g}, {}"
    length_mm: Array = shaft.statics.length_mm[candidates.setup]
    model = Figures(template, (*diameters, length_mm, steels["model"][candidates.steel]))
    return Item.made(
        "shaft", "shafts", model, 1, sum(shaft.mass_kg(candidates)), steels["price"][candidates.steel]
    )


def bearing_items(chosen: Mapping[int, Table], models: Mapping[int, Ints]) -> list[Item]:
    return [Item.bought("bearing", "bearings", table, models[number], 1) for number, table in chosen.items()]
