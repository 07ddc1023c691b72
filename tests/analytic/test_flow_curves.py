import pytest
from helpers import PRESS_FIT
from pytest import approx

import jointlab
from jointlab.analytic.inputs import flow_curves

MEASURED = [[0, 0], [0.0005, 95], [0.001, 190], [0.00187, 355], [0.02, 400]]


def with_curve(curve, strength=None):
    return jointlab.run(PRESS_FIT, {"hub.stress_strain": curve, "hub.yield_strength": strength}, fe=False)


@pytest.mark.parametrize(
    ("curve", "words"),
    [
        ([[0, 0], [0.00169, 51_500], [0.02, 58_000]], "psi"),
        ([[0, 0], [0.00169, 51.5], [0.02, 58]], "ksi"),
        ([[0, 0], [0.00169, 0.355], [0.02, 0.4]], "GPa"),
        ([[0, 0], [0.169, 355], [0.8, 400]], "%"),
        ([[0, 0], [1690, 355], [20_000, 400]], "um/m"),
    ],
)
@pytest.mark.parametrize("strength", [None, 355])
def test_slips_of_units_are_refused(curve, words, strength):
    with pytest.raises(jointlab.InputError, match=f"hub.stress_strain.*{words}"):
        with_curve(curve, strength)


def test_a_curve_may_carry_its_units():
    result = with_curve([[0, 0], ["0.169 %", "51.5 ksi"], ["20000 um/m", "0.4 GPa"]])
    assert sum(result.inputs["hub"]["stress_strain"], ()) == approx((0, 0, 0.00169, 355.08, 0.02, 400), rel=1e-4)


@pytest.mark.parametrize("strength", [None, 355])
def test_a_slope_a_little_under_the_modulus_is_no_yield(strength):
    assert flow_curves.flow_curve(MEASURED, 210_000, strength)[1, 0] == 355


def test_a_real_disagreement_is_said():
    assert any("yields at 355" in warning and "is 500" in warning for warning in with_curve(MEASURED, 500).warnings)
    assert not any("yields at" in warning for warning in with_curve(MEASURED, 355).warnings)
