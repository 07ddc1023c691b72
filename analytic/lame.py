"""Lamé's thick cylinders and the press-fit formulas built on them.

Source: Malitsky and Smirnov (2019), DOI 10.32820/2079-1747-2019-24-108-114, with its misprints
corrected. Plane stress throughout. Lengths are in mm, forces in N, stresses in MPa and torques in N·m.
Every argument may be a numpy array.
"""

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Real, scalar


def _squared_ratio(inner: Real, outer: Real) -> Real:
    if not (np.less_equal(0, inner) & np.less(inner, outer)).all():
        raise InputError("a ring needs 0 ≤ inner diameter < outer diameter")
    return np.divide(inner, outer) ** 2


def shaft_coefficient(diameter: Real, bore: Real, nu: Real) -> Real:
    """C1 = (d² + d1²)/(d² − d1²) − ν (eq. 7).

    >>> shaft_coefficient(49, 0, 0.3)
    0.7
    """
    ratio = _squared_ratio(bore, diameter)
    return scalar((1 + ratio) / (1 - ratio) - nu)


def hub_coefficient(diameter: Real, outer_diameter: Real, nu: Real) -> Real:
    """C2 = (d2² + d²)/(d2² − d²) + ν (eq. 7).

    >>> round(hub_coefficient(49, 85, 0.3), 2)
    2.3
    """
    ratio = _squared_ratio(diameter, outer_diameter)
    return scalar((1 + ratio) / (1 - ratio) + nu)


def pressure(
    interference: Real,
    diameter: Real,
    outer_diameter: Real,
    *,
    bore: Real = 0.0,
    shaft_E: Real,
    shaft_nu: Real,
    hub_E: Real,
    hub_nu: Real,
    assembly_factor: Real = 1.0,
) -> Real:
    """p = K·δ / (d·(C1/E1 + C2/E2)), with δ on the diameter (eq. 6, corrected). A clearance gives 0.

    >>> round(pressure(0.04, 49, 85, shaft_E=210e3, shaft_nu=0.3, hub_E=210e3, hub_nu=0.3), 2)
    57.23
    """
    compliance = (
        shaft_coefficient(diameter, bore, shaft_nu) / shaft_E
        + hub_coefficient(diameter, outer_diameter, hub_nu) / hub_E
    )
    return scalar(assembly_factor * np.maximum(interference, 0) / (diameter * compliance))


def ring_stresses(
    radius: Real, inner_radius: Real, outer_radius: Real, inner_pressure: Real = 0, outer_pressure: Real = 0
) -> tuple[Real, Real]:
    """Radial and hoop stress, A ∓ B/r², in a hub (inner pressure) or a shaft (outer pressure).

    >>> [round(stress) for stress in ring_stresses(100, 100, 200, inner_pressure=60)]
    [-60, 100]
    """
    ratio = _squared_ratio(inner_radius, outer_radius)
    uniform = (inner_pressure * ratio - outer_pressure) / (1 - ratio)
    decay = (inner_radius / np.where(np.equal(radius, 0), 1.0, radius)) ** 2
    varying = (inner_pressure - outer_pressure) * decay / (1 - ratio)
    return scalar(uniform - varying), scalar(uniform + varying)


def slip_force(pressure: Real, diameter: Real, length: Real, friction: Real) -> Real:
    """F = π·d·L·p·f (eq. 1)."""
    return scalar(np.pi * diameter * length * pressure * friction)


def slip_torque(pressure: Real, diameter: Real, length: Real, friction: Real) -> Real:
    """T = π·d²·L·p·f/2 (eq. 2).

    >>> round(slip_torque(57.23, 49, 48, 0.4))
    4144
    """
    return scalar(slip_force(pressure, diameter, length, friction) * diameter / 2000)


def friction_from_slip(force: Real, pressure: Real, diameter: Real, length: Real) -> Real:
    """f = F/(π·d·L·p) (eq. 8)."""
    return scalar(force / slip_force(pressure, diameter, length, 1.0))


def least_pressure(axial_force: Real, torque: Real, diameter: Real, length: Real, friction: Real) -> Real:
    """p = √(F² + (2T/d)²)/(π·d·L·f), the least that carries the load (eq. 3–5, corrected)."""
    load = np.hypot(axial_force, 2000 * np.divide(torque, diameter))
    return scalar(load / slip_force(1.0, diameter, length, friction))


def greatest_pressure(yield_strength: Real, inner_diameter: Real, outer_diameter: Real) -> Real:
    """p = 0.58·σy·(1 − (inner/outer)²), the handbook's greatest pressure on either part.

    It passes a thin part 16 % beyond yield, and is far too low for a solid shaft. Use `von_mises` to check one.

    >>> round(greatest_pressure(355, 49, 85), 1)
    137.5
    """
    return scalar(0.58 * yield_strength * (1 - _squared_ratio(inner_diameter, outer_diameter)))


def von_mises(radial: Real, hoop: Real) -> Real:
    """√(σr² − σr·σθ + σθ²). In a hub's bore that is p·√(3 + Q⁴)/(1 − Q²), with Q = d/D.

    >>> round(von_mises(*ring_stresses(24.5, 24.5, 42.5, inner_pressure=57.23)), 1)
    151.2
    """
    return scalar(np.sqrt(radial**2 - radial * hoop + hoop**2))


def spin_stresses(
    radius: Real, inner_radius: Real, outer_radius: Real, density: Real, speed: Real, nu: Real
) -> tuple[Real, Real]:
    """Radial and hoop stress in a free thin disc of `density` (kg/m³) at `speed` (rpm).

    σr = k·(a² + b² − a²b²/r² − r²) and σθ = k·(a² + b² + a²b²/r² − r²·(1 + 3ν)/(3 + ν)), with
    k = (3 + ν)·ρω²/8 (Timoshenko and Goodier, Theory of Elasticity, rotating disks).
    """
    k = (3 + nu) / 8 * spin_load(density, speed)
    both = inner_radius**2 + outer_radius**2
    hole = (inner_radius * outer_radius / np.where(np.equal(radius, 0), 1.0, radius)) ** 2
    hoop = both + hole - radius**2 * (1 + 3 * nu) / (3 + nu)
    return scalar(k * (both - hole - radius**2)), scalar(k * hoop)


def spin_load(density: Real, speed: Real) -> Real:
    """ρω² in N/mm⁴, from kg/m³ and rpm."""
    return density * 1e-12 * (speed * np.pi / 30) ** 2
