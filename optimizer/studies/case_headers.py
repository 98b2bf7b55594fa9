"""The columns of a cases table: which are keys, which pass through, and which stop the run."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

from optimizer.catalogues.library import Library
from optimizer.errors import InputError
from optimizer.studies.paths import NUMERIC, Key, Paths
from optimizer.tables.cells import as_text, folded, is_flag, is_number, plain
from optimizer.tables.error_collector import Faults
from optimizer.tables.header_meanings import KEEP, SLIP, Like, Meaning, Vocabulary, split_title
from optimizer.tables.headers import Heading, block, offered, quoted
from optimizer.tables.quantities import split_amount
from optimizer.tables.reader import Sheet
from optimizer.tables.synonyms import known_names, word_for
from optimizer.tables.units import our_unit, split_key

PASSED_THROUGH = {"id": "text", "note": "text", "quantity": "number"}
MAX_WORDS_TRIED = 40
_PAIR = re.compile(r"[\d.,]{1,5} ?([/+…–-]|\.\.\.?) ?[\d.,]{1,5}( ?\D{1,7})?")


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
        self._telling = re.compile(rf"(?i)\b({'|'.join(known['telling'])})\w*")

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
        self, sheet: Sheet, headings: list[Heading], faults: Faults, notices: list[str]
    ) -> tuple[list[Heading], list[str]]:
        """The headings, with each open one kept or else a fault; and the `[columns]` that mend those."""
        cells = sheet.samples([heading.at for heading in headings if heading.is_open])
        likes: dict[Heading, Like | None] = {}
        for heading in (heading for heading in headings if heading.is_open):
            if doubt := self._doubt(heading, cells[heading.at]):
                cause, likes[heading] = doubt
                if heading.guessed:
                    faults.add(sheet.header_row, heading.title, cause)
            elif word := self._telling_word(cells[heading.at]):
                notices.append(f"{quoted(heading.title)} has the word {word!r}, but as text it sets nothing")
        taken = {heading.key for heading in headings} | {key.path for key in self._varied}
        free = self._keys.keys() - taken
        wanted = {
            path for path in free if not self._keys[path].steps or self.paths.given(self._keys[path]) is None
        }
        offers = offered(likes, free, wanted)
        lines = [
            (one.title, offers.get(one, KEEP), self._comment(like, one in offers))
            for one, like in likes.items()
        ]
        kept = [replace(one, use=KEEP) if one.is_open and one not in likes else one for one in headings]
        return kept, block("cases", lines)

    def _comment(self, like: Like | None, is_offered: bool) -> str:
        if like is None:
            return "as text, which sets nothing; or name a key"
        if not is_offered:
            return f"as text, which sets nothing; or is it {like.meaning.spelling}?"
        key = self._keys.get(like.meaning.key)
        about = key.about.partition(". ")[0].rstrip(".") if key else ""
        return ". ".join(filter(None, [about, "Mind the unit" * (like.meaning.unit is None)]))

    def _doubt(self, heading: Heading, cells: list[Any]) -> tuple[str, Like | None] | None:
        """Why a column cannot just pass through, and the key that it may be."""
        if heading.likely and heading.likely.key == "id":
            return None
        if heading.trouble:
            return heading.trouble, heading.like(self.vocabulary)
        is_text, unknown = plain(heading.title) in self._texts, "is not a path of this study"
        figures = sum(map(_is_figure, cells))
        numeric = (bool(cells) and 2 * figures >= len(cells)) or bool(split_title(heading.title)[1])
        like = None if is_text else heading.like(self.vocabulary, numeric or not cells)
        if like and not self._keys[like.meaning.key].steps and like.nearness != SLIP:
            like = None
        if cells and not numeric and (path := self._key_of_words(cells, like)):
            return f"{unknown}, but its cells are those of {path}", Like(Meaning(path, our_unit(path)), SLIP)
        if like:
            return f"{unknown}; did you mean {like.meaning.spelling}?", like
        if is_text:
            return None
        if numeric:
            return f"{unknown}, and is not text", None
        if word := self._telling_word([heading.title, *cells]):
            return f"{unknown}, but the word {word!r} in it may bear on the design", None
        return None

    def _telling_word(self, cells: list[Any]) -> str:
        """The first word in the cells that speaks of a machine's service."""
        texts = (as_text(cell) for cell in dict.fromkeys(cells))
        return next((found[0] for text in texts if (found := self._telling.search(text))), "")

    def _key_of_words(self, cells: list[Any], like: Like | None) -> str | None:
        """The key that most of a column's texts are values of."""
        texts = list(dict.fromkeys(map(as_text, cells)))[:MAX_WORDS_TRIED]
        keys = [key for key in self._keys.values() if key.words or key.catalogue or key.type == "flag"]
        keys.sort(key=lambda key: not like or key.path != like.meaning.key)
        for key in keys:
            if 2 * sum(self._is_value(key, text) for text in texts) >= len(texts):
                return key.path
        return None

    def _is_value(self, key: Key, text: str) -> bool:
        if key.words:
            return word_for(text, key.path, key.words).word in key.words
        try:
            if key.catalogue:
                return not set(text) & set("*?[") and bool(
                    self.library.select_any(key.catalogue, (text,), "")
                )
            return not is_flag(text) and key.read(text) is not None
        except InputError:
            return False


def _is_figure(cell: Any) -> bool:
    """A number, with or without a unit; two of them, as in 20/5; or yes or no."""
    return is_number(split_amount(cell)[0]) or is_flag(cell) or bool(_PAIR.fullmatch(as_text(cell)))
