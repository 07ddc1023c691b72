"""How displacements pass between meshes that need not match: a dual mortar method.

The traction is interpolated by dual shape functions Φ, which are biorthogonal to the slave's own N (Wohlmuth, SIAM J.
Numer. Anal. 38, 2000). So the first of the two mortar matrices is diagonal:

    D[j, k] = ∫ Φj Nk(slave) ds = δjk ∫ Nk ds,    M[j, l] = ∫ Φj Nl(master) ds.

Each node of the slave then has one force, and one relative displacement, u(slave) − D⁻¹ M u(master). On matching meshes
that is plain node-to-node contact. The integrals are along the section's line, without a factor of 2πr, so D⁻¹ M is the
same for every idealisation. A node's area is found apart.
"""

from dataclasses import dataclass

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem.elements.line import gauss_rule, shape_functions
from jointlab.fem.model.idealisation import Idealisation

# Of the spacing of the nodes. Those that are nearer to each other match.
MATCHING = 1e-4


@dataclass(frozen=True)
class Surface:
    """Quadratic sides at rising positions, with each node's gap. Corners have even indices."""

    nodes: Array
    position: Array
    gap: Array

    def __getitem__(self, kept: slice) -> "Surface":
        return Surface(self.nodes[kept], self.position[kept], self.gap[kept])

    @property
    def length(self) -> float:
        return float(np.ptp(self.position))

    def within(self, low: float, high: float) -> "Surface":
        """The whole sides between two positions."""
        margin = 1e-9 * (high - low)
        corners = 2 * np.flatnonzero((self.position[::2] >= low - margin) & (self.position[::2] <= high + margin))
        return self[corners[0] : corners[-1] + 1] if len(corners) else self[:1]

    def unrolled(self, period: float) -> "Surface":
        """A closed surface, with two more turns before it and after it."""
        position = (self.position[:-1] + period * np.arange(-2, 3)[:, None]).ravel()
        nodes, gap = (np.r_[np.tile(values[:-1], 5), values[-1]] for values in (self.nodes, self.gap))
        return Surface(nodes, np.r_[position, self.position[-1] + 2 * period], gap)

    def areas(self, kind: Idealisation, radius: Array) -> Array:
        """Each node's share of the projected area, given the nodes' radii."""
        points, weights = gauss_rule(self.position[::2])
        nodes, shape = shape_functions(self.position, points)
        measure = kind.measure(np.einsum("sqi,si->sq", shape, radius[nodes]))
        return np.bincount(nodes.ravel(), np.einsum("sq,sqi->si", weights * measure, shape).ravel())


def projection(slave: Surface, master: Surface) -> Array:
    """D⁻¹ M, which carries the master's displacements to the slave's nodes."""
    if (matching := _matching_nodes(slave, master)) is not None:
        return np.eye(len(master.nodes))[matching]

    # 1. Cut the line into segments that each lie in one element of either side, so that Gauss's rule is exact.
    corners = np.r_[slave.position[::2], master.position[::2]]
    points, weights = gauss_rule(np.unique(np.clip(corners, slave.position[0], slave.position[-1])))
    slave_nodes, slave_shapes = shape_functions(slave.position, points)
    master_nodes, master_shapes = shape_functions(master.position, points)
    element = slave_nodes[:, 0] // 2  # of the slave, for each segment

    # 2. In each element Φ = A N, with A = diag(∫ N ds) (∫ N Nᵀ ds)⁻¹.
    mass = np.zeros((len(slave.nodes) // 2, 3, 3))
    np.add.at(mass, element, np.einsum("sq,sqi,sqj->sij", weights, slave_shapes, slave_shapes))
    to_dual = mass.sum(axis=2)[..., None] * np.linalg.inv(mass)

    # 3. Assemble M. The master's shape functions sum to 1, so each of its rows sums to D's entry.
    by_segment = to_dual[element] @ np.einsum("sq,sqi,sqj->sij", weights, slave_shapes, master_shapes)
    mortar = np.zeros((len(slave.nodes), len(master.nodes)))
    np.add.at(mortar, (slave_nodes[:, :, None], master_nodes[:, None, :]), by_segment)
    return mortar / mortar.sum(axis=1, keepdims=True)


def _matching_nodes(slave: Surface, master: Surface) -> Array | None:
    """The master's node at each of the slave's, if it has one at all of them."""
    first = 2 * np.abs(master.position[::2] - slave.position[0]).argmin()
    nodes = first + np.arange(len(slave.nodes))
    if nodes[-1] >= len(master.nodes):
        return None
    distance = np.abs(master.position[nodes] - slave.position)
    return nodes if np.all(distance < MATCHING * np.gradient(slave.position)) else None
