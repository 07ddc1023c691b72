"""A bolt's preload, as a length δ that is taken out of its shank.

Let φ rise from 0 to 1 along the shank's direction d, over a band that crosses it. The elements in the band are given
the initial strain −δ B(φ d). That is a compatible strain, so it acts exactly as a cut whose faces are drawn together by
δ, and leaves no trace of the band in the stress. The force through the shank is the work of the stress on it:

    N = ∫ σ : B(φ d) dV.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import sparse

from jointlab.analytic.inputs import Array
from jointlab.fem.elements.body import Body
from jointlab.fem.elements.elasticity import AT_NODES, sample
from jointlab.meshes.geometry import Point
from jointlab.meshes.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Band:
    """From the level of one point to that of another, which lies along the shank from it."""

    body: Body
    start: Point
    end: Point

    @cached_property
    def _ramp(self) -> Array:
        """φ at each node."""
        way = np.subtract(self.end, self.start)
        return np.clip((self.body.mesh.points - self.start) @ way / (way @ way), 0, 1)

    @cached_property
    def cells(self) -> Array:
        """The elements over which φ changes, as far as they hang together with that at the band's middle."""
        from scipy.sparse.csgraph import connected_components

        mesh = self.body.mesh
        cells = np.flatnonzero(np.ptp(self._ramp[mesh.triangles], axis=1) > 0)
        nodes = mesh.triangles[cells]
        uses = sparse.coo_array((np.ones(nodes.size), (np.repeat(np.arange(len(cells)), 6), nodes.ravel())))
        piece = connected_components(uses @ uses.T)[1]
        distance = np.linalg.norm(mesh.points[nodes].mean(axis=1) - np.add(self.start, self.end) / 2, axis=1)
        return cells[piece == piece[distance.argmin()]]

    @cached_property
    def _mesh(self) -> Mesh:
        return Mesh(self.body.mesh.points, self.body.mesh.triangles[self.cells], {})

    @cached_property
    def _stretch(self) -> Array:
        """φ d at each node."""
        way = np.subtract(self.end, self.start)
        return np.outer(self._ramp, np.pad(way / np.linalg.norm(way), (0, self.body.kind.components - 2)))

    def _strain(self, operators: Array, displacement: Array) -> Array:
        """By element, point and component."""
        return np.einsum(
            "sac,epan,enc->eps", self.body.kind.strain_map(), operators, displacement[self._mesh.triangles]
        )

    @cached_property
    def _at_gauss_points(self) -> tuple[Array, Array, Array]:
        """The operators, the shape functions and the volumes."""
        at = sample(self._mesh, self.body.kind)
        return at.operators, at.shape, at.area * self.body.kind.measure(at.x)

    @cached_property
    def strain(self) -> Array:
        """B(φ d) at the Gauss points."""
        return self._strain(self._at_gauss_points[0], self._stretch)

    @property
    def _hooke(self) -> Array:
        return self.body.kind.hooke(self.body.E, self.body.nu)

    def forces(self) -> Array:
        """The nodal forces of a unit δ."""
        operators, _, volume = self._at_gauss_points
        weighted, forces = self.strain @ self._hooke * volume[..., None], np.zeros_like(self._stretch)
        np.add.at(
            forces,
            self._mesh.triangles,
            -np.einsum("eps,sac,epan->enc", weighted, self.body.kind.strain_map(), operators),
        )
        return forces

    def nodal_stress(self) -> Array:
        """What a unit δ adds to the stress of the displacement, averaged at the nodes as that is."""
        stress = self._strain(sample(self._mesh, self.body.kind, AT_NODES).operators, self._stretch) @ self._hooke
        summed = np.zeros((len(self._ramp), 6))
        np.add.at(summed, self._mesh.triangles, stress)
        return summed / np.bincount(self.body.mesh.triangles.ravel())[:, None]

    def elastic_stress(self, displacement: Array, shortening: float, thermal_strain: Array) -> Array:
        """At the Gauss points."""
        operators, shape, _ = self._at_gauss_points
        thermal = (thermal_strain[self._mesh.triangles] @ shape.T)[..., None] * self.body.kind.thermal_strains
        return (self._strain(operators, displacement) + shortening * self.strain - thermal) @ self._hooke

    def force(self, stress: Array) -> float:
        """N, from the stress at the Gauss points, which may lack its last components."""
        return float(np.einsum("eps,eps,ep->", stress, self.strain[..., : stress.shape[-1]], self._at_gauss_points[2]))


band = lru_cache(maxsize=8)(Band)
