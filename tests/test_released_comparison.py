"""How benchmarks/released.py judges today's result against a released one."""

import sys
from pathlib import Path

import numpy as np
import pytest
import random_features

import jointlab

sys.path.insert(0, str(Path(__file__).parent.parent / "benchmarks"))
import released

STRESS = {"unit": "MPa", "formula": 100.0, "fe": 110.0, "error": 1.0, "status": "converged"}
SINGULAR = STRESS | {"fe": None, "error": None, "status": "singular"}


def result(stress=STRESS, checks=("yield",), group="quantities"):
    groups = {"quantities": {}, "details": {}} | {group: {"stress": stress} if stress else {}}
    return groups | {"checks": [{"name": name} for name in checks]}


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (result(), result(STRESS | {"fe": 111.9}, checks=("yield", "slip")), []),
        (result(STRESS | {"formula": None}, group="details"), result(), []),
        (result(SINGULAR), result(SINGULAR), []),
        (result(), result(STRESS | {"fe": 112.1}), [("stress", "fe")]),
        (result(), result(SINGULAR), [("stress", "fe")]),
        (result(SINGULAR), result(), [("stress", "fe")]),
        (result(), result(STRESS | {"formula": 100.01}), [("stress", "formula")]),
        (result(), result(STRESS | {"unit": "N"}), [("stress", "unit")]),
        (result(), result(None, checks=()), [("stress", "missing"), ("checks.yield", "missing")]),
        (result(), {"failure": "nothing holds the body"}, [("case", "failure")]),
    ],
)
def test_what_counts_as_a_difference(old, new, expected):
    assert [(found.name, found.kind) for found in released.differences(old, new)] == expected


def test_a_correction_covers_only_its_quantities_in_its_cases():
    correction = released.Correction("hub_*", ["assembly=heat", "hub.edge_radius"], "a reason")
    case = {"assembly": "heat", "hub": {"edge_radius": 1}}
    moved = released.Difference("hub_von_mises", "fe", "")
    assert correction.covers(case, moved)
    assert not correction.covers(case | {"assembly": "press"}, moved)
    assert not correction.covers(case | {"hub": {"edge_radius": 0}}, moved)
    assert not correction.covers(case, moved._replace(name="shaft_von_mises"))
    assert not correction.covers(case, moved._replace(kind="missing"))


def test_every_correction_gives_its_reason():
    assert all(correction.reason for correction in released.read_corrections())


@pytest.mark.parametrize("seed", range(10))
def test_combined_features_make_a_valid_press_fit(seed):
    _, case = random_features.press_fit(np.random.default_rng(seed), random_features.FIRST + random_features.FURTHER)
    assert jointlab.run(case, fe=False).quantities
