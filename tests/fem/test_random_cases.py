"""A few of the seeded cases that benchmarks/robustness.py runs in full."""

import numpy as np
import pytest
import random_cases

import jointlab
from jointlab.analytic.registry import module_of
from jointlab.reading.cases import Source


@pytest.mark.parametrize("seed", [*range(10), 75])
def test_press_fits_meet_the_contact_conditions_and_equilibrium(seed):
    case = Source(random_cases.press_fit(np.random.default_rng(seed))).check()
    solution = module_of("press_fit", "fem").solve(case, 1)
    assert solution.violation < 1e-8 and solution.readings["mean_pressure"].value > 0


@pytest.mark.parametrize("model", sorted(set(jointlab.models()) - {"press_fit"}))
@pytest.mark.parametrize("seed", range(4))
def test_the_other_joints_converge(model, seed):
    result = jointlab.run(getattr(random_cases, model)(np.random.default_rng(seed)))
    assert {quantity.status for quantity in result.quantities.values()} - {"formula_only"} == {"converged"}
