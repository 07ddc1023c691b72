"""When a press fit goes together, and when it lets go: temperatures, speed and time."""

import numpy as np

from jointlab.analytic.handbook import Handbook
from jointlab.analytic.inputs import ROOM_TEMPERATURE
from jointlab.analytic.joints.press_fit import stack
from jointlab.analytic.joints.press_fit.discs import Discs
from jointlab.analytic.joints.press_fit.inputs import PressFit

ABSOLUTE_ZERO = -273.15


def add(book: Handbook, discs: Discs) -> None:
    case = discs.case
    if case.rings:
        book.notes.append("With rings, the speed and the temperatures at which the fit lets go are not worked out.")
    else:
        _add_release(book, discs)
    if (interference := case.interferences[1] + closed_by_rings(case)) > 0:
        opening = (interference + case.play) / case.diameter
        # Rings that grow less than the hub would hold it back.
        _add_temperature(
            book, "hub_joining_temperature", opening, min(p.expansion or 0 for p in list(case.parts.values())[1:])
        )
        _add_temperature(book, "shaft_joining_temperature", -opening, case.shaft.expansion)
    if case.cools:
        _add_time_to_grip(book, case)


def closed_by_rings(case: PressFit) -> float:
    """How much the rings narrow the hub's bore before it meets the shaft."""
    if not case.rings:
        return 0
    pressure = Discs.middle(case).pressures(-case.diameter, in_service=False)[1][0]
    return -stack.growth(case.diameter, case.walls[1], case.hub, 0, pressure)


def _add_temperature(book: Handbook, name: str, strain: float, expansion: float | None) -> None:
    if not expansion:
        return
    temperature = ROOM_TEMPERATURE + strain / expansion
    if temperature >= ABSOLUTE_ZERO:
        book.add(name, temperature, "°C")
    else:
        book.notes.append(f"There is no {name}: it would lie below absolute zero.")


def _add_release(book: Handbook, discs: Discs) -> None:
    case, shaft, hub = discs.case, discs.case.shaft, discs.case.hub
    least, static = book.values.get("interference_left", case.effective_interferences[0]), discs.static_losses[0].min()
    if shaft.density and hub.density:
        slowest = discs.spin_losses(1.0)[0].min()
        if slowest > 0:
            book.add("lift_off_speed", np.sqrt(max(least - static, 0) / slowest), "rpm")
        else:
            book.notes.append("The fit never lifts off: speed swells the shaft more than the hub.")
    if least > 0 and hub.expansion is not None:
        losses = discs.static_losses[0] + discs.spin_losses(case.speed)[0]
        left = (least - losses.min()) / case.diameter + hub.thermal_strain - shaft.thermal_strain
        if shaft.expansion is not None:
            _add_temperature(book, "release_temperature", left, hub.expansion - shaft.expansion)
        _add_temperature(book, "hub_release_temperature", left + shaft.thermal_strain, hub.expansion)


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
