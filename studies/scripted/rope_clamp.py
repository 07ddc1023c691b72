"""The rope clamp's worked example, and the clearance that its pin needs."""

from jointlab.analytic import as_printed
from jointlab.analytic.inputs.schema import variant
from jointlab.analytic.joints.rope_clamp import RopeClamp, closest_fit
from jointlab.studies.batch import solve_all
from jointlab.studies.charts import Chart, Panel, Series
from jointlab.studies.compare import analyse, compare
from jointlab.studies.scripted.page import StressPicture, Study, Table, factor, fe, formula
from jointlab.studies.scripted.specimens import CLAMP

PINS = (6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 27)
# Rows of Table 1 that are results, with the printed value.
TABLE_1 = {
    "preload": 11952,
    "seat_pressure": 35,
    "seat_compliance": 0.000295,
    "tilt": 0.000414,
    "required_clearance": 0.007,
    "rope_shear_stress": 512,
    "pin_tension": 149,
    "pin_bending_tight": 20,
    "pin_bending_clear": 1.22,
    "pin_torsion": 51,
    "pin_stress_tight": 197,
    "pin_stress_clear": 182,
    "pin_stress_simple": 194,
}


def with_pin(pin: int) -> RopeClamp:
    """The proportions of the paper's Fig. 3, on a flange in the proportions of our example."""
    sizes = {
        "pin_diameter": 1,
        "rope_diameter": 0.5,
        "bushing_diameter": 2,
        "arm": 2,
        "flange.diameter": 6,
        "flange.thickness": 4 / 3,
    }
    load = {"rope_force": as_printed.rope_force(pin / 2, 2160, 5), "wire_area": None, "thread": f"M{pin}"}
    return variant(CLAMP, {key: ratio * pin for key, ratio in sizes.items()} | load)


def headlines() -> dict[str, float]:
    example, largest = compare(CLAMP), compare(with_pin(27))
    return {
        "tilt": formula(example, "tilt"),
        "tilt_factor": factor(example, "tilt"),
        "needed_at_27_tangent": 2000 * with_pin(27).lever * formula(largest, "tangent_tilt"),
        "needed_at_27_nonlinear": 2000 * formula(largest, "required_clearance"),
        "needed_at_27_fe": 2000 * fe(largest, "required_clearance"),
    }


def run() -> Study:
    h, example, cases = headlines(), analyse(CLAMP), [with_pin(pin) for pin in PINS]
    table = [
        {"quantity": name, "unit": example.result[name].unit, "printed": printed}
        | {"formula": example.result[name].formula, "FE": example.result[name].fe}
        for name, printed in TABLE_1.items()
    ]
    results = solve_all(cases)
    needs = {
        "eq. 5, closed seat": [
            2000 * case.lever * formula(r, "tangent_tilt") for case, r in zip(cases, results, strict=True)
        ],
        "nonlinear layer": [2000 * formula(r, "required_clearance") for r in results],
        "FE": [2000 * fe(r, "required_clearance") for r in results],
    }
    available = [2000 * formula(r, "available_clearance") for r in results]
    rows = [
        {"pin [mm]": pin, "C10/h9 gives [µm]": available[i]}
        | {f"{name} [µm]": values[i] for name, values in needs.items()}
        | {"closest fit by FE": closest_fit(pin, needs["FE"][i] / 2000)}
        for i, pin in enumerate(PINS)
    ]
    serves = {
        name: max(p for p, need, has in zip(PINS, values, available, strict=True) if need <= has)
        for name, values in needs.items()
    }
    series = [Series(name, PINS, values, "marked") for name, values in needs.items()]
    series.append(Series("least clearance of C10/h9", PINS, available, "dashed", -1))
    seat = cases[0].seat
    return Study(
        "The rope clamp",
        f"The bushing's and flange's own elasticity make the tilt {h['tilt_factor']:.2f} times the formula's in the "
        "paper's example, where C10/h9 is still ample. For the long bushings of its Fig. 3, C10/h9 serves pins up to "
        f"{serves['eq. 5, closed seat']} mm by the paper's formula, {serves['nonlinear layer']} mm once the seat is "
        f"allowed to open, and {serves['FE']} mm by FE; the paper says 27 mm.",
        [
            "## Table 1",
            "The printed tilt in Protsenko (2018) carries a slip in the seat's moment of inertia, and the "
            "[audit](../paper-audit/README.md) traces each difference. The paper gives no flange; ours is ⌀72 × 16 "
            "mm with a clamped rim.",
            Table("table_1", table),
            StressPicture(
                "stress", "von Mises stress from the rope's pull alone, in the plane of that pull.", example.fields()
            ),
            "## Clearance",
            "With the proportions of Fig. 3 the bending stress on the seat is "
            f"{seat.bending_stress(cases[0].moment):.1f} MPa and the preload's pressure {seat.pressure:.1f} MPa, so "
            "the seat opens and eq. 5 no longer holds. One Fourier harmonic cannot open. FE therefore uses the open "
            "layer's secant compliance, and its values here are approximate and probably low.",
            Chart(
                "clearance",
                "Needed against available clearance.",
                [Panel("", "pin diameter [mm]", "clearance on the diameter [µm]", series, y_range=(0, None))],
            ),
            Table("clearance", rows),
        ],
        h,
    )
