"""Mass and time against other ways of sizing the same shafts, and how long shafts fare.

    python -m benchmarks.quality [--shafts N]

Every method gets the same checks, through the same evaluation, and the same standard sizes.
"""

import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import click
import numpy as np
import psutil
from scipy.optimize import differential_evolution, minimize
from threadpoolctl import threadpool_limits

import optimizer
from benchmarks import workloads
from optimizer.arrays import Floats, Ints
from optimizer.problems.shaft.problem import ShaftProblem


def picks_of(sizes: Floats) -> Ints:
    """Designs from option numbers (candidates, segments). The steel, first, has one option."""
    return np.pad(np.atleast_2d(sizes).astype(int), ((0, 0), (1, 0)))


def last_options(problem: ShaftProblem) -> Ints:
    return np.array([len(problem.choices[path].options) - 1 for path in problem.size_paths])


def exact(problem: ShaftProblem) -> Ints:
    return problem.search().picks[0]


def evolution(problem: ShaftProblem) -> Ints:
    """scipy's defaults, on integers, with whole generations evaluated at once."""

    def penalized(sizes: Floats) -> Floats:
        evaluation = problem.evaluate(picks_of(sizes.T))
        excess = np.minimum(evaluation.utilisations(), 100) - 1
        return evaluation.mass_kg + 1000 * (np.maximum(excess, 0) + (excess > 1e-9)).sum(axis=0)

    bounds = [(0, last) for last in last_options(problem)]
    found = differential_evolution(
        penalized,
        bounds,
        integrality=[True] * len(bounds),
        vectorized=True,
        updating="deferred",
        polish=False,
        rng=0,
    )
    return picks_of(found.x)[0]


def rounded_up(problem: ShaftProblem) -> Ints:
    """SLSQP over sizes that run on smoothly between the standard ones, then each rounded up."""
    sizes, last = [problem.choices[path].sizes for path in problem.size_paths], last_options(problem)
    numbers = [np.arange(len(options)) for options in sizes]
    steps = np.array([segment.step_mm or 0 for segment in problem.spec.segments[1:]])
    rising = np.where(np.arange(len(steps)) < np.argmin(steps), 1, -1)
    lengths = np.array([segment.length_mm for segment in problem.spec.segments])
    corners = np.indices([2] * len(sizes)).reshape(len(sizes), -1).T

    def margins(diameters: Floats) -> Floats:
        place = np.array([np.interp(*each) for each in zip(diameters, sizes, numbers, strict=True)])
        below = np.minimum(place.astype(int), last - 1)
        shares = np.where(corners, place - below, 1 - (place - below)).prod(axis=1)
        evaluation = problem.evaluate(picks_of(below + corners))
        smooth = [check.sense != "=" for check in evaluation.checks.values()]
        used = np.log(np.clip(evaluation.utilisations()[smooth], 1e-3, 1e3)) @ shares
        return np.concatenate([-used, rising * (np.diff(diameters) - steps) / 50])

    start = np.array([options[n] for options, n in zip(sizes, textbook(problem)[1:], strict=True)])
    unit = lengths @ start**2
    found = minimize(
        lambda y: lengths @ (y * start) ** 2 / unit,
        np.ones(len(start)),
        jac=lambda y: 2 * lengths * y * start**2 / unit,
        method="SLSQP",
        bounds=[(options[0] / d, options[-1] / d) for options, d in zip(sizes, start, strict=True)],
        constraints={"type": "ineq", "fun": lambda y: margins(y * start)},
        options={"ftol": 1e-4},
    )
    return picks_of(
        np.minimum([np.searchsorted(o, d - 1e-6) for o, d in zip(sizes, found.x * start, strict=True)], last)
    )[0]


def textbook(problem: ShaftProblem) -> Ints:
    """The lightest shaft for strength alone, enlarged in proportion until it passes everything."""
    keys = problem.spec.model_dump(exclude_unset=True)
    keys["limits"] |= dict.fromkeys(("deflection_ratio", "gear_slope_rad", "bearing_slope_rad"), False)
    strong = optimizer.solve({"kind": "shaft", **keys}).choices
    scales = 1.01 ** np.arange(200)
    sizes = [problem.choices[path].sizes.searchsorted(strong[path] * scales) for path in problem.size_paths]
    picks = picks_of(np.minimum(np.transpose(sizes), last_options(problem)))
    return picks[problem.evaluate(picks).passes().argmax()]


METHODS: dict[str, Callable[[ShaftProblem], Ints]] = {
    "this package": exact,
    "differential evolution": evolution,
    "SLSQP, rounded up": rounded_up,
    "strength first, then enlarged": textbook,
}


def compare(count: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        study = optimizer.load_study(workloads.shafts(count, Path(scratch)))
    click.echo(
        "| method | passes | lightest | mean excess | worst excess | ms a shaft |\n|---" + "|---:" * 5 + "|"
    )
    optimum = None
    for name, method in METHODS.items():
        method(study.problem(0))
        start = time.perf_counter()
        picks = [method(study.problem(case)) for case in range(count)]
        ms = 1000 * (time.perf_counter() - start) / count
        results = [study.problem(case).evaluate(pick[None]) for case, pick in enumerate(picks)]
        mass = np.array([result.mass_kg[0] if result.passes()[0] else np.nan for result in results])
        optimum = mass if optimum is None else optimum
        excess = 100 * (mass / optimum - 1)
        if np.nanmin(excess) < -1e-7:
            raise click.ClickException(f"{name} beat a design that was proven lightest")
        counts = f"{np.isfinite(mass).sum()} | {(excess < 1e-7).sum()}"
        click.echo(
            f"| {name} | {counts} | {np.nanmean(excess):.1f} % | {np.nanmax(excess):.1f} % | {ms:.1f} |"
        )


def long_shafts(count: int) -> None:
    click.echo(
        "\n| segments | statuses | median ms | longest ms | largest gap | peak MB |\n|---:|---"
        + "|---:" * 4
        + "|"
    )
    for segments in (12, 20, 40):
        statuses, times, gap = Counter[str](), [], 0.0
        for seed in range(count):
            start = time.perf_counter()
            solution = optimizer.solve(workloads.long_shaft(segments, seed))
            times.append(1000 * (time.perf_counter() - start))
            statuses[solution.status] += 1
            if solution.mass_kg and solution.lower_bound_kg:
                gap = max(gap, 100 * (1 - solution.lower_bound_kg / solution.mass_kg))
        found = ", ".join(f"{n} {status}" for status, n in statuses.most_common())
        click.echo(
            f"| {segments} | {found} | {np.median(times):.0f} | {max(times):.0f} "
            f"| {gap:.2f} % | {peak_bytes() / 1e6:.0f} |"
        )


def peak_bytes() -> int:
    """The most memory that this process has held."""
    try:
        import resource
    except ImportError:
        return psutil.Process().memory_info().peak_wset
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if psutil.MACOS else 1024)


@click.command(help=__doc__)
@click.option("--shafts", default=100, show_default=True)
def main(shafts: int) -> None:
    with threadpool_limits(1):
        compare(shafts)
        long_shafts(shafts)


if __name__ == "__main__":
    main()
