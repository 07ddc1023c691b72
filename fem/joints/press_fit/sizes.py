"""How assembly changes a press fit's free diameters."""

import numpy as np

from jointlab.analytic.handbook import Curve
from jointlab.analytic.inputs import Array
from jointlab.analytic.joints.press_fit.discs import Discs
from jointlab.fem import probes
from jointlab.fem.assembly import Swelling
from jointlab.fem.joints.press_fit.seat import Seat
from jointlab.fem.solution import Reading


def _growth(seat: Seat, name: str, diameter: float) -> float:
    stage, place = seat.assembled.stage, np.array([[diameter / 2, seat.case.middle]])
    moved = float(probes.displacement_at(stage.fields[name], place)[0, 0])
    return 2 * moved - diameter * stage.loading.get(Swelling(name), 0)


def readings(tight: Seat, loose: Seat) -> dict[str, Reading]:
    case, outermost = tight.case, list(tight.case.parts)[-1]
    outside = np.ravel(Discs.middle(case).walls[-1][1])[0]
    sizes = {"outer_diameter_change": _growth(tight, outermost, outside)}
    if case.shaft.bore:
        sizes["bore_change"] = _growth(tight, "shaft", case.shaft.bore)
        sizes |= {"least_bore_change": _growth(loose, "shaft", case.shaft.bore)} if case.has_limits else {}
    # Round a solid shaft nobody needs it so closely that it should cost a finer mesh.
    scale = abs(case.interferences[1]) * (0.2 if case.shaft.bore or case.rings else 4)
    return {name: Reading(size, "mm", scale) for name, size in sizes.items()}


def bore_shape(seat: Seat) -> Curve:
    shaft = seat.assembled.fields()[0]
    nodes: Array = np.flatnonzero(shaft.mesh.points[:, 0] <= shaft.mesh.points[:, 0].min() * (1 + 1e-9))
    nodes = nodes[np.argsort(shaft.mesh.points[nodes, 1])]
    return {"z [mm]": shaft.mesh.points[nodes, 1], "bore_change [mm]": 2 * shaft.displacement[nodes, 0]}
