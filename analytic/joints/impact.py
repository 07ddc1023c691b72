"""The handbook's answer for two bodies that collide, or are pressed together, at a point."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from jointlab.analytic import hertz
from jointlab.analytic.handbook import Check, Handbook
from jointlab.analytic.inputs import Case, Force, Length, Mass, Velocity
from jointlab.analytic.inputs.materials import NAMED, Material

# Waves should cross a body and return this many times while the contact lasts.
LEAST_ROUND_TRIPS = 4


class Solid(Material):
    """Without a mass it is held fixed, and without a radius it is flat."""

    mass: Mass | None = None
    radius: Length | None = None
    length: Length | None = None

    @property
    def round_trip(self) -> float:
        """The time a bar wave takes along `length` and back; by default across a ball of this mass."""
        density = self.density or NAMED["steel"]["density"]
        length = self.length or 1000 * (6 * (self.mass or 0) / (np.pi * density)) ** (1 / 3)
        return 2e-3 * length / np.sqrt(1e6 * self.E / density)


class Impact(Case):
    size_keys = ("striker.radius", "target.radius")
    load_keys = ("velocity", "force", "striker.mass", "target.mass")

    model: Literal["impact"] = "impact"
    velocity: Velocity | None = None
    force: Force | None = None
    striker: Solid
    target: Solid

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require_one_of("velocity", "force")
        self.require(bool(self.force or self.striker.mass), "striker.mass", "missing; an impact needs it")
        curved = bool(self.striker.radius or self.target.radius)
        self.require(curved, "striker.radius", "missing; give it or target.radius, as two flats have no point contact")
        size = hertz.contact_radius(self.peak_force, self.modulus, self.radius) / self.radius
        mend = f"the contact would span {size:.2g} of the radius; keep it within 1e-5 to 0.5"
        self.require(1e-5 <= size <= 0.5, "force" if self.force else "velocity", mend)
        return self

    @property
    def bodies(self) -> dict[str, Solid]:
        return {"striker": self.striker, "target": self.target}

    @property
    def modulus(self) -> float:
        return hertz.contact_modulus(self.striker.E, self.striker.nu, self.target.E, self.target.nu)

    @property
    def radius(self) -> float:
        return hertz.reduced(self.striker.radius or np.inf, self.target.radius or np.inf)

    @property
    def mass(self) -> float:
        return hertz.reduced(self.striker.mass or np.inf, self.target.mass or np.inf)

    @property
    def approach(self) -> float:
        stiffness = hertz.stiffness(self.modulus, self.radius)
        if self.force:
            return (self.force / stiffness) ** (2 / 3)
        return hertz.greatest_approach(stiffness, self.mass, self.velocity)

    @property
    def peak_force(self) -> float:
        return self.force or hertz.stiffness(self.modulus, self.radius) * self.approach**1.5


Inputs = Impact


def evaluate(case: Impact) -> Handbook:
    book, force = Handbook(), case.peak_force
    pressure = hertz.point_pressure(force, case.modulus, case.radius)
    book.add("peak_force", force, "N")
    book.add("approach", case.approach, "mm")
    if case.velocity:
        book.add("duration", hertz.duration(case.approach, case.velocity), "s")
        _add_history(book, case)
    book.add("contact_radius", hertz.contact_radius(force, case.modulus, case.radius), "mm")
    book.add("peak_pressure", pressure, "MPa")
    for name, body in case.bodies.items():
        if body.strength:
            limit = hertz.FIRST_YIELD * body.strength
            book.checks.append(Check.at_most(f"{name}_yield", pressure, limit, "MPa", body.strength_note))
        book.warnings += body.yield_warning(f"Below the contact, the {name}", pressure / hertz.FIRST_YIELD)
    if book.values["contact_radius"] > 0.15 * case.radius:
        book.warnings.append("The contact spans over 0.15 of the radius. Formula and FE assume small slopes.")
    return book


def _add_history(book: Handbook, case: Impact) -> None:
    from scipy.special import betaincinv

    share = np.linspace(0, 1, 61)
    approach = betaincinv(0.4, 0.5, 1 - np.abs(2 * share - 1)) ** 0.4
    book.curves["hertz_history"] = {
        "time [s]": share * book.values["duration"],
        "force [N]": case.peak_force * approach**1.5,
    }
    for name, body in case.bodies.items():
        if book.values["duration"] < LEAST_ROUND_TRIPS * body.round_trip:
            book.warnings.append(
                f"The impact is too short to be quasi-static: a wave crosses the {name} and returns only "
                f"{book.values['duration'] / body.round_trip:.2g} times. Formula and FE both ignore waves."
            )
