"""No command destroys or mixes files, and odd systems and arguments get a result or one line."""

import errno
import os
import shutil
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import optimizer
from optimizer import InputError
from optimizer.results import lock
from optimizer.search import set_cover
from tests.tools import MOTORS, PATIENCE_S, driveopt, saved, snapshot, toy, wait_until, written

ORDERS = "id,load_n\nКран,5\nb,30000\n"
on_linux = pytest.mark.skipif(
    sys.platform != "linux", reason="needs flock, /dev/full and any bytes as a name"
)


def run(study, out="out", **options):
    return optimizer.run(study, out, jobs=1, **options)


def with_tables():
    return toy(cases=written("orders.csv", ORDERS), catalogues={"motors": written("mine.csv", MOTORS)})


@pytest.mark.parametrize("made_by", ["0.1.0", "this version"])
def test_fresh_deletes_only_what_the_program_wrote(made_by):
    if made_by == "0.1.0":
        shutil.copytree(Path(__file__).parents[1] / "fixtures/results_v1", "out")
    else:
        run(with_tables(), keep=2)
    names = "inputs/drawing.pdf", "inputs/cases.txt", "inputs/builtin/note.txt", "alternatives/_notes.txt"
    mine = {Path(written(f"out/{name}", "mine")).relative_to("out"): b"mine" for name in names}
    run(toy(2), fresh=True)
    run(toy(2), "clean")
    assert snapshot("out") == snapshot("clean") | mine


def test_fresh_keeps_a_copy_that_the_user_has_edited():
    run(with_tables())
    written("out/inputs/cases.csv", f"{ORDERS}c,7\n")
    run(toy(), fresh=True)
    assert Path("out/inputs/cases.csv").read_text(encoding="utf-8").endswith("c,7\n")


def test_no_copy_takes_the_place_of_a_file_of_the_user():
    run(toy())
    written("out/inputs/motors.csv", "mine")
    before = snapshot("out")
    with pytest.raises(InputError, match=r"motors\.csv: was not written by this program"):
        run(with_tables(), fresh=True)
    assert snapshot("out") == before


def test_results_are_computed_again_in_place_from_their_own_inputs():
    run(with_tables())
    before = snapshot("out")
    run("out/inputs/study.toml", fresh=True)
    assert snapshot("out") == before


@pytest.mark.parametrize(
    "command",
    [
        "export out --out out/inputs/cases.csv",
        "export out --out out/inputs/builtin/rails.csv",
        "export out --out out/designs/../inputs/new.csv",
        "export out --out orders.csv",
        "export out --out mine.csv",
        "show out --case 0 --study --out out/inputs/study.toml",
        "show out --case 0 --json --out out/manifest.json",
        "new shaft --out orders.csv",
        "catalogue motors --out mine.csv",
    ],
)
def test_no_output_replaces_an_input(command):
    run(with_tables())
    before, result = snapshot("."), driveopt(*command.split())
    assert (result.exit_code, snapshot(".")) == (2, before)
    assert f"{command.split()[-1]}: out: " in result.stderr


@pytest.mark.parametrize(
    "command", ["show out --case 0 --study", "show out --case 0 --json", "new bar", "catalogue rails"]
)
def test_out_writes_what_would_be_printed(command):
    run(with_tables() | {"name": "Кран"})
    assert driveopt(*command.split(), "--out", "file").stdout == ""
    assert Path("file").read_bytes() == driveopt(*command.split()).stdout_bytes


@on_linux
def test_a_full_disk_leaves_the_tables_of_standardize():
    run(toy(12))
    optimizer.standardize("out", layouts=1, jobs=1)
    before = snapshot("out")
    Path("out/.draft2").symlink_to("/dev/full")
    result = driveopt("standardize", "out", "--layouts", 3, "--jobs", 1)
    assert (result.exit_code, snapshot("out")) == (2, before)
    assert "layouts.parquet: No space left on device" in result.stderr


def test_tables_of_two_calls_of_standardize_are_not_mixed():
    run(toy(12))
    optimizer.standardize("out", layouts=1, jobs=1)
    earlier = Path("out/layouts.parquet").read_bytes()
    selection = optimizer.standardize("out", layouts=3, jobs=1)
    pd.testing.assert_frame_equal(pd.read_parquet("out/assignments.parquet"), selection.assignments)
    Path("out/layouts.parquet").write_bytes(earlier)
    with pytest.raises(InputError, match="are of different calls"):
        optimizer.export("out", "all.xlsx")


def test_parts_may_lie_on_another_disk(monkeypatch):
    def within_a_folder(draft, path, replace=os.replace):
        if draft.parent != path.parent:
            raise OSError(errno.EXDEV, "Invalid cross-device link")
        replace(draft, path)

    run(toy(3), "usual")
    monkeypatch.setattr(os, "replace", within_a_folder)
    run(toy(3))
    assert snapshot("out") == snapshot("usual")


