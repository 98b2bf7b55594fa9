"""Workbooks and CSV files, read back by other libraries."""

import csv
import errno
import math
import shutil
import zipfile

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from python_calamine import CalamineWorkbook

from optimizer import InputError
from optimizer.reports.export import export
from optimizer.reports.spreadsheets import export as module
from tests.reports.conftest import AWKWARD

TABLES = ["designs", "alternatives", "layouts", "assignments", "tradeoff", "stock", "bom"]


def stored(folder, name):
    return pq.read_table(folder / (name if name in TABLES[:2] else f"{name}.parquet"))


def with_layouts(posts, tmp_path, **columns):
    folder = shutil.copytree(posts, tmp_path / "results")
    pq.write_table(pa.table(columns), folder / "layouts.parquet")
    return folder


def test_a_workbook_holds_every_cell_with_its_type(catalogue, tmp_path):
    (path,) = export(catalogue, tmp_path / "all.xlsx")
    book = CalamineWorkbook.from_path(path)
    assert book.sheet_names == ["Orders", "Bill of materials", "Stock list", *TABLES]
    for name in TABLES:
        (header, *rows), table = book.get_sheet_by_name(name).to_python(), stored(catalogue, name)
        table = table.select([title for title in table.schema.names if not title.endswith("_json")])
        assert header == table.schema.names
        for row, record in zip(rows, table.to_pylist(), strict=True):
            # XlsxWriter keeps 16 digits.
            cells = [float(f"{cell:.16g}") if isinstance(cell, float) else cell for cell in record.values()]
            assert row == ["" if cell is None else cell for cell in cells]
    assert [row[1] for row in book.get_sheet_by_name("designs").to_python()[1::2]] == AWKWARD
    with zipfile.ZipFile(path) as archive:
        for number in range(len(book.sheet_names)):
            xml = archive.read(f"xl/worksheets/sheet{number + 1}.xml").decode()
            assert 'ySplit="1"' in xml
            assert 'state="frozen"' in xml
            assert "<f>" not in xml
    assert list(tmp_path.iterdir()) == [path]


def test_csv_files_hold_every_number_and_no_formula(catalogue, tmp_path):
    paths = export(catalogue, tmp_path / "all.csv")
    assert [path.name for path in paths] == ["all.csv", *(f"all_{name}.csv" for name in TABLES[1:])]
    for name, path in zip(TABLES, paths, strict=True):
        assert path.read_bytes().startswith(b"\xef\xbb\xbf")
        numbers = stored(catalogue, name).to_pandas().select_dtypes("number").astype(float)
        read = pd.read_csv(path, dtype=str)[numbers.columns].map(float)
        pd.testing.assert_frame_equal(read, numbers, check_exact=True)
    assert pd.read_csv(paths[0], dtype=str)["id"][::2].tolist() == ["'=1+1", *AWKWARD[1:]]


def test_values_that_a_spreadsheet_lacks_or_would_run(posts, tmp_path):
    columns = {"=A1": [math.inf, -2.5, math.nan, None], "text": ["+1", "-a", "@b", 'two\nlines, "quoted"']}
    folder = with_layouts(posts, tmp_path, **columns)
    sheet = CalamineWorkbook.from_path(export(folder, tmp_path / "a.xlsx")[0]).get_sheet_by_name("layouts")
    assert list(zip(*sheet.to_python(), strict=True)) == [
        ("=A1", "inf", -2.5, "", ""),
        ("text", *columns["text"]),
    ]
    with export(folder, tmp_path / "a.csv")[-1].open(encoding="utf-8-sig", newline="") as file:
        assert list(zip(*csv.reader(file), strict=True)) == [
            ("'=A1", "inf", "-2.5", "nan", ""),
            ("text", "'+1", "'-a", "'@b", columns["text"][3]),
        ]


def test_more_rows_than_a_sheet_holds(posts, tmp_path, caplog):
    folder = with_layouts(posts, tmp_path, layout=range(2**20))
    with pytest.raises(InputError, match="layouts has 1,048,576 rows, and a worksheet holds 1,048,575"):
        export(folder, tmp_path / "a.xlsx")
    assert list(tmp_path.iterdir()) == [folder]
    assert len(pd.read_csv(export(folder, tmp_path / "a.csv")[-1])) == 2**20
    assert "a spreadsheet will not show all of it" in caplog.text


def test_text_longer_than_a_cell_holds(posts, tmp_path):
    folder = with_layouts(posts, tmp_path, note=["x" * 40_000])
    with pytest.raises(InputError, match=r"a\.xlsx: layouts, row 2, note: has 40,000 characters"):
        export(folder, tmp_path / "a.xlsx")
    assert list(tmp_path.iterdir()) == [folder]


def test_a_full_disk_leaves_the_old_files(catalogue, tmp_path, monkeypatch):
    def write(table, draft):
        draft.write_text("half")
        if table.name == "layouts":
            raise OSError(errno.ENOSPC, "No space left on device")

    before = {path: path.read_bytes() for path in export(catalogue, tmp_path / "a.csv")}
    monkeypatch.setattr(module, "write_csv", write)
    with pytest.raises(InputError, match=r"a\.csv: out: cannot be written: No space left"):
        export(catalogue, tmp_path / "a.csv")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_refused(posts, tmp_path):
    for source, out, cause in (
        (posts, tmp_path / "a.xls", "must end in .xlsx or .csv"),
        (posts, tmp_path / "nowhere" / "a.csv", "there is no folder"),
        (posts, posts / "designs" / "a.csv", "would be read as results"),
        (tmp_path / "missing", tmp_path / "a.csv", "no such folder"),
    ):
        with pytest.raises(InputError, match=cause):
            export(source, out)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "text", ["x;=1+1;y", "x\t+1;y", "x\n@a", 'x; "-1";', ";;=1;=2", "\t=1", " =1", "x\r=1"]
)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_cell_is_a_formula_whichever_delimiter_the_spreadsheet_splits_at(text, delimiter, posts, tmp_path):
    folder = with_layouts(posts, tmp_path, layout=[1], id=[text])
    path = export(folder, tmp_path / "a.csv")[-1]
    with path.open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter=delimiter) for cell in row]
    assert not [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))]
    assert pd.read_csv(path)["id"][0].replace("'", "") == text


def test_no_table_of_an_earlier_export_stays_beside_the_designs(catalogue, posts, tmp_path, caplog):
    export(catalogue, tmp_path / "a.csv")
    (tmp_path / "a_tradeoff.csv").write_text("my own notes")
    written = export(posts, tmp_path / "a.csv")
    assert set(tmp_path.iterdir()) == {*written, tmp_path / "a_tradeoff.csv"}
    assert "a_layouts.csv was left by an earlier export, and is deleted" in caplog.text
    assert "a_tradeoff.csv is not part of this export" in caplog.text
