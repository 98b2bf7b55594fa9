"""Study files, paths and the numbering of cases."""

import copy
import tomllib
from pathlib import Path

import numpy as np
import pytest

from optimizer import InputError, load_study
from optimizer.installed_folders import shipped
from optimizer.problems import KINDS
from optimizer.studies.study_file import to_toml
from tests.tools import driveopt, saved, toy, written

WEIGHTS = [{"name": "Крюк 1", "load_n": 1}, {"name": "b"}]


def all_values(study):
    return [study.values(number) for number in range(len(study))]


def test_rows_are_outermost_and_the_last_sweep_key_fastest():
    cases = written("orders.csv", "id,load_n\na,5\nb,\n")
    study = load_study(
        toy(cases=cases, sweep={"duty": ["light", "heavy"], "rods": {"from": 1, "to": 2, "step": 1}})
    )
    assert all_values(study) == [
        [*row, duty, rods]
        for row in (["a", 5], ["b", None])
        for duty in ("light", "heavy")
        for rods in (1, 2)
    ]
    assert [study.case(number)["load_n"] for number in (0, 7)] == [5, 20_000]
    assert study.excerpt(range(5, 8)).case(7) == study.case(7)


@pytest.mark.parametrize(
    ("bounds", "values"),
    [
        ((0.1, 0.7, 0.1), [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]),
        ((3, 1, -1), [3, 2, 1]),
        ((2, 2, 5), [2]),
        ((1, 2, 1 / 3), [1, 1.3333333333333333, 1.6666666666666665, 2]),
    ],
)
def test_a_range_includes_both_ends_and_does_not_drift(bounds, values):
    study = load_study(toy(sweep={"load_n": dict(zip(("from", "to", "step"), bounds, strict=True))}))
    assert [value for (value,) in all_values(study)] == values


def test_a_range_that_misses_its_end_says_so(caplog):
    assert len(load_study(toy(sweep={"load_n": {"from": 1, "to": 6, "step": 2}}))) == 3
    assert "the steps end at 5 and do not reach 6" in caplog.text


def test_the_largest_grid_is_never_spelt_out():
    study = load_study(toy(10**8))
    assert study.case(10**8 - 1)["load_n"] == 10**10


def test_paths_reach_lists_new_tables_and_inline_parts():
    rail = {"head": "flat", "wheel_load_kn": 5}
    sweep = {
        "weights.Крюк 1.load_n": [7],
        "factors.B.k": [2],
        "rail.head_width_mm": [50],
        "limits": {"stress_mpa": [False]},
    }
    given = toy(weights=WEIGHTS, rail=rail, sweep=sweep)
    before = copy.deepcopy(given)
    study = load_study(given)
    assert study.case(0) == {
        "load_n": 20_000,
        "weights": [{"name": "Крюк 1", "load_n": 7}, {"name": "b"}],
        "rail": rail | {"head_width_mm": 50},
        "factors": {"b": {"k": 2}},
        "limits": {"stress_mpa": False},
    }
    assert given == before
    assert study.base["weights"] == WEIGHTS
    assert [study.varies(path) for path in ("limits", "rail.head", "weights.b")] == [True, False, False]


def test_a_required_key_may_come_from_the_sweep_alone():
    assert len(load_study({"kind": "toy", "sweep": {"load_n": [1, 2]}})) == 2


