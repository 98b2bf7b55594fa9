"""Properties that all steels share, and a material's own where its catalogue gives them."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optimizer.arrays import Array
from optimizer.catalogues.table import Table

MODULUS_MPA = 210_000.0
SHEAR_MODULUS_MPA = 80_000.0
DENSITY_KG_M3 = 7850.0


def mass_kg(volume_mm3: Array, density_kg_m3: Array = DENSITY_KG_M3) -> Array:
    """Mass of a volume.

    >>> round(mass_kg(1e6), 2)
    7.85
    """
    return volume_mm3 * (density_kg_m3 * 1e-9)


class Body(NamedTuple):
    """By row of a catalogue, and named as its columns."""

    modulus_mpa: Array
    shear_modulus_mpa: Array
    density_kg_m3: Array


@lru_cache(maxsize=64)
def body_of(steels: Table) -> Body:
    """A missing G keeps steel's ratio to E, so that a softer material is not taken to twist like steel."""
    modulus, shear, density = (steels[column] for column in Body._fields)
    modulus = np.nan_to_num(modulus, nan=MODULUS_MPA)
    return Body(
        modulus,
        np.where(np.isnan(shear), modulus / MODULUS_MPA * SHEAR_MODULUS_MPA, shear),
        np.nan_to_num(density, nan=DENSITY_KG_M3),
    )
