"""The claimed K = 1.2–1.3 for heat assembly, beside FE with real heat flow and the paper's measurements."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from jointlab.analytic.inputs.schema import variant
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.studies.charts import Band, Chart, Panel, Series, columns, level
from jointlab.studies.compare import analyse, formulas
from jointlab.studies.joints.press_fit.charts import cooling_chart
from jointlab.studies.scripted import measured_fits
from jointlab.studies.scripted.measured_fits import CLAIM, GAUGING
from jointlab.studies.scripted.page import Study, Table, factor, factor_columns, fe
from jointlab.studies.scripted.specimens import PRESS_FIT, cooled, finished
from jointlab.studies.sweeps.batch import solve_all

TYPICAL = {"heat": 0.44, "press": 0.24}  # the middle of each group's friction
FRICTIONS = (0.05, 0.15, 0.25, 0.376, 0.515)
UNKNOWNS = {
    "as assumed": {},
    "hub diameter 75 mm": {"hub.outer_diameter": 75},
    "hub diameter 100 mm": {"hub.outer_diameter": 100},
    "no overhang": {"shaft.overhang": 0},
    "10 mm bore for the gauge wires": {"shaft.bore": 10},
}
PLACES = {"mid_pressure": "mid-length", "mean_pressure": "mean"}


def joined(assembly: str, friction: float) -> PressFit:
    return variant(PRESS_FIT, {"assembly": assembly, "friction": friction})


def shrunk(friction: float = TYPICAL["heat"], **joining: float) -> PressFit:
    return cooled(joined("heat", friction), **joining)


def _microhardness() -> str:
    return f"{shrunk().conductance.hardness / 1000:g} GPa"


def headlines() -> dict[str, float]:
    heat, press = measured_fits.groups(fe=False).values()
    assert heat.formula.interval
    cases = {
        "low": shrunk(0.376),
        "high": shrunk(0.515),
        "even_low": joined("heat", 0.376),
        "even_high": joined("heat", 0.515),
    }
    results = dict(zip(cases, solve_all(list(cases.values())), strict=True))
    return {
        "measured_heat": heat.formula.mean,
        "measured_heat_low": heat.formula.interval[0],
        "measured_heat_high": heat.formula.interval[1],
        "measured_press": press.formula.mean,
        **{f"{place}_{key}": factor(r, f"{place}_pressure") for place in ("mid", "mean") for key, r in results.items()},
    }


def _against(
    label: str, values: Sequence[float], make: Callable[[float], PressFit], log: bool = False
) -> tuple[Panel, list[dict]]:
    """K as one input changes, on smooth and on rough surfaces."""
    series, rows = [], []
    for surface, style in (("smooth", "marked"), ("rough", "dashed")):
        results = solve_all([finished(make(x)) if surface == "rough" else make(x) for x in values])
        for colour, (name, place) in zip((0, 2), PLACES.items(), strict=True):
            factors = [factor(result, name) for result in results]
            series.append(Series(f"{place}, {surface}", values, factors, style, colour))  # type: ignore[arg-type]
        rows += [
            {"varied": label, "value": x, "surface": surface}
            | factor_columns(r, "mid_pressure")
            | factor_columns(r, "mean_pressure")
            for x, r in zip(values, results, strict=True)
        ]
    bands = [Band("claimed K", *CLAIM, colour=1)]
    return Panel("", label, "pressure / Lamé", series, bands, "x" if log else "", (0.95, 1.45)), rows


def _factors() -> tuple[Chart, Table]:
    by_friction, rows = _against("friction", FRICTIONS, shrunk)
    evenly = [factor(result, "mid_pressure") for result in solve_all([joined("heat", f) for f in FRICTIONS])]
    panels = [
        replace(
            by_friction, series=[*by_friction.series, Series("mid-length, cooled evenly", FRICTIONS, evenly, colour=-1)]
        )
    ]
    for panel, more in (
        _against(
            "conductance [W/(m²·K)]",
            (30, 1000, 10_000, 100_000),
            lambda h: shrunk(conductance=h, gap_conductance=min(h, 1000)),
            True,
        ),
        _against("hub's temperature [°C]", (100, 178, 350), lambda t: shrunk(hub_temperature=t)),
    ):
        panels.append(panel)
        rows += more
    caption = (
        f"K by FE. Unless varied, friction is {TYPICAL['heat']}, the hub starts at 178 °C, "
        f"and the conductance is the correlation's, for a microhardness of {_microhardness()}. Rough is Rz 6.3 µm."
    )
    return Chart("factors", caption, panels), Table("factors", rows, printed=False)


def _along_the_joint() -> list[Chart]:
    cases = {
        "heat": shrunk(),
        "heat, cooled evenly": joined("heat", TYPICAL["heat"]),
        "press": joined("press", TYPICAL["press"]),
    }
    results, series = {label: analyse(case).result for label, case in cases.items()}, []
    for label, result in results.items():
        z, pressure, uniform, *_ = columns(result, "pressure")
        series.append(Series(label, z, pressure / uniform))
    bands = [Band("claimed K", *CLAIM, colour=1)]
    panel = Panel(
        "What a gauge would read",
        "its place along the joint [mm]",
        "pressure / Lamé",
        [*series, level("Lamé", z, 1)],
        bands,
        y_range=(0.5, 1.6),
    )
    caption = "The pressure along the joint after each assembly. The hub is pressed on from the left."
    return [cooling_chart(results["heat"]), Chart("gauge_place", caption, [panel])]


def _unknowns() -> Table:
    paper, rows = formulas(PRESS_FIT).values["mean_pressure"], []
    results = solve_all(
        [
            variant(case, changes)
            for changes in UNKNOWNS.values()
            for case in (shrunk(), joined("press", TYPICAL["press"]))
        ]
    )
    for label, heat, press in zip(UNKNOWNS, results[::2], results[1::2], strict=True):
        mid = fe(heat, "mid_pressure"), fe(press, "mid_pressure")
        rows.append(
            {"specimen": label, "heat": mid[0] / paper, "press": mid[1] / paper, "heat / press": mid[0] / mid[1]}
        )
    return Table("sensitivity", rows)


def _full_slip() -> float:
    """From even cooling, which locks in the most."""
    twisted = analyse(variant(joined("heat", TYPICAL["heat"]), {"torque": 500, "tolerance": 0.02})).result
    return max(twisted.curves["micro_slip"]["torque [N·m]"]) / (twisted["slip_torque"].formula or 1)


def _measurements(by_fe: float) -> list[str | Table]:
    groups, ratios = measured_fits.groups(), measured_fits.heat_over_press()
    rows, (heat, press) = measured_fits.specimen_rows(groups), groups.values()
    assert heat.claim and heat.fe and press.fe
    errors = np.array([row["error that would explain it [µm]"] for row in rows])
    beyond = sum(bool(o.validation and o.validation.exceeds) for group in groups.values() for o in group.data)
    return [
        "## What the measurements support",
        "The data are Table 1 of I. F. Malitsky and I. P. Smirnov (2019), DOI 10.32820/2079-1747-2019-24-108-114. The "
        "paper does not say where along the joint they were read, and we take them as mid-length values. In our copy "
        "the press rows repeat the friction of the heat rows, so theirs is worked out from the slip forces.",
        Table("measurements", rows),
        measured_fits.statistics(groups),
        f"The heat data average {heat.fe.mean:.2f} of FE and the press data {press.fe.mean:.2f}. Both intervals hold "
        "1, so neither group is shown to differ from FE. The heat interval also holds both Lamé and the claim. If "
        f"mean and scatter stayed as they are, {heat.claim.specimens} specimens in all would decide the claim about "
        f"half the time, and {heat.claim.specimens_80} four times in five.",
        f"Errors of {errors.min():+.0f} to {errors.max():+.0f} µm in the interference would explain every reading. "
        f"They scatter by {errors.std(ddof=1):.1f} µm about a mean of {errors.mean():+.1f} µm, and roughness, which "
        f"the paper does not give, would take about that much away. Gauging to ±{GAUGING} µm alone leaves {beyond} of "
        "the 8 unexplained. The errors of the two assemblies go together, with a correlation of "
        f"{np.corrcoef(errors.reshape(2, -1))[0, 1]:.2f} over four pairs, as they would if one pair of parts served "
        "for both.",
        "Such an error would largely cancel in the ratio of heat to press, which is "
        f"{', '.join(f'{ratio:.2f}' for ratio in ratios)}. Its mean of {np.mean(ratios):.2f} owes to the first alone. "
        f"The other three lie at the foot of the claimed range, above FE's {by_fe:.2f}. That is the best evidence for "
        "the claim, but a pressed hub that loses a little interference as it slides would give it too.",
    ]


def run() -> Study:
    h, unknowns, (cooling, gauge), (chart, table) = headlines(), _unknowns(), _along_the_joint(), _factors()
    quick = [
        row["mid_pressure factor"]
        for row in table.rows
        if not (row["varied"].startswith("cond") and row["value"] <= 1000)
    ]
    return Study(
        "The assembly factor K",
        "On a shaft that overhangs its hub, FE does not reach K = 1.2–1.3 once heat really flows. At the paper's "
        f"friction of 0.38–0.52 the pressure at mid-length is {h['mid_low']:.2f}–{h['mid_high']:.2f} times Lamé's, and "
        f"the mean {h['mean_low']:.2f}–{h['mean_high']:.2f}. For holding torque use K = 1.0, since slip relieves even "
        f"that. The paper's four heat measurements ({h['measured_heat']:.2f}, 95 % interval "
        f"{h['measured_heat_low']:.2f}–{h['measured_heat_high']:.2f}) cannot decide. This rests most on how the heat "
        f"leaves the hub: parts that cooled evenly would give {h['mid_even_low']:.2f}–{h['mid_even_high']:.2f} at "
        f"mid-length, a seat that barely conducts {max(row['mid_pressure factor'] for row in table.rows):.2f}, and a "
        f"shaft no longer than the hub {unknowns.rows[3]['heat']:.2f}.",
        [
            "These figures are for the paper's proportions, L/d ≈ 1 and D/d ≈ 1.7, with its free faces insulated. "
            "Heat crosses the seat by Yovanovich's correlation. The paper gives no hardness, so the surfaces are "
            f"assumed to have a microhardness of {_microhardness()}, as is usual for machined steel.",
            chart,
            table,
            f"Among these cases, the highest K with a conductance like that of metal in contact is {max(quick):.2f}.",
            "## What mechanics predicts",
            "A cooling hub also shrinks along its axis. Friction resists that, the hub is left in axial tension, and "
            "its Poisson contraction adds pressure in the middle. A long joint that sticks throughout would reach 1/(1 "
            "− ν) = 1.43. With real heat flow the two surfaces come to nearly one temperature soon after they touch. "
            "Less of the shrinking then happens at the interface, and less is locked in.",
            cooling,
            "The gain does not last. Once the surfaces slide round, friction no longer holds the axial tension. "
            f"Twisted to full slip, even the evenly cooled specimen carries only {_full_slip():.2f} times the "
            "formula's torque.",
            "## Friction may be what the handbooks mean",
            "DIN 7190-1, as the KISSsoft manual quotes it, gives shrunk steel joints a friction of 0.14–0.20 and "
            "pressed ones 0.08–0.09. At one pressure a shrunk joint then holds 1.6 to 2.5 times as much, which dwarfs "
            "any K. The paper's own slip forces are 1.8 to 2.0 times higher after heat assembly. So heat assembly does "
            "hold better, and the evidence points to friction and not to pressure. Do not apply both the higher "
            "friction and K.",
            *_measurements(unknowns.rows[0]["heat / press"]),
            "## What the paper leaves unknown",
            gauge,
            f"The table gives FE at mid-length over the paper's own Lamé pressure, for friction of {TYPICAL['heat']} "
            f"in heat and {TYPICAL['press']} in press assembly. The hub's diameter is not printed; 85 mm follows from "
            "the paper's C2 = 2.3.",
            unknowns,
        ],
        h,
    )
