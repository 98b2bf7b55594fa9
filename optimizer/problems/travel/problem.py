"""`kind = "travel"`: the complete travel drive of a crane or trolley."""

from collections.abc import Callable, Sequence
from copy import copy
from typing import Self

import numpy as np

from optimizer.arrays import Array, Ints
from optimizer.catalogues.library import Library
from optimizer.catalogues.table import Table
from optimizer.problems.base import Choice, Columns, Problem
from optimizer.problems.evaluation import Evaluation
from optimizer.problems.results import Design
from optimizer.problems.travel import checks, masses
from optimizer.problems.travel.columns import columns_of
from optimizer.problems.travel.diagnosis import Diagnosis, oversized_motor
from optimizer.problems.travel.drive import PARKED_SAFETY, Drive
from optimizer.problems.travel.machine import Machine
from optimizer.problems.travel.offers import choices_of
from optimizer.problems.travel.search import Search
from optimizer.problems.travel.shafts import Shafts
from optimizer.problems.travel.spec import TravelSpec
from optimizer.problems.travel.supports import supports_of
from optimizer.search.descent import descend
from optimizer.search.outcome import PASS, Outcome, by_shortfall

JAW_FRICTION = {"serrated": 0.30, "plain": 0.15}


class TravelProblem(Problem):
    schema = TravelSpec
    spec: TravelSpec

    def __init__(self, spec: TravelSpec, library: Library) -> None:
        self.spec, self.library, self.machine = spec, library, Machine(spec)
        self.choices = choices_of(self.machine, library)
        self.shafts = Shafts(self.machine, self.choices)

    def drive(self, picks: Ints) -> Drive:
        return Drive(self.machine, self.choices, dict(zip(self.choices, picks.T, strict=True)))

    def evaluate(self, picks: Ints, details: bool = False) -> Evaluation:
        drive, result = self.drive(picks), checks.empty(len(picks))
        checks.running_gear(drive, result)
        checks.motion(drive, result)
        if self.machine.powered:
            checks.braking(drive, result)
        checks.output(drive, result)
        checks.warn(drive, result)
        shaft, candidates = self.shafts.wheel_shaft(drive, drive.working_nm, drive.peak_nm)
        wheel_shaft = shaft.evaluate(candidates, details=False)
        result.include(wheel_shaft, "shaft.")
        if "shaft.transmission_mm" in self.choices:
            shaft, candidates = self.shafts.transmission_shaft(drive)
            result.include(shaft.evaluate(candidates, details=False), "transmission.")
        groups = masses.by_group(drive)
        result.mass_kg = sum(groups.values())
        result.values = _values(drive) | {f"mass.{group}_kg": mass for group, mass in groups.items()}
        result.values["shaft_mass_kg"] = wheel_shaft.mass_kg
        return result

    def search(self, keep: int = 1, also: Sequence[Self] = ()) -> Outcome:
        return Search([self, *also], strict=True).run(keep)

    def nearest_miss(self) -> Ints:
        def penalties(picks: Ints) -> Array:
            return by_shortfall(self.evaluate(picks).utilisations()).sum(axis=0)

        free = {n: len(c.options) for n, c in enumerate(self.choices.values()) if c.settled is None}
        return descend(penalties, Search([self], strict=False).run(1).picks[0], free)

    def columns(self, varies: Callable[[str], bool]) -> Columns:
        return columns_of(self, varies)

    def diagnosis(self, pick: Ints, miss: Design) -> list[str]:
        return Diagnosis(self, self.machine, self.library, miss).sentences()

    def remarks(self, pick: Ints, design: Design) -> list[str]:
        def with_motor_scaled(share: float) -> list[str]:
            other, motors = copy(self), self.choices["motor"].rows
            smaller = {column: motors[column] * share for column in ("power_kw", "inertia_kg_m2")}
            other.choices = self.choices | {
                "motor": Choice.of_parts(Table(motors.name, motors.columns | smaller))
            }
            result = other.evaluate(pick[None])
            return [
                name for name, used in zip(result.checks, result.utilisations(), strict=True) if used > PASS
            ]

        return oversized_motor(design, with_motor_scaled)


def _values(drive: Drive) -> dict[str, Array]:
    machine, spec = drive.machine, drive.spec
    values = {
        "wheel_load_max_n": machine.wheel_max_n,
        "wheel_load_min_n": machine.wheel_min_n,
        "wheel_load_equivalent_n": machine.wheel_equivalent_n,
        "side_force_max_n": machine.side_max_n,
        "resistance_loaded_n": drive.resistance_loaded_n,
        "resistance_empty_n": drive.resistance_empty_n,
        "actual_speed_m_min": 60 * drive.speed_m_s,
        "peak_torque_nm": drive.peak_nm,
    }
    if machine.powered:
        values["start_time_s"] = drive.start_time_s
        values["acceleration_m_s2"] = drive.loaded_m_s2
        values["brake_setting_nm"] = drive.setting_nm
        values["braking_time_s"] = drive.braking_time_s
        values["braking_distance_m"] = drive.braking_distance_m
        values["deceleration_m_s2"] = drive.level_braking_m_s2
    if spec.limits.bearing_room and not spec.bush:
        values["bearing.spacer_mm"] = checks.bearings.spacer_mm(drive)
    if machine.wheels_per_drive == 2:
        half = supports_of(drive)
        values["transmission.supports"] = 2 * machine.drives * half.count
        values["transmission.span_m"] = machine.span_m / 2 / half.spans
    if spec.side_roller_diameter_mm:
        values["roller.bearing_load_n"] = 0.6 * machine.side_max_n
    if spec.clamps:
        holding = PARKED_SAFETY * np.maximum(drive.push_parked_n, 0) / spec.clamps
        values["clamps.holding_force_n"] = holding
        values["clamps.jaw_force_n"] = holding / (2 * JAW_FRICTION[spec.clamp_jaws])
    return values
