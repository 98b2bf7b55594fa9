"""A stepped bar on the first page of its sheet."""

from optimizer.problems.bar.problem import BarProblem
from optimizer.problems.working.data_sheet import Fact, Subject
from optimizer.problems.working.sheet import Sheet

_PARTS = {
    **dict.fromkeys(("normal", "principal"), "Tension and compression"),
    **dict.fromkeys(("shear", "max_shear"), "Shear"),
    **dict.fromkeys(("twist", "displacement"), "Stiffness"),
    "buckling": "Buckling",
}
"""By the last word of a check's name."""


def describe(sheet: Sheet, problem: BarProblem) -> None:
    limits, design = problem.spec.limits, sheet.working.design
    given = (
        ("Largest tensile force", max(problem.force_n.max(), 0), "N"),
        ("Largest compressive force", max(-problem.force_n.min(), 0), "N"),
        ("Largest torque", abs(problem.torque_nm).max(), "N·m"),
        ("Allowed tension", limits.tension_mpa, "MPa"),
        ("Allowed compression", limits.compression_mpa, "MPa"),
        ("Allowed shear stress", limits.shear_mpa, "MPa"),
        ("Young's modulus", problem.spec.modulus_mpa, "MPa"),
    )
    sheet.data.duty = [Fact(title, float(value), unit) for title, value, unit in given if value]
    for check in (*design.checks, *design.not_checked):
        segment, _, last = check.rpartition(".")
        sheet.data.subjects[check] = Subject(_PARTS.get(last, "Design"), f"at {segment}" if segment else "")
