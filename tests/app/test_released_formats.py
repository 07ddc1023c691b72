"""Files written in format 1 open whole."""

import json
import shutil
from pathlib import Path

import pytest
from pytest import approx

import jointlab

RELEASED = Path(__file__).parents[1] / "format_1"


@pytest.mark.parametrize("model", ["press_fit", "hollow_key", "impact", "ratchet_tooth", "rope_clamp", "bolted_disc"])
def test_a_result_opens_whole_and_its_case_still_runs(model):
    path = RELEASED / f"{model}.json"
    written, result = json.loads(path.read_text()), jointlab.load_result(path)
    assert {key: result.to_dict()[key] for key in written} == written
    assert set(jointlab.run(path, fe=False).quantities) >= set(result.quantities)


def test_a_sweep_folder_opens_and_resumes(tmp_path):
    folder = shutil.copytree(RELEASED / "sweep", tmp_path / "sweep")
    assert len(jointlab.load_sweep(folder).solved) == 1
    resumed = jointlab.sweep(RELEASED / "bolted_disc.json", ["bolt_circle=60,96"], folder)
    assert resumed.outcomes[1]["friction_radius"].fe == approx(48.31, rel=1e-3)
