"""The toy kind, here and in every process that a test starts."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from optimizer import problems

KINDS_FOLDER = str(Path(__file__).parent / "kinds")
ROOT = Path(__file__).parents[1]


@pytest.fixture(autouse=True)
def toy_kind(tmp_path_factory, tmp_path, monkeypatch):
    site = tmp_path_factory.mktemp("site")
    (site / "sitecustomize.py").write_text(
        "from optimizer import problems\n"
        f"problems.__path__.append({KINDS_FOLDER!r})\n"
        "problems.KINDS['toy'] = 'ToyProblem'\n"
    )
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(site), str(ROOT)]))
    monkeypatch.setattr(problems, "__path__", [*problems.__path__, KINDS_FOLDER])
    monkeypatch.setitem(problems.KINDS, "toy", "ToyProblem")
    monkeypatch.chdir(tmp_path)
    return site


@pytest.fixture
def start(tmp_path):
    """Starts `python -m ...` in a process group of its own, with its output in `process.log`."""
    processes = []

    def started(*arguments, module="optimizer", **options):
        log = tmp_path / f"process{len(processes)}.log"
        with log.open("wb") as file:
            command = [sys.executable, "-m", module, *map(str, arguments)]
            options = {"stdout": file, "stderr": file, "start_new_session": True} | options
            process = subprocess.Popen(command, **options)
        process.log = log
        processes.append(process)
        return process

    yield started
    for process in processes:
        if process.poll() is None:
            for child in psutil.Process(process.pid).children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    child.kill()
            process.kill()
            process.wait()
