"""Time and memory of `standardize` on a sweep of cranes that all differ, or on the demo's.

python -m benchmarks.catalogue [--jobs N] [--goal OPTIONS] [--demo] [CASES]
"""

import sys
import tempfile
from pathlib import Path

import click
import pandas as pd

import optimizer
from benchmarks import workloads
from benchmarks.million import watched

GOALS = ("--stock wheel_set=6 --stock motor=6 --stock gearbox.frame=6", "--layouts 20")
DEMO = Path(__file__).parents[1] / "configs" / "crane_range.toml"
DEMO_GOALS = (GOALS[0], "--layouts 12", "--stock wheel_set=4 --stock motor=8 --stock gearbox=11")


@click.command(help=__doc__)
@click.option("--jobs", default=2, show_default=True)
@click.option(
    "--goal", "goals", multiple=True, help="The options of `standardize`, in place of the usual two."
)
@click.option("--demo", is_flag=True, help="The demo's 600 cranes, in place of CASES.")
@click.argument("cases", default=10_000)
def main(jobs: int, goals: tuple[str, ...], demo: bool, cases: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "out")
        optimizer.run(DEMO if demo else workloads.cranes(cases, Path(scratch)), out=out, jobs=jobs)
        click.echo(
            "| goal | s | main, MB | worker, MB | served | mean overweight | worst | gap |\n|---"
            + "|---:" * 7
            + "|"
        )
        for goal in goals or (DEMO_GOALS if demo else GOALS):
            command = [
                sys.executable,
                "-m",
                "optimizer",
                "standardize",
                str(out),
                *goal.split(),
                f"--jobs={jobs}",
            ]
            seconds, own_mb, worker_mb = watched(command)
            table = "margins" if "--stock" in goal else "tradeoff"
            chosen = pd.read_parquet(out / f"{table}.parquet").query("chosen").iloc[0]
            gap = "none known" if pd.isna(chosen.gap_pct) else f"{chosen.gap_pct:.2f} %"
            click.echo(
                f"| `{goal}` | {seconds:.0f} | {own_mb:.0f} | {worker_mb:.0f} | {chosen.covered} "
                f"| {chosen.mean_overweight_pct:.1f} % | {chosen.worst_overweight_pct:.0f} % | {gap} |"
            )


if __name__ == "__main__":
    main()
