"""The one exception that means "the input is wrong", and help with wording it."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message reads ``file: key: cause``, leaving out the parts that are not known."""

    def __init__(self, key: str, cause: str, file: str = "") -> None:
        super().__init__(key, cause, file)
        self.key, self.cause, self.file = key, cause, file

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.key, self.cause) if part)

    def in_file(self, file: object) -> "InputError":
        """The same error, naming `file` unless it names one already."""
        return InputError(self.key, self.cause, self.file or str(file or ""))


def suggestion(word: str, known: Iterable[str], count: int = 3) -> str:
    """A clause that offers the known words nearest to `word`, or nothing if none is near.

    >>> suggestion("sped_rpm", ["speed_rpm", "finish"])
    '; did you mean speed_rpm?'
    """
    by_folded = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), by_folded, count, 0.55)
    return f"; did you mean {' or '.join(by_folded[name] for name in near)}?" if near else ""
