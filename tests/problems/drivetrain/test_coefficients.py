"""Every coefficient of the shared drive checks, against figures worked out from docs/methods/travel.md."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.drivetrain.checks import GEARBOX, MOTOR
from optimizer.problems.drivetrain.couplings import COUPLING, CoupledShaft, Coupling
from tests.helpers import ROOT, case, checked, solved

CATALOGUE = {
    "motor": {
        "power_kw": 4,
        "speed_rpm": 1400,
        "duty_pct": 25,
        "start_torque_ratio": 2,
        "max_torque_ratio": 3,
    },
    "gearbox": {"torque_nm": 1000, "thermal_kw": 10, "input_rpm": 1400, "radial_load_kn": 8},
    "coupling": {"torque_nm": 700, "max_speed_rpm": 3000, "max_bore_mm": 60},
}
DEMANDS = {"required_kw": 3, "steady_nm": 20, "start_nm": 30, "heating_nm": 11, "rated_nm": 25}
DEMANDS |= {"gearbox_design_nm": 900, "gearbox_peak_nm": 1700, "mean_input_kw": 2, "radial_n": 5000}


def checks_of(direct_start=False, **columns):
    """The checks of a drive train whose demands are round numbers."""
    drive = SimpleNamespace(
        of=lambda part, column: np.array([columns.get(column, CATALOGUE[part][column])], float),
        switched_off=frozenset(),
        direct_start=direct_start,
        power_source="",
        heating_matters=True,
        has_radial_load=True,
        ambient_factor=0.5,
        **DEMANDS,
    )
    drive.sluggish, result = drive, Evaluation(1)
    result.apply(MOTOR, drive)
    result.apply(GEARBOX, drive)
    return result


@pytest.mark.parametrize(
    ("name", "changes", "demand", "capacity"),
    [
        ("motor.power", {}, 3, 4),
        ("motor.start", {}, 30, 37.5),  # An inverter gives 1.5 times the rated torque,
        ("motor.start", {"max_torque_ratio": 2}, 30, 36),  # but at most 0.72 of the breakdown torque.
        ("motor.start", {"direct_start": True}, 24, 36),  # 1.2 × steady, against 0.72 × locked rotor
        ("motor.heating", {}, 11, 12.5),  # √0.25 of the rated torque
        ("gearbox.torque", {}, 900, 1000),
        ("gearbox.peak", {}, 1700, 2000),
        ("gearbox.heat", {}, 2, 5),
        ("gearbox.radial", {}, 5000, 8000),
    ],
)
def test_demand_and_capacity(name, changes, demand, capacity):
    result = checks_of(**changes)
    check = result.checks[name]
    assert (np.ravel(check.value)[0], check.limit[0]) == pytest.approx((demand, capacity), rel=1e-12)
    assert check.utilisation[0] == pytest.approx(demand / capacity, rel=1e-12)
    if rating := result.definitions[name].rating:
        assert CATALOGUE[name.partition(".")[0]][rating[0]] * rating[1] == capacity


class GivenCoupling(Coupling):
    label, switched_off = "the coupling", frozenset()
    design_nm, peak_nm, speed_rpm, shafts = 600, 1200, 50, (CoupledShaft(0.5), CoupledShaft(0.25))

    def of(self, part, column):
        return CATALOGUE[part][column]


def test_what_a_coupling_bears():
    result = Evaluation(1)
    result.apply(COUPLING, GivenCoupling())
    found = {name: (check.value, check.limit, bool(check.applies)) for name, check in result.checks.items()}
    assert found["torque"] == (600, 700, True) and result.definitions["torque"].rating == ("torque_nm", 1)
    assert (found["peak"], found["speed"], found["bore"]) == (
        (1200, 1400, True),
        (50, 3000, True),
        (0.5, 60, True),
    )


@pytest.mark.parametrize(("stage", "factor"), [("spur", 1.15), ("chain", 1.4)])
def test_the_radial_force_of_a_conveyors_pinion(stage, factor):
    drive = {"type": stage, "diameter_mm": 500, "pinion_mm": 250}
    checks = solved(case("belt_drive", ROOT / "configs", drive=drive)).design.checks
    tangential_n = checks["gearbox.torque"].value / 0.125
    assert checks["gearbox.radial"].value == pytest.approx(factor * tangential_n, rel=1e-12)


def test_the_radial_force_of_a_travel_drives_pinion_and_hauling_drum():
    checks = checked(case("bridge_crane", open_pinion_mm=100)).checks
    assert checks["gearbox.radial"].value == pytest.approx(
        1.15 * checks["gearbox.torque"].value / 0.05, rel=1e-12
    )
    trolley = {"kind": "travel", "machine": "trolley", "capacity_t": 5, "mass_t": 2, "speed_m_min": 30}
    checks = solved(trolley | {"rope": {"drum_diameter_mm": 320, "length_m": 25}}).design.checks
    assert checks["gearbox.radial"].value == pytest.approx(
        1.75 * checks["gearbox.torque"].value / 0.16, rel=1e-12
    )


def test_the_rated_torque_is_power_over_speed():
    check = checked(
        case("bridge_crane", motor={"model": "M", "mass_kg": 30, "inertia_kg_m2": 0.01} | CATALOGUE["motor"])
    ).checks["motor.heating"]
    assert check.limit == pytest.approx(0.5 * 4000 / (1400 * math.pi / 30), rel=1e-12)


def test_a_travel_drives_gearbox_has_its_whole_thermal_rating():
    gearbox = {"model": "G", "ratio": 24.5, "torque_nm": 3000, "efficiency": 0.96, "mass_kg": 90}
    design = checked(case("bridge_crane", gearbox=gearbox | {"thermal_kw": 12, "input_rpm": 1451}))
    assert design.checks["gearbox.heat"].limit == 12
