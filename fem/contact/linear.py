"""The linear system that a guess at the states implies."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg.lapack import dgesv

from jointlab.analytic.inputs import Array
from jointlab.fem.contact.problem import Contact, Stalled, State
from jointlab.fem.profile import OPEN, SLIP, STICK

# Where three bodies meet, or two faces share a corner, conditions repeat. This share of a point's own
# compliance tells their forces apart.
_SLACK = 1e-12
# A guess may leave a body loose. A spring of this share of a point's stiffness then shows which way it would go.
_TETHER = -1e-15


@dataclass(frozen=True)
class _Unknowns:
    """Each is a pattern of force (`trial`) at one point, paired with a displacement (`test`) that must vanish."""

    point: Array
    test: Array
    trial: Array
    softness: Array
    along_axes: int  # so many come first, whose test is one component


def _unknowns(problem: Contact, state: State) -> _Unknowns:
    m, slips = len(problem.offset), state.status == SLIP
    closed = np.vstack([state.status != OPEN, *[state.status == STICK] * (m - 1)])
    component, point = np.nonzero(closed & ~problem.held)
    test = np.eye(m)[component]
    trial, normal = test.copy(), component == 0
    trial[normal, 1:] = (problem.friction * state.direction * slips).T[point[normal]]
    softness = _SLACK * problem.own_compliance[component, point]
    if m < 3:
        return _Unknowns(point, test, trial, softness, len(point))
    # On a friction cone the force may also turn, which is Newton's term.
    turning = np.flatnonzero(slips & (problem.friction > 0) & ~problem.held[1:].any(axis=0))
    sideways = np.column_stack([np.zeros(len(slips)), -state.direction[1], state.direction[0]])[turning]
    grip = (problem.friction * np.abs(state.force[0]))[turning]
    slid = np.linalg.norm(state.displacement[1:, turning], axis=0)
    give = np.minimum(slid / np.maximum(grip, 1e-300), 1e12 / problem.stiffness[turning])
    return _Unknowns(
        np.r_[point, turning],
        np.vstack([test, sideways]),
        np.vstack([trial, sideways]),
        np.r_[softness, give],
        len(point),
    )


def _influences(problem: Contact, unknowns: _Unknowns) -> Array:
    """Each test's displacement for a unit of each trial."""
    point, test, trial, plain = unknowns.point, unknowns.test, unknowns.trial, unknowns.along_axes
    rows = problem.compliance[np.argmax(np.abs(test), axis=1), point]
    if plain < len(point):
        rows[plain:] = np.einsum("ka,akbp->kbp", test[plain:], problem.compliance[:, point[plain:]])
    matrix = np.diag(unknowns.softness)
    for component, weights in enumerate(trial.T):
        used = np.flatnonzero(weights)
        columns = slice(used[0], used[-1] + 1) if len(used) else slice(0)
        matrix[:, columns] += rows[:, component].take(point[columns], axis=1) * weights[columns]
    if np.any(problem.give):
        row, column = np.nonzero(point[:, None] == point)
        matrix[row, column] += (test[row] * problem.give.T[point[row]] * trial[column]).sum(axis=1)
    return matrix


def linear_step(problem: Contact, state: State) -> State:
    """Solve for the forces that the guessed states leave unknown."""
    unknowns = _unknowns(problem, state)
    count, modes = len(unknowns.point), problem.modes[:, :, unknowns.point]
    force, amplitudes = np.zeros(problem.offset.shape), np.zeros(len(modes))
    if count:
        scale = 1 / problem.usual_stiffness  # gives the modes' rows and columns the size of the others
        moved = scale * np.einsum("ka,rak->kr", unknowns.test, modes)
        balanced = scale * np.einsum("ka,rak->rk", unknowns.trial, modes)
        matrix = np.block([[_influences(problem, unknowns), moved], [balanced, _TETHER * scale * np.eye(len(modes))]])
        gaps = np.einsum("ka,ak->k", unknowns.test, problem.offset[:, unknowns.point])
        *_, solved, singular = dgesv(matrix, np.r_[-gaps, scale * problem.loads], overwrite_a=True)
        if singular or not np.isfinite(solved).all():
            raise Stalled
        np.add.at(force.T, unknowns.point, unknowns.trial * solved[:count, None])
        amplitudes = scale * solved[count:]
    elif problem.loads.any():
        raise Stalled
    return replace(state, force=force, displacement=problem.displacement(force, amplitudes), amplitudes=amplitudes)
