"""What one state of a press fit's seat gives, apart from bending."""

from dataclasses import replace
from itertools import takewhile

import numpy as np

from jointlab.analytic import hertz
from jointlab.analytic.joints.press_fit import holding, shaft_stress
from jointlab.analytic.joints.press_fit.discs import Discs
from jointlab.fem.contact.status import OPEN, SLIP
from jointlab.fem.joints.press_fit import life
from jointlab.fem.joints.press_fit.joining import SEAT, pressing
from jointlab.fem.joints.press_fit.seat import Seat
from jointlab.fem.model.loads import Spin, Torque
from jointlab.fem.model.reading import Reading
from jointlab.fem.post import contact_edge, edge_values, singular_points

EDGE_BAND = 0.01  # of the diameter
# So many times the case's tolerance, of the hub's length for the ends of a zone of slip, which move a node at a time.
ZONE_ALLOWANCE = TIME_ALLOWANCE = 4


def _mid_doubt(seat: Seat) -> str:
    """Shear on the interface changes the pressure at the same place, unless Dundurs's mismatch is zero."""
    case = seat.case
    shaft, hub = ((1 - 2 * part.nu) / part.shear_modulus for part in (case.shaft, case.hub))
    return seat.narrow_stick_zone if case.mesh or not np.isclose(shaft, hub, rtol=1e-3, atol=0) else ""


def mid_pressure(seat: Seat) -> Reading:
    # Where meshes do not match, friction makes the pressure waver over several elements.
    wavering = 2 * abs(seat.mid_pressure - seat.pressure.at(seat.case.middle, width=4)[0]) if seat.case.mesh else 0
    return Reading(max(seat.mid_pressure, 0), scale=seat.mean_pressure, doubt=_mid_doubt(seat), resolution=wavering)


def peak_pressure(seat: Seat) -> Reading:
    case = seat.case
    if case.is_rough:
        return contact_edge.rough_peak(seat.pressure)
    if seat.state.bounds_pressure and any(seat.sharp):
        peak = contact_edge.yielded_peak(seat.pressure)
    else:
        peak = contact_edge.peak_pressure(seat.pressure, seat.sharp, seat.flush, graded=not case.mesh)
    is_at_the_middle = peak.exponent is None and seat.mid_pressure > 0.9 * peak.value
    return replace(peak, doubt=_mid_doubt(seat)) if is_at_the_middle and _mid_doubt(seat) else peak


def hub_hoop_stress(seat: Seat) -> Reading:
    """In the bore at mid-length."""
    case, hub = seat.case, seat.elastic(seat.state.fields["hub"])
    if case.plasticity or case.taper:  # the strains along the axis no longer tell the stress
        stress = hub.at("stress_zz", (case.diameter / 2, case.middle))
    else:
        stress = edge_values.hoop_stress_in_bore(hub, "contact", case.middle, seat.mid_pressure, case.hub)
    return Reading(stress, scale=seat.mean_pressure, doubt=seat.narrow_stick_zone)


def shaft_hoop_stress(seat: Seat) -> Reading:
    case, shaft, pressure = seat.case, seat.elastic(seat.state.fields["shaft"]), seat.case.bore_pressure or 0
    if case.plasticity:
        return Reading(shaft.at("stress_zz", (case.shaft.bore / 2, case.middle)), scale=2 * pressure)
    return Reading(
        edge_values.hoop_stress_in_bore(shaft, "bore", case.middle, pressure, case.shaft), scale=2 * pressure
    )


