"""One case of a complete conveyor drive: its duty, its choices, and its shaft on each drum."""

from copy import copy
from functools import cached_property
from typing import ClassVar

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.catalogues.library import Library
from optimizer.errors import InputError
from optimizer.mechanics.conveying import PULLEYS_MM
from optimizer.problems.conveyor.drive import GROUPS, Offer
from optimizer.problems.conveyor.drive_trains import Trains
from optimizer.problems.conveyor.duty import duty_of
from optimizer.problems.conveyor.shaft_case import drum_kg
from optimizer.problems.conveyor.shaft_layout import Demand, drum_sizes
from optimizer.problems.conveyor.shaft_problem import ConveyorShaftProblem
from optimizer.problems.conveyor.spec import ConveyorSpec
from optimizer.problems.core.costs import PriceList
from optimizer.problems.core.problem import Choice, Problem

DRUMS_MM = tuple(size for size in PULLEYS_MM if 200 <= size <= 1400)


class ConveyorCase(Problem):
    """A case of a complete conveyor drive. Its choices are those of the drive, then those of its shaft."""

    schema = ConveyorSpec
    spec: ConveyorSpec
    MODULES = ConveyorShaftProblem.MODULES
    SETTINGS: ClassVar = ("actual_speed_m_s", "takeup_n", "backstop_nm", "belt_rating_n_mm")

    def __init__(self, spec: ConveyorSpec, library: Library) -> None:
        self.spec, self.library = spec, library
        if spec.belt_tension_n is not None:
            raise InputError(
                "belt_tension_n", "is for an idle pulley, which has neither a [duty] nor a drive"
            )
        self.drums_mm = drum_sizes(spec, DRUMS_MM if spec.has_duty else ())
        if spec.drum and spec.drum.mass_kg and len(self.drums_mm) > 1:
            raise InputError("drum.mass_kg", "needs one drum.diameter_mm")
        self.duty = duty_of(spec)
        self._plain: dict[int, ConveyorShaftProblem] = {}
        self.offer, self.lead = Offer.of(spec, library, self.duty), self.shaft_on(0)
        self.choices = {path: Choice.of_parts(table) for path, table in self.offer.chosen}
        if self.offer.belt:
            self.choices["drum.diameter_mm"] = Choice.of_sizes(self.drums_mm)
        self.choices |= self.lead.choices
        self.price_list = self.lead.price_list
        for path, table in self.offer.chosen if self.price_list else ():
            assert self.price_list
            self.price_list.by_row(GROUPS[path], table, table["mass_kg"])

    def shaft_on(self, drum: int, peak: float = 1.0, end_extra: Array = None) -> ConveyorShaftProblem:
        """The shaft problem for the drum of that index. `end_extra` adds to the objective by end size."""
        if drum not in self._plain:
            duty, faster = self.duty, 1 + self.spec.limits.speed_tolerance_pct / 100
            chain = duty.chain_factor, duty.chain_m, duty.moving_kg_m
            demand = Demand(self.drums_mm[drum], 1.0, faster, duty.tensions, *chain)
            self._plain[drum] = ConveyorShaftProblem(self.spec, self.library, demand)
        if peak == 1 and end_extra is None:
            return self._plain[drum]
        shaft = copy(self._plain[drum])
        vars(shaft).pop("alone", None)
        shaft.station, shaft.model = copy(shaft.station), shaft.model._replace(peak_factor=peak)
        extra = 0.0 if end_extra is None else end_extra
        shaft.station.demand = shaft.station.demand._replace(peak_factor=peak, end_extra=extra)
        return shaft

    @property
    def minimized(self) -> PriceList | None:
        return self.price_list if self.objective == "cost" else None

    @cached_property
    def drum_objectives(self) -> Floats:
        kg = np.array([drum_kg(self.spec, size, self.lead.station.drum_length_mm) for size in self.drums_mm])
        return kg * (self.minimized.per_kg("drum") if self.minimized and self.spec.drum else 1.0)

    def options_of_trains(self, trains: Trains) -> dict[str, Ints]:
        return {
            "motor": trains.motor,
            "gearmotor": trains.motor,
            "gearbox": trains.gearbox,
            "drum.diameter_mm": trains.drum,
        }

    def picks_of(self, trains: Trains, coupling: Ints, shaft: Ints) -> Ints:
        option = self.options_of_trains(trains) | {"coupling": coupling}
        return np.column_stack([*(option[path] for path in self.choices if path in option), shaft])
