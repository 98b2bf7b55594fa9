"""Digests of all that results depend on. They go by content, so comments and file formats do not count."""

import hashlib
import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from optimizer.catalogues.table import builtin_files
from optimizer.studies.study import Study
from optimizer.version import __version__


def digest(value: Any, more: bytes | bytearray = b"") -> str:
    hashed = hashlib.sha256(json.dumps(_floats(value), sort_keys=True, default=str).encode())
    hashed.update(more)
    return hashed.hexdigest()[:24]


def _floats(value: Any) -> Any:
    """5 and 5.0 are the same input."""
    if isinstance(value, dict):
        return {key: _floats(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_floats(item) for item in value]
    return float(value) if type(value) is int else value


@cache
def data_digest() -> str:
    """Of the built-in tables and catalogues."""
    return digest({name: path.read_text(encoding="utf-8") for name, path in builtin_files().items()})


@cache
def source_digest() -> str:
    """Of the package's code, since two commits can have one version number. Line ends do not count."""
    package = Path(__file__).parents[1]
    files = (path for path in package.rglob("*.py") if path.stem.isidentifier())
    return digest(
        {
            path.relative_to(package).as_posix(): path.read_text(encoding="utf-8")
            for path in files
            if all(map(str.isidentifier, path.relative_to(package).parent.parts))
        }
    )


def installation() -> str:
    return f"drive-optimizer {__version__} (source {source_digest()[:8]}, data {data_digest()[:8]})"


def input_digests(study: Study) -> dict[str, str]:
    digests = {
        "study": digest([study.kind, study.base, [(axis.path, axis.given) for axis in study.axes]]),
        "data": data_digest(),
    }
    if study.table:
        digests["cases"] = digest([key.path for key in study.table.columns], study.table.packed)
    for name, table in study.library.own.items():
        digests[f"catalogues.{name}"] = digest([table.row(row) for row in range(len(table))])
    return digests


def differences(old: Any, new: Any, path: str = "") -> Iterator[str]:
    """What changed between two studies' keys, in words.

    >>> list(differences({"a": {"b": 1}}, {"a": {"b": 2}, "c": 3}))
    ['a.b was 1 and is now 2', 'c was not given and is now 3']
    """
    before, after = _by_name(old), _by_name(new)
    if before is not None and after is not None:
        for name in before | after:
            yield from differences(before.get(name), after.get(name), f"{path}.{name}".lstrip("."))
    elif digest(old) != digest(new):
        was, now = ("not given" if value is None else repr(value)[:60] for value in (old, new))
        yield f"{path} was {was} and is now {now}"


def _by_name(value: Any) -> dict[str, Any] | None:
    if isinstance(value, list) and value and all(isinstance(item, dict) and "name" in item for item in value):
        return {str(item["name"]): item for item in value}
    return value if isinstance(value, dict) else None
