"""The history of a press fit: how it is joined, then spun and warmed, then twisted.

Friction remembers, so each stage starts from the state that the one before it left.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from jointlab.analytic import lame
from jointlab.analytic.errors import SolveError
from jointlab.analytic.inputs import Array
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.fem import contact
from jointlab.fem.contact import OPEN, SLIP, STICK, Contact, State
from jointlab.fem.joints.press_fit.shaft_hub import ShaftHub


@dataclass(frozen=True)
class Stage:
    """A state of the joint. `free` is the relative displacement it would have without contact forces."""

    state: State
    free: Array
    slid: Array  # the tangential relative displacement so far
    violation: float
    ends: tuple[int, int] | None = None  # the sides at which a ram and a table balance its axial force

    @property
    def force(self) -> Array:
        return self.state.force


def _step(problem: Contact, before: Stage | None = None, guess: State | None = None) -> Stage:
    """Solve a problem whose offset is the total free displacement, from where `before` ended."""
    free = problem.offset
    slid = np.zeros_like(free[1:])
    if before is not None:
        slid[: len(before.slid)] = before.slid
        problem = replace(problem, offset=np.vstack([free[:1], free[1:] - slid]))
    state = contact.solve(problem, guess)
    worst = max(contact.violation(problem, state), before.violation if before else 0)
    return Stage(state, free, slid + state.displacement[1:], worst)


def _all_stuck(stage: Stage, components: int = 2) -> State:
    status = np.where(stage.state.status == OPEN, OPEN, STICK)
    return State.guess(status, np.zeros((components - 1, len(status))))


def _axial(joint: ShaftHub, compliance: Array, free: Array, friction: float, force: float = 0) -> Contact:
    """A problem in which the hub finds its own place along the shaft, unless symmetry fixes it."""
    if joint.mirror is not None:
        return Contact(compliance, free, friction)
    shift = np.array([[np.zeros_like(joint.z), np.ones_like(joint.z)]])
    return Contact(compliance, free, friction, shift, np.array([force]))


def _overlap(joint: ShaftHub, interference: float) -> Array:
    return np.array([joint.gap - interference / 2, np.zeros_like(joint.z)])


def slide_on(joint: ShaftHub, interference: float, friction: float) -> Stage:
    return slide(joint, _overlap(joint, interference), friction, -1, 1)


def slide(joint: ShaftHub, free: Array, friction: float, ram: int, table: int) -> Stage:
    """The hub moving away from the ram with every point of it slipping.

    Friction then points one way, whatever came before, so any position can be solved by itself.
    """
    travel = -ram * 1e4 * np.abs(free[0].min()) * np.array([[0], [1]])  # far more than any elastic displacement
    stage = _step(Contact(joint.pressed_compliance(ram, table), free + travel, friction))
    return replace(stage, free=free, slid=stage.slid - travel[1], ends=(ram, table))


def pull(joint: ShaftHub, stage: Stage, friction: float, force: float, ends: tuple[int, int], steps: int) -> Stage:
    """Raise an axial force that the joint can hold."""
    compliance = joint.pressed_compliance(*ends)
    for share in np.linspace(0, 1, steps + 1)[1:]:
        stage = _step(
            _axial(joint, compliance, stage.free, friction, ends[0] * share * force), stage, _all_stuck(stage)
        )
    return replace(stage, ends=ends)


def join(joint: ShaftHub, case: PressFit, interference: float, steps: int) -> tuple[Stage, float]:
    """The joint after assembly, and the force with which it was pressed home."""
    free = _overlap(joint, interference)
    if case.assembly == "ideal" or case.friction == 0 or interference <= 0:
        return _step(Contact(joint.interface.compliance, free)), 0.0
    if case.assembly == "press":
        stage = slide_on(joint, interference, case.friction)
        pressed = float(stage.force[1].sum())
        for share in np.linspace(1, 0, steps + 1)[1:]:
            guess = _all_stuck(stage) if stage.state.amplitudes.size == 0 else stage.state
            stage = _step(_axial(joint, joint.pressed_compliance(), free, case.friction, share * pressed), stage, guess)
        return stage, -pressed
    # The hub shrinks alike in every direction. From a first touch that is complete, the load is
    # proportional and one step is exact. On a rounded edge the contact spreads, and that takes several.
    shrinking = -interference / case.diameter * np.array([joint.interface.radius, joint.z - case.length / 2])
    last: Stage | None = None
    for share in np.linspace(0, 1, (steps if joint.gap.any() else 1) + 1)[1:]:
        problem = _axial(joint, joint.interface.compliance, _overlap(joint, 0) + share * shrinking, case.friction)
        last = _step(problem, last, last.state if last else None)
    assert last is not None
    return last, 0.0


def thermal_opening(joint: ShaftHub, case: PressFit) -> Array:
    """A part at one temperature expands without stress, so heat only moves the two surfaces."""
    strain = case.hub.thermal_strain - case.shaft.thermal_strain
    return strain * np.array([np.full_like(joint.z, joint.radius), joint.z - case.length / 2])


def spin_factors(case: PressFit, speed: float) -> list[float]:
    """ρω² of the hub and of the shaft."""
    return [lame.spin_load(part.density or 0, speed) for part in (case.hub, case.shaft)]


def spin_opening(joint: ShaftHub, case: PressFit, speed: float) -> Array:
    grown = zip(spin_factors(case, speed), joint.spin_displacements, strict=True)
    return joint.interface.relative(*(factor * displacement for factor, displacement in grown))


def put_in_service(joint: ShaftHub, case: PressFit, joined: Stage, steps: int) -> Stage:
    """Raise speed and temperature together."""
    change = thermal_opening(joint, case) + (spin_opening(joint, case, case.speed) if case.speed else 0)
    if not change.any():
        return joined
    compliance = joint.interface.compliance
    if case.assembly == "ideal" or case.friction == 0:
        return _step(Contact(compliance, joined.free + change))
    stage = joined
    for share in np.linspace(0, 1, steps + 1)[1:]:
        problem = _axial(joint, compliance, joined.free + share * change, case.friction)
        stage = _step(problem, stage, _all_stuck(stage))
    return stage


def carried_torque(joint: ShaftHub, stage: Stage) -> float:
    """In N·m."""
    return float(joint.interface.radius @ stage.force[2]) / 1000


def _twist(joint: ShaftHub, friction: float, before: Stage, torque: float | None, angle: float = 0) -> Stage:
    """One step, either to a `torque` or through an `angle` more."""
    n, radius = len(joint.z), joint.interface.radius
    free, modes = np.zeros((3, n)), np.zeros((2, 3, n))
    free[: len(before.free)] = before.free
    free[2] -= angle * radius
    modes[0, 1], modes[1, 2] = 1, radius
    held = 1 if torque is None else 2
    loads = np.array([0, 1000 * (torque or 0)])[:held]
    problem = Contact(joint.twisted_compliance, free, friction, modes[:held], loads)
    stage = _step(problem, before, before.state if len(before.free) == 3 else _all_stuck(before, 3))
    if torque is not None:  # keep the rotation that was found, for a later step through an angle
        stage = replace(stage, free=free + stage.state.amplitudes[1] * modes[1])
    return stage


def _turn(joint: ShaftHub, friction: float, before: Stage, angle: float, cuts: int = 4) -> Stage:
    """Turn through an angle, in halves if friction swings round too far for one step."""
    try:
        return _twist(joint, friction, before, None, angle)
    except SolveError:
        if not cuts:
            raise
    halfway = _turn(joint, friction, before, angle / 2, cuts - 1)
    return _turn(joint, friction, halfway, angle / 2, cuts - 1)


def twist(joint: ShaftHub, case: PressFit, stage: Stage, steps: int, until: float = np.inf) -> Iterator[Stage]:
    """Turn the shaft step by step, up to the torque `until` or until the whole joint slips."""
    capacity = case.friction * float(joint.interface.radius @ stage.force[0]) / 1000
    first = min(until, capacity / 2) / steps
    stage = _twist(joint, case.friction, stage, first)
    angle = 0.0
    yield stage
    for step in range(2, 80):
        if step <= steps:
            before, stage = stage, _twist(joint, case.friction, stage, step * first)
            angle = float(np.mean((before.free[2] - stage.free[2]) / joint.interface.radius))
        else:
            if carried_torque(joint, stage) >= until * (1 - 1e-9) or not (stage.state.status == STICK).any():
                return
            angle *= 1 + 1 / steps
            before, stage = stage, _turn(joint, case.friction, stage, angle)
            if carried_torque(joint, stage) > until:
                stage = _twist(joint, case.friction, before, until)
        yield stage
    raise SolveError("the joint did not reach full slip")


def spin_round(joint: ShaftHub, case: PressFit, stage: Stage) -> Stage:
    """Keep turning a joint that slips, until friction has swung round to the hoop direction."""
    angle = float(np.abs(stage.slid).max()) / joint.radius
    for _ in range(6):
        angle *= 4
        stage = _turn(joint, case.friction, stage, angle)
    return stage


def slip_depth(joint: ShaftHub, stage: Stage) -> tuple[float, float]:
    """How far slip reaches from the loaded edge, and the spacing of the nodes there."""
    closed = stage.state.status != OPEN
    z, slipping = joint.z[closed], stage.state.status[closed] == SLIP
    if slipping.all():
        return float(np.ptp(z)), 0.0
    # A few nodes at a singular corner may stick although the surface around them slips.
    stuck = np.flatnonzero(~slipping & (z > z[0] + 1e-3 * np.ptp(z)))
    front = stuck[0] if len(stuck) else len(z) - 1
    return float((z[front] + z[front - 1]) / 2 - z[0]), float(z[front] - z[front - 1])
