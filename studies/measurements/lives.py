"""Lives of specimens, as a custom model predicts them.

The stress beneath a hot spot does not depend on the material's constants of fatigue. So each specimen is solved once,
and a search for those constants only reads its table.
"""

from functools import lru_cache

from jointlab.analytic import fatigue
from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Case, FrozenDict
from jointlab.analytic.joints.custom.settings import Custom
from jointlab.fem.joints.custom.description import assembly
from jointlab.fem.joints.custom.fatigue import cycling_steps, judged, usage_probe
from jointlab.fem.model.options import with_roughness_and_plasticity
from jointlab.fem.refinement.depth_profiles import Profile, profile

_CONSTANTS = ("fatigue_limit", "critical_distance", "threshold", "findley_k", "basquin_slope", "limit_cycles")


@lru_cache(maxsize=1000)
def _tables(key: str) -> list[Profile]:
    """Those found so far for one specimen, body and step."""
    return []


def _without_constants(case: Custom) -> str:
    """Parameters have been worked into the numbers, unless a load varies with them."""
    bodies = FrozenDict({name: body.model_copy(update=dict.fromkeys(_CONSTANTS)) for name, body in case.bodies.items()})
    texts = repr([(load.pressure, load.traction, load.heating) for load in case.loads])
    parameters = {name: float(value) for name, value in case.parameters.items() if "'" in texts and name in texts}
    return repr(case.model_copy(update={"bodies": bodies, "parameters": parameters}))


def _usage(case: Custom, body: str, step: int) -> float:
    material, depth = case.bodies[body], judged(case)[body] / 2
    tables = _tables(f"{_without_constants(case)} {body} {step}")
    if not any(table.covers(depth) for table in tables):
        described = with_roughness_and_plasticity(assembly(case), case)
        tables.append(profile(described, usage_probe(case, body, material.findley_k or fatigue.LIKELY_K[0], step)))
    table = next(table for table in tables if table.covers(depth))
    ks = fatigue.LIKELY_K if material.findley_k is None else (material.findley_k,)
    return max(table(depth, k) / fatigue.endured(material, k) for k in ks)


def predicted(case: Case) -> float:
    """The least of its bodies' lives, in cycles."""
    bodies = [name for name in judged(case) if case.bodies[name].basquin_slope] if isinstance(case, Custom) else []
    if not (bodies and isinstance(case, Custom)):
        raise InputError(
            "a life needs a body's fatigue_limit, critical_distance and basquin_slope, and a load that cycles"
        )
    steps = cycling_steps(assembly(case))
    return min(fatigue.life(case.bodies[body], 1 / _usage(case, body, step)) for body in bodies for step in steps)
