"""The impact force against mass, and the tooth's concentration factor against its root radius."""

import numpy as np

from jointlab.analytic import hertz
from jointlab.analytic.inputs.schema import variant
from jointlab.analytic.joints.impact import Impact
from jointlab.studies.charts import Chart, Panel, Series
from jointlab.studies.compare import analyse, compare
from jointlab.studies.scripted.page import StressPicture, Study, Table, factor, factor_columns, fe, formula
from jointlab.studies.scripted.specimens import IMPACT, TOOTH
from jointlab.studies.sweeps.batch import solve_all

VELOCITIES = (3, 6, 9)
MASSES = (0.02, 0.1, 0.5, 2)
STRENGTHS = {"hardened steel": 1900, "structural steel": 355}
RADII = (0.02, 0.035, 0.06, 0.125, 0.2, 0.3, 0.4)  # of the thickness
HEIGHTS = (0.5, 1, 2)


def _blow(velocity: float, mass: float) -> Impact:
    return variant(IMPACT, {"velocity": velocity, "striker.mass": mass})


def _plastic(velocity: float, strength: float) -> Impact:
    strengths = {f"{name}.yield_strength": strength for name in IMPACT.bodies}
    return variant(IMPACT, {"velocity": velocity, "plasticity": True, "tolerance": 0.03, **strengths})


def _yield_force(strength: float) -> float:
    return (hertz.FIRST_YIELD * strength / hertz.point_pressure(1, IMPACT.modulus, IMPACT.radius)) ** 3


def headlines() -> dict[str, float]:
    blow = compare(IMPACT)
    return {
        "peak_force": formula(blow, "peak_force"),
        "force_factor": factor(blow, "peak_force"),
        "peak_pressure": formula(blow, "peak_pressure"),
        "yield_velocity": 3 * (_yield_force(STRENGTHS["hardened steel"]) / IMPACT.peak_force) ** (5 / 6),
        "concentration_factor": factor(compare(TOOTH), "root_stress"),
    }


def _forces() -> tuple[Chart, Table]:
    masses, series, rows = np.geomspace(MASSES[0], MASSES[-1], 30), [], []
    for colour, velocity in enumerate(VELOCITIES):
        results = solve_all([_blow(velocity, mass) for mass in MASSES])
        series.append(
            Series(f"{velocity} m/s", masses, [_blow(velocity, m).peak_force / 1000 for m in masses], colour=colour)
        )
        series.append(Series("", MASSES, [fe(r, "peak_force") / 1000 for r in results], "points", colour))
        rows += [
            {"velocity [m/s]": velocity, "mass [kg]": mass, "Hertz force [N]": formula(r, "peak_force")}
            | {"Hertz pressure [MPa]": formula(r, "peak_pressure"), **factor_columns(r, "peak_force")}
            for mass, r in zip(MASSES, results, strict=True)
        ]
    for colour, (name, strength) in zip((-1, 3), STRENGTHS.items(), strict=True):
        series.append(
            Series(
                f"first yield, {name} ({strength} MPa)",
                masses[[0, -1]],
                [_yield_force(strength) / 1000] * 2,
                "dashed",
                colour,
            )
        )
    panel = Panel("Peak force: Hertz (lines) and FE (points)", "reduced mass [kg]", "force [kN]", series, log="xy")
    return Chart("force", "Above a dashed line the elastic force is an upper bound.", [panel]), Table(
        "force", rows, printed=False
    )


def _yielding() -> tuple[Chart, Table]:
    blows = [(name, velocity) for name in STRENGTHS for velocity in VELOCITIES]
    results = solve_all([_plastic(velocity, STRENGTHS[name]) for name, velocity in blows])
    rows = [
        {"steel": name, "velocity [m/s]": velocity, "Hertz [kN]": _blow(velocity, 0.5).peak_force / 1000}
        | {"FE [kN]": (r["peak_force"].fe or 0) / 1000, "FE ±": (r["peak_force"].error or 0) / 1000}
        | {"Kogut and Etsion [kN]": formula(r, "peak_force") / 1000}
        | {"dent [µm]": 1000 * (r["dent"].fe or 0), "restitution": r["restitution"].fe}
        | {"restitution by formula": formula(r, "restitution")}
        for (name, velocity), r in zip(blows, results, strict=True)
    ]
    panels = []
    for label, by_fe, by_formula in (
        ("peak force [kN]", "FE [kN]", "Kogut and Etsion [kN]"),
        ("restitution", "restitution", "restitution by formula"),
    ):
        series = []
        for colour, name in enumerate(STRENGTHS):
            own = [row for row in rows if row["steel"] == name]
            series.append(Series(name, VELOCITIES, [row[by_fe] for row in own], "marked", colour))
            series.append(Series("", VELOCITIES, [row[by_formula] for row in own], "dashed", colour))
        panels.append(Panel("", "velocity [m/s]", label, series, y_range=(0, None)))
    return Chart("yielding", "FE, and dashed the published law.", panels), Table("yielding", rows)


def _concentration() -> tuple[Chart, Table]:
    size, series, rows = TOOTH.thickness, [], []
    for height in HEIGHTS:
        results = solve_all([variant(TOOTH, {"height": height * size, "root_radius": r * size}) for r in RADII])
        series.append(
            Series(f"height/thickness {height:g}", RADII, [factor(r, "root_stress") for r in results], "marked")
        )
        rows += [
            {"height/thickness": height, "radius/thickness": radius, **factor_columns(r, "root_stress")}
            for radius, r in zip(RADII, results, strict=True)
        ]
    panel = Panel(
        "Concentration factor at the root", "root radius / thickness", "FE / formula", series, y_range=(0, None)
    )
    return Chart("concentration", "Parallel flanks, with the force at 15°.", [panel]), Table(
        "concentration", rows, printed=False
    )


def run() -> Study:
    h, (chart, table) = headlines(), _yielding()
    hard, soft = (
        ", ".join(f"{row['FE [kN]']:.0f}" for row in table.rows if row["steel"] == name) for name in STRENGTHS
    )
    return Study(
        "Impact on a ratchet tooth",
        f"At the paper's 3, 6 and 9 m/s, 0.5 kg on a 50 mm radius strikes with {hard} kN in hardened steel and {soft} "
        "kN in structural steel, if both are perfectly plastic at their static strength. Hertz gives "
        f"{h['peak_force'] / 1000:.0f} kN at 3 m/s, and holds only below {h['yield_velocity']:.1f} m/s even when "
        "hardened. A root radius of an eighth of the tooth's thickness gives a concentration factor of "
        f"{h['concentration_factor']:.2f}.",
        [
            "## The blow",
            "Bilyk, Dynia and Shevchuk (2011) plot the force against the mass at 3, 6 and 9 m/s. Our copy lacks that "
            "figure and gives no sizes, so the radius of 50 mm and the masses are ours. The curves use the corrected "
            "formula, which keeps √R.",
            *_forces(),
            "## With yield",
            "Here 0.5 kg strikes, and both bodies are perfectly plastic at 1,900 or 355 MPa. The published law is for "
            "a sphere on a rigid flat, and is applied with the reduced modulus of both bodies. A fast blow "
            "raises the strength of mild steel, so its real force lies somewhat above these.",
            chart,
            table,
            "## The root",
            "The paper multiplies the nominal stress by a concentration factor and leaves its value open. FE "
            "supplies it.",
            *_concentration(),
            StressPicture(
                "tooth",
                "An 8 mm tooth with a 1 mm root radius under 5 kN.",
                analyse(TOOTH),
            ),
        ],
        h,
    )
