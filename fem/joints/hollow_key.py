"""The hollow key's FE models, in plane stress: one clamped end, and the whole key between its flanks."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from jointlab.analytic.handbook import Curve
from jointlab.analytic.inputs import Array
from jointlab.analytic.joints.hollow_key import HollowKey
from jointlab.fem import calculix, contact
from jointlab.fem.body import Body, clamped_body
from jointlab.fem.elasticity import plane_stress, pressure_load, von_mises
from jointlab.fem.interface import Surface
from jointlab.fem.probes import displacement_at, fillet_stress
from jointlab.fem.profile import Profile
from jointlab.fem.solution import Field, Reading, Solution
from jointlab.meshes.geometry import Region
from jointlab.meshes.joints import hollow_key as geometry
from jointlab.meshes.mesher import mesh_at_level
from jointlab.meshes.sizing import Sizing


def _wall_stress(case: HollowKey, field: Field, roots: list[float]) -> Reading:
    corners = [(root, case.section[0] / 2 - case.wall) for root in roots]
    return fillet_stress(field, von_mises(field.stress), [] if case.root_radius else corners)


def solve(case: HollowKey, level: int) -> Solution:
    (width, height), steel, length = case.section, case.material, case.elastic_length
    body = clamped_body(*geometry.end(case), level, plane_stress(height), steel.E, steel.nu)
    load = pressure_load(body.mesh, body.kind, body.mesh.boundaries["load"], case.wall_load / height)
    field, radius = Field.of("hollow end", body, load), (width - case.wall) / 2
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

    end = Solution(readings, body.unknowns, lambda: [field], curves)
    if not case.key_length:
        return end
    solid, hollow = (_solve_whole(case, name, level) for name in ("solid", "hollow"))
    ratio = hollow.readings["hollow_peak_load"].value / solid.readings["solid_peak_load"].value
    return Solution(
        readings | solid.readings | hollow.readings | {"peak_load_ratio": Reading(ratio, "")},
        hollow.unknowns,
        lambda: [field, *solid.fields(), *hollow.fields()],
        lambda: curves() | solid.curves() | hollow.curves(),
        max(solid.violation, hollow.violation),
    )


def deck(case: HollowKey, level: int) -> str:
    """The clamped end. JUNCTION is the node nearest to where `deflection` is read."""
    mesh, (width, height) = mesh_at_level(*geometry.end(case), level), case.section
    load = pressure_load(mesh, plane_stress(1), mesh.boundaries["load"], case.wall_load / height)
    junction = np.linalg.norm(mesh.points - [case.elastic_length, (width - case.wall) / 2], axis=1).argmin()
    return calculix.plane_stress_deck(
        "Hollow end of a key", mesh, case.material, load, {"JUNCTION": np.array([junction])}
    )


@lru_cache(maxsize=8)
def _floating_key(region: Region, sizing: Sizing, level: int, height: float, E: float, nu: float) -> Body:
    mesh = mesh_at_level(region, sizing, level)
    flanks = np.concatenate([Surface.of(mesh, 0, name).nodes for name in ("shaft", "hub")])
    left, right = (np.array([pick(mesh.points[:, 0])]) for pick in (np.argmin, np.argmax))
    return Body(mesh, plane_stress(height), E, nu, [(left, 0), (left, 1), (right, 1)], flanks)


def flank_contact(key: Body, force: float, twist_compliance: float) -> tuple[contact.Contact, Array]:
    """The key between a rigid hub and a shaft that twists from x = 0 on; and which nodes face the shaft.

    The three rigid motions are the shaft's turn where the torque enters, and the key's shift and turn.
    """
    x, y = key.mesh.points[key.surface].T
    on_shaft, inward = y > 0, -np.sign(y)
    compliance = key.compliance[:, 1, :, 1] * np.outer(inward, inward)
    compliance += twist_compliance * np.minimum.outer(x * on_shaft, x * on_shaft)
    modes = np.array([-1.0 * on_shaft, inward, inward * x / x.max()])[:, None]
    problem = contact.Contact(compliance[None, :, None], np.zeros((1, len(x))), 0, modes, np.array([-force, 0, 0]))
    return problem, on_shaft


def _solve_whole(case: HollowKey, name: str, level: int) -> Solution:
    steel, length, window = case.material, case.bearing_length, case.averaging_length
    key = _floating_key(*geometry.whole(case, name == "hollow"), level, case.section[1], steel.E, steel.nu)
    problem, on_shaft = flank_contact(key, case.flank_force, case.twist_compliance)
    state = contact.solve(problem)
    flank = Surface.of(key.mesh, 0, "shaft")
    profile = Profile(flank.position, state.force[0, on_shaft], flank.areas(plane_stress(1), flank.position))
    starts = np.linspace(0, length - window, 2001)
    means = (profile.force_up_to(starts + window) - profile.force_up_to(starts)) / window
    turn = state.amplitudes[0] / ((case.shaft_diameter or 0) / 2)
    readings = {
        f"{name}_peak_load": Reading(means.max(), "N/mm"),
        f"{name}_stiffness": Reading((case.torque or 0) / turn, "N·m/rad"),
        f"{name}_peak_position": Reading(starts[means.argmax()] + window / 2, "mm", length, grain=length / 2000),
    }
    pushed = np.column_stack([np.zeros(len(on_shaft)), np.where(on_shaft, -1, 1) * state.force[0]])
    field = replace(Field.of(f"{name} key", key, key.spread(pushed)), scene=f"{name}_key")
    if name == "hollow":
        readings["hollow_wall_stress"] = _wall_stress(case, field, [case.elastic_length, length - case.elastic_length])
    curve = {"x [mm]": flank.position[1::2], "line_load [N/mm]": np.divide(*profile.side_forces())}
    violation = contact.violation(problem, state)
    return Solution(readings, key.unknowns, lambda: [field], lambda: {f"{name}_key_load": curve}, violation)
