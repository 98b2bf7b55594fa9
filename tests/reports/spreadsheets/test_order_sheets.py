"""The sheets that a workbook opens on."""

import zipfile

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

import optimizer
from tests.helpers import ROOT
from tests.reports.conftest import AWKWARD


def sheets_of(folder, tmp_path):
    (path,) = optimizer.export(folder, tmp_path / "a.xlsx")
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def frame(rows):
    return pd.DataFrame(rows[1:], columns=rows[0])


def test_each_order_has_its_parts_and_settings(cranes, tmp_path):
    sheets, given = sheets_of(cranes[0], tmp_path), pd.read_parquet(cranes[0] / "assignments.parquet")
    assert list(sheets)[:4] == ["Orders", "Bill of materials", "Stock list", "designs"]
    orders = frame(sheets["Orders"])
    assert not [title for title in orders if "_" in title]
    assert orders["Order"].tolist() == given["id"].tolist()
    assert orders["Status"].tolist() == ["served"] * 12 + ["NOT SERVED: wrong input"] * 6
    assert orders["Gearbox"].tolist() == given["gearbox"].fillna("").tolist()
    assert orders["Cost of one"][:12].tolist() == [round(cost, 2) for cost in given["cost"][:12]]
    settings = orders["Brake setting, N·m"][:12].tolist()
    assert settings == pytest.approx(given["brake_setting_nm"][:12].tolist(), rel=0.005)
    assert settings == [round(setting, 2) for setting in settings]
    (total,) = [row for row in sheets["Bill of materials"] if row[0] == "Total"]
    assert "left to the designer" in sheets["Bill of materials"][-1][0]
    assert total[-1] == pytest.approx((given["cost"] * given["quantity"]).sum())
    assert frame(sheets["Stock list"])["Figures"].str.contains("kW").any()


def test_it_is_set_for_printing(cranes, tmp_path):
    with zipfile.ZipFile(optimizer.export(cranes[0], tmp_path / "a.xlsx")[0]) as archive:
        xml = archive.read("xl/worksheets/sheet1.xml").decode()
        assert "Orders!$1:$1" in archive.read("xl/workbook.xml").decode()
    for sign in ('orientation="landscape"', 'fitToPage="1"', 'fitToHeight="0"', "<autoFilter", '"frozen"'):
        assert sign in xml


def test_before_standardizing_each_case_has_its_own_design(posts, tmp_path):
    sheets, designs = sheets_of(posts, tmp_path), optimizer.read_results(posts)
    assert list(sheets) == ["Orders", "designs", "alternatives"]
    orders = frame(sheets["Orders"])
    assert orders["Order"][::2].tolist() == orders["Note"][::2].tolist() == AWKWARD
    assert orders["Status"][6::2].tolist() == ["lightest", "NONE: wrong input", "NONE: no design passes"]
    assert orders["Segment foot diameter, mm"].tolist() == [
        *designs["segments.foot.diameter_mm"][:8],
        *[""] * 4,
    ]


def test_outdated_results_say_so_above_their_layouts(tmp_path):
    notice, *rows = sheets_of(ROOT / "tests/fixtures/results_v1", tmp_path)["Orders"]
    assert notice[0].startswith("OUTDATED: these results were computed by version 0.1.0")
    assert frame(rows)["Segment body diameter, mm"][:4].tolist() == [36, 36, 63, 63]
    assert set(frame(rows)["Status"][:4]) == {"outdated"}


def test_the_csv_files_of_another_way_of_standardizing_are_removed(cranes, catalogue, posts, tmp_path):
    for folder in (cranes[0], catalogue, posts):
        written = optimizer.export(folder, tmp_path / "a.csv")
        assert set(tmp_path.iterdir()) == set(written)
