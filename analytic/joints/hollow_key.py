"""The handbook's answer for a parallel key with hollow ends, and for the load along a whole key."""

from dataclasses import replace
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from jointlab.analytic import din743, parallel_keys
from jointlab.analytic.handbook import Check, Handbook, rotation_warning
from jointlab.analytic.inputs import (
    Case,
    Factor,
    Friction,
    Length,
    LengthOrZero,
    LineLoad,
    Moment,
    Real,
    Stress,
    Table,
    Torque,
    TorqueOrZero,
)
from jointlab.analytic.inputs.materials import Material
from jointlab.analytic.joints import shaft_fatigue
from jointlab.analytic.joints.key_frame import Frame, Variant

# A key's chamfer, in radii of its keyway.
CHAMFER = 1.6
WALL_POINTS = 21  # of the frame's curves, before those round the arch
SOLID_KEYS = ("keyway_radius", "hub_keyway_depth", "keyway_length", "friction", "clearance", "torque_exit")
LONG_KEY = 2  # in diameters of the shaft
WHOLE_KEY = "the whole key under the torque"  # the load case of every figure that is not one end's


class Keyway(NamedTuple):
    """Heights above the axis, the fillet's radius, and how far the shaft's keyway runs on beyond the flank."""

    floor: float
    mouth: float
    top: float  # of the key
    roof: float
    radius: float
    runout: float

    @property
    def chamfer(self) -> float:
        return CHAMFER * self.radius


class Strengths(Table):
    """The shaft's own, if they differ from the key's."""

    tensile_strength: Stress | None = None
    yield_strength: Stress | None = None


