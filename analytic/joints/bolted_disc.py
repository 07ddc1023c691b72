"""The handbook's answer for a coupling's disc bolted to a flange (Protsenko, 2011).

Lengths are in mm, forces in N, stresses in MPa and torques in N·m.
"""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from jointlab.analytic import iso286, threads
from jointlab.analytic.handbook import Check, Handbook
from jointlab.analytic.inputs import (
    Case,
    Count,
    Force,
    Friction,
    Length,
    LengthOrZero,
    Real,
    Stress,
    Table,
    Torque,
    Unit,
)
from jointlab.analytic.inputs.materials import Material

CUTTING_MARGIN = 2


class Plate(Table):
    diameter: Length
    thickness: Length


class Machining(Table):
    """What decides the allowance for boring the disc and the flange together."""

    plain_hole_tolerance: LengthOrZero
    threaded_hole_tolerance: LengthOrZero
    bolt_clearance: LengthOrZero
    grade: Annotated[int, Unit(""), Field(ge=1, le=18)] = 12


class Dowels(Table):
    count: Count
    diameter: Length
    circle: Length
    allowable_stress: Stress | None = None


class Pins(Dowels):
    """The rope pins: cantilevers that share the torque, loaded `arm` from the disc."""

    arm: Length


class BoltedDisc(Case):
    load_keys = ("bolts", "thread", "allowable_stress", "friction")

    model: Literal["bolted_disc"] = "bolted_disc"
    bore: Length
    bolts: Count
    thread: str
    bolt_circle: Length
    bearing_diameter: Length
    allowable_stress: Stress | None = None
    preload: Force | None = None
    friction: Friction
    working_torque: Torque | None = None
    cutting_force: Force | None = None
    cutting_diameter: Length | None = None
    flange: Plate
    disc: Plate
    material: Material
    machining: Machining | None = None
    dowels: Dowels | None = None
    pins: Pins | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require(
            bool(self.allowable_stress or self.preload), "allowable_stress", "missing; give it, or each bolt's preload"
        )
        bolt, head = self.screw.diameter, self.bearing_diameter
        self.require(head > bolt, "bearing_diameter", f"must exceed the bolt's {bolt:g} mm")
        for name in ("flange", "disc"):
            self.require(getattr(self, name).diameter > self.bore, f"{name}.diameter", "must exceed the bore")
        least, most = self.bore + head, self.seat_diameter - head
        mend = f"the bolts' heads must lie on both plates; keep it within {least:g}–{most:g} mm"
        self.require(least <= self.bolt_circle <= most, "bolt_circle", mend)
        self.require(self.bolts * bolt < np.pi * self.bolt_circle, "bolts", "too many for the bolt circle")
        for name in ("dowels", "pins"):
            self.require(not getattr(self, name) or bool(self.working_torque), "working_torque", f"[{name}] needs it")
        if self.machining:
            self.require(self.bore <= iso286.LARGEST, "bore", f"machining grades end at {iso286.LARGEST} mm")
            self.require(self.allowances[1] < self.bore, "machining", "the allowance exceeds the bore; use mm")
        return self

    @property
    def screw(self) -> threads.Thread:
        return threads.thread(self.thread)

    @property
    def seat_diameter(self) -> float:
        return min(self.flange.diameter, self.disc.diameter)

    @property
    def clamping_force(self) -> float:
        return self.bolts * (self.preload or self.allowed_preload)

    @property
    def allowed_preload(self) -> float:
        return preload(self.screw.minor_diameter, self.allowable_stress or 0)

    @property
    def needed_torque(self) -> float:
        return max(self.working_torque or 0, CUTTING_MARGIN * self.cutting_torque)

    def required_preload(self, radius: float) -> float:
        """In each bolt, for the needed torque, if friction acts at this radius."""
        return 1000 * self.needed_torque / (self.bolts * self.friction * radius)

    @property
    def cutting_torque(self) -> float:
        """T = Pz·d/2 (eq. 3). By default the cut is at the disc's rim, where it is worst."""
        return (self.cutting_force or 0) * (self.cutting_diameter or self.disc.diameter) / 2000

    @property
    def allowances(self) -> tuple[float, float]:
        """The least and the greatest allowance on the diameter (eq. 5–6)."""
        assert self.machining
        m = self.machining
        least = 2 * (m.plain_hole_tolerance + m.threaded_hole_tolerance + m.bolt_clearance)
        return least, least + iso286.tolerance(self.bore, m.grade) / 1000


def preload(minor_diameter: Real, allowable_stress: Real) -> Real:
    """F = π·d1²·[σ]/(4·1.3) (eq. 2), where 1.3 allows for the torsion of tightening."""
    return np.pi * minor_diameter**2 * allowable_stress / (4 * 1.3)


def friction_radius(outer_diameter: Real, bore: Real) -> Real:
    """The mean radius, (d + D)/4, at which eq. 1 puts the friction.

    >>> friction_radius(120, 40)
    40.0
    """
    return (outer_diameter + bore) / 4


def torque_checks(case: BoltedDisc, torque: float, suffix: str = "") -> list[Check]:
    """Eq. 4, and the working torque."""
    checks = []
    if case.cutting_force:
        margin = torque / case.cutting_torque
        checks.append(Check.at_least(f"cutting_margin{suffix}", margin, CUTTING_MARGIN, "", required=CUTTING_MARGIN))
    if case.working_torque:
        checks.append(Check.at_least(f"working_margin{suffix}", torque / case.working_torque, 1, ""))
    return checks


def evaluate(case: BoltedDisc) -> Handbook:
    book, radius = Handbook(), friction_radius(case.seat_diameter, case.bore)
    torque = case.clamping_force * case.friction * radius / 1000
    book.add("friction_radius", radius, "mm")
    book.add("friction_torque", torque, "N·m")
    book.add("preload", case.clamping_force / case.bolts, "N")
    book.checks += torque_checks(case, torque)
    if case.needed_torque and case.friction:
        book.add("required_preload", case.required_preload(radius), "N")
    if case.preload and case.allowable_stress:
        book.checks.append(Check.at_most("bolt_preload", case.preload, case.allowed_preload, "N"))
    if case.cutting_force:
        book.add("cutting_torque", case.cutting_torque, "N·m")
    if case.machining:
        book.add("least_allowance", case.allowances[0], "mm")
        book.add("greatest_allowance", case.allowances[1], "mm")
        book.add("premachined_bore", case.bore - case.allowances[1], "mm")

    def add_stress(name: str, row: Dowels, per_newton: float) -> None:
        stress = per_newton * 2000 * (case.working_torque or 0) / (row.count * row.circle)
        book.add(f"{name}_stress", stress, "MPa")
        if row.allowable_stress:
            book.checks.append(Check.at_most(name, stress, row.allowable_stress, "MPa"))

    if case.dowels:
        add_stress("dowel_shear", case.dowels, 4 / (np.pi * case.dowels.diameter**2))
    if case.pins:
        add_stress("pin_bending", case.pins, 32 * case.pins.arm / (np.pi * case.pins.diameter**3))
    if case.bolt_circle < 2 * radius:
        book.warnings.append("The bolt circle lies inside the mean radius, so the formula may overstate the torque.")
    return book
