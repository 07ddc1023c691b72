"""The press fit's FE model: two axisymmetric bodies in contact, and what is read from them."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from jointlab.analytic import hertz
from jointlab.analytic.handbook import Curve
from jointlab.analytic.inputs import Array
from jointlab.analytic.joints.press_fit.formulas import Discs
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.fem import contact_edge, probes
from jointlab.fem.contact import STICK
from jointlab.fem.elasticity import von_mises
from jointlab.fem.joints.press_fit import joining
from jointlab.fem.joints.press_fit.export import deck
from jointlab.fem.joints.press_fit.joining import Stage
from jointlab.fem.joints.press_fit.shaft_hub import MeshFile, ShaftHub, build, mesh_file
from jointlab.fem.profile import Profile
from jointlab.fem.solution import Field, Reading, Solution
from jointlab.meshes.joints import press_fit as geometry

__all__ = ["deck", "solve"]
EDGE_DISTANCES = (0.01, 0.1, 1.0, 10.0)  # mm
EDGE_BAND = 0.01  # of the diameter
CURVE_LEVEL = 1  # of the meshes for curves that take many solves


def _steps(level: int) -> int:
    """Load steps are refined with the mesh, so the error estimate covers both."""
    return round(3 * 1.5**level)


def _history(joint: ShaftHub, case: PressFit, interference: float, level: int) -> tuple[Stage, float]:
    joined, press_force = joining.join(joint, case, interference, _steps(level))
    return joining.put_in_service(joint, case, joined, _steps(level)), press_force


@lru_cache(maxsize=2)
def _plan(case: PressFit) -> geometry.Layout:
    """The layout. For rounded edges, a coarse solve first finds how far contact climbs them."""
    plan = geometry.layout(case)
    if not case.hub.edge_radius:
        return plan
    joint = build(case, plan, 1)
    touching = np.flatnonzero(_history(joint, case, case.effective_interferences[1], 0)[0].force[0] > 0)
    if not len(touching):
        return plan
    beyond = joint.z[np.clip(touching[[0, -1]] + [-1, 1], 0, len(joint.z) - 1)]
    runs = np.array([plan.flat[0] - beyond[0], beyond[1] - plan.flat[1]])
    if plan.mirror is not None:
        runs[0] = runs[1]
    # Rounded up to a fixed ladder, so that neighbouring interferences share a mesh.
    left, right = (
        min(1.3 ** np.ceil(np.log(run) / np.log(1.3) + 0.2), 0.45 * case.hub.edge_radius) if run > 0 else 0
        for run in runs
    )
    return geometry.layout(case, reach=(float(left), float(right)))


def _profile(joint: ShaftHub, force: Array) -> Profile:
    profile = Profile(joint.z, force, joint.interface.areas)
    return profile if joint.mirror is None else profile.mirrored()


def _hoop_stress(joint: ShaftHub, case: PressFit, stage: Stage, pressure: float) -> float:
    """In the bore at mid-length, from the two surface strains and the pressure."""
    hub, nu = joint.hub, case.hub.nu
    moved = np.tensordot(hub.compliance, joint.interface.surface_forces(stage.force)[0])
    if case.speed:
        moved += joining.spin_factors(case, case.speed)[0] * joint.spin_displacements[0][hub.surface]
    z = hub.mesh.points[hub.surface, 1] - case.length / 2
    if joint.mirror is not None:
        z, moved = np.r_[-z[4:0:-1], z], np.vstack([moved[4:0:-1] * [1, -1], moved])
    near = np.argsort(np.abs(z))[:9]
    size = np.abs(z[near]).max()
    (radial, _), (_, slope) = np.polynomial.polynomial.polyfit(z[near] / size, moved[near], 3)[:2]
    return case.hub.E * (radial / joint.radius + nu * slope / size) / (1 - nu**2) - nu / (1 - nu) * pressure


def _narrow_stick_zone(joint: ShaftHub, case: PressFit, stage: Stage) -> str:
    """Friction reverses across the stick zone, and stresses there depend on its width."""
    if case.assembly != "heat" or not case.friction or not stage.force.any():
        return ""
    stuck = joint.z[stage.state.status == STICK]
    from_middle = np.sort(np.abs(joint.z - case.length / 2))
    if len(stuck) > (6 if joint.mirror is None else 3) or (
        len(stuck) and np.abs(stuck - case.length / 2).min() > from_middle[8]
    ):
        return ""
    return (
        "friction reverses at mid-length across a stick zone too narrow to mesh, "
        f"and this is the value over the central {2 * from_middle[4]:.1g} mm"
    )


def _stick_length(joint: ShaftHub, case: PressFit, stage: Stage) -> Reading:
    """Its ends are known only to within the elements on which they fall."""
    stuck, share = stage.state.status == STICK, joint.interface.areas / (np.pi * case.diameter)
    share = share * (1 if joint.mirror is None else 2)
    grain = float((np.diff(stuck) * (share[1:] + share[:-1])).sum()) / 2
    return Reading(float(share[stuck].sum()), "mm", 4 * case.length, grain=grain)


def _dundurs_mismatch(case: PressFit) -> bool:
    """Whether shear on the interface changes the pressure at the same place."""
    shaft, hub = ((1 - 2 * part.nu) / part.shear_modulus for part in case.parts.values())
    return not np.isclose(shaft, hub, rtol=1e-3, atol=0)


def _edge_readings(case: PressFit, profile: Profile, flat: tuple[float, float]) -> dict[str, Reading]:
    """Finite measures of the edge pressure, at whichever end has more of it."""
    ends, inward, half = np.array(flat), np.array([1, -1]), (flat[1] - flat[0]) / 2
    band = min(EDGE_BAND * case.diameter, half)
    before = profile.force_up_to(ends + inward * band)
    in_band = np.array([before[0], profile.force.sum() - before[1]])
    end = int(in_band[1] >= in_band[0] * (1 - 1e-6))
    mean = profile.force.sum() / (np.pi * case.diameter * case.length)
    readings = {"edge_pressure": Reading(in_band[end] / (np.pi * case.diameter * band), "MPa", mean)}
    for distance in EDGE_DISTANCES:
        if 1e-4 * case.diameter <= distance < half:
            pressure = profile.at(ends[end] + inward[end] * distance)[0]
            readings[f"pressure_at_{distance:g}mm"] = Reading(pressure, "MPa", mean)
    distances = np.geomspace(1e-4 * half, half, 120)
    z = ends[end] + inward[end] * distances
    formula = Discs.at(case, z, z).pressure(case.effective_interferences[1])
    length = contact_edge.excess_length(distances, profile.at(z) - 1.1 * formula)
    return readings | {"edge_zone_length": Reading(length, "mm", half)}


def _flat(joint: ShaftHub, plan: geometry.Layout | MeshFile) -> tuple[float, float]:
    if isinstance(plan, geometry.Layout):
        return plan.flat
    touching = joint.z[joint.gap <= joint.gap.min() + 1e-9 * joint.radius]
    return float(touching[0]), float(touching[-1])


def solve(case: PressFit, level: int) -> Solution:
    """Holding capacity is read at the least interference, and stress at the greatest."""
    plan = mesh_file(case) if case.mesh else _plan(case)
    joint, middle, nominal_area = (build(case, plan, level), case.length / 2, np.pi * case.diameter * case.length)
    least, greatest = case.effective_interferences
    tight, press_force = _history(joint, case, greatest, level)
    loose = tight if least == greatest else _history(joint, case, least, level)[0]
    holding, stressed = _profile(joint, loose.force[0]), _profile(joint, tight.force[0])
    normal, flat = float(holding.force.sum()), _flat(joint, plan)
    scale = float(stressed.force.sum()) / nominal_area

    sharp = [bool(abs(z - end) < 1e-9 * case.length) for z, end in zip(stressed.position[[0, -1]], flat, strict=True)]
    peak = contact_edge.peak_pressure(stressed, sharp, joint.flush_ends, graded=not case.mesh)
    narrow = _narrow_stick_zone(joint, case, tight)
    mid_doubt = narrow if _dundurs_mismatch(case) or case.mesh else ""
    if mid_doubt and peak.exponent is None and stressed.at(middle)[0] > 0.9 * peak.value:
        peak = replace(peak, doubt=mid_doubt)
    hoop = _hoop_stress(joint, case, tight, stressed.at(middle)[0])
    mid = holding.at(middle)[0]
    # Where meshes do not match, friction makes the pressure waver over several elements.
    wavering = 2 * abs(mid - holding.at(middle, width=4)[0]) if case.mesh else 0
    readings = {
        "mean_pressure": Reading(normal / nominal_area, "MPa"),
        "mid_pressure": Reading(max(mid, 0), "MPa", normal / nominal_area, doubt=mid_doubt, grain=wavering),
        "peak_pressure": peak,
        "hub_hoop_stress": Reading(hoop, "MPa", scale, doubt=narrow),
        "slip_force": Reading(case.friction * normal, "N"),
        "slip_torque": Reading(case.friction * normal * case.diameter / 2000, "N·m"),
        **_edge_readings(case, stressed, flat),
    }
    if case.fit:
        readings["greatest_mean_pressure"] = Reading(scale, "MPa")
    if case.assembly == "heat" and case.friction:
        readings["stick_length"] = _stick_length(joint, case, tight)
    if case.assembly == "press":
        readings["press_force"] = Reading(press_force, "N")
    if case.shaft.density and case.hub.density:
        readings |= _lift_off(joint, case)
    twisted = None
    if case.torque and normal > 0:
        *_, twisted = joining.twist(joint, case, loose, _steps(level), until=case.torque)
        depth, spacing = joining.slip_depth(joint, twisted)
        readings["slip_depth"] = Reading(depth, "mm", 4 * case.length, grain=spacing)
    sliding = _sliding(joint, case, loose) if case.can_slide_off else {}
    for name, is_pulled in (("push_out_force", False), ("pull_out_force", True)) if sliding else ():
        forces = [abs(stage.force[1].sum()) for (ram, table), stage in sliding.items() if (ram == table) == is_pulled]
        readings[name] = Reading(min(forces), "N")
    singular = peak.exponent is not None
    readings |= _von_mises(joint, case, level, tight, twisted if loose is tight else None, sharp, singular, narrow)

    return Solution(
        readings,
        joint.unknowns,
        fields=lambda: _fields(joint, case, twisted if twisted and loose is tight else tight),
        curves=lambda: _curves(joint, case, plan, tight),
        violation=max(stage.violation for stage in (tight, loose, twisted or loose, *sliding.values())),
        ratio=2.0 if case.mesh else Solution.ratio,
    )


def _sliding(joint: ShaftHub, case: PressFit, stage: Stage) -> dict[tuple[int, int], Stage]:
    """The hub sliding off each way, with the shaft pushed and pulled."""
    rams = (-1,) if geometry.is_symmetric(case) and not case.mesh else (-1, 1)
    return {(ram, end): joining.slide(joint, stage.free, case.friction, ram, end) for ram in rams for end in (-1, 1)}


def _von_mises(
    joint: ShaftHub,
    case: PressFit,
    level: int,
    tight: Stage,
    twisted: Stage | None,
    sharp: list[bool],
    singular: bool,
    narrow: str,
) -> dict[str, Reading]:
    """The greatest in each part over the joint's history, outside a zone round each singular edge."""
    greatest, steps = case.effective_interferences[1], _steps(level)

    def stresses(stage: Stage, speed: float = case.speed) -> Array:
        return np.array([field.stress for field in _half_fields(joint, case, stage, speed)] + [None], dtype=object)[:2]

    states = [stresses(tight)]
    if case.speed or case.hub.thermal_strain != case.shaft.thermal_strain:
        states.append(stresses(joining.join(joint, case, greatest, steps)[0], 0))
    if case.assembly == "press" and greatest > 0:
        states.append(stresses(joining.slide_on(joint, greatest, case.friction), 0))
    loaded = states[0]
    if case.torque and tight.force.any():
        if twisted is None:
            *_, twisted = joining.twist(joint, case, tight, steps, until=case.torque)
        states.append(loaded := stresses(twisted))
    for ends, sliding in _sliding(joint, case, tight).items() if case.axial_force and tight.force.any() else ():
        holds = case.axial_force < 0.99 * abs(sliding.force[1].sum())
        stage = joining.pull(joint, tight, case.friction, case.axial_force, ends, steps) if holds else sliding
        states.append(loaded + stresses(stage) - states[0])

    smooth = not (singular or case.assembly != "ideal" or case.torque or case.axial_force)
    sides = zip(joint.z[[0, -1]], sharp, joint.flush_ends, strict=True)
    edges = [
        (joint.radius, z) for z, is_sharp, flush in sides if is_sharp and not (flush and smooth) and z != joint.mirror
    ]
    readings = {}
    for index, (name, body) in enumerate((("shaft", joint.shaft), ("hub", joint.hub))):
        centres = np.vstack(
            [np.reshape(edges, (-1, 2)), probes.sharp_inner_corners(body.mesh, 0.5 if case.mesh else 0.1)]
        )
        read = probes.samples_outside(body.mesh, centres, case.edge_zone)
        stress = max(von_mises(read(state[index])).max() for state in states)
        unseen = 0.0
        if narrow:  # the slip that the mesh leaves at mid-length is strain that a finer one would lock in
            near = np.argsort(np.abs(joint.z - case.length / 2))[:3]
            modulus = hertz.contact_modulus(case.hub.E, case.hub.nu, case.shaft.E, case.shaft.nu)
            node = np.linalg.norm(body.mesh.points - [joint.radius, case.length / 2], axis=1).argmin()
            local = max(von_mises(state[index][[node]])[0] for state in states)
            unseen = max(local + modulus * np.ptp(tight.slid[0, near]) / np.ptp(joint.z[near]) - stress, 0)
        readings[f"{name}_von_mises"] = Reading(
            stress, "MPa", 10 * stress, doubt=narrow if unseen else "", grain=unseen
        )
    return readings


