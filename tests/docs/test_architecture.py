"""Imports run one way, as the table in docs/architecture.md says."""

import ast
import re
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter

import pytest

import optimizer
from optimizer.problems import KINDS
from tests.helpers import ROOT

PACKAGE = ROOT / "optimizer"
FOOTINGS = {"arrays", "errors", "installed_folders", "messages", "version"}
TABLE = re.findall(
    r"^\| `(\w+)` \|[^|]*\|([^|]*)\|$", (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8"), re.M
)
MAY_IMPORT = {layer: set(re.findall(r"`(\w+)`", cell)) for layer, cell in TABLE}


@cache
def imported(path):
    """The dotted names, without `optimizer`, that a file or folder imports from the package."""
    names = set()
    for file in [path] if path.is_file() else path.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{file} has a relative import"
                names.update(f"{node.module}.{alias.name}" for alias in node.names)
    return {name.partition(".")[2] for name in names if name.split(".")[0] == "optimizer"}


def test_the_table_has_every_folder_and_no_cycle():
    assert set(MAY_IMPORT) == {file.parent.name for file in PACKAGE.glob("*/__init__.py")}
    layers = list(MAY_IMPORT)
    for place, layer in enumerate(layers):
        assert MAY_IMPORT[layer] <= set(layers[:place])


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_what_the_table_says(layer):
    used = {name.split(".")[0] for name in imported(PACKAGE / layer)}
    assert used - FOOTINGS - {layer} == MAY_IMPORT[layer]


@pytest.mark.parametrize("module", sorted(FOOTINGS))
def test_the_shared_modules_import_no_layer(module):
    assert {name.split(".")[0] for name in imported(PACKAGE / f"{module}.py")} <= FOOTINGS


@pytest.mark.parametrize("place", ["studies", "results", "runs", "standardizing", "reports", "cli.py"])
def test_no_kind_is_known_outside_the_problems(place):
    kinds = tuple(f"problems.{kind}" for kind in KINDS)
    assert not [name for name in imported(PACKAGE / place) if name.startswith(kinds)]


def test_no_folder_or_module_hides_an_exported_name():
    assert not {path.stem for path in PACKAGE.iterdir()} & set(optimizer.__all__)


def test_no_two_files_import_each_other():
    """Imports inside a function or for type checking count too, and so do circles through further files."""
    files = {
        ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path for path in PACKAGE.rglob("*.py")
    }
    files = {name.removesuffix(".__init__"): path for name, path in files.items()}
    graph = {
        module: {name if name in files else name.rpartition(".")[0] for name in imported(path)} - {module}
        for module, path in files.items()
    }
    assert "problems.core.checks" in graph["problems.core.evaluation"]
    TopologicalSorter(graph).prepare()


def test_no_folder_has_more_than_about_twenty_modules():
    counts = Counter(path.parent for path in PACKAGE.rglob("*.py") if path.name != "__init__.py")
    assert not {folder: count for folder, count in counts.items() if count > 22}


@pytest.mark.parametrize("page", ["docs/architecture.md", "CONTRIBUTING.md"])
def test_the_files_that_a_page_names_exist(page):
    files = [
        path.relative_to(ROOT).as_posix() for path in (*PACKAGE.rglob("*.py"), *ROOT.glob("tests/**/*.py"))
    ]
    named = re.findall(r"`([\w/]+\.py)`", (ROOT / page).read_text(encoding="utf-8"))
    assert named and not [
        name for name in named if not any(f"/{file}".endswith(f"/{name}") for file in files)
    ]
