"""Published problems, patch tests and manufactured solutions, each with its reference and tolerance."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from jointlab.analytic import din743, iso286
from jointlab.analytic.inputs.schema import variant
from jointlab.analytic.joints.custom.settings import Custom
from jointlab.fem.refinement.error_estimate import grid_convergence
from jointlab.fem.verification import known_problems, manufactured
from jointlab.studies.compare import compare
from jointlab.studies.result import Result
from jointlab.studies.scripted import en3b, notch_factors
from jointlab.studies.scripted.page import Study, Table, factor, fe, formula
from jointlab.studies.scripted.specimens import IMPACT, PRESS_FIT, STEEL

INCH, PSI = 25.4, 0.006894757293168
_HIGH_ORDER = "an independent high-order FE solver"
MEMBRANE = Custom.model_validate(
    {
        "kind": "plane_stress",
        "thickness": 100,
        "bodies": {"plate": {"drawing": str(Path(__file__).with_name("le1.dxf")), "E": 210e3, "nu": 0.3}},
        "supports": [{"on": ["plate.bottom"], "fix": "y"}, {"on": ["plate.left"], "fix": "x"}],
        "loads": [{"on": ["plate.outside"], "pressure": -10}],
        "quantities": {
            "stress": {"unit": "MPa", "field": "stress_yy", "take": "value", "at": [2000, 0], "on": ["plate"]}
        },
    }
)


@dataclass(frozen=True)
class Verified:
    name: str
    source: str
    reference: float
    result: float
    tolerance: float  # in `unit`
    unit: str = ""

    @property
    def passed(self) -> bool:
        return bool(abs(self.result - self.reference) <= self.tolerance)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"passed": self.passed}


def _within(share: float, name: str, source: str, reference: float, result: float, unit: str = "") -> Verified:
    return Verified(name, source, reference, float(result), share * abs(reference), unit)


def _elasticity() -> Iterator[Verified]:
    """Tolerances are 0.2 %, or 0.5 % where the reference has three digits."""
    names = ("hoop stress inside", "hoop stress outside", "displacement inside", "displacement outside")
    for name, reference, unit, result in zip(
        names, (100, 40, 5.72e-5, 3.64e-5), ("MPa", "MPa", "m", "m"), known_problems.thick_ring(), strict=True
    ):
        yield _within(0.002, f"Thick ring in plane strain: {name}", "Code_Aster SSLV100", reference, result, unit)
    moved, *hoops, spun = known_problems.open_cylinder()
    yield _within(0.002, "Open cylinder: bore displacement", "Ansys VM25", 0.0078666, moved, "in")
    for radius, reference, result in zip((4, 6, 8), (50_000, 27_778, 20_000), hoops, strict=True):
        yield _within(0.002, f"Open cylinder: hoop stress at {radius} in", "Ansys VM25", reference, result, "psi")
    yield _within(0.002, "Spinning ring: bore hoop stress", "Ansys VM25", 40_588, spun, "psi")
    for side, reference, result in zip(("inside", "outside"), (655, -555), known_problems.curved_beam(), strict=True):
        yield _within(0.005, f"Curved beam: stress {side}", "Ansys VM180", reference, result, "psi")
    yield _within(
        0.005,
        "Elliptic membrane, from a drawing: σyy at (2, 0)",
        "NAFEMS LE1",
        92.7,
        fe(compare(MEMBRANE), "stress"),
        "MPa",
    )


def _loads() -> Iterator[Verified]:
    root = 3**0.5 / 2
    outline: list[dict[str, Any]] = [{"at": [100, 0], "edge": "cut"}, {"at": [200, 0], "centre": [0, 0]}]
    outline += [{"at": [200 * root, 100], "edge": "cut"}, {"at": [100 * root, 50], "centre": [0, 0], "edge": "bore"}]
    hoop = {"unit": "MPa", "field": "stress_yy", "on": ["a"], "along": [[100, 0], [200, 0]]}
    references = {"max": 100, "membrane": 60, "bending": 360 - 480 * np.log(2)}  # of Lamé's 20 + 8e5/r²
    sector = {
        "kind": "plane_stress",
        "bodies": {"a": STEEL | {"outline": outline}},
        "supports": [{"on": ["a.cut"], "fix": "normal"}],
        "loads": [{"on": ["a.bore"], "pressure": 60}],
        "quantities": {take: hoop | {"take": take} for take in references},
    }
    found = compare(Custom.model_validate(sector))
    for take, reference in references.items():
        yield _within(
            0.002, f"A tube's sector on rollers: {take} of the hoop stress", "Lamé", reference, fe(found, take), "MPa"
        )
    shoulder = compare(notch_factors.shaft("shoulder", 1.5, 0.05))
    for load, reference in (("tension", 2.692), ("bending", 2.272), ("torsion", 1.616)):
        yield _within(
            0.005, f"Shoulder, D/d 1.5 and r/d 0.05: Kt in {load}", _HIGH_ORDER, reference, fe(shoulder, load)
        )


def _notches() -> Iterator[Verified]:
    peak = {"unit": "MPa", "field": "stress_yy", "take": "max", "on": ["specimen.notch"]}
    asked = {"point": peak | {"depth": 0.2}, "line": peak | {"mean_depth": 0.4}}
    found = compare(Custom.model_validate(en3b.case(en3b.Shape("V", 4, 0.12), tension=1) | {"quantities": asked}))
    for method, reference in (("point", 4.462), ("line", 5.570)):
        yield _within(0.005, f"V notch of radius 0.12 mm: {method} method", _HIGH_ORDER, reference, fe(found, method))
    notch = din743.of_a_fillet("shoulder", 42, 50, 5, 666, 5)
    safety = din743.safety((0, 50, 30), din743.endured_amplitudes(notch, 871, 666, (0, 500, 100)))
    yield Verified("Shoulder: safety against fatigue", "DIN 743, Beiblatt 1", 2.62, safety, 0.005)
    modulus = np.pi * 50**3 / 32
    endured = din743.endured_amplitudes(din743.of_a_key(50, 958), 958, 748, (0, 0, 3e6 / (2 * modulus)))
    yield Verified(
        "Key: safety against fatigue",
        "DIN 743, Beiblatt 1",
        1.27,
        din743.safety((0, 1.2e6 / modulus, 0), endured),
        0.005,
    )


def _contact() -> Iterator[Verified]:
    sizes = {"diameter": INCH, "length": INCH, "hub.outer_diameter": 2 * INCH, "interference": 0.002 * INCH}
    fit = compare(variant(PRESS_FIT, sizes | {"shaft.overhang": 0, "shaft.E": 30e6 * PSI, "hub.E": 30e6 * PSI}))
    for name, reference in (("mean_pressure", 22_500), ("hub_hoop_stress", 37_500)):
        for way, value in (("formula", formula(fit, name)), ("FE", fe(fit, name))):
            yield _within(0.001, f"Press fit: {name} by {way}", "Shigley", reference, value / PSI, "psi")
    ball = {"velocity": None, "force": 60 * np.pi, "striker.radius": 8, "striker.E": 1000, "target.E": 1e12}
    # The reference is Hertz's half-space, and this contact spans an eighth of the sphere's radius.
    yield _within(
        0.01,
        "Sphere on a rigid plane: contact radius",
        "Ansys VM63",
        1.010,
        fe(compare(variant(IMPACT, ball)), "contact_radius"),
        "mm",
    )
    stuck = compare(variant(PRESS_FIT, {"assembly": "heat", "friction": 1, "length": 490, "shaft.overhang": 0}))
    yield _within(0.002, "Long stuck shrink fit: factor 1/(1 − ν)", "theory", 1 / 0.7, factor(stuck, "mid_pressure"))
    yield Verified(
        "Sharp edge: exponent of the pressure",
        "wedge theory",
        -0.226,
        compare(PRESS_FIT)["peak_pressure"].exponent or 0,
        0.003,
    )
    for shape, pressures in known_problems.unmatched_pressures().items():
        worst = pressures[np.argmax(np.abs(pressures - 1))]
        yield _within(0.005, f"Unmatched meshes, {shape}: worst nodal pressure / exact", "patch test", 1, worst)


def _plasticity() -> Iterator[Verified]:
    """Hill's thick cylinder in plane strain."""

    def pressed(pressure: float) -> Result:
        outline: list[dict[str, Any]] = [{"at": [100, 0], "edge": "bottom"}, {"at": [200, 0], "centre": [0, 0]}]
        outline += [{"at": [0, 200], "edge": "left"}, {"at": [0, 100], "edge": "bore", "centre": [0, 0]}]
        case = {
            "kind": "plane_strain",
            "plasticity": True,
            "bodies": {"a": {"outline": outline, "E": 210e3, "nu": 0.3, "yield_strength": 240}},
            "supports": [{"on": ["a.bottom"], "fix": "y"}, {"on": ["a.left"], "fix": "x"}],
            "loads": [{"on": ["a.bore"], "pressure": pressure}],
            "quantities": {"u": {"unit": "mm", "field": "ux", "take": "value", "at": [200, 0], "on": ["a"]}},
        }
        return compare(Custom.model_validate(case))

    for pressure, reference in ((140, 0.0870), (180, 0.1538)):
        name, source = f"Hill's cylinder: outer displacement at {pressure} MPa", "de Souza Neto et al., 7.5.1"
        yield _within(0.01, name, source, reference, fe(pressed(pressure), "u"), "mm")
    limit = 2 * 240 / 3**0.5 * np.log(2)
    yield _within(0.002, "Hill's cylinder: limit pressure", "theory", limit, fe(pressed(250), "limit_load"), "MPa")
    keys = {"diameter": 50, "hub.outer_diameter": 100, "interference": 0.19, "plasticity": True}
    for part in ("shaft", "hub"):
        keys |= {f"{part}.E": 215e3, f"{part}.yield_strength": 400, f"{part}.roughness": 8}
    fit = compare(variant(PRESS_FIT, keys), fe=False)
    for name, reference, unit in (("mean_pressure", 256.1, "MPa"), ("hub_yielded_share", 0.236, "")):
        yield _within(
            0.003, f"Elastic-plastic fit: {name} by formula", "DIN 7190-1, A.6", reference, formula(fit, name), unit
        )


