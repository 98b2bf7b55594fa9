"""The motors and gearboxes of many conveyors at once, and the loads on them."""

import math
from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.catalogues.gearmotors import split
from optimizer.catalogues.library import Library
from optimizer.catalogues.table import Table, builtin
from optimizer.errors import InputError
from optimizer.mechanics import conveying, gears
from optimizer.messages import msg, term
from optimizer.problems.conveyor.duty import Belt, Duty
from optimizer.problems.conveyor.shaft_layout import wheel_of
from optimizer.problems.conveyor.spec import ConveyorSpec
from optimizer.problems.core.checks import switched_off
from optimizer.problems.core.costs import Item
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.drivetrain import gearmotors
from optimizer.problems.drivetrain.checks import RADIAL_FACTOR, DriveTrain

POWER_RESERVE = 1.1
STAGES = {"spur": ("gear", 0.95), "bevel": ("gear", 0.94), "chain": ("chain", 0.92)}
"""For each open stage after the gearbox, what its pinion counts as, and its efficiency."""
GROUPS = {"motor": "motors", "gearbox": "gearboxes", "gearmotor": "gearmotors", "coupling": "couplings"}


class Offer(NamedTuple):
    """The parts on offer, and all else that the drives of a batch have in common."""

    chosen: tuple[tuple[str, Table], ...]
    """The catalogue rows on offer, by the path of the choice."""
    stage: str
    """What joins the gearbox to the shaft, as `drive.type` names it."""
    direct: bool
    switched_off: frozenset[str]
    belt: bool
    held_back: bool

    @classmethod
    def of(cls, spec: ConveyorSpec, library: Library, duty: Duty) -> "Offer":
        if gearmotors.wanted(spec, library):
            chosen = {"gearmotor": gearmotors.selected(spec, library)}
        else:
            chosen = {
                path: library.select(GROUPS[path], getattr(spec, path), path) for path in ("motor", "gearbox")
            }
        drive = spec.drive
        if drive.type == "coupling":
            chosen["coupling"] = library.select("couplings", spec.coupling, "coupling", ("gear",))
            if drive.coupling_torque_nm or drive.pinion_mm:
                key = "pinion_mm" if drive.pinion_mm else "coupling_torque_nm"
                raise InputError(f"drive.{key}", "does not go with a coupling that is chosen")
        elif spec.coupling is not None:
            raise InputError("coupling", f"does not go with a {drive.type} drive")
        elif not (drive.pinion_mm and drive.diameter_mm):
            key = "diameter_mm" if drive.pinion_mm else "pinion_mm"
            raise InputError(f"drive.{key}", f"is required, for the ratio of the {drive.type} drive")
        switches = drive.control == "direct", switched_off(spec.limits)
        return cls(tuple(chosen.items()), drive.type, *switches, isinstance(duty, Belt), spec.has_duty)


class CaseDemand(NamedTuple):
    """The figures of a case that its drive is checked against. One that the study does not give is 0."""

    pull_n: Array
    torque_nm: Array
    speed_m_s: Array
    speed_rpm: Array
    tolerance_pct: Array
    service_factor: Array
    start_factor: Array
    min_peak_factor: Array
    heat_factor: Array
    pinion_mm: Array
    open_ratio: Array
    runback_n: Array
    needed_n_mm: Array = 0.0
    belt_rating_n_mm: Array = 0.0
    least_drum_mm: Array = 0.0
    capacity_t_h: Array = 0.0
    max_t_h: Array = 0.0
    gripped_n: Array = 0.0
    slope_deg: Array = 0.0


class Demands:
    """What each case of a batch demands of its drive, as arrays over cases, or over cases and drums."""

    def __init__(self, offer: Offer, duties: Sequence[Duty], drums_mm: Floats) -> None:
        self.offer, self.chosen, self.drums_mm = offer, dict(offer.chosen), drums_mm
        if gearmotor_rows := self.chosen.get("gearmotor"):
            self.split = split(gearmotor_rows)
            self.motors, self.gearboxes, self.sluggish = (
                self.split.motors,
                self.split.gearboxes,
                self.split.sluggish,
            )
        else:
            self.motors, self.gearboxes = self.chosen["motor"], self.chosen["gearbox"]
            self.sluggish = self.motors
        self.efficiency = STAGES[offer.stage][1] if offer.stage in STAGES else 1.0
        self._table = np.array([_demand_of(duty) for duty in duties]).T.copy()
        self.values = {name: np.array([duty.values[name] for duty in duties]) for name in duties[0].values}
        wheels = np.array(
            [np.broadcast_arrays(*wheel_of(duty.spec, drums_mm), drums_mm)[:2] for duty in duties]
        )
        self.wheel_mm, self.lap_mm = wheels[:, 0], wheels[:, 1]
        given = self.of_case(np.s_[:, None])
        self.torque_nm = np.where(given.torque_nm, given.torque_nm, given.pull_n * self.wheel_mm / 2000)
        self.asked_rpm = np.where(given.speed_rpm, given.speed_rpm, 60_000 * given.speed_m_s / self.lap_mm)

    def of_case(self, case: Array) -> CaseDemand:
        return CaseDemand._make(column[case] for column in self._table)


