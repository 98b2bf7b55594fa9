"""Reading a coefficient off a built-in table. Beyond a table's range its end value holds."""

from functools import cache

import numpy as np

from optimizer.arrays import Array
from optimizer.catalogues.table import Table, builtin


@cache
def rows_of(name: str, group: str = "") -> Table:
    """A built-in table, or only its rows whose first column is `group`."""
    table = builtin(name)
    return table.take(next(iter(table.columns.values())) == group) if group else table


def interpolate(table: Table, column: str, **at: Array) -> Array:
    """Linear interpolation along the columns named in `at`, the first outermost. Rows may be ragged.

    >>> float(interpolate(rows_of("size_factor"), "carbon", diameter_mm=55))
    0.8
    """
    axis, *inner = at
    if not inner:
        return np.interp(at[axis], table[axis], table[column])
    levels = np.unique(table[axis])
    rest = {name: at[name] for name in inner}
    return sum(
        np.interp(at[axis], levels, levels == level)
        * interpolate(table.take(table[axis] == level), column, **rest)
        for level in levels
    )


def band(table: Table, column: str, **at: Array) -> Array:
    """The value in the first row whose upper end, the one column named in `at`, is not exceeded.

    >>> float(band(rows_of("shoulders"), "radius_mm", up_to_mm=50))
    3.0
    """
    ((axis, value),) = at.items()
    return table[column][table[axis][:-1].searchsorted(value)]
