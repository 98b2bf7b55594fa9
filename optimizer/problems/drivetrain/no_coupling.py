"""The option of having no coupling, which travel drives and conveyor drives offer beside real ones."""

from optimizer.catalogues.columns import COLUMNS
from optimizer.catalogues.table import Table

NONE = "none"
"""The option of a coupling that stands for having none. It is the first, where it is on offer."""


def alone() -> Table:
    """Return a table of couplings that has only the option `none`, without mass or inertia."""
    row = {**dict.fromkeys(COLUMNS["couplings"]), "model": NONE, "inertia_kg_m2": 0.0, "mass_kg": 0.0}
    return Table.of_rows("couplings", [row])
