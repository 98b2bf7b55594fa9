"""Why no drive passes and what would help; and why a motor is larger than its own checks need."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from optimizer.catalogues.columns import BUILT_IN
from optimizer.catalogues.library import Library
from optimizer.catalogues.table import Table
from optimizer.messages import msg
from optimizer.problems.core.problem import Problem
from optimizer.problems.core.remedies import design_with, failing, listed
from optimizer.problems.core.solution import Design
from optimizer.problems.shaft.diagnosis import tables_end
from optimizer.problems.travel.machine import Machine

OVERSIZE = 1.5
MOTOR_CHECKS = ("motor.power", "motor.start", "motor.heating", "motor.rotor", "start.time")

_RATINGS = {
    "rail.load": ("rail", "wheel_load_kn", 1000),
    "motor.power": ("motor", "power_kw", 1),
    "gearbox.torque": ("gearbox", "torque_nm", 1),
    "gearbox.peak": ("gearbox", "torque_nm", 2),
    "gearbox.radial": ("gearbox", "radial_load_kn", 1000),
    "brake.rating": ("brake", "torque_nm", 1),
    "wheel_coupling.torque": ("wheel_coupling", "torque_nm", 1),
}
"""The choice whose catalogue rating is a check's limit, its column and the factor on it."""
_CAUSES = {
    "bearing.life": msg("no bearing that fits the wheel lasts long enough"),
    "bearing.static": msg("no bearing that fits the wheel is strong enough"),
    "motor.slip": msg("the motors on offer are listed at their synchronous speed, and not at rated load"),
    "motor.frequency": msg("the motors on offer are not rated for this frequency_hz"),
}
_GRIP = ("adhesion", "brake.lock", "brake.slide", "brake.distance", "brake.deceleration")
_GEARMOTOR = ("motor.", "gearbox.", "brake.", "start.", "adhesion", "speed")
_WHEELS = ("wheel.", "rail.", "bearing.", "bush.", "shaft.")


CRAWL_M_MIN = 4.0
"""Few machines are slower, and few are faster than as many m/s."""


class _Remedy(NamedTuple):
    words: str
    changes: Mapping[str, Any]
    mends: tuple[str, ...]
    """How the names of the checks start that it is tried for first."""


