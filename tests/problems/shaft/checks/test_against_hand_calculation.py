"""Each notch, treatment and check against a calculation by hand from the tables."""

import math

import pytest

from optimizer.mechanics import fatigue
from tests.helpers import case, checked, solved, with_choices

STEEL = {"alloy": False, "ultimate_mpa": 700, "yield_mpa": 500, "shear_yield_mpa": 300}
STEEL |= {"endurance_mpa": 300, "shear_endurance_mpa": 160, "psi_sigma": 0.1, "psi_tau": 0.05}
W, AREA = math.pi * 50**3 / 32, math.pi * 50**2 / 4
SLOT = 14 * 5.5 * 44.5**2 / 100


def shaft(feature=None, **keys):
    """Ø50 with M = 400 N·m and T = 300 N·m at the point X."""
    return {
        "kind": "shaft",
        "material": STEEL,
        "finish": "ground",
        "speed_rpm": 600,
        "segments": [{"name": "S", "length_mm": 1000, "diameter_mm": 50}],
        "bearings": [{"name": "A", "x_mm": 0}, {"name": "B", "x_mm": 1000}],
        "loads": [
            {"name": "P", "x_mm": 500, "fz_n": 2000, "torque_nm": 300},
            {"name": "Q", "x_mm": 0, "balance": True},
        ],
        "features": [{"name": "X", "x_mm": 400, **(feature or {})}],
        **keys,
    }


def by_hand(k_sigma, k_tau, w=W, wp=2 * W):
    s_sigma = 300 / (k_sigma * 400e3 / w)
    s_tau = 160 / ((k_tau + 0.05) * 150e3 / wp)
    return s_sigma * s_tau / math.hypot(s_sigma, s_tau)


@pytest.mark.parametrize(
    ("feature", "k_sigma", "k_tau", "w", "wp"),
    [
        ({}, 1, 1, W, 2 * W),
        ({"type": "key"}, 1.9, 1.7, W - SLOT, 2 * W - SLOT),
        ({"type": "disc_key"}, 1.55, 1.7, W - SLOT, 2 * W - SLOT),
        ({"type": "two_keys"}, 1.9, 1.7, W - 2 * SLOT, 2 * W - 2 * SLOT),
        ({"type": "spline"}, 1.6, 2.45, W * 0.87**3, 2 * W * 0.87**3),
        ({"type": "involute_spline", "root_ratio": 0.9}, 1.6, 1.5, W * 0.729, 2 * W * 0.729),
        ({"type": "thread"}, 2.2, 1.7, W * 0.87**3, 2 * W * 0.87**3),
        ({"type": "flats"}, 1.55, 1.7, 0.8 * W, 1.6 * W),
        ({"type": "hole", "hole_mm": 7.5}, 2 + 0.2 / 3, 1.8 + 0.1 / 3, W * 0.769, 2 * W * 0.85),
        ({"type": "hole", "hole_mm": 10}, 1.8 + 0.32 / 3, 1.8 + 0.1 / 3, W * 0.692, 2 * W * 0.8),
        ({"type": "groove", "depth_mm": 2, "radius_mm": 1}, 2.375, 1.8, W * 0.92**3, 2 * W * 0.92**3),
    ],
)
def test_notch(feature, k_sigma, k_tau, w, wp):
    found = checked(shaft(feature)).checks["X.fatigue"].value
    assert found == pytest.approx(by_hand(k_sigma / 0.81, k_tau / 0.76, w, wp))


@pytest.mark.parametrize(
    ("feature", "keys", "k_sigma", "k_tau"),
    [
        ({"fit": "press"}, {}, 3.7, 2.6),
        ({"fit": "sliding"}, {"finish": "raw"}, 2.4 + 0.45, 1.8 + 0.45),
        ({"fit": "transition"}, {"finish": "raw", "hardening": "induction"}, 2.75 / 1.5, 2.15 / 1.5),
        ({}, {"hardening": "shot"}, 1 / 0.81 / 1.1, 1 / 0.76 / 1.1),
        ({"fit": "press"}, {"factors": {"X": {"k_sigma": 2, "size_sigma": 0.8}}}, 2.5, 2.6),
        (
            {"fit": "press"},
            {"hardening": "induction", "factors": {"X": {"k_sigma": 3, "size_sigma": 1}}},
            2,
            2.6 / 1.5,
        ),
    ],
)
def test_fit_surface_and_hardening(feature, keys, k_sigma, k_tau):
    assert checked(shaft(feature, **keys)).checks["X.fatigue"].value == pytest.approx(by_hand(k_sigma, k_tau))


