"""Speed as a ratio to PyNite, all in one run.

    python -m benchmarks.speed [--quick] [--scale N]

Everything but the last row is pinned to one core where the system allows it. PyNite is timed just before
and just after each row, so that a busy machine slows both sides. Sweeps are timed from study to Parquet.
"""

import os
import platform
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import optimizer
from benchmarks import peer, workloads


@contextmanager
def one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set()
    if cores:
        os.sched_setaffinity(0, {min(cores)})
    try:
        with threadpool_limits(1):
            yield
    finally:
        if cores:
            os.sched_setaffinity(0, cores)


def cases_per_s(study: dict[str, Any], folder: Path, jobs: int = 1, some_infeasible: bool = False) -> float:
    start = time.perf_counter()
    summary = optimizer.run(study, out=folder / "out", jobs=jobs, fresh=True)
    seconds = time.perf_counter() - start
    excused = min(summary.statuses.get("infeasible", 0), 0.05 * summary.cases) * some_infeasible
    if summary.statuses.get("optimal", 0) + excused < summary.cases:
        raise click.ClickException(f"not every case is optimal: {summary.statuses}")
    return summary.cases / seconds


def candidates_per_s(count: int, folder: Path) -> float:
    study, rng = optimizer.load_study(workloads.shafts(1, folder, bearings=True)), np.random.default_rng(3)
    candidates = pd.DataFrame(
        {path: rng.choice(c.options, count) for path, c in study.problem(0).choices.items()}
    )
    start = time.perf_counter()
    optimizer.evaluate(study, candidates, case=0)
    return count / (time.perf_counter() - start)


def beside_peer(work: str, measure: Callable[[], float]) -> None:
    with one_core():
        before, ours = peer.analyses_per_s(), measure()
        theirs = (before + peer.analyses_per_s()) / 2
    click.echo(f"| {work} | {ours:.0f} | {theirs:.0f} | {ours / theirs:.2f} × |")


def processor() -> str:
    info = Path("/proc/cpuinfo")
    names = (
        [line for line in info.read_text().splitlines() if line.startswith("model name")]
        if info.exists()
        else []
    )
    return names[0].partition(":")[2].strip() if names else platform.processor()


@click.command(help=__doc__)
@click.option(
    "--quick", is_flag=True, help="A twentieth of the cases: a test of the benchmark, not a result."
)
@click.option(
    "--scale", default=20, show_default=True, help="Fewer cases, for a slow machine. `--quick` is 1."
)
def main(quick: bool, scale: int) -> None:
    scale = 1 if quick else scale
    click.echo(
        f"{processor()}, {os.cpu_count()} cores, Python {platform.python_version()}, numpy {np.__version__}\n"
    )
    click.echo("| work | ours, per s | PyNite, per s | ratio |\n|---|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        shafts, cranes = workloads.shafts(1200 * scale, folder), workloads.cranes(375 * scale, folder)
        beside_peer("proven-optimal six-segment shafts", lambda: cases_per_s(shafts, folder))
        with_bearings = workloads.shafts(1200 * scale, folder, bearings=True)
        beside_peer("the same, with both bearings chosen", lambda: cases_per_s(with_bearings, folder))
        weighed = workloads.weighed_shafts(200 * scale, folder)
        beside_peer("the same, under their own weight", lambda: cases_per_s(weighed, folder))

        tapered, whirling = (
            workloads.tapered_shafts(10 * scale, folder),
            workloads.whirling_shafts(300 * scale, folder),
        )
        beside_peer("the same, on tapered bearings", lambda: cases_per_s(tapered, folder, 1, True))
        beside_peer("the same, with the critical speed governing", lambda: cases_per_s(whirling, folder))

        for method, steel in (("din743", "42CrMo4"), ("shigley", "40Kh-HB240")):
            study = workloads.shafts(300 * scale, folder) | {"method": method, "material": steel}
            beside_peer(f"six-segment shafts by `{method}`", partial(cases_per_s, study, folder))
        beside_peer("proven-optimal travel drives", lambda: cases_per_s(cranes, folder))
        conveyors = workloads.conveyors(50 * scale, folder)
        beside_peer("proven-optimal conveyor drives", lambda: cases_per_s(conveyors, folder))
        beside_peer(
            "candidate shafts through `evaluate`",
            lambda: statistics.median(candidates_per_s(50_000 * scale, folder) for _ in range(5)),
        )
        long = workloads.shafts(2400 * scale, folder)
        one, two = (cases_per_s(long, folder, jobs) for jobs in (1, 2))
        click.echo(f"\nTwo jobs against one, on {2400 * scale} shafts: ", nl=False)
        click.echo(f"{two:.0f} / {one:.0f} per s = {two / one:.2f} ×")


if __name__ == "__main__":
    main()
