"""The keys of a press-fit case, and the shapes that they may describe.

z runs along the axis from the hub's left face (0) to its right face (`length`).
"""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from jointlab.analytic import iso286, polygon
from jointlab.analytic.conductance import JointConductance
from jointlab.analytic.inputs import (
    ROOM_TEMPERATURE,
    Array,
    Case,
    Conductance,
    Factor,
    FilePath,
    ForceOrZero,
    Fraction,
    Friction,
    Length,
    LengthOrZero,
    Roughness,
    SignedLength,
    Speed,
    Table,
    Temperature,
    TorqueOrZero,
)
from jointlab.analytic.inputs.materials import Material

EDGE_ZONE = 0.02  # of the diameter
SMALLEST_FEATURE = 1e-4  # of the diameter


class Part(Material):
    roughness: Roughness = 0
    temperature: Temperature = ROOM_TEMPERATURE

    @property
    def thermal_strain(self) -> float:
        return (self.expansion or 0) * (self.temperature - ROOM_TEMPERATURE)


class Shoulder(Table):
    """A larger diameter that follows the right overhang. It does not bear on the hub's face."""

    diameter: Length
    length: Length
    radius: LengthOrZero = 0


class Groove(Table):
    """A circular relief groove at the hub's edge, which reaches `undercut` beneath the hub."""

    width: Length
    depth: Length
    undercut: LengthOrZero = 0
    side: Literal["both", "left", "right"] = "both"


class Seat(Table):
    """A raised seat, centred under the hub. Beside it the shaft is `height` less in radius."""

    length: Length
    height: Length
    radius: LengthOrZero = 0


class Shaft(Part):
    bore: LengthOrZero = 0
    overhang: LengthOrZero = 0
    overhang_left: LengthOrZero | None = None
    overhang_right: LengthOrZero | None = None
    shoulder: Shoulder | None = None
    groove: Groove | None = None
    seat: Seat | None = None

    @property
    def overhangs(self) -> tuple[float, float]:
        left, right = self.overhang_left, self.overhang_right
        return self.overhang if left is None else left, self.overhang if right is None else right


class Step(Table):
    length: Length
    outer_diameter: Length


class Hub(Part):
    outer_diameter: Length | None = None
    steps: Annotated[tuple[Step, ...], Field(min_length=1, max_length=50)] | None = None
    outline: Annotated[tuple[tuple[SignedLength, Length], ...], Field(min_length=2, max_length=100)] | None = None
    edge_radius: LengthOrZero = 0
    chamfer: LengthOrZero = 0


class Scatter(Table):
    """How sizes and friction vary from part to part, for `jointlab design`."""

    sizes: Literal["normal", "uniform"] = "normal"
    friction: Fraction = 0.15


class Joining(Table):
    """The parts' temperatures as the hub goes on, and how well heat passes between them."""

    hub_temperature: Temperature = ROOM_TEMPERATURE
    shaft_temperature: Temperature = ROOM_TEMPERATURE
    conductance: Conductance | None = None
    gap_conductance: Conductance | None = None


