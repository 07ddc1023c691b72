"""The linear system that a guess at the statuses implies.

Each unknown x is the size of a pattern of force at one point, so that λ = Trial·x. It is paired with a displacement,
Test·d, which must vanish. C is the whole compliance, with the local one. With the rigid motions' amplitudes w:

    [ Test·C·Trial + added   Test·modesᵀ   ] [x]   [−Test·offset]
    [ modes·Trial            stabilisation ] [w] = [ loads      ]

The added compliance is diagonal, and next to nothing but for one kind of unknown. Where a point slips on a friction
cone, its force may turn sideways, and the slip turns with it. That adds Newton's term |slip|/(f λn).
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dgesv, dgetrs

from jointlab.analytic.inputs import Array
from jointlab.fem.contact.large_systems import gmres
from jointlab.fem.contact.problem import ContactProblem, ContactState, Stalled
from jointlab.fem.contact.series import InverseByAngle, Series, spread
from jointlab.fem.contact.status import OPEN, SLIP, STICK

# Where three bodies meet, or two faces share a corner, conditions repeat. This share of a point's own
# compliance tells their forces apart.
_REGULARISATION = 1e-12
# A guess may leave a body loose. A spring of this share of the median stiffness then shows which way it would go.
# It is negative since the modes' rows count forces, where the others count displacements.
_STABILISATION = -1e-15
# From so many unknowns on, it pays to iterate on factors in single precision, and to keep them.
LARGE = 500
# In multiples of a point's own compliance: the most with which a force that has hardly any size may turn.
_FREEST_TURNING = 1e12
_SLOTS = 4  # for the unknowns of one point: three components and a turn
_ROWS_AT_ONCE = 256  # of the matrix, so that they are transposed within the cache


@dataclass(frozen=True)
class _Unknowns:
    """`test` and `trial` have a row of components for each. `slot` tells apart those of one point."""

    point: Array
    slot: Array
    test: Array
    trial: Array
    added_compliance: Array


def _unknowns(problem: ContactProblem, state: ContactState) -> _Unknowns:
    m, slips = len(problem.offset), state.status == SLIP

    # A closed point has a normal force, and one that sticks has tangential ones too.
    is_unknown = np.tile(state.status == STICK, (m, 1))
    is_unknown[0] = state.status != OPEN
    component, point = np.nonzero(is_unknown & ~problem.constrained)
    test = np.eye(m)[component]

    # Where it slips, the normal force brings its friction with it.
    trial, normal = test.copy(), component == 0
    trial[normal, 1:] = (problem.friction * state.direction * slips).T[point[normal]]
    regularisation = _REGULARISATION * problem.own_compliance[component, point]
    if m < 3:
        return _Unknowns(point, component, test, trial, regularisation)

    # On a friction cone the force may also turn.
    turning = np.flatnonzero(slips & (problem.friction > 0) & ~problem.constrained[1:].any(axis=0))
    sideways = np.column_stack([np.zeros(len(slips)), -state.direction[1], state.direction[0]])[turning]
    friction_bound = (problem.friction * np.abs(state.force[0]))[turning]
    slip = np.linalg.norm(state.displacement[1:, turning], axis=0)
    turning_compliance = np.minimum(
        slip / np.maximum(friction_bound, 1e-100), _FREEST_TURNING / problem.stiffness[turning]
    )
    return _Unknowns(
        np.r_[point, turning],
        np.r_[component, np.full(len(turning), m)],
        np.vstack([test, sideways]),
        np.vstack([trial, sideways]),
        np.r_[regularisation, turning_compliance],
    )


class _System:
    def __init__(self, problem: ContactProblem, unknowns: _Unknowns) -> None:
        self.problem, self.unknowns, self.count = problem, unknowns, len(unknowns.point)
        points = problem.offset.shape[1]
        self.test, self.trial = (spread(each, unknowns.point, points) for each in (unknowns.test, unknowns.trial))
        self._to_force = self.trial.T
        self.compliance = problem.compliance.reshape(problem.offset.size, -1)
        self.local_compliance = np.broadcast_to(problem.local_compliance, problem.offset.shape).ravel()
        self.scale = 1 / problem.usual_stiffness  # gives the modes' rows and columns the size of the others
        self.modes = self.scale * problem.modes.reshape(-1, problem.offset.size)
        self.known = np.r_[-self.test @ problem.offset.ravel(), self.scale * problem.loads]

    def matrix(self, precision: type = np.float64) -> Array:
        """It is built as rows of its columns, which is LAPACK's order."""
        columns: Array = np.empty((len(self.known),) * 2, dtype=precision)
        trial = self.trial.astype(precision)
        for start in range(0, self.count, _ROWS_AT_ONCE):
            test = self.test[start : start + _ROWS_AT_ONCE] if self.count > _ROWS_AT_ONCE else self.test
            by_force, rows = test @ self.compliance, np.repeat(np.arange(test.shape[0]), np.diff(test.indptr))
            by_force[rows, test.indices] += test.data * self.local_compliance[test.indices]
            columns[: self.count, start : start + len(by_force)] = trial @ by_force.T.astype(precision, order="C")
        columns[: self.count, self.count :] = self.trial @ self.modes.T
        columns[self.count :] = np.hstack([(self.test @ self.modes.T).T, np.zeros((len(self.modes),) * 2)])
        columns[np.diag_indices(len(columns))] += self._springs
        return columns.T

    @cached_property
    def _springs(self) -> Array:
        return np.r_[self.unknowns.added_compliance, np.full(len(self.modes), _STABILISATION * self.scale)]

    def times(self, solved: Array) -> Array:
        force = self.force(solved)
        elastic = self.problem.elastic(force.reshape(self.problem.offset.shape))
        moved = elastic.ravel() + solved[self.count :] @ self.modes
        return np.r_[self.test @ moved, self.modes @ force] + self._springs * solved

    def force(self, solved: Array) -> Array:
        return self._to_force @ solved[: self.count]

    def _inverse_by_angle(self, series: Series) -> InverseByAngle:
        problem, unknowns = self.problem, self.unknowns
        local = self.local_compliance.reshape(problem.offset.shape).copy()
        local[:, series.points :] += problem.own_compliance[:, series.points :]
        own = sparse.diags_array(self._springs).tocsr()
        if local.any():
            of_points = self.test.multiply(local.ravel()) @ self._to_force
            of_points.resize(own.shape)
            own = own + of_points
        modes = self.scale * problem.modes
        return InverseByAngle(series, unknowns.point, unknowns.test, unknowns.trial, own.tocoo(), modes)

    def _last(self, state: ContactState) -> Array:
        """The unknowns as the last guess left them."""
        amplitudes = state.amplitudes if len(state.amplitudes) == len(self.modes) else np.zeros(len(self.modes))
        return np.concatenate([self.test @ state.force.ravel(), amplitudes / self.scale])

    @cached_property
    def _keys(self) -> Array:
        """They stay the same from guess to guess. Those of the rigid motions are negative."""
        return np.concatenate([_SLOTS * self.unknowns.point + self.unknowns.slot, -1 - np.arange(len(self.modes))])

    def solve(self, state: ContactState, inexact: bool) -> Array:
        if self.problem.series and self.count >= LARGE:
            solved = state.factors.solve_with(
                self._keys,
                partial(self._inverse_by_angle, self.problem.series),
                lambda inverse: gmres(self.times, inverse, self.known, self._last(state), inexact),
            )
            if solved is not None:
                return solved
        if self.count >= LARGE:
            of_points = self.problem.own_compliance.ravel() + self.local_compliance
            own = self.test.power(2) @ of_points + self.unknowns.added_compliance
            diagonal = np.r_[np.maximum(own, _REGULARISATION * self.scale), np.full(len(self.modes), self.scale)]
            solved = state.factors.solve(self._keys, lambda: self.matrix(np.float32), self.times, diagonal, self.known)
            if solved is not None:
                return solved
        *factors, solved, singular = dgesv(self.matrix(), self.known, overwrite_a=True)
        if singular or not np.isfinite(solved).all():
            raise Stalled
        # Pivoting lets some of these factors grow 1e10 times. One step of refinement wins the digits back.
        return solved + dgetrs(*factors, self.known - self.times(solved))[0]


def linear_step(problem: ContactProblem, state: ContactState, inexact: bool = False) -> ContactState:
    """Solve for the forces that the guessed statuses leave unknown. An `inexact` solve will do for a further guess."""
    unknowns = _unknowns(problem, state)
    force, amplitudes = np.zeros(problem.offset.shape), np.zeros(len(problem.loads))
    if len(unknowns.point):
        system = _System(problem, unknowns)
        solved = system.solve(state, inexact)
        force, amplitudes = system.force(solved).reshape(force.shape), system.scale * solved[system.count :]
    elif problem.loads.any():
        raise Stalled
    return replace(state, force=force, displacement=problem.displacement(force, amplitudes), amplitudes=amplitudes)
