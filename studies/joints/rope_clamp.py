"""What the rope clamp's FE results mean, and its chart."""

from dataclasses import replace

import numpy as np

from jointlab.analytic.handbook import Check, Handbook, safety_of
from jointlab.analytic.joints.rope_clamp import RopeClamp, add_pin, closest_fit, evaluate
from jointlab.fem.joints.rope_clamp import assembly, curves, lives
from jointlab.meshes.joints.rope_clamp import sketch
from jointlab.studies import checks
from jointlab.studies.charts import Chart, Panel, Series, columns
from jointlab.studies.joint import Joint, Review
from jointlab.studies.result import Result


def review(case: RopeClamp, result: Result) -> Review:
    needed = result["required_clearance"].fe or 0
    closest = closest_fit(case.pin_diameter, needed) or "none up to A10/h9"
    found = Review(notes=[f"By FE, the closest fit that clears the pin is {closest}."])
    available = result["available_clearance"].formula if "available_clearance" in result.quantities else None
    if available is not None:
        found.checks.append(checks.at_most("clearance_fe", result, "required_clearance", available))
    found.checks.append(closed := _seat_closed(case, result))
    pin = Handbook()
    add_pin(pin, case, checks.highest(result, "tilt"), available or 0)
    found.checks.extend(
        checks.qualified(replace(check, name=f"{check.name}_fe"), result, "tilt") for check in pin.checks
    )
    found.warnings.extend(f"With FE's tilt: {warning}" for warning in pin.warnings)
    if not closed.passed and case.roughness:
        found.notes.append(f"By FE, about {100 * (result['open_share'].fe or 0):.0f} % of the seat opens.")
    return found


def _seat_closed(case: RopeClamp, result: Result) -> Check:
    if not case.roughness:
        return checks.at_most(
            "seat_closed_fe", result, "seat_amplitude", case.seat.pressure, "against the preload's mean pressure"
        )
    least = checks.lowest(result, "lowest_pressure")
    # The preload's pressure is the capacity, and what the pull takes of it is the demand.
    safety = safety_of(case.seat.pressure, case.seat.pressure - least) if least > 0 else None
    closed = Check("seat_closed_fe", least, 0, least > 0, "MPa", "the lowest pressure", safety)
    return checks.qualified(closed, result, "lowest_pressure")


def charts(case: RopeClamp, result: Result) -> list[Chart]:
    seat, r = (
        case.seat,
        np.array([-case.bushing_diameter, -case.pin_diameter, np.nan, case.pin_diameter, case.bushing_diameter]) / 2,
    )
    series = [Series("formula: rigid parts, closed", r, seat.pressure + case.moment * r / seat.inertia, "dashed", -1)]
    if "seat_pressure" in result.curves:
        radius, _, pressed, lifted = columns(result, "seat_pressure")
        series.insert(0, Series("FE", np.r_[-radius[::-1], np.nan, radius], np.r_[lifted[::-1], np.nan, pressed]))
    top = 2.5 * (seat.pressure + seat.bending_stress(case.moment))
    panel = Panel("Pressure on the seat", "along the rope's pull [mm]", "pressure [MPa]", series, y_range=(None, top))
    return [Chart("seat", "The seat opens where its pressure falls to zero.", [panel])]


JOINT = Joint(
    "Rope clamp",
    RopeClamp,
    evaluate,
    assembly,
    lives,
    review,
    charts,
    curves=curves,
    sketch=sketch,
    focus=lambda case: ("stress_yy", "contact"),
    assumptions=lambda case: ["a seat that does not slide", "a flange with a clamped rim", "a limp pin"],
)
