"""Time and memory of a sweep of a million travel drives, and how fast pandas reads the result.

    python -m benchmarks.million [--jobs N] [CASES ...]

The cranes all differ, and come as a cases table. Each size is a `driveopt run` of its own, and the resident
memory of its processes is sampled.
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

from benchmarks import workloads

SAMPLE_EVERY_S = 0.1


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
        file, out = Path(scratch, "cranes.toml"), Path(scratch, "out")
        file.write_text(tomli_w.dumps(workloads.cranes(cases, Path(scratch))), encoding="utf-8")
        command = [sys.executable, "-m", "optimizer", "run", str(file), "--out", str(out), f"--jobs={jobs}"]
        seconds, own_mb, worker_mb = watched(command)
        start = time.perf_counter()
        designs = pd.read_parquet(out / "designs")
        read_s = time.perf_counter() - start
        if not designs["case"].equals(pd.Series(range(cases))):
            raise click.ClickException("the rows are not the cases in order")
        optimal = int(designs["status"].eq("optimal").sum())
        parts = [part.stat().st_size for part in (out / "designs").iterdir()]
    return (
        f"| {cases} | {optimal} | {seconds:.1f} | {cases / seconds:.0f} | {own_mb:.0f} | {worker_mb:.0f} "
        f"| {len(parts)} | {sum(parts) / 1e6:.1f} | {read_s:.2f} |"
    )


@click.command(help=__doc__)
@click.option("--jobs", default=2, show_default=True)
@click.argument("sizes", nargs=-1, type=click.IntRange(1))
def main(jobs: int, sizes: tuple[int, ...]) -> None:
    click.echo(
        "| cases | optimal | run, s | cases/s | main, MB | worker, MB | parts | disk, MB | pandas read, s |"
    )
    click.echo("|---:" * 9 + "|")
    for cases in sizes or (1_000_000,):
        click.echo(measure(cases, jobs))


if __name__ == "__main__":
    main()
