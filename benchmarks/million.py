"""Time and memory of sweeps of 100 000 and 1 000 000 cases, and how fast pandas reads the result.

    python -m benchmarks.million [--jobs N] [CASES ...]

The cases are stepped bars, the cheapest kind, so that the pipeline's share of the cost is the largest.
Each size is a `driveopt run` of its own, and the resident memory of its processes is sampled.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import click
import pandas as pd
import psutil
import tomli_w

SAMPLE_EVERY_S = 0.1
TORQUES = 100


def study(cases: int) -> dict:
    """A bar whose diameter is to be found, under so many different pairs of force and torque."""
    forces = cases // TORQUES
    return {
        "kind": "bar",
        "segments": [
            {"name": "root", "length_mm": 500, "diameter_ratio": 1.5},
            {"name": "tip", "length_mm": 700, "diameter_ratio": 1},
        ],
        "limits": {"tension_mpa": 80, "shear_mpa": 60, "displacement_mm": 0.4, "twist_deg_per_m": 1},
        "sweep": {
            "segments.tip.force_n": {"from": 10_000, "to": 10_000 + 20 * (forces - 1), "step": 20},
            "segments.tip.torque_nm": {"from": 20, "to": 20 * TORQUES, "step": 20},
        },
    }


def watched(command: list[str]) -> tuple[float, float, float]:
    """Seconds, and the peak resident megabytes of the command and of its largest worker."""
    start, own, worker = time.perf_counter(), 0, 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            own = max(own, process.memory_info().rss)
            worker = max([worker, *(child.memory_info().rss for child in process.children())])
        time.sleep(SAMPLE_EVERY_S)
    if process.returncode:
        raise click.ClickException(f"the run ended with status {process.returncode}")
    return time.perf_counter() - start, own / 1e6, worker / 1e6


def measure(cases: int, jobs: int) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        file, out = Path(scratch, "bars.toml"), Path(scratch, "out")
        file.write_text(tomli_w.dumps(study(cases)), encoding="utf-8")
        command = [sys.executable, "-m", "optimizer", "run", str(file), "--out", str(out), f"--jobs={jobs}"]
        seconds, own_mb, worker_mb = watched(command)
        start = time.perf_counter()
        designs = pd.read_parquet(out / "designs")
        read_s = time.perf_counter() - start
        if not designs["case"].equals(pd.Series(range(cases))):
            raise click.ClickException("the rows are not the cases in order")
        parts = [part.stat().st_size for part in (out / "designs").iterdir()]
    return (
        f"| {cases} | {seconds:.1f} | {cases / seconds:.0f} | {own_mb:.0f} | {worker_mb:.0f} "
        f"| {len(parts)} | {sum(parts) / 1e6:.1f} | {read_s:.2f} |"
    )


@click.command(help=__doc__)
@click.option("--jobs", default=2, show_default=True)
@click.argument("sizes", nargs=-1, type=click.IntRange(TORQUES))
def main(jobs: int, sizes: tuple[int, ...]) -> None:
    click.echo(
        "| cases | run, s | cases/s | main process, MB | worker, MB | parts | disk, MB | pandas read, s |"
    )
    click.echo("|---:" * 8 + "|")
    for cases in sizes or (100_000, 1_000_000):
        click.echo(measure(cases - cases % TORQUES, jobs))


if __name__ == "__main__":
    main()
