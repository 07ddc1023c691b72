"""The press fit's design checks by FE. Each takes its demand and capacity from the envelope of the joint's life."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from jointlab.analytic import din7190
from jointlab.analytic.handbook import Check, safety_of
from jointlab.analytic.joints.press_fit import holding
from jointlab.analytic.joints.press_fit.checks import checked_parts, of_pressure
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.studies import checks
from jointlab.studies.result import Result

# A stick zone under this share of the length makes a stress peak that is more the model's than the joint's.
NARROW = 0.05


def has_a_spike(case: PressFit, result: Result) -> bool:
    """At mid-length, after heat assembly."""
    stuck = result.details.get("stick_length")
    return stuck is not None and (stuck.fe or 0) < NARROW * case.length and not case.is_rough


def checks_by_fe(case: PressFit, result: Result) -> Iterator[Check]:
    for name in (name for name in checked_parts(case) if case.parts[name].strength):
        yield _of_spread(case, result, name) if case.plasticity else _of_yield(case, result, name)
    if case.is_loaded:
        yield _of_pressure(case, result, "slip", holding_pressures(case, result), holding.load_pressure(case))
    for number in range(1, len(case.parts) - 1) if case.is_loaded else ():
        means = {name: checks.lowest(result, name) for name in mean_pressures(case, f"ring_{number}_")}
        gripping = {name: float(holding.gripping_pressure(case, mean, number)) for name, mean in means.items()}
        yield _of_pressure(case, result, f"ring_{number}_slip", gripping, holding.ring_load_pressure(case, number))
    if case.sealing_pressure:
        means = {name: checks.lowest(result, name) for name in mean_pressures(case)}
        yield _of_pressure(case, result, "sealing", means, case.sealing_pressure)
    if case.bends:
        yield _of_opening(case, result)
        yield from _of_walking(case, result)


def mean_pressures(case: PressFit, ring: str = "") -> list[str]:
    """The quantities that give the seat's or a ring's, in service and at rest."""
    return [f"{ring or 'mean_'}pressure", *[f"{ring}resting_pressure"] * case.runs]


def capacities(case: PressFit) -> list[str]:
    """The quantities that the load counts on. An axial force takes some pressure away, by Poisson's effect."""
    along = ["slip_force", *["push_out_force", "pull_out_force"] * case.locks_itself]
    return ["slip_torque"] * bool(case.greatest_torque) + along * bool(case.axial_force)


def holding_pressures(case: PressFit, result: Result) -> dict[str, float]:
    """The mean pressure that each of those stands for."""
    area = np.pi * case.diameter * case.bearing_length

    def pressure(name: str, capacity: float) -> float:
        if name == "slip_torque":
            return holding.pressure_for(case, capacity)
        return capacity / (area * (case.friction - case.slope * (name != "slip_force")))

    return {name: pressure(name, checks.lowest(result, name)) for name in capacities(case)}


def _of_pressure(case: PressFit, result: Result, check: str, pressures: dict[str, float], needed: float) -> Check:
    least = min(pressures, key=pressures.__getitem__)
    found = of_pressure(case, f"{check}_fe", pressures[least], needed, result[least].governs)
    return checks.qualified(found, result, *pressures)


def _of_yield(case: PressFit, result: Result, name: str) -> Check:
    part, stress = case.parts[name], f"{name}_von_mises"
    note = "; ".join(filter(None, (_place(case, result, stress), part.strength_note)))
    return checks.at_most(f"{name}_yield_fe", result, stress, part.strength or 0, note, required=case.yield_safety)


def _place(case: PressFit, result: Result, stress: str) -> str:
    if not (at := result[stress].at):
        return "by beam theory" * bool(result[stress].fe)
    words, beside = f"at r = {at[0]:.3g}, z = {at[1]:.3g} mm", result.details.get(f"{stress}_beside_stick")
    is_in_the_spike = np.hypot(at[0] - case.diameter / 2, at[1] - case.middle) < case.edge_zone
    if beside and is_in_the_spike and has_a_spike(case, result):
        return (
            f"{words}, in a spike at mid-length where the hub sticks over {result['stick_length'].fe:.2g} mm; "
            f"outside {case.edge_zone:.2g} mm round it, the stress is {beside.fe:.0f} MPa"
        )
    return words


def _of_spread(case: PressFit, result: Result, name: str) -> Check:
    share, note = f"{name}_yielded_share", case.parts[name].strength_note
    return checks.at_most(f"{name}_plastic_share_fe", result, share, din7190.GREATEST_SHARE, note)


def spare_grip(case: PressFit) -> str:
    """The quantity that tells whether bending lets the hub walk. A nut keeps it from doing so along the axis."""
    return "grip_for_force" if case.locks_itself else "grip_for_torque"


def _of_walking(case: PressFit, result: Result) -> Iterator[Check]:
    """A joint with no steady load has no check of slip, and must still not pass if bending takes all its grip."""
    if case.friction and result["mean_pressure"].fe and not checks.lowest(result, grip := spare_grip(case)):
        check = Check("stays_in_place_fe", 0, 0, False, "", "bending leaves no friction to spare")
        yield checks.qualified(check, result, grip)


def _of_opening(case: PressFit, result: Result) -> Check:
    """Its safety is the opening moment over the moments, or under a force the pressure over what is lifted."""
    least, mean = checks.lowest(result, "lowest_pressure"), result["mean_pressure"].fe or 0
    if moments := holding.bending_moments(case):
        safety = safety_of(checks.lowest(result, "opening_moment"), moments)
    else:
        safety = safety_of(mean, mean - least)
    check = Check("joint_closed_fe", least, 0, least > 0, "MPa", "the lowest pressure")
    # That moment is of the first loading, and the repeated cycle may open the seat a little sooner or later.
    agrees = safety is not None and (safety > 1) == check.passed
    return checks.qualified(replace(check, safety=safety if agrees else None), result, "lowest_pressure")
