"""The page that compares the shaft methods shows what its script prints."""

from benchmarks import methods
from optimizer.problems.shaft.fatigue_methods import METHODS
from tests.helpers import ROOT


def test_the_table_is_the_output_of_the_script():
    assert list(methods.METHODS) == list(METHODS)
    assert methods.table() in (ROOT / "docs/methods/compared.md").read_text(encoding="utf-8")