def in_the_stick_zone(part: str, allowance: float, seat: Seat) -> Reading | None:
    """The slip that a mesh leaves across a narrow stick zone is strain that a finer one would lock in."""
    if not seat.narrow_stick_zone:
        return None
    case, place = seat.case, (seat.case.diameter / 2, seat.case.middle)
    near = np.argsort(np.abs(seat.z - case.middle))[:3]
    strain = np.ptp(seat.assembled.line.slip[0, near]) / np.ptp(seat.z[near])
    unmeshed = strain * hertz.contact_modulus(case.hub.E, case.hub.nu, case.shaft.E, case.shaft.nu)
    stress = seat.state.fields[part].at("von_mises", place)
    return Reading(stress, scale=allowance * stress, doubt=seat.narrow_stick_zone, resolution=unmeshed, place=place)


def beam_theory(seat: Seat) -> float | None:
    """The shaft's stress where FE has none to trust: at the supports, and under a load that FE could not put on."""
    case, discs = seat.case, Discs.of(seat.case).under(seat.condition)
    if seat.state.load_factor < 1 - 1e-6 or (case.axial_force and not case.locks_itself):
        return shaft_stress.without_the_fit(discs)
    return shaft_stress.at_the_supports(discs) if case.bends else None


def slip_force(seat: Seat) -> float:
    return seat.case.friction * seat.normal_force / float(np.hypot(1, seat.case.slope))


def slip_torque(seat: Seat) -> float:
    return holding.torsional_friction(seat.case) * seat.normal_force * seat.line.friction_radius / 1000


def press_force(seat: Seat) -> float:
    return abs(seat.state.loading.get(pressing(seat.case)[0], 0))


def slip_depth(seat: Seat) -> Reading:
    """How far slip reaches from the edge at which the torque enters."""
    closed, scale = seat.line.status != OPEN, ZONE_ALLOWANCE * seat.case.length
    if not closed.any():
        return Reading(seat.flat[1] - seat.flat[0], scale=scale)
    inwards = slice(None, None, -1 if Torque("shaft.right") in seat.state.loading else 1)
    z, slipping = seat.z[closed][inwards], (seat.line.status[closed] == SLIP)[inwards]
    depth = np.abs(z - z[0])
    if slipping.all():
        return Reading(float(depth[-1]), scale=scale)
    # A few nodes at a singular corner may stick although the surface around them slips.
    stuck = np.flatnonzero(~slipping & (depth > 1e-3 * depth[-1]))
    front = stuck[0] if len(stuck) else len(z) - 1
    return Reading(
        float(depth[front] + depth[front - 1]) / 2, scale=scale, resolution=float(depth[front] - depth[front - 1])
    )


def stick_length(seat: Seat) -> Reading:
    """Its ends are known only to within the elements on which they fall."""
    stuck, share = seat.sticks, (1 + seat.is_halved) * seat.line.area / (np.pi * seat.case.diameter)
    resolution = float((np.diff(stuck) * (share[1:] + share[:-1])).sum()) / 2
    return Reading(float(share[stuck].sum()), scale=ZONE_ALLOWANCE * seat.case.length, resolution=resolution)


def lift_off_speed(seat: Seat) -> float | None:
    """With no contact left the parts spin freely, so the last point to let go needs no contact solve."""
    state = seat.state
    overlap = -seat.line.gap - state.opening(*(load for load in state.loads if not isinstance(load, Spin)))
    opening = state.opening(*life.spinning(seat.case, 1.0))
    return float(np.sqrt(max((overlap / opening).max(), 0))) if opening.min() > 0 else None


def time_to_grip(seat: Seat) -> Reading | None:
    """When the first asperities touch. On smooth surfaces FE has taken their height from the interference."""
    from scipy.interpolate import PchipInterpolator

    asperities, moments = (seat.corner.interference - seat.corner.closed_by_fe) / 2, seat.state.time_steps
    free = list(takewhile(lambda moment: not Seat(seat.corner, moment[1]).normal_force, moments))
    time = [seconds for seconds, _ in moments[: len(free) + 1]]
    clearance = [state.gap_without_contact(SEAT).min() - asperities for _, state in moments[: len(time)]]
    crossings = PchipInterpolator(time, clearance).roots(extrapolate=False) if len(time) > 1 else []
    if not len(crossings):
        return None
    seconds = float(crossings[0])  # read between two long strides of time, the last of which ends in contact
    return Reading(seconds, scale=TIME_ALLOWANCE * seconds, resolution=0.03 * seconds)


