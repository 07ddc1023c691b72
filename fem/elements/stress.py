"""Measures of a stress, given as rows of (xx, yy, zz, xy, yz, zx)."""

from collections.abc import Mapping
from typing import Protocol

import numpy as np

from jointlab.analytic.inputs import ROOM_TEMPERATURE, Array
from jointlab.fem.model.idealisation import XX, XY, YY, YZ, ZX, ZZ

DISPLACEMENTS = ("ux", "uy", "uz")
COMPONENTS = ("stress_xx", "stress_yy", "stress_zz", "stress_xy", "stress_yz", "stress_zx")
# What a part has where nothing says otherwise.
_UNDISTURBED = {"plastic_strain": 0.0, "temperature": ROOM_TEMPERATURE, "pressure": 0.0, "slip": 0.0}
FIELDS = (
    "von_mises",
    *COMPONENTS,
    "principal",
    "least_principal",
    "shear",
    "displacement",
    *DISPLACEMENTS,
    *_UNDISTURBED,
)
_TENSOR = [[XX, XY, ZX], [XY, YY, YZ], [ZX, YZ, ZZ]]


class Nodal(Protocol):
    """A part's values at its nodes, in the plane or in 3D."""

    @property
    def displacement(self) -> Array: ...

    @property
    def stress(self) -> Array: ...

    @property
    def more(self) -> Mapping[str, Array]: ...


def as_tensors(stress: Array) -> Array:
    return stress[..., _TENSOR]


def as_rows(tensors: Array) -> Array:
    return tensors[..., [0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]]


def von_mises(stress: Array) -> Array:
    (x, y, z), shear = stress[:, :3].T, stress[:, 3:]
    return np.sqrt(((x - y) ** 2 + (y - z) ** 2 + (z - x) ** 2) / 2 + 3 * np.einsum("ni,ni->n", shear, shear))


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
    return as_rows(corrected)


def nodal_values(field: Nodal, name: str) -> Array:
    """One of `FIELDS`, or of the field's own further ones."""
    if name in field.more or name in _UNDISTURBED:
        return field.more[name] if name in field.more else np.full(len(field.stress), _UNDISTURBED[name])
    if name in DISPLACEMENTS:
        return np.pad(field.displacement, [(0, 0), (0, 1)])[:, DISPLACEMENTS.index(name)]
    if name in COMPONENTS:
        return field.stress[:, COMPONENTS.index(name)]
    if name in ("von_mises", "displacement"):
        return von_mises(field.stress) if name == "von_mises" else np.linalg.norm(field.displacement, axis=1)
    least, _, greatest = principal_stresses(field.stress).T
    return {"principal": greatest, "least_principal": least, "shear": (greatest - least) / 2}[name]
