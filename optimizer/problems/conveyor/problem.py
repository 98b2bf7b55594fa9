"""`kind = "conveyor"`: a drive shaft with its bearings, hubs, and drum or chain."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from optimizer.arrays import Array, Ints
from optimizer.catalogues.library import Library
from optimizer.mechanics import chains, notches, sections, steel
from optimizer.mechanics.bearings import SELF_ALIGNING_TYPES
from optimizer.problems.base import Choice, Columns
from optimizer.problems.conveyor.haulage import chains_on_offer, evaluate_chains
from optimizer.problems.conveyor.layout import FIRST_GUESS_MPA, Layout, torsion_diameter_mm
from optimizer.problems.conveyor.spec import ConveyorSpec
from optimizer.problems.evaluation import Evaluation, Rule
from optimizer.problems.schema import limit_or
from optimizer.problems.shaft import defaults
from optimizer.problems.shaft.model import Model, Treatment
from optimizer.problems.shaft.rules import TEXTBOOK
from optimizer.problems.shaft.sized import BearingDuty, SizedShaft
from optimizer.search.chain import Chain, Fitting
from optimizer.search.outcome import Price

FATIGUE_SAFETY, LIFE_H = 2.5, 10_000.0
HUB_RATIO, RIM_MM, DISC_MM = 1.6, 12.0, 7.0
TORSION = Rule("Shear stress of the end", "MPa", TEXTBOOK)
_SIZES = ("end", "journal", "collar", "hub")
_HUB_SEGMENT = 3
_VALUES = ("tight_tension_n", "slack_tension_n", "shaft_load_n", "drive.force_n", "preliminary_diameter_mm")


class ConveyorProblem(SizedShaft):
    schema = ConveyorSpec
    spec: ConveyorSpec

    def __init__(self, spec: ConveyorSpec, library: Library) -> None:
        self.layout = layout = Layout(spec)
        self.spec, self.cautions = spec, layout.cautions
        steels = library.select(
            "steels", defaults.DRIVE_STEEL if spec.material is None else spec.material, "material"
        )
        bearings = library.select("bearings", spec.bearing, "bearing", SELF_ALIGNING_TYPES)
        life_h = limit_or(spec.limits.life_h, LIFE_H)

        free = dict.fromkeys(_SIZES, defaults.free_sizes(library))
        free["journal"] = defaults.seat_sizes(bearings if life_h else None)
        sizes = {f"shaft.{name}_mm": getattr(spec.shaft, f"{name}_mm") or free[name] for name in _SIZES}
        self.choices = {"material": Choice.of_parts(steels)}
        self.choices.update({path: Choice.of_sizes(options) for path, options in sizes.items()})
        roles = (segment.name.split("_")[0].replace("body", "hub") for segment in layout.segments)
        self.size_paths = [f"shaft.{role}_mm" for role in roles]
        self.bearing_paths = {0: "bearing", 1: "bearing"} if life_h else {}
        if life_h:
            self.choices["bearing"] = Choice.of_parts(bearings)
            self.bearing_duty = BearingDuty(layout.speed_rpm, spec.bearing_load_factor, life_h)
        elif spec.bearing is not None:
            self.cautions.append("bearing is neither checked nor weighed, because limits.life_h is off")
        if spec.chain:
            self.chains = chains_on_offer(spec.chain, library)
            self.choices["chain.model"] = Choice.of_parts(self.chains)

        self.model = Model(
            layout.segments,
            layout.points(),
            tuple(sorted(set().union(*sizes.values()))),
            Treatment("general", steels, spec.finish, spec.hardening, -1.0, 0.0),
            defaults.limits_of(spec.limits, FATIGUE_SAFETY, defaults.YIELD_SAFETY, layout.geared),
            peak_factor=spec.peak_factor,
            corrosion_factor=notches.corrosion(spec.environment, layout.speed_rpm),
            step_factors=layout.factors,
        )

    def _hubs_kg(self, diameter_mm: Array) -> Array:
        area = sections.area_mm2(HUB_RATIO * diameter_mm, diameter_mm)
        return self.layout.hubs * steel.mass_kg(area * self.layout.hub_mm)

    def _drum_kg(self) -> float:
        if self.spec.chain:
            return 0.0
        diameter = self.layout.diameter_mm
        rim = sections.area_mm2(diameter, diameter - 2 * RIM_MM) * self.layout.drum_length_mm
        return steel.mass_kg(rim + 2 * DISC_MM * sections.area_mm2(diameter))

    def _end_stress_mpa(self, diameter_mm: Array) -> Array:
        return 1000 * self.layout.torque_nm / sections.plain(diameter_mm).torsion_mm3

    def _chain_checks(self, rows: Ints) -> Evaluation:
        assert self.spec.chain
        return evaluate_chains(self.spec.chain, self.chains, rows, self.layout.tight_n)

    def evaluate(self, picks: Ints, details: bool = False) -> Evaluation:
        # The keys' sizes, which are among the shaft's details, are main values here.
        result, layout, limit = (
            super().evaluate(picks, True),
            self.layout,
            self.spec.limits.torsion_stress_mpa,
        )
        option = dict(zip(self.choices, picks.T, strict=True))
        end, hub = (self.choices[path].sizes[option[path]] for path in ("shaft.end_mm", "shaft.hub_mm"))
        result.at_most("end.torsion", TORSION, self._end_stress_mpa(end), limit or None)
        result.mass_kg = result.mass_kg + self._hubs_kg(hub) + self._drum_kg()
        drive = layout.drive_load
        values = (
            layout.tight_n,
            layout.slack_n,
            layout.tight_n + layout.slack_n,
            math.hypot(drive.fy_n, drive.fz_n) + drive.any_force_n,
            torsion_diameter_mm(layout.torque_nm, limit or FIRST_GUESS_MPA),
        )
        result.values.update(zip(_VALUES, values, strict=True))
        room_mm = layout.diameter_mm - 2 * RIM_MM
        if self.spec.chain:
            haulage = self._chain_checks(option["chain.model"])
            result.include(haulage)
            result.values.update(haulage.values)
            result.mass_kg = result.mass_kg + haulage.mass_kg
            room_mm = haulage.values["sprocket.rim_diameter_mm"]
        result.warnings["a hub of 1.6 d is wider than the rim around it"] = HUB_RATIO * hub > room_mm
        return result

    def chain(self, steel_row: int, price: Price) -> Chain:
        chain, sizes = super().chain(steel_row, price), self.shaft.sizes
        chain.mass[_HUB_SEGMENT] += self._hubs_kg(sizes) + self._drum_kg()
        if limit := self.spec.limits.torsion_stress_mpa:
            chain.price[0] += price(self._end_stress_mpa(sizes) / limit)
        if not self.spec.chain:
            return chain
        every = self._chain_checks(np.arange(len(self.chains)))
        prices = np.tile(price(every.utilisations()).sum(axis=0), (len(sizes), 1))
        return replace(chain, fittings=[*chain.fittings, Fitting((0, 0), every.mass_kg, prices)])

    @property
    def fitting_paths(self) -> list[str]:
        return super().fitting_paths + ["chain.model"] * bool(self.spec.chain)

    def labels(self, pick: Ints) -> dict[str, str]:
        chain = self.spec.chain
        if not chain:
            return {}
        model = self.chains.models[pick[list(self.choices).index("chain.model")]]
        return {"chain.designation": f"{model}-{chain.type}-{chain.pitch_mm:g}-{chain.build}"}

    def advice(self, check: str, value: float) -> str:
        if check == "chain.strength":
            return "no chain on offer in this pitch is strong enough"
        return super().advice(check, value)

    def columns(self, varies: Callable[[str], bool]) -> Columns:
        spec = self.spec
        chosen = bool(self.bearing_paths) or varies("limits.life_h")
        columns = self.shaft_columns(varies, (0, 1) if chosen else ())
        columns.choices.update({"bearing": str} if chosen else {})
        columns.values.update(dict.fromkeys(_VALUES, float))
        for point in ("drive", "hub"):
            columns.values.update({f"{point}.key_{size}_mm": float for size in ("width", "height", "length")})
        more = ["end.torsion"] * varies("limits.torsion_stress_mpa")
        if varies("drive.type") or varies("limits.gear_slope_rad"):
            more += ["deflection", "drive.slope"]
        if varies("chain.strands") or varies("drum" if spec.chain else "chain"):
            # One hub or two: the shafts differ in their middle.
            points = ("hub2", "hub_a_collar_b", "hub_a_body", "body_hub_b", "hub_b_collar_b")
            more += [f"{point}.{check}" for point in points for check in ("fatigue", "yield")]
            more += ["hub2.key", "body.stress", "hub_b.stress"]
        if spec.chain or varies("chain"):
            more += ["chain.strength", "chain.pitch"]
            columns.choices["chain.model"] = columns.values["chain.designation"] = str
            columns.values["chain.mass_kg_m"] = float
            columns.values.update({f"sprocket.{name}": float for name in chains.Sprocket._fields})
        columns.checks = list(dict.fromkeys(columns.checks + more))
        return columns
