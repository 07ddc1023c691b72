"""The ratchet tooth's FE model, in plane stress."""

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.analytic.joints.ratchet_tooth import RatchetTooth
from jointlab.fem import calculix
from jointlab.fem.body import clamped_body
from jointlab.fem.elasticity import greatest_principal, plane_stress, traction_load
from jointlab.fem.probes import fillet_stress
from jointlab.fem.solution import Field, Solution
from jointlab.meshes.joints import ratchet_tooth as geometry
from jointlab.meshes.mesh import Mesh
from jointlab.meshes.mesher import mesh_at_level


def _tip_load(case: RatchetTooth, mesh: Mesh) -> Array:
    traction, angle = case.tip_force / (case.tip * case.face_width), np.radians(case.load_angle)
    direction = traction * np.cos(angle), -traction * np.sin(angle)
    return traction_load(mesh, plane_stress(case.face_width), mesh.boundaries["tip"], lambda x, y: direction)


def solve(case: RatchetTooth, level: int) -> Solution:
    steel = case.material
    body = clamped_body(*geometry.section(case), level, plane_stress(case.face_width), steel.E, steel.nu)
    field = Field.of("tooth", body, _tip_load(case, body.mesh))
    corners = [] if case.root_radius else [(-case.thickness / 2, 0.0)]
    reading = fillet_stress(field, greatest_principal(field.stress), corners)
    return Solution({"root_stress": reading}, body.unknowns, lambda: [field])


def deck(case: RatchetTooth, level: int) -> str:
    mesh = mesh_at_level(*geometry.section(case), level)
    load = _tip_load(case, mesh) / case.face_width
    return calculix.plane_stress_deck("Ratchet tooth", mesh, case.material, load, {"TIP": mesh.nodes("tip")})
