"""One increment of load: from a stage to a contact problem, and from its solution to the next stage."""

from dataclasses import dataclass, replace

import numpy as np

from jointlab.analytic.errors import SolveError
from jointlab.analytic.inputs import Array
from jointlab.fem import contact, loading, rigid
from jointlab.fem.contact import Contact, State
from jointlab.fem.loading import Loading, Response
from jointlab.fem.loads import Drive, Load
from jointlab.fem.profile import OPEN, SLIP, STICK
from jointlab.fem.rough import Layer
from jointlab.fem.stage import Stage

# Steady sliding is a travel of so many times the largest displacement, which no elasticity can take up.
_FAR = 1e4
# A restraint gives by this share of the parts' own compliance. A rigid one could have any force while all points stick.
_RESTRAINT = 1e-3


@dataclass(frozen=True)
class Linear:
    """How the parts respond: to contact forces, to the loads, and to a unit of the drive."""

    compliance: Array
    effect: Response
    driven: Response | None


def solve(before: Stage, sizes: Loading, rubs: bool, drive: Drive | None) -> Stage:
    """For elastic parts."""
    structure = before.structure
    driven = loading.total(structure, loading.sizes_of(drive.forces)) if drive else None
    return settle(before, Linear(structure.compliance, loading.total(structure, sizes), driven), sizes, rubs, drive)[0]


def settle(
    before: Stage, linear: Linear, sizes: Loading, rubs: bool, drive: Drive | None, guess: State | None = None
) -> tuple[Stage, Response]:
    """The next stage, and the response to its loads, among which is whatever the drive needed."""
    problem, basis = _problem(before, linear, sizes, rubs, drive)
    effect, points, going = linear.effect, len(before.structure.gap), trend(before.loading, sizes, drive)
    if not problem.offset.size:
        return replace(before, loading=sizes, trend=going), effect

    def exact(problem: Contact, guess: State | None) -> State:
        return _solved(before, problem, basis, guess)

    guess, layer = guess or _guess(before, problem, going), Layer.of(before.assembly, before.structure)
    problem, state = layer.settle(problem, before.force, guess, exact) if layer else (problem, exact(problem, guess))
    force, moved, m = np.zeros_like(before.force), state.amplitudes @ basis, len(state.force)
    force[:m] = state.force[:, :points]
    if drive and linear.driven:
        multiplier = state.force[0, -1] / _total_force(linear.driven)
        driving = (load.times(multiplier) for load in drive.forces)
        sizes = loading.sizes_of((*(pattern.times(size) for pattern, size in sizes.items()), *driving))
        effect = effect.plus(linear.driven, multiplier)
        moved = moved * (drive.travel is not None)  # steady sliding is a state, and not a place
    after = replace(before, loading=sizes, force=force, amplitudes=before.amplitudes + moved, trend=going, state=state)
    slid, sheared = (_free_offset(after, effect) + np.tensordot(linear.compliance, force))[1:], before.sheared.copy()
    sheared[: m - 1] += problem.give[1:, :points] * (force - before.force)[1:m]
    status = state.status[:points]
    if m == 1:
        status = np.where((status != OPEN) & (slid != before.slid).any(axis=0), SLIP, status)
    violation = max(before.violation, contact.violation(problem, state))
    return replace(after, slid=slid, sheared=sheared, status=status, violation=violation), effect


def _free_offset(stage: Stage, effect: Response) -> Array:
    """The relative displacement at the contact points if no force acted there."""
    structure = stage.structure
    offset = (
        structure.at_points(effect.displacement) + effect.opening + np.tensordot(stage.amplitudes, structure.modes, 1)
    )
    offset[0] += structure.gap
    return offset * ~structure.held


def _total_force(driven: Response) -> float:
    return float(np.abs(driven.force).sum() or np.abs(driven.mode_loads).sum())


def _problem(before: Stage, linear: Linear, sizes: Loading, rubs: bool, drive: Drive | None) -> tuple[Contact, Array]:
    """The contact problem, and its modes as combinations of the structure's motions."""
    structure, interfaces, of = before.structure, before.assembly.interfaces, before.structure.interface_of
    tied = np.array([i.bonded for i in interfaces], dtype=bool)[of]
    friction = np.array([i.friction * rubs for i in interfaces])[of] * ~tied
    effect, driven = linear.effect, linear.driven
    torsion = [block for block in structure.blocks if block.body.kind.has_torsion]
    # A part that has yielded under a torque stays twisted without one.
    causes = (effect.force, effect.displacement, (driven or effect).force)
    twisted = before.force[2:].any() or any(block.of(cause)[:, -1].any() for block in torsion for cause in causes)
    m = (
        structure.components - (bool(torsion) and not twisted)
        if friction.any() or tied.any() or (drive and drive.interface is not None)
        else 1
    )

    offset = _free_offset(before, effect)
    offset[1:] -= before.slid
    give = np.zeros_like(offset)
    problem = Contact(
        linear.compliance[:m, :, :m], offset[:m], friction, tied, structure.modes[:, :m], effect.mode_loads, give[:m]
    )
    if drive and driven:
        problem = _with_drive(problem, before, effect, driven, drive, sizes)
    rigid.refuse_unbalanced(structure, effect.force)
    is_loadable = np.array([twisted or not motion.is_twist for motion in structure.motions], dtype=bool)
    return _with_resisted_modes(problem, before, is_loadable & ~structure.is_datum)


