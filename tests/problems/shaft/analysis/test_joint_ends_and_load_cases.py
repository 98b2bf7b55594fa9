"""Sections and load cases that an optimizer would otherwise make use of."""

import itertools
import math

import pandas as pd
import pytest

import optimizer
from optimizer.problems.core.solution import settled_pick, solve
from optimizer.problems.sheet.calculation_sheet import sheet_of

METHODS = ("general", "din743", "shigley")
BEARINGS = [{"name": name, "on": name.lower(), "type": "spherical_roller"} for name in "AB"]


def segments(**lengths_mm):
    return [{"name": name, "length_mm": length} for name, length in lengths_mm.items()]


def overhung(method, **keys):
    study = {"kind": "shaft", "method": method, "bearings": BEARINGS}
    return study | {"segments": segments(end=110, a=40, body=200, b=40)} | keys


def checked(study, choices, **changes):
    return optimizer.check(optimizer.load_study(study, choices | changes))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("joint", "end_mm"), [("key", 105), ("spline", 110 - 1e-4)])
def test_yield_at_the_end_of_a_joint_is_that_of_the_same_notch_put_there(method, joint, end_mm):
    pulley = {"name": "p", "on": "end", "diameter_mm": 140, "belt": "v", "torque_nm": 300, "fit": "none"}
    study = overhung(method, peak_factor=4, torque_ratio=1, pulleys=[pulley | {"joint": joint}])
    study["loads"] = [{"name": "out", "on": "body", "balance": True, "joint": "key"}]
    best = optimizer.solve(study)
    there = checked(study | {"features": [{"name": "e", "x_mm": end_mm, "type": joint}]}, best.choices)
    assert there.checks["e.yield"].passes
    assert best.design.checks["p.edge_yield"].value == pytest.approx(there.checks["e.yield"].value, rel=1e-4)
    assert best.design.checks["p.edge_yield"].value < 0.9 * best.design.checks["p.yield"].value


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("notch", ["thread", "flats"])
def test_a_thread_on_a_segment_holds_at_its_end(method, notch):
    study = overhung(method, loads=[{"name": "F", "x_mm": 0, "fz_n": -5000}])
    best = optimizer.solve(study | {"features": [{"name": "t", "on": "end", "type": notch}]})
    there = checked(study | {"features": [{"name": "e", "x_mm": 110 - 1e-4, "type": notch}]}, best.choices)
    assert best.design.checks["t.edge"].value == pytest.approx(there.checks["e.fatigue"].value, rel=1e-4)
    assert there.feasible


def lifted(method, sizes=None, **keys):
    """A chain pulls a heavy wheel upward."""
    wheel = {"name": "wheel", "x_mm": 510, "diameter_mm": 200, "belt": "chain", "angle_deg": 90}
    study = {"kind": "shaft", "method": method, "self_weight": True, "peak_factor": 3, "speed_rpm": 100}
    study["segments"] = [
        one | ({"diameter_mm": sizes} if sizes else {}) for one in segments(a=60, body=900, b=60, end=100)
    ]
    study |= {"pulleys": [wheel | {"torque_nm": 300, "mass_kg": 300}], "bearings": BEARINGS}
    return study | {"loads": [{"name": "out", "on": "end", "balance": True, "joint": "key"}]} | keys


@pytest.mark.parametrize("method", METHODS)
def test_a_weight_that_opposes_the_load_relieves_neither_idling_nor_the_peak(method):
    study = lifted(method)
    best = optimizer.solve(study)
    assert best.status == "optimal"
    assert best.mass_kg >= optimizer.solve(study | {"self_weight": False}).mass_kg
    for torque_nm, check in ((1e-3, "wheel.fatigue"), (900, "wheel.yield")):
        state = optimizer.load_study(
            study, best.choices | {"peak_factor": 1, "pulleys.wheel.torque_nm": torque_nm}
        )
        problem = state.problem(None)
        alone = problem.one_way(settled_pick(problem)[None], problem.setups_of(None), False)
        assert alone.checks[check].utilisation <= 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("torque_nm", [100, 300, 500])
def test_with_a_relieving_weight_the_search_equals_enumeration_and_the_sheet_agrees(method, torque_nm):
    sizes = [30, 35, 40, 45, 50, 55, 60, 70, 80]
    study = optimizer.load_study(lifted(method, sizes), {"pulleys.wheel.torque_nm": torque_nm})
    problem = study.problem(None)
    every = pd.DataFrame(itertools.product(sizes, repeat=4), columns=problem.size_paths)
    masses = optimizer.evaluate(study, every).query("feasible")["mass_kg"].sort_values()
    found = solve(problem, keep=3)
    assert [one.mass_kg for one in found.alternatives] == pytest.approx(masses[:3].tolist())
    sheet = sheet_of("shaft", problem, problem.search().picks[0])
    assert {"Idling", "Without the weights"} & {block.title for block in sheet.calculation.blocks}
    assert sheet.calculation.conclusions.keys() == sheet.calculation.design.checks.keys()
    assert not sheet.disagreements()


def test_a_heavy_pulley_without_its_mass_is_warned_of():
    study = lifted("general")
    study["pulleys"][0] = {"name": "wheel", "on": "body", "diameter_mm": 800, "belt": "v", "torque_nm": 300}
    assert (
        "wheel has no mass_kg, so its weight is not among the loads" in optimizer.solve(study).design.warnings
    )
    assert not optimizer.solve(lifted("general")).design.warnings


@pytest.mark.parametrize(("load", "listed"), [({"fz_n_m": -1000}, True), ({"fy_n_m": 1000}, False)])
def test_the_critical_speed_is_not_taken_as_made_under_a_distributed_weight(load, listed):
    study = overhung("general", speed_rpm=1000, distributed=[{"name": "q", "on": "body"} | load])
    design = optimizer.solve(study).design
    assert math.isfinite(design.checks["critical_speed"].limit)
    assert ("critical_speed" in design.not_checked) == listed
