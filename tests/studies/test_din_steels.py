"""`material` draws on `din_steels` under DIN 743, wherever a steel can be named."""

from pathlib import Path

import pandas as pd
import pytest

import optimizer
from tests.helpers import case
from tests.tools import driveopt, saved, written


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_set_takes_either_catalogue_by_the_method():
    study = saved(case("din743_keyway", limits={"fatigue_safety": 1.2}))
    assert driveopt("check", study, "--set", "material=34СrNiМо6").exit_code == 0
    inline = ("material.group=tempered", "material.ultimate_mpa=1200", "material.yield_mpa=1000")
    bare = saved(
        case("din743_keyway", material={"model": "mine"}, limits={"fatigue_safety": 1.2}), "bare.toml"
    )
    assert (
        driveopt("check", bare, *(word for setting in inline for word in ("--set", setting))).exit_code == 0
    )
    refused = driveopt("check", study, "--set", "material=45-HB240")
    assert refused.exit_code == 2
    assert "material: 45-HB240 is among the steels" in refused.output


def test_a_cases_table_with_an_own_priced_catalogue_and_the_study_of_a_case():
    written(
        "mine.csv",
        "grade,group,Rm (MPa),Re (MPa),price\nHard,tempered,1300,1100,9\nSoft,structural,500,300,2\n",
    )
    written("cases.csv", "method,material\ndin743,Hard\ndin743,*\nshigley,St5\n")
    keys = {"cases": "cases.csv", "catalogues": {"din_steels": "mine.csv"}, "prices": {"other": 3}}
    study = case("din743_keyway", objective="cost", material=None, roughness_um=None, mean_stress_case=None)
    del study["segments"][0]["diameter_mm"]
    assert driveopt("run", saved(study | keys), "--out", "out", "--jobs", 1).exit_code == 0
    rows = pd.read_parquet("out/designs").sort_values("case")
    assert rows["cost"].tolist() == pytest.approx((rows["mass_kg"] * [9, 2, 3]).tolist())
    Path("mine.csv").unlink()
    fixed = driveopt("show", "out", "--case", 1, "--study").stdout
    assert 'group = "structural"' in fixed
    assert optimizer.check(written("fixed.toml", fixed)).mass_kg == pytest.approx(rows["mass_kg"].iloc[1])


def test_candidates_name_their_steel_in_any_spelling():
    study = case("din743_keyway", material=["C45", "42CrMo4"])
    rows = optimizer.evaluate(study, pd.DataFrame({"material": ["42 CrMo 4", "С45"]}))
    first, second = rows["utilisation"]
    assert first == pytest.approx(1.5 / 1.27, rel=5e-3)
    assert second > first
