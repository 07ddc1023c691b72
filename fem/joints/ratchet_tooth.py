"""The ratchet tooth's FE model, in plane stress."""

import math

from jointlab.analytic.joints.ratchet_tooth import RatchetTooth
from jointlab.fem.model.assembly import Assembly, Hints, Part, Support
from jointlab.fem.model.idealisation import plane_stress
from jointlab.fem.model.loads import Force
from jointlab.fem.model.probe import Probe
from jointlab.fem.model.steps import Step
from jointlab.meshes.joints import ratchet_tooth as geometry
from jointlab.meshes.sizing import Spot


def assembly(case: RatchetTooth) -> Assembly:
    half, angle = case.thickness / 2, math.radians(case.load_angle)
    in_the_tooth = Spot.around([(-half, 0), (half, case.height)], min(half, case.height) / 1.5)
    return Assembly(
        plane_stress(case.face_width),
        parts=(Part("tooth", geometry.section(case), case.material),),
        supports=(Support("tooth.clamp"),),
        steps=(Step((Force("tooth.tip", (math.cos(angle), -math.sin(angle)), size=case.tip_force),)),),
        probes=(Probe("root_stress", "principal", "max", ("tooth.fillet" if case.root_radius else "tooth.flank",)),),
        watched=(("TIP", "tooth.tip", None),),
        hints=Hints(spots=(in_the_tooth,), at_corners=half / 4, growth=0.5),
    )
