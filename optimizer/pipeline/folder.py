"""Taking a results folder for a run: the lock, the refusals, and the copy of the inputs."""

import hashlib
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from optimizer.catalogues.columns import COLUMNS
from optimizer.catalogues.library import Library
from optimizer.catalogues.own import read_catalogue
from optimizer.catalogues.table import builtin_files
from optimizer.errors import InputError
from optimizer.pipeline.atomic import DRAFT, write_atomically
from optimizer.pipeline.fingerprint import differences
from optimizer.pipeline.manifest import MANIFEST, Manifest, stored_manifest
from optimizer.pipeline.parts import ALTERNATIVES, DESIGNS
from optimizer.pipeline.study import Study
from optimizer.pipeline.study_file import read_study, read_toml, to_toml

LOCK, INPUTS, STUDY, BUILTIN = ".lock", "inputs", "study.toml", "builtin"
LAYOUTS, ASSIGNMENTS, TRADEOFF = "layouts", "assignments", "tradeoff"
STANDARDIZED = tuple(f"{name}.parquet" for name in (TRADEOFF, ASSIGNMENTS, LAYOUTS))
WRITTEN = (*STANDARDIZED, DESIGNS, ALTERNATIVES, INPUTS)
"""What `--fresh` deletes. Anything else in the folder is the user's."""
MOST_CHANGES_NAMED = 5


def default_folder(study: Study) -> Path:
    return Path("results") / (re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", study.name).strip(". ")[:100] or "study")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Be the one writer of a folder. The system frees the lock when the process ends, however it ends."""
    try:
        lock = FileLock(folder / LOCK).acquire(blocking=False)
    except Timeout:
        raise InputError("", "another run is writing to this folder", str(folder)) from None
    with lock:
        yield


@contextmanager
def claimed(folder: Path, study: Study, manifest: Manifest, fresh: bool) -> Iterator[Manifest]:
    """Lock the folder and set it up for `study`. Gives the manifest in force: the old one, on a resume."""
    if folder.exists() and not folder.is_dir():
        raise InputError("", "is a file, not a folder", str(folder))
    has_files = any(path.name not in (LOCK, DRAFT) for path in folder.glob("*"))
    if has_files and stored_manifest(folder) is None:
        cause = f"is not empty and has no {MANIFEST} of this program, so it is left alone; choose another"
        raise InputError("", cause, str(folder))
    folder.mkdir(parents=True, exist_ok=True)
    with locked(folder):
        if not fresh and stored_manifest(folder) is not None:
            old = Manifest.read(folder)
            if changes := list(_changes(folder, old, manifest, study)):
                cause = f"holds results of other inputs: {'; '.join(changes)}"
                raise InputError("", f"{cause}. Use --fresh to replace them, or another --out", str(folder))
            manifest = old
        else:
            for path in (folder / name for name in WRITTEN):
                if path.is_dir() and not path.is_symlink():
                    shutil.rmtree(path)
                else:
                    path.unlink(missing_ok=True)
            write_atomically(folder / MANIFEST, manifest.to_json())
        _copy_inputs(folder / INPUTS, study)
        yield manifest


def _copy_inputs(inputs: Path, study: Study) -> None:
    names = {key: key + Path(file.name).suffix.lower() for key, file in study.files.items()}
    copies = {names[key]: file.content for key, file in study.files.items()}
    copies[STUDY] = to_toml(study, names).encode()
    for name in COLUMNS.keys() - study.library.own.keys():
        copies[f"{BUILTIN}/{name}.csv"] = builtin_files()[name].read_bytes()
    for name, content in copies.items():
        if not _holds(inputs / name, content):
            write_atomically(inputs / name, content)


def _holds(path: Path, content: bytes) -> bool:
    """Compared by digest, so that a large table is not in memory twice."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest() == hashlib.sha256(content).digest()


def copied_study(folder: Path, version: str) -> Study:
    """The study of a results folder of this `version`, with the catalogues as they were when it ran."""
    study = read_study(folder / INPUTS / STUDY, stored_by=version)
    own = dict(study.library.own)
    for name in COLUMNS.keys() - own.keys():
        copy = folder / INPUTS / BUILTIN / f"{name}.csv"
        if copy.is_file() and (content := copy.read_bytes()) != builtin_files()[name].read_bytes():
            try:
                own[name] = read_catalogue(name, content, version)
            except InputError as error:
                raise error.in_file(copy) from None
    return replace(study, library=Library(own, version))


def _changes(folder: Path, old: Manifest, new: Manifest, study: Study) -> Iterator[str]:
    if old.version != new.version:
        yield f"they were made by version {old.version}, and this is {new.version}"
    if old.keep != new.keep:
        yield f"--keep was {old.keep or 'not given'} and is now {new.keep or 'not given'}"
    for name in old.inputs | new.inputs:
        if old.inputs.get(name) == new.inputs.get(name):
            continue
        if name == "study":
            yield f"the study changed{_study_changes(folder, study)}"
        elif name == "data":
            yield "the built-in tables changed"
        elif name not in new.inputs:
            yield f"{name} is no longer given"
        else:
            file = study.files[name.rpartition(".")[2]].name
            yield f"{name} ({file}) {'changed' if name in old.inputs else 'is new'}"
    same_columns = old.columns == new.columns and list(old.columns.types) == list(new.columns.types)
    if old.fingerprint == new.fingerprint and not same_columns:
        yield "the program's result columns changed"


def _study_changes(folder: Path, study: Study) -> str:
    def keys(content: bytes) -> dict[str, Any]:
        data = read_toml(content)
        return {"sweep": {}} | {key: data[key] for key in data if key not in ("name", "cases", "catalogues")}

    try:
        old = keys((folder / INPUTS / STUDY).read_bytes())
    except (OSError, InputError):
        return ""
    found = list(differences(old, keys(to_toml(study, {}).encode()))) or ["the order of its entries"]
    more = len(found) - MOST_CHANGES_NAMED
    return f" ({', '.join(found[:MOST_CHANGES_NAMED])}{f' and {more} more' if more > 0 else ''})"
