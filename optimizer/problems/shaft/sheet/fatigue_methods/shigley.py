"""The working of `method = "shigley"`."""

from optimizer.mechanics import din743, shigley
from optimizer.messages import msg
from optimizer.problems.shaft.fatigue_methods.shigley import BY_YIELD, ESTIMATED_AS, SURFACES
from optimizer.problems.shaft.sheet.fatigue_methods.nominal import (
    LOADS,
    NominalProof,
    von_mises,
    write_ratios,
)
from optimizer.problems.shaft.sheet.forces import Cut, Frame
from optimizer.problems.sheet.calculation import Block, Part
from optimizer.problems.sheet.formula import extreme, total

BOOK = msg("Shigley, 11th edition")
_NAMES = dict(zip(LOADS, din743.Triple._fields, strict=True))
_CRITERIA = {
    "goodman": "1/({a} + {m})",
    "soderberg": "1/({a} + {m})",
    "elliptic": "1/sqrt(({a})**2 + ({m})**2)",
    "gerber": "2/({a} + sqrt(({a})**2 + (2*{m})**2))",
}


class ShigleyProof(NominalProof):
    @classmethod
    def write_steel(cls, w: Block, frame: Frame) -> None:
        treatment, keys = frame.model.treatment, frame.model.treatment.keys
        row, surface = Part("steels", treatment.steels.row(frame.steel_row)), SURFACES[treatment.finish]
        w.listed("σ_B", row, "ultimate_mpa", "MPa", msg("Tensile strength, Sut"))
        w.listed("σ_S", row, "yield_mpa", "MPa", msg("Yield strength, Sy"))
        w.let("σ_e0 = min(0.5*σ_B, 700)", "MPa", msg("Endurance limit of a specimen"), BOOK)
        a, b = shigley.SURFACES[surface]
        w.let(f"k_a = min({a}/σ_B**{-b}, 1)", "", msg("Surface factor"), f"{BOOK}: {surface}")
        source = f"reliability_pct = {keys.reliability_pct:g}"
        w.given("z_rel", shigley.quantile(keys.reliability_pct), "", msg("Normal quantile"), source)
        w.let("k_e = 1 - 0.08*z_rel", "", msg("Reliability factor"), BOOK)
        w.given("k_misc", keys.endurance_factor, "", msg("Factor for other effects"), "endurance_factor")
        w.let(f"S_kpsi = σ_B/{shigley.KPSI_MPA}", "kpsi", msg("Tensile strength"))
        for load in "στ":
            c0, c1, c2, c3 = shigley.NEUBER[load == "τ"]
            s = "(S_kpsi/100)"
            text = f"max({c0} - {c1 * 1e2:g}*{s} + {c2 * 1e4:g}*{s}**2 - {c3 * 1e6:g}*{s}**3, 0)"
            w.let(f"a_{load}N = {text}", "√in", f"Neuber's √a {LOADS[load]}", BOOK)
        write_ratios(w, frame)

    def write_factors(self, wanted: list[str], bent: bool, twisted: bool, pulled: bool) -> None:
        loads, d = "N" * pulled + "σ" * bent + "τ" * twisted, self.root
        by_notch = "".join(load for load in loads if not self.own(load))
        notches = self._notch_texts(by_notch) if by_notch else {}
        fits = self.write_tested("fit", by_notch) if self.fitted else {}
        for load in loads:
            title, ways = (
                f"Fatigue notch factor {LOADS[load]}",
                [one[load] for one in (notches, fits) if load in one],
            )
            if ways:
                self.let(f"K_f{load}", extreme("max", ways), "", title)
            else:
                self.given(
                    f"K_f{load}",
                    self.own(load) or 1,
                    "",
                    title,
                    msg("study: factors") if self.own(load) else msg("no notch"),
                )
        if "fatigue" not in wanted:
            return
        if own := self.cut.notch.factors.size_sigma:
            size = self.given("k_b", own, "", msg("Size factor"), msg("study: factors"))
        else:
            text = f"min((7.62/{d})**0.107, 1)" if self.w[d] <= 51 else f"1.51/{d}**0.157"
            size = self.let("k_b", text, "", msg("Size factor"), BOOK)
        self.let("σ_e", f"k_a*{size}*k_e*k_misc*σ_e0", "MPa", msg("Endurance limit, Se"))

    def _notch_texts(self, loads: str) -> dict[str, str]:
        """By load, the formula of the notch's Kf."""
        if self.kind == "plain":
            return {}
        if self.kind in ("fillet", "groove"):
            t, r = self.write_round()
            texts = {load: self._fit(load, t, r) for load in loads}
        elif self.kind == "hole":
            texts, r = self.hole_texts(), self.let("r", f"d_0{self.mark}/2", "mm", msg("Radius of the hole"))
        elif self.kind == "ring_groove":
            m = self.given("m", self.cut.notch.width_mm, "mm", msg("Width of the groove"), "study")
            texts, r = {}, self.let("r_q", f"max({self.write_round()[1]}, {m}/10)", "mm", msg("Radius for q"))
        elif self.kind in ESTIMATED_AS:
            texts, r = (
                {},
                self.let("r", f"{shigley.KEYSEAT_RADIUS_RATIO}*{self.d}", "mm", msg("Radius in the keyseat")),
            )
        else:
            return self.write_tested(self.kind, loads)
        found = {}
        for load in loads:
            title = f"Stress concentration {LOADS[load]}"
            if texts:
                k = self.let(f"K_t{load}", texts[load], "", title)
            else:
                estimate = getattr(shigley.ESTIMATES[ESTIMATED_AS[self.kind]], _NAMES[load])
                k = self.given(f"K_t{load}", estimate, "", title, f"{BOOK}, table 7-1")
            text = f"1/(1 + a_{'τ' if load == 'τ' else 'σ'}N/sqrt({r}/{shigley.INCH_MM}))"
            q = self.let(f"q_{load}", text, "", f"Notch sensitivity {LOADS[load]}", BOOK)
            found[load] = f"1 + {q}*({k} - 1)"
            if self.kind == "two_keys":
                found[load] = f"{din743.TWO_KEYS}*({found[load]})"
        return found

    def _fit(self, load: str, t: str, r: str) -> str:
        """The formula of Kt at a step or a round groove."""
        d = self.root
        if self.kind == "fillet" and load != "N":
            x = f"x_D{self.mark}"
            if x not in self.w.own_symbols:
                self.let("x_D", f"1 + 2*{t}/{d}", "", msg("Larger over smaller diameter"))
            if load == "σ":
                root = f"sqrt((0.503*{x}**4 - 0.363*{x}**2 - 0.14)/(1 - 2.39*{x}**2 + 3.368*{x}**4))"
                return f"max(0.632 + 0.377/{x}**4.4 + sqrt({d}/{r})*{root}, 1)"
            root = f"sqrt((0.002 - 0.125*{x}**2 + 0.123*{x}**4)/(1 - 2.75*{x}**2 + 2.55*{x}**4))"
            return f"max(0.78 + 0.2/{x}**10 + ({d}/{r})**0.46*{root}, 1)"
        (least, _), low, high = shigley.PILKEY[self.kind, _NAMES[load]]
        ratio = self.let(f"u_{load}", f"max({t}/{r}, {least})", "", f"h/r of the fit {LOADS[load]}")
        y, terms = f"(2*{t}/({d} + 2*{t}))", []
        for power, (a, b, c) in enumerate(low if self.w[ratio] <= 2 else high):
            text = total([f"{a}", f"{b}*sqrt({ratio})", f"{c}*{ratio}"])
            term = self.let(f"C_{power + 1}{load}", text, "", f"Coefficient {LOADS[load]}", msg("Pilkey"))
            terms.append(term + ("", f"*{y}", f"*{y}**2", f"*{y}**3")[power])
        return f"max({total(terms)}, 1)"

    def _von_mises(self, symbol: str, stresses: dict[str, str], title: str) -> str:
        notched = {load: f"K_f{load}{self.mark}*{stress}" for load, stress in stresses.items() if stress}
        return self.w.let(f"{symbol} = {von_mises(notched)}", "MPa", title) if notched else ""

    def write_fatigue(self, stresses: Cut, mark: str, where: str) -> list[str]:
        criterion = self.frame.model.treatment.keys.criterion
        amplitudes, means = self.write_parts(stresses, mark, where)
        a = self._von_mises(f"σ_va{mark}", amplitudes, f"Alternating von Mises stress{where}")
        m = self._von_mises(f"σ_vm{mark}", means, f"Mean von Mises stress{where}")
        endurance, static = f"σ_e{self.mark}", "σ_S" if criterion in BY_YIELD else "σ_B"
        if a and m:
            text = _CRITERIA[criterion].format(a=f"{a}/{endurance}", m=f"{m}/{static}")
        elif a or m:
            text = f"{endurance}/{a}" if a else f"{static}/{m}"
        else:
            return []
        return [
            self.w.let(f"S_f{mark} = {text}", "", f"Safety against fatigue{where}", f"{BOOK}: {criterion}")
        ]

    def write_yield(self, stresses: Cut, mark: str, where: str) -> list[str]:
        by_load = dict(zip("σNτ", stresses, strict=True))
        if not (largest := self._von_mises(f"σ_v{mark}", by_load, f"Largest von Mises stress{where}")):
            return []
        text = f"σ_S/(k_peak*{largest})" if "k_peak" in self.w else f"σ_S/{largest}"
        return [self.w.let(f"S_y{mark} = {text}", "", f"Safety against yield{where}", BOOK)]
