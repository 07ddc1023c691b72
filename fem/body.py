"""One elastic body, factored once and condensed to the nodes that can touch another."""

import copy
from collections.abc import Iterable
from functools import cached_property, lru_cache

import numpy as np
from scipy import sparse
from scipy.linalg import solve_triangular
from scipy.sparse.linalg import splu

from jointlab.analytic.errors import SolveError
from jointlab.analytic.inputs import Array
from jointlab.fem.elasticity import nodal_gradients, stiffness, swelling_matrix
from jointlab.fem.idealisation import Idealisation
from jointlab.meshes.mesh import SIDES, Mesh, MeshTooLarge

# Nodes, and the displacement component that is zero on them.
Support = tuple[Array, int]
MAX_SURFACE_NODES = 2000
_NO_PIVOTING = {"diag_pivot_thresh": 0, "relax": 1, "panel_size": 4, "options": {"SymmetricMode": True}}


@lru_cache(maxsize=4)  # the harmonics of a part share it
def _elimination_order(mesh: Mesh, last: tuple[int, ...]) -> Array:
    """Nodes in an order that keeps the factors sparse and ends with `last`.

    Minimum degree runs on the corners alone, a graph a quarter of the size. A middle node goes just
    before the earlier of its side's ends.
    """
    corners, triangles = np.unique(mesh.triangles[:, :3], return_inverse=True)
    sides = triangles.reshape(-1, 3)[:, SIDES[:, :2]].reshape(-1, 2)
    held = np.flatnonzero(np.isin(corners, last))  # joined to each other, so that they are left till late
    rows, columns = (np.r_[sides[:, 0], np.repeat(held, len(held))], np.r_[sides[:, 1], np.tile(held, len(held))])
    graph = sparse.csc_array((np.ones(len(rows)), (rows, columns)), shape=(len(corners),) * 2)
    dominant = (graph + graph.T + 4.0 * len(corners) * sparse.eye_array(len(corners))).tocsc()
    rank = splu(dominant, permc_spec="MMD_AT_PLUS_A", **_NO_PIVOTING).perm_c.astype(float)
    rank[held] += len(corners)
    key = np.empty(len(mesh.points))
    key[corners] = rank
    key[mesh.triangles[:, 3:].ravel()] = rank[sides].min(axis=1) - 0.5
    key[list(last)] = 3 * len(corners) + np.arange(len(last))
    return np.argsort(key, kind="stable")


class Body:
    """A supported body. Forces and displacements are arrays of (node, component).

    A body that floats needs supports that remove its rigid motion and nothing more. They carry no force
    as long as its loads balance, which the contact solver sees to.
    """

    def __init__(
        self,
        mesh: Mesh,
        kind: Idealisation,
        E: float,
        nu: float,
        supports: Iterable[Support],
        surface: Array | None = None,
    ) -> None:
        self.mesh, self.kind, self.E, self.nu = mesh, kind, E, nu
        self.surface = np.empty(0, dtype=int) if surface is None else surface
        if len(self.surface) > MAX_SURFACE_NODES:
            raise MeshTooLarge("contact surface", MAX_SURFACE_NODES)
        m = kind.components
        self._free = np.ones((len(mesh.points), m), dtype=bool)
        for nodes, component in supports:
            self._free[nodes, component] = False
        order = _elimination_order(mesh, tuple(self.surface))
        self._unknowns = (order[:, None] * m + np.arange(m))[self._free[order]]
        self._factor(stiffness(mesh, kind, E, nu))

    def _factor(self, matrix: sparse.csc_array) -> None:
        m = self.kind.components
        try:
            self._factors = splu(matrix[:, self._unknowns][self._unknowns], permc_spec="NATURAL", **_NO_PIVOTING)
        except RuntimeError:
            raise SolveError("part of a body is not held; check that its mesh is in one piece") from None
        # Here and not on first use: threads share bodies, and condensing consumes part of the factors.
        self.compliance = self._condense() if self._free[self.surface].any() else np.zeros((len(self.surface), m) * 2)

    def with_stiffness(self, matrix: sparse.csc_array) -> "Body":
        """The same body on the same supports, as when part of it yields."""
        changed = copy.copy(self)
        changed._factor(matrix)
        return changed

    @property
    def unknowns(self) -> int:
        return len(self._unknowns)

    def _condense(self) -> Array:
        """Surface displacement for each unit of surface force, indexed (node, component) twice.

        The surface was eliminated last, so the last block of U is its condensed stiffness, already
        factored. No solve is needed for each of its unknowns.
        """
        free = np.flatnonzero(self._free[self.surface])
        last = self._factors.perm_c[-len(free) :]
        first = last.min()
        block = self._factors.U[:, first:][first:].toarray()
        for kept in (self._factors.L, self._factors.U):  # scipy keeps these copies, which double the memory
            kept.data, kept.indices = np.empty(0), np.empty(0, dtype=int)
        inverse = solve_triangular(block, np.eye(len(block)), check_finite=False)[last - first]
        shape = (len(self.surface), self.kind.components)
        compliance = np.zeros((shape[0] * shape[1],) * 2)
        compliance[np.ix_(free, free)] = (inverse * np.diag(block)) @ inverse.T
        return compliance.reshape(shape + shape)

    def displacement(self, load: Array) -> Array:
        result = np.zeros(self._free.size)
        result[self._unknowns] = self._factors.solve(load.ravel()[self._unknowns])
        return result.reshape(self._free.shape)

    @cached_property
    def swelling(self) -> sparse.coo_array:
        return swelling_matrix(self.mesh, self.kind, self.E, self.nu)

    @cached_property
    def _gradients(self) -> sparse.coo_array:
        return nodal_gradients(self.mesh, self.kind)

    def stress(self, displacement: Array) -> Array:
        """The six stresses at each node."""
        to_stress = self.kind.hooke(self.E, self.nu) @ self.kind.strain_map().reshape(6, -1)
        return (self._gradients @ displacement).reshape(len(displacement), -1) @ to_stress.T

    def resistance(self, displacement: Array) -> Array:
        """The nodal forces that hold a displacement. The matrix is not kept, since this is seldom asked."""
        matrix = stiffness(self.mesh, self.kind, self.E, self.nu)
        return (matrix @ displacement.ravel()).reshape(displacement.shape)
