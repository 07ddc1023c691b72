"""The bolted disc's FE model: two axisymmetric plates, without friction and free to open."""

from functools import lru_cache

import numpy as np

from jointlab.analytic.joints.bolted_disc import BoltedDisc
from jointlab.fem import contact
from jointlab.fem.body import Body, anchor
from jointlab.fem.elasticity import AXISYMMETRIC, pressure_load
from jointlab.fem.interface import Interface, Surface
from jointlab.fem.profile import Profile
from jointlab.fem.solution import Field, Reading, Solution
from jointlab.meshes.geometry import Region
from jointlab.meshes.joints import bolted_disc as geometry
from jointlab.meshes.mesher import mesh_at_level
from jointlab.meshes.sizing import Sizing


@lru_cache(maxsize=6)
def _interface(regions: tuple[Region, Region], sizing: Sizing, level: int, E: float, nu: float) -> Interface:
    plates = []
    for region in regions:
        mesh = mesh_at_level(region, sizing, level)
        face = Surface.of(mesh, 0).nodes
        plates.append(Body(mesh, AXISYMMETRIC, E, nu, [(anchor(mesh, face), 1)], face))
    return Interface(plates[0], plates[1], along=0)


def solve(case: BoltedDisc, level: int) -> Solution:
    joint = _interface(geometry.regions(case), geometry.sizing(case), level, case.material.E, case.material.nu)
    force, plates = case.clamping_force, joint.bodies
    pressure = force / (np.pi * case.bolt_circle * case.bearing_diameter)
    bolts = [pressure_load(p.mesh, AXISYMMETRIC, p.mesh.boundaries["band"], pressure) for p in plates]
    offset = joint.relative(*(plate.displacement(load) for plate, load in zip(plates, bolts, strict=True)))[:1]
    problem = contact.Contact(
        joint.compliance[:1, :, :1].copy(), offset, modes=np.ones((1, *offset.shape)), loads=np.array([force])
    )
    state = contact.solve(problem)
    radius = float(state.force[0] @ joint.position / state.force.sum())
    profile = Profile(joint.position, state.force[0], joint.areas)

    def fields() -> list[Field]:
        parts = zip(("disc", "flange"), plates, bolts, joint.loads(state.force), strict=True)
        return [Field.of(name, plate, load + reaction) for name, plate, load, reaction in parts]

    return Solution(
        {
            "friction_radius": Reading(radius, "mm"),
            "friction_torque": Reading(force * case.friction * radius / 1000, "N·m"),
        },
        sum(plate.unknowns for plate in plates),
        fields,
        lambda: {"pressure": {"r [mm]": joint.position[1::2], "pressure [MPa]": np.divide(*profile.side_forces())}},
        contact.violation(problem, state),
    )
