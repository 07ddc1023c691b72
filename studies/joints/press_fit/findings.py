"""What the press fit's FE results mean."""

import math
from typing import Any

from jointlab.analytic import din7190, lame
from jointlab.analytic.conductance import ASSUMED_RZ
from jointlab.analytic.handbook import Check
from jointlab.analytic.inputs import ROOM_TEMPERATURE
from jointlab.analytic.inputs.materials import Material
from jointlab.analytic.inputs.schema import variant
from jointlab.analytic.joints.press_fit.formulas import checked_parts, pressure_checks
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.studies import checks
from jointlab.studies.compare import measure
from jointlab.studies.joint import Review, other_frictions
from jointlab.studies.result import Result

# A stick zone under this share of the length makes a stress peak that is more the model's than the joint's.
NARROW = 0.05
UNBENT = dict.fromkeys(("bending_moment", "radial_force", "tilting_moment"))


def assumptions(case: PressFit) -> list[str]:
    heat = "heat that flows while the hub is shrunk on" if case.cools else "a hub that cools evenly as it is shrunk on"
    joining = {"ideal": "joining without friction", "heat": heat, "press": "pressing on without wear"}[case.assembly]
    return [joining, case.surfaces, f"friction of {case.friction:g} everywhere"]


def lifted(case: PressFit) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    if not case.is_rough:
        found["rough surfaces"] = {"contact": "rough"}
    if not case.smoothing_loss:  # an ordinary finish, and so much more interference that the formula stays as it is
        least, greatest = (f"{size + 0.8e-3 * ASSUMED_RZ:.9f} mm" for size in case.interferences)
        finish = {"shaft.roughness": ASSUMED_RZ, "hub.roughness": ASSUMED_RZ, "smoothing": 0.4, "hub.size": None}
        found["rough surfaces"] |= (
            dict.fromkeys(case.interference_keys)
            | finish
            | {"interference": [least, greatest] if case.has_limits else least}
        )
    if case.assembly == "heat" and not case.cools:
        found["heat flow"] = _with_heat_flow(case)
    return found | (other_frictions(lambda times: {"friction": times * case.friction}) if case.friction else {})


def _with_heat_flow(case: PressFit) -> dict[str, Any]:
    """The hub goes on with its usual play. A part with steel's modulus gets whatever it lacks of steel's constants."""
    steel, keys = Material.model_validate("steel"), ("expansion", "density", "conductivity", "specific_heat")
    parts = [(case.key_of(name), part) for name, part in case.parts.items() if part.is_like_steel]
    changes = {f"{name}.{key}": steel.constant(key) for name, part in parts for key in keys if not part.constant(key)}
    rise = (case.interferences[1] + case.play) / case.diameter / (case.hub.expansion or steel.constant("expansion"))
    return changes | {"joining.hub_temperature": math.ceil(ROOM_TEMPERATURE + rise)}


def review(case: PressFit, result: Result) -> Review:
    found = Review()
    peak = result["peak_pressure"]
    if peak.exponent is not None:
        found.notes.append(
            f"The sharp edge has no peak pressure: it grows as distance^{peak.exponent:.3f}. "
            f"The pressure is over 10 % above the formula's for {result['edge_zone_length'].fe:.2g} mm from it. "
            'For a real edge, give the roughness and set contact = "rough".'
        )
    if case.assembly == "heat" and case.friction and result["mean_pressure"].fe:
        _explain_locked_stress(case, result, found)
    if case.assembly == "heat" and (case.friction or case.cools):
        found.notes.append(_explain_cooling(case, result))
    (_check_spread if case.plasticity else _check_yield)(case, result, found)
    for name, (quantity, needed) in pressure_checks(case).items():
        pressure = holding_pressure(case, result) if name == "slip" else checks.lowest(result, quantity)
        behind = holding_quantities(case) if name == "slip" else (quantity,)
        found.checks.append(checks.qualified(Check.at_least(f"{name}_fe", pressure, needed, "MPa"), result, *behind))
    if case.bends:
        _review_bending(case, result, found)
    return found