class HollowKey(Case):
    size_keys = ("width", "elastic_length", "shaft_diameter")
    load_keys = ("line_load", "torque", "frame")

    model: Literal["hollow_key"] = "hollow_key"
    width: Length | None = None
    height: Length | None = None
    wall: Length | None = None
    elastic_length: Length | None = None
    root_radius: LengthOrZero = 0
    frame: Variant = "full"
    line_load: LineLoad | None = None
    torque: Torque | None = None
    shaft_diameter: Length | None = None
    loaded_length: Length | None = None
    key_length: Length | None = None
    peak_length: Length | None = None
    hub_diameter: Length | None = None
    keyway_depth: Length | None = None
    hub_keyway_depth: Length | None = None
    keyway_radius: Length | None = None
    keyway_length: Length | None = None
    friction: Friction | None = None
    clearance: LengthOrZero | None = None
    torque_exit: Literal["rim", "near_face", "far_face"] | None = None
    material: Material
    # For the shaft's fatigue alone.
    bending_moment: Moment | None = None
    torque_amplitude: TorqueOrZero | None = None
    fatigue_safety: Factor | None = None
    shaft: Strengths | None = None

    @model_validator(mode="before")
    @classmethod
    def _loosen_in_3d(cls, data: Any) -> Any:
        return {"tolerance": 0.03} | data if isinstance(data, dict) and data.get("hub_diameter") else data

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in ("width", "height"):
            self.require(bool(getattr(self, key) or self.shaft_diameter), key, "give it or shaft_diameter")
        if self.wall:
            self._check_slot()
        else:
            for key in ("torque", "key_length"):
                self.require(bool(getattr(self, key)), key, "missing; a plain key needs it, and a hollow one its wall")
        self._check_load()
        if self.hub_diameter:
            self._check_solid()
        for key in SOLID_KEYS:
            self.require(
                bool(self.hub_diameter or not getattr(self, key)), key, "serves only in 3D; give hub_diameter too"
            )
        return self

    def _check_slot(self) -> None:
        self.require(bool(self.elastic_length), "elastic_length", "missing; give it, or remove wall for a plain key")
        width, (wall, length) = self.section[0], self.slot
        self.require(wall <= 0.499 * width, "wall", f"leaves no slot; keep it under {width / 2:g} mm")
        room = min(width / 2 - wall, length)
        self.require(self.root_radius <= room, "root_radius", f"does not fit the slot; at most {room:g} mm")
        self.require(not 0 < self.root_radius < 1e-3 * wall, "root_radius", f"use 0 or at least {1e-3 * wall:g} mm")

    def _check_load(self) -> None:
        width, height = self.section
        self.require(
            (self.keyway_depth or 0) < height, "keyway_depth", f"keep it under the key's height, {height:g} mm"
        )
        for key in (key for key in ("bending_moment", "torque_amplitude") if getattr(self, key)):
            self.require(self.torque is not None, key, "goes with torque and shaft_diameter; give those too")
        if self.torque is None:
            self.require(self.line_load is not None, "line_load", "missing; give it, or torque")
            for key in ("loaded_length", "key_length"):
                self.require(getattr(self, key) is None, key, "serves only with torque; give torque too")
            return
        self.require(self.shaft_diameter is not None, "shaft_diameter", "missing; torque needs it")
        self.require(width < (self.shaft_diameter or 0), "shaft_diameter", "must exceed the key's width")
        if self.line_load is None:
            self.require(bool(self.loaded_length or self.key_length), "loaded_length", "give it or key_length")
        else:
            alone = self.key_length is not None and self.loaded_length is None
            self.require(alone, "line_load", "torque also gives the wall's load; keep one of them")
        if self.key_length is not None:
            ends = 2 * self.slot[1] + width
            mend = (
                f"the two {self.kinds[-1]} ends take {ends:g} mm; lengthen the key"
                + " or shorten elastic_length" * bool(self.wall)
            )
            self.require(self.key_length > ends * 1.001, "key_length", mend)
            mend = f"at most the straight flank, {self.bearing_length:g} mm"
            self.require(self.averaging_length <= self.bearing_length, "peak_length", mend)

    def _check_solid(self) -> None:
        self.require(
            bool(self.key_length), "key_length", "missing; hub_diameter needs it, with torque and shaft_diameter"
        )
        for key, is_asked in (("plasticity", self.plasticity), ("contact", self.is_rough)):
            self.require(not is_asked, key, "is not modelled in 3D; remove it, or hub_diameter")
        (width, height), way, d = self.section, self.keyway, self.shaft_diameter or 0
        self.require(width <= 0.5 * d, "width", f"in 3D, at most half the shaft: {d / 2:g} mm")
        self.require(
            width / 500 <= way.radius <= width / 6,
            "keyway_radius",
            f"keep it within {width / 500:.3g}–{width / 6:.3g} mm",
        )
        flanks = way.mouth - way.floor - way.chamfer, way.top - way.chamfer - way.mouth
        mend = "leaves the key too little flank in the shaft or the hub; change it, or lessen keyway_radius"
        self.require(min(flanks) >= height / 10 and way.floor > d / 10, "keyway_depth", mend)
        self.require(way.roof >= way.top - 1e-9, "hub_keyway_depth", f"the key needs at least {way.top - d / 2:g} mm")
        least = 2.1 * np.hypot(way.roof, width / 2)
        self.require(
            least <= (self.hub_diameter or 0) <= 10 * d, "hub_diameter", f"keep it within {least:.4g}–{10 * d:g} mm"
        )
        mend = f"keep it within {self.bearing_length + width / 2:g}–{self.bearing_length + 10 * width:g} mm"
        self.require(0.249 * width <= way.runout <= 5 * width, "keyway_length", mend)
        self.require(
            width / 4 <= self.bearing_length <= 15 * width, "key_length", "in 3D, keep it within 1.25–16 widths"
        )
        self.require(
            (self.clearance or 0) <= width / 50, "clearance", f'at most {width / 50:g} mm; for µm write "40 um"'
        )

    @property
    def slot(self) -> tuple[float, float]:
        """The wall and its length, which are 0 in a plain key."""
        return (self.wall, self.elastic_length or 0) if self.wall else (0, 0)

    @property
    def kinds(self) -> tuple[str, ...]:
        """The whole keys that are compared. The last is the case's own."""
        return ("solid", "hollow") if self.wall else ("solid",)

    @property
    def keyway(self) -> "Keyway":
        (width, height), radius = self.section, (self.shaft_diameter or 0) / 2
        in_shaft, in_hub = parallel_keys.keyway_depths(width, height)
        floor = radius - (self.keyway_depth or in_shaft)
        roof = radius + self.hub_keyway_depth if self.hub_keyway_depth else floor + in_shaft + in_hub
        runout = ((self.keyway_length or self.key_length or 0) - self.bearing_length) / 2
        fillet = self.keyway_radius or parallel_keys.keyway_radius(width)
        return Keyway(floor, (radius**2 - width**2 / 4) ** 0.5, floor + height, roof, fillet, runout)

    @property
    def section(self) -> tuple[float, float]:
        """Width and height, as given or from the standard."""
        if self.width and self.height:
            return self.width, self.height
        width, height = parallel_keys.standard_section(self.shaft_diameter or 0)
        return self.width or width, self.height or height

    @property
    def bearing_length(self) -> float:
        """The straight part of the whole key's flanks."""
        return (self.key_length or 0) - self.section[0]

    @property
    def averaging_length(self) -> float:
        return self.peak_length or min(self.section[0] / 4, self.bearing_length)

    @property
    def greatest_torque(self) -> float:
        return (self.torque or 0) + (self.torque_amplitude or 0)

    @property
    def flank_force(self) -> float:
        return 2000 * self.greatest_torque / (self.shaft_diameter or 1)

    @property
    def even_share(self) -> float:
        """The torque's line load if it is spread evenly, q = 2T/(d·l1) (eq. 1)."""
        return self.flank_force / (self.loaded_length or self.bearing_length) if self.torque else 0

    @property
    def wall_load(self) -> float:
        """The line load for which the figures of one end are reported."""
        return self.line_load or self.even_share

    @property
    def checked_load(self) -> float:
        """The line load under which one end is checked, so that a small `line_load` cannot hide a great torque."""
        return max(self.wall_load, self.even_share)

    def one_end_under(self, load: float) -> str:
        """The name of a load case, for either of those two loads."""
        source = "line_load" if load == self.line_load else "an even share of the torque"
        return f"one end under {source}, {load:.4g} N/mm"

    @property
    def twist_compliance(self) -> float:
        """r²/(GJ): how far a unit force at the shaft's surface moves it, for each unit of length."""
        return 8 / (np.pi * self.material.shear_modulus * (self.shaft_diameter or 1) ** 2)

    def as_frame(self, variant: Variant | None = None) -> Frame:
        (width, height), steel = self.section, self.material
        wall, length = self.slot
        sizes = length, (width - wall) / 2, wall, height
        return Frame(*sizes, self.wall_load, steel.E, steel.nu, variant or self.frame)


