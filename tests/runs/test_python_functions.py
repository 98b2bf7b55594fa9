"""`optimizer.solve`, `optimizer.check` and `optimizer.evaluate`."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import optimizer
from optimizer import InputError
from optimizer.runs import evaluate_designs as candidates
from optimizer.studies.study_file import read_study
from tests.tools import toy

GEAR_SHAFT = Path(__file__).parents[1] / "cases" / "gear_shaft.toml"
DIAMETERS = [f"segments.{name}.diameter_mm" for name in ("AC", "CE", "EB", "BK")]


def assert_agrees_with_check(study, frame, result, rows):
    assert result.index.equals(frame.index)
    for row in rows:
        design = optimizer.check(read_study(study, frame.iloc[row].to_dict(), sweeps=False))
        got = result.iloc[row].dropna().to_dict()
        assert (got.pop("feasible"), got.pop("governing")) == (design.feasible, design.governing)
        expected = {f"util.{name}": check.utilisation for name, check in design.checks.items()}
        assert got == pytest.approx(expected | {"mass_kg": design.mass_kg, "utilisation": design.utilisation})


def test_every_public_name_is_there():
    assert all(getattr(optimizer, name) for name in optimizer.__all__)
    assert not hasattr(optimizer, "nothing")


def test_solve_takes_the_studys_own_values_or_one_case_and_writes_nothing():
    assert optimizer.solve(toy(3)).choices["size_mm"] == 15
    assert optimizer.solve(toy(3), case=2).design.values["load_n"] == 300
    assert list(Path().iterdir()) == []


def test_evaluate_maps_options_and_leaves_null_where_a_check_does_not_apply(monkeypatch):
    monkeypatch.setattr(candidates, "BLOCK_ROWS", 2)
    frame = pd.DataFrame(
        {"size_mm": [10, 35, 55], "motor": ["M3BP-71MD-4", "m3bp-112me-4", "M3BP-71MD-4"]}, list("abc")
    )
    result = optimizer.evaluate(toy(), frame)
    assert result.columns[:4].tolist() == ["mass_kg", "feasible", "governing", "utilisation"]
    assert result["util.heat"].isna().tolist() == [True, False, False]
    assert_agrees_with_check(toy(), frame, result, range(3))


@pytest.mark.parametrize("distinct", [5, 400, 100_000])
def test_evaluate_takes_sizes_that_the_study_does_not_offer(distinct):
    chance = np.random.default_rng(distinct)
    frame = pd.DataFrame(chance.choice(np.linspace(40, 70, distinct), (900, 3)), columns=DIAMETERS[:3])
    frame["material"] = chance.choice(["St5", "40Kh-HB240"], len(frame))
    assert_agrees_with_check(GEAR_SHAFT, frame, optimizer.evaluate(GEAR_SHAFT, frame), range(0, 900, 89))


def test_evaluate_takes_the_choices_of_results_with_an_inline_part():
    frame = pd.DataFrame([optimizer.check(GEAR_SHAFT).choices])
    assert optimizer.evaluate(GEAR_SHAFT, frame)["mass_kg"].tolist() == [optimizer.check(GEAR_SHAFT).mass_kg]
    assert len(optimizer.evaluate(GEAR_SHAFT, frame[:0])) == 0


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"size_mm": [10]}, "motor: is open in the study and has no column"),
        ({"size": [10]}, "did you mean size_mm"),
        ({"size_mm": [10, None]}, "size_mm: is empty in the candidates' row 1"),
        ({"size_mm": [10, -5]}, "size_mm: must be greater than 0"),
        ({"size_mm": ["big"]}, "size_mm: must be a number"),
        ({"motor": ["M3BP*"]}, r"motor: 'M3BP\*' is not an option"),
        ({"motor": ["none such"]}, "motor: no model 'none such'"),
        ({"load_n": [1, 2]}, "load_n: is not a choice"),
    ],
)
def test_evaluate_names_what_is_wrong(columns, message):
    with pytest.raises(InputError, match=message):
        optimizer.evaluate(toy(), pd.DataFrame(columns))
