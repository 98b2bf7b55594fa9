"""Writes the parts of the calculation sheet that are specific to `method = "crane"`."""

from optimizer.messages import msg
from optimizer.problems.core.checks import OWN_RULE
from optimizer.problems.shaft.fatigue_methods.crane import CRANE_SHAFTS, Crane
from optimizer.problems.shaft.sheet.fatigue_methods.safety_factor_method import FactorProof


class CraneProof(FactorProof):
    method = Crane()
    takes_listed_psi = False
    torsion_column = "alloy"

    def write_factors(self, wanted: list[str], bent: bool, twisted: bool, pulled: bool) -> None:
        super().write_factors(wanted, bent, twisted, pulled)
        if "yield" in wanted:
            self.let("ε_y", f"min(1 - 0.2*log10({self.d}/10), 1)", "", msg("Size factor for yield"), OWN_RULE)

    def write_hardening(self) -> tuple[str, str]:
        beta = self.given("β", self.strength.bending.beta, "", msg("Gain from hardening"), CRANE_SHAFTS)
        return beta, beta

    def surface_term(self, size: str) -> str:
        return f"(K_n - 1)/{size}"

    def yield_strength(self, stress: str) -> str:
        return f"ε_y{self.mark}*{stress}_y"
