"""Filling the templates."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from optimizer.reports import language, notation, phrases
from optimizer.reports.language.translator import filled
from optimizer.version import __version__


def _shown(value: Any) -> Any:
    if value is None:
        return ""
    return value if isinstance(value, Markup) else notation.typed(value)


def _amount(value: float) -> Markup:
    """A sum, to four digits or to the unit, however short its exact value happens to be."""
    return notation.number(float(f"{value:.4g}") if abs(value) < 1e3 else round(value, 0))


def _said(message: str, *values: Any) -> Markup:
    """A message may hold tags. Its values are escaped."""
    return _put(language.wording(message), values)


def _counted(one: str, several: str, count: int, *values: Any) -> Markup:
    """`{0}` is the count."""
    return _put(language.wording(one, several, count), (notation.number(count), *values))


def _put(message: str, values: tuple[Any, ...]) -> Markup:
    return Markup(filled(message, [Markup.escape(_shown(value)) for value in values]))


def _css_text(text: str) -> Markup:
    """A string of a style sheet, which no text can break out of."""
    return Markup('"' + "".join(f"\\{ord(letter):06x}" * (letter.isprintable()) for letter in text) + '"')


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        number=notation.number, symbol=notation.symbol, amount=_amount, heading=phrases.heading
    )
    environment.filters.update(stock_gap=phrases.stock_gap, stock_proof=phrases.stock_proof)
    environment.filters.update(
        t=language.translated,
        decimal=language.decimal,
        word=phrases.word,
        key=phrases.key_text,
        model=phrases.model_text,
        sentence=phrases.sentence,
        css_text=_css_text,
    )
    environment.globals.update(version=__version__, language=language.language, _=_said, ngettext=_counted)
    return environment


def page(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)
