"""What a title may mean: a key, a key in another unit, or a plain name with a unit."""

import re
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from functools import cache
from typing import NamedTuple

from optimizer.errors import InputError, suggestion
from optimizer.tables.cells import plain
from optimizer.tables.synonyms import known_names
from optimizer.tables.units import Unit, is_unit, our_unit, split_key, unit_for

KEEP, IGNORE = "keep", "ignore"
_ONLY_UNITS = ("", "rpm", "pct", "hz", "hb", "per_h", "h", "deg")
"""A header need not name these, since nobody uses another."""
_TAIL = re.compile(r".*(,[^,]+|\([^()]+\)|\[[^\[\]]+\])\s*", re.DOTALL)


class Meaning(NamedTuple):
    key: str
    unit: Unit | None
    """None where the header of a number that has a unit does not say which."""

    @property
    def spelling(self) -> str:
        return self.unit.spelling(self.key) if self.unit else self.key


class Like(NamedTuple):
    """A key that a header resembles."""

    meaning: Meaning
    nearness: int
    """SLIP, PART or FAINT."""


SLIP, PART, FAINT = 2, 1, 0
"""The header is a name but for a slip of typing; holds a name; holds one, but something speaks against it."""


class Vocabulary:
    """The keys that a table may have, and their other names."""

    def __init__(
        self,
        exact: Callable[[str], str | None],
        numeric: Mapping[str, bool],
        names: Mapping[str, Iterable[str]],
    ) -> None:
        """`exact` gives the key that a title is. `numeric` has each key that a guess may give."""
        self.exact, self.numeric = cache(exact), dict(numeric)
        self._stems = _by_name({key: [split_key(key)[0]] for key in numeric})
        self._names = _by_name({key: _with_symbols(names[key]) for key in names if key in numeric})
        self.meanings = cache(self._meanings)

    def _meanings(self, title: str) -> list[Meaning]:
        """Every key that a title which is none may stand for."""
        for cut in [] if len(title) > 120 else [len(title), *_cuts(title)]:
            unit = title[cut:].lstrip(",/_ \n")
            name = re.sub(r"\s(in|в)\W*$" if unit else "$", "", title[:cut]).strip(" ,_")
            spellings = (f"={name}", f"!{plain(name)}" * bool(unit), plain(name))
            for keys in (*map(self._names.get, spellings), self._stems.get(plain(name))):
                if found := [one for key in keys or () if (one := self._in_unit(key, unit))]:
                    return found
        # A bare "kW" or "HP" can only be the power.
        keys = self._names.get(f"!{plain(title)}") if is_unit(title) else None
        return [one for key in keys or () if (one := self._in_unit(key, title))]

    def _in_unit(self, key: str, text: str) -> Meaning | None:
        if text and self.numeric[key]:
            return (unit := unit_for(key, text)) and Meaning(key, unit)
        if text and plain(text):
            return None
        stated = not self.numeric[key] or split_key(key)[1] in _ONLY_UNITS
        return Meaning(key, our_unit(key) if stated else None)

    def is_numeric(self, key: str) -> bool:
        return self.numeric.get(key, bool(split_key(key)[1]))

    def weight(self, title: str) -> int:
        """How much a title speaks for its row being the header."""
        return (
            2 if self.exact(title) else max((1 + bool(one.unit) for one in self.meanings(title)), default=0)
        )

    def given(self, target: str) -> Meaning:
        """What the right-hand side of a line of `[columns]` means."""
        if key := self.exact(target):
            return Meaning(key, our_unit(key))
        found = self.meanings(target)
        if len(found) != 1:
            near = suggestion(target, [*self.numeric, KEEP, IGNORE], 1)
            raise InputError("", f"{target!r} is not a key of this table, {KEEP!r} or {IGNORE!r}{near}")
        return found[0]

    def like(self, title: str, of_numbers: bool = True) -> Like | None:
        """The key that a title resembles most. Without `of_numbers`, no number's key is thought of."""
        name, unit = split_title(title[:120])
        unsure = not unit and _TAIL.fullmatch(name) is not None
        name = plain(name)
        known = {plain(key): [key] for key in self.numeric} | self._stems
        known |= {other.lstrip("!"): keys for other, keys in self._names.items()}
        short = (
            _by_name({key: [end := key.rpartition(".")[2], split_key(end)[0]] for key in self.numeric})
            | known
        )
        slips = [
            other
            for typed in (name, plain(title[:120]))
            for other in get_close_matches(typed, short, 3, 0.8)
            if len(other) > 3 and other.count(" ") == typed.count(" ")
        ]
        inside = sorted((o for o in known if len(o) > 2 and f" {o} " in f" {name} "), key=len, reverse=True)
        mended = [
            o for word in name.split() if len(word) > 3 for o in get_close_matches(word, known, 1, 0.85)
        ]
        likes = []
        for other in (*slips, *inside, *mended):
            against = unsure or bool(_contrary() & (set(name.split()) - set(other.split())))
            for key in (key for key in short[other] if of_numbers or not self.numeric[key]):
                meaning = self._in_unit(key, unit)
                nearness = FAINT if against or not meaning else SLIP if other in slips else PART
                likes.append(Like(meaning or Meaning(key, None), nearness))
        return max(likes, key=lambda like: like.nearness, default=None)


@cache
def _contrary() -> set[str]:
    return set(map(plain, known_names()["contrary"]))


def split_title(title: str) -> tuple[str, str]:
    """A title's name, and the unit at its end if it has one.

    >>> split_title("Bridge speed ft/min"), split_title("Lift (m)"), split_title("Sold by")
    (('Bridge speed', 'ft/min'), ('Lift', 'm'), ('Sold by', ''))
    """
    for cut in _cuts(title[:120]):
        unit = title[cut:].strip(",/_ \n()[]")
        if plain(unit) and is_unit(unit) and not unit.casefold().startswith("in "):
            return title[:cut].strip(), unit
    return title, ""


def _cuts(title: str) -> list[int]:
    return [found.start() for found in re.finditer(r"[,(\[/_\s%]", title) if found.start()]


def _with_symbols(names: Iterable[str]) -> list[str]:
    """The names, and each followed by each symbol. `data/names.toml` explains the marks."""
    symbols = [name[1:] for name in names if name[0] in "$="]
    words = [name for name in names if name[0] not in "$="]
    alone = [name.removeprefix("$") for name in names if name[0] in "$="]
    return [*words, *alone, *(f"{word} {symbol}" for word in words for symbol in symbols)]


def _by_name(names: Mapping[str, Iterable[str]]) -> dict[str, list[str]]:
    keys: dict[str, list[str]] = {}
    for key, own in names.items():
        for name in dict.fromkeys(
            name if name[0] == "=" else "!" * (name[0] == "!") + plain(name) for name in own
        ):
            keys.setdefault(name, []).append(key)
    return keys
