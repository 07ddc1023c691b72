"""What rough surfaces and plasticity add to any joint's result."""

from dataclasses import replace

from jointlab.analytic.handbook import Check
from jointlab.analytic.inputs import Case, RoughLayer
from jointlab.analytic.inputs.materials import NOT_MODELLED
from jointlab.fem.solution import Solution
from jointlab.studies import checks
from jointlab.studies.joint import Joint, Review
from jointlab.studies.result import Result

EXPONENTS = (0.3, 1.0)


def with_ranges(joint: Joint, case: Case, result: Result, finest: Solution) -> Result:
    """The layer's law is an assumption, so each quantity that it moves past its tolerance gets a range."""
    if not (case.is_rough and any(interface.rough for interface in finest.stage.assembly.interfaces)):
        return result
    level = len(result.refinement) - 2  # a ratio needs no finer mesh
    usual = result.refinement[level]["values"]
    layers = [(case.rough_layer or RoughLayer()).model_copy(update={"exponent": each}) for each in EXPONENTS]
    others = [joint.solve(case.model_copy(update={"rough_layer": layer}), level).readings for layer in layers]
    quantities = dict(result.quantities)
    for name, quantity in quantities.items():
        if quantity.fe and usual.get(name) and all(name in readings for readings in others):
            values = [quantity.fe, *(quantity.fe * readings[name].value / usual[name] for readings in others)]
            if name == "peak_pressure" or max(values) - min(values) > 2 * case.tolerance * abs(quantity.fe):
                quantities[name] = replace(quantity, range=(float(min(values)), float(max(values))))
    return replace(result, quantities=quantities)


def collapsed(result: Result) -> Review:
    limit = result.details.get("limit_load")
    at = (
        f"{limit.fe:.4g} {limit.unit}"
        if limit
        else f"{100 * (result['limit_factor'].fe or 0):.3g} % of the step in load"
    )
    warning = (
        f"The load is past collapse: the parts flow "
        f"without limit at {at}. There is no equilibrium, and so no other FE value. Pictures show the collapse."
    )
    check = Check(
        "collapse_fe", checks.lowest(result, "limit_factor"), 1, False, note="the share of the load that is carried"
    )
    return Review([warning], checks=[check])


def remarks(case: Case, result: Result, finest: Solution) -> Review:
    found, assembly = Review(), finest.stage.assembly
    layers = [interface.rough for interface in assembly.interfaces if interface.rough]
    if case.contact == "rough" and not layers:
        found.warnings.append('contact = "rough" changes nothing: this case has no contact, or no roughness.')
    elif case.contact == "rough":
        found.notes.append(
            f"The rough layer is taken to close by {1000 * layers[0].closure:.3g} µm at {layers[0].pressure:.4g} MPa, "
            f"as pressure^{layers[0].exponent:g}. A range is for exponents from {EXPONENTS[0]:g} to {EXPONENTS[1]:g}."
        )
    elif case.rough_layer:
        found.warnings.append('[rough_layer] is ignored; add contact = "rough" to use it.')
    for part in assembly.parts if case.plasticity else ():
        if not part.yields:
            found.notes.append(f"The {part.name} stays elastic, since it has no yield_strength.")
        elif (flow := finest.stage.flow.get(part.name)) and flow.equivalent.any():
            assumed = f"; {part.material.strength_note}" if part.material.strength_note else ""
            found.notes.append(f"The {part.name} yields by FE{assumed}.")
    return found


def still_true(case: Case, warnings: tuple[str, ...]) -> tuple[str, ...]:
    """Without the advice to model plasticity, if it is modelled."""
    return tuple(warning for warning in warnings if not (case.plasticity and warning.endswith(NOT_MODELLED)))
