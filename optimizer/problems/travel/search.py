"""The joint branch-and-bound search over all parts of a travel drive, for a batch of cases.

The running gear (wheel, bearing, rope) comes first, because it fixes the resistance. From that follow the
least power and torque of any passing drive, and so a lower bound on the mass of every part still to be
chosen. Each later level replaces one lower bound by a real part, and makes the checks that this allows.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache, partial, reduce

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.catalogues.table import Table
from optimizer.mechanics import gears
from optimizer.problems.core.batch import Restrictions
from optimizer.problems.core.checks import Scope
from optimizer.problems.core.problem import Choice
from optimizer.problems.travel import checks, lower_bounds, masses
from optimizer.problems.travel.bill import END, JOURNALS, SEAT, TRANSMISSION, Objective
from optimizer.problems.travel.drive import Drive
from optimizer.problems.travel.evaluation import DriveEvaluator
from optimizer.problems.travel.gearmotors import GearmotorDrive
from optimizer.problems.travel.lower_bounds import SLACK
from optimizer.search.branch_and_bound import Level, Nodes, best_first
from optimizer.search.outcome import BROKEN_RULE, Outcome, by_shortfall, must_pass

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
    "gearmotor": (2, 96),
    "brake": (2, 256),
    SEAT: (1, 96),
    "shaft.transmission_mm": (1, 96),
    END: (1, 96),
    "wheel_coupling": (1, 256),
}
"""The choices after the running gear, in order, each with how many nodes its level expands at a time.

