"""A travel drive's bill of materials, and what each choice adds to the objective."""

from collections.abc import Mapping

import numpy as np

from optimizer.arrays import Array, Floats
from optimizer.mechanics.wheels import FLANGES_MM
from optimizer.messages import msg
from optimizer.problems.core.costs import Item, PriceList
from optimizer.problems.core.evaluation import Figures
from optimizer.problems.core.problem import Choice
from optimizer.problems.shaft.bill import turned
from optimizer.problems.travel import masses, shafts, transmission_supports
from optimizer.problems.travel.drive import Drive

JOURNALS, SEAT, END, TRANSMISSION = "journals", "shaft.seat_mm", "shaft.end_mm", "shaft.transmission_mm"
BOUGHT = ("bearing", "motor", "gearbox", "gearmotor", "brake", "coupling", "wheel_coupling")


def bill_of(drive: Drive) -> list[Item]:
    """Of the whole machine."""
    machine, choices, option = drive.machine, drive.choices, drive.option
    tread = (
        drive.wheel_mm,
        drive.of("rail", "head_width_mm") + FLANGES_MM,
        drive.size(SEAT),
        drive.of("wheel_material", "model"),
    )
    wheels_kg, price = masses.group_kg(drive, "wheel_diameter_mm"), drive.of("wheel_material", "price")
    bill = [
        Item.made(
            "wheel", "wheels", Figures("Ø{:g} × {:g}, bore {:g}, {}", tread), machine.wheels, wheels_kg, price
        )
    ]
    bill += _wheel_shafts(drive)
    if bush := drive.spec.bush:
        model = Figures(
            f"bore {{:g}} × {{:g}}, {bush.material}", (drive.journal_mm, shafts.lengths(drive).journal_mm)
        )
        bill.append(Item.made(msg("bush, not weighed"), "bearings", model, 2 * machine.wheels, 0.0))
    within = ("motor", "gearbox") if "gearmotor" in option else ()
    for path in (path for path in BOUGHT if path in option and path not in within):
        count = masses.count(drive, path) * (drive.of(path, "mass_kg") > 0)
        bill.append(
            Item.bought(path.replace("_", " "), masses.GROUPS[path], choices[path].rows, option[path], count)
        )
    if TRANSMISSION in option:
        diameter, count = drive.size(TRANSMISSION), masses.support_count(drive)
        model = Figures(
            "Ø{:g} × {:.0f}, {}", (diameter, 1000 * machine.span_m, drive.of("shaft.material", "model"))
        )
        rods_kg = machine.drives * shafts.rod_kg(drive, diameter, 1000 * machine.span_m)
        supports_kg = count * transmission_supports.HOUSED * transmission_supports.bearing_kg(diameter)
        bill.append(Item.made(msg("transmission shaft"), "transmission", model, machine.drives, rods_kg))
        bill.append(
            Item.made(
                msg("transmission support"), "transmission", Figures("Ø{:g}", (diameter,)), count, supports_kg
            )
        )
    if rope := drive.spec.rope:
        model = Figures("{}, {:g} m", (drive.of("rope.model", "model"), rope.length_m))
        mass_kg, price = masses.group_kg(drive, "rope.model"), drive.of("rope.model", "price")
        bill.append(Item("rope", model, 1, mass_kg, "rope", rope.length_m, price, "m"))
    return bill


def _wheel_shafts(drive: Drive) -> list[Item]:
    machine, length = drive.machine, shafts.lengths(drive)
    steel, price = drive.of("shaft.material", "model"), drive.of("shaft.material", "price")
    journal = drive.journal_mm, length.journal_mm
    segments = [journal, (drive.size(SEAT), length.seat_mm), journal]
    idle_kg, idle = (
        (masses.journals_kg(drive) + masses.seats_kg(drive)) / machine.wheels,
        machine.wheels - machine.driven_wheels,
    )
    model = turned(segments, steel, drive.spec.shaft.hardening)
    bill = [Item.made(msg("idle wheel shaft"), "shafts", model, idle, idle * idle_kg, price)]
    if driven := machine.driven_wheels:
        model = turned([(drive.size(END), length.end_mm), *segments], steel, drive.spec.shaft.hardening)
        bill.insert(
            0,
            Item.made(
                msg("driven wheel shaft"),
                "shafts",
                model,
                driven,
                driven * idle_kg + masses.ends_kg(drive),
                price,
            ),
        )
    return bill


class Objective:
    """What the search adds up: mass, or cost in a `unit` that makes it about as large."""

    def __init__(self, choices: Mapping[str, Choice], price_list: PriceList | None) -> None:
        self._each = {path: choices[path].rows["mass_kg"] for path in BOUGHT if path in choices}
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
        for path, kg in self._each.items():
            self._each[path] = price_list.by_row(masses.GROUPS[path], choices[path].rows, kg) / self.unit

    def each(self, path: str) -> Floats:
        """By option, for one piece of a part that is bought."""
        return self._each[path]

    def of(self, drive: Drive, path: str) -> Array:
        """For all of the machine's parts that a choice, or `JOURNALS`, stands for."""
        if path in self._each:
            return masses.count(drive, path) * self._each[path][drive.option[path]]
        turned = {JOURNALS: masses.journals_kg, SEAT: masses.seats_kg, END: masses.ends_kg}.get(path)
        mass_kg = turned(drive) if turned else masses.group_kg(drive, path)
        by = "shaft.material" if turned else "wheel_material" if path == "wheel_diameter_mm" else path
        return mass_kg * self._per_kg[by][drive.option[by]] if self.is_cost else mass_kg
