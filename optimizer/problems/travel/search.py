"""The joint search over all parts of a travel drive.

The running gear (wheel, bearing, rope) comes first, because it fixes the resistance. From that follow the
least power and torque that any passing drive has, and so the least mass of every part still to be chosen.
Each later level trades one such estimate for a real part and applies the checks that have become possible.
An estimate only ever uses conditions that every passing design meets, so no passing design is lost.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.mechanics import keys
from optimizer.mechanics.wheels import GRAVITY
from optimizer.problems.shaft.defaults import clears_fillet
from optimizer.problems.travel import checks, masses, shafts
from optimizer.problems.travel.checks import Checks
from optimizer.problems.travel.drive import COUPLING_EFFICIENCY, Drive
from optimizer.search.outcome import BROKEN_RULE, Outcome, fine, forbid
from optimizer.search.tree import Level, Nodes, best_first

if TYPE_CHECKING:
    from optimizer.problems.travel.problem import TravelProblem

RUNNING_GEAR = (
    "rail",
    "wheel_material",
    "shaft.material",
    "wheel_diameter_mm",
    "bearing",
    "shaft.journal_mm",
    "rope.model",
)
LATER = (
    "coupling",
    "motor",
    "gearbox",
    "brake",
    "shaft.seat_mm",
    "shaft.transmission_mm",
    "shaft.end_mm",
    "wheel_coupling",
)
WIDTHS = {"coupling": 12, "motor": 12, "gearbox": 32}
WIDTH = 64
FINE_KG, FINE_STEPS = 1e9, 2
"""What one step of a fine weighs, so that failing less always beats weighing less."""
MISS_BUDGET = 60_000
SLACK = 1 - 1e-7
"""Keeps an estimate under the real utilisation despite round-off."""


class Search:
    def __init__(self, cases: Sequence["TravelProblem"], strict: bool) -> None:
        self.cases, self.lead, self.strict = cases, cases[0], strict
        self.choices = self.lead.choices
        self.gear = [path for path in RUNNING_GEAR if path in self.choices]
        self.later = [path for path in LATER if path in self.choices]
        self.order = self.gear + self.later
        self._seat_floor: dict[tuple[int, ...], float] = {}

    def run(self, keep: int) -> Outcome:
        levels = [Level(self._running_gear, 1), Level(self._estimate, WIDTHS["coupling"])]
        levels += [Level(partial(self._choose, path), WIDTHS.get(path, WIDTH)) for path in self.later]
        budget = self.lead.spec.search_budget if self.strict else MISS_BUDGET
        prefer = (
            (lambda picks: self._drive(self.lead, picks).speed_error_pct)
            if self.lead.machine.powered
            else None
        )
        outcome = best_first([*levels, Level(self._judge, WIDTH)], keep, budget, prefer=prefer)
        return replace(outcome, picks=self._in_choice_order(outcome.picks.reshape(-1, len(self.order))))

    def _in_choice_order(self, picks: Ints) -> Ints:
        return picks[:, [self.order.index(path) for path in self.choices]]

    def _drive(self, case: "TravelProblem", picks: Ints, every: str = "") -> Drive:
        """With `every`, quantities have shape (nodes, options of that choice)."""
        option = dict(zip(self.order, picks.T[..., None] if every else picks.T, strict=False))
        if every:
            option[every] = np.arange(len(self.choices[every].options))
        return Drive(case.machine, case.choices, option)

    def _price(self, utilisation: Array) -> Array:
        """Fines go in coarse steps, or a trifle off one failure would outweigh any mass and fill the beam."""
        return forbid(utilisation) if self.strict else FINE_KG * np.floor(FINE_STEPS * fine(utilisation))

    def _screen(self, nodes: Nodes, group: Callable[["TravelProblem", Drive, Checks], None]) -> Nodes:
        """Drop the nodes that fail a group of checks in any case, or fine them."""
        for case in self.cases:
            if len(nodes.bound):
                result = Checks(len(nodes.bound))
                group(case, self._drive(case, nodes.picks), result)
                if self.strict:
                    nodes = nodes.take(result.passes())
                else:
                    nodes = Nodes(nodes.picks, nodes.bound + self._price(result.utilisations()).sum(axis=0))
        return nodes

    def _running_gear(self, root: Nodes, cutoff: float) -> Nodes:
        options = [np.arange(len(self.choices[path].options)) for path in self.gear]
        options[0] = np.array(
            [max(self.cases, key=lambda case: case.machine.wheel_max_n).choices["rail"].settled]
        )
        picks = np.stack(np.meshgrid(*options, indexing="ij"), axis=-1).reshape(-1, len(options))
        drive = self._drive(self.lead, picks)
        mass = masses.journals_kg(drive) + sum(
            masses.group_kg(drive, p) for p in self.gear if p in masses.GROUPS
        )
        return self._screen(Nodes(picks, mass), _running_gear_checks)

    def _estimate(self, nodes: Nodes, cutoff: float) -> Nodes:
        """Add the least that every later choice can weigh."""
        seats = self._seats(nodes.picks).min(axis=1)
        self._seat_floor.update(zip(map(tuple, nodes.picks.tolist()), seats.tolist(), strict=True))
        bound = nodes.bound + sum(self._floor(path, nodes.picks) for path in self.later)
        return Nodes(nodes.picks, bound).take(bound <= min(cutoff, 1e300))

    def _floor(self, path: str, picks: Ints) -> Array:
        """The estimate of a choice that a node's bound holds. It depends on the running gear alone."""
        gear = picks[:, : len(self.gear)]
        if path == "shaft.seat_mm":
            distinct, each = np.unique(gear, axis=0, return_inverse=True)
            return np.array([self._seat_floor[tuple(row)] for row in distinct.tolist()])[each.ravel()]
        if path == "brake":
            return 0.0
        return self._cost(path, gear).min(axis=-1)

    def _choose(self, path: str, nodes: Nodes, cutoff: float) -> Nodes:
        without = nodes.bound - self._floor(path, nodes.picks)
        children = nodes.branch(without[:, None] + self._cost(path, nodes.picks), cutoff)
        return self._screen(children, _SCREENS[path]) if path in _SCREENS else children

    def _cost(self, path: str, picks: Ints) -> Floats:
        """(nodes, options): what a choice adds, with what the parts chosen so far already say against it."""
        drives = [self._drive(case, picks, every=path) for case in self.cases]
        if path in ("coupling", "brake"):
            return self._brake_and_coupling(path, drives[0], len(picks))
        weigh = {"shaft.seat_mm": masses.seats_kg, "shaft.end_mm": masses.ends_kg}.get(path)
        cost = weigh(drives[0]) if weigh else masses.group_kg(drives[0], path)
        for case, drive in zip(self.cases, drives, strict=True):
            for utilisation in _ESTIMATES[path](case, drive):
                cost = cost + self._price(utilisation * SLACK)
            if path == "gearbox" and "motor" in drive.option and case.spec.limits.speed_tolerance_pct:
                allowed = case.spec.limits.speed_tolerance_pct / SLACK
                if not self.strict:
                    allowed = np.maximum(allowed, drive.speed_error_pct.min(axis=1, keepdims=True))
                if self.strict or case is self.lead:
                    cost = np.where(drive.speed_error_pct <= allowed, cost, np.inf)
        return np.broadcast_to(cost, (len(picks), cost.shape[-1]))

    def _brake_and_coupling(self, path: str, drive: Drive, count: int) -> Floats:
        """A coupling is charged with its lightest brake, and a brake with what it adds to that."""
        matched = checks.drum_mm(drive, "coupling")[:, None] == checks.drum_mm(drive, "brake")
        drives = drive.machine.drives
        pairs = drives * self.choices["brake"].rows["mass_kg"] + np.where(
            matched, 0, self._price(BROKEN_RULE)
        )
        lightest = pairs.min(axis=1)
        if path == "coupling":
            return np.broadcast_to(masses.group_kg(drive, path) + lightest, (count, len(lightest)))
        coupling = drive.option["coupling"][:, 0]
        extra = pairs[coupling] - lightest[coupling, None]
        return np.where(extra < FINE_KG, extra, np.inf)

    def _seats(self, gear: Ints) -> Floats:
        """(nodes, seats): the cost of each seat under no more torque than steady travel takes."""
        cost = self._cost("shaft.seat_mm", gear).copy()
        node, seat = np.nonzero(np.isfinite(cost) & (cost < cost.min(axis=1, keepdims=True) + FINE_KG))
        for case in self.cases:
            if len(node):
                option = dict(zip(self.gear, gear[node].T, strict=True)) | {"shaft.seat_mm": seat}
                drive, result = Drive(case.machine, case.choices, option), Checks(len(node))
                _seat_checks(case, drive, result, drive.static_nm * SLACK, drive.static_nm * SLACK)
                cost[node, seat] += self._price(result.utilisations()).sum(axis=0)
        return cost

    def _judge(self, nodes: Nodes, cutoff: float) -> Nodes:
        picks = self._in_choice_order(nodes.picks)
        results = [case.evaluate(picks) for case in self.cases]
        cost = results[0].mass_kg + sum(self._price(result.utilisations()).sum(axis=0) for result in results)
        return Nodes(nodes.picks, cost).take(np.isfinite(cost))


