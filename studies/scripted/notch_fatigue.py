"""Four ways to predict a notched part's life, each fitted on some series of tests and scored on the others."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import minimize

from jointlab.analytic import findley
from jointlab.analytic.inputs import Array
from jointlab.analytic.joints.custom.settings import Custom
from jointlab.fem.elements.field import Field
from jointlab.meshes.interpolation import interpolate
from jointlab.studies.charts import Band, Chart, Panel, Series
from jointlab.studies.compare import analyse
from jointlab.studies.scripted import en3b
from jointlab.studies.scripted.en3b import Shape, Test
from jointlab.studies.scripted.page import Study, Table, fe

DEPTHS = np.r_[0, np.geomspace(0.004, 1.2, 40)]  # mm
KS = np.linspace(0, 0.8, 9)
FACTOR = 3  # on life, within which a prediction counts as a hit
HOLE, SHARP = Shape("hole", 0, 4), Shape("V", 4, 0.12)
_INSTANTS = np.radians([0, 90, 180, 270])


@cache
def _beneath(shape: Shape, load: str) -> Array:
    """The six stresses at each depth beneath the root, for a nominal stress of 1 MPa."""
    field = "stress_yy" if load == "tension" else "shear"
    depths = {"root": {}, "point": {"depth": 0.2}, "line": {"mean_depth": 0.8}}
    asked = {
        name: {"unit": "MPa", "field": field, "take": "max", "on": ["specimen.notch"], **own}
        for name, own in depths.items()
    }
    analysis = analyse(Custom.model_validate(en3b.case(shape, **{load: 1}) | {"quantities": asked}), curves=False)
    (part,) = analysis.fields()
    assert isinstance(part, Field) and all(fe(analysis.result, name) for name in asked)
    root = shape.radius if shape.kind == "hole" else (en3b.RADIUS if shape.is_bar else en3b.WIDTH) - shape.depth
    across = root + (DEPTHS if shape.kind == "hole" else -DEPTHS)
    return interpolate(part.mesh, part.stress, np.column_stack([across, 0 * across]))[0]


@cache
def _findley(test: Test, is_nominal: bool) -> Array:
    """By depth and k."""
    stresses = np.zeros((len(_INSTANTS), 1 if is_nominal else len(DEPTHS), 6))
    for load, amplitude, phase, component in (
        ("tension", test.tension, 0, 1),
        ("torsion", test.torsion, test.phase, 4),
    ):
        if amplitude:
            wave = amplitude * ((1 + test.ratio) / (1 - test.ratio) + np.cos(_INSTANTS - np.radians(phase)))
            stresses += wave[:, None, None] * (np.eye(6)[[component]] if is_nominal else _beneath(test.shape, load))
    return np.column_stack([findley.criterion(stresses, k) for k in KS])


def _at(test: Test, k: float, is_nominal: bool = False) -> Array:
    """By depth."""
    return np.array([np.interp(k, KS, row) for row in _findley(test, is_nominal)])


def _line(test: Test, k: float, length: float) -> float:
    depths = np.linspace(0, 2 * length, 200)
    return float(np.trapezoid(np.interp(depths, DEPTHS, _at(test, k)), depths) / (2 * length))


@dataclass(frozen=True)
class Method:
    name: str
    stress: Callable[[Test, float, float], float]  # from k and the critical distance
    fitted_on: tuple[Shape, ...]

    @property
    def has_a_length(self) -> bool:
        return len(self.fitted_on) > 1


METHODS = (
    Method("nominal stress", lambda test, k, _: _at(test, k, is_nominal=True)[0], (HOLE,)),
    Method("peak stress", lambda test, k, _: _at(test, k)[0], (HOLE,)),
    Method("point method", lambda test, k, length: float(np.interp(length / 2, DEPTHS, _at(test, k))), (HOLE, SHARP)),
    Method("line method", _line, (HOLE, SHARP)),
)


@dataclass(frozen=True)
class Fit:
    """Basquin's line is lg N = intercept − slope · lg stress."""

    method: Method
    k: float
    length: float
    intercept: float
    slope: float

    def lives(self, tests: list[Test]) -> Array:
        stresses = [self.method.stress(test, self.k, self.length) for test in tests]
        return 10 ** (self.intercept - self.slope * np.log10(stresses))

    def over_measured(self, tests: list[Test]) -> Array:
        return self.lives(tests) / [test.cycles for test in tests]

    def hits(self, tests: list[Test]) -> float:
        return float(np.mean(np.abs(np.log(self.over_measured(tests))) <= np.log(FACTOR)))


def fit(method: Method) -> Fit:
    """Least squares on the logarithm of life."""
    tests = [test for test in en3b.tests() if test.shape in method.fitted_on]

    def with_its_line(k: float, length: float) -> Fit:
        stresses = [method.stress(test, k, length) for test in tests]
        slope, intercept = np.polyfit(np.log10(stresses), np.log10([test.cycles for test in tests]), 1)
        return Fit(method, float(k), float(length), float(intercept), float(-slope))

    def scatter(constants: Array) -> float:
        return float(np.log10(with_its_line(*constants).over_measured(tests)).std())

    bounds = [(KS[0], KS[-1]), (0.05, 0.6)]
    return with_its_line(
        *minimize(scatter, [0.25, 0.3], method="Nelder-Mead", bounds=bounds, options={"xatol": 1e-3}).x
    )


def _left_out(is_bar: bool) -> list[Test]:
    """What no method was fitted on."""
    return [test for test in en3b.tests() if test.shape.is_bar == is_bar and test.shape not in (HOLE, SHARP)]


