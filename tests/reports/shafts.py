"""Studies whose drawings the tests know by heart."""

import tomllib

from tests.helpers import ROOT


def config(name):
    study = tomllib.loads((ROOT / "configs" / f"{name}.toml").read_text(encoding="utf-8"))
    return {key: value for key, value in study.items() if key != "sweep"}


def geared(**keys):
    """It passes. Its keys are 10×8 on Ø36, 5 deep, and 16×10 on Ø52, 6 deep."""
    return {
        "kind": "shaft",
        "speed_rpm": 300,
        "segments": [
            {"name": "end", "length_mm": 60, "diameter_mm": 36, "fillet_mm": 1.2},
            {"name": "left", "length_mm": 47, "diameter_mm": 45},
            {"name": "seat", "length_mm": 80, "diameter_mm": 52},
            {"name": "body", "length_mm": 73, "diameter_mm": 64, "bore_mm": 14},
            {"name": "right", "length_mm": 41, "diameter_mm": 45, "fillet_mm": 2},
        ],
        "bearings": [
            {"name": "A", "on": "left", "model": "6209"},
            {"name": "B", "on": "right", "model": "6209"},
        ],
        "gears": [{"name": "wheel", "on": "seat", "diameter_mm": 240, "torque_nm": 120, "fit": "press"}],
        "pulleys": [
            {
                "name": "belt",
                "on": "end",
                "diameter_mm": 200,
                "belt": "v",
                "balance": True,
                "key_open_end": True,
            }
        ],
        "features": [
            {
                "name": "ring",
                "type": "ring_groove",
                "x_mm": 220,
                "depth_mm": 1.5,
                "width_mm": 2.2,
                "radius_mm": 0.2,
            }
        ],
        "limits": {"life_h": 5000},
        **keys,
    }


def stepped(count):
    """So many segments, which rise to the middle."""
    segments = [
        {"name": f"segment_{n}", "length_mm": 30 + 7 * (n % 4), "diameter_mm": 30 + 2 * min(n, count - 1 - n)}
        for n in range(count)
    ]
    return {
        "kind": "shaft",
        "segments": segments,
        "bearings": [{"name": "A", "on": "segment_0"}, {"name": "B", "on": f"segment_{count - 1}"}],
        "gears": [
            {"name": "wheel", "on": "segment_1", "diameter_mm": 200, "torque_nm": 50, "helix_angle_deg": 9}
        ],
        "loads": [{"name": "out", "x_mm": 5, "balance": True}],
    }