def _least_speed_m_s(drive: Drive) -> float:
    machine = drive.machine
    if not machine.powered:
        return machine.speed_m_s
    return machine.speed_m_s * max(1 - (drive.spec.limits.speed_tolerance_pct or 100) / 100, 1e-9) * SLACK


def _least_rate_m_s2(drive: Drive) -> float:
    """No passing drive starts the loaded machine more slowly, nor the empty one."""
    machine, longest = drive.machine, drive.spec.limits.start_time_s
    if not machine.powered:
        return 0.0
    if not machine.direct:
        return machine.acceleration_m_s2
    if longest is None:
        return machine.acceleration_m_s2 / 2 * SLACK
    return _least_speed_m_s(drive) / longest if longest else 0.0


def _least_output_nm(drive: Drive) -> Array:
    """One drive's starting torque at the wheel: exact once the gearbox is chosen, else without the rotors."""
    if "brake" in drive.option:
        return drive.starting_output_nm
    machine = drive.machine
    return drive.static_nm + machine.loaded_kg * _least_rate_m_s2(drive) * drive.radius_m / machine.drives


def _least_working_nm(drive: Drive) -> Array:
    return drive.working_nm if "brake" in drive.option else drive.static_nm


def _running_gear_checks(case: "TravelProblem", drive: Drive, result: Checks) -> None:
    checks.running_gear(drive, result)
    if not drive.machine.powered:
        checks.motion(drive, result)
        return
    checks.wheel_bearings(drive, result, _least_speed_m_s(drive))
    checks.starting_adhesion(drive, result, _least_rate_m_s2(drive))
    if drive.spec.drive_failure:
        checks.failure_adhesion(drive, result, 1e-100)
    result.most("brake.lock", drive.holding_n * SLACK, drive.locking_n)
    # No brake may stop the machine faster than its wheels slide, helped by their rolling resistance.
    fastest = drive.machine.sliding_m_s2 + GRAVITY * drive.rolling
    shortest = _least_speed_m_s(drive) ** 2 / (2 * fastest)
    result.most("brake.distance", shortest, drive.spec.limits.braking_distance_m or None)


