"""Each idealisation's weak form, a(u, v) = ∫ λ tr ε(u) tr ε(v) + 2μ ε(u) : ε(v) dV, as a form of scikit-fem's.

They are the statement of what elasticity.py assembles, and the tests hold it to them. Lamé's constants are passed as
`lam` and `mu`. In a solid of revolution, x is the radius r and y the axis z. Its strains are those of Zienkiewicz and
Taylor, The Finite Element Method, for axisymmetric solids under symmetric and unsymmetric loads.
"""

from typing import Any

import numpy as np
from skfem import BilinearForm, DiscreteField
from skfem.helpers import ddot, sym_grad, trace

from jointlab.analytic.inputs import Array


def _hooke(strain_u: Array, strain_v: Array, lam: float, mu: float) -> Array:
    return lam * trace(strain_u) * trace(strain_v) + 2 * mu * ddot(strain_u, strain_v)


@BilinearForm
def plane_strain(u: DiscreteField, v: DiscreteField, w: Any) -> Array:
    return _hooke(sym_grad(u), sym_grad(v), w.lam, w.mu) * w.thickness


@BilinearForm
def plane_stress(u: DiscreteField, v: DiscreteField, w: Any) -> Array:
    """σzz = 0 turns λ into 2λμ/(λ + 2μ)."""
    return _hooke(sym_grad(u), sym_grad(v), 2 * w.lam * w.mu / (w.lam + 2 * w.mu), w.mu) * w.thickness


@BilinearForm
def axisymmetric(u: DiscreteField, v: DiscreteField, w: Any) -> Array:
    """The displacements are (ur, uz), and the hoop strain is ur/r."""
    r = w.x[0]
    hoop_u, hoop_v = u[0] / r, v[0] / r
    volumetric = (trace(sym_grad(u)) + hoop_u) * (trace(sym_grad(v)) + hoop_v)
    return (w.lam * volumetric + 2 * w.mu * (ddot(sym_grad(u), sym_grad(v)) + hoop_u * hoop_v)) * 2 * np.pi * r


@BilinearForm
def torsion(u: DiscreteField, v: DiscreteField, w: Any) -> Array:
    """The one displacement is uθ, with γrθ = ∂uθ/∂r − uθ/r and γzθ = ∂uθ/∂z."""
    r = w.x[0]
    return w.mu * ((u.grad[0] - u / r) * (v.grad[0] - v / r) + u.grad[1] * v.grad[1]) * 2 * np.pi * r


@BilinearForm
def harmonic(u: DiscreteField, v: DiscreteField, w: Any) -> Array:
    """The displacements are (ur cos nθ, uz cos nθ, uθ sin nθ). For n ≥ 1, cos² and sin² both integrate to π."""
    r = w.x[0]
    return _hooke(_harmonic_strain(u, r, w.n), _harmonic_strain(v, r, w.n), w.lam, w.mu) * np.pi * r


def _harmonic_strain(u: DiscreteField, r: Array, n: int) -> Array:
    """The tensor's amplitudes, in the order r, z, θ."""
    (u_r, u_z, u_theta), (d_r, d_z) = np.asarray(u), u.grad.swapaxes(0, 1)
    rz = (d_z[0] + d_r[1]) / 2
    r_theta = (d_r[2] - u_theta / r - n * u_r / r) / 2
    z_theta = (d_z[2] - n * u_z / r) / 2
    return np.array([[d_r[0], rz, r_theta], [rz, d_z[1], z_theta], [r_theta, z_theta, (u_r + n * u_theta) / r]])
