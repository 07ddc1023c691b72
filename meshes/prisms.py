"""Solids made of plane meshes drawn out along an axis, as wedges of 18 nodes.

A keyway's fillet needs elements a hundred times longer than they are wide, which tetrahedra cannot be.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.meshes.mesh import QUARTERS, SIDES, Mesh

# A wedge lists the six nodes of its triangle at its start, at its end, and half-way.
_LAYERS = np.array([0, 2, 1])
# The order of VTK's wedge, and of CalculiX's, which stops after 15.
CUSTOMARY_ORDER = [0, 1, 2, 6, 7, 8, 3, 4, 5, 9, 10, 11, 12, 13, 14, 15, 16, 17]


@dataclass(frozen=True, eq=False)
class Prism:
    """`stations` bound its elements. `axes` tells which of x, y and z the section's two and its own direction are."""

    section: Mesh
    stations: Array
    axes: tuple[int, int, int] = (0, 1, 2)

    @cached_property
    def layers(self) -> Array:
        """Where its nodes lie along it."""
        return np.interp(np.arange(2 * len(self.stations) - 1) / 2, np.arange(len(self.stations)), self.stations)

    @property
    def points(self) -> Array:
        """Indexed by layer and by node of the section."""
        points = np.empty((len(self.layers), len(self.section.points), 3))
        points[:, :, list(self.axes[:2])], points[:, :, self.axes[2]] = self.section.points, self.layers[:, None]
        return points

    def cells(self, nodes: Array) -> Array:
        """The wedges, slice by slice, given the numbers of its points."""
        layers = 2 * np.arange(len(self.stations) - 1)[:, None] + _LAYERS
        return nodes[layers[:, None, :, None], self.section.triangles[None, :, None, :]].reshape(-1, 18)


class SolidMesh:
    """Prisms that share the nodes at which they meet. `nodes` numbers each prism's points."""

    def __init__(self, prisms: Sequence[Prism]) -> None:
        from scipy.spatial import KDTree

        self.prisms, points = prisms, np.vstack([prism.points.reshape(-1, 3) for prism in prisms])
        first_alike = np.arange(len(points))
        earlier, later = KDTree(points).query_pairs(1e-6 * np.ptp(points), output_type="ndarray").T
        np.minimum.at(first_alike, later, earlier)
        kept, numbers = np.unique(first_alike, return_inverse=True)
        ends = np.cumsum([len(prism.layers) * len(prism.section.points) for prism in prisms])
        self.points = points[kept]
        self.nodes = [own.reshape(len(p.layers), -1) for p, own in zip(prisms, np.split(numbers, ends), strict=False)]
        self.cells = np.vstack([prism.cells(nodes) for prism, nodes in zip(prisms, self.nodes, strict=True)])

    def face(self, name: str) -> Array:
        """The nodes at the "start" or the "end", or on a named boundary of the first prism's section."""
        if name not in ("start", "end"):
            return self.nodes[0][:, self.prisms[0].section.nodes(name)].ravel()
        along = self.points[:, self.prisms[0].axes[2]]
        return np.flatnonzero(along == (along.min() if name == "start" else along.max()))

    def skin(self) -> Array:
        """The surface, as triangles of three nodes that face outwards."""
        ends = np.vstack([self.cells[:, [0, 2, 1, 5, 4, 3]], self.cells[:, 6:12]])
        walls = self.cells[:, SIDES[:, None, [0, 2, 1]] + 6 * _LAYERS[:, None]].reshape(-1, 9)  # grids of 3 by 3
        squares = np.array([0, 1, 3, 4])[:, None, None] + np.array([[0, 1, 4], [0, 4, 3]])
        _, twin, count = np.unique(np.sort(ends[:, :3]), axis=0, return_inverse=True, return_counts=True)
        outer_ends, outer_walls = ends[count[twin.ravel()] == 1], walls[np.bincount(walls[:, 4])[walls[:, 4]] == 1]
        return np.vstack([outer_ends[:, QUARTERS].reshape(-1, 3), outer_walls[:, squares].reshape(-1, 3)])
