"""Solving a run of large dense systems that are much alike, as the guesses at a contact's statuses are.

Each is solved by GMRES in full precision. Its preconditioner is an LU factorisation in single precision, which is
twice as fast to make, and which serves the next systems too for as long as few of their unknowns are new.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import sgetrf, sgetrs

from jointlab.analytic.inputs import Array

TOLERANCE = 1e-11  # of the residual
ROUGHLY = 1e-3  # of the first residual, where a solution only leads to the next guess
# A factorisation costs about as much as this many iterations, and each unknown that came or went takes about one.
MAX_ITERATIONS = 24
MAX_CHANGES = 12


class KeptFactors:
    """Unknowns are told apart by their `keys`, which are whole numbers."""

    def __init__(self) -> None:
        self._keys = np.zeros(0, dtype=int)
        self._inverse: tuple[Array, Callable[[Array], Array]] | None = None

    def solve(
        self, keys: Array, matrix: Callable[[], Array], times: Callable[[Array], Array], diagonal: Array, known: Array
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

    def inverse(self, keys: Array, make: Callable[[], Callable[[Array], Array]]) -> Callable[[Array], Array]:
        """A preconditioner of another kind, which is kept while the unknowns are the same."""
        if self._inverse is None or not np.array_equal(keys, self._inverse[0]):
            self._inverse = keys, make()
        return self._inverse[1]

    def _preconditioner(self, own: Array, old: Array, diagonal: Array) -> Callable[[Array], Array]:
        """The factors for the unknowns that they have, at the places `old`, and the diagonal for any new ones."""

        def apply(residual: Array) -> Array:
            size, padded = np.abs(residual).max() or 1.0, np.zeros(len(self._keys), dtype=np.float32)
            padded[old] = residual[own] / size
            solved = residual / diagonal
            solved[own] = size * sgetrs(self._factors, self._pivots, padded)[0][old].astype(float)
            return solved

        return apply


def gmres(
    times: Callable[[Array], Array],
    precondition: Callable[[Array], Array],
    known: Array,
    start: Array | None = None,
    roughly: bool = False,
) -> Array | None:
    """Saad's flexible GMRES (SIAM J. Sci. Comput. 14, 1993). scipy's needs a preconditioner that is exactly linear."""
    allowed, residual = TOLERANCE * np.linalg.norm(known), known if start is None else known - times(start)
    if start is None or np.linalg.norm(residual) > np.linalg.norm(known):
        start, residual = np.zeros(len(known)), known
    size = np.linalg.norm(residual)
    allowed = max(allowed, ROUGHLY * size * roughly)
    if size <= allowed:
        return start
    basis, directions = np.empty((2, MAX_ITERATIONS + 1, len(known)))
    basis[0], hessenberg = residual / size, np.zeros((MAX_ITERATIONS + 1, MAX_ITERATIONS))
    normal = np.eye(MAX_ITERATIONS + 1)[0]  # to the Hessenberg matrix's columns. The residual is 1/|normal|
    for count in range(1, MAX_ITERATIONS + 1):
        directions[count - 1] = precondition(basis[count - 1])
        image, column = times(directions[count - 1]), hessenberg[:count, count - 1]
        if not np.isfinite(image).all():
            return None
        for _ in range(2):  # Gram and Schmidt, twice for round-off
            shares = basis[:count] @ image
            image, column[:] = image - shares @ basis[:count], column + shares
        hessenberg[count, count - 1] = length = np.linalg.norm(image)
        normal[count] = -(normal[:count] @ column) / length if length else np.inf
        if size <= allowed * np.linalg.norm(normal):
            weights = np.linalg.lstsq(hessenberg[: count + 1, :count], np.eye(count + 1)[0], rcond=1e-300)[0]
            return start + size * weights @ directions[:count]
        basis[count] = image / length
    return None