class PressFit(Case):
    shorthands = (("material", Material),)
    size_keys = ("diameter", "length")
    slow_keys = ("plasticity", "joining")
    load_keys = (
        "interference",
        "radial_interference",
        "fit",
        "friction",
        "speed",
        "assembly_factor",
        "hub.temperature",
        "shaft.temperature",
    )

    model: Literal["press_fit"] = "press_fit"
    diameter: Length
    length: Length
    interference: SignedLength | None = None
    radial_interference: SignedLength | None = None
    fit: str | None = None
    assembly: Literal["ideal", "heat", "press"] = "ideal"
    friction: Friction = 0.15
    assembly_factor: Factor = 1
    smoothing: Fraction = 0.4
    torque: TorqueOrZero = 0
    axial_force: ForceOrZero = 0
    slip_safety: Factor = 1
    yield_safety: Factor = 1
    speed: Speed = 0
    joining_clearance: LengthOrZero | None = None
    mesh: Annotated[str, FilePath()] | None = None
    shaft: Shaft
    hub: Hub
    scatter: Scatter | None = None
    joining: Joining | None = None

    @model_validator(mode="before")
    @classmethod
    def _share_material(cls, data: Any) -> Any:
        """A material at the top of the case stands for both parts."""
        if not isinstance(data, dict) or "material" not in data:
            return data
        data = dict(data)
        shared = data.pop("material") or {}
        shared = {"material": shared} if isinstance(shared, str) else shared
        for name in ("shaft", "hub"):
            part = data.get(name, {})
            if isinstance(part, dict) and "material" not in part:
                data[name] = {**shared, **part}
        return data

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require_one_of("interference", "radial_interference", "fit")
        mend = 'over a fifth of the diameter, which no elastic joint has; for µm write "40 um"'
        self.require(abs(self.interferences[1]) <= self.diameter / 5, self._interference_key, mend)
        self.require(0.01 <= self.length / self.diameter <= 50, "length", "keep it within 0.01–50 diameters")
        self._check_hub()
        self._check_shaft()
        for name, part in self.parts.items():
            warm = part.temperature != ROOM_TEMPERATURE
            self.require(not warm or part.expansion is not None, f"{name}.expansion", "temperature needs it")
            self.require(not self.speed or part.density is not None, f"{name}.density", "speed needs it")
        if self.cools:
            self._check_joining()
        loaded = self.torque > 0 or self.axial_force > 0
        self.require(not loaded or self.friction >= 1e-3, "friction", "a load needs at least 0.001")
        return self

    def _check_joining(self) -> None:
        for name, part in self.parts.items():
            for key in ("expansion", "density", "conductivity", "specific_heat"):
                mend = 'missing; [joining] needs it, or a name such as material = "steel"'
                self.require(getattr(part, key) is not None or bool(part.constant(key)), f"{name}.{key}", mend)
        if self.clearance_when_joined > 0:
            return
        hot, cold = self.joining_temperatures["hub"], self.joining_temperatures["shaft"]
        name, now, sign = ("shaft", cold, -1) if cold < ROOM_TEMPERATURE >= hot else ("hub", hot, 1)
        growth = sign * (self.parts[name].expansion or 1e-30) * self.diameter
        bare, easy = (now + (play - self.clearance_when_joined) / growth for play in (0, self.play))
        mend = (
            f"the hub does not go on; that needs {bare:.0f} °C, and {easy:.0f} °C for {1000 * self.play:.0f} µm of play"
        )
        self.require(False, f"joining.{name}_temperature", mend + "; so heat the hub too" * (easy < -196))

    def _require_drawable(self, key: str, size: float) -> None:
        least = SMALLEST_FEATURE * self.diameter
        self.require(size == 0 or size >= least, key, f"too small to mesh; use 0 or at least {least:.3g} mm")

    def _check_hub(self) -> None:
        hub, d = self.hub, self.diameter
        given = [key for key in ("outer_diameter", "steps", "outline") if getattr(hub, key) is not None]
        self.require(bool(given), "hub.outer_diameter", "missing; give it, or hub.steps or hub.outline")
        key = f"hub.{given[-1]}"
        self.require(len(given) == 1, key, f"hub.{given[0]} also gives the hub's shape; keep one")
        if hub.steps:
            total = sum(step.length for step in hub.steps)
            mend = f"their lengths add up to {total:g} mm; make that equal length, {self.length:g} mm"
            self.require(abs(total - self.length) <= 1e-6 * self.length, key, mend)
        outside = self.hub_outside
        mend = f"the hub needs a wall; keep its outside between {1.01 * d:g} and {100 * d:g} mm"
        self.require(outside[:, 1].min() >= 1.01 * d and outside[:, 1].max() <= 100 * d, key, mend)
        mend = f"start it on the left face (z = 0) and end it on the right (z = {self.length:g})"
        self.require(outside[0, 0] == 0 and outside[-1, 0] == self.length, key, mend)
        crossing = polygon.first_crossing(np.vstack([outside, [[self.length, d], [0, d]]]))
        if crossing:
            sides = " and ".join(str(side + 1) for side in crossing)
            self.require(False, key, f"it crosses itself on the sides after points {sides}; reorder them")
        self.require(not (hub.edge_radius and hub.chamfer), "hub.chamfer", "keep it or hub.edge_radius")
        room = min(0.45 * self.length, 0.45 * (outside[:, 1].min() - d))
        for name in ("edge_radius", "chamfer"):
            self.require(getattr(hub, name) <= room, f"hub.{name}", f"does not fit; at most {room:.4g} mm")
            self._require_drawable(f"hub.{name}", getattr(hub, name))

    def _check_shaft(self) -> None:
        shaft, d = self.shaft, self.diameter
        self.require(shaft.bore <= 0.99 * d, "shaft.bore", f"the shaft needs a wall; at most {0.99 * d:g} mm")
        for name in ("bore", "overhang", "overhang_left", "overhang_right"):
            self._require_drawable(f"shaft.{name}", getattr(shaft, name) or 0)
        wall, (left, right) = (d - shaft.bore) / 2, shaft.overhangs
        self.require(not (shaft.groove and shaft.seat), "shaft.seat", "keep it or shaft.groove")
        if groove := shaft.groove:
            room = min(groove.width / 2, 0.9 * wall)
            mend = f"at most half the width and less than the wall: {room:.4g} mm"
            self.require(groove.depth <= room, "shaft.groove.depth", mend)
            room = min(groove.width, self.length / 4)
            self.require(groove.undercut <= room, "shaft.groove.undercut", f"at most {room:.4g} mm")
            room = {"both": min(left, right), "left": left, "right": right}[groove.side]
            fits = groove.width - groove.undercut <= room
            self.require(fits, "shaft.groove.width", "runs past the overhang; lengthen shaft.overhang")
        if seat := shaft.seat:
            self.require(seat.height <= 0.9 * wall, "shaft.seat.height", f"at most {0.9 * wall:.4g} mm")
            self.require(seat.radius <= seat.height, "shaft.seat.radius", "at most the seat's height")
            fits = self.length / 2 <= seat.length < self.length + 2 * (min(left, right) - seat.radius)
            self.require(fits, "shaft.seat.length", "must cover half the hub and end within shaft.overhang")
        if shoulder := shaft.shoulder:
            rise = (shoulder.diameter - d) / 2 + (seat.height if seat else 0)
            self.require(shoulder.diameter > d, "shaft.shoulder.diameter", f"must exceed {d:g} mm")
            used = self.seat_span[1] - self.length + seat.radius if seat else 0
            if groove and groove.side != "left":
                used = groove.width - groove.undercut
            room = min(rise, right - used + (0 if seat or groove else self.hub.chamfer))
            mend = f"does not fit beside the hub; at most {room:.4g} mm, or lengthen the right overhang"
            self.require(shoulder.radius <= room, "shaft.shoulder.radius", mend)

    def doubts(self) -> Iterator[tuple[str, str]]:
        yield from super().doubts()
        size = abs(self.interferences[1])
        strain = size / self.diameter
        if self.fit is None and (strain > 0.05 or (strain >= 0.01 and size >= 3)):
            yield self._interference_key, "µm"

    @property
    def _interference_key(self) -> str:
        return next(k for k in ("interference", "radial_interference", "fit") if getattr(self, k) is not None)

    @property
    def parts(self) -> dict[str, Part]:
        return {"shaft": self.shaft, "hub": self.hub}

    @property
    def interferences(self) -> tuple[float, float]:
        """The least and the greatest interference on the diameter as made, in mm."""
        if self.fit is not None:
            fit = iso286.fit(self.diameter, self.fit)
            return -fit.max_clearance / 1000, -fit.min_clearance / 1000
        size = self.interference if self.interference is not None else 2 * (self.radial_interference or 0)
        return size, size

    @property
    def can_slide_off(self) -> bool:
        """Whether the forces that slide the hub off are wanted."""
        return self.axial_force > 0 or self.assembly == "press"

    @property
    def edge_zone(self) -> float:
        """The radius round a singular edge inside which no stress is read."""
        wall = min((self.diameter - self.shaft.bore) / 2, self.hub_wall)
        return min(EDGE_ZONE * self.diameter, wall / 4, self.length / 10)

    @property
    def hub_wall(self) -> float:
        return (float(self.hub_outside[:, 1].min()) - self.diameter) / 2

    @property
    def smoothing_loss(self) -> float:
        """Interference lost as the roughness peaks flatten, in mm."""
        if self.contact == "rough" and self.rough_layer and self.rough_layer.closure:
            return 2 * self.rough_layer.closure
        return self.smoothing * (self.shaft.roughness + self.hub.roughness) / 1000

    @property
    def effective_interferences(self) -> tuple[float, float]:
        least, greatest = self.interferences
        return least - self.smoothing_loss, greatest - self.smoothing_loss

    @property
    def cools(self) -> bool:
        """Whether the heat of assembly is followed as it flows."""
        return self.assembly == "heat" and self.joining is not None

    @property
    def joining_temperatures(self) -> dict[str, float]:
        joining = self.joining or Joining()
        return {"shaft": joining.shaft_temperature, "hub": joining.hub_temperature}

    @property
    def clearance_when_joined(self) -> float:
        """On the diameter, for the tightest pair."""
        shaft, hub = (
            (self.parts[n].expansion or 0) * (t - ROOM_TEMPERATURE) for n, t in self.joining_temperatures.items()
        )
        return self.diameter * (hub - shaft) - self.interferences[1]

    @property
    def play(self) -> float:
        return self.diameter / 1000 if self.joining_clearance is None else self.joining_clearance

    @property
    def conductance(self) -> JointConductance:
        joining, rz = self.joining or Joining(), (self.shaft.roughness, self.hub.roughness)
        return JointConductance.between(self.shaft, self.hub, joining.conductance, joining.gap_conductance, rz)

    @property
    def is_rough(self) -> bool:
        return self.contact == "rough" and self.smoothing_loss > 0

    @property
    def fe_interferences(self) -> tuple[float, float]:
        """A rough layer takes its own share of the interference."""
        return self.interferences if self.is_rough else self.effective_interferences

    @property
    def outside_din_7190(self) -> str:
        """Which condition of the standard's elastic-plastic method fails, if any."""
        alike = np.allclose([self.shaft.E, self.shaft.nu], [self.hub.E, self.hub.nu], rtol=0.03)
        conditions = {
            "a solid shaft": not self.shaft.bore,
            "the same E and nu in both parts": alike,
            "the hub's yield_strength": self.hub.strength,
            "a joint at rest": not self.speed,
        }
        return next((condition for condition, holds in conditions.items() if not holds), "")

    @property
    def follows_din_7190(self) -> bool:
        return bool(self.plasticity) and not self.outside_din_7190

    @property
    def hub_outside(self) -> Array:
        """Rows of (z, diameter) round the hub's outside, from its left face to its right."""
        if self.hub.outline:
            points = np.array(self.hub.outline)
            if np.isclose(points[0, 0], self.length) and points[-1, 0] == 0:
                points = points[::-1]
        else:
            steps = self.hub.steps or (Step(length=self.length, outer_diameter=self.hub.outer_diameter or 0),)
            ends = np.cumsum([0, *(step.length for step in steps)])
            diameters = np.repeat([step.outer_diameter for step in steps], 2)
            points = np.column_stack([np.repeat(ends, 2)[1:-1], diameters])
        points[np.isclose(points[:, 0], self.length, rtol=1e-6, atol=0), 0] = self.length
        return points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]

    @property
    def seat_span(self) -> tuple[float, float]:
        """From where to where the shaft has the full diameter."""
        shaft = self.shaft
        left, right = -shaft.overhangs[0], self.length + shaft.overhangs[1]
        if shaft.seat:
            return (self.length - shaft.seat.length) / 2, (self.length + shaft.seat.length) / 2
        if groove := shaft.groove:
            left = groove.undercut if groove.side != "right" else left
            right = self.length - groove.undercut if groove.side != "left" else right
        return left, right
