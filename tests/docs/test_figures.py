"""The figures that the pages quote from a calculation, a catalogue or a limit are those of today's code."""

import re

import pytest

import optimizer
from optimizer.errors import InputError
from optimizer.problems import KINDS, problem_class
from optimizer.problems.core.schema import section_in
from optimizer.runs.single_design import MAX_KEPT
from optimizer.standardizing import (
    candidate_layouts,
    finished_cases,
    layout_selection,
    stock_modules,
    stock_search,
)
from optimizer.studies import study_file
from optimizer.tables.reader import MAX_TABLE_MB
from tests.helpers import ROOT, case, checked, number, solved
from tests.problems.conveyor.test_shaft_problem import freed
from tests.problems.shaft.fatigue_methods.test_published_examples import printed
from tests.tools import driveopt


def text_of(page):
    """On one line, and without the spaces between thousands."""
    text = " ".join((ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8").split())
    return re.sub(r"(?<=\d) (?=\d{3}\b)", "", text)


def assert_says(page, *phrases):
    assert [phrase for phrase in phrases if phrase not in text_of(page)] == []


def test_the_shafts_of_the_printed_examples():
    gear, point = checked(case("gear_shaft")), {at: printed(case("gear_shaft"), at) for at in ("hole", "E")}
    plain, hardened = (checked(case("crane_shaft", hardening=how)) for how in ("none", "induction"))
    assert_says(
        "methods/shafts",
        f"reach {number(gear, 'CE.stress'):.1f} and {number(gear, 'BK.stress'):.1f} MPa",
        f"| {number(gear, 'hole.fatigue'):.2f} | W is {point['hole']['W'] / 1000:.2f} cm³",
        f"| {number(gear, 'EB_BK.fatigue'):.2f} | h/r",
        f"| {number(gear, 'E.fatigue'):.2f} | W is {point['E']['W'] / 1000:.1f} cm³",
        f"| {number(plain, 'seat.fatigue'):.2f} and {number(hardened, 'seat.fatigue'):.2f} |",
    )


def test_the_conveyors_of_the_printed_examples():
    for name in ("belt", "chain"):
        given, best = checked(case(f"{name}_conveyor")), solved(freed(f"{name}_conveyor")).design
        before, after = (design.values["shaft_mass_kg"] for design in (given, best))
        savings = f"{100 * (1 - after / before):.1f} % | {100 * (1 - best.mass_kg / given.mass_kg):.1f} %"
        assert_says("methods/conveyors", f"| {name} | {before:.2f} kg | {after:.2f} kg | {savings} |")
    belt, chain = checked(case("belt_conveyor")), checked(case("chain_conveyor"))
    assert_says(
        "methods/conveyors",
        f"| {number(belt, 'hub.moment_nm'):.0f} N·m, S = {number(belt, 'hub.fatigue'):.1f} |",
        f"| {1.3 * number(belt, 'A.reaction_n'):.0f} N |",
        f"S₁ = {number(chain, 'tight_tension_n'):.0f} N",
        f"| {number(chain, 'sprocket.offset_max_mm'):.1f} mm |",
    )


@pytest.mark.parametrize(
    ("name", "point"),
    [("din743_shoulder", "thin_thick"), ("din743_keyway", "notch"), ("din743_ring_groove", "notch")],
)
def test_the_examples_of_din_743(name, point):
    fatigue, against_yield = (number(checked(case(name)), f"{point}.{of}") for of in ("fatigue", "yield"))
    assert_says("methods/din743", f"| `{name}` | {fatigue:.2f} | {against_yield:.2f} |")


def test_the_examples_of_shigley():
    criteria = ("goodman", "gerber", "elliptic", "soderberg")
    found = [number(checked(case("shigley_7_1", criterion=one)), "notch.fatigue") for one in criteria]
    found += [number(checked(case("shigley_7_1")), "notch.yield")]
    found += [number(checked(case("shigley_7_2")), "notch.fatigue")]
    here = re.findall(r"\| \d\.\d\d \| (\d\.\d\d) \|", text_of("methods/shigley"))
    assert here == [f"{value:.2f}" for value in found]


def test_what_is_said_of_the_built_in_gearboxes():
    head, *rows = (line.split(",") for line in driveopt("catalogue", "gearboxes").stdout.splitlines())
    units = [dict(zip(head, row, strict=True)) for row in rows]
    least, most = (pick(float(unit["efficiency"]) for unit in units) for pick in (min, max))
    assert_says(
        "tables", f"| {least}, the least of", f"of {most} passes {100 * (most / least - 1):.0f} % more"
    )
    assert {unit["thermal_kw"] for unit in units if unit["model"].startswith("D")} == {""}


def test_the_order_list_is_read_with_the_notes_shown(tmp_path):
    table, notes = re.findall(r"```\w+\n(.*?)```", (ROOT / "docs/tables.md").read_text("utf-8"), re.S)[:2]
    (tmp_path / "orders.csv").write_text(table, encoding="utf-8")
    (tmp_path / "study.toml").write_text('kind = "travel"\ncases = "orders.csv"')
    told = driveopt("run", tmp_path / "study.toml", "--jobs", 1, "--out", tmp_path / "results").stderr
    assert set(notes.splitlines()) <= set(told.replace(f"{tmp_path}/", "").splitlines())


def test_a_figure_that_cannot_be_meant_is_refused_as_shown():
    with pytest.raises(InputError) as caught:
        optimizer.solve(case("travel", ROOT / "configs", span_m=22500, sweep=None))
    assert_says("running", f"span_m: {caught.value.cause}")


@pytest.mark.parametrize("kind", KINDS)
def test_the_groups_of_prices(kind):
    groups = section_in(problem_class(kind).schema.model_fields["prices"].annotation).model_fields
    listed = re.search(rf"\| {kind} \| ([^|]*)\|", text_of("costs"))[1]
    assert {"other", *re.findall(r"`(\w+)`", listed)} == set(groups)


def test_the_limits():
    assert_says(
        "running",
        f"of each case, up to {MAX_KEPT} |",
        f"| cases in a study | {study_file.MAX_CASES} |",
        f"| a study file | {study_file.MAX_STUDY_MB} MB |",
        f"| a table | {MAX_TABLE_MB} MB;",
    )
    assert_says("standardize", f"up to {finished_cases.MAX_CASES} cases")
    assert_says(
        "architecture",
        f"at most {stock_modules.CASES_ASKED} cases, and {stock_search.MAX_EXACT} cases ×",
        f"at most {stock_search.MAX_EXACT_PASSING} pass",
        f"a sample of {stock_search.SAMPLE} cases",
        f"a sample of {candidate_layouts.SAMPLE} |",
        f"| {layout_selection.LARGE // 10**6} million cases × candidates",
        f"| {candidate_layouts.MAX_TRIALS // 10**6} million cases × distinct",
        f"about {candidate_layouts.MAX_SEARCHES} such pairs",
    )
