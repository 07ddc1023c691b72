"""How large elements are, from place to place and from one refinement level to the next."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.meshes.geometry import Edge, Point, Region

REFINEMENT_RATIO = 1.5
# A solid grows with the cube of its ratio, so it takes the least that Celik et al. (2008) allow.
SOLID_RATIO = 1.3
# Elements at a singular point shrink faster, so that the point does not hold back the rest.
SINGULAR_RATIO = 3.0
# Below this share of the model's size, round-off spoils the triangulation.
FINEST = 2e-8
# With more, each point is compared only with those that can rule near it.
FEW_SPOTS = 60


@dataclass(frozen=True)
class Spot:
    """A box inside which elements have `size`. They grow with their distance from it."""

    low: Point
    high: Point
    size: float
    singular: bool = False
    deep: bool = False  # fine enough for the exponent of a singular field to be read

    @classmethod
    def around(cls, points: Array | Iterable[Point], size: float) -> "Spot":
        corners = np.array(list(points), dtype=float)
        return cls(tuple(corners.min(axis=0)), tuple(corners.max(axis=0)), size)

    @classmethod
    def along(cls, edge: Edge, size: float) -> "Spot":
        return cls.around(edge.at(np.linspace(0, 1, 9)), size)

    @classmethod
    def corner(cls, point: Point, size: float) -> "Spot":
        return cls(point, point, size, singular=True)


@dataclass(frozen=True)
class Sizing:
    largest: float
    spots: tuple[Spot, ...] = ()
    growth: float = 0.7

    def refined(self, level: int, regions: Iterable[Region]) -> "Sizing":
        """The sizing at a level, with every arc of the regions resolved as well."""
        edges = [edge for region in regions for edge in region.edges]
        extent = np.ptp([edge.start for edge in edges], axis=0).max()
        arcs = [Spot.around(e.at(np.linspace(0, 1, 5)), e.radius / 2) for e in edges if e.centre]
        shrink = REFINEMENT_RATIO**level
        spots = tuple(
            replace(s, size=max(s.size / (SINGULAR_RATIO**level if s.singular else shrink), FINEST * extent))
            for s in (*self.spots, *arcs)
        )
        return Sizing(self.largest / shrink, spots, self.growth / shrink)

    @cached_property
    def _boxes(self) -> Array:
        return np.reshape([(*s.low, *s.high, s.size) for s in self.spots], (-1, 5)).T[..., None]

    def at(self, points: Array) -> Array:
        if len(self.spots) > FEW_SPOTS and len(points) > 256:
            return np.concatenate([self.at(batch) for batch in np.array_split(points, len(points) // 128)])
        boxes = self._boxes
        if len(self.spots) > FEW_SPOTS:
            boxes = _ruling(boxes, self.growth, points.min(axis=0), points.max(axis=0))
        (left, bottom, right, top, size), (x, y) = boxes, points.T
        distance = np.hypot(x - np.minimum(np.maximum(x, left), right), y - np.minimum(np.maximum(y, bottom), top))
        return (size + self.growth * distance).min(axis=0, initial=self.largest)

    def field(self, low: Array, high: Array) -> Callable[[float, float], float]:
        """The size at one point of a box, for a mesher that asks point by point among many spots."""
        return _Quadrant(self, self._boxes, low, high).size_at

    def divide(self, edge: Edge) -> Array:
        """The fractions of an edge's length at which its elements meet, both ends included."""
        samples, length = np.linspace(0, 1, 9), edge.length
        size = self.at(edge.at(samples))
        while True:
            elements = (samples[1:] - samples[:-1]) * length * 2 / (size[:-1] + size[1:])
            coarse = elements > 0.3
            if not coarse.any() or len(samples) > 200_000:
                break
            between = (samples[:-1] + samples[1:])[coarse] / 2
            order = np.argsort(samples := np.concatenate([samples, between]), kind="stable")
            samples, size = samples[order], np.concatenate([size, self.at(edge.at(between))])[order]
        total = np.r_[0, np.cumsum(elements)]
        count = max(int(np.ceil(total[-1] - 0.2137)), 1)  # an odd offset keeps round sizes off the tie
        return np.interp(np.linspace(0, total[-1], min(count, 10**6) + 1), total, samples)


def _ruling(boxes: Array, growth: float, low: Array, high: Array) -> Array:
    """The spots that may give the least size somewhere between two corners."""
    lows, highs, size = boxes[:2, :, 0].T, boxes[2:4, :, 0].T, boxes[4, :, 0]
    nearest = np.hypot(*np.maximum(np.maximum(lows - high, low - highs), 0).T)
    farthest = np.hypot(*np.maximum(np.maximum(lows - low, high - highs), 0).T)
    return boxes[:, size + growth * nearest <= (size + growth * farthest).min()]


class _Quadrant:
    """A quadtree that is divided where it is asked, until few spots are left or the size hardly varies."""

    MOST_SPOTS = 8

    def __init__(self, sizing: Sizing, boxes: Array, low: Array, high: Array) -> None:
        self.sizing, self.low, self.high = sizing, low, high
        self.boxes = _ruling(boxes, sizing.growth, low, high)
        self.x, self.y = ((low + high) / 2).tolist()
        self.children: dict[tuple[bool, bool], _Quadrant] = {}
        self.spots: list[list[float]] | None = None

        left, bottom, right, top, size = self.boxes[..., 0]
        across, up = self.x - np.clip(self.x, left, right), self.y - np.clip(self.y, bottom, top)
        in_the_middle = size + sizing.growth * np.hypot(across, up)
        if len(size) <= self.MOST_SPOTS or sizing.growth * (high - low).max() < 2 * in_the_middle.min():
            self.spots = self.boxes[:, np.argsort(in_the_middle)[: self.MOST_SPOTS], 0].T.tolist()

    def size_at(self, x: float, y: float) -> float:
        own = self
        while own.spots is None:
            side = x > own.x, y > own.y
            if side not in own.children:
                low, high = np.where(side, (own.x, own.y), own.low), np.where(side, own.high, (own.x, own.y))
                own.children[side] = _Quadrant(self.sizing, own.boxes, low, high)
            own = own.children[side]
        growth, least = self.sizing.growth, self.sizing.largest
        for left, bottom, right, top, size in own.spots:
            least = min(least, size + growth * math.hypot(max(left - x, 0, x - right), max(bottom - y, 0, y - top)))
        return least
