"""The wheel shaft and the transmission shaft of a travel drive, as models for the shaft kernel."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.mechanics import keys, sections, steel
from optimizer.mechanics.bearings import SLOPE_LIMIT_RAD, SPACER_MM
from optimizer.problems.base import Choice
from optimizer.problems.schema import limit_or
from optimizer.problems.shaft import defaults
from optimizer.problems.shaft.kernel import Candidates, Shaft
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

END_STEP_MM = 2.0


class Lengths(NamedTuple):
    end_mm: Array
    journal_mm: Array
    seat_mm: Array

    @property
    def between_bearings_mm(self) -> Array:
        return self.seat_mm + self.journal_mm


def lengths_of(machine: Machine, wheel_mm: Array, rail_head_mm: Array, bearing_mm: Array) -> Lengths:
    """`bearing_mm` is a bush's diameter, or a rolling bearing's width."""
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
    """Whether the bearing slides on over the end."""
    return end_mm <= journal_mm - END_STEP_MM + 1e-9


_TAKES_END = StepRule(takes_end, f"{END_STEP_MM:g} mm more, or over")


class Shafts:
    """The models carry a torque of 1 N·m, which each candidate scales to its own."""

    def __init__(self, machine: Machine, choices: Mapping[str, Choice]) -> None:
        self.machine, self.choices, spec = machine, choices, machine.spec
        row = ("travel", "any", spec.duty) if machine.powered else ("other", "manual", "light")
        fatigue_safety, yield_safety, _ = defaults.crane_safety(*row)
        self.limits = Limits(
            limit_or(spec.limits.fatigue_safety, fatigue_safety),
            limit_or(spec.limits.yield_safety, yield_safety),
            spec.limits.key_stress_mpa or None,
            single_peak=False,
            edge=spec.limits.edge,
            key_peak=spec.limits.key_peak,
        )
        steels = choices["shaft.material"].rows
        self.treatment = Treatment("crane", steels, spec.shaft.finish, spec.shaft.hardening, -1.0, -1.0, True)
        self._by_rails: dict[tuple[int, ...], tuple[Shaft, Ints]] = {}

    def wheel_shaft(self, drive: Drive, working_nm: Array, peak_nm: Array) -> tuple[Shaft, Candidates]:
        """The kernel, and the drive's candidates under one drive's torques.

        While the end is not chosen, the checks that `concerns_end` names mean nothing.
        """
        option, machine = drive.option, self.machine
        rails = tuple(np.unique(option["rail"]).tolist())
        if rails not in self._by_rails:
            self._by_rails[rails] = self._wheel_shafts(rails)
        shaft, setups = self._by_rails[rails]
        bearing = option["shaft.journal_mm" if machine.spec.bush else "bearing"]
        setup = setups[np.searchsorted(rails, option["rail"]), option["wheel_diameter_mm"], bearing]
        diameters = [drive.journal_mm, drive.size("shaft.seat_mm"), drive.journal_mm]
        if machine.driven_wheels:
            diameters.insert(0, drive.size("shaft.end_mm") if "shaft.end_mm" in option else drive.journal_mm)
        return shaft, self._candidates(drive, shaft.sizes.searchsorted(diameters), working_nm, peak_nm, setup)

    def transmission_shaft(self, drive: Drive) -> tuple[Shaft, Candidates]:
        size = drive.option["shaft.transmission_mm"][None]
        return self._transmission, self._candidates(
            drive, size, drive.working_nm, drive.peak_nm, np.zeros(1, int)
        )

    def _candidates(
        self, drive: Drive, size: Ints, working_nm: Array, peak_nm: Array, setup: Ints
    ) -> Candidates:
        share = self.machine.torque_share
        return Candidates(size, drive.option["shaft.material"], setup, working_nm * share, peak_nm * share)

    @staticmethod
    def concerns_end(check: str) -> bool:
        return check.startswith(("drive.", "end_journal_a.", "journal_a.step"))

    def _wheel_shafts(self, rails: tuple[int, ...]) -> tuple[Shaft, Ints]:
        """A shaft with a setup for each set of lengths, and the setup by rail, wheel and bearing."""
        spec, choices = self.machine.spec, self.choices
        bearings = choices["shaft.journal_mm"].sizes if spec.bush else choices["bearing"].rows["width_mm"]
        heads = choices["rail"].rows["head_width_mm"][list(rails)]
        head, wheel, bearing = np.meshgrid(heads, choices["wheel_diameter_mm"].sizes, bearings, indexing="ij")
        _, length = np.unique(lengths_of(self.machine, wheel, head, bearing).journal_mm, return_inverse=True)
        place = np.arange(head[..., 0].size).reshape(*head.shape[:2], 1)
        _, first, setups = np.unique(place * head.size + length, return_index=True, return_inverse=True)
        head, wheel, bearing = (axis.ravel()[first] for axis in (head, wheel, bearing))
        return Shaft(self._wheel_model(wheel, lengths_of(self.machine, wheel, head, bearing))), setups

    def _wheel_model(self, wheel: Floats, length: Lengths) -> Model:
        machine, spec, choices = self.machine, self.machine.spec, self.choices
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
        limits = self.limits._replace(edge=False)  # In pure torsion a keyway's ends are as its middle.
        return Shaft(Model([Segment("bar", length_mm)], points, sizes, self.treatment, limits))
