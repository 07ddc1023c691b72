"""What the press fit's FE results mean, and its charts."""

import numpy as np

from jointlab.analytic.handbook import Check
from jointlab.analytic.inputs.schema import variant
from jointlab.analytic.joints.press_fit.formulas import required_pressure
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.studies.charts import Band, Chart, Panel, Series, columns, level
from jointlab.studies.compare import Analysis, Review, compare
from jointlab.studies.result import Result


def review(case: PressFit, analysis: Analysis) -> Review:
    result, found = analysis.result, Review()
    peak = result["peak_pressure"]
    if peak.exponent is not None:
        found.notes.append(
            f"The sharp edge has no peak pressure: it grows as distance^{peak.exponent:.3f}, and a real edge yields. "
            f"The pressure is over 10 % above the formula's for {result['edge_zone_length'].fe:.2g} mm from it."
        )
    elif peak.fe and (case.hub.edge_radius or case.mesh):
        found.warnings.extend(_edge_yield(case, analysis))
    if case.torque or case.axial_force:
        holding = holding_pressure(case, result)
        found.checks.append(Check.at_least("slip_fe", holding, required_pressure(case), "MPa"))
    if case.assembly == "heat" and case.friction and result["mean_pressure"].fe:
        found.notes.append(
            f"Heat assembly locks in axial stress, which peaks where the hub sticks ({result['stick_length'].fe:.2g} "
            "mm of its length) and raises hub_hoop_stress there. Slip relieves it. "
            'For the torque at full slip, take the pressure of assembly = "ideal".'
        )
    return found


def holding_pressure(case: PressFit, result: Result) -> float:
    """FE's mean pressure, without any gain from assembly: slip relieves what friction locked in."""
    pressure = result["mean_pressure"].fe or 0
    if case.assembly == "ideal":
        return pressure
    relieved = compare(variant(case, {"assembly": "ideal", "torque": 0, "axial_force": 0}))
    return min(pressure, relieved["mean_pressure"].fe or 0)


def _edge_yield(case: PressFit, analysis: Analysis) -> list[str]:
    from jointlab.fem.elasticity import von_mises

    warnings = []
    for field in analysis.fields():
        r, z = field.mesh.points.T
        inset, reach = case.hub.edge_radius, max(case.hub.edge_radius, case.length / 20)
        from_edge = np.hypot(r - case.diameter / 2, np.abs(z - case.length / 2) - (case.length / 2 - inset))
        stress = von_mises(field.stress[from_edge <= reach]).max(initial=0)
        warnings += case.parts[field.name].yield_warning(f"At the edge, the {field.name}", stress)
    return warnings


def charts(case: PressFit, result: Result) -> list[Chart]:
    radius, radial, hoop = columns(result, "lame_stresses")
    stresses = [Series("hoop", radius, hoop), Series("radial", radius, radial)]
    panel = Panel("Lamé's stresses at mid-length", "radius [mm]", "stress [MPa]", stresses)
    drawn = [Chart("lame", "The formula's stresses through the shaft and the hub.", [panel])]
    if "pressure" in result.curves and any(result.curves["pressure"]["pressure [MPa]"]):
        drawn.insert(0, pressure_chart(case, result))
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
