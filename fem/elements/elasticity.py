"""Linear elasticity on a plane section: the stiffness matrix, loads and stresses.

This is the fast assembly of the forms in weak_forms.py, on isoparametric six-node triangles (Hughes, The Finite Element
Method, 1987):

    K = ∫ Bᵀ C B dV,    B = (the idealisation's strain table) · (N/r, ∂N/∂x, ∂N/∂y).

So one set of integrals of those three operators serves every idealisation.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import skfem
from scipy import sparse

from jointlab.analytic.errors import SolveError
from jointlab.analytic.inputs import Array
from jointlab.fem.model.idealisation import Idealisation
from jointlab.meshes.mesh import Mesh

# A vector field: x and y to one array for each displacement component.
VectorField = Callable[[Array, Array], tuple]
# A pressure, from x, y and the inward normal as a complex number.
PressureField = Callable[[Array, Array, Array], Array]
AT_NODES = np.array([[0, 1, 0, 0.5, 0.5, 0], [0, 0, 1, 0, 0.5, 0.5]]), np.ones(6)  # as a rule to sample by


@dataclass(frozen=True)
class Sampled:
    """Shape functions at the sample points of every element."""

    shape: Array  # point, node
    operators: Array  # element, point, operator, node
    x: Array  # element, point
    y: Array
    area: Array


@lru_cache(maxsize=2)  # stiffness and loads ask in turn
def _at_gauss_points(mesh: Mesh, kind: Idealisation) -> Sampled:
    return sample(mesh, kind)


def sample(mesh: Mesh, kind: Idealisation, rule: tuple[Array, Array] | None = None) -> Sampled:
    """Map scikit-fem's quadratic triangle onto each element, by default at the idealisation's Gauss rule."""
    element = skfem.ElementTriP2()
    where, weights = rule or skfem.quadrature.get_quadrature(element, kind.order)
    values, slopes = zip(*(element.lbasis(where, node) for node in range(6)), strict=True)
    shape, slope = np.transpose(values), np.transpose(slopes)  # slope: point, direction, node
    nodes = mesh.points[mesh.triangles]
    # Measured from each element's first node, so that tiny elements far from the axis keep their digits.
    local = nodes - nodes[:, :1]
    x_slope, y_slope = ((local[..., i] @ slope.reshape(-1, 6).T).reshape(len(nodes), -1, 2, 1) for i in (0, 1))
    jacobian = x_slope[:, :, 0] * y_slope[:, :, 1] - x_slope[:, :, 1] * y_slope[:, :, 0]
    if rule is None and jacobian.min() <= 0:
        raise SolveError("the mesh has an element that is flat or inside out")
    d_dx = (y_slope[:, :, 1] * slope[:, 0] - y_slope[:, :, 0] * slope[:, 1]) / jacobian
    d_dy = (x_slope[:, :, 0] * slope[:, 1] - x_slope[:, :, 1] * slope[:, 0]) / jacobian
    x, y = nodes[..., 0] @ shape.T, nodes[..., 1] @ shape.T
    over_radius = np.zeros_like(d_dx)
    if kind.revolved:  # on the axis u/r tends to du/dr
        over_radius = np.divide(shape, x[..., None], out=d_dx.copy(), where=x[..., None] > 0)
    return Sampled(shape, np.stack([over_radius, d_dx, d_dy], axis=2), x, y, jacobian[..., 0] * weights)


@lru_cache(maxsize=2)  # the harmonics of a part share them
def _neighbours(mesh: Mesh) -> tuple[Array, Array]:
    """Each pair of nodes in one element, as a single number, and which pair each entry of each element is."""
    pairs = mesh.triangles[:, :, None] * len(mesh.points) + mesh.triangles[:, None, :]
    return np.unique(pairs.ravel(), return_inverse=True)


def stiffness(mesh: Mesh, kind: Idealisation, E: float, nu: float) -> sparse.csc_array:
    """∫ ε(v) : D ε(u) dV, with the unknowns ordered node by node."""
    at, m, elements = _at_gauss_points(mesh, kind), kind.components, len(mesh.triangles)

    # 1. ∫ (operator a on Nk) (operator b on Nl) dV, indexed by element, a, k, b and l.
    operators = at.operators.reshape(elements, -1, 18)
    volume = at.area * kind.measure(at.x)
    products = ((operators * volume[..., None]).transpose(0, 2, 1) @ operators).reshape(elements, 3, 6, 3, 6)

    # 2. Hooke's law between two operators and two components. That gives an m × m block for each pair of nodes.
    material = np.einsum("sai,st,tbj->abij", kind.strain_map(), kind.hooke(E, nu), kind.strain_map())
    blocks = products.transpose(0, 2, 4, 1, 3).reshape(-1, 9) @ material.reshape(9, m * m)

    # 3. Sum the blocks that neighbouring elements share.
    nodes = len(mesh.points)
    pairs, pair_of_block = _neighbours(mesh)
    summed = np.column_stack([np.bincount(pair_of_block, entry) for entry in blocks.T]).reshape(-1, m, m)
    starts = np.searchsorted(pairs, np.arange(nodes + 1) * nodes)
    # The matrix is symmetric, so its rows serve as its columns.
    return sparse.bsr_array((summed, pairs % nodes, starts), shape=(m * nodes, m * nodes)).tocsr().T


def _gather(mesh: Mesh, cells: Array, shape: Array, measure: Array, components: tuple) -> Array:
    forces = [((measure * component) @ shape).ravel() for component in components]
    return np.column_stack([np.bincount(cells.ravel(), force, len(mesh.points)) for force in forces])


def body_load(mesh: Mesh, kind: Idealisation, density: VectorField) -> Array:
    """The nodal forces of a force per volume."""
    at = _at_gauss_points(mesh, kind)
    return _gather(mesh, mesh.triangles, at.shape, at.area * kind.measure(at.x), density(at.x, at.y))


def thermal_load_matrix(mesh: Mesh, kind: Idealisation, E: float, nu: float) -> sparse.coo_array:
    """∫ ε(v) : D ε₀ dV: from a thermal strain at the nodes to its nodal forces."""
    at, cells, m = _at_gauss_points(mesh, kind), mesh.triangles, kind.components
    per_operator = np.einsum("s,sac->ac", kind.hooke(E, nu) @ kind.thermal_strains, kind.strain_map())
    volume = at.area * kind.measure(at.x)
    weighted = (at.operators * volume[..., None, None]).reshape(len(cells), -1, 18)
    integrals = (weighted.transpose(0, 2, 1) @ at.shape).reshape(-1, 3, 6, 6)  # element, operator, node, node
    blocks = np.tensordot(integrals, per_operator, (1, 0)).swapaxes(2, 3)
    rows, columns = np.broadcast_arrays(m * cells[:, :, None, None] + np.arange(m)[:, None], cells[:, None, None, :])
    nodes = len(mesh.points)
    return sparse.coo_array((blocks.ravel(), (rows.ravel(), columns.ravel())), shape=(m * nodes, nodes))


def _along(mesh: Mesh, sides: Array) -> tuple[Array, Array, Array]:
    """Shape functions, points and weighted tangents at the Gauss points of boundary sides."""
    s, weights = np.polynomial.legendre.leggauss(4)
    shape = np.column_stack([s * (s - 1) / 2, s * (s + 1) / 2, 1 - s**2])
    slope = np.column_stack([s - 0.5, s + 0.5, -2 * s]) * weights[:, None]
    nodes = mesh.points[sides]
    return shape, np.moveaxis(shape @ nodes, 2, 0), np.moveaxis(slope @ (nodes - nodes[:, :1]), 2, 0)


def traction_load(mesh: Mesh, kind: Idealisation, sides: Array, traction: VectorField) -> Array:
    """The nodal forces of a force per area."""
    shape, (x, y), tangent = _along(mesh, sides)
    return _gather(mesh, sides, shape, np.hypot(*tangent) * kind.measure(x), traction(x, y))


def pressure_load(mesh: Mesh, kind: Idealisation, sides: Array, pressure: float | PressureField) -> Array:
    shape, (x, y), (dx, dy) = _along(mesh, sides)
    size = pressure(x, y, (1j * dx - dy) / np.hypot(dx, dy)) if callable(pressure) else pressure
    return _gather(mesh, sides, shape, size * kind.measure(x), (-dy, dx))


def nodal_gradients(mesh: Mesh, kind: Idealisation) -> sparse.coo_array:
    """The map from nodal values to their three operators, averaged over the elements that meet at each node."""
    cells, count = mesh.triangles, len(mesh.points)
    operators = sample(mesh, kind, AT_NODES).operators / np.bincount(cells.ravel())[cells][..., None, None]
    rows, columns = np.broadcast_arrays(3 * cells[..., None, None] + np.arange(3)[:, None], cells[:, None, None, :])
    return sparse.coo_array((operators.ravel(), (rows.ravel(), columns.ravel())), shape=(3 * count, count))
