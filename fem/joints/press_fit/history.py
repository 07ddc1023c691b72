"""What may follow once a press fit is in service: it is twisted, pushed or pulled."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from jointlab import fem
from jointlab.analytic.errors import SolveError
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.fem.assembly import Drive, Force, Load, Step, Torque
from jointlab.fem.joints.press_fit.description import LEFT, RIGHT, for_loading, pressing
from jointlab.fem.profile import OPEN, SLIP, STICK
from jointlab.meshes.joints.press_fit.section import is_symmetric

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage

FINEST_EDGE = 1 / 256
# It enters by the shaft's left end, and leaves by the hub's rim.
TWISTING = (Torque("shaft.left"), Torque("hub.rim", size=-1))


def twistable(case: PressFit, interference: float, level: int) -> "Stage":
    """In service. Nothing that torque brings is read at the very edge, which is therefore graded less deeply."""
    return fem.solve(replace(for_loading(case, interference, FINEST_EDGE, whole=True), twists=True), level)


def sliding_off(case: PressFit, stage: "Stage") -> "dict[tuple[int, int], Stage]":
    """By the sides of the ram and the table: each way, with the shaft pushed and pulled."""
    rams = (RIGHT,) if case.taper else (LEFT,) if is_symmetric(case) and not case.mesh else (LEFT, RIGHT)
    ends = [(ram, table) for ram in rams for table in (LEFT, RIGHT)]
    if not stage.force.any() or not case.friction:
        return dict.fromkeys(ends, stage)
    if case.taper:
        return {end: _breaking_loose(case, stage, pressing(case, *end)) for end in ends}
    return {end: fem.advance(stage, Step(stage.loads, drive=Drive(pressing(case, *end)))) for end in ends}


def _breaking_loose(case: PressFit, stage: "Stage", forces: tuple[Load, ...]) -> "Stage":
    """A cone loosens as it slides, so its force peaks as the last of it lets go."""
    steps, stages = fem.increments_at(stage.level), [stage]
    pressure = stage.seam.force[0].sum() / stage.seam.area.sum()
    travel = case.friction * (pressure * case.length / min(case.hub.E, case.shaft.E) + case.smoothing_loss / 4) / steps
    while len(stages) < 2 or (ram_force(stages[-1]) > 1.0001 * ram_force(stages[-2]) and len(stages) < 20 * steps):
        stages.append(
            fem.advance(stages[-1], Step(stages[-1].loads, drive=Drive(forces, travel, at_seat=True), increments=1))
        )
        travel *= 1 + 0.5 / steps
    return max(stages, key=ram_force)


def ram_force(stage: "Stage") -> float:
    return sum(abs(load.size) for load in stage.loads if isinstance(load, Force) and load.reach)


def pushed(case: PressFit, stage: "Stage", ends: tuple[int, int]) -> "Stage":
    """Under the case's axial force, which the joint must be able to hold."""
    return fem.advance(stage, Step((*stage.loads, *(load.times(case.axial_force) for load in pressing(case, *ends)))))


def carried_torque(stage: "Stage") -> float:
    """In N·m."""
    return stage.loading.get(TWISTING[0], 0) / 1000


def torque_capacity(case: PressFit, stage: "Stage") -> float:
    return case.friction * float(stage.seam.points[:, 0] @ stage.seam.force[0]) / 1000


def safe_torque(case: PressFit, stage: "Stage") -> float:
    """One that is sure to be carried. A cone is not twisted further, since it would move along the axis."""
    if not case.taper:
        return torque_capacity(case, stage) / 2
    return 0.8 * torque_capacity(case, stage) * (1 - case.locks_itself * (case.slope / case.friction) ** 2) ** 0.5


def _to_torque(stage: "Stage", torque: float) -> "Stage":
    more = (load.times(1000 * (torque - carried_torque(stage))) for load in TWISTING)
    return fem.advance(stage, Step((*stage.loads, *more), increments=1))


def _turned(stage: "Stage", angle: float) -> "Stage":
    return fem.advance(stage, Step(stage.loads, drive=Drive(TWISTING, angle), increments=1))


def twist(case: PressFit, stage: "Stage", until: float = np.inf) -> "Iterator[Stage]":
    """Turn the shaft step by step, up to the torque `until` or until the whole joint slips."""
    steps = fem.increments_at(stage.level)
    for torque in np.linspace(0, min(until, safe_torque(case, stage)), steps + 1)[1:]:
        before, stage = stage, _to_torque(stage, torque)
        yield stage
    if case.taper:
        return
    # From here on the torque nears its limit, so the angle leads.
    angle = stage.travel(*TWISTING) - before.travel(*TWISTING)
    for _ in range(80):
        if carried_torque(stage) >= until * (1 - 1e-9) or not (stage.seam.status == STICK).any():
            return
        angle *= 1 + 1 / steps
        before, stage = stage, _turned(stage, angle)
        if carried_torque(stage) > until:
            stage = _to_torque(before, until)
        yield stage
    raise SolveError("the joint did not reach full slip")


def spin_round(case: PressFit, stage: "Stage") -> "Stage":
    """Keep turning a joint that slips, until friction has swung round to the hoop direction."""
    angle = float(np.abs(stage.slid).max()) / (case.diameter / 2)
    for _ in range(6):
        angle *= 4
        stage = _turned(stage, angle)
    return stage


def slip_depth(stage: "Stage") -> tuple[float, float]:
    """How far slip reaches from the loaded edge, and the spacing of the nodes there."""
    seam = stage.seam
    closed = seam.status != OPEN
    z, slipping = seam.points[closed, 1], seam.status[closed] == SLIP
    if slipping.all():
        return float(np.ptp(z)), 0.0
    # A few nodes at a singular corner may stick although the surface around them slips.
    stuck = np.flatnonzero(~slipping & (z > z[0] + 1e-3 * np.ptp(z)))
    front = stuck[0] if len(stuck) else len(z) - 1
    return float((z[front] + z[front - 1]) / 2 - z[0]), float(z[front] - z[front - 1])