def _review_bending(case: PressFit, result: Result, found: Review) -> None:
    least = checks.lowest(result, "lowest_pressure")
    closed = Check("joint_closed_fe", least, 0, least > 0, "MPa", "the lowest pressure")
    found.checks.append(checks.qualified(closed, result, "lowest_pressure"))
    found.notes.append(
        "The loads across the axis are reversed until the slip repeats. Ruiz's parameter only ranks designs. The mean "
        "pressure and the holding forces are those without bending."
    )
    if case.torque or case.axial_force:
        found.warnings.append(
            "Slip under bending is solved without the torque or the axial force. Together they slip more, and can walk "
            "the hub along or round the shaft well below slip_torque."
        )


def _explain_locked_stress(case: PressFit, result: Result, found: Review) -> None:
    stuck = result["stick_length"].fe or 0
    found.notes.append(
        f"Heat assembly locks in axial stress, which peaks where the hub sticks ({stuck:.2g} mm of its length) and "
        "raises hub_hoop_stress there. Slip relieves it. "
        'For the torque at full slip, take the pressure of assembly = "ideal".'
    )
    if stuck < NARROW * case.length and not case.is_rough:
        found.caveats["hub_hoop_stress"] = f"a local peak over a stick zone {stuck:.2g} mm wide, not a design stress"


def _check_yield(case: PressFit, result: Result, found: Review) -> None:
    zone = f"FE leaves out {case.edge_zone:.2g} mm round each singular edge"
    found.notes.append(f"The von Mises stresses are the greatest over the joint's history. {zone}, and nothing else.")
    for name in checked_parts(case):
        part, stress = case.parts[name], f"{name}_von_mises"
        found.warnings.extend(part.yield_warning(f"By FE, the {name}", result[stress].fe or 0))
        if part.strength:
            allowed = part.strength / case.yield_safety
            found.checks.append(checks.at_most(f"{name}_yield_fe", result, stress, allowed, part.strength_note))


def _check_spread(case: PressFit, result: Result, found: Review) -> None:
    found.notes.append(
        f"The plastic strains leave out {case.edge_zone:.2g} mm round each edge. FE leaves out large strain, the "
        "Bauschinger effect, creep, a loss of strength with heat, and any ploughing while the hub is pressed on."
    )
    for name in checked_parts(case):
        if (part := case.parts[name]).strength:
            share, note = f"{name}_yielded_share", part.strength_note
            found.checks.append(checks.at_most(f"{name}_plastic_share_fe", result, share, din7190.GREATEST_SHARE, note))


def holding_quantities(case: PressFit) -> tuple[str, ...]:
    return (
        ("mean_pressure", "push_out_force", "pull_out_force")
        if case.axial_force and case.locks_itself
        else ("mean_pressure",)
    )


def holding_pressure(case: PressFit, result: Result) -> float:
    """The mean pressure on which the load can count.

    Slip relieves what assembly locked in, and an axial force takes some pressure away by Poisson's effect.
    """
    mean, *forces = (checks.lowest(result, name) for name in holding_quantities(case))
    pressures = [
        mean,
        *(
            force / lame.slip_force(1, case.diameter, case.bearing_length, case.friction - case.slope)
            for force in forces
        ),
    ]
    if case.assembly != "ideal":
        relieved = variant(
            case, {"assembly": "ideal", "joining": None, "torque": 0, "axial_force": 0, "formulas": None} | UNBENT
        )
        pressures.append(checks.lowest(measure(relieved, ["mean_pressure"]), "mean_pressure"))
    return min(pressures)


def _explain_cooling(case: PressFit, result: Result) -> str:
    if not case.cools:
        return "Each part is taken to cool evenly, which overstates the pressure at mid-length. Add a [joining] table."
    law, pressure = case.conductance, result["mean_pressure"].formula or 0
    assumed = (
        "" if case.shaft.roughness or case.hub.roughness or (law.open and law.closed) else f", for Rz {ASSUMED_RZ:g} µm"
    )
    never = (
        "" if "time_to_grip" in {**result.quantities, **result.details} else " They grip only as they cool together."
    )
    return (
        f"Heat crosses at {law(0, case.clearance_when_joined / 2):.0f} W/(m²·K) at first, and at "
        f"{law(pressure, 0):.0f} once tight{assumed}. The hub is taken to be centred, and the free faces to be "
        f"insulated. A hub that lies against the shaft grips sooner.{never}"
    )
