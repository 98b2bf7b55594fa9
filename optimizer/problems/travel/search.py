"""The joint search over all parts of a travel drive.

The running gear (wheel, bearing, rope) comes first, because it fixes the resistance. From that follow the
least power and torque of any passing drive, and so a floor under the mass of every part still to be chosen.
Each later level trades one floor for a real part, and applies the checks that have become possible.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.catalogues.table import Table
from optimizer.mechanics import gears
from optimizer.problems.evaluation import Evaluation
from optimizer.problems.travel import checks, estimates, masses
from optimizer.problems.travel.checks.base import Checks
from optimizer.problems.travel.drive import Drive
from optimizer.problems.travel.estimates import SLACK
from optimizer.search.outcome import BROKEN_RULE, Outcome, by_shortfall, must_pass
from optimizer.search.tree import Level, Nodes, best_first

if TYPE_CHECKING:
    from optimizer.problems.travel.problem import TravelProblem

SEAT, END = "shaft.seat_mm", "shaft.end_mm"
RUNNING_GEAR = (
    "rail",
    "wheel_material",
    "shaft.material",
    "wheel_diameter_mm",
    "bearing",
    "shaft.journal_mm",
    "rope.model",
)
LATER = {
    "coupling": 32,
    "motor": 32,
    "gearbox": 96,
    "brake": 256,
    SEAT: 96,
    "shaft.transmission_mm": 96,
    END: 96,
    "wheel_coupling": 256,
}
"""The other choices in their order, each with the width of its level."""
GEAR_WIDTH, LEAF_WIDTH = 32, 64
PENALTY_KG, PENALTY_STEPS = 1e9, 2
"""What one step of a penalty weighs, so that failing less always beats weighing less."""
MISS_BUDGET = 100_000


class Search:
    def __init__(self, cases: Sequence["TravelProblem"], strict: bool) -> None:
        self.cases, self.lead, self.strict = cases, cases[0], strict
        self.choices = self.lead.choices
        self.gear = [path for path in RUNNING_GEAR if path in self.choices]
        self.later = [path for path in LATER if path in self.choices]
        self.order = self.gear + self.later
        self.gear_shape = (1, *(len(self.choices[path].options) for path in self.gear[1:]))
        self.floors = {path: np.zeros(self.gear_shape) for path in self.later}
        """By running gear: what a node's bound holds for each later choice."""

    def run(self, keep: int) -> Outcome:
        levels = [Level(self._running_gear, 1), Level(self._raise_seat_floor, GEAR_WIDTH)]
        levels += [Level(partial(self._choose, path), LATER[path]) for path in self.later]
        budget = self.lead.spec.search_budget if self.strict else MISS_BUDGET
        prefer = self._speed_error if self.lead.machine.powered else None
        (outcome,) = best_first(
            [*levels, Level(self._judge, LEAF_WIDTH)], keep, budget, np.array([np.inf]), prefer
        )
        return replace(outcome, picks=self._in_choice_order(outcome.picks.reshape(-1, len(self.order))))

    def _in_choice_order(self, picks: Ints) -> Ints:
        return picks[:, [self.order.index(path) for path in self.choices]]

    def _gear_of(self, picks: Ints) -> tuple[Array, ...]:
        """An index into `floors`. All nodes have the same rail."""
        return (0, *picks.T[1 : len(self.gear)])

    def _drive(self, case: "TravelProblem", picks: Ints, **trying: Ints) -> Drive:
        """With options to try for one more choice, quantities have the shape (nodes, those options)."""
        option = dict(zip(self.order, picks.T[..., None] if trying else picks.T, strict=False))
        return Drive(case.machine, case.choices, option | trying)

    def _speed_error(self, nodes: Nodes) -> Floats:
        return self._drive(self.lead, nodes.picks).speed_error_pct

    def _penalty(self, utilisation: Array) -> Array:
        """In coarse steps, or a trifle off a failure would outweigh any mass and fill the beam."""
        return (
            must_pass(utilisation)
            if self.strict
            else PENALTY_KG * np.floor(PENALTY_STEPS * by_shortfall(utilisation))
        )

    def _total_penalty(self, result: Evaluation) -> Floats:
        return must_pass(result.worst()) if self.strict else self._penalty(result.utilisations()).sum(axis=0)

    def _screen(self, nodes: Nodes, group: Callable[["TravelProblem", Drive, Checks], None]) -> Nodes:
        """Penalize a group of checks in every case."""
        for case in self.cases:
            if len(nodes.bound):
                result = checks.empty(len(nodes.bound))
                group(case, self._drive(case, nodes.picks), result)
                nodes = _finite(nodes.picks, nodes.bound + self._total_penalty(result))
        return nodes

    def _running_gear(self, root: Nodes, cutoff: Floats) -> Nodes:
        picks = np.indices(self.gear_shape).reshape(len(self.gear), -1).T
        picks[:, 0] = max(self.cases, key=lambda case: case.machine.wheel_max_n).choices["rail"].settled or 0
        drive = self._drive(self.lead, picks)
        mass = masses.journals_kg(drive) + sum(
            masses.group_kg(drive, p) for p in self.gear if p in masses.GROUPS
        )
        nodes = self._screen(
            _finite(picks, mass), lambda case, drive, result: estimates.running_gear(drive, result)
        )
        for path in self.later:
            if path != "brake" and len(nodes.bound):
                among = _undominated(self.choices[path].rows) if path == "gearbox" else self._every(path)
                floor = self.floors[path][self._gear_of(nodes.picks)] = self._cost(
                    path, nodes.picks, among
                ).min(axis=1)
                nodes = _finite(nodes.picks, nodes.bound + floor)
        return nodes

    def _raise_seat_floor(self, nodes: Nodes, cutoff: Floats) -> Nodes:
        """A seat must pass the shaft's checks under the least torque that any drive can have."""
        cost = self._cost(SEAT, nodes.picks, self._every(SEAT)).copy()
        node, seat = np.nonzero(cost < cost.min(axis=1, keepdims=True) + PENALTY_KG)
        option = dict(zip(self.gear, nodes.picks[node].T, strict=True)) | {SEAT: seat}
        for case in self.cases:
            drive, result = Drive(case.machine, case.choices, option), checks.empty(len(node))
            _wheel_shaft_checks(case, drive, result, estimates.least_working_nm(drive))
            cost[node, seat] += self._total_penalty(result)
        gear, floor = self._gear_of(nodes.picks), cost.min(axis=1)
        bound = nodes.bound - self.floors[SEAT][gear] + floor
        self.floors[SEAT][gear] = floor
        return _finite(nodes.picks, bound)

    def _choose(self, path: str, nodes: Nodes, cutoff: Floats) -> Nodes:
        among = self._near_speed(nodes.picks) if path == "gearbox" else self._every(path)
        cost = self._cost(path, nodes.picks, among)
        if path == "gearbox" and not self.strict:
            # Its real check follows at once, and must not be penalized on top of the estimate.
            cost = cost % PENALTY_KG
        without = nodes.bound - self.floors[path][self._gear_of(nodes.picks)]
        children = nodes.branch(without[:, None] + np.where(among < 0, np.inf, cost), cutoff, among)
        return self._screen(children, _SCREENS[path]) if path in _SCREENS else children

    def _every(self, path: str) -> Ints:
        return np.arange(len(self.choices[path].options))

    def _near_speed(self, picks: Ints) -> Ints:
        """(nodes, a few): the gearboxes within the speed tolerance and one beyond on each side, then -1."""
        drive, tolerance = self._drive(self.lead, picks), self.lead.spec.limits.speed_tolerance_pct
        if not tolerance:
            return self._every("gearbox")
        by_ratio, ratios = _by_ratio(self.choices["gearbox"].rows)
        exact = gears.angular_speed(drive.of("motor", "speed_rpm")) * drive.radius_m
        exact = exact / (drive.machine.speed_m_s * drive.spec.open_ratio)
        first = np.maximum(ratios.searchsorted(exact / (1 + tolerance / 100) * SLACK) - 1, 0)
        last = ratios.searchsorted(
            exact / max(1 - drive.machine.slowest_pct / 100, 1e-100) / SLACK, side="right"
        )
        place = first[:, None] + np.arange((last - first).max() + 1)
        return np.where(
            place <= np.minimum(last, len(ratios) - 1)[:, None], by_ratio.take(place, mode="clip"), -1
        )

    def _cost(self, path: str, picks: Ints, among: Ints) -> Floats:
        """(nodes, among): what a choice adds, with the penalty of what its estimates say against it."""
        drives = [self._drive(case, picks, **{path: among}) for case in self.cases]
        if path in ("coupling", "brake"):
            cost = self._brake_or_coupling(path, drives[0])
        else:
            weigh = {SEAT: masses.seats_kg, END: masses.ends_kg}.get(path)
            cost = weigh(drives[0]) if weigh else masses.group_kg(drives[0], path)
            for drive in drives:
                for used in estimates.BY_CHOICE[path](drive):
                    cost = cost + self._penalty(used * SLACK if self.strict else used)
        return np.broadcast_to(cost, (len(picks), among.shape[-1]))

    def _brake_or_coupling(self, path: str, drive: Drive) -> Floats:
        """A coupling is charged with its lightest brake, and a brake with what it adds to that."""
        brakes = drive.machine.drives * self.choices["brake"].rows["mass_kg"]
        pairs = brakes + np.where(estimates.suited(drive), 0, self._penalty(BROKEN_RULE))
        lightest = pairs.min(axis=1)
        if path == "coupling":
            return masses.group_kg(drive, path) + lightest
        coupling = drive.option["coupling"][:, 0]
        extra = pairs[coupling] - lightest[coupling, None]
        return np.where(extra < PENALTY_KG, extra, np.inf)

    def _judge(self, nodes: Nodes, cutoff: Floats) -> Nodes:
        picks = self._in_choice_order(nodes.picks)
        results = [case.evaluate(picks) for case in self.cases]
        return _finite(nodes.picks, results[0].mass_kg + sum(map(self._total_penalty, results)))


