"""A stored message keeps its id and arguments beside its English text."""

import json
import math

import numpy as np
import pytest

import optimizer
from optimizer.messages import joined, msg
from optimizer.reports.language import speaking, translated
from optimizer.results.stored_messages import encoded, restored
from tests.helpers import case


def in_russian(text, stored):
    message = restored({"message": text, "message_json": stored})
    assert message == text
    with speaking("ru"):
        return translated(message)


@pytest.mark.parametrize(
    ("message", "russian"),
    [
        (joined(["22.5", msg("{mass:.5g} kg", mass=np.float64(22.500001))], ": "), "22.5: 22,5 кг"),
        (joined([1.5, np.int64(2)], ", "), "1,5; 2"),
        (joined([1, 2], ", "), "1, 2"),
        (msg("{mass:.5g} kg", mass=math.inf), "inf кг"),
        (msg("{share:.1%} {sum:,.1f}", share=0.12345, sum=123.46), "12,3% 123,5"),
        (joined([msg("no hope at {x:g} mm", x=0.5), msg("no design passes")]), "no hope at 0.5 mm; {}"),
    ],
)
def test_a_message_is_translated_alike_before_and_after_it_is_stored(message, russian):
    with speaking("ru"):
        russian = russian.format(translated(msg("no design passes")))
        assert translated(message) == russian
    json.loads(encoded(message), parse_constant=pytest.fail)
    assert in_russian(str(message), encoded(message)) == russian


@pytest.mark.parametrize(
    ("text", "stored"),
    [
        ("no design passes", None),
        ("no design passes", "["),
        ("no design passes", "[1]"),
        ("no design passes", '["no design found"]'),
        ("1.5", '["{x.real}",{"x":1.5}]'),
        ("n", '["{x[0]}",{"x":"no"}]'),
        ("1.5", '["{x:99999999999}",{"x":1.5}]'),
    ],
)
def test_a_text_stays_english_if_its_json_is_missing_or_unsound(text, stored):
    assert in_russian(text, stored) == text


def test_only_rows_with_a_message_have_json_and_no_export_has_it(tmp_path):
    study = case("gear_shaft") | {"sweep": {"limits.equivalent_stress_mpa": [-1, 1, 500]}}
    optimizer.run(study, out=tmp_path / "results", jobs=1)
    designs = optimizer.read_results(tmp_path / "results")
    assert designs["status"][:2].tolist() == ["invalid", "infeasible"]
    assert designs["message_json"].notna().tolist() == [False, True, bool(designs["message"][2])]
    (exported,) = optimizer.export(tmp_path / "results", tmp_path / "all.csv")
    assert "message_json" not in exported.read_text("utf-8")
