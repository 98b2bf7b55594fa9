"""The rail, the wheel and the side rollers."""

import numpy as np

from optimizer.catalogues.coefficient_tables import rows_of
from optimizer.mechanics import wheels
from optimizer.messages import msg
from optimizer.problems.core.evaluation import OWN_RULE, Rule
from optimizer.problems.travel.checks.base import Checks, clause
from optimizer.problems.travel.drive import Drive

SEAT_SHARE = 0.35

RULES = {
    "rail.load": Rule(msg("Wheel load on the rail"), "N", clause(msg("appendix 1")), sizes=False),
    "wheel.contact": Rule(msg("Contact stress of the wheel"), "MPa", clause(msg("appendix 2"))),
    "wheel.seat": Rule(msg("The wheel's seat"), "mm", OWN_RULE, sizes=False),
    "roller.contact": Rule(msg("Contact stress of the side roller"), "MPa", clause(msg("appendix 2"))),
}


def contact(drive: Drive, checks: Checks) -> None:
    machine, spec, radius = drive.machine, drive.spec, drive.wheel_mm / 2
    checks.most("rail.load", machine.wheel_max_n, 1000 * drive.of("rail", "wheel_load_kn"))
    modulus, line_limit = (
        drive.of("wheel_material", f"{c}_mpa") for c in ("reduced_modulus", "line_contact")
    )
    flat = wheels.pivoting_contact_mpa if spec.wheel_pivots else wheels.line_contact_mpa
    crown, load = drive.of("rail", "crown_radius_mm"), machine.wheel_equivalent_n
    stress = np.where(
        drive.crowned,
        wheels.point_contact_mpa(load, modulus, radius, crown),
        flat(load, modulus, drive.of("rail", "head_width_mm"), radius),
    )
    limit = np.where(drive.crowned, drive.of("wheel_material", "point_contact_mpa"), line_limit)
    checks.most("wheel.contact", stress, limit)
    if spec.side_roller_diameter_mm:
        roller = spec.side_roller_width_mm, spec.side_roller_diameter_mm / 2
        checks.most(
            "roller.contact", wheels.line_contact_mpa(0.8 * machine.side_max_n, modulus, *roller), line_limit
        )


def seat(drive: Drive, checks: Checks) -> None:
    checks.most("wheel.seat", drive.size("shaft.seat_mm"), SEAT_SHARE * drive.wheel_mm)


def warn(drive: Drive, checks: Checks) -> None:
    largest, radius = rows_of("rolling_friction")["up_to_diameter_mm"].max(), drive.wheel_mm / 2
    checks.warnings[f"the table of rolling friction ends at {largest:g} mm"] = drive.wheel_mm > largest
    crown, least = drive.of("rail", "crown_radius_mm"), rows_of("contact_coefficient")["radius_ratio"][0]
    beyond = drive.crowned & (np.minimum(radius / crown, crown / radius) < least)
    checks.warnings[msg("wheel and crown radii differ by more than the table of contact covers")] = beyond
