"""Two published fits of stress concentration against FE, over their range."""

import math
from typing import Any

from jointlab.analytic import notches
from jointlab.analytic.joints.custom.settings import Custom
from jointlab.studies.charts import Band, Chart, Panel, Series
from jointlab.studies.result import Result
from jointlab.studies.scripted.page import Study, Table, fe
from jointlab.studies.scripted.specimens import STEEL
from jointlab.studies.sweeps.batch import solve_all

HOLES = (0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)  # d/W
STEPS = (1.1, 1.5, 2, 3)  # D/d
SHARPNESSES = (0.1, 0.25, 0.5, 1, 2, 4, 8, 14, 20)  # h/r


def _pulled(kind: str, outline: list[dict[str, Any]], held: dict[str, str], pull: float) -> Custom:
    """Under a nominal stress of 1 MPa, so that the notch's stress is its factor."""
    return Custom.model_validate(
        {
            "kind": kind,
            "tolerance": 0.003,
            "bodies": {"bar": STEEL | {"outline": outline}},
            "supports": [{"on": [f"bar.{edge}"], "fix": fix} for edge, fix in held.items()],
            "loads": [{"on": ["bar.end"], "pressure": -pull}],
            "quantities": {"notch": {"unit": "MPa", "field": "principal", "take": "max", "on": ["bar.notch"]}},
        }
    )


def strip(ratio: float) -> Custom:
    outline: list[dict[str, Any]] = [{"at": [ratio, 0], "edge": "base"}, {"at": [1, 0]}, {"at": [1, 6], "edge": "end"}]
    outline += [{"at": [0, 6], "edge": "middle"}, {"at": [0, ratio], "edge": "notch", "centre": [0, 0]}]
    return _pulled("plane_stress", outline, {"base": "y", "middle": "x"}, 1 - ratio)


def shoulder(ratio: float, sharpness: float) -> Custom:
    """A fillet larger than the step runs out on the thick part, short of a quarter circle."""
    height = ratio - 1
    radius, rise = height / sharpness, min(height, height / sharpness)
    foot = math.sqrt(radius**2 - (radius - rise) ** 2)
    outline: list[dict[str, Any]] = [
        {"at": [0, -4 * ratio], "edge": "base"},
        {"at": [ratio, -4 * ratio]},
        {"at": [ratio, 0]},
    ]
    outline += [{"at": [1 + rise, 0], "edge": "notch", "centre": [1 + radius, foot]}, {"at": [1, foot]}]
    outline += [{"at": [1, foot + 6], "edge": "end"}, {"at": [0, foot + 6]}]
    return _pulled("axisymmetric", outline, {"base": "y"}, 1)


def _row(result: Result, fit: float) -> dict[str, float]:
    factor = fe(result, "notch")
    return {"fit": fit, "FE": factor, "FE ±": result["notch"].error or 0, "fit off by [%]": 100 * (fit / factor - 1)}


def headlines() -> dict[str, float]:
    half, usual = (fe(result, "notch") for result in solve_all([strip(0.5), shoulder(1.5, 5)]))
    return {"half_width_hole": half, "usual_shoulder": usual}


def run() -> Study:
    h, off = headlines(), "fit off by [%]"
    holes = [
        {"d/W": x} | _row(r, notches.hole_in_strip(x))
        for x, r in zip(HOLES, solve_all(list(map(strip, HOLES))), strict=True)
    ]
    shapes = [(ratio, sharpness) for ratio in STEPS for sharpness in SHARPNESSES]
    shoulders = [
        {"D/d": shape[0], "h/r": shape[1]} | _row(result, notches.shoulder_in_tension(*shape))
        for shape, result in zip(shapes, solve_all([shoulder(*shape) for shape in shapes]), strict=True)
    ]
    unsafe = [Band("unsafe: the fit is too low", -30, 0, colour=1)]
    lines = [
        Series(f"D/d = {x:g}", SHARPNESSES, [row[off] for row in shoulders if row["D/d"] == x], "marked") for x in STEPS
    ]
    panels = [
        Panel(
            "A hole in a strip",
            "d / W",
            off,
            [Series("", HOLES, [row[off] for row in holes], "marked")],
            unsafe,
            y_range=(-30, 10),
        ),
        Panel("A shaft's shoulder", "h / r", off, lines, unsafe, "x", (-30, 10)),
    ]
    hole, low, high = (
        max(holes, key=lambda row: abs(row[off])),
        *(pick(shoulders, key=lambda row: row[off]) for pick in (min, max)),
    )
    return Study(
        "Two fits of stress concentration",
        f"The usual cubic for a hole in a strip is within {abs(hole[off]):.1f} % of FE, and is worst at d/W = "
        f"{hole['d/W']:g}. The fit for a shaft's shoulder in tension is too low, and so unsafe, in "
        f"{sum(row[off] < -1 for row in shoulders)} of {len(shoulders)} shapes: by {-low[off]:.0f} % at D/d = "
        f"{low['D/d']:g} and h/r = {low['h/r']:g}. It is at most {high[off]:.1f} % too high. Both findings are for the "
        "greatest principal stress of an elastic part with ν = 0.3.",
        [
            "The strip's fit is 3 − 3.13x + 3.66x² − 1.53x³, with x = d/W, on the net stress. The shoulder's is "
            "Pilkey's fit to chart 3.4 of Peterson's *Stress Concentration Factors*, for a step of height "
            "h = (D − d)/2 and a fillet r. We took both as others quote them, and have not seen the books. "
            "Each shape is a [custom model](../../docs/custom.md).",
            Chart("errors", "How far each fit lies from FE. Below zero it understates the stress.", panels),
            "## The strip",
            "It is thin, so in plane stress. In a thick one the stress is a little higher at mid-thickness.",
            Table("strip", holes),
            "## The shoulder",
            f"For D/d = 1.5 and r = d/20, FE gives {h['usual_shoulder']:.2f} and the fit "
            f"{notches.shoulder_in_tension(1.5, 5):.2f}. The thick part is two of its diameters long. A short collar "
            "is a milder notch. The fit states no limit on D/d, so we tried 1.1 to 3. Where r exceeds h, the fillet is "
            "tangent to the thin part and runs out on the thick one.",
            Table("shoulder", shoulders),
        ],
        h,
    )