class Diagnosis:
    """Each remedy is tried before it is advised."""

    def __init__(self, problem: Problem, machine: Machine, library: Library, miss: Design) -> None:
        self.problem, self.machine, self.spec, self.library, self.miss = (
            problem,
            machine,
            machine.spec,
            library,
            miss,
        )
        self.fails = failing(miss)

    def sentences(self) -> list[str]:
        if self.machine.powered and self.machine.direct and self._helps({"control": "inverter"}):
            return self._direct_start()
        own_brake = self._gentler_own_brake()
        causes = own_brake or self._gentler_brake() or self._ratings()
        if any(name.startswith(("shaft.", "transmission.")) for name in self.fails):
            sizes = [
                path for path in self.problem.choices if path.startswith("shaft.") and path.endswith("_mm")
            ]
            causes += tables_end(self.problem, self.miss, sizes, "shaft.material")
        gripless = any(name.startswith(_GRIP) for name in self.fails)
        if not causes and gripless and self.spec.outdoors and self._helps({"wind_pressure_pa": 0.0}):
            causes.append(msg("the wind pushes harder than the wheels of the empty machine can grip"))
        likely, others = list[_Remedy](), list[_Remedy]()
        for remedy in self._remedies():
            (likely if any(name.startswith(remedy.mends) for name in self.fails) else others).append(remedy)
        helpful = self._helpful(likely) or self._helpful(others)
        # A nearest miss often gets round another limit by being slow, so the speed is blamed last.
        off_speed = not own_brake and any(name.startswith("speed") for name in self.fails)
        if off_speed and all("speed" in one.mends for one in helpful):
            whole = "gearmotor" in self.problem.choices
            causes.append(
                msg("no gearmotor on offer that would serve gives this speed")
                if whole
                else msg("no motor and gearbox on offer that would serve give this speed")
            )
        if off_speed and self.spec.speed_m_min < CRAWL_M_MIN:
            speed = self.spec.speed_m_min
            causes.append(f"is the speed of {speed:g} in m/s? That is {60 * speed:g} m/min")
        words = [remedy.words for remedy in helpful]
        return causes + ([f"{listed(words, 'or')} gives a design"] if words else [])

    def _helps(self, changes: Mapping[str, Any], library: Library | None = None) -> Design | None:
        return design_with(self.problem, library or self.library, changes)

    def _helpful(self, remedies: list[_Remedy]) -> list[_Remedy]:
        return [remedy for remedy in remedies if self._helps(remedy.changes)]

    def _direct_start(self) -> list[str]:
        limits = self.spec.limits
        helps, useless = [msg('an inverter (control = "inverter")')], list[str]()
        if limits.motor_rotor:
            wound = msg('a wound-rotor motor (rotor = "wound") of the same figures')
            (helps if self._helps({"limits.motor_rotor": False}) else useless).append(wound)
        tried = (round(self.machine.acceleration_m_s2 * factor, 3) for factor in (1.5, 2.5, 4))
        if rate := next((a for a in tried if self._helps({"limits.acceleration_m_s2": a})), None):
            helps.append(f"a higher limits.acceleration_m_s2, such as {rate:g},")
        else:
            useless.append(msg("a higher limits.acceleration_m_s2"))
        found = [
            msg(
                "no motor and brake on offer can start and stop this machine direct on line, "
                "within the limits of acceleration, grip and heat"
            ),
            f"{listed(helps, 'or')} gives a design",
        ]
        return found + ([f"{listed(useless, 'or')} is not enough alone"] if useless else [])

    def _gentler_brake(self) -> list[str]:
        if not self.machine.powered or not any(
            name.startswith((*_GRIP, "gearbox.peak", "rope.")) for name in self.fails
        ):
            return []
        brakes = self.problem.choices["brake"].rows
        if "gearmotor" in self.problem.choices:
            brakes = brakes.take(brakes["model"] != BUILT_IN)
            if not len(brakes):
                return []
        gentle = Table(brakes.name, brakes.columns | {"min_torque_nm": brakes["min_torque_nm"] * 1e-6})
        design = self._helps({"brake": None}, Library(self.library.own | {"brakes": gentle}))
        if not design:
            return []
        least, wanted = brakes["min_torque_nm"].min(), float(design.values["brake_setting_nm"])
        if wanted < least:
            return [
                f"no brake on offer can be set below {least:g} N·m; one at {wanted:.2g} N·m gives a design"
            ]
        return [f"no brake on offer that can take the heat of a stop can be set as low as {wanted:.3g} N·m"]

    def _gentler_own_brake(self) -> list[str]:
        if "gearmotor" not in self.problem.choices:
            return []
        units = self.problem.choices["gearmotor"].rows
        if np.isnan(units["brake_torque_nm"]).all():
            return []
        gentle = Table(units.name, units.columns | {"brake_min_torque_nm": units["brake_torque_nm"] * 1e-6})
        design = self._helps({"gearmotor": None}, Library(self.library.own | {"gearmotors": gentle}))
        if not design:
            return []
        model, wanted = design.choices["gearmotor"], float(design.values["brake_setting_nm"])
        share = np.floor(100 * wanted / units["brake_torque_nm"][units.models.index(model)]) / 100
        return [
            f"the gearmotors' own brakes are too strong; {model} with its brake at {wanted:.3g} N·m gives a "
            "design, so if it can be ordered or set that low, "
            f"give brake_setting_ratio = {max(share, 0.01):g} "
            "or a column brake_min_torque_nm"
        ]

    def _ratings(self) -> list[str]:
        """Of a part that is fixed, the failing check says it all."""
        fixed = tuple(f"{path}." for path, choice in self.problem.choices.items() if len(choice.options) == 1)
        fails = [name for name in self.fails if not name.startswith(fixed)]
        found = [_CAUSES[name] for name in fails if name in _CAUSES]
        for name in filter(_RATINGS.__contains__, fails):
            path, column, factor = _RATINGS[name]
            if "gearmotor" in self.problem.choices and path in ("motor", "gearbox", "brake"):
                found.append(f"no gearmotor on offer that suits the other parts has a strong enough {path}")
                continue
            among = msg("in the catalogue") if getattr(self.spec, path) is None else msg("on offer")
            exists = (factor * self.problem.choices[path].rows[column] >= self.miss.checks[name].value).any()
            suits = " that suits the other parts" * bool(exists)
            found.append(f"no {path.replace('_', ' ')} {among}{suits} is strong enough")
        return list(dict.fromkeys(found))

    def _remedies(self) -> Iterator[_Remedy]:
        spec, machine, limits = self.spec, self.machine, self.spec.limits
        if 0 < machine.driven_wheels < spec.wheels and spec.wheels % machine.wheels_per_drive == 0:
            every = {"driven_wheels": spec.wheels, "drives": spec.wheels // machine.wheels_per_drive}
            words = f"driving and braking all {spec.wheels} wheels"
            yield _Remedy(words, every, (*_GRIP, "gearbox.", "motor.", "brake.", "wheel_coupling."))
        if not spec.wheel_load_max_n:
            doubled = {"wheels": 2 * spec.wheels}
            yield _Remedy(f"wheels = {2 * spec.wheels}", doubled, _WHEELS)
        if spec.outdoors and not spec.clamps:
            yield _Remedy("clamps = 2", {"clamps": 2}, (*_GRIP, "brake."))
        if spec.outdoors and not spec.wheel_load_max_n:
            ballast = {"mass_t": 2 * spec.mass_t}
            yield _Remedy(f"ballast against the wind (mass_t = {2 * spec.mass_t:g})", ballast, _GRIP)
        if spec.rail is not None:
            yield _Remedy(msg("leaving the rail open"), {"rail": None}, _WHEELS)
        if spec.gearmotor is not None and machine.powered and "gearmotors" in self.library.own:
            yield _Remedy(msg("leaving gearmotor open"), {"gearmotor": None}, _GEARMOTOR)
        for path in ("wheel_diameter_mm", "bearing", "motor", "gearbox", "brake", "wheel_coupling"):
            if getattr(spec, path) is not None and path in self.problem.choices:
                yield _Remedy(
                    f"leaving {path} open", {path: None}, (path.removesuffix("_diameter_mm"), "speed")
                )
        if not machine.powered:
            return
        if "brake.distance" in self.miss.checks:
            yield _Remedy(
                msg("a longer limits.braking_distance_m"), {"limits.braking_distance_m": False}, _GRIP
            )
        if not limits.acceleration_m_s2 or limits.acceleration_m_s2 > 0.05:
            rate = machine.acceleration_m_s2 / 2
            words, mends = f"limits.acceleration_m_s2 = {rate:.3g}", ("adhesion", "motor.", "gearbox.")
            yield _Remedy(words, {"limits.acceleration_m_s2": rate}, mends)
        if limits.start_time_s:
            yield _Remedy(msg("a longer limits.start_time_s"), {"limits.start_time_s": False}, ("start.",))
        if limits.speed_below_pct:
            yield _Remedy(msg("a wider limits.speed_below_pct"), {"limits.speed_below_pct": None}, ("speed",))
        if not machine.open_stage:
            stage = {"open_ratio": 4.0, "open_efficiency": 0.95}
            yield _Remedy(msg("an open gear stage (open_ratio = 4)"), stage, ("speed", "gearbox."))


def oversized_motor(design: Design, with_motor_scaled: Callable[[float], list[str]]) -> list[str]:
    """`with_motor_scaled` gives the checks that the same drive fails with a motor of that share."""
    needed = max(
        (design.checks[name].utilisation for name in MOTOR_CHECKS if name in design.checks), default=1
    )
    if needed * OVERSIZE >= 1 or not design.feasible:
        return []
    forcing = [name for name in with_motor_scaled(needed) if name not in MOTOR_CHECKS]
    reason = msg("a smaller one would do, if one suits the other parts")
    if forcing:
        reason = f"a smaller one would fail {listed(forcing)}"
    return [f"the motor has over {OVERSIZE:g} times the power that its own checks need: {reason}"]
