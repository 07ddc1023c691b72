"""A perfectly plastic sphere on a rigid flat, by published fits to FE results.

Loading is after Kogut and Etsion (J. Appl. Mech. 69, 2002), and unloading after Etsion, Kligerman and Kadin
(Int. J. Solids Struct. 42, 2005), both as others quote them. Approach and force are over those at first yield.
"""

import math
from dataclasses import dataclass

import numpy as np

from jointlab.analytic.inputs import Array, Real, scalar

# Where each fit starts, its coefficient and its power. Past the last, the mean pressure stays as it is.
FITTED_UP_TO = 110
_FORCE = ((0, 1, 1.5), (1, 1.03, 1.425), (6, 1.40, 1.263), (FITTED_UP_TO, 1.40 * FITTED_UP_TO**0.263, 1))
_AREA = ((0, 1, 1), (1, 0.93, 1.136), (6, 0.94, 1.146), (FITTED_UP_TO, 0.94 * FITTED_UP_TO**0.146, 1))


def first_yield(modulus: float, radius: float, yield_strength: float, nu: float) -> float:
    """The approach (π·K·H/(2E*))²·R in mm, with the hardness H = 2.8σy and K = 0.454 + 0.41ν."""
    return (math.pi * (0.454 + 0.41 * nu) * 2.8 * yield_strength / (2 * modulus)) ** 2 * radius


def _fitted(fits: tuple[tuple[float, float, float], ...], approach: Real) -> Real:
    _, coefficient, power = np.array(fits)[np.searchsorted([fit[0] for fit in fits[1:]], approach)].T
    return scalar(coefficient * approach**power)


def force(approach: Real) -> Real:
    """While loading.

    >>> round(force(6), 1), round(force(100))
    (13.2, 470)
    """
    return _fitted(_FORCE, approach)


def area(approach: Real) -> Real:
    return _fitted(_AREA, approach)


@dataclass(frozen=True)
class Cycle:
    """Approach and force, up to the greatest and back to no force."""

    loading: Array
    unloading: Array

    @classmethod
    def to(cls, greatest: float) -> "Cycle":
        share, past = np.linspace(0, 1, 401), max(greatest, 1)
        left, power = greatest * (1 - past**-0.28) * (1 - past**-0.69), 1.5 * past**-0.0331
        back = np.array([left + (greatest - left) * share, force(greatest) * share**power])[:, ::-1]
        return cls(np.array([greatest * share, force(greatest * share)]), back)

    @property
    def work(self) -> float:
        return float(np.trapezoid(*self.loading[::-1]))

    @property
    def restitution(self) -> float:
        return min(math.sqrt(-np.trapezoid(*self.unloading[::-1]) / self.work), 1.0)

    @property
    def dent(self) -> float:
        return float(self.unloading[0, -1])

    def history(self, mass: float) -> tuple[Array, Array]:
        """Time and force in a blow that has just the energy for this cycle, in any consistent units."""
        spans = []
        for approach, push in (self.loading[:, ::-1], self.unloading):  # each from the turning point
            step = np.abs(np.diff(approach))
            speed = np.sqrt(2 * np.r_[0, np.cumsum(step * (push[1:] + push[:-1]) / 2)] / mass)
            spans.append(np.r_[0, np.cumsum(2 * step / (speed[1:] + speed[:-1]))])
        return spans[0][-1] + np.r_[-spans[0][::-1], spans[1][1:]], np.r_[self.loading[1], self.unloading[1, 1:]]

    def scaled(self, approach: float, force: float) -> "Cycle":
        return Cycle(self.loading * [[approach], [force]], self.unloading * [[approach], [force]])
