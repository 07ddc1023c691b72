"""Features that are right alone can be wrong together. These laws need no reference values, so they hold any mix."""

from dataclasses import replace
from functools import cache

import combined_cases
import laws
import numpy as np
import press_fit_theory as theory
import pytest
import trials
from combined_cases import MODELS, Combination
from custom_twin import Twin
from pytest import approx
from trials import case_of, solved

import jointlab


def breaches_by_formula(combinations, *compared):
    solvable = (each for each in combinations if not each.reason_to_refuse)
    return [f"{each.name}: {breach}" for each in solvable for breach in trials.by_formula(each, compared)]


def test_pairs_obey_the_laws_by_formula():
    """A sixth of them, for speed. The benchmark takes all."""
    assert breaches_by_formula(list(combined_cases.pairs())[::6], "range", "load") == []


def test_larger_combinations_obey_the_laws_by_formula():
    combinations = [combined_cases.larger(seed, bent_share=0.3) for seed in range(80)]
    assert breaches_by_formula(combinations, "range", "load") == []


def test_custom_twins_agree_by_formula():
    assert breaches_by_formula(map(combined_cases.larger, range(100, 130)), "twin") == []


def test_running_does_not_give_back_the_grip_that_yielding_takes():
    case = {
        "model": "press_fit",
        "diameter": 50,
        "length": 50,
        "interference": 0.12,
        "plasticity": True,
        "torque": 5000,
        "material": "steel",
        "shaft": {"yield_strength": 600},
        "hub": {"outer_diameter": 100, "yield_strength": 250},
    }
    at_rest, running = jointlab.run(case, fe=False), jointlab.run(case, {"speed": 1}, fe=False)
    assert not laws.checks_of(at_rest)["slip"].passed
    assert laws.load_is_no_relief(at_rest, running, "speed") == []


def test_the_cases_are_ordinary_so_that_checks_both_pass_and_fail():
    pairs = [pair for pair in combined_cases.pairs() if pair.model == "press_fit"][::5]
    verdicts = [all(check.passed for check in solved(pair.name, fe=False).checks) for pair in pairs]
    assert 0.2 < np.mean(verdicts) < 0.8


def test_every_feature_changes_its_case_and_a_name_gives_it_back():
    for name, model in MODELS.items():
        for feature in model.features:
            alone = Combination(name, (feature,), 0)
            assert Combination.named(alone.name).case() == alone.case() != Combination(name, (), 0).case()


def test_the_theory_gives_the_textbooks_solid_shaft_in_a_hub():
    case = case_of("press_fit::1") | {"diameter": 50, "interference": 0.05}
    case["shaft"]["bore"], case["hub"]["outer_diameter"] = 0, 100
    pressure = 210_000 * 0.001 * (1 - 0.5**2) / 2
    assert theory.lame_stresses(case) == approx({"shaft": pressure, "hub": pressure * 7 / 3})


# Each law can fail.


def with_quantity(result, name, **changes):
    group = "quantities" if name in result.quantities else "details"
    return replace(result, **{group: {**getattr(result, group), name: replace(result[name], **changes)}})


def scaled(result, name, factor, column="formula"):
    return with_quantity(result, name, **{column: factor * getattr(result[name], column)})


def with_check(result, name, **changes):
    return replace(result, checks=[replace(each, **changes) if each.name == name else each for each in result.checks])


def assert_breach(breaches, words):
    assert [breach for breach in breaches if words in breach]


RANGED = "press_fit:temperature_range+fit_range+sealing:1"
LOADED = "press_fit:axial_force+bore_pressure:1"
BENT = "press_fit:torque+radial_force:1"


@pytest.mark.parametrize("column", laws.COLUMNS)
@pytest.mark.parametrize(("name", "factor"), [("hub_von_mises", 0.9), ("mean_pressure", 1.05)])
def test_a_range_that_is_too_safe_is_caught(name, factor, column):
    result = solved(RANGED)
    assert laws.range_is_no_safer(result, result) == []
    assert_breach(laws.range_is_no_safer(scaled(result, name, factor, column), result), f"{name} by {column}")


