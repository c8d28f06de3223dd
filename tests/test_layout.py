"""The tree shows the design. import-linter checks the layers; these check the rest."""

import ast
import importlib
import inspect
from collections import Counter

import pytest

from scripts.translations import source
from tests.support.folders import ROOT

MOST_MODULES = 15
# These try the product as a whole.
UNMIRRORED = {"fuzz", "wine", "installer"}


def test_a_folder_can_be_read_at_a_glance_and_says_what_it_is_for():
    sizes = Counter(path.parent for path in source() if path.stem != "__init__")
    assert {folder: size for folder, size in sizes.items() if size > MOST_MODULES} == {}
    assert [f for f in sizes if not ast.get_docstring(source()[f / "__init__.py"])] == []


def test_no_two_classes_share_a_name():
    nodes = (node for tree in source().values() for node in ast.walk(tree))
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_each_test_file_is_named_for_a_module_or_for_its_folder():
    """As test_<name>.py, or test_<name>_<aspect>.py where there are several."""
    strays = []
    for path in (ROOT / "tests").glob("*/**/test_*.py"):
        place = path.parent.relative_to(ROOT / "tests")
        names = [place.name, *(module.stem for module in (ROOT / place).glob("*.py"))]
        mirrors = any(f"{path.stem}_".startswith(f"test_{name}_") for name in names)
        if place.parts[0] not in UNMIRRORED and not ((ROOT / place).is_dir() and mirrors):
            strays.append(path.relative_to(ROOT).as_posix())
    assert strays == []


def test_the_tests_import_nothing_from_the_benchmarks():
    def imported(path):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                yield (getattr(node, "module", None) or node.names[0].name).split(".")[0]

    assert [path for path in (ROOT / "tests").rglob("*.py") if "benchmarks" in imported(path)] == []


@pytest.mark.parametrize("package", ["assessment", "models", "app.cli"])
def test_every_public_name_has_a_docstring_of_its_own(package):
    module = importlib.import_module(package)
    for name in module.__all__:
        thing = getattr(module, name)
        (definition,) = ast.parse(inspect.getsource(thing)).body
        assert ast.get_docstring(definition), name
