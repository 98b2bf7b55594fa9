"""The working of a gearmotor's own brake."""

from optimizer.messages import msg
from optimizer.problems.sheet.calculation import Block, Part


def write_brake(w: Block, unit: Part, brake: Part) -> None:
    has, takes = "brake_torque_nm" in unit.cells, not brake.cells["mass_kg"]
    w.given("z_own", has, "", msg("Brakes in the gearmotor"), f"gearmotors: {unit.cells['model']}")
    w.given("z_added", not takes, "", msg("Brakes added to it"), "design")
    w.rule("gearmotor.brake", "z_own + z_added == 1")
