"""Where Lamé and DIN 7190-1 fail once a press fit yields."""

from typing import Any

from jointlab.analytic.inputs.schema import variant
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.studies.charts import Chart, Panel, Series
from jointlab.studies.compare import analyse, compare
from jointlab.studies.result import Result
from jointlab.studies.scripted.page import StressPicture, Study, Table, fe, formula
from jointlab.studies.scripted.specimens import ROUGH_FIT, yielding
from jointlab.studies.sweeps.batch import solve_all

INTERFERENCES = (60, 100, 130, 160, 220, 300, 400)  # µm
JOINTS: dict[str, dict[str, Any]] = {
    "The specimen, D/d = 1.73": {},
    "A thick hub, D/d = 3.3": {"hub.outer_diameter": 163},
    "The specimen, hardening by E/10": {"hub.hardening": 21_000, "shaft.hardening": 21_000},
}


def _case(joint: str, interference: float) -> PressFit:
    return yielding(ROUGH_FIT, interference=interference / 1000, **JOINTS[joint])


def _row(case: PressFit, result: Result) -> dict[str, float]:
    lame = formula(compare(variant(case, {"plasticity": None}), fe=False), "mean_pressure")
    pressure = fe(result, "mean_pressure")
    return {
        "FE [MPa]": pressure,
        "Lamé / FE": lame / pressure,
        "DIN / FE": formula(result, "mean_pressure") / pressure,
        "hub's share by DIN": formula(result, "hub_yielded_share"),
        "hub's share by FE": result["hub_yielded_share"].fe or 0,
        "shaft's share by FE": result["shaft_yielded_share"].fe or 0,
    }


def headlines() -> dict[str, float]:
    case = _case(next(iter(JOINTS)), 160)
    row = _row(case, compare(case))
    return {"lame_over_fe": row["Lamé / FE"], "din_over_fe": row["DIN / FE"]}


def run() -> Study:
    panels, rows = [], list[dict[str, Any]]()
    for joint in JOINTS:
        cases = [_case(joint, interference) for interference in INTERFERENCES]
        found = [_row(case, result) for case, result in zip(cases, solve_all(cases), strict=True)]
        series = [Series("FE", INTERFERENCES, [row["FE [MPa]"] for row in found], "marked")]
        for name, colour in (("DIN", 1), ("Lamé", -1)):
            values = [row["FE [MPa]"] * row[f"{name} / FE"] for row in found]
            series.append(Series(name, INTERFERENCES, values, "dashed", colour))
        panels.append(Panel(joint, "interference [µm]", "mean pressure [MPa]", series, y_range=(0, 600)))
        rows += [{"joint": joint, "δ [µm]": size} | row for size, row in zip(INTERFERENCES, found, strict=True)]
    allowed = [row["DIN / FE"] for row in rows if row["hub's share by DIN"] <= 0.3 and row["joint"] != list(JOINTS)[1]]
    worst = {name: max(rows, key=lambda row: row[f"{name} / FE"]) for name in ("Lamé", "DIN")}
    return Study(
        "Past yield",
        f"Lamé's pressure is up to {worst['Lamé']['Lamé / FE']:.1f} times FE's in an overloaded fit. For the specimen, "
        f"DIN 7190-1's method is within {max(abs(ratio - 1) for ratio in allowed):.0%} while its 30 % rule holds. In a "
        f"thick hub it is up to {worst['DIN']['DIN / FE'] - 1:.0%} too high, which is unsafe, because the shaft yields "
        "first. This assumes von Mises yield at 355 MPa in both parts, and small strain.",
        [
            Chart("pressure", "Mean pressure against interference as made, with Rz 6.3 µm and no friction.", panels),
            "The standard lets a solid shaft carry 2σy/√3. By von Mises a shaft that is free to lengthen yields "
            "through at σy, and only its overhang holds it a little above that. A thick hub reaches this pressure "
            "long before 30 % of its section has yielded, so the rule gives no warning. Hardening, which the "
            "standard leaves out, puts it on the safe side.",
            Table("cases", rows),
            StressPicture("stress", "The specimen at 160 µm.", analyse(_case(next(iter(JOINTS)), 160))),
        ],
        headlines(),
    )
