"""The columns of one table: how each is read, how that is told, and the `[columns]` that settle a doubt."""

import json
from collections import Counter
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from optimizer.errors import InputError, ManyFaults
from optimizer.tables.cells import as_text, folded, is_number, plain
from optimizer.tables.error_collector import Faults
from optimizer.tables.header_meanings import FAINT, IGNORE, KEEP, SLIP, Like, Meaning, Vocabulary, split_title
from optimizer.tables.quantities import UNSTATED, as_amount, split_amount
from optimizer.tables.reader import Convert, Sheet
from optimizer.tables.units import Unit, doubt_about, is_unit, unit_for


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

    def like(self, vocabulary: Vocabulary, of_numbers: bool = True) -> Like | None:
        """The key that it may be, while it is open."""
        if self.likely:
            return Like(self.likely, SLIP if self.guessed or self.likely.unit else FAINT)
        return vocabulary.like(self.title, of_numbers)

    def amount_reader(self, number: Convert) -> Convert:
        return partial(as_amount, key=self.key, unit=self.unit or UNSTATED, number=number)


@dataclass
class Reading:
    """How one table is read. The study's `[columns]` go in, and the rest comes out."""

    given: Mapping[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    pinned: dict[str, str] = field(default_factory=dict)

    def check(self, table: str, vocabulary: Vocabulary) -> None:
        errors = []
        for title, target in self.given.items():
            try:
                if target not in (KEEP, IGNORE):
                    vocabulary.given(target)
            except InputError as error:
                errors.append(InputError(f"columns.{table}.{quoted(title)}", error.cause))
        if errors:
            raise ManyFaults.of(errors)

    def weight(self, header: Sequence[str], vocabulary: Vocabulary) -> int:
        """How much a row's titles speak for its being the header."""
        named = set(map(_spaced, self.given))
        return sum(2 if _spaced(title) in named else vocabulary.weight(title) for title in header if title)


def with_units_row(sheet: Sheet, vocabulary: Vocabulary, given: Mapping[str, str]) -> Sheet:
    """The sheet with a row of units under its header taken out of its body.

    That row has no number, and under some number's header it has a unit of the right kind.
    """
    number, row = next(sheet.body(), (0, []))
    filled = {at: as_text(cell) for at, cell in enumerate(row[: len(sheet.header)]) if plain(as_text(cell))}
    units = [at for at, text in filled.items() if is_unit(text)]
    if 2 * len(units) < len(filled) or any(
        is_number(split_amount(row[at])[0]) for at in filled.keys() - units
    ):
        return sheet
    below = replace(sheet, units=filled, units_row=number)
    for at in units:
        heading = _heading(below, at, vocabulary, _targets(sheet, given))
        meaning = heading.meaning or heading.likely
        if meaning and vocabulary.is_numeric(meaning.key) and unit_for(meaning.key, filled[at]):
            return below
    return sheet


def _targets(sheet: Sheet, given: Mapping[str, str]) -> dict[str, str]:
    # Letter case counts only among headers that differ in nothing else, as a bearing's d and D do.
    loose = Counter(map(_spaced, sheet.header))
    targets = {_spaced(title): target for title, target in given.items() if loose[_spaced(title)] < 2}
    return targets | {" ".join(title.split()): target for title, target in given.items()}


def headings_of(sheet: Sheet, vocabulary: Vocabulary, given: Mapping[str, str], guess: bool) -> list[Heading]:
    """Each column that has a header. One that `given` names or that is a key outranks any guess."""
    targets = _targets(sheet, given)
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
    own = "" if vocabulary.exact(bare) else split_title(bare)[1]
    title = " ".join((f"{bare}, {below}" if below and plain(below) != plain(own) else bare).split())
    spellings = (title, " ".join(bare.split()), _spaced(title), _spaced(bare))
    target = next((targets[one] for one in spellings if one in targets), None)
    if target in (KEEP, IGNORE):
        return Heading(at, title, use=target)
    if target or vocabulary.exact(bare):
        meaning = vocabulary.given(target or bare)
        written = below or own
        if written and vocabulary.is_numeric(meaning.key):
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


def readings(sheet: Sheet, headings: Sequence[Heading]) -> list[str]:
    """How each header that is not a key was read."""
    lines = [f"row {sheet.units_row} is read as the units"] * bool(sheet.units_row)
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


def offered(
    likes: Mapping[Heading, Like | None], free: Container[str], wanted: Container[str]
) -> dict[Heading, str]:
    """The key to offer for some of the open headings, each key for one at most.

    A slip is offered any key that is `free`. A header that only holds a name is offered one that is `wanted`.
    """
    offers = {}
    for heading, like in likes.items():
        if (
            like
            and like.nearness != FAINT
            and like.meaning.key in (free if like.nearness == SLIP else wanted)
        ):
            rivals = [one for one in likes.values() if one and one.meaning.key == like.meaning.key]
            if sum(one.nearness >= like.nearness for one in rivals) == 1:
                offers[heading] = like.meaning.spelling
    return offers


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
