"""Bad travel studies name the key and the cause."""

import pytest

from tests.helpers import assert_refused, case


@pytest.mark.parametrize(
    ("changes", "key", "cause"),
    [
        ({"trolley_mass_t": 30}, "trolley_mass_t", "not less than mass_t"),
        ({"driven_wheels": 6}, "driven_wheels", "more than the 4 wheels"),
        ({"driven_wheels": 3}, "drives, driven_wheels", "one wheel or two"),
        ({"outdoors": True}, "wind_area_m2", "required outdoors"),
        ({"motor": "M3BP-112M-4"}, "motor", "did you mean M3BP-112ME-4"),
        ({"bearing": "6218"}, "bearing", "of type ball"),
        ({"wheel_coupling": "PFBD1"}, "wheel_coupling", "must be gear"),
        ({"span_m": None}, "span_m", "is required"),
        ({"approach_m": 12}, "approach_m", "half of span_m"),
        ({"machine": "tower"}, "wheel_load_max_n", "required for a tower"),
        ({"wheel_load_min_n": 2e5}, "wheel_load_min_n", "over the largest"),
        ({"wheel_load_max_n": 9e4}, "wheel_load_max_n", "less than the mean"),
        ({"wheel_load_min_n": 8e4}, "wheel_load_min_n", "more than the mean"),
        ({"drives": 1, "drive_failure": True}, "drive_failure", "two drives"),
        ({"bush": {}}, "bearing, bush", "not both"),
        ({"rope": {"drum_diameter_mm": 300, "length_m": 9}}, "rope", "trolley"),
        ({"shaft": {"journal_mm": 85}}, "shaft.journal_mm", "no bearing on offer"),
        ({"duty": "hard"}, "duty", "'very_heavy'"),
        ({"motor": {"power_kw": 4}}, "motor.speed_rpm", "is required"),
    ],
)
def test_refused(changes, key, cause):
    assert_refused(case("bridge_crane", **changes), key, cause)
