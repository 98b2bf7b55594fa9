"""The working of a shaft's slopes and deflection, by integrating M/(E·I) from place to place."""

import math
from bisect import bisect_right
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Floats
from optimizer.mechanics import beam
from optimizer.messages import msg
from optimizer.problems.shaft.sheet.forces import Frame, Loading, Place, resultant
from optimizer.problems.sheet.calculation import Block
from optimizer.problems.sheet.formula import total

SAMPLES = 33
"""Places on the deflection curve from one point to the next."""


class _Stretch(NamedTuple):
    """From one place to the next, in one plane. All but the places are symbols."""

    start: Place
    end: Place
    load: str
    """What is distributed on it; empty if nothing is."""
    first: str
    last: str
    inertia: str
    turn: str
    sag: str


def deflections_mm(frame: Frame, at_mm: Floats) -> Floats:
    """(planes, places)."""
    places = np.tile(at_mm, (len(frame.statics.x_mm), 1))
    flexibility = frame.statics.flexibility(places).deflection[frame.setup, :, len(frame.names) :]
    return flexibility @ frame.compliance()


def curve_places_mm(frame: Frame) -> Floats:
    edges = sorted({0.0, *frame.x_mm, float(frame.statics.length_mm[frame.setup])})
    return np.unique([np.linspace(start, end, SAMPLES) for start, end in pairwise(edges)])


def write_stiffness(w: Block, loading: Loading, slope_limits: dict[int, float]) -> None:
    frame = loading.frame
    sloped = [point for point in frame.order if w.wants(f"{frame.prefix}{frame.names[point]}.slope")]
    if not sloped and not w.wants(f"{frame.prefix}deflection"):
        return
    note = msg(
        "The moment is linear from one place to the next. Each such stretch turns the axis by φ and moves "
        "its end off the tangent by δ. Both go with 1/I of its segment; slopes and deflections sum them."
    )
    if any(loading.distributed_loads.values()):
        note = note.replace("linear", "linear, or under a distributed load a parabola,")
    w = w.then(msg("Bending of the axis"), note, local=True)
    line = _Line(w, loading) if np.isfinite(frame.compliance()).all() else None
    for point in sloped:
        name = frame.names[point]
        here = w.then(f"Slope at {name}", local=True)
        if line:
            line.slope(here, point)
        else:
            here.given("θ", math.nan, "rad", msg("Slope"), msg("a bore is as wide as its segment"))
        source = frame.source("gear_slope_rad")
        if point < 2:
            source = frame.source("bearing_slope_rad", msg("usual for this type of bearing"))
        elif frame.names[point] in frame.hubs:
            source = frame.source("hub_slope_rad", "CEMA B105.1")
        here.given("lim_θ", slope_limits[point], "rad", msg("Allowed slope"), source)
        here.check(f"{frame.prefix}{name}.slope", "θ", "lim_θ")
    if w.wants(name := f"{frame.prefix}deflection"):
        w = w.then(msg("Largest deflection"), local=True)
        if line:
            line.deflection(w, _peak_mm(frame))
        source = msg("the program's bound on the whole curve, at most 0.5 % above w")
        w.given(
            "w_max", w.calculation.design.checks[name].value, "mm", msg("Deflection that is checked"), source
        )
        share = frame.model.limits.deflection_ratio
        w.given("k_w", share, "", msg("Allowed share of the span"), frame.source("deflection_ratio"))
        w.let(f"lim_w = k_w*abs({frame.x(1)} - {frame.x(0)})", "mm", msg("Allowed deflection"))
        w.check(name, "w_max", "lim_w")


def _peak_mm(frame: Frame) -> float:
    places = curve_places_mm(frame)
    best = int(beam.resultant(deflections_mm(frame, places)).argmax())
    places = np.linspace(places[max(best - 1, 0)], places[min(best + 1, len(places) - 1)], SAMPLES)
    return float(places[beam.resultant(deflections_mm(frame, places)).argmax()])


def _places(w: Block, loading: Loading) -> dict[Place, tuple[dict[str, str], dict[str, str], str]]:
    """The stations and the ends of distributed loads, in order: the moments left and right by plane, and a
    name.
    """
    frame, places = loading.frame, {}
    for station in frame.stations:
        left, right = (
            {tag: one for (tag, *at), one in loading.moments.items() if at == [station, side]}
            for side in (0, 1)
        )
        places[Place(frame.x(station), frame.x_mm[station])] = left, right, frame.names[station]
    for place in (
        end for some in loading.distributed_loads.values() for one in some for end in (one.start, one.end)
    ):
        if all(place.x_mm != other.x_mm for other in places):
            name, moments = f"x = {place.x_mm:g}", {}
            for plane in loading.planes:
                if text := loading.moment(plane, place):
                    moments[plane.tag] = w.let(
                        f"M_{plane.tag}_e{len(places)} = {text}", "N·m", f"Moment ({plane.title}) at {name}"
                    )
            places[place] = moments, moments, name
    return dict(sorted(places.items(), key=lambda item: item[0].x_mm))


