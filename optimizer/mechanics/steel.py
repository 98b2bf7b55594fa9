"""Properties that all steels share."""

from optimizer.arrays import Array

MODULUS_MPA = 210_000.0
SHEAR_MODULUS_MPA = 80_000.0
DENSITY_KG_M3 = 7850.0


def mass_kg(volume_mm3: Array, density_kg_m3: Array = DENSITY_KG_M3) -> Array:
    """Mass of a volume.

    >>> round(mass_kg(1e6), 2)
    7.85
    """
    return volume_mm3 * (density_kg_m3 * 1e-9)
