"""Unilateral contact with Coulomb friction, solved without a penalty.

With the gap g, the slip s and the force λ, each point must meet

    g ≥ 0,    λn ≥ 0,    g λn = 0,    |λt| ≤ f λn,    and λt = −f λn s/|s| if s ≠ 0.

So it is open, sticks or slips. The solver guesses these statuses, solves the linear system that they imply, and
corrects them. That is an active-set variant of the Newton method of Alart and Curnier (CMAME 92, 1991). It departs from
theirs in that a point sticks before its slip reverses. If it stalls, it is started again from a better guess.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from jointlab.analytic.errors import SolveError
from jointlab.analytic.inputs import Array
from jointlab.fem.contact import interior_point
from jointlab.fem.contact.linear import linear_step
from jointlab.fem.contact.problem import ContactProblem, ContactState, Stalled, imbalance, length_scale, violation
from jointlab.fem.contact.status import OPEN, SLIP, STICK

MAX_ITERATIONS = 150
# In rad: the forces of points that slip have stopped turning.
DIRECTION_TOLERANCE = 1e-4
# Round an axis, so many guesses are solved inexactly, while statuses change or forces turn by more than this.
INEXACT_ITERATIONS, STILL_TURNING = 10, 1e-2
# Shares of the solution's size: of the lack of equilibrium as an iteration ends, and of any breach in a solution.
IMBALANCE_TOLERANCE, GREATEST_VIOLATION = 1e-6, 1e-5
# Points that barely touch can flip on round-off for ever, so its allowance grows with each iteration.
FIRST_NOISE, NOISE_GROWTH, GREATEST_NOISE = 1e-13, 1.2, 1e-9
# Limits on iterations. Without friction few are needed, and so from the interior-point method's guess.
MAX_WITHOUT_FRICTION, MAX_FROM_THE_OVERLAP, MAX_FROM_A_GOOD_GUESS = 20, 30, 60
# That method is repeated with the slip that it finds, unless its answer lacks this share for equilibrium.
INTERIOR_POINT_PASSES, HOPELESS_IMBALANCE = 8, 0.01
# Of continuation in the friction: its multiples on the way down, and its least step on the way up.
FALLING_FRICTION, MIN_FRICTION_STEP = (4, 2.8, 2, 1.6, 1.3, 1.1), 0.03


def solve_and_check(problem: ContactProblem, start: ContactState | None = None) -> ContactState:
    state = solve(problem, start)
    if violation(problem, state) > GREATEST_VIOLATION:
        raise SolveError("the contact conditions could not be met; check that every part is held")
    return state


def solve(problem: ContactProblem, start: ContactState | None = None) -> ContactState:
    """Solve one step, from a guess at its statuses if there is one."""
    components = len(problem.offset)
    frictional = components > 1 and bool(np.any(problem.friction))
    overlaps = problem.offset[0] < 0
    if start is None and frictional and overlaps.any() and not problem.sliding_modes.all():
        start = ContactState.guess(np.where(overlaps, STICK, OPEN), components)  # or a cone would spring off

    # 1. From the guess.
    if start is not None:
        with suppress(Stalled):
            return _iterate(problem, start, MAX_ITERATIONS if frictional else MAX_WITHOUT_FRICTION)

    # 2. By continuation in the friction.
    if start is not None and frictional and _is_wedged(problem):
        with suppress(Stalled):
            return _lowering_friction(problem, start)
    with suppress(Stalled):
        return _raising_friction(problem) if frictional else _frictionless(problem)

    # 3. From an interior-point solve, repeated with the slip that it finds.
    slip = np.zeros(len(overlaps))
    with suppress(Stalled):
        slip = np.linalg.norm(_frictionless(problem).displacement[1:], axis=0) if frictional else slip
    for _ in range(INTERIOR_POINT_PASSES if frictional else 0):
        guess = interior_point.guess(problem, slip)
        with suppress(Stalled):
            return _iterate(problem, guess, MAX_FROM_A_GOOD_GUESS)
        if imbalance(problem, guess).max(initial=0) > HOPELESS_IMBALANCE:
            break
        slip = np.linalg.norm(guess.displacement[1:], axis=0)
    zones = "stick and slip zones" if frictional else "contact zone"
    raise SolveError(
        f"the {zones} did not settle; check that the load presses the parts together, and that they hold it"
    )


def _is_wedged(problem: ContactProblem) -> bool:
    """Whether friction alone keeps a part on a slope. Without it the part springs off, which is a solution too."""
    normal = problem.modes[:, 0, ~problem.is_tied]
    # A motion that opens every point, or closes every one, is opposed by no pressure from the other side.
    is_one_sided = (normal >= 0).all(axis=1) != (normal <= 0).all(axis=1)
    return bool((is_one_sided & ~problem.modes[:, :, problem.is_tied].any(axis=(1, 2))).any())


def _lowering_friction(problem: ContactProblem, start: ContactState) -> ContactState:
    """From a multiple at which most points stick."""
    state = ContactState.guess(np.where(start.status == OPEN, OPEN, STICK), len(problem.offset))
    for multiple in FALLING_FRICTION:
        with suppress(Stalled):
            state = _iterate(replace(problem, friction=multiple * problem.friction), state, MAX_FROM_A_GOOD_GUESS)
    return _iterate(problem, state)


def _raising_friction(problem: ContactProblem) -> ContactState:
    """From zero, in smaller steps whenever one stalls."""
    state, reached, step = _frictionless(problem), 0.0, 1.0
    while reached < 1:
        share = min(reached + step, 1.0)
        try:
            state = _iterate(_with_friction(problem, share), state)
            reached, step = share, 2 * step
        except Stalled:
            step /= 3
            if step < MIN_FRICTION_STEP:
                raise
    return state


def _with_friction(problem: ContactProblem, share: float) -> ContactProblem:
    """The problem at a share of its friction, and of the loads that friction carries."""
    loads = problem.loads * np.where(problem.sliding_modes, share, 1)
    return replace(problem, friction=share * problem.friction, loads=loads)


def _frictionless(problem: ContactProblem) -> ContactState:
    resisted, m = ~problem.sliding_modes, len(problem.offset)
    smooth = replace(problem, friction=0.0, motions=problem.modes[resisted], loads=problem.loads[resisted])
    # A load moves a loose part until it touches. Without one it stays where it is, even on a slope.
    touching = (problem.offset[0] < 0) | smooth.loads.any()
    try:
        state = _iterate(smooth, ContactState.guess(np.where(touching, SLIP, OPEN), m), MAX_FROM_THE_OVERLAP)
    except Stalled:
        state = _iterate(smooth, interior_point.guess(smooth))
    amplitudes, slip = np.zeros(len(resisted)), state.displacement[1:]
    amplitudes[resisted] = state.amplitudes
    status = np.where((state.status == SLIP) & ~slip.any(axis=0), STICK, state.status)
    return replace(state, status=status, direction=_unit(-slip), amplitudes=amplitudes)


def _unit(vectors: Array) -> Array:
    size = np.linalg.norm(vectors, axis=0)
    return vectors / np.where(size > 0, size, 1)


def _allowed(problem: ContactProblem, status: Array) -> Array:
    """The statuses, but for those that a point cannot take."""
    status = np.where((status == STICK) & np.equal(problem.friction, 0), SLIP, status)
    cannot_slip = problem.constrained[1:].all(axis=0) & (status == SLIP)
    return np.where(cannot_slip | problem.is_tied, STICK, status)


def _iterate(problem: ContactProblem, state: ContactState, iterations: int = MAX_ITERATIONS) -> ContactState:
    state = replace(state, status=_allowed(problem, state.status))
    seen: set[bytes] = set()
    one_at_a_time, is_moving = False, True
    for iteration in range(iterations):
        inexact = problem.series is not None and is_moving and iteration < INEXACT_ITERATIONS and not one_at_a_time
        state = linear_step(problem, _with_a_sticking_point(problem, state), inexact)
        noise = min(FIRST_NOISE * NOISE_GROWTH**iteration, GREATEST_NOISE) * length_scale(problem, state)
        status, direction = _updated_active_set(problem, state, noise)
        changed = np.flatnonzero(status != state.status)
        slips = (status == SLIP) & (problem.friction > 0)
        turned = np.abs(direction - state.direction)[:, slips].max(initial=0)
        is_moving = len(changed) > 0 or turned > STILL_TURNING
        if not len(changed) and turned < DIRECTION_TOLERANCE and not inexact:
            if imbalance(problem, state).max(initial=0) > IMBALANCE_TOLERANCE:
                break
            # A point that has only just closed had no force that could turn, so it may still rub the wrong way.
            can_turn = len(problem.offset) == 3 and slips.any()
            if not can_turn or violation(problem, state) <= GREATEST_VIOLATION:
                return state

        key = status.tobytes() + np.round(direction[:, slips], 2).tobytes()
        one_at_a_time |= len(changed) > 0 and key in seen
        seen.add(key)
        if one_at_a_time:  # Murty's least-index rule breaks a cycle
            status[changed[1:]] = state.status[changed[1:]]
            direction[:, changed[1:]] = state.direction[:, changed[1:]]
        state = replace(state, status=status, direction=direction)
    raise Stalled


def _with_a_sticking_point(problem: ContactProblem, state: ContactState) -> ContactState:
    """Where friction alone holds a body along a line, one point must stick, or the system is singular.

    Take the points in the order of their slip. Those before the sticking one rub one way, and the rest the other. So
    equilibrium puts it where the friction so far is half of the whole plus half of the load: a weighted median.
    """
    if len(problem.offset) != 2:
        return state
    status, direction = state.status.copy(), state.direction.copy()
    for mode, load in zip(problem.modes[problem.sliding_modes, 1], problem.loads[problem.sliding_modes], strict=True):
        closed = np.flatnonzero((status != OPEN) & (np.abs(mode) > 1e-6) & (problem.friction > 0))
        if not len(closed) or (status[closed] == STICK).any():
            continue
        order = closed[np.argsort(state.displacement[1, closed] / mode[closed], kind="stable")]
        friction_bound = (problem.friction * np.maximum(state.force[0], 0) * np.abs(mode))[order]
        pivot = min(int(np.searchsorted(np.cumsum(friction_bound), (friction_bound.sum() + load) / 2)), len(order) - 1)
        status[order[pivot]] = STICK
        direction[0, order] = np.where(np.arange(len(order)) < pivot, 1, -1) * np.sign(mode[order])
    return replace(state, status=status, direction=direction)


def _updated_active_set(problem: ContactProblem, state: ContactState, noise: float) -> tuple[Array, Array]:
    """The statuses that the forces and displacements just found ask for."""
    normal_force, tangential_force, gap, slip = (
        state.force[0],
        state.force[1:],
        state.displacement[0],
        state.displacement[1:],
    )
    status, direction = state.status.copy(), state.direction.copy()
    was_open, was_stuck, was_slipping = (state.status == s for s in (OPEN, STICK, SLIP))
    force_noise = noise * problem.stiffness

    # An open point that penetrates closes. It slips at once if it lands outside the friction cone.
    closes = was_open & (gap < -noise)
    lands_sliding = closes & (np.linalg.norm(slip, axis=0) > -problem.friction * gap)
    status[closes], status[lands_sliding] = STICK, SLIP
    direction[:, lands_sliding] = _unit(-slip)[:, lands_sliding]

    # A sticking point whose force leaves that cone slips.
    limit = problem.friction * normal_force * (1 + 1e-9) + force_noise
    breaks = was_stuck & (np.linalg.norm(tangential_force, axis=0) > np.maximum(limit, 0))
    status[breaks] = SLIP
    # A point whose slip reverses sticks first. Flipping its force at once makes the statuses cycle.
    status[was_slipping & ((slip * state.direction).sum(axis=0) > noise)] = STICK
    can_turn = len(tangential_force) == 2  # along the section, and round the axis
    follows_force = breaks | (was_slipping & (status == SLIP) & can_turn)
    direction[:, follows_force] = _unit(tangential_force)[:, follows_force]

    status[~was_open & (normal_force < -force_noise)] = OPEN
    return _allowed(problem, status), direction
