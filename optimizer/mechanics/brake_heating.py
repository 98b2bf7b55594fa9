"""The friction work of a stop, and how much of it a brake can absorb."""

import numpy as np

from optimizer.arrays import Array


def stop_work_kj(torque_nm: Array, speed_rad_s: Array, time_s: Array) -> Array:
    """The friction work of one stop: Q = T·ω·t/2."""
    return torque_nm * speed_rad_s * time_s / 2000


def usual_work_kj(rated_nm: Array) -> Array:
    """The work allowed in one stop where a brake's maker gives none: QE = min(0.3·T, 30·(T/100)^0.55).

    >>> usual_work_kj(np.array([25, 1600])).round(1).tolist()
    [7.5, 137.8]
    """
    return np.minimum(0.3 * rated_nm, 30 * (rated_nm / 100) ** 0.55)


def usual_transition_per_h(rated_nm: Array) -> Array:
    """Estimate the stops per hour from which a brake no longer cools between them: Sh = 80/∛T."""
    return 80 / np.cbrt(rated_nm)


def repeated_work_kj(single_kj: Array, transition_per_h: Array, stops_per_h: Array) -> Array:
    """The friction work that a brake bears in each of N stops an hour: QE·(1 - e^(-Sh/N))."""
    return single_kj * -np.expm1(-transition_per_h / stops_per_h)
