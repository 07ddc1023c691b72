"""FE correction factors without the solver: short formulas fitted by the studies `closed-forms` and `notch-factors`.

Each takes numpy arrays, and issues an `OutOfRangeWarning` outside the range that it states.
"""

import json
from functools import cache
from pathlib import Path

import numpy as np

from jointlab.analytic import din743
from jointlab.analytic.inputs import Real
from jointlab.analytic.short_formula import ShortFormula


@cache
def fitted(name: str) -> ShortFormula:
    """The formula behind one of the functions below, with its range and its error."""
    return ShortFormula.from_dict(json.loads(Path(__file__).with_suffix(".json").read_text("utf-8"))[name])


def heat_mean_factor(length_ratio: Real, diameter_ratio: Real, friction: Real) -> Real:
    """Mean pressure over Lamé's, within 1 %: a sharp-edged hub shrunk on a long solid shaft of one steel.

    For L/d 0.25–2, D/d 1.3–3 and friction 0–0.5. Each part is taken to cool evenly, at one temperature throughout.
    Heat that flows into the shaft leaves up to 2 % less.

    >>> round(heat_mean_factor(48 / 49, 85 / 49, 0.4), 2)
    1.06
    """
    return fitted("heat_mean_factor")(length_ratio, diameter_ratio, friction)


def heat_mid_factor(length_ratio: Real, diameter_ratio: Real, friction: Real) -> Real:
    """Pressure at mid-length over Lamé's, within 2 %, for the joints of `heat_mean_factor`.

    It takes each part to cool evenly. With real heat flow about half of the gain over 1 remains.
    """
    return fitted("heat_mid_factor")(length_ratio, diameter_ratio, friction)


def edge_factor(length_ratio: Real, diameter_ratio: Real, smoothing_ratio: Real) -> Real:
    """Peak pressure over Lamé's, within 1 %: a sharp-edged hub on a long solid shaft of one steel, without friction.

    The rough layer has the exponent 0.5, and `smoothing_ratio` is the smoothing loss over the effective interference.
    For L/d 0.25–2, D/d 1.3–3 and smoothing_ratio 0.02–0.5.

    >>> round(edge_factor(48 / 49, 85 / 49, 5 / 40), 1)
    1.6
    """
    return fitted("edge_factor")(length_ratio, diameter_ratio, smoothing_ratio)


def key_deflection_factor(wall_ratio: Real, length_ratio: Real, radius_ratio: Real) -> Real:
    """A hollow key's deflection over the full frame's, within 3 %, for ν = 0.3.

    For wall/width 0.05–0.25, elastic_length/width 0.75–2.5 and root_radius/wall 0.2–0.8.
    """
    return fitted("key_deflection_factor")(wall_ratio, length_ratio, radius_ratio)


def key_stress_factor(wall_ratio: Real, length_ratio: Real, radius_ratio: Real) -> Real:
    """The stress in the wall's fillet over the full frame's, within 3 %, for the same keys."""
    return fitted("key_stress_factor")(wall_ratio, length_ratio, radius_ratio)


@cache
def fitted_notch(kind: str, load: str) -> ShortFormula:
    """FE's stress concentration factor over DIN 743's form factor, for D/d − 1 and r/d, with its range and its
    error."""
    formulas = json.loads(Path(__file__).with_name("notch_factors.json").read_text("utf-8"))
    if load not in din743.LOADS:
        raise ValueError(f"load = {load!r}: choose from {', '.join(din743.LOADS)}")
    return ShortFormula.from_dict(formulas[f"{kind}_{load}"])


def _notch_factor(kind: din743.Kind, load: str, diameter_ratio: Real, radius_ratio: Real) -> Real:
    correction = fitted_notch(kind, load)(np.subtract(diameter_ratio, 1), radius_ratio)
    return correction * din743.form_factor(kind, load, 1.0, np.asarray(diameter_ratio), np.asarray(radius_ratio))


def shoulder_factor(diameter_ratio: Real, radius_ratio: Real, load: str = "bending") -> Real:
    """Kt of a solid shaft's shoulder in "tension", "bending" or "torsion", within 2 %, for D/d 1.05–3 and r/d 0.01–0.3.

    It is the greatest principal stress over the thinner part's nominal stress, for ν = 0.3 and a long thick part.

    >>> round(shoulder_factor(1.5, 0.05), 1)
    2.3
    """
    return _notch_factor("shoulder", load, diameter_ratio, radius_ratio)


def groove_factor(diameter_ratio: Real, radius_ratio: Real, load: str = "bending") -> Real:
    """The same for a U-shaped groove, over the nominal stress of the section at its root."""
    return _notch_factor("groove", load, diameter_ratio, radius_ratio)
