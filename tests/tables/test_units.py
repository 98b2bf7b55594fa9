"""Units in keys, headers and cells. The factors are the definitions of NIST SP 811."""

import pytest

from optimizer import InputError, load_study
from optimizer.tables.quantities import as_amount
from optimizer.tables.synonyms import DUTIES, word_for
from optimizer.tables.units import renamed, unit_for

INCH, POUND, G = 0.0254, 0.45359237, 9.80665
FOOT, LBF = 12 * INCH, POUND * G

SIZES = [
    ("span_m", "mm мм", 1e-3),
    ("span_m", "ft feet ' фут", FOOT),
    ("length_mm", 'in inch " ″', 1e3 * INCH),
    ("mass_t", "kg кг kgf", 1e-3),
    ("mass_t", "lb lbs", POUND / 1e3),
    ("mass_t", "short_ton", 2 * POUND),
    ("capacity_t", "kN кН", 1 / G),
    ("capacity_t", "t т тс T tonnes", 1),
    ("fz_n", "kgf кгс kg", G),
    ("fz_n", "lbf lb", LBF),
    ("dynamic_kn", "N Н", 1e-3),
    ("power_kw", "hp HP", 550 * FOOT * LBF / 1e3),
    ("power_kw", "л.с. PS", 0.075 * G),
    ("torque_nm", "kgf·m кгс·м kgf*m kgf.m kgf_m kgm", G),
    ("torque_nm", "lb-ft lbf_ft ft·lbf ft-lbs", LBF * FOOT),
    ("torque_nm", "in-lb lbf·in", LBF * INCH),
    ("torque_nm", "Nm N·m Нм Н·м N.m N-m Н*м", 1),
    ("torque_nm", "kNm kN·m", 1e3),
    ("yield_mpa", "psi lbf/in²", LBF / INCH**2 / 1e6),
    ("yield_mpa", "N/mm² N/mm2 Н/мм² n_mm2", 1),
    ("yield_mpa", "kgf/cm² кг/см2", G / 100),
    ("speed_m_min", "m/s м/с м/c m_s м/сек", 60),
    ("speed_m_s", "ft/min fpm ft_min", FOOT / 60),
    ("speed_rpm", "об/мин 1/min min⁻¹ r/min мин-1", 1),
    ("inertia_kg_m2", "kg·cm²", 1e-4),
    ("inertia_kg_m2", "lb·ft²", POUND * FOOT**2),
    ("inertia_kg_m2", "10⁻³·kg·m² 10-3_kgm2", 1e-3),
    ("mass_kg_m", "kg/100m", 0.01),
    ("density_kg_m3", "g/cm³ t/m3", 1e3),
    ("twist_deg_per_m", "°/ft", 1 / FOOT),
    ("gear_slope_rad", "mrad", 1e-3),
    ("efficiency", "%", 0.01),
    ("duty_pct", "%", 1),
]


@pytest.mark.parametrize(("key", "spellings", "size"), SIZES)
def test_a_unit_has_its_size_and_a_name_that_reads_back(key, spellings, size):
    for text in spellings.split():
        unit = unit_for(key, text)
        assert unit.scale == pytest.approx(size, rel=1e-12), text
        assert text[0] == "1" or as_amount(f"2 {text}", key) == pytest.approx(2 * size, rel=1e-11), text
        assert renamed(unit.spelling(key), [key])[1].scale == unit.scale if not unit.is_ours else size == 1


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("span_m", "kg"),
        ("speed_rpm", "Hz"),
        ("speed_m_min", "rpm"),
        ("inertia_kg_m2", "kgf·m²"),
        ("mass_kg_m", "kg·m"),
        ("gear_slope_rad", "mm/m"),
        ("angle_deg", "%"),
        ("slope", "deg"),
        ("fz_n", "Nm"),
    ],
)
def test_a_unit_of_another_kind_is_refused(key, text):
    with pytest.raises(InputError, match="is not a unit for"):
        as_amount(f"2 {text}", key)


def test_inches_come_in_fractions_and_metres_do_not():
    assert as_amount("1 3/16", "diameter_mm", unit_for("diameter_mm", "in")) == 30.1625
    assert as_amount("54'-6\"", "span_m") == 16.6116
    assert as_amount("54'", "span_m") == 16.4592
    with pytest.raises(InputError, match="must be a number"):
        as_amount("1/2", "speed_m_min")


CLASSES = {
    "manual": "ручной Р",
    "light": "Лёгкий легкий Л M1 M4 М3 1Dm 1Bm 1Am 1М 2М A1 А3 1К 3K",
    "medium": "средний С M5 М6 2m 3m 3М 4М A4 А5 4К 5К 3M 2M",
    "heavy": "тяжелый Т M7 4m 5М A6 А7 6К 7K 4M",
    "very_heavy": "ВТ BT M8 5m 6М A8 8К 5M 6M",
}


@pytest.mark.parametrize("duty", CLASSES)
def test_duty_classes(duty):
    for text in CLASSES[duty].split():
        word, remark = word_for(text, "duty", DUTIES)
        assert word == duty, text
        assert ("the heavier is taken" in remark) == (text in ("2M", "4M", "5M")), text


@pytest.mark.parametrize(
    ("text", "duty"),
    [
        ("FEM 2m / ISO M5", "medium"),
        ("ГОСТ 4M", "medium"),
        ("FEM 4М", "heavy"),
        ("A6 (M5)", "heavy"),
        ("M 7", "heavy"),
    ],
)
def test_a_class_may_name_its_standard_or_come_with_another(text, duty):
    assert word_for(text, "duty", DUTIES).word == duty


@pytest.mark.parametrize("text", ["M9", "7m", "A0", "M5 or so", "B", "5", "ISO", "M55"])
def test_what_is_no_class_stays_as_it_is(text):
    assert word_for(text, "duty", DUTIES) == (text, "")


def test_a_key_in_two_units_is_refused():
    study = {"kind": "travel", "capacity_t": 5, "span_m": 10, "span_ft": 30}
    with pytest.raises(InputError, match="span_ft: is given twice, also as span_m"):
        load_study(study)
