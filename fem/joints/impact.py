"""The impact's FE model: static axisymmetric contact, whose force-approach curve is integrated in time.

The approach is measured between the bodies' back faces, which are held plane.
"""

from typing import TYPE_CHECKING

import numpy as np

from jointlab import fem
from jointlab.analytic import zener
from jointlab.analytic.joints.impact import Impact
from jointlab.fem.assembly import Assembly, Force, Interface, Part, Step, Support
from jointlab.fem.idealisation import AXISYMMETRIC
from jointlab.fem.profile import Profile
from jointlab.fem.solution import Reading, Solution
from jointlab.meshes.joints import impact as geometry

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage

PRESSING = Force("striker.back", (0, -1))


def assembly(case: Impact) -> Assembly:
    """Pressed together by the formula's greatest force."""
    bodies = zip(geometry.regions(case), case.bodies.values(), strict=True)
    return Assembly(
        AXISYMMETRIC,
        parts=tuple(Part(region.name, region, body, geometry.sizing(case)) for region, body in bodies),
        supports=(Support("striker.back", "y", guided=True), Support("target.back", "y")),
        interfaces=(Interface("striker.contact", "target.contact"),),
        steps=(Step((PRESSING.times(case.peak_force),)),),
    )


def _pressed(stage: "Stage", force: float) -> "Stage":
    return fem.advance(stage, Step((PRESSING.times(force),)))


def _collide(case: Impact, stage: "Stage") -> zener.Blow:
    """The motion under FE's contact law, which is β(x)·x^(3/2) with a slowly varying β."""
    forces, approaches = np.linspace(1.02, 0.32, 8) ** 3 * case.peak_force, []
    for force in forces:
        approaches.append((stage := _pressed(stage, force)).travel(PRESSING))
    roots = np.sqrt(np.divide(approaches, case.rigid_approach))
    stiffness = np.polynomial.Polynomial.fit(roots, forces / case.rigid_force / roots**3, 2, w=roots**3)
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


def read(case: Impact, stage: "Stage") -> Solution:
    readings, curves, force = {}, {}, case.peak_force
    if case.velocity:
        blow = _collide(case, stage)
        stage = _pressed(stage, force := blow.peak_force * case.rigid_force)
        readings["duration"] = Reading(blow.time[-1] * case.time_unit, "s")
        if case.inelasticity:
            readings["restitution"] = Reading(blow.restitution, "", 1)
        curves["history"] = {"time [s]": blow.time * case.time_unit, "force [N]": blow.force * case.rigid_force}
    profile = stage.seam.profile(along=0)
    readings |= {"peak_force": Reading(force, "N"), "approach": Reading(stage.travel(PRESSING), "mm")}
    curves["pressure"] = {"r [mm]": profile.position[1::2], "pressure [MPa]": profile.at(profile.position[1::2])}
    return Solution(readings | _pressure_readings(profile), stage, lambda: curves)
