"""What the press fit's FE results mean, and its charts."""

import numpy as np

from jointlab.analytic import din7190, lame
from jointlab.analytic.conductance import ASSUMED_RZ
from jointlab.analytic.handbook import Check
from jointlab.analytic.inputs.schema import variant
from jointlab.analytic.joints.press_fit.formulas import required_pressure
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.studies import checks
from jointlab.studies.charts import Band, Chart, Panel, Series, columns, level
from jointlab.studies.compare import measure
from jointlab.studies.joint import Review
from jointlab.studies.result import Result

# A stick zone under this share of the length makes a stress peak that is more the model's than the joint's.
NARROW = 0.05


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
    if case.torque or case.axial_force:
        check = Check.at_least("slip_fe", holding_pressure(case, result), required_pressure(case), "MPa")
        found.checks.append(checks.qualified(check, result, *holding_quantities(case)))
    return found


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
    for name, part in reversed(case.parts.items()):
        stress = f"{name}_von_mises"
        found.warnings.extend(part.yield_warning(f"By FE, the {name}", result[stress].fe or 0))
        if part.strength:
            allowed = part.strength / case.yield_safety
            found.checks.append(checks.at_most(f"{name}_yield_fe", result, stress, allowed, part.strength_note))


def _check_spread(case: PressFit, result: Result, found: Review) -> None:
    found.notes.append(
        f"The plastic strains leave out {case.edge_zone:.2g} mm round each edge. FE leaves out large strain, the "
        "Bauschinger effect, creep, a loss of strength with heat, and any ploughing while the hub is pressed on."
    )
    for name, part in reversed(case.parts.items()):
        if part.strength:
            share, note = f"{name}_yielded_share", part.strength_note
            found.checks.append(checks.at_most(f"{name}_plastic_share_fe", result, share, din7190.GREATEST_SHARE, note))


def holding_quantities(case: PressFit) -> tuple[str, ...]:
    return ("mean_pressure", "push_out_force", "pull_out_force") if case.axial_force else ("mean_pressure",)


def holding_pressure(case: PressFit, result: Result) -> float:
    """The mean pressure on which the load can count.

    Slip relieves what assembly locked in, and an axial force takes some pressure away by Poisson's effect.
    """
    mean, *forces = (checks.lowest(result, name) for name in holding_quantities(case))
    pressures = [mean, *(force / lame.slip_force(1, case.diameter, case.length, case.friction) for force in forces)]
    if case.assembly != "ideal":
        relieved = variant(
            case, {"assembly": "ideal", "joining": None, "torque": 0, "axial_force": 0, "formulas": None}
        )
        pressures.append(checks.lowest(measure(relieved, ["mean_pressure"]), "mean_pressure"))
    return min(pressures)


def charts(case: PressFit, result: Result) -> list[Chart]:
    drawn = []
    if "lame_stresses" in result.curves:
        radius, radial, hoop = columns(result, "lame_stresses")
        stresses = [Series("hoop", radius, hoop), Series("radial", radius, radial)]
        panel = Panel("Lamé's stresses at mid-length", "radius [mm]", "stress [MPa]", stresses)
        drawn.append(Chart("lame", "The formula's stresses through the shaft and the hub.", [panel]))
    if "pressure" in result.curves and any(result.curves["pressure"]["pressure [MPa]"]):
        drawn.insert(0, pressure_chart(case, result))
    if "cooling" in result.curves:
        drawn.append(cooling_chart(result))
    if "press_in" in result.curves:
        travel, force = columns(result, "press_in")
        formula = level("formula, full length", travel, (result["press_force"].formula or 0) / 1000)
        panel = Panel(
            "Pressing on", "travel [mm]", "force [kN]", [Series("FE", travel, force / 1000, "marked"), formula]
        )
        drawn.append(Chart("press_in", "Each position is solved on one mesh, without an error estimate.", [panel]))
    if "micro_slip" in result.curves:
        torque, depth, _ = columns(result, "micro_slip")
        formula = Series("formula: rigid hub", [0, result["slip_torque"].formula], [0, case.length], "dashed", -1)
        panel = Panel(
            "Micro-slip",
            "torque [N·m]",
            "depth from the loaded edge [mm]",
            [Series("FE", torque, depth, "marked"), formula],
        )
        drawn.append(Chart("micro_slip", "Torque enters by the shaft's left end and leaves by the hub's rim.", [panel]))
    return drawn


def cooling_chart(result: Result) -> Chart:
    time, *temperatures, mean, mid = (column[1:] for column in columns(result, "cooling"))
    names = ("hub's rim", "hub's bore", "shaft's surface", "shaft's core")
    pressures = [Series("mean", time, mean), Series("at mid-length", time, mid)]
    pressures.append(level("Lamé, at 20 °C", time, result["mean_pressure"].formula or 0))
    panels = [
        Panel(
            "Temperature at mid-length",
            "time [s]",
            "temperature [°C]",
            [Series(n, time, t) for n, t in zip(names, temperatures, strict=True)],
            log="x",
        ),
        Panel("Pressure", "time [s]", "pressure [MPa]", pressures, log="x"),
    ]
    return Chart("cooling", "From when the hub is in place until the parts share one temperature.", panels)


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


def pressure_chart(case: PressFit, result: Result) -> Chart:
    z, pressure, formula, shear, slipping = columns(result, "pressure")
    along = [Series("FE", z, pressure), Series("Lamé", z, formula, "dashed", -1)]
    usual = max(formula.max(), np.interp(np.linspace(0.03, 0.97, 50) * case.length, z, pressure).max())
    bands = []
    if shear.any():
        along.append(Series("friction stress", z, np.abs(shear), colour=1))
        bands.append(Band("sticks", 0, np.where(slipping, np.nan, pressure), z, colour=2))
    whole = Panel("Pressure along the joint", "z [mm]", "pressure [MPa]", along, bands, y_range=(0, 1.7 * usual))

    touching = np.flatnonzero(pressure > 0)
    right = pressure[z > case.length / 2].max(initial=0) > 1.001 * pressure[z < case.length / 2].max(initial=0)
    end = touching[-1] if right else touching[0]
    step = abs(z[end] - z[end - 1 if right else min(end + 1, len(z) - 1)])
    distance = np.abs(z - z[end]) + step / 2
    # The last elements at a sharp edge cannot follow the field.
    shown = (pressure > 0) & (distance < case.length / 2) & (distance > 1e-5 * case.diameter)
    zoom = [
        Series("FE", distance[shown], pressure[shown]),
        Series("Lamé", distance[shown], formula[shown], "dashed", -1),
    ]
    title = f"The {'right' if right else 'left'} edge"
    edge = Panel(title, "distance from the edge of contact [mm]", "pressure [MPa]", zoom, log="x", y_range=(0, None))
    return Chart(
        "pressure", "The left panel is cut off above; the right one follows the pressure into the edge.", [whole, edge]
    )
