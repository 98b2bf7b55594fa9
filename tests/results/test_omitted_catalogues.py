"""`show --study` names the catalogues that it leaves out, and its advice works as it is printed."""

import json
import shlex
from pathlib import Path

from tests.helpers import ROOT
from tests.tools import driveopt

STEELS = "model,ultimate_mpa,yield_mpa,shear_yield_mpa\nOURS-1,800,550,300\nOURS-2,820,650,390\n"


def shown(*settings):
    study = (ROOT / "configs" / "conveyor.toml").read_text(encoding="utf-8")
    Path("s.toml").write_text(study.partition("[sweep]")[0], encoding="utf-8")
    assert driveopt("run", "s.toml", "--jobs", "1", "--out", "мои results", *settings).exit_code == 0
    Path("elsewhere").mkdir()
    return driveopt("show", "мои results", "--study", "--out", "elsewhere/one.toml").stderr


def material(*options):
    result = driveopt("check", "elsewhere/one.toml", "--json", *options)
    return json.loads(result.stdout)["choices"]["material"] if result.exit_code == 0 else result.stderr


def test_following_the_advice_finds_the_users_other_part(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ours.csv").write_text(STEELS)
    note = shown("--set", "catalogues.steels=ours.csv", "--set", "material=OURS-1")
    Path("ours.csv").unlink()
    other = ("--set", "material=OURS-2")
    assert material() == "OURS-1"
    assert "no model 'OURS-2'" in material(*other)

    options = note.partition("give `check`: ")[2].strip()
    assert material(*shlex.split(options), *other) == "OURS-2"

    study = Path("elsewhere/one.toml")
    head, mark, tail = study.read_text(encoding="utf-8").partition("# [catalogues]")
    assert options in head
    study.write_text(head + (mark + tail).replace("# ", ""), encoding="utf-8")
    assert material(*other) == "OURS-2"


def test_nothing_is_said_of_built_in_catalogues(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "catalogues" not in shown() + Path("elsewhere/one.toml").read_text(encoding="utf-8")
