"""Seeded studies whose cases all differ, in lengths as well as in loads."""

import tomllib
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from optimizer.installed_folders import shipped


def _with_cases(config: str, cases: pd.DataFrame, folder: Path) -> dict[str, Any]:
    study = tomllib.loads((shipped("configs") / f"{config}.toml").read_text(encoding="utf-8"))
    study.pop("sweep", None)
    table = folder / f"{config}-{len(cases)}.csv"
    cases.to_csv(table, index=False)
    return study | {"cases": str(table)}


def shafts(count: int, folder: Path, bearings: bool = False) -> dict[str, Any]:
    """Six free segments under fatigue, yield, key, slope and deflection limits; with `bearings`, life too."""
    rng = np.random.default_rng(1)
    cases = {
        "gears.wheel.power_kw": rng.uniform(2, 50, count),
        "gears.wheel.diameter_mm": rng.uniform(200, 400, count),
        "speed_rpm": rng.uniform(150, 1000, count),
        "segments.body.length_mm": rng.uniform(150, 400, count),
        "loads.coupling.any_direction_n": rng.uniform(500, 2500, count),
        "limits.deflection_ratio": rng.uniform(0.0001, 0.0003, count),
    }
    study = _with_cases("gear_shaft_sweep", pd.DataFrame(cases), folder)
    return study if bearings else study | {"limits": {}}


def tapered_shafts(count: int, folder: Path) -> dict[str, Any]:
    """The same shafts on a pair of tapered roller bearings, both to be chosen."""
    study = shafts(count, folder, bearings=True)
    pair = [bearing | {"type": "tapered_roller"} for bearing in study["bearings"]]
    return study | {"bearings": pair, "arrangement": "face_to_face"}


def weighed_shafts(count: int, folder: Path) -> dict[str, Any]:
    """The same shafts under their own weight, with the gear's force downward, which the weight adds to."""
    study = shafts(count, folder)
    gears = [gear | {"mesh_angle_deg": gear.get("mesh_angle_deg", 0) + 180} for gear in study["gears"]]
    return study | {"gears": gears, "self_weight": True}


def whirling_shafts(count: int, folder: Path) -> dict[str, Any]:
    """The same shafts at 6600 to 10 000 rpm and with heavy parts, so that the critical speed governs."""
    study = shafts(count, folder)
    cases = pd.read_csv(study["cases"])
    cases["speed_rpm"] = 6000 + 4 * cases["speed_rpm"]
    cases["gears.wheel.mass_kg"] = cases["gears.wheel.diameter_mm"] / 4
    cases["loads.coupling.mass_kg"] = 15
    table = folder / f"whirling-{count}.csv"
    cases.to_csv(table, index=False)
    return study | {"cases": str(table)}


def cranes(count: int, folder: Path) -> dict[str, Any]:
    """Indoor bridge cranes of 3.2 to 50 t, with every part to choose from the full catalogues."""
    rng = np.random.default_rng(2)
    capacity, span = np.exp(rng.uniform(np.log(3.2), np.log(50), count)), rng.uniform(10.5, 34.5, count)
    mass = 0.3 * capacity + 2.2 * capacity**0.6 * (0.4 + 0.6 * (span / 10.5) ** 1.55)
    cases = {
        "capacity_t": capacity,
        "span_m": span,
        "mass_t": mass,
        "trolley_mass_t": 0.3 * capacity,
        "wheels": np.where(capacity + mass > 100, 8, 4),
        "speed_m_min": rng.uniform(32, 80, count),
        "duty": rng.choice(["light", "medium", "heavy"], count),
    }
    return _with_cases("travel", pd.DataFrame(cases), folder)


def conveyors(count: int, folder: Path) -> dict[str, Any]:
    """Whole drives of belt conveyors, from about 2 to 60 kW, with every part to choose."""
    rng = np.random.default_rng(4)
    length = rng.uniform(30, 300, count)
    cases = {
        "duty.capacity_t_h": np.exp(rng.uniform(np.log(50), np.log(500), count)),
        "duty.length_m": length,
        "duty.lift_m": rng.uniform(0, 0.06, count) * length,
        "speed_m_s": rng.uniform(1.3, 3.3, count),
        "drum.belt_width_mm": rng.choice([800, 1000, 1200], count),
    }
    return _with_cases("belt_drive", pd.DataFrame(cases), folder) | {"duty": {"extra_resistance_n": 1500}}


def long_shaft(segments: int, seed: int) -> dict[str, Any]:
    """A shaft with three gears whose stiffness governs, cut into many free segments."""
    rng = np.random.default_rng([segments, seed])
    lengths = rng.uniform(0.5, 1.5, segments) * 1000 / segments
    places = np.sort(rng.uniform(0.1, 1, 3)) * lengths.sum() * 0.999
    torques: list[dict[str, Any]] = [{"torque_nm": rng.uniform(100, 500)} for _ in range(2)]
    return {
        "kind": "shaft",
        "material": "40Kh-HB240",
        "segments": [{"name": f"s{n}", "length_mm": length} for n, length in enumerate(lengths)],
        "bearings": [
            {"name": "A", "x_mm": 0},
            {"name": "B", "x_mm": lengths.sum() * rng.uniform(0.75, 0.99)},
        ],
        "gears": [
            {"name": f"g{n}", "x_mm": x, "diameter_mm": 250, "mesh_angle_deg": rng.uniform(0, 360), **torque}
            for n, (x, torque) in enumerate(zip(places, [*torques, {"balance": True}], strict=True))
        ],
    }
