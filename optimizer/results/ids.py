"""Naming a case: by its number, or by the id of its order."""

from itertools import islice
from numbers import Integral

from optimizer.errors import InputError, suggestion
from optimizer.studies.study import Study

MAX_LISTED, MAX_COMPARED = 30, 20_000


def case_number(case: object) -> int | None:
    """A caller's `case`, which may be left out."""
    if case is None:
        return None
    if isinstance(case, bool) or not isinstance(case, Integral):
        raise InputError("case", f"must be a whole number, not {case!r}")
    return int(case)


def case_with_id(study: Study, id: str, case: int | None = None) -> int:
    """The one case with this id, or `case` if it has it. The error for several has a note on each."""
    if not isinstance(id, str):
        raise InputError("id", f"must be text, not {id!r}")
    paths = [key.path for key in study.inputs]
    if study.table is None or "id" not in paths:
        raise InputError(
            f"id {id}", "these cases have no ids: only a cases table with a column id gives them"
        )
    place, grid = paths.index("id"), study.grid_size
    if case is not None:
        if (own := study.values(case)[place]) != id:
            raise InputError(f"id {id}", f"case {case} has {'no id' if own is None else f'the id {own}'}")
        return case
    ids = [study.table.row(row)[place] for row in range(study.table.count)]
    rows = [row for row, one in enumerate(ids) if one == id]
    if not rows:
        known = list(islice(dict.fromkeys(filter(None, ids)), MAX_COMPARED))
        near = suggestion(id, known) or (f"; the first are {', '.join(known[:3])}" if known else "")
        raise InputError(f"id {id}", f"no case has it{near}")
    count = len(rows) * grid
    if count == 1:
        return rows[0]
    cases = islice((case for row in rows for case in range(row * grid, (row + 1) * grid)), MAX_LISTED)
    values = {case: study.values(case) for case in cases}
    differing = [at for at in range(len(paths)) if len({repr(one[at]) for one in values.values()}) > 1]
    lines = []
    for number, one in values.items():
        inputs = ", ".join(f"{paths[at]} = {_text(one[at])}" for at in differing)
        lines.append(f"  case {number}: {inputs or 'the same inputs'}")
    lines += [f"  and {count - len(lines)} more"] * (count > len(lines))
    error = InputError(f"id {id}", f"{count} cases have it; name one with --case")
    for line in lines:
        error.add_note(line)
    raise error


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "not set" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
