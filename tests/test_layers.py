"""Imports point one way, and each outside library stays in its layer."""

import ast
import doctest
import importlib
import pkgutil
import sys
from pathlib import Path

import pytest

import jointlab

ROOT = Path(__file__).parent.parent
LAYERS = ["analytic", "meshes", "fem", "studies", "app"]
LIBRARIES = {
    "analytic": {"numpy", "scipy", "pydantic"},
    "meshes": {"numpy", "gmsh", "meshio"},
    "fem": {"numpy", "scipy", "skfem"},
    "studies": {"numpy", "scipy", "joblib", "distributed", "threadpoolctl"},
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
        "pyvista",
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
    names = [f"jointlab.analytic.{module.name}" for module in pkgutil.iter_modules([ROOT / "analytic"])]
    names += ["jointlab.text", "jointlab.units", "jointlab.lab_table", "jointlab.fem.convergence"]
    outcomes = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(outcome.failed for outcome in outcomes) == 0 < sum(outcome.attempted for outcome in outcomes)


def test_every_public_name_is_documented():
    page = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in jointlab.__all__ if f"`{name}" not in page or not getattr(jointlab, name)] == []
