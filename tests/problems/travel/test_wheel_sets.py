"""A stocked wheel set is one set of drawings, whatever the rails."""

import pandas as pd

import optimizer

STUDY = {"kind": "travel", "mass_t": 14, "trolley_mass_t": 2, "span_m": 16.5, "speed_m_min": 40}


def test_one_wheel_set_is_one_wheel_and_two_shafts(tmp_path):
    lists = {
        "wheel_diameter_mm": [400, 500],
        "bearing": "2221[6-9]",
        "motor": "Delphi-1*-4",
        "gearbox": "DT[56]7*",
    }
    optimizer.run(STUDY | lists | {"sweep": {"capacity_t": [1, 10]}}, out=tmp_path / "r", jobs=1)
    designs = pd.read_parquet(tmp_path / "r" / "designs")
    assert list(zip(designs["rail"], designs["wheel_width_mm"], strict=True)) == [("R24", 121), ("R43", 140)]
    optimizer.standardize(tmp_path / "r", stock={"wheel_set": 1}, jobs=1)
    (file,) = tmp_path.rglob("bom.parquet")
    bill = pd.read_parquet(file).set_index("part")
    turned = bill.loc[["wheel", "driven wheel shaft", "idle wheel shaft"]]
    assert turned["count"].tolist() == [8, 4, 4]
    assert " × 140," in turned["model"].iloc[0]
