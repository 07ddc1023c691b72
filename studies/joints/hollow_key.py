"""What the hollow key's FE results mean, and its charts."""

from jointlab.analytic.joints.hollow_key import HollowKey, evaluate
from jointlab.fem.joints.hollow_key import assembly, read
from jointlab.meshes.joints.hollow_key import sketch
from jointlab.studies import checks
from jointlab.studies.charts import Chart, Panel, Series, columns, level
from jointlab.studies.joint import Joint, Review
from jointlab.studies.result import Result


def gap_closed(result: Result) -> float:
    """The share of the gap between the chosen frame's deflection and FE's that the refined frame closes."""
    frame, fe = result["deflection"].formula or 0, result["deflection"].fe or 0
    return ((result["refined_deflection"].formula or 0) - frame) / (fe - frame)


def review(case: HollowKey, result: Result) -> Review:
    found = Review()
    if result["wall_stress"].status == "singular":
        found.notes.append("The slot's sharp corner has no peak stress. Give it a root_radius.")
    for name, place in (("wall_stress", "the wall's fillet"), ("hollow_wall_stress", "the whole key's fillet")):
        if name in {**result.quantities, **result.details} and (stress := result[name].fe):
            found.warnings.extend(case.material.yield_warning(f"By FE, {place}", stress))
    if strength := case.material.strength:
        walls = [
            name for name in ("wall_stress", "hollow_wall_stress") if name in {**result.quantities, **result.details}
        ]
        worst = max(walls, key=lambda name: checks.highest(result, name))
        found.checks.append(checks.at_most("wall_yield_fe", result, worst, strength, case.material.strength_note))
    slot_open = checks.at_most("slot_open_fe", result, "greatest_deflection", case.section[0] - 2 * case.wall)
    found.checks.append(slot_open)
    if not slot_open.passed:
        found.warnings.append("By FE, the slot would close under this load, and that contact is not modelled.")
    if case.frame != "refined" and abs((result["deflection"].factor or 1) - 1) > 0.02:
        found.notes.append(f"The refined frame closes {100 * gap_closed(result):.0f} % of the gap in deflection.")
    if case.key_length:
        found.notes.append(
            f"Hollow ends make the peak load on the shaft {result['peak_load_ratio'].fe:.2f} times the solid key's, "
            f"and move it from {result['solid_peak_position'].fe:.3g} to {result['hollow_peak_position'].fe:.3g} mm. "
            "The 2D model leaves out the key's tipping and the keyway's notch."
        )
    return found


def load_panel(case: HollowKey, result: Result, title: str = "Load on the shaft's flank") -> Panel:
    series = [Series(f"{name} key", *columns(result, f"{name}_key_load")) for name in ("solid", "hollow")]
    series.append(level("uniform", [0, case.bearing_length], case.flank_force / case.bearing_length))
    top = 1.8 * max(result["solid_peak_load"].fe or 0, result["hollow_peak_load"].fe or 0)
    return Panel(title, "from where the torque enters [mm]", "line load [N/mm]", series, y_range=(0, top))


def charts(case: HollowKey, result: Result) -> list[Chart]:
    path, moment, deflection = columns(result, "frame")
    along, label = "along the wall, then round the arch [mm]", f"{case.frame} frame"
    deflections = [Series(label, path, deflection, "dashed", -1)]
    if "mid_line" in result.curves:
        deflections.append(Series("FE", *columns(result, "mid_line")))
    panels = [
        Panel("Bending moment", along, "moment [N·m]", [Series(label, path, moment, "dashed", -1)]),
        Panel("Deflection", along, "in the load's direction [mm]", deflections),
    ]
    drawn = [Chart("frame", f"The wall meets the arch at {case.elastic_length:g} mm.", panels)]
    if "solid_key_load" in result.curves:
        caption = "The load is unbounded at the very ends of a flank, so peaks are quoted as means."
        drawn.append(Chart("key_load", caption, [load_panel(case, result)]))
    return drawn


JOINT = Joint("Key with hollow ends", HollowKey, evaluate, assembly, read, review, charts, sketch=sketch)
