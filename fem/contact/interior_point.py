"""A guess at the statuses by an interior-point method, for when correcting guesses does not find them.

Corrections move the edge of contact a few points at a time, which is too slow along a thin part that lifts off,
and they can circle where friction holds a body. This takes about the same few dozen steps for any problem.

Each point's force is a positive sum of the edges of its friction cone. The problem is then convex, once the gap
is widened by friction times the slip (de Saxcé and Feng, Math. Comput. Modelling 28, 1998).
"""

import numpy as np
from scipy.linalg.lapack import dgesv

from jointlab.analytic.inputs import Array
from jointlab.fem.contact.problem import ContactProblem, ContactState
from jointlab.fem.contact.status import OPEN, SLIP, STICK

# The directions of a cone's edges, by the number of components.
_WAYS = {
    1: np.zeros((0, 1)),
    2: np.array([[1.0, -1.0]]),
    3: np.array([np.cos(np.arange(12) * np.pi / 6), np.sin(np.arange(12) * np.pi / 6)]),
}


def guess(problem: ContactProblem, slip: Array | float = 0.0) -> ContactState:
    """`slip` is how far each point is expected to slip."""
    (m, n), size = problem.offset.shape, problem.offset.size
    frictional, loose = bool(np.any(problem.friction)), np.flatnonzero(~problem.is_tied & ~problem.constrained[0])
    own = m if frictional else 1  # components that a loose point's force has
    friction = np.broadcast_to(np.maximum(problem.friction, 1e-6), n)[loose]
    edges = np.ones((len(loose), own, _WAYS[own].shape[1]))  # point, component, edge
    edges[:, 1:] = friction[:, None, None] * _WAYS[own]
    rows = np.r_[(loose[:, None] + n * np.arange(own)).ravel(), np.flatnonzero(problem.is_tied & ~problem.constrained)]
    local_compliance = np.broadcast_to(problem.local_compliance, problem.offset.shape).ravel()[rows]
    modes = problem.modes.reshape(-1, size)[:, rows]
    compliance = problem.compliance.reshape(size, size)[np.ix_(rows, rows)] + np.diag(local_compliance)
    system = np.block([[compliance, modes.T], [modes, np.zeros((len(modes),) * 2)]])
    widened = problem.offset.copy()
    widened[0] += problem.friction * slip
    known = np.r_[-widened.ravel()[rows], problem.loads]

    stiffness = problem.stiffness[loose, None]
    reach = max(np.abs(problem.offset).max(), np.abs(problem.loads).max(initial=0) / stiffness.min()) or 1.0
    weights, gaps, solved = _follow_path(system, known, edges, np.full(edges[:, 0].shape, reach), stiffness)

    flat, count = np.zeros(size), len(loose) * own
    flat[rows] = np.r_[np.einsum("pce,pe->pc", edges, weights).ravel(), solved[count : len(rows)]]
    force, amplitudes = flat.reshape(m, n), solved[len(rows) :]
    active, status = (weights >= stiffness * gaps).sum(axis=1), np.where(problem.is_tied, STICK, OPEN)
    status[loose] = np.where(active == 0, OPEN, np.where(active < min(edges.shape[2], 3), SLIP, STICK))
    direction = force[1:] / np.maximum(np.linalg.norm(force[1:], axis=0), 1e-300)
    return ContactState(status, direction, force, problem.displacement(force, amplitudes), amplitudes)


def _follow_path(
    system: Array, known: Array, edges: Array, gaps: Array, stiffness: Array
) -> tuple[Array, Array, Array]:
    """Drive every product of an edge's weight and its gap to zero together, keeping both positive."""
    points, own, count = edges.shape
    weights, block = gaps * stiffness / count, np.arange(points * own).reshape(points, own)
    start, solved = (weights * gaps).sum(), np.zeros(len(known))
    for _ in range(100):
        aim, ease = 0.2 * (weights * gaps).mean(), weights / gaps
        tangent = np.einsum("pae,pe,pbe->pab", edges, ease, edges)
        local_compliance = np.linalg.inv(tangent + 1e-15 * np.einsum("paa,bc->pbc", tangent, np.eye(own)))
        pull = np.einsum("pab,pbe,pe->pa", local_compliance, edges, aim / gaps)
        matrix, unmet = system.copy(), known - system[:, : block.size] @ np.einsum("pce,pe->pc", edges, weights).ravel()
        matrix[block[:, :, None], block[:, None, :]] += local_compliance
        unmet[: block.size] += pull.ravel()
        solved = dgesv(matrix, unmet, overwrite_a=True)[2]
        moved = pull - np.einsum("pab,pb->pa", local_compliance, solved[block])
        opening = np.einsum("pce,pc->pe", edges, moved) - gaps
        change = aim / gaps - ease * (gaps + opening)
        step = 1 / max(1, (-change / weights).max() / 0.95, (-opening / gaps).max() / 0.95)
        if not (
            np.isfinite(change).all()
            and step > 1e-8
            and (weights * gaps).sum() > (1e-28 if own == 1 else 1e-16) * start
        ):
            break
        weights, gaps = weights + step * change, gaps + step * opening
    return weights, gaps, solved
