"""How the edge pressure and the mean factor depend on the joint's proportions."""

import numpy as np

from jointlab.analytic.inputs.schema import variant
from jointlab.studies.batch import solve_all
from jointlab.studies.charts import Chart, Panel, Series, columns, level
from jointlab.studies.compare import analyse, compare
from jointlab.studies.scripted.page import StressPicture, Study, Table, factor, factor_columns, fe, formula
from jointlab.studies.scripted.specimens import PRESS_FIT

D = PRESS_FIT.diameter
RATIOS = {
    "overhang / d": ("shaft.overhang", (0, 0.01, 0.025, 0.05, 0.1, 0.2, 0.35, 0.5, 1)),
    "L / d": ("length", (0.1, 0.2, 0.35, 0.5, 1, 2, 5)),
    "D / d": ("hub.outer_diameter", (1.1, 1.25, 1.5, 2, 3, 5)),
}
RADII = (0.1, 0.25, 0.5, 1, 2, 4)


def headlines() -> dict[str, float]:
    sharp, rounded = compare(PRESS_FIT), compare(variant(PRESS_FIT, {"hub.edge_radius": 2}))
    return {
        "mean_factor": factor(sharp, "mean_pressure"),
        "exponent": sharp["peak_pressure"].exponent or 0,
        "factor_at_1mm": fe(sharp, "pressure_at_1mm") / formula(sharp, "mean_pressure"),
        "edge_zone_length": fe(sharp, "edge_zone_length"),
        "rounded_peak_factor": factor(rounded, "peak_pressure"),
    }


def _profiles() -> Chart:
    along, near = [], []
    for colour, radius in enumerate((0, 0.5, 2)):
        z, pressure, lame, *_ = columns(analyse(variant(PRESS_FIT, {"hub.edge_radius": radius})).result, "pressure")
        label = f"FE, edge radius {radius:g} mm" if radius else "FE, sharp edge"
        if not radius:
            along = [Series(label, z, pressure), level("Lamé", z, lame[0])]
        from_edge = z - (z[np.argmax(pressure > 0) - 1] if radius else 0)
        shown = (from_edge > 2e-4) & (z < PRESS_FIT.length / 2)
        near.append(Series(label, from_edge[shown], pressure[shown], colour=colour))
    near.append(level("Lamé", [2e-4, 24], lame[0]))
    panels = [
        Panel("Lamé misses the hub's edges", "along the joint [mm]", "contact pressure [MPa]", along, y_range=(0, 160)),
        Panel(
            "The edge, magnified",
            "from the end of contact [mm]",
            "contact pressure [MPa]",
            near,
            log="x",
            y_range=(0, 1100),
        ),
    ]
    return Chart(
        "pressure", "Contact pressure by FE and by Lamé, for a 49 mm steel shaft with 40 µm of interference.", panels
    )


def run() -> Study:
    h, rows, panels = headlines(), [], []
    for label, (key, ratios) in RATIOS.items():
        results = solve_all([variant(PRESS_FIT, {key: ratio * D, "tolerance": 0.001}) for ratio in ratios])
        means = [factor(result, "mean_pressure") for result in results]
        edges = np.array(
            [(r["edge_pressure"].fe, r["edge_pressure"].error, formula(r, "mean_pressure")) for r in results]
        ).T
        edge, error = edges[:2] / edges[2]
        series = [
            Series("edge", ratios, edge, "marked", 1),
            Series("mean", ratios, means, "marked", 0),
            level("Lamé", ratios, 1),
        ]
        panels.append(Panel("", label, "FE / Lamé", series, log="x" if ratios[0] else "", y_range=(0.9, 2.4)))
        for ratio, result, *at_edge in zip(ratios, results, edge, error, strict=True):
            rows.append(
                {"varied": label, "value": ratio, **factor_columns(result, "mean_pressure")}
                | dict(zip(("edge factor", "edge ±"), at_edge, strict=True))
            )
    short = next(row for row in rows if row["varied"] == "L / d")
    rounded = solve_all([variant(PRESS_FIT, {"hub.edge_radius": radius}) for radius in RADII])
    by_radius = [
        {"edge radius [mm]": radius, "peak [MPa]": fe(r, "peak_pressure")}
        | factor_columns(r, "peak_pressure")
        | factor_columns(r, "mean_pressure")
        for radius, r in zip(RADII, rounded, strict=True)
    ]
    return Study(
        "The pressure at a press fit's edge",
        f"Lamé's mean pressure is within {h['mean_factor'] - 1:.0%} for the paper's specimen, but a sharp edge has no "
        f"peak: the pressure grows as distance^{h['exponent']:.3f}, and is {h['factor_at_1mm']:.2f} times Lamé's 1 mm "
        f"from the edge. A 2 mm edge radius still gives a peak of {h['rounded_peak_factor']:.1f} times Lamé's.",
        [
            _profiles(),
            "The joint is the specimen of Malitsky and Smirnov (2019): d = 49 mm, L = 48 mm, a hub of D = 85 mm and "
            "one steel, here joined without friction on a shaft that overhangs by d. The shaft outside the hub is "
            "not pressed, so it props up the part just inside. The pressure is over 10 % above Lamé's for "
            f"{h['edge_zone_length']:.1f} mm from each edge.",
            StressPicture("stress", "von Mises stress in the specimen, and at one edge.", analyse(PRESS_FIT).fields()),
            "## Proportions",
            "A sharp edge has no peak to compare, so the edge factor is the mean pressure over the last 0.01·d of the "
            "contact, over Lamé's. One proportion changes at a time. With no overhang Lamé is exact. The mean factor "
            f"matters for short hubs: it is {short['mean_pressure factor']:.2f} at L/d = {short['value']:g}.",
            Chart("proportions", "Edge and mean factors against overhang, hub length and hub diameter.", panels),
            Table("proportions", rows),
            "## Edge radius",
            "Rounding makes the peak finite, but hardly lowers it. The contact climbs only micrometres of the "
            "radius, so the edge stays nearly as hard as a sharp one. These are elastic peaks, and structural steel "
            "would yield under all of them.",
            Table("edge_radius", by_radius),
        ],
        h,
    )
