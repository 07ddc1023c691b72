"""Reported errors beside the distance from a reference, which is the same estimator's value on finer meshes."""

import combined_cases
import numpy as np
import random_cases

from jointlab.analytic.errors import InputError, SolveError
from jointlab.fem.refinement.error_estimate import estimate
from jointlab.meshes.mesh import MeshTooLarge
from jointlab.reading.cases import Source
from jointlab.studies.compare import compare
from jointlab.studies.registry import joint_named


class NotCounted(Exception):
    """Its argument says why a case gives no comparison."""


def _combined(model, seed):
    """Three or four features. Every other case has the model's own tolerance."""
    case = combined_cases.larger(seed, bent_share=0.1, model=model).case()
    return case if seed % 2 else {key: value for key, value in case.items() if key != "tolerance"}


def case_of(family, seed):
    if family.startswith("combined_"):
        return _combined(family.removeprefix("combined_"), seed)
    return getattr(random_cases, family)(np.random.default_rng(seed))


def true_over_reported(family, seed, extra_levels):
    """For each quantity called converged: its distance from the finer answer, over its reported error."""
    try:
        case = Source(case_of(family, seed)).check()
        result, finer = compare(case), []
    except InputError:
        raise NotCounted("refused") from None
    except SolveError as error:
        raise NotCounted(f"failed: {error}") from None
    last = len(result.refinement) - 1
    try:
        for level in range(last - 1, last + extra_levels + 1):
            solution = joint_named(case.model).solve(case, level)
            finer.append(solution.readings)
            if len(finer) > 2 and solution.finished:  # the engine itself would go no finer
                break
    except (MeshTooLarge, SolveError):
        if len(finer) < 3:
            raise NotCounted("no finer mesh could be solved") from None
    ratios = {}
    for name, quantity in (result.quantities | result.details).items():
        if quantity.status == "converged" and quantity.error and all(name in readings for readings in finer):
            truth = estimate([readings[name] for readings in finer], solution.ratio, case.tolerance).value
            ratios[name] = np.inf if truth is None else abs(quantity.fe - truth) / quantity.error
    if not ratios:
        raise NotCounted("no converged quantity")
    return ratios


def singular_by_theory(seed):
    """A case with a corner that theory makes singular, and the quantity there."""
    draws = np.random.default_rng(seed)
    model = ("press_fit", "press_fit", "hollow_key", "ratchet_tooth")[seed % 4]
    name = {"press_fit": "peak_pressure", "hollow_key": "wall_stress", "ratchet_tooth": "root_stress"}[model]
    source, changes = Source(getattr(random_cases, model)(draws)), {"root_radius": 0}
    if model == "press_fit":  # one material, and friction below the 1/π at which the singularity ends
        changes = {"hub.edge_radius": 0, "shaft.overhang": source.data["diameter"], "hub.E": 210e3, "hub.nu": 0.3}
        changes |= {"assembly": "heat", "friction": [draws.uniform(0, 0.3), draws.uniform(0.3, 0.318)][seed % 2]}
    return compare(source.changed(changes).check())[name].status
