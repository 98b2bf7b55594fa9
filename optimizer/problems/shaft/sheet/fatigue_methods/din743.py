"""The working of `method = "din743"`."""

from optimizer.mechanics import din743
from optimizer.messages import msg
from optimizer.problems.shaft.fatigue_methods import nominal
from optimizer.problems.shaft.fatigue_methods.din743 import DIN, HARD_LAYERS, ROUGHNESS_UM, gains_in_yield
from optimizer.problems.shaft.sheet.fatigue_methods.nominal import (
    LOADS,
    PART_2,
    NominalProof,
    von_mises,
    write_ratios,
)
from optimizer.problems.shaft.sheet.forces import Cut, Frame
from optimizer.problems.sheet.calculation import Block, Part
from optimizer.problems.sheet.formula import extreme

PART_1 = f"{DIN}-1"
_SHARES = {"σ": din743.BENDING_SHARE, "τ": din743.TORSION_SHARE}


class Din743Proof(NominalProof):
    @classmethod
    def write_steel(cls, w: Block, frame: Frame) -> None:
        treatment, keys = frame.model.treatment, frame.model.treatment.keys
        row = Part("din_steels", treatment.steels.row(frame.steel_row))
        w.listed("R_m", row, "ultimate_mpa", "MPa", msg("Tensile strength of a thin bar"))
        w.listed("R_e", row, "yield_mpa", "MPa", msg("Yield strength of a thin bar"))
        if keys.blank_mm:
            w.given("d_eff", keys.blank_mm, "mm", msg("Diameter of the blank"), msg("study: blank_mm"))
        else:
            thickest = extreme("max", [f"d_{at + 1}" for at in range(len(frame.diameters_mm))])
            w.let(f"d_eff = {thickest}", "mm", msg("Diameter of the blank"), msg("the thickest segment"))
        group = row.cells["group"]
        strengths = ("B", "R_m", msg("Tensile")), ("S", "R_e", msg("Yield"))
        for (tag, listed, name), law in zip(strengths, din743.BLANK_LAWS[group], strict=True):
            title, source = f"Size factor of the {name.lower()} strength", f"{PART_2}: {group}"
            if law.from_mm < w["d_eff"] < law.to_mm:
                w.let(f"K_1{tag} = 1 - {law.slope}*log10(d_eff/{law.from_mm})", "", title, source)
            else:
                w.given(f"K_1{tag}", 1 if w["d_eff"] < law.to_mm else law.end, "", title, source)
            w.let(f"σ_{tag} = K_1{tag}*{listed}", "MPa", f"{name} strength of the blank")
        usual = keys.roughness_um == ROUGHNESS_UM[treatment.finish]
        source = f"finish: {treatment.finish}" if usual else msg("study: roughness_um")
        w.given("R_rough", keys.roughness_um, "µm", msg("Roughness Rz"), source)
        fall = "max(log10(σ_B/20) - 1, 0)"
        w.let(
            f"K_Fσ = 1 - 0.22*log10(max(R_rough, 1))*{fall}", "", msg("Roughness factor in bending"), PART_2
        )
        w.let("K_Fτ = 0.575*K_Fσ + 0.425", "", msg("Roughness factor in torsion"), PART_2)
        w.given("K_V", keys.hardening_factor, "", msg("Gain from hardening"), "hardening_factor")
        write_ratios(w, frame)

    def write_factors(self, wanted: list[str], bent: bool, twisted: bool, pulled: bool) -> None:
        hard = self.frame.model.treatment.hardening in HARD_LAYERS
        gains = self.kind != "plain" and gains_in_yield(self.cut.notch, hard)
        cycling = ("σ" * bent + "τ" * twisted) * ("fatigue" in wanted)
        yielding = "N" * (pulled or "σ" in cycling) + "σ" * bent + "τ" * twisted
        by_notch = "".join(load for load in cycling if not self.own(load))
        loads = "".join(load for load in LOADS if load in by_notch or (gains and load in yielding.strip("τ")))
        peaks, betas = self._write_notch(loads, by_notch, hard) if loads else ({}, {})
        fits = self.write_tested("fit", by_notch) if self.fitted else {}
        for load in cycling:
            self._write_limit(load, betas.get(load, "1"), fits.get(load))
        supports = dict(zip("στ", din743.plastic_support(bool(self.cut.bore_mm), hard), strict=True))
        for load in yielding:
            text, where = "σ_S", LOADS[load]
            if load in supports:
                source = f"{PART_1}: {'hard layer' if hard else 'hollow' if self.cut.bore_mm else 'solid'}"
                text += "*" + self.given(
                    f"K_2F{load}", supports[load], "", f"Plastic support {where}", source
                )
            if gains and load != "τ":
                peak = self.w[peaks[load]]
                source = f"{PART_1}, for a notch factor of {peak:.4g}"
                text += "*" + self.given(
                    f"γ_F{load}", din743.yield_gain(peak), "", f"Gain in yield {where}", source
                )
            self.let(_limit(load, "FK"), text + "/sqrt(3)" * (load == "τ"), "MPa", f"Yield limit {where}")

    def _write_notch(self, loads: str, cycling: str, hard: bool) -> tuple[dict[str, str], dict[str, str]]:
        """By load, the symbols of what sets γF, and of β."""
        d = self.root
        if self.kind == "plain":
            return {}, {}
        if self.kind in nominal.TESTED_AS:
            return (tested := self.write_tested(self.kind, loads)), tested
        if self.kind == "hole":
            texts, hole = self.hole_texts(), f"d_0{self.mark}"
            gradients = {"σ": f"4.6/{hole} + 2/{d}", "τ": f"2.3/{hole} + 2/{d}"}
        else:
            (t, r), texts, g = self.write_round(), {}, din743.GRADIENTS[self.kind]
            for load, (a, b, c, z) in zip(LOADS, din743.ROUND_NOTCHES[self.kind], strict=True):
                third = f" + {c}*({r}/{t})**{z}*{d}/({d} + 2*{t})" if c else ""
                texts[load] = f"1 + 1/sqrt({a}*{r}/{t} + {2 * b:g}*{r}/{d}*(1 + 2*{r}/{d})**2{third})"
            phi = f"*(1 + 1/(4*sqrt({t}/{r}) + 2))" if din743.is_shallow(self.w[d], self.w[t]) else ""
            gradients = {"σ": f"{g:g}{phi}/{r}", "τ": f"{g / 2:g}/{r}"}
        alphas = {
            load: self.let(f"α_{load}", texts[load], "", f"Stress concentration {LOADS[load]}", PART_2)
            for load in loads
        }
        betas, power = {}, "0.7" if hard else "(0.33 + σ_S/712)"
        for load in cycling:
            gradient = self.let(
                f"G_{load}", gradients[load], "1/mm", f"Stress gradient {LOADS[load]}", PART_2
            )
            n = self.let(
                f"n_{load}", f"1 + sqrt({gradient})/10**{power}", "", f"Support factor {LOADS[load]}"
            )
            betas[load] = self.let(
                f"β_{load}", f"max({alphas[load]}/{n}, 1)", "", f"Notch factor {LOADS[load]}"
            )
        return alphas, betas

    def _write_limit(self, load: str, beta: str, fit: str | None) -> None:
        where, surface = LOADS[load], f" + 1/K_F{load} - 1"
        if own_size := self.cut.notch.factors[2 + (load == "τ")]:
            size = self.given(f"K_2{load}", own_size, "", f"Size factor {where}", msg("study: factors"))
        else:
            size = self.let(f"K_2{load}", f"1 - 0.2*{self.size_share()}", "", f"Size factor {where}", PART_2)
        if own := self.own(load):
            beta = self.given(f"β_{load}own", own, "", f"Notch factor {where}", msg("study: factors"))
        elif self.kind in ("thread", "ring_groove"):
            fall = f"{0.22 if load == 'σ' else 0.1265}*log10(20)*max(log10(σ_B/20) - 1, 0)"
            specimen = self.let(
                f"K_F20{load}", f"1 - {fall}", "", f"Roughness factor of the specimen {where}"
            )
            surface = f" + {specimen}/K_F{load} - 1"
        elif self.kind in nominal.TESTED_AS:
            surface = ""
        ways = [f"{beta}/{size}{surface}", *([f"{fit}/{size}"] if fit else [])]
        ways += ["1"] * surface.startswith(" + K_F20")
        total = extreme("max", ways) if len(ways) > 1 else f"({ways[0]})"
        k = self.let(f"K_{load}", f"{total}/K_V", "", f"Total factor {where}", PART_1)
        limit = self.let(_limit(load, "WK"), f"{_SHARES[load]}*σ_B/{k}", "MPa", f"Fatigue limit {where}")
        self.let(f"ψ_{load}", f"{limit}/(2*σ_B - {limit})", "", f"Sensitivity to mean stress {where}")

    def write_fatigue(self, stresses: Cut, mark: str, where: str) -> list[str]:
        w, (amplitudes, means) = self.w, self.write_parts(stresses, mark, where)
        amplitudes = {load: a for load, a in amplitudes.items() if w[a] > din743.NO_AMPLITUDE_MPA}
        if not amplitudes:
            return []
        case, terms, mean = self.frame.model.treatment.keys.mean_stress_case, [], ""
        if means:
            mean = w.let(f"σ_mv{mark} = {von_mises(means)}", "MPa", f"Equivalent mean stress{where}", PART_1)
        for load, a in amplitudes.items():
            m = mean
            if mean and load == "τ":
                m = w.let(f"τ_mv{mark} = {mean}/sqrt(3)", "MPa", f"The same in shear{where}")
            lines = [(_limit(load, "WK"), m and f"ψ_{load}{self.mark}*{m}"), (_limit(load, "FK"), m)]
            lines += [(_limit("N", "FK"), means.get("N", ""))] * (load == "σ")
            form = "{} - {}" if case == 1 else f"{{}}/(1 + {{}}/{a})"
            texts = [form.format(top + self.mark, less) if less else top + self.mark for top, less in lines]
            title = f"Bearable amplitude {LOADS[load]}{where}"
            bearable = w.let(
                f"{load}_ADK{mark} = {extreme('min', texts)}", "MPa", title, f"{PART_1}, case {case}"
            )
            if w[bearable] <= 0:
                source = msg("the mean stress leaves no amplitude")
                return [w.given(f"S_f{mark}", 0, "", f"Safety against fatigue{where}", source)]
            terms.append(f"{a}/{bearable}")
        return [w.let(f"S_f{mark} = {_safety(terms)}", "", f"Safety against fatigue{where}", PART_1)]

    def write_yield(self, stresses: Cut, mark: str, where: str) -> list[str]:
        bending, axial, torsion = (
            stress and f"{stress}/{_limit(load, 'FK')}{self.mark}"
            for load, stress in zip("σNτ", stresses, strict=True)
        )
        terms = list(filter(None, (" + ".join(filter(None, (bending, axial))), torsion)))
        if not terms:
            return []
        text = _safety(terms) + "/k_peak" * ("k_peak" in self.w)
        return [self.w.let(f"S_y{mark} = {text}", "", f"Safety against yield{where}", PART_1)]


def _limit(load: str, kind: str) -> str:
    return {"N": "σ_z", "σ": "σ_b", "τ": "τ_t"}[load] + kind


def _safety(terms: list[str]) -> str:
    return f"1/({terms[0]})" if len(terms) == 1 else f"1/sqrt(({terms[0]})**2 + ({terms[1]})**2)"
