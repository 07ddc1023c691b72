"""Design checks on FE values. Each takes the value at the unsafe end of its error."""

from dataclasses import replace

from jointlab.analytic.handbook import Check
from jointlab.studies.result import Result


def highest(result: Result, name: str) -> float:
    """For a singular quantity, what the finest mesh gave."""
    quantity = result[name]
    if quantity.fe is None:
        return [mesh["values"][name] for mesh in result.refinement if name in mesh["values"]][-1]
    return quantity.fe + (quantity.error or 0)


def lowest(result: Result, name: str) -> float:
    return max((result[name].fe or 0) - (result[name].error or 0), 0)


def qualified(check: Check, result: Result, *names: str) -> Check:
    """The check, saying so if the quantities behind it cannot be trusted. One with no finite value fails it."""
    check = replace(check, governs=check.governs or result[names[0]].governs)
    statuses = {result[name].status: name for name in names}
    if name := statuses.get("singular"):
        check, doubt = replace(check, passed=False, safety=None), f"cannot judge: {name} has no finite value"
    elif name := statuses.get("unconverged"):
        doubt = f"cannot be sure: {name} has not converged, and its error is counted in"
    else:
        return check
    return replace(check, note="; ".join(filter(None, (doubt, check.note))))


def at_most(
    check: str, result: Result, name: str, capacity: float, note: str = "", times: float = 1, required: float = 1
) -> Check:
    """The demand is so many `times` a quantity."""
    demand, unit = times * highest(result, name), result[name].unit
    return qualified(Check.at_most(check, demand, capacity / required, unit, note, required=required), result, name)
