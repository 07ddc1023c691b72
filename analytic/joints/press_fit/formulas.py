"""The handbook's answer for a press fit: Lamé, applied to the hub one disc at a time."""

from dataclasses import dataclass

import numpy as np

from jointlab.analytic import lame, polygon
from jointlab.analytic.handbook import Check, Handbook
from jointlab.analytic.inputs import Array, Real
from jointlab.analytic.joints.press_fit.inputs import ROOM_TEMPERATURE, PressFit

ABSOLUTE_ZERO = -273.15
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(12)
# Its two ends weigh nothing, but a tapered hub is thinnest there.
_ALONG_A_STRETCH = np.r_[-1 + 1e-9, _POINTS, 1 - 1e-9], np.r_[0, _WEIGHTS, 0]


@dataclass(frozen=True)
class Discs:
    """The joint cut across its axis into independent discs. Edge radii and chamfers are ignored."""

    case: PressFit
    z: Array
    width: Array
    outer_diameter: Array

    @classmethod
    def at(cls, case: PressFit, z: Array, width: Array) -> "Discs":
        return cls(case, z, width, polygon.lowest_crossing(case.hub_outside, z))

    @classmethod
    def of(cls, case: PressFit) -> "Discs":
        """Discs at the Gauss points of each stretch of the hub that bears on the shaft."""
        left, right = max(case.seat_span[0], 0), min(case.seat_span[1], case.length)
        ends = np.unique(np.clip(case.hub_outside[:, 0], left, right))
        points, weights = _ALONG_A_STRETCH
        half = np.diff(ends)[:, None] / 2
        return cls.at(case, (ends[:-1, None] + half * (1 + points)).ravel(), (half * weights).ravel())

    @classmethod
    def middle(cls, case: PressFit) -> "Discs":
        return cls.at(case, np.array([case.length / 2]), np.array([case.length]))

    def spin_hoop_stresses(self, speed: float) -> tuple[Real, Real]:
        """At the interface, in the free shaft and the free hub."""
        shaft, hub, r = self.case.shaft, self.case.hub, self.case.diameter / 2
        return (
            lame.spin_stresses(r, shaft.bore / 2, r, shaft.density or 0, speed, shaft.nu)[1],
            lame.spin_stresses(r, r, self.outer_diameter / 2, hub.density or 0, speed, hub.nu)[1],
        )

    def spin_loss(self, speed: float) -> Array:
        """Interference lost because the spinning hub grows more than the shaft."""
        shaft, hub = self.spin_hoop_stresses(speed)
        return self.case.diameter * (hub / self.case.hub.E - shaft / self.case.shaft.E)

    def pressure(self, interference: Real, in_service: bool = True) -> Array:
        case = self.case
        if in_service:
            interference = interference - thermal_loss(case) - self.spin_loss(case.speed)
        return lame.pressure(
            interference,
            case.diameter,
            self.outer_diameter,
            bore=case.shaft.bore,
            shaft_E=case.shaft.E,
            shaft_nu=case.shaft.nu,
            hub_E=case.hub.E,
            hub_nu=case.hub.nu,
            assembly_factor=case.assembly_factor,
        )

    def mean_pressure(self, interference: Real, in_service: bool = True) -> Real:
        """The normal force over π·d·L, for one interference or an array of them."""
        return self.pressure(np.expand_dims(interference, -1), in_service) @ self.width / self.case.length

    def stresses(self, name: str, interference: float, in_service: bool = True) -> tuple[Array, Array, Array]:
        """Radius, radial and hoop stress in a part, each indexed by place through the wall and by disc."""
        case, part, pressure = self.case, self.case.parts[name], self.pressure(interference, in_service)
        seat = np.full_like(self.z, case.diameter / 2)
        inner, outer = (seat, self.outer_diameter / 2) if name == "hub" else (0 * seat + case.shaft.bore / 2, seat)
        radius = np.linspace(inner, outer, 21)
        fit = lame.ring_stresses(radius, inner, outer, *((pressure, 0) if name == "hub" else (0, pressure)))
        spin = lame.spin_stresses(radius, inner, outer, part.density or 0, case.speed * in_service, part.nu)
        return radius, fit[0] + spin[0], fit[1] + spin[1]

    def von_mises(self, name: str, interference: float) -> float:
        """The greatest in a part, at rest or in service."""
        states = (self.stresses(name, interference, in_service)[1:] for in_service in (False, True))
        return max(float(lame.von_mises(*stresses).max()) for stresses in states)


def thermal_loss(case: PressFit) -> float:
    return case.diameter * (case.hub.thermal_strain - case.shaft.thermal_strain)


def required_pressure(case: PressFit) -> float:
    """The mean pressure that carries the load with its safety factor."""
    least = lame.least_pressure(case.axial_force, case.torque, case.diameter, case.length, case.friction)
    return case.slip_safety * least


def evaluate(case: PressFit) -> Handbook:
    book = Handbook()
    _add_pressures(book, case)
    _add_checks(book, case)
    _add_service(book, case)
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


def _add_checks(book: Handbook, case: PressFit) -> None:
    for name, part in reversed(case.parts.items()):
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
    least, discs = case.effective_interferences[0], Discs.of(case)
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
        play = d / 1000 if case.joining_clearance is None else case.joining_clearance
        opening = (case.interferences[1] + play) / d
        add_temperature("hub_joining_temperature", opening, hub.expansion)
        add_temperature("shaft_joining_temperature", -opening, shaft.expansion)


def _add_warnings(book: Handbook, case: PressFit) -> None:
    least, greatest = case.effective_interferences
    if least <= 0 and book.values["mean_pressure"] == 0:
        book.warnings.append(f"The interference is {1000 * least:.4g} µm, so the joint has no pressure.")
    elif book.values["mean_pressure"] == 0:
        book.warnings.append("Speed and temperature use up the interference: the fit lets go in service.")
    if greatest > 0.01 * case.diameter:
        book.warnings.append(
            f"The interference is a strain of {100 * greatest / case.diameter:.2g} %. "
            "Formula and FE both assume small strain and a linear material."
        )
