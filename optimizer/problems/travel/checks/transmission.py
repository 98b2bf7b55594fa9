"""The twist of a transmission shaft. Its strength is checked by the shaft kernel."""

from optimizer.arrays import Array
from optimizer.mechanics import sections
from optimizer.messages import msg
from optimizer.problems.core.evaluation import Rule
from optimizer.problems.shaft.checks.rules import CRANE_SHAFTS
from optimizer.problems.travel.checks.base import Checks
from optimizer.problems.travel.drive import Drive

RULES = {"transmission.twist": Rule(msg("Twist of the transmission shaft"), "deg/m", f"{CRANE_SHAFTS}, 5.5")}


def twist_deg_per_m(drive: Drive, output_nm: Array) -> Array:
    """Of the half that leads to the more loaded wheel."""
    polar = 2 * sections.inertia_mm4(drive.size("shaft.transmission_mm"))
    return sections.twist_deg_per_m(
        output_nm * drive.machine.torque_share, polar, drive.body.shear_modulus_mpa
    )


def twist(drive: Drive, checks: Checks) -> None:
    checks.most(
        "transmission.twist", twist_deg_per_m(drive, drive.starting_output_nm), drive.machine.twist_deg_per_m
    )
