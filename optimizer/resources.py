"""Where the folders that ship with the package are."""

from pathlib import Path


def shipped(folder: str) -> Path:
    """`data` or `configs`: inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    return package / folder if (package / folder).is_dir() else package.parent / folder