def _lift_off(joint: ShaftHub, case: PressFit) -> dict[str, Reading]:
    """With no contact left the parts spin freely, so the last point to let go needs no contact solve."""
    overlap = case.effective_interferences[0] / 2 - joint.gap - joining.thermal_opening(joint, case)[0]
    opening = joining.spin_opening(joint, case, 1.0)[0]
    if opening.min() <= 0:
        return {}
    return {"lift_off_speed": Reading(float(np.sqrt(max((overlap / opening).max(), 0))), "rpm")}


def _fields(joint: ShaftHub, case: PressFit, stage: Stage) -> list[Field]:
    fields = _half_fields(joint, case, stage, case.speed)
    return fields if joint.mirror is None else [field.mirrored(joint.mirror) for field in fields]


def _half_fields(joint: ShaftHub, case: PressFit, stage: Stage, speed: float) -> list[Field]:
    fields = []
    for index, (name, load) in enumerate(zip(("hub", "shaft"), joint.interface.loads(stage.force[:2]), strict=True)):
        if speed:
            load = load + joining.spin_factors(case, speed)[index] * joint.spin_loads[index]
        if stage.ends:
            load = load + stage.force[1].sum() * joint.end_loads(*stage.ends)[index]
        field = Field.of(name, joint.interface.bodies[index], load)
        if len(stage.force) == 3:
            balancing = 1000 * joining.carried_torque(joint, stage) * joint.torque_loads[index]
            turned = Field.of(
                name, joint.twisting.bodies[index], joint.twisting.loads(stage.force[2:])[index] + balancing
            )
            displacement = np.hstack([field.displacement, turned.displacement])
            field = replace(field, displacement=displacement, stress=field.stress + turned.stress)
        fields.append(field)
    return fields[::-1]


