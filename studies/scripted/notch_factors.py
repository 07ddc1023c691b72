"""Published fits of stress concentration against FE, and fits of our own."""

import json
import math
from dataclasses import asdict
from itertools import product
from typing import Any

import numpy as np

from jointlab.analytic import din743, notches
from jointlab.analytic.din743 import LOADS, Kind
from jointlab.analytic.inputs import Array
from jointlab.analytic.joints.custom.settings import Custom
from jointlab.analytic.short_formula import ShortFormula, Variable
from jointlab.studies.charts import Band, Chart, Panel, Series
from jointlab.studies.scripted.page import Study, Table, fe
from jointlab.studies.scripted.specimens import STEEL
from jointlab.studies.sweeps.batch import solve_all
from jointlab.studies.sweeps.fitting import fit_formula

HOLES = (0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)  # d/W
KINDS: tuple[Kind, ...] = ("shoulder", "groove")
STEPS = (1.05, 1.1, 1.2, 1.35, 1.5, 2, 3)  # D/d
RADII = (0.01, 0.016, 0.025, 0.05, 0.08, 0.125, 0.2, 0.3)  # r/d
SHOWN = (1.1, 1.5, 3)
_VARIABLES = Variable("step_ratio", 0.05, 2, 0.3, True), Variable("radius_ratio", 0.01, 0.3, 0.05, True)
_PEAK = {"unit": "MPa", "field": "principal", "take": "max", "on": ["bar.notch"]}
PILKEY, DIN = "Pilkey off by [%]", "DIN 743 off by [%]"


def _bar(kind: str, outline: list[dict[str, Any]], **rest: Any) -> Custom:
    return Custom.model_validate(
        {"kind": kind, "tolerance": 0.005, "bodies": {"bar": STEEL | {"outline": outline}}, **rest}
    )


def strip(ratio: float) -> Custom:
    """Under a net stress of 1 MPa, so that the hole's stress is its factor."""
    outline: list[dict[str, Any]] = [{"at": [ratio, 0], "edge": "base"}, {"at": [1, 0]}, {"at": [1, 6], "edge": "end"}]
    outline += [{"at": [0, 6], "edge": "middle"}, {"at": [0, ratio], "edge": "notch", "centre": [0, 0]}]
    supports = [{"on": ["bar.base"], "fix": "y"}, {"on": ["bar.middle"], "fix": "x"}]
    loads = [{"on": ["bar.end"], "pressure": ratio - 1}]
    return _bar("plane_stress", outline, supports=supports, loads=loads, quantities={"notch": _PEAK})


def shaft(kind: Kind, ratio: float, radius_ratio: float) -> Custom:
    """Of radius 1 at the notch, with a step for each load, whose nominal stress is 1 MPa.

    A radius larger than the step runs out on the thick part, short of a quarter circle.
    """
    radius, length = 2 * radius_ratio, 4 * ratio
    rise = min(ratio - 1, radius)
    run = math.sqrt(radius**2 - (radius - rise) ** 2)
    arc = {"edge": "notch", "centre": [1 + radius, 0]}
    outline: list[dict[str, Any]] = [
        {"at": [0, -length], "edge": "base"},
        {"at": [ratio, -length]},
        {"at": [ratio, -run]},
    ]
    outline.append({"at": [1 + rise, -run], **arc})
    if kind == "groove":
        outline += [
            {"at": [1, 0], **arc},
            {"at": [1 + rise, run]},
            {"at": [ratio, run]},
            {"at": [ratio, length], "edge": "end"},
        ]
    else:
        outline += [{"at": [1, 0]}, {"at": [1, length], "edge": "end"}]
    sizes = {"force": [0, math.pi], "moment": math.pi / 4000, "torque": math.pi / 2000}
    return _bar(
        "axisymmetric",
        [*outline, {"at": [0, length]}],
        supports=[{"on": ["bar.base"], "fix": "all"}],
        loads=[
            {"on": ["bar.end"], key: size, "steps": [step]} for step, (key, size) in enumerate(sizes.items(), start=1)
        ],
        quantities={load: _PEAK | {"step": step} for step, load in enumerate(LOADS, start=1)},
    )


def headlines() -> dict[str, float]:
    half, usual = solve_all([strip(0.5), shaft("shoulder", 1.5, 0.05)])
    return {
        "half_width_hole": fe(half, "notch"),
        "usual_shoulder": fe(usual, "tension"),
        "in_bending": fe(usual, "bending"),
    }


def _rows(kind: Kind) -> dict[str, list[dict[str, Any]]]:
    """By load. Pilkey's fits are left out beyond their stated range."""
    shapes, rows = list(product(STEPS, RADII)), dict[str, list[dict[str, Any]]]({load: [] for load in LOADS})
    for (ratio, radius), result in zip(shapes, solve_all([shaft(kind, *shape) for shape in shapes]), strict=True):
        for load in LOADS:
            factor, sharpness, (low, high) = (
                fe(result, load),
                (ratio - 1) / 2 / radius,
                notches.PILKEY_RANGES[kind, load],
            )
            fitted = notches.pilkey(kind, load, ratio, sharpness) if low <= sharpness <= high else None
            row = {"notch": kind, "load": load, "D/d": ratio, "r/d": radius, "FE": factor, "FE ±": result[load].error}
            alpha = din743.form_factor(kind, load, 1, ratio, radius)
            rows[load].append(row | {PILKEY: fitted and 100 * (fitted / factor - 1), DIN: 100 * (alpha / factor - 1)})
    return rows