def _demand_of(duty: Duty) -> CaseDemand:
    spec, drive = duty.spec, duty.spec.drive
    demand = CaseDemand(
        pull_n=duty.tensions.pull_n if duty.tensions else spec.pull_n or 0.0,
        torque_nm=spec.torque_nm or 0.0,
        speed_m_s=spec.speed_m_s or 0.0,
        speed_rpm=spec.speed_rpm or 0.0,
        tolerance_pct=spec.limits.speed_tolerance_pct,
        service_factor=duty.service_factor,
        start_factor=duty.start_factor,
        min_peak_factor=max(spec.peak_factor, 1.0) if "peak_factor" in spec.model_fields_set else 1.0,
        heat_factor=conveying.heat_factor(duty.keys.ambient_c),
        pinion_mm=drive.pinion_mm or math.nan,
        open_ratio=(drive.diameter_mm or 0.0) / drive.pinion_mm if drive.pinion_mm else 1.0,
        runback_n=duty.runback_n or 0.0,
    )
    if not isinstance(duty, Belt):
        return demand
    return demand._replace(
        needed_n_mm=duty.needed_n_mm,
        belt_rating_n_mm=duty.values["belt_rating_n_mm"],
        least_drum_mm=duty.values["least_drum_mm"],
        capacity_t_h=duty.capacity_t_h,
        max_t_h=duty.max_t_h,
        gripped_n=duty.gripped_n,
        slope_deg=duty.slope_deg,
    )