def foundation_load(x: Real, length: float, force: float, decay: float) -> Real:
    """q = F·λ·cosh λ(L − x)/sinh λL: a torsion bar on an elastic foundation, with λ² = k·r²/(GJ)."""
    return force * decay * (np.exp(-decay * x) + np.exp(decay * (x - 2 * length))) / -np.expm1(-2 * decay * length)


def evaluate(case: HollowKey) -> Handbook:
    book = Handbook()
    if not (case.width and case.height):
        book.notes.append("The section is {:g} × {:g} mm, from the standard for this shaft.".format(*case.section))
    if case.wall:
        _add_frame(book, case)
        _check_frame(book, case)
    elif case.elastic_length:
        book.notes.append("Without a wall the key is plain, and elastic_length is ignored.")
    if case.key_length:
        _add_whole_key(book, case)
        _add_handbook_stresses(book, case)
    if case.hub_diameter:
        _add_keyway(book, case)
    if case.key_length:
        book.governs = dict.fromkeys(book.values, WHOLE_KEY) | book.governs
        book.checks = [replace(check, governs=check.governs or WHOLE_KEY) for check in book.checks]
    if case.wall and case.key_length:
        _tell_the_loads_apart(book, case)
    if case.shaft_diameter and case.torque:
        _check_the_shaft(book, case, case.shaft_diameter, case.torque)
    return book


def _check_the_shaft(book: Handbook, case: HollowKey, diameter: float, torque: float) -> None:
    """By its nominal stresses."""
    shaft = case.material.model_copy(update=case.shaft.model_dump(exclude_none=True) if case.shaft else {})
    if shaft.strength:
        moment = np.hypot(case.bending_moment or 0, 0.75**0.5 * case.greatest_torque)
        note = "; ".join(filter(None, ("its nominal stress, without the keyway", shaft.strength_note)))
        book.checks.append(
            Check.at_most("shaft_yield", 32_000 * moment / (np.pi * diameter**3), shaft.strength, "MPa", note)
        )
    if case.key_length and case.bearing_length > LONG_KEY * diameter:
        book.warnings.append(
            f"The key bears over more than {LONG_KEY} diameters. The formula's checks take its load as even, and it "
            "is far from that."
        )
    loads = (1000 * abs(each or 0) for each in (case.bending_moment, torque, case.torque_amplitude))
    keyway = shaft_fatigue.Section("the keyway", din743.of_a_key(diameter, shaft.tensile_strength or 0), *loads)
    shaft_fatigue.add(book, shaft, [keyway], case.fatigue_safety)
    if case.bending_moment:
        book.notes.append("The bending_moment counts only for the shaft's checks, which give a hollow end no credit.")


def _add_frame(book: Handbook, case: HollowKey) -> None:
    frame, length = case.as_frame(), case.slot[1]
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

    x, angles = np.linspace(0, length, WALL_POINTS), np.linspace(0, np.pi, 25)
    deflection = [*map(frame.wall_deflection, x), *(frame.arch_displacement(a, 0, 1) for a in angles)]
    book.curves["frame"] = {
        "path [mm]": np.r_[x, length + frame.radius * angles],
        "moment [N·m]": np.r_[frame.wall_moment(x), frame.arch_moment(angles)] / 1000,
        "deflection [mm]": np.array(deflection),
    }
    book.governs |= dict.fromkeys(book.values, case.one_end_under(case.wall_load))


