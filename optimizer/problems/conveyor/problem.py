"""`kind = "conveyor"`: a drive shaft with its bearings, hubs, and drum or chain."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from optimizer.arrays import Array, Ints
from optimizer.catalogues.library import Library
from optimizer.mechanics import chains, notches, sections, steel
from optimizer.mechanics.bearings import SELF_ALIGNING_TYPES, SPACER_MM
from optimizer.mechanics.gears import HUB_RATIO
from optimizer.problems.base import Choice, Columns
from optimizer.problems.conveyor.haulage import chains_on_offer, evaluate_chains, sprockets_of
from optimizer.problems.conveyor.spec import ConveyorSpec
from optimizer.problems.conveyor.station import (
    FIRST_GUESS_MPA,
    HUB_SEGMENT,
    JOURNAL_REACH_MM,
    Station,
    torsion_diameter_mm,
)
from optimizer.problems.evaluation import Evaluation, Rule
from optimizer.problems.remedies import failing
from optimizer.problems.results import Design
from optimizer.problems.schema import idle_limits, limit_or
from optimizer.problems.shaft import defaults
from optimizer.problems.shaft.kernel import ONLY
from optimizer.problems.shaft.model import Model, Treatment
from optimizer.problems.shaft.mounts import BearingDuty
from optimizer.problems.shaft.rules import TEXTBOOK
from optimizer.problems.shaft.sized import SizedShaft, Variant
from optimizer.search.chain import Chain
from optimizer.search.fittings import Fitting
from optimizer.search.outcome import Penalty, must_pass

FATIGUE_SAFETY, LIFE_H = 2.5, 10_000.0
RIM_MM, DISC_MM = 12.0, 7.0
TORSION = Rule("Shear stress of the end", "MPa", TEXTBOOK)
_SIZES = ("end", "journal", "collar", "hub")
_VALUES = ("tight_tension_n", "slack_tension_n", "shaft_load_n", "drive.force_n", "preliminary_diameter_mm")


class ConveyorProblem(SizedShaft):
    """Its shaft has a setup for each width of bearing, which sets the journals, and for each sprocket."""

    schema = ConveyorSpec
    spec: ConveyorSpec

    def __init__(self, spec: ConveyorSpec, library: Library) -> None:
        self.station = station = Station(spec)
        self.spec, self.library, self.cautions, limits = spec, library, station.cautions, spec.limits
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
        self.bearing_paths = {0: "bearing", 1: "bearing"} if life_h else {}
        named = spec.bearing is not None and len(bearings) == 1
        self.bearing_tables = {0: bearings, 1: bearings} if life_h or named else {}
        self.bearing_duty = BearingDuty(
            spec.bearing_load_factor, life_h, limits.bearing_room, limits.bearing_speed
        )
        if life_h:
            self.choices["bearing"] = Choice.of_parts(bearings)
        elif spec.bearing is not None:
            unchecked = defaults.ONLY_NAMED if named else "is neither checked nor weighed"
            self.cautions.append(f"bearing {unchecked}, because limits.life_h is off")
        self.cautions += idle_limits(
            limits,
            gear_slope_rad=not station.geared and "the drive is no gear",
            hub_slope_rad=spec.chain and "it is for the hubs of a drum",
        )
        on_hub_kg, rim_mm = np.array([[self._drum_kg() / 2], [station.diameter_mm - 2 * RIM_MM]])
        if spec.chain:
            self.chains = chains_on_offer(spec.chain, library)
            on_hub_kg, rim_mm = sprockets_of(spec.chain, self.chains)
            self.choices["chain.model"] = Choice.of_parts(self.chains)

        half_mm = (
            np.fmax(bearings["width_mm"] / 2, JOURNAL_REACH_MM - SPACER_MM) if self.bearing_tables else [0]
        )
        halves_mm, self._width_of_bearing = np.unique(half_mm, return_inverse=True)
        self._sprockets = len(on_hub_kg)
        segments = station.segments(station.reach_mm(halves_mm).repeat(self._sprockets))
        roles = (segment.name.split("_")[0].replace("body", "hub") for segment in segments)
        self.size_paths = [f"shaft.{role}_mm" for role in roles]
        self.model = Model(
            segments,
            station.points(*np.tile([on_hub_kg, rim_mm], len(halves_mm))),
            tuple(sorted(set().union(*sizes.values()))),
            Treatment("general", steels, spec.finish, spec.hardening, -1.0, 0.0),
            defaults.limits_of(spec.limits, FATIGUE_SAFETY, defaults.YIELD_SAFETY, station.geared),
            peak_factor=spec.peak_factor,
            corrosion_factor=notches.corrosion(spec.environment, station.speed_rpm),
            step_factors=station.factors,
            speed_rpm=station.speed_rpm,
        )

    def setups_of(self, picks: Ints) -> Ints:
        option = dict(zip(self.choices, picks.T, strict=True))
        return self._width_of_bearing[option.get("bearing", ONLY)] * self._sprockets + option.get(
            "chain.model", 0
        )

    def _variant(self, number: int, floor_kg: float = 0.0) -> Variant:
        width, sprocket = divmod(number, self._sprockets)
        options = {
            "bearing": self._width_of_bearing == width,
            "chain.model": np.arange(self._sprockets) == sprocket,
        }
        return Variant(number, options, floor_kg)

    def variants(self) -> list[Variant]:
        """A floor is the bearings, the drum or chain, and all the shaft but its end at the bearings' bore."""
        floors = np.full(len(self.shaft.statics.x_mm), self._drum_kg())
        width, sprocket = np.divmod(np.arange(len(floors)), self._sprockets)
        if self.bearing_paths:
            table, density = self.bearing_tables[0], self.shaft.body.density_kg_m3.min()
            volume = (
                sections.area_mm2(table["bore_mm"])
                * self.shaft.statics.lengths_mm[:, 1:].sum(axis=1)[:, None]
            )
            least = steel.mass_kg(volume, density) + 2 * table["mass_kg"] + self._hubs_kg(table["bore_mm"])
            least += sum(mount.duty_penalties(slice(None), must_pass) for mount in self.mounts.values())
            floors += np.where(self._width_of_bearing == width[:, None], least, np.inf).min(axis=1)
        if self.spec.chain:
            floors += (self._every_chain.mass_kg + must_pass(self._every_chain.worst()))[sprocket]
        order = np.argsort(floors, kind="stable")
        return [self._variant(number, floors[number]) for number in order[floors[order] < np.inf].tolist()]

    def nearest_miss(self) -> Ints:
        """First with every part on the longest journals, and then on the setup of the parts so found."""
        rough = self._nearest_miss_in(Variant(len(self.shaft.statics.x_mm) - self._sprockets))
        return self._nearest_miss_in(self._variant(self.setups_of(rough[None]).item()))

    def _hubs_kg(self, diameter_mm: Array) -> Array:
        area = sections.area_mm2(HUB_RATIO * diameter_mm, diameter_mm)
        return self.station.hubs * steel.mass_kg(area * self.station.hub_mm)

    def _drum_kg(self) -> float:
        if self.spec.chain:
            return 0.0
        if self.spec.drum and self.spec.drum.mass_kg:
            return self.spec.drum.mass_kg
        diameter = self.station.diameter_mm
        rim = sections.area_mm2(diameter, diameter - 2 * RIM_MM) * self.station.drum_length_mm
        return steel.mass_kg(rim + 2 * DISC_MM * sections.area_mm2(diameter))

    def _end_stress_mpa(self, diameter_mm: Array) -> Array:
        return 1000 * self.station.torque_nm / sections.plain(diameter_mm).torsion_mm3

    def _chain_checks(self, rows: Ints) -> Evaluation:
        assert self.spec.chain
        return evaluate_chains(self.spec.chain, self.chains, rows, self.station.tight_n)

    @cached_property
    def _every_chain(self) -> Evaluation:
        return self._chain_checks(np.arange(len(self.chains)))

    def evaluate(self, picks: Ints, details: bool = False) -> Evaluation:
        # The keys' sizes, which are among the shaft's details, are main values here.
        result, station, limit = (
            super().evaluate(picks, True),
            self.station,
            self.spec.limits.torsion_stress_mpa,
        )
        option = dict(zip(self.choices, picks.T, strict=True))
        end, hub = (self.choices[path].sizes[option[path]] for path in ("shaft.end_mm", "shaft.hub_mm"))
        result.at_most("end.torsion", TORSION, self._end_stress_mpa(end), limit or None)
        result.mass_kg = result.mass_kg + self._hubs_kg(hub) + self._drum_kg()
        drive = station.drive_load
        values = (
            station.tight_n,
            station.slack_n,
            station.tight_n + station.slack_n,
            math.hypot(drive.fy_n, drive.fz_n) + drive.any_force_n,
            torsion_diameter_mm(station.torque_nm, limit or FIRST_GUESS_MPA),
        )
        result.values.update(zip(_VALUES, values, strict=True))
        if self.spec.chain:
            haulage = self._chain_checks(option["chain.model"])
            result.include(haulage)
            result.values.update(haulage.values)
            result.mass_kg = result.mass_kg + haulage.mass_kg
        return result

    def chain(self, steel_row: int, penalty: Penalty, variant: Variant) -> Chain:
        chain, sizes = super().chain(steel_row, penalty, variant), self.shaft.sizes
        chain.mass[HUB_SEGMENT] += self._hubs_kg(sizes) + self._drum_kg()
        if limit := self.spec.limits.torsion_stress_mpa:
            chain.penalty[0] += penalty(self._end_stress_mpa(sizes) / limit)
        if not self.spec.chain:
            return chain
        mass = np.where(variant.options.get("chain.model", True), self._every_chain.mass_kg, np.inf)
        penalties = np.tile(penalty(self._every_chain.utilisations()).sum(axis=0), (len(sizes), 1))
        return replace(chain, fittings=[*chain.fittings, Fitting((0, 0), mass, penalties)])

    @property
    def fitting_paths(self) -> list[str]:
        return super().fitting_paths + ["chain.model"] * bool(self.spec.chain)

    def labels(self, pick: Ints) -> dict[str, str]:
        chain = self.spec.chain
        if not chain:
            return {}
        model = self.chains.models[pick[list(self.choices).index("chain.model")]]
        return {"chain.designation": f"{model}-{chain.type}-{chain.pitch_mm:g}-{chain.build}"}

    def diagnosis(self, pick: Ints, miss: Design) -> list[str]:
        weak = ["no chain on offer in this pitch is strong enough"] * ("chain.strength" in failing(miss))
        return weak + super().diagnosis(pick, miss)

    def columns(self, varies: Callable[[str], bool]) -> Columns:
        spec = self.spec
        chosen = bool(self.bearing_paths) or varies("limits.life_h")
        columns = self.shaft_columns(
            varies, (0, 1) if chosen or self.bearing_tables or varies("bearing") else ()
        )
        columns.choices.update({"bearing": str} if chosen else {})
        columns.values.update(dict.fromkeys(_VALUES, float))
        for point in ("drive", "hub"):
            columns.values.update({f"{point}.key_{size}_mm": float for size in ("width", "height", "length")})
        more = ["end.torsion"] * varies("limits.torsion_stress_mpa") + ["hub.rim"] * varies("limits.hub_rim")
        more += ["drive.rim"] * (varies("limits.hub_rim") or varies("drive"))
        if varies("limits.hub_slope_rad") or (spec.chain and varies("drum")):
            more += ["hub.slope", "hub2.slope"]
        if varies("drive.type") or varies("limits.gear_slope_rad"):
            more += ["deflection", "drive.slope"]
        if varies("chain.strands") or varies("drum" if spec.chain else "chain"):
            # One hub or two: the shafts differ in their middle.
            points = ("hub2", "hub_a_collar_b", "hub_a_body", "body_hub_b", "hub_b_collar_b")
            more += [f"{point}.{check}" for point in points for check in ("fatigue", "yield")]
            more += ["hub2.key", "hub2.key_peak", "hub2.edge", "body.stress", "hub_b.stress"]
        if spec.chain or varies("chain"):
            more += ["chain.strength", "chain.pitch"]
            columns.choices["chain.model"] = columns.values["chain.designation"] = str
            columns.values["chain.mass_kg_m"] = float
            columns.values.update({f"sprocket.{name}": float for name in chains.Sprocket._fields})
        columns.checks = list(dict.fromkeys(columns.checks + more))
        return columns
