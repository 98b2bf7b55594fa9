"""Finding the message of the catalogue that a finished English text was made from.

Results store their messages as English text, so a translation has only that text to go by. In a message,
`{0}` stands for a name or a number. A translation writes `{0!t}` for a part that is itself a message, and
`{0!s}` for one that only looks like a decimal number, such as a clause.
"""

import re
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

PLACE = re.compile(r"\{(\d+)(?:!([st]))?\}")
NUMBERS = re.compile(r"[-−+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?%?(?:(?:, |×| × )[-−+]?\d+(?:\.\d+)?)*")
JOINTS = re.compile(r"(; |\. |: |, )")
"""Where messages are put side by side."""
MOST_REMEMBERED = 20_000


class Pattern(NamedTuple):
    longest_part: str
    regex: re.Pattern[str]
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
    import gettext

    from babel.messages.pofile import read_po
    from babel.numbers import get_decimal_symbol

    with (files(__package__) / f"{lang}.po").open("rb") as file:
        read = read_po(file, lang)
    messages = {
        (one.id if isinstance(one.id, str) else one.id[0]): (
            (one.string,) if isinstance(one.string, str) else tuple(one.string or ())
        )
        for one in read
        if one.id and one.string and not one.fuzzy
    }
    open_ones = [text for text, forms in messages.items() if PLACE.search(text) and len(forms) == 1]
    open_ones.sort(key=lambda text: -len(PLACE.sub("", text)))
    patterns = [_pattern(text, messages[text][0]) for text in open_ones]
    form = gettext.c2py(read.plural_expr)
    return Catalogue(get_decimal_symbol(lang), messages, lambda count: form(round(count)), patterns)


def _pattern(message: str, translation: str) -> Pattern:
    parts = PLACE.split(message)
    inner = {place for place, mark in PLACE.findall(translation) if mark == "t"}
    regex = re.escape(parts[0])
    for place, words in zip(parts[1::3], parts[3::3], strict=True):
        # A name or a number does not reach into the next message.
        regex += ("(.*?)" if place in inner else "((?:(?!; ).)*?)") + re.escape(words)
    return Pattern(max(parts[::3], key=len), re.compile(regex, re.DOTALL), translation)


def filled(message: str, values: Sequence[str]) -> str:
    """
    >>> filled("{1} of {0!t}", ["a", "{0}"])
    '{0} of a'
    """
    return PLACE.sub(lambda place: values[int(place[1])], message)


class Translator:
    def __init__(self, lang: str) -> None:
        self.lang, self._catalogue = lang, catalogue(lang)
        self.point = self._catalogue.point
        self.missing: set[str] = set()
        self._found = lru_cache(MOST_REMEMBERED)(self._find)

    def wording(self, message: str, plural: str, count: float) -> str:
        if forms := self._catalogue.messages.get(message):
            return forms[self._catalogue.plural_form(count) if forms[1:] else 0]
        self.missing.add(message)
        return plural if plural and count != 1 else message

    def text(self, text: str) -> str:
        """What cannot be translated stays, so no warning is ever lost."""
        found = self._found(text)
        if found is not None:
            return found
        if "; " in text:
            return "; ".join(map(self.text, text.split("; ")))
        if len(self.missing) < MOST_REMEMBERED:
            self.missing.add(text)
        return text

    def _find(self, text: str) -> str | None:
        if not re.search("[A-Za-z]", text):
            return self._value(text)
        whole = self._whole(text)
        if whole is not None:
            return whole
        if text[0].isupper() and (lower := self._whole(text[0].lower() + text[1:])):
            return lower[0].upper() + lower[1:]
        if text[0].islower() and (upper := self._whole(text[0].upper() + text[1:])):
            return upper[0].lower() + upper[1:]
        if text.endswith(".") and (sentence := self._found(text[:-1])):
            return f"{sentence}."
        for joint in JOINTS.finditer(text):
            first = self._whole(text[: joint.start()]) or self._whole(text[: joint.start() + 1])
            if first is not None and (rest := self._found(text[joint.end() :])) is not None:
                return first.removesuffix(joint[0][0]) + joint[0] + rest
        return None

    def _whole(self, text: str) -> str | None:
        if forms := self._catalogue.messages.get(text):
            return forms[0]
        for longest_part, regex, translation in self._catalogue.patterns:
            if longest_part in text and (match := regex.fullmatch(text)):
                values: list[str | None] = list(map(self._value, match.groups()))
                for place, mark in PLACE.findall(translation):
                    if mark:
                        part = match[int(place) + 1]
                        values[int(place)] = part if mark == "s" else self._part(part, text)
                if None not in values:
                    return filled(translation, list(map(str, values)))
        return None

    def _part(self, part: str, text: str) -> str | None:
        return self._found(part) if len(part) < len(text) else None

    def _value(self, text: str) -> str:
        if self.point == "." or "." not in text or not NUMBERS.fullmatch(text):
            return text
        return text.replace(", ", "; ").replace(".", self.point)
