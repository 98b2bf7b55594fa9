"""Proven-lightest drives and shafts.

The names below are imported on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from optimizer.errors import InputError
from optimizer.version import __version__

if TYPE_CHECKING:
    from optimizer.pipeline.candidates import evaluate as evaluate
    from optimizer.pipeline.results import Results as Results
    from optimizer.pipeline.results import read_results as read_results
    from optimizer.pipeline.runner import run as run
    from optimizer.pipeline.single import check as check
    from optimizer.pipeline.single import solve as solve
    from optimizer.pipeline.standardize import standardize as standardize
    from optimizer.pipeline.study import Study as Study
    from optimizer.pipeline.study_file import load_study as load_study
    from optimizer.reports.export import export as export
    from optimizer.reports.html import report as report

_MODULES = {
    "Results": "pipeline.results",
    "Study": "pipeline.study",
    "check": "pipeline.single",
    "evaluate": "pipeline.candidates",
    "export": "reports.export",
    "load_study": "pipeline.study_file",
    "read_results": "pipeline.results",
    "report": "reports.html",
    "run": "pipeline.runner",
    "solve": "pipeline.single",
    "standardize": "pipeline.standardize",
}
__all__ = ["InputError", "__version__"]
__all__ += _MODULES


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
