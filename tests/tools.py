"""What the tests of studies, runs and results share."""

import shutil
import time
from pathlib import Path

import pandas as pd
import psutil
import tomli_w
from click.testing import CliRunner

from optimizer.cli import main

PATIENCE_S = 120
"""Only so that a hang ends as a failure."""
MOTORS = (
    "model,power_kw,speed_rpm,duty_pct,start_torque_ratio,max_torque_ratio,inertia_kg_m2,mass_kg\n"
    "0208,1.5,1416,100,2,2.6,0.009,11\n"
    "Кран 007,7.5,950,40,2.7,3.3,0.125,1250.5\n"
)


def toy(count=None, **keys):
    """A toy study; with a `count`, over so many loads: case n has `load_n` = 100 (n + 1)."""
    sweep = {"sweep": {"load_n": {"from": 100, "to": 100 * count, "step": 100}}} if count else {}
    return {"kind": "toy", "load_n": 20_000, **sweep, **keys}


def saved(study, name="study.toml"):
    Path(name).write_text(tomli_w.dumps(study), encoding="utf-8")
    return name


def written(name, text, encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return name


def driveopt(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def snapshot(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file() and path.name != ".lock")
    return {path.relative_to(folder): path.read_bytes() for path in files}


def other_checkout(folder):
    """A copy of the package to change."""
    for name in ("optimizer", "data", "configs"):
        source = Path(__file__).parents[1] / name
        shutil.copytree(source, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    return folder


def rows_in(folder):
    designs = Path(folder) / "designs"
    return len(pd.read_parquet(designs, columns=["case"])) if any(designs.glob("part-*")) else 0


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def assert_same_results(folder, other):
    """As pandas alone reads them, so order counts too."""
    for table in ("designs", "alternatives"):
        if (Path(other) / table).exists():
            frames = (pd.read_parquet(Path(one) / table) for one in (folder, other))
            pd.testing.assert_frame_equal(*frames, check_exact=True)
