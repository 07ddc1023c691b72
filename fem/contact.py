"""Unilateral contact with Coulomb friction on a condensed interface, solved without a penalty.

Arrays are (component, node). The first component is normal; none, one or two tangential ones follow.
With force λ and rigid-body amplitudes w, the relative displacement is

    d = offset + compliance·λ + modes·w,    and equilibrium asks    modesᵀ·λ = loads.

Every node is open (λ = 0), sticks (d = 0), or slips (no gap, and |λt| = f·λn against the slip). The
solver guesses these states, solves the linear system that they imply and corrects them. That is a
semi-smooth Newton method on the equations of Alart and Curnier (CMAME 92, 1991).
"""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg.lapack import dgesv

from jointlab.analytic.errors import SolveError
from jointlab.analytic.inputs import Array

OPEN, STICK, SLIP = range(3)


@dataclass(frozen=True)
class Contact:
    """One load step. The tangential `offset` is measured from the end of the step before."""

    compliance: Array  # component, node, component, node
    offset: Array
    friction: float = 0.0
    modes: Array | None = None  # mode, component, node
    loads: Array | None = None


@dataclass(frozen=True)
class State:
    status: Array
    direction: Array  # the unit direction of the friction force where a node slips
    force: Array
    displacement: Array
    amplitudes: Array

    @classmethod
    def guess(cls, status: Array, direction: Array) -> "State":
        nothing = np.zeros((len(direction) + 1, len(status)))
        return cls(status, direction, nothing, nothing, np.zeros(0))


class _Stalled(Exception):
    """The states went round in a circle."""


def solve(problem: Contact, start: State | None = None) -> State:
    """Solve one step, from a guess at its states if there is one."""
    if start is not None and problem.friction > 0:
        with suppress(_Stalled):
            return _iterate(problem, start)
    try:
        state = _frictionless(problem)
    except _Stalled:
        raise SolveError("the contact zone did not settle; check that the load presses the parts together") from None
    if len(problem.offset) == 1 or problem.friction == 0:
        return state
    # Raise the friction from zero, in smaller steps whenever one stalls.
    reached, step = 0.0, 1.0
    while reached < 1:
        share = min(reached + step, 1.0)
        try:
            state = _iterate(_with_friction(problem, share), state)
            reached, step = share, 2 * step
        except _Stalled:
            step /= 3
            if step < 1e-3:
                raise SolveError("the stick and slip zones did not settle; try a lower friction") from None
    return state


def solve_bonded(problem: Contact) -> State:
    """The linear problem in which no node opens or slips."""
    m, n = problem.offset.shape
    stuck = State.guess(np.full(n, STICK), np.zeros((m - 1, n)))
    return _linear_step(problem, stuck, _stiffness(problem), np.zeros(n, dtype=bool))


def _stiffness(problem: Contact) -> Array:
    """Each node's own normal stiffness, which puts forces and displacements on one scale."""
    own = np.abs(np.diag(problem.compliance[0, :, 0]))
    return 1 / np.maximum(own, 1e-12 * own.max())


def _tangential_modes(problem: Contact) -> Array:
    return np.zeros(0, dtype=bool) if problem.modes is None else np.count_nonzero(problem.modes[:, 0], axis=1) == 0


def _with_friction(problem: Contact, share: float) -> Contact:
    """The problem at a share of its friction, and of the loads that friction carries."""
    loads = problem.loads
    if loads is not None:
        loads = loads * np.where(_tangential_modes(problem), share, 1)
    return replace(problem, friction=share * problem.friction, loads=loads)


def _frictionless(problem: Contact) -> State:
    m, n = problem.offset.shape
    normal = Contact(problem.compliance[:1, :, :1], problem.offset[:1])
    held = ~_tangential_modes(problem)
    touching = problem.offset[0] < 0
    if problem.modes is not None and problem.loads is not None and held.any():
        normal = replace(normal, modes=problem.modes[held, :1], loads=problem.loads[held])
        touching[:] = True
    try:
        state = _iterate(normal, State.guess(np.where(touching, STICK, OPEN), np.zeros((0, n))), 30)
    except _Stalled:
        state = _iterate(normal, State.guess(np.where(_touching(normal), STICK, OPEN), np.zeros((0, n))))
    force, amplitudes = np.vstack([state.force, np.zeros((m - 1, n))]), np.zeros(len(held))
    amplitudes[held] = state.amplitudes
    displacement = _displacement(problem, force, amplitudes)
    status = np.where(state.status == OPEN, OPEN, SLIP)
    status[(status == SLIP) & ~displacement[1:].any(axis=0)] = STICK
    return State(status, _unit(-displacement[1:]), force, displacement, amplitudes)


