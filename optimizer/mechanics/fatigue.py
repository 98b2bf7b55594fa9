"""Safety against fatigue and yield, by the `general` and the `crane` method.

The functions return usage, the reciprocal of a safety factor. It is linear in the loads, and zero where
the safety factor would be infinite.
"""

import numpy as np

from optimizer.arrays import Array

ENDURANCE_SHARE, SHEAR_ENDURANCE_SHARE = 0.43, 0.22
"""σ₋₁/σB and τ₋₁/σB of a steel that lists no endurance limits."""

_PSI_FROM_MPA = np.array([520.0, 700.0, 1000.0])
_PSI_SIGMA, _PSI_TAU = np.array([0, 0.05, 0.1, 0.2]), np.array([0, 0, 0.05, 0.1])


def mean_stress_sensitivity(ultimate_mpa: Array) -> tuple[Array, Array]:
    """ψσ and ψτ by tensile strength, RTM 24.090.12-76."""
    row = _PSI_FROM_MPA.searchsorted(ultimate_mpa, side="right")
    return _PSI_SIGMA[row], _PSI_TAU[row]


def total_factor(method: str, k_over_size: Array, k_surface: Array, size: Array, beta: Array) -> Array:
    """K_D = (K/ε + Kn - 1)/β. The crane method divides the surface term by ε as well.

    >>> round(total_factor("crane", 4.3, 1.05, 0.7, 1), 2)
    4.37
    """
    return (k_over_size + (k_surface - 1) / (size if method == "crane" else 1)) / beta


def fatigue_usage(
    stress_mpa: Array, steady_mpa: Array, ratio: Array, k_total: Array, psi: Array, endurance_mpa: Array
) -> Array:
    """1/S = (K_D·σa + ψ·σm)/σ₋₁, for a stress that cycles with R = `ratio` on top of a steady one.

    >>> round(1 / fatigue_usage(825, 0, -1, 4.37, 0.1, 4400), 2)
    1.22
    """
    amplitude, mean = stress_mpa * (1 - ratio) / 2, stress_mpa * (1 + ratio) / 2 + steady_mpa
    return (k_total * amplitude + psi * mean) / endurance_mpa


def yield_size_factor(method: str, diameter_mm: Array) -> Array:
    """ε on the yield strength: 1 in the general method; 1 - 0.2·log₁₀(d/10), at most 1, for cranes."""
    return np.clip(1 - 0.2 * np.log10(diameter_mm / 10), 1e-6, 1) if method == "crane" else 1.0


def combined_usage(normal: Array, shear: Array) -> Array:
    """1/S for S = Sσ·Sτ/√(Sσ² + Sτ²).

    >>> round(float(1 / combined_usage(1 / 1.22, 1 / 4.8)), 2)
    1.18
    """
    return np.sqrt(normal * normal + shear * shear)


def equivalent_moment(moment: Array, torque: Array) -> Array:
    """√(M² + 0.75 T²), by the distortion energy."""
    return np.sqrt(moment * moment + 0.75 * torque * torque)
