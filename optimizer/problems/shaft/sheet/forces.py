"""The working of a shaft's dimensions, reactions and internal forces."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from optimizer.messages import msg
from optimizer.problems.core.schema import Section
from optimizer.problems.shaft.analysis.shaft import Shaft
from optimizer.problems.sheet.calculation import Block
from optimizer.problems.sheet.formula import evaluate, extreme, symbols_of, total

LOADS = {
    "fx_n": ("F_x", "N", msg("Axial force")),
    "fy_n": ("F_y", "N", msg("Horizontal force")),
    "fz_n": ("F_z", "N", msg("Vertical force")),
    "my_nm": ("C_y", "N·m", msg("Couple about y")),
    "mz_nm": ("C_z", "N·m", msg("Couple about z")),
    "torque_nm": ("T", "N·m", msg("Torque")),
    "any_force_n": ("F_u", "N", msg("Force of unknown direction")),
    "any_couple_nm": ("C_u", "N·m", msg("Couple of unknown direction")),
}
"""The symbol, unit and title of each field of a `Load`."""
SIDES = ("left", "right")
_CONSTANTS = {
    "modulus_mpa": ("MPa", msg("Young's modulus")),
    "shear_modulus_mpa": ("MPa", msg("Shear modulus")),
    "density_kg_m3": ("kg/m³", msg("Density of the shaft")),
}


class Frame:
    """One design of a shaft. Its segments are numbered from 1, and its points have short tags."""

    def __init__(
        self,
        shaft: Shaft,
        diameters_mm: Sequence[float],
        steel_row: int,
        limits: Section,
        setup: int = 0,
        prefix: str = "",
    ) -> None:
        """`limits` is the study's table of that name, and `prefix` starts the names of the checks."""
        self._limits_given = limits.model_fields_set
        self.hubs: tuple[str, ...] = ()
        """The points whose slope is limited as a drum's hub, and not as a gear."""
        self.shaft, self.model, self.statics = shaft, shaft.model, shaft.statics
        self.diameters_mm, self.steel_row, self.setup, self.prefix = diameters_mm, steel_row, setup, prefix
        self.names, self.x_mm = shaft.statics.names, shaft.statics.x_mm[setup].tolist()
        self.tags = [
            point.name if re.fullmatch("[A-Za-z][A-Za-z0-9]{0,7}", point.name) else f"{number}p"
            for number, point in enumerate(self.model.points, 1)
        ]
        self.tags += [f"{number}_{number + 1}" for number in range(1, len(diameters_mm))]
        self.order = sorted(range(len(self.names)), key=self.x_mm.__getitem__)
        self.stations = [point for point in self.order if self.station(point) == point]
        """One point for each place, from left to right."""

    def source(self, limit: str, usual: str = "") -> str:
        """Where a limit comes from."""
        return (
            f"study: limits.{limit}" if limit in self._limits_given else usual or f"default of limits.{limit}"
        )

    def material(self, w: Block, symbol: str, column: str) -> None:
        """Write one of the material's constants, unless it is known."""
        if symbol not in w:
            row, (unit, title) = self.model.treatment.steels.row(self.steel_row), _CONSTANTS[column]
            value = getattr(self.shaft.body, column)[self.steel_row]
            usual = (
                msg("steel's share of E")
                if column == "shear_modulus_mpa" and "modulus_mpa" in row
                else "steel"
            )
            w.given(symbol, value, unit, title, f"steels: {row['model']}" if column in row else usual)

    def station(self, point: int) -> int:
        return self.x_mm.index(self.x_mm[point])

    def x(self, point: int) -> str:
        return f"x__{self.tags[point]}"

    def bored(self, segment: int, power: int, diameter: str = "") -> str:
        """dⁿ - cⁿ of a segment, as a factor."""
        outer = f"{diameter or f'd_{segment + 1}'}**{power}"
        return f"({outer} - c_{segment + 1}**{power})" if self.model.segments[segment].bore_mm else outer

    def dimension(
        self, w: Block, lengths: Sequence[str] = (), places: Mapping[str, str] | None = None
    ) -> None:
        """Write the sizes. `lengths` and `places` are formulas, where the study does not give them."""
        for number, segment in enumerate(self.model.segments, 1):
            name = f"segment {number}, {segment.name}"
            w.given(f"d_{number}", self.diameters_mm[number - 1], "mm", f"Diameter of {name}", "design")
            if segment.bore_mm:
                w.given(f"c_{number}", segment.bore_mm, "mm", f"Bore of {name}", "study")
            if lengths:
                w.let(f"l_{number} = {lengths[number - 1]}", "mm", f"Length of {name}")
            else:
                w.given(
                    f"l_{number}",
                    self.statics.lengths_mm[self.setup, number - 1],
                    "mm",
                    f"Length of {name}",
                    "study",
                )
        parts = len(self.model.points)
        for point in (*range(parts, len(self.names)), *range(parts)):
            name = self.names[point]
            if point >= parts:
                before = [self.x(point - 1)] * (point > parts)
                place = total([*before, f"l_{point - parts + 1}"])
                w.let(f"{self.x(point)} = {place}", "mm", f"Place of the step {name}")
            elif places and name in places:
                w.let(f"{self.x(point)} = {places[name]}", "mm", f"Place of {name}")
            else:
                w.given(self.x(point), self.x_mm[point], "mm", f"Place of {name}", "study")

    def volume(self) -> str:
        solid = (at for at, one in enumerate(self.model.segments) if self.diameters_mm[at] > one.bore_mm)
        terms = [f"{self.bored(at, 2)}*l_{at + 1}" for at in solid]
        return f"pi/4*({total(terms)})"

    def compliance(self) -> np.ndarray:
        size = self.shaft.sizes.searchsorted(self.diameters_mm)
        return self.shaft.compliance[np.arange(len(size)), size] * self.shaft.softness[self.steel_row]


