"""Values from the literature, and values recomputed outside this package.

Printed values carry the wider tolerances of `expected.csv`: their sources round, or read W off a table.
"""

import csv
from functools import cache

import pytest

from tests.helpers import CASES, case, checked, number

EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))


@cache
def design(name):
    return checked(case(name))


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: f"{row['case']}-{row['name']}-{row['origin']}")
def test_expected_value(row):
    found = number(design(row["case"]), row["name"])
    assert found == pytest.approx(float(row["value"]), rel=float(row["tolerance_pct"]) / 100)
