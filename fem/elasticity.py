"""Linear elasticity on a plane section: strains, the stiffness matrix, loads and stresses.

Every idealisation is written as a map from its own displacements to the six strains
(xx, yy, zz, xy, yz, zx). In the revolved ones x is the radius, y the axis and z the hoop direction.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import skfem
from scipy import sparse

from jointlab.analytic.errors import SolveError
from jointlab.analytic.inputs import Array
from jointlab.meshes.mesh import Mesh

XX, YY, ZZ, XY, YZ, ZX = range(6)
VALUE_OVER_RADIUS, D_DX, D_DY = range(3)
# One term of a strain: (strain, displacement component, operator, coefficient).
Term = tuple[int, int, int, float]
# A vector field: x and y to one array for each displacement component.
VectorField = Callable[[Array, Array], tuple]

_IN_PLANE: tuple[Term, ...] = ((XX, 0, D_DX, 1), (YY, 1, D_DY, 1), (XY, 0, D_DY, 1), (XY, 1, D_DX, 1))
_NODES = np.array([[0, 1, 0, 0.5, 0.5, 0], [0, 0, 1, 0, 0.5, 0.5]])


@dataclass(frozen=True)
class Idealisation:
    """How a section stands for a solid: extruded through `depth` mm, or revolved through `depth` rad."""

    terms: tuple[Term, ...]
    depth: float
    revolved: bool = False
    plane_stress: bool = False

    @property
    def components(self) -> int:
        return 1 + max(component for _, component, _, _ in self.terms)

    def measure(self, x: Array) -> Array:
        """Volume for each unit of the section's area."""
        return self.depth * (x if self.revolved else np.ones_like(x))

    def strain_map(self) -> Array:
        """Indexed by strain, operator and component."""
        table = np.zeros((6, 3, self.components))
        for strain, component, operator, coefficient in self.terms:
            table[strain, operator, component] += coefficient
        return table

    def hooke(self, E: float, nu: float) -> Array:
        shear = E / (2 * (1 + nu))
        lame = E * nu / (1 - nu**2) if self.plane_stress else E * nu / ((1 + nu) * (1 - 2 * nu))
        normal = np.array([1, 1, not self.plane_stress, 0, 0, 0], dtype=float)
        return lame * np.outer(normal, normal) + shear * np.diag([2, 2, 2, 1, 1, 1])


def plane_stress(thickness: float) -> Idealisation:
    return Idealisation(_IN_PLANE, thickness, plane_stress=True)


PLANE_STRAIN = Idealisation(_IN_PLANE, 1.0)
AXISYMMETRIC = Idealisation((*_IN_PLANE, (ZZ, 0, VALUE_OVER_RADIUS, 1)), 2 * np.pi, revolved=True)
# The circumferential displacement of an axisymmetric body, which no other displacement feels.
TORSION = Idealisation(((YZ, 0, D_DY, 1), (ZX, 0, D_DX, 1), (ZX, 0, VALUE_OVER_RADIUS, -1)), 2 * np.pi, revolved=True)
# Radial and axial displacements vary as cos θ, and the circumferential one as sin θ.
FIRST_HARMONIC = Idealisation(
    (
        *AXISYMMETRIC.terms,
        (ZZ, 2, VALUE_OVER_RADIUS, 1),
        *((YZ, 2, D_DY, 1), (YZ, 1, VALUE_OVER_RADIUS, -1)),
        *((ZX, 2, D_DX, 1), (ZX, 2, VALUE_OVER_RADIUS, -1), (ZX, 0, VALUE_OVER_RADIUS, -1)),
    ),
    np.pi,
    revolved=True,
)


@dataclass(frozen=True)
class Sampled:
    """Shape functions at the sample points of every element."""

    shape: Array  # point, node
    operators: Array  # element, point, operator, node
    x: Array  # element, point
    y: Array
    area: Array


