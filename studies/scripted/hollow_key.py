"""The frame model against FE, and whether a hollow end lowers the load peak on the shaft."""

from jointlab.analytic.inputs.schema import variant
from jointlab.analytic.joints.hollow_key import HollowKey
from jointlab.studies.batch import solve_all
from jointlab.studies.charts import Band, Chart, Panel, Series
from jointlab.studies.compare import analyse, compare
from jointlab.studies.joints.hollow_key import gap_closed, load_panel
from jointlab.studies.scripted.page import StressPicture, Study, Table, factor, factor_columns, fe, formula
from jointlab.studies.scripted.specimens import KEY

WIDTH = KEY.section[0]
WALLS = (0.02, 0.035, 0.05, 0.075, 0.1, 0.14, 0.18, 0.24, 0.3)
LENGTHS = (0.5, 1, 2, 3)
WHOLE = variant(KEY, {"line_load": None, "torque": 300, "shaft_diameter": 49, "key_length": 80})
WHOLE_KEYS: dict[str, dict[str, float]] = {
    "as above": {},
    "peak over 1 mm": {"peak_length": 1},
    "peak over 14 mm": {"peak_length": 14},
    "wall 1.5 mm": {"wall": 1.5},
    "wall 4 mm": {"wall": 4},
    "wall 4 mm, ends 4 mm": {"wall": 4, "elastic_length": 4},
    "ends 7 mm": {"elastic_length": 7},
    "ends 24 mm": {"elastic_length": 24},
    "key 50 mm": {"key_length": 50},
    "key 120 mm": {"key_length": 120},
}


def shaped(wall: float, length: float, radius: float = 0.4) -> HollowKey:
    """The key with its wall and length in widths, and its root radius in walls."""
    return variant(KEY, {"wall": wall * WIDTH, "elastic_length": length * WIDTH, "root_radius": radius * wall * WIDTH})


def headlines() -> dict[str, float]:
    end, whole = compare(KEY), compare(WHOLE)
    return {
        "deflection_factor": factor(end, "deflection"),
        "stress_factor": factor(end, "wall_stress"),
        "gap_closed": gap_closed(end),
        "peak_load_ratio": fe(whole, "peak_load_ratio"),
        "stiffness_ratio": fe(whole, "hollow_stiffness") / fe(whole, "solid_stiffness"),
    }


def _within_a_tenth(factors: list[float]) -> str:
    good = [wall for wall, value in zip(WALLS, factors, strict=True) if abs(value - 1) <= 0.1]
    return f"{min(good):g}–{max(good):g}" if len(good) > 1 else f"{good[0]:g}" if good else "nowhere"


def _factors() -> list[Chart | Table]:
    curves: dict[str, list[Series]] = {"deflection": [], "refined deflection": [], "wall_stress": []}
    rows, ranges = [], []
    for length in LENGTHS:
        results = solve_all([shaped(wall, length) for wall in WALLS])
        factors = {name: [factor(r, name) for r in results] for name in ("deflection", "wall_stress")}
        factors["refined deflection"] = [fe(r, "deflection") / formula(r, "refined_deflection") for r in results]
        for name, lines in curves.items():
            lines.append(Series(f"length/width {length:g}", WALLS, factors[name], "marked"))
        ranges.append(
            {"length/width": length} | {f"{name}: wall/width": _within_a_tenth(factors[name]) for name in curves}
        )
        rows += [
            {
                "length/width": length,
                "wall/width": wall,
                **factor_columns(r, "deflection"),
                **factor_columns(r, "wall_stress"),
            }
            for wall, r in zip(WALLS, results, strict=True)
        ]
    titles = ("Deflection, full frame", "Deflection, refined frame", "Wall stress, full frame")
    band = [Band("within 10 %", 0.9, 1.1)]
    panels = [
        Panel(title, "wall / width", "FE / frame", lines, band)
        for title, lines in zip(titles, curves.values(), strict=True)
    ]
    return [
        Chart("factors", "The root radius is 0.4 of the wall.", panels),
        Table("factors", rows, printed=False),
        Table("within_10_percent", ranges),
    ]


def run() -> Study:
    h, whole = headlines(), analyse(WHOLE)
    results = solve_all([variant(WHOLE, changes) for changes in WHOLE_KEYS.values()])
    rows = [
        {
            "key": label,
            "solid peak [N/mm]": fe(r, "solid_peak_load"),
            "hollow peak [N/mm]": fe(r, "hollow_peak_load"),
            "ratio": fe(r, "peak_load_ratio"),
            "hollow peak at [mm]": r["hollow_peak_position"].fe,
            "stiffness ratio": fe(r, "hollow_stiffness") / fe(r, "solid_stiffness"),
            "wall stress [MPa]": r["hollow_wall_stress"].fe,
        }
        for label, r in zip(WHOLE_KEYS, results, strict=True)
    ]
    ratios = [fe(r, "peak_load_ratio") for r in results]
    worse = [label for label, ratio in zip(WHOLE_KEYS, ratios, strict=True) if ratio > 1]
    verdict = "holds" if h["peak_load_ratio"] < 1 else "fails"
    return Study(
        "The key with hollow ends",
        f"The claim {verdict} for our 14 × 9 × 80 mm key, in 2D: hollow ends bring the peak load on the shaft to "
        f"{h['peak_load_ratio']:.2f} of a solid key's and move it inwards, at {h['stiffness_ratio']:.2f} of the "
        "stiffness. It is no rule: over the keys and averages tried the ratio is "
        f"{min(ratios):.2f}–{max(ratios):.2f}. The frame model is too stiff for real walls: FE gives "
        f"{h['deflection_factor']:.2f} times its deflection and {h['stress_factor']:.2f} times its stress.",
        [
            "## Does it relieve the shaft?",
            "Strilets and Strilets state that a hollow end lowers the load peak where the torque enters, without "
            "computing it. Here the key lies between a rigid hub and a 49 mm shaft that twists under 300 N·m. Its "
            "walls are 2.5 mm thick and its slots 14 mm long. Peaks are means over 3.5 mm.",
            Chart(
                "load",
                "The hollow end hands its load to the start of the solid core.",
                [load_panel(WHOLE, whole.result)],
            ),
            "The thin wall does not carry the even load that the paper assumes. It bends away from the shaft, and "
            "touches only at its root and at the tip of the flank.",
            Table("whole_key", rows),
            f"The ratio exceeds 1 for: {'; '.join(worse) or 'none of these'}. Part of the gain is that the solid "
            "key's flank ends in a hard edge, so the gain shrinks as the mean is taken over more of the flank. Long "
            "slots leave a short core to carry the whole torque.",
            "The model is plane. It leaves out the key's tipping, the keyway's notch, friction, clearance, and the "
            "local give of shaft and hub, which would soften the solid key's peak. It says nothing about fatigue "
            "life.",
            StressPicture(
                "whole_key",
                "von Mises stress in the whole hollow key. Torque enters at the left.",
                [f for f in whole.fields() if f.scene == "hollow_key"],
            ),
            "## The frame against FE",
            "The frame counts bending alone, between rigid clamps. The refined frame adds shear, axial strain and a "
            f"root that gives, and closes {h['gap_closed']:.0%} of the gap in deflection for the key above. The "
            "stress factor holds the fillet's concentration, so it does not tend to 1. The table gives the walls "
            "tried for which a frame is within 10 %.",
            *_factors(),
            StressPicture("hollow_end", "von Mises stress in one clamped end under 100 N/mm.", analyse(KEY).fields()),
        ],
        h,
    )
