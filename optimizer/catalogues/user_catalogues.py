"""A user's own catalogue, checked row by row."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any

from optimizer.catalogues.columns import COLUMNS, TAPERED, Column, valid_cell, valid_row
from optimizer.catalogues.plausibility import RANGES, require_plausible
from optimizer.catalogues.supplier_formats import (
    FRAMED,
    KINDS,
    STAND_INS,
    Line,
    StandIn,
    as_duty_pct,
    as_ratios,
    by_frame,
)
from optimizer.catalogues.table import Table
from optimizer.errors import InputError, suggestion
from optimizer.tables.cells import as_flag, as_model, as_text, folded
from optimizer.tables.error_collector import Faults
from optimizer.tables.header_meanings import IGNORE, Like, Vocabulary
from optimizer.tables.headers import (
    Heading,
    Reading,
    block,
    found_in,
    headings_of,
    offered,
    pinned,
    quoted,
    readings,
    with_units_row,
)
from optimizer.tables.reader import ALL_KEYS, FAULTY, Convert, Sheet, read_sheet
from optimizer.tables.synonyms import known_names, word_for

_CENTRE = "load_centre_mm"


def read_catalogue(
    name: str, content: bytes, stored_by: str = "", prices: bool = True, reading: Reading | None = None
) -> Table:
    """The catalogue `name` from a file's content. Columns that it does not have are ignored.

    The copy in a results folder is read as the version that it was `stored_by` read it.
    """
    reading = reading or Reading()
    known = dict(COLUMNS[name])
    if stored_by:
        version = max(_numbers(stored_by), (0, 1))
        known = {title: column for title, column in known.items() if column.since <= version}
    vocabulary = _vocabulary(name, tuple(known))
    reading.check(name, vocabulary)
    required = {title for title, column in known.items() if column.required}

    def fit(header: Sequence[str], _below: Sequence[str]) -> int:
        keys = [key for key in map(vocabulary.exact, header) if key]
        return ALL_KEYS + len(keys) if required <= set(keys) else reading.weight(header, vocabulary)

    sheet = with_units_row(
        read_sheet(content, fit, name, by_version_0_1(stored_by)), vocabulary, reading.given
    )
    # A table that is complete in our keys may have other columns for any purpose, so none is guessed at.
    headings = headings_of(sheet, vocabulary, reading.given, not stored_by and sheet.known < ALL_KEYS)
    faults, notices = Faults(sheet.name), readings(sheet, headings)
    found = found_in(sheet, [one for one in headings if prices or one.key != "price"], faults)
    unread = {heading: heading.like(vocabulary) for heading in headings if heading.is_open}
    stand_ins = {
        title: stand_in
        for title, stand_in in STAND_INS.get(name, {}).items()
        if title not in found and (stored_by or not _may_have(title, stand_in, sheet, headings, unread))
    }
    derived = {"model"} if name in FRAMED and "frame" in found else set()
    missing = [title for title in known if title in required - derived - stand_ins.keys() - found.keys()]
    for title in missing:
        faults.add(sheet.header_row, title, f"is missing from the header{_hint(title, known[title], unread)}")

    number = sheet.number_reader(
        (one.at for key, one in found.items() if known[key].type == "number" and key != _CENTRE), notices
    )
    readers = {one.at: _reader(name, one, known[key], number) for key, one in found.items()}
    lines = _of_our_kinds(sheet, readers, {key: known[key] for key in found}, faults, notices)
    if name == "bearings" and not missing:
        lines = _without_unusable_tapered(lines, faults, notices, bool(stored_by))
    if name in FRAMED and "ratio" in found and {"model", "frame"} & found.keys():
        lines = by_frame(lines, found, notices)
    for title, stand_in in stand_ins.items():
        notices.append(f"has no column {title}, which is taken as {stand_in.words}")
        for _, row in lines:
            with suppress(KeyError, TypeError):
                row[title] = stand_in.value(row)
            row[title] = row.get(title) or FAULTY
    titles = {key: heading.title for key, heading in found.items()}
    rows = _valid_rows(name, lines, dict.fromkeys(missing, FAULTY), titles, faults, bool(stored_by))
    offers = offered(unread, known.keys() - found.keys(), missing)
    advice = [
        (
            one.title,
            offers.get(one, IGNORE),
            f"or is it {like.meaning.spelling}?" if like and one not in offers else "",
        )
        for one, like in unread.items()
    ]
    faults.raise_any(block(name, advice if missing else []))
    for one in unread:
        line = f"{quoted(one.title)} = {quoted(one.likely.spelling)}" if one.likely and one in offers else ""
        remedy = f"; to read it, put {line} under [columns.{name}]" * bool(line)
        notices.append(f"the column {quoted(one.title)} is ignored{remedy}")
    if "grease_speed_rpm" in found and found["grease_speed_rpm"].guessed:
        notices.append(f"{quoted(titles['grease_speed_rpm'])} must hold on grease, or else be ignored")
    reading.notices, reading.pinned = notices, pinned(headings)
    return Table.of_rows(name, rows)


def _may_have(
    title: str,
    stand_in: StandIn,
    sheet: Sheet,
    headings: list[Heading],
    unread: Mapping[Heading, Like | None],
) -> bool:
    """Whether a table may well give a figure, so that no stand-in must take its place."""
    if any(like and like.meaning.key == title for like in unread.values()):
        return True
    cells = [cell for some in sheet.samples([heading.at for heading in unread]).values() for cell in some]
    texts = [*(heading.title for heading in headings if not heading.use), *map(as_text, cells)]
    return any(re.search(stand_in.signs, text.casefold()) for text in texts)


def _hint(title: str, column: Column, unread: Mapping[Heading, Like | None]) -> str:
    """For a required column that is missing."""
    for heading, like in unread.items():
        if heading.trouble and like and like.meaning.key == title:
            return f"; {quoted(heading.title)} {heading.trouble}"
    near = suggestion(title, (one.title for one in unread), 1).replace("did you mean", "should it replace")
    return near or ("; add it" + f", with {' or '.join(column.words)}" * bool(column.words))


def by_version_0_1(stored_by: str) -> bool:
    return bool(stored_by) and _numbers(stored_by) < (0, 2)


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d{1,9}", version)))


@cache
def _vocabulary(name: str, titles: tuple[str, ...]) -> Vocabulary:
    names = known_names()["catalogues"]
    return Vocabulary(
        lambda title: folded(title) if folded(title) in titles else None,
        {title: COLUMNS[name][title].type == "number" for title in titles},
        {title: [*names["any"].get(title, []), *names.get(name, {}).get(title, [])] for title in titles},
    )


def _reader(name: str, heading: Heading, column: Column, number: Convert) -> Convert:
    if column.type == "flag":
        return as_flag
    if column.type == "text":
        if column.words:
            return lambda cell: word_for(cell, name, column.words).word
        return as_model if heading.key == "model" else as_text
    amount = heading.amount_reader(number)
    if heading.key == _CENTRE:
        return partial(_or_faulty, amount)
    if heading.key == "duty_pct":
        return partial(as_duty_pct, number=amount)
    return partial(as_ratios, number=amount) if heading.key == "ratio" and name in FRAMED else amount


def _of_our_kinds(
    sheet: Sheet,
    readers: dict[int, Convert],
    columns: Mapping[str, Column],
    faults: Faults,
    notices: list[str],
) -> list[Line]:
    """The rows, but for those of a type that we do not have."""
    lines, skipped = [], Counter[str]()
    kinds = {title: columns[title].words for title in KINDS if title in columns}
    for line, cells in sheet.records(readers, faults, strict=False):
        row = dict(zip(columns, cells, strict=True))
        others = [
            row[title]
            for title, ours in kinds.items()
            if isinstance(row[title], str) and row[title] not in ours
        ]
        if others:
            skipped.update(others)
            faults.forget(line)
        else:
            lines.append((line, row))
    if skipped:
        counts = ", ".join(f"{count} of {kind!r}" for kind, count in skipped.most_common(10))
        ours = ", ".join(word for words in kinds.values() for word in words)
        cause = f"{skipped.total()} of its rows skipped for their type ({counts}); ours are {ours}"
        if lines:
            notices.append(f"has {cause}")
        else:
            faults.add(sheet.header_row, "type", f"has all {cause}")
    return lines


def _or_faulty(read: Convert, cell: Any) -> Any:
    try:
        return read(cell)
    except InputError:
        return FAULTY


def _without_unusable_tapered(
    lines: list[Line], faults: Faults, notices: list[str], known_plausible: bool
) -> list[Line]:
    """Few studies use a list's tapered bearings or load centres, so a fault in those stops none."""
    kept, causes = [], []
    models = {str(row["model"]).casefold() for _, row in lines if row["type"] != TAPERED}
    for line, row in lines:
        if row["type"] != TAPERED:
            kept.append((line, {**row, _CENTRE: None}))
            continue
        try:
            for title in (title for title, cell in row.items() if cell is FAULTY):
                raise InputError(title, "cannot be read")
            valid = valid_row("bearings", row)
            if not known_plausible:
                require_plausible("bearings", valid)
            if row["model"].casefold() in models:
                raise InputError("model", f"{row['model']} is in another row too")
        except InputError as error:
            causes.append((line, f"{error.key} {error.cause}"))
        else:
            models.add(row["model"].casefold())
            kept.append((line, row))
    if not kept:
        return lines
    for line, _ in causes:
        faults.forget(line)
    if causes:
        first = "in row {}, {}".format(*causes[0])
        notices.append(f"has {len(causes)} of its tapered roller bearings skipped: {first}")
    return kept