def _with_drive(
    problem: Contact, before: Stage, effect: Response, driven: Response, drive: Drive, sizes: Loading
) -> Contact:
    """A drive is one more contact point, which is tied: its force is whatever makes it travel."""
    structure, m, scale = before.structure, len(problem.offset), 1 / _total_force(driven)
    unloaded = effect.displacement + before.amplitudes @ structure.rigid
    far = _FAR * max(-problem.offset[0].min(initial=0), np.abs(before.displacement).max())
    travel = far if drive.travel is None else scale * drive.travel

    def padded(values: Array) -> Array:
        return np.pad(values, [(0, 0)] * (np.ndim(values) - 1) + [(0, 1)])

    compliance = np.pad(problem.compliance, [(0, 0), (0, 1)] * 2)
    crossed = scale * (structure.at_points(driven.displacement) * ~structure.held)[:m]
    compliance[:, :-1, 0, -1] = compliance[0, -1, :, :-1] = crossed
    compliance[0, -1, 0, -1] = scale**2 * driven.force @ driven.displacement
    offset, modes = padded(problem.offset), padded(problem.modes)
    offset[0, -1] = scale * driven.force @ (unloaded - before.displacement) - travel
    modes[:, 0, -1] = -scale * driven.mode_loads
    if drive.interface is not None:
        compliance[0, -1], offset[0, -1] = _mean_slip(before, problem, driven, drive.interface)
        offset[0, -1] -= travel
    if drive.interface is not None and drive.travel == 0:
        first, softness = drive.forces[0], _RESTRAINT * scale**2 * driven.force @ driven.displacement
        unchanged = (before.loading.get(first.pattern, 0) - sizes.get(first.pattern, 0)) / first.size / scale
        compliance[0, -1, 0, -1] += softness
        offset[0, -1] -= softness * unchanged
    return Contact(
        compliance,
        offset,
        padded(problem.friction),
        np.r_[problem.tied, True],
        modes,
        problem.loads,
        padded(problem.give),
    )


def _mean_slip(before: Stage, problem: Contact, driven: Response, interface: int) -> tuple[Array, float]:
    """The drive's row if it follows an interface: the travel for each unit of force, and that without any force."""
    structure, scale, m = before.structure, 1 / _total_force(driven), len(problem.offset)
    driving = np.abs(driven.mode_loads).argmax()
    shares = structure.area * (structure.interface_of == interface)
    weights = -scale * driven.mode_loads[driving] * shares / (shares @ structure.modes[driving, 1])
    by_contact = np.tensordot(weights, problem.compliance[1], 1)
    by_drive = np.eye(m, 1) * scale * (weights @ structure.at_points(driven.displacement)[1])
    return np.hstack([by_contact, by_drive]), weights @ problem.offset[1]


def _with_resisted_modes(problem: Contact, before: Stage, considered: Array) -> tuple[Contact, Array]:
    is_normal = np.arange(len(problem.offset))[:, None] == 0
    firm = is_normal | problem.is_tied
    pressed, rubbed, free = rigid.sort_motions(problem.modes, firm, ~firm & (problem.friction > 0), considered)
    is_pushed = np.abs(free @ problem.loads) > 1e-7 * np.abs(problem.loads).sum()
    rigid.refuse_free(before.structure.motions, free[is_pushed] if before.assembly.floating else free)
    basis = np.vstack([pressed, rubbed])
    modes = np.tensordot(basis, problem.modes, 1)
    modes[len(pressed) :, firm] = 0
    loads = basis @ problem.loads
    loads[np.abs(loads) < 1e-12 * np.abs(problem.loads).sum()] = 0
    return replace(problem, compliance=np.ascontiguousarray(problem.compliance), motions=modes, loads=loads), basis


def trend(old: Loading, new: Loading, drive: Drive | None) -> dict[Load, float]:
    """The sign with which each load changes. Heat that flows is taken to go on as it went."""
    old, new = ({p: size for p, size in sizes.items() if not isinstance(p, loading.Warmth)} for sizes in (old, new))
    changes = {pattern: new.get(pattern, 0) - old.get(pattern, 0) for pattern in {**old, **new}}
    changes |= loading.sizes_of(drive.forces) if drive else {}
    largest = {pattern: max(abs(old.get(pattern, 0)), abs(new.get(pattern, 0))) for pattern in changes}
    return {
        pattern: float(np.sign(change)) for pattern, change in changes.items() if abs(change) > 1e-12 * largest[pattern]
    }


def _guess(before: Stage, problem: Contact, going: dict[Load, float]) -> State | None:
    """The last states while the loads go on as they went. Any other change starts by sticking."""
    (m, count), last = problem.offset.shape, before.state
    if last is None or not before.force.any():
        return None

    def fitted(values: Array) -> Array:
        return np.pad(values[..., :count], [(0, 0)] * (values.ndim - 1) + [(0, max(count - values.shape[-1], 0))])

    if going != before.trend or len(last.force) != m:
        return replace(State.guess(np.where(fitted(last.status) == OPEN, OPEN, STICK), m), factors=last.factors)
    arrays = (last.status, last.direction, last.force, last.displacement)
    status, direction, force, displacement = map(fitted, arrays)
    return State(status, direction, force, displacement, np.zeros(0), last.factors)


def _solved(before: Stage, problem: Contact, basis: Array, guess: State | None) -> State:
    try:
        state = contact.solve(problem, guess)
        if contact.violation(problem, state) > 1e-5:
            raise SolveError("the contact conditions could not be met; check that every part is held")
    except SolveError:
        if len(problem.loads) and not before.assembly.floating:
            rigid.refuse_escape(problem, before.structure.motions, basis)
            pressure = contact.solve(replace(problem, friction=0.0)).force[0]
            rigid.refuse_escape(problem, before.structure.motions, basis, pressure)
        raise
    return state
