"""Plane regions bounded by named lines, arcs and splines, and the dimensioned sketches made of them.

Axisymmetric sections use x for the radius and y for the axis.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal, Self

import numpy as np

from jointlab.analytic.inputs import Array

Point = tuple[float, float]


@dataclass(frozen=True)
class Edge:
    """A line; given a `centre`, the shorter arc; or the stretch `span` of a spline `via` some points."""

    start: Point
    end: Point
    name: str = ""
    centre: Point | None = None
    via: tuple[Point, ...] = ()
    span: tuple[float, float] = (0.0, 1.0)

    @property
    def is_straight(self) -> bool:
        return not (self.centre or self.via)

    @property
    def radius(self) -> float:
        return math.dist(self.start, self.centre) if self.centre else math.inf

    @property
    def _turn(self) -> float:
        centre = complex(*(self.centre or (0, 0)))
        return float(np.angle((complex(*self.end) - centre) / (complex(*self.start) - centre)))

    @cached_property
    def length(self) -> float:
        if self.via:
            return float(np.linalg.norm(np.diff(self.at(np.linspace(0, 1, 129)), axis=0), axis=1).sum())
        return self.radius * abs(self._turn) if self.centre else math.dist(self.start, self.end)

    def at(self, fraction: Array) -> Array:
        """Points at fractions of the length."""
        if self.via:
            return _spline(self.via)(self.span[0] + (self.span[1] - self.span[0]) * fraction)
        start = complex(*self.start)
        if self.centre:
            points = start + (start - complex(*self.centre)) * np.expm1(1j * self._turn * fraction)
        else:
            points = start + (complex(*self.end) - start) * fraction
        return np.column_stack([points.real, points.imag])

    def point(self, fraction: float) -> Point:
        x, y = self.start if fraction == 0 else self.end if fraction == 1 else self.at(np.array([fraction]))[0].tolist()
        return x, y

    def direction(self, fraction: float) -> complex:
        """The unit tangent, as a complex number."""
        before, after = (
            self.at(fraction + np.array([-1e-5, 1e-5])) @ [1, 1j]
            if not self.is_straight
            else (complex(*self.start), complex(*self.end))
        )
        return complex((after - before) / abs(after - before))

    def samples(self, per_curve: int = 24) -> Array:
        """Enough points to draw it, without its end."""
        return self.at(np.linspace(0, 1, 1 if self.is_straight else per_curve * (4 if self.via else 1), endpoint=False))

    def piece(self, first: float, last: float) -> "Edge":
        """The stretch between two fractions, which runs backwards if they fall."""
        low, high = (self.span[0] + (self.span[1] - self.span[0]) * fraction for fraction in (first, last))
        return replace(self, start=self.point(first), end=self.point(last), span=(low, high) if self.via else self.span)

    def nearest(self, point: Point) -> tuple[float, float]:
        """The fraction at which the edge comes nearest to a point, and how near."""
        fractions = np.linspace(0, 1, 65)
        for _ in range(9):
            distances = np.linalg.norm(self.at(fractions) - point, axis=1)
            best, step = float(fractions[np.argmin(distances)]), fractions[1] - fractions[0]
            fractions = np.linspace(max(best - step, 0), min(best + step, 1), 65)
        return best, float(distances.min())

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


@lru_cache(maxsize=256)
def _spline(points: tuple[Point, ...]) -> Callable[[Array], Array]:
    from scipy.interpolate import CubicSpline

    distance = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
    return CubicSpline(distance / distance[-1], points, bc_type="periodic" if points[0] == points[-1] else "not-a-knot")


def signed_area(polygon: Array) -> float:
    """Positive if it runs anticlockwise."""
    x, y = (polygon - polygon[0]).T
    return float(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def polygon_of(loop: Loop, per_curve: int = 24) -> Array:
    return np.vstack([edge.samples(per_curve) for edge in loop])


def wound(loop: Loop, anticlockwise: bool) -> Loop:
    is_right = (signed_area(polygon_of(loop)) > 0) == anticlockwise
    return loop if is_right else tuple(edge.piece(1, 0) for edge in reversed(loop))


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

    def polygons(self, per_curve: int = 24) -> list[Array]:
        return [polygon_of(loop, per_curve) for loop in self.loops]

    def named(self, names: str) -> list[Edge]:
        """The edges with any of the names, which are joined by +; or all, for no name."""
        wanted = set(names.split("+"))
        return [edge for edge in self.edges if not names or edge.name in wanted]

    @cached_property
    def extent(self) -> float:
        return float(np.ptp(polygon_of(self.loops[0]), axis=0).max())

    def with_body_on_left(self) -> "Region":
        return Region(self.name, tuple(wound(loop, index == 0) for index, loop in enumerate(self.loops)))


@dataclass(frozen=True)
class Dimension:
    """A dimension line, drawn `offset` (a share of the sketch's size) to the left of start → end."""

    start: Point
    end: Point
    label: str
    offset: float = 0.08


@dataclass(frozen=True)
class Arrow:
    """A load that points at `tip` or, if it `pulls`, away from there."""

    tip: Point
    direction: Point
    label: str = ""
    pulls: bool = False


@dataclass(frozen=True)
class Mark:
    """Some edges, drawn in the style of their part in the model, with words beside them."""

    edges: tuple[Edge, ...]
    role: Literal["named", "support", "load", "contact", "line"]
    label: str = ""


@dataclass(frozen=True)
class Sketch:
    """A joint's section. One that is `revolved` about x = 0 is drawn on both sides of that axis."""

    regions: tuple[Region, ...]
    dimensions: tuple[Dimension, ...]
    arrows: tuple[Arrow, ...] = ()
    revolved: bool = False
    marks: tuple[Mark, ...] = ()  # a sketch with these is drawn to scale on axes, and on one side only
    lies_down: bool = False  # y is drawn from left to right, as a shaft's axis usually is. Its fields follow it


def across(diameter: float, y: float, offset: float) -> Dimension:
    """The dimension of a diameter at height `y`."""
    return Dimension((-diameter / 2, y), (diameter / 2, y), f"⌀{diameter:g}", offset)
