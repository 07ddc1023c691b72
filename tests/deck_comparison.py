"""A case by jointlab and by CalculiX, from its exported deck."""

import calculix_output as ccx
import numpy as np
from helpers import PRESS_FIT, gallery
from pytest import approx

import jointlab
from jointlab.fem.elements.stress import greatest_principal


def solved(case, folder, level=2):
    deck = jointlab.export(case, folder, level=level)
    ccx.solve(deck)
    return deck, jointlab.run(case)


def assert_press_fit_agrees(folder, assembly, right, halves):
    deck, ours = solved(
        PRESS_FIT | {"assembly": assembly, "shaft": PRESS_FIT["shaft"] | {"overhang_right": right}}, folder
    )
    assert halves * ccx.normal_force(deck) / (np.pi * 49 * 48) == approx(ours["mean_pressure"].fe, rel=0.01)
    points, stress = ccx.nodal(deck, "STRESS")
    middle = np.hypot(points[:, 0] - 24.5, points[:, 1] - 24) < 1e-3
    assert stress[middle, 2].max() == approx(ours["hub_hoop_stress"].fe, rel=0.01)
    assert -stress[middle, 0].mean() == approx(ours["mid_pressure"].fe, rel=0.01)


def assert_hole_stress_agrees(folder, name):
    deck, ours = solved(gallery(name), folder, level=1)
    points, stress = ccx.nodal(deck, "STRESS")
    on_hole = np.hypot(*points[:, :2].T) > 9.99
    assert greatest_principal(stress)[on_hole].max() == approx(ours["hole_stress"].fe, rel=0.01)
