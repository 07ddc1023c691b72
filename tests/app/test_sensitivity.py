"""`run --sensitivity`, against the independent references of each fuller model."""

import json

import pytest
from helpers import IMPACT, PRESS_FIT, cli, gallery, saved
from pytest import approx

import jointlab


@pytest.mark.evidence
def test_each_idealisation_of_heat_assembly_is_relaxed_in_turn(tmp_path):
    done = cli("run", saved(tmp_path, PRESS_FIT | {"assembly": "heat"}), "--sensitivity", "--out", tmp_path)
    found = json.loads((tmp_path / "result.json").read_text())["sensitivity"]
    mid = {label: each["quantities"]["mid_pressure"] for label, each in found.items()}
    assert 1.11 < mid["heat flow"]["fe"] / 57.23 < 1.15 and abs(mid["yielding"]["change"]) < 0.01
    assert mid["friction a third higher"]["change"] > 0.03 and mid["friction a third lower"]["change"] < -0.03
    assert found["rough surfaces"]["quantities"]["mean_pressure"]["change"] == approx(0, abs=0.01)
    assert "heat flow" in done.stdout and "idealisation relaxed" in (tmp_path / "report.html").read_text("utf-8")
    assert jointlab.load_result(tmp_path / "result.json").sensitivity.keys() == found.keys()


def test_a_custom_model_has_it_too_and_a_variant_without_an_answer_says_why():
    found = jointlab.run(gallery("collar"), {"bodies.hub.yield_strength": 5000}, sensitivity=True).sensitivity
    assert found["rough surfaces"]["quantities"]["peak_pressure"]["status"] == "converged"
    plate = {"target.thickness": 30, "target.density": 7850, "target.yield_strength": 900}
    assert "plate" in jointlab.run(IMPACT, plate, sensitivity=True).sensitivity["yielding"]["reason"]