def _curves(joint: ShaftHub, case: PressFit, plan: geometry.Layout | MeshFile, stage: Stage) -> dict[str, Curve]:
    normal = _profile(joint, stage.force[0])
    force, area = normal.side_forces()
    z = normal.position[1::2]
    shear = np.divide(*Profile(joint.z, stage.force[1], joint.interface.areas).side_forces())
    slipping = (stage.state.status[1::2] != STICK).astype(float)
    if joint.mirror is not None:
        shear, slipping = np.r_[-shear[::-1], shear], np.r_[slipping[::-1], slipping]
    curves = {
        "pressure": {
            "z [mm]": z,
            "pressure [MPa]": force / area,
            "formula [MPa]": Discs.at(case, z, z).pressure(case.effective_interferences[1]),
            "shear [MPa]": shear,
            "slipping [-]": slipping,
        }
    }
    if case.assembly == "press" and not case.mesh:
        curves["press_in"] = _press_in(case)
    if case.torque:
        curves |= _micro_slip(build(case, plan, CURVE_LEVEL), case)
    return curves


def _press_in(case: PressFit) -> Curve:
    """Force against travel, counted from where the hub's right face meets the seat."""
    interference, inset = case.effective_interferences[1], case.hub.edge_radius or case.hub.chamfer
    seat = min(edge.start[1] for edge in geometry.shaft_loop(case) if edge.name == "surface")
    home, whole_way = case.length - seat, case.length - case.seat_span[0]
    entering = inset + (min(case.length, home) - inset) * np.array([0.05, 0.2, 0.4, 0.6, 0.8, 0.95])
    travel = np.unique([*entering, *np.linspace(min(case.length, home), home, 4)])
    forces = []
    for distance in travel:
        plan = geometry.layout(case, shift=distance - home, edge_size=1e-3)
        stage = joining.slide_on(build(case, plan, CURVE_LEVEL), interference, case.friction)
        forces.append(-stage.force[1].sum())
    travel[-1] = whole_way  # an overhang that was cut short adds travel at a constant force
    return {"travel [mm]": np.r_[0, travel], "force [N]": np.r_[0, forces]}


def _micro_slip(joint: ShaftHub, case: PressFit) -> dict[str, Curve]:
    start = _history(joint, case, case.effective_interferences[0], CURVE_LEVEL)[0]
    if not start.force.any():
        return {}
    stages = list(joining.twist(joint, case, start, _steps(CURVE_LEVEL)))
    stages.append(joining.spin_round(joint, case, stages[-1]))
    grip = [case.friction * joint.interface.radius @ stage.force[0] / 1000 for stage in stages]
    return {
        "micro_slip": {
            "torque [N·m]": np.array([joining.carried_torque(joint, stage) for stage in stages]),
            "slip_depth [mm]": np.array([joining.slip_depth(joint, stage)[0] for stage in stages]),
            "capacity [N·m]": np.array(grip),
        }
    }