def headlines() -> dict[str, float]:
    point = fit(METHODS[2])
    return {"critical_distance": round(point.length, 2), "point_method_plates": point.hits(_left_out(False))}


def _centiles(fit: Fit, tests: list[Test]) -> Array:
    """Of predicted over measured strength, at the measured life."""
    return np.percentile(fit.over_measured(tests) ** (1 / fit.slope), [5, 95])


def _scores(fit: Fit) -> dict[str, Any]:
    row: dict[str, Any] = {
        "method": fit.method.name,
        "k": round(fit.k, 2),
        "L [mm]": round(fit.length, 2) if fit.method.has_a_length else None,
    }
    row["slope"] = round(fit.slope, 1)
    for name, tests in (("other plates", _left_out(False)), ("bars", _left_out(True))):
        row[f"{name} within ×3"] = f"{fit.hits(tests):.0%} of {len(tests)}"
        row[f"{name}: strength"] = "{:.2f}–{:.2f}".format(*_centiles(fit, tests))
    return row


def _panel(fit: Fit) -> Panel:
    ends = np.array([3e3, 4e6])
    groups = {
        "fitted on": [test for test in en3b.tests() if test.shape in fit.method.fitted_on],
        "other plates": _left_out(False),
        "bars": _left_out(True),
    }
    series = [
        Series(name, [test.cycles for test in own], fit.lives(own), "points", colour)
        for (name, own), colour in zip(groups.items(), (-1, 0, 1), strict=True)
    ]
    band = Band("within a factor of 3", ends / FACTOR, ends * FACTOR, ends)
    return Panel(
        fit.method.name.capitalize(),
        "measured life [cycles]",
        "predicted life [cycles]",
        series,
        [band],
        "xy",
        (3, 1e8),
    )


def run() -> Study:
    nominal, peak, point, line = fits = [fit(method) for method in METHODS]
    tests, plates, bars = en3b.tests(), _left_out(False), _left_out(True)
    low, high = _centiles(point, bars)
    by_series: list[dict[str, Any]] = [
        {
            "series": name,
            "shape": str(own[0].shape),
            "tests": len(own),
            "fitted on": "yes" * (own[0].shape in (HOLE, SHARP)),
        }
        | {
            f"{each.method.name}: strength": float(np.median(each.over_measured(own)) ** (1 / each.slope))
            for each in (peak, point, line)
        }
        for name in dict.fromkeys(test.series for test in tests)
        if (own := [test for test in tests if test.series == name])
    ]
    worst = max(by_series, key=lambda row: row["point method: strength"])
    lives = [
        {"series": test.series, "measured": test.cycles}
        | {each.method.name: float(each.lives([test])[0]) for each in fits}
        for test in tests
    ]
    sharp = [test for test in tests if test.shape == SHARP]
    return Study(
        "The lives of notched specimens",
        f"Read {point.length / 2:.2f} mm beneath the notch, Findley's stress puts {point.hits(plates):.0%} of "
        f"{len(plates)} plates that it was not fitted to within a factor of 3 on life. The peak stress puts "
        f"{peak.hits(plates):.0%} of the same plates there. But the point method gets only {point.hits(bars):.0%} "
        f"of {len(bars)} grooved bars, and errs on the unsafe side: it puts their strength at {low:.2f}–{high:.2f} of "
        "the measured one (5th to 95th centile). This is for one steel, elastic stresses and one Basquin line.",
        [
            f"The {len(tests)} lives of En3B steel were measured by L. Susmel and D. Taylor (Fatigue Fract. Eng. "
            "Mater. Struct. 30, 2007, 567, and 31, 2008, 1047). We have not seen the papers. The figures are those "
            "that A. Chiocca compiled, and those of the plates appear to be read from graphs; [the data "
            "file](en3b.csv) has the full credit. Plates are pulled, and bars are pulled and twisted, in and out of "
            "phase.",
            "Each method turns a test into one stress by Findley's criterion, and that into a life by Basquin's "
            "line. The nominal and the peak stress are fitted on the plates with the ⌀8 hole. The point and the line "
            "method need a second notch to find the critical distance L, and are fitted on the sharp V notches too. "
            "All methods are scored on the same tests, which are those of the other series. On the "
            f"{len(sharp)} sharp V notches the peak stress gets {peak.hits(sharp):.0%}. Strength is predicted over "
            "measured at the measured life, so above 1 it is unsafe.",
            Table("scores", [_scores(each) for each in fits]),
            Chart(
                "lives",
                "Points above the band are unsafe. The sharp V notches are "
                "shown only for the methods that were fitted on them.",
                list(map(_panel, fits)),
            ),
            "## Where it fails",
            f"The point method is least safe for the series {worst['series']}, at "
            f"{worst['point method: strength']:.2f} of the measured strength. The line method gets "
            f"{line.hits(bars):.0%} of the bars, and the nominal stress {nominal.hits(bars):.0%}. The plates say "
            "nothing of torsion, yet they fix k and L for it. The groove's root yields in many tests, which an "
            "elastic stress ignores, and L may grow as life shortens. We did not test which of these is the cause. "
            "So calibrate on specimens that are loaded as the part is.",
            Table("series", by_series),
            Table("predictions", lives, printed=False),
        ],
        headlines()
        | {"point_method_bars": point.hits(bars), "peak_stress_plates": peak.hits(plates), "bars_high": float(high)},
        {"en3b.csv": en3b.DATA.read_text("utf-8")},
    )
