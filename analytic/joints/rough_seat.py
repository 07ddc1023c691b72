"""A rigid ring that tilts on a rough flat seat (Protsenko, 2018).

The rough layer closes by δ = Ra·C0·ε·√(σ/E). Lengths are in mm, Ra in µm, forces in N, moments in N·mm
and stresses in MPa.
"""

from dataclasses import dataclass

import numpy as np

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(24)


@dataclass(frozen=True)
class Seat:
    """
    >>> round(Seat(12, 24, 11952, 3.2, 210e3).tangent_tilt(35856), 7)
    0.0003316
    """

    bore: float
    diameter: float
    preload: float
    roughness: float
    E: float
    constant: float = 500  # C0, for turned faces whose tool marks cross

    @property
    def inertia(self) -> float:
        return np.pi / 64 * (self.diameter**4 - self.bore**4)

    @property
    def pressure(self) -> float:
        return 4 * self.preload / (np.pi * (self.diameter**2 - self.bore**2))

    @property
    def scale_factor(self) -> float:
        """ε = d/50."""
        return self.diameter / 50

    @property
    def compliance(self) -> float:
        """k = Ra·C0/(2·√(E·σ0)) in mm³/N (eq. 6): without ε, the law's slope at the preload."""
        return 0.5e-3 * self.roughness * self.constant / (self.E * self.pressure) ** 0.5

    @property
    def closure(self) -> float:
        """Of the layer, under the preload."""
        return 2 * self.compliance * self.scale_factor * self.pressure

    def bending_stress(self, moment: float) -> float:
        return moment * self.diameter / (2 * self.inertia)

    def tangent_tilt(self, moment: float) -> float:
        """θ = k·ε·M/I (eq. 5), which holds while the seat stays closed."""
        return self.compliance * self.scale_factor * moment / self.inertia

    def _moments(self, hinge: float) -> tuple[float, float]:
        """∫(x − hinge)² dA and ∫x·(x − hinge)² dA over the part of the ring beyond a line."""
        totals = np.zeros(2)
        for radius, sign in ((self.diameter / 2, 1), (self.bore / 2, -1)):
            sweep = np.arccos(np.clip(hinge / radius, -1, 1))
            angle = sweep * (1 + _POINTS) / 2
            x = radius * np.cos(angle)
            load = sign * sweep * _WEIGHTS * (radius * np.sin(angle) * (x - hinge)) ** 2
            totals += load.sum(), load @ x
        return totals[0], totals[1]

    def _hinge(self, offset: float) -> float:
        """Where the layer's closure would fall to zero, if the seat's force lies `offset` from the axis."""
        radius, gyration_squared = self.diameter / 2, self.inertia * self.pressure / self.preload
        # While the seat stays closed the hinge lies outside it, and the balance of moments is a quadratic.
        if offset <= 2 * radius * gyration_squared / (gyration_squared + radius**2):
            return -gyration_squared * (1 + np.sqrt(1 - offset**2 / gyration_squared)) / offset

        from scipy.optimize import brentq

        def unbalanced(hinge: float) -> float:
            force, turning = self._moments(hinge)
            return turning / force - offset

        return brentq(unbalanced, -2 * radius, radius * (1 - 1e-6))

    def nonlinear_tilt(self, moment: float) -> float:
        """The tilt by the law itself, which lets the seat open. M/F must lie within the ring's radius."""
        closure = 1e-3 * self.roughness * self.constant * self.scale_factor
        return closure * float(np.sqrt(self.preload / (self.E * self._moments(self._hinge(moment / self.preload))[0])))
