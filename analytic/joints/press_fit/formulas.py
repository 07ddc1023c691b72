"""The handbook's answer for a press fit."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from jointlab.analytic import din7190, lame
from jointlab.analytic.handbook import Check, Handbook
from jointlab.analytic.joints.press_fit import service, worst_case
from jointlab.analytic.joints.press_fit.discs import Discs, tightest
from jointlab.analytic.joints.press_fit.inputs import LOCKING_MARGIN, PressFit


def load_pressure(case: PressFit) -> float:
    """The mean pressure that just carries torque and axial force. With no nut, friction must also keep a cone on."""
    if not (case.torque or case.axial_force):
        return 0
    along, slope = case.axial_force, case.slope * case.locks_itself
    both, spare = np.hypot(along, 2000 * case.torque / case.diameter), case.friction**2 - slope**2
    normal_force = (along * slope + np.sqrt((along * slope) ** 2 + spare * both**2)) / spare
    return float(normal_force / (np.pi * case.diameter * case.bearing_length))


def required_pressure(case: PressFit) -> float:
    """For the load and for sealing, with the safety factor."""
    return case.slip_safety * max(load_pressure(case), case.sealing_pressure or 0)


def bending_pressure(case: PressFit) -> float:
    """4.5·M/(d·L²) + F/(d·L): what the usual rule adds on one side, and takes from the other."""
    length = case.bearing_length
    return (4500 * bending_moments(case) / length + abs(case.radial_force or 0)) / (case.diameter * length)


def bending_moments(case: PressFit) -> float:
    return abs(case.bending_moment or 0) + abs(case.tilting_moment or 0)


def evaluate(case: PressFit) -> Handbook:
    corners = case.corners
    if len(corners) == 1:
        return _evaluate(corners[0])
    book = worst_case.merged([_evaluate(corner) for corner in dict.fromkeys((tightest(case), *corners))])
    book.notes.append(
        "Each quantity and check is at its worst over the ranges, with all parts at their coldest or all at their "
        "hottest. Curves and pictures are of the tightest joint."
    )
    return book


def shortcut(case: PressFit, wanted: Collection[str]) -> Handbook:
    """What laboratories mostly measure, without the cost of stresses and checks."""
    book = Handbook()
    if len(case.corners) == 1:
        if "mid_pressure" in wanted:
            _add_mid_pressure(book, Discs.middle(case))
        if set(wanted) != {"mid_pressure"}:
            _add_mean_pressure(book, discs := Discs.of(case))
            _add_forces(book, discs)
    return book


def _evaluate(case: PressFit) -> Handbook:
    book, discs = Handbook(), Discs.of(case)
    _add_pressures(book, discs)
    _add_forces(book, discs)
    _add_sizes(book, case)
    if case.plasticity:
        _add_plasticity(book, case)
    if case.bends:
        _add_bending(book, discs)
    _add_checks(book, case)
    service.add(book, discs)
    _add_warnings(book, case)
    return book


def _add_mean_pressure(book: Handbook, discs: Discs) -> None:
    book.add("mean_pressure", discs.mean_pressure(discs.case.effective_interferences[0]), "MPa")


def _add_mid_pressure(book: Handbook, middle: Discs) -> None:
    book.add("mid_pressure", middle.pressure(middle.case.effective_interferences[0])[0], "MPa")


def _add_pressures(book: Handbook, discs: Discs) -> None:
    """Holding capacity is taken at the least interference, and stress at the greatest."""
    case = discs.case
    (least, greatest), middle = case.effective_interferences, Discs.middle(case)
    through_the_wall = {name: np.squeeze(middle.stresses(name, greatest)) for name in case.parts}
    _add_mean_pressure(book, discs)
    _add_mid_pressure(book, middle)
    book.add("peak_pressure", discs.pressure(greatest).max(), "MPa")
    for number, pressure in enumerate(discs.pressures(least)[1:], start=1):
        book.add(f"ring_{number}_pressure", pressure @ discs.width / case.length, "MPa")
    book.add("hub_hoop_stress", through_the_wall["hub"][2, 0], "MPa")
    if case.bore_pressure:
        book.add("shaft_hoop_stress", through_the_wall["shaft"][2, 0], "MPa")
    for name in checked_parts(case):
        book.add(f"{name}_von_mises", discs.von_mises(name, greatest), "MPa")
    heads = ("radius [mm]", "radial [MPa]", "hoop [MPa]")
    book.curves["lame_stresses"] = dict(zip(heads, np.hstack(list(through_the_wall.values())), strict=True))


def checked_parts(case: PressFit) -> list[str]:
    return ["hub", "shaft", *list(case.parts)[2:]]


def _add_forces(book: Handbook, discs: Discs) -> None:
    case = discs.case
    (least, greatest), area = case.effective_interferences, np.pi * case.diameter * case.bearing_length
    normal_forces = area * discs.pressure(least) * discs.shares
    book.add("slip_force", case.friction * normal_forces.sum(), "N")
    book.add("slip_torque", case.friction * np.hypot(1, case.slope) * normal_forces @ discs.diameter / 2000, "N·m")
    if case.has_limits:
        book.add("greatest_mean_pressure", discs.mean_pressure(greatest), "MPa")
        book.add("least_interference", case.interferences[0], "mm")
        book.add("greatest_interference", case.interferences[1], "mm")
    if case.smoothing_loss:
        book.add("smoothing_loss", case.smoothing_loss, "mm")
    if case.assembly == "press" or case.taper:
        book.add(
            "press_force", (case.friction + case.slope) * area * discs.mean_pressure(greatest, in_service=False), "N"
        )
    sliding = (case.friction - case.slope) * normal_forces.sum()
    if case.can_slide_off:
        book.add("push_out_force", sliding, "N")
        book.add("pull_out_force", sliding, "N")
    if case.taper:
        _add_cone(book, case, (case.friction - case.slope) * area * discs.mean_pressure(greatest))
    if case.torque:
        capacity = max(book.values["slip_torque"], case.torque)
        book.add("slip_depth", discs.width.sum() * case.torque / capacity, "mm")


def _add_cone(book: Handbook, case: PressFit, release_force: float) -> None:
    least, greatest = case.interferences
    book.add("release_force", release_force, "N")
    book.add("drive_up", (greatest + abs(case.taper_error) * case.bearing_length / 2) / (case.taper or 1), "mm")
    book.add(
        "angle_error_limit", 2 * max(least - case.smoothing_loss, 0) / case.bearing_length / (1 + case.slope**2), "rad"
    )
    book.checks.append(
        Check(
            "self_locking",
            case.friction,
            LOCKING_MARGIN * case.slope,
            case.locks_itself,
            "",
            "friction against the cone's slope",
        )
    )
    if not case.locks_itself:
        book.warnings.append(
            f"The cone does not lock itself. It is taken to be held by a nut, with {-min(release_force, 0):.0f} N or "
            "more."
        )
    if abs(np.radians(case.angle_error or 0)) > book.values["angle_error_limit"]:
        book.warnings.append(
            f"The error in the angle lifts the cone's {'large' if case.taper_error > 0 else 'small'} end."
        )


def _add_sizes(book: Handbook, case: PressFit) -> None:
    """At mid-length, once assembled and at rest."""
    middle, (least, greatest) = Discs.middle(case), case.effective_interferences
    if case.shaft.bore:
        book.add("bore_change", middle.growth("shaft", 0, greatest)[0], "mm")
        if case.has_limits:
            book.add("least_bore_change", middle.growth("shaft", 0, least)[0], "mm")
    book.add("outer_diameter_change", middle.growth(list(case.parts)[-1], 1, greatest)[0], "mm")


def _add_bending(book: Handbook, discs: Discs) -> None:
    case, added = discs.case, bending_pressure(discs.case)
    pressure, length = discs.pressure(case.effective_interferences[0]).min(), case.bearing_length
    book.add("peak_pressure", book.values["peak_pressure"] + added, "MPa")
    book.add("lowest_pressure", max(pressure - added, 0), "MPa")
    book.add(
        "opening_moment", max(pressure * case.diameter * length - abs(case.radial_force or 0), 0) * length / 4500, "N·m"
    )
    book.checks.append(Check.at_most("joint_closed", added, pressure, "MPa"))
    book.notes.append("The formula's stresses leave out the bending. No fatigue or fretting life is predicted.")


def _add_plasticity(book: Handbook, case: PressFit) -> None:
    if not case.follows_din_7190:
        book.warnings.append(
            f"DIN 7190-1's elastic-plastic method needs {case.outside_din_7190}. The formula's values are Lamé's, "
            "which are too high once a part yields."
        )
        return
    discs, (least, greatest) = Discs.of(case), case.effective_interferences
    shares, pressure = discs.plastic_shares(greatest), discs.highest_pressure(greatest)
    section = discs.width * (discs.outer_diameter**2 - case.diameter**2)
    book.add("hub_yielded_share", np.average(shares, weights=section), "")
    book.add("interference_left", discs.interference_left(least), "mm")
    book.checks.append(Check.at_most("hub_plastic_share", shares.max(), din7190.GREATEST_SHARE, ""))
    for name, ratio in (("hub", case.diameter / discs.outer_diameter), ("shaft", 0 * pressure)):
        if strength := (part := case.parts[name]).strength:
            allowed = din7190.full_pressure(ratio, strength) / case.yield_safety
            worst = np.argmax(pressure / allowed)
            check = Check.at_most(f"{name}_full_yield", pressure[worst], allowed[worst], "MPa", part.strength_note)
            book.checks.append(replace(check, passed=bool(check.value < check.limit * (1 - 1e-9))))
    if shares.any():  # Lamé's stresses no longer hold
        del book.curves["lame_stresses"], book.values["outer_diameter_change"], book.units["outer_diameter_change"]
        book.add("hub_von_mises", case.hub.strength, "MPa")
        book.add(
            "hub_hoop_stress", 2 * (case.hub.strength or 0) / 3**0.5 - Discs.middle(case).pressure(greatest)[0], "MPa"
        )
        book.notes.append("The formula is DIN 7190-1's elastic-plastic method, which leaves out hardening.")


def _add_checks(book: Handbook, case: PressFit) -> None:
    for name in () if case.follows_din_7190 else checked_parts(case):
        part, stress = case.parts[name], book.values[f"{name}_von_mises"]
        book.warnings += part.yield_warning(f"The {name}", stress)
        if part.strength is None:
            book.notes.append(f"The {name} is not checked for yield: give {case.key_of(name)}.yield_strength.")
        else:
            allowed = part.strength / case.yield_safety
            book.checks.append(Check.at_most(f"{name}_yield", stress, allowed, "MPa", part.strength_note))
    if required_pressure(case):
        book.add("required_pressure", required_pressure(case), "MPa")
    for check, (name, needed) in pressure_checks(case).items():
        book.checks.append(Check.at_least(check, book.values[name], needed, "MPa"))
    if case.shaft.material == "carbide" and book.values.get("shaft_hoop_stress", 0) > 0:
        book.warnings.append("The carbide's bore is in tension, which cracks it long before it would yield.")


def pressure_checks(case: PressFit) -> dict[str, tuple[str, float]]:
    """By check: a pressure, and what it must reach. The load is taken to pass through every ring."""
    checks, load = {}, case.slip_safety * load_pressure(case)
    if load:
        checks["slip"] = "mean_pressure", load
    for number, (seat, _) in enumerate(case.walls[2:] if load else (), start=1):
        needed = lame.least_pressure(case.axial_force, case.torque, seat, case.length, case.friction)
        checks[f"ring_{number}_slip"] = f"ring_{number}_pressure", case.slip_safety * needed
    return checks | (
        {"sealing": ("mean_pressure", case.slip_safety * case.sealing_pressure)} if case.sealing_pressure else {}
    )


def _add_warnings(book: Handbook, case: PressFit) -> None:
    least, greatest = case.effective_interferences
    if case.joining and not case.cools:
        book.warnings.append('[joining] is ignored; it is for assembly = "heat".')
    if least <= 0 and book.values["mean_pressure"] == 0:
        book.warnings.append(f"The interference is {1000 * least:.4g} µm, so the joint has no pressure.")
    elif book.values["mean_pressure"] == 0:
        book.warnings.append("Speed and temperature use up the interference: the fit lets go in service.")
    if greatest > 0.01 * case.diameter:
        book.warnings.append(
            f"The interference is a strain of {100 * greatest / case.diameter:.2g} %. "
            "Formula and FE both assume small strain."
        )
