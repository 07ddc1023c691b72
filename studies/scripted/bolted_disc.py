"""The friction radius of a bolted disc against its bolt circle and thickness."""

import numpy as np

from jointlab.analytic.inputs.schema import variant
from jointlab.studies.charts import Band, Chart, Panel, Series
from jointlab.studies.compare import analyse, compare
from jointlab.studies.scripted.page import StressPicture, Study, Table, factor, factor_columns, fe
from jointlab.studies.scripted.specimens import DISC
from jointlab.studies.sweeps.batch import solve_all

CIRCLES = (54, 62, 70, 76, 82, 88, 96, 106)
THICKNESSES = (4, 8, 16, 32)


def headlines() -> dict[str, float]:
    example = compare(DISC)
    return {
        "friction_radius": fe(example, "friction_radius"),
        "factor": factor(example, "friction_radius"),
        "inner_factor": factor(compare(variant(DISC, {"bolt_circle": CIRCLES[0]})), "friction_radius"),
    }


def run() -> Study:
    h, series, rows, limits = headlines(), [], [], []
    for thickness in THICKNESSES:
        results = solve_all([variant(DISC, {"bolt_circle": circle, "disc.thickness": thickness}) for circle in CIRCLES])
        factors = [factor(r, "friction_radius") for r in results]
        series.append(Series(f"disc {thickness} mm thick", CIRCLES, factors, "marked"))
        limits.append(float(np.interp(1, factors, CIRCLES)))
        rows += [
            {"disc thickness [mm]": thickness, "bolt circle [mm]": circle, **factor_columns(r, "friction_radius")}
            for circle, r in zip(CIRCLES, results, strict=True)
        ]
    unsafe = [Band("unsafe: the formula overstates the torque", 0.6, 1, colour=1)]
    panel = Panel("Friction radius", "bolt circle [mm]", "FE / formula", series, unsafe, y_range=(0.6, 1.4))
    return Study(
        "The bolted disc",
        f"Friction acts near the bolt circle, and not at the face's mean radius: at {h['friction_radius']:.1f} mm "
        f"against 40 mm for a 96 mm circle. The formula is unsafe for a circle below {max(limits):.0f} mm, about the "
        f"mean diameter, and at {CIRCLES[0]} mm the joint holds {h['inner_factor']:.0%} of the formula's torque. "
        "This rests on bolts that are smeared into a ring, with their full preload.",
        [
            "Eq. 1 of Protsenko (2011) puts the friction at the mean radius of the flange's face. The flange here is "
            "⌀120 × 14 mm with a 40 mm bore, and the disc is ⌀200. The pressure gathers under the bolts and the "
            "faces part elsewhere. The disc's thickness hardly matters, since a thicker disc spreads the pressure "
            "both inwards and outwards. The bolts are spread into a ring, so the pressure between two bolts is not "
            "resolved.",
            Chart("factor", "The factor on friction radius and torque.", [panel]),
            Table("factor", rows, printed=False),
            StressPicture("stress", "The 96 mm bolt circle.", analyse(DISC)),
        ],
        h,
    )
