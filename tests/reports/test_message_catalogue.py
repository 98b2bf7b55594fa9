"""The Russian catalogue has every message of the source, with the same fields and figures."""

import ast
import re
from functools import cache

from optimizer.messages import has_words
from tests.reports.messages import FIELD, SOURCE, forms, messages, stored

UPDATE = "run `python -m tests.reports.messages`, and translate what it adds to ru.po"
extracted = cache(messages)


@cache
def translations():
    return {entry.id: forms(entry.string) for entry in stored() if entry.id}


def test_every_message_is_translated_and_none_is_left_over():
    assert translations().keys() == extracted(), UPDATE
    assert not [id for id, russian in translations().items() if not all(russian)], UPDATE


def test_a_translation_has_the_fields_and_the_numbers_of_its_message():
    def numbers(text):
        return set(re.findall(r"\d+(?:\.\d+)?", re.sub(r"(?<=\d),(?=\d)", ".", FIELD.sub("", text))))

    for id, russian in translations().items():
        english = forms(id)[-1]
        assert len(russian) == (1 if isinstance(id, str) else 3), id
        for form in filter(None, russian):
            assert set(FIELD.findall(form)) == set(FIELD.findall(english)), id
            assert numbers(english) <= numbers(form), id


def test_every_template_is_a_literal_with_named_fields_that_babel_finds():
    """Before Python 3.12, Babel does not look inside an f-string."""
    for path in set(SOURCE.rglob("*.py")) - {SOURCE / "messages.py"}:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("msg", "Figures"):
                template, where = node.args[0], f"{path}:{node.lineno}"
                if getattr(template, "attr", "") == "id":  # That of another message, which is a literal.
                    continue
                assert isinstance(template, ast.Constant), where
                assert template.value in extracted() or not has_words(template.value), where
                for field in FIELD.findall(template.value.replace("{{", "")) if node.keywords else ():
                    assert re.match(r"\{[^\W\d]\w*[!:}]", field), where
