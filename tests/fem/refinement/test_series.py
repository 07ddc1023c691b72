"""The verdict on a series of values."""

import pytest
from pytest import approx

from jointlab.fem.model.reading import Reading
from jointlab.fem.refinement.error_estimate import estimate, grid_convergence


def judged(values, **options):
    return estimate([Reading(value, "", **options) for value in values], 2, 0.005)


def test_a_diverging_series_is_never_extrapolated():
    with pytest.raises(ValueError, match="does not converge"):
        grid_convergence([4, 2, 1], [1, 3, 7])
    assert judged([1, 3, 7]).status == "unconverged"
    assert (judged([1, 3, 7], may_diverge=True).status, judged([1, 3, 7], may_diverge=True).exponent) == (
        "singular",
        -1,
    )


def test_a_second_order_series_gives_its_limit_within_its_error():
    found = judged([100 + h**2 for h in (1, 0.5, 0.25)])
    assert (found.status, found.value) == ("converged", approx(100)) and found.error >= 0.0625


def test_tiny_growing_steps_do_not_undercut_the_floor_or_the_resolution():
    assert judged([100, 100.0001, 100.0003]).error == approx(100 * 0.005 / 2**4, rel=1e-4)
    assert judged([100, 100.0001, 100.0003], resolution=2).status == "unconverged"


def test_one_lucky_step_is_not_convergence():
    assert judged([90, 100, 100.0001]).status == "unconverged"
    assert judged([1, 1, 1], doubt="unresolved").status == "unconverged"


def test_a_value_is_not_extrapolated_across_zero():
    found = estimate([Reading(value) for value in (40, 12, 1)], 1.5, 0.01)
    assert found.value == 1 and found.error > 1