def _touching(problem: Contact) -> Array:
    """Which nodes of a frictionless problem touch, by an interior-point method.

    Guessing states moves the edge of contact a few nodes at a time, which is too slow along a thin
    part that lifts off. This takes about the same few dozen steps for any problem.
    """
    compliance, offset, stiffness = problem.compliance[0, :, 0], problem.offset[0], _stiffness(problem)
    modes = np.zeros((0, len(offset))) if problem.modes is None else problem.modes[:, 0]
    loads = np.zeros(0) if problem.loads is None else problem.loads
    gap = np.full(len(offset), max(np.abs(offset).max(), np.abs(loads).max(initial=0) / stiffness.min()))
    force, n = gap * stiffness, len(offset)
    start = force @ gap
    for _ in range(100):
        aim = 0.2 * (force @ gap) / n
        matrix = np.block([[compliance + np.diag(gap / force), modes.T], [modes, np.zeros((len(modes),) * 2)]])
        change = dgesv(matrix, np.r_[aim / force - offset - compliance @ force, loads - modes @ force])[2][:n]
        opening = aim / force - gap - gap / force * change
        step = 1 / max(1, (-change / force).max() / 0.95, (-opening / gap).max() / 0.95)
        force, gap = force + step * change, gap + step * opening
        if force @ gap < 1e-28 * start:
            break
    return force > stiffness * gap


def _unit(vectors: Array) -> Array:
    size = np.linalg.norm(vectors, axis=0)
    return vectors / np.where(size > 0, size, 1)


def _displacement(problem: Contact, force: Array, amplitudes: Array) -> Array:
    moved = problem.offset + (problem.compliance.reshape(force.size, -1) @ force.ravel()).reshape(force.shape)
    return moved if problem.modes is None else moved + np.tensordot(amplitudes, problem.modes, 1)


def _iterate(problem: Contact, state: State, iterations: int = 150) -> State:
    m, n = problem.offset.shape
    stiffness = _stiffness(problem)
    # Where a support holds both surfaces, as on a plane of symmetry, a node cannot slip.
    held = ~problem.compliance[1:, np.arange(n), 1:, np.arange(n)].any(axis=(1, 2)) & (m > 1)
    state = replace(state, status=np.where(held & (state.status == SLIP), STICK, state.status))
    seen: set[bytes] = set()
    one_at_a_time = False
    for iteration in range(iterations):
        state = _anchored(problem, state)
        state = _linear_step(problem, state, stiffness, held)
        # Nodes that barely touch can flip on round-off for ever, so its allowance grows as they do.
        noise = min(1e-13 * 1.2**iteration, 1e-9) * _length_scale(problem, state, stiffness)
        status, direction = _corrected(problem, state, stiffness, noise)
        changed = np.flatnonzero(status != state.status)
        turning = np.abs(direction - state.direction)[:, status == SLIP].max(initial=0)
        if not len(changed) and turning < 1e-4:
            return state
        key = status.tobytes() + np.round(direction[:, status == SLIP], 2).tobytes()
        one_at_a_time |= len(changed) > 0 and key in seen
        seen.add(key)
        if one_at_a_time:  # Murty's least-index rule breaks a cycle
            status[changed[1:]] = state.status[changed[1:]]
            direction[:, changed[1:]] = state.direction[:, changed[1:]]
        state = replace(state, status=status, direction=direction)
    raise _Stalled


def _anchored(problem: Contact, state: State) -> State:
    """Where friction alone holds a body along a line, one node must stick: the one that balances it."""
    sliding = np.flatnonzero(_tangential_modes(problem))
    closed = np.flatnonzero(state.status != OPEN)
    if len(problem.offset) != 2 or not len(sliding) or not len(closed) or (state.status == STICK).any():
        return state
    assert problem.loads is not None
    order = closed[np.argsort(state.displacement[1, closed], kind="stable")]
    grip = problem.friction * np.maximum(state.force[0, order], 0)
    pivot = min(int(np.searchsorted(np.cumsum(grip), (grip.sum() + problem.loads[sliding[0]]) / 2)), len(order) - 1)
    status, direction = state.status.copy(), state.direction.copy()
    status[order[pivot]] = STICK
    direction[0, order] = np.where(np.arange(len(order)) < pivot, 1, -1)
    return replace(state, status=status, direction=direction)


