"""A multifrontal Cholesky factorisation in nested-dissection order (Liu, SIAM Review 34, 1992).

The rows of a coupling ride along without being eliminated, which leaves their compliance at the root. scipy's SuperLU
has no such Schur complement, and is many times slower on a solid.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from jointlab.analytic.errors import SolveError
from jointlab.analytic.inputs import Array
from jointlab.fem.progress import tracked

LEAF = 16  # elements
_DIRECTIONS = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, -1, 0]])
# The unknowns that a front passes on, and its stiffness condensed to them, of which the lower triangle counts.
Update = tuple[Array, Array]


@dataclass(frozen=True)
class _Front:
    nodes: Array  # to be eliminated
    elements: Array | None = None  # of a leaf. Any other front joins the last two that are still open


def _halves(cells: Array, centres: Array) -> tuple[Array, Array]:
    """Of some cuts near the middle, the one through fewest nodes: which elements lie before it, and those nodes."""
    nodes, local = np.unique(cells, return_inverse=True)
    local, uses, cuts = local.reshape(cells.shape), np.bincount(local.ravel()), []
    for along in np.round(_DIRECTIONS @ centres.T, 9):
        for limit in np.sort(along)[np.array([4, 5, 6]) * len(along) // 10]:
            if (share := (before := along < limit).mean()) > 0:
                used = np.bincount(local[before].ravel(), minlength=len(nodes))
                shared = nodes[(used > 0) & (used < uses)]
                cuts.append((len(shared) / (share * (1 - share)), before, shared))
    return min(cuts, key=lambda cut: cut[0])[1:]


def _dissect(cells: Array, centres: Array, elements: Array, taken: Array) -> Iterator[_Front]:
    """Children come before their parent."""
    if len(elements) <= LEAF:
        nodes = np.unique(cells[elements])
        yield _Front(nodes[~taken[nodes]], elements)
        return
    before, shared = _halves(cells[elements], centres[elements])
    separator = shared[~taken[shared]]
    taken[separator] = True
    for half in (elements[before], elements[~before]):
        yield from _dissect(cells, centres, half, taken)
    yield _Front(separator)


def _joined(unknowns: Array, updates: list[Update]) -> Array:
    matrix = np.zeros((len(unknowns),) * 2, order="F")
    for own, update in updates:
        where = np.searchsorted(unknowns, own)
        starts = np.flatnonzero(np.diff(where, prepend=-2) > 1).tolist()
        # Runs of neighbours are added as slices, which is several times faster.
        runs = [(slice(a, b), slice(where[a], where[a] + b - a)) for a, b in pairwise([*starts, len(own)])]
        for index, (columns, to_columns) in enumerate(runs):
            few = len(runs) ** 2 * 200 < update.size
            for rows, to_rows in runs[index:] if few else [(slice(columns.start, None), where[columns.start :])]:
                matrix[to_rows, to_columns] += update[rows, columns]
    return matrix


class Factors:
    """Of a solid with three unknowns at each node, of which some are `held`. `compliance` is coupling·K⁻¹·couplingᵀ."""

    def __init__(
        self,
        name: str,
        points: Array,
        cells: Array,
        stiffness: Callable[[Array], Array],
        held: Array,
        coupling: sparse.csr_array,
    ) -> None:
        fronts = list(_dissect(cells, points[cells].mean(axis=1), np.arange(len(cells)), np.zeros(len(points), bool)))
        nodes = np.concatenate([front.nodes for front in fronts])
        self._order, size = (3 * nodes[:, None] + np.arange(3)).ravel(), held.size
        self._held, self._blocks = held.ravel()[self._order], list[tuple[slice, Array, Array, Array]]()
        ranks, coupled = np.argsort(self._order).reshape(-1, 3), coupling.tocsc()[:, self._order]
        updates: list[Update] = []
        pivots = slice(0, 0)
        for front in tracked(f"factoring the {name}", fronts):
            pivots = slice(pivots.stop, pivots.stop + 3 * len(front.nodes))
            if front.elements is None:
                children = [updates.pop(), updates.pop()]
            else:
                children = [_summed(ranks[cells[front.elements]].reshape(-1, 54), stiffness(front.elements))]
            links = coupled[:, pivots].tocoo()
            unknowns = np.unique(np.concatenate([size + links.row, *(own for own, _ in children)]))
            matrix = _joined(unknowns, children)
            del children
            matrix[np.searchsorted(unknowns, size + links.row), links.col] += links.data
            updates.append(self._eliminate(pivots, unknowns, matrix))
        ((rows, schur),) = updates
        self.compliance = np.zeros((coupling.shape[0],) * 2)
        self.compliance[np.ix_(rows - size, rows - size)] = -np.tril(schur) - np.tril(schur, -1).T

    def _eliminate(self, pivots: slice, unknowns: Array, matrix: Array) -> Update:
        count, held = pivots.stop - pivots.start, np.flatnonzero(self._held[pivots])
        if not count:
            return unknowns, matrix
        matrix[held] = matrix[:, held] = 0
        matrix[held, held] = 1
        lower, failed = lapack.dpotrf(matrix[:count, :count], lower=1)
        if failed:
            raise SolveError("the solid's mesh has an element that is flat or inside out; change a size a little")
        rest, below, update = unknowns[count:], matrix[count:, :count], matrix[count:, count:]
        if len(rest):
            below = blas.dtrsm(1, lower, below, side=1, lower=1, trans_a=1)
            update = blas.dsyrk(-1, below, 1, update, lower=1)
        own = np.searchsorted(rest, len(self._held))
        self._blocks.append((pivots, rest[:own], lower, below[:own].copy("F")))
        return rest, update

    def displacement(self, force: Array) -> Array:
        values = force.ravel()[self._order]
        for pivots, rest, lower, below in self._blocks:
            values[pivots] = blas.dtrsv(lower, values[pivots] * ~self._held[pivots], lower=1)
            values[rest] -= below @ values[pivots]
        for pivots, rest, lower, below in reversed(self._blocks):
            values[pivots] = blas.dtrsv(lower, values[pivots] - values[rest] @ below, lower=1, trans=1)
        return values[np.argsort(self._order)].reshape(force.shape)


def _summed(unknowns: Array, matrices: Array) -> Update:
    own, local = np.unique(unknowns, return_inverse=True)
    local = local.reshape(unknowns.shape)
    places = local[:, :, None] * len(own) + local[:, None, :]
    return own, np.bincount(places.ravel(), matrices.ravel(), len(own) ** 2).reshape(len(own), -1).T
