"""The ratchet tooth's FE model, in plane stress."""

import math
from typing import TYPE_CHECKING

from jointlab.analytic.joints.ratchet_tooth import RatchetTooth
from jointlab.fem.assembly import Assembly, Force, Part, Step, Support
from jointlab.fem.idealisation import plane_stress
from jointlab.fem.probes import fillet_stress
from jointlab.fem.solution import Solution
from jointlab.fem.stress import greatest_principal
from jointlab.meshes.joints import ratchet_tooth as geometry

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage


def assembly(case: RatchetTooth) -> Assembly:
    (region, sizing), angle = geometry.section(case), math.radians(case.load_angle)
    return Assembly(
        plane_stress(case.face_width),
        parts=(Part("tooth", region, case.material, sizing),),
        supports=(Support("tooth.clamp"),),
        steps=(Step((Force("tooth.tip", (math.cos(angle), -math.sin(angle)), size=case.tip_force),)),),
        watched=(("TIP", "tooth.tip", None),),
    )


def read(case: RatchetTooth, stage: "Stage") -> Solution:
    field, corners = stage.fields["tooth"], [] if case.root_radius else [(-case.thickness / 2, 0.0)]
    return Solution({"root_stress": fillet_stress(field, greatest_principal(field.stress), corners)}, stage)
