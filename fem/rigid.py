"""Which rigid motions the contacts resist, and which nothing does."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import qr

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Array
from jointlab.fem.contact import Contact
from jointlab.fem.structure import Motion, Structure

# A motion whose mean slope against the surfaces is less only slides: unmatched arcs differ by that much.
_SLIGHT = 5e-4


def _split(motions: Array, rows: Array) -> tuple[Array, Array]:
    """Of some combinations of motions, those that move the rows, and those that do not."""
    moved = motions @ rows
    if not moved.size:
        return motions[:0], motions
    mixes, sizes, _ = np.linalg.svd(np.pad(moved, [(0, 0), (0, len(moved))]), full_matrices=False)
    rank = np.count_nonzero(sizes > _SLIGHT * np.sqrt(moved.shape[1]))
    resisted, free = mixes.T[:rank] @ motions, mixes.T[rank:] @ motions
    if rank:  # each then moves one row that the others leave alone, which keeps separate interfaces apart
        pivots = qr(resisted @ rows, mode="r", pivoting=True)[1][:rank]
        resisted = np.linalg.solve(resisted @ rows[:, pivots], resisted)
    return resisted, free


def sort_motions(modes: Array, firm: Array, rubbing: Array, considered: Array) -> tuple[Array, Array, Array]:
    """Combinations of the `considered` motions: those that the `firm` rows resist, the `rubbing` ones, and none."""
    pressed, rest = _split(np.eye(len(modes))[considered], modes[:, firm])
    return pressed, *_split(rest, modes[:, rubbing])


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


def refuse_unbalanced(structure: Structure, force: Array) -> None:
    """Refuse nodal forces that would move a floating assembly as a whole."""
    work = structure.common_motions * force
    if (np.abs(work.sum(axis=1)) > 1e-7 * np.abs(work).sum(axis=1)).any():
        raise InputError("nothing holds the assembly, and its loads do not balance; add a support")


def refuse_escape(problem: Contact, motions: Sequence[Motion], basis: Array, pressure: Array | None = None) -> None:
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
