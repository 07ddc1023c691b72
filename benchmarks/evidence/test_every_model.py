"""Across the models: convergence, true errors, the warning of large motion, and the laws of combined features."""

import laws
import numpy as np
import pytest
import random_cases
import trials
from helpers import CLAMP, DISC, IMPACT, KEY, PRESS_FIT, TOOTH
from trials import case_of, solved
from true_errors import singular_by_theory, true_over_reported

import jointlab


@pytest.mark.parametrize("model", sorted(set(jointlab.models()) - {"press_fit", "custom"}))
@pytest.mark.parametrize("seed", range(4))
def test_the_other_joints_converge(model, seed):
    result = jointlab.run(getattr(random_cases, model)(np.random.default_rng(seed)))
    assert {quantity.status for quantity in result.quantities.values()} - {"formula_only"} == {"converged"}


@pytest.mark.parametrize("model", jointlab.models())
def test_the_true_error_is_within_the_reported_one(model):
    """A sample of what benchmarks/error_estimates.py counts in full."""
    ratios = true_over_reported(model, seed=1, extra_levels=1 if model in ("rope_clamp", "custom") else 2)
    assert ratios and max(ratios.values()) <= 1


@pytest.mark.parametrize("seed", range(8))
def test_nothing_singular_is_called_converged(seed):
    assert singular_by_theory(seed) != "converged"


@pytest.mark.parametrize(
    ("case", "changes", "fe"),
    [
        (CLAMP, {"flange.thickness": 0.5}, True),
        (CLAMP, {"flange.thickness": 1.1}, True),
        (CLAMP, {"roughness": 900}, False),
        (DISC, {"material.E": "30 MPa"}, True),
        (IMPACT, {"target.thickness": 2}, False),
        (KEY, {"wall": 0.3, "root_radius": 0.1, "line_load": 10}, False),
        (PRESS_FIT, {"interference": "4 mm"}, True),
        (TOOTH, {"height": 200}, False),
    ],
)
def test_every_model_warns_of_large_motion(case, changes, fe):
    assert "small displacements" in " ".join(jointlab.run(case, changes | {"tolerance": 0.09}, fe=fe).warnings)
    assert "small displacements" not in " ".join(jointlab.run(case, fe=fe).warnings)


@pytest.mark.parametrize(
    ("name", "law"),
    [
        ("press_fit:temperature_range+fit_range+sealing:1", "range"),
        ("press_fit:axial_force+bore_pressure:1", "load"),
        ("press_fit:insert+speed+outer_pressure:1", "twin"),
        ("ratchet_tooth:tapered+struck+load_factor:1", "load"),
        ("bolted_disc:preload+cutting+rough_faces:1", "load"),
        ("custom:further_steps+heating+spinning:1", "load"),
    ],
)
def test_the_laws_by_fe(name, law):
    case, result = case_of(name), solved(name)
    compare = trials.comparisons(case)[law][0]
    assert laws.of_one_result(case, result) == []
    assert compare(case, result, jointlab.run, np.random.default_rng(0)) == []


def test_the_error_of_a_small_grip_covers_a_finer_mesh():
    """Three meshes seem to settle on 13 % of the grip, as the ends of its zone happen to fall."""
    ratios = true_over_reported("bent", seed=40_004, extra_levels=1)
    assert max(ratios[name] for name in ("grip_for_force", "grip_for_torque", "slip_force", "slip_torque")) <= 1
