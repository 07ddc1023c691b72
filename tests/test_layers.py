"""Imports point one way, and each outside library stays in its layer."""

import ast
import doctest
import importlib.util
import pkgutil
import sys
import tomllib
from pathlib import Path

import pytest

import jointlab
from jointlab import extend

ROOT = Path(__file__).parent.parent
LAYERS = ["analytic", "meshes", "fem", "studies", "app"]
LIBRARIES = {
    "analytic": {"numpy", "scipy", "pydantic"},
    "meshes": {"numpy", "scipy", "gmsh", "meshio", "ezdxf"},
    "fem": {"numpy", "scipy", "skfem"},
    "studies": {"numpy", "scipy", "joblib", "distributed", "threadpoolctl", "psutil"},
    "app": {
        "numpy",
        "pydantic",
        "pint",
        "typer",
        "rich",
        "matplotlib",
        "mpl_toolkits",
        "jinja2",
        "openpyxl",
        "xlrd",
        "pyvista",
        "skfem",
        "starlette",
        "uvicorn",
        "tomli_w",
    },
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*(node.module or "").split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports(layer):
    found = [(path.name, parts) for path in (ROOT / layer).rglob("*.py") for parts in imports(path)]
    assert found
    for name, (top, *rest) in found:
        if top == "jointlab":
            target = rest[0] if rest and rest[0] in LAYERS else "app"
            assert LAYERS.index(target) <= LAYERS.index(layer), f"{layer}/{name} imports {target}"
        else:
            assert top in sys.stdlib_module_names | LIBRARIES[layer], f"{layer}/{name} imports {top}"


def test_docstring_examples():
    names = [module.name for module in pkgutil.walk_packages(jointlab.__path__, "jointlab.")]
    names = [name for name in names if ">>>" in Path(importlib.util.find_spec(name).origin).read_text("utf-8")]
    outcomes = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(outcome.failed for outcome in outcomes) == 0 < sum(outcome.attempted for outcome in outcomes)


def test_every_public_name_is_documented():
    page = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in jointlab.__all__ if f"`{name}" not in page or not getattr(jointlab, name)] == []


def test_every_name_for_other_packages_is_documented():
    page = (ROOT / "docs/adding_a_joint.md").read_text("utf-8")
    assert [name for name in extend.__all__ if f"`{name}" not in page] == []


def test_every_package_is_shipped():
    shipped = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["packages"]
    folders = [path.parent.relative_to(ROOT).parts for layer in LAYERS for path in (ROOT / layer).rglob("__init__.py")]
    assert set(shipped) == {".".join(("jointlab", *parts[parts[0] == "app" :])) for parts in folders}
