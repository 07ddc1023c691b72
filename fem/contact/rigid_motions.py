"""The rigid motions of bodies that only contact holds, in the plane or in 3D.

Such a body's stiffness K is singular. As in FETI (Farhat and Roux, IJNME 32, 1991), its displacement is

    u = K⁺ f + R w,    where equilibrium asks    Rᵀ f = 0.

K⁺ is the inverse of the body when pinned, and R are its rigid motions. Their amplitudes w become unknowns of the
contact problem, as far as any contact resists them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import null_space, qr

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Array
from jointlab.fem.contact.problem import ContactProblem
from jointlab.fem.model.idealisation import TURNING

# A motion whose mean slope against the surfaces is less only slides: unmatched arcs differ by that much.
SLIGHT_SLOPE = 5e-4
# Shares of all the loads: below the first they are in balance, and below the second one is round-off.
IMBALANCE, ROUND_OFF = 1e-7, 1e-12


@dataclass(frozen=True)
class Motion:
    """A rigid motion that the supports leave to a part, or that of a pushed foundation."""

    part: str
    direction: str

    @property
    def is_twist(self) -> bool:
        return self.direction == TURNING

    @property
    def is_across(self) -> bool:
        return self.direction in ("sideways", "to tilt")


def in_space(points: Array) -> Array:
    """A solid's motions along and about each axis, indexed by motion and degree of freedom."""
    from_centre = points - [0, 0, points[:, 2].mean()]
    translations = [np.broadcast_to(axis, points.shape) for axis in np.eye(3)]
    rotations = [np.cross(axis, from_centre) / np.abs(from_centre).max() for axis in np.eye(3)]
    return np.reshape([*translations, *rotations], (6, -1))


def left_free(motions: dict[str, Array], breach: Callable[[Array], Array]) -> dict[str, Array]:
    """The motions that make no `breach` of the supports. A combination keeps the name of its last."""
    free: dict[str, Array] = {}
    stopped: list[Array] = []
    for name, motion in motions.items():
        if not breach(motion).any():
            free[name] = motion
            continue
        candidates = np.array([*stopped, motion])
        combinations = null_space(np.linalg.qr(np.transpose(list(map(breach, candidates))), "r"), 1e-7)
        if combinations.size:
            free[name] = np.tensordot(combinations[:, 0] / combinations[-1, 0], candidates, 1)
        else:
            stopped.append(motion)
    return free


def pins(motions: Array, preference: Array | float = 1.0) -> Array:
    """Degrees of freedom that stop the motions and nothing more, by QR with pivoting. None has a preference of 0."""
    if not len(motions):
        return np.zeros(0, dtype=int)
    return qr(motions * preference, mode="r", pivoting=True)[1][: len(motions)]


def _split(motions: Array, rows: Array) -> tuple[Array, Array]:
    """Of some combinations of motions, those that move the rows, and those that do not."""
    moved = motions @ rows
    if not moved.size:
        return motions[:0], motions
    mixes, sizes, _ = np.linalg.svd(np.pad(moved, [(0, 0), (0, len(moved))]), full_matrices=False)
    rank = np.count_nonzero(sizes > SLIGHT_SLOPE * np.sqrt(moved.shape[1]))
    resisted, free = mixes.T[:rank] @ motions, mixes.T[rank:] @ motions
    if rank:  # each then moves one row that the others leave alone, which keeps separate interfaces apart
        resisted = np.linalg.solve(resisted @ rows[:, pins(resisted @ rows)], resisted)
    return resisted, free


def with_resisted_motions(problem: ContactProblem, considered: Array) -> tuple[ContactProblem, Array, Array]:
    """The problem with only those motions that its contacts resist, by pressure or else by friction.

    It comes with its new modes as combinations of the `considered` ones, and with the combinations that are free.
    """
    is_normal = np.arange(len(problem.offset))[:, None] == 0
    is_firm = is_normal | problem.is_tied
    is_frictional = ~is_firm & np.greater(problem.friction, 0)
    pressed, rest = _split(np.eye(len(problem.modes))[considered], problem.modes[:, is_firm])
    sliding, free = _split(rest, problem.modes[:, is_frictional])
    basis = np.vstack([pressed, sliding])

    modes = np.tensordot(basis, problem.modes, 1)
    modes[len(pressed) :, is_firm] = 0
    loads = basis @ problem.loads
    loads[np.abs(loads) < ROUND_OFF * np.abs(problem.loads).sum()] = 0
    resisted = replace(problem, compliance=np.ascontiguousarray(problem.compliance), motions=modes, loads=loads)
    return resisted, basis, free


def describe(motions: Sequence[Motion], shares: Array) -> tuple[str, str]:
    """The part that has most of these shares of the motions, and its directions."""
    part = motions[int(np.argmax(shares))].part
    ways = [
        m.direction for m, share in zip(motions, shares, strict=True) if m.part == part and share > 0.2 * shares.max()
    ]
    return part, " and ".join(ways)


def refuse_free(motions: Sequence[Motion], free: Array) -> None:
    if len(free):
        part, way = describe(motions, np.linalg.norm(free, axis=0))
        raise InputError(f"nothing holds the body {part!r}: it is free {way}; add a support, a bond or friction")


def refuse_unbalanced(common_motions: Array, force: Array) -> None:
    """Refuse nodal forces that would move a floating assembly as a whole."""
    work = common_motions * force
    if (np.abs(work.sum(axis=1)) > IMBALANCE * np.abs(work).sum(axis=1)).any():
        raise InputError("nothing holds the assembly, and its loads do not balance; add a support")


def refuse_escape(
    problem: ContactProblem, motions: Sequence[Motion], basis: Array, pressure: Array | None = None
) -> None:
    """Refuse loads that no contact forces can balance, or no friction under the `pressure` if that is known."""
    from scipy.optimize import nnls

    normal, along = problem.modes[:, 0], problem.modes[:, 1:]
    if pressure is not None:
        grip = np.linalg.norm(along, axis=1) @ (problem.friction * pressure)
        unmet = problem.sliding_modes * np.maximum(np.abs(problem.loads) - 0.8 * grip, 0)
        fault = "friction cannot carry its load, and it slides"
    else:
        edges = [normal + sign * 1.5 * problem.friction * way for way in along.swapaxes(0, 1) for sign in (1, -1)]
        tied = problem.modes[:, :, problem.is_tied].reshape(len(normal), -1)
        cone = np.hstack([normal, *edges, tied, -tied])
        unmet, fault = problem.loads - cone @ nnls(cone, problem.loads)[0], "its load moves it off its contacts"
        if not problem.loads.any():  # then an overlap alone may drive it off
            lifts = [
                (sign * normal >= problem.friction * np.linalg.norm(along, axis=1)).all(axis=1) for sign in (1, -1)
            ]
            unmet, fault = 1.0 * np.any(lifts, axis=0), "nothing presses it on its contacts"
    if np.linalg.norm(unmet) > 1e-6 * np.linalg.norm(problem.loads):
        part, way = describe(motions, np.abs(unmet @ basis))
        raise InputError(
            f"nothing holds the body {part!r}: {fault}, as it is free {way}; add a support, or change the load"
        )