def _seat_checks(
    case: "TravelProblem", drive: Drive, result: Checks, working_nm: Array, peak_nm: Array
) -> None:
    shaft, candidates = case.shafts.wheel_shaft(drive, working_nm, peak_nm)
    found = shaft.evaluate(candidates, values=False).checks
    result.checks.update({name: check for name, check in found.items() if not case.shafts.concerns_end(name)})


def _motor_estimates(case: "TravelProblem", drive: Drive) -> list[Array]:
    machine, spec = drive.machine, drive.spec
    best = case.choices["gearbox"].rows["efficiency"].max() * COUPLING_EFFICIENCY * spec.open_efficiency
    rated_w = 1000 * best * drive.of("motor", "power_kw")
    steady = drive.pull_n * (machine.speed_m_s / machine.drives) / rated_w
    starting_w = _least_output_nm(drive) / drive.radius_m * _least_speed_m_s(drive)
    overload = drive.start_nm if machine.direct else drive.max_nm
    return [np.maximum(steady, starting_w / (rated_w * overload / drive.rated_nm))]


def _gearbox_estimates(case: "TravelProblem", drive: Drive) -> list[Array]:
    spec = drive.spec
    torque = (
        drive.machine.duty.load_factor * _least_output_nm(drive) / (spec.open_ratio * spec.open_efficiency)
    )
    return [torque / drive.of("gearbox", "torque_nm")]


