"""The working that the `din743` and the `shigley` method share."""

import math

import numpy as np

from optimizer.mechanics import din743, keys, sections
from optimizer.messages import msg
from optimizer.problems.shaft.analysis import section_strength
from optimizer.problems.shaft.fatigue_methods import nominal
from optimizer.problems.shaft.model import GROOVES
from optimizer.problems.shaft.sheet.fatigue_methods.base import Proof
from optimizer.problems.shaft.sheet.forces import Cut, Frame
from optimizer.problems.sheet.calculation import Block

LOADS = {"N": msg("under axial force"), "σ": msg("in bending"), "τ": msg("in torsion")}
"""The subscript of each kind of load, in the order of a `Triple`."""
PART_2 = "DIN 743-2"


def write_ratios(w: Block, frame: Frame) -> None:
    treatment = frame.model.treatment
    for load, ratio in (("σ", treatment.bending_ratio), ("τ", treatment.torque_ratio)):
        w.given(f"R_{load}", ratio, "", f"Least over largest stress {LOADS[load]}", msg("kind of service"))


class NominalProof(Proof):
    def __init__(
        self, w: Block, frame: Frame, cut: section_strength.CrossSection, segments: tuple[int, int], side: str
    ) -> None:
        super().__init__(w, frame, cut, segments, side)
        self.thick = cut.notch.type == "fillet" and self.rise_mm < 0
        self.kind = "plain" if cut.notch.type == "fillet" and self.rise_mm <= 0 else cut.notch.type
        self.fitted = cut.notch.fit != "none" and not self.thick
        self.root = self.d
        """The symbol of the diameter that the stresses take."""

    def can_be_made(self) -> bool:
        diameter = np.float64(self.frame.diameters_mm[self.segment])
        return not math.isnan(nominal.section(self.cut, diameter, self.rise_mm).bending_mm3)

    def write_moduli(self, bent: bool, twisted: bool, pulled: bool) -> None:
        notch, less = self.cut.notch, ["", "", ""]
        if notch.type in GROOVES:
            depth = self.given("t", notch.depth_mm, "mm", msg("Depth of the groove"), "study")
            self.root = self.let("d_root", f"{self.d} - 2*{depth}", "mm", msg("Diameter at its bottom"))
        elif notch.root_ratio != 1:
            ratio = self.given("k_root", notch.root_ratio, "", msg("Root over outer diameter"), "root_ratio")
            self.root = self.let("d_root", f"{ratio}*{self.d}", "mm", msg("Root diameter"))
        d, bores = self.root, [segment.bore_mm for segment in self.frame.model.segments]
        bored = self.segment if bores[self.segment] == self.cut.bore_mm else bores.index(self.cut.bore_mm)
        cube = f"{self.frame.bored(bored, 4, d)}/{d}" if self.cut.bore_mm else f"{d}**3"
        texts = [f"pi*{cube}/32", f"pi*{cube}/16", f"pi*{self.frame.bored(bored, 2, d)}/4"]
        if notch.type == "hole":
            hole = self.given("d_0", notch.depth_mm, "mm", msg("Diameter of the hole"), "study")
            less = [f" - {hole}*{d}**2/6"] * 2 + [f" - {hole}*{d}"]
        elif notch.type == "flats":
            less = [f" - 0.2*pi*{d}**3/32", f" - 0.2*pi*{d}**3/16", f" - 0.08*pi*{d}**2/4"]
        about = (
            ("W", "mm³", msg("Section modulus")),
            ("W_p", "mm³", msg("Polar section modulus")),
            ("A", "mm²", msg("Area")),
        )
        source = msg("the keyway is in the notch factor") * (notch.type in keys.KEYWAYS)
        for need, text, lost, line in zip((bent, twisted, pulled), texts, less, about, strict=True):
            if need:
                self.let(line[0], text + lost, *line[1:], source)

    def own(self, load: str) -> float | None:
        """The study's notch factor."""
        return None if self.thick else self.cut.notch.factors[load == "τ"]

    def write_round(self) -> tuple[str, str]:
        """The symbols of the depth and the radius of a step or a groove."""
        diameter, radius = self.w[self.d], self.cut.notch.radius_mm
        source = "study" if radius else f"table shoulders, for d = {diameter:g}"
        r = self.given("r", radius or sections.fillet_mm(diameter), "mm", msg("Notch radius"), source)
        if self.kind == "fillet":
            self.let("t", f"(d_{self.other + 1} - {self.d})/2", "mm", msg("Height of the step"))
        return f"t{self.mark}", r

    def hole_texts(self) -> dict[str, str]:
        x = f"d_0{self.mark}/{self.root}"
        return {"N": f"3 - {x}", "σ": f"3 + 1.4*{x} - 2.8*sqrt({x})", "τ": f"2.023 - 1.125*sqrt({x})"}

    def size_share(self) -> str:
        if (symbol := f"s_d{self.mark}") not in self.w.own_symbols:
            text = f"log10(min(max({self.root}, 7.5), 150)/7.5)/log10(20)"
            self.let("s_d", text, "", msg("Share of the size effect"), PART_2)
        return symbol

    def write_tested(self, kind: str, loads: str) -> dict[str, str]:
        """The symbols of β, for a notch of `TESTED_AS` or for "fit". Needs `σ_B` and `σ_S`."""
        tag, of = ("fit", msg("the fit")) if kind == "fit" else ("", msg("the notch"))
        measured_as, found = nominal.TESTED_AS.get(kind, kind), {}
        texts, specimen = self._measured(measured_as), din743.SPECIMEN_MM[measured_as]
        for load in loads:
            title, source = f"of {of} {LOADS[load]}", f"{PART_2}: {measured_as}, at {specimen} mm"
            beta = self.let(f"β_0{load}{tag}", texts[load], "", f"Tested factor {title}", source)
            fall = f"1 - 0.2*log10({beta})"
            text = f"max({beta}*({fall}*log10({specimen}/7.5)/log10(20))/({fall}*{self.size_share()}), 1)"
            if kind == "ring_groove":
                text = f"min({text}, {din743.RING_CAPS[list(LOADS).index(load)]:g})"
            text = f"{din743.TWO_KEYS}*" * (kind == "two_keys") + text
            found[load] = self.let(f"β_{load}{tag}", text, "", f"Notch factor {title}")
        return found

    def _measured(self, kind: str) -> dict[str, str]:
        if kind == "ring_groove":
            notch, (t, r) = self.cut.notch, self.write_round()
            m = self.given("m", notch.width_mm, "mm", msg("Width of the groove"), "study")
            rho = self.let("ρ_s", "1/10**(0.514 + 0.00152*σ_S)", "mm", msg("Structural radius"), PART_2)
            narrow = f"*1.08/({m}/{t})**0.2" * (notch.width_mm < 1.4 * notch.depth_mm)
            root = f"sqrt({t}/({r} + 2.9*{rho}))"
            texts = [f"0.9*(1.27 + 1.17*{root})", f"0.9*(1.14 + 1.08*{root})"]
            texts = [text + narrow for text in (*texts, f"(1.48 + 0.45*sqrt({t}/({r} + {rho})))")]
        elif kind == "thread":
            bending = "0.985 + 0.0923*σ_B/100"
            texts = ["1.074 + 0.109*σ_B/100", bending, f"0.8*({bending})"]
        elif kind in din743.SPLINES:
            bending, torsion = (f"1 + {k:g}*(exp(0.42*(σ_B/1000)**2) - 1)" for k in din743.SPLINES[kind])
            texts = [bending, bending, torsion]
        else:
            bending = "3*(σ_B/1000)**0.38" if kind == "key" else "2.7*(σ_B/1000)**0.43"
            texts = [bending, bending, f"0.56*{bending} + 0.1" if kind == "key" else f"0.65*{bending}"]
        return dict(zip(LOADS, texts, strict=True))

    def write_parts(self, stresses: Cut, mark: str, where: str) -> tuple[dict[str, str], dict[str, str]]:
        """By load, the symbols of the amplitudes and of the means that are not zero by the study's keys."""
        w, amplitudes, means = self.w, {}, {}
        share, corroded = "k_d*" * ("k_d" in w), "/k_c" * ("k_c" in w)
        for load, stress in (("σ", stresses.moment), ("τ", stresses.torque)):
            if stress and w[f"R_{load}"] != 1:
                equation = f"{load}_a{mark} = {share}{stress}*(1 - R_{load})/2{corroded}"
                amplitudes[load] = w.let(equation, "MPa", f"Amplitude {LOADS[load]}{where}")
            if stress and w[f"R_{load}"] != -1:
                equation = f"{load}_m{mark} = {share}{stress}*(1 + R_{load})/2{corroded}"
                means[load] = w.let(equation, "MPa", f"Mean stress {LOADS[load]}{where}")
        if stresses.axial:
            means["N"] = stresses.axial
            if share or corroded:
                equation = f"σ_Nm{mark} = {share}{stresses.axial}{corroded}"
                means["N"] = w.let(equation, "MPa", f"Mean stress {LOADS['N']}{where}")
        return amplitudes, means


def von_mises(stresses: dict[str, str]) -> str:
    """From the terms by load, of which there is at least one."""
    normal = " + ".join(stresses[load] for load in "σN" if load in stresses)
    if "τ" not in stresses:
        return normal
    return f"sqrt(({normal})**2 + 3*({stresses['τ']})**2)" if normal else f"sqrt(3)*{stresses['τ']}"
