"""Time and memory of `standardize` on a sweep of cranes that all differ.

python -m benchmarks.catalogue [--jobs N] [CASES]
"""

import sys
import tempfile
from pathlib import Path

import click
import pandas as pd

import optimizer
from benchmarks import workloads
from benchmarks.million import watched


@click.command(help=__doc__)
@click.option("--jobs", default=2, show_default=True)
@click.argument("cases", default=10_000)
def main(jobs: int, cases: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "out")
        optimizer.run(workloads.cranes(cases, Path(scratch)), out=out, jobs=jobs)
        click.echo(
            "| goal | s | main process, MB | worker, MB | layouts | mean overweight | gap |\n|---"
            + "|---:" * 6
            + "|"
        )
        for goal in ("--layouts=20", "--max-overweight=30"):
            command = [sys.executable, "-m", "optimizer", "standardize", str(out), goal, f"--jobs={jobs}"]
            seconds, own_mb, worker_mb = watched(command)
            chosen = pd.read_parquet(out / "tradeoff.parquet").query("chosen").iloc[0]
            click.echo(
                f"| `{goal}` | {seconds:.0f} | {own_mb:.0f} | {worker_mb:.0f} | {chosen.layouts} "
                f"| {chosen.mean_overweight_pct:.1f} % | {chosen.gap_pct:.2f} % |"
            )


if __name__ == "__main__":
    main()
