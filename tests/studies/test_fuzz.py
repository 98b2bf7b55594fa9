"""Whatever the table, study and `--set` readers are given, they give a result or an InputError.

`FUZZ_EXAMPLES` sets how many examples each test tries.
"""

import copy
import datetime
import json
import os
import tomllib
from functools import cache
from pathlib import Path

import pytest
import tomli_w
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from optimizer import InputError, load_study
from optimizer.catalogues.columns import COLUMNS
from optimizer.catalogues.user_catalogues import read_catalogue
from optimizer.problems import KINDS
from optimizer.studies import study as study_module
from optimizer.studies.case_headers import CaseHeaders
from optimizer.studies.case_table import read_case_table
from optimizer.studies.study_file import STUDY_KEYS, read_study
from tests.tables.test_reader import MOTOR_ROWS, ORDERS, text
from tests.tables.workbooks import WRITERS, by_xlsxwriter, parts, zipped
from tests.tools import toy

CONFIGS = Path(__file__).parents[2] / "configs"
STARTERS = {kind: tomllib.loads((CONFIGS / f"{kind}.toml").read_text("utf-8")) for kind in KINDS}
fuzz = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 100)),
    derandomize=True,
    database=None,
    deadline=datetime.timedelta(seconds=20),
    suppress_health_check=list(HealthCheck),
)

WORDS = ["", " ", "*", "false", "да", "1,250", "1.250", "1 2", "nan", "inf", "1e999", "²", "٣", "9" * 5000]
WORDS += ["[", "[1, 2]", "[[]]", "{}", "{a=1}", '"', "'a'", "=1+1", "#N/A", "total", "\0", "a\nb", "\udcff"]
WORDS += ["[" + "9" * 5000 + "]", "[1979-05-27]", "{from=1,to=1e308,step=1e-308}", "{from=1,to=3,step=1}"]
WORDS += [
    "5 kN",
    "1e308 kip",
    '1 1/2"',
    "2'6\"",
    "m",
    "kg",
    "%",
    "Load, kgf",
    "Qty",
    "M5",
    "3M/",
    "S3-",
    "1;2",
    "-",
]
words = st.sampled_from(WORDS) | st.text(max_size=8)
numbers = st.one_of(
    st.sampled_from([0, -1, 1, 0.5, 5e-324, 1e-300, 1e-9, 1e9, 1e300, 2**63 - 1, 10**400]),
    st.integers(-10, 10_000),
    st.floats(),
)
scalars = st.one_of(numbers, words, st.booleans(), st.dates())
names = st.sampled_from(["name", "from", "to", "step", "model", "at_mm", "motors"]) | words
values = st.one_of(
    numbers,
    scalars,
    st.recursive(
        scalars, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(names, inner, max_size=3)
    ),
    st.fixed_dictionaries(dict.fromkeys(["from", "to", "step"], numbers)),
)
SNIPPETS = [b"\0", b"\xff\xff\xff\x7f", b"\xfe\xff", b"9999999", b"-", b'"', b"\n", b",", b".", b"=", b"["]
SNIPPETS += [b"<f/>", b' t="e"', b"XFD", b"0"]
edits = st.lists(
    st.tuples(st.integers(0, 10**6), st.sampled_from(SNIPPETS) | st.binary(max_size=3), st.booleans()),
    min_size=1,
    max_size=3,
)
tables = st.sampled_from(["cases", "motors"])
kinds = st.sampled_from(sorted(STARTERS))


@pytest.fixture(autouse=True)
def few_trials(monkeypatch):
    monkeypatch.setattr(study_module, "MAX_CASES_TRIED", 10)


def mutated(content, changes):
    """Each change overwrites bytes or is put between them; an empty one deletes a byte."""
    for place, new, overwrites in changes:
        index = place % (len(content) + 1)
        content = content[:index] + new + content[index + (len(new) * overwrites if new else 1) :]
    return content


def outcome(read, *arguments):
    """The result, or None after a refusal that gives a cause."""
    try:
        return read(*arguments)
    except InputError as error:
        assert error.cause.strip()
        return None


def check_table(name, content):
    """The rows or the catalogue that was read, if any."""
    if name != "cases":
        catalogue = outcome(read_catalogue, name, content)
        assert catalogue is None or len(catalogue) > 0
        return catalogue
    study = read_study(toy())
    table = outcome(read_case_table, content, CaseHeaders(study.kind, study.paths, study.library))
    rows = table and [table.row(number) for number in range(table.count)]
    assert rows is None or (rows and json.dumps(rows, allow_nan=False))
    return rows


def check_study(source, overrides=None):
    study = outcome(load_study, source, overrides)
    if study is not None:
        assert len(study.values(len(study) - 1)) == len(study.inputs)
        outcome(study.problem, len(study) - 1)


def rows_of(name):
    return copy.deepcopy(ORDERS if name == "cases" else MOTOR_ROWS)


@cache
def valid_workbook(name, form):
    content = {**WRITERS, "shared texts": by_xlsxwriter}[form]({"notes": [["read me"]], "a": rows_of(name)})
    if form == "xls":
        return content
    # Without the parts that hold the time of writing, so that each run tries the same bytes.
    return zipped(
        {name: part for name, part in parts(content).items() if name not in ("docProps/core.xml", "meta.xml")}
    )