def test_the_worse_of_notch_and_fit_counts_for_each_stress():
    found = checked(shaft({"type": "key", "fit": "transition"})).checks["X.fatigue"].value
    assert found == pytest.approx(by_hand(2.75, 1.7 / 0.76, W - SLOT, 2 * W - SLOT))


def test_corrosion_durability_and_peak_factors():
    plain = checked(shaft()).checks
    hard = checked(shaft(environment="water", durability_factor=0.8, peak_factor=2.5)).checks
    assert hard["X.fatigue"].value == pytest.approx(plain["X.fatigue"].value * 0.6 / 0.8)
    assert hard["X.yield"].value == pytest.approx(plain["X.yield"].value / 2.5)
    assert hard["A.slope"] == plain["A.slope"]


def test_hollow_axle_with_axial_force():
    study = shaft(bending_ratio=0, limits={"equivalent_stress_mpa": 100, "twist_deg_per_m": 1})
    study["segments"][0]["bore_mm"] = 30
    study["loads"][0]["fx_n"] = 20_000
    design, w = checked(study), W * (1 - 0.6**4)
    bending, axial, shear = 400e3 / w, 20_000 / (AREA * 0.64), 150e3 / w
    assert design.checks["X.yield"].value == pytest.approx(
        1 / math.hypot((bending + axial) / 500, shear / 300)
    )
    normal = (bending / 2 / 0.81 + 0.1 * (bending / 2 + axial)) / 300
    assert design.checks["X.fatigue"].value == pytest.approx(
        1 / math.hypot(normal, (1 / 0.76 + 0.05) * shear / 320)
    )
    assert design.checks["S.stress"].value == pytest.approx(math.sqrt(500e3**2 + 0.75 * 300e3**2) / w)
    assert design.checks["twist"].value == pytest.approx(math.degrees(300e6 / (80_000 * w * 50)))
    assert design.mass_kg == pytest.approx(AREA * 0.64 * 1000 * 7.85e-6)


def stepped(left, right):
    segments = [{"name": "L", "length_mm": 400, **left}, {"name": "R", "length_mm": 600, **right}]
    return shaft(segments=segments, features=[])


def test_a_step_takes_its_fillet_and_the_fit_of_the_part_on_its_thinner_side():
    study = stepped({"diameter_mm": 50, "fillet_mm": 1}, {"diameter_mm": 54})
    assert checked(study).checks["L_R.fatigue"].value == pytest.approx(by_hand(1.9 / 0.81, 1.6 / 0.76))
    study["features"] = [{"name": "hub", "on": "L", "fit": "press"}]
    assert checked(study).checks["L_R.fatigue"].value == pytest.approx(by_hand(3.7, 2.6))


def test_equal_diameters_make_no_notch():
    study = stepped({"diameter_mm": 50}, {"diameter_mm": 50})
    assert checked(study).checks["L_R.fatigue"].value == pytest.approx(by_hand(1 / 0.81, 1 / 0.76))


def test_a_thin_wall_on_the_thicker_side_of_a_step_is_checked():
    study = stepped({"diameter_mm": 50}, {"diameter_mm": 52, "bore_mm": 49})
    w = math.pi * (52**4 - 49**4) / (32 * 52)
    assert checked(study).checks["L_R.yield"].value == pytest.approx(w / math.hypot(400e3 / 500, 150e3 / 300))


def test_a_keyway_that_reaches_the_bore_fails():
    study = shaft({"type": "key"})
    study["segments"][0]["bore_mm"] = 40
    design = checked(study)
    assert not design.checks["X.yield"].passes
    assert any("cannot be made" in warning for warning in design.warnings)