def test_numpy_values_and_paths_are_taken_in_a_dict():
    study = load_study(
        toy(rods=np.int64(2), cases=Path(written("a.csv", "id\na\n")), sweep={"load_n": np.array([1.5, 2])})
    )
    assert study.case(0) == {"load_n": 1.5, "rods": 2}
    assert type(study.case(0)["rods"]) is int


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"kind": "shaf"}, "kind: 'shaf' is not known; it is one of shaft"),
        ({"sweeps": {}}, "sweeps: unknown key; did you mean sweep?"),
        ({"load_n": -1, "sweep": {"rods": [0, 1]}}, "load_n: must be greater than 0"),
        ({"load_n": float("nan")}, "load_n: must be a number, not nan"),
        ({"load_n": 10**30}, "load_n: is too large a number"),
        (
            {"limits": {"stres_mpa": 1}, "sweep": {"rods": [1, 2]}},
            "limits.stres_mpa: unknown key; did you mean",
        ),
        ({"sweep": {"rods": [0, -1]}}, "rods: must be greater than or equal to 1, not 0 (no case is valid)"),
        ({"sweep": {"lod_n": [1]}}, "sweep.lod_n: is not a path of this study; did you mean load_n?"),
        ({"sweep": {"weights.c.load_n": [1]}, "weights": WEIGHTS}, "did you mean weights.b.load_n?"),
        ({"sweep": {"weights.b.name": ["c"]}, "weights": WEIGHTS}, "sweep.weights.b.name: cannot vary"),
        (
            {"sweep": {"limits": [{}]}},
            "whole list or table; vary the values in it, such as limits.stress_mpa",
        ),
        ({"sweep": {"limits": {"stress_mpa": 5}}}, "sweep.limits.stress_mpa: must be a list of values"),
        ({"sweep": {"size_mm": [[10, 20]]}}, "each value must be one number, word or model"),
        ({"sweep": {"load_n": 5}}, "sweep.load_n: must be a list of values"),
        ({"sweep": {"load_n": []}}, "sweep.load_n: has no values"),
        ({"sweep": {"load_n": {"from": 1, "to": 5}}}, "sweep.load_n.step: is required"),
        ({"sweep": {"load_n": {"from": 1, "to": 5, "step": 0}}}, "0 does not lead from 1 to 5"),
        ({"sweep": {"load_n": {"from": 5, "to": 1, "step": 1}}}, "1 does not lead from 5 to 1"),
        ({"sweep": {"load_n": {"from": 1, "to": float("inf"), "step": 1}}}, "to: must be a finite number"),
        ({"sweep": {"load_n": {"from": 1, "to": 5, "stp": 1}}}, "did you mean step?"),
        ({"sweep": {"duty": {"from": 1, "to": 5, "step": 1}}}, "takes a list of values and not a range"),
        ({"sweep": {"motor.mass_kg": [1]}, "motor": "M3*"}, "needs motor to be an inline table, not 'M3*'"),
        ({"sweep": {"load_n": [1]}, "cases": "orders.csv"}, "load_n: is varied twice"),
        ({"sweep": [1]}, "sweep: must be a table"),
        ({"cases": "order.csv"}, "cases: order.csv: no such file; did you mean orders.csv?"),
        ({"cases": 5}, "cases: must be the name of a file"),
        ({"catalogues": {"motor": "a.csv"}}, "catalogues.motor: is not a catalogue; did you mean motors?"),
        (
            {"sweep": {"load_n": {"from": 1, "to": 10**6, "step": 1}, "rods": list(range(1, 102))}},
            "sweep: makes 101,000,000 cases (101 x 1000000); the most is 100,000,000",
        ),
    ],
)
def test_bad_input_exits_2_names_the_key_and_writes_nothing(keys, message):
    written("orders.csv", "load_n\n5\n")
    result = driveopt("run", saved(toy(**keys)))
    assert result.exit_code == 2
    assert result.stderr.startswith("error: study.toml: ")
    assert message in result.stderr
    assert not Path("results").exists()


def test_a_large_study_whose_first_cases_are_invalid_loads():
    sweep = {"rods": [0, 1, 0], "load_n": {"from": 1, "to": 10**6, "step": 1}}
    assert load_study(toy(sweep=sweep)).valid_problem.spec.rods == 1


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_a_study_file_may_be_in_any_usual_encoding(encoding):
    written("s.toml", '# Вал крана\r\nkind = "toy"\r\nname = "Кран"\r\nload_n = 5\r\n', encoding)
    assert load_study("s.toml").name == "Кран"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            'kind = "toy"\nload_n = 1,5\n',
            r"not valid TOML: .*line 2.*load_n = 1,5 \(write decimals with a point",
        ),
        ("#" * 1_000_001, r"is 1.0 MB \(1000001 bytes\); the most is 1 MB"),
        ("a = " + "[" * 5000, "nested too deeply"),
        ("", "kind: is required"),
    ],
    ids=["comma", "large", "deep", "empty"],
)
def test_a_file_that_is_no_study_is_refused(text, message):
    with pytest.raises(InputError, match=f"^s.toml: .*{message}"):
        load_study(written("s.toml", text))


def test_files_are_found_beside_the_study():
    Path("project").mkdir()
    written("project/orders.csv", "load_n\n5\n6\n")
    assert len(load_study(saved(toy(cases="orders.csv"), "project/s.toml"))) == 2


def test_overrides_are_read_by_the_type_of_their_key_and_end_its_sweep():
    overrides = {"load_n": "1,5", "DUTY": "Heavy", "rods": "3", "size_mm": "[20, 30]", "status": "007"}
    overrides |= {
        "limits.stress_mpa": "off",
        "outdoors": True,
        "name": "other",
        "sweep.factors.a.k": "[1, 2]",
    }
    study = load_study(toy(50), overrides)
    assert (study.name, len(study)) == ("other", 2)
    assert study.base == {
        "load_n": 1.5,
        "duty": "heavy",
        "rods": 3,
        "size_mm": [20, 30],
        "status": "007",
        "limits": {"stress_mpa": False},
        "outdoors": True,
    }


def test_an_override_of_a_cases_column_fills_its_empty_cells_and_says_so(caplog):
    study = load_study(toy(cases=written("orders.csv", "id,load_n\na,\nb,5\n")), {"load_n": 7})
    assert [study.case(number)["load_n"] for number in (0, 1)] == [7, 5]
    assert "set only for empty cells" in caplog.text


def test_a_written_study_keeps_the_order_of_its_sweep():
    sweep = {"weights.Крюк 1.load_n": {"from": 1e-7, "to": 3e-7, "step": 1e-7}, "duty": ["light", "heavy"]}
    study = load_study(toy(weights=WEIGHTS, sweep=sweep))
    assert all_values(load_study(tomllib.loads(to_toml(study, {})))) == all_values(study)


@pytest.mark.parametrize("kind", list(KINDS))
def test_the_path_of_every_choice_of_a_kind_resolves(kind):
    study = load_study(shipped("configs") / f"{kind}.toml")
    choices = study.valid_problem.columns(study.varies).choices
    assert [study.paths.resolve(path).path for path in choices] == list(choices)
