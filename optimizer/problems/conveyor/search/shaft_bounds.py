"""A lower bound on a conveyor's shaft with all that is on it, from the steps that must follow its end."""

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.mechanics import sections, steel
from optimizer.problems.conveyor.demands import Layout
from optimizer.problems.conveyor.design_space import ConveyorCase
from optimizer.problems.conveyor.shaft_end import ShaftEnd
from optimizer.problems.conveyor.shaft_layout import JOURNAL_REACH_MM
from optimizer.problems.conveyor.shaft_steps import steps_of
from optimizer.problems.shaft.bill import ObjectiveRates
from optimizer.problems.shaft.model import StepRule


class ShaftBounds:
    """For each size of the end, the objective of the thinnest journal and hub seat that the steps allow."""

    def __init__(self, case: ConveyorCase) -> None:
        lead, prices, steps = case.lead, case.minimized, steps_of(case.spec.limits.step_shoulder)
        steels, end_mm = lead.model.treatment.steels, np.array(lead.model.sizes)
        rates = ObjectiveRates.of(steels, lead.chosen_bearings, prices)
        per_mm3 = rates.unit * steel.mass_kg(1.0, (steel.body_of(steels).density_kg_m3 * rates.steel).min())

        def thinnest_mm(before_mm: Floats, rule: StepRule, name: str) -> Floats:
            options = lead.choices[f"shaft.{name}_mm"].sizes
            return np.where(rule(before_mm[:, None], options), options, np.inf).min(axis=1)

        journal_mm = thinnest_mm(end_mm, steps.journal_a, "journal")
        hub_mm = thinnest_mm(thinnest_mm(journal_mm, steps.collar_a, "collar"), steps.hub_a, "hub")
        self._end, self._journal, self._seat = per_mm3 * sections.area_mm2(
            np.array([end_mm, journal_mm, hub_mm])
        )
        hubs_kg = lead.station.hubs * steel.mass_kg(
            sections.area_mm2(hub_mm) * (lead.station.hub_ratio**2 - 1)
        )
        self._hubs = hubs_kg * (prices.per_kg("hubs") if prices else 1.0)
        self._bearings = np.zeros(len(end_mm))
        for number, table in lead.chosen_bearings.items():
            wide_enough = table["bore_mm"] >= journal_mm[:, None]
            self._bearings += rates.unit * np.where(wide_enough, rates.bearings[number], np.inf).min(axis=1)

    def of(self, layout: Layout, end: ShaftEnd, size: Ints) -> Array:
        """Bound the shafts whose ends have at least this position in the sizes, without a drum or a chain."""
        thinner_mm = end.neck_mm + layout.span_mm + JOURNAL_REACH_MM - layout.thickest_mm
        turned = self._end[size] * end.length_mm + self._journal[size] * thinner_mm
        turned += self._seat[size] * layout.thickest_mm
        return (turned + self._hubs[size] * layout.hub_mm + self._bearings[size]) * (1 - 1e-9)