def _heat() -> Iterator[Verified]:
    """The series of Carslaw and Jaeger for a cylinder that cools through a film."""
    from scipy.optimize import brentq
    from scipy.special import j0, j1, jn_zeros

    for biot, fourier in ((1, 0.5), (10, 0.1)):
        spans = zip([0, *jn_zeros(1, 9)], jn_zeros(0, 10), strict=True)
        roots = np.array([brentq(lambda x, bi: x * j1(x) - bi * j0(x), *span, args=(biot,)) for span in spans])
        series = (2 * j1(roots) / (roots * (j0(roots) ** 2 + j1(roots) ** 2))) @ np.exp(-(roots**2) * fourier)
        name = f"Cooling cylinder, Bi {biot} and Fo {fourier}: the centre's excess"
        yield _within(0.002, name, "series solution", float(series), known_problems.cooling_cylinder(biot, fourier))


def _elements() -> Iterator[Verified]:
    for name, kind in manufactured.KINDS.items():
        yield Verified(
            f"{name.capitalize()}: error in a uniform strain", "patch test", 0, manufactured.patch_error(kind), 1e-9
        )
        orders = manufactured.convergence_orders(kind)
        for what, reference, result in zip(("displacement", "gradient"), (3, 2), orders, strict=True):
            yield Verified(f"{name.capitalize()}: order of the {what}", "manufactured", reference, result, 0.1)


