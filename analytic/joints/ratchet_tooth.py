"""The handbook's answer for a ratchet tooth loaded at its tip (Bilyk, Dynia and Shevchuk, 2011)."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from jointlab.analytic import hertz
from jointlab.analytic.handbook import Check, Handbook, rotation_warning
from jointlab.analytic.inputs import Angle, Case, Factor, Force, Length, LengthOrZero, Real, Stress, scalar
from jointlab.analytic.inputs.materials import Material
from jointlab.analytic.joints.impact import Impact
from jointlab.analytic.joints.impact import evaluate as evaluate_impact


class RatchetTooth(Case):
    size_keys = ("thickness", "height", "face_width")
    load_keys = ("force", "load_angle")

    model: Literal["ratchet_tooth"] = "ratchet_tooth"
    thickness: Length
    tip_thickness: Length | None = None
    height: Length
    root_radius: LengthOrZero = 0
    face_width: Length
    force: Force | None = None
    load_angle: Angle = 0
    load_factor: Factor = 1
    concentration_factor: Factor = 1
    flank_radius: Length | None = None
    allowable_bending_stress: Stress | None = None
    allowable_contact_stress: Stress | None = None
    material: Material
    impact: Impact | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require_one_of("force", "impact")
        size = self.thickness
        self.require(0.05 * size <= self.height <= 50 * size, "height", "keep it within 0.05–50 thicknesses")
        self.require(0.01 * size <= self.tip <= size, "tip_thickness", f"keep it within {size / 100:g}–{size:g} mm")
        room = min(0.9 * self.height / np.cos(self.taper), 3 * size) / np.tan(np.pi / 4 - self.taper / 2)
        self.require(self.root_radius <= room, "root_radius", f"does not fit; at most {room:.4g} mm")
        self.require(not 0 < self.root_radius < 1e-4 * size, "root_radius", f"use 0 or at least {size / 1e4:g} mm")
        pulled = root_stress(1, size, self.height, 1, self.load_angle) > 0
        self.require(pulled, "load_angle", "compression outweighs bending, so no fillet is in tension; lessen it")
        checkable = self.allowable_contact_stress is None or bool(self.flank_radius or self.impact)
        self.require(checkable, "allowable_contact_stress", "needs flank_radius or an [impact] table")
        return self

    @property
    def tip(self) -> float:
        return self.tip_thickness or self.thickness

    @property
    def taper(self) -> float:
        """The lean of each flank, in rad."""
        return float(np.arctan((self.thickness - self.tip) / (2 * self.height)))

    @property
    def tip_force(self) -> float:
        return self.impact.peak_force if self.impact else self.force or 0


def root_stresses(force: Real, thickness: Real, height: Real, width: Real, angle: Real) -> tuple[Real, Real]:
    """Bending 6·F·l·cos α/(b·a²) and compression F·sin α/(b·a), α in degrees (eq. 16–17, corrected)."""
    across, along = force * np.cos(np.radians(angle)), force * np.sin(np.radians(angle))
    return scalar(6 * across * height / (width * thickness**2)), scalar(along / (width * thickness))


def root_stress(force: Real, thickness: Real, height: Real, width: Real, angle: Real) -> Real:
    """Bending less compression: the nominal stress on the side in tension.

    >>> round(root_stress(5000, 8, 8, 20, 15), 2)
    173.02
    """
    bending, compression = root_stresses(force, thickness, height, width, angle)
    return bending - compression


def evaluate(case: RatchetTooth) -> Handbook:
    book, force, steel = Handbook(), case.tip_force, case.material
    bending, compression = root_stresses(force, case.thickness, case.height, case.face_width, case.load_angle)
    design = case.load_factor * case.concentration_factor * (bending - compression)
    book.add("root_stress", bending - compression, "MPa")
    book.add("bending_stress", bending, "MPa")
    book.add("compressive_stress", compression, "MPa")
    book.add("design_stress", design, "MPa")
    book.add("force", force, "N")
    if case.allowable_bending_stress:
        book.checks.append(Check.at_most("bending", design, case.allowable_bending_stress, "MPa"))
    if steel.strength:
        book.checks.append(Check.at_most("tooth_yield", design, steel.strength, "MPa", steel.strength_note))
    if case.concentration_factor == 1:
        book.notes.append(
            "The formula's checks count no stress concentration at the root, which often doubles the stress."
        )
    book.warnings += steel.yield_warning("By the formula, the root", design)
    book.warnings += rotation_warning(
        "As a beam, the tooth's tip turns", bending * case.height / (steel.E * case.thickness)
    )

    modulus = hertz.contact_modulus(steel.E, steel.nu, steel.E, steel.nu)
    contacts = {}
    if case.impact:
        blow = evaluate_impact(case.impact)
        modulus, contacts["point_contact"] = case.impact.modulus, blow.values["peak_pressure"]
        book.warnings += blow.warnings
    if radius := case.flank_radius or (case.impact and case.impact.radius):
        contacts["line_contact"] = hertz.line_pressure(force, case.face_width, modulus, radius)
    for name, pressure in contacts.items():
        book.add(f"{name}_stress", pressure, "MPa")
        if case.allowable_contact_stress:
            book.checks.append(Check.at_most(name, pressure, case.allowable_contact_stress, "MPa"))
    return book
