"""The critical speed: printed examples as study files, and the search where it governs."""

import math

import numpy as np
import pytest

import optimizer
from benchmarks import workloads
from optimizer.problems.core.solution import solve, solve_batch
from tests.helpers import decides

C1 = """
kind = "shaft"
speed_rpm = 800
segments = [{ name = "S", length_in = 31, diameter_in = 1 }]
bearings = [{ name = "A", x_in = 0 }, { name = "B", x_in = 31 }]
loads = [{ name = "G1", x_in = 7, mass_kg = "35 lb" }, { name = "G2", x_in = 20, mass_kg = "55 lb" }]

[material]
ultimate_mpa = 600
yield_mpa = 340
shear_yield_mpa = 200
modulus_mpa = "30000 ksi"
density_kg_m3 = 7805.7  # 0.282 lb/in³
"""
OVERHANG = """
kind = "shaft"
speed_rpm = 2500
segments = [{ name = "S", length_mm = 800, diameter_mm = 40 }]
bearings = [{ name = "A", x_mm = 0 }, { name = "B", x_mm = 600 }]
loads = [{ name = "middle", x_mm = 300, mass_kg = 20 }, { name = "tip", x_mm = 800, mass_kg = 10 }]
"""


@pytest.mark.parametrize(
    ("text", "rad_s", "within"), [(C1, 121.28, 0.02), (OVERHANG, 384, 0.5)], ids=["C1", "overhang"]
)
def test_printed_examples(tmp_path, text, rad_s, within):
    (tmp_path / "study.toml").write_text(text, encoding="utf-8")
    found = optimizer.check(tmp_path / "study.toml").values["critical_speed_rpm"]
    assert found * math.pi / 30 == pytest.approx(rad_s, abs=within)


def rotor(seed):
    """With an overhang, whose thickening can lower the critical speed. Every fourth has no parts."""
    rng = np.random.default_rng([seed, 3])
    lengths = rng.uniform(100, 300, 4)
    sizes = [[float(d) for d in rng.choice(np.arange(24, 84, 4), 6, replace=False)] for _ in lengths]
    places = rng.uniform(0, lengths.sum(), 2)
    return {
        "kind": "shaft",
        "speed_rpm": rng.uniform(2500, 5000) * (1 if seed % 4 else 2),
        "segments": [
            {"name": f"S{n}", "length_mm": length, "diameter_mm": sizes[n], "bore_mm": 15 * (seed % 3 == 0)}
            for n, length in enumerate(lengths)
        ],
        "bearings": [
            {"name": "A", "x_mm": 0},
            {"name": "B", "x_mm": lengths.sum() * rng.uniform(0.65, 0.99)},
        ],
        "loads": [
            {"name": f"L{n}", "x_mm": x, "fz_n": 500, "mass_kg": rng.uniform(5, 40) * bool(seed % 4)}
            for n, x in enumerate(places)
        ],
        "limits": {"deflection_ratio": 0.0005, "single_peak": bool(seed % 2)},
    }


def test_the_search_equals_enumeration():
    assert sum(decides(rotor(seed), "critical_speed_ratio") for seed in range(4)) >= 3


def test_the_seeded_shafts_are_proven_alone_as_in_a_group(tmp_path):
    study = optimizer.load_study(workloads.whirling_shafts(40, tmp_path))
    problems = [study.problem(n) for n in range(40)]
    together = solve_batch(problems, 1)
    assert {one.status for one in together} == {"optimal"}
    assert sum(one.design.sized_by == "critical_speed" for one in together) >= 30
    for problem, one in zip(problems[:2], together, strict=False):
        alone = solve(problem)
        assert (alone.choices, alone.candidates) == (one.choices, one.candidates)
        assert solve(problem, keep=2).choices == one.choices
