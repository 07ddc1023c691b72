import itertools
import json
from itertools import pairwise

import isofits
import numpy as np
import pressfit
import pytest
from helpers import cli

import jointlab
from jointlab.analytic import iso286, iso286_tables
from jointlab.analytic.iso286 import limits
from jointlab.analytic.threads import thread

SIZES = sorted({size for edge in iso286_tables.FINE_EDGES for size in (edge, edge + 0.001) if size <= 500})


def test_the_command_prints_whole_micrometres():
    printed = cli("fit", 12, "C10/h9", "--json").stdout
    assert printed.strip() == json.dumps(
        {"hole": {"lower": 95, "upper": 165}, "shaft": {"lower": -43, "upper": 0}, "clearance": {"min": 95, "max": 208}}
    )


def test_against_the_package_pressfit():
    compared = 0
    for size, letter, grade in itertools.product(SIZES, iso286.LETTERS, range(5, 12)):
        try:
            theirs = pressfit.fit(f"H{grade}/{letter}{grade}", size)
        except (ValueError, NotImplementedError):
            continue
        ours = jointlab.fit(size, f"H{grade}/{letter}{grade}")
        assert (ours.hole.upper, ours.shaft.lower, ours.shaft.upper) == (
            theirs.hole_es_um,
            theirs.shaft_ei_um,
            theirs.shaft_es_um,
        ), (size, letter, grade)
        compared += 1
    assert compared > 2000


def test_against_the_package_isofits():
    its_errors = {"f6": (120, 180), "E7": (315, 400), "K6": (6, 10)}
    compared = 0
    for size, letter, grade, case in itertools.product(SIZES, iso286.LETTERS, range(4, 14), (str.lower, str.upper)):
        name = f"{case(letter)}{grade}"
        try:
            upper, lower = isofits.isotol("shaft" if name.islower() else "hole", size, name, "both")
        except (ValueError, KeyError, TypeError):  # it lacks that class or size
            continue
        low, high = its_errors.get(name, (0, 0))
        if not low < size <= high:
            assert limits(size, name) == iso286.Limits(lower, upper), (size, name)
            compared += 1
    assert compared > 2000


@pytest.mark.parametrize(
    ("letter", "grade", "slope"),
    [
        ("v", 7, 1.25),
        ("x", 7, 1.6),
        ("y", 7, 2),
        ("z", 7, 2.5),
        ("za", 8, 3.15),
        ("zb", 9, 4),
        ("zc", 10, 5),
        ("t", 7, 0.63),
    ],
)
def test_heavy_fits_lie_near_the_standards_generating_formula(letter, grade, slope):
    """Neither package has these letters, so this guards them against a slip in typing."""
    for low, high in itertools.pairwise(iso286_tables.FINE_EDGES[6:]):
        generated = iso286.tolerance(high, grade) + slope * np.sqrt(low * high)
        assert limits(high, f"{letter}7").lower == pytest.approx(generated, rel=0.035)


@pytest.mark.parametrize(
    ("size", "name", "expected"),
    [
        (3, "K7", (-10, 0)),
        (3, "N9", (-29, -4)),
        (20, "N9", (-52, 0)),
        (8, "K6", (-7, 2)),
        (300, "M6", (-41, -9)),
        (49, "U7", (-86, -61)),
        (49, "U8", (-109, -70)),
    ],
)
def test_the_rule_for_holes_k_to_zc(size, name, expected):
    assert limits(size, name) == iso286.Limits(*expected)


@pytest.mark.parametrize(
    ("size", "name"),
    [
        (20, "H7/t6"),
        (12, "H7/v6"),
        (18, "H7/y6"),
        (12, "CD7/h6"),
        (1, "A11/h11"),
        (12, "J9/h6"),
        (12, "H7/j8"),
        (12, "K9/h9"),
        (3151, "H7/h6"),
        (501, "H7/x6"),
        (501, "C10/h9"),
        (501, "J7/h6"),
        (0, "H7/h6"),
        (12, "H7/q6"),
        (12, "h7/H6"),
        (12, "H19/h6"),
    ],
)
def test_undefined_classes_are_refused(size, name):
    with pytest.raises(jointlab.InputError):
        jointlab.fit(size, name)


@pytest.mark.parametrize(("low", "high"), list(pairwise((500, *iso286_tables.LARGE_FINE_EDGES))))
def test_large_sizes_lie_near_the_standards_generating_formulas(low, high):
    edges = (500, *iso286_tables.LARGE_EDGES)
    fine, main = (low * high) ** 0.5, next((a * b) ** 0.5 for a, b in pairwise(edges) if high <= b)
    unit, it7 = 0.004 * main + 2.1, iso286.tolerance(high, 7)
    multiples = [2, 2.7, 3.7, 5, 7, 10, 16, 25, 40, 64, 100]
    assert [iso286.tolerance(high, grade) / unit for grade in range(1, 12)] == pytest.approx(multiples, rel=0.1)
    below = {"d": 16 * main**0.44, "e": 11 * main**0.41, "f": 5.5 * main**0.41, "g": 2.5 * main**0.34}
    above = {"m": 0.024 * main + 12.6, "n": 0.04 * main + 21, "p": 0.072 * main + 37.8}
    above |= {"s": it7 + 0.4 * fine, "t": it7 + 0.63 * fine, "u": it7 + fine}
    above["r"] = (above["p"] * above["s"]) ** 0.5
    assert {x: -iso286.limits(high, f"{x}7").upper for x in below} == pytest.approx(below, rel=0.06)
    assert {x: iso286.limits(high, f"{x}7").lower for x in above} == pytest.approx(above, rel=0.06)
    assert iso286.limits(high, "S7").upper == -iso286.limits(high, "s7").lower  # no Δ over 500 mm


def test_threads_of_iso_724():
    assert [round(thread(name).minor_diameter, 3) for name in ("M8", "M27", "М12×1,25")] == [6.647, 23.752, 10.647]
