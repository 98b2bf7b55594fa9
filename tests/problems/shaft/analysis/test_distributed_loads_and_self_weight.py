"""Distributed loads and a shaft's own weight: against PyNite, closed forms and enumeration."""

import math

import numpy as np
import pytest

from optimizer.problems.core.solution import designs_of, settled_pick, solve_batch
from optimizer.problems.shaft.search import stiffness_bounds
from optimizer.problems.shaft.search.self_weight import Boxes, _BoxBatch
from tests.helpers import assert_equals_enumeration, assert_refused, checked, problem_of, solved
from tests.problems.shaft.analysis.test_statics import COMBO, length_of, simple_beam
from tests.problems.shaft.frame_solver import solve_frame
from tests.problems.shaft.random_methods import under
from tests.problems.shaft.random_shafts import loaded_shaft, open_shaft, spread_out, tapered_shaft

WEIGHT_N_MM = 7850e-9 * 9.81 * math.pi * 25**2


def line_shaft(length_mm=3000, **keys):
    """Its own weight is most of its load."""
    return {
        "kind": "shaft",
        "self_weight": True,
        "segments": [{"name": f"S{n}", "length_mm": length_mm / 4} for n in range(4)],
        "bearings": [
            {"name": "A", "x_mm": 0, "type": "self_aligning"},
            {"name": "B", "x_mm": 0.8 * length_mm, "type": "self_aligning"},
        ],
        "loads": [
            {"name": "in", "x_mm": 0, "torque_nm": 60},
            {"name": "out", "x_mm": length_mm, "balance": True, "mass_kg": 4},
        ],
        "limits": {"deflection_ratio": 0.0003},
    } | keys


@pytest.mark.parametrize("seed", range(24))
def test_reactions_and_movements_match_pynite(seed):
    study = spread_out(loaded_shaft(seed), seed, weight=seed % 4 > 0)
    values, nodes = checked(study).values, solve_frame(study)
    for bearing in study["bearings"]:
        node, name = nodes[bearing["x_mm"]], bearing["name"]
        assert values[f"{name}.reaction_y_n"] == pytest.approx(node.RxnFY[COMBO], rel=1e-6, abs=1e-3)
        assert values[f"{name}.reaction_z_n"] == pytest.approx(node.RxnFZ[COMBO], rel=1e-6, abs=1e-3)
    for part in study["bearings"] + study["loads"]:
        node, name = nodes[part["x_mm"]], part["name"]
        deflection, slope = (
            math.hypot(node.DY[COMBO], node.DZ[COMBO]),
            math.hypot(node.RY[COMBO], node.RZ[COMBO]),
        )
        assert values[f"{name}.deflection_mm"] == pytest.approx(deflection, rel=1e-6, abs=1e-9)
        assert values[f"{name}.slope_rad"] == pytest.approx(slope, rel=1e-6, abs=1e-11)


@pytest.mark.parametrize("seed", range(1, 7))
def test_the_largest_moment_and_deflection_between_the_points_match_pynite(seed):
    study = spread_out(loaded_shaft(seed), seed)
    for load in study["loads"]:
        load.update(fx_n=0, torque_nm=0, balance=False)
    problem, places = problem_of(study), np.linspace(0, length_of(study), 41).tolist()
    loaded = type(problem)(problem.spec, problem.library, is_load_case=True)
    design, model = designs_of(loaded, settled_pick(loaded)[None])[0], solve_frame(study, places, whole=True)

    def sag(model):
        return max(math.hypot(node.DY[COMBO], node.DZ[COMBO]) for node in model.nodes.values())

    largest = sag(model)
    if study.get("self_weight"):
        still = [load | dict.fromkeys(("fy_n", "fz_n", "my_nm", "mz_nm"), 0) for load in study["loads"]]
        states = study | {"self_weight": False}, study | {"loads": still, "distributed": []}
        worst = max(largest, *(sag(solve_frame(one, places, whole=True)) for one in states))
        assert worst * (1 - 1e-5) <= checked(study).checks["deflection"].value <= worst * 1.01
    assert largest * (1 - 1e-5) <= design.checks["deflection"].value <= largest * 1.01
    for segment in study["segments"]:
        members = [one for one in model.members.values() if one.section.name == segment["name"]]
        moment = max(
            np.hypot(one.moment_array("My", 9)[1], one.moment_array("Mz", 9)[1]).max() for one in members
        )
        modulus = (
            math.pi * (segment["diameter_mm"] ** 4 - segment["bore_mm"] ** 4) / (32 * segment["diameter_mm"])
        )
        assert 550 * modulus / design.checks[f"{segment['name']}.yield"].value == pytest.approx(
            moment, rel=2e-4, abs=1e-3
        )


def test_a_plain_shaft_under_its_weight_by_the_closed_forms():
    design = checked(simple_beam(self_weight=True, limits={"deflection_ratio": 0.001}))
    sag = 5 * WEIGHT_N_MM * 1000**4 / (384 * 210_000 * math.pi * 50**4 / 64)
    assert design.values["A.reaction_z_n"] == pytest.approx(WEIGHT_N_MM * 500)
    assert design.checks["S.yield"].value == pytest.approx(
        550 * math.pi * 50**3 / 32 / (WEIGHT_N_MM * 1000**2 / 8)
    )
    assert sag <= design.checks["deflection"].value <= 1.005 * sag


def test_the_peak_of_a_part_load_is_where_the_shear_is_zero():
    study = simple_beam(distributed=[{"name": "q", "from_mm": 0, "to_mm": 370, "fz_n_m": -10_000}])
    reaction = 3700 * (1 - 0.185)
    assert checked(study).checks["S.yield"].value == pytest.approx(
        550 * math.pi * 50**3 / 32 / (reaction**2 / 20), rel=1e-12
    )


