"""Susmel and Taylor's notched specimens of En3B steel: their lives, and their shapes as custom models."""

import csv
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

DATA = Path(__file__).with_suffix(".csv")
STEEL = {"E": 200_000, "nu": 0.3, "yield_strength": 606.2}
WIDTH, HALF_LENGTH, THICKNESS = 25, 75, 6  # of a plate, in mm
RADIUS, NET_RADIUS = 4, 2.5  # of a bar
_FLANK = math.radians(30)  # half the angle of a V


@dataclass(frozen=True)
class Shape:
    kind: Literal["hole", "V", "U", "groove"]
    depth: float
    radius: float

    @property
    def is_bar(self) -> bool:
        return self.kind == "groove"

    def __str__(self) -> str:
        if self.kind == "hole":
            return f"plate, hole ⌀{2 * self.radius:g}"
        return f"bar, groove r {self.radius:g}" if self.is_bar else f"plate, {self.kind} notch r {self.radius:g}"


@dataclass(frozen=True)
class Test:
    """Stresses are nominal amplitudes: on the gross section of a plate, and on the net section of a bar."""

    series: str
    shape: Shape
    ratio: float
    phase: float
    tension: float
    torsion: float
    cycles: float


def tests() -> list[Test]:
    def shape(row: dict[str, str]) -> Shape:
        kind: Any = next(word for word in ("hole", "groove", "V", "U") if word in row["shape"])
        return Shape(kind, float(row["depth_mm"] or 0), float(row["root_radius_mm"]))

    rows = csv.DictReader(line for line in DATA.read_text("utf-8").splitlines() if not line.startswith("#"))
    numbers = ("R", "phase_deg", "sigma_a_MPa", "tau_a_MPa", "cycles")
    return [Test(row["series"], shape(row), *(float(row[key] or 0) for key in numbers)) for row in rows]


def _notch(shape: Shape, side: float) -> list[dict[str, Any]]:
    """From the root up to the side at x = `side`. A wide arc reaches it before it meets its flank."""
    root, r, flank = side - shape.depth, shape.radius, 0 if shape.kind == "U" else _FLANK
    arc = {"at": [root, 0], "edge": "notch", "centre": [root + r, 0]}
    rise, height = r * (1 - math.sin(flank)), r * math.cos(flank)
    if rise >= shape.depth:
        return [arc, {"at": [side, math.sqrt(r**2 - (r - shape.depth) ** 2)]}]
    return [arc, {"at": [root + rise, height]}, {"at": [side, height + (shape.depth - rise) * math.tan(flank)]}]


def case(shape: Shape, tension: float = 0, torsion: float = 0) -> dict[str, Any]:
    """Its upper half, under nominal stresses. A plate's end is free to turn."""
    side, top = (RADIUS, 6 * RADIUS) if shape.is_bar else (WIDTH / (2 if shape.kind == "hole" else 1), HALF_LENGTH)
    supports: list[dict[str, Any]] = [{"on": ["specimen.base"], "fix": "y"}]
    outline: list[dict[str, Any]]
    if shape.kind == "hole":
        outline = [{"at": [shape.radius, 0], "edge": "base"}, {"at": [side, 0]}, {"at": [side, top], "edge": "end"}]
        outline += [{"at": [0, top], "edge": "middle"}, {"at": [0, shape.radius], "edge": "notch", "centre": [0, 0]}]
        supports.append({"on": ["specimen.middle"], "fix": "x"})
    else:
        outline = [{"at": [0, 0], "edge": "base"}, *_notch(shape, side), {"at": [side, top], "edge": "end"}]
        outline.append({"at": [0, top]})
    if shape.kind in ("V", "U"):  # it only keeps the plate from drifting, and carries nothing
        outline[-1:] = [{"at": [0, top], "edge": "corner"}, {"at": [0, top - 0.1]}]
        supports.append({"on": ["specimen.corner"], "fix": "x"})

    loads: list[dict[str, Any]] = [
        {"on": ["specimen.end"], "pressure": -tension * (NET_RADIUS / RADIUS) ** (2 * shape.is_bar)}
    ]
    if torsion:  # the whole bar, since a plane of symmetry would have to hold it from turning
        below: list[dict[str, Any]] = [{"at": [point["at"][0], -point["at"][1]]} for point in outline[2:][::-1]]
        below[0]["edge"], below[-1] = "base", below[-1] | {"edge": "notch", "centre": outline[1]["centre"]}
        outline, supports = [*below, *outline[1:]], [{"on": ["specimen.base"], "fix": "all"}]
        loads.append({"on": ["specimen.end"], "torque": torsion * math.pi * NET_RADIUS**3 / 2 / 1000})
    kind = {"kind": "axisymmetric"} if shape.is_bar else {"kind": "plane_stress", "thickness": THICKNESS}
    return {
        "model": "custom",
        **kind,
        "bodies": {"specimen": STEEL | {"outline": outline}},
        "supports": supports,
        "loads": loads,
    }
