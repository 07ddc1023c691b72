"""The claimed K = 1.2–1.3 for heat assembly, beside the paper's measurements and FE."""

import numpy as np

from jointlab.analytic import lame
from jointlab.analytic.inputs.schema import variant
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.studies.batch import solve_all
from jointlab.studies.calibration import Group, calibrate
from jointlab.studies.charts import Band, Chart, Panel, Series, columns, level
from jointlab.studies.compare import analyse, formulas
from jointlab.studies.scripted.page import Study, Table, factor, factor_columns, fe
from jointlab.studies.scripted.specimens import MEASUREMENTS, PRESS_FIT, Measurement
from jointlab.studies.specimen import Specimen

CLAIM = (1.2, 1.3)
FRICTIONS = (0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6)
TYPICAL = {"heat": 0.44, "press": 0.24}  # the middle of each group's friction
UNKNOWNS = {
    "as assumed": {},
    "hub diameter 75 mm": {"hub.outer_diameter": 75},
    "hub diameter 100 mm": {"hub.outer_diameter": 100},
    "no overhang": {"shaft.overhang": 0},
    "overhang 5 mm": {"shaft.overhang": 5},
    "10 mm bore for the gauge wires": {"shaft.bore": 10},
}


def joined(assembly: str, friction: float) -> PressFit:
    return variant(PRESS_FIT, {"assembly": assembly, "friction": friction})


def friction_of(m: Measurement) -> float:
    """As printed for heat. The press rows repeat the heat rows, so theirs is worked out again by eq. 8."""
    if m.assembly == "heat":
        return m.friction
    return round(lame.friction_from_slip(1000 * m.slip_force, m.lame, PRESS_FIT.diameter, PRESS_FIT.length), 3)


def measured_groups() -> dict[str, Group]:
    specimens = [
        Specimen(
            row,
            m.assembly,
            variant(joined(m.assembly, friction_of(m)), {"interference": m.interference / 1000}),
            {"mid_pressure": m.pressure},
        )
        for row, m in enumerate(MEASUREMENTS, start=1)
    ]
    return {group.label: group for group in calibrate(specimens, ["interference"], claim=CLAIM).groups}


def headlines() -> dict[str, float]:
    heat, press = measured_groups().values()
    assert heat.formula.interval and press.fe
    low, high, usual = solve_all([joined("heat", f) for f in (0.376, 0.515, 0.15)])
    twisted = analyse(variant(joined("heat", TYPICAL["heat"]), {"torque": 500, "tolerance": 0.02})).result
    return {
        "measured_heat": heat.formula.mean,
        "measured_heat_low": heat.formula.interval[0],
        "measured_heat_high": heat.formula.interval[1],
        "measured_press": press.formula.mean,
        "measured_press_over_fe": press.fe.mean,
        "heat_over_press": float(
            np.mean([a.measured / b.measured for a, b in zip(heat.data, press.data, strict=True)])
        ),
        "mid_low": factor(low, "mid_pressure"),
        "mid_high": factor(high, "mid_pressure"),
        "mean_low": factor(low, "mean_pressure"),
        "mean_high": factor(high, "mean_pressure"),
        "mid_usual": factor(usual, "mid_pressure"),
        "full_slip": max(twisted.curves["micro_slip"]["torque [N·m]"]) / (twisted["slip_torque"].formula or 1),
    }


def _against_friction(groups: dict[str, Group]) -> tuple[Chart, Table]:
    panels, rows = [], []
    for assembly, group in groups.items():
        results = solve_all([joined(assembly, f) for f in FRICTIONS])
        frictions = [friction_of(m) for m in MEASUREMENTS if m.assembly == assembly]
        series = [
            Series("FE at mid-length", FRICTIONS, [factor(r, "mid_pressure") for r in results]),
            Series("FE, mean over the length", FRICTIONS, [factor(r, "mean_pressure") for r in results], colour=2),
            Series("measured", frictions, [o.measured / o.formula for o in group.data], "points", -1),
        ]
        low, high = group.formula.interval or (0, 0)
        bands = [
            Band(
                "measured mean, 95 %",
                low,
                high,
                [min(frictions) - 0.02, max(frictions) + 0.02],
            )
        ]
        bands += [Band("claimed K", *CLAIM, colour=1)] * (assembly == "heat")
        panels.append(
            Panel(f"{assembly.capitalize()} assembly", "friction", "pressure / Lamé", series, bands, y_range=(0.6, 1.5))
        )
        rows += [
            {
                "assembly": assembly,
                "friction": f,
                **factor_columns(r, "mid_pressure"),
                **factor_columns(r, "mean_pressure"),
            }
            for f, r in zip(FRICTIONS, results, strict=True)
        ]
    return Chart("factors", "The claim, the measurements and FE, against friction.", panels), Table(
        "factors", rows, printed=False
    )


def _gauge_place() -> Chart:
    series = []
    for assembly, friction in TYPICAL.items():
        z, pressure, uniform, *_ = columns(analyse(joined(assembly, friction)).result, "pressure")
        series.append(Series(f"{assembly}, friction {friction}", z, pressure / uniform))
    panel = Panel(
        "What a gauge would read",
        "its place along the joint [mm]",
        "pressure / Lamé",
        [*series, level("Lamé", z, 1)],
        [Band("claimed K", *CLAIM, colour=1)],
        y_range=(0.5, 1.6),
    )
    return Chart(
        "gauge_place", "The pressure along the joint after each assembly. The hub is pressed on from the left.", [panel]
    )


