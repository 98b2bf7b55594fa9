"""Finding the message of the catalogue that a finished English text was made from.

Results store their messages as English text, so a translation has only that text to go by.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from optimizer.reports.language.catalogue import PLACE, Catalogue, catalogue

_NUMBER = r"[-−+]?(?:\d+(?:\.\d+)?(?:e[-+]?\d+)?|inf|nan)"
NUMBERS = re.compile(rf"{_NUMBER}%?(?:(?:, |×| × ){_NUMBER})*")
QUANTITY = re.compile(rf"({_NUMBER}) (.+)")
EQUATION = re.compile(rf"(\S+ = )({_NUMBER})( \S+)?")
STANDARD = re.compile(r"(DIN|ISO|CEMA) B?[\d.-]+")
EDGES = re.compile(r"([,:; ]*)(.*?)([., ]*)", re.DOTALL)
JOINTS = re.compile(r"[;.:,] |,? (?:or|and) ")
"""Where messages are put side by side."""
NAMES = re.compile(r"\S*(?:(?:, | and | or | to | × |\+ | \+ )\S+)*")
"""What is taken for a name or a list of names, before any longer text is."""
MAX_REMEMBERED, LONGEST = 20_000, 3000


def filled(message: str, values: Sequence[str]) -> str:
    """
    >>> filled("{1} of {0!t}", ["a", "{0}"])
    '{0} of a'
    """
    return PLACE.sub(lambda place: values[int(place[1])], message)


def _cuts(words: Sequence[str], text: str) -> Iterator[list[str]]:
    """Each way to put something before each of `words` so that they make `text`."""
    if len(words) == 1:
        if text.endswith(words[0]):
            yield [text.removesuffix(words[0])]
        return
    at = text.find(words[0])
    while at >= 0:
        for rest in _cuts(words[1:], text[at + len(words[0]) :]):
            yield [text[:at], *rest]
        at = text.find(words[0], at + 1)


class Translator:
    def __init__(self, lang: str) -> None:
        self.lang, self._catalogue = lang, catalogue(lang)
        self.point = self._catalogue.point
        self.missing: set[str] = set()
        self._readers = [_Reader(self._catalogue, spaced) for spaced in (False, True)]

    def knows(self, message: str) -> bool:
        return message in self._catalogue.messages

    def wording(self, message: str, plural: str, count: float) -> str:
        if forms := self._catalogue.messages.get(message):
            return forms[self._catalogue.plural_form(count) if forms[1:] else 0]
        self.missing.add(message)
        return plural if plural and count != 1 else message

    def text(self, text: str) -> str:
        """What cannot be translated stays, so no warning is ever lost."""
        for reader in self._readers if len(text) <= LONGEST else ():
            if (found := reader.found(text)) is not None:
                return found
        if "; " in text:
            return "; ".join(map(self.text, text.split("; ")))
        if len(self.missing) < MAX_REMEMBERED:
            self.missing.add(text)
        return text


class _Reader:
    """`spaced` lets a name hold spaces, at the risk of taking words of the message for it."""

    def __init__(self, of: Catalogue, spaced: bool) -> None:
        self._catalogue, self._spaced, self.point = of, spaced, of.point
        self.found = lru_cache(MAX_REMEMBERED)(self._find)
        self._whole = lru_cache(MAX_REMEMBERED)(self._find_whole)

    def _find(self, text: str) -> str | None:
        """Of one message, of several side by side, or of one after the name of its part."""
        if (whole := self._whole(text)) is not None:
            return whole
        for joint in JOINTS.finditer(text):
            first = self._whole(text[: joint.start()])
            if first is None and joint[0][0] == ".":
                first = (sentence := self._whole(text[: joint.start() + 1])) and sentence.removesuffix(".")
            if first and (rest := self.found(text[joint.end() :])) is not None:
                return first + self._list(joint[0]) + rest
        name, colon, about = text.partition(": ")
        if colon and self._is_name(name) and (rest := self.found(about)):
            return f"{name}: {rest}"
        return None

    def _find_whole(self, text: str) -> str | None:
        messages = self._catalogue.messages
        if forms := messages.get(text) or messages.get(text.replace("_", " ")):
            return forms[0]
        if not re.search("[A-Za-z]", text) or NUMBERS.fullmatch(text) or STANDARD.fullmatch(text):
            return self._value(text)
        if (figure := QUANTITY.fullmatch(text)) and figure[2] in messages:
            return f"{self._value(figure[1])} {messages[figure[2]][0]}"
        if (figure := EQUATION.fullmatch(text)) and (unit := self._whole(figure[3] or "")) is not None:
            return figure[1] + self._value(figure[2]) + unit
        if forms := messages.get(text[0].swapcase() + text[1:]) if text[2:] else None:
            return self._cased(forms[0], text)
        for one in (text, text[0].swapcase() + text[1:]):
            if (found := self._by_pattern(one)) is not None:
                return found if one is text else self._cased(found, text)
        edges = EDGES.fullmatch(text)
        if edges and edges[2] != text and (inner := self.found(edges[2])) is not None:
            return edges[1] + inner + edges[3]
        return None

    def _by_pattern(self, text: str) -> str | None:
        for pattern in self._catalogue.patterns:
            if pattern.longest in text and text.startswith(pattern.words[0]):
                for parts in _cuts(pattern.words[1:], text.removeprefix(pattern.words[0])):
                    values: list[str] = []
                    for part, mark in zip(parts, pattern.marks, strict=True):
                        if (value := self._part(part, mark)) is None:
                            break
                        values.append(value)
                    else:
                        return filled(pattern.translation, values)
        return None

    def _part(self, part: str, mark: str) -> str | None:
        if mark == "t":
            return self.found(part)
        if mark == "s":
            return part if re.fullmatch(r"[\d., -]+", part) else None
        if mark == "w" and part.endswith(" end") and (end := self._whole(part)):
            return end
        if not self._is_name(part):
            return None
        return self._list(self._value(part)) if mark == "w" else self._value(part)

    def _is_name(self, text: str) -> bool:
        """It does not reach into the next message."""
        return "; " not in text and "), " not in text and (self._spaced or bool(NAMES.fullmatch(text)))

    def _list(self, text: str) -> str:
        return re.sub("(?<= )(and|or|to)(?= )", lambda word: self._catalogue.messages[word[0]][0], text)

    def _value(self, text: str) -> str:
        if self.point == "." or "." not in text or not NUMBERS.fullmatch(text):
            return text
        return text.replace(", ", "; ").replace(".", self.point)

    @staticmethod
    def _cased(translation: str, like: str) -> str:
        """An abbreviation keeps its capitals."""
        if like[0].isupper():
            return translation[:1].upper() + translation[1:]
        return translation if translation[1:2].isupper() else translation[:1].lower() + translation[1:]
