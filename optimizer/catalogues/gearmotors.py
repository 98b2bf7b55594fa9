"""Gearmotors: what a believable row is, and the motor, gearbox and brake that it stands for.

A figure that a row lacks becomes a range, from the built-in motors of its power and speed.
"""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from optimizer.arrays import Array, Bools, Floats
from optimizer.catalogues.columns import BUILT_IN, COLUMNS
from optimizer.catalogues.table import Table, builtin
from optimizer.errors import InputError
from optimizer.messages import msg

RANGED = ("start_torque_ratio", "max_torque_ratio", "inertia_kg_m2")
"""The figures whose safe side depends on the check."""
BORROWED = (*RANGED, "duty_pct")
ROUNDING = 1.08
"""How far the rounded figures of one row may disagree."""
LEAST_EFFICIENCY, MOTOR_RPM = 0.25, (300, 7500)
POLE_RPM = np.array([1450.0, 960.0, 720.0])
"""About the rated speeds of the built-in motors with 4, 6 and 8 poles."""
SPEED_REACH, POWER_REACH = 1.25, 3.0
"""How far a row may be from those speeds, and beyond the built-in powers."""
OVERSPEED = 1.04
"""A product of rounded figures that is up to this much over a synchronous speed still belongs to it."""


class Split(NamedTuple):
    """Tables with a row for each gearmotor. They have neither mass nor price, which are the unit's."""

    motors: Table
    """With each of `RANGED` at its highest. `slip_rpm` is the rated speed for the rotor's heat."""
    brisk: Table
    """The same with the lightest rotor."""
    sluggish: Table
    """The same with the lowest torques."""
    gearboxes: Table
    brakes: Table
    """NaN for a unit without one."""
    notes: Array
    """For the sheet: what each row lacks, or ""."""


def has_brake(units: Table) -> Bools:
    return ~np.isnan(units["brake_torque_nm"])


def _efficiency(row: Mapping[str, Any] | Table) -> Array:
    return row["output_torque_nm"] * row["output_rpm"] * math.pi / (30_000 * row["power_kw"])


def require_consistent(row: Mapping[str, Any]) -> None:
    """Refuse a valid row that contradicts itself or cannot be completed. The error's key is the column."""
    speed, efficiency = row["output_rpm"] * row["ratio"], _efficiency(row)
    if not MOTOR_RPM[0] <= speed <= MOTOR_RPM[1]:
        cause = f"{row['ratio']:g} times output_rpm ({row['output_rpm']:g}) is a motor of {speed:.0f} rpm"
        raise InputError("ratio", f"{cause}; believable are {MOTOR_RPM[0]} to {MOTOR_RPM[1]}")
    if not LEAST_EFFICIENCY <= efficiency <= ROUNDING:
        cause = (
            f"{row['output_torque_nm']:g} N·m at {row['output_rpm']:g} rpm from {row['power_kw']:g} kW "
            f"is an efficiency of {efficiency:.2f}"
        )
        hint = (
            "give what the motor delivers, not what the gears bear" if efficiency > 1 else "check the units"
        )
        raise InputError("output_torque_nm", f"{cause}, which is not believable; {hint}")
    for column, implied, source in (
        ("speed_rpm", speed, "output_rpm times ratio"),
        ("efficiency", efficiency, "the output's power over power_kw"),
    ):
        if row[column] is not None and not 1 / ROUNDING <= row[column] / implied <= ROUNDING:
            raise InputError(column, f"{row[column]:g} disagrees with {source}, which is {implied:.4g}")
    lacking = [column for column in RANGED if row[column] is None]
    if lacking and not _peers(np.array([row["power_kw"]]), np.array([row["speed_rpm"] or speed])).any():
        cause = f"no built-in motor is near {row['power_kw']:g} kW at {speed:.0f} rpm"
        raise InputError(lacking[0], f"is required: {cause}, so the row must give {', '.join(lacking)}")


def _poles(speed_rpm: Floats) -> Array:
    return np.abs(np.log(speed_rpm[:, None] / POLE_RPM)).argmin(axis=1)


@lru_cache(maxsize=1)
def _series() -> tuple[Floats, Bools]:
    """The built-in motors of one maker and pole number: each series' speed, and (series, motors)."""
    motors = builtin("motors")
    makers = np.unique(motors["maker"], return_inverse=True)[1]
    series, each = np.unique(makers * len(POLE_RPM) + _poles(motors["speed_rpm"]), return_inverse=True)
    return POLE_RPM[series % len(POLE_RPM)], np.arange(len(series))[:, None] == each


def _peers(power_kw: Floats, speed_rpm: Floats) -> Bools:
    """(rows, built-in motors): in each series of that speed, those of that power, or else next to it."""
    series_rpm, members = _series()
    powers = builtin("motors")["power_kw"]
    near = np.abs(np.log(speed_rpm[:, None] / series_rpm)) <= math.log(SPEED_REACH)
    gap = np.log(powers / power_kw[:, None])
    peers = np.zeros(gap.shape, bool)
    for suits, member in zip(near.T, members, strict=True):
        for side in (gap, -gap):
            apart = np.where(member & (side >= 0), side, np.inf)
            peers |= suits[:, None] & (apart == apart.min(axis=1, keepdims=True)) & (apart < np.inf)
    return peers & (peers & (np.abs(gap) <= math.log(POWER_REACH))).any(axis=1, keepdims=True)