def _broken_unless(met: Array) -> Array:
    return np.where(met, 0.0, BROKEN_RULE / SLACK)


def _seat_estimates(case: "TravelProblem", drive: Drive) -> list[Array]:
    seat = drive.size("shaft.seat_mm")
    return [
        seat / (checks.SEAT_SHARE * drive.wheel_mm),
        _broken_unless(clears_fillet(drive.journal_mm, seat)),
    ]


def _coupling_bore(case: "TravelProblem", diameter_mm: Array) -> Array:
    return diameter_mm / case.choices["wheel_coupling"].rows["max_bore_mm"].max()


def _key_estimate(case: "TravelProblem", drive: Drive, diameter_mm: Array, seat_mm: Array) -> list[Array]:
    limit = case.shafts.limits.key_stress_mpa
    if not limit:
        return []
    torque = _least_working_nm(drive) / drive.machine.wheels_per_drive
    return [
        keys.crushing_stress_mpa(torque, diameter_mm, keys.longest_key_mm(seat_mm), open_end=True) / limit
    ]


def _end_estimates(case: "TravelProblem", drive: Drive) -> list[Array]:
    end = drive.size("shaft.end_mm")
    key = _key_estimate(case, drive, end, shafts.lengths(drive).end_mm)
    return [_broken_unless(shafts.takes_end(end, drive.journal_mm)), _coupling_bore(case, end), *key]


def _transmission_estimates(case: "TravelProblem", drive: Drive) -> list[Array]:
    diameter, limit = drive.size("shaft.transmission_mm"), drive.machine.twist_deg_per_m
    twist = [checks.transmission_twist(_least_output_nm(drive), diameter) / limit] if limit else []
    key = _key_estimate(case, drive, diameter, keys.SEAT_RATIO * diameter)
    return [_coupling_bore(case, diameter), *twist, *key]


def _wheel_coupling_estimates(case: "TravelProblem", drive: Drive) -> list[Array]:
    torque = checks.wheel_coupling_nm(drive, _least_output_nm(drive)) / drive.of(
        "wheel_coupling", "torque_nm"
    )
    chosen = [path for path in ("shaft.end_mm", "shaft.transmission_mm") if path in drive.option]
    return [torque, *(drive.size(path) / drive.of("wheel_coupling", "max_bore_mm") for path in chosen)]


_ESTIMATES = {
    "motor": _motor_estimates,
    "gearbox": _gearbox_estimates,
    "shaft.seat_mm": _seat_estimates,
    "shaft.transmission_mm": _transmission_estimates,
    "shaft.end_mm": _end_estimates,
    "wheel_coupling": _wheel_coupling_estimates,
}
"""For each choice: utilisations that the real ones are sure to reach."""
_SCREENS: dict[str, Callable[["TravelProblem", Drive, Checks], None]] = {
    "gearbox": lambda case, drive, result: checks.motion(drive, result),
    "brake": lambda case, drive, result: checks.braking(drive, result),
    "shaft.seat_mm": lambda case, drive, result: _seat_checks(
        case, drive, result, drive.working_nm, drive.peak_nm
    ),
}
"""The real checks that each choice makes possible."""
