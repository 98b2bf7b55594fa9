"""Pulleys, and gears that are given by their module."""

import math

import pytest

import optimizer
from tests.helpers import assert_refused, checked

MOTT = """
kind = "shaft"
segments = [{ name = "S", length_in = 10, diameter_in = 1.5 }]
bearings = [{ name = "A", x_in = 0 }, { name = "B", x_in = 10 }]
pulleys = [{ name = "P", x_in = 5, diameter_in = 6, belt = "v", torque_nm = "1112 lbf·in" }]
loads = [{ name = "out", x_in = 10, balance = true }]
"""


def shaft(group, **keys):
    wheel = {"name": "W", "x_mm": 200, "torque_nm": 100} | keys
    return {
        "kind": "shaft",
        "speed_rpm": 500,
        "segments": [{"name": "S", "length_mm": 400, "diameter_mm": 40}],
        "bearings": [{"name": "A", "x_mm": 0}, {"name": "B", "x_mm": 400}],
        "loads": [{"name": "out", "x_mm": 400, "balance": True}],
        group: [{key: value for key, value in wheel.items() if value is not None}],
    }


def test_motts_sheave(tmp_path):
    (tmp_path / "study.toml").write_text(MOTT, encoding="utf-8")
    values = optimizer.check(tmp_path / "study.toml").values
    assert (values["A.reaction_n"] + values["B.reaction_n"]) / 4.448222 == pytest.approx(556, abs=0.01)


@pytest.mark.parametrize("torque", [100, -100])
@pytest.mark.parametrize(
    ("keys", "pull"),
    [
        ({"belt": "flat"}, 2000),
        ({"belt": "chain"}, 1000),
        ({"belt": "v", "tension_ratio": 2}, 3000),
        ({"force_n": 2600}, 2600),
    ],
)
def test_the_pull_points_at_the_other_pulley(keys, pull, torque):
    design = checked(shaft("pulleys", diameter_mm=200, angle_deg=30, torque_nm=torque, **keys))
    reaction = design.values["A.reaction_y_n"], design.values["A.reaction_z_n"]
    assert reaction == pytest.approx((-pull * math.sqrt(3) / 4, -pull / 4))
    assert not design.warnings


def test_a_pulley_has_a_gears_hub_and_mass_but_not_its_stiffness_limits():
    pulley, gear = (
        checked(shaft("pulleys", diameter_mm=200, belt="v")),
        checked(shaft("gears", diameter_mm=200)),
    )
    assert gear.checks.keys() - pulley.checks.keys() == {"W.slope", "deflection"}
    for name in ("W.key", "W.rim", "critical_speed"):
        assert pulley.checks[name] == gear.checks[name]


def test_a_force_that_cannot_carry_the_torque_is_warned_of():
    (warning,) = checked(shaft("pulleys", diameter_mm=200, belt="v", force_n=1200)).warnings
    assert warning.startswith("pulleys.W.force_n is less")


@pytest.mark.parametrize(
    ("group", "keys", "key", "cause"),
    [
        ("pulleys", {"diameter_mm": 200}, ".belt", "is required"),
        ("pulleys", {"diameter_mm": 200, "tension_ratio": 1}, ".tension_ratio", "greater than 1"),
        ("pulleys", {"diameter_mm": 200, "tension_ratio": 2, "force_n": 9}, ".force_n", "either"),
        ("pulleys", {"diameter_mm": 200, "belt": "v", "torque_nm": None}, "", "exactly one"),
        ("gears", {}, ".diameter_mm", "is required"),
        ("gears", {"module_mm": 4}, ".teeth", "is required"),
        ("gears", {"teeth": 40}, ".module_mm", "is required"),
        ("gears", {"teeth": 40, "diameter_mm": 160}, ".diameter_mm", "either"),
        ("gears", {"teeth": 40, "module_mm": 4, "cone_angle_deg": 30}, ".module_mm", "mean diameter"),
    ],
)
def test_bad_wheels_are_refused(group, keys, key, cause):
    assert_refused(shaft(group, **keys), f"{group}.W{key}", cause)


def test_modules_and_teeth_come_from_a_table_and_a_sweep(tmp_path):
    (tmp_path / "cases.csv").write_text("gears.W.module_mm\n2\n2.5\n")
    study = shaft("gears", helix_angle_deg=60) | {"cases": str(tmp_path / "cases.csv")}
    loaded = optimizer.load_study(study | {"sweep": {"gears.W.teeth": {"from": 40, "to": 50, "step": 10}}})
    for number, diameter in enumerate((160, 200, 200, 250)):
        design = optimizer.solve(loaded, case=number).design
        assert design.checks["W.rim"].limit == pytest.approx(diameter)
        assert design.values["A.axial_n"] == pytest.approx(200_000 / diameter * math.sqrt(3))
