"""What the rope clamp's FE results mean, and its chart."""

from dataclasses import replace

import numpy as np

from jointlab.analytic.handbook import Handbook
from jointlab.analytic.joints.rope_clamp import RopeClamp, add_pin, closest_fit, evaluate
from jointlab.fem.joints.rope_clamp import assembly, read
from jointlab.meshes.joints.rope_clamp import sketch
from jointlab.studies import checks
from jointlab.studies.charts import Chart, Panel, Series, columns, level
from jointlab.studies.joint import Joint, Review
from jointlab.studies.result import Result


def review(case: RopeClamp, result: Result) -> Review:
    needed = result["required_clearance"].fe or 0
    closest = closest_fit(case.pin_diameter, needed) or "none up to A10/h9"
    found = Review(notes=[f"By FE, the closest fit that clears the pin is {closest}."])
    available = result["available_clearance"].formula if "available_clearance" in result.quantities else None
    if available is not None:
        found.checks.append(checks.at_most("clearance_fe", result, "required_clearance", available))
    note = "against the preload's mean pressure"
    found.checks.append(checks.at_most("seat_closed_fe", result, "seat_amplitude", case.seat.pressure, note))
    pin = Handbook()
    add_pin(pin, case, checks.highest(result, "tilt"), available or 0)
    found.checks.extend(checks.qualified(replace(check, name="pin_stress_fe"), result, "tilt") for check in pin.checks)
    found.warnings.extend(f"With FE's tilt: {warning}" for warning in pin.warnings)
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


JOINT = Joint("Rope clamp", RopeClamp, evaluate, assembly, read, review, charts, sketch=sketch)