@pytest.mark.parametrize(
    ("study", "warning"),
    [
        (shaft({"type": "groove", "depth_mm": 4, "radius_mm": 1}), "X: h/r"),
        (shaft(hardening="nitrided"), 'the gain of hardening = "nitrided" is known only'),
        (
            shaft(hardening="induction", material="45-HB270"),
            'the gain of hardening = "induction" is known only',
        ),
        (stepped({"diameter_mm": 52}, {"diameter_mm": 50, "fillet_mm": 0.4}), "L_R: r/d"),
        (stepped({"diameter_mm": 200}, {"diameter_mm": 210}), "a diameter is over 200"),
        (shaft(material=STEEL | {"ultimate_mpa": 1300}), "the steel is over 1200"),
    ],
)
def test_leaving_a_table_on_its_unsafe_side_warns(study, warning):
    assert [text[: len(warning)] for text in checked(study).warnings] == [warning]


def test_beyond_the_fillet_table_a_step_has_the_factor_of_the_highest_shoulder():
    """Peterson's charts give Kt = 3.2 in bending at r/d = 0.02 and D/d = 6, and 2.2 in torsion at D/d = 2."""
    last, beyond, far = (
        checked(stepped({"diameter_mm": 50, "fillet_mm": 1}, {"diameter_mm": size})) for size in (60, 61, 120)
    )
    assert last.checks["L_R.fatigue"].value == pytest.approx(by_hand(2.3 / 0.81, 2.15 / 0.76))
    assert beyond.checks["L_R.fatigue"].value == pytest.approx(by_hand(3.2 / 0.81, 2.2 / 0.76), rel=0.01)
    assert far.checks["L_R.fatigue"] == beyond.checks["L_R.fatigue"]
    assert last.warnings == beyond.warnings == []


@pytest.mark.parametrize(
    ("keys", "stress"),
    [
        ({"joint": "key"}, 600e3 / (50 * (63 - 14) * 3.5)),
        ({"joint": "two_keys", "key_length_mm": 80}, 600e3 / (1.5 * 50 * 66 * 3.5)),
        ({"joint": "key", "key_open_end": True}, 600e3 / (50 * 56 * 3.5)),
        ({"joint": "key", "key_length_mm": 14}, math.inf),
    ],
)
def test_key(keys, stress):
    study = shaft()
    study["loads"][0] |= keys
    assert checked(study).checks["P.key"].value == pytest.approx(stress)


@pytest.mark.parametrize(
    ("model", "axial", "dynamic", "static", "capacity", "exponent"),
    [
        ("6210", 100, 1000, 1000, 35_100, 3),
        ("6210", 2320, 560 + 2320 * 0.44 / (0.518 * 0.1**0.24), 1760, 35_100, 3),
        ("1210", 105, 1315, 1330, 22_800, 3),
        ("1210", 420, 2600, 2320, 22_800, 3),
        ("22210", 120, 1337.5, 1330, 100_000, 10 / 3),
        ("22210", 480, 2680, 2320, 100_000, 10 / 3),
    ],
)
def test_bearing(model, axial, dynamic, static, capacity, exponent):
    study = shaft(limits={"life_h": 1000}, peak_factor=2)
    study["bearings"] = [
        {"name": "A", "x_mm": 0, "type": "plain"},
        {"name": "B", "x_mm": 1000, "model": model, "locating": True},
    ]
    study["loads"][0]["fx_n"] = -axial
    design = checked(study)
    assert design.checks["B.life"].value == pytest.approx(
        (capacity / (1.3 * dynamic)) ** exponent * 1e6 / 36_000
    )
    assert design.checks["B.static"].value == pytest.approx(2 * static)
    assert design.checks["B.slope"].limit == (0.01 if model == "6210" else 0.05)
    assert design.checks["A.slope"].limit == 0.001


def test_broken_rules_fail():
    segments = [
        {"name": "a", "length_mm": 300, "diameter_mm": 130},
        {"name": "b", "length_mm": 200, "diameter_mm": 60, "step_mm": -71},
        {"name": "c", "length_mm": 200, "diameter_mm": 60, "step_mm": 0},
        {"name": "d", "length_mm": 300, "diameter_mm": 65, "same_as": "b"},
    ]
    bearings = [{"name": "A", "x_mm": 300, "model": "22212"}, {"name": "B", "x_mm": 1000, "model": "22212"}]
    checks = checked(
        shaft(segments=segments, bearings=bearings, material="45-HB240", limits={"life_h": 1})
    ).checks
    assert {name for name, check in checks.items() if not check.passes} == {
        "b.step",
        "d.step",
        "assembly",
        "blank",
        "B.bore",
    }