class Plane(NamedTuple):
    """The symbols of the forces and couples of one plane of bending, by point."""

    tag: str
    title: str
    forces: list[tuple[int, str]]
    couples: list[tuple[int, str]]
    distributed_loads: Sequence["Uniform"] = ()


class Cut(NamedTuple):
    """The symbols of the resultant moment, the axial force and the torque; empty where that is zero."""

    moment: str
    axial: str
    torque: str


class Place(NamedTuple):
    """Just left (`side` 0) or just right of somewhere on the shaft."""

    symbol: str
    x_mm: float
    side: int = 0


class Uniform(NamedTuple):
    """A distributed load in one plane, by its symbol in N/mm."""

    load: str
    start: Place
    end: Place

    @property
    def whole(self) -> str:
        return f"{self.load}*({self.end.symbol} - {self.start.symbol})"

    @property
    def middle(self) -> str:
        return f"({self.start.symbol} + {self.end.symbol})/2"

    def lever(self, place: Place, left: bool) -> str:
        """The moment of its part on that side of a place; empty if it has none there."""
        here, (near, far) = place.symbol, (self.end, self.start) if left else (self.start, self.end)
        if self.start.x_mm < place.x_mm < self.end.x_mm:
            return f"{self.load}*({here} - {far.symbol})**2/2"
        if near.x_mm <= place.x_mm if left else near.x_mm >= place.x_mm:
            return (
                f"{self.whole}*({here} - {self.middle})" if left else f"{self.whole}*({self.middle} - {here})"
            )
        return ""


