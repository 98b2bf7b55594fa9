"""Studies that version 0.3.0 printed, and results that it stored, still mean the drives that they were."""

import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import optimizer
from tests.tools import driveopt, snapshot

FIXTURES = Path(__file__).parents[1] / "fixtures"
JOINT_CHECKS = {
    "travel_disc_brake": {"brake.frame", "gearbox.flange", "wheel_coupling.peak", "stub.fatigue"},
    "travel_drum_brake": {"coupling.bore", "coupling.peak", "wheel_coupling.peak"},
    "conveyor": {"coupling.bore", "coupling.peak", "gearbox.heat"},
    "shaft": set(),
}


def printed(name):
    return tomllib.loads((FIXTURES / f"studies_v3/{name}.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", JOINT_CHECKS)
def test_a_printed_study_is_checked_in_full_with_the_parts_that_it_names(name):
    study = printed(name)
    design = optimizer.check(study)
    assert not design.not_checked
    assert JOINT_CHECKS[name] <= design.checks.keys()
    for path in design.choices.keys() & study.keys():
        given = study[path]
        assert design.choices[path] == (given["model"] if isinstance(given, dict) else given)
    assert "gearbox.bore" not in design.checks
    assert "given, not searched for" in optimizer.report(study, "sheet.html", short=True).read_text("utf-8")


def test_a_printed_wheel_has_the_least_width_for_its_rail():
    study = printed("travel_disc_brake")
    assert optimizer.check(study).choices["wheel_width_mm"] == study["rail"]["head_width_mm"] + 70


@pytest.mark.parametrize(
    ("name", "added"), [("results_v3_travel", "wheel_width_mm"), ("results_v3_conveyor", "motor_coupling")]
)
def test_stored_results_open_whole_without_the_new_choices(name, added):
    results = optimizer.Results(shutil.copytree(FIXTURES / name, "moved"))
    designs = results.designs()
    paths = list(results.manifest.columns.choices)
    assert designs["Mounting"].tolist() == ["left hand", "right hand"]
    assert added not in paths
    for row in designs.to_dict("records"):
        stored = results.case(row["case"])
        assert stored.design.choices.keys() == {*paths, added}
        assert {path: stored.design.choices[path] for path in paths} == {path: row[path] for path in paths}
        assert results.case(row["case"], assigned=True).is_as_assigned
    assert "Parts list" in driveopt("show", "moved", "--case", 1, "--assigned").stdout
    assert "Bill of materials" in optimizer.report(results, "all.html").read_text("utf-8")
    optimizer.export(results, "all.xlsx")
    bom = pd.read_excel("all.xlsx", "bom", engine="calamine")
    assert list(bom) == ["part", "model", "count", "mass_kg", "cost"]
    assert len(optimizer.evaluate("moved/inputs/study.toml", designs[["case", *paths]])) == 2
    assert snapshot("moved") == snapshot(FIXTURES / name)


def test_an_earlier_run_is_explained_and_compared_with_a_new_one():
    old = FIXTURES / "results_v3_travel"
    assert optimizer.why(old, 0, {"wheel_width_mm": 200}).trial.design.choices["wheel_width_mm"] == 200
    optimizer.run(old / "inputs/study.toml", "new", jobs=1)
    comparison = optimizer.diff(old, "new")
    assert comparison.cases["wheel_width_mm_b"].notna().all()
    assert not comparison.cases["parts_changed"].str.contains("wheel_width_mm").any()
    assert "min_frame_mm" not in set(comparison.inputs["key"].dropna())
