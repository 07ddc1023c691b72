"""Notch sensitivity and Basquin's line. Lengths are in mm and stresses in MPa."""

import math

from jointlab.analytic import findley
from jointlab.analytic.inputs import Real
from jointlab.analytic.inputs.materials import Material

LIMIT_CYCLES = 1e6  # at which the fatigue limit is reached, unless the material says otherwise
# Without a material's own k, the worse of these counts. The first gives von Mises's ratio of torsion to bending,
# and the second a strong steel's sensitivity to mean stress.
LIKELY_K = (0.15, 0.4)


def critical_distance(material: Material) -> float | None:
    """L, as given or else (ΔKth/Δσ0)²/π (El Haddad, Topper and Smith, Eng. Fract. Mech. 11, 1979). It is never
    guessed."""
    if material.threshold and material.fatigue_limit:
        return 1000 * (material.threshold / (2 * material.fatigue_limit)) ** 2 / math.pi
    return material.critical_distance


def steels_strength(material: Material) -> float | None:
    """For the two estimates below, which are for steel: as given, or else twice the fatigue limit."""
    return (
        (material.tensile_strength or 2 * (material.fatigue_limit or 0) or None)
        if 185e3 <= material.E <= 225e3
        else None
    )


def neuber(concentration: float, radius: float, tensile_strength: float) -> float:
    """Kf = 1 + (Kt − 1)/(1 + √(a/r)), with Dowling's fit of a to Kuhn and Hardrath's steels, for 345–1,725 MPa.

    >>> round(neuber(3, 1, 700), 2)
    2.52
    """
    s = min(max(tensile_strength, 345), 1725)
    length = 10 ** (0.6404 - 3.740e-3 * s + 2.740e-6 * s**2 - 1.079e-9 * s**3)
    return 1 + (concentration - 1) / (1 + math.sqrt(length / radius))


def peterson(concentration: float, radius: float, tensile_strength: float) -> float:
    """Kf = 1 + (Kt − 1)/(1 + a/r), with a = 0.0254 (2070/σB)^1.8.

    >>> round(peterson(3, 1, 700), 2)
    2.7
    """
    return 1 + (concentration - 1) / (1 + 0.0254 * (2070 / tensile_strength) ** 1.8 / radius)


def endured(material: Material, k: float) -> float:
    """Findley's value at the fatigue limit."""
    return findley.of_reversed_stress(material.fatigue_limit or 0, k)


def life(material: Material, safety: Real) -> Real:
    """In cycles, on Basquin's line, which is not cut off at the fatigue limit."""
    return (material.limit_cycles or LIMIT_CYCLES) * safety ** (material.basquin_slope or 1)