def out_of_memory(*arguments, **options):
    raise pa.ArrowMemoryError("malloc failed")


@pytest.mark.parametrize(
    ("command", "module", "name"),
    [("standardize out --layouts 2", set_cover, "maximal"), ("run study.toml --out out", pq, "ParquetFile")],
)
def test_running_out_of_memory_is_one_line_and_loses_nothing(command, module, name, monkeypatch):
    run(saved(toy(12)))
    before = snapshot("out")
    monkeypatch.setattr(module, name, out_of_memory)
    result = driveopt(*command.split(), "--jobs", 1)
    assert (result.exit_code, snapshot("out")) == (2, before)
    assert result.stderr.splitlines()[-1].startswith("error: out of memory")


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("standardize out --jobs 1 --layouts", 0),
        ("standardize out --jobs 1 --max-overweight", 0),
        ("run study.toml --out one --set load_n=5 --jobs", 0),
        ("run study.toml --out kept --keep", 2),
        ("show out --case", 2),
        ("show out --case 0 --rank", 2),
        ("report out --out a.html --case", 2),
        ("report study.toml --out a.html --case", 2),
    ],
)
@pytest.mark.parametrize("number", [10**20, 10**308])
def test_a_huge_number_gives_a_result_or_a_refusal(command, status, number):
    run(saved(toy(12)), keep=2)
    assert driveopt(*command.split(), number).exit_code == status


def test_more_layouts_than_cases_give_each_its_optimum():
    run(toy(12))
    assert optimizer.standardize("out", layouts=10**20, jobs=1).assignments["overweight_pct"].eq(0).all()


@on_linux
def test_names_of_files_need_not_be_utf8():
    study, folder = os.fsdecode("кран.toml".encode("cp1251")), os.fsdecode(b"\xff")
    cases = written(os.fsdecode(b"\xfe.\xfd"), ORDERS)
    assert driveopt("run", saved(toy(), study), "--set", f"cases={cases}", "--jobs", 1).exit_code == 0
    Path("results/_xea_xf0_xe0_xed").rename(folder)
    for command in (
        ("standardize", folder, "--layouts", 1, "--jobs", 1),
        ("export", folder, "--out", f"{folder}.csv"),
        ("export", folder, "--out", f"{folder}/{folder}.xlsx"),
        ("report", folder, "--out", f"{folder}.html"),
        ("show", folder, "--case", 1, "--study", "--out", "one.toml"),
    ):
        assert driveopt(*command).exit_code == 0
    assert tomllib.loads(Path("one.toml").read_text())["name"] == r"\xea\xf0\xe0\xed case 1"
    assert "name: '\\udcff' is not valid text" in driveopt("run", study, "--set", f"name={folder}").stderr


@on_linux
@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_still_has_one_writer(code, monkeypatch):
    import fcntl

    def no_locks(*arguments):
        raise OSError(code, os.strerror(code))

    run(toy(3))
    monkeypatch.setattr(fcntl, "flock", no_locks)
    assert run(toy(4), fresh=True).statuses == {"optimal": 4}
    with lock.locked(Path("out")), pytest.raises(InputError, match=r"has no locks.*delete out/\.writer"):
        run(toy(4))


@on_linux
def test_without_locks_a_killed_run_resumes(start, toy_kind):
    with (toy_kind / "sitecustomize.py").open("a") as site:
        site.write("import errno, fcntl\ndef no(*_): raise OSError(errno.ENOLCK, 'no')\nfcntl.flock = no\n")
    command = "run", saved(toy(100, faults={"delay_s": 0.01})), "--out", "out", "--jobs", 1
    killed = start(*command)
    wait_until(Path("out/manifest.json").exists)
    killed.kill()
    killed.wait()
    assert Path("out", lock.MARKER).exists()
    assert start(*command).wait(PATIENCE_S) == 0


@pytest.mark.parametrize("litter", [".DS_Store", "Thumbs.db", "desktop.ini", "._designs"])
def test_what_a_file_manager_leaves_does_not_fill_a_folder(litter):
    Path("out").mkdir()
    written(f"out/{litter}", "x")
    assert run(toy()).statuses == {"optimal": 1}
    assert Path("out", litter).exists()


@pytest.mark.parametrize(
    ("name", "folder"),
    [
        ("CON", "_CON"),
        ("nul", "_nul"),
        ("Com1.v2", "_Com1.v2"),
        ("aux. ", "_aux"),
        ("conveyor", "conveyor"),
        ("x" * 99 + ". y", "x" * 99),
        ("起" * 100, "起" * 66),
    ],
)
def test_a_default_folder_has_a_name_that_every_system_takes(name, folder):
    assert run(toy(name=name), None).folder == Path("results", folder)
