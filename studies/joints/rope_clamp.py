"""What the rope clamp's FE results mean, and its chart."""

import numpy as np

from jointlab.analytic.handbook import Check
from jointlab.analytic.joints.rope_clamp import RopeClamp, closest_fit
from jointlab.studies.charts import Chart, Panel, Series, columns, level
from jointlab.studies.compare import Analysis, Review
from jointlab.studies.result import Result


def review(case: RopeClamp, analysis: Analysis) -> Review:
    result = analysis.result
    needed = result["required_clearance"].fe or 0
    closest = closest_fit(case.pin_diameter, needed) or "none up to A10/h9"
    found = Review(notes=[f"By FE, the closest fit that clears the pin is {closest}."])
    if "available_clearance" in result.quantities:
        found.checks.append(Check.at_most("clearance_fe", needed, result["available_clearance"].formula, "mm"))
    if case.opens:
        found.warnings.append(
            "FE keeps the seat closed and gives the rough layer the secant compliance of the open one. "
            "Its tilt is an approximation, probably low, and its error covers the mesh alone."
        )
    return found


def charts(case: RopeClamp, result: Result) -> list[Chart]:
    seat, r = case.seat, np.array([case.pin_diameter, case.bushing_diameter]) / 2
    series = [Series("formula: rigid parts", r, case.moment * r / seat.inertia, colour=1)]
    series.append(level("preload", r, seat.pressure))
    if "seat_pressure" in result.curves:
        series.insert(0, Series("FE", *columns(result, "seat_pressure")))
    top = 2 * max(seat.pressure, seat.bending_stress(case.moment))
    panel = Panel(
        "Pressure that the rope adds and takes away", "radius [mm]", "amplitude [MPa]", series, y_range=(None, top)
    )
    return [Chart("seat", "The seat opens where the amplitude exceeds the preload's pressure.", [panel])]
