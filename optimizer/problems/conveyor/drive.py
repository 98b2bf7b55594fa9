"""The motors, gearboxes and couplings of many conveyors at once, with their checks."""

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
from optimizer.messages import msg
from optimizer.problems.conveyor.duty import Belt, Duty
from optimizer.problems.conveyor.shaft_layout import wheel_of
from optimizer.problems.conveyor.spec import ConveyorSpec
from optimizer.problems.core.costs import Item
from optimizer.problems.core.evaluation import OWN_RULE, Evaluation, Rule
from optimizer.problems.drivetrain import checks as drives
from optimizer.problems.drivetrain import gearmotors

POWER_RESERVE = 1.1
STAGES = {"spur": ("gear", 0.95), "bevel": ("gear", 0.94), "chain": ("chain", 0.92)}
"""Of an open stage after the gearbox: what its pinion counts as, and its efficiency."""
GROUPS = {"motor": "motors", "gearbox": "gearboxes", "gearmotor": "gearmotors", "coupling": "couplings"}
BELTS = msg("ISO 5048 and DIN 22101, second-hand")
SPEED = Rule(msg("Excess over the speed asked"), "%", OWN_RULE, sizes=False)
NOT_SLOWER = Rule(msg("The conveyor is no slower than asked"), "", OWN_RULE)
STRENGTH = Rule(msg("Rating that the belt needs"), "N/mm", BELTS, sizes=False)
CAPACITY = Rule(msg("Load on the belt"), "t/h", BELTS, sizes=False)
LEAST_DRUM = Rule(msg("The drum is as large as the belt needs"), "", BELTS)
SLIP = Rule(msg("Pull of a direct start, which the belt must grip"), "N", BELTS, sizes=False)
PINION = Rule(msg("Diameter that a pinion on the gearbox's shaft needs"), "mm", OWN_RULE, sizes=False)
COUPLING_TORQUE = Rule(msg("Design torque of the coupling"), "N·m", OWN_RULE)
COUPLING_PEAK = Rule(msg("Peak torque of the coupling"), "N·m", OWN_RULE)
COUPLING_SPEED = Rule(msg("Speed of the coupling"), "rpm", OWN_RULE)
COUPLING_BORE = Rule(msg("Shaft in the coupling"), "mm", OWN_RULE, sizes=False)


class Offer(NamedTuple):
    """The parts on offer, and all else that the drives of a group have in common."""

    chosen: tuple[tuple[str, Table], ...]
    """By the path of the choice."""
    stage: str
    """`drive.type`."""
    direct: bool
    heat: bool
    radial: bool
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
        drive, limits = spec.drive, spec.limits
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
        switches = drive.control == "direct", limits.gearbox_heat, limits.gearbox_radial
        return cls(tuple(chosen.items()), drive.type, *switches, isinstance(duty, Belt), spec.has_duty)


class Demands:
    """What each case of a group asks of its drive: arrays by case, or by case and drum."""

    def __init__(self, offer: Offer, duties: Sequence[Duty], drums_mm: Floats) -> None:
        self.offer, self.chosen, self.drums_mm = offer, dict(offer.chosen), drums_mm
        if units := self.chosen.get("gearmotor"):
            self.split = split(units)
            self.motors, self.gearboxes, self.sluggish = (
                self.split.motors,
                self.split.gearboxes,
                self.split.sluggish,
            )
        else:
            self.motors, self.gearboxes = self.chosen["motor"], self.chosen["gearbox"]
            self.sluggish = self.motors
        self.efficiency = STAGES[offer.stage][1] if offer.stage in STAGES else 1.0
        rows = [_numbers(duty) for duty in duties]
        self.columns = dict(zip(rows[0], np.array([list(row.values()) for row in rows]).T, strict=True))
        self.values = {name: self.columns[name] for name in duties[0].values}
        wheels = np.array(
            [np.broadcast_arrays(*wheel_of(duty.spec, drums_mm), drums_mm)[:2] for duty in duties]
        )
        self.wheel_mm, self.lap_mm = wheels[:, 0], wheels[:, 1]
        pull, torque, m_s, rpm = (
            self.columns[name][:, None] for name in ("pull_n", "torque_nm", "m_s", "rpm")
        )
        self.torque_nm = np.where(torque, torque, pull * self.wheel_mm / 2000)
        self.asked_rpm = np.where(rpm, rpm, 60_000 * m_s / self.lap_mm)