def _column(rows: list[dict[str, Any]], head: str) -> Array:
    return np.array([row[head] for row in rows], dtype=float)


def _fit(rows: list[dict[str, Any]]) -> ShortFormula:
    """Of FE over the standard's α, which already has the right limits."""
    inputs = np.column_stack([_column(rows, "D/d") - 1, _column(rows, "r/d")])
    return fit_formula(_VARIABLES, inputs, 1 / (1 + _column(rows, DIN) / 100), most_terms=20, good_enough=4e-3)


def _panel(kind: str, load: str, rows: list[dict[str, Any]]) -> Panel:
    def column(ratio: float, head: str) -> Array:
        return _column([row for row in rows if row["D/d"] == ratio], head)

    series = [Series(f"Pilkey, D/d {r:g}", RADII, column(r, PILKEY), "marked", index) for index, r in enumerate(SHOWN)]
    series += [Series(f"DIN 743, D/d {r:g}", RADII, column(r, DIN), "dashed", index) for index, r in enumerate(SHOWN)]
    unsafe = [Band("unsafe: too low", -30, 0, colour=4)]
    return Panel(f"A {kind} in {load}", "r / d", "off by [%]", series, unsafe, "x", (-30, 20))


def run() -> Study:
    h, found = headlines(), {(kind, load): rows for kind in KINDS for load, rows in _rows(kind).items()}
    fits = {key: _fit(rows) for key, rows in found.items()}
    holes = [
        {
            "d/W": x,
            "fit": (fit := notches.hole_in_strip(x)),
            "FE": fe(r, "notch"),
            "fit off by [%]": 100 * (fit / fe(r, "notch") - 1),
        }
        for x, r in zip(HOLES, solve_all(list(map(strip, HOLES))), strict=True)
    ]
    spans = {
        head: {key: (np.nanmin(_column(rows, head)), np.nanmax(_column(rows, head))) for key, rows in found.items()}
        for head in (PILKEY, DIN)
    }
    summary = [
        {"notch": kind, "load": load}
        | {head: "{:+.1f} to {:+.1f}".format(*spans[head][kind, load]) for head in spans}
        | {"ours, on shapes left out [%]": f"± {100 * fits[kind, load].error:.1f}"}
        for kind, load in found
    ]
    worst = {head: min(own, key=lambda key: own[key][0]) for head, own in spans.items()}
    hole = max(abs(row["fit off by [%]"]) for row in holes)
    return Study(
        "Fits of stress concentration",
        "The handbooks' factors for a shaft's shoulders and grooves are often too low, and so unsafe. Pilkey's fits "
        f"are up to {-spans[PILKEY][worst[PILKEY]][0]:.0f} % under FE, for a {' in '.join(worst[PILKEY])}, and DIN "
        f"743's α up to {-spans[DIN][worst[DIN]][0]:.0f} %, for a {' in '.join(worst[DIN])}. Our own fits are within "
        f"{100 * max(fit.error for fit in fits.values()):.1f} % on shapes that they were not fitted to. The usual "
        f"cubic for a hole in a strip is within {hole:.1f} %. All this is for the greatest principal stress of an "
        "elastic part with ν = 0.3.",
        [
            f"Each of {len(STEPS) * len(RADII)} shoulders and as many U-shaped grooves is a [custom "
            "model](../../docs/custom.md), with D/d from 1.05 to 3 and r/d from 0.01 to 0.3. We took Pilkey's fits "
            "to Peterson's *Stress Concentration Factors*, and the form factor α of DIN 743, as others quote them, "
            "and have seen neither source. Pilkey's are compared only within their stated ranges of h/r, where h = "
            "(D − d)/2.",
            Table("summary", summary),
            *(
                Chart(
                    f"{kind}s",
                    f"How far each fit lies from FE, for a {kind}.",
                    [_panel(kind, load, found[kind, load]) for load in LOADS],
                )
                for kind in KINDS
            ),
            f"For a shoulder with D/d = 1.5 and r = d/20, FE gives {h['usual_shoulder']:.2f} in tension and "
            f"{h['in_bending']:.2f} in bending. The thick part is two of its diameters long, and a short collar is a "
            "milder notch. Where r exceeds h, the fillet is tangent to the thin part and runs out on the thick one.",
            Table("shafts", [row for rows in found.values() for row in rows], printed=False),
            "## Our fits",
            "Each is α times a short polynomial, fitted to three quarters of the shapes and scored on the rest. They "
            "are `shoulder_factor` and `groove_factor` in [`jointlab.analytic.factors`](../../docs/python.md).",
            "## A hole in a strip",
            "The fit is 3 − 3.13x + 3.66x² − 1.53x³, with x = d/W, on the net stress. The strip is thin, so in plane "
            "stress. In a thick one the stress is a little higher at mid-thickness.",
            Table("strip", holes),
        ],
        h,
        {"notch_factors.json": json.dumps({"_".join(key): asdict(fit) for key, fit in fits.items()}) + "\n"},
    )
