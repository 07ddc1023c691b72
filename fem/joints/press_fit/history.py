"""What may follow once a press fit is in service: it is twisted, pushed or pulled."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from jointlab import fem
from jointlab.analytic.errors import SolveError
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.fem.assembly import Drive, Force, Step, Torque
from jointlab.fem.joints.press_fit.description import LEFT, RIGHT, pressing
from jointlab.fem.profile import OPEN, SLIP, STICK
from jointlab.meshes.joints.press_fit.section import is_symmetric

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage

# It enters by the shaft's left end, and leaves by the hub's rim.
TWISTING = (Torque("shaft.left"), Torque("hub.rim", size=-1))


def sliding_off(case: PressFit, stage: "Stage") -> "dict[tuple[int, int], Stage]":
    """By the sides of the ram and the table: each way, with the shaft pushed and pulled."""
    rams = (LEFT,) if is_symmetric(case) and not case.mesh else (LEFT, RIGHT)
    ends = [(ram, table) for ram in rams for table in (LEFT, RIGHT)]
    if not stage.force.any() or not case.friction:
        return dict.fromkeys(ends, stage)
    return {end: fem.advance(stage, Step(stage.loads, drive=Drive(pressing(case, *end)))) for end in ends}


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


def _to_torque(stage: "Stage", torque: float) -> "Stage":
    more = (load.times(1000 * (torque - carried_torque(stage))) for load in TWISTING)
    return fem.advance(stage, Step((*stage.loads, *more), increments=1))


def _turned(stage: "Stage", angle: float) -> "Stage":
    return fem.advance(stage, Step(stage.loads, drive=Drive(TWISTING, angle), increments=1))


def twist(case: PressFit, stage: "Stage", until: float = np.inf) -> "Iterator[Stage]":
    """Turn the shaft step by step, up to the torque `until` or until the whole joint slips."""
    steps = fem.increments_at(stage.level)
    for torque in np.linspace(0, min(until, torque_capacity(case, stage) / 2), steps + 1)[1:]:
        before, stage = stage, _to_torque(stage, torque)
        yield stage
    # From here on the torque nears its limit, so the angle leads.
    angle = stage.travel(*TWISTING) - before.travel(*TWISTING)
    for _ in range(80):
        if carried_torque(stage) >= until * (1 - 1e-9) or not (stage.status == STICK).any():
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
