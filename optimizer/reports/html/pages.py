"""Filling the templates."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from optimizer.reports import notation, phrases
from optimizer.version import __version__


def _shown(value: Any) -> Any:
    if value is None:
        return ""
    return value if isinstance(value, Markup) else notation.typed(value)


def _amount(value: float) -> Markup:
    """A sum, to four digits or to the unit, however short its exact value happens to be."""
    return notation.number(float(f"{value:.4g}") if abs(value) < 1e3 else round(value, 0))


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
    environment.globals.update(version=__version__)
    return environment


def page(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)
