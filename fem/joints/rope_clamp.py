"""The rope clamp's FE model: the bushing is drawn onto its flange, and then pulled sideways on a seat that may open."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from jointlab.analytic.joints.rope_clamp import RopeClamp
from jointlab.fem import contact_edge
from jointlab.fem.assembly import Assembly, Force, Interface, Part, Rough, SideForce, Step, Support, Tilting
from jointlab.fem.idealisation import AXISYMMETRIC
from jointlab.fem.solution import Reading, Solution
from jointlab.meshes.joints import rope_clamp as geometry

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage


def assembly(case: RopeClamp) -> Assembly:
    seat = case.seat
    preload = Force("bushing.top", (0, -1), size=seat.preload), Force("flange.nut", (0, 1), size=seat.preload)
    contact = Interface("bushing.contact", "flange.contact", bonded=True)
    if case.roughness:  # with friction enough that the seat does not slide, as the paper takes it
        contact = replace(
            contact, bonded=False, friction=max(1, 3 / case.clamp_ratio), rough=Rough(seat.closure, seat.pressure)
        )
    return Assembly(
        AXISYMMETRIC,
        parts=tuple(Part(part.name, part, case.material, geometry.sizing(case)) for part in geometry.regions(case)),
        supports=(Support("flange.clamp"),),
        interfaces=(contact,),
        steps=(
            Step(preload, increments=1),
            Step((*preload, SideForce("bushing.top", size=case.tension)), increments=1),
        ),
    )


def read(case: RopeClamp, stage: "Stage") -> Solution:
    # A unit moment on a face does work on the slope of the best plane through it.
    tilt, last = stage.travel(Tilting("bushing.top")), len(stage.structure.angles) - 1
    pressed, lifted, resting = (
        seam.profile(along=0) for seam in (stage.seam, *stage.seams(0, last), stage.earlier[0].seam)
    )
    change = replace(pressed, force=np.abs(pressed.force - resting.force))
    readings = {"tilt": Reading(tilt, "rad"), "required_clearance": Reading(case.lever * tilt, "mm")}
    if case.roughness:
        area, is_open = stage.structure.area, stage.force[0] <= 0
        readings["seat_amplitude"] = contact_edge.rough_peak(change)
        readings["lowest_pressure"] = Reading(max((lifted.force / lifted.area).min(), 0), "MPa", case.seat.pressure)
        readings["open_share"] = Reading(area[is_open].sum() / area.sum(), "", 1, grain=is_open.any() / (2 * last))
    else:
        readings["seat_amplitude"] = contact_edge.peak_pressure(change, [False, True], [True, False], True)
    sides = {"pressure": change, "pressed_side": pressed, "lifted_side": lifted}
    curve = {"r [mm]": pressed.position[1::2]} | {
        f"{name} [MPa]": np.divide(*side.side_forces()) for name, side in sides.items()
    }
    return Solution(readings, stage, lambda: {"seat_pressure": curve})
