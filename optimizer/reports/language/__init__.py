"""The language of a page or a workbook. Everything is worded in English, and translated as it is set."""

import datetime
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from optimizer.errors import InputError
from optimizer.reports.language.catalogue import languages
from optimizer.reports.language.translator import Translator, filled

log = logging.getLogger("optimizer")
_translator: ContextVar[Translator | None] = ContextVar("translator", default=None)


@contextmanager
def speaking(lang: str) -> Iterator[set[str]]:
    """Gives the texts that had no translation, and so stayed in English."""
    if not isinstance(lang, str) or lang.lower() not in languages():
        raise InputError("lang", f"must be {' or '.join(languages())}, not {lang!r}")
    translator = None if lang.lower() == "en" else Translator(lang.lower())
    token = _translator.set(translator)
    missing = translator.missing if translator else set()
    try:
        yield missing
    finally:
        _translator.reset(token)
    for text in sorted(missing):
        log.debug("not translated: %s", text)


def language() -> str:
    translator = _translator.get()
    return translator.lang if translator else "en"


def translated(text: str) -> str:
    """A finished text of the program, with its names and numbers in place. Never give it a user's text."""
    translator = _translator.get()
    return translator.text(text) if translator else text


def has_translation(message: str) -> bool:
    translator = _translator.get()
    return translator is not None and translator.knows(message)


def wording(message: str, plural: str = "", count: float = 1) -> str:
    """The message of the catalogue itself, with its `{0}` still open."""
    translator = _translator.get()
    if translator:
        return translator.wording(message, plural, count)
    return plural if plural and count != 1 else message


def say(message: str, *values: object) -> str:
    """`message` in the language of the page, with `values` put in as they are."""
    return filled(wording(message), [str(value) for value in values])


def decimal(number: str) -> str:
    """A number that is written with a point, as the language writes it."""
    translator = _translator.get()
    return number.replace(".", translator.point) if translator else number


def written_date(day: datetime.date) -> str:
    if language() == "en":
        return day.isoformat()
    from babel.dates import format_date

    return format_date(day, "short", language())
