"""The working of fatigue and yield at the points of a shaft, whatever the method."""

import math
from typing import NamedTuple

import numpy as np

from optimizer.messages import msg
from optimizer.problems.shaft.analysis import section_strength
from optimizer.problems.shaft.sheet.fatigue_methods import PROOFS
from optimizer.problems.shaft.sheet.forces import SIDES, Cut, Frame, Loading
from optimizer.problems.sheet.calculation import Block
from optimizer.problems.sheet.formula import extreme

_NOTCHES = {
    "plain": msg("plain section"),
    "fillet": "step",
    "key": "keyway",
    "disc_key": msg("keyway cut with a disc mill"),
    "two_keys": msg("two keyways"),
    "hole": msg("cross hole"),
    "flats": msg("wrench flats"),
}


def write_material(w: Block, frame: Frame, limits_source: str) -> None:
    """What all points of a shaft have in common. `limits_source` is that of the default safety factors."""
    model = frame.model
    PROOFS[model.treatment.method].write_steel(w, frame)
    for symbol, value, title, source in (
        (
            "k_d",
            model.durability_factor,
            msg("Equivalent over working load"),
            msg("study: durability_factor"),
        ),
        ("k_peak", model.peak_factor, msg("Peak over working load"), "peak_factor"),
        (
            "k_c",
            model.corrosion_factor,
            msg("Corrosion factor"),
            msg("table corrosion_factor, at the shaft's speed"),
        ),
    ):
        if value != 1:
            w.given(symbol, value, "", title, source)
    for symbol, key, unit, title, usual in (
        ("lim_S_f", "fatigue_safety", "", msg("Least safety against fatigue"), limits_source),
        ("lim_S_y", "yield_safety", "", msg("Least safety against yield"), limits_source),
        ("lim_σ_key", "key_stress_mpa", "MPa", msg("Allowed crushing stress of a key"), ""),
    ):
        if limit := getattr(model.limits, key):
            w.given(symbol, limit, unit, title, frame.source(key, usual))


class Side(NamedTuple):
    side: int
    working: Cut
    peak: Cut


def write_point(w: Block, working: Loading, peak: Loading, point: int) -> None:
    """Every check of strength at one point."""
    frame = working.frame
    name, cuts = frame.prefix + frame.names[point], frame.shaft.cuts
    seat, notch = frame.statics.seat(point), cuts[point].notch
    level = frame.diameters_mm[seat[0]] == frame.diameters_mm[seat[1]]
    kind = (
        msg("no step")
        if notch.type == "fillet" and level
        else _NOTCHES.get(notch.type, notch.type.replace("_", " "))
    )
    w = w.then(f"Point {frame.names[point]} at x = {frame.x_mm[point]:g} mm: {kind}", local=True)
    wanted = [mode for mode in ("fatigue", "yield") if w.wants(f"{name}.{mode}")]
    sides = [Side(side, working.cut(point, side), peak.cut(point, side)) for side in (0, 1)]
    alike = level and cuts[point] == cuts[point + len(frame.names)]
    groups = [sides] if alike else [[side] for side in sides]
    sections_here = [
        Section(
            w,
            frame,
            cuts[point + at * len(frame.names)],
            (seat[at], seat[1 - at]),
            group,
            peak is not working,
        )
        for at, group in enumerate(groups)
    ]
    sections_here = [section for section in sections_here if section.may_govern]
    several = sum(len(section.sides) for section in sections_here) > 1
    found: dict[str, list[str]] = {"fatigue": [], "yield": []}
    for section in sections_here if wanted else ():
        section.write(wanted, found, len(sections_here) > 1, several)
    for mode in wanted:
        symbol = f"S_{mode[0]}"
        if symbol not in w:
            title = f"Safety against {mode}, the worse side"
            if found[mode]:
                w.let(f"{symbol} = {extreme('min', found[mode])}", "", title)
            else:
                w.given(symbol, math.inf, "", f"Safety against {mode}", msg("nothing loads this section"))
        w.check(f"{name}.{mode}", symbol, f"lim_{symbol}")


class Section:
    """The section on one or both sides of a point, or at both ends of a hub."""

    def __init__(
        self,
        w: Block,
        frame: Frame,
        cut: section_strength.CrossSection,
        segments: tuple[int, int],
        sides: list[Side],
        separate_peak: bool,
    ) -> None:
        """`segments` are its own, and the one across the point."""
        self.w, self.frame, self.cut, self.separate_peak = w, frame, cut, separate_peak
        self.segments = segments
        own, other = (frame.diameters_mm[segment] for segment in segments)
        self.may_govern = not (cut.notch.type == "fillet" and other < own) or bool(cut.bore_mm)
        if len(sides) == 2:
            left, right = (self._sizes(side) for side in sides)
            sides = sides[:1] if (left >= right).all() else sides[1:] if (right >= left).all() else sides
        self.sides = sides

    def _sizes(self, side: Side) -> np.ndarray:
        return np.array([self.w[symbol] if symbol else 0 for symbol in (*side.working, *side.peak)])

    def write(self, wanted: list[str], found: dict[str, list[str]], two: bool, several: bool) -> None:
        w, method = self.w, self.frame.model.treatment.method
        proof = PROOFS[method](w, self.frame, self.cut, self.segments, SIDES[self.sides[0].side] * two)
        if not proof.can_be_made():
            for mode in wanted:
                title = f"Safety against {mode}"
                found[mode].append(
                    w.given(f"S_{mode[0]}{proof.mark}", math.nan, "", title, section_strength.CAUTIONS[2])
                )
            return
        cuts = [cut for side in self.sides for cut in side[1:]]
        bent, pulled, twisted = (any(symbols) for symbols in zip(*cuts, strict=True))
        if not (bent or pulled or twisted):
            return
        proof.write_moduli(bent, twisted, pulled)
        proof.write_factors(wanted, bent, twisted, pulled)
        for side in self.sides:
            mark, where = (
                (f"_{SIDES[side.side][0].upper()}", f", {SIDES[side.side]}") if several else ("", "")
            )
            stresses = self._stresses(side.working, proof.mark, mark, where)
            if "fatigue" in wanted:
                found["fatigue"] += proof.write_fatigue(stresses, mark, where)
            if "yield" in wanted:
                if self.separate_peak:
                    stresses = self._stresses(
                        side.peak, proof.mark, f"_peak{mark}", f" at the peak load{where}"
                    )
                found["yield"] += proof.write_yield(stresses, mark, where)

    def _stresses(self, cut: Cut, section: str, mark: str, where: str) -> Cut:
        """`section` ends the symbols of the moduli, and `mark` those of the stresses."""
        texts = (
            f"σ{mark} = 1000*{cut.moment}/W{section}",
            f"σ_N{mark} = {cut.axial}/A{section}",
            f"τ{mark} = 1000*{cut.torque}/W_p{section}",
        )
        titles = msg("Bending stress"), msg("Axial stress"), msg("Shear stress")
        lines = zip(cut, texts, titles, strict=True)
        return Cut(*(load and self.w.let(text, "MPa", title + where) for load, text, title in lines))
