"""The stresses that decide whether a press fit's parts yield."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from jointlab import fem
from jointlab.analytic import hertz
from jointlab.analytic.inputs import Array
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.fem import probes
from jointlab.fem.assembly import Overlap, Step
from jointlab.fem.joints.press_fit import history
from jointlab.fem.joints.press_fit.seat import Seat
from jointlab.fem.solution import Field, Reading
from jointlab.fem.stress import von_mises
from jointlab.meshes.mesh import Mesh
from jointlab.meshes.sizing import REFINEMENT_RATIO

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage

# The greatest of many nodal stresses wanders from mesh to mesh by up to this share on the first, and less by h² after.
WANDERING = 0.1
_TWISTING_SHEARS = np.array([0, 0, 0, 0, 1, 1])


def hoop_stress(seat: Seat) -> float:
    """In the bore at mid-length, from the two surface strains and the pressure."""
    case, nu, hub = seat.case, seat.case.hub.nu, seat.elastic(seat.stage.fields["hub"])
    if case.plasticity or case.taper:  # the strains along the axis no longer tell the stress
        return float(
            probes.interpolate(hub.mesh, hub.values("stress_zz"), np.array([[case.diameter / 2, case.middle]]))[0][0]
        )
    bore = hub.mesh.nodes("contact")
    bore = bore[np.argsort(hub.mesh.points[bore, 1])]
    z, moved = hub.mesh.points[bore, 1] - case.middle, hub.displacement[bore, :2]
    if seat.is_halved:
        z, moved = np.r_[-z[4:0:-1], z], np.vstack([moved[4:0:-1] * [1, -1], moved])
    near = np.argsort(np.abs(z))[:9]
    size = np.abs(z[near]).max()
    (radial, _), (_, slope) = np.polynomial.polynomial.polyfit(z[near] / size, moved[near], 3)[:2]
    hoop_strain, axial_strain, pressure = 2 * radial / case.diameter, slope / size, seat.pressure.at(case.middle)[0]
    return case.hub.E * (hoop_strain + nu * axial_strain) / (1 - nu**2) - nu / (1 - nu) * pressure


def _under_load(case: PressFit, before: "Stage", twisted: "Stage") -> list[dict[str, Field]]:
    """Under the torque, and with the axial force added each way."""
    states = [twisted.fields]
    for ends, sliding in history.sliding_off(case, before).items() if case.axial_force and case.locks_itself else ():
        holds = case.axial_force < 0.99 * history.ram_force(sliding)
        pushed = (history.pushed(case, before, ends) if holds else sliding).fields
        by_torque = {name: twisted.fields[name].stress - before.fields[name].stress for name in pushed}
        states.append({name: replace(field, stress=field.stress + by_torque[name]) for name, field in pushed.items()})
    return states


def _singular_edges(seat: Seat, has_singular_pressure: bool) -> list[tuple[float, float]]:
    case = seat.case
    rubs = case.assembly != "ideal" or case.torque or case.axial_force or case.taper or (case.bends and case.friction)
    ends = zip(seat.flat, seat.sharp, seat.flush, strict=True)
    return [(inner / 2, z) for inner, _ in case.walls[2:] for z in (0, case.length) if rubs] + [
        (float(case.seat_diameter(z)) / 2, z)
        for z, sharp, flush in ends
        if sharp and (rubs or has_singular_pressure or not (flush or case.is_rough))
    ]


def _unmeshed_stress(seat: Seat) -> float:
    """The slip that a mesh leaves across a narrow stick zone is strain that a finer one would lock in."""
    case = seat.case
    near = np.argsort(np.abs(seat.z - case.middle))[:3]
    strain = np.ptp(seat.assembled.seam.slid[0, near]) / np.ptp(seat.z[near])
    return strain * hertz.contact_modulus(case.hub.E, case.hub.nu, case.shaft.E, case.shaft.nu)


def _all_round(bent: Sequence[Seat], twisted: Field) -> list[Field]:
    """A part's sections round the axis under bending, with the shear of any torque added."""
    case, fields = bent[0].case, [seat.stage.fields[twisted.name] for seat in bent]
    shear = np.zeros(6)
    if case.torque:
        fields = [field.mirrored(case.middle) if bent[0].is_halved else field for field in fields]
        shear = probes.interpolate(twisted.mesh, twisted.stress * _TWISTING_SHEARS, fields[0].mesh.points)[0]
    sections = (
        field.at_angle(angle) for field in fields for angle in np.linspace(-np.pi * bool(case.torque), np.pi, 13)
    )
    return [replace(section, stress=section.stress + shear) for section in sections]


