"""The handbook's answer for a parallel key with hollow ends, and for the load along a whole key."""

from bisect import bisect_left
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from jointlab.analytic.errors import InputError
from jointlab.analytic.handbook import Check, Handbook, rotation_warning
from jointlab.analytic.inputs import Case, Length, LengthOrZero, LineLoad, Real, Torque
from jointlab.analytic.inputs.materials import Material
from jointlab.analytic.joints.key_frame import Frame, Variant

# Parallel keys of ISO/R 773 and DIN 6885: width and height for shafts up to each diameter, from 6 mm.
SECTIONS = {
    **{8: (2, 2), 10: (3, 3), 12: (4, 4), 17: (5, 5), 22: (6, 6), 30: (8, 7), 38: (10, 8), 44: (12, 8)},
    **{50: (14, 9), 58: (16, 10), 65: (18, 11), 75: (20, 12), 85: (22, 14), 95: (25, 14), 110: (28, 16)},
    **{130: (32, 18), 150: (36, 20), 170: (40, 22), 200: (45, 25), 230: (50, 28), 260: (56, 32)},
    **{290: (63, 32), 330: (70, 36), 380: (80, 40), 440: (90, 45), 500: (100, 50)},
}


def standard_section(shaft_diameter: float) -> tuple[int, int]:
    """Width and height in mm.

    >>> standard_section(49)
    (14, 9)
    """
    if not 6 <= shaft_diameter <= 500:
        raise InputError(f"shaft_diameter = {shaft_diameter:g}: standard keys serve 6–500 mm; give width and height")
    return list(SECTIONS.values())[bisect_left(list(SECTIONS), shaft_diameter)]


class HollowKey(Case):
    size_keys = ("width", "elastic_length", "shaft_diameter")
    load_keys = ("line_load", "torque", "frame")

    model: Literal["hollow_key"] = "hollow_key"
    width: Length | None = None
    height: Length | None = None
    wall: Length
    elastic_length: Length
    root_radius: LengthOrZero = 0
    frame: Variant = "full"
    line_load: LineLoad | None = None
    torque: Torque | None = None
    shaft_diameter: Length | None = None
    loaded_length: Length | None = None
    key_length: Length | None = None
    peak_length: Length | None = None
    material: Material

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in ("width", "height"):
            self.require(bool(getattr(self, key) or self.shaft_diameter), key, "give it or shaft_diameter")
        width = self.section[0]
        self.require(self.wall <= 0.499 * width, "wall", f"leaves no slot; keep it under {width / 2:g} mm")
        room = min(width / 2 - self.wall, self.elastic_length)
        self.require(self.root_radius <= room, "root_radius", f"does not fit the slot; at most {room:g} mm")
        least = 1e-3 * self.wall
        self.require(not 0 < self.root_radius < least, "root_radius", f"use 0 or at least {least:g} mm")
        if self.torque is None:
            self.require(self.line_load is not None, "line_load", "missing; give it, or torque")
            for key in ("loaded_length", "key_length"):
                self.require(getattr(self, key) is None, key, "serves only with torque; give torque too")
            return self
        self.require(self.shaft_diameter is not None, "shaft_diameter", "missing; torque needs it")
        self.require(width < (self.shaft_diameter or 0), "shaft_diameter", "must exceed the key's width")
        if self.line_load is None:
            self.require(bool(self.loaded_length or self.key_length), "loaded_length", "give it or key_length")
        else:
            alone = self.key_length is not None and self.loaded_length is None
            self.require(alone, "line_load", "torque also gives the wall's load; keep one of them")
        if self.key_length is not None:
            ends = 2 * self.elastic_length + width
            mend = f"the two hollow ends take {ends:g} mm; lengthen the key or shorten elastic_length"
            self.require(self.key_length > ends * 1.001, "key_length", mend)
            mend = f"at most the straight flank, {self.bearing_length:g} mm"
            self.require(self.averaging_length <= self.bearing_length, "peak_length", mend)
        return self

    @property
    def section(self) -> tuple[float, float]:
        """Width and height, as given or from the standard."""
        if self.width and self.height:
            return self.width, self.height
        width, height = standard_section(self.shaft_diameter or 0)
        return self.width or width, self.height or height

    @property
    def bearing_length(self) -> float:
        """The straight part of the whole key's flanks."""
        return (self.key_length or 0) - self.section[0]

    @property
    def averaging_length(self) -> float:
        return self.peak_length or min(self.section[0] / 4, self.bearing_length)

    @property
    def flank_force(self) -> float:
        return 2000 * (self.torque or 0) / (self.shaft_diameter or 1)

    @property
    def wall_load(self) -> float:
        """q = 2T/(d·l1) (eq. 1), unless it is given."""
        return self.line_load or self.flank_force / (self.loaded_length or self.bearing_length)

    @property
    def twist_compliance(self) -> float:
        """r²/(GJ): how far a unit force at the shaft's surface moves it, for each unit of length."""
        return 8 / (np.pi * self.material.shear_modulus * (self.shaft_diameter or 1) ** 2)

    def as_frame(self, variant: Variant | None = None) -> Frame:
        (width, height), steel = self.section, self.material
        sizes = self.elastic_length, (width - self.wall) / 2, self.wall, height
        return Frame(*sizes, self.wall_load, steel.E, steel.nu, variant or self.frame)


