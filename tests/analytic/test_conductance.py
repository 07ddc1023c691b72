"""The microhardness in Yovanovich's correlation."""

import pytest
from helpers import COOLING, PRESS_FIT
from pytest import approx

import jointlab
from jointlab.analytic.conductance import JointConductance
from jointlab.analytic.inputs.materials import NAMED, Material
from jointlab.reading.cases import Source

STEEL = Material(material="steel")


def law_of(changes):
    return Source(PRESS_FIT).changed(COOLING | changes).check().conductance


def test_steel_meets_the_correlation_worked_by_hand_for_3_gpa():
    """Two faces of Rz 6.3 µm have σ = 1.782 µm and a slope m = 0.1577. At 57.2 MPa, p/H = 0.01907."""
    asperities = 1.25 * 45 * 0.1577 / 1.782e-6 * 0.01907**0.95
    air = 0.03 / (1.53 * 1.782e-6 * 0.01907**-0.097 + 0.37e-6)
    assert law_of({})(57.2, 0) == approx(asperities + air, rel=1e-3)


@pytest.mark.parametrize(
    ("material", "hardness"),
    [
        ({"material": "steel", "yield_strength": 235}, 3000),
        ({"material": "steel", "yield_strength": 1500}, 3 * 1500),
        ({"material": "steel", "yield_strength": 1500, "microhardness": 2000}, 2000),
        ({"E": 210_000, "nu": 0.3}, 3000),
        ({"E": 70_000, "nu": 0.3}, 70_000 / 70),
        ({"E": 3000, "nu": 0.4, "yield_strength": 60}, 3 * 60),
    ],
)
def test_the_hardness_is_as_given_or_typical_and_no_less_than_tabors(material, hardness):
    assert Material(**material).surface_hardness == approx(hardness)


@pytest.mark.parametrize("name", NAMED)
def test_a_typical_hardness_would_be_believed_as_a_bare_number(name):
    hardness = Material(material=name).surface_hardness
    hub = {"material": name, "outer_diameter": 85, "microhardness": hardness}
    assert jointlab.run(PRESS_FIT | {"hub": hub}, fe=False).inputs["hub"]["microhardness"] == hardness


def test_the_softer_surface_counts_and_the_note_says_whether_it_was_assumed():
    soft, hard = (Material(material="steel", microhardness=hardness) for hardness in (2000, 7000))
    assert "is 2000 MPa, as given" in JointConductance.between(STEEL, soft, None, None).hardness_note
    assert "assumed to be 3000 MPa" in JointConductance.between(STEEL, hard, None, None).hardness_note
    assert JointConductance.between(STEEL, STEEL, 1e4, None).hardness_note == ""


@pytest.mark.parametrize(("number", "unit", "meant"), [(2.5, "GPa", 2500), (250, "kgf/mm^2", 250 * 9.80665)])
def test_a_slip_of_units_is_refused_with_advice_that_can_be_followed(number, unit, meant):
    with pytest.raises(jointlab.InputError, match=r"^hub\.microhardness") as refusal:
        law_of({"hub.microhardness": number})
    assert f'"{number} {unit}"' in str(refusal.value)
    assert law_of({"hub.microhardness": f"{number} {unit}"}).hardness == approx(meant)
    assert law_of({"hub.microhardness": f"{number} MPa"}).hardness == number


def test_an_assumed_hardness_stays_out_of_the_saved_inputs():
    assert "microhardness" not in jointlab.run(PRESS_FIT, COOLING, fe=False).inputs["hub"]
