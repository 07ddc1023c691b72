"""Exported decks run as they are, and CalculiX agrees with us within 1 %."""

import calculix_output as ccx
import numpy as np
import pytest
from helpers import IMPACT, KEY, PRESS_FIT, ROUGH, TOOTH, YIELDING, gallery, needs_calculix
from pytest import approx

import jointlab
from jointlab.fem.elements.stress import greatest_principal, von_mises


def solved(case, folder, level=2):
    deck = jointlab.export(case, folder, level=level)
    ccx.solve(deck)
    return deck, jointlab.run(case)


@needs_calculix
@pytest.mark.parametrize("assembly", ["ideal", "heat"])
@pytest.mark.parametrize(("right", "halves"), [(49, 2), (10, 1)])
def test_press_fit(tmp_path, assembly, right, halves):
    deck, ours = solved(
        PRESS_FIT | {"assembly": assembly, "shaft": PRESS_FIT["shaft"] | {"overhang_right": right}}, tmp_path
    )
    assert halves * ccx.normal_force(deck) / (np.pi * 49 * 48) == approx(ours["mean_pressure"].fe, rel=0.01)
    points, stress = ccx.nodal(deck, "STRESS")
    middle = np.hypot(points[:, 0] - 24.5, points[:, 1] - 24) < 1e-3
    assert stress[middle, 2].max() == approx(ours["hub_hoop_stress"].fe, rel=0.01)
    assert -stress[middle, 0].mean() == approx(ours["mid_pressure"].fe, rel=0.01)


@needs_calculix
@pytest.mark.parametrize("changes", [YIELDING | {"interference": 0.15}, ROUGH | {"rough_layer.exponent": 1}])
def test_press_fit_that_yields_or_is_rough(tmp_path, changes):
    ccx.solve(deck := jointlab.export(PRESS_FIT, tmp_path, changes, level=1))
    mean = 2 * ccx.normal_force(deck) / (np.pi * 49 * 48)
    assert mean == approx(jointlab.run(PRESS_FIT, changes)["mean_pressure"].fe, rel=0.01)


@needs_calculix
def test_hollow_key(tmp_path):
    deck, ours = solved(KEY, tmp_path)
    assert -float(deck.with_suffix(".dat").read_text().split()[-2]) == approx(ours["deflection"].fe, rel=0.01)
    points, stress = ccx.nodal(deck, "STRESS")
    assert von_mises(stress)[np.hypot(points[:, 0] - 1, points[:, 1] - 3.5) < 1.01].max() == approx(
        ours["wall_stress"].fe, rel=0.01
    )


@needs_calculix
def test_ratchet_tooth(tmp_path):
    deck, ours = solved(TOOTH, tmp_path)
    assert greatest_principal(ccx.nodal(deck, "STRESS")[1]).max() == approx(ours["root_stress"].fe, rel=0.01)


@needs_calculix
@pytest.mark.parametrize(("name", "quantity"), [("holed-strip", "hole_stress"), ("pin-in-lug", "hole_stress")])
def test_custom_model(tmp_path, name, quantity):
    deck, ours = solved(gallery(name), tmp_path, level=1)
    points, stress = ccx.nodal(deck, "STRESS")
    on_hole = np.hypot(*points[:, :2].T) > 9.99
    assert greatest_principal(stress)[on_hole].max() == approx(ours[quantity].fe, rel=0.01)


@pytest.mark.parametrize(
    ("case", "words"), [(IMPACT, "no CalculiX deck"), (PRESS_FIT | {"assembly": "press"}, "assembly")]
)
def test_what_cannot_be_exported_is_refused(tmp_path, case, words):
    with pytest.raises(jointlab.InputError, match=words):
        jointlab.export(case, tmp_path)
