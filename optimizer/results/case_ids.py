"""Finding a case by its number, or by its id in the cases table."""

from itertools import islice
from numbers import Integral

from optimizer.errors import InputError, suggestion
from optimizer.studies.study import Study

MAX_LISTED, MAX_COMPARED = 30, 20_000


def case_number(case: object) -> int | None:
    """Check that a caller's `case` argument is a whole number or None."""
    if case is None:
        return None
    if isinstance(case, bool) or not isinstance(case, Integral):
        raise InputError("case", f"must be a whole number, not {case!r}")
    return int(case)


def case_with_id(study: Study, id: str, case: int | None = None) -> int:
    """Return the number of the case whose id in the cases table is `id`.

    If `case` is given, it must have that id. Otherwise the id must be unique, or the error lists its cases.
    """
    if not isinstance(id, str):
        raise InputError("id", f"must be text, not {id!r}")
    paths = [key.path for key in study.inputs]
    if study.table is None or "id" not in paths:
        raise InputError(
            f"id {id}", "these cases have no ids: only a cases table with a column id gives them"
        )
    place, grid = paths.index("id"), study.grid_size
    if case is not None:
        if (case_id := study.values(case)[place]) != id:
            raise InputError(
                f"id {id}", f"case {case} has {'no id' if case_id is None else f'the id {case_id}'}"
            )
        return case
    ids = [study.table.row(row)[place] for row in range(study.table.count)]
    rows = [row for row, row_id in enumerate(ids) if row_id == id]
    if not rows:
        known = list(islice(dict.fromkeys(filter(None, ids)), MAX_COMPARED))
        near = suggestion(id, known) or (f"; the first are {', '.join(known[:3])}" if known else "")
        raise InputError(f"id {id}", f"no case has it{near}")
    count = len(rows) * grid
    if count == 1:
        return rows[0]
    cases = islice((case for row in rows for case in range(row * grid, (row + 1) * grid)), MAX_LISTED)
    values = {case: study.values(case) for case in cases}
    columns = zip(*values.values(), strict=True)
    differing = [index for index, column in enumerate(columns) if len(set(map(repr, column))) > 1]
    error = InputError(f"id {id}", f"{count} cases have it; name one with --case")
    for number, cells in values.items():
        inputs = ", ".join(f"{paths[index]} = {_text(cells[index])}" for index in differing)
        error.add_note(f"  case {number}: {inputs or 'the same inputs'}")
    if count > len(values):
        error.add_note(f"  and {count - len(values)} more")
    raise error


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "not set" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
