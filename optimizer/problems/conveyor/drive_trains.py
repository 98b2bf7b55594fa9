"""Drive trains: the sets of a drum, a motor and a gearbox that pass the checks which need no shaft."""

from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Bools, Floats, Ints
from optimizer.problems.conveyor import checks
from optimizer.problems.conveyor.drive import GROUPS, POWER_RESERVE, Demands, Drive
from optimizer.problems.core.checks import Scope
from optimizer.problems.core.costs import Item, PriceList
from optimizer.search.outcome import by_shortfall

_SLACK = 1 + 1e-6
"""The quick filters are this much wider than the checks, which make the final decision."""


class Trains(NamedTuple):
    """The drive trains of one case, in the order of their `objective` and then of their speed."""

    drum: Ints
    motor: Ints
    gearbox: Ints
    objective: Floats
    """The mass or the cost of motor and gearbox."""
    peak: Floats
    couplings: Bools
    """Whether each coupling suits each train, whatever the shaft's end, as (trains, couplings)."""

    def take(self, rows: Array) -> "Trains":
        return Trains._make(column[rows] for column in self)


def objective_of(bill: list[Item], price_list: PriceList | None) -> Array:
    """The cost of some parts, or their mass if `price_list` is None."""
    return price_list.total(bill) if price_list else sum(item.mass_kg for item in bill)


class Couplings(NamedTuple):
    """The couplings on offer. A drive without one has a single option, which is free and always fits."""

    objective: Floats
    """The mass or the cost of each coupling."""
    sizes_mm: Floats
    fits: Bools
    """Whether a shaft's end of each size fits each coupling, as (sizes, couplings)."""

    @classmethod
    def of(cls, demands: Demands, sizes_mm: Floats, price_list: PriceList | None) -> "Couplings":
        if (table := demands.chosen.get("coupling")) is None:
            return cls(np.zeros(1), sizes_mm, np.ones((len(sizes_mm), 1), bool))
        rows, no_drive = np.arange(len(table)), Drive(demands, *np.zeros((4, 0, 0, 0), int))
        on_end = checks.OutputCoupling(no_drive, rows, sizes_mm[:, None], with_gearbox=False)
        objective = objective_of([Item.bought("coupling", GROUPS["coupling"], table, rows, 1)], price_list)
        return cls(objective, sizes_mm, checks.coupling_passes(on_end, Scope.PART_ON_SEAT))

    def fit(self, end_mm: Array) -> Bools:
        return self.fits[self.sizes_mm.searchsorted(end_mm)]

    def on(self, suits: Bools, end_mm: Floats) -> Floats:
        """The objective (..., ends, couplings) of each coupling, or infinity if train or end rejects it."""
        return np.where(suits[..., None, :] & self.fit(end_mm), self.objective, np.inf)


def passing(demands: Demands, case: int, price_list: PriceList | None) -> Trains:
    """List the trains of one case that pass their own checks, and that some coupling suits."""
    drive = _near_speed(demands, case, screened=True)
    drive = drive.take(checks.of_train(drive).passes())
    suits = np.ones((len(drive.drum), 1), bool)
    if table := demands.chosen.get("coupling"):
        suits = suits & checks.coupling_passes(
            checks.OutputCoupling(drive.take(np.s_[:, None]), np.arange(len(table)))
        )
    objective = objective_of(drive.bill(), price_list)
    trains = Trains(
        drive.drum, drive.option["motor"], drive.option["gearbox"], objective, drive.peak_factor, suits
    )
    order = np.lexsort((drive.excess_pct.round(9), objective.round(9)))
    return trains.take(order[suits.sum(axis=1)[order] > 0])


def nearest(demands: Demands, case: int) -> Drive:
    """Find the train that fails fewest checks, and narrowly."""
    drive = _near_speed(demands, case, screened=False)
    too_small_mm = np.maximum(drive.demand.least_drum_mm - drive.drum_mm, 0)
    penalty = by_shortfall(checks.of_train(drive).utilisations()).sum(axis=0)
    return drive.take(np.lexsort((objective_of(drive.bill(), None), penalty.round(9), too_small_mm))[:1])


def _near_speed(demands: Demands, case: int, screened: bool) -> Drive:
    """List the trains near the speed asked. Unless `screened`, drums and motors that cannot pass are kept."""
    motors, gearboxes, demand = demands.motors, demands.gearboxes, demands.of_case(case)
    usable = np.ones((len(demands.drums_mm), len(motors)), bool)
    if screened:
        shaft_kw = demands.torque_nm[case] * demands.asked_rpm[case] * np.pi / 30_000
        usable &= POWER_RESERVE * shaft_kw[:, None] <= motors["power_kw"] * _SLACK
        usable &= demands.drums_mm[:, None] >= demand.least_drum_mm
    drum, motor = np.nonzero(usable)
    if "gearmotor" in demands.chosen:
        return Drive(demands, np.full(len(drum), case), drum, motor, motor)
    order = gearboxes["ratio"].argsort(kind="stable")
    ratios = gearboxes["ratio"][order]
    highest = motors["speed_rpm"][motor] / (demands.asked_rpm[case, drum] * demand.open_ratio)
    first = ratios.searchsorted(highest / (1 + demand.tolerance_pct / 100) / _SLACK)
    last = ratios.searchsorted(highest * _SLACK, side="right")
    if not screened:
        first, last = np.maximum(first - 8, 0), np.minimum(last + 1, len(order))
    pair = np.arange(len(motor)).repeat(last - first)
    gearbox = order[np.arange(len(pair)) + (last - (last - first).cumsum())[pair]]
    return Drive(demands, np.full(len(pair), case), drum[pair], motor[pair], gearbox)
