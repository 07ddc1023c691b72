"""Heat flow across a joint in air, after Yovanovich (IEEE Trans. Compon. Packag. Technol. 28, 2005)."""

import math
from dataclasses import dataclass

import numpy as np

from jointlab.analytic.hertz import reduced
from jointlab.analytic.inputs import Real
from jointlab.analytic.inputs.materials import Material

AIR = 0.03  # W/(m·K), at about 80 °C
TEMPERATURE_JUMP = 0.37e-6  # m of air that its rarefaction at the two walls is worth
ASSUMED_RZ = 6.3  # µm
RZ_OVER_RQ = 5


@dataclass(frozen=True)
class JointConductance:
    """In W/(m²·K). A value that is given for a closed or an open joint replaces the correlation there."""

    closed: float | None
    open: float | None
    conductivity: float  # the harmonic mean of the two solids'
    roughness: float  # the root mean square of both surfaces, in µm
    hardness: float  # the microhardness of the softer surface, in MPa
    is_hardness_assumed: bool

    @classmethod
    def between(
        cls, first: Material, second: Material, closed: float | None, open: float | None, rz: tuple[float, ...] = ()
    ) -> "JointConductance":
        conductivity = 2 * reduced(*(part.constant("conductivity") for part in (first, second)))
        roughness = (math.hypot(*rz) or math.hypot(ASSUMED_RZ, ASSUMED_RZ)) / RZ_OVER_RQ
        hardness = min(first.surface_hardness, second.surface_hardness)  # the softer asperities are the ones crushed
        is_assumed = hardness not in (first.microhardness, second.microhardness)
        return cls(closed, open, conductivity, roughness, hardness, is_assumed)

    @property
    def hardness_note(self) -> str:
        """A sentence on the hardness used. It is empty if the closed joint's conductance is given, for then none is."""
        if self.closed:
            return ""
        if self.is_hardness_assumed:
            return f"The softer surface's microhardness is assumed to be {self.hardness:.0f} MPa; give it if known."
        return f"The softer surface's microhardness is {self.hardness:.0f} MPa, as given."

    def __call__(self, pressure: Real, gap: Real) -> Real:
        """At a pressure in MPa, or where there is none across a gap in mm.

        Asperities give 1.25·k·(m/σ)·(p/H)^0.95, and the air between them k/(1.53·σ·(p/H)^−0.097 + M).
        """
        load, sigma = np.clip(pressure / self.hardness, 0, 1), 1e-6 * self.roughness
        asperities = 1.25 * self.conductivity * 0.125 * self.roughness**0.402 / sigma * load**0.95
        separation = 1.53 * sigma * np.maximum(load, 1e-4) ** -0.097 + 1e-3 * np.maximum(gap, 0)
        correlated = asperities + AIR / (separation + TEMPERATURE_JUMP)
        return np.where((pressure > 0) | (gap <= 0), self.closed or correlated, self.open or correlated)
