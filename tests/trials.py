"""Puts a combination of features to the laws, with as few solves as they allow."""

from functools import cache, partial

import custom_twin
import laws
from combined_cases import Combination

import jointlab


def against_a_value_inside(case, result, run, rng):
    return laws.range_is_no_safer(result, run(laws.inside(case, rng)))


def against_a_lighter_case(load, case, result, run, rng):
    return laws.load_is_no_relief(run(laws.lighter_cases(case)[load]), result, load)


def against_the_unbent_case(case, result, run, rng):
    unbent = run(laws.without(case, *laws.BENDING_LOADS))
    return [*laws.load_is_no_relief(unbent, result, "bending"), *laws.bent_formula_is_safe(result, unbent)]


def against_a_heavier_case(case, result, run, rng):
    """For a press fit that has no load to leave out. A pressure is the cheapest to solve."""
    return laws.load_is_no_relief(result, run(case | {"outer_pressure": 10}), "outer_pressure")


def against_the_custom_twin(case, result, run, rng):
    twin = custom_twin.Twin(case)
    return laws.twins_agree(twin, result, run(twin.case()))


def comparisons(case):
    """Those that apply to the case, by law. Each needs one more run."""
    of_loads = [partial(against_a_lighter_case, load) for load in laws.lighter_cases(case)]
    found = {
        "range": [against_a_value_inside] * laws.has_a_range(case),
        "load": of_loads or [against_a_heavier_case],
        "twin": [against_the_custom_twin] * custom_twin.can_state(case),
    }
    return {law: each for law, each in found.items() if each}


def by_formula(combination, compared=("range", "load", "twin")):
    """The laws of one result, and every comparison of those laws that are named."""
    case, run, rng = combination.case(), partial(jointlab.run, fe=False), combination.generator("laws")
    result = run(case)
    breaches = laws.of_one_result(case, result)
    applicable = comparisons(case)
    for law in compared:
        for compare in applicable.get(law, ()):
            breaches += compare(case, result, run, rng)
    return breaches


def comparison_in_turn(combination):
    """The name of a law and one of its comparisons. The laws that apply take turns, by the seed."""
    case = combination.case()
    if any(load in case for load in laws.BENDING_LOADS):  # any other would solve the bending again
        return "load", against_the_unbent_case
    applicable = comparisons(case)
    rounds, turn = divmod(combination.seed, len(applicable))
    law = list(applicable)[turn]
    return law, applicable[law][rounds % len(applicable[law])]


@cache
def solved(name, fe=True):
    return jointlab.run(case_of(name), fe=fe)


def case_of(name):
    return Combination.named(name).case()
