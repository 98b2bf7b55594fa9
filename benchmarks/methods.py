"""One gearbox shaft, sized by each method of fatigue and yield. Prints the table of docs/methods/compared.md.

python -m benchmarks.methods
"""

import tomllib
from typing import Any

import optimizer
from optimizer.installed_folders import shipped

STEEL = "40Kh-HB240"
METHODS: dict[str, dict[str, Any]] = {
    "general": {"material": STEEL},
    "crane": {"material": STEEL, "mechanism": "luffing", "duty": "heavy"},
    "din743": {"material": "41Cr4"},
    "shigley": {"material": STEEL},
}


def study_of(method: str) -> dict[str, Any]:
    """The starter `gear_shaft_sweep` at 40 kW and 200 rpm, with only fatigue and yield to size it."""
    study = tomllib.loads((shipped("configs") / "gear_shaft_sweep.toml").read_text(encoding="utf-8"))
    del study["sweep"]
    study["gears"][0] |= {"power_kw": 40, "diameter_mm": 315}
    off = ("deflection_ratio", "gear_slope_rad", "bearing_slope_rad", "key_stress_mpa")
    keys = {"method": method, "speed_rpm": 200, "peak_factor": 2, "limits": dict.fromkeys(off, False)}
    return study | keys | METHODS[method]


def table() -> str:
    lines = ["| `method` | steel | diameters, mm | mass, kg | fatigue | yield | governs |"]
    lines.append("|---|---|---|---:|---:|---:|---|")
    for method in METHODS:
        design = optimizer.solve(study_of(method)).design
        sizes = " / ".join(f"{size:g}" for path, size in design.choices.items() if path.endswith("_mm"))
        cells = [f"`{method}`", str(design.choices["material"]), sizes, f"{design.mass_kg:.1f}"]
        for endings in ((".fatigue", ".edge"), ".yield"):
            checks = [check for name, check in design.checks.items() if name.endswith(endings)]
            least = min(checks, key=lambda check: check.value)
            cells.append(f"{least.value:.2f} ≥ {least.limit:g}")
        lines.append(f"| {' | '.join(cells)} | `{design.governing}` |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(table())
