"""The working of each method of `shaft/methods`, under the same names."""

from optimizer.problems.shaft.working.methods.base import Proof
from optimizer.problems.shaft.working.methods.crane import CraneProof
from optimizer.problems.shaft.working.methods.general import GeneralProof

PROOFS: dict[str, type[Proof]] = {"general": GeneralProof, "crane": CraneProof}
