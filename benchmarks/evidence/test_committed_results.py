"""The headline figures and the closed forms under results/ still follow from the code."""

import numpy as np
import pytest
from helpers import KEY, PRESS_FIT, committed
from pytest import approx

import jointlab
from jointlab.analytic import factors
from jointlab.studies.scripted import STUDIES, study_module


@pytest.mark.parametrize("study", STUDIES)
def test_headline_figures(study):
    found = study_module(study).headlines()
    assert found == approx({name: committed(study)[name] for name in found}, rel=2e-3), "run `make results`"


@pytest.mark.parametrize("seed", range(6))
def test_closed_forms_on_new_cases(seed):
    draws = np.random.default_rng(seed)
    length, outer, friction = draws.uniform([0.25, 1.3, 0], [2, 3, 0.5])
    sizes = {"length": 49 * length, "hub.outer_diameter": 49 * outer, "shaft.overhang": 147}
    fit = jointlab.run(PRESS_FIT, sizes | {"assembly": "heat", "friction": friction})
    assert factors.heat_mean_factor(length, outer, friction) == approx(fit["mean_pressure"].factor, rel=0.01)
    assert factors.heat_mid_factor(length, outer, friction) == approx(fit["mid_pressure"].factor, rel=0.02)
    wall, length, radius = draws.uniform([0.05, 0.75, 0.2], [0.25, 2.5, 0.8])
    key = jointlab.run(KEY, {"wall": 14 * wall, "elastic_length": 14 * length, "root_radius": 14 * wall * radius})
    assert factors.key_deflection_factor(wall, length, radius) == approx(key["deflection"].factor, rel=0.03)
    assert factors.key_stress_factor(wall, length, radius) == approx(key["wall_stress"].factor, rel=0.03)
