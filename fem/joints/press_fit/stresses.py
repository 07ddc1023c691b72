"""The stresses that decide whether a press fit's parts yield."""

from typing import TYPE_CHECKING

import numpy as np

from jointlab import fem
from jointlab.analytic import hertz
from jointlab.analytic.inputs import Array
from jointlab.fem import probes
from jointlab.fem.assembly import Overlap, Step
from jointlab.fem.joints.press_fit import history
from jointlab.fem.joints.press_fit.seat import Seat
from jointlab.fem.solution import Reading
from jointlab.fem.stress import von_mises

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage


def hoop_stress(seat: Seat) -> float:
    """In the bore at mid-length, from the two surface strains and the pressure."""
    case, nu, hub = seat.case, seat.case.hub.nu, seat.elastic("hub")
    if case.plasticity:  # strain no longer tells stress
        return float(
            probes.interpolate(hub.mesh, hub.values("stress_zz"), np.array([[case.diameter, case.length]]) / 2)[0][0]
        )
    bore = hub.mesh.nodes("contact")
    bore = bore[np.argsort(hub.mesh.points[bore, 1])]
    z, moved = hub.mesh.points[bore, 1] - case.length / 2, hub.displacement[bore, :2]
    if seat.is_halved:
        z, moved = np.r_[-z[4:0:-1], z], np.vstack([moved[4:0:-1] * [1, -1], moved])
    near = np.argsort(np.abs(z))[:9]
    size = np.abs(z[near]).max()
    (radial, _), (_, slope) = np.polynomial.polynomial.polyfit(z[near] / size, moved[near], 3)[:2]
    hoop_strain, axial_strain, pressure = 2 * radial / case.diameter, slope / size, seat.pressure.at(case.length / 2)[0]
    return case.hub.E * (hoop_strain + nu * axial_strain) / (1 - nu**2) - nu / (1 - nu) * pressure


def _states(seat: Seat, twisted: "Stage") -> list[dict[str, Array]]:
    """Each part's stresses while joining, at rest, in service, and under the loads."""
    case, tight = seat.case, seat.stage

    def stresses(stage: "Stage") -> dict[str, Array]:
        return {name: field.stress for name, field in stage.fields.items()}

    states = [stresses(stage) for stage in dict.fromkeys((*tight.history, twisted))]
    for ends, sliding in history.sliding_off(case, tight).items() if case.axial_force else ():
        holds = case.axial_force < 0.99 * history.ram_force(sliding)
        pushed = stresses(history.pushed(case, tight, ends) if holds else sliding)
        states.append({name: pushed[name] + stresses(twisted)[name] - stresses(tight)[name] for name in pushed})
    return states


def _singular_edges(seat: Seat, has_singular_pressure: bool) -> list[tuple[float, float]]:
    case = seat.case
    rubs = case.assembly != "ideal" or case.torque or case.axial_force
    ends = zip(seat.flat, seat.sharp, seat.flush, strict=True)
    return [
        (case.diameter / 2, z)
        for z, sharp, flush in ends
        if sharp and (rubs or has_singular_pressure or not (flush or case.is_rough))
    ]


def _unmeshed_stress(seat: Seat) -> float:
    """The slip that a mesh leaves across a narrow stick zone is strain that a finer one would lock in."""
    case = seat.case
    near = np.argsort(np.abs(seat.z - case.length / 2))[:3]
    strain = np.ptp(seat.stage.seam.slid[0, near]) / np.ptp(seat.z[near])
    return strain * hertz.contact_modulus(case.hub.E, case.hub.nu, case.shaft.E, case.shaft.nu)


def greatest_von_mises(seat: Seat, twisted: "Stage", has_singular_pressure: bool) -> dict[str, Reading]:
    """In each part over the joint's history, outside a zone round each singular edge."""
    case, states, readings = seat.case, _states(seat, twisted), {}
    edges = np.reshape(_singular_edges(seat, has_singular_pressure), (-1, 2))
    for name, mesh in seat.stage.structure.meshes.items():
        corners = probes.sharp_inner_corners(mesh, 0.5 if case.mesh else 0.1)
        read = probes.samples_outside(mesh, np.vstack([edges, corners]), case.edge_zone)
        stress, unseen = max(von_mises(read(state[name])).max() for state in states), 0.0
        if seat.narrow_stick_zone:
            middle = np.linalg.norm(mesh.points - [case.diameter / 2, case.length / 2], axis=1).argmin()
            there = max(von_mises(state[name][[middle]])[0] for state in states)
            unseen = max(there + _unmeshed_stress(seat) - stress, 0)
        doubt = seat.narrow_stick_zone if unseen else ""
        readings[f"{name}_von_mises"] = Reading(
            stress, "MPa", max(min(0.05 / case.tolerance, 10), 1) * stress, doubt=doubt, grain=unseen
        )
    return readings


def yielding(tight: Seat, loose: Seat) -> dict[str, Reading]:
    """The shaft's share is of its part inside the hub. Taking the joint apart may make it yield again."""
    from jointlab.fem import measuring_flow

    case, stage = tight.case, tight.stage
    edges = np.reshape([(case.diameter / 2, z) for z in tight.flat], (-1, 2))
    readings = {}
    for name in stage.flow:
        centres = np.vstack(
            [edges, probes.sharp_inner_corners(stage.structure.meshes[name], 0.5 if case.mesh else 0.1)]
        )
        readings[f"{name}_plastic_strain"] = measuring_flow.plastic_strain(stage, name, centres, case.edge_zone)
    if "shaft" in stage.flow:
        inside = np.pi / 4 * (case.diameter**2 - case.shaft.bore**2) * case.length / (1 + tight.is_halved)
        readings["shaft_yielded_share"] = Reading(min(measuring_flow.yielded_volume(stage, "shaft") / inside, 1), "", 1)
    apart = fem.advance(loose.stage, Step((Overlap(size=-case.diameter),), friction=False, increments=1))
    grown, flat = apart.structure.at_points(apart.displacement)[0], apart.seam.gap <= apart.seam.gap.min()
    left = case.effective_interferences[0] - 2 * np.average(grown[flat], weights=apart.seam.area[flat])
    return readings | {"interference_left": Reading(float(left), "mm", abs(case.effective_interferences[0]))}
