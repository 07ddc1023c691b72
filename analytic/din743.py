"""The fatigue strength of a steel shaft by nominal stresses, after DIN 743.

We follow the standard as others quote it, and have not seen it. Lengths are in mm and stresses in MPa. The strengths
are the part's own, after the factor for its size. Triples are for tension, bending and torsion.

    σWK = σW/(β/K2 + 1/KF − 1),    ψ = σWK/(2σB − σWK),    σADK = σWK − ψ σmv,    S = [(Σ σa/σADK)² + (τa/τADK)²]^−½.

The mean stress stays as it is while the amplitudes grow, and σADK is cut off where the section would yield.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from jointlab.analytic.inputs import Real, scalar

Triple = tuple[float, float, float]
Kind = Literal["shoulder", "groove"]
LOADS = ("tension", "bending", "torsion")
REQUIRED_SAFETY = 1.2
PLAIN_LIMITS = (0.4, 0.5, 0.3)  # of the tensile strength
TESTED_STRENGTHS, TESTED_DIAMETER = (400, 1200), 40  # of the factors for hubs
# A, B, C and z of the form factor.
_FORM = {
    "shoulder": ((0.62, 3.5, 0, 0), (0.62, 5.8, 0.2, 3), (3.4, 19, 1, 2)),
    "groove": ((0.22, 1.37, 0, 0), (0.2, 2.75, 0, 0), (0.7, 10.3, 0, 0)),
}
_GRADIENTS = {"shoulder": (2.3, 1.15), "groove": (2.0, 1.0)}  # times the radius: of normal stress, and of shear
# What a section carries over its first yield, if it is solid and if it is hollow.
_STATIC_SUPPORT = {False: (1, 1.2, 1.2), True: (1, 1.1, 1)}


@dataclass(frozen=True)
class Notch:
    """Its notch factors β at the diameter that carries the nominal stress, and Rz in µm where roughness counts."""

    diameter: float
    factors: Triple
    roughness: float = 1.0


def form_factor(kind: Kind, load: str, diameter: Real, larger: Real, radius: Real) -> Real:
    """α, the standard's stress concentration factor.

    >>> round(form_factor("shoulder", "bending", 42, 50, 5), 3)
    1.557
    """
    (a, b, c, z), bluntness, ratio = _FORM[kind][LOADS.index(load)], 2 * radius / (larger - diameter), radius / diameter
    terms = a * bluntness + 2 * b * ratio * (1 + 2 * ratio) ** 2 + c * bluntness**z * diameter / larger
    return scalar(1 + 1 / np.sqrt(terms))


def of_a_fillet(
    kind: Kind, diameter: float, larger: float, radius: float, yield_strength: float, roughness: float
) -> Notch:
    """β = α/n, where the support n grows with the gradient of the stress."""
    phi = 1 / (4 * math.sqrt((larger - diameter) / (2 * radius)) + 2) if diameter / larger > 0.67 else 0
    normal, shear = _GRADIENTS[kind]
    gradients = normal * (1 + phi) / radius, normal * (1 + phi) / radius, shear / radius
    tension, bending, torsion = (
        max(
            form_factor(kind, load, diameter, larger, radius)
            / (1 + gradient**0.5 * 10 ** -(0.33 + yield_strength / 712)),
            1,
        )
        for load, gradient in zip(LOADS, gradients, strict=True)
    )
    return Notch(diameter, (tension, bending, torsion), roughness)


def _size_effect(diameter: float) -> float:
    """From 0 at 7.5 mm to 0.2 at 150 mm, and level beyond them."""
    return 0.2 * math.log10(min(max(diameter, 7.5), 150) / 7.5) / math.log10(20)


def _under_a_hub(diameter: float, bending: float, torsion: float) -> Notch:
    def at_this_size(factor: float) -> float:
        tested, own = (1 - math.log10(factor) * _size_effect(size) for size in (TESTED_DIAMETER, diameter))
        return factor * tested / own

    return Notch(diameter, (at_this_size(bending), at_this_size(bending), at_this_size(torsion)))


def of_a_press_fit(diameter: float, tensile_strength: float) -> Notch:
    factor = 2.7 * (max(tensile_strength, TESTED_STRENGTHS[0]) / 1000) ** 0.43
    return _under_a_hub(diameter, factor, 0.65 * factor)


def of_a_key(diameter: float, tensile_strength: float) -> Notch:
    factor = 3.0 * (max(tensile_strength, TESTED_STRENGTHS[0]) / 1000) ** 0.38
    return _under_a_hub(diameter, factor, 0.56 * factor + 0.1)


def fatigue_limits(notch: Notch, tensile_strength: float) -> list[float]:
    """σWK and τWK: the reversed nominal amplitudes that the part endures."""
    size = 1 - _size_effect(notch.diameter)
    surface = 1 - 0.22 * math.log10(max(notch.roughness, 1)) * (math.log10(tensile_strength / 20) - 1)
    terms = zip(PLAIN_LIMITS, notch.factors, (1, size, size), (surface, surface, 0.575 * surface + 0.425), strict=True)
    return [share * tensile_strength / (beta / k2 + 1 / min(kf, 1) - 1) for share, beta, k2, kf in terms]


def endured_amplitudes(
    notch: Notch, tensile_strength: float, yield_strength: float, means: Triple, is_hollow: bool = False
) -> list[float]:
    """σADK and τADK, under these mean stresses."""
    mean, found = math.hypot(means[0] + means[1], 3**0.5 * means[2]), []
    for limit, support, divisor in zip(
        fatigue_limits(notch, tensile_strength), _STATIC_SUPPORT[is_hollow], (1, 1, 3**0.5), strict=True
    ):
        sensitivity = limit / (2 * tensile_strength - limit)
        found.append(max(min(limit - sensitivity * mean / divisor, (support * yield_strength - mean) / divisor), 0))
    return found


def safety(amplitudes: Triple, endured: list[float]) -> float:
    """At least one amplitude must not be zero."""
    tension, bending, torsion = (
        own / limit if limit else math.inf if own else 0 for own, limit in zip(amplitudes, endured, strict=True)
    )
    return 1 / math.hypot(tension + bending, torsion)
