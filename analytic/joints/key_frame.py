"""The hollow end of a key as a frame, by the force method (Strilets and Strilets, corrected).

A straight wall of length l, clamped at its root and pressed by q, joins a half-circle arch of mid-line
radius ρ that is clamped on the hub's side. The frame is cut at the junction. The redundants are the
transverse force x1, the thrust x2 and the moment x3. With s along the wall from the cut and φ round
the arch, the bending moment is

    wall:  M = q·s²/2 − x1·s + x3          arch:  M = x1·ρ·sin φ + x2·ρ·(1 − cos φ) + x3

"full" solves for all three. "reduced" is the paper's, without the thrust. "refined" adds shear and
axial strain, and lets the root rotate.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from jointlab.analytic.inputs import Array, Real

Variant = Literal["full", "reduced", "refined"]
SHEAR_FACTOR = 5 / 6
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(16)


def bending_flexibility(length: float, radius: float) -> Array:
    """EJ·δij, the Mohr integrals of the three unit moment diagrams (eq. 5, corrected)."""
    d11 = np.pi * radius**3 / 2 + length**3 / 3
    d12, d13 = 2 * radius**3, 2 * radius**2 - length**2 / 2
    d22, d23, d33 = 3 * np.pi * radius**3 / 2, np.pi * radius**2, np.pi * radius + length
    return np.array([[d11, d12, d13], [d12, d22, d23], [d13, d23, d33]])


def load_displacements(length: float, load: float) -> Array:
    """EJ·δiF, the gaps that the load opens at the cut."""
    return load * np.array([-(length**4) / 8, 0, length**3 / 6])


@dataclass(frozen=True)
class Frame:
    """Lengths in mm, the load in N/mm and E in MPa.

    >>> round(Frame(14, 5.75, 2.5, 9, 100, 210e3, 0.3).wall_deflection(14), 6)
    0.015583
    """

    length: float
    radius: float
    wall: float
    height: float
    load: float
    E: float
    nu: float
    variant: Variant = "full"

    @property
    def _rigidity(self) -> float:
        return self.E * self.height * self.wall**3 / 12

    @property
    def _softness(self) -> tuple[float, float, float]:
        """1/(EA), 1/(κGA), and the root's rotation for a unit moment; all zero unless refined.

        The root is an elastic half-plane under the beam's linear stress. Flamant's solution gives it
        the strain energy 9M²/(π·E·h·t²).
        """
        if self.variant != "refined":
            return 0, 0, 0
        axial = 1 / (self.E * self.height * self.wall)
        return axial, axial * 2 * (1 + self.nu) / SHEAR_FACTOR, 18 * axial / (np.pi * self.wall)

    @cached_property
    def redundants(self) -> Array:
        length, (axial, shear, root) = self.length, self._softness
        arch, at_root = np.pi * self.radius / 2 * (axial + shear), np.array([-length, 0, 1])
        matrix = bending_flexibility(length, self.radius) / self._rigidity + root * np.outer(at_root, at_root)
        matrix += np.diag([length * shear + arch, length * axial + arch, 0])
        gaps = load_displacements(length, self.load) / self._rigidity
        gaps += self.load * length**2 / 2 * (root * at_root - [shear, 0, 0])
        kept = [0, 2] if self.variant == "reduced" else [0, 1, 2]
        redundants = np.zeros(3)
        redundants[kept] = np.linalg.solve(matrix[np.ix_(kept, kept)], -gaps[kept])
        return redundants

    def wall_moment(self, from_root: Real) -> Real:
        s, (x1, _, x3) = self.length - from_root, self.redundants
        return self.load * s**2 / 2 - x1 * s + x3

    def arch_moment(self, angle: Real) -> Real:
        x1, x2, x3 = self.redundants
        return self.radius * (x1 * np.sin(angle) + x2 * (1 - np.cos(angle))) + x3

    @property
    def root_stress(self) -> float:
        """6M/(h·t²)."""
        return float(6 * self.wall_moment(0) / (self.height * self.wall**2))

    def wall_deflection(self, from_root: float) -> float:
        """In the load's direction, by Mohr's integral. At the junction this is the paper's δ1."""
        x, weights = from_root * (1 + _POINTS) / 2, from_root * _WEIGHTS / 2
        _, shear, root = self._softness
        force = self.load * (self.length - x) - self.redundants[0]
        strains = self.wall_moment(x) * (from_root - x) / self._rigidity + shear * force
        return float(weights @ strains + root * self.wall_moment(0) * from_root)

    def arch_displacement(self, angle: float, outward: float, down: float) -> float:
        """At an angle round the arch, along a direction given by its parts along the key and the load.

        At the crown and along the key this is the paper's δ2.
        """
        phi, weights = angle + (np.pi - angle) * (1 + _POINTS) / 2, (np.pi - angle) * _WEIGHTS / 2
        sin, cos, (x1, x2, _), (axial, shear, _) = np.sin(phi), np.cos(phi), self.redundants, self._softness
        lever = self.radius * (down * (sin - np.sin(angle)) + outward * (cos - np.cos(angle)))
        strains = (
            self.arch_moment(phi) * lever / self._rigidity
            + axial * (x1 * sin - x2 * cos) * (down * sin + outward * cos)
            + shear * (x1 * cos + x2 * sin) * (down * cos - outward * sin)
        )
        return float(self.radius * weights @ strains)