def _finite(picks: Ints, bound: Floats) -> Nodes:
    return Nodes(picks, bound, np.zeros(len(bound), int)).costing(bound)


@lru_cache(maxsize=16)
def _by_ratio(gearboxes: Table) -> tuple[Ints, Floats]:
    order = np.argsort(gearboxes["ratio"], kind="stable")
    return order, gearboxes["ratio"][order]


@lru_cache(maxsize=16)
def _undominated(gearboxes: Table) -> Ints:
    """The gearboxes that are stronger than every lighter one. The lightest for any torque is among them."""
    order = np.lexsort([-gearboxes["torque_nm"], gearboxes["mass_kg"]])
    strongest_yet = np.maximum.accumulate(gearboxes["torque_nm"][order])
    return order[np.diff(strongest_yet, prepend=0) > 0]


def _wheel_shaft_checks(case: "TravelProblem", drive: Drive, result: Checks, torque_nm: Array = None) -> None:
    """Those that involve the end once it is chosen, and until then the others."""
    torques = (drive.working_nm, drive.peak_nm) if torque_nm is None else (torque_nm, torque_nm)
    shaft, candidates = case.shafts.wheel_shaft(drive, *torques)
    for name, check in shaft.evaluate(candidates, details=False).checks.items():
        if case.shafts.concerns_end(name) == (END in drive.option):
            result.checks[name] = check


def _transmission_checks(case: "TravelProblem", drive: Drive, result: Checks) -> None:
    shaft, candidates = case.shafts.transmission_shaft(drive)
    result.include(shaft.evaluate(candidates, details=False))


_SCREENS: dict[str, Callable[["TravelProblem", Drive, Checks], None]] = {
    "gearbox": lambda case, drive, result: checks.motion(drive, result),
    "brake": lambda case, drive, result: checks.braking(drive, result),
    SEAT: _wheel_shaft_checks,
    "shaft.transmission_mm": _transmission_checks,
    END: _wheel_shaft_checks,
}
"""The real checks that each choice makes possible."""
