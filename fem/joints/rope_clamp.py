"""The rope clamp's FE model: the first Fourier harmonic on the section of bushing and flange.

The rough layer is a normal compliance between them, and the seat does not slide. One harmonic is
linear, so an open seat is stood in for by the layer's secant compliance.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from jointlab.analytic.joints.rope_clamp import RopeClamp
from jointlab.fem import contact_edge
from jointlab.fem.assembly import Assembly, Interface, Part, SideForce, Step, Support, Tilting
from jointlab.fem.idealisation import FIRST_HARMONIC
from jointlab.fem.solution import Reading, Solution
from jointlab.meshes.joints import rope_clamp as geometry

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage


def assembly(case: RopeClamp) -> Assembly:
    layer = case.tilt * case.seat.inertia / case.moment
    return Assembly(
        FIRST_HARMONIC,
        parts=tuple(Part(part.name, part, case.material, geometry.sizing(case)) for part in geometry.regions(case)),
        supports=(Support("flange.clamp"),),
        interfaces=(Interface("bushing.contact", "flange.contact", bonded=True, layer=layer),),
        steps=(Step((SideForce("bushing.top", size=case.tension),)),),
    )


def read(case: RopeClamp, stage: "Stage") -> Solution:
    # A unit moment on a face does work on the slope of the best plane through it.
    tilt, seat = stage.travel(Tilting("bushing.top")), stage.seam.profile(along=0)
    pressure = np.divide(*seat.side_forces())
    amplitude = Reading(float(np.abs(pressure).max()), "MPa")
    if not case.roughness:
        amplitude = contact_edge.peak_pressure(
            replace(seat, force=np.abs(seat.force)), [False, True], [True, False], True
        )
    return Solution(
        {
            "tilt": Reading(tilt, "rad"),
            "required_clearance": Reading(case.lever * tilt, "mm"),
            "seat_amplitude": amplitude,
        },
        stage,
        lambda: {"seat_pressure": {"r [mm]": seat.position[1::2], "pressure [MPa]": pressure}},
    )