@pytest.mark.parametrize("name", ["sealing", "sealing_fe"])
def test_a_range_whose_check_is_too_safe_is_caught(name):
    result = solved(RANGED)
    doctored = with_check(result, name, safety=1.05 * laws.checks_of(result)[name].safety)
    assert_breach(laws.range_is_no_safer(doctored, result), f"{name} has a safety")


@pytest.mark.parametrize("column", laws.COLUMNS)
def test_a_load_that_lowers_a_stress_is_caught(column):
    result = solved(LOADED)
    doctored = scaled(result, "hub_von_mises", 0.9, column)
    assert_breach(laws.load_is_no_relief(result, doctored, "torque"), f"lowers hub_von_mises by {column}")


def test_a_difference_within_the_reported_error_is_no_breach():
    result = solved(LOADED)
    stress = result["hub_von_mises"].fe
    doctored = with_quantity(result, "hub_von_mises", fe=0.9 * stress, error=0.1 * stress)
    assert laws.load_is_no_relief(result, doctored, "torque") == []


def test_only_a_true_relief_may_mend_a_check():
    failed = with_check(solved(RANGED), "sealing", passed=False, safety=0.8)
    passed = with_check(solved(RANGED), "sealing", passed=True, safety=3)
    assert_breach(laws.load_is_no_relief(failed, passed, "speed"), "makes sealing pass")
    assert_breach(laws.load_is_no_relief(failed, replace(passed, checks=()), "speed"), "takes away")
    assert laws.load_is_no_relief(failed, passed, "temperature") == []


@pytest.mark.parametrize(
    ("name", "stress", "column", "whose"),
    [
        (LOADED, "hub_von_mises", "formula", "Lamé's"),
        (LOADED, "hub_von_mises", "fe", "Lamé's"),
        ("press_fit:radial_force+groove:1", "shaft_von_mises", "formula", "beam theory's"),
        ("ratchet_tooth::1", "root_stress", "formula", "beam theory's"),
    ],
)
def test_a_stress_below_its_bound_is_caught(name, stress, column, whose):
    result = solved(name) if column == "fe" else solved(name, fe=False)
    doctored = scaled(result, stress, 0.5, column)
    assert_breach(laws.stresses_reach_their_bounds(case_of(name), doctored), f"below {whose}")


@pytest.mark.parametrize(
    ("name", "capacity", "column", "check"),
    [
        ("press_fit:locking_cone+torque:1", "slip_torque", "formula", "slip"),
        (LOADED, "pull_out_force", "fe", "slip_fe"),
        ("bolted_disc::1", "friction_torque", "formula", "working_margin"),
    ],
)
@pytest.mark.parametrize("factor", [0.95, 1.05])
def test_a_capacity_that_belies_its_check_is_caught(name, capacity, column, check, factor):
    result = solved(name) if column == "fe" else solved(name, fe=False)
    doctored = scaled(result, capacity, factor, column)
    assert_breach(laws.capacities_agree_with_checks(case_of(name), doctored), f"{check} has a safety")


def test_a_verdict_that_belies_its_safety_is_caught():
    doctored = with_check(solved(LOADED), "slip", passed=True, safety=1.2)
    assert laws.verdicts_agree_with_safeties(case_of(LOADED) | {"slip_safety": 1.5}, doctored)[0].startswith("slip ")


def test_a_bent_formula_that_is_no_bound_is_caught():
    def by_fe(factor):
        result = solved(BENT, fe=False)
        return with_quantity(result, "slip_torque", fe=factor * result["slip_torque"].formula, error=0)

    assert laws.bent_formula_is_safe(by_fe(0.9), unbent=by_fe(0.9)) == []
    assert_breach(laws.bent_formula_is_safe(by_fe(0.9), unbent=by_fe(1.02)), "slip_torque under bending")


@pytest.mark.parametrize("column", laws.COLUMNS)
def test_twins_that_differ_are_caught(column):
    twin, fit, custom = solved_twins("press_fit:insert+speed+outer_pressure:1")
    doctored = scaled(fit, "mid_pressure", 1.03, column)
    assert_breach(laws.twins_agree(twin, doctored, custom), f"mid_pressure by {column}")


@cache
def solved_twins(name):
    twin = Twin(case_of(name))
    return twin, solved(name), jointlab.run(twin.case())
