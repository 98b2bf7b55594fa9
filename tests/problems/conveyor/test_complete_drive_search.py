"""The search of a whole drive against the enumeration of reduced catalogues."""

import numpy as np
import pandas as pd
import pytest

import optimizer
from optimizer.problems.conveyor import checks
from optimizer.problems.conveyor.drive import Drive
from optimizer.problems.core.batch import Restrictions
from optimizer.problems.core.solution import solve_batch
from tests.helpers import assert_equals_enumeration, every_design, problem_of, solved, with_choices
from tests.problems.conveyor.random_drives import UNITS, idle, whole


def study_of(seed):
    if seed % 4:
        return whole(seed)
    pd.DataFrame(UNITS).to_csv("units.csv", index=False)
    return whole(seed) | {"catalogues": {"gearmotors": "units.csv"}}


def reduced(study, seed, most=2):
    """The options of the best design, of the best with a stronger motor, and some neighbours."""
    rng, problem = np.random.default_rng(seed), problem_of(study)
    found = problem.search().picks
    picks = [*found, *problem_of(study | {"peak_factor": 6.0}).search().picks]
    assert picks, seed
    lists = {}
    for at, (path, choice) in enumerate(problem.choices.items()):
        near = np.clip(picks[0][at] + rng.choice([-1, 1], most), 0, len(choice.options) - 1)
        numbers = list(dict.fromkeys([*(pick[at] for pick in picks), *near]))
        lists[path] = [choice.options[n] for n in numbers[: most + (not path.startswith("shaft."))]]
    return with_choices(study, lists)


@pytest.mark.parametrize("seed", range(14))
def test_equals_enumeration(seed):
    study = reduced(study_of(seed), seed)
    assert assert_equals_enumeration(study, keep=7).status == "optimal"


@pytest.mark.parametrize("seed", range(2))
def test_an_idle_pulley_equals_enumeration(seed):
    assert assert_equals_enumeration(reduced(idle(seed), seed, 5)).status == "optimal"


def test_no_train_of_the_full_catalogues_has_a_lighter_drive():
    """Every passing train on every drum gets a search of its own shaft, with no bound between them."""
    problem = problem_of(whole(11))
    best, couplings = problem.search().objective[0], problem.alone.couplings
    trains = problem.alone.trains(0)
    trains = trains.take(trains.objective + problem.drum_objectives[trains.drum] < best)
    extras = couplings.on(trains.couplings, np.array(problem.lead.model.sizes)).min(axis=-1)
    shafts = list(map(problem.shaft_on, trains.drum.tolist(), trains.peak.tolist(), extras))
    masses = [one.objective.min(initial=np.inf) for one in shafts[0].batch(shafts).search(1)]
    assert len(shafts) > 10 and (trains.objective + masses).min() == pytest.approx(best, rel=1e-12)


@pytest.mark.parametrize("seed", [2, 3, 9])
def test_the_screens_drop_no_train_that_passes(seed):
    problem = problem_of(whole(seed))
    demands, trains = problem.alone.demands, problem.alone.trains(0)
    every = np.indices((len(problem.drums_mm), len(demands.motors), len(demands.gearboxes))).reshape(3, -1)
    every = every[:, np.random.default_rng(seed).random(every.shape[1]) < 0.3]
    drive = Drive(demands, every[0] * 0, *every)
    passing = drive.take(checks.of_train(drive).passes())
    if "coupling" in problem.choices:
        passing = passing.take(checks.coupling_passes(checks.OutputCoupling(passing, np.array([-1]))))
    expected = set(zip(passing.drum, passing.option["motor"], passing.option["gearbox"], strict=True))
    assert len(expected) > 20 and expected <= set(zip(*trains[:3], strict=True))


def test_a_group_gives_the_digits_of_its_cases_alone():
    studies = [
        with_choices(whole(8), {"duty.capacity_t_h": load, "speed_m_s": 1 + load / 200})
        for load in (50, 140, 290)
    ]
    problems = list(map(problem_of, studies))
    assert len({problem.batch_key() for problem in problems}) == 1
    for together, study in zip(solve_batch(problems, 2, True), studies, strict=True):
        assert together.alternatives == solved(study, 2).alternatives


@pytest.mark.parametrize("seed", [0, 1, 3, 7])
@pytest.mark.parametrize("narrowed", ["drive", "all"])
def test_a_narrowed_search_equals_enumeration(seed, narrowed):
    problem, rng = problem_of(reduced(study_of(seed), seed)), np.random.default_rng(seed)
    paths = [path for path in problem.choices if narrowed == "all" or path.startswith(("motor", "gear"))]
    options = {}
    for path in paths:
        count = len(problem.choices[path].options)
        two = np.sort([rng.permutation(count)[:2] for _ in range(30)], axis=1)
        two[rng.random(30) < 0.2, 1:] = -1
        options[path] = two
    best = problem.alone.best_within(Restrictions(np.zeros(30, int), options))
    picks = every_design(problem)
    result = problem.evaluate(picks)
    weight = np.where(result.passes(), result.objective(problem.objective), np.inf)
    columns = dict(zip(problem.choices, picks.T, strict=True))
    expected = [
        weight[np.all([np.isin(columns[path], options[path][n]) for path in paths], axis=0)].min()
        for n in range(30)
    ]
    np.testing.assert_allclose(best.objective, expected, rtol=1e-9)
    served = best.objective < np.inf
    again = problem.evaluate(best.picks[served])
    assert served.any() and again.passes().all()
    np.testing.assert_allclose(again.objective(problem.objective), best.objective[served], rtol=1e-9)


@pytest.mark.parametrize("how", [{"stock": {"motor": 2, "gearbox.frame": 2, "shaft_set": 2}}, {"layouts": 3}])
def test_a_range_is_standardized_and_each_order_passes(how):
    study = whole(8) | {"sweep": {"duty.capacity_t_h": [60, 120, 240], "duty.lift_m": [0, 6]}}
    optimizer.run(study, "r", jobs=1)
    optimizer.standardize("r", jobs=1, **how)
    results, bill = optimizer.Results("r"), pd.read_parquet("r/bom.parquet")
    assert all(results.case(case, assigned=True).design.feasible for case in range(6))
    assert bill.groupby("part")["count"].sum()[["motor", "gearbox", "coupling", "drum"]].tolist() == [6] * 4
