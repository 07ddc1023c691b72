"""Two condensed bodies face to face, with meshes that need not match.

The coupling is a dual mortar method (Wohlmuth, SIAM J. Numer. Anal. 38, 2000). Each node of the slave
surface gets one force and one weighted relative displacement, and on matching meshes that is plain
node-to-node contact. The interface runs along a coordinate axis, and slopes on it are small.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Array
from jointlab.fem.body import Body
from jointlab.fem.elasticity import Idealisation
from jointlab.meshes.mesh import Mesh

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True)
class Surface:
    """A chain of quadratic sides. Its nodes are in order, so corners have even indices."""

    nodes: Array
    position: Array

    @classmethod
    def of(cls, mesh: Mesh, along: int, name: str = "contact") -> "Surface":
        nodes = mesh.nodes(name)
        nodes = nodes[np.argsort(mesh.points[nodes, along])]
        position = mesh.points[nodes, along]
        if len(nodes) != 2 * len(mesh.boundaries[name]) + 1 or np.diff(position).min() <= 0:
            raise InputError("mesh: a contact curve must be one unbroken line along the axis, without end faces")
        return cls(nodes, position)

    def within(self, low: float, high: float) -> "Surface":
        """The whole sides between two positions."""
        margin = 1e-7 * (high - low)
        corners = 2 * np.flatnonzero((self.position[::2] >= low - margin) & (self.position[::2] <= high + margin))
        kept = slice(corners[0], corners[-1] + 1) if len(corners) else slice(0, 1)
        return Surface(self.nodes[kept], self.position[kept])

    def shapes(self, points: Array) -> tuple[Array, Array]:
        """For rows of points that each lie on one side: that side's nodes, and their shape functions."""
        corners = self.position[::2]
        side = np.clip(np.searchsorted(corners, points.mean(axis=1)) - 1, 0, len(corners) - 2)
        nodes = 2 * side[:, None] + np.arange(3)
        own = self.position[nodes][:, None]
        second, third = np.roll(own, 1, axis=2), np.roll(own, 2, axis=2)
        x = points[..., None]
        return nodes, (x - second) * (x - third) / ((own - second) * (own - third))

    def areas(self, kind: Idealisation, radius: Array) -> Array:
        """Each node's share of the projected area, given the nodes' radii."""
        points, weights = _gauss(self.position[::2])
        nodes, shape = self.shapes(points)
        measure = kind.measure(np.einsum("sqi,si->sq", shape, radius[nodes]))
        return np.bincount(nodes.ravel(), np.einsum("sq,sqi->si", weights * measure, shape).ravel())


def _gauss(ends: Array) -> tuple[Array, Array]:
    half = np.diff(ends)[:, None] / 2
    return ends[:-1, None] + half * (1 + _POINTS), half * _WEIGHTS


def projection(slave: Surface, master: Surface) -> Array:
    """The matrix that carries the master's displacements to the slave's nodes."""
    low, high = slave.position[[0, -1]]
    if len(slave.nodes) == len(master.nodes) and np.allclose(
        slave.position, master.position, rtol=0, atol=1e-5 * np.diff(slave.position).min()
    ):
        return np.eye(len(slave.nodes))
    points, weights = _gauss(np.unique(np.clip(np.r_[slave.position[::2], master.position[::2]], low, high)))
    (rows, own), (columns, other) = slave.shapes(points), master.shapes(points)
    mass = np.zeros((len(slave.nodes) // 2, 3, 3))
    np.add.at(mass, rows[:, 0] // 2, np.einsum("sq,sqi,sqj->sij", weights, own, own))
    # On each side, the combinations of its shape functions that are biorthogonal to them.
    dual = mass.sum(axis=2)[..., None] * np.linalg.inv(mass)
    coupling = np.zeros((len(slave.nodes), len(master.nodes)))
    mixed = dual[rows[:, 0] // 2] @ np.einsum("sq,sqi,sqj->sij", weights, own, other)
    np.add.at(coupling, (rows[:, :, None], columns[:, None, :]), mixed)
    return coupling / coupling.sum(axis=1, keepdims=True)


class Interface:
    """Forces act on `outer` and their reactions on `inner`; displacement is outer's less inner's.

    `outer` lies on the positive side of the interface, so a positive normal force is a pressure.
    Interface arrays are (component, node), and their first component is the normal one.
    """

    def __init__(self, outer: Body, inner: Body, along: int) -> None:
        self.bodies = outer, inner
        surfaces = [Surface(body.surface, body.mesh.points[body.surface, along]) for body in self.bodies]
        low, high = max(s.position[0] for s in surfaces), min(s.position[-1] for s in surfaces)
        inside = [surface.within(low, high) for surface in surfaces]
        spanning = [i for i in (0, 1) if high > low and np.ptp(inside[i].position) >= (high - low) * (1 - 1e-6)]
        if not spanning:
            raise InputError("mesh: the contact curves must overlap, and one needs nodes at both ends of it")
        # The finer and softer side; more constraints than a soft side has nodes would lock it.
        slave = max(spanning, key=lambda i: len(inside[i].nodes) / self.bodies[i].E)
        self.surface = inside[slave]
        own = (self.surface.nodes[:, None] == surfaces[slave].nodes).astype(float)
        other = projection(self.surface, surfaces[1 - slave])
        self.maps = (own, other) if slave == 0 else (other, own)
        self.radius = self.bodies[slave].mesh.points[self.surface.nodes, 0]
        self.areas = self.surface.areas(outer.kind, self.radius)
        self._order = [0] if outer.kind.components == 1 else [1 - along, along, 2][: outer.kind.components]

    @property
    def position(self) -> Array:
        return self.surface.position

    def _at_nodes(self, side: int, displacement: Array) -> Array:
        return (self.maps[side] @ displacement[self.bodies[side].surface]).T[self._order]

    def relative(self, outer: Array, inner: Array) -> Array:
        """The relative displacement that two displacement fields give."""
        return self._at_nodes(0, outer) - self._at_nodes(1, inner)

    def gap(self) -> Array:
        """The normal distance between the surfaces as drawn."""
        across = self._order[0]
        datum = self.bodies[0].mesh.points[self.bodies[0].surface, across].min()
        outer, inner = (body.mesh.points[body.surface, across] - datum for body in self.bodies)
        return self.maps[0] @ outer - self.maps[1] @ inner

    @cached_property
    def compliance(self) -> Array:
        """Relative displacement for each unit of force, indexed (component, node) twice."""
        return sum(
            (to @ body.compliance.transpose(1, 3, 0, 2)[self._order][:, self._order] @ to.T).transpose(0, 2, 1, 3)
            for body, to in zip(self.bodies, self.maps, strict=True)
        ).copy()

    def surface_forces(self, force: Array) -> tuple[Array, Array]:
        """Interface forces on each body's own surface nodes. Components left out are zero."""
        full = np.zeros((len(self.position), len(self._order)))
        full[:, self._order[: len(force)]] = force.T
        return self.maps[0].T @ full, -self.maps[1].T @ full

    def loads(self, force: Array) -> tuple[Array, Array]:
        outer, inner = self.surface_forces(force)
        return self.bodies[0].spread(outer), self.bodies[1].spread(inner)
