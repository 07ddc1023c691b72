"""A multifrontal Cholesky factorisation in nested-dissection order (Liu, SIAM Review 34, 1992).

The mesh is cut in two, again and again. From the leaves up, each front sums its children's matrices, and eliminates the
degrees of freedom p that no other front shares. The rest r are passed on:

    Fpp = L Lᵀ,    B = Frp L⁻ᵀ,    update = Frr − B Bᵀ.

The rows G of a coupling border the matrix, as [[K, Gᵀ], [G, 0]]. They ride along without being eliminated, which leaves
−G K⁻¹ Gᵀ at the root. scipy's SuperLU has no such Schur complement, and is many times slower on a solid.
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
# The cuts that are tried: after so many tenths of the elements, along each of these directions.
_TENTHS = np.array([4, 5, 6])
_DIRECTIONS = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, -1, 0]])
# Runs of neighbours are added as slices if the mean block between two runs has so many entries.
MIN_BLOCK = 200
# Each refinement gains as many digits as the last, so a correction of this share leaves about its square.
MAX_REFINEMENTS, LAST_CORRECTION = 12, 1e-4
# The unknowns that a front passes on, and its stiffness condensed to them, of which the lower triangle counts.
Update = tuple[Array, Array]


@dataclass(frozen=True)
class _Front:
    nodes: Array  # to be eliminated
    elements: Array | None = None  # of a leaf. Any other front joins the last two that are still open


def _halves(cells: Array, centres: Array) -> tuple[Array, Array]:
    """Of some cuts near the middle, the one through fewest nodes: which elements lie before it, and those nodes."""
    nodes, local = np.unique(cells, return_inverse=True)
    local = local.reshape(cells.shape)
    uses = np.bincount(local.ravel())
    cuts = []
    for along in np.round(_DIRECTIONS @ centres.T, 9):
        for limit in np.sort(along)[_TENTHS * len(along) // 10]:
            before = along < limit
            if not before.any():
                continue
            uses_before = np.bincount(local[before].ravel(), minlength=len(nodes))
            shared = nodes[(uses_before > 0) & (uses_before < uses)]
            balance = before.mean() * (1 - before.mean())
            cuts.append((len(shared) / balance, before, shared))
    _, before, shared = min(cuts, key=lambda cut: cut[0])
    return before, shared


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


def _runs(where: Array) -> list[tuple[slice, slice]]:
    """Each run of neighbours: its place in `where`, and the place that it names."""
    starts = np.flatnonzero(np.diff(where, prepend=-2) > 1)
    bounds = pairwise([*starts.tolist(), len(where)])
    return [(slice(a, b), slice(to, to + b - a)) for (a, b), to in zip(bounds, where[starts].tolist(), strict=True)]


def _extend_add(matrix: Array, block: Array, rows: Array, columns: Array | None = None) -> None:
    """Add a child's block in these rows and columns. Without columns it is symmetric, and its lower triangle counts."""
    row_runs = _runs(rows)
    column_runs = row_runs if columns is None else _runs(columns)
    has_long_runs = len(row_runs) * len(column_runs) * MIN_BLOCK < block.size
    for index, (own_columns, to_columns) in enumerate(column_runs):
        if has_long_runs:
            for own_rows, to_rows in row_runs[index if columns is None else 0 :]:
                part = matrix[to_rows, to_columns]
                part += block[own_rows, own_columns]
        else:
            first = own_columns.start if columns is None else 0
            matrix[rows[first:], to_columns] += block[first:, own_columns]


@dataclass(frozen=True)
class _Columns:
    """One front's columns of the factor: L in the rows of its `pivots`, and B in those of the `rest`."""

    pivots: slice
    rest: Array
    lower: Array
    below: Array


