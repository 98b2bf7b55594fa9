"""Writing the files that a user asks for: all of them whole, or none."""

import os
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from optimizer.errors import InputError
from optimizer.pipeline.manifest import stored_manifest
from optimizer.pipeline.parts import ALTERNATIVES, DESIGNS


def target(out: str | os.PathLike[str], suffixes: Sequence[str]) -> Path:
    """`out`, refused before any work is done if it cannot be the file."""
    path = Path(out)
    if path.suffix.lower() not in suffixes:
        raise InputError("out", f"must end in {' or '.join(suffixes)}", str(out))
    if not os.path.isdir(path.parent):
        raise InputError("out", f"there is no folder {path.parent}", str(out))
    folder = path.parent.resolve()
    if folder.name in (DESIGNS, ALTERNATIVES) and stored_manifest(folder.parent):
        raise InputError(
            "out", f"a file in {folder.name} would be read as results; put it elsewhere", str(out)
        )
    return path


@contextmanager
def drafts(paths: Sequence[Path]) -> Iterator[list[Path]]:
    """Files to write in place of `paths`, which they replace once all are complete."""
    written = [path.with_name(f".{uuid.uuid4().hex}.draft") for path in paths]
    current = paths[0]
    try:
        for current, draft in zip(paths, written, strict=True):
            if current.is_dir():
                raise InputError("out", "is a folder", str(current))
            draft.touch()
        current = paths[0]
        yield written
        for draft in written:
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
        for current, draft in zip(paths, written, strict=True):
            os.replace(draft, current)
    except OSError as error:
        raise InputError("out", f"cannot be written: {error.strerror or error}", str(current)) from None
    finally:
        for draft in written:
            with suppress(OSError):
                draft.unlink()
