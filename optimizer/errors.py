"""The one exception that means "the input is wrong", and help with wording it."""

from collections.abc import Iterable, Sequence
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


class ManyFaults(InputError):
    """All the faults of one input, a line each, and then what to do. `key` and `cause` are the first's."""

    def __init__(self, faults: Sequence[InputError], advice: Sequence[str] = ()) -> None:
        super().__init__(faults[0].key, faults[0].cause, faults[0].file)
        self.faults, self.advice = list(faults), list(advice)
        self.args = (self.faults, self.advice)

    @classmethod
    def of(cls, faults: Sequence[InputError], advice: Iterable[str] = ()) -> InputError:
        advice = list(advice)
        return cls(faults, advice) if len(faults) > 1 or advice else faults[0]

    def __str__(self) -> str:
        return "\n".join([*map(str, self.faults), *self.advice])

    def in_file(self, file: object) -> InputError:
        return ManyFaults([fault.in_file(file) for fault in self.faults], self.advice)


def suggestion(word: str, known: Iterable[str], count: int = 3) -> str:
    """A clause that offers the known words nearest to `word`, or nothing if none is near.

    >>> suggestion("sped_rpm", ["speed_rpm", "finish"])
    '; did you mean speed_rpm?'
    """
    by_folded = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), by_folded, count, 0.55)
    return f"; did you mean {' or '.join(by_folded[name] for name in near)}?" if near else ""
