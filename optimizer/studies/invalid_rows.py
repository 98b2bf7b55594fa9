"""The faults of a cases table that make only their own rows invalid, found cell by cell as it is read."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from optimizer.catalogues.columns import alternatives
from optimizer.catalogues.library import Library
from optimizer.errors import InputError
from optimizer.problems.core.plausibility import require_value
from optimizer.studies.paths import Key, Paths
from optimizer.tables.error_collector import Faults
from optimizer.tables.reader import FAULTY


class Screen:
    """Of one table. A fault that takes two keys to see is found only when its case is built."""

    def __init__(
        self, keys: Sequence[Key], titles: Sequence[str], paths: Paths, library: Library, sheet: str
    ) -> None:
        self.faults = Faults(sheet)
        self._library, self._titles = library, titles
        self._keys = [(at, key) for at, key in enumerate(keys) if key.steps and key.field]
        self._needed = {at for at, key in self._keys if key.is_required and paths.given(key) is None}
        self._sound = [[float("inf"), 0.0] for _ in keys]
        """The positive numbers that a key takes have no gap, so all between two sound ones are sound."""
        self._cause = lru_cache(maxsize=4096, typed=True)(self._cause_of)
        self._by_place = dict(self._keys)

    def look_at(self, row: int, cells: Sequence[Any]) -> None:
        for at, _ in self._keys:
            cell, sound = cells[at], self._sound[at]
            if type(cell) is float and sound[0] <= cell <= sound[1]:
                continue
            if cause := self._cause(at, cell):
                self.faults.add(row, self._titles[at], cause)
            elif type(cell) is float and cell > 0 and self._by_place[at].type != "integer":
                sound[:] = min(sound[0], cell), max(sound[1], cell)

    def _cause_of(self, at: int, cell: Any) -> str:
        if cell is None or cell is FAULTY:
            return "is required" if cell is None and at in self._needed else ""
        key = self._by_place[at]
        try:
            assert key.field
            value = require_value(key.field, cell)
            if (
                key.catalogue
                and self._library.unread.isdisjoint(alternatives(key.catalogue))
                and value != ("none",)
            ):
                self._library.select_any(key.catalogue, value, key.path)
        except InputError as error:
            return error.cause
        return ""
