"""The elastic-plastic press fit of DIN 7190-1:2017, as others quote it.

A solid shaft and a hub share their elastic constants, and the hub is a perfectly plastic thin disc. Q is d/D, and ζ is
the diameter of the plastic zone over d. Lengths are in mm and stresses in MPa. Arguments may be arrays.
"""

import math

import numpy as np

from jointlab.analytic.inputs import Real, scalar

# The standard's limit on the share of the hub's section that yields.
GREATEST_SHARE = 0.3


def plastic_diameter(strain: Real, E: Real, yield_strength: Real) -> Real:
    """ζ from δ/d = 2ζ²σy/(√3·E). Under 1 the hub is elastic."""
    return scalar(np.sqrt(np.maximum(strain, 0) * 3**0.5 * E / (2 * yield_strength)))


def pressure(zeta: Real, ratio: Real, yield_strength: Real) -> Real:
    """p = σy·(1 + 2 ln ζ − Q²ζ²)/√3, up to that at which the hub or a like shaft yields through.

    >>> round(pressure(plastic_diameter(0.1836 / 50, 215_000, 400), 0.5, 400), 1)
    256.1
    """
    reached = np.clip(zeta, 1, 1 / ratio)
    plastic = np.minimum(1 + 2 * np.log(reached) - (ratio * reached) ** 2, 2) * np.minimum(zeta, 1) ** 2
    return scalar(yield_strength * plastic / 3**0.5)


def plastic_share(zeta: Real, ratio: Real) -> Real:
    """(ζ² − 1)·Q²/(1 − Q²), of the hub's section."""
    return scalar(np.clip((zeta**2 - 1) * ratio**2 / (1 - ratio**2), 0, 1))


def full_pressure(ratio: Real, yield_strength: Real) -> Real:
    """At which a hub yields through: −2σy·ln Q/√3, and 2σy/√3 at most. A solid shaft has Q = 0."""
    return scalar(-2 * yield_strength * np.log(np.maximum(ratio, 1 / math.e)) / 3**0.5)
