"""The working that the `general` and the `crane` method share."""

import math
from abc import abstractmethod

import numpy as np

from optimizer.mechanics import fatigue, keys, notches, sections
from optimizer.messages import msg
from optimizer.problems.shaft.analysis import section_strength
from optimizer.problems.shaft.fatigue_methods.crane import CRANE_SHAFTS
from optimizer.problems.shaft.fatigue_methods.factors import NOTCH_ROW, FactorMethod, beyond_table
from optimizer.problems.shaft.model import GROOVES, Notch
from optimizer.problems.shaft.sheet.fatigue_methods.base import Proof
from optimizer.problems.shaft.sheet.forces import Cut, Frame
from optimizer.problems.sheet.calculation import Block, Part
from optimizer.problems.sheet.formula import extreme, total


class FactorProof(Proof):
    method: FactorMethod
    takes_listed_psi: bool
    torsion_column: str
    """Of the table `size_factor`."""

    def __init__(
        self, w: Block, frame: Frame, cut: section_strength.CrossSection, segments: tuple[int, int], side: str
    ) -> None:
        super().__init__(w, frame, cut, segments, side)
        diameter, rise = np.float64(frame.diameters_mm[self.segment]), np.float64(self.rise_mm)
        self.read = self.method.strength(cut, frame.model.treatment, frame.steel_row, diameter, rise)
        self.thick = cut.notch.type == "fillet" and self.rise_mm < 0

    @abstractmethod
    def write_hardening(self, fitted: bool) -> tuple[str, str]:
        """The symbols of β at the notch, and at the fit."""

    @abstractmethod
    def surface_term(self, size: str) -> str:
        """What the surface adds to K/ε, given the symbol of ε."""

    @abstractmethod
    def yield_strength(self, stress: str) -> str:
        """Of this section, for "σ" or "τ"."""

    @classmethod
    def write_steel(cls, w: Block, frame: Frame) -> None:
        treatment = frame.model.treatment
        row = Part("steels", treatment.steels.row(frame.steel_row))
        w.listed("σ_B", row, "ultimate_mpa", "MPa", msg("Tensile strength"))
        w.listed("σ_y", row, "yield_mpa", "MPa", msg("Yield strength"))
        w.listed("τ_y", row, "shear_yield_mpa", "MPa", msg("Yield strength in shear"))
        for symbol, column, share, title in (
            ("σ_m1", "endurance_mpa", fatigue.ENDURANCE_SHARE, msg("Endurance limit in bending")),
            ("τ_m1", "shear_endurance_mpa", fatigue.SHEAR_ENDURANCE_SHARE, msg("Endurance limit in torsion")),
        ):
            if column in row.cells:
                w.listed(symbol, row, column, "MPa", title)
            else:
                w.let(f"{symbol} = {share}*σ_B", "MPa", title, msg("the steel lists none"))
        steel = cls.method.steel_of(treatment, frame.steel_row)
        for stress, column, name, ratio in (
            ("σ", "psi_sigma", "bending", treatment.bending_ratio),
            ("τ", "psi_tau", "torsion", treatment.torque_ratio),
        ):
            title = f"Sensitivity to mean stress in {name}"
            if column in row.cells and cls.takes_listed_psi:
                w.listed(f"ψ_{stress}", row, column, "", title)
            else:
                w.given(f"ψ_{stress}", getattr(steel, column), "", title, f"{CRANE_SHAFTS}, by σB")
            w.given(f"R_{stress}", ratio, "", f"Least over largest stress in {name}", msg("kind of service"))
        hardened = treatment.hardening != "none"
        surface = notches.surface(treatment.finish, treatment.hardening, w["σ_B"])
        source = (
            f"hardened: {treatment.hardening}" if hardened else f"table surface_factor: {treatment.finish}"
        )
        w.given("K_n", surface, "", msg("Surface factor"), source)

    def can_be_made(self) -> bool:
        return not math.isnan(self.read.section.bending_mm3)

    def write_moduli(self, bent: bool, twisted: bool, pulled: bool) -> None:
        notch, d, diameter = self.cut.notch, self.d, self.w[self.d]
        if notch.type in GROOVES:
            depth = self.given("h", notch.depth_mm, "mm", msg("Depth of the groove"), "study")
            d = self.let("d_root", f"{d} - 2*{depth}", "mm", msg("Diameter at its bottom"))
        elif notch.root_ratio != 1:
            ratio = self.given("k_root", notch.root_ratio, "", msg("Root over outer diameter"), "root_ratio")
            d = self.let("d_root", f"{ratio}*{d}", "mm", msg("Root diameter"))
        bores = [segment.bore_mm for segment in self.frame.model.segments]
        bored = self.segment if bores[self.segment] == self.cut.bore_mm else bores.index(self.cut.bore_mm)
        cube = f"{self.frame.bored(bored, 4, d)}/{d}" if self.cut.bore_mm else f"{d}**3"
        texts = [f"pi*{cube}/32", f"pi*{cube}/16", f"pi*{self.frame.bored(bored, 2, d)}/4"]
        less = ["", "", ""]
        if notch.type in keys.KEYWAYS:
            size, source = keys.key_size(diameter), f"table keys, for d = {diameter:g}"
            b = self.given("b", size.width_mm, "mm", msg("Width of the keyway"), source)
            t = self.given("t", size.shaft_depth_mm, "mm", msg("Depth of the keyway"), source)
            slot = f" - {'2*' * (keys.KEYWAYS[notch.type] - 1)}{b}*{t}"
            less = [f"{slot}*({d} - {t})**2/(2*{d})"] * 2 + [slot]
        elif notch.type == "hole":
            hole = self.given("d_0", notch.depth_mm, "mm", msg("Diameter of the hole"), "study")
            less = [f"*(1 - {factor}{hole}/{d})" for factor in ("1.54*", "", "1.27*")]
        elif notch.type == "flats":
            less = [f" - 0.2*pi*{d}**3/32", f" - 0.2*pi*{d}**3/16", f" - 0.08*pi*{d}**2/4"]
        about = (
            ("W", "mm³", msg("Section modulus")),
            ("W_p", "mm³", msg("Polar section modulus")),
            ("A", "mm²", msg("Area")),
        )
        for need, text, lost, (symbol, unit, title) in zip(
            (bent, twisted, pulled), texts, less, about, strict=True
        ):
            if need:
                self.let(symbol, text + lost, unit, title)

    def write_factors(self, wanted: list[str], bent: bool, twisted: bool, pulled: bool) -> None:
        if "fatigue" in wanted:
            cycles = bent or (pulled and self.frame.model.treatment.axial_cycles)
            self._total_factors("σ" * cycles + "τ" * twisted)

    def write_fatigue(self, stresses: Cut, mark: str, where: str) -> list[str]:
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

    def write_yield(self, stresses: Cut, mark: str, where: str) -> list[str]:
        peak = "k_peak*({})" if "k_peak" in self.w else "{}"
        normal = " + ".join(filter(None, stresses[:2]))
        factors = [
            (s, name, f"{self.yield_strength(s)}/({peak.format(stress)})")
            for s, name, stress in (("σ", "bending", normal), ("τ", "torsion", stresses.torque))
            if stress
        ]
        return self._combined("yield", factors, mark, where)

    def _notch_table(self, notch: Notch) -> str:
        """Where the notch's K is read; empty where there is no notch."""
        diameter, steel = self.w[self.d], f"σB = {self.w['σ_B']:g}"
        if notch.type == "plain" or (notch.type == "fillet" and self.rise_mm <= 0):
            return ""
        if notch.type == "hole":
            return f"table notch_hole: d₀/d = {notch.depth_mm / diameter:.4g}, {steel}"
        if notch.type not in ("fillet", *GROOVES):
            row = NOTCH_ROW.get(notch.type, notch.type)
            return f"table notch_joint: {row}, {steel}"
        source = "study" if notch.radius_mm else f"table shoulders, for d = {diameter:g}"
        r = self.given(
            "r", notch.radius_mm or sections.fillet_mm(diameter), "mm", msg("Notch radius"), source
        )
        if notch.type == "fillet":
            self.let("h", f"(d_{self.other + 1} - {self.d})/2", "mm", msg("Height of the step"))
        ratios = f"h/r = {self.w[f'h{self.mark}'] / self.w[r]:.4g}, r/d = {self.w[r] / diameter:.4g}"
        if notch.type == "fillet" and beyond_table("notch_fillet", self.w[f"h{self.mark}"] / self.w[r]):
            bounds = msg("0.87868·(r/d)^−0.33243 in bending, 0.86331·(r/d)^−0.23865 in torsion")
            return f"table notch_fillet's last row, and at least {bounds}: {ratios}, {steel}"
        if notch.type == "ring_groove":
            return (
                "table notch_groove, and at least DIN 743-2's β for a width of "
                f"{notch.width_mm:g}: {ratios}, {steel}"
            )
        return f"table notch_{notch.type}: {ratios}, {steel}"

    def _total_factors(self, stresses: str) -> None:
        notch, treatment, read = self.cut.notch, self.frame.model.treatment, self.read
        at = f"d = {self.w[self.d]:g}"
        table = self._notch_table(notch) if stresses else ""
        fitted = notch.fit != "none" and not self.thick
        beta = fit_beta = ""
        if treatment.hardening != "none" and stresses:
            beta, fit_beta = self.write_hardening(fitted)
        for stress in stresses:
            torsion = stress == "τ"
            influence, name = (read.torsion, "torsion") if torsion else (read.bending, "bending")
            own_k, own_size = notch.factors[torsion] and not self.thick, notch.factors[2 + torsion]
            k = "1"
            if own_k or table:
                source = msg("study: factors") if own_k else table
                k = self.given(f"K_{stress}", influence.k, "", f"Stress concentration in {name}", source)
            column = "alloy" if read.steel.alloy else "carbon"
            column = self.torsion_column if torsion else column
            source = msg("study: factors") if own_size else f"table size_factor: {column}, {at}"
            size = self.given(f"ε_{stress}", influence.size, "", f"Size factor in {name}", source)
            ways = [(f"{k}/{size}", beta)]
            if fitted and own_k:
                ways.append((f"{k}/{size}", fit_beta))
            elif fitted:
                source = f"table notch_fit: {notch.fit}, {at}, σB = {self.w['σ_B']:g}"
                fit = self.given(f"q_{stress}", influence.fit, "", f"K/ε of the fit in {name}", source)
                ways.append((fit, fit_beta))
            surface = self.surface_term(size)
            if beta == fit_beta:
                text = f"{extreme('max', [way for way, _ in ways])} + {surface}"
                text = f"({text})/{beta}" if beta else text
            else:
                text = extreme("max", [f"({way} + {surface})/{gain}" for way, gain in ways])
            self.let(f"K_D{stress}", text, "", f"Total factor in {name}")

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
