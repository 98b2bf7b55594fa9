"""Tapered roller bearings: the makers' examples, the pair's rules, and the search."""

import numpy as np
import pytest
import tomli_w

import optimizer
from benchmarks import workloads
from optimizer.catalogues.user_catalogues import read_catalogue
from optimizer.problems.core.solution import solve_batch
from tests.helpers import assert_equals_enumeration, assert_refused, checked, problem_of, solved, with_choices
from tests.problems.shaft.random_shafts import tapered_shaft


def through_file(study, folder):
    (folder / "study.toml").write_text(tomli_w.dumps(study), encoding="utf-8")
    return optimizer.check(folder / "study.toml")


def part(bore_mm, dynamic_kn, y):
    """The examples work with the printed Y, of which e is a rounded copy."""
    ratings = {"dynamic_kn": dynamic_kn, "static_kn": dynamic_kn, "e": 0.6 / y}
    return {"type": "tapered_roller", "bore_mm": bore_mm, "mass_kg": 0.25, **ratings}


def pair(**changes):
    study = {
        "kind": "shaft",
        "speed_rpm": 600,
        "bearing_load_factor": 1,
        "arrangement": "back_to_back",
        "segments": [{"name": name, "length_mm": 100, "diameter_mm": 30} for name in "LR"],
        "bearings": [
            {"name": "A", "x_mm": 20, "model": "30206"},
            {"name": "B", "x_mm": 170, "model": "30206"},
        ],
        "loads": [{"name": "F", "x_mm": 50, "fz_n": 5000}],
        "limits": {"life_h": 1000},
    }
    return {key: value for key, value in (study | changes).items() if value is not None}


@pytest.mark.parametrize(
    ("k", "axial", "load", "life"), [(0.6, 3474, 3164, 110_241), (0.5, 3229, 2984, 133_918)]
)
def test_nsks_example_5(tmp_path, k, axial, load, life):
    study = pair(
        induced_factor=k,
        segments=[
            {"name": "L", "length_mm": 60, "diameter_mm": 25},
            {"name": "R", "length_mm": 60, "diameter_mm": 30},
        ],
        bearings=[
            {"name": "A", "x_mm": 10, "model": part(25, 38, 0.73)},
            {"name": "B", "x_mm": 93.8, "model": part(30, 43, 1.6)},
        ],
        loads=[{"name": "F", "x_mm": 69.9, "fz_n": 5500, "fx_n": 2000}],
    )
    design = through_file(study, tmp_path)
    found = [design.values[name] for name in ("A.reaction_n", "B.reaction_n", "A.axial_n")]
    assert found == pytest.approx([1569, 3931, axial], abs=0.6)
    assert [design.checks[f"{n}.life"].value for n in "AB"] == pytest.approx([life, 80_682], rel=2e-5)
    assert 38_000 / (design.checks["A.life"].value * 60 * 600 / 1e6) ** 0.3 == pytest.approx(load, abs=0.6)


def test_ntns_example_4(tmp_path):
    study = pair(
        induced_factor=0.5,
        speed_rpm=2000,
        segments=[
            {"name": "L", "length_mm": 50, "diameter_mm": 35},
            {"name": "R", "length_mm": 160, "diameter_mm": 40},
        ],
        bearings=[
            {"name": "A", "x_mm": 20, "model": part(35, 30.5, 2.06)},
            {"name": "B", "x_mm": 190, "model": part(40, 36, 2.07)},
        ],
        gears=[{"name": "G", "x_mm": 90, "diameter_mm": 150, "power_kw": 150}],
        loads=[{"name": "out", "x_mm": 210, "balance": True}],
    )
    design = through_file(study, tmp_path)
    found = [design.values[f"{n}.{value}"] for value in ("reaction_n", "axial_n") for n in "AB"]
    assert found == pytest.approx([5978, 4185, 1451, 1451], abs=1)
    assert [design.checks[f"{n}.life"].value for n in "AB"] == pytest.approx([1905, 7501], rel=5e-4)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("arrangement", "fx", "axial"),
    [
        ("back_to_back", 3000, (3370, 370)),
        ("face_to_face", -3000, (3370, 370)),
        ("face_to_face", 3000, (1480, 4480)),
        ("back_to_back", 500, (1480, 980)),
    ],
)
def test_the_arrangement_says_which_bearing_takes_the_thrust(arrangement, fx, axial, order):
    """The reactions are 4000 and 1000 N and e is 0.37, so 1480 and 370 N are induced."""
    study = with_choices(pair(arrangement=arrangement, peak_factor=2), {"loads.F.fx_n": fx})
    design = checked(study | {"bearings": study["bearings"][::order]})
    assert (design.values["A.axial_n"], design.values["B.axial_n"]) == pytest.approx(axial)
    static = 2 * max(1000, 500 + 0.33 / 0.37 * axial[1])
    assert design.checks["B.static"][:2] == pytest.approx((static, 47_500 / 1.5))
    assert design.checks["B.slope"].limit == 0.0009
    stressed = (arrangement == "face_to_face") == (fx > 0)
    plain = checked(pair(peak_factor=2)).checks["L_R.yield"].value
    assert (design.checks["L_R.yield"].value < plain * 0.999) == stressed