def change_of_diameter(part: str, diameter: float, seat: Seat) -> Reading:
    """At mid-length. Round a solid shaft nobody needs it so closely that it should cost a finer mesh."""
    case = seat.case
    change = 2 * seat.elastic(seat.state.fields[part]).at("ux", (diameter / 2, case.middle))
    return Reading(change, scale=abs(case.interferences[1]) * (0.2 if case.shaft.bore or case.rings else 4))


def _worse_end(seat: Seat) -> tuple[float, int, float]:
    """The end of the seat that has more pressure, the way inwards from it, and the mean over its last band."""
    case, profile, ends, inward = seat.case, seat.pressure, np.array(seat.flat), np.array([1, -1])
    band = min(EDGE_BAND * case.diameter, np.ptp(ends) / 2)
    before = profile.force_up_to(ends + inward * band)
    in_band = np.array([before[0], profile.force.sum() - before[1]])
    if case.is_rough:  # the layer carries load well up a rounded edge, which is no part of the band
        in_band = np.abs(before - profile.force_up_to(ends))
    end = int(in_band[1] >= in_band[0] * (1 - 1e-6))
    return (
        ends[end],
        inward[end],
        in_band[end] / (np.pi * case.seat_diameter(ends[end]) * np.hypot(1, case.slope) * band),
    )


def edge_pressure(seat: Seat) -> Reading:
    return Reading(float(_worse_end(seat)[2]), scale=seat.mean_pressure)


def pressure_from_the_edge(distance: float, seat: Seat) -> Reading | None:
    if not 1e-4 * seat.case.diameter <= distance < (seat.flat[1] - seat.flat[0]) / 2:
        return None
    end, inward, _ = _worse_end(seat)
    return Reading(float(seat.pressure.at(end + inward * distance)[0]), scale=seat.mean_pressure)


def edge_zone_length(seat: Seat) -> Reading:
    (end, inward, _), half = _worse_end(seat), (seat.flat[1] - seat.flat[0]) / 2
    distances = np.geomspace(1e-4 * half, half, 120)
    z = end + inward * distances
    length = contact_edge.excess_length(distances, seat.pressure.at(z) - 1.1 * seat.by_formula(z))
    return Reading(length, scale=half, resolution=0.004 * length)  # the pressure crosses that level at a slight angle


def plastic_strain(part: str, seat: Seat) -> Reading:
    from jointlab.fem.post import measuring_plasticity

    edges = [(float(seat.case.seat_diameter(z)) / 2, z) for z in seat.flat]
    centres = np.vstack([edges, singular_points.of(seat.state, part)])
    return measuring_plasticity.plastic_strain(seat.state, part, centres, seat.case.edge_zone)


def yielded_share(part: str, seat: Seat) -> Reading:
    """The shaft's is of its volume inside the hub."""
    from jointlab.fem.post import measuring_plasticity

    if part != "shaft":
        return measuring_plasticity.yielded_share(part, seat.state)
    case = seat.case
    inside = np.pi / 4 * (case.diameter**2 - case.shaft.bore**2) * case.bearing_length / (1 + seat.is_halved)
    return Reading(min(measuring_plasticity.yielded_volume(seat.state, part) / inside, 1), scale=1)


def interference_left(apart: Seat) -> Reading:
    grown = apart.state.structure.at_points(apart.state.displacement)[0, : len(apart.z)]
    (start, end), slack = apart.flat, 1e-9 * apart.case.length
    flat, effective = (apart.z >= start - slack) & (apart.z <= end + slack), apart.corner.effective
    return Reading(float(effective - 2 * np.average(grown[flat], weights=apart.line.area[flat])), scale=abs(effective))