def _numbers(duty: Duty) -> dict[str, float]:
    spec, drive = duty.spec, duty.spec.drive
    given_peak = spec.peak_factor * ("peak_factor" in spec.model_fields_set)
    numbers = {
        "pull_n": duty.tensions.pull_n if duty.tensions else spec.pull_n or 0.0,
        "torque_nm": spec.torque_nm or 0.0,
        "m_s": spec.speed_m_s or 0.0,
        "rpm": spec.speed_rpm or 0.0,
        "tolerance_pct": spec.limits.speed_tolerance_pct,
        "service_factor": duty.service_factor,
        "start_factor": duty.start_factor,
        "least_peak": max(given_peak, 1.0),
        "heat_factor": conveying.heat_factor(duty.keys.ambient_c),
        "pinion_mm": drive.pinion_mm or math.nan,
        "open_ratio": (drive.diameter_mm or 0.0) / drive.pinion_mm if drive.pinion_mm else 1.0,
        "runback_n": duty.runback_n or 0.0,
        **duty.values,
    }
    if isinstance(duty, Belt):
        numbers |= {
            name: getattr(duty, name) for name in ("needed_n_mm", "capacity_t_h", "most_t_h", "gripped_n")
        }
        numbers["steep"] = duty.slope_deg > conveying.STEEPEST_DEG
    return numbers


