"""The working of fatigue and yield at the points of a shaft."""

import math
from typing import NamedTuple

import numpy as np

from optimizer.mechanics import fatigue, keys, notches, sections
from optimizer.problems.evaluation import OWN_RULE
from optimizer.problems.shaft import rules, strength
from optimizer.problems.shaft.model import Notch
from optimizer.problems.shaft.working.forces import SIDES, Cut, Frame, Loading
from optimizer.problems.working.formula import extreme, total
from optimizer.problems.working.lines import Block, Part

_NOTCHES = {
    "plain": "plain section",
    "fillet": "step",
    "key": "keyway",
    "disc_key": "keyway cut with a disc mill",
    "two_keys": "two keyways",
    "hole": "cross hole",
    "flats": "wrench flats",
}


def write_material(w: Block, frame: Frame, limits_source: str) -> None:
    """What all points of a shaft have in common. `limits_source` is that of the default safety factors."""
    model, treatment = frame.model, frame.model.treatment
    row = Part("steels", treatment.steels.row(frame.steel_row))
    w.listed("σ_B", row, "ultimate_mpa", "MPa", "Tensile strength")
    w.listed("σ_y", row, "yield_mpa", "MPa", "Yield strength")
    w.listed("τ_y", row, "shear_yield_mpa", "MPa", "Yield strength in shear")
    for symbol, column, share, title in (
        ("σ_m1", "endurance_mpa", fatigue.ENDURANCE_SHARE, "Endurance limit in bending"),
        ("τ_m1", "shear_endurance_mpa", fatigue.SHEAR_ENDURANCE_SHARE, "Endurance limit in torsion"),
    ):
        if column in row.cells:
            w.listed(symbol, row, column, "MPa", title)
        else:
            w.let(f"{symbol} = {share}*σ_B", "MPa", title, "the steel lists none")
    steel = strength.steel_of(treatment, frame.steel_row)
    for stress, column, name, ratio in (
        ("σ", "psi_sigma", "bending", treatment.bending_ratio),
        ("τ", "psi_tau", "torsion", treatment.torque_ratio),
    ):
        title = f"Sensitivity to mean stress in {name}"
        if column in row.cells and treatment.method != "crane":
            w.listed(f"ψ_{stress}", row, column, "", title)
        else:
            w.given(f"ψ_{stress}", getattr(steel, column), "", title, f"{rules.CRANE_SHAFTS}, by σB")
        w.given(f"R_{stress}", ratio, "", f"Least over largest stress in {name}", "kind of service")
    hardened = treatment.hardening != "none"
    surface = notches.surface(treatment.finish, treatment.hardening, w["σ_B"])
    source = f"hardened: {treatment.hardening}" if hardened else f"table surface_factor: {treatment.finish}"
    w.given("K_n", surface, "", "Surface factor", source)
    for symbol, value, title, source in (
        ("k_d", model.durability_factor, "Equivalent over working load", "study: durability_factor"),
        ("k_peak", model.peak_factor, "Peak over working load", "peak_factor"),
        ("k_c", model.corrosion_factor, "Corrosion factor", "table corrosion_factor, at the shaft's speed"),
    ):
        if value != 1:
            w.given(symbol, value, "", title, source)
    for symbol, key, unit, title, usual in (
        ("lim_S_f", "fatigue_safety", "", "Least safety against fatigue", limits_source),
        ("lim_S_y", "yield_safety", "", "Least safety against yield", limits_source),
        ("lim_σ_key", "key_stress_mpa", "MPa", "Allowed crushing stress of a key", ""),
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
        "no step"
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
                w.given(symbol, math.inf, "", f"Safety against {mode}", "nothing loads this section")
        w.check(f"{name}.{mode}", symbol, f"lim_{symbol}")


class Section:
    """The section on one or both sides of a point, or at both ends of a hub."""

    def __init__(
        self,
        w: Block,
        frame: Frame,
        cut: strength.Cut,
        segments: tuple[int, int],
        sides: list[Side],
        separate_peak: bool,
    ) -> None:
        """`segments` are its own, and the one across the point."""
        self.w, self.frame, self.cut, self.separate_peak = w, frame, cut, separate_peak
        self.segment, self.other = segments
        diameter = frame.diameters_mm[self.segment]
        self.rise_mm = (frame.diameters_mm[self.other] - diameter) / 2
        self.read = strength.strength(
            self.cut, frame.model.treatment, frame.steel_row, np.float64(diameter), np.float64(self.rise_mm)
        )
        self.thick = self.cut.notch.type == "fillet" and self.rise_mm < 0
        self.may_govern = not self.thick or bool(self.cut.bore_mm)
        self.d, self.mark = f"d_{self.segment + 1}", ""
        if len(sides) == 2:
            left, right = (self._sizes(side) for side in sides)
            sides = sides[:1] if (left >= right).all() else sides[1:] if (right >= left).all() else sides
        self.sides = sides

    def _sizes(self, side: Side) -> np.ndarray:
        return np.array([self.w[symbol] if symbol else 0 for symbol in (*side.working, *side.peak)])

    def write(self, wanted: list[str], found: dict[str, list[str]], two: bool, several: bool) -> None:
        w = self.w
        self.mark = f"_{SIDES[self.sides[0].side][0].upper()}" * two
        if math.isnan(self.read.section.bending_mm3):
            for mode in wanted:
                title = f"Safety against {mode}"
                found[mode].append(
                    w.given(f"S_{mode[0]}{self.mark}", math.nan, "", title, strength.CAUTIONS[2])
                )
            return
        cuts = [cut for side in self.sides for cut in side[1:]]
        bent, pulled, twisted = (any(symbols) for symbols in zip(*cuts, strict=True))
        if not (bent or pulled or twisted):
            return
        self._moduli(bent, twisted, pulled)
        if "fatigue" in wanted:
            cycles = bent or (pulled and self.frame.model.treatment.axial_cycles)
            self._factors("σ" * cycles + "τ" * twisted)
        crane = self.frame.model.treatment.method == "crane"
        if "yield" in wanted and crane:
            self._let("ε_y", f"min(1 - 0.2*log10({self.d}/10), 1)", "", "Size factor for yield", OWN_RULE)
        for side in self.sides:
            mark, where = (
                (f"_{SIDES[side.side][0].upper()}", f", {SIDES[side.side]}") if several else ("", "")
            )
            stresses = self._stresses(side.working, mark, where)
            if "fatigue" in wanted:
                found["fatigue"] += self._fatigue(stresses, mark, where)
            if "yield" in wanted:
                if self.separate_peak:
                    stresses = self._stresses(side.peak, f"_peak{mark}", f" at the peak load{where}")
                found["yield"] += self._yield(stresses, f"ε_y{self.mark}*" * crane, mark, where)

    def _title(self, title: str) -> str:
        return f"{title}, {SIDES[self.sides[0].side]}" if self.mark else title

    def _let(self, symbol: str, text: str, unit: str, title: str, source: str = "") -> str:
        return self.w.let(f"{symbol}{self.mark} = {text}", unit, self._title(title), source)

    def _given(self, symbol: str, value: float, unit: str, title: str, source: str) -> str:
        return self.w.given(symbol + self.mark, value, unit, self._title(title), source)

    def _moduli(self, *needed: bool) -> None:
        notch, d, diameter = self.cut.notch, self.d, self.w[self.d]
        if notch.type == "groove":
            depth = self._given("h", notch.depth_mm, "mm", "Depth of the groove", "study")
            d = self._let("d_root", f"{d} - 2*{depth}", "mm", "Diameter at its bottom")
        elif notch.root_ratio != 1:
            ratio = self._given("k_root", notch.root_ratio, "", "Root over outer diameter", "root_ratio")
            d = self._let("d_root", f"{ratio}*{d}", "mm", "Root diameter")
        bores = [segment.bore_mm for segment in self.frame.model.segments]
        bored = self.segment if bores[self.segment] == self.cut.bore_mm else bores.index(self.cut.bore_mm)
        cube = f"{self.frame.bored(bored, 4, d)}/{d}" if self.cut.bore_mm else f"{d}**3"
        texts = [f"pi*{cube}/32", f"pi*{cube}/16", f"pi*{self.frame.bored(bored, 2, d)}/4"]
        less = ["", "", ""]
        if notch.type in keys.KEYWAYS:
            size, source = keys.key_size(diameter), f"table keys, for d = {diameter:g}"
            b = self._given("b", size.width_mm, "mm", "Width of the keyway", source)
            t = self._given("t", size.shaft_depth_mm, "mm", "Depth of the keyway", source)
            slot = f" - {'2*' * (keys.KEYWAYS[notch.type] - 1)}{b}*{t}"
            less = [f"{slot}*({d} - {t})**2/(2*{d})"] * 2 + [slot]
        elif notch.type == "hole":
            hole = self._given("d_0", notch.depth_mm, "mm", "Diameter of the hole", "study")
            less = [f"*(1 - {factor}{hole}/{d})" for factor in ("1.54*", "", "1.27*")]
        elif notch.type == "flats":
            less = [f" - 0.2*pi*{d}**3/32", f" - 0.2*pi*{d}**3/16", f" - 0.08*pi*{d}**2/4"]
        about = ("W", "mm³", "Section modulus"), ("W_p", "mm³", "Polar section modulus"), ("A", "mm²", "Area")
        for need, text, lost, (symbol, unit, title) in zip(needed, texts, less, about, strict=True):
            if need:
                self._let(symbol, text + lost, unit, title)

    def _notch_table(self, notch: Notch) -> str:
        """Where the notch's K is read; empty where there is no notch."""
        diameter, steel = self.w[self.d], f"σB = {self.w['σ_B']:g}"
        if notch.type == "plain" or (notch.type == "fillet" and self.rise_mm <= 0):
            return ""
        if notch.type == "hole":
            return f"table notch_hole: d₀/d = {notch.depth_mm / diameter:.4g}, {steel}"
        if notch.type not in ("fillet", "groove"):
            row = strength.NOTCH_ROW.get(notch.type, notch.type)
            return f"table notch_joint: {row}, {steel}"
        source = "study" if notch.radius_mm else f"table shoulders, for d = {diameter:g}"
        r = self._given("r", notch.radius_mm or sections.fillet_mm(diameter), "mm", "Notch radius", source)
        if notch.type == "fillet":
            self._let("h", f"(d_{self.other + 1} - {self.d})/2", "mm", "Height of the step")
        ratios = f"h/r = {self.w[f'h{self.mark}'] / self.w[r]:.4g}, r/d = {self.w[r] / diameter:.4g}"
        if notch.type == "fillet" and strength.beyond_table(
            "notch_fillet", self.w[f"h{self.mark}"] / self.w[r]
        ):
            bounds = "0.87868·(r/d)^−0.33243 in bending, 0.86331·(r/d)^−0.23865 in torsion"
            return f"table notch_fillet's last row, and at least {bounds}: {ratios}, {steel}"
        return f"table notch_{notch.type}: {ratios}, {steel}"

    def _factors(self, stresses: str) -> None:
        notch, treatment, read = self.cut.notch, self.frame.model.treatment, self.read
        crane, at = treatment.method == "crane", f"d = {self.w[self.d]:g}"
        table = self._notch_table(notch) if stresses else ""
        fitted = notch.fit != "none" and not self.thick
        beta = fit_beta = ""
        if treatment.hardening != "none" and stresses:
            source = f"table hardening_factor: {treatment.hardening}, Kσ = "
            title = "Gain from hardening"
            at_notch = rules.CRANE_SHAFTS if crane else f"{source}{float(read.bending.k):.4g}"
            beta = fit_beta = self._given("β", read.bending.beta, "", title, at_notch)
            if fitted and not crane:
                fit_beta = self._given("β_fit", read.bending.fit_beta, "", f"{title} at a fit", f"{source}1")
        for stress in stresses:
            torsion = stress == "τ"
            influence, name = (read.torsion, "torsion") if torsion else (read.bending, "bending")
            own_k, own_size = notch.factors[torsion] and not self.thick, notch.factors[2 + torsion]
            k = "1"
            if own_k or table:
                source = "study: factors" if own_k else table
                k = self._given(f"K_{stress}", influence.k, "", f"Stress concentration in {name}", source)
            column = "alloy" if read.steel.alloy else "carbon"
            column = ("alloy" if crane else "torsion") if torsion else column
            source = "study: factors" if own_size else f"table size_factor: {column}, {at}"
            size = self._given(f"ε_{stress}", influence.size, "", f"Size factor in {name}", source)
            ways = [(f"{k}/{size}", beta)]
            if fitted and own_k:
                ways.append((f"{k}/{size}", fit_beta))
            elif fitted:
                source = f"table notch_fit: {notch.fit}, {at}, σB = {self.w['σ_B']:g}"
                fit = self._given(f"q_{stress}", influence.fit, "", f"K/ε of the fit in {name}", source)
                ways.append((fit, fit_beta))
            surface = f"(K_n - 1)/{size}" if crane else "K_n - 1"
            if beta == fit_beta:
                text = f"{extreme('max', [way for way, _ in ways])} + {surface}"
                text = f"({text})/{beta}" if beta else text
            else:
                text = extreme("max", [f"({way} + {surface})/{gain}" for way, gain in ways])
            self._let(f"K_D{stress}", text, "", f"Total factor in {name}")

    def _stresses(self, cut: Cut, mark: str, where: str) -> Cut:
        texts = (
            f"σ{mark} = 1000*{cut.moment}/W{self.mark}",
            f"σ_N{mark} = {cut.axial}/A{self.mark}",
            f"τ{mark} = 1000*{cut.torque}/W_p{self.mark}",
        )
        titles = "Bending stress", "Axial stress", "Shear stress"
        lines = zip(cut, texts, titles, strict=True)
        return Cut(*(load and self.w.let(text, "MPa", title + where) for load, text, title in lines))

    def _fatigue(self, stresses: Cut, mark: str, where: str) -> list[str]:
        w, factors = self.w, []
        share, corroded = "k_d*" * ("k_d" in w), "k_c*" * ("k_c" in w)
        if self.frame.model.treatment.axial_cycles and stresses.axial:
            both = f"({stresses.moment} + {stresses.axial})" if stresses.moment else stresses.axial
            stresses = Cut(both, "", stresses.torque)
        for s, name, cycling, steady in (
            ("σ", "bending", stresses.moment, stresses.axial),
            ("τ", "torsion", stresses.torque, ""),
        ):
            terms = []
            if cycling:
                equation = f"{s}_a{mark} = {share}{cycling}*(1 - R_{s})/2"
                terms.append(f"K_D{s}{self.mark}*{w.let(equation, 'MPa', f'Amplitude in {name}{where}')}")
            means = [f"{share}{cycling}*(1 + R_{s})/2"] * (bool(cycling) and w[f"R_{s}"] != -1)
            if means := means + [share + steady] * bool(steady):
                mean = w.let(f"{s}_m{mark} = {total(means)}", "MPa", f"Mean stress in {name}{where}")
                terms.append(f"ψ_{s}*{mean}")
            if terms:
                factors.append((s, name, f"{corroded}{s}_m1/({total(terms)})"))
        return self._combined("fatigue", factors, mark, where)

    def _yield(self, stresses: Cut, size: str, mark: str, where: str) -> list[str]:
        peak = "k_peak*({})" if "k_peak" in self.w else "{}"
        normal = " + ".join(filter(None, stresses[:2]))
        factors = [
            (s, name, f"{size}{s}_y/({peak.format(stress)})")
            for s, name, stress in (("σ", "bending", normal), ("τ", "torsion", stresses.torque))
            if stress
        ]
        return self._combined("yield", factors, mark, where)

    def _combined(self, mode: str, factors: list[tuple[str, str, str]], mark: str, where: str) -> list[str]:
        """The symbol of the safety factor, if there is any stress."""
        symbol, title = f"S_{mode[0]}", f"Safety against {mode}"
        if len(factors) < 2:
            return [self.w.let(f"{symbol}{mark} = {text}", "", title + where) for _, _, text in factors]
        first, second = (
            self.w.let(f"{symbol}{stress}{mark} = {text}", "", f"{title} in {name}{where}")
            for stress, name, text in factors
        )
        return [self.w.let(f"{symbol}{mark} = 1/sqrt(1/{first}**2 + 1/{second}**2)", "", title + where)]
