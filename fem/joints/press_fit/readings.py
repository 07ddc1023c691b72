"""What is read from a press fit: holding at the least interference, and stress at the greatest."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from itertools import takewhile
from typing import TYPE_CHECKING

import numpy as np

from jointlab import fem
from jointlab.analytic.handbook import Curve
from jointlab.analytic.joints.press_fit import worst_case
from jointlab.analytic.joints.press_fit.discs import Discs, thermal_loss, tightest
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.fem import contact_edge, probes
from jointlab.fem.joints.press_fit import curves, description, history, sizes, stresses
from jointlab.fem.joints.press_fit.seat import Seat
from jointlab.fem.profile import STICK, Profile
from jointlab.fem.solution import Fields, Frames, Reading, Solution

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage

EDGE_DISTANCES = (0.01, 0.1, 1.0, 10.0)  # mm
ENOUGH_WITH_TORQUE = 30_000  # unknowns
EDGE_BAND = 0.01  # of the diameter


def read(case: PressFit, stage: "Stage") -> Solution:
    """`stage` is that of the tightest corner, which is the one shown."""
    shown = tightest(case)
    first = _read_corner(shown, stage)
    others = [
        _read_corner(each, fem.solve(description.assembly(each), stage.level)) for each in case.corners if each != shown
    ]

    def worst(readings: Iterable[dict[str, Reading]]) -> dict[str, Reading]:
        return worst_case.worst(readings, lambda reading: reading.value)

    solutions = [first, *others]
    return replace(
        first, readings=worst(s.readings for s in solutions), costly=lambda: worst(s.costly() for s in solutions)
    )


def _read_corner(case: PressFit, stage: "Stage") -> Solution:
    least, greatest = case.fe_interferences
    tight = Seat(case, stage)
    loose = tight if least == greatest else Seat(case, fem.solve(description.assembly(case, least), stage.level))
    readings = _pressures(tight, loose) | _edge_readings(case, tight.pressure, tight.flat) | _holding(tight, loose)
    readings |= sizes.readings(tight, loose)
    is_singular, bent = readings["peak_pressure"].exponent is not None, None
    if case.cools:
        readings |= _time_to_grip(case, stage.earlier[0])
    if case.plasticity:
        readings |= stresses.yielding(tight, loose)
    if case.assembly == "heat" and case.friction:
        readings["stick_length"] = _stick_length(tight)
    if case.bends:
        from jointlab.fem.joints.press_fit.bending import Bent

        bent = Bent(case, greatest, stage.level)
        readings["peak_pressure"] = bent.peak_pressure(readings["peak_pressure"])

    @cache
    def twisted(interference: float) -> "tuple[Stage, Stage]":
        """Before and after."""
        if not (case.torque and stage.seam.force.any()):
            return stage, stage
        before = history.twistable(case, interference, stage.level)
        return before, [*history.twist(case, before, case.torque)][-1] if before.seam.force.any() else before

    def under_load() -> dict[str, Reading]:
        found = stresses.greatest_von_mises(tight, *twisted(greatest), is_singular, bent.seats() if bent else ())
        before, after = twisted(least)
        if after is not before and not (case.taper and case.torque > history.safe_torque(case, before)):
            depth, spacing = history.slip_depth(after)
            found["slip_depth"] = Reading(depth, "mm", 4 * case.length, grain=spacing)
        return found | ((bent if least == greatest else Bent(case, least, stage.level)).readings() if bent else {})

    def drawn() -> dict[str, Curve]:
        return curves.of(tight) | ({"unrolled_seat": bent.unrolled()} if bent else {})

    def fields() -> Fields:
        return (bent.seats()[0] if bent else Seat(case, twisted(greatest)[1])).fields()

    def earlier() -> Frames:
        states = stage.labelled_history[: None if bent or case.torque else -1]
        return [(label, Seat(case, state).fields) for label, state in states]

    enough = 0 if case.bends else ENOUGH_WITH_TORQUE if case.torque else None
    return Solution(readings, stage, drawn, fields, under_load, enough, earlier)


def _pressures(tight: Seat, loose: Seat) -> dict[str, Reading]:
    case, middle, narrow = tight.case, tight.case.middle, tight.narrow_stick_zone
    if case.is_rough:
        peak = contact_edge.rough_peak(tight.pressure)
    elif tight.stage.bounds_pressure and any(tight.sharp):
        peak = contact_edge.yielded_peak(tight.pressure)
    else:
        peak = contact_edge.peak_pressure(tight.pressure, tight.sharp, tight.flush, graded=not case.mesh)
    mid_doubt = narrow if _dundurs_mismatch(case) or case.mesh else ""
    if mid_doubt and peak.exponent is None and tight.pressure.at(middle)[0] > 0.9 * peak.value:
        peak = replace(peak, doubt=mid_doubt)
    mid = loose.pressure.at(middle)[0]
    # Where meshes do not match, friction makes the pressure waver over several elements.
    wavering = 2 * abs(mid - loose.pressure.at(middle, width=4)[0]) if case.mesh else 0
    readings = {
        "mean_pressure": Reading(loose.mean_pressure, "MPa"),
        "mid_pressure": Reading(max(mid, 0), "MPa", loose.mean_pressure, doubt=mid_doubt, grain=wavering),
        "peak_pressure": peak,
        "hub_hoop_stress": Reading(stresses.hoop_stress(tight), "MPa", tight.mean_pressure, doubt=narrow),
    }
    for number in range(1, len(case.parts) - 1):
        (seam,) = loose.stage.seams(number)
        readings[f"ring_{number}_pressure"] = Reading(seam.force[0].sum() / seam.area.sum(), "MPa")
    if case.bore_pressure:
        shaft, place = tight.stage.fields["shaft"], np.array([[case.shaft.bore / 2, middle]])
        hoop = probes.interpolate(shaft.mesh, shaft.values("stress_zz"), place)[0][0]
        readings["shaft_hoop_stress"] = Reading(hoop, "MPa", 2 * case.bore_pressure)
    return readings | ({"greatest_mean_pressure": Reading(tight.mean_pressure, "MPa")} if case.has_limits else {})


def _holding(tight: Seat, loose: Seat) -> dict[str, Reading]:
    case, grip = tight.case, tight.case.friction * float(loose.pressure.force.sum())
    torque = (1 + loose.is_halved) * history.torque_capacity(case, loose.stage)
    readings = {"slip_force": Reading(grip / np.hypot(1, case.slope), "N"), "slip_torque": Reading(torque, "N·m")}
    if case.assembly == "press" or case.taper:
        readings["press_force"] = Reading(_press_force(tight), "N")
    if case.can_slide_off:
        forces = _sliding_forces(loose)
        readings["push_out_force"], readings["pull_out_force"] = (Reading(force, "N") for force in forces)
        if case.taper:
            readings["release_force"] = Reading((forces if tight is loose else _sliding_forces(tight))[0], "N")
    spins_freely = case.shaft.density and case.hub.density and not (case.plasticity or case.rings or case.taper)
    return readings | (_lift_off(case, loose.stage) if spins_freely else {})


def _press_force(seat: Seat) -> float:
    """With friction, even on a cone that the case joins in another way."""
    stage = seat.stage
    if seat.case.assembly != "press":
        pressed = description.assembly(seat.case.model_copy(update={"assembly": "press"}))
        stage = fem.solve(replace(pressed, parts=stage.assembly.parts, steps=pressed.steps[:1]), stage.level)
    ends = (*stage.earlier, stage)
    return next((force for end in ends if (force := history.ram_force(end))), 0)


def _sliding_forces(seat: Seat) -> tuple[float, float]:
    """With the shaft pushed, and pulled."""
    forces = {ends: history.ram_force(stage) for ends, stage in history.sliding_off(seat.case, seat.stage).items()}
    pushed, pulled = (
        min(f for (ram, table), f in forces.items() if (ram == table) == pulls) for pulls in (False, True)
    )
    return pushed, pulled


def _lift_off(case: PressFit, stage: "Stage") -> dict[str, Reading]:
    """With no contact left the parts spin freely, so the last point to let go needs no contact solve."""
    overlap = (
        (case.fe_interferences[0] - thermal_loss(case)) / 2
        - stage.seam.gap
        - stage.opening(*description.pressures(case))
    )
    opening = stage.opening(*description.spinning(case, 1.0))
    if opening.min() <= 0:
        return {}
    return {"lift_off_speed": Reading(float(np.sqrt(max((overlap / opening).max(), 0))), "rpm")}


def _time_to_grip(case: PressFit, cooled: "Stage") -> dict[str, Reading]:
    """When the first asperities touch. On smooth surfaces FE has taken their height from the interference."""
    from scipy.interpolate import PchipInterpolator

    asperities = (case.interferences[1] - case.fe_interferences[1]) / 2
    free = takewhile(lambda moment: not moment[1].force.any(), cooled.moments)
    count = len(list(free)) + 1
    time = [seconds for seconds, _ in cooled.moments[:count]]
    play = [(stage.seam.gap + stage.opening(*stage.loads)).min() - asperities for _, stage in cooled.moments[:count]]
    crossings = PchipInterpolator(time, play).roots(extrapolate=False) if len(time) > 1 else []
    if not len(crossings):
        return {}
    seconds = float(crossings[0])  # read between two long strides of time, the last of which ends in contact
    return {"time_to_grip": Reading(seconds, "s", 4 * seconds, grain=0.01 * seconds)}


def _stick_length(seat: Seat) -> Reading:
    """Its ends are known only to within the elements on which they fall."""
    seam = seat.assembled.seam
    stuck, share = seam.status == STICK, (1 + seat.is_halved) * seam.area / (np.pi * seat.case.diameter)
    grain = float((np.diff(stuck) * (share[1:] + share[:-1])).sum()) / 2
    return Reading(float(share[stuck].sum()), "mm", 4 * seat.case.length, grain=grain)


def _dundurs_mismatch(case: PressFit) -> bool:
    """Whether shear on the interface changes the pressure at the same place."""
    shaft, hub = ((1 - 2 * part.nu) / part.shear_modulus for part in (case.shaft, case.hub))
    return not np.isclose(shaft, hub, rtol=1e-3, atol=0)


def _edge_readings(case: PressFit, profile: Profile, flat: tuple[float, float]) -> dict[str, Reading]:
    """Finite measures of the edge pressure, at whichever end has more of it."""
    ends, inward, half = np.array(flat), np.array([1, -1]), (flat[1] - flat[0]) / 2
    band = min(EDGE_BAND * case.diameter, half)
    before = profile.force_up_to(ends + inward * band)
    in_band = np.array([before[0], profile.force.sum() - before[1]])
    if case.is_rough:  # the layer carries load well up a rounded edge, which is no part of the band
        in_band = np.abs(before - profile.force_up_to(ends))
    end = int(in_band[1] >= in_band[0] * (1 - 1e-6))
    mean = profile.force.sum() / (np.pi * case.diameter * case.bearing_length)
    readings = {
        "edge_pressure": Reading(
            in_band[end] / (np.pi * case.seat_diameter(ends[end]) * np.hypot(1, case.slope) * band), "MPa", mean
        )
    }
    named = np.array([distance for distance in EDGE_DISTANCES if 1e-4 * case.diameter <= distance < half])
    for distance, pressure in zip(named, profile.at(ends[end] + inward[end] * named), strict=True):
        readings[f"pressure_at_{distance:g}mm"] = Reading(pressure, "MPa", mean)
    distances = np.geomspace(1e-4 * half, half, 120)
    z = ends[end] + inward[end] * distances
    formula = Discs.at(case, z, z).pressure(case.effective_interferences[1])
    length = contact_edge.excess_length(distances, profile.at(z) - 1.1 * formula)
    return readings | {"edge_zone_length": Reading(length, "mm", half)}
