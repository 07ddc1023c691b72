"""Solving a run of large dense systems that are much alike, as the guesses at a contact's statuses are.

Each is solved by GMRES in full precision. Its preconditioner is an LU factorisation in single precision, which is
twice as fast to make, and which serves the next systems too for as long as few of their unknowns are new.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import sgetrf, sgetrs

from jointlab.analytic.inputs import Array

TOLERANCE = 1e-11  # of the residual
# A factorisation costs about as much as this many iterations, and each unknown that came or went takes about one.
MAX_ITERATIONS = 24
MAX_CHANGES = 12


class KeptFactors:
    """Unknowns are told apart by their `keys`, which are whole numbers."""

    def __init__(self) -> None:
        self._keys = np.zeros(0, dtype=int)

    def solve(
        self, keys: Array, matrix: Callable[[], Array], times: Callable[[Array], Array], diagonal: Array, known: Array
    ) -> Array | None:
        """`times` multiplies by the matrix. None means that single precision is too coarse for this system."""
        shared, own, old = np.intersect1d(keys, self._keys, assume_unique=True, return_indices=True)
        if len(keys) + len(self._keys) - 2 * len(shared) <= MAX_CHANGES:
            solved = _gmres(times, self._preconditioner(own, old, diagonal), known)
            if solved is not None:
                return solved
        self._factors, self._pivots, singular = sgetrf(matrix(), overwrite_a=True)
        self._keys, every = keys[: 0 if singular else None], np.arange(len(keys))
        return None if singular else _gmres(times, self._preconditioner(every, every, diagonal), known)

    def _preconditioner(self, own: Array, old: Array, diagonal: Array) -> Callable[[Array], Array]:
        """The factors for the unknowns that they have, at the places `old`, and the diagonal for any new ones."""

        def apply(residual: Array) -> Array:
            size, padded = np.abs(residual).max() or 1.0, np.zeros(len(self._keys), dtype=np.float32)
            padded[old] = residual[own] / size
            solved = residual / diagonal
            solved[own] = size * sgetrs(self._factors, self._pivots, padded)[0][old].astype(float)
            return solved

        return apply


def _gmres(times: Callable[[Array], Array], precondition: Callable[[Array], Array], known: Array) -> Array | None:
    """Saad's flexible GMRES (SIAM J. Sci. Comput. 14, 1993). scipy's needs a preconditioner that is exactly linear."""
    size = np.linalg.norm(known)
    if not size:
        return known
    basis, directions = [known / size], list[Array]()
    hessenberg = np.zeros((MAX_ITERATIONS + 1, MAX_ITERATIONS))
    for count in range(1, MAX_ITERATIONS + 1):
        directions.append(precondition(basis[-1]))
        image = times(directions[-1])
        if not np.isfinite(image).all():
            return None
        for row, vector in enumerate(basis):
            hessenberg[row, count - 1] = vector @ image
            image = image - hessenberg[row, count - 1] * vector
        hessenberg[count, count - 1] = length = np.linalg.norm(image)
        projected, wanted = hessenberg[: count + 1, :count], np.eye(count + 1)[0]
        weights = np.linalg.lstsq(projected, wanted, rcond=1e-300)[0]
        if np.linalg.norm(projected @ weights - wanted) <= TOLERANCE or not length:
            return size * weights @ np.array(directions)
        basis.append(image / length)
    return None
