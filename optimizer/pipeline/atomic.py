"""Writing a file so that readers, and a run after a crash, see the old content or the new."""

import os
import time
from contextlib import suppress
from pathlib import Path

DRAFT = ".draft"
"""Parquet readers skip names that start with a dot."""
_REPLACE_ATTEMPTS = 100


def write_atomically(path: Path, content: bytes | memoryview) -> None:
    """Only the holder of the folder's lock may call this. An OSError names `path`."""
    draft = path.with_name(DRAFT)
    try:
        path.parent.mkdir(exist_ok=True)
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        for attempts_left in reversed(range(_REPLACE_ATTEMPTS)):
            try:
                os.replace(draft, path)
                break
            except PermissionError:
                # Windows refuses while a reader or a virus scanner has the file open.
                if os.name != "nt" or not attempts_left:
                    raise
                time.sleep(0.3)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise OSError(error.errno, error.strerror, str(path)) from None
