"""The compliance of contact points that stand at several angles round an axis, as a sum over harmonics n:

    C[i, j] = Σ cn[i] Cn cn[j].

Here i and j count angles, and Cn is a harmonic's compliance along the section. The wave cn is cos nθ for forces in the
section, and sin nθ for those round the axis.

A force that changes quickly along the section is felt only nearby, where no harmonic differs from another but by its
weight gn: 1 for the first and the last, and 2 for the others. So Cn = gn R + Q Dn Qᵀ nearly, with one local
compliance R and a few smooth patterns of force Q. The waves are orthogonal, Σ gn cn[i] cn[j] = δij/share[i], and so
the angles meet only through those patterns:

    C[i, j] ≈ δij R/share[i] + Q D[i, j] Qᵀ,    where D[i, j] = Σ cn[i] Dn cn[j].

A system with this compliance is solved angle by angle, and then for the patterns, by Woodbury's identity. That is only
a preconditioner: the answer is exact. The summed C is kept too, for the dense solver that steps in if GMRES fails.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag, cholesky, eigh, solve_triangular
from scipy.linalg.lapack import dgetrf, dgetrs, sgetrf, sgetrs

from jointlab.analytic.inputs import Array

# A pattern of force is kept if some harmonics differ by more than about this share in their response to it.
SMOOTH = 0.15
# Of the diagonal. It lets R have a Cholesky factor where conditions repeat.
_REGULARISATION = 1e-9


@dataclass(frozen=True, eq=False)
class Series:
    """Points are numbered by their place in the section, and then by angle."""

    by_harmonic: Array  # harmonic, and (component, place) twice
    waves: Array  # harmonic, component, angle
    shares: Array  # of the circle, for each angle

    @property
    def angles(self) -> int:
        return len(self.shares)

    @property
    def points(self) -> int:
        return self.by_harmonic.shape[1] // 3 * self.angles

    @cached_property
    def _row_waves(self) -> Array:
        """Indexed by harmonic, (component, place) and angle."""
        return np.repeat(self.waves, self.by_harmonic.shape[1] // 3, axis=1)

    def summed(self) -> Array:
        """C, indexed (component, point) twice."""
        harmonics, places = len(self.waves), self.by_harmonic.shape[1] // 3
        blocks = self.by_harmonic.reshape(harmonics, 3, places, 3, places)
        whole = np.empty((3, places, self.angles, 3, places, self.angles))
        for a, b in np.ndindex(3, 3):
            products = self.waves[:, a, :, None] * self.waves[:, b, None, :]
            whole[a, :, :, b] = np.tensordot(blocks[:, a, :, b], products, (0, 0)).transpose(0, 2, 1, 3)
        return whole.reshape((3, places * self.angles) * 2)

    def times(self, force: Array) -> Array:
        """C·force, at a cost that is less by the number of angles."""
        amplitudes = np.einsum("nra,ra->nr", self._row_waves, force.reshape(-1, self.angles))
        moved = (self.by_harmonic @ amplitudes[:, :, None])[:, :, 0]
        return np.einsum("nra,nr->ra", self._row_waves, moved).reshape(force.shape)

    @cached_property
    def split(self) -> tuple[Array, Array, Array]:
        """R, Q and D. D is indexed (angle, pattern) twice."""
        in_section, middle = 2 * self.by_harmonic.shape[1] // 3, len(self.waves) // 2
        groups = slice(in_section), slice(in_section, None)

        # 1. R is that of a middle harmonic, without what couples the section to the circumference.
        weights = 1 / (self.waves[:, 0] ** 2 @ self.shares)
        local = block_diag(*(self.by_harmonic[middle][group, group] for group in groups)) / weights[middle]
        diagonal = np.diag(local)
        local += np.diag(np.where(diagonal > 0, _REGULARISATION * diagonal, diagonal.max()))
        root = cholesky(local, lower=True)

        # 2. How each harmonic differs from it, in coordinates in which R is the unit matrix.
        whitening = solve_triangular(root, np.eye(len(root)), lower=True)
        differences = whitening @ self.by_harmonic @ whitening.T - weights[:, None, None] * np.eye(len(root))
        has_a_wave = self._row_waves.any(axis=2) & (diagonal > 0)
        differences *= has_a_wave[:, :, None] * has_a_wave[:, None, :]

        # 3. The patterns in which they differ most. Each is of one group, so that it has one wave.
        bases = []
        for group in groups:
            rows = np.hstack(differences[:, group] / weights[:, None, None])
            sizes, patterns = eigh(rows @ rows.T / len(weights))
            bases.append(patterns[:, sizes > SMOOTH**2])
        basis = block_diag(*bases)
        waves = np.repeat(self.waves[:, [0, 2]], [each.shape[1] for each in bases], axis=1)
        coupling = np.einsum("nri,nrs,nsj->irjs", waves, basis.T @ differences @ basis, waves, optimize=True)
        return (
            local.astype(np.float32),
            (root @ basis).astype(np.float32),
            coupling.reshape((self.angles * basis.shape[1],) * 2),
        )


class InverseByAngle:
    """An approximate inverse of the system in linear.py: in single precision, with the split compliance in place of C.

    Let A be the system with R alone, which has a block for each angle. Let U and V be the shares of `test` and `trial`
    in the patterns and the rigid motions. For a residual r, and the patterns' forces y and the motions' amplitudes w,

        x = A⁻¹ (r − U [D y; w]).

    The patterns' part of Vᵀx is y, and its motions' part is in equilibrium. That is the small system for y and w.

    Each unknown has a `point`, and rows of components in `test` and `trial`. `own` is what the points' own compliance
    and the springs add to the system. Displacement control adds a point beyond the series, which has only its own.
    """

    def __init__(
        self, series: Series, point: Array, test: Array, trial: Array, own: sparse.coo_array, modes: Array
    ) -> None:
        compliance, patterns, self._coupling = series.split
        angles, places, width = series.angles, len(compliance) // 3, patterns.shape[1]
        is_in_series = point < series.points

        # 1. Order the unknowns by angle. Any that is beyond the series goes with the last.
        angle = np.where(is_in_series, point % angles, angles - 1)
        self._order = order = np.argsort(angle, kind="stable")
        ends, rank = np.searchsorted(angle[order], np.arange(angles + 1)), np.argsort(order)
        place = np.where(is_in_series, point // angles, 0)[order]
        rows, columns = (spread((each * is_in_series[:, None])[order], place, places) for each in (test, trial))
        rows, columns = rows.astype(np.float32), columns.astype(np.float32)

        # 2. U and V.
        tested, tried = (
            np.hstack([spread_out @ patterns, np.einsum("ua,mau->um", each, modes[:, :, point])[order]], dtype="f")
            for spread_out, each in ((rows, test), (columns, trial))
        )

        # 3. Factor each angle by itself, and condense it to the patterns and the motions.
        count, by_force = len(self._coupling), rows @ compliance
        small = np.diag(np.r_[np.ones(count), -own.diagonal()[len(point) :]])
        is_of_points = own.row < len(point)
        first, second, added = rank[own.row[is_of_points]], rank[own.col[is_of_points]], own.data[is_of_points]
        self._blocks = []
        for index, (start, end) in enumerate(pairwise(ends)):
            if start == end:
                continue
            block, here = slice(start, end), (first >= start) & (first < end)
            transposed = columns[block] @ np.divide(by_force[block].T, series.shares[index], order="C", dtype="f")
            transposed[second[here] - start, first[here] - start] += added[here]
            factors = sgetrf(transposed.T, overwrite_a=True)[:2]
            response = sgetrs(*factors, tested[block])[0]
            slots = np.concatenate([index * width + np.arange(width), count + np.arange(len(modes))])
            condensed = tried[block].T @ response
            small[slots, :count] += condensed[:, :width] @ self._coupling[slots[:width]]
            small[slots, count:] += condensed[:, width:]
            self._blocks.append((block, factors, tried[block], response, slots))
        self._small = dgetrf(small.T, overwrite_a=True)[:2]

    def __call__(self, residual: Array) -> Array:
        size, count = np.abs(residual).max() or 1.0, len(self._coupling)
        solved = (residual[self._order] / size).astype(np.float32)
        known = np.concatenate([np.zeros(count), -residual[len(solved) :] / size])
        for block, factors, tried, _, slots in self._blocks:
            solved[block] = sgetrs(*factors, solved[block])[0]
            known[slots] += solved[block] @ tried
        pattern_forces, amplitudes = np.split(dgetrs(*self._small, known, trans=1)[0], [count])
        moved = np.r_[self._coupling @ pattern_forces, amplitudes].astype(np.float32)  # [D y; w]
        for block, _, _, response, slots in self._blocks:
            solved[block] -= response @ moved[slots]
        found = np.concatenate([solved, amplitudes])
        found[self._order] = solved
        return size * found


def spread(patterns: Array, point: Array, points: int) -> sparse.csr_array:
    """A row for each pattern of force at a point, over all components of all points."""
    row, component = np.nonzero(patterns)
    starts = np.searchsorted(row, np.arange(len(point) + 1))
    shape = len(point), patterns.shape[1] * points
    return sparse.csr_array((patterns[row, component], component * points + point[row], starts), shape)
