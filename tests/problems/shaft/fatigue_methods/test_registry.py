"""The register of the methods of fatigue and yield."""

from typing import get_args

from optimizer.problems.shaft.fatigue_methods import METHODS
from optimizer.problems.shaft.input.spec import ShaftSpec
from optimizer.problems.shaft.sheet.fatigue_methods import PROOFS


def test_every_method_that_a_study_may_name_is_computed_and_has_a_working():
    assert set(get_args(ShaftSpec.model_fields["method"].annotation)) == set(METHODS) == set(PROOFS)