def _valid_rows(
    name: str,
    lines: list[Line],
    missing: Mapping[str, Any],
    titles: Mapping[str, str],
    faults: Faults,
    known_plausible: bool,
) -> list[dict[str, Any]]:
    rows = []
    first_row_of: dict[str, int] = {}
    for line, given in lines:
        cells = {**given, **missing}
        errors = _cell_errors(name, cells, known_plausible)
        errors += [InputError(_CENTRE, "must be a number")] * (cells.get(_CENTRE) is FAULTY)
        if not errors and FAULTY not in cells.values():
            try:
                rows.append(valid_row(name, cells))
                if not known_plausible:
                    require_plausible(name, rows[-1])
            except InputError as error:
                errors.append(error)
        if isinstance(model := cells.get("model"), str) and cells.get("ratio") is not FAULTY:
            if model.casefold() in first_row_of:
                errors.append(
                    InputError("model", f"{model} is already in row {first_row_of[model.casefold()]}")
                )
            first_row_of.setdefault(model.casefold(), line)
        for fault in errors:
            title = titles.get(fault.key) or (titles["frame"] if fault.key == "model" else fault.key)
            faults.add(line, title, fault.cause)
    return rows


def _cell_errors(name: str, cells: Mapping[str, Any], known_plausible: bool) -> list[InputError]:
    errors = []
    for title, cell in cells.items():
        if cell is not FAULTY:
            try:
                value = valid_cell(title, COLUMNS[name][title], cell)
                if isinstance(value, float) and not known_plausible:
                    RANGES[title].require(title, value)
            except InputError as error:
                errors.append(error)
    return errors
