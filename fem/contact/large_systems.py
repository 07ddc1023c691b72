"""Solving a run of large dense systems that are much alike, as the guesses at a contact's statuses are.

Each is solved by GMRES in full precision. Its preconditioner is an LU factorisation in single precision, which is
twice as fast to make, and which serves the next systems too for as long as few of their unknowns are new. Round an
axis the preconditioner is that of series.py, which is kept while the unknowns are the same.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import sgetrf, sgetrs

from jointlab.analytic.inputs import Array

TOLERANCE = 1e-11  # of the residual, over the right-hand side
INEXACT_TOLERANCE = 1e-3  # of the first residual, where a solution only leads to the next guess
# A factorisation costs about as much as this many iterations, and each unknown that came or went takes about one.
MAX_ITERATIONS = 24
MAX_CHANGES = 12

Linear = Callable[[Array], Array]


class KeptFactors:
    """Unknowns are told apart by their `keys`, which are whole numbers."""

    def __init__(self) -> None:
        self._keys = np.zeros(0, dtype=int)
        self._inverse: tuple[Array, Linear] | None = None

    def solve(
        self, keys: Array, matrix: Callable[[], Array], times: Linear, diagonal: Array, known: Array
    ) -> Array | None:
        """`times` multiplies by the matrix. None means that single precision is too coarse for this system."""
        shared, own, old = np.intersect1d(keys, self._keys, assume_unique=True, return_indices=True)
        if len(keys) + len(self._keys) - 2 * len(shared) <= MAX_CHANGES:
            solved = gmres(times, self._preconditioner(own, old, diagonal), known)
            if solved is not None:
                return solved
        self._factors, self._pivots, singular = sgetrf(matrix(), overwrite_a=True)
        self._keys, every = keys[: 0 if singular else None], np.arange(len(keys))
        return None if singular else gmres(times, self._preconditioner(every, every, diagonal), known)

    def solve_with(
        self, keys: Array, make_inverse: Callable[[], Linear], by_gmres: Callable[[Linear], Array | None]
    ) -> Array | None:
        """With a preconditioner of another kind. It is made anew if the unknowns differ, or if the kept one fails."""
        if self._inverse is not None and np.array_equal(keys, self._inverse[0]):
            solved = by_gmres(self._inverse[1])
            if solved is not None:
                return solved
        self._inverse = keys, make_inverse()
        return by_gmres(self._inverse[1])

    def _preconditioner(self, own: Array, old: Array, diagonal: Array) -> Linear:
        """The factors for the unknowns that they have, at the places `old`, and the diagonal for any new ones."""

        def apply(residual: Array) -> Array:
            size, padded = np.abs(residual).max() or 1.0, np.zeros(len(self._keys), dtype=np.float32)
            padded[old] = residual[own] / size
            solved = residual / diagonal
            solved[own] = size * sgetrs(self._factors, self._pivots, padded)[0][old].astype(float)
            return solved

        return apply


def gmres(
    times: Linear,
    precondition: Linear,
    known: Array,
    start: Array | None = None,
    inexact: bool = False,
) -> Array | None:
    """Saad's flexible GMRES (SIAM J. Sci. Comput. 14, 1993). scipy's needs a preconditioner that is exactly linear."""
    allowed, residual = TOLERANCE * np.linalg.norm(known), known if start is None else known - times(start)
    if start is None or np.linalg.norm(residual) > np.linalg.norm(known):
        start, residual = np.zeros(len(known)), known
    size = np.linalg.norm(residual)
    allowed = max(allowed, INEXACT_TOLERANCE * size * inexact)
    if size <= allowed:
        return start
    basis, directions = np.empty((2, MAX_ITERATIONS + 1, len(known)))
    basis[0], hessenberg = residual / size, np.zeros((MAX_ITERATIONS + 1, MAX_ITERATIONS))
    # In place of Givens rotations: the vector with first entry 1 that is normal to the Hessenberg matrix's columns.
    # The residual is size/|normal|.
    normal = np.eye(MAX_ITERATIONS + 1)[0]
    for count in range(1, MAX_ITERATIONS + 1):
        directions[count - 1] = precondition(basis[count - 1])
        image, column = times(directions[count - 1]), hessenberg[:count, count - 1]
        if not np.isfinite(image).all():
            return None
        for _ in range(2):  # Gram and Schmidt, twice for round-off
            shares = basis[:count] @ image
            image, column[:] = image - shares @ basis[:count], column + shares
        hessenberg[count, count - 1] = length = np.linalg.norm(image)
        if not length and np.linalg.matrix_rank(hessenberg[:count, :count]) < count:  # the system is singular
            return None
        normal[count] = -(normal[:count] @ column) / length if length else np.inf
        if size <= allowed * np.linalg.norm(normal):
            weights = np.linalg.lstsq(hessenberg[: count + 1, :count], np.eye(count + 1)[0], rcond=1e-300)[0]
            return start + size * weights @ directions[:count]
        basis[count] = image / length
    return None