class Drive(DriveTrain):
    """Candidate drives, each a case, drum, motor and gearbox. A gearmotor's row stands for both parts."""

    def __init__(self, demands: Demands, case: Ints, drum: Ints, motor: Ints, gearbox: Ints) -> None:
        self.demands, self.offer, self.case, self.drum = demands, demands.offer, case, drum
        self.option = {"motor": motor, "gearbox": gearbox, "gearmotor": motor}
        self.switched_off, self.direct_start = self.offer.switched_off, self.offer.direct
        self.tables = {"motor": demands.motors, "gearbox": demands.gearboxes}
        self.torque_nm, self.asked_rpm = demands.torque_nm[case, drum], demands.asked_rpm[case, drum]

    @classmethod
    def picked(cls, demands: Demands, case: Ints, option: Mapping[str, Ints]) -> "Drive":
        motor, gearbox = (option[path if path in option else "gearmotor"] for path in ("motor", "gearbox"))
        return cls(demands, case, option.get("drum.diameter_mm", np.zeros_like(motor)), motor, gearbox)

    def take(self, rows: Array) -> "Drive":
        return Drive(
            self.demands, self.case[rows], self.drum[rows], *(self.option[path][rows] for path in self.tables)
        )

    def of(self, path: str, column: str) -> Array:
        return self.tables[path][column][self.option[path]]

    @cached_property
    def demand(self) -> CaseDemand:
        return self.demands.of_case(self.case)

    @property
    def drum_mm(self) -> Array:
        return self.demands.drums_mm[self.drum]

    @property
    def sluggish(self) -> "_Sluggish":
        return _Sluggish(self.demands.sluggish, self.option["motor"])

    @cached_property
    def ratio(self) -> Array:
        return self.of("gearbox", "ratio") * self.demand.open_ratio

    @cached_property
    def efficiency(self) -> Array:
        return self.of("gearbox", "efficiency") * self.demands.efficiency

    @cached_property
    def speed_rpm(self) -> Array:
        return self.of("motor", "speed_rpm") / self.ratio

    @cached_property
    def excess_pct(self) -> Array:
        return 100 * (self.speed_rpm / self.asked_rpm - 1)

    @cached_property
    def power_kw(self) -> Array:
        """The power at the motor's shaft, at the actual speed."""
        return self.torque_nm * gears.angular_speed(self.speed_rpm) / (1000 * self.efficiency)

    @cached_property
    def peak_nm(self) -> Array:
        """The peak torque at the conveyor's shaft, from the motor's largest torque."""
        return self.rated_nm * self.of("motor", "max_torque_ratio") * self.ratio * self.efficiency

    @cached_property
    def peak_factor(self) -> Array:
        return np.maximum(self.peak_nm / self.torque_nm, self.demand.min_peak_factor)

    @cached_property
    def design_nm(self) -> Array:
        return self.demand.service_factor * self.torque_nm

    @property
    def required_kw(self) -> Array:
        return POWER_RESERVE * self.power_kw

    @cached_property
    def steady_nm(self) -> Array:
        return self.torque_nm / (self.ratio * self.efficiency)

    @property
    def start_nm(self) -> Array:
        return self.demand.start_factor * self.steady_nm

    @property
    def heating_nm(self) -> Array:
        return self.steady_nm

    @property
    def heating_matters(self) -> Array:
        return self.of("motor", "duty_pct") < 100

    @property
    def gearbox_design_nm(self) -> Array:
        return self.design_nm / (self.demand.open_ratio * self.demands.efficiency)

    @property
    def gearbox_peak_nm(self) -> Array:
        return self.peak_nm / (self.demand.open_ratio * self.demands.efficiency)

    @property
    def mean_input_kw(self) -> Array:
        return self.power_kw

    @property
    def ambient_factor(self) -> Array:
        return self.demand.heat_factor

    @property
    def has_radial_load(self) -> bool:
        return self.offer.stage in STAGES

    @property
    def radial_n(self) -> Array:
        return (
            RADIAL_FACTOR[STAGES[self.offer.stage][0]] * 2000 * self.gearbox_design_nm / self.demand.pinion_mm
        )

    def report(self, result: Evaluation) -> None:
        """Add the drives' result values and warnings to their evaluation."""
        demands, wheel_mm = self.demands, self.demands.wheel_mm[self.case, self.drum]
        result.values |= {
            "pull_n": 2000 * self.torque_nm / wheel_mm,
            "torque_nm": self.torque_nm,
            "power_kw": self.power_kw,
            "actual_speed_rpm": self.speed_rpm,
            "actual_speed_m_s": self.speed_rpm * demands.lap_mm[self.case, self.drum] / 60_000,
            "peak_torque_nm": self.peak_nm,
            **{name: values[self.case] for name, values in demands.values.items()},
        }
        if self.offer.held_back:
            wound_nm = (
                self.rated_nm
                * self.ratio
                * conveying.backstop_motor_factor(self.of("motor", "max_torque_ratio"))
            )
            load_nm = conveying.BACKSTOP_MARGIN * self.demand.runback_n * wheel_mm / 2000
            result.values["backstop_nm"] = np.where(load_nm > 0, np.maximum(load_nm, wound_nm), 0.0)
        if "gearbox_heat" not in self.switched_off:
            lost_kw, gearboxes = (
                self.power_kw * (1 - self.of("gearbox", "efficiency")),
                demands.chosen.get("gearbox"),
            )
            kg = gearboxes["mass_kg"][self.option["gearbox"]] if gearboxes else np.inf
            hot = lost_kw > _shed_kw_kg() * kg ** (2 / 3) * self.demand.heat_factor
            text = msg(
                "the gearbox has no thermal_kw, and loses more heat than a rated "
                "one of its mass sheds: ask its maker"
            )
            result.warnings[text] = hot & np.isnan(self.of("gearbox", "thermal_kw"))
        if "gearmotor" in demands.chosen:
            result.warnings |= gearmotors.warnings(demands.split, self.option["gearmotor"])

    def bill(self, coupling: Ints | None = None) -> list[Item]:
        option = self.option if coupling is None else self.option | {"coupling": coupling}
        chosen = self.demands.chosen
        return [
            Item.bought(term(path), GROUPS[path], chosen[path], option[path], 1)
            for path in chosen
            if path in option
        ]


class _Sluggish(NamedTuple):
    """The motors with the lowest torques that they may have."""

    motors: Table
    rows: Ints

    def of(self, path: str, column: str) -> Array:
        return self.motors[column][self.rows]


@cache
def _shed_kw_kg() -> float:
    """The most heat that a built-in gearbox is rated to shed, over its mass to the power of 2/3."""
    table = builtin("gearboxes")
    return float(np.nanmax(table["thermal_kw"] * (1 - table["efficiency"]) / table["mass_kg"] ** (2 / 3)))
