"""The English messages of the pages and the workbook, gathered from the source.

`python -m tests.reports.messages` adds new ones to the Russian catalogue, empty, and drops those that are
gone.
An entry with the comment `kept` stays: its text is made at run time, as a unit or a catalogue's word is.
One with the comment `on no page`, such as a piece of an error, needs no translation.
"""

import ast
import re
import typing
from itertools import count, product

from babel.messages.pofile import read_po, write_po
from jinja2 import Environment
from jinja2.ext import extract_from_ast
from pydantic import BaseModel

from optimizer.catalogues.columns import COLUMNS
from optimizer.problems import KINDS, problem_class
from optimizer.reports.language.catalogue import SAID
from optimizer.reports.phrases import UNITS
from tests.helpers import ROOT

SOURCE = ROOT / "optimizer"
CATALOGUE = SOURCE / "reports" / "language" / "ru.po"
WORDED = ("problems/**/*.py", "reports/drawings/*.py", "reports/html/data_sheet.py", "reports/phrases.py")
WORDED += ("reports/spreadsheets/plain.py",)
"""Where any text in plain words may reach a page. Elsewhere only what is given to `say` does."""
ERRORS_ONLY = {"plausibility.py", "schema.py", "spec.py", "free_diameters.py", "formula.py", "costs.py"}
OPEN = "\0"
_WORD = re.compile(r"\(?[A-Za-z][a-z'-]+[.,:;)]*")


class Said(str):
    """A message that a page asks for as it stands."""


def variants(node):
    """Every text that an expression can give, with `OPEN` for what is not known."""
    match node:
        case ast.Constant(str(text)):
            return [text]
        case ast.JoinedStr(parts):
            return _joined(parts)
        case ast.FormattedValue(value, -1, None):
            return variants(value)
        case ast.IfExp(_, one, other):
            return variants(one) + variants(other)
        case ast.BinOp(left, ast.Add(), right) if _is_text(node):
            return _joined([left, right])
        case ast.BinOp(left, ast.Mult()) if _is_text(left):
            return [*variants(left), ""]
    return [OPEN]


def _joined(parts):
    return ["".join(texts) for texts in product(*map(variants, parts))]


def _is_text(node):
    if isinstance(node, ast.BinOp):
        return _is_text(node.left) or _is_text(node.right)
    return isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def _called(node):
    return getattr(node.func, "attr", getattr(node.func, "id", "")) if isinstance(node, ast.Call) else ""


def _texts(node, worded):
    """Errors, docstrings, annotations and formulas are on no page in words."""
    name = _called(node)
    if isinstance(node, ast.Raise | ast.Assert) or name in ("InputError", "match", "warning"):
        return
    if isinstance(node, ast.Expr) and _is_text(node.value):
        return
    annotations = getattr(node, "annotation", None), getattr(node, "returns", None)
    children = [child for child in ast.iter_child_nodes(node) if child not in annotations and name != "split"]
    if name == "say":
        yield from map(Said, variants(node.args[0]))
    if name in ("say", "let", "weigh"):
        children.remove(node.args[0])
    if worded and _is_text(node):
        yield from filter(is_prose, map(_numbered, variants(node)))
        children = list(_unknowns(node))
    for child in children:
        yield from _texts(child, worded)


def _unknowns(node):
    if variants(node) == [OPEN] and not isinstance(node, ast.FormattedValue | ast.JoinedStr):
        yield node
    else:
        for child in ast.iter_child_nodes(node):
            yield from _unknowns(child)


def _numbered(text):
    numbers = count()
    return re.sub(rf"(?:{OPEN}|\{{[^{{}}]*\}})+", lambda _: f"{{{next(numbers)}}}", text).strip(" ;,")


def is_prose(text):
    tokens = text.split()
    words = [token for token in tokens if _WORD.fullmatch(token) and token != "and"]
    if re.search(r"\S\*|^\S+ = [^{]|^\S* = \S+$", text) or not words:
        return False
    return len(tokens) > 1 or bool(re.fullmatch("[A-Z][a-z-]{2,}", text))


def _keys(model):
    """The words that a study's keys are made of, and those that they may be."""
    for name, field in model.model_fields.items():
        ending = next((f"_{one}" for one in UNITS if name.endswith(f"_{one}")), "")
        yield name.removesuffix(ending)
        yield from _words(field.annotation)


def _words(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield from _keys(annotation)
    elif typing.get_origin(annotation) is typing.Literal:
        yield from (one for one in typing.get_args(annotation) if isinstance(one, str) and one != "*")
    else:
        for inner in typing.get_args(annotation):
            yield from _words(inner)


def messages():
    """Each message, or pair of singular and plural, and whether pages only ever ask for it as it stands."""
    found = {}
    worded = {path for pattern in WORDED for path in SOURCE.glob(pattern) if path.name not in ERRORS_ONLY}
    for path in sorted((SOURCE / "reports").rglob("*.html")):
        tree = Environment().parse(path.read_text("utf-8"))
        for _, name, texts in extract_from_ast(tree, ("_", "ngettext")):
            found[texts[:2] if name == "ngettext" else texts if isinstance(texts, str) else texts[0]] = True
    for path in sorted(SOURCE.rglob("*.py")):
        for text in _texts(ast.parse(path.read_text("utf-8")), path in worded and "dxf" not in path.parts):
            found[str(text)] = isinstance(text, Said) and found.get(text, True)
    names = [word for kind in KINDS for word in _keys(problem_class(kind).schema)]
    words = [word.replace("_", " ") for word in (*names, *COLUMNS)]
    return found | dict.fromkeys((*words, *UNITS.values()), False)


def stored():
    with CATALOGUE.open("rb") as file:
        return read_po(file, "ru")


def update():
    catalogue, wanted = stored(), messages()
    for entry in list(catalogue):
        if entry.id and entry.id not in wanted and "kept" not in entry.user_comments:
            catalogue.delete(entry.id)
    for text, said in wanted.items():
        entry = catalogue[text] if text in catalogue else catalogue.add(text)
        entry.auto_comments = [SAID] * (said and "{" in str(text))
    for entry in catalogue:
        entry.flags.clear()
    with CATALOGUE.open("wb") as file:
        write_po(file, catalogue, width=0, no_location=True, sort_output=True)


if __name__ == "__main__":
    update()