The narrow width counts for each design to be kept, and finds an upper bound for little work. The wide one is
for a nearest miss and for a last pass.
"""
BOUNDS_WIDTH, SEAT_BOUND_WIDTH, LEAF_WIDTH = (12, 32), (6, 32), (1, 64)
FIRST_SEATS, FEW_DRIVES = 2, 40
PENALTY_KG, PENALTY_STEPS = 1e9, 2
"""The mass that one step of a penalty counts as, so that failing less always beats weighing less."""
MISS_BUDGET = 100_000
MAX_RUNNING_GEARS, MAX_CASES, MAX_RESTRICTED = 1_000_000, 400, 2000
"""The limits on a batch: running gears over all its cases, cases, and restricted searches."""
WHOLE_DESIGN = 30
"""Checking a shaft or a complete design takes as much memory as this many options of one part."""


def max_searches(choices: Mapping[str, Choice], restricted: Mapping[str, Ints] | None = None) -> int:
    """How many cases with these choices, or restricted searches, may be searched together."""
    counts = {path: len(choice.options) for path, choice in choices.items()}
    counts |= {path: options.shape[1] for path, options in (restricted or {}).items()}
    gears = math.prod(counts.get(path, 1) for path in RUNNING_GEAR[1:])
    return max(1, min(MAX_RESTRICTED if restricted else MAX_CASES, MAX_RUNNING_GEARS // gears))


class Search:
    """The search of a batch. A design for case n must pass case n of every evaluator, on that case's rail.

    The tree has a root for each restricted search. A node's picks for the running gear are positions among
    the options that its search allows.
    """

    def __init__(
        self, evaluators: Sequence[DriveEvaluator], strict: bool, restrictions: Restrictions | None = None
    ) -> None:
        self.evaluators, self.lead, self.strict = evaluators, evaluators[0], strict
        self.choices, self.spec = self.lead.choices, self.lead.machines.spec
        self.case, self.allowed = restrictions or Restrictions(np.arange(self.lead.machines.count), {})
        self.objective = Objective(
            self.choices, self.lead.price_list if strict and self.spec.objective == "cost" else None
        )
        self.gear = [path for path in RUNNING_GEAR[1:] if path in self.choices]
        self.later = [path for path in LATER if path in self.choices]
        self.order = self.gear + self.later
        self.gear_shape = tuple(map(self._count, self.gear))
        self.part_bounds = {path: np.zeros((len(self.case), *self.gear_shape)) for path in self.later}
        """The lower bound that a node counts for each later choice, by search and running gear."""
        if "gearbox" in self.choices:
            self._gearboxes = _undominated(
                self.choices["gearbox"].rows["torque_nm"], self.objective.per_piece("gearbox")
            )

    def run(self, keep: int) -> list[Outcome]:
        def level(expand: Callable[[Nodes, Floats], Nodes], widths: tuple[int, int], options: int) -> Level:
            narrow, wide = widths
            return Level(expand, min(narrow * keep, wide) if self.strict else wide, options, wide)

        options = {path: self._count(path) for path in self.later}
        if "gearbox" in options and self.spec.limits.speed_tolerance_pct:
            options["gearbox"] = -(-options["gearbox"] // 4)
        levels = [
            Level(self._running_gear, 1, math.prod(self.gear_shape)),
            level(self._add_part_bounds, BOUNDS_WIDTH, max(options.values())),
            level(self._raise_seat_bound, SEAT_BOUND_WIDTH, options[SEAT]),
            *(level(partial(self._choose, path), LATER[path], options[path]) for path in self.later),
            level(self._evaluate_leaves, LEAF_WIDTH, WHOLE_DESIGN),
        ]
        budget = self.spec.search_budget if self.strict else MISS_BUDGET
        prefer = self._speed_error if "brake" in self.choices else None
        outcomes = best_first(levels, keep, budget, np.full(len(self.case), np.inf), prefer)
        counts = [len(outcome.objective) for outcome in outcomes]
        tree_picks = np.concatenate([outcome.picks.reshape(-1, len(self.order)) for outcome in outcomes])
        picks = self._picks(self.lead, tree_picks, np.arange(len(counts)).repeat(counts))
        unit, ends = self.objective.unit, np.cumsum(counts).tolist()
        return [
            Outcome(picks[end - count : end], best.objective * unit, best.open_bound * unit, best.candidates)
            for best, count, end in zip(outcomes, counts, ends, strict=True)
        ]

    def _count(self, path: str) -> int:
        return self.allowed[path].shape[1] if path in self.allowed else len(self.choices[path].options)

    def _offered(self, path: str, nodes: Nodes) -> Ints:
        """The options allowed for a choice: (nodes, a few) padded with -1, or (options,) if all are."""
        return self.allowed[path][nodes.case] if path in self.allowed else np.arange(self._count(path))

    def _option(self, evaluator: DriveEvaluator, picks: Sequence[Ints], search: Ints) -> dict[str, Ints]:
        """Map the picks of partial designs to the option numbers of the choices made so far."""
        option = {"rail": evaluator.rails[self.case[search]], **dict(zip(self.order, picks, strict=False))}
        return option | {
            path: self.allowed[path][search, option[path]] for path in self.gear if path in self.allowed
        }

    def _picks(self, evaluator: DriveEvaluator, picks: Ints, search: Ints) -> Ints:
        """Turn the tree's picks into complete designs, as `evaluate` takes them."""
        option = self._option(evaluator, list(picks.T), search)
        return np.array([option[path] for path in self.choices]).T

    def _gear_of(self, nodes: Nodes) -> tuple[Array, ...]:
        """Each node's search and running gear, as an index into the arrays of `part_bounds`."""
        return (nodes.case, *nodes.picks.T[: len(self.gear)])

    def _drive(self, evaluator: DriveEvaluator, nodes: Nodes, **trying: Ints) -> Drive:
        """Build the nodes' drives. With options to try for one more choice, arrays are (nodes, options)."""
        picks, search = nodes.picks.T.astype(int, order="C"), nodes.case
        if trying:
            picks, search = picks[..., None], search[:, None]
        return evaluator.drive(self._option(evaluator, list(picks), search) | trying, self.case[search])

    def _speed_error(self, nodes: Nodes) -> Floats:
        return self._drive(self.lead, nodes).speed_error_pct

    def _penalty(self, utilisation: Array) -> Array:
        """Penalize a failure in coarse steps, or a slightly smaller failure would outweigh any mass."""
        if self.strict:
            return must_pass(utilisation)
        return PENALTY_KG * np.floor(PENALTY_STEPS * by_shortfall(utilisation))

    def _total_penalty(self, utilisations: Iterable[Array]) -> Array:
        """The penalty of many checks together. It broadcasts to the candidates, whatever their shape."""
        if self.strict:
            return must_pass(reduce(np.maximum, utilisations, 0.0))
        return sum(map(self._penalty, utilisations))

    def _screen(self, nodes: Nodes, path: str) -> Nodes:
        """Penalize the checks that choosing `path` has made possible, in every evaluator."""
        for evaluator in self.evaluators:
            if len(nodes.bound):
                utilisations = _checks_after(path, evaluator, self._drive(evaluator, nodes))
                nodes = nodes.with_bounds(nodes.bound + self._total_penalty(utilisations))
        return nodes

    def _running_gear(self, roots: Nodes, upper_bound: Floats) -> Nodes:
        """List the running gears. Each choice has its own array axis, so that nothing is computed twice."""
        search, *picks = np.ix_(roots.case, *map(np.arange, self.gear_shape))
        drives = [
            evaluator.drive(self._option(evaluator, picks, search), self.case[search])
            for evaluator in self.evaluators
        ]
        cost = self.objective.of(drives[0], JOURNALS) + sum(
            self.objective.of(drives[0], path) for path in self.gear if path in masses.GROUPS
        )
        for path in self.allowed.keys() & self.gear:
            cost = np.where(drives[0].option[path] < 0, np.inf, cost)
        for drive in drives:
            cost = cost + self._total_penalty(lower_bounds.running_gear(drive))
        cost = np.broadcast_to(cost, (len(roots.case), *self.gear_shape))
        root, *gear = kept = np.nonzero(cost < np.inf)
        return Nodes(np.column_stack(gear).astype(np.int32), cost[kept], roots.case[root])

    def _add_part_bounds(self, nodes: Nodes, upper_bound: Floats) -> Nodes:
        if (
            "motor" in self.choices
            and self.allowed
            and self._count("motor") * self._count("gearbox") <= FEW_DRIVES
        ):
            # With so few, most wheels cannot give the speed, and are spared all other work.
            motors, gearboxes = (np.atleast_2d(self._offered(path, nodes)) for path in ("motor", "gearbox"))
            pairs = {
                "motor": motors.repeat(gearboxes.shape[1], axis=1),
                "gearbox": np.tile(gearboxes, motors.shape[1]),
            }
            nodes = nodes.take(lower_bounds.gives_speed(self._drive(self.lead, nodes, **pairs)).any(axis=1))
        for path in self.later:
            if path != "brake" and len(nodes.bound):
                free = path == "gearbox" and path not in self.allowed
                among = self._gearboxes if free else self._offered(path, nodes)
                part_bound = self.part_bounds[path][self._gear_of(nodes)] = self._cost(
                    path, nodes, among
                ).min(axis=1)
                nodes = nodes.with_bounds(nodes.bound + part_bound)
                nodes = nodes.take(nodes.bound <= upper_bound[nodes.case])
        return nodes

    def _raise_seat_bound(self, nodes: Nodes, upper_bound: Floats) -> Nodes:
        """Tighten the wheel seat's bound: it must pass the shaft's checks under the least possible torque."""
        seats = np.broadcast_to(self._offered(SEAT, nodes), (len(nodes.bound), self._count(SEAT)))
        cost = self._cost(SEAT, nodes, self._offered(SEAT, nodes)).copy()
        gear = self._gear_of(nodes)
        untried = cost < cost.min(axis=1, keepdims=True) + PENALTY_KG
        untried &= cost <= (upper_bound[nodes.case] - nodes.bound + self.part_bounds[SEAT][gear])[:, None]
        part_bound = np.full(len(cost), np.inf)
        # Seats come in the order of their mass, and the first that passes is the lower bound.
        for count in (FIRST_SEATS, cost.shape[1]):
            untried &= cost < part_bound[:, None]
            node, seat = np.nonzero(untried & (untried.cumsum(axis=1) <= count))
            if not len(node):
                break
            for evaluator in self.evaluators:
                option = self._option(evaluator, list(nodes.picks[node].T), nodes.case[node])
                drive = evaluator.drive(option | {SEAT: seats[node, seat]}, self.case[nodes.case[node]])
                torque_nm = lower_bounds.min_working_nm(drive)
                utilisations = evaluator.shafts.screen_wheel_shaft(drive, torque_nm, torque_nm)
                cost[node, seat] += self._total_penalty(utilisations)
            np.minimum.at(part_bound, node, cost[node, seat])
            untried[node, seat] = False
        bound = nodes.bound - self.part_bounds[SEAT][gear] + part_bound
        self.part_bounds[SEAT][gear] = part_bound
        return nodes.with_bounds(bound)

    def _choose(self, path: str, nodes: Nodes, upper_bound: Floats) -> Nodes:
        among = self._near_speed(nodes) if path == "gearbox" else self._offered(path, nodes)
        cost = self._cost(path, nodes, among)
        if path in ("gearbox", "gearmotor") and not self.strict:
            # Its real check follows at once, and must not be penalized on top of its lower bound.
            cost = np.fmod(cost, PENALTY_KG, out=cost.copy(), where=among >= 0)
        without = nodes.bound - self.part_bounds[path][self._gear_of(nodes)]
        if path == "wheel_coupling" and self._raises_coupling:
            without -= self._coupling_rise(nodes)
        children = nodes.branch(without[:, None] + cost, upper_bound, among)
        children = self._screen(children, path) if path in _SCREENED else children
        if path == "brake" and self._raises_coupling and len(children.bound):
            return children.with_bounds(children.bound + self._coupling_rise(children))
        return children

    @property
    def _raises_coupling(self) -> bool:
        return self.strict and "brake" in self.choices and "wheel_coupling" in self.choices

    def _coupling_rise(self, nodes: Nodes) -> Floats:
        """How far the drive's real torque and the gearbox's shaft raise the wheel coupling's lower bound.

        Without it, a gearbox that no coupling takes would be found out only after every shaft was tried.
        """
        path, drives = "wheel_coupling", nodes._replace(picks=nodes.picks[:, : self.order.index("brake") + 1])
        return (
            self._cost(path, drives, self._offered(path, drives)).min(axis=1)
            - self.part_bounds[path][self._gear_of(nodes)]
        )

    def _near_speed(self, nodes: Nodes) -> Ints:
        """The gearboxes within the speed tolerance and one beyond each end, as (nodes, a few) or -1."""
        drive, tolerance = self._drive(self.lead, nodes), self.spec.limits.speed_tolerance_pct
        if not tolerance:
            return self._offered("gearbox", nodes)
        by_ratio, ratios = _by_ratio(self.choices["gearbox"].rows)
        exact = gears.angular_speed(drive.of("motor", "speed_rpm")) * drive.radius_m
        exact = exact / (drive.machine.speed_m_s * drive.spec.open_ratio)
        first = np.maximum(ratios.searchsorted(exact / (1 + tolerance / 100) * SLACK) - 1, 0)
        last = ratios.searchsorted(
            exact / max(1 - drive.machine.slowest_pct / 100, 1e-100) / SLACK, side="right"
        )
        if "gearbox" in self.allowed:
            offered = self._offered("gearbox", nodes)
            rank = np.argsort(by_ratio)[offered]
            near = (offered >= 0) & (rank >= first[:, None]) & (rank <= last[:, None])
            return -np.sort(-np.where(near, offered, -1), axis=1)[:, : max(near.sum(axis=1).max(), 1)]
        place = first[:, None] + np.arange((last - first).max() + 1)
        return np.where(
            place <= np.minimum(last, len(ratios) - 1)[:, None], by_ratio.take(place, mode="clip"), -1
        )

    def _cost(self, path: str, nodes: Nodes, among: Ints) -> Floats:
        """What each option adds to the objective, penalized by its lower bounds, as (nodes, options)."""
        drives = [self._drive(evaluator, nodes, **{path: among}) for evaluator in self.evaluators]
        if path in ("coupling", "brake"):
            cost = self._brake_or_coupling(path, drives[0])
        else:
            cost = self.objective.of(drives[0], path)
            for drive in drives:
                for utilisation in lower_bounds.BY_CHOICE[path](drive):
                    cost = cost + self._penalty(utilisation * SLACK if self.strict else utilisation)
        cost = cost if among.ndim == 1 else np.where(among < 0, np.inf, cost)
        return np.broadcast_to(cost, (len(nodes.bound), among.shape[-1]))

    def _brake_or_coupling(self, path: str, drive: Drive) -> Floats:
        """A coupling is charged with its lightest brake, and a brake with what it adds to that."""
        brakes = drive.machine.drives * self.objective.per_piece("brake")
        if isinstance(drive, GearmotorDrive):
            if path == "coupling":
                return brakes.min()
            fits = drive.needs_own_brake == drive.takes_own_brake
            return np.where(fits, brakes[drive.picked["brake"]] - brakes.min(), np.inf)
        pairs = brakes + np.where(lower_bounds.suited(drive), 0, self._penalty(BROKEN_RULE))
        lightest = pairs.min(axis=1)
        coupling = drive.option["coupling"]
        if path == "coupling":
            return self.objective.of(drive, path) + lightest[coupling]
        extra = pairs[coupling, drive.option["brake"]] - lightest[coupling]
        return np.where(extra < PENALTY_KG, extra, np.inf)

    def _evaluate_leaves(self, nodes: Nodes, upper_bound: Floats) -> Nodes:
        case = self.case[nodes.case]
        results = [
            evaluator.evaluate(self._picks(evaluator, nodes.picks, nodes.case), case)
            for evaluator in self.evaluators
        ]
        objective = results[0].cost / self.objective.unit if self.objective.is_cost else results[0].mass_kg
        return nodes.with_bounds(
            objective
            + sum(
                self._total_penalty(check.utilisation for check in result.checks.values())
                for result in results
            )
        )