def foundation_load(x: Real, length: float, force: float, decay: float) -> Real:
    """q = F·λ·cosh λ(L − x)/sinh λL: a torsion bar on an elastic foundation, with λ² = k·r²/(GJ)."""
    return force * decay * (np.exp(-decay * x) + np.exp(decay * (x - 2 * length))) / -np.expm1(-2 * decay * length)


def evaluate(case: HollowKey) -> Handbook:
    book, frame, length = Handbook(), case.as_frame(), case.elastic_length
    book.add("deflection", frame.wall_deflection(length), "mm")
    book.add("wall_stress", frame.root_stress, "MPa")
    book.add("crown_displacement", frame.arch_displacement(np.pi / 2, outward=1, down=0), "mm")
    for variant in ("reduced", "refined"):
        book.add(f"{variant}_deflection", case.as_frame(variant).wall_deflection(length), "mm")
    book.add("line_load", case.wall_load, "N/mm")
    redundants = ("junction_shear", "N"), ("junction_thrust", "N"), ("junction_moment", "N·m")
    for (name, unit), value in zip(redundants, frame.redundants / [1, 1, 1000], strict=True):
        book.add(name, value, unit)
    book.add("root_moment", frame.wall_moment(0) / 1000, "N·m")

    x, angles = np.linspace(0, length, 21), np.linspace(0, np.pi, 25)
    deflection = [*map(frame.wall_deflection, x), *(frame.arch_displacement(a, 0, 1) for a in angles)]
    book.curves["frame"] = {
        "path [mm]": np.r_[x, length + frame.radius * angles],
        "moment [N·m]": np.r_[frame.wall_moment(x), frame.arch_moment(angles)] / 1000,
        "deflection [mm]": np.array(deflection),
    }
    width, height = case.section
    if not (case.width and case.height):
        book.notes.append(f"The section is {width:g} × {height:g} mm, from the standard for this shaft.")
    book.checks.append(Check.at_most("slot_open", max(deflection), width - 2 * case.wall, "mm"))
    if not book.checks[-1].passed:
        book.warnings.append("The slot would close under this load, and that contact is not modelled.")
    book.warnings += rotation_warning(
        "By the frame, the wall turns", np.abs(np.diff(deflection[:21]) / np.diff(x)).max()
    )
    if strength := case.material.strength:
        note = case.material.strength_note
        book.checks.append(Check.at_most("wall_yield", frame.root_stress, strength, "MPa", note))
    book.warnings += case.material.yield_warning("By the frame, the wall", frame.root_stress)
    if case.key_length:
        _add_whole_key(book, case)
    return book


def _add_whole_key(book: Handbook, case: HollowKey) -> None:
    """The key is a bed of springs, k = E·h/b. Hollow ends are taken to carry nothing."""
    (width, height), radius = case.section, (case.shaft_diameter or 0) / 2
    bed = case.material.E * height / width
    decay = np.sqrt(bed * case.twist_compliance)
    for name, idle in (("solid", 0), ("hollow", case.elastic_length)):
        length = case.bearing_length - 2 * idle
        x = np.linspace(0, min(case.averaging_length, length), 401)
        load = foundation_load(x, length, case.flank_force, decay)
        give = load[0] / bed + case.flank_force * case.twist_compliance * idle
        book.add(f"{name}_peak_load", np.trapezoid(load, x) / case.averaging_length, "N/mm")
        book.add(f"{name}_stiffness", (case.torque or 0) * radius / give, "N·m/rad")
    book.add("peak_load_ratio", book.values["hollow_peak_load"] / book.values["solid_peak_load"], "")
    book.notes.append(f"Peak loads are means over {case.averaging_length:g} mm of the shaft's flank.")
