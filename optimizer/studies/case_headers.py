"""The columns of a cases table: which are keys, which pass through, and which stop the run."""

from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

from optimizer.catalogues.amounts import split_amount
from optimizer.catalogues.cells import as_text, folded, is_flag, is_number, plain
from optimizer.catalogues.faults import Faults
from optimizer.catalogues.headers import KEEP, Heading, Meaning, Vocabulary, block
from optimizer.catalogues.library import Library
from optimizer.catalogues.reader import Sheet
from optimizer.catalogues.units import split_key
from optimizer.catalogues.words import known_names, word_for
from optimizer.errors import InputError
from optimizer.studies.paths import NUMERIC, Key, Paths

PASSED_THROUGH = {"id": "text", "note": "text", "quantity": "number"}
MOST_WORDS_TRIED = 40


class CaseHeaders:
    def __init__(self, kind: str, paths: Paths, library: Library, varied: Sequence[Key] = ()) -> None:
        """`varied` has the keys that the study sweeps."""
        self.paths, self.library, self._varied = paths, library, varied
        self._keys = {key.path: key for key in paths if self._may_be_guessed(key)}
        self._keys |= {path: Key(path, (), PASSED_THROUGH[path]) for path in ("id", "quantity")}
        known = known_names()["cases"]
        listed = [*known["any"].items(), *known.get(kind, {}).items()]
        names = {
            path: [name for pattern, some in listed if fnmatchcase(path, pattern) for name in some]
            # An entry of a list goes by its own name too: "wheel power".
            + [split_key(path.partition(".")[2])[0] for step in key.steps[1:2] if isinstance(step, int)]
            for path, key in self._keys.items()
        }
        self.vocabulary = Vocabulary(
            self._exact, {path: key.type in NUMERIC for path, key in self._keys.items()}, names
        )
        self._texts = set(map(plain, known["text"]))

    def _may_be_guessed(self, key: Key) -> bool:
        """A column of an inline part is, only where the study has that part inline."""
        if key.type == "table" or key.steps[-1] == "name":
            return False
        holder = self.paths.find(key.path.rpartition(".")[0]) if key.of_part else None
        return holder is None or isinstance(self.paths.given(holder), dict)

    def _exact(self, title: str) -> str | None:
        key = self.paths.find(title)
        return key.path if key else folded(title) if folded(title) in PASSED_THROUGH else None

    def key(self, heading: Heading) -> Key:
        """Of a column that is read or kept."""
        path = heading.key or heading.title
        if heading.key in PASSED_THROUGH and self.paths.find(path) is None:
            return Key(path, (), PASSED_THROUGH[path])
        if heading.key:
            return self.paths.varying(path)
        # A kept column must not pass for the key that it is named after.
        return Key(f"kept.{path}" if self._exact(path) else path, (), "text")

    def settle(
        self, sheet: Sheet, headings: list[Heading], faults: Faults
    ) -> tuple[list[Heading], list[str]]:
        """The headings, with each open one kept or else a fault; and the `[columns]` that mend those."""
        texts = {one.at for one in headings if one.is_open and plain(one.title) in self._texts}
        cells = sheet.samples([one.at for one in headings if one.is_open and one.at not in texts])
        taken = {one.key for one in headings} | {key.path for key in self._varied}
        settled, lines = [], []
        for heading in headings:
            doubt = heading.is_open and heading.at not in texts and self._doubt(heading, cells[heading.at])
            if doubt and heading.guessed:
                cause, like, sure = doubt
                faults.add(sheet.header_row, heading.title, cause)
                free = like and like.key not in taken and (sure or not self._is_given(like.key))
                target = like.spelling if like and free else KEEP
                taken |= {like.key} if like and free else set()
                lines.append((heading.title, target, self._comment(like, target)))
            elif doubt:
                lines.append((heading.title, heading.likely.spelling if heading.likely else KEEP, ""))
            settled.append(replace(heading, use=KEEP) if heading.is_open and not doubt else heading)
        return settled, block("cases", lines)

    def _is_given(self, path: str) -> bool:
        return bool(self._keys[path].steps) and self.paths.given(self._keys[path]) is not None

    def _comment(self, like: Meaning | None, target: str) -> str:
        if like is None:
            return "as text; or name a key"
        if target == KEEP:
            return f"as text; or is it {like.spelling}?"
        return self._keys[like.key].about.partition(". ")[0].rstrip(".")

    def _doubt(self, heading: Heading, cells: list[Any]) -> tuple[str, Meaning | None, bool] | None:
        """Why a column cannot just pass through, the key that it may be, and whether that is near certain."""
        if heading.likely and heading.likely.key == "id":
            return None
        if heading.trouble:
            return heading.trouble, heading.likely, True
        like, slip = self.vocabulary.like(heading.title) or (None, False)
        if like and not self._keys[like.key].steps and not slip:
            like = None
        figures = sum(is_number(split_amount(cell)[0]) or is_flag(cell) for cell in cells)
        if cells and 2 * figures < len(cells) and (path := self._key_of_words(cells, like)):
            return (
                f"is not a path of this study, but its cells are those of {path}",
                Meaning(path, None),
                True,
            )
        if like:
            return f"is not a path of this study; did you mean {like.spelling}?", like, slip
        if cells and 2 * figures >= len(cells):
            return "is not a path of this study, and is not text", None, False
        return None

    def _key_of_words(self, cells: list[Any], like: Meaning | None) -> str | None:
        """The key that most of a column's texts are values of."""
        texts = list(dict.fromkeys(map(as_text, cells)))[:MOST_WORDS_TRIED]
        keys = [
            key
            for key in self._keys.values()
            if key.steps and (key.words or key.catalogue or key.type == "flag")
        ]
        keys.sort(key=lambda key: not like or key.path != like.key)
        for key in keys:
            if 2 * sum(self._is_value(key, text) for text in texts) >= len(texts):
                return key.path
        return None

    def _is_value(self, key: Key, text: str) -> bool:
        if key.words:
            return word_for(text, key.path, key.words).word in key.words
        try:
            if key.catalogue:
                return not set(text) & set("*?[") and bool(self.library.select(key.catalogue, (text,), ""))
            return not is_flag(text) and key.read(text) is not None
        except InputError:
            return False
