"""Look-up of coefficients in the built-in tables. Beyond a table's range, its end value applies."""

from functools import cache

import numpy as np

from optimizer.arrays import Array
from optimizer.catalogues.table import Table, builtin


@cache
def rows_of(name: str, group: str = "") -> Table:
    """A built-in table, or only its rows whose first column is `group`."""
    table = builtin(name)
    return table.take(next(iter(table.columns.values())) == group) if group else table


def interpolate(table: Table, column: str, **coordinates: Array) -> Array:
    """Interpolate `column` linearly at `coordinates`, the first outermost. The grid may be ragged.

    >>> float(interpolate(rows_of("size_factor"), "carbon", diameter_mm=55))
    0.8
    """
    axis, *inner = coordinates
    if not inner:
        return np.interp(coordinates[axis], table[axis], table[column])
    levels = np.unique(table[axis])
    rest = {name: coordinates[name] for name in inner}
    return sum(
        np.interp(coordinates[axis], levels, levels == level)
        * interpolate(table.take(table[axis] == level), column, **rest)
        for level in levels
    )


def band(table: Table, column: str, **coordinates: Array) -> Array:
    """Look up `column` in a table of ranges: in the first row whose upper end is not exceeded.

    The single keyword names the column of upper ends, and gives the value to look up.

    >>> float(band(rows_of("shoulders"), "radius_mm", up_to_mm=50))
    3.0
    """
    ((axis, value),) = coordinates.items()
    return table[column][table[axis][:-1].searchsorted(value)]
