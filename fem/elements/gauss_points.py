"""A body's three Gauss points in each element, where plastic strain lives: the way there and back."""

from functools import cached_property, lru_cache

import numpy as np
from scipy import sparse

from jointlab.analytic.inputs import Array
from jointlab.fem.elements.body import Body
from jointlab.fem.elements.elasticity import sample, stiffness


class GaussPoints:
    """Strains and stresses are rows of (xx, yy, zz, xy), and of yz and zx too if the body twists."""

    def __init__(self, body: Body) -> None:
        mesh, kind = body.mesh, body.kind
        at, self.mesh = sample(mesh, kind), mesh
        self.matrix = stiffness(mesh, kind, body.E, body.nu)
        self.strains = 6 if kind.has_torsion else 4
        self.hooke = kind.hooke(body.E, body.nu)[: self.strains, : self.strains]
        self._thermal_strains = kind.thermal_strains[: self.strains]
        self.place, self.volume = np.column_stack([at.x.ravel(), at.y.ravel()]), (at.area * kind.measure(at.x)).ravel()
        self._shape = at.shape
        of_elements = kind.components * mesh.triangles[:, :, None] + np.arange(kind.components)
        self._unknowns = np.repeat(of_elements.reshape(len(mesh.triangles), -1), 3, axis=0)  # point, unknown
        to_strain = np.einsum("sac,epan->epsnc", kind.strain_map()[: self.strains], at.operators)
        self._to_strain = to_strain.reshape(len(self.volume), self.strains, -1)  # point, strain, unknown

    def strain(self, displacement: Array) -> Array:
        return np.einsum("psu,pu->ps", self._to_strain, displacement[self._unknowns])

    def thermal(self, nodal_strain: Array) -> Array:
        return np.outer(nodal_strain[self.mesh.triangles] @ self._shape.T, self._thermal_strains)

    def forces(self, stress: Array) -> Array:
        """∫ ε(v) : σ dV."""
        shares = np.einsum("psu,ps->pu", self._to_strain, stress * self.volume[:, None])
        return np.bincount(self._unknowns.ravel(), shares.ravel(), self.matrix.shape[0])

    def stiffness(self, points: Array, moduli: Array) -> sparse.csc_array:
        """∫ ε(v) : D ε(u) dV, with these moduli D at some points, and Hooke's at the others."""
        to_strain = self._to_strain[points]
        lost = to_strain.transpose(0, 2, 1) @ ((self.hooke - moduli) * self.volume[points, None, None]) @ to_strain
        entries = self.matrix.data - np.bincount(self._entries[points // 3].ravel(), lost.ravel(), self.matrix.nnz)
        return sparse.csc_array((entries, self.matrix.indices, self.matrix.indptr), shape=self.matrix.shape)

    @cached_property
    def _entries(self) -> Array:
        """Where each element's entries lie among those of the matrix, whose rows are sorted in each column."""
        size, unknowns = self.matrix.shape[0], self._unknowns[::3].astype(np.int64)
        stored = size * np.repeat(np.arange(size), np.diff(self.matrix.indptr)) + self.matrix.indices
        return np.searchsorted(stored, size * unknowns[:, None, :] + unknowns[:, :, None])

    @cached_property
    def _to_corners(self) -> Array:
        """Extends values at an element's points linearly to its corners."""
        sides = self._shape[:, 3:]
        return np.linalg.inv(self._shape[:, :3] + (sides + np.roll(sides, 1, axis=1)) / 2)

    def at_nodes(self, values: Array) -> Array:
        """Rows of values, averaged over the elements that meet at each node."""
        corners, cells = self._to_corners @ values.reshape(len(values) // 3, 3, -1), self.mesh.triangles.ravel()
        nodal = np.concatenate([corners, (corners + np.roll(corners, -1, axis=1)) / 2], axis=1).reshape(len(cells), -1)
        return np.column_stack([np.bincount(cells, column) for column in nodal.T]) / np.bincount(cells)[:, None]

    def volume_above(self, values: Array, level: float) -> Array:
        """In each element, the volume in which a linear field through the values exceeds a level."""
        low, middle, high = np.sort(values.reshape(-1, 3) @ self._to_corners.T - level).T
        with np.errstate(all="ignore"):
            tip, foot = high**2 / ((high - low) * (high - middle)), low**2 / ((high - low) * (middle - low))
        share = np.select([high <= 0, middle <= 0, low < 0], [0, tip, 1 - foot], 1)
        return share * self.volume.reshape(-1, 3).sum(axis=1)


gauss_points = lru_cache(maxsize=4)(GaussPoints)
