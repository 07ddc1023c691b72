import numpy as np
import pytest
from helpers import PRESS_FIT
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad

import jointlab
from jointlab.analytic import lame

STEELS = {"shaft_E": 210e3, "shaft_nu": 0.3, "hub_E": 210e3, "hub_nu": 0.3}
quick = settings(max_examples=60, derandomize=True, deadline=None, database=None)


def by_formula(changes=None):
    return jointlab.run(PRESS_FIT, changes, fe=False)


def test_lame_column_of_the_papers_table_from_an_array():
    pressures = lame.pressure(np.array([22, 34, 40, 60]) / 1000, 49, 85, **STEELS)
    assert pressures == approx([31.4, 48.5, 57, 86], rel=0.005)


@quick
@given(st.floats(0, 0.9), st.floats(1.1, 5), st.floats(0.2, 5), st.floats(0, 0.45))
def test_lame_stresses_close_the_interference_and_balance_the_pressure(bore, outer, stiffness, nu):
    p = lame.pressure(1e-3, 2, 2 * outer, bore=2 * bore, shaft_E=1e5, shaft_nu=0.3, hub_E=1e5 * stiffness, hub_nu=nu)
    hub, shaft = lame.ring_stresses(1, 1, outer, p), lame.ring_stresses(1, bore, 1, 0, p)
    assert (hub[0], shaft[0]) == approx((-p, -p))
    assert (hub[1] - nu * hub[0]) / (1e5 * stiffness) - (shaft[1] - 0.3 * shaft[0]) / 1e5 == approx(5e-4)
    assert quad(lambda r: lame.ring_stresses(r, 1, outer, p)[1], 1, outer)[0] == approx(p)


def test_least_pressure_carries_exactly_the_load():
    p = lame.least_pressure(3000, 100, 50, 40, 0.2)  # 3 kN along and 4 kN around make 5 kN
    assert lame.slip_force(p, 50, 40, 0.2) == approx(5000)


def test_formulas_refuse_a_ring_without_a_wall():
    with pytest.raises(jointlab.InputError):
        lame.pressure(0.04, 49, np.array([85, 49]), **STEELS)


def test_assembly_factor_scales_the_formula():
    assert by_formula({"assembly_factor": 1.25})["slip_torque"].formula == approx(1.25 * 4144.2, rel=1e-4)


def test_fit_holds_at_the_least_interference_and_is_stressed_at_the_greatest():
    result = by_formula({"interference": None, "fit": "H7/u6"})
    assert result["mean_pressure"].formula == approx(57.23 * 45 / 40, rel=1e-4)
    assert result.checks[0].value == approx(151.15 * 86 / 40, rel=1e-3)


@pytest.mark.parametrize(("changes", "left"), [({}, 36), ({"smoothing": 0.8}, 32)])
def test_smoothing_takes_a_share_of_both_roughnesses(changes, left):
    result = by_formula({"shaft.roughness": 4, "hub.roughness": 6} | changes)
    assert result["mean_pressure"].formula == approx(57.23 * left / 40, rel=1e-4)


def test_lift_off_speed_of_the_specimen():
    assert by_formula({"shaft.density": 7850, "hub.density": 7850})["lift_off_speed"].formula == approx(36_556, abs=1)


def test_spinning_ring_of_ansys_vm25():
    density = 0.00073 * 4.4482216 / 0.0254**4
    hoop = lame.spin_stresses(101.6, 101.6, 203.2, density, 30_000 / np.pi, 0.3)[1]
    assert hoop / 0.00689476 == approx(40_588, rel=1e-4)


def test_temperatures_at_which_the_fit_lets_go_and_joins():
    unlike = {"shaft.expansion": 12e-6, "hub.expansion": 23e-6, "joining_clearance": 0.01}
    result = by_formula(unlike)
    assert result["release_temperature"].formula == approx(20 + 0.04 / 49 / 11e-6)
    assert result["hub_joining_temperature"].formula == approx(20 + 0.05 / 49 / 23e-6)
    assert result["shaft_joining_temperature"].formula == approx(20 - 0.05 / 49 / 12e-6)
    warm = result["release_temperature"].formula
    assert by_formula(unlike | {"shaft.temperature": warm, "hub.temperature": warm})["mean_pressure"].formula < 1e-9


def test_a_stepped_hub_is_the_sum_of_its_discs():
    steps = [{"length": 12, "outer_diameter": 70}, {"length": 36, "outer_diameter": 120}]
    result = by_formula({"hub.outer_diameter": None, "hub.steps": steps})
    assert result["mean_pressure"].formula == approx(
        lame.pressure(0.04, 49, np.array([70, 120]), **STEELS) @ [0.25, 0.75]
    )


def test_slicing_ignores_a_rim_that_is_not_above_its_web():
    gear = [[0, 70], [18, 70], [18, 150], [0, 150], [0, 180], [48, 180], [48, 150], [30, 150], [30, 70], [48, 70]]
    result = by_formula({"hub.outer_diameter": None, "hub.outline": gear})
    assert result["mean_pressure"].formula == approx(
        lame.pressure(0.04, 49, np.array([70, 180]), **STEELS) @ [0.75, 0.25]
    )


@pytest.mark.parametrize(
    ("changes", "check", "stress", "passed"),
    [
        ({"shaft.bore": 35, "interference": 0.118}, "shaft_yield", 407, False),
        ({"hub.outer_diameter": 55, "interference": 0.095}, "hub_yield", 388, False),
        ({"hub.outer_diameter": 150, "shaft.yield_strength": 235, "interference": 0.08}, "shaft_yield", 153, True),
    ],
)
def test_thin_parts_yield_and_a_solid_shaft_does_not(changes, check, stress, passed):
    found = next(each for each in by_formula(changes).checks if each.name == check)
    assert (found.value, found.passed) == (approx(stress, abs=0.5), passed)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.sampled_from([0, 1]), st.floats(0.01, 0.95), st.floats(0.1, 0.97), st.floats(0.01, 0.3), st.floats(50, 1200))
def test_a_yield_check_passes_exactly_while_lames_von_mises_stress_is_within_the_strength(
    hollow, bore, wall, fit, strength
):
    sizes = {"shaft.bore": 49 * bore * hollow, "hub.outer_diameter": 49 / wall, "interference": fit}
    result = by_formula(sizes | {"material.yield_strength": strength})
    p = result["mean_pressure"].formula
    stresses = {
        "hub_yield": p * np.sqrt(3 + wall**4) / (1 - wall**2),
        "shaft_yield": 2 * p / (1 - bore**2) if hollow else p,
    }
    assert {check.name: check.passed for check in result.checks} == {
        name: stress <= strength for name, stress in stresses.items()
    }


def test_the_handbooks_greatest_pressure_keeps_its_meaning():
    assert lame.greatest_pressure(355, 0, 49) == approx(0.58 * 355)
