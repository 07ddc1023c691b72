"""A sample of what benchmarks/error_estimates.py counts in full."""

import pytest
from helpers import TOOTH
from true_errors import singular_by_theory, true_over_reported

import jointlab
from jointlab.fem.post import envelope


@pytest.mark.parametrize("model", jointlab.models())
@pytest.mark.evidence
def test_the_true_error_is_within_the_reported_one(model):
    ratios = true_over_reported(model, seed=1, extra_levels=1 if model in ("rope_clamp", "custom") else 2)
    assert ratios and max(ratios.values()) <= 1


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.evidence
def test_nothing_singular_is_called_converged(seed):
    assert singular_by_theory(seed) != "converged"


@pytest.mark.parametrize("failing", [2, 3])
def test_three_solved_meshes_survive_the_failure_of_a_fourth(monkeypatch, failing):
    solve = envelope.solve

    def failing_solve(lives, level, *wanted, **options):
        if level == failing:
            raise jointlab.SolveError("it did not settle")
        return solve(lives, level, *wanted, **options)

    monkeypatch.setattr(envelope, "solve", failing_solve)
    if failing == 2:
        with pytest.raises(jointlab.SolveError):
            jointlab.run(TOOTH, {"tolerance": 1e-4})
    else:
        result = jointlab.run(TOOTH, {"tolerance": 1e-4})
        assert result["root_stress"].status == "unconverged" and "a finer one failed" in result.warnings[-1]
