"""The bolted disc's FE model: two axisymmetric plates, without friction and free to open."""

from typing import TYPE_CHECKING

import numpy as np

from jointlab.analytic.joints.bolted_disc import BoltedDisc
from jointlab.fem.assembly import Assembly, Force, Interface, Part, Step
from jointlab.fem.idealisation import AXISYMMETRIC
from jointlab.fem.solution import Reading, Solution
from jointlab.meshes.joints import bolted_disc as geometry

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage


def assembly(case: BoltedDisc) -> Assembly:
    bolts = (
        Force("disc.band", (0, -1), size=case.clamping_force),
        Force("flange.band", (0, 1), size=case.clamping_force),
    )
    return Assembly(
        AXISYMMETRIC,
        parts=tuple(Part(plate.name, plate, case.material, geometry.sizing(case)) for plate in geometry.regions(case)),
        interfaces=(Interface("disc.contact", "flange.contact"),),
        steps=(Step(bolts),),
        floating=True,
    )


def read(case: BoltedDisc, stage: "Stage") -> Solution:
    face = stage.seam.profile(along=0)
    radius = float(np.average(face.position, weights=face.force))
    torque = case.clamping_force * case.friction * radius / 1000
    readings = {"friction_radius": Reading(radius, "mm"), "friction_torque": Reading(torque, "N·m")}
    if case.needed_torque and case.friction:  # without a gap, the radius does not depend on the preload
        readings["required_preload"] = Reading(case.required_preload(radius), "N")
    pressure = {"r [mm]": face.position[1::2], "pressure [MPa]": np.divide(*face.side_forces())}
    return Solution(readings, stage, lambda: {"pressure": pressure})
