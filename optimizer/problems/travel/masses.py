"""What a travel drive weighs."""

import numpy as np

from optimizer.arrays import Array
from optimizer.mechanics import wheels
from optimizer.problems.travel import shafts, transmission_supports
from optimizer.problems.travel.drive import Drive

GROUPS = {
    "wheel_diameter_mm": "wheels",
    "bearing": "bearings",
    "rope.model": "rope",
    "motor": "motors",
    "gearbox": "gearboxes",
    "gearmotor": "gearmotors",
    "brake": "brakes",
    "coupling": "couplings",
    "wheel_coupling": "wheel_couplings",
    "shaft.transmission_mm": "transmission",
}
"""The group that each choice is the last to decide. The wheel shafts are one more, `shafts`."""


def group_kg(drive: Drive, path: str) -> Array:
    """All of the machine's parts that the choice `path` of `GROUPS` stands for."""
    machine, spec = drive.machine, drive.spec
    if path == "wheel_diameter_mm":
        return machine.wheels * wheels.wheel_mass_kg(drive.wheel_mm, drive.of("rail", "head_width_mm"))
    if path == "shaft.transmission_mm":
        diameter = drive.size(path)
        carried = (
            2
            * transmission_supports.supports_of(drive).count
            * transmission_supports.HOUSED
            * transmission_supports.bearing_kg(diameter)
        )
        return machine.drives * (shafts.rod_kg(drive, diameter, 1000 * machine.span_m) + carried)
    if spec.rope and path == "rope.model":
        return spec.rope.length_m * drive.of(path, "mass_kg_m")
    return count(drive, path) * drive.of(path, "mass_kg")


def count(drive: Drive, path: str) -> Array:
    """How many the machine has of a part that is bought by the piece."""
    machine = drive.machine
    if path == "bearing":
        return 2 * machine.wheels
    if path != "wheel_coupling":
        return machine.drives
    cuts = transmission_supports.supports_of(drive).cuts if "shaft.transmission_mm" in drive.option else 0
    return machine.driven_wheels * (machine.wheels_per_drive + cuts)


def support_count(drive: Drive) -> Array:
    return 2 * drive.machine.drives * transmission_supports.supports_of(drive).count


def journals_kg(drive: Drive) -> Array:
    return drive.machine.wheels * shafts.rod_kg(drive, drive.journal_mm, 2 * shafts.lengths(drive).journal_mm)


def seats_kg(drive: Drive) -> Array:
    return drive.machine.wheels * shafts.rod_kg(
        drive, drive.size("shaft.seat_mm"), shafts.lengths(drive).seat_mm
    )


def ends_kg(drive: Drive) -> Array:
    """An idle wheel's shaft has no end."""
    if not drive.machine.driven_wheels:
        return 0.0
    return drive.machine.driven_wheels * shafts.rod_kg(
        drive, drive.size("shaft.end_mm"), shafts.lengths(drive).end_mm
    )


def by_group(drive: Drive) -> dict[str, Array]:
    """Every group; one that this machine lacks weighs 0. But only a drive with gearmotors has that group."""
    masses = {
        group: group_kg(drive, path) if path in drive.option else np.zeros(1)
        for path, group in GROUPS.items()
        if path != "gearmotor" or path in drive.option
    }
    return masses | {"shafts": journals_kg(drive) + seats_kg(drive) + ends_kg(drive)}
