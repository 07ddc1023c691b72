"""The ratchet tooth's FE model, in plane stress."""

import numpy as np

from jointlab.analytic.ratchet_tooth import RatchetTooth
from jointlab.fem.body import clamped_body
from jointlab.fem.elasticity import greatest_principal, plane_stress, traction_load
from jointlab.fem.probes import fillet_stress
from jointlab.fem.solution import Field, Solution
from jointlab.meshes import ratchet_tooth as geometry


def solve(case: RatchetTooth, level: int) -> Solution:
    kind, steel = plane_stress(case.face_width), case.material
    body = clamped_body(*geometry.section(case), level, kind, steel.E, steel.nu)
    traction, angle = case.tip_force / (case.tip * case.face_width), np.radians(case.load_angle)
    tip = body.mesh.boundaries["tip"]
    load = traction_load(
        body.mesh, kind, tip, lambda x, y: (traction * np.cos(angle), -traction * np.sin(angle))
    )
    field = Field.of("tooth", body, load)
    corners = [] if case.root_radius else [(-case.thickness / 2, 0.0)]
    reading = fillet_stress(field, greatest_principal(field.stress), corners)
    return Solution({"root_stress": reading}, body.unknowns, lambda: [field])
