"""The README's examples run, the manual's links lead somewhere, and it names every setting."""

import re

import manual
import pytest
from helpers import ROOT

import jointlab
from jointlab.analytic.inputs.schema import dotted_keys
from jointlab.studies.registry import joint_named


def test_the_readmes_examples_run(tmp_path):
    assert manual.has_examples(manual.README)
    manual.follow(manual.README, tmp_path)


def test_links_lead_to_files():
    pages = [manual.README, *manual.PAGES, *(ROOT / "results").rglob("*.md")]
    links = [page.parent / link for page in pages for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))]
    assert links and [link for link in links if not link.exists()] == []


@pytest.mark.parametrize("model", jointlab.models())
def test_every_setting_is_documented(model):
    pages = (model, "commands", "real_surfaces", "fatigue")
    pages += {"press_fit": ("rings_and_cones", "bending"), "custom": ("drawings",)}.get(model, ())
    text = "".join((ROOT / f"docs/{page}.md").read_text("utf-8") for page in pages)
    leaves = {key.rpartition(".")[2] for key in dotted_keys(joint_named(model).inputs) if not key.startswith("impact.")}
    assert [leaf for leaf in leaves if not re.search(rf"\b{leaf}\b", text)] == []
