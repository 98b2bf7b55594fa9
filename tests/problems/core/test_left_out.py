"""An optional choice that is left out takes its usual option, or else the best one."""

from dataclasses import replace

import numpy as np
import pytest

import optimizer
from optimizer.errors import InputError
from optimizer.problems import problem_class
from tests.tools import toy
from tests.toy_kind import toy_kind  # noqa: F401

MOTOR = {"power_kw": 3, "speed_rpm": 950, "duty_pct": 40, "start_torque_ratio": 2, "max_torque_ratio": 3}
MOTOR |= {"inertia_kg_m2": 0.02, "mass_kg": 40}


@pytest.fixture(autouse=True)
def optional_size(toy_kind, monkeypatch):  # noqa: F811
    """The toy's size becomes optional. It is usually 50 with a motor of over 5 kW."""
    kind = problem_class("toy")
    build = kind.__init__

    def with_optional_size(self, spec, library):
        build(self, spec, library)
        self.choices["size_mm"] = replace(self.choices["size_mm"], optional=True)

    def usual_options(self, path, picks):
        return np.where(self.motors["power_kw"][picks[:, 1]] > 5, self.choices[path].options.index(50), -1)

    monkeypatch.setattr(kind, "__init__", with_optional_size)
    monkeypatch.setattr(kind, "usual_options", usual_options)


@pytest.mark.parametrize(
    ("load_n", "power_kw", "size_mm", "failing"),
    [
        (20_000, 7, 50, []),
        # 100 MPa takes a size of √(load/100), among 10, 15, ... 55.
        (20_000, 3, 15, []),
        (70_000, 3, 30, ["power"]),
        (400_000, 3, 55, ["stress", "power"]),
    ],
)
def test_check_takes_the_usual_option_or_the_lightest_that_fails_least(load_n, power_kw, size_mm, failing):
    design = optimizer.check(toy(load_n=load_n, motor=MOTOR | {"power_kw": power_kw}))
    assert (design.choices["size_mm"], design.failing) == (size_mm, failing)


def test_only_the_choices_that_are_not_optional_must_be_fixed():
    with pytest.raises(InputError, match=r"^motor: not fixed"):
        optimizer.check(toy())


def test_each_candidate_gets_the_option_of_its_own_case():
    study = toy(sweep={"load_n": [5000, 30_000, 80_000]})
    motors = optimizer.load_study(study).library["motors"]
    cases, rows = np.tile([2, 0, 1], len(motors)), np.arange(len(motors)).repeat(3)
    found = optimizer.evaluate(study, {"case": cases, "motor": motors["model"][rows]})
    sizes = np.where(motors["power_kw"][rows] > 5, 50, np.array([10, 20, 30])[cases])
    assert found["mass_kg"].to_numpy() == pytest.approx(motors["mass_kg"][rows] + sizes)
