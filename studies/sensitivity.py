"""How far each idealisation moves each quantity: the case again, with one of them relaxed at a time."""

from collections.abc import Callable
from typing import Any

from jointlab.analytic.errors import InputError, SolveError
from jointlab.analytic.inputs import Case
from jointlab.fem.progress import tracked
from jointlab.studies.compare import measure
from jointlab.studies.registry import joint_named
from jointlab.studies.result import Result

# By what is relaxed: the changes to the case's keys that do it.
Relaxed = dict[str, dict[str, Any]]
# No closer than this does a comparison of models need each of them.
TOLERANCE = 0.02


def relaxed(case: Case) -> Relaxed:
    """Those that every joint has, and then the joint's own, which may replace them."""
    joint = joint_named(case.model)
    touching = [each for each in joint.assembly(case).interfaces if not each.bonded]
    found: Relaxed = {}
    if any(not each.rough for each in touching) and not case.is_rough:
        found["rough surfaces"] = {"contact": "rough"} | (
            {} if case.rough_layer else {"rough_layer": {"closure": "2.5 um", "pressure": 50}}
        )
    if not case.plasticity:
        found["yielding"] = {"plasticity": True}
    return found | joint.relaxed(case)


def of(case: Case, result: Result, changed: Callable[[dict[str, Any]], Case]) -> dict[str, dict[str, Any]]:
    """`changed` makes the case with other keys. A variant that cannot be solved gets the reason."""
    names = [name for name, quantity in result.quantities.items() if quantity.status != "formula_only"]
    found: dict[str, dict[str, Any]] = {}
    for label, changes in tracked("variants", relaxed(case).items()):
        try:
            other = measure(changed(changes | {"tolerance": max(case.tolerance, TOLERANCE)}), names)
        except (InputError, SolveError) as error:
            found[label] = {"changes": changes, "quantities": {}, "reason": str(error)}
            continue
        moves = {name: _move(result, other, name) for name in names if name in other.quantities}
        found[label] = {
            "changes": changes,
            "quantities": moves,
            "reason": "it collapses" * other.has_collapsed,
        }
    return found


def _move(result: Result, other: Result, name: str) -> dict[str, Any]:
    before, after = result[name].fe, other[name]
    change = after.fe / before - 1 if before and after.fe is not None else None
    return {"fe": after.fe, "error": after.error, "status": after.status, "change": change}