def _linear_step(problem: Contact, state: State, stiffness: Array, held: Array) -> State:
    """Solve for the forces that the guessed states leave unknown.

    Each unknown is a force pattern (`trial`) at one node, paired with a displacement (`test`) that
    must vanish there.
    """
    m, n = problem.offset.shape
    slips, axes = state.status == SLIP, np.eye(m)
    closed, stuck = np.flatnonzero(state.status != OPEN), np.flatnonzero((state.status == STICK) & ~held)
    node = np.concatenate([closed, *[stuck] * (m - 1)])
    test = np.repeat(axes, [len(closed), *[len(stuck)] * (m - 1)], axis=0)
    trial, softness = test.copy(), np.zeros(len(node))
    trial[: len(closed), 1:] = (problem.friction * state.direction * slips).T[closed]
    if m == 3:  # on a friction cone the force may also turn, which is Newton's term
        turning = np.flatnonzero(slips)
        sideways = np.column_stack([np.zeros(n), -state.direction[1], state.direction[0]])[turning]
        grip = problem.friction * np.abs(state.force[0, turning])
        slid = np.linalg.norm(state.displacement[1:, turning], axis=0)
        give = np.minimum(slid / np.maximum(grip, 1e-300), 1e12 / stiffness[turning])
        node, test, trial = np.r_[node, turning], np.vstack([test, sideways]), np.vstack([trial, sideways])
        softness = np.r_[softness, give]

    force = np.zeros((m, n))
    modes = np.zeros((0, m, n)) if problem.modes is None else problem.modes
    amplitudes = np.zeros(len(modes))
    if len(node):
        rows = problem.compliance[np.argmax(np.abs(test), axis=1), node]
        if m == 3:
            rows[len(node) - len(turning) :] = np.einsum("ka,akbn->kbn", sideways, problem.compliance[:, turning])
        k, scale = len(node), 1 / np.median(stiffness)
        matrix = np.zeros((k + len(modes),) * 2)
        for component in range(m):
            matrix[:k, :k] += rows[:, component].take(node, axis=1) * trial[:, component]
        matrix[np.arange(k), np.arange(k)] += softness
        matrix[:k, k:] = scale * np.einsum("ka,rak->kr", test, modes[:, :, node])
        matrix[k:, :k] = scale * np.einsum("ka,rak->rk", trial, modes[:, :, node])
        loads = np.zeros(0) if problem.loads is None else problem.loads
        right = np.r_[-np.einsum("ka,ak->k", test, problem.offset[:, node]), scale * loads]
        *_, unknown, singular = dgesv(matrix, right)
        if singular or not np.isfinite(unknown).all():
            raise _Stalled
        np.add.at(force.T, node, trial * unknown[:k, None])
        amplitudes = scale * unknown[k:]
    elif problem.loads is not None and problem.loads.any():
        raise _Stalled
    return replace(state, force=force, displacement=_displacement(problem, force, amplitudes), amplitudes=amplitudes)


def _length_scale(problem: Contact, state: State, stiffness: Array) -> float:
    return max(np.abs(state.displacement - problem.offset).max(), np.abs(state.force / stiffness).sum())


def _corrected(problem: Contact, state: State, stiffness: Array, noise: float) -> tuple[Array, Array]:
    """The states that the forces and displacements just found ask for."""
    (pressure, gap), shear, slip = ((state.force[0], state.displacement[0]), state.force[1:], state.displacement[1:])
    status, direction = state.status.copy(), state.direction.copy()
    was_open, was_stuck, was_slipping = (state.status == s for s in (OPEN, STICK, SLIP))
    closes = was_open & (gap < -noise)
    status[closes] = STICK
    if len(shear):
        # A node that lands at a flat angle lands sliding.
        lands_sliding = closes & (np.linalg.norm(slip, axis=0) > -problem.friction * gap)
        status[lands_sliding] = SLIP
        direction[:, lands_sliding] = _unit(-slip)[:, lands_sliding]
        limit = problem.friction * pressure * (1 + 1e-9) + noise * stiffness
        breaks = was_stuck & (np.linalg.norm(shear, axis=0) > np.maximum(limit, 0))
        status[breaks] = SLIP
        direction[:, breaks] = _unit(shear)[:, breaks]
        # A node whose slip reverses sticks first. Flipping its force at once makes the states cycle.
        status[was_slipping & ((slip * state.direction).sum(axis=0) > noise)] = STICK
        if len(shear) == 2:
            turns = was_slipping & (status == SLIP)
            direction[:, turns] = _unit(shear)[:, turns]
    status[~was_open & (pressure < -noise * stiffness)] = OPEN
    return status, direction


def violation(problem: Contact, state: State) -> float:
    """The worst breach of the contact conditions and of equilibrium, relative to the solution's size."""
    pressure, gap = state.force[0], state.displacement[0]
    force, length = np.abs(state.force).max(), _length_scale(problem, state, _stiffness(problem))
    if force == 0:
        return float(gap.min() < 0)
    shear, slip = state.force[1:], state.displacement[1:]
    slid = np.linalg.norm(slip, axis=0)
    breaches = [
        -pressure.min() / force,
        -gap.min() / length,
        np.abs(pressure * gap).max() / (force * length),
        (np.linalg.norm(shear, axis=0) - problem.friction * pressure).max() / force,
        # Friction does all the work that it can.
        np.abs(problem.friction * pressure * slid + (shear * slip).sum(axis=0)).max()
        / (force * max(length, slid.max())),
    ]
    if problem.modes is not None:
        unbalanced = np.tensordot(problem.modes, state.force) - problem.loads
        breaches.append(np.abs(unbalanced / np.abs(problem.modes).max(axis=(1, 2))).max() / pressure.sum())
    return float(max(breaches))