def test_reversing_takes_the_worse_of_both_thrusts():
    def lives(torque, ratio):
        gear = {"name": "G", "x_mm": 95, "diameter_mm": 100, "torque_nm": torque, "helix_angle_deg": 30}
        design = checked(
            pair(gears=[gear], loads=[{"name": "F", "x_mm": 0, "balance": True}], torque_ratio=ratio)
        )
        return np.array([design.checks[f"{name}.life"].value for name in "AB"])

    forwards, backwards = lives(200, 0), lives(-200, 0)
    assert (forwards < backwards).sum() == 1
    assert lives(200, -1) == pytest.approx(np.minimum(forwards, backwards))


@pytest.mark.parametrize(("arrangement", "needed"), [("face_to_face", 13.9), ("back_to_back", 17.25 - 13.9)])
def test_the_room_is_measured_from_the_load_centre(arrangement, needed):
    design = checked(with_choices(pair(arrangement=arrangement), {"bearings.A.x_mm": 10}))
    assert design.checks["A.room"][:2] == pytest.approx((needed, 10))


@pytest.mark.parametrize(
    ("changes", "key", "cause"),
    [
        ({"bearings.B.model": "6206"}, "bearings.B.type", "A is"),
        ({"bearings.A.model": "*"}, "bearings.A.type", "B is"),
        ({"arrangement": None}, "arrangement", "is required"),
        ({"bearings.A.locating": True}, "bearings.A.locating", "arrangement"),
        ({"bearings.A.model": ["6206", "30206"]}, "bearings.A.model", "of type tapered_roller"),
    ],
)
def test_bad_pairs_are_refused(changes, key, cause):
    assert_refused(with_choices(pair(), changes), key, cause)


@pytest.mark.parametrize("pattern", ["*", "*206"])
def test_a_pattern_without_a_type_offers_no_tapered_bearing_among_others(pattern):
    study = with_choices(pair(arrangement=None), {f"bearings.{name}.model": pattern for name in "AB"})
    offered = problem_of(study).choices["bearings.A.model"].rows
    assert set(offered["type"]) == {"ball", "self_aligning", "spherical_roller"}


def test_a_users_tapered_rows_that_cannot_be_used_are_skipped():
    lines = [
        "model,type,bore (mm),dynamic_kn,static_kn,mass_kg,e,load centre (mm)",
        "6206,ball,30,19.5,11.3,0.2,,n/a at all",
        "30206,taper roller,30,43,47.5,0.24,0.37,13.9",
        "30207,tapered roller,35,54,59.5,0.34,,15",
        "30208,tapered roller,40,ask,70,0.44,0.37,16.6",
        "6206,tapered roller,30,43,47.5,0.24,0.37,13.9",
    ]
    table = read_catalogue("bearings", "\n".join(lines).encode())
    assert table.models == ("6206", "30206")
    assert table["load_centre_mm"][1] == 13.9


def test_the_search_equals_enumeration_where_the_pair_decides():
    decided = 0
    for seed in range(16):
        study = tapered_shaft(seed)
        best = assert_equals_enumeration(study, keep=4)
        easy = solved(with_choices(study, {"limits.life_h": 1, "peak_factor": 1}))
        decided += best.status == "optimal" and easy.mass_kg < best.mass_kg - 1e-9
    assert decided >= 8


def test_a_heavier_bearing_is_chosen_to_spare_the_other(tmp_path):
    """Under 4000 N, `steep` induces 3200 N and `flat` 1200 N. Only `flat` lets a bearing at B last."""
    rows = ["model,type,bore_mm,dynamic_kn,static_kn,mass_kg,e", "small,tapered_roller,30,12,20,0.1,0.3"]
    rows += ["steep,tapered_roller,30,40,40,0.2,0.8", "flat,tapered_roller,30,40,40,0.3,0.3"]
    (tmp_path / "own.csv").write_text("\n".join(rows))
    study = pair(
        catalogues={"bearings": str(tmp_path / "own.csv")},
        limits={"life_h": 3000, "bearing_slope_rad": False},
    )
    study = with_choices(study, {"bearings.A.model": "*", "bearings.B.model": "small"})
    assert assert_equals_enumeration(study).choices["bearings.A.model"] == "flat"


def test_cases_whose_backward_thrusts_differ_are_not_grouped():
    """The gear pushes with ±1155 N, so backwards the sum changes its sign between these two."""
    gear = {"name": "G", "x_mm": 95, "diameter_mm": 100, "torque_nm": 100, "helix_angle_deg": 30}
    loads = [[{"name": "F", "x_mm": 0, "balance": True, "fx_n": fx}] for fx in (500, 2000)]
    first, second = (problem_of(pair(gears=[gear], loads=one, torque_ratio=-1)) for one in loads)
    assert first.batch_key() != second.batch_key()


def test_the_seeded_shafts_are_proven(tmp_path):
    study = optimizer.load_study(workloads.tapered_shafts(3, tmp_path))
    statuses = [one.status for one in solve_batch([study.problem(n) for n in range(3)], 1)]
    assert statuses == ["optimal"] * 3
