"""Von Mises plasticity at a point, with small strain and isotropic hardening (Simo and Hughes, 1998, chapter 3).

Strains and stresses are rows of (xx, yy, zz, xy, yz, zx), or of the first four where nothing twists. The shear strains
are the engineer's.
"""

from dataclasses import dataclass

import numpy as np

from jointlab.analytic.errors import SolveError
from jointlab.analytic.inputs import Array
from jointlab.analytic.inputs.materials import Material
from jointlab.fem.idealisation import PLANE_STRAIN, ZZ

_NORMAL = np.array([1.0, 1, 1, 0, 0, 0])
_ENGINEERING = np.array([1.0, 1, 1, 2, 2, 2])
_DEVIATOR = np.diag(1 / _ENGINEERING) - np.outer(_NORMAL, _NORMAL) / 3
# Of the shear modulus. It enters the tangent alone, which perfect plasticity would leave singular.
LEAST_HARDENING = 2e-4
# Of Newton's method for the strain across the plane, in plane stress.
MOST_ITERATIONS = 40


@dataclass(frozen=True)
class Flow:
    """The state of some points of one material."""

    strain: Array  # without the thermal one
    stress: Array
    tangent: Array
    plastic: Array
    equivalent: Array  # the plastic strain's whole path
    # The most that the elastic stress has been, over the strength. It passes 1 smoothly where yielding ends.
    usage: Array
    is_flowing: Array

    @classmethod
    def virgin(cls, count: int, strains: int = 4) -> "Flow":
        rows, each = np.zeros((count, strains)), np.zeros(count)
        return cls(rows, rows, np.zeros((count, strains, strains)), rows, each, each, each > 0)


def strained(before: Flow, strain: Array, material: Material, plane_stress: bool) -> Flow:
    """The state at a new strain. In plane stress, the strain across the plane is found."""
    if not plane_stress:
        return _radial_return(before, strain, material)
    whole, elastic = strain.copy(), strain - before.plastic
    whole[:, ZZ] = before.plastic[:, ZZ] - material.nu / (1 - material.nu) * elastic[:, :2].sum(axis=1)
    for _ in range(MOST_ITERATIONS):
        flow = _radial_return(before, whole, material)
        across, slope = flow.stress[:, ZZ], flow.tangent[:, ZZ, ZZ]
        if np.abs(across).max() < 1e-8 * material.flow_curve[1, 0]:
            break
        whole[:, ZZ] -= across / slope
    else:
        raise SolveError(
            "the stress across the plane did not vanish where the metal yields; check its stress_strain, "
            "or lighten the load"
        )
    condensed = flow.tangent - flow.tangent[:, :, [ZZ]] * flow.tangent[:, [ZZ]] / slope[:, None, None]
    return Flow(strain, flow.stress, condensed, flow.plastic, flow.equivalent, flow.usage, flow.is_flowing)


def _radial_return(before: Flow, strain: Array, material: Material) -> Flow:
    used = slice(strain.shape[1])
    to_deviator, engineering = _DEVIATOR[used, used], _ENGINEERING[used]
    G, hooke = material.shear_modulus, PLANE_STRAIN.hooke(material.E, material.nu)[used, used]
    knots, strengths = material.flow_curve
    knots, strengths = np.r_[knots, knots[-1] + 1e6], np.r_[strengths, strengths[-1]]

    elastic = strain - before.plastic
    deviator = 2 * G * elastic @ to_deviator
    trial = np.maximum(np.sqrt(1.5 * deviator**2 @ engineering), 1e-300)
    # The stress falls by 3G for each unit of plastic strain, until it meets the curve.
    reach = trial + 3 * G * before.equivalent
    equivalent = np.maximum(np.interp(reach, strengths + 3 * G * knots, knots), before.equivalent)
    flowed = np.where(trial > np.interp(before.equivalent, knots, strengths), equivalent - before.equivalent, 0)
    relieved, direction = 3 * G * flowed / trial, 1.5 * deviator / trial[:, None]

    tangent, flowing = np.tile(hooke, (len(strain), 1, 1)), flowed > 0
    stretch = np.minimum(np.searchsorted(knots, equivalent[flowing]), len(knots) - 1) - 1
    hardening = np.maximum((np.diff(strengths) / np.diff(knots))[stretch], LEAST_HARDENING * G)
    along = 3 * G / (3 * G + hardening) - relieved[flowing]
    dyad = direction[flowing, :, None] * direction[flowing, None, :] / 1.5
    tangent[flowing] -= 2 * G * (relieved[flowing, None, None] * to_deviator + along[:, None, None] * dyad)
    return Flow(
        strain,
        elastic @ hooke - relieved[:, None] * deviator,
        tangent,
        before.plastic + flowed[:, None] * direction * engineering,
        before.equivalent + flowed,
        np.maximum(before.usage, reach / strengths[0]),
        flowing,
    )
