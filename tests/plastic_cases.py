"""Bars and press fits that yield, each solved on one mesh."""

import numpy as np
from helpers import PRESS_FIT, STEEL, YIELDING, quantity, rectangle_outline

from jointlab.reading.cases import Source
from jointlab.studies.joints import press_fit
from jointlab.studies.joints.custom import JOINT

RING = {"length": 0.5, "shaft.overhang": 0, "interference": 0.3, "shaft.yield_strength": "1e5 MPa"}
STRENGTH = 300
SHEAR_STRENGTH = STRENGTH / 3**0.5
RADIUS = 10


def bar(*loads, bore=0, length=60):
    """Held at one end. The radius of its bore may be given."""
    outline = rectangle_outline(bore, RADIUS, 0, length)
    return {
        "model": "custom",
        "kind": "axisymmetric",
        "plasticity": True,
        "bodies": {"a": STEEL | {"yield_strength": STRENGTH, "outline": outline}},
        "supports": [{"on": "a.bottom", "fix": "all"}],
        "loads": [{"on": "a.top", **load} for load in loads],
        "quantities": {"peak": quantity("von_mises", "max", "a")},
    }


def on_mesh(case, level):
    return JOINT.solve(Source(case).check(), level)


def values(solution, *names):
    return [solution.readings[name].value for name in names]


def twisted(changes, *wanted):
    return press_fit.JOINT.solve(Source(PRESS_FIT).changed(YIELDING | changes).check(), 0, wanted)


def open_tubes_limit(inner, outer, strength):
    """The least upper bound on the pressure in the bore, over the flows u = 1/r − e·r/2 with an axial strain e."""
    radius = np.linspace(inner, outer, 400)
    axial = np.linspace(-1, 1, 401)[:, None] / inner**2
    dissipation = strength * np.trapezoid(np.sqrt(axial**2 + 4 / (3 * radius**4)) * radius, radius)
    return (dissipation / (1 - axial[:, 0] * inner**2 / 2)).min()


def hollow_shaft_under(pressure, changes=None):
    keys = YIELDING | {"shaft.bore": 30, "bore_pressure": pressure} | (changes or {})
    return press_fit.JOINT.solve(Source(PRESS_FIT).changed(keys).check(), 0)