def _tables() -> Iterator[Verified]:
    """Tolerances are the references' last digit."""
    for label, cells, values, references in (
        ("Monotone", (4500, 8000, 18000), (5.863, 5.972, 6.063), (1.53, 6.1685, 2.2)),
        ("Oscillating", (980, 4500, 18000), (6.0909, 5.9624, 6.0042), (1.51, 6.0269, 0.5)),
    ):
        order, limit, index = grid_convergence([count**-0.5 for count in cells], values)
        items = zip(
            ("order", "limit", "index"),
            references,
            (order, limit, 100 * index),
            (0.01, 2e-4, 0.05),
            ("", "", "%"),
            strict=True,
        )
        for what, reference, result, tolerance, unit in items:
            yield Verified(f"{label} grid series: {what}", "Celik et al. 2008", reference, result, tolerance, unit)
    for size, name, least, greatest in (
        (6, "C10/h9", 70, 148),
        (12, "C10/h9", 95, 208),
        (27, "C10/h9", 110, 246),
        (49, "H7/u6", -86, -45),
    ):
        fit = iso286.fit(size, name)
        yield Verified(f"{size} {name}: least clearance", "ISO 286", least, fit.min_clearance, 0, "µm")
        yield Verified(f"{size} {name}: greatest clearance", "ISO 286", greatest, fit.max_clearance, 0, "µm")


def cases() -> list[Verified]:
    return [*_elasticity(), *_loads(), *_notches(), *_contact(), *_plasticity(), *_heat(), *_elements(), *_tables()]


def _counts(verified: list[Verified]) -> dict[str, float]:
    return {"cases": len(verified), "passed": sum(case.passed for case in verified)}


def headlines() -> dict[str, float]:
    return _counts(cases())


def as_study(verified: list[Verified]) -> Study:
    counts = _counts(verified)
    rows: list[dict[str, Any]] = [
        {"problem": c.name, "source": c.source, "reference": f"{c.reference:.6g}", "result": f"{c.result:.6g}"}
        | {"tolerance": c.tolerance, "unit": c.unit, "met": "yes" if c.passed else "NO"}
        for c in verified
    ]
    return Study(
        "Verification",
        f"{counts['passed']} of {counts['cases']} references are met. That shows that the equations are solved "
        "rightly, and not that they describe a real part.",
        [
            "`jointlab verify` solves these with the elements and the contact solver that the joints use. Published "
            "figures are as commonly quoted from the sources named. [Evidence](../../docs/evidence.md) has the "
            "comparison with CalculiX and the test of the error estimates.",
            Table("cases", rows),
        ],
        counts,
    )


def run() -> Study:
    return as_study(cases())