class Factors:
    """Of a solid with three degrees of freedom at each node, some constrained. `compliance` is G K⁻¹ Gᵀ.

    `stiffness` gives the matrices of the cells whose numbers it is given. Every point must belong to a cell.
    """

    def __init__(
        self,
        name: str,
        points: Array,
        cells: Array,
        stiffness: Callable[[Array], Array],
        constrained: Array,
        coupling: sparse.csr_array,
    ) -> None:
        self._cells, self._stiffness = cells, stiffness

        # 1. Order the degrees of freedom front by front. The coupling's rows are numbered after them all.
        taken = np.zeros(len(points), dtype=bool)
        fronts = list(_dissect(cells, points[cells].mean(axis=1), np.arange(len(cells)), taken))
        nodes = np.concatenate([front.nodes for front in fronts])
        self._order = (3 * nodes[:, None] + np.arange(3)).ravel()
        self._constrained = constrained.ravel()[self._order]
        size, ranks = constrained.size, np.argsort(self._order).reshape(-1, 3)
        border = coupling.tocsc()[:, self._order]

        # 2. Assemble and eliminate each front. Updates wait on a stack for their parent.
        self._columns: list[_Columns] = []
        updates: list[Update] = []
        pivots = slice(0, 0)
        for front in tracked(f"factoring the {name}", fronts):
            pivots = slice(pivots.stop, pivots.stop + 3 * len(front.nodes))
            if front.elements is None:
                children = [updates.pop(), updates.pop()]
            else:
                of_elements = ranks[cells[front.elements]].reshape(len(front.elements), -1)
                children = [_summed(of_elements, stiffness(front.elements))]
            updates.append(self._eliminate(pivots, children, border))

        # 3. Only the coupling's rows are left.
        ((rows, schur),) = updates
        self.compliance = np.zeros((coupling.shape[0],) * 2)
        self.compliance[np.ix_(rows - size, rows - size)] = -np.tril(schur) - np.tril(schur, -1).T

    def _eliminate(self, pivots: slice, children: list[Update], border: sparse.csc_array) -> Update:
        """Fpp, Frp and Frr are arrays of their own, so that LAPACK works on each in place."""
        size, count = len(self._order), pivots.stop - pivots.start
        links = slice(border.indptr[pivots.start], border.indptr[pivots.stop])
        linked = size + border.indices[links]
        rest = np.unique(np.concatenate([linked, *(own for own, _ in children)]))[count:]
        lower, below, update = (
            np.zeros(shape, order="F") for shape in ((count,) * 2, (len(rest), count), (len(rest),) * 2)
        )

        of_links = np.repeat(np.arange(count), np.diff(border.indptr[pivots.start : pivots.stop + 1]))
        below[np.searchsorted(rest, linked), of_links] = border.data[links]
        while children:  # each is freed as soon as it has been added
            own, matrix = children.pop()
            first = np.searchsorted(own, pivots.stop)
            to_pivots, to_rest = own[:first] - pivots.start, np.searchsorted(rest, own[first:])
            _extend_add(lower, matrix[:first, :first], to_pivots)
            _extend_add(below, matrix[first:, :first], to_rest, to_pivots)
            _extend_add(update, matrix[first:, first:], to_rest)
            del matrix
        if not count:
            return rest, update

        constrained = np.flatnonzero(self._constrained[pivots])
        lower[constrained] = lower[:, constrained] = below[:, constrained] = 0
        lower[constrained, constrained] = 1
        lower, failed = lapack.dpotrf(lower, lower=1, overwrite_a=1)
        if failed:
            raise SolveError("the solid's mesh has an element that is flat or inside out; change a size a little")
        if len(rest):
            below = blas.dtrsm(1, lower, below, side=1, lower=1, trans_a=1, overwrite_b=1)  # Frp L⁻ᵀ
            update = blas.dsyrk(-1, below, 1, update, lower=1, overwrite_c=1)  # Frr − B Bᵀ
        own_rows = slice(np.searchsorted(rest, size))  # a solve needs none of the coupling's rows
        self._columns.append(
            _Columns(pivots, rest[own_rows], lower.astype(np.float32), below[own_rows].astype(np.float32))
        )
        return rest, update

    def displacement(self, force: Array) -> Array:
        """The factors are kept in single precision, which halves the memory. Refinement wins the digits back."""
        moved, unbalanced = np.zeros(force.size), force.ravel()
        for _ in range(MAX_REFINEMENTS):
            moved += (correction := self._substituted(unbalanced))
            if np.abs(correction).max() <= LAST_CORRECTION * np.abs(moved).max():
                return moved.reshape(force.shape)
            unbalanced = force.ravel() - self._internal_force(moved)
        raise SolveError(
            "the solid is too slender for its equations to be solved accurately; thicken its thinnest wall"
        )

    def _substituted(self, force: Array) -> Array:
        """Forward and back."""
        values = force[self._order].astype(np.float32)
        for front in self._columns:
            free_part = values[front.pivots] * ~self._constrained[front.pivots]
            values[front.pivots] = blas.strsv(front.lower, free_part, lower=1)
            values[front.rest] -= front.below @ values[front.pivots]
        for front in reversed(self._columns):
            known = values[front.pivots] - values[front.rest] @ front.below
            values[front.pivots] = blas.strsv(front.lower, known, lower=1, trans=1)
        return values[np.argsort(self._order)]

    def _internal_force(self, moved: Array) -> Array:
        unknowns = (3 * self._cells[:, :, None] + np.arange(3)).reshape(len(self._cells), -1)
        batches = np.array_split(np.arange(len(unknowns)), len(unknowns) // LEAF + 1)
        forces = [self._stiffness(batch) @ moved[unknowns[batch], None] for batch in batches]
        return np.bincount(unknowns.ravel(), np.concatenate(forces).ravel(), len(moved))


def _summed(unknowns: Array, matrices: Array) -> Update:
    own, local = np.unique(unknowns, return_inverse=True)
    local = local.reshape(unknowns.shape)
    places = local[:, :, None] * len(own) + local[:, None, :]
    return own, np.bincount(places.ravel(), matrices.ravel(), len(own) ** 2).reshape(len(own), -1).T