class Loading:
    """One set of loads on a frame. The symbols of peak loads carry the subscript `peak`."""

    def __init__(self, frame: Frame, peak: bool = False) -> None:
        self.frame, self.peak, self._mark = frame, peak, "_peak" * peak
        self.loads: dict[str, dict[int, str]] = {name: {} for name in LOADS}
        self.distributed_loads: dict[str, list[Uniform]] = {"y": [], "z": []}
        self.between: dict[int, list[Cut]] = {}
        """By segment, under a distributed load: the forces where the moment peaks in each stretch."""
        self.planes: list[Plane] = []
        self.moments: dict[tuple[str, int, int], str] = {}
        """By plane, station and side."""
        self.radial, self.thrust = ["0", "0"], ""
        self._cuts: dict[tuple[int, int], Cut] = {}

    def symbol(self, name: str, field: str) -> str:
        return f"{LOADS[field][0]}{self._mark}__{self.frame.tags[self.frame.names.index(name)]}"

    @property
    def symbols(self) -> list[str]:
        return [symbol for by_point in self.loads.values() for symbol in by_point.values()]

    def put(self, w: Block, name: str, field: str, load: str | float, source: str = "") -> str:
        """Write one component of the load at the point `name`, as a formula or as a given."""
        symbol, (_, unit, title) = self.symbol(name, field), LOADS[field]
        if isinstance(load, str):
            w.let(f"{symbol} = {load}", unit, f"{title} at {name}", source)
        else:
            w.given(symbol, load, unit, f"{title} at {name}", source)
        if w[symbol]:
            self.loads[field][self.frame.names.index(name)] = symbol
        return symbol

    def cut(self, point: int, side: int) -> Cut:
        return self._cuts[self.frame.station(point), side]

    def solve(self, w: Block) -> None:
        """Write the reactions, and the internal forces at every point."""
        under = " under the peak loads" * self.peak
        self._react(w.then(f"Reactions{under}", msg("Forces on the shaft, from the balance of each plane.")))
        note = msg(
            "Each is summed over the shorter side of the cut; those that are zero are left out. "
            "L and R are just left and just right of a place where the two differ."
        )
        w = w.then(f"Internal forces{under}", note)
        for station in self.frame.stations:
            self._cut(w, station)

    def _react(self, w: Block) -> None:
        frame, loads = self.frame, {name: list(by_point.items()) for name, by_point in self.loads.items()}
        planes = [
            Plane("y", "horizontal", loads["fy_n"], loads["mz_nm"], self.distributed_loads["y"]),
            Plane(
                "z",
                "vertical",
                loads["fz_n"],
                [(at, f"-{couple}") for at, couple in loads["my_nm"]],
                self.distributed_loads["z"],
            ),
        ]
        unknown: list[tuple[list, list]] = [([load], []) for load in loads["any_force_n"]]
        for number, (forces, couples) in enumerate(unknown + [([], [c]) for c in loads["any_couple_nm"]], 1):
            title = f"unknown direction, from {frame.names[(forces + couples)[0][0]]}"
            planes.append(Plane(f"u{number}", title, forces, couples))
        self.planes = [plane for plane in planes if plane.forces or plane.couples or plane.distributed_loads]
        a, b = frame.x(0), frame.x(1)
        reactions: list[dict[str, str]] = [{}, {}]
        for plane in self.planes:
            first, second = (f"R_{plane.tag}{self._mark}__{tag}" for tag in frame.tags[:2])
            turning = [f"{force}*({frame.x(at)} - {a})" for at, force in plane.forces]
            turning += [f"{'-' * (c[0] == '-')}1000*{c.lstrip('-')}" for _, c in plane.couples]
            turning += [f"{one.whole}*({one.middle} - {a})" for one in plane.distributed_loads]
            pushes = [
                *(force for _, force in plane.forces),
                *(one.whole for one in plane.distributed_loads),
                second,
            ]
            others = total([f"-{force}" for force in pushes])
            for bearing, equation in (
                (1, f"{second} = -({total(turning)})/({b} - {a})"),
                (0, f"{first} = {others}"),
            ):
                name = frame.names[bearing]
                result = f"{name}.reaction_{plane.tag}_n" * (plane.tag in "yz" and not frame.prefix)
                symbol = w.let(equation, "N", f"Reaction of {name}, {plane.title}", result=result)
                reactions[bearing][plane.tag] = symbol
            plane.forces.extend((at, symbol) for at, symbol in enumerate((first, second)) if w[symbol])
        for bearing, name in enumerate(frame.names[:2] if self.planes else ()):
            equation = f"R{self._mark}__{frame.tags[bearing]} = {resultant(reactions[bearing])}"
            result = f"{name}.reaction_n" * (not frame.prefix)
            self.radial[bearing] = w.let(equation, "N", f"Radial load on {name}", result=result)
        self._axial, locating = loads["fx_n"], frame.model.locating
        if self._axial:
            axial = total([f"-{force}" for _, force in self._axial])
            title = f"Axial reaction of {frame.names[locating]}"
            self.thrust = w.let(f"R_x{self._mark}__{frame.tags[locating]} = {axial}", "N", title)
            self._axial.append((locating, self.thrust))

    def _cut(self, w: Block, station: int) -> None:
        frame = self.frame
        names = ", ".join(name for at, name in enumerate(frame.names) if frame.station(at) == station)

        def write(base: str, title: str, unit: str, formulas: list[str]) -> list[str]:
            """The symbol on each side."""
            symbol = f"{base}{self._mark}__{frame.tags[station]}"
            if formulas[0] == formulas[1]:
                return [formulas[0] and w.let(f"{symbol} = {formulas[0]}", unit, f"{title} at {names}")] * 2
            return [
                text and w.let(f"{symbol}__{side[0].upper()} = {text}", unit, f"{title} {side} of {names}")
                for side, text in zip(SIDES, formulas, strict=True)
            ]

        by_plane: list[dict[str, str]] = [{}, {}]
        places = [Place(frame.x(station), frame.x_mm[station], side) for side in (0, 1)]
        for plane in self.planes:
            formulas = [self.moment(plane, place) for place in places]
            symbols = write(f"M_{plane.tag}", f"Moment ({plane.title})", "N·m", formulas)
            for side, symbol in enumerate(symbols):
                if symbol and w[symbol]:
                    by_plane[side][plane.tag] = self.moments[plane.tag, station, side] = symbol
        moments = write("M", msg("Resultant moment"), "N·m", [resultant(planes) for planes in by_plane])
        axial = write(
            "N", msg("Axial force"), "N", [self._carried(w, self._axial, place) for place in places]
        )
        torques = list(self.loads["torque_nm"].items())
        torque = write("M_t", msg("Torque"), "N·m", [self._carried(w, torques, place) for place in places])
        for side in (0, 1):
            self._cuts[station, side] = Cut(moments[side], axial[side], torque[side])

    def inside(self, w: Block, x: str, x_mm: float, end: int, torques: list[str]) -> Cut:
        """Write the forces just inside the left (0) or right `end` of a part, with at least these torques."""
        return self.at(w, Place(x, x_mm, 1 - end), SIDES[end], f"{SIDES[end]} end", torques)

    def at(self, w: Block, place: Place, mark: str, where: str, torques: Sequence[str] = ()) -> Cut:
        """Write the forces at any place. `mark` ends their symbols, and `where` their titles."""

        def write(symbol: str, text: str, unit: str, title: str) -> str:
            return text and w.let(f"{symbol}_{mark} = {text}", unit, f"{title}, {where}")

        moments = {
            plane.tag: write(f"M_{plane.tag}", self.moment(plane, place), "N·m", f"Moment ({plane.title})")
            for plane in self.planes
        }
        moment = resultant({tag: symbol for tag, symbol in moments.items() if symbol and w[symbol]})
        there = self._carried(w, list(self.loads["torque_nm"].items()), place)
        torques = [torque for torque in torques if torque]
        if there and evaluate(there, {s: w[s] for s in symbols_of(there)}) > max(
            map(w.get, torques), default=0
        ):
            torques.append(there)
        return Cut(
            write("M", moment, "N·m", msg("Resultant moment")),
            write("N", self._carried(w, self._axial, place), "N", msg("Axial force")),
            write("M_t", extreme("max", torques) if torques else "", "N·m", msg("Torque")),
        )

    def _is_left(self, point: int, place: Place) -> bool:
        x_mm = self.frame.x_mm[point]
        return x_mm <= place.x_mm if place.side else x_mm < place.x_mm

    def moment(self, plane: Plane, place: Place) -> str:
        frame, here, sums = self.frame, place.symbol, []
        for left in (True, False):
            levers = [
                f"{force}*({here} - {frame.x(at)})" if left else f"{force}*({frame.x(at)} - {here})"
                for at, force in plane.forces
                if self._is_left(at, place) == left and frame.x_mm[at] != place.x_mm
            ]
            levers += filter(None, (one.lever(place, left) for one in plane.distributed_loads))
            couples = [
                f"{'-' * left}{couple}".replace("--", "")
                for at, couple in plane.couples
                if self._is_left(at, place) == left
            ]
            terms = [f"({total(levers)})/1000"] * bool(levers) + couples
            sums.append((len(levers) + len(couples), not left, total(terms) if terms else ""))
        return min(sums)[2]

    def _carried(self, w: Block, loads: list[tuple[int, str]], place: Place) -> str:
        """Where the torques balance only nearly, the larger of the two sides counts."""
        values = {symbol: w[symbol] for _, symbol in loads}
        sums = [
            f"abs({total([load for at, load in loads if self._is_left(at, place) == left])})"
            for left in (True, False)
        ]
        sizes = [evaluate(text, values) for text in sums]
        if not max(sizes) or "abs(0)" in sums:
            return ""
        return min(sums, key=len) if max(sizes) <= min(sizes) * (1 + 1e-11) else f"max({', '.join(sums)})"


def resultant(planes: Mapping[str, str]) -> str:
    """√(y² + z²) + Σ|u| of the symbols by plane; empty if there are none."""
    known = [planes[tag] for tag in "yz" if tag in planes]
    terms = [f"sqrt({known[0]}**2 + {known[1]}**2)"] if len(known) == 2 else [f"abs({s})" for s in known]
    return " + ".join(terms + [f"abs({symbol})" for tag, symbol in planes.items() if tag[0] == "u"])
