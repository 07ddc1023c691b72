"""The examples in the manual run, and its links lead somewhere.

`sh` and `python` blocks run in order. A `toml` or `csv` block is saved under the name on its first line,
and the lines of an `output` block must be among what the last command printed.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import jointlab
from jointlab.analytic.inputs.schema import dotted_keys
from jointlab.studies.registry import joint_named

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUNNERS = {"sh": ["bash", "-ec"], "python": [sys.executable, "-c"]}


@pytest.mark.parametrize(
    "page", [p for p in PAGES if re.search("```(sh|python)", p.read_text("utf-8"))], ids=lambda p: p.name
)
def test_examples_run(page, tmp_path):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    printed = ""
    for language, block in re.findall(r"```(\w+)\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        if language in RUNNERS:
            done = subprocess.run(
                [*RUNNERS[language], block], cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8"
            )
            assert done.returncode == 0, done.stderr
            printed = done.stdout
        elif language in ("toml", "csv"):
            (tmp_path / block.split()[1]).write_text(block, "utf-8")
        elif language == "output":
            assert [line for line in block.splitlines() if line not in printed] == []


def test_the_notebook_runs_and_its_last_words_hold():
    notebook = nbformat.read(ROOT / "docs/formula_to_factor.ipynb", 4)
    assert all(cell.outputs for cell in notebook.cells if cell.cell_type == "code")  # as it is shipped
    NotebookClient(notebook, timeout=300).execute()
    _, live, still, printed = (cell.outputs[-1] for cell in notebook.cells if cell.cell_type == "code")
    assert "<iframe" in live.data["text/html"] and "image/png" in still.data
    low, high = map(float, re.findall(r"[\d.]+", printed.text)[-2:])
    assert low < 1 < high


def test_links_lead_to_files():
    pages = [*PAGES, *(ROOT / "results").rglob("*.md")]
    links = [page.parent / link for page in pages for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))]
    assert links and [link for link in links if not link.exists()] == []


@pytest.mark.parametrize("model", jointlab.models())
def test_every_setting_is_documented(model):
    pages = (model, "commands", "real_surfaces", "fatigue")
    pages += {"press_fit": ("rings_and_cones", "bending"), "custom": ("drawings",)}.get(model, ())
    text = "".join((ROOT / f"docs/{page}.md").read_text("utf-8") for page in pages)
    leaves = {key.rpartition(".")[2] for key in dotted_keys(joint_named(model).inputs) if not key.startswith("impact.")}
    assert [leaf for leaf in leaves if not re.search(rf"\b{leaf}\b", text)] == []
