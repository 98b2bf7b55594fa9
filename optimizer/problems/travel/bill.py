"""A travel drive's bill of materials, and what each choice adds to the objective."""

from collections.abc import Mapping

import numpy as np

from optimizer.arrays import Array, Floats
from optimizer.mechanics.wheels import FLANGES_MM
from optimizer.messages import Figures, msg, term
from optimizer.problems.core.costs import Item, PriceList
from optimizer.problems.core.problem import Choice
from optimizer.problems.shaft.bill import turned
from optimizer.problems.travel import masses, shafts, transmission_supports
from optimizer.problems.travel.drive import Drive

JOURNALS, SEAT, END, TRANSMISSION = "journals", "shaft.seat_mm", "shaft.end_mm", "shaft.transmission_mm"
BOUGHT = ("bearing", "motor", "gearbox", "gearmotor", "brake", "coupling", "wheel_coupling")


def bill_of(drive: Drive) -> list[Item]:
    """List the parts of the whole machine."""
    machine, choices, option = drive.machine, drive.choices, drive.option
    wheel = Figures(
        "Ø{diameter:g} × {width:g}, bore {bore:g}, {material}",
        diameter=drive.wheel_mm,
        width=drive.of("rail", "head_width_mm") + FLANGES_MM,
        bore=drive.size(SEAT),
        material=drive.of("wheel_material", "model"),
    )
    wheels_kg, price = masses.group_kg(drive, "wheel_diameter_mm"), drive.of("wheel_material", "price")
    bill = [Item.made(msg("wheel"), "wheels", wheel, machine.wheels, wheels_kg, price), *_wheel_shafts(drive)]
    if bush := drive.spec.bush:
        size = {"bore": drive.journal_mm, "length": shafts.lengths(drive).journal_mm}
        model = Figures("bore {bore:g} × {length:g}, {material}", material=term(bush.material), **size)
        bill.append(Item.made(msg("bush, not weighed"), "bearings", model, 2 * machine.wheels, 0.0))
    in_gearmotor = ("motor", "gearbox") if "gearmotor" in option else ()
    for path in (path for path in BOUGHT if path in option and path not in in_gearmotor):
        count, part = (
            masses.count(drive, path) * (drive.of(path, "mass_kg") > 0),
            term(path.replace("_", " ")),
        )
        bill.append(Item.bought(part, masses.GROUPS[path], choices[path].rows, option[path], count))
    if TRANSMISSION in option:
        bill += _transmission(drive)
    if rope := drive.spec.rope:
        model = Figures("{model}, {length:g} m", model=drive.of("rope.model", "model"), length=rope.length_m)
        mass_kg, price = masses.group_kg(drive, "rope.model"), drive.of("rope.model", "price")
        bill.append(Item(msg("rope"), model, 1, mass_kg, "rope", rope.length_m, price, "m"))
    return bill


def _transmission(drive: Drive) -> list[Item]:
    diameter_mm, length_mm, drives = (
        drive.size(TRANSMISSION),
        1000 * drive.machine.span_m,
        drive.machine.drives,
    )
    steel, count = drive.of("shaft.material", "model"), masses.support_count(drive)
    shaft = Figures(
        "Ø{diameter:g} × {length:.0f}, {steel}", diameter=diameter_mm, length=length_mm, steel=steel
    )
    shafts_kg = drives * shafts.rod_kg(drive, diameter_mm, length_mm)
    support = Figures("Ø{diameter:g}", diameter=diameter_mm)
    supports_kg = count * transmission_supports.HOUSED * transmission_supports.bearing_kg(diameter_mm)
    return [
        Item.made(msg("transmission shaft"), "transmission", shaft, drives, shafts_kg),
        Item.made(msg("transmission support"), "transmission", support, count, supports_kg),
    ]


def _wheel_shafts(drive: Drive) -> list[Item]:
    machine, length, hardening = drive.machine, shafts.lengths(drive), drive.spec.shaft.hardening
    steel, price = drive.of("shaft.material", "model"), drive.of("shaft.material", "price")
    journal = drive.journal_mm, length.journal_mm
    segments = [journal, (drive.size(SEAT), length.seat_mm), journal]
    idle_kg = (masses.journals_kg(drive) + masses.seats_kg(drive)) / machine.wheels
    idle, driven, bill = machine.wheels - machine.driven_wheels, machine.driven_wheels, []
    if driven:
        model = turned([(drive.size(END), length.end_mm), *segments], steel, hardening)
        mass_kg = driven * idle_kg + masses.ends_kg(drive)
        bill.append(Item.made(msg("driven wheel shaft"), "shafts", model, driven, mass_kg, price))
    model = turned(segments, steel, hardening)
    return [*bill, Item.made(msg("idle wheel shaft"), "shafts", model, idle, idle * idle_kg, price)]


class Objective:
    """What each part adds to the objective: its mass, or its cost in a `unit` that scales it like a mass."""

    def __init__(self, choices: Mapping[str, Choice], price_list: PriceList | None) -> None:
        self._per_piece = {path: choices[path].rows["mass_kg"] for path in BOUGHT if path in choices}
        self._per_kg: dict[str, Floats] = {}
        self.unit, self.is_cost = 1.0, price_list is not None
        if price_list is None:
            return
        rates = {
            "wheel_material": price_list.by_row("wheels", choices["wheel_material"].rows, 1.0),
            "shaft.material": price_list.by_row("shafts", choices["shaft.material"].rows, 1.0),
        }
        if "rope.model" in choices:
            per_m = choices["rope.model"].rows["mass_kg_m"]
            rates["rope.model"] = price_list.by_row("rope", choices["rope.model"].rows, per_m) / per_m
        if TRANSMISSION in choices:
            rate = price_list.require("transmission", msg("the transmission shaft"))
            rates[TRANSMISSION] = np.full(len(choices[TRANSMISSION].options), rate)
        self.unit = float(rates["wheel_material"].max())
        self._per_kg = {path: rate / self.unit for path, rate in rates.items()}
        for path, kg in self._per_piece.items():
            self._per_piece[path] = price_list.by_row(masses.GROUPS[path], choices[path].rows, kg) / self.unit

    def per_piece(self, path: str) -> Floats:
        """The objective of one piece of a bought part, for each option."""
        return self._per_piece[path]

    def of(self, drive: Drive, path: str) -> Array:
        """The objective of all of the machine's parts that a choice, or `JOURNALS`, stands for."""
        if path in self._per_piece:
            return masses.count(drive, path) * self._per_piece[path][drive.option[path]]
        turned = {JOURNALS: masses.journals_kg, SEAT: masses.seats_kg, END: masses.ends_kg}.get(path)
        mass_kg = turned(drive) if turned else masses.group_kg(drive, path)
        priced_by = "shaft.material" if turned else "wheel_material" if path == "wheel_diameter_mm" else path
        return mass_kg * self._per_kg[priced_by][drive.option[priced_by]] if self.is_cost else mass_kg
