"""A language's catalogue of messages: the file `<lang>.po` beside this one.

In a message, `{0}` stands for a name or a number. A translation writes `{0!t}` for a part that is itself a
message, `{0!w}` for names joined by "and", "or" or "to", and `{0!s}` for a clause's number, whose point is no
decimal point.
"""

import gettext
import re
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import NamedTuple

PLACE = re.compile(r"\{(\d+)(?:!([stw]))?\}")
SAID = "filled in by the page"
"""The comment on a message that is asked for as it stands, and so is never looked for in a finished text."""


class Pattern(NamedTuple):
    words: list[str]
    """What stands before, between and after its places."""
    longest: str
    marks: list[str]
    translation: str


class Catalogue(NamedTuple):
    point: str
    messages: dict[str, tuple[str, ...]]
    """Each translation, with its plural forms."""
    plural_form: Callable[[float], int]
    patterns: list[Pattern]
    """Those with most words of their own come first."""


@cache
def languages() -> tuple[str, ...]:
    names = (file.name for file in files(__package__).iterdir())
    return "en", *sorted(name.removesuffix(".po") for name in names if name.endswith(".po"))


@cache
def catalogue(lang: str) -> Catalogue:
    from babel.messages.pofile import read_po
    from babel.numbers import get_decimal_symbol

    with (files(__package__) / f"{lang}.po").open("rb") as file:
        read = read_po(file, lang)
    messages: dict[str, tuple[str, ...]] = {}
    patterns = []
    for one in (one for one in read if one.id and one.string and not one.fuzzy):
        if isinstance(one.id, str) and isinstance(one.string, str):
            messages[one.id] = (one.string,)
            if PLACE.search(one.id) and SAID not in one.auto_comments:
                patterns.append(_pattern(one.id, one.string))
        else:
            messages[one.id[0]] = tuple(one.string or ())
    patterns.sort(key=lambda pattern: -sum(map(len, pattern.words)))
    form = gettext.c2py(read.plural_expr)
    return Catalogue(get_decimal_symbol(lang), messages, lambda count: form(round(count)), patterns)


def _pattern(message: str, translation: str) -> Pattern:
    words, marks = PLACE.split(message)[::3], dict(PLACE.findall(translation))
    return Pattern(words, max(words, key=len), [marks[str(at)] for at in range(len(words) - 1)], translation)
