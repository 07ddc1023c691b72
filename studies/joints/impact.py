"""What the impact's FE results mean, and its charts."""

import numpy as np

from jointlab.analytic.joints.impact import Impact
from jointlab.studies.charts import Chart, Panel, Series, columns
from jointlab.studies.compare import Analysis, Review
from jointlab.studies.result import Result


def review(case: Impact, analysis: Analysis) -> Review:
    return Review(
        notes=[
            "Hertz takes half-spaces. FE takes a hemisphere for a curved body and a block four reduced radii "
            "wide and deep for a flat one, and measures the approach between their back faces."
        ]
    )


def charts(case: Impact, result: Result) -> list[Chart]:
    angle = np.linspace(0, np.pi / 2, 50)
    radius, peak = result["contact_radius"].formula or 0, result["peak_pressure"].formula or 0
    pressures = [Series("Hertz", radius * np.sin(angle), peak * np.cos(angle), "dashed", -1)]
    if "pressure" in result.curves:
        r, pressure = columns(result, "pressure")
        pressures.append(Series("FE", r, np.maximum(pressure, 0), "points"))
    panels = [Panel("Pressure at the greatest force", "radius [mm]", "pressure [MPa]", pressures)]
    if case.velocity:
        time, force = columns(result, "hertz_history")
        forces = [Series("Hertz", 1e6 * time, force / 1000, "dashed", -1)]
        if "history" in result.curves:
            time, force = columns(result, "history")
            forces.insert(0, Series("FE", 1e6 * time, force / 1000))
        panels.insert(0, Panel("Force against time", "time [µs]", "force [kN]", forces))
    return [Chart("contact", "Both models are elastic and quasi-static.", panels)]
