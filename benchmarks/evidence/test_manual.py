"""The examples in the manual run, and print what it says."""

import re

import manual
import nbformat
import pytest
from helpers import ROOT
from nbclient import NotebookClient


@pytest.mark.parametrize("page", list(filter(manual.has_examples, manual.PAGES)), ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    manual.follow(page, tmp_path)


def test_the_notebook_runs_and_its_last_words_hold():
    notebook = nbformat.read(ROOT / "docs/formula_to_factor.ipynb", 4)
    assert all(cell.outputs for cell in notebook.cells if cell.cell_type == "code")  # as it is shipped
    NotebookClient(notebook, timeout=300).execute()
    _, live, still, printed = (cell.outputs[-1] for cell in notebook.cells if cell.cell_type == "code")
    assert "<iframe" in live.data["text/html"] and "image/png" in still.data
    low, high = map(float, re.findall(r"[\d.]+", printed.text)[-2:])
    assert low < 1 < high
