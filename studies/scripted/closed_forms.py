"""Fits the short formulas of `jointlab.analytic.factors`, and writes their coefficients."""

import itertools
import json
from collections.abc import Callable
from dataclasses import asdict

import numpy as np
from scipy.stats import qmc

from jointlab.analytic.inputs import Array, Case
from jointlab.analytic.inputs.schema import variant
from jointlab.analytic.short_formula import Variable
from jointlab.studies.charts import Chart, Panel, Series
from jointlab.studies.compare import compare
from jointlab.studies.scripted.hollow_key import shaped
from jointlab.studies.scripted.page import Study, Table, factor
from jointlab.studies.scripted.specimens import PRESS_FIT
from jointlab.studies.sweeps.batch import solve_all
from jointlab.studies.sweeps.fitting import fit_formula

SAMPLES = 240
HEAT = (
    Variable("length_ratio", 0.25, 2, 1, True),
    Variable("diameter_ratio", 1.3, 3, 2, True),
    Variable("friction", 0, 0.5),
)
EDGE = (*HEAT[:2], Variable("smoothing_ratio", 0.02, 0.5, 0.1, True))
KEY = (
    Variable("wall_ratio", 0.05, 0.25, 0.1, True),
    Variable("length_ratio", 0.75, 2.5, 1, True),
    Variable("radius_ratio", 0.2, 0.8, 0.4, True),
)


def heated(length_ratio: float, diameter_ratio: float, friction: float) -> Case:
    d = PRESS_FIT.diameter
    sizes = {"length": length_ratio * d, "hub.outer_diameter": diameter_ratio * d, "shaft.overhang": 2 * d}
    return variant(PRESS_FIT, sizes | {"assembly": "heat", "friction": friction})


def roughened(length_ratio: float, diameter_ratio: float, smoothing_ratio: float) -> Case:
    layer = {"contact": "rough", "rough_layer.closure": 0.02 * smoothing_ratio}
    keys = layer | {"assembly": "ideal", "interference": 0.04 * (1 + smoothing_ratio)}
    return variant(heated(length_ratio, diameter_ratio, 0), keys)


# Each family's variables and cases, and for each of its formulas the quantity and the promised error.
FAMILIES: tuple[tuple[tuple[Variable, ...], Callable[..., Case], dict[str, tuple[str, float]]], ...] = (
    (HEAT, heated, {"heat_mean_factor": ("mean_pressure", 0.01), "heat_mid_factor": ("mid_pressure", 0.02)}),
    (KEY, shaped, {"key_deflection_factor": ("deflection", 0.03), "key_stress_factor": ("wall_stress", 0.03)}),
    (EDGE, roughened, {"edge_factor": ("peak_pressure", 0.01)}),
)


def _points(variables: tuple[Variable, ...]) -> Array:
    """The corners of the range, and a Halton sequence drawn towards its faces, where a fit errs most."""
    shares = (1 - np.cos(np.pi * qmc.Halton(3, rng=0).random(SAMPLES))) / 2
    shares = np.vstack([list(itertools.product((0, 1), repeat=3)), shares])
    spread = [
        v.low * (v.high / v.low) ** share if v.logarithmic else v.low + (v.high - v.low) * share
        for v, share in zip(variables, shares.T, strict=True)
    ]
    return np.round(np.column_stack(spread), 5)


def headlines() -> dict[str, float]:
    """The factors by FE at one point of each family."""
    found: dict[str, float] = {}
    for (_, case_at, names), point in zip(FAMILIES, ((1, 2, 0.3), (0.15, 1.5, 0.5), (1, 2, 0.1)), strict=True):
        result = compare(case_at(*point))
        found |= {name: factor(result, quantity) for name, (quantity, _) in names.items()}
    return found


def run() -> Study:
    coefficients, summary, panels = {}, [], []
    sections: list[str | Table] = []
    for variables, case_at, names in FAMILIES:
        points = _points(variables)
        results = solve_all([case_at(*point) for point in points.tolist()])
        for name, (quantity, promised) in names.items():
            values = np.array([factor(result, quantity) for result in results])
            fitted = fit_formula(variables, points, values, most_terms=34, good_enough=0.5 * promised)
            errors = fitted(*points.T) / values - 1
            coefficients[name] = asdict(fitted)
            summary.append(
                {"formula": name, "terms": len(fitted.terms), "cases left out": fitted.left_out}
                | {"greatest error on those [%]": 100 * fitted.error, "on all cases [%]": 100 * np.abs(errors).max()}
            )
            panels.append(
                Panel(name, "factor by FE", "error of the formula [%]", [Series("", values, 100 * errors, "points")])
            )
            rows = [
                {v.name: x for v, x in zip(variables, point, strict=True)} | {"FE": y}
                for point, y in zip(points, values, strict=True)
            ]
            sections += [f"## {name}", f"```python\n{fitted.python(name)}\n```", Table(name, rows, printed=False)]
    worst = [100 * fitted["error"] for fitted in coefficients.values()]
    return Study(
        "Factors without the solver",
        f"Short polynomials give a heat-assembled joint's mean and mid-length factors within {worst[0]:.1f} % and "
        f"{worst[1]:.1f} % of FE, and a hollow key's deflection and stress factors within {worst[2]:.1f} % and "
        f"{worst[3]:.1f} %, and a rough fit's edge factor within {worst[4]:.1f} %, on cases left out of the fit. The "
        "first two assume that each part cools evenly, and the last the rough layer's exponent of 0.5.",
        [
            "They are in `jointlab.analytic.factors`, and warn outside their range. The press fit has a sharp-edged "
            "hub on a solid shaft that overhangs by 2d, and its ratios are L/d, D/d, and the smoothing loss over the "
            "effective interference. The key's ratios are wall/width, elastic_length/width and root_radius/wall, and "
            "its factors multiply the full frame. ν is 0.3 throughout.",
            Table("errors", summary),
            Chart("errors", "Every case, whether fitted or left out.", panels),
            *sections,
        ],
        headlines(),
        {"factors.json": json.dumps(coefficients) + "\n"},
    )