def _ends(peers: Bools, figures: Array) -> tuple[Floats, Floats]:
    return np.where(peers, figures, np.inf).min(axis=1), np.where(peers, figures, -np.inf).max(axis=1)


def _ranges(units: Table, peers: Bools) -> dict[str, tuple[Floats, Floats]]:
    """The least and the most of each of `BORROWED`. They are equal where the row gives it."""
    motors = builtin("motors")
    ranges = {column: _ends(peers, motors[column]) for column in BORROWED}
    # Beyond the built-in powers, a rotor's inertia changes with less than the square of the power.
    weakest, strongest = _ends(peers, motors["power_kw"])
    light, heavy = ranges["inertia_kg_m2"]
    ranges["inertia_kg_m2"] = (
        light * np.minimum(units["power_kw"] / weakest, 1) ** 2,
        heavy * np.maximum(units["power_kw"] / strongest, 1) ** 2,
    )
    low, high = ranges["max_torque_ratio"]
    reached = np.fmax(units["start_torque_ratio"], units["mean_start_ratio"])
    ranges["max_torque_ratio"] = np.fmax(low, reached), np.fmax(high, reached)
    low, high = ranges["start_torque_ratio"]
    ceiling = units["max_torque_ratio"]
    ranges["start_torque_ratio"] = np.fmin(low, ceiling), np.fmin(high, ceiling)
    return {
        name: (_given(units, name, low), _given(units, name, high)) for name, (low, high) in ranges.items()
    }


def _given(units: Table, column: str, otherwise: Array) -> Floats:
    return np.asarray(np.where(np.isnan(units[column]), otherwise, units[column]))


def _synchronous_rpm(speed_rpm: Floats, frequency_hz: Array) -> Floats:
    return 60 * frequency_hz / np.maximum(np.floor(60 * frequency_hz / speed_rpm), 1)


def _slip_rpm(speed_rpm: Floats, peers: Bools, frequency_hz: float) -> Floats:
    """A product of rounded figures says little of the slip, and a large slip flatters the rotor."""
    motors = builtin("motors")
    shares = motors["speed_rpm"] / _synchronous_rpm(motors["speed_rpm"], motors["frequency_hz"])
    field = _synchronous_rpm(speed_rpm / OVERSPEED, frequency_hz)
    own = np.where((speed_rpm < field) | (speed_rpm > OVERSPEED * field), speed_rpm, 0.0)
    return np.maximum(own, field * _ends(peers, shares)[1])


def _part(name: str, units: Table, columns: Mapping[str, Array]) -> Table:
    shared = {title: units[title] for title in COLUMNS[name] if title in units.columns}
    nothing = {"mass_kg": np.zeros(len(units)), "price": np.full(len(units), np.nan)}
    return Table(name, {**shared, **nothing, **columns})


def _brakes(units: Table) -> Table:
    """A brake cannot be set lower than its full torque, unless the row says so."""
    columns = {title: units[f"brake_{title}"] for title in ("torque_nm", "work_kj", "transition_per_h")}
    columns["min_torque_nm"] = _given(units, "brake_min_torque_nm", units["brake_torque_nm"])
    fixed = {"model": BUILT_IN, "type": "disc", "drum_mm": np.nan}
    return _part("brakes", units, columns | {title: np.full(len(units), one) for title, one in fixed.items()})


def _notes(units: Table) -> Array:
    lacking = np.column_stack([np.isnan(units[column]) for column in BORROWED])
    masks, mask_of_row = np.unique(lacking, axis=0, return_inverse=True)
    notes = np.full(len(masks), "", dtype=object)
    for index in np.flatnonzero(masks.any(axis=1)):
        notes[index] = msg(
            "the gearmotor has no {columns}: taken, on the safe side, "
            "from the built-in motors of its power and speed",
            columns=", ".join(np.array(BORROWED)[masks[index]]),
        )
    return notes[mask_of_row.ravel()]


@lru_cache(maxsize=32)
def split(units: Table, frequency_hz: float = 50.0) -> Split:
    """The parts of these gearmotors, on mains of this frequency."""
    speed = _given(units, "speed_rpm", units["output_rpm"] * units["ratio"])
    peers = _peers(units["power_kw"], speed)
    # A row without peers gives all of `RANGED`, and takes its duty and slip from every built-in motor.
    peers |= ~peers.any(axis=1, keepdims=True)
    ranges = _ranges(units, peers)
    motor = {column: ranges[column][1] for column in RANGED} | {
        "speed_rpm": speed,
        "slip_rpm": _given(units, "speed_rpm", _slip_rpm(speed, peers, frequency_hz)),
        "duty_pct": ranges["duty_pct"][0],
    }
    # Some makers print the output torque without any loss.
    efficiency = np.minimum(_efficiency(units), builtin("gearboxes")["efficiency"].max())
    gearbox = {
        "torque_nm": np.fmin(units["service_factor"] * units["output_torque_nm"], units["torque_nm"]),
        "efficiency": _given(units, "efficiency", efficiency),
        "input_rpm": _given(units, "input_rpm", speed),
    }
    return Split(
        _part("motors", units, motor),
        _part("motors", units, motor | {"inertia_kg_m2": ranges["inertia_kg_m2"][0]}),
        _part("motors", units, motor | {column: ranges[column][0] for column in RANGED[:2]}),
        _part("gearboxes", units, gearbox),
        _brakes(units),
        _notes(units),
    )
