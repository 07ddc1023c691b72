"""What is read from a press fit: holding at the least interference, and stress at the greatest."""

from dataclasses import replace
from functools import cache
from itertools import takewhile
from typing import TYPE_CHECKING

import numpy as np

from jointlab import fem
from jointlab.analytic.joints.press_fit.discs import Discs, thermal_loss
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.fem import contact_edge
from jointlab.fem.joints.press_fit import curves, description, history, stresses
from jointlab.fem.joints.press_fit.seat import Seat
from jointlab.fem.profile import STICK, Profile
from jointlab.fem.solution import Reading, Solution

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage

EDGE_DISTANCES = (0.01, 0.1, 1.0, 10.0)  # mm
EDGE_BAND = 0.01  # of the diameter


def read(case: PressFit, stage: "Stage") -> Solution:
    least, greatest = case.fe_interferences
    tight = Seat(case, stage)
    loose = tight if least == greatest else Seat(case, fem.solve(description.assembly(case, least), stage.level))
    readings = _pressures(tight, loose) | _edge_readings(case, tight.pressure, tight.flat) | _holding(tight, loose)
    if case.cools:
        readings |= _time_to_grip(case, stage.earlier[0])
    if case.plasticity:
        readings |= stresses.yielding(tight, loose)
    if case.assembly == "heat" and case.friction:
        readings["stick_length"] = _stick_length(tight)

    @cache
    def twisted(seat: Seat) -> "Stage":
        return (
            [*history.twist(case, seat.stage, case.torque)][-1]
            if case.torque and seat.stage.force.any()
            else seat.stage
        )

    def under_load() -> dict[str, Reading]:
        found = stresses.greatest_von_mises(tight, twisted(tight), readings["peak_pressure"].exponent is not None)
        if twisted(loose) is not loose.stage:
            depth, spacing = history.slip_depth(twisted(loose))
            found["slip_depth"] = Reading(depth, "mm", 4 * case.length, grain=spacing)
        return found

    return Solution(readings, stage, lambda: curves.of(tight), lambda: Seat(case, twisted(tight)).fields(), under_load)


def _pressures(tight: Seat, loose: Seat) -> dict[str, Reading]:
    case, middle, narrow = tight.case, tight.case.length / 2, tight.narrow_stick_zone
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
    return readings | ({"greatest_mean_pressure": Reading(tight.mean_pressure, "MPa")} if case.fit else {})


def _holding(tight: Seat, loose: Seat) -> dict[str, Reading]:
    case, grip = tight.case, tight.case.friction * float(loose.pressure.force.sum())
    readings = {"slip_force": Reading(grip, "N"), "slip_torque": Reading(grip * case.diameter / 2000, "N·m")}
    if case.assembly == "press":
        readings["press_force"] = Reading(history.ram_force((*tight.stage.earlier, tight.stage)[0]), "N")
    if case.can_slide_off:
        forces = {ends: history.ram_force(stage) for ends, stage in history.sliding_off(case, loose.stage).items()}
        readings["push_out_force"] = Reading(min(f for (ram, table), f in forces.items() if ram != table), "N")
        readings["pull_out_force"] = Reading(min(f for (ram, table), f in forces.items() if ram == table), "N")
    return readings | (
        _lift_off(case, loose.stage) if case.shaft.density and case.hub.density and not case.plasticity else {}
    )


def _lift_off(case: PressFit, stage: "Stage") -> dict[str, Reading]:
    """With no contact left the parts spin freely, so the last point to let go needs no contact solve."""
    overlap = (case.fe_interferences[0] - thermal_loss(case)) / 2 - stage.seam.gap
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
    return {"time_to_grip": Reading(float(crossings[0]), "s")} if len(crossings) else {}


def _stick_length(seat: Seat) -> Reading:
    """Its ends are known only to within the elements on which they fall."""
    seam = seat.stage.seam
    stuck, share = seam.status == STICK, (1 + seat.is_halved) * seam.area / (np.pi * seat.case.diameter)
    grain = float((np.diff(stuck) * (share[1:] + share[:-1])).sum()) / 2
    return Reading(float(share[stuck].sum()), "mm", 4 * seat.case.length, grain=grain)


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
    if case.is_rough:  # the layer carries load well up a rounded edge, which is no part of the band
        in_band = np.abs(before - profile.force_up_to(ends))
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
