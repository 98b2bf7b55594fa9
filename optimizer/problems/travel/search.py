"""The joint search over all parts of a travel drive, for a group of cases.

The running gear (wheel, bearing, rope) comes first, because it fixes the resistance. From that follow the
least power and torque of any passing drive, and so a floor under the mass of every part still to be chosen.
Each later level trades one floor for a real part, and applies the checks that have become possible.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial, reduce

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.catalogues.table import Table
from optimizer.mechanics import gears
from optimizer.problems.base import Choice
from optimizer.problems.evaluation import Evaluation
from optimizer.problems.travel import checks, estimates, masses
from optimizer.problems.travel.checks.base import Checks
from optimizer.problems.travel.drive import Drive
from optimizer.problems.travel.estimates import SLACK
from optimizer.problems.travel.fleet import Fleet
from optimizer.search.outcome import BROKEN_RULE, Outcome, by_shortfall, must_pass
from optimizer.search.tree import Level, Nodes, best_first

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
    "coupling": (1, 32),
    "motor": (2, 32),
    "gearbox": (2, 96),
    "brake": (2, 256),
    SEAT: (1, 96),
    "shaft.transmission_mm": (1, 96),
    END: (1, 96),
    "wheel_coupling": (1, 256),
}
"""The other choices in their order. Each level has a narrow width for every design that is to be kept, which
finds a cutoff for little work, and a wide one for a nearest miss and for a last pass."""
FLOORS_WIDTH, SEAT_FLOOR_WIDTH, LEAF_WIDTH = (12, 32), (6, 32), (1, 64)
FIRST_SEATS = 2
PENALTY_KG, PENALTY_STEPS = 1e9, 2
"""What one step of a penalty weighs, so that failing less always beats weighing less."""
MISS_BUDGET = 100_000
MOST_FLOORS, MOST_CASES = 1_000_000, 400
"""The running gears of all cases of a group, and its cases."""
WHOLE_DESIGN = 30
"""The checks of a shaft or of a whole design take the memory of so many options of one part."""


def most_searched(choices: Mapping[str, Choice]) -> int:
    """How many cases with these choices one search may take."""
    gears = math.prod(len(choices[path].options) for path in RUNNING_GEAR[1:] if path in choices)
    return max(1, min(MOST_CASES, MOST_FLOORS // gears))


class Search:
    """A design for case n must pass in case n of every fleet, and has that case's rail."""

    def __init__(self, fleets: Sequence[Fleet], rails: Ints, strict: bool) -> None:
        self.fleets, self.lead, self.rails, self.strict = fleets, fleets[0], rails, strict
        self.choices, self.spec = self.lead.choices, self.lead.machines.spec
        self.gear = [path for path in RUNNING_GEAR if path in self.choices]
        self.later = [path for path in LATER if path in self.choices]
        self.order = self.gear + self.later
        self.gear_shape = tuple(len(self.choices[path].options) for path in self.gear[1:])
        self.floors = {path: np.zeros((len(rails), *self.gear_shape)) for path in self.later}
        """By case and running gear: what a node's bound holds for each later choice."""

    def run(self, keep: int) -> list[Outcome]:
        def level(expand: Callable[[Nodes, Floats], Nodes], widths: tuple[int, int], options: int) -> Level:
            narrow, wide = widths
            return Level(expand, min(narrow * keep, wide) if self.strict else wide, options, wide)

        options = {path: len(self.choices[path].options) for path in self.later}
        if "gearbox" in options and self.spec.limits.speed_tolerance_pct:
            options["gearbox"] = -(-options["gearbox"] // 4)
        levels = [
            Level(self._running_gear, 1, math.prod(self.gear_shape)),
            level(self._add_floors, FLOORS_WIDTH, max(options.values())),
            level(self._raise_seat_floor, SEAT_FLOOR_WIDTH, options[SEAT]),
            *(level(partial(self._choose, path), LATER[path], options[path]) for path in self.later),
            level(self._judge, LEAF_WIDTH, WHOLE_DESIGN),
        ]
        budget = self.spec.search_budget if self.strict else MISS_BUDGET
        prefer = self._speed_error if "motor" in self.choices else None
        return [
            replace(outcome, picks=self._in_choice_order(outcome.picks.reshape(-1, len(self.order))))
            for outcome in best_first(levels, keep, budget, np.full(len(self.rails), np.inf), prefer)
        ]

    def _in_choice_order(self, picks: Ints) -> Ints:
        return picks[:, [self.order.index(path) for path in self.choices]]

    def _gear_of(self, nodes: Nodes) -> tuple[Array, ...]:
        """An index into `floors`."""
        return (nodes.case, *nodes.picks.T[1 : len(self.gear)])

    def _drive(self, fleet: Fleet, nodes: Nodes, **trying: Ints) -> Drive:
        """With options to try for one more choice, quantities have the shape (nodes, those options)."""
        picks = nodes.picks.T.astype(int, order="C")
        option = dict(zip(self.order, picks[..., None] if trying else picks, strict=False))
        return fleet.drive(option | trying, nodes.case[:, None] if trying else nodes.case)

    def _speed_error(self, nodes: Nodes) -> Floats:
        return self._drive(self.lead, nodes).speed_error_pct

    def _penalty(self, utilisation: Array) -> Array:
        """In coarse steps, or a trifle off a failure would outweigh any mass and fill the beam."""
        if self.strict:
            return must_pass(utilisation)
        return PENALTY_KG * np.floor(PENALTY_STEPS * by_shortfall(utilisation))

    def _total_penalty(self, result: Evaluation) -> Array:
        """It broadcasts to the candidates, whatever their shape."""
        used = (check.utilisation for check in result.checks.values())
        return must_pass(reduce(np.maximum, used, 0.0)) if self.strict else sum(map(self._penalty, used))

    def _screen(self, nodes: Nodes, group: Callable[[Fleet, Drive, Checks], None]) -> Nodes:
        """Penalize a group of checks in every fleet."""
        for fleet in self.fleets:
            if len(nodes.bound):
                result = checks.empty(len(nodes.bound))
                group(fleet, self._drive(fleet, nodes), result)
                nodes = nodes.costing(nodes.bound + self._total_penalty(result))
        return nodes

    def _running_gear(self, roots: Nodes, cutoff: Floats) -> Nodes:
        """Each choice has an axis of its own, so that nothing is worked out more often than it varies."""
        case, *picks = np.ix_(roots.case, *map(np.arange, self.gear_shape))
        option = dict(zip(self.gear, [self.rails[case], *picks], strict=True))
        drives = [fleet.drive(option, case) for fleet in self.fleets]
        cost = masses.journals_kg(drives[0]) + sum(
            masses.group_kg(drives[0], path) for path in self.gear if path in masses.GROUPS
        )
        for drive in drives:
            result = checks.empty(0)
            estimates.running_gear(drive, result)
            cost = cost + self._total_penalty(result)
        cost = np.broadcast_to(cost, (len(roots.case), *self.gear_shape))
        root, *gear = kept = np.nonzero(cost < np.inf)
        case = roots.case[root]
        return Nodes(np.column_stack([self.rails[case], *gear]).astype(np.int32), cost[kept], case)

    def _add_floors(self, nodes: Nodes, cutoff: Floats) -> Nodes:
        for path in self.later:
            if path != "brake" and len(nodes.bound):
                among = _undominated(self.choices[path].rows) if path == "gearbox" else self._every(path)
                floor = self.floors[path][self._gear_of(nodes)] = self._cost(path, nodes, among).min(axis=1)
                nodes = nodes.costing(nodes.bound + floor)
                nodes = nodes.take(nodes.bound <= cutoff[nodes.case])
        return nodes

    def _raise_seat_floor(self, nodes: Nodes, cutoff: Floats) -> Nodes:
        """A seat must pass the shaft's checks under the least torque that any drive can have."""
        cost = self._cost(SEAT, nodes, self._every(SEAT)).copy()
        gear = self._gear_of(nodes)
        untried = cost < cost.min(axis=1, keepdims=True) + PENALTY_KG
        untried &= cost <= (cutoff[nodes.case] - nodes.bound + self.floors[SEAT][gear])[:, None]
        floor = np.full(len(cost), np.inf)
        # Seats come in the order of their mass, and the first that passes is the floor.
        for count in (FIRST_SEATS, cost.shape[1]):
            untried &= cost < floor[:, None]
            node, seat = np.nonzero(untried & (untried.cumsum(axis=1) <= count))
            if not len(node):
                break
            option = dict(zip(self.gear, nodes.picks[node].T, strict=True)) | {SEAT: seat}
            for fleet in self.fleets:
                drive, result = fleet.drive(option, nodes.case[node]), checks.empty(len(node))
                _wheel_shaft_checks(fleet, drive, result, estimates.least_working_nm(drive))
                cost[node, seat] += self._total_penalty(result)
            np.minimum.at(floor, node, cost[node, seat])
            untried[node, seat] = False
        bound = nodes.bound - self.floors[SEAT][gear] + floor
        self.floors[SEAT][gear] = floor
        return nodes.costing(bound)

    def _choose(self, path: str, nodes: Nodes, cutoff: Floats) -> Nodes:
        among = self._near_speed(nodes) if path == "gearbox" else self._every(path)
        cost = self._cost(path, nodes, among)
        if path == "gearbox" and not self.strict:
            # Its real check follows at once, and must not be penalized on top of the estimate.
            cost = cost % PENALTY_KG
        without = nodes.bound - self.floors[path][self._gear_of(nodes)]
        if path == "wheel_coupling" and self._raises_coupling:
            without -= self._coupling_rise(nodes)
        children = nodes.branch(without[:, None] + np.where(among < 0, np.inf, cost), cutoff, among)
        children = self._screen(children, _SCREENS[path]) if path in _SCREENS else children
        if path == "brake" and self._raises_coupling and len(children.bound):
            return children.costing(children.bound + self._coupling_rise(children))
        return children

    @property
    def _raises_coupling(self) -> bool:
        return self.strict and "brake" in self.choices and "wheel_coupling" in self.choices

    def _coupling_rise(self, nodes: Nodes) -> Floats:
        """What the drive's real torque and the gearbox's shaft add to the wheel coupling's floor.

        Without it, a gearbox that no coupling takes would be found out only after every shaft was tried.
        """
        path, drives = "wheel_coupling", nodes._replace(picks=nodes.picks[:, : self.order.index("brake") + 1])
        return (
            self._cost(path, drives, self._every(path)).min(axis=1) - self.floors[path][self._gear_of(nodes)]
        )

    def _every(self, path: str) -> Ints:
        return np.arange(len(self.choices[path].options))

    def _near_speed(self, nodes: Nodes) -> Ints:
        """(nodes, a few): the gearboxes within the speed tolerance and one beyond on each side, then -1."""
        drive, tolerance = self._drive(self.lead, nodes), self.spec.limits.speed_tolerance_pct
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

    def _cost(self, path: str, nodes: Nodes, among: Ints) -> Floats:
        """(nodes, among): what a choice adds, with the penalty of what its estimates say against it."""
        drives = [self._drive(fleet, nodes, **{path: among}) for fleet in self.fleets]
        if path in ("coupling", "brake"):
            cost = self._brake_or_coupling(path, drives[0])
        else:
            weigh = {SEAT: masses.seats_kg, END: masses.ends_kg}.get(path)
            cost = weigh(drives[0]) if weigh else masses.group_kg(drives[0], path)
            for drive in drives:
                for used in estimates.BY_CHOICE[path](drive):
                    cost = cost + self._penalty(used * SLACK if self.strict else used)
        return np.broadcast_to(cost, (len(nodes.bound), among.shape[-1]))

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
        results = [fleet.evaluate(picks, nodes.case) for fleet in self.fleets]
        return nodes.costing(results[0].mass_kg + sum(map(self._total_penalty, results)))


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


def _wheel_shaft_checks(fleet: Fleet, drive: Drive, result: Checks, torque_nm: Array = None) -> None:
    """Those that involve the end once it is chosen, and until then the others."""
    torques = (drive.working_nm, drive.peak_nm) if torque_nm is None else (torque_nm, torque_nm)
    shaft, candidates = fleet.shafts.wheel_shaft(drive, *torques)
    for name, check in shaft.evaluate(candidates, details=False).checks.items():
        if fleet.shafts.concerns_end(name) == (END in drive.option):
            result.checks[name] = check


def _transmission_checks(fleet: Fleet, drive: Drive, result: Checks) -> None:
    shaft, candidates = fleet.shafts.transmission_shaft(drive)
    result.include(shaft.evaluate(candidates, details=False))


_SCREENS: dict[str, Callable[[Fleet, Drive, Checks], None]] = {
    "gearbox": lambda fleet, drive, result: checks.motion(drive, result),
    "brake": lambda fleet, drive, result: checks.braking(drive, result),
    SEAT: _wheel_shaft_checks,
    "shaft.transmission_mm": _transmission_checks,
    END: _wheel_shaft_checks,
}
"""The real checks that each choice makes possible."""
