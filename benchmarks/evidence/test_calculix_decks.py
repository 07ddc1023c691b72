"""CalculiX agrees with us within 1 % on the decks that take it long."""

import calculix_output as ccx
import numpy as np
import pytest
from deck_comparison import assert_hole_stress_agrees, assert_press_fit_agrees
from helpers import PRESS_FIT, ROUGH, YIELDING, needs_calculix
from pytest import approx

import jointlab


@needs_calculix
@pytest.mark.parametrize(("right", "halves"), [(49, 2), (10, 1)])
def test_press_fit_joined_by_heat(tmp_path, right, halves):
    assert_press_fit_agrees(tmp_path, "heat", right, halves)


@needs_calculix
@pytest.mark.parametrize("changes", [YIELDING | {"interference": 0.15}, ROUGH | {"rough_layer.exponent": 1}])
def test_press_fit_that_yields_or_is_rough(tmp_path, changes):
    ccx.solve(deck := jointlab.export(PRESS_FIT, tmp_path, changes, level=1))
    mean = 2 * ccx.normal_force(deck) / (np.pi * 49 * 48)
    assert mean == approx(jointlab.run(PRESS_FIT, changes)["mean_pressure"].fe, rel=0.01)


@needs_calculix
def test_pin_in_a_lug(tmp_path):
    assert_hole_stress_agrees(tmp_path, "pin-in-lug")
