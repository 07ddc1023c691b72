"""Measures of a stress, given as rows of (xx, yy, zz, xy, yz, zx)."""

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem.idealisation import XX, XY, YY, YZ, ZX, ZZ

_TENSOR = [[XX, XY, ZX], [XY, YY, YZ], [ZX, YZ, ZZ]]


def von_mises(stress: Array) -> Array:
    normal, shear = stress[:, :3], stress[:, 3:]
    return np.sqrt(((normal - np.roll(normal, 1, axis=1)) ** 2).sum(axis=1) / 2 + 3 * (shear**2).sum(axis=1))


def greatest_principal(stress: Array) -> Array:
    """The greater principal stress in the plane of the section."""
    return (stress[:, XX] + stress[:, YY]) / 2 + np.hypot((stress[:, XX] - stress[:, YY]) / 2, stress[:, XY])


def principal_stresses(stress: Array) -> Array:
    """All three, in rising order."""
    return np.linalg.eigvalsh(stress[:, _TENSOR])


def on_free_surface(stress: Array, normal: Array, nu: float) -> Array:
    """The stress that the strains along a free surface imply. Elements get those right sooner than any across it."""
    normal = normal / np.linalg.norm(normal, axis=1, keepdims=True)
    tensor, along = stress[:, _TENSOR], np.eye(3) - normal[:, :, None] * normal[:, None, :]
    across = np.einsum("pi,pij,pj->p", normal, tensor, normal)
    corrected = along @ tensor @ along - nu / (1 - nu) * across[:, None, None] * along
    return corrected[:, [0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]]