def _check_frame(book: Handbook, case: HollowKey) -> None:
    """No formula tells how much of the torque a hollow end sheds, so it is taken to shed none."""
    scale = case.checked_load / case.wall_load  # the frame is linear
    load_case = case.one_end_under(case.checked_load)
    which_load = load_case if case.key_length else ""
    path, deflection = book.curves["frame"]["path [mm]"], scale * book.curves["frame"]["deflection [mm]"]

    gap = case.section[0] - 2 * case.slot[0]
    slot_open = Check.at_most("slot_open", deflection.max(), gap, "mm", which_load, governs=load_case)
    book.checks.append(slot_open)
    if not slot_open.passed:
        book.warnings.append("The slot would close under this load, and that contact is not modelled.")

    slopes = np.diff(deflection[:WALL_POINTS]) / np.diff(path[:WALL_POINTS])
    book.warnings += rotation_warning("By the frame, the wall turns", np.abs(slopes).max())

    stress = scale * book.values["wall_stress"]
    if strength := case.material.strength:
        note = "; ".join(filter(None, (which_load, case.material.strength_note)))
        book.checks.append(Check.at_most("wall_yield", stress, strength, "MPa", note, governs=load_case))
    place = f"the wall of {which_load}," if which_load else "the wall"
    book.warnings += case.material.yield_warning(f"By the frame, {place}", stress)


def _tell_the_loads_apart(book: Handbook, case: HollowKey) -> None:
    """One end and the whole key are two load cases in one report."""
    book.notes.append(
        f"The deflections and wall_stress are for {case.one_end_under(case.wall_load)}. The peak loads, the "
        f"stiffnesses and the other stresses are for {WHOLE_KEY}, {case.greatest_torque:g} N·m."
    )
    if case.line_load:
        book.warnings.append(
            f"line_load = {case.line_load:g} N/mm is given beside the torque, whose even share is "
            f"{case.even_share:.4g} N/mm. wall_yield and slot_open take the greater. Remove line_load if it is left "
            "over (--set line_load= does that)."
        )


def _add_whole_key(book: Handbook, case: HollowKey) -> None:
    """The key is a bed of springs, k = E·h/b. Hollow ends are taken to carry nothing."""
    (width, height), radius = case.section, (case.shaft_diameter or 0) / 2
    bed = case.material.E * height / width
    decay = np.sqrt(bed * case.twist_compliance)
    for name, idle in zip(case.kinds, (0, case.slot[1]), strict=False):
        length = case.bearing_length - 2 * idle
        x = np.linspace(0, min(case.averaging_length, length), 401)
        load = foundation_load(x, length, case.flank_force, decay)
        compliance = load[0] / bed + case.flank_force * case.twist_compliance * idle
        book.add(f"{name}_peak_load", np.trapezoid(load, x) / case.averaging_length, "N/mm")
        book.add(f"{name}_stiffness", case.greatest_torque * radius / compliance, "N·m/rad")
    if case.wall:
        book.add("peak_load_ratio", book.values["hollow_peak_load"] / book.values["solid_peak_load"], "")
    book.notes.append(f"Peak loads are means over {case.averaging_length:g} mm of the shaft's flank.")


def _add_handbook_stresses(book: Handbook, case: HollowKey) -> None:
    """The handbook spreads the load evenly along the straight flank, which is a load factor of 1."""
    (width, height), line_load = case.section, case.flank_force / case.bearing_length
    in_shaft = case.keyway_depth or parallel_keys.keyway_depths(width, height)[0]
    book.add("key_shear_stress", line_load / width, "MPa")
    book.add("bearing_pressure", line_load / min(in_shaft, height - in_shaft), "MPa")
    book.add("load_factor", 1, "")
    for check, (name, limit) in strength_limits(case).items():
        book.checks.append(Check.at_most(check, book.values[name], limit, "MPa", case.material.strength_note))


def strength_limits(case: HollowKey) -> dict[str, tuple[str, float]]:
    """By check: the stress that it holds, and to what."""
    strength = case.material.strength
    return (
        {"key_shear": ("key_shear_stress", strength / 3**0.5), "bearing": ("bearing_pressure", strength)}
        if strength
        else {}
    )


def _add_keyway(book: Handbook, case: HollowKey) -> None:
    d, way = case.shaft_diameter or 0, case.keyway
    stress = parallel_keys.peterson_factor(way.radius / d) * 16_000 * case.greatest_torque / (np.pi * d**3)
    book.add("keyway_stress", stress, "MPa")
    book.add("keyway_torsion_stress", stress, "MPa")
    book.notes.append(
        f"The keyway is {d / 2 - way.floor:g} mm deep in the shaft and {way.roof - d / 2:.3g} in the hub, with a "
        f"radius of {way.radius:g} mm. Peterson's factor is for a width of d/4 and a depth of d/8, without the key's "
        "own load."
    )