def sample(mesh: Mesh, revolved: bool, rule: tuple[Array, Array] | None = None) -> Sampled:
    """Map scikit-fem's quadratic triangle onto each element, by default at a fourth-order Gauss rule."""
    element = skfem.ElementTriP2()
    where, weights = rule or skfem.quadrature.get_quadrature(element, 4)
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
    if revolved:  # on the axis u/r tends to du/dr
        over_radius = np.divide(shape, x[..., None], out=d_dx.copy(), where=x[..., None] > 0)
    return Sampled(shape, np.stack([over_radius, d_dx, d_dy], axis=2), x, y, jacobian[..., 0] * weights)


def stiffness(mesh: Mesh, kind: Idealisation, E: float, nu: float) -> sparse.csc_array:
    """∫ ε(v) : D ε(u) dV, with the unknowns ordered node by node."""
    at, m, count = sample(mesh, kind.revolved), kind.components, len(mesh.triangles)
    operators = at.operators.reshape(count, -1, 18)
    volume = at.area * kind.measure(at.x)
    products = ((operators * volume[..., None]).transpose(0, 2, 1) @ operators).reshape(count, 3, 6, 3, 6)
    material = np.einsum("sai,st,tbj->abij", kind.strain_map(), kind.hooke(E, nu), kind.strain_map())
    blocks = products.transpose(0, 2, 4, 1, 3).reshape(-1, 9) @ material.reshape(9, m * m)

    nodes = len(mesh.points)
    pairs = (mesh.triangles[:, :, None] * nodes + mesh.triangles[:, None, :]).ravel()
    pairs, slot = np.unique(pairs, return_inverse=True)
    summed = np.column_stack([np.bincount(slot, entry) for entry in blocks.T]).reshape(-1, m, m)
    starts = np.searchsorted(pairs, np.arange(nodes + 1) * nodes)
    # The matrix is symmetric, so its rows serve as its columns.
    return sparse.bsr_array((summed, pairs % nodes, starts), shape=(m * nodes, m * nodes)).tocsr().T


def _gather(mesh: Mesh, cells: Array, shape: Array, measure: Array, components: tuple) -> Array:
    forces = [((measure * component) @ shape).ravel() for component in components]
    return np.column_stack([np.bincount(cells.ravel(), force, len(mesh.points)) for force in forces])


def body_load(mesh: Mesh, kind: Idealisation, density: VectorField) -> Array:
    """The nodal forces of a force per volume."""
    at = sample(mesh, kind.revolved)
    return _gather(mesh, mesh.triangles, at.shape, at.area * kind.measure(at.x), density(at.x, at.y))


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


def pressure_load(mesh: Mesh, kind: Idealisation, sides: Array, pressure: float) -> Array:
    shape, (x, _), (dx, dy) = _along(mesh, sides)
    return _gather(mesh, sides, shape, pressure * kind.measure(x), (-dy, dx))


def nodal_stress(mesh: Mesh, kind: Idealisation, E: float, nu: float, displacement: Array) -> Array:
    """The six stresses at each node, averaged over the elements that meet there."""
    at = sample(mesh, kind.revolved, (_NODES, np.ones(6)))
    gradients = at.operators @ displacement[mesh.triangles][:, None]
    to_stress = kind.hooke(E, nu) @ kind.strain_map().reshape(6, -1)
    stress = gradients.reshape(mesh.triangles.size, -1) @ to_stress.T
    nodes = mesh.triangles.ravel()
    return np.column_stack([np.bincount(nodes, s) for s in stress.T]) / np.bincount(nodes)[:, None]


def von_mises(stress: Array) -> Array:
    normal, shear = stress[:, :3], stress[:, 3:]
    return np.sqrt(((normal - np.roll(normal, 1, axis=1)) ** 2).sum(axis=1) / 2 + 3 * (shear**2).sum(axis=1))


def greatest_principal(stress: Array) -> Array:
    """The greater principal stress in the plane of the section."""
    return (stress[:, XX] + stress[:, YY]) / 2 + np.hypot((stress[:, XX] - stress[:, YY]) / 2, stress[:, XY])