def greatest_von_mises(
    seat: Seat, untwisted: "Stage", twisted: "Stage", has_singular_pressure: bool, bent: Sequence[Seat] = ()
) -> dict[str, Reading]:
    """In each part over the joint's history, outside a zone round each singular edge."""
    case, readings, edges = seat.case, {}, np.reshape(_singular_edges(seat, has_singular_pressure), (-1, 2))
    states = [*(stage.fields for stage in seat.stage.history), *_under_load(case, untwisted, twisted)]

    @cache
    def outside_zones(mesh: Mesh) -> Callable[[Array], Array]:
        corners = probes.sharp_inner_corners(mesh, 0.5 if case.mesh else 0.1)
        return probes.samples_outside(mesh, np.vstack([edges, corners]), case.edge_zone)

    for name, mesh in seat.stage.structure.meshes.items():
        fields = [state[name] for state in states] + (_all_round(bent, twisted.fields[name]) if bent else [])
        stress, unseen = max(von_mises(outside_zones(field.mesh)(field.stress)).max() for field in fields), 0.0
        if seat.narrow_stick_zone and name in ("shaft", "hub"):
            middle = np.linalg.norm(mesh.points - [case.diameter / 2, case.middle], axis=1).argmin()
            there = max(von_mises(field.stress[[middle]])[0] for field in fields if field.mesh is mesh)
            unseen = max(there + _unmeshed_stress(seat) - stress, 0)
        doubt = seat.narrow_stick_zone if unseen else ""
        grain = max(unseen, WANDERING * stress / REFINEMENT_RATIO ** (2 * seat.stage.level))
        scale = max(min(0.05 / case.tolerance, 10), 1) * stress
        readings[f"{name}_von_mises"] = Reading(stress, "MPa", scale, doubt=doubt, grain=grain)
    return readings


def yielding(tight: Seat, loose: Seat) -> dict[str, Reading]:
    """The shaft's share is of its part inside the hub. Taking the joint apart may make it yield again."""
    from jointlab.fem import measuring_flow

    case, stage = tight.case, tight.stage
    edges = np.reshape([(case.seat_diameter(z) / 2, z) for z in tight.flat], (-1, 2))
    readings = {}
    for name in stage.flow:
        centres = np.vstack(
            [edges, probes.sharp_inner_corners(stage.structure.meshes[name], 0.5 if case.mesh else 0.1)]
        )
        readings[f"{name}_plastic_strain"] = measuring_flow.plastic_strain(stage, name, centres, case.edge_zone)
    if "shaft" in stage.flow:
        inside = np.pi / 4 * (case.diameter**2 - case.shaft.bore**2) * case.bearing_length / (1 + tight.is_halved)
        readings["shaft_yielded_share"] = Reading(min(measuring_flow.yielded_volume(stage, "shaft") / inside, 1), "", 1)
    if case.taper:
        return readings
    on_rings = (load for load in loose.stage.loads if isinstance(load, Overlap) and load.interface)
    apart = fem.advance(loose.stage, Step((Overlap(size=-case.diameter), *on_rings), friction=False, increments=1))
    grown, flat = (
        apart.structure.at_points(apart.displacement)[0, : len(tight.z)],
        apart.seam.gap <= apart.seam.gap.min(),
    )
    left = case.effective_interferences[0] - 2 * np.average(grown[flat], weights=apart.seam.area[flat])
    return readings | {"interference_left": Reading(float(left), "mm", abs(case.effective_interferences[0]))}
