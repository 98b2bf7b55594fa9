"""The working of `method = "general"`."""

from optimizer.messages import msg
from optimizer.problems.shaft.fatigue_methods.general import General
from optimizer.problems.shaft.sheet.fatigue_methods.factors import FactorProof


class GeneralProof(FactorProof):
    method = General()
    takes_listed_psi = True
    torsion_column = "torsion"

    def write_hardening(self, fitted: bool) -> tuple[str, str]:
        bending, title = self.read.bending, msg("Gain from hardening")
        source = f"table hardening_factor: {self.frame.model.treatment.hardening}, Kσ = "
        beta = self.given("β", bending.beta, "", title, f"{source}{float(bending.k):.4g}")
        if not fitted:
            return beta, beta
        return beta, self.given("β_fit", bending.fit_beta, "", f"{title} at a fit", f"{source}1")

    def surface_term(self, size: str) -> str:
        return "K_n - 1"

    def yield_strength(self, stress: str) -> str:
        return f"{stress}_y"
