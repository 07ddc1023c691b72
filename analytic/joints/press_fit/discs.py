"""The handbook's model of a press fit: Lamé or DIN 7190, applied to the hub one disc at a time."""

from dataclasses import dataclass

import numpy as np

from jointlab.analytic import din7190, lame, polygon
from jointlab.analytic.inputs import Array, Real
from jointlab.analytic.joints.press_fit.inputs import PressFit

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(12)
# Its two ends weigh nothing, but a tapered hub is thinnest there.
_ALONG_A_STRETCH = np.r_[-1 + 1e-9, _POINTS, 1 - 1e-9], np.r_[0, _WEIGHTS, 0]


@dataclass(frozen=True)
class Discs:
    """The joint cut across its axis into independent discs. Edge radii and chamfers are ignored."""

    case: PressFit
    z: Array
    width: Array
    outer_diameter: Array

    @classmethod
    def at(cls, case: PressFit, z: Array, width: Array) -> "Discs":
        return cls(case, z, width, polygon.lowest_crossing(case.hub_outside, z))

    @classmethod
    def of(cls, case: PressFit) -> "Discs":
        """Discs at the Gauss points of each stretch of the hub that bears on the shaft."""
        left, right = max(case.seat_span[0], 0), min(case.seat_span[1], case.length)
        ends = np.unique(np.clip(case.hub_outside[:, 0], left, right))
        points, weights = _ALONG_A_STRETCH
        half = np.diff(ends)[:, None] / 2
        return cls.at(case, (ends[:-1, None] + half * (1 + points)).ravel(), (half * weights).ravel())

    @classmethod
    def middle(cls, case: PressFit) -> "Discs":
        return cls.at(case, np.array([case.length / 2]), np.array([case.length]))

    def spin_hoop_stresses(self, speed: float) -> tuple[Real, Real]:
        """At the interface, in the free shaft and the free hub."""
        shaft, hub, r = self.case.shaft, self.case.hub, self.case.diameter / 2
        return (
            lame.spin_stresses(r, shaft.bore / 2, r, shaft.density or 0, speed, shaft.nu)[1],
            lame.spin_stresses(r, r, self.outer_diameter / 2, hub.density or 0, speed, hub.nu)[1],
        )

    def spin_loss(self, speed: float) -> Array:
        """Interference lost because the spinning hub grows more than the shaft."""
        shaft, hub = self.spin_hoop_stresses(speed)
        return self.case.diameter * (hub / self.case.hub.E - shaft / self.case.shaft.E)

    def pressure(self, interference: Real, in_service: bool = True) -> Array:
        case = self.case
        left = interference - in_service * (thermal_loss(case) + self.spin_loss(case.speed))
        if case.follows_din_7190:  # it unloads elastically from the tightest that it has been
            left = left - self.plastic_set(np.maximum(interference, left))
        return case.assembly_factor * self.elastic_pressure(left)

    def _zeta(self, interference: Real) -> Real:
        return din7190.plastic_diameter(interference / self.case.diameter, self.case.hub.E, self.case.hub.strength)

    def _tightest(self, interference: float) -> float:
        return interference - min(thermal_loss(self.case), 0)

    def plastic_set(self, interference: Real) -> Array:
        """What yielding takes from an interference for good."""
        case, zeta = self.case, self._zeta(interference)
        pressure = din7190.pressure(zeta, case.diameter / self.outer_diameter, case.hub.strength)
        elastic, shaft_bears = (
            self.elastic_pressure(interference),
            din7190.full_pressure(0, case.shaft.strength or np.inf),
        )
        pressure = np.minimum(np.where(zeta > 1, pressure, elastic), shaft_bears)
        return np.maximum(elastic - pressure, 0) / self.elastic_pressure(1.0)

    def tightest_zeta(self, interference: float) -> Real:
        return self._zeta(self._tightest(interference))

    def plastic_shares(self, interference: float) -> Array:
        return din7190.plastic_share(self.tightest_zeta(interference), self.case.diameter / self.outer_diameter)

    def highest_pressure(self, interference: float) -> Array:
        return self.pressure(self._tightest(interference), in_service=False)

    def interference_left(self, interference: float) -> float:
        return interference - float(np.average(self.plastic_set(self._tightest(interference)), weights=self.width))

    def elastic_pressure(self, interference: Real) -> Array:
        case = self.case
        return lame.pressure(
            interference,
            case.diameter,
            self.outer_diameter,
            bore=case.shaft.bore,
            shaft_E=case.shaft.E,
            shaft_nu=case.shaft.nu,
            hub_E=case.hub.E,
            hub_nu=case.hub.nu,
        )

    def mean_pressure(self, interference: Real, in_service: bool = True) -> Real:
        """The normal force over π·d·L, for one interference or an array of them."""
        return self.pressure(np.expand_dims(interference, -1), in_service) @ self.width / self.case.length

    def stresses(self, name: str, interference: float, in_service: bool = True) -> tuple[Array, Array, Array]:
        """Radius, radial and hoop stress in a part, each indexed by place through the wall and by disc."""
        case, part, pressure = self.case, self.case.parts[name], self.pressure(interference, in_service)
        seat = np.full_like(self.z, case.diameter / 2)
        inner, outer = (seat, self.outer_diameter / 2) if name == "hub" else (0 * seat + case.shaft.bore / 2, seat)
        radius = np.linspace(inner, outer, 21)
        fit = lame.ring_stresses(radius, inner, outer, *((pressure, 0) if name == "hub" else (0, pressure)))
        spin = lame.spin_stresses(radius, inner, outer, part.density or 0, case.speed * in_service, part.nu)
        return radius, fit[0] + spin[0], fit[1] + spin[1]

    def von_mises(self, name: str, interference: float) -> float:
        """The greatest in a part, at rest or in service."""
        states = (self.stresses(name, interference, in_service)[1:] for in_service in (False, True))
        return max(float(lame.von_mises(*stresses).max()) for stresses in states)


def thermal_loss(case: PressFit) -> float:
    return case.diameter * (case.hub.thermal_strain - case.shaft.thermal_strain)