class _Line:
    """The elastic line. v is the deflection from the tangent at the left end, and θ₀ that tangent's slope."""

    def __init__(self, w: Block, loading: Loading) -> None:
        self.frame = frame = loading.frame
        self.planes = loading.planes
        frame.material(w, "E", "modulus_mpa")
        self.stretches: dict[str, list[_Stretch]] = {plane.tag: [] for plane in self.planes}
        places = _places(w, loading)
        for plane in self.planes:
            for number, ((start, starts), (end, ends)) in enumerate(pairwise(places.items()), 1):
                first, last = starts[1].get(plane.tag, "0"), ends[0].get(plane.tag, "0")
                loads = [
                    one.load for one in plane.distributed_loads if one.start.x_mm <= start.x_mm < one.end.x_mm
                ]
                if first == last == "0" and not loads:
                    continue
                segment = bisect_right(frame.x_mm[len(frame.model.points) :], start.x_mm)
                inertia, length = f"I_{segment + 1}", f"({end.symbol} - {start.symbol})"
                if inertia not in w.own_symbols:
                    title = f"Second moment of area of segment {segment + 1}"
                    w.let(f"{inertia} = pi*{frame.bored(segment, 4)}/64", "mm⁴", title)
                where = f"from {starts[2]} to {ends[2]} ({plane.title})"
                turn = f"φ_{plane.tag}_{number} = 1000*({first} + {last})*{length}/(2*E*{inertia})"
                sag = f"δ_{plane.tag}_{number} = 1000*(2*{first} + {last})*{length}**2/(6*E*{inertia})"
                if load := f"({total(loads)})" * bool(loads):
                    turn += f" - {load}*{length}**3/(12*E*{inertia})"
                    sag += f" - {load}*{length}**4/(24*E*{inertia})"
                symbols = w.let(turn, "rad", f"Turn {where}"), w.let(sag, "mm", f"Offset {where}")
                self.stretches[plane.tag].append(_Stretch(start, end, load, first, last, inertia, *symbols))
            offsets = [self._offset(plane.tag, frame.x(at), frame.x_mm[at]) for at in (0, 1)]
            a, b = (
                w.let(
                    f"v_{plane.tag}__{frame.tags[at]} = {offsets[at]}",
                    "mm",
                    f"Offset of {frame.names[at]} from the left end's tangent ({plane.title})",
                )
                for at in (0, 1)
            )
            equation = f"θ_0_{plane.tag} = ({a} - {b})/({frame.x(1)} - {frame.x(0)})"
            w.let(equation, "rad", f"Slope of the left end ({plane.title})")

    def _offset(self, plane: str, x: str, x_mm: float) -> str:
        terms = []
        for one in self.stretches[plane]:
            start, end = one.start.symbol, one.end.symbol
            if one.end.x_mm <= x_mm:
                terms += [one.sag] + [f"{one.turn}*({x} - {end})"] * (one.end.x_mm < x_mm)
            elif one.start.x_mm < x_mm:
                moment = f"3*{one.first} + ({one.last} - {one.first})*({x} - {start})/({end} - {start})"
                terms.append(f"1000*({moment})*({x} - {start})**2/(6*E*{one.inertia})")
                bow = f"{one.load}*({x} - {start})**3*({x} + {start} - 2*{end})/(24*E*{one.inertia})"
                terms += [bow] * bool(one.load)
        return total(terms)

    def slope(self, w: Block, point: int) -> None:
        x_mm, parts = self.frame.x_mm, {}
        for tag, title, *_ in self.planes:
            turns = [one.turn for one in self.stretches[tag] if one.end.x_mm <= x_mm[point]]
            parts[tag] = w.let(f"θ_{tag} = {total([f'θ_0_{tag}', *turns])}", "rad", f"Slope ({title})")
        w.let(f"θ = {resultant(parts) or 0}", "rad", msg("Resultant slope"))

    def deflection(self, w: Block, x_mm: float) -> None:
        frame, parts = self.frame, {}
        w.given("x", x_mm, "mm", msg("Where the deflection is largest"), msg("the deflection diagram"))
        for tag, title, *_ in self.planes:
            w.let(f"v_{tag} = {self._offset(tag, 'x', x_mm)}", "mm", f"Offset from the tangent ({title})")
            equation = f"w_{tag} = v_{tag} - v_{tag}__{frame.tags[0]} + θ_0_{tag}*(x - {frame.x(0)})"
            parts[tag] = w.let(equation, "mm", f"Deflection ({title})")
        w.let(f"w = {resultant(parts) or 0}", "mm", msg("Resultant deflection"))