def small_shaft(seed):
    study = spread_out(open_shaft(seed), seed, weight=seed % 5 > 0)
    for segment in study["segments"]:
        segment["diameter_mm"] = sorted(segment["diameter_mm"])[
            -4 if seed % 4 and len(study["segments"]) < 5 else -3 :
        ]
    if "material" in study:
        study["material"] = study["material"][1:]
    for bearing in study["bearings"] if seed % 4 == 0 else ():
        bearing["model"] = ["620[89]", "631[0-2]"]
    return study


def test_the_search_equals_enumeration():
    statuses = [assert_equals_enumeration(small_shaft(seed)).status for seed in range(2, 26)]
    assert statuses.count("optimal") >= 10 and "infeasible" in statuses


@pytest.mark.parametrize(
    "keys", [{}, {"speed_rpm": 700}, {"limits": {"fatigue_safety": 9, "single_peak": False}}]
)
def test_where_the_weight_is_the_load_the_search_equals_enumeration(keys):
    study = line_shaft(**keys)
    for segment in study["segments"]:
        segment["diameter_mm"] = [25, 32, 40, 50, 56, 71]
    solution = assert_equals_enumeration(study, keep=5)
    assert solution.status == "optimal"
    assert "speed_rpm" in keys or solution.mass_kg > 1.05 * solved(study | {"self_weight": False}).mass_kg


def test_a_reversing_gear_shaft_equals_enumeration_and_groups_change_no_digit():
    def study(length_mm):
        gear = {
            "name": "G",
            "x_mm": length_mm / 3,
            "diameter_mm": 300,
            "torque_nm": -60,
            "mass_kg": 30,
            "helix_angle_deg": 15,
        }
        one = line_shaft(length_mm, gears=[gear], torque_ratio=-1)
        return one | {
            "segments": [one | {"diameter_mm": [32, 40, 50, 56, 63, 71]} for one in one["segments"]]
        }

    studies = list(map(study, (1500, 2000, 2400)))
    assert assert_equals_enumeration(studies[1]).status == "optimal"
    for together, one in zip(solve_batch(list(map(problem_of, studies)), 2, True), studies, strict=True):
        assert together.alternatives == solved(one, 2).alternatives


def test_the_cuts_of_a_sagging_shaft_hold_for_every_design_that_passes():
    bearings = [
        {"name": "A", "x_mm": 0, "type": "self_aligning"},
        {"name": "B", "x_mm": 2900, "type": "self_aligning"},
    ]
    group, rng = problem_of(line_shaft(bearings=bearings)).alone, np.random.default_rng(1)
    count = len(group.shaft.sizes)
    whole = Boxes(np.zeros(1, int), np.zeros((1, 4), int), np.full((1, 4), count - 1), np.zeros(1))
    boxed = _BoxBatch(group, whole).shaft
    (limits,) = stiffness_bounds.bounds(boxed, whole.case, 0, boxed.slope_limits())
    sizes = rng.integers(count // 3, count, (1500, 4))
    passes = (
        group.evaluate(np.column_stack([0 * sizes[:, 0], sizes]), whole.case).checks["deflection"].utilisation
        <= 1
    )
    cuts = [(one, cut) for one in sizes[~passes][:60] for cut in limits.cuts(0, one)]
    assert len(cuts) > 30 and passes.sum() > 50
    for one, cut in cuts:
        assert cut[np.arange(4), one].sum() > 0 >= cut[np.arange(4), sizes[passes]].sum(axis=1).max()


def test_a_spent_budget_gives_a_true_bound():
    best, hurried = solved(line_shaft(1800)), solved(line_shaft(1800, search_budget=100))
    assert best.status == "optimal" and hurried.status in ("feasible", "unknown")
    assert (hurried.lower_bound_kg or 0) <= best.mass_kg <= (hurried.mass_kg or math.inf)


@pytest.mark.parametrize(("force_n", "warned"), [(-700, True), (-800, False), (400, False)])
def test_a_weight_that_is_left_out_warns_from_a_tenth_of_the_moment(force_n, warned):
    """The weight's q·l²/8 is a tenth of F·l/4 at 756 N."""
    design = checked(simple_beam({"name": "P", "x_mm": 500, "fz_n": force_n}))
    assert any("self_weight" in text for text in design.warnings) == warned


@pytest.mark.parametrize(
    ("load", "key", "cause"),
    [
        ({"from_mm": 500, "to_mm": 1200}, "distributed.q.to_mm", "is off the shaft"),
        ({"from_mm": -5, "to_mm": 100}, "distributed.q.from_mm", "is off the shaft"),
        ({"from_mm": 500, "to_mm": 500}, "distributed.q.to_mm", "must be more than from_mm"),
        ({"on": "S", "to_mm": 500}, "distributed.q", "either by on, or by both"),
        ({"on": "T"}, "distributed.q.on", "there is no segment"),
        ({"on": "S", "name": "A"}, "distributed.A", "already used in bearings"),
    ],
)
def test_refused(load, key, cause):
    assert_refused(simple_beam(distributed=[{"name": "q", "fz_n_m": -100} | load]), key, cause)


@pytest.mark.parametrize("seed", [1, 2])
def test_tapered_bearings_under_a_heavy_gear_equal_enumeration(seed):
    study = tapered_shaft(seed) | {"self_weight": True}
    study["gears"][0]["mass_kg"] = 300
    for bearing in study["bearings"]:
        bearing["model"] = ["30[23]0[6-9]"]
    assert_equals_enumeration(study)


@pytest.mark.parametrize("seed", [2, 3, 5, 7, 9, 14])
def test_the_other_methods_equal_enumeration(seed):
    assert_equals_enumeration(under(("shigley", "din743", "din743")[seed % 3], small_shaft(seed), seed))
