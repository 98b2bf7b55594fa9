"""Filling the templates."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from optimizer.reports import notation
from optimizer.version import __version__


def _shown(value: Any) -> Any:
    if value is None:
        return ""
    return value if isinstance(value, Markup) else notation.typed(value)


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
    environment.filters.update(number=notation.number, symbol=notation.symbol)
    environment.globals.update(version=__version__)
    return environment


def page(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)
