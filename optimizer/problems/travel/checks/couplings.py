"""What a travel drive demands of the brake-drum coupling at the motor and gear couplings at the wheels."""

import numpy as np

from optimizer.arrays import Array
from optimizer.messages import Figures, msg
from optimizer.problems.core.checks import CheckSet, Scope, lacks
from optimizer.problems.core.comparison import Comparison, holds
from optimizer.problems.drivetrain.couplings import CoupledShaft, Coupling
from optimizer.problems.travel.drive import Drive

BRAKE_DRUM = CheckSet[Drive](topic=msg("Couplings"), depends_on=Scope.BRAKE)


def drum_mm(drive: Drive, path: str) -> Array:
    """The drum of every brake or coupling on offer, or 0 for none. A brake suits a coupling with its drum."""
    table = drive.choices[path].rows
    return np.where((table["type"] == "drum") | (table["type"] == "brake_drum"), table["drum_mm"], 0.0)


@BRAKE_DRUM.define("coupling.drum", msg("The coupling must suit the brake"), "")
def brake_drum(drive: Drive) -> Comparison:
    drum, needed = (drum_mm(drive, path)[drive.option[path]] for path in ("coupling", "brake"))
    figures = Figures(
        "the brake needs a drum of {needed:g} mm and the coupling has {drum:g}, where 0 is none",
        needed=needed,
        drum=drum,
    )
    return holds(needed == drum, figures)


class _TravelCoupling(Coupling):
    path: str
    checks_peak = False

    def __init__(self, drive: Drive) -> None:
        self.drive, self.switched_off = drive, drive.switched_off

    def of(self, part: str, column: str) -> Array:
        return self.drive.of(self.path, column)


class MotorCoupling(_TravelCoupling):
    path, label = "coupling", msg("the brake-drum coupling")

    @property
    def is_fitted(self) -> Array:
        return drum_mm(self.drive, "coupling")[self.drive.option["coupling"]] > 0

    @property
    def design_nm(self) -> Array:
        return self.drive.machine.duty.load_factor * np.maximum(self.drive.start_nm, self.drive.setting_nm)

    @property
    def peak_nm(self) -> Array:
        return np.maximum(self.drive.max_nm, self.drive.setting_nm)

    @property
    def speed_rpm(self) -> Array:
        return self.drive.of("motor", "speed_rpm")

    @property
    def shafts(self) -> list[CoupledShaft]:
        if "part_bores" in self.switched_off:
            return []
        return [CoupledShaft(self.drive.of("motor", "shaft_mm"), lacks("motor", "shaft_mm"))]


class WheelCoupling(_TravelCoupling):
    path, label, checks_speed = "wheel_coupling", msg("the wheel coupling"), False

    def design_nm_under(self, output_nm: Array) -> Array:
        return self.drive.machine.duty.load_factor * output_nm * self.drive.machine.torque_share

    @property
    def design_nm(self) -> Array:
        return self.design_nm_under(self.drive.starting_output_nm)

    @property
    def peak_nm(self) -> Array:
        return self.drive.peak_nm * self.drive.machine.torque_share

    @property
    def speed_rpm(self) -> Array:
        return self.drive.wheel_rpm

    @property
    def shafts(self) -> list[CoupledShaft]:
        drive, paths = self.drive, ("shaft.end_mm", "shaft.transmission_mm")
        shafts = [CoupledShaft(drive.size(path)) for path in paths if path in drive.option]
        if drive.machine.couples_gearbox and "gearbox" in drive.option:
            shafts.append(CoupledShaft.of_gearbox(drive))
        return shafts
