"""Every drum, motor and gearbox that passes the checks which need no shaft."""

from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Bools, Floats, Ints
from optimizer.problems.conveyor.drive import GROUPS, POWER_RESERVE, Demands, Drive
from optimizer.problems.core.costs import Item, PriceList
from optimizer.problems.core.evaluation import Evaluation
from optimizer.search.outcome import PASS, by_shortfall

_SLACK = 1 + 1e-6
"""The screens are this much wider than the checks, which have the last word."""


class Trains(NamedTuple):
    """Of one case, in the order of their `weight` and then of their speed."""

    drum: Ints
    motor: Ints
    gearbox: Ints
    weight: Floats
    """The mass or the cost of motor and gearbox."""
    peak: Floats
    couplings: Bools
    """(trains, couplings): those that suit it, whatever the shaft's end. With no coupling, one that always
    does.
    """

    def take(self, rows: Array) -> "Trains":
        return Trains._make(column[rows] for column in self)


def weight_of(bill: list[Item], price_list: PriceList | None) -> Array:
    """`price_list` is None where the mass is minimized."""
    return price_list.total(bill) if price_list else sum(item.mass_kg for item in bill)


def couplings_of(demands: Demands, price_list: PriceList | None) -> tuple[Floats, Floats]:
    """The weight and the largest bore of each."""
    if (table := demands.chosen.get("coupling")) is None:
        return np.zeros(1), np.full(1, np.inf)
    bill = [Item.bought("coupling", GROUPS["coupling"], table, np.arange(len(table)), 1)]
    return weight_of(bill, price_list), table["max_bore_mm"]


def passing(demands: Demands, case: int, price_list: PriceList | None) -> Trains:
    drive = _in_speed(demands, case, screened=True)
    checks = Evaluation(len(drive.drum))
    drive.check(checks)
    drive = drive.take(checks.passes())
    suits = np.ones((len(drive.drum), 1), bool)
    if table := demands.chosen.get("coupling"):
        checks = Evaluation(0)
        drive.take(np.s_[:, None]).check_coupling(checks, np.arange(len(table)), 0.0)
        for check in checks.checks.values():
            suits = suits & (check.utilisation <= PASS)
    weight = weight_of(drive.bill(), price_list)
    trains = Trains(
        drive.drum, drive.option["motor"], drive.option["gearbox"], weight, drive.peak_factor, suits
    )
    order = np.lexsort((drive.excess_pct.round(9), weight.round(9)))
    return trains.take(order[suits.sum(axis=1)[order] > 0])


def nearest(demands: Demands, case: int) -> Drive:
    """The one that fails fewest checks, and narrowly."""
    drive = _in_speed(demands, case, screened=False)
    checks = Evaluation(len(drive.drum))
    drive.check(checks)
    small = np.maximum(
        demands.columns.get("least_drum_mm", np.zeros(case + 1))[case] - demands.drums_mm[drive.drum], 0
    )
    penalty = by_shortfall(checks.utilisations()).sum(axis=0)
    return drive.take(np.lexsort((weight_of(drive.bill(), None), penalty.round(9), small))[:1])


def _in_speed(demands: Demands, case: int, screened: bool) -> Drive:
    """Those near the speed asked. Unless `screened`, also with drums and motors that cannot pass."""
    motors, gearboxes, asked = (
        demands.motors,
        demands.gearboxes,
        {n: c[case] for n, c in demands.columns.items()},
    )
    usable = np.ones((len(demands.drums_mm), len(motors)), bool)
    if screened:
        shaft_kw = demands.torque_nm[case] * demands.asked_rpm[case] * np.pi / 30_000
        usable &= POWER_RESERVE * shaft_kw[:, None] <= motors["power_kw"] * _SLACK
        usable &= demands.drums_mm[:, None] >= asked.get("least_drum_mm", 0.0)
    drum, motor = np.nonzero(usable)
    if "gearmotor" in demands.chosen:
        return Drive(demands, np.full(len(drum), case), drum, motor, motor)
    order = gearboxes["ratio"].argsort(kind="stable")
    ratios = gearboxes["ratio"][order]
    highest = motors["speed_rpm"][motor] / (demands.asked_rpm[case, drum] * asked["open_ratio"])
    first = ratios.searchsorted(highest / (1 + asked["tolerance_pct"] / 100) / _SLACK)
    last = ratios.searchsorted(highest * _SLACK, side="right")
    if not screened:
        first, last = np.maximum(first - 8, 0), np.minimum(last + 1, len(order))
    pair = np.arange(len(motor)).repeat(last - first)
    gearbox = order[np.arange(len(pair)) + (last - (last - first).cumsum())[pair]]
    return Drive(demands, np.full(len(pair), case), drum[pair], motor[pair], gearbox)
