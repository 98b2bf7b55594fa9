"""Locating the data and example folders that are installed with the package."""

from pathlib import Path


def shipped(folder: str) -> Path:
    """Locate the folder `data` or `configs`: inside the package in a wheel, or beside it in a checkout."""
    package = Path(__file__).parent
    return package / folder if (package / folder).is_dir() else package.parent / folder
