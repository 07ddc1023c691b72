"""The rope clamp's FE model: the first Fourier harmonic on the section of bushing and flange.

The rough layer is a normal compliance between them, and the seat does not slide. One harmonic is
linear, so an open seat is stood in for by the layer's secant compliance.
"""

from functools import lru_cache

import numpy as np

from jointlab.analytic.joints.rope_clamp import RopeClamp
from jointlab.fem import contact, contact_edge
from jointlab.fem.body import Body
from jointlab.fem.elasticity import FIRST_HARMONIC, traction_load
from jointlab.fem.interface import Interface, Surface
from jointlab.fem.profile import Profile
from jointlab.fem.solution import Field, Reading, Solution
from jointlab.meshes.geometry import Region
from jointlab.meshes.joints import rope_clamp as geometry
from jointlab.meshes.mesher import mesh_at_level
from jointlab.meshes.sizing import Sizing


@lru_cache(maxsize=6)
def _interface(regions: tuple[Region, Region], sizing: Sizing, level: int, E: float, nu: float) -> Interface:
    bushing, flange = (mesh_at_level(region, sizing, level) for region in regions)
    held = np.array([np.argmax(bushing.points.sum(axis=1))])
    return Interface(
        Body(bushing, FIRST_HARMONIC, E, nu, [(held, 0), (held, 1)], Surface.of(bushing, 0).nodes),
        Body(
            flange, FIRST_HARMONIC, E, nu, [(flange.nodes("clamp"), c) for c in range(3)], Surface.of(flange, 0).nodes
        ),
        along=0,
    )


def solve(case: RopeClamp, level: int) -> Solution:
    return solve_on_layer(case, level, case.tilt * case.seat.inertia / case.moment)


def solve_on_layer(case: RopeClamp, level: int, layer: float) -> Solution:
    """`layer` is how far the seat closes for each unit of pressure, in mm/MPa."""
    seat = _interface(geometry.regions(case), geometry.sizing(case), level, case.material.E, case.material.nu)
    bushing, flange = seat.bodies
    top, (r, z) = bushing.mesh.boundaries["top"], bushing.mesh.points.T
    shear = case.tension * case.seat.pressure / case.seat.preload
    pull = traction_load(bushing.mesh, FIRST_HARMONIC, top, lambda r, z: (shear, 0, -shear))
    # The bushing's two rigid motions in this harmonic: sideways, and tilting about the seat.
    rigid = np.array([np.column_stack([r**0, 0 * r, -(r**0)]), np.column_stack([z, -r, -z])])
    still = np.zeros((len(flange.mesh.points), 3))
    compliance, nodes = seat.compliance.copy(), np.arange(len(seat.areas))
    compliance[0, nodes, 0, nodes] += layer / seat.areas
    state = contact.solve_bonded(
        contact.Contact(
            compliance,
            seat.relative(bushing.displacement(pull), still),
            modes=np.array([seat.relative(motion, still) for motion in rigid]),
            loads=-np.tensordot(rigid, pull),
        )
    )
    on_bushing, on_flange = seat.loads(state.force)
    moved = bushing.displacement(pull + on_bushing)
    stress, moved = bushing.stress(moved), moved + np.tensordot(state.amplitudes, rigid, 1)
    # The best plane through the top face has the slope ∫u·r dA / ∫r² dA.
    weight = traction_load(bushing.mesh, FIRST_HARMONIC, top, lambda r, z: (r,))[:, 0]
    tilt = float(-weight @ moved[:, 1] / (weight @ r))
    pressure = np.divide(*Profile(seat.position, state.force[0], seat.areas).side_forces())
    profile = Profile(seat.position, np.abs(state.force[0]), seat.areas)
    amplitude = (
        contact_edge.peak_pressure(profile, [False, True], [True, False], graded=True)
        if not layer
        else Reading(float(np.abs(pressure).max()), "MPa")
    )
    return Solution(
        {
            "tilt": Reading(tilt, "rad"),
            "required_clearance": Reading(case.lever * tilt, "mm"),
            "seat_amplitude": amplitude,
        },
        bushing.unknowns + flange.unknowns,
        lambda: [Field("bushing", bushing.mesh, FIRST_HARMONIC, moved, stress), Field.of("flange", flange, on_flange)],
        lambda: {"seat_pressure": {"r [mm]": seat.position[1::2], "pressure [MPa]": pressure}},
    )