@pytest.mark.parametrize(
    ("keys", "limits"),
    [
        ({"mechanism": "hoist", "crane": "molten", "duty": "heavy"}, (2.0, 1.8)),
        ({"mechanism": "slewing", "duty": "light"}, (1.5, 1.3)),
        ({"mechanism": "travel", "duty": "parked"}, (None, 1.1)),
        ({"mechanism": "buffer"}, (None, 1.2)),
    ],
)
def test_crane_limits(keys, limits):
    checks = checked(shaft(method="crane", **keys)).checks
    assert (checks["X.fatigue"].limit if "X.fatigue" in checks else None, checks["X.yield"].limit) == limits


def test_a_steel_without_endurance_limits():
    steel = {key: STEEL[key] for key in ("alloy", "ultimate_mpa", "yield_mpa", "shear_yield_mpa")}
    explicit = STEEL | {"endurance_mpa": 301, "shear_endurance_mpa": 154}
    found, expected = (checked(shaft(material=m)).checks["X.fatigue"].value for m in (steel, explicit))
    assert found == pytest.approx(expected)


@pytest.mark.parametrize(
    ("k_sigma", "k_tau", "beta", "printed"), [(4.37, 3.17, 1, 1.18), (4.3, 3.1, 1.6, 1.92)]
)
def test_the_crane_standards_example_on_its_printed_inputs(k_sigma, k_tau, beta, printed):
    normal = fatigue.fatigue_utilisation(825, 0, -1, k_sigma / beta, 0.1, 4400)
    shear = fatigue.fatigue_utilisation(165, 0, -1, k_tau / beta, 0.05, 2500)
    assert 1 / fatigue.combined_utilisation(normal, shear) == pytest.approx(printed, abs=0.005)


def test_the_crane_standards_shaft_passes_only_when_hardened():
    assert not checked(case("crane_shaft")).checks["seat.fatigue"].passes
    assert checked(case("crane_shaft", hardening="induction")).checks["seat.fatigue"].value == pytest.approx(
        1.91, abs=0.005
    )


def test_the_printed_gear_shaft_fails_where_it_was_rounded_down():
    solution = solved(case("gear_shaft"))
    assert solution.status == "infeasible"
    assert {name for name, check in solution.design.checks.items() if not check.passes} == {
        "CE.stress",
        "BK.stress",
    }


def test_a_small_torque_inside_the_balance_tolerance_is_still_carried():
    study = shaft()
    study["loads"] = [
        {"name": "in", "x_mm": 100, "torque_nm": 20_000},
        {"name": "out", "x_mm": 300, "torque_nm": -20_000},
        {"name": "pump", "x_mm": 900, "torque_nm": -95},
    ]
    values = checked(study).values
    assert [values[f"{name}.torque_nm"] for name in ("A", "out", "X", "pump", "B")] == [0, 20_095, 95, 95, 0]


def test_a_segment_that_would_slip_into_its_neighbours_bore_fails():
    study = stepped({"diameter_mm": 50}, {"diameter_mm": 70, "bore_mm": 55})
    assert [name for name, check in checked(study).checks.items() if not check.passes] == ["L.wall"]


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"segments.S.diameter_mm": 19, "limits.deflection_ratio": 0.2}, "the shaft is slender"),
        ({"loads.P.fx_n": -60_000}, "the shaft may buckle"),
        ({"duty": "very_heavy"}, "crane and duty set the safety factors only"),
        ({"bearings.A.model": "6210"}, "bearings.A.model is neither checked nor weighed"),
    ],
)
def test_what_is_not_checked_warns(changes, warning):
    assert [text[: len(warning)] for text in checked(with_choices(shaft(), changes)).warnings] == [warning]


def test_a_key_longer_than_its_segment_warns():
    segments = [
        {"name": "L", "length_mm": 40, "diameter_mm": 50},
        {"name": "R", "length_mm": 960, "diameter_mm": 50},
    ]
    design = checked(with_choices(shaft(segments=segments), {"loads.Q.joint": "key"}))
    assert design.warnings == ["Q: the key is longer than its segment"]
