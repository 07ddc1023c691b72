"""Plane regions bounded by named lines and arcs, and the dimensioned sketches made of them.

Axisymmetric sections use x for the radius and y for the axis.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from jointlab.analytic.inputs import Array

Point = tuple[float, float]


@dataclass(frozen=True)
class Edge:
    """A line or, given a `centre`, the shorter arc between two points."""

    start: Point
    end: Point
    name: str = ""
    centre: Point | None = None

    @property
    def radius(self) -> float:
        return math.dist(self.start, self.centre) if self.centre else math.inf

    @property
    def _turn(self) -> float:
        centre = complex(*(self.centre or (0, 0)))
        return float(np.angle((complex(*self.end) - centre) / (complex(*self.start) - centre)))

    @property
    def length(self) -> float:
        return self.radius * abs(self._turn) if self.centre else math.dist(self.start, self.end)

    def at(self, fraction: Array) -> Array:
        """Points at fractions of the length."""
        start = complex(*self.start)
        if self.centre:
            points = start + (start - complex(*self.centre)) * np.expm1(1j * self._turn * fraction)
        else:
            points = start + (complex(*self.end) - start) * fraction
        return np.column_stack([points.real, points.imag])

    def split(self, axis: int, positions: Iterable[float]) -> list["Edge"]:
        """Cut where a coordinate takes the given values. It must be monotonic along the edge."""
        first, last = self.start[axis], self.end[axis]
        margin = 1e-10 * max(abs(first), abs(last))
        inside = {p for p in positions if min(first, last) + margin < p < max(first, last) - margin}
        cuts = [self._point_where(axis, p) for p in sorted(inside, reverse=last < first)]
        ends = zip([self.start, *cuts], [*cuts, self.end], strict=True)
        return [replace(self, start=a, end=b) for a, b in ends if math.dist(a, b) > margin]

    def _point_where(self, axis: int, position: float) -> Point:
        other = 1 - axis
        if self.centre:
            side = self.at(np.array([0.5]))[0, other] - self.centre[other]
            reach = math.sqrt(max(self.radius**2 - (position - self.centre[axis]) ** 2, 0))
            across = self.centre[other] + math.copysign(reach, side)
        else:
            along = (position - self.start[axis]) / (self.end[axis] - self.start[axis])
            across = self.start[other] + along * (self.end[other] - self.start[other])
        return (position, across) if axis == 0 else (across, position)


Loop = tuple[Edge, ...]


class Pen:
    """Draws one closed loop. Strokes of no length are skipped, so a zero radius needs no special case."""

    def __init__(self, x: float, y: float) -> None:
        self._first = self._here = (float(x), float(y))
        self._edges: list[Edge] = []

    def to(self, x: float, y: float, name: str = "", centre: Point | None = None) -> Self:
        if math.dist(self._here, (x, y)) > 1e-11 * max(abs(x), abs(y)):
            self._edges.append(Edge(self._here, (float(x), float(y)), name, centre))
            self._here = self._edges[-1].end
        return self

    def close(self, name: str = "") -> Loop:
        return tuple(self.to(*self._first, name)._edges)


@dataclass(frozen=True)
class Region:
    """One body: its outer loop, then its holes."""

    name: str
    loops: tuple[Loop, ...]

    @property
    def edges(self) -> list[Edge]:
        return [edge for loop in self.loops for edge in loop]

    def polygons(self) -> list[Array]:
        """Each loop as points, for drawing."""
        return [
            np.vstack([edge.at(np.linspace(0, 1, 24 if edge.centre else 1, endpoint=False)) for edge in loop])
            for loop in self.loops
        ]


@dataclass(frozen=True)
class Dimension:
    """A dimension line, drawn `offset` (a share of the sketch's size) to the left of start → end."""

    start: Point
    end: Point
    label: str
    offset: float = 0.08


@dataclass(frozen=True)
class Arrow:
    """A load that points at `tip`."""

    tip: Point
    direction: Point
    label: str = ""


@dataclass(frozen=True)
class Sketch:
    """A joint's section. One that is `revolved` about x = 0 is drawn on both sides of that axis."""

    regions: tuple[Region, ...]
    dimensions: tuple[Dimension, ...]
    arrows: tuple[Arrow, ...] = ()
    revolved: bool = False


def across(diameter: float, y: float, offset: float) -> Dimension:
    """The dimension of a diameter at height `y`."""
    return Dimension((-diameter / 2, y), (diameter / 2, y), f"⌀{diameter:g}", offset)
