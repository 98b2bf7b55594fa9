"""Seeded studies under `din743` and `shigley`."""

import numpy as np

from tests.problems.shaft.random_shafts import open_shaft

METHODS = ("din743", "shigley")
DIN_STEELS = ["42CrMo4", "C45", "E335", "16MnCr5", "31CrMo12", "18CrNiMo7-6", ["S355", "34CrNiMo6"]]
RING_GROOVE = {"type": "ring_groove", "depth_mm": 1.5, "width_mm": 1.85, "radius_mm": 0.1}


def under(method, study, seed):
    """The study with this method, and some of its keys."""
    rng = np.random.default_rng([seed, 743])
    study = {key: value for key, value in study.items() if key not in ("mechanism", "material")}
    if study["kind"] == "shaft":
        study.pop("duty", None)
        study["bending_ratio"] = float(rng.choice([-1, -1, 0, 0.6, 1]))
        study["torque_ratio"] = float(rng.choice([0, 0, 1, -1]))
    study |= {"method": method, "finish": str(rng.choice(["ground", "turned", "rough", "raw"]))}
    if method == "shigley":
        for factors in study.get("factors", {}).values():
            factors.pop("size_tau", None)
        criterion = str(rng.choice(["goodman", "gerber", "elliptic", "soderberg"]))
        return study | {"criterion": criterion, "reliability_pct": 90, "endurance_factor": 1.1}
    study |= {"material": DIN_STEELS[rng.integers(7)], "mean_stress_case": int(rng.integers(1, 3))}
    return (
        study
        | [{}, {}, {}, {"blank_mm": 80}, {"hardening_factor": 1.3, "roughness_um": 6.3}][rng.integers(5)]
    )


def strong_shaft(method, seed):
    """Few enough choices to enumerate, and strength mostly governs."""
    study = under(method, open_shaft(seed), seed)
    if seed % 3:
        study["limits"] |= {"deflection_ratio": False, "bearing_slope_rad": False, "key_stress_mpa": False}
    return study


def collared(seed):
    """A long seat in fine steps of size, beside a heavily loaded part that sets the blank."""
    rng = np.random.default_rng([seed, 744])
    return {
        "kind": "shaft",
        "method": "din743",
        "material": ["16MnCr5", "42CrMo4", ["20MnCr5", "41Cr4"]][seed % 3],
        "mean_stress_case": 1 + seed % 2,
        "segments": [
            {"name": "end", "length_mm": 300, "diameter_mm": np.arange(20, 36, 0.5).tolist()},
            {"name": "neck", "length_mm": 40, "diameter_mm": list(range(30, 70, 4))},
            {"name": "body", "length_mm": 200, "diameter_mm": list(range(50, 125, 5))},
        ],
        "bearings": [{"name": "A", "x_mm": 345, "fit": "none"}, {"name": "B", "x_mm": 540, "fit": "none"}],
        "loads": [
            {"name": "in", "x_mm": 10, "torque_nm": rng.uniform(300, 700), "joint": "spline"},
            {"name": "out", "x_mm": 440, "balance": True, "fit": "press", "fz_n": rng.uniform(4e4, 2e5)},
        ],
    }
