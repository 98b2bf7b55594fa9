"""`diff`, against the toy kind's closed forms and the folders as pandas reads them."""

import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import optimizer
from optimizer.results import manifest
from tests.helpers import ROOT, case
from tests.tools import MOTORS, driveopt, toy, written

FIXTURES = ROOT / "tests" / "fixtures"


def ran(out, study, table=None):
    cases = {"cases": written("cases.csv", table)} if table else {}
    optimizer.run(study | cases, out=out, jobs=1)
    return out


def lines(comparison):
    return [tuple(None if pd.isna(cell) else cell for cell in row) for row in comparison.inputs.to_numpy()]


def pairs(comparison):
    return [tuple(row) for row in comparison.cases[["case_a", "case_b"]].fillna(-1).to_numpy().tolist()]


def test_a_run_equals_itself():
    found = optimizer.diff(ran("a", toy(3)), "a")
    assert (found.counts, lines(found), len(found.changed)) == ({"same": 3}, [], 0)
    assert "The inputs are the same" in driveopt("diff", "a", "a", "--out", "none.xlsx").stdout


def test_orders_go_by_id_through_insertions_and_a_longer_sweep():
    ran("a", toy(sweep={"rods": [1, 4]}), "id,load_n\n01,9000\n02,9000\ngone,100\n")
    ran("b", toy(sweep={"rods": [1, 2, 4]}), "id,load_n\nnew,100\n02,12000\n01,9000\n")
    found = optimizer.diff("a", "b")
    assert pairs(found) == [
        *((-1, 0), (-1, 1), (-1, 2), (2, 3), (-1, 4), (3, 5), (0, 6), (-1, 7), (1, 8), (4, -1), (5, -1))
    ]
    assert found.matched == {"id": 4}
    assert lines(found) == [
        ("sweep", None, "rods", "[1, 4]", "[1, 2, 4]"),
        ("cases", "02", "load_n", "9000", "12000"),
        ("cases", "gone", None, "present", None),
        ("cases", "new", None, None, "present"),
    ]
    row = found.cases.loc[3]
    assert (row["id"], row["change"], row["size_mm_a"], row["size_mm_b"]) == ("02", "parts", 10, 15)
    assert row["inputs_changed"] == "load_n: 9000 -> 12000"
    assert row["parts_changed"].startswith("size_mm: 10 -> 15")
    a, b = (pd.read_parquet(f"{name}/designs")["mass_kg"] for name in "ab")
    assert row["mass_change_kg"] == b[3] - a[2]
    printed = driveopt("diff", "a", "b").stdout
    assert "4 by id and swept values" in printed
    assert "case 2 in A, 3 in B (02, rods = 1)" in printed


@pytest.mark.parametrize(
    ("before", "after", "expected", "matched"),
    [
        ("load_n\n1\n2\n2\n", "load_n\n7\n2\n1\n2\n", [(-1, 0), (1, 1), (0, 2), (2, 3)], {"inputs": 3}),
        ("load_n\n1\n2\n", "load_n\n1\n3\n", [(0, 0), (1, 1)], {"inputs": 1, "row": 1}),
        ("id,load_n\nx,1\nx,2\n", "id,load_n\nx,3\nx,1\n", [(1, 0), (0, 1)], {"id": 2}),
        ("id,load_n\nx,1\n", "id,load_n\ny,1\n", [(-1, 0), (0, -1)], {}),
        ("load_n\n1\n2\n", "id,load_n,rods\nx,2,1\ny,1,\nz,1,2\n", [(1, 0), (0, 1), (-1, 2)], {"inputs": 2}),
        ("load_n,note\n1,p\n1,q\n", "load_n,note\n1,q\n", [(1, 0), (0, -1)], {"inputs": 1}),
    ],
)
def test_rows_are_matched(before, after, expected, matched):
    found = optimizer.diff(ran("a", toy(), before), ran("b", toy(), after))
    assert (pairs(found), found.matched) == (expected, matched)
    assert driveopt("diff", "a", "b").exit_code == 0


def test_a_new_sweep_meets_the_value_that_the_other_study_has():
    found = optimizer.diff(ran("a", toy()), ran("b", toy(sweep={"duty": ["heavy", "light"]})))
    assert (pairs(found), found.cases["change"].tolist()) == ([(-1, 0), (0, 1)], ["only in B", "same"])


