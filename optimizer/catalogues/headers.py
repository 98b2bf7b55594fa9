"""What a column's header means: a key, a key in another unit, or a plain name with a unit."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cache, partial
from typing import NamedTuple

from optimizer.catalogues.amounts import UNSTATED, as_amount, split_amount
from optimizer.catalogues.cells import as_text, folded, is_number, plain
from optimizer.catalogues.faults import Faults
from optimizer.catalogues.reader import Convert, Sheet
from optimizer.catalogues.units import Unit, doubt_about, is_unit, our_unit, split_key, unit_for
from optimizer.errors import InputError, ManyFaults, suggestion

KEEP, IGNORE = "keep", "ignore"
_ONLY_UNITS = ("", "rpm", "pct", "hz", "hb", "per_h", "h", "deg")
"""A header need not name these, since nobody uses another."""
_STATED = re.compile(r".*?(?:,\s*([^,]+)|\(([^()]+)\)|\[([^\[\]]+)\])\s*", re.DOTALL)


class Meaning(NamedTuple):
    key: str
    unit: Unit | None
    """None where the header of a number that has a unit does not say which."""

    @property
    def spelling(self) -> str:
        return self.unit.spelling(self.key) if self.unit else self.key


@dataclass(frozen=True)
class Heading:
    """One column. With no `meaning` and no `use`, it is not understood."""

    at: int
    title: str
    """With the unit that stands below it."""
    meaning: Meaning | None = None
    use: str = ""
    """KEEP or IGNORE."""
    guessed: bool = False
    """It is neither a key nor named in `[columns]`."""
    trouble: str = ""
    """Why a header that is like a key is not read as it."""
    likely: Meaning | None = None

    @property
    def is_open(self) -> bool:
        return self.meaning is None and not self.use

    @property
    def key(self) -> str:
        return self.meaning.key if self.meaning else ""

    @property
    def unit(self) -> Unit | None:
        return self.meaning.unit if self.meaning else None

    @property
    def is_ours(self) -> bool:
        """Whether its figures need no conversion."""
        return self.unit is None or self.unit.is_ours

    def amount_reader(self, number: Convert) -> Convert:
        return partial(as_amount, key=self.key, unit=self.unit or UNSTATED, number=number)


@dataclass
class Reading:
    """How one table is read. The study's `[columns]` go in, and the rest comes out."""

    given: Mapping[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    pinned: dict[str, str] = field(default_factory=dict)

    def check(self, table: str, vocabulary: "Vocabulary") -> None:
        errors = []
        for title, target in self.given.items():
            try:
                if target not in (KEEP, IGNORE):
                    vocabulary.given(target)
            except InputError as error:
                errors.append(InputError(f"columns.{table}.{quoted(title)}", error.cause))
        if errors:
            raise ManyFaults.of(errors)

    def weight(self, header: Sequence[str], vocabulary: "Vocabulary") -> int:
        """How much a row's titles speak for its being the header."""
        named = set(map(_spaced, self.given))
        return sum(2 if _spaced(title) in named else vocabulary.weight(title) for title in header if title)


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
            for keys in (
                self._names.get(f"={name}"),
                self._names.get(plain(name)),
                self._stems.get(plain(name)),
            ):
                if found := [one for key in keys or () if (one := self._in_unit(key, unit))]:
                    return found
        return []

    def _in_unit(self, key: str, text: str) -> Meaning | None:
        if text and self.numeric[key]:
            return (unit := unit_for(key, text)) and Meaning(key, unit)
        if text and plain(text):
            return None
        stated = not self.numeric[key] or split_key(key)[1] in _ONLY_UNITS
        return Meaning(key, our_unit(key) if stated else None)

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

    def like(self, title: str) -> tuple[Meaning, bool] | None:
        """The key that a title resembles, and whether it does so but for a slip of typing."""
        unit = stated_unit(title)
        name = plain(title[: title.rindex(unit)] if unit else title[:120])
        known = {plain(key): [key] for key in self.numeric} | self._stems | self._names
        last = {key: [end := key.rpartition(".")[2], split_key(end)[0]] for key in self.numeric}
        short = _by_name(last) | known
        close = [other for other in get_close_matches(name, short, 3, 0.8) if len(other) > 3]
        words = [word for word in name.split() if len(word) > 3]
        mended = [other for word in words for other in get_close_matches(word, known, 1, 0.85)]
        inside = sorted((o for o in known if len(o) > 3 and f" {o} " in f" {name} "), key=len, reverse=True)
        keys = [(key, other in close) for other in (*close, *inside, *mended) for key in short[other]]
        fitting = [(one, slip) for key, slip in keys if (one := self._in_unit(key, unit))]
        return fitting[0] if fitting else (Meaning(keys[0][0], None), False) if keys else None


def stated_unit(title: str) -> str:
    """The unit after a title's comma or in its brackets."""
    found = _STATED.fullmatch(title[-120:])
    text = next(filter(None, found.groups())) if found else ""
    return text if is_unit(text) else ""


def _cuts(title: str) -> list[int]:
    return [found.start() for found in re.finditer(r"[,(\[/_\s%]", title) if found.start()]


def _with_symbols(names: Iterable[str]) -> list[str]:
    """A symbol, marked `$`, may stand alone or follow a name. `=` marks one whose letter case counts."""
    symbols = [name[1:] for name in names if name[0] in "$="]
    words = [name for name in names if name[0] not in "$="]
    alone = [name.removeprefix("$") for name in names if name[0] in "$="]
    return [*words, *alone, *(f"{word} {symbol}" for word in words for symbol in symbols)]


def _by_name(names: Mapping[str, Iterable[str]]) -> dict[str, list[str]]:
    keys: dict[str, list[str]] = {}
    for key, own in names.items():
        for name in dict.fromkeys(name if name[0] == "=" else plain(name) for name in own):
            keys.setdefault(name, []).append(key)
    return keys


def with_units_row(sheet: Sheet, vocabulary: Vocabulary) -> Sheet:
    """The sheet with a row of units under its header taken out of its body."""
    number, row = next(sheet.body(), (0, []))
    filled = {at: as_text(cell) for at, cell in enumerate(row[: len(sheet.header)]) if cell != ""}
    units = [at for at, text in filled.items() if is_unit(text)]

    def is_of_numbers(title: str) -> bool:
        keys = [key] if (key := vocabulary.exact(title)) else [one.key for one in vocabulary.meanings(title)]
        return any(vocabulary.numeric.get(key, True) for key in keys)

    if (
        2 * len(units) < len(filled)
        or any(is_number(split_amount(row[at])[0]) for at in filled if at not in units)
        or not (
            any(is_of_numbers(sheet.header[at]) for at in units)
            or (units and not any(vocabulary.exact(title) for title in sheet.header))
        )
    ):
        return sheet
    return replace(sheet, units=filled, units_row=number)


def headings_of(sheet: Sheet, vocabulary: Vocabulary, given: Mapping[str, str], guess: bool) -> list[Heading]:
    """Each column that has a header. One that `given` names or that is a key outranks any guess."""
    # Letter case counts only among headers that differ in nothing else, as a bearing's d and D do.
    loose = Counter(map(_spaced, sheet.header))
    targets = {_spaced(title): target for title, target in given.items() if loose[_spaced(title)] < 2}
    targets |= {" ".join(title.split()): target for title, target in given.items()}
    headings = [_heading(sheet, at, vocabulary, targets) for at, title in enumerate(sheet.header) if title]
    sure = {heading.meaning.key for heading in headings if heading.meaning and not heading.guessed}
    guesses = [heading.meaning.key for heading in headings if heading.meaning and heading.guessed]
    unstated = [one.at for one in headings if one.guessed and one.meaning and not one.meaning.unit]
    cells = sheet.samples(unstated if guess else [])

    def settled(heading: Heading) -> Heading:
        if not (heading.guessed and heading.meaning):
            return heading
        key, unit = heading.meaning
        if key in sure or guesses.count(key) > 1:
            trouble = f"may be {key}, but so may another column"
        elif not guess:
            trouble = f"looks like {heading.meaning.spelling}"
        elif not unit and any(map(is_number, cells[heading.at])):
            trouble = f"looks like {key}, but names no unit"
        else:
            return heading
        return replace(heading, meaning=None, trouble=trouble, likely=heading.meaning)

    return list(map(settled, headings))


def _spaced(title: str) -> str:
    return " ".join(title.casefold().split())


def _heading(sheet: Sheet, at: int, vocabulary: Vocabulary, targets: Mapping[str, str]) -> Heading:
    bare, below = sheet.header[at], sheet.units.get(at, "").strip("()[]-–— ")
    title = " ".join((f"{bare}, {below}" if below else bare).split())
    spellings = (title, " ".join(bare.split()), _spaced(title), _spaced(bare))
    target = next((targets[one] for one in spellings if one in targets), None)
    if target in (KEEP, IGNORE):
        return Heading(at, title, use=target)
    if target or vocabulary.exact(bare):
        meaning = vocabulary.given(target or bare)
        written = below or stated_unit(title)
        if written and vocabulary.numeric.get(meaning.key, True):
            unit = unit_for(meaning.key, written)
            if unit and not (meaning.unit and meaning.unit.ending):
                meaning = Meaning(meaning.key, unit)
            elif (unit or below) and (not unit or not meaning.unit or unit[1:] != meaning.unit[1:]):
                likely = Meaning(meaning.key, unit)
                return Heading(
                    at, title, trouble=f"is in {written}, not as {meaning.spelling}", likely=likely
                )
        return Heading(at, title, meaning)
    found = vocabulary.meanings(title) or [
        one for one in vocabulary.meanings(bare) if not vocabulary.numeric[one.key]
    ]
    if len(found) > 1:
        trouble = f"may be {' or '.join(one.spelling for one in found)}"
        return Heading(at, title, guessed=True, trouble=trouble)
    return Heading(at, title, found[0] if found else None, guessed=True)


def found_in(sheet: Sheet, headings: Sequence[Heading], faults: Faults) -> dict[str, Heading]:
    """The headings that are read, by their keys. One that is doubled or at odds with its unit is a fault."""
    found: dict[str, Heading] = {}
    for heading in headings:
        if heading.trouble and not heading.guessed:
            faults.add(sheet.header_row, sheet.title(heading.at), heading.trouble)
        elif heading.key and (first := found.setdefault(heading.key, heading)) is not heading:
            both = f"appears twice, as columns {first.at + 1} and {heading.at + 1}"
            faults.add(sheet.header_row, heading.title, both)
    return found


def readings(headings: Sequence[Heading]) -> list[str]:
    """How each header that is not a key was read."""
    lines = []
    for heading in headings:
        if heading.meaning and (
            heading.guessed or folded(heading.title) != folded(heading.key) or not heading.is_ours
        ):
            key, unit = heading.meaning
            line = f"{quoted(heading.title)} is read as {key}"
            if unit and not heading.is_ours:
                line += f", times {unit.scale:.6g}" if not unit.offset else f", from °{unit.ending.upper()}"
            lines.append("; ".join(filter(None, [line, doubt_about(heading.title)])))
    return lines


def pinned(headings: Sequence[Heading]) -> dict[str, str]:
    """The `[columns]` that give this reading with no guess, whatever names a later version knows."""
    return {
        one.title: one.meaning.spelling if one.meaning else one.use
        for one in headings
        if one.use or (one.meaning and (one.guessed or folded(one.title) != folded(one.meaning.spelling)))
    }


def quoted(title: str) -> str:
    return json.dumps(title, ensure_ascii=False).replace("\x7f", "\\u007f")


def block(table: str, lines: Sequence[tuple[str, str, str]]) -> list[str]:
    """A `[columns]` table to paste, from each line's title, target and comment."""
    pairs = [(f"{quoted(title)} = {quoted(target)}", comment) for title, target, comment in lines]
    width = min(60, max((len(pair) for pair, _ in pairs), default=0))
    return [
        "Say what each column is: paste this at the end of the study, and check every line.",
        "",
        f"[columns.{table}]",
        *(f"{pair:<{width}}  # {comment}" if comment else pair for pair, comment in pairs),
    ] * bool(lines)