def _sensitivity() -> Table:
    paper = formulas(PRESS_FIT).values["mean_pressure"]
    rows = []
    for label, changes in UNKNOWNS.items():
        heat, press = solve_all([variant(joined(*pair), changes) for pair in TYPICAL.items()])
        rows.append(
            {
                "specimen": label,
                "heat, mid": fe(heat, "mid_pressure") / paper,
                "heat, mean": fe(heat, "mean_pressure") / paper,
                "press, mid": fe(press, "mid_pressure") / paper,
                "press, mean": fe(press, "mean_pressure") / paper,
                "heat / press, mid": fe(heat, "mid_pressure") / fe(press, "mid_pressure"),
            }
        )
    return Table("sensitivity", rows)


def _statistics(groups: dict[str, Group]) -> Table:
    rows = [
        {"assembly": label, "measured over": source, "mean": stats.mean}
        | dict(zip(("95 % from", "to"), stats.interval or (), strict=True))
        for label, group in groups.items()
        for source, stats in (("Lamé", group.formula), ("FE at mid-length", group.fe))
        if stats
    ]
    return Table("statistics", rows)


def run() -> Study:
    h, groups, sensitivity = headlines(), measured_groups(), _sensitivity()
    claim, thin = groups["heat"].claim, sensitivity.rows[1]
    assert claim
    data = [
        {
            "assembly": m.assembly,
            "interference [um]": m.interference,
            "friction": friction_of(m),
            "mid_pressure [MPa]": m.pressure,
        }
        for m in MEASUREMENTS
    ]
    return Study(
        "The assembly factor K",
        "Use K = 1.2–1.3 only for the local pressure at mid-length of a heat-assembled joint with high friction: FE "
        f"gives {h['mid_low']:.2f}–{h['mid_high']:.2f} at the paper's 0.38–0.52, and {h['mid_usual']:.2f} at 0.15. "
        f"For holding torque use K = 1.0: the mean pressure is only {h['mean_low']:.2f}–{h['mean_high']:.2f} times "
        f"Lamé's, and {h['full_slip']:.2f} by the time the joint slips. The paper's four heat measurements "
        f"({h['measured_heat']:.2f}, 95 % interval {h['measured_heat_low']:.2f}–{h['measured_heat_high']:.2f}) "
        f"{claim.verdict} the claim. Its press measurements, {h['measured_press_over_fe']:.2f} of FE, remain "
        "unexplained by elasticity.",
        [
            "These figures are for the paper's proportions, L/d ≈ 1 and D/d ≈ 1.7. For others, see the "
            "[closed forms](../closed-forms/README.md).",
            *_against_friction(groups),
            "## What the measurements support",
            "The data are Table 1 of I. F. Malitsky and I. P. Smirnov (2019), DOI "
            "10.32820/2079-1747-2019-24-108-114. The paper does not say where along the joint they were read, and we "
            "take them as mid-length values. In our copy the press rows repeat the friction of the heat rows, so "
            "theirs is worked out from the slip forces.",
            Table("measurements", data),
            _statistics(groups),
            "The heat interval holds both 1 and the claim. If mean and scatter stayed as they are, about "
            f"{claim.specimens} specimens in all would settle it, against the claim. One ratio does land in the "
            f"claimed range: measured heat over measured press pressure has a mean of {h['heat_over_press']:.2f}, "
            f"where FE gives {sensitivity.rows[0]['heat / press, mid']:.2f} at mid-length.",
            "## What mechanics predicts",
            "A cooling hub also shrinks along its axis. Friction resists that, the hub is left in axial tension, and "
            "its Poisson contraction adds pressure in the middle while the ends lose some. A long joint that sticks "
            "throughout would reach 1/(1 − ν) = 1.43. This is a possible cause of the claimed K and not a proof, "
            "since the paper derived its friction from Lamé's pressure.",
            "The gain does not last. Once the surfaces slide round, friction no longer holds the axial tension. "
            f"Twisting the heat-assembled specimen to full slip gives {h['full_slip']:.3f} times the formula's "
            "torque, as for a joint made without friction. The heat specimens' higher slip forces then suggest "
            "higher friction, and not higher pressure.",
            "Pressing leaves a pressure close to Lamé's at any friction. Surfaces that flatten or wear as the hub "
            "slides on would lose interference, which would lower the measurements. The paper gives no roughness "
            "with which to test that, and the interval of four specimens does not rule out chance.",
            "## What the paper leaves unknown",
            "The gauge's place matters most for heat assembly: only the middle of the joint reaches the claimed range.",
            _gauge_place(),
            f"The table gives FE over the paper's own Lamé pressure, for friction of {TYPICAL['heat']} in heat and "
            f"{TYPICAL['press']} in press assembly. The hub's diameter is not printed; 85 mm follows from the paper's "
            f"C2 = 2.3. A 75 mm hub would bring FE to {thin['heat, mid']:.2f} and {thin['press, mid']:.2f}, near both "
            "measured means, but it contradicts that C2, and we do not adopt it.",
            sensitivity,
        ],
        h,
    )