@lru_cache(maxsize=16)
def _by_ratio(gearboxes: Table) -> tuple[Ints, Floats]:
    order = np.argsort(gearboxes["ratio"], kind="stable")
    return order, gearboxes["ratio"][order]


def _undominated(torque_nm: Floats, cost: Floats) -> Ints:
    """The gearboxes that are stronger than every cheaper one. The best for any torque is among them."""
    order = np.lexsort([-torque_nm, cost])
    strongest_yet = np.maximum.accumulate(torque_nm[order])
    return order[np.diff(strongest_yet, prepend=0) > 0]


def _checks_after(path: str, evaluator: DriveEvaluator, drive: Drive) -> Iterable[Array]:
    """The utilisations of the checks that choosing `path` makes possible."""
    if path in _SCOPE_AFTER:
        return checks.utilisations(drive, _SCOPE_AFTER[path])
    if path == TRANSMISSION:
        return [
            check.utilisation for check in evaluator.shafts.evaluate_transmission_shaft(drive).checks.values()
        ]
    return evaluator.shafts.screen_wheel_shaft(drive, drive.working_nm, drive.peak_nm)


_SCOPE_AFTER = {
    "gearbox": Scope.MOTOR_AND_GEARBOX,
    "gearmotor": Scope.MOTOR_AND_GEARBOX,
    "brake": Scope.BRAKE,
}
_SCREENED = {*_SCOPE_AFTER, SEAT, TRANSMISSION, END}
