"""The wheel shaft and the transmission shaft of a travel drive, as models for the analysis of shafts."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.mechanics import keys, sections, steel
from optimizer.mechanics.bearings import SLOPE_LIMIT_RAD, SPACER_MM
from optimizer.messages import msg
from optimizer.problems.core.checks import Check, Scope, switched_off
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.core.problem import Choice
from optimizer.problems.core.schema import limit_or
from optimizer.problems.shaft import evaluation
from optimizer.problems.shaft.analysis.rolling_bearings import BearingDuty, RollingBearing
from optimizer.problems.shaft.analysis.shaft import Candidates, Shaft
from optimizer.problems.shaft.checks.places import AtBearing, ShaftDesigns
from optimizer.problems.shaft.input import defaults
from optimizer.problems.shaft.model import (
    Key,
    Limits,
    Load,
    Model,
    Notch,
    Point,
    Segment,
    StepRule,
    Treatment,
)
from optimizer.problems.travel.drive import Drive
from optimizer.problems.travel.machine import Machine
from optimizer.problems.travel.machine_batch import MachineBatch

END_STEP_MM = 2.0
_NO_DUTY = BearingDuty(1.0, life_h=None, room=False, speed=False)
"""The life, speed and room of a wheel's bearing are checked in `checks.bearings`."""


class Lengths(NamedTuple):
    end_mm: Array
    journal_mm: Array
    seat_mm: Array

    @property
    def between_bearings_mm(self) -> Array:
        return self.seat_mm + self.journal_mm


def lengths_of(machine: Machine, wheel_mm: Array, rail_head_mm: Array, bearing_mm: Array) -> Lengths:
    """The lengths of a wheel shaft. `bearing_mm` is a bush's diameter, or a rolling bearing's width."""
    if bush := machine.spec.bush:
        journal = bush.length_ratio * bearing_mm
    else:
        needed = (bearing_mm + 2 * SPACER_MM) * machine.spec.limits.bearing_room
        journal = np.fmax(np.maximum(40, 0.15 * wheel_mm), needed)
    return Lengths(np.maximum(80, 0.3 * wheel_mm), journal, rail_head_mm + 90)


def lengths(drive: Drive) -> Lengths:
    bearing_mm = drive.journal_mm if drive.spec.bush else drive.of("bearing", "width_mm")
    return lengths_of(drive.machine, drive.wheel_mm, drive.of("rail", "head_width_mm"), bearing_mm)


def rod_kg(drive: Drive, diameter_mm: Array, length_mm: Array) -> Array:
    return steel.mass_kg(sections.area_mm2(diameter_mm) * length_mm, drive.body.density_kg_m3)


def takes_end(end_mm: Array, journal_mm: Array) -> Array:
    """Whether the shaft's driven end is thin enough for the bearing to slide on over it."""
    return end_mm <= journal_mm - END_STEP_MM + 1e-9


_TAKES_END = StepRule(takes_end, msg("{step:g} mm more, or over", step=END_STEP_MM))


