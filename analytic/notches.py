"""Two handbook fits of the stress concentration factor, as they are commonly quoted. Arguments may be arrays."""

import numpy as np

from jointlab.analytic.inputs import Real, scalar

# For each power of 2h/D: the terms in 1, √(h/r) and h/r.
_BLUNT = ((0.926, 1.157, -0.099), (0.012, -3.036, 0.961), (-0.302, 3.977, -1.744), (0.365, -2.098, 0.878))
_SHARP = ((1.200, 0.860, -0.022), (-1.805, -0.346, -0.038), (2.198, -0.486, 0.165), (-0.593, -0.028, -0.106))


def hole_in_strip(ratio: Real) -> Real:
    """Over the net stress of a strip in tension, for d/W from 0 to 1 (Roark's Formulas for Stress and Strain).

    >>> hole_in_strip(0), round(hole_in_strip(1), 2)
    (3.0, 2.0)
    """
    return 3.0 - 3.13 * ratio + 3.66 * ratio**2 - 1.53 * ratio**3


def shoulder_in_tension(diameter_ratio: Real, sharpness: Real) -> Real:
    """Over 4F/(πd²), for D/d and a step's height over its fillet's radius, h/r, from 0.1 to 20.

    This is Pilkey's fit to chart 3.4 of Peterson's Stress Concentration Factors.
    """

    def fit(table: tuple[tuple[float, ...], ...]) -> Real:
        terms = (a + b * np.sqrt(sharpness) + c * sharpness for a, b, c in table)
        return sum(term * (1 - 1 / diameter_ratio) ** power for power, term in enumerate(terms))

    return scalar(np.where(np.less_equal(sharpness, 2), fit(_BLUNT), fit(_SHARP)))
