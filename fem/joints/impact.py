"""The impact's FE model: static axisymmetric contact, whose force-approach curve is integrated in time.

The approach is measured between the bodies' back faces, which are held plane.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from jointlab.analytic import zener
from jointlab.analytic.joints.impact import Impact
from jointlab.fem import contact
from jointlab.fem.body import Body, on_axis
from jointlab.fem.elasticity import AXISYMMETRIC
from jointlab.fem.interface import Interface, Surface
from jointlab.fem.profile import Profile
from jointlab.fem.solution import Field, Reading, Solution
from jointlab.meshes.geometry import Region
from jointlab.meshes.joints import impact as geometry
from jointlab.meshes.mesher import mesh_at_level
from jointlab.meshes.sizing import Sizing


@lru_cache(maxsize=12)
def _body(region: Region, sizing: Sizing, level: int, E: float, nu: float) -> Body:
    mesh = mesh_at_level(region, sizing, level)
    return Body(mesh, AXISYMMETRIC, E, nu, [(on_axis(mesh), 0), (mesh.nodes("back"), 1)], Surface.of(mesh, 0).nodes)


def _collide(case: Impact, force_at: Callable[[float], float]) -> zener.Blow:
    """The motion under FE's contact law, which is β(x)·x^(3/2) with a slowly varying β."""
    roots = np.sqrt(np.linspace(0.1, 1.05, 8) * case.approach / case.rigid_approach)
    forces = np.array([force_at(root**2 * case.rigid_approach) for root in roots]) / case.rigid_force
    stiffness = np.polynomial.Polynomial.fit(roots, forces / roots**3, 2, w=roots**3)
    return zener.collide(case.inelasticity, lambda x: stiffness(np.sqrt(x)) * x**1.5)


def _pressure_readings(profile: Profile) -> dict[str, Reading]:
    """p² is nearly linear in r², so it extrapolates well to the axis and to the contact's edge."""
    last = profile.position[profile.force > 0].max()
    r = last * np.linspace(0.15, 0.8, 30)
    squared = np.polynomial.Polynomial.fit(r**2, profile.at(r) ** 2, 2)
    roots = squared.roots().real
    return {
        "contact_radius": Reading(float(np.sqrt(roots[np.argmin(np.abs(roots - last**2))])), "mm"),
        "peak_pressure": Reading(float(np.sqrt(squared(0))), "MPa"),
    }


def solve(case: Impact, level: int) -> Solution:
    parts = zip(geometry.regions(case), case.bodies.values(), strict=True)
    striker, target = (_body(region, geometry.sizing(case), level, body.E, body.nu) for region, body in parts)
    interface = Interface(striker, target, along=0)
    compliance, gap = interface.compliance[:1, :, :1].copy(), interface.gap()[None]
    readings, curves = {}, {}
    if case.force:
        closing = -np.ones((1, *gap.shape))
        problem = contact.Contact(compliance, gap, modes=closing, loads=np.array([-case.force]))
    else:
        blow = _collide(case, lambda x: float(contact.solve(contact.Contact(compliance, gap - x)).force.sum()))
        approach = blow.approach * case.rigid_approach
        problem = contact.Contact(compliance, gap - approach)
        readings["duration"] = Reading(blow.time[-1] * case.time_unit, "s")
        if case.inelasticity:
            readings["restitution"] = Reading(blow.restitution, "", 1)
        curves["history"] = {"time [s]": blow.time * case.time_unit, "force [N]": blow.force * case.rigid_force}
    state = contact.solve(problem)
    profile = Profile(interface.position, state.force[0], interface.areas)
    readings["peak_force"] = Reading(state.force.sum(), "N")
    readings["approach"] = Reading(state.amplitudes[0] if case.force else approach, "mm")
    curves["pressure"] = {"r [mm]": interface.position[1::2], "pressure [MPa]": profile.at(interface.position[1::2])}

    def fields() -> list[Field]:
        loads = interface.loads(state.force)
        return [Field.of(*part) for part in zip(case.bodies, interface.bodies, loads, strict=True)]

    return Solution(
        readings | _pressure_readings(profile),
        striker.unknowns + target.unknowns,
        fields,
        lambda: curves,
        contact.violation(problem, state),
    )
