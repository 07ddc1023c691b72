"""The check of a shaft against fatigue by DIN 743, which the press fit and the key share."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from jointlab.analytic import din743
from jointlab.analytic.din743 import Notch
from jointlab.analytic.handbook import Check, Handbook
from jointlab.analytic.inputs.materials import Material

NAME = "shaft_fatigue"
STRONG = 600  # MPa of tensile strength, beyond which tests under a hub show little gain
LIKE_STEEL = (185_000, 225_000)  # MPa of modulus, stainless steels included


@dataclass(frozen=True)
class Section:
    """A notch with its loads in N and N·mm. The moment is reversed, as in a shaft that turns. A sharp one has no
    factor."""

    place: str
    notch: Notch | None
    moment: float
    torque: float
    torque_amplitude: float
    axial_force: float = 0.0
    bore: float = 0.0

    def safety(self, shaft: Material) -> float:
        assert self.notch and shaft.tensile_strength
        outer, strength = self.notch.diameter, min(shaft.strength or math.inf, shaft.tensile_strength)
        area, modulus = math.pi / 4 * (outer**2 - self.bore**2), math.pi / 32 * (outer**4 - self.bore**4) / outer
        means = self.axial_force / area, 0, self.torque / (2 * modulus)
        endured = din743.endured_amplitudes(self.notch, shaft.tensile_strength, strength, means, bool(self.bore))
        return din743.safety((0, self.moment / modulus, self.torque_amplitude / (2 * modulus)), endured)


def add(book: Handbook, shaft: Material, sections: Sequence[Section], required: float | None) -> None:
    """Without a tensile strength and a load that alternates there is no check, unless a safety is required."""
    sections = [section for section in sections if section.moment or section.torque_amplitude]
    if required and not (shaft.tensile_strength and sections):
        lacks = "no load alternates" if shaft.tensile_strength else "the shaft has no tensile_strength"
        book.checks.append(Check(NAME, 0, required, False, "", f"cannot judge: {lacks}"))
    if not shaft.tensile_strength:
        book.notes += ["Fatigue is not checked; for that, give the shaft its tensile_strength."] * bool(sections)
        return
    if not sections:
        book.notes.append("Fatigue is not checked, since no load alternates; give bending_moment or torque_amplitude.")
        return
    required = required or din743.REQUIRED_SAFETY
    safeties = {section.place: section.safety(shaft) for section in sections if section.notch}
    place = min(safeties, key=safeties.__getitem__)
    book.add(f"{NAME}_safety", safeties[place], "", place)
    note = "; ".join(filter(None, ("DIN 743", shaft.strength_note)))
    check = Check.at_least(NAME, safeties[place], required, "", note, required=required, governs=place)
    doubts = [f"{section.place} is sharp; give it a radius" for section in sections if not section.notch]
    doubts += ["DIN 743 is for steel"] * (not LIKE_STEEL[0] <= shaft.E <= LIKE_STEEL[1])
    book.checks.append(
        replace(check, passed=False, safety=None, note=f"cannot judge: {doubts[0]}") if doubts else check
    )
    each = ", ".join(f"{safety:.3g} at {place}" for place, safety in safeties.items())
    book.notes.append(
        f"The safety against fatigue is {each}. It follows DIN 743 as others quote it, with the bending reversed and "
        "the mean stress fixed. The strengths must be those of this size of shaft."
    )
    book.warnings += _outside_its_range(shaft.tensile_strength, sections)


def _outside_its_range(strength: float, sections: Sequence[Section]) -> Iterator[str]:
    low, high = din743.TESTED_STRENGTHS
    if not low <= strength <= high:
        yield f"DIN 743's factors under a hub are for tensile strengths of {low}–{high:,} MPa, not {strength:g}."
    if strength > STRONG:
        yield (
            "A strong steel gains little under a hub. Tests of 586–1,041 MPa showed no gain in fatigue limit (Linhart "
            "and Černý, 2011), where DIN 743 gives 38 %."
        )
    notches = [section.notch for section in sections if section.notch]
    if any(section.bore for section in sections):
        yield "DIN 743's notch factors are for solid shafts. A thin wall under a hub may be worse."
    if min(notch.diameter for notch in notches) < 7.5:
        yield "DIN 743's factors for size start at 7.5 mm, and this shaft is thinner."
