"""The first page of a sheet."""

import datetime
import math

import pytest

import optimizer
from optimizer import InputError
from optimizer.catalogues.table import builtin
from optimizer.problems import KINDS
from optimizer.problems.core.assembly import LEFT_TO_DESIGNER
from optimizer.reports.html.data_sheet import MAX_CHECKS, checks_that_matter, part_lines
from tests.helpers import ROOT
from tests.reports.conftest import AWKWARD, Page
from tests.reports.designs import sheets
from tests.tools import driveopt

CRANE = {
    "kind": "travel",
    "capacity_t": 10,
    "mass_t": 28.5,
    "trolley_mass_t": 4,
    "span_m": 22.5,
    "speed_m_min": 40,
}


def test_a_crane_s_first_page(tmp_path):
    before = datetime.date.today()
    page = Page(optimizer.report(CRANE | {"motor": "Delphi-112M-6"}, tmp_path / "sheet.html"))
    design = optimizer.solve(CRANE | {"motor": "Delphi-112M-6"}).design
    first = page.text.partition("drawing and diagrams")[0]
    assert page.headings[0] == "Travel drive of a bridge crane"
    assert any(f"Date {day}" in first for day in (before, datetime.date.today()))
    for text in (f"drive-optimizer {optimizer.__version__}", "Signature", "Approved", "Rated load10 t"):
        assert text in first
    ratings = "2.2 kW; 940 rpm; duty 100 %"
    assert page.row("Motor")[1:4] == [
        "Delphi-112M-6",
        f"{ratings}; frame 112, flange-mounted, with a rear shaft end for the brake",
        "2",
    ]
    assert f"set to {design.values['brake_setting_nm']:.3g} N·m" in page.row("Brake")[2]
    assert all(part in page.row("Small parts")[1] for part in ("key: ", "spacer ring: "))
    assert page.text.count(LEFT_TO_DESIGNER) == 1
    assert f"Torque of each brake{design.values['brake_setting_nm']:.3g} N·m" in first
    ramp_s = design.values["actual_speed_m_min"] / 60 / 0.15
    assert f"ramp to full speed, at least{ramp_s:.3g} s" in first
    assert "torque limit, of the motor's rated150 %" in first
    assert {"Delphi-112M-6", design.choices["gearbox"], design.choices["brake"]} <= set(page.figure_texts)
    assert not [name for name in design.checks if "." in name and name in first]
    assert "Could not be checked" not in first


def test_a_check_that_could_not_be_made_is_on_the_first_page(tmp_path):
    unrated = {"ratio": 20, "torque_nm": 3000, "efficiency": 0.95, "mass_kg": 150}
    page = Page(optimizer.report(CRANE | {"gearbox": unrated}, tmp_path / "sheet.html", short=True))
    assert "gearbox.heat: the gearbox has no thermal_kw" in page.text.partition("Parts list")[0]


def test_a_soft_start_is_limited_to_the_torque_that_the_belt_was_checked_for(tmp_path):
    study = ROOT / "configs" / "belt_drive.toml"
    design, motors = optimizer.solve(study).design, builtin("motors")
    values, motor_rpm = design.values, int(motors["speed_rpm"][motors.models.index(design.choices["motor"])])
    steady_nm = 1000 * values["power_kw"] / (math.pi * motor_rpm / 30)
    page = Page(optimizer.report(study, tmp_path / "sheet.html", short=True))
    assert f"{motor_rpm} rpm" in page.row("Motor")[2]
    assert f"the motor's torque, at most{1.3 * steady_nm:.3g} N·m" in page.text


@pytest.mark.parametrize("kind", KINDS)
def test_what_fails_is_on_the_first_page_and_the_parts_weigh_the_whole(kind):
    for _, problem, sheet in sheets(kind)[::3]:
        design, (shown, left_out) = sheet.calculation.design, checks_that_matter(sheet, problem)
        failing = [name for name, check in design.worst_first() if not check.passes]
        assert shown[: len(failing)] == failing[:MAX_CHECKS]
        assert left_out == len(set(failing) - set(shown))
        assert shown[0] == design.governing
        assert sheet.data.subjects.keys() >= design.checks.keys()
        if kind in ("travel", "conveyor"):
            assert not [subject for subject in sheet.data.subjects.values() if "_" in subject.place]
        parts = part_lines(sheet, problem)
        assert sum(part.line.mass_kg for part in parts) == pytest.approx(design.mass_kg, nan_ok=True)
        assert all(
            part.ratings for part in parts if part.line.part in ("motor", "gearbox", "gearmotor", "bearing")
        )


def test_short_stops_after_the_table_of_checks(posts, tmp_path):
    driveopt("report", posts, "--case", 5, "--short", "--out", tmp_path / "short.html")
    page = Page(tmp_path / "short.html")
    assert page.headings[-1] == "Not checked"
    assert "Working" not in page.text
    assert {"foot.normal", "head.normal"} <= {row[-1] for row in page.rows}
    assert f"Order {AWKWARD[2]}" in page.text
    assert "script" not in {tag for tag, _ in page.tags}
    ids = {f"#{attributes['id']}" for _, attributes in page.tags if "id" in attributes}
    assert {attributes["href"] for _, attributes in page.tags if "href" in attributes} <= ids


def test_short_needs_one_case(posts, tmp_path):
    with pytest.raises(InputError, match="short: is of one case; name it with --case or --id"):
        optimizer.report(posts, tmp_path / "short.html", short=True)
