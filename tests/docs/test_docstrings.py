"""Every exported function documents its parameters, its result and an example, in numpy's style."""

import inspect
import re

import pytest

import optimizer

FUNCTIONS = [name for name in optimizer.__all__ if inspect.isfunction(getattr(optimizer, name))]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_exported_function_is_fully_documented(name):
    function = getattr(optimizer, name)
    summary, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(function), flags=re.M)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    assert summary.strip()
    # An entry is "name : type" or "name, name : type", with its meaning indented below.
    entries = re.findall(r"^(\w+(?:, \w+)*)(?: :.*)?\n +\S", sections.get("Parameters", ""), re.M)
    assert sorted(", ".join(entries).split(", ")) == sorted(inspect.signature(function).parameters)
    assert re.search(r"^\S.*\n +\S", sections.get("Returns", ""), re.M)
    assert ">>> " in sections.get("Examples", "")
