"""The handbook's model of a press fit: Lamé or DIN 7190, applied to the hub one disc at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jointlab.analytic import din7190, lame, polygon
from jointlab.analytic.inputs import Array, Real
from jointlab.analytic.joints.press_fit import stack
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.analytic.joints.press_fit.parts import Part

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(12)
# Its two ends weigh nothing, but a tapered hub is thinnest there.
_ALONG_A_STRETCH = np.r_[-1 + 1e-9, _POINTS, 1 - 1e-9], np.r_[0, _WEIGHTS, 0]
_THROUGH_A_WALL = np.linspace(0, 1, 21)[:, None]


@dataclass(frozen=True)
class Discs:
    """The joint cut across its axis into independent discs. Edge radii and chamfers are ignored.

    The case is one of another's `corners`, and so has no ranges but that of the interference, which is passed in.
    """

    case: PressFit
    z: Array
    width: Array
    diameter: Array
    outer_diameter: Array

    @classmethod
    def at(cls, case: PressFit, z: Array, width: Array) -> "Discs":
        plain = case.hub.outer_diameter
        outside = np.full(len(z), plain) if plain else polygon.lowest_crossing(case.hub_outside, z)
        return cls(case, z, width, case.seat_diameter(z) if case.taper else np.full(len(z), case.diameter), outside)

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
        return cls.at(case, np.array([case.middle]), np.array([case.bearing_length]))

    @property
    def walls(self) -> list[stack.Wall]:
        return [(self.case.shaft.bore, self.diameter), (self.diameter, self.outer_diameter), *self.case.walls[2:]]

    def _losses(self, growth: Callable[[int, Part, Real], Real]) -> list[Real]:
        """Of each interface's interference, given how a diameter of each part would grow if it were free."""
        parts = list(self.case.parts.values())
        return [
            growth(i + 1, parts[i + 1], seat) - growth(i, parts[i], seat) for i, (_, seat) in enumerate(self.walls[:-1])
        ]

    def spin_losses(self, speed: float) -> list[Real]:
        """An outer part grows more than an inner one."""

        def growth(index: int, part: Part, at: Real) -> Real:
            inner, outer = self.walls[index]
            return at * lame.spin_stresses(at / 2, inner / 2, outer / 2, part.density or 0, speed, part.nu)[1] / part.E

        return self._losses(growth)

    @cached_property
    def static_losses(self) -> list[Real]:
        """To temperature, and to pressure from inside and outside."""
        case, last = self.case, len(self.walls) - 1

        def growth(index: int, part: Part, at: Real) -> Real:
            pressures = (case.bore_pressure or 0) * (index == 0), (case.outer_pressure or 0) * (index == last)
            return at * part.thermal_strain + (
                stack.growth(at, self.walls[index], part, *pressures) if any(pressures) else 0
            )

        return self._losses(growth)

    @cached_property
    def _service_losses(self) -> list[Real]:
        if not self.case.speed:
            return self.static_losses
        return [
            static + spin for static, spin in zip(self.static_losses, self.spin_losses(self.case.speed), strict=True)
        ]

    def pressures(self, interference: Real, in_service: bool = True) -> list[Array]:
        """On the seat, and then under each ring."""
        case, losses = self.case, self._service_losses
        interference = interference - case.taper_error * (self.z - case.middle)
        left = interference - in_service * losses[0]
        if case.rings:
            made = [size - loss for (size, _), loss in zip(case.ring_interferences, case.ring_losses, strict=True)]
            rings = (size - in_service * loss for size, loss in zip(made, losses[1:], strict=True))
            seat, *others = stack.pressures(self.walls, list(case.parts.values()), [left, *rings])
            return [case.assembly_factor * seat, *others]
        if case.follows_din_7190:  # it unloads elastically from the tightest that it has been
            left = left - self.plastic_set(np.maximum(interference, left))
        return [case.assembly_factor * self.elastic_pressure(left)]

    def pressure(self, interference: Real, in_service: bool = True) -> Array:
        return self.pressures(interference, in_service)[0]

    def _zeta(self, interference: Real) -> Real:
        return din7190.plastic_diameter(interference / self.diameter, self.case.hub.E, self.case.hub.strength)

    def _tightest(self, interference: float) -> float:
        return interference - min(thermal_loss(self.case), 0)

    def plastic_set(self, interference: Real) -> Array:
        """What yielding takes from an interference for good."""
        case, zeta = self.case, self._zeta(interference)
        pressure = din7190.pressure(zeta, self.diameter / self.outer_diameter, case.hub.strength)
        elastic, shaft_bears = (
            self.elastic_pressure(interference),
            din7190.full_pressure(0, case.shaft.strength or np.inf),
        )
        pressure = np.minimum(np.where(zeta > 1, pressure, elastic), shaft_bears)
        return np.maximum(elastic - pressure, 0) / self.elastic_pressure(1.0)

    def tightest_zeta(self, interference: float) -> Real:
        return self._zeta(self._tightest(interference))

    def plastic_shares(self, interference: float) -> Array:
        return din7190.plastic_share(self.tightest_zeta(interference), self.diameter / self.outer_diameter)

    def highest_pressure(self, interference: float) -> Array:
        return self.pressure(self._tightest(interference), in_service=False)

    def interference_left(self, interference: float) -> float:
        return interference - float(np.average(self.plastic_set(self._tightest(interference)), weights=self.width))

    @cached_property
    def _stiffness(self) -> Array:
        shaft, hub = self.case.shaft, self.case.hub
        constants = {"shaft_E": shaft.E, "shaft_nu": shaft.nu, "hub_E": hub.E, "hub_nu": hub.nu}
        return lame.pressure(1.0, self.diameter, self.outer_diameter, bore=shaft.bore, **constants)

    def elastic_pressure(self, interference: Real) -> Array:
        """Between shaft and hub alone."""
        return np.maximum(interference, 0) * self._stiffness

    @cached_property
    def shares(self) -> Array:
        """Each disc's share of the area π·d·L."""
        return self.width * self.diameter / (self.case.diameter * self.case.bearing_length)

    def mean_pressure(self, interference: Real, in_service: bool = True) -> Real:
        """The normal force over π·d·L, for one interference or an array of them."""
        return self.pressure(np.expand_dims(interference, -1), in_service) @ self.shares

    def _on_part(self, name: str, interference: float, in_service: bool) -> tuple[stack.Wall, list[Real]]:
        """A part's wall, and the pressures inside and outside it."""
        case, index = self.case, list(self.case.parts).index(name)
        inside, outside = (in_service * (pressure or 0) for pressure in (case.bore_pressure, case.outer_pressure))
        return self.walls[index], [inside, *self.pressures(interference, in_service), outside][index : index + 2]

    def growth(self, name: str, side: int, interference: float) -> Array:
        """Of a part's inner (0) or outer (1) diameter, once assembled."""
        wall, pressures = self._on_part(name, interference, in_service=False)
        return stack.growth(wall[side], wall, self.case.parts[name], *pressures)

    def stresses(self, name: str, interference: float, in_service: bool = True) -> tuple[Array, Array, Array]:
        """Radius, radial and hoop stress in a part, each indexed by place through the wall and by disc."""
        inner, outer = (0 * self.z + diameter / 2 for diameter in self.walls[list(self.case.parts).index(name)])
        radius = inner + (outer - inner) * _THROUGH_A_WALL
        return radius, *self.stresses_at(name, radius, interference, in_service)

    def stresses_at(
        self, name: str, radius: Array, interference: float, in_service: bool = True
    ) -> tuple[Array, Array]:
        part, ((inner, outer), pressures) = self.case.parts[name], self._on_part(name, interference, in_service)
        radial, hoop = lame.ring_stresses(radius, inner / 2, outer / 2, *pressures)
        if not (self.case.speed and in_service):
            return radial, hoop
        spin = lame.spin_stresses(radius, inner / 2, outer / 2, part.density or 0, self.case.speed, part.nu)
        return radial + spin[0], hoop + spin[1]

    def von_mises(self, name: str, interference: float) -> float:
        """The greatest in a part, at rest or in service."""
        states = (
            self.stresses(name, interference, in_service)[1:] for in_service in {False, self.case.is_loaded_in_service}
        )
        return max(float(lame.von_mises(*stresses).max()) for stresses in states)


def thermal_loss(case: PressFit) -> float:
    return case.diameter * (case.hub.thermal_strain - case.shaft.thermal_strain)


def tightest(case: PressFit) -> PressFit:
    """The corner with the most pressure."""
    corners = case.corners
    return (
        max(corners, key=lambda each: Discs.of(each).mean_pressure(each.effective_interferences[1]))
        if corners[1:]
        else corners[0]
    )


def formula_field(case: PressFit, part: str, points: Array) -> Array | None:
    """Lamé's six stresses at points given by radius and z. There are none beyond the hub, or past yield."""
    if case.plasticity:
        return None
    case, stress, (radius, z) = tightest(case), np.zeros((len(points), 6)), points.T
    inside = (z >= max(case.seat_span[0], 0)) & (z <= min(case.seat_span[1], case.length))
    discs = Discs.at(case, np.clip(z[inside], 1e-9 * case.length, (1 - 1e-9) * case.length), z[inside])
    stress[inside, 0], stress[inside, 2] = discs.stresses_at(part, radius[inside], case.effective_interferences[1])
    return stress
