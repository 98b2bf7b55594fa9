"""`check`, `show`, `new` and `catalogue`, and what is printed."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import optimizer
from optimizer.problems import KINDS
from optimizer.reports.terminal import console
from tests.tools import MOTORS, PATIENCE_S, driveopt, saved, toy, written

CASES = Path(__file__).parents[1] / "cases"
FIXED = {"size_mm": 20, "motor": "0208", "load_n": 5000, "catalogues": {"motors": "mine.csv"}}


@pytest.fixture(autouse=True)
def motors():
    written("mine.csv", MOTORS)


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_help_imports_nothing_heavy():
    code = "import sys, optimizer.cli; print(*{'numpy', 'pydantic', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b""


def test_check_lists_the_worst_first_and_exits_1_on_a_failure():
    study = saved(toy(**FIXED, cases="gone.csv", sweep={"nothing": 1}))
    assert driveopt("check", study).exit_code == 0
    result = driveopt("check", study, "--set", "size_mm=5")
    assert result.exit_code == 1
    assert "Mass 16 kg. FAILS 1 of 2 checks; stress governs at 2.000." in result.stdout
    assert [" ".join(line.split()) for line in result.stdout.splitlines() if "toy source" in line] == [
        "stress 200 <= 100 MPa FAIL 2.000 a toy source",
        "power 0.5 <= 1.5 MPa 0.333 a toy source",
    ]


def test_a_run_by_cost_speaks_of_cost():
    study = tomllib.loads((CASES / "bridge_crane.toml").read_text(encoding="utf-8"))
    keys = {
        key: study[key] for key in ("kind", "capacity_t", "span_m", "mass_t", "trolley_mass_t", "speed_m_min")
    }
    keys |= {"objective": "cost", "prices": {"other": 5}}
    printed = driveopt("run", saved(keys), "--out", "out", "--jobs", 1).stdout
    cost = f"{optimizer.read_results('out')['cost'][0]:.0f}"
    assert "proven cheapest" in printed
    assert f"Cost: {cost}" in printed
    driveopt("show", "out", "--study", "--out", "fixed.toml")
    assert f"kg, cost {cost}." in driveopt("check", "fixed.toml").stdout


def test_check_names_the_open_choices():
    result = driveopt("check", saved(toy()))
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith("error: study.toml: size_mm, motor: not fixed")


def test_json_is_strict():
    printed = strict_json(driveopt("check", CASES / "gear_shaft.toml", "--json").stdout)
    assert list(printed)[:7] == ["feasible", "mass_kg", "cost", "choices", "values", "checks", "warnings"]
    assert list(printed)[7:] == ["not_checked", "governing", "sized_by"]
    assert printed["checks"]["A.fatigue"]["value"] is None


@pytest.mark.parametrize("width", [80, 120])
def test_the_sheet_fits_a_terminal_and_cuts_nothing(width, monkeypatch):
    monkeypatch.setattr(console, "PIPED_WIDTH", width)
    lines = driveopt("check", CASES / "gear_shaft.toml").stdout.splitlines()
    design = optimizer.check(CASES / "gear_shaft.toml")
    assert max(map(len, lines)) <= width
    start = lines.index("Checks, worst first") + 2
    assert [line.split()[0] for line in lines[start : start + len(design.checks)]] == [
        name for name, _ in design.worst_first()
    ]
    assert all(check.source in " ".join(" ".join(lines).split()) for check in design.checks.values())


@pytest.mark.parametrize("kind", list(KINDS))
def test_a_starter_runs_and_its_result_passes_check(kind):
    Path("s.toml").write_bytes(driveopt("new", kind).stdout_bytes)
    assert driveopt("run", "s.toml", "--jobs", 1, "--out", "out").exit_code == 0
    row = optimizer.read_results("out").dropna(subset="mass_kg").iloc[-1]
    shown = driveopt("show", "out", "--case", row["case"], "--study")
    Path("fixed.toml").write_bytes(shown.stdout_bytes)
    checked = driveopt("check", "fixed.toml", "--json")
    assert checked.exit_code == 0
    assert strict_json(checked.stdout)["mass_kg"] == pytest.approx(row["mass_kg"], rel=1e-12)
    assert "differs" not in shown.stderr


def test_a_moved_folder_gives_a_study_that_needs_no_file():
    written("rails.csv", "model,head,head_width_mm,wheel_load_kn\nown,flat,77,5\n")
    cases = written("orders.csv", "id,load_n\na,5\nb,30000\n")
    optimizer.run(toy(cases=cases, catalogues={"motors": "mine.csv", "rails": "rails.csv"}), "out", 1, keep=2)
    shutil.move("out", "moved")
    for name in ("rails.csv", "orders.csv", "mine.csv"):
        Path(name).unlink()
    shown = strict_json(driveopt("show", "moved", "--case", 1, "--rank", 2, "--json").stdout)
    assert (shown["inputs"], shown["choices"]) == (
        {"id": "b", "load_n": 30000},
        {"size_mm": 25, "motor": "Кран 007"},
    )
    design = optimizer.check(
        tomllib.loads(driveopt("show", "moved", "--case", 1, "--rank", 2, "--study").stdout)
    )
    assert design.to_dict() == {key: shown[key] for key in design.to_dict()}
    assert design.values["rail_width_mm"] == 77


def test_show_uses_the_catalogues_of_the_day_and_says_when_it_disagrees():
    optimizer.run(toy(load_n=100), "out", 1)
    copy = Path("out/inputs/builtin/motors.csv")
    assert "differs" not in driveopt("show", "out").stdout
    pd.read_csv(copy).eval("mass_kg = mass_kg + 0.1").to_csv(copy, index=False)
    assert "this sheet differs from the row stored by version" in driveopt("show", "out").stdout
    written("out/inputs/study.toml", 'kind = "toy"\nload_n = 7\n')
    assert "study: this copy is not the one that was run" in driveopt("show", "out").stderr


def test_summary_and_show_explain_cases_with_no_design():
    result = driveopt("run", saved(toy(sweep={"load_n": [100, 1e7, -1]})), "--jobs", 1)
    assert result.exit_code == 1
    for words in (
        "optimal     1",
        "Governing checks",
        "case 1  no design passes",
        "case 2  load_n: must be greater",
    ):
        assert words in result.stdout
    assert "Nearest miss" in driveopt("show", "results/study", "--case", 1).stdout
    assert "load_n: must be greater" in driveopt("show", "results/study", "--case", 2).stdout
    invalid = strict_json(driveopt("show", "results/study", "--case", 2, "--json").stdout)
    assert (invalid["status"], invalid["feasible"], invalid["mass_kg"]) == ("invalid", False, None)
    assert driveopt("run", saved(toy(load_n=1e7), "infeasible.toml")).exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("show out --case 2", "case 2: the cases are numbered 0 to 1"),
        ("show out", "Give --case, from 0 to 1"),
        ("show out --case 0 --rank 1", "it was run without --keep"),
        ("show out --case 0 --json --study", "not both"),
        ("show . --case 0", "is not a results folder"),
        ("show gone --case 0", "gone: no such folder"),
        ("run gone.toml", "gone.toml: no such file"),
        ("run out", "out: is a folder"),
        ("run study.toml --out mine.csv", "mine.csv: is a file, not a folder"),
        ("run study.toml --keep 0", "keep: must be a whole number from 1"),
        ("run study.toml --set rods", "not of the form PATH=VALUE"),
        ("run study.toml --set rod=1", "rod: is not a path of this study; did you mean rods?"),
        ("check study.toml --set rods=x", "rods: must be a number, not 'x'"),
        ("catalogue motor", "did you mean motors?"),
    ],
)
def test_wrong_usage_exits_2(arguments, message):
    optimizer.run(saved(toy(2)), "out", 1)
    result = driveopt(*arguments.split())
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_later_format_is_refused():
    optimizer.run(toy(), "out", 1)
    path = Path("out/manifest.json")
    path.write_text(path.read_text().replace('"format_version": 1', '"format_version": 2'))
    assert "format_version: is 2" in driveopt("show", "out").stderr


def test_users_text_is_shown_as_typed_in_any_encoding(start):
    cases = written("orders.csv", 'id,note\nКран,"[red]a[/b] :smile: \x1b[2J\nb"\n')
    optimizer.run(toy(cases=cases), "out", 1)
    assert r"[red]a[/b] :smile: \x1b[2J\nb" in driveopt("show", "out").stdout
    process = start("show", "out", env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert process.wait(PATIENCE_S) == 0
    assert r"\u041a\u0440" in process.log.read_text(encoding="cp1252")


def test_a_closed_pipe_is_no_error(start):
    reading, writing = os.pipe()
    os.close(reading)
    processes = [
        start("check", saved(toy(**FIXED)), stdout=writing),
        start("catalogue", "motors", stdout=writing),
    ]
    processes.append(start("run", "study.toml", stdout=writing, stderr=writing))
    os.close(writing)
    assert [(process.wait(PATIENCE_S), process.log.read_text()) for process in processes] == [(0, "")] * 3
