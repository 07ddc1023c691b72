"""The handbook's answer for a press fit."""

from dataclasses import replace

import numpy as np

from jointlab.analytic import din7190, lame
from jointlab.analytic.handbook import Check, Handbook
from jointlab.analytic.inputs import ROOM_TEMPERATURE
from jointlab.analytic.joints.press_fit.discs import Discs, thermal_loss
from jointlab.analytic.joints.press_fit.inputs import PressFit

ABSOLUTE_ZERO = -273.15


def required_pressure(case: PressFit) -> float:
    """The mean pressure that carries the load with its safety factor."""
    least = lame.least_pressure(case.axial_force, case.torque, case.diameter, case.length, case.friction)
    return case.slip_safety * least


def evaluate(case: PressFit) -> Handbook:
    book = Handbook()
    _add_pressures(book, case)
    if case.plasticity:
        _add_plasticity(book, case)
    _add_checks(book, case)
    _add_service(book, case)
    if case.cools:
        _add_time_to_grip(book, case)
    _add_warnings(book, case)
    return book


def _add_pressures(book: Handbook, case: PressFit) -> None:
    """Holding capacity is taken at the least interference, and stress at the greatest."""
    d, length = case.diameter, case.length
    least, greatest = case.effective_interferences
    discs, middle = Discs.of(case), Discs.middle(case)
    mean, tightest = discs.mean_pressure(least), middle.pressure(greatest)[0]
    outer = middle.outer_diameter[0] / 2
    spin = middle.spin_hoop_stresses(case.speed)[1][0]
    book.add("mean_pressure", mean, "MPa")
    book.add("mid_pressure", middle.pressure(least)[0], "MPa")
    book.add("peak_pressure", discs.pressure(greatest).max(), "MPa")
    book.add("hub_hoop_stress", lame.ring_stresses(d / 2, d / 2, outer, tightest)[1] + spin, "MPa")
    for name in ("hub", "shaft"):
        book.add(f"{name}_von_mises", discs.von_mises(name, greatest), "MPa")
    book.add("slip_force", lame.slip_force(mean, d, length, case.friction), "N")
    book.add("slip_torque", lame.slip_torque(mean, d, length, case.friction), "N·m")
    if case.fit:
        book.add("greatest_mean_pressure", discs.mean_pressure(greatest), "MPa")
        book.add("least_interference", case.interferences[0], "mm")
        book.add("greatest_interference", case.interferences[1], "mm")
    if case.smoothing_loss:
        book.add("smoothing_loss", case.smoothing_loss, "mm")
    if case.assembly == "press":
        joining = discs.mean_pressure(greatest, in_service=False)
        book.add("press_force", lame.slip_force(joining, d, length, case.friction), "N")
    if case.can_slide_off:
        book.add("push_out_force", book.values["slip_force"], "N")
        book.add("pull_out_force", book.values["slip_force"], "N")
    if case.torque:
        capacity = max(book.values["slip_torque"], case.torque)
        book.add("slip_depth", discs.width.sum() * case.torque / capacity, "mm")

    rows = [np.squeeze(middle.stresses(name, greatest)) for name in case.parts]
    heads = ("radius [mm]", "radial [MPa]", "hoop [MPa]")
    book.curves["lame_stresses"] = dict(zip(heads, np.hstack(rows), strict=True))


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
        del book.curves["lame_stresses"]
        book.add("hub_von_mises", case.hub.strength, "MPa")
        book.add(
            "hub_hoop_stress", 2 * (case.hub.strength or 0) / 3**0.5 - Discs.middle(case).pressure(greatest)[0], "MPa"
        )
        book.notes.append("The formula is DIN 7190-1's elastic-plastic method, which leaves out hardening.")


def _add_checks(book: Handbook, case: PressFit) -> None:
    for name, part in () if case.follows_din_7190 else reversed(case.parts.items()):
        stress = book.values[f"{name}_von_mises"]
        book.warnings += part.yield_warning(f"The {name}", stress)
        if part.strength is None:
            book.notes.append(f"The {name} is not checked for yield: give {name}.yield_strength.")
        else:
            allowed = part.strength / case.yield_safety
            book.checks.append(Check.at_most(f"{name}_yield", stress, allowed, "MPa", part.strength_note))
    if case.torque or case.axial_force:
        book.add("required_pressure", required_pressure(case), "MPa")
        book.checks.append(Check.at_least("slip", book.values["mean_pressure"], required_pressure(case), "MPa"))


def _add_service(book: Handbook, case: PressFit) -> None:
    d, shaft, hub = case.diameter, case.shaft, case.hub
    least, discs = book.values.get("interference_left", case.effective_interferences[0]), Discs.of(case)
    if shaft.density and hub.density:
        slowest = discs.spin_loss(1.0).min()
        if slowest > 0:
            book.add("lift_off_speed", np.sqrt(max(least - thermal_loss(case), 0) / slowest), "rpm")
        else:
            book.notes.append("The fit never lifts off: speed swells the shaft more than the hub.")

    def add_temperature(name: str, strain: float, expansion: float | None) -> None:
        if not expansion:
            return
        temperature = ROOM_TEMPERATURE + strain / expansion
        if temperature >= ABSOLUTE_ZERO:
            book.add(name, temperature, "°C")
        else:
            book.notes.append(f"There is no {name}: it would lie below absolute zero.")

    if least > 0:
        left = (least - discs.spin_loss(case.speed).min()) / d
        if hub.expansion is not None and shaft.expansion is not None:
            add_temperature("release_temperature", left, hub.expansion - shaft.expansion)
        add_temperature("hub_release_temperature", left + shaft.thermal_strain, hub.expansion)
    if case.interferences[1] > 0:
        opening = (case.interferences[1] + case.play) / d
        add_temperature("hub_joining_temperature", opening, hub.expansion)
        add_temperature("shaft_joining_temperature", -opening, shaft.expansion)


def _add_time_to_grip(book: Handbook, case: PressFit) -> None:
    """Each part is taken to be at one temperature, and the shaft to be as long as the hub."""
    d, discs, start = case.diameter, Discs.of(case), case.joining_temperatures
    areas = {"shaft": d**2 - case.shaft.bore**2, "hub": np.average(discs.outer_diameter**2, weights=discs.width) - d**2}
    # For each J/m² that crosses, by how much each part's temperature changes.
    warming = {name: 4000 * d / (area * case.parts[name].heat_capacity) for name, area in areas.items()}
    closing = d / 2 * sum((case.parts[name].expansion or 0) * each for name, each in warming.items())
    points, weights = np.polynomial.legendre.leggauss(40)
    gap, heat = case.clearance_when_joined / 2 * (1 - points) / 2, case.clearance_when_joined / 2 / closing
    first, last = start["hub"] - start["shaft"], start["hub"] - start["shaft"] - heat * sum(warming.values())
    if last > 0:
        flux = case.conductance(0 * gap, gap) * (first + (last - first) * (1 + points) / 2)
        book.add("time_to_grip", heat / 2 * weights @ (1 / flux), "s")
    if case.clearance_when_joined < 0.99 * case.play:
        book.warnings.append(
            f"The hub goes on with only {1000 * case.clearance_when_joined:.0f} µm of play, where "
            f"{1000 * case.play:.0f} µm is wanted. It may seize part-way."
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