def test_study_keys_catalogues_and_status():
    sweep, own = {"load_n": [10_000, 70_000]}, {"motors": "motors.csv"}
    written("motors.csv", MOTORS)
    ran("a", toy(sweep=sweep, catalogues=own, weights=[{"name": "hook", "load_n": 1}]))
    written("motors.csv", MOTORS.replace("0.009,11", "0.009,12").replace("Кран 007,7.5", "small,2.2"))
    ran(
        "b",
        toy(sweep=sweep, catalogues=own, weights=[{"name": "hook", "load_n": 2}], limits={"stress_mpa": 99}),
    )
    found = optimizer.diff("a", "b")
    assert set(lines(found)) == {
        ("study", None, "weights.hook.load_n", "1", "2"),
        ("study", None, "limits.stress_mpa", None, "99"),
        ("catalogues.motors", "0208", "mass_kg", "11", "12"),
        ("catalogues.motors", "Кран 007", None, "present", None),
        ("catalogues.motors", "small", None, None, "present"),
    }
    assert found.cases["change"].tolist() == ["mass", "status"]
    assert found.cases.loc[0, "mass_change_kg"] == 1
    assert found.cases.loc[1, ["motor_b", "mass_change_kg"]].isna().all()
    assert "optimal -> infeasible" in driveopt("diff", "a", "b").stdout


def test_a_price_changes_the_cost_alone():
    bar = case("bar", ROOT / "configs")
    found = optimizer.diff(ran("a", bar | {"prices": {"other": 2}}), ran("b", bar | {"prices": {"other": 3}}))
    assert found.counts == {"cost": 6}
    assert found.cases["cost_change_pct"].tolist() == pytest.approx([50] * 6)
    assert "(+50 %)" in driveopt("diff", "a", "b").stdout


def test_an_unfinished_run(monkeypatch):
    monkeypatch.setattr(manifest, "MAX_PART_CASES", 2)
    shutil.copytree(ran("a", toy(5)), "b")
    Path("b/designs/part-000000002.parquet").unlink()
    assert optimizer.diff("a", "b").cases["change"].tolist() == [
        "same",
        "same",
        "not done",
        "not done",
        "same",
    ]
    shutil.rmtree("b/designs")
    assert "5 cases, only 0 done" in driveopt("diff", "a", "b").stdout


@pytest.mark.parametrize("name", ["results_v1", "results_v1_travel", "results_v1_formula"])
def test_results_of_the_first_version_open(name):
    count = len(pd.read_parquet(FIXTURES / name / "designs"))
    assert optimizer.diff(FIXTURES / name, FIXTURES / name).counts == {"same": count}


def test_results_of_the_first_version_against_today():
    old = FIXTURES / "results_v1"
    optimizer.run(old / "inputs" / "study.toml", out="new", jobs=1)
    found = optimizer.diff(old, "new")
    assert ("program", None, "version", "0.1.0", optimizer.__version__) in lines(found)
    for side, folder in (("a", old), ("b", Path("new"))):
        stored = pd.read_parquet(folder / "designs")
        assert found.cases[f"status_{side}"].tolist() == stored["status"].tolist()
        assert found.cases[f"mass_{side}_kg"].equals(stored["mass_kg"])
    assert driveopt("diff", old, "new").exit_code == 0


def test_files_hold_what_differs_and_text_stays_text():
    ran("a", toy(), "id,load_n\n=1+1,100\n0208,100\nsame,100\n")
    ran("b", toy(), "id,load_n\n=1+1,20000\n0208,200\nsame,100\n")
    for suffix in ("xlsx", "csv", "parquet"):
        assert driveopt("diff", "a", "b", "--out", f"out.{suffix}").exit_code == 0
    book = openpyxl.load_workbook("out.xlsx")
    ids = next(column for column in book["cases"].columns if column[0].value == "id")
    assert [(cell.value, cell.data_type) for cell in ids[1:]] == [("=1+1", "s"), ("0208", "s")]
    assert book["inputs"].max_row == 3
    assert pd.read_csv("out.csv", dtype=str)["id"].tolist() == ["'=1+1", "0208"]
    assert pd.read_csv("out_inputs.csv", dtype=str)["item"].tolist() == ["'=1+1", "0208"]
    assert pd.read_parquet("out.parquet")["change"].tolist() == ["parts", "inputs"]


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["nowhere"], "nowhere: no such folder"),
        ([FIXTURES / "results_v1"], "kind: is shaft, but toy in a"),
        (["a", "--out", "out.txt"], "must end in .xlsx or .csv or .parquet"),
        (["a", "--out", "a/designs/out.parquet"], "would be read as results"),
        (["a", "--out", "cases.csv"], "is a table that these results were computed from"),
    ],
)
def test_bad_input(arguments, told):
    result = driveopt("diff", ran("a", toy(), "load_n\n100\n"), *arguments)
    assert result.exit_code == 2
    assert told in result.stderr