class Shafts:
    """The shafts of a batch of machines, modelled under a torque of 1 N·m that each candidate scales."""

    def __init__(self, machines: MachineBatch, choices: Mapping[str, Choice]) -> None:
        self.machines, self.choices, spec = machines, choices, machines.spec
        self.machine = machine = machines.at(np.arange(machines.count))
        row = ("travel", "any", spec.duty) if machine.powered else ("other", "manual", "light")
        fatigue_safety, yield_safety, _ = defaults.crane_safety(*row)
        self.limits = Limits(
            limit_or(spec.limits.fatigue_safety, fatigue_safety),
            limit_or(spec.limits.yield_safety, yield_safety),
            spec.limits.key_stress_mpa or None,
            switched_off=switched_off(spec.limits) | {"single_peak"},
        )
        steels = choices["shaft.material"].rows
        self.treatment = Treatment("crane", steels, spec.shaft.finish, spec.shaft.hardening, -1.0, -1.0, True)
        self._bearing_path = "shaft.journal_mm" if spec.bush else "bearing"
        bearings = choices[self._bearing_path]
        self._bearing_mm = bearings.sizes if spec.bush else bearings.rows["width_mm"]
        wheels = choices["wheel_diameter_mm"].sizes
        self._shape = machines.count, len(choices["rail"].options), len(wheels), len(self._bearing_mm)
        self._cached: tuple[Shaft, Ints] | None = None

    def wheel_shaft(self, drive: Drive, working_nm: Array, peak_nm: Array) -> tuple[Shaft, Candidates]:
        """Model the wheel shaft, and the candidates on it under the given torques of one drive."""
        option, machine = drive.option, self.machine
        shaft, setup = self._with_setups(drive)
        diameters = [drive.journal_mm, drive.size("shaft.seat_mm"), drive.journal_mm]
        if machine.driven_wheels:
            diameters.insert(0, drive.size("shaft.end_mm") if "shaft.end_mm" in option else drive.journal_mm)
        return shaft, self._candidates(drive, shaft.sizes.searchsorted(diameters), working_nm, peak_nm, setup)

    def evaluate_wheel_shaft(self, drive: Drive, working_nm: Array, peak_nm: Array) -> Evaluation:
        designs = ShaftDesigns(*self.wheel_shaft(drive, working_nm, peak_nm))
        result = evaluation.evaluate(designs)
        for bearing in self._bearings(drive, designs):
            evaluation.add_bearing(result, bearing)
        return result

    def screen_wheel_shaft(self, drive: Drive, working_nm: Array, peak_nm: Array) -> Iterator[Array]:
        """The utilisations of the checks that involve the end once it is chosen, or until then the rest."""
        designs, has_end = (
            ShaftDesigns(*self.wheel_shaft(drive, working_nm, peak_nm)),
            "shaft.end_mm" in drive.option,
        )
        bearings = self._bearings(drive, designs)
        return evaluation.utilisations(designs, bearings, lambda *check: self.concerns_end(*check) == has_end)

    def _bearings(self, drive: Drive, designs: ShaftDesigns) -> list[AtBearing]:
        if drive.spec.bush:
            return []
        table, rows = self.choices["bearing"].rows, drive.option["bearing"]
        return [
            AtBearing(designs, RollingBearing(designs.shaft, n, table, _NO_DUTY, True), rows) for n in (0, 1)
        ]

    def evaluate_transmission_shaft(self, drive: Drive) -> Evaluation:
        return evaluation.evaluate(ShaftDesigns(*self.transmission_shaft(drive)))

    def transmission_shaft(self, drive: Drive) -> tuple[Shaft, Candidates]:
        size = drive.option["shaft.transmission_mm"][None]
        setup = np.broadcast_to(drive.case, size.shape[1])
        return self._transmission, self._candidates(drive, size, drive.working_nm, drive.peak_nm, setup)

    def _candidates(
        self, drive: Drive, size: Ints, working_nm: Array, peak_nm: Array, setup: Ints
    ) -> Candidates:
        share = drive.machine.torque_share
        return Candidates(size, drive.option["shaft.material"], setup, working_nm * share, peak_nm * share)

    @staticmethod
    def concerns_end(name: str, check: Check) -> bool:
        """Whether a check of the wheel shaft may depend on the diameter of its driven end."""
        if name.startswith(("drive.", "end.", "end_journal_a.")):
            return True
        beside_end = check.depends_on is Scope.NEIGHBOURS and name.startswith(("journal_a.", "A."))
        return not check.has_own_bound and (beside_end or check.depends_on is Scope.WHOLE_DESIGN)

    @cached_property
    def _stand_in(self) -> Ints:
        """For each wheel and bearing, the first bearing that gives the journal the same length."""
        wheel, bearing = np.meshgrid(self.choices["wheel_diameter_mm"].sizes, self._bearing_mm, indexing="ij")
        by_wheel = lengths_of(self.machine, wheel, 0.0, bearing).journal_mm
        distinct = (np.unique(row, return_index=True, return_inverse=True) for row in by_wheel)
        return np.array([first[inverse] for _, first, inverse in distinct])

    def _with_setups(self, drive: Drive) -> tuple[Shaft, Ints]:
        """A wheel shaft with a setup for each case, rail, wheel and journal, and each candidate's setup."""
        rail, wheel = drive.option["rail"], drive.option["wheel_diameter_mm"]
        bearing = self._stand_in[wheel, drive.option[self._bearing_path]]
        wanted = np.ravel_multi_index((drive.case, rail, wheel, bearing), self._shape)
        if self._cached:
            setup = self._cached[1].searchsorted(wanted)
            if np.array_equal(self._cached[1].take(setup, mode="clip"), wanted):
                return self._cached[0], setup
        keys, per_rail = np.unique(wanted), self._stand_in.size
        if self.machines.count == 1:
            # A lone search comes back many times, and a build costs more than a few dozen setups.
            every = np.unique(
                np.arange(len(self._stand_in))[:, None] * len(self._bearing_mm) + self._stand_in
            )
            keys = (np.unique(keys // per_rail)[:, None] * per_rail + every).ravel()
        case, rail, wheel, bearing = np.unravel_index(keys, self._shape)
        wheel_mm, head_mm = (
            self.choices["wheel_diameter_mm"].sizes[wheel],
            self.choices["rail"].rows["head_width_mm"][rail],
        )
        length = lengths_of(self.machine, wheel_mm, head_mm, self._bearing_mm[bearing])
        self._cached = Shaft(self._wheel_model(self.machines.at(case), wheel_mm, length)), keys
        return self._cached[0], keys.searchsorted(wanted)

    def _wheel_model(self, machine: Machine, wheel: Floats, length: Lengths) -> Model:
        spec, choices = machine.spec, self.choices
        journals = choices["shaft.journal_mm"].sizes if spec.bush else choices["bearing"].rows["bore_mm"]
        driven, fit = bool(machine.driven_wheels), "none" if spec.bush else "press"
        slope = SLOPE_LIMIT_RAD["plain" if spec.bush else "spherical_roller"]
        slope_limit = limit_or(spec.limits.bearing_slope_rad, slope)

        def on_wheel(vertical_n: float, side_n: float) -> Load:
            return Load(fz_n=vertical_n, torque_nm=-1.0 * driven, any_couple_nm=side_n * wheel / 2000)

        a_mm = length.end_mm * driven + length.journal_mm / 2
        points = [
            Point("A", a_mm, Notch(fit=fit), slope_limit_rad=slope_limit),
            Point("B", a_mm + length.between_bearings_mm, Notch(fit=fit), slope_limit_rad=slope_limit),
            Point(
                "wheel",
                a_mm + length.between_bearings_mm / 2,
                Notch("key", "press"),
                on_wheel(machine.variation * machine.wheel_max_n, machine.side_mean_n),
                Key(keys.longest_key_mm(length.seat_mm)) if driven else None,
                peak_load=on_wheel(machine.wheel_max_n, machine.side_max_n),
                seat=1 + driven,
            ),
        ]
        segments = [
            Segment("journal_a", length.journal_mm, fit=fit, step=_TAKES_END if driven else None),
            Segment("seat", length.seat_mm, fit="press", step=defaults.ABOVE_FILLET),
            Segment("journal_b", length.journal_mm, fit=fit),
        ]
        sizes = {*journals.tolist(), *choices["shaft.seat_mm"].sizes.tolist()}
        if driven:
            key = Key(keys.longest_key_mm(length.end_mm), open_end=True)
            points.append(
                Point(
                    "drive", length.end_mm / 2, Notch("key", "transition"), Load(torque_nm=1.0), key, seat=0
                )
            )
            segments.insert(0, Segment("end", length.end_mm, fit="transition"))
            sizes.update(choices["shaft.end_mm"].sizes.tolist())
        return Model(segments, points, tuple(sorted(sizes)), self.treatment, self.limits)

    @cached_property
    def _transmission(self) -> Shaft:
        length_mm, keyed = 1000 * self.machine.span_m, Notch("key", "transition")
        points = [
            Point("input", 0.0, keyed, Load(torque_nm=1.0), Key(open_end=True)),
            Point("output", length_mm, keyed, Load(torque_nm=-1.0), Key(open_end=True)),
        ]
        sizes = tuple(self.choices["shaft.transmission_mm"].sizes.tolist())
        # In pure torsion a keyway's ends are loaded as its middle is.
        limits = self.limits._replace(switched_off=self.limits.switched_off | {"edge"})
        return Shaft(Model([Segment("bar", length_mm)], points, sizes, self.treatment, limits))
