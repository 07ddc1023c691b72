"""Ways to relieve a press fit's edge, for one duty."""

from typing import Any

from jointlab.analytic.inputs.schema import variant
from jointlab.studies.batch import solve_all
from jointlab.studies.charts import Chart, Panel, Series, columns
from jointlab.studies.compare import analyse
from jointlab.studies.result import Result
from jointlab.studies.scripted.page import StressPicture, Study, Table, fe
from jointlab.studies.scripted.specimens import PRESS_FIT

SHAPES: dict[str, dict[str, Any]] = {
    "plain": {},
    "edge radius 2 mm": {"hub.edge_radius": 2},
    "hub ends thinned to ⌀55 over 12 mm": {
        "hub.outer_diameter": None,
        "hub.outline": [[0, 55], [12, 85], [36, 85], [48, 55]],
    },
    "groove 6 × 3 mm, flush with the hub": {"shaft.groove": {"width": 6, "depth": 3}},
    "groove 6 × 3 mm, 1 mm under the hub": {"shaft.groove": {"width": 6, "depth": 3, "undercut": 1}},
    "raised seat, flush with the hub": {"shaft.seat": {"length": 48, "height": 4, "radius": 3}},
    "raised seat, hub overhangs 2 mm": {"shaft.seat": {"length": 44, "height": 4, "radius": 3}},
}


def _results() -> dict[str, Result]:
    cases = [variant(PRESS_FIT, changes | {"tolerance": 0.001}) for changes in SHAPES.values()]
    return dict(zip(SHAPES, solve_all(cases), strict=True))


def _changes(results: dict[str, Result], name: str) -> list[float]:
    return [(result[name].fe or 0) / (results["plain"][name].fe or 1) - 1 for result in results.values()]


def headlines() -> dict[str, float]:
    results = _results()
    keys = ("plain", "radius", "thinned", "groove", "undercut", "seat", "overhang")
    return {
        f"{key}_{label}": 1 + change
        for label, name in (("edge", "edge_pressure"), ("torque", "slip_torque"))
        for key, change in list(zip(keys, _changes(results, name), strict=True))[1:]
    }


def run() -> Study:
    h, results = headlines(), _results()
    rows, series = [], []
    pictures: list[StressPicture] = []
    changes = zip(results.items(), _changes(results, "edge_pressure"), _changes(results, "slip_torque"), strict=True)
    for (shape, result), edge, torque in changes:
        peak, analysis = result["peak_pressure"], analyse(variant(PRESS_FIT, SHAPES[shape]))
        rows.append(
            {
                "shape": shape,
                "edge pressure [MPa]": result["edge_pressure"].fe,
                "edge ±": result["edge_pressure"].error,
                "edge change": f"{edge:+.0%}",
                "peak": f"singular, exponent {peak.exponent:.2f}"
                if peak.exponent
                else f"{fe(result, 'peak_pressure'):.0f} MPa",
                "slip torque [N·m]": fe(result, "slip_torque"),
                "torque change": f"{torque:+.1%}",
            }
        )
        z, pressure, *_ = columns(analysis.result, "pressure")
        series.append(Series(shape, z[z < 12], pressure[z < 12]))
        if shape.startswith("hub ends") or shape.endswith(("overhangs 2 mm", "3 mm, flush with the hub")):
            pictures.append(
                StressPicture(f"stress_{len(pictures) + 1}", f"von Mises stress: {shape}.", analysis.fields())
            )

    def effect(key: str) -> str:
        return f"{h[f'{key}_edge'] - 1:+.0%} (torque {h[f'{key}_torque'] - 1:+.1%})"

    return Study(
        "Relieving the edge",
        f"Thinned hub ends change the edge pressure by {effect('thinned')}. A raised seat flush with the hub's face "
        f"gives {effect('seat')} and a flush groove {effect('groove')}, and both remove the singularity. A hub that "
        f"overhangs its seat gives {effect('overhang')}, and an edge radius, though its peak is finite, "
        f"{effect('radius')}.",
        [
            "The duty is that of the paper's specimen: a 48 mm hub of ⌀85 on a 49 mm steel shaft, with 40 µm of "
            "interference and friction of 0.4, joined without friction. Most edges have no peak, so the edge "
            "pressure is the mean over the last 0.49 mm of contact.",
            Table("shapes", rows),
            Chart(
                "pressure",
                "The pressure near the left edge.",
                [Panel("", "from the hub's face [mm]", "pressure [MPa]", series, y_range=(0, 260))],
            ),
            "Whichever part reaches past the end of contact props up the other. So the pressure is bounded where "
            "both end together, and a hub that overhangs its seat or a groove only moves the singular edge from the "
            "hub to the shaft. A flush edge needs the hub placed accurately.",
            "Pressure is not fatigue strength. An overhanging hub is used because it takes the edge of contact away "
            "from the shaft's bending stress, and a groove or a fillet is a notch of its own. Bending is not "
            "modelled here.",
            *pictures,
        ],
        h,
    )
