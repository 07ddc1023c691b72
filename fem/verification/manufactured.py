"""Patch tests and manufactured solutions for every kind of element.

A chosen displacement is carried into Cartesian 3D, where Navier's equation is differenced to find the
body force. That route shares nothing with the elements' own strain operators.
"""

import numpy as np
from scipy.sparse.linalg import spsolve

from jointlab.analytic.inputs import Array
from jointlab.fem.elements.body import Body
from jointlab.fem.elements.elasticity import body_load, sample, stiffness
from jointlab.fem.model.idealisation import (
    AXISYMMETRIC,
    D_DX,
    FIRST_HARMONIC,
    PLANE_STRAIN,
    TORSION,
    Idealisation,
    plane_stress,
)
from jointlab.fem.verification.known_problems import rectangle
from jointlab.meshes.sizing import Sizing, Spot

E, NU = 1.0, 0.3
KINDS = {
    "plane stress": plane_stress(1),
    "plane strain": PLANE_STRAIN,
    "axisymmetric": AXISYMMETRIC,
    "torsion": TORSION,
    "first harmonic": FIRST_HARMONIC,
}


def patch_error(kind: Idealisation) -> float:
    """Impose a uniform 3D strain on the boundary of an uneven mesh. The interior must follow it exactly."""
    mesh = rectangle(1, 2, 0, 1, Sizing(0.4, (Spot((1.3, 0.6), (1.3, 0.6), 0.05),)))
    x, y = mesh.points.T
    fields = {AXISYMMETRIC: [2 * x, 1 - 3 * y], TORSION: [x * (1 + y)], FIRST_HARMONIC: [1 + 2 * y, 3 * x, -1 - 2 * y]}
    exact = np.column_stack(fields.get(kind, [1 + 2 * x - y, 3 * x + 4 * y]))
    inside = np.repeat(~np.isin(np.arange(len(x)), mesh.outline), kind.components)
    rows = stiffness(mesh, kind, E, NU).tocsr()[inside]
    solved = spsolve(rows[:, inside], -rows[:, ~inside] @ exact.ravel()[~inside])
    return float(np.abs(solved - exact.ravel()[inside]).max() / np.abs(exact).max())


def _amplitudes(kind: Idealisation, x: Array, y: Array) -> Array:
    """A smooth displacement that vanishes round the square 1 < x < 2, 0 < y < 1."""
    bubble = np.sin(np.pi * x) * np.sin(np.pi * y)
    return np.array([bubble * np.exp(y), bubble * np.cos(x + y), bubble * x * y][: kind.components])


def _in_space(kind: Idealisation, point: Array) -> Array:
    X, Y, Z = point
    if not kind.revolved:
        return np.array([*_amplitudes(kind, X, Y), 0 * X])
    r = np.hypot(X, Z)
    cos, sin, u = X / r, Z / r, _amplitudes(kind, r, Y)
    if kind is FIRST_HARMONIC:
        radial, axial, hoop = u[0] * cos, u[1] * cos, u[2] * sin
    else:
        radial, axial, hoop = (0 * r, 0 * r, u[0]) if kind is TORSION else (u[0], u[1], 0 * r)
    return np.array([radial * cos - hoop * sin, axial, radial * sin + hoop * cos])


def _navier_force(kind: Idealisation, point: Array) -> Array:
    """−(λ + μ)·grad div u − μ·∇²u."""
    step, shear = 2e-4, E / (2 * (1 + NU))
    first = E * NU / (1 - NU**2) if kind.plane_stress else E * NU / ((1 + NU) * (1 - 2 * NU))
    steps = step * np.eye(3)[..., None, None]
    second = np.array(
        [
            [
                sum(a * b * _in_space(kind, point + a * i + b * j) for a in (1, -1) for b in (1, -1)) / (4 * step**2)
                for j in steps
            ]
            for i in steps
        ]
    )
    return -(first + shear) * np.einsum("ijj...->i...", second) - shear * np.einsum("iij...->j...", second)


def _body_force(kind: Idealisation, x: Array, y: Array) -> tuple:
    at_zero = _navier_force(kind, np.array([x, y, 0 * x]))
    if kind is FIRST_HARMONIC:  # its hoop part peaks a quarter turn on, where that direction is −X
        return at_zero[0], at_zero[1], -_navier_force(kind, np.array([0 * x, y, x]))[0]
    return (at_zero[2],) if kind is TORSION else (at_zero[0], at_zero[1])


def convergence_orders(kind: Idealisation) -> tuple[float, float]:
    """The orders of the errors in displacement and in its gradient, which theory puts at 3 and 2."""
    mesh, errors = rectangle(1, 2, 0, 1, Sizing(0.15)), []
    for _ in range(2):
        mesh = mesh.quartered()
        edge = np.unique(mesh.outline)
        body = Body(mesh, kind, E, NU, [(edge, component) for component in range(kind.components)])
        solved = body.displacement(body_load(mesh, kind, lambda x, y: _body_force(kind, x, y)))[mesh.triangles]
        at = sample(mesh, kind)
        slope = (_amplitudes(kind, at.x + 1e-6, at.y) - _amplitudes(kind, at.x - 1e-6, at.y)) / 2e-6
        pairs = (at.shape @ solved, _amplitudes(kind, at.x, at.y)), (at.operators[:, :, D_DX] @ solved, slope)
        errors.append([np.sqrt((at.area * (np.moveaxis(ours, 2, 0) - exact) ** 2).sum()) for ours, exact in pairs])
    displacement, gradient = np.log2(np.divide(errors[0], errors[1]))
    return float(displacement), float(gradient)
