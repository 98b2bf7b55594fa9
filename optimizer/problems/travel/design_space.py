"""The design space of a travel drive: the wheels, parts and shaft diameters to choose from."""

from collections.abc import Hashable
from functools import lru_cache
from weakref import WeakKeyDictionary

import numpy as np

from optimizer.catalogues.columns import COLUMNS
from optimizer.catalogues.library import Library
from optimizer.catalogues.table import Table
from optimizer.errors import InputError
from optimizer.mechanics.bearings import SELF_ALIGNING_TYPES
from optimizer.problems.core.costs import PriceList
from optimizer.problems.core.problem import Choice
from optimizer.problems.drivetrain.gearmotors import wanted
from optimizer.problems.shaft.input import defaults
from optimizer.problems.travel import gearmotors
from optimizer.problems.travel.bill import Objective
from optimizer.problems.travel.machine import Machine

WHEELS_MM = (200.0, 250.0, 320.0, 400.0, 500.0, 560.0, 630.0, 710.0, 800.0, 900.0, 1000.0)
WHEEL_STEEL = ("65G-hardened",)
_NO_COUPLING = {**dict.fromkeys(COLUMNS["couplings"]), "model": "none", "inertia_kg_m2": 0.0, "mass_kg": 0.0}


MAX_REMEMBERED = 64
_remembered: WeakKeyDictionary[Library, dict[Hashable, dict[str, Choice]]] = WeakKeyDictionary()


def choices_of(
    machine: Machine, library: Library, batch_key: Hashable, price_list: PriceList | None
) -> dict[str, Choice]:
    """The options for each design variable, cached by `batch_key`, within which only the rail differs."""
    known = _remembered.setdefault(library, {})
    if (choices := known.get(batch_key)) is None:
        if len(known) >= MAX_REMEMBERED:
            known.clear()
        choices = _choices(machine, library)
        # This refuses a part that has no price.
        Objective(choices, price_list)
        known[batch_key] = choices
    return choices | {"rail": _rail(choices["rail"].rows, machine.wheel_max_n)}


def _choices(machine: Machine, library: Library) -> dict[str, Choice]:
    spec, shaft = machine.spec, machine.spec.shaft

    def parts(catalogue: str, key: str, types: tuple[str, ...] = ()) -> Choice:
        return Choice.of_parts(library.select(catalogue, getattr(spec, key), key, types))

    def sizes(given: tuple[float, ...] | None) -> Choice:
        return Choice.of_sizes(given or defaults.free_sizes(library))

    material = WHEEL_STEEL if spec.wheel_material is None else spec.wheel_material
    choices = {
        "rail": _rail(library.select("rails", spec.rail, "rail"), machine.wheel_max_n),
        "wheel_material": Choice.of_parts(library.select("wheel_materials", material, "wheel_material")),
        "wheel_diameter_mm": Choice.of_sizes(spec.wheel_diameter_mm or WHEELS_MM),
    }
    if spec.bush:
        choices["shaft.journal_mm"] = sizes(shaft.journal_mm)
    else:
        bearings = library.select("bearings", spec.bearing, "bearing", SELF_ALIGNING_TYPES)
        if shaft.journal_mm:
            bearings = bearings.take(np.isin(bearings["bore_mm"], shaft.journal_mm))
            if not len(bearings):
                raise InputError("shaft.journal_mm", "no bearing on offer has this bore")
        choices["bearing"] = Choice.of_parts(bearings)
    if spec.rope:
        choices["rope.model"] = Choice.of_parts(library.select("ropes", spec.rope.model, "rope.model"))
    if not wanted(spec, library):
        drive = {"motor": parts("motors", "motor"), "gearbox": parts("gearboxes", "gearbox")}
        drive["brake"] = parts("brakes", "brake")
        drive["coupling"] = Choice.of_parts(_motor_couplings(machine, library, drive["brake"].rows))
        choices.update(drive if machine.powered else {})
    elif machine.powered:
        tables = *gearmotors.offered(spec, library), Table.of_rows("couplings", [_NO_COUPLING])
        choices.update(zip(("gearmotor", "brake", "coupling"), map(Choice.of_parts, tables), strict=True))
    wheel_coupling = parts("couplings", "wheel_coupling", ("gear",))
    if machine.driven_wheels:
        choices.update({"wheel_coupling": wheel_coupling, "shaft.end_mm": sizes(shaft.end_mm)})
    choices["shaft.seat_mm"] = sizes(shaft.seat_mm)
    if machine.wheels_per_drive == 2:
        choices["shaft.transmission_mm"] = sizes(shaft.transmission_mm)
    steel = defaults.DRIVE_STEEL if shaft.material is None else shaft.material
    choices["shaft.material"] = Choice.of_parts(library.select("steels", steel, "shaft.material"))
    return choices


def _rail(rails: Table, wheel_load_n: float) -> Choice:
    """Fix the rail without a search: the first that carries the wheel load, or else the strongest."""
    carries = 1000 * rails["wheel_load_kn"] >= wheel_load_n
    row = carries.argmax() if carries.any() else rails["wheel_load_kn"].argmax()
    return Choice(rails.models, int(row), rails)


def _motor_couplings(machine: Machine, library: Library, brakes: Table) -> Table:
    """The motor couplings to choose from. Having no coupling is a row `none`, without mass or inertia."""
    given = machine.spec.coupling
    if isinstance(given, dict):
        return library.select("couplings", given, "coupling", ("brake_drum",))
    if given is None:
        couplings = library["couplings"]
        suits = (couplings["type"] == "brake_drum") & (brakes["type"] == "drum").any()
        return _with_none(couplings.take(suits), (brakes["type"] == "disc").any() or not suits.any())
    models = tuple(model for model in given if model.casefold() != "none")
    drums = library.select("couplings", models, "coupling", ("brake_drum",))
    return _with_none(drums, len(models) < len(given) or "*" in given)


@lru_cache(maxsize=64)
def _with_none(couplings: Table, wanted: bool) -> Table:
    return Table.of_rows("couplings", [_NO_COUPLING]).followed_by(couplings) if wanted else couplings
