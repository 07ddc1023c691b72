"""A sample of what benchmarks/error_estimates.py counts in full."""

import pytest
from true_errors import singular_by_theory, true_over_reported

import jointlab


@pytest.mark.parametrize("model", jointlab.models())
def test_the_true_error_is_within_the_reported_one(model):
    ratios = true_over_reported(model, seed=1, extra_levels=2)
    assert ratios and max(ratios.values()) <= 1


@pytest.mark.parametrize("seed", range(8))
def test_nothing_singular_is_called_converged(seed):
    assert singular_by_theory(seed) != "converged"
