"""The catalogues of one study, and the rule that turns a choice into rows."""

from collections.abc import Mapping
from contextlib import suppress
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from optimizer.arrays import Array
from optimizer.catalogues.columns import COLUMNS, alternatives, valid_row
from optimizer.catalogues.model_names import meaning
from optimizer.catalogues.plausibility import require_plausible
from optimizer.catalogues.table import Table, builtin
from optimizer.errors import InputError, suggestion

PartChoice: TypeAlias = tuple[str, ...] | dict[str, Any] | None
"""Models and patterns, or an inline part, or None for the whole catalogue."""

INLINE_MODEL = "custom"
"""The name of an inline part that gives none."""


class Library:
    """The built-in catalogues, with the user's own in place of some."""

    def __init__(self, own: Mapping[str, Table] | None = None, stored_by: str = "") -> None:
        self.own, self.stored_by = dict(own or {}), stored_by
        """The version that ran the study, for one from a results folder. What it accepted is believed."""
        self.unread: set[str] = set()
        """The user's catalogues that could not be read, while a study's faults are being gathered."""
        self.price_faults: dict[str, InputError] = {}
        """By catalogue: why its prices cannot be read. That matters only to a study that asks for them."""

    def __getitem__(self, name: str) -> Table:
        return self.own[name] if name in self.own else builtin(name)

    def sizes(self, up_to_mm: float = np.inf) -> tuple[float, ...]:
        """The standard sizes, ascending."""
        sizes = _sizes(self["sizes"], up_to_mm)
        if not sizes:
            raise InputError("catalogues.sizes", f"has no size up to {up_to_mm:g} mm")
        return sizes

    def select(self, name: str, choice: PartChoice, key: str, types: tuple[str, ...] = ()) -> Table:
        """The rows that the study's `key` offers, in catalogue order, of the given `types` if any."""
        try:
            if isinstance(choice, dict):
                return _inline(name, choice, types, bool(self.stored_by))
            return _matching(self[name], choice, types)
        except InputError as error:
            raise InputError(f"{key}.{error.key}" if error.key else key, error.cause) from None

    def select_any(self, name: str, choice: PartChoice, key: str) -> Table:
        """As `select`, where it is not yet known which of the catalogue's `alternatives` applies."""
        for other in alternatives(name)[1:]:
            with suppress(InputError):
                return self.select(other, choice, key)
        return self.select(name, choice, key)

    def named(self, name: str, model: str, key: str) -> Table | None:
        """The one row that `model` is a name of, in any spelling. A pattern names none."""
        table = self[name]
        if model.casefold() not in map(str.casefold, table.models) and set(model) & set("*?["):
            return None
        try:
            found, _ = _found(table, model)
        except InputError as error:
            raise InputError(key, error.cause) from None
        return self.select(name, (model,), key) if found.sum() == 1 else None


@lru_cache(maxsize=32)
def _sizes(table: Table, up_to_mm: float) -> tuple[float, ...]:
    return tuple(size for size in np.unique(table["size_mm"]).tolist() if size <= up_to_mm)


def _inline(name: str, cells: dict[str, Any], types: tuple[str, ...], known_plausible: bool) -> Table:
    for title in cells:
        if title not in COLUMNS[name]:
            raise InputError(title, f"is not a column of {name}{suggestion(title, COLUMNS[name], 1)}")
    implied = {"type": types[0]} if len(types) == 1 else {}
    row = valid_row(name, {"model": INLINE_MODEL, **implied, **cells})
    if not known_plausible:
        require_plausible(name, row)
    if types and row["type"] not in types:
        raise InputError("type", f"must be {' or '.join(types)} here, not {row['type']}")
    return Table.of_rows(name, [row])


@lru_cache(maxsize=1024)
def _matching(table: Table, patterns: tuple[str, ...] | None, types: tuple[str, ...]) -> Table:
    suits = np.isin(table["type"], types) if types else np.ones(len(table), bool)
    wanted = " or ".join(types)
    if patterns is None:
        if not suits.any():
            raise InputError("", f"the catalogue of {table.name} has no row of type {wanted}")
        return table.take(suits)
    offered = np.zeros(len(table), bool)
    cautions: dict[str, str] = {}
    for pattern in patterns:
        found, caution = _found(table, pattern)
        if caution:
            cautions[table.models[found.argmax()]] = caution
        if not found.any():
            near = suggestion(pattern, table["model"][suits].tolist())
            raise InputError("", f"no model {pattern!r} among the {table.name}{near}")
        if not (found & suits).any():
            raise InputError("", f"{pattern} is of type {table['type'][found][0]}, but this must be {wanted}")
        offered |= found & suits
    rows = table.take(offered)
    rows.cautions = cautions
    return rows


def _found(table: Table, pattern: str) -> tuple[Array, str]:
    """A mask of the rows, and what was assumed. Other spellings count only if this one finds nothing."""
    found = table["model"] == pattern
    if not found.any():
        found = np.array([fnmatchcase(model.casefold(), pattern.casefold()) for model in table.models])
    if found.any():
        return found, ""
    rows, caution = meaning(table, pattern)
    return np.isin(np.arange(len(table)), rows), caution
