"""The impact's FE model: static axisymmetric contact, whose force-approach curve is integrated in time.

The approach is measured between the bodies' back faces, which are held plane.
"""

from typing import TYPE_CHECKING

import numpy as np

from jointlab import fem
from jointlab.analytic import zener
from jointlab.analytic.inputs import Array
from jointlab.analytic.joints.impact import CYCLE_HEADS, Impact
from jointlab.analytic.plastic_contact import Cycle
from jointlab.fem import contact_edge
from jointlab.fem.assembly import Assembly, Force, Interface, Part, Step, Support
from jointlab.fem.idealisation import AXISYMMETRIC
from jointlab.fem.profile import Profile
from jointlab.fem.solution import Reading, Solution
from jointlab.meshes.joints import impact as geometry

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage

PRESSING = Force("striker.back", (0, -1))


def assembly(case: Impact) -> Assembly:
    """Pressed together by the formula's greatest force. Yielding remembers, so then by only a little of it."""
    bodies = zip(geometry.regions(case), case.bodies.values(), strict=True)
    return Assembly(
        AXISYMMETRIC,
        parts=tuple(Part(region.name, region, body, geometry.sizing(case)) for region, body in bodies),
        supports=(Support("striker.back", "y", guided=True), Support("target.back", "y")),
        interfaces=(Interface("striker.contact", "target.contact"),),
        steps=(Step((PRESSING.times(case.peak_force / (100 if case.plasticity else 1)),), increments=1),),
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


def _power_law(points: list[tuple[float, float]]) -> Array:
    """Approach and force from the origin on, by a power law between each point and the next."""
    from scipy.interpolate import PchipInterpolator

    approach, force = np.log(points).T
    fine = np.linspace(0, 1, 401)[1:] * points[-1][0]
    below = force[0] + 1.5 * (np.log(fine) - approach[0])
    curve = np.where(np.log(fine) < approach[0], below, PchipInterpolator(approach, force)(np.log(fine)))
    return np.array([np.r_[0, fine], np.r_[0, np.exp(curve)]])


def _to_spend(energy: float, loading: Array) -> Array:
    """By what factors approach and force must grow to take up an energy, if they keep to their mean power law."""
    work = np.trapezoid(*loading[::-1])
    share = work / loading[:, -1].prod()
    return (energy / work) ** np.array([share, 1 - share])


def _indent(case: Impact, stage: "Stage") -> tuple["Stage", Array]:
    """Press on until the force is reached or the blow's energy is spent, aiming anew after each step."""
    points = [(stage.travel(PRESSING), stage.loading[PRESSING])]
    aim = case.peak_force
    for left in range(2 * fem.increments_at(stage.level) + 1, 0, -1):
        force = points[-1][1]
        if case.velocity and len(points) > 1:
            aim = force * _to_spend(case.energy, _power_law(points))[1]
        force = (force**0.5 + (aim**0.5 - force**0.5) / left) ** 2  # even steps of the contact's radius
        stage = fem.advance(stage, Step((PRESSING.times(force),), increments=1))
        points.append((stage.travel(PRESSING), force))
    return stage, _power_law(points)


def _release(stage: "Stage") -> Array:
    """Approach and force on the way back, in terms of which Hertz's law would be a straight line."""
    from scipy.interpolate import CubicSpline

    peak, shares = stage.loading[PRESSING], np.linspace(1, 0, fem.increments_at(stage.level) + 3).clip(min=0.01)
    approaches = [stage.travel(PRESSING)]
    for share in shares[1:]:
        stage = fem.advance(stage, Step((PRESSING.times(peak * share**1.5),), increments=1))
        approaches.append(stage.travel(PRESSING))
    fine = np.linspace(1, 0, 401)
    return np.array([CubicSpline(shares[::-1], approaches[::-1])(fine), peak * fine**1.5])


def _read_yielding(case: Impact, stage: "Stage") -> Solution:
    stage, loading = _indent(case, stage)
    cycle, profile = Cycle(loading, _release(stage)), stage.seam.profile(along=0)
    if case.velocity:  # the last step misses the energy by a little
        cycle = cycle.scaled(*_to_spend(case.energy, loading))
    loading, edge = cycle.loading, np.flatnonzero(profile.force > 0)[-1]
    spacing = float(np.gradient(profile.position)[edge])
    readings = {
        "peak_force": Reading(loading[1, -1], "N"),
        "approach": Reading(loading[0, -1], "mm"),
        "dent": Reading(cycle.dent, "mm", loading[0, -1]),
        "contact_radius": Reading(profile.position[edge] + spacing / 2, "mm", 3 * case.contact_radius, grain=spacing),
    }
    curves = {"cycle": dict(zip(CYCLE_HEADS, np.hstack([cycle.loading, cycle.unloading])[:, 1::8], strict=True))}
    if case.velocity:
        time, force = cycle.history(case.mass / 1000)
        readings |= {"duration": Reading(time[-1], "s"), "restitution": Reading(cycle.restitution, "", 1)}
        curves["history"] = {"time [s]": time[::10], "force [N]": force[::10]}
    curves["pressure"] = {"r [mm]": profile.position[1::2], "pressure [MPa]": profile.at(profile.position[1::2])}
    return Solution(readings, stage, lambda: curves)


def read(case: Impact, stage: "Stage") -> Solution:
    if case.plasticity:
        return _read_yielding(case, stage)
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
    if case.is_rough:  # the pressure fades out, and is no longer an ellipse
        return Solution(readings | {"peak_pressure": contact_edge.rough_peak(profile)}, stage, lambda: curves)
    return Solution(readings | _pressure_readings(profile), stage, lambda: curves)