class Drive:
    """Candidates, each with its case, drum, motor and gearbox. A gearmotor's two have its number."""

    def __init__(self, demands: Demands, case: Ints, drum: Ints, motor: Ints, gearbox: Ints) -> None:
        self.demands, self.offer, self.case, self.drum = demands, demands.offer, case, drum
        self.option = {"motor": motor, "gearbox": gearbox, "gearmotor": motor}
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

    def asked(self, name: str) -> Array:
        return self.demands.columns[name][self.case]

    @cached_property
    def ratio(self) -> Array:
        return self.of("gearbox", "ratio") * self.asked("open_ratio")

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
        """At the motor, and at the real speed."""
        return self.torque_nm * gears.angular_speed(self.speed_rpm) / (1000 * self.efficiency)

    @cached_property
    def rated_nm(self) -> Array:
        return drives.rated_nm(self)

    @cached_property
    def peak_nm(self) -> Array:
        """At the shaft, from the motor's largest torque."""
        return self.rated_nm * self.of("motor", "max_torque_ratio") * self.ratio * self.efficiency

    @cached_property
    def peak_factor(self) -> Array:
        return np.maximum(self.peak_nm / self.torque_nm, self.asked("least_peak"))

    @cached_property
    def design_nm(self) -> Array:
        return self.asked("service_factor") * self.torque_nm

    def check(self, checks: Evaluation) -> None:
        """All that needs neither the coupling nor the shaft."""
        checks.at_most("speed", SPEED, np.maximum(self.excess_pct, 0), self.asked("tolerance_pct"))
        figures = "{:.4g} rpm, and {:.4g} are asked", self.speed_rpm, self.asked_rpm
        checks.holds("speed.below", NOT_SLOWER, self.speed_rpm >= self.asked_rpm * (1 - 1e-12), *figures)
        self._check_motor(checks)
        stage = self.asked("open_ratio") * self.demands.efficiency
        drives.gearbox_torque(checks, self, self.design_nm / stage)
        drives.gearbox_peak(checks, self, self.peak_nm / stage)
        if self.offer.heat:
            drives.gearbox_heat(checks, self, self.power_kw, self.asked("heat_factor"))
        if self.offer.radial and self.offer.stage in STAGES:
            factor = drives.RADIAL_FACTOR[STAGES[self.offer.stage][0]]
            drives.gearbox_radial(
                checks, self, factor * 2000 * self.design_nm / stage / self.asked("pinion_mm")
            )
        if self.offer.stage in STAGES:
            least_mm, reason = (
                gears.HUB_RATIO * drives.gearbox_shaft_mm(self),
                msg("the gearbox's shaft is not known"),
            )
            checks.at_most_if_known("drive.pinion", PINION, least_mm, self.asked("pinion_mm"), reason)
        if self.offer.belt:
            self._check_belt(checks)
        elif self.offer.direct and self.demands.drums_mm[0]:
            checks.not_checked[
                "belt.start", msg("the study has no [duty], so the belt's grip is not known")
            ] = True

    def _check_motor(self, checks: Evaluation) -> None:
        steady_nm = self.torque_nm / (self.ratio * self.efficiency)
        drives.motor_power(checks, self, POWER_RESERVE * self.power_kw)
        drives.motor_heating(checks, self, steady_nm, self.rated_nm, self.of("motor", "duty_pct") < 100)
        sluggish = _Sluggish(self.demands.sluggish, self.option["motor"])
        if self.offer.direct:
            drives.breakaway(checks, sluggish, steady_nm, self.rated_nm)
        else:
            drives.soft_start(checks, sluggish, self.asked("start_factor") * steady_nm, self.rated_nm)

    def _check_belt(self, checks: Evaluation) -> None:
        checks.at_most("belt.strength", STRENGTH, self.asked("needed_n_mm"), self.asked("belt_rating_n_mm"))
        drum_mm, least_mm = self.demands.drums_mm[self.drum], self.asked("least_drum_mm")
        checks.holds(
            "drum.least", LEAST_DRUM, drum_mm >= least_mm, "{:g} mm, and it needs {:g} mm", drum_mm, least_mm
        )
        load, most = self.asked("capacity_t_h"), self.asked("most_t_h")
        # Beyond its steepest slope the table can fail a belt, but not pass it.
        steep = (self.asked("steep") > 0) & (load <= most)
        checks.at_most_if_known(
            "belt.capacity", CAPACITY, load, most, msg("the study has no duty.bulk_density_kg_m3"), ~steep
        )
        checks.not_checked["belt.capacity", f"the slope is over {conveying.STEEPEST_DEG:g}°"] = steep
        if self.offer.direct:
            start_nm = self.rated_nm * self.of("motor", "start_torque_ratio") * self.ratio * self.efficiency
            checks.at_most("belt.start", SLIP, 2000 * start_nm / drum_mm, self.asked("gripped_n"))

    def check_coupling(self, checks: Evaluation, rows: Ints, end_mm: Array) -> None:
        table = self.demands.chosen["coupling"]
        checks.at_most("coupling.torque", COUPLING_TORQUE, self.design_nm, table["torque_nm"][rows])
        checks.at_most(
            "coupling.peak", COUPLING_PEAK, self.peak_nm, drives.OVERLOAD * table["torque_nm"][rows]
        )
        checks.at_most("coupling.speed", COUPLING_SPEED, self.speed_rpm, table["max_speed_rpm"][rows])
        thickest_mm = np.fmax(drives.gearbox_shaft_mm(self), end_mm)
        checks.at_most("coupling.bore", COUPLING_BORE, thickest_mm, table["max_bore_mm"][rows])
        drives.unknown_gearbox_shaft(checks, self, "coupling.bore")

    def report(self, result: Evaluation) -> None:
        """Add the values and the warnings."""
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
            load_nm = conveying.BACKSTOP_MARGIN * self.asked("runback_n") * wheel_mm / 2000
            result.values["backstop_nm"] = np.where(load_nm > 0, np.maximum(load_nm, wound_nm), 0.0)
        if self.offer.heat:
            lost_kw, unit = (
                self.power_kw * (1 - self.of("gearbox", "efficiency")),
                demands.chosen.get("gearbox"),
            )
            kg = unit["mass_kg"][self.option["gearbox"]] if unit else np.inf
            hot = lost_kw > _shed_kw_kg() * kg ** (2 / 3) * self.asked("heat_factor")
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
            Item.bought(path, GROUPS[path], chosen[path], option[path], 1)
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
