"""The hollow key's FE models, in plane stress: one clamped end, and the whole key between its flanks."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from jointlab import fem
from jointlab.analytic.handbook import Curve
from jointlab.analytic.joints.hollow_key import HollowKey
from jointlab.fem.assembly import Assembly, Foundation, Interface, Part, Pressure, Push, Step, Support
from jointlab.fem.idealisation import plane_stress
from jointlab.fem.physics import realistic
from jointlab.fem.probes import displacement_at, fillet_stress
from jointlab.fem.solution import Field, Reading, Solution
from jointlab.fem.stress import von_mises
from jointlab.meshes.joints import hollow_key as geometry

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage


def assembly(case: HollowKey) -> Assembly:
    """One hollow end."""
    (width, height), (region, sizing) = case.section, geometry.end(case)
    return Assembly(
        plane_stress(height),
        parts=(Part("key", region, case.material, sizing),),
        supports=(Support("key.clamp"),),
        steps=(Step((Pressure("key.load", size=case.wall_load / height),)),),
        watched=(("JUNCTION", "key", (case.elastic_length, (width - case.wall) / 2)),),
    )


def between_flanks(key: Part, height: float, force: float, twist_compliance: float) -> Assembly:
    """A key between a rigid hub and a shaft that twists from where the torque enters."""
    flanks = Interface("key.shaft", Foundation(twist_compliance, pushed=True)), Interface("key.hub", Foundation())
    return Assembly(plane_stress(height), (key,), (), flanks, (Step((Push(size=force),)),), floating=True)


def _wall_stress(case: HollowKey, field: Field, roots: list[float]) -> Reading:
    corners = [(root, case.section[0] / 2 - case.wall) for root in roots]
    return fillet_stress(field, von_mises(field.stress), [] if case.root_radius else corners)


def read(case: HollowKey, stage: "Stage") -> Solution:
    field, length = replace(stage.fields["key"], name="hollow end"), case.elastic_length
    radius = (case.section[0] - case.wall) / 2
    junction, crown = displacement_at(field, np.array([[length, radius], [length + radius, 0]]))
    readings = {
        "deflection": Reading(-junction[1], "mm"),
        "wall_stress": _wall_stress(case, field, [0]),
        "crown_displacement": Reading(crown[0], "mm", abs(junction[1])),
        "greatest_deflection": Reading(-field.displacement[:, 1].min(), "mm"),
    }

    def curves() -> dict[str, Curve]:
        x, angles = np.linspace(0, length, 15), np.linspace(0, np.pi, 19)[1:]
        points = np.column_stack([np.r_[x, length + radius * np.sin(angles)], radius * np.cos(np.r_[0 * x, angles])])
        path = np.r_[x, length + radius * angles]
        return {"mid_line": {"path [mm]": path, "deflection [mm]": -displacement_at(field, points)[:, 1]}}

    if not case.key_length:
        return Solution(readings, stage, curves, lambda: [field])
    solid, hollow = (_whole_key(case, name, stage.level) for name in ("solid", "hollow"))
    ratio = hollow.readings["hollow_peak_load"].value / solid.readings["solid_peak_load"].value
    return Solution(
        readings | solid.readings | hollow.readings | {"peak_load_ratio": Reading(ratio, "")},
        hollow.stage,
        lambda: curves() | solid.curves() | hollow.curves(),
        lambda: [field, *solid.fields(), *hollow.fields()],
    )


def _whole_key(case: HollowKey, name: str, level: int) -> Solution:
    length, window, height = case.bearing_length, case.averaging_length, case.section[1]
    region, sizing = geometry.whole(case, name == "hollow")
    key = Part("key", region, case.material, sizing)
    stage = fem.solve(realistic(between_flanks(key, height, case.flank_force, case.twist_compliance), case), level)
    flank, starts = stage.seam.profile(along=0), np.linspace(0, length - window, 2001)
    means = (flank.force_up_to(starts + window) - flank.force_up_to(starts)) / window
    turn = stage.travel(Push()) / ((case.shaft_diameter or 0) / 2)
    readings = {
        f"{name}_peak_load": Reading(means.max(), "N/mm"),
        f"{name}_stiffness": Reading((case.torque or 0) / turn, "N·m/rad"),
        f"{name}_peak_position": Reading(starts[means.argmax()] + window / 2, "mm", length, grain=length / 2000),
    }
    field = replace(stage.fields["key"], name=f"{name} key", scene=f"{name}_key")
    if name == "hollow":
        readings["hollow_wall_stress"] = _wall_stress(case, field, [case.elastic_length, length - case.elastic_length])
    curve = {"x [mm]": flank.position[1::2], "line_load [N/mm]": height * np.divide(*flank.side_forces())}
    return Solution(readings, stage, lambda: {f"{name}_key_load": curve}, lambda: [field])