@cache
def paths_of(kind):
    return [key.path for key in read_study(STARTERS[kind]).paths]


def any_path(kind):
    known = st.sampled_from(paths_of(kind))
    return st.one_of(
        known, known, known, st.sampled_from(STUDY_KEYS), st.builds("{}.{}".format, known, names), words
    )


def places(holder):
    for step, item in holder.items() if isinstance(holder, dict) else enumerate(holder):
        yield holder, step
        if isinstance(item, dict | list):
            yield from places(item)


def with_cells(data, name, cell):
    rows = rows_of(name)
    for row, column, value in data.draw(
        st.lists(st.tuples(st.integers(0, 2), st.integers(0, 7), cell), max_size=3)
    ):
        rows[row][column] = value
    return rows


@fuzz
@given(
    tables,
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-16", "cp1251"]),
    st.just([]) | edits,
    st.data(),
)
def test_tables_as_text(name, delimiter, encoding, changes, data):
    rows = with_cells(
        data, name, scalars.map(lambda cell: str(cell).encode(encoding, "replace").decode(encoding))
    )
    check_table(name, mutated(text(rows, delimiter, encoding=encoding), changes))


@fuzz
@given(st.sampled_from(list(COLUMNS)), st.data())
def test_each_catalogue_with_any_cells(name, data):
    row = [
        st.sampled_from(column.words or ["1"]) | numbers.map(str) if data.draw(st.integers(0, 9)) else words
        for column in COLUMNS[name].values()
    ]
    lines = [COLUMNS[name], *data.draw(st.lists(st.tuples(*row), max_size=2))]
    check_table(name, "\n".join(map(";".join, lines)).encode(errors="replace"))


@fuzz
@given(tables, st.sampled_from(sorted(WRITERS)), st.data())
def test_workbooks_with_any_cells(name, form, data):
    typed = words.filter(lambda word: word.isprintable() and (word[:1] != "=" or word in WORDS))
    rows = with_cells(data, name, st.one_of(typed, st.floats(), st.booleans(), st.dates()))
    corners = data.draw(
        st.lists(st.tuples(st.integers(0, 2), st.integers(0, 8), st.integers(0, 2)), max_size=1)
    )
    merged = [(row, column, row + size % 2, column + size // 2) for row, column, size in corners]
    check_table(name, WRITERS[form]({"a": rows}, merged=merged))


@fuzz
@given(tables, st.sampled_from([*WRITERS, "shared texts"]), edits)
def test_workbooks_with_damaged_bytes(name, form, changes):
    content = valid_workbook(name, form)
    result = check_table(name, mutated(content, changes))
    if form != "xls" and result is not None:
        assert result == check_table(name, content)


@fuzz
@given(tables, st.sampled_from(["xlsx", "ods", "shared texts"]), edits, st.data())
def test_workbooks_with_damaged_parts(name, form, changes, data):
    members = parts(valid_workbook(name, form))
    read = [part for part in members if part.startswith(("xl/", "content")) and "theme" not in part]
    part = data.draw(st.sampled_from(sorted(read)))
    check_table(name, zipped(members | {part: mutated(members[part], changes)}))


@fuzz
@given(kinds, edits)
def test_studies_as_text(kind, changes):
    Path("study.toml").write_bytes(mutated(tomli_w.dumps(STARTERS[kind]).encode(), changes))
    check_study("study.toml")


@fuzz
@given(kinds, st.data())
def test_studies_as_dicts(kind, data):
    study = copy.deepcopy(STARTERS[kind])
    for _ in range(data.draw(st.integers(0, 2))):
        spots = list(places(study))
        holder, step = spots[data.draw(st.integers(0, len(spots) - 1))]
        holder[step] = data.draw(values | st.none())
    by_key = {
        "name": values,
        "cases": values,
        "catalogues": st.dictionaries(names, values, max_size=1),
        "sweep": st.dictionaries(any_path(kind), values | st.lists(scalars, max_size=3), max_size=2),
    }
    key = data.draw(st.sampled_from([None, "sweep", *by_key]))
    check_study(study | ({key: data.draw(by_key[key])} if key else {}))


@fuzz
@given(kinds, st.data())
def test_overrides(kind, data):
    path = st.builds("{}{}".format, st.sampled_from(["", "", "", "sweep.", "catalogues."]), any_path(kind))
    overrides = st.dictionaries(path, st.one_of(numbers.map(str), words, values), min_size=1, max_size=2)
    check_study(STARTERS[kind], data.draw(overrides))


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"rail.model": "[1979-05-27]"}, "rail.model: must be"),
        ({"rail": {"a": [1]}}, "rail.a: is not a column of rails"),
        ({"span_m": "[" + "9" * 5000 + "]"}, "is not a TOML value"),
        ({"cases": "a.**"}, "cases: a.**: no such file"),
        ({"cases": "\ud800"}, "cases: '\\ud800': is not a name that a file can have"),
    ],
)
def test_odd_overrides_are_refused(overrides, message):
    with pytest.raises(InputError) as error:
        load_study(STARTERS["travel"], overrides)
    assert message in str(error.value)
