"""From a file's coordinates to the model's, and the edges that a case names by points."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.meshes.geometry import Edge, Loop, Point, Region
from jointlab.meshes.outlines import place, turn_between

# Of a body's extent: a point is on an edge within the first, and names none beyond the second.
ON_AN_EDGE, TOO_FAR = 0.005, 0.25
SMOOTH = 1e-3  # rad


@dataclass(frozen=True)
class Placement:
    """The file's `origin` becomes (0, 0). If the axis of revolution is its x, then x and y change places."""

    origin: Point = (0.0, 0.0)
    swapped: bool = False
    mirrored: bool = False  # it was drawn on the negative side of the axis

    def __call__(self, point: Point) -> Point:
        x, y = point[0] - self.origin[0], point[1] - self.origin[1]
        x, y = (y, x) if self.swapped else (x, y)
        return -x + 0.0 if self.mirrored else x, y

    def inverse(self, point: Point) -> Point:
        x, y = -point[0] if self.mirrored else point[0], point[1]
        x, y = (y, x) if self.swapped else (x, y)
        return x + self.origin[0], y + self.origin[1]

    def loop(self, loop: Loop) -> Loop:
        if self == Placement():
            return loop
        return tuple(
            replace(
                e, start=self(e.start), end=self(e.end), centre=e.centre and self(e.centre), via=tuple(map(self, e.via))
            )
            for e in loop
        )


def _distances(region: Region, point: Point) -> dict[str, float]:
    """To each of the edges that could be the nearest, by its name."""
    edges = region.edges
    from_start = np.linalg.norm(np.array([edge.start for edge in edges]) - point, axis=1)
    found: dict[str, float] = {}
    for index in np.flatnonzero(from_start - [edge.length for edge in edges] <= from_start.min()):
        found[edges[index].name] = min(found.get(edges[index].name, math.inf), edges[index].nearest(point)[1])
    return found


def likeliest(region: Region, points: list[Point], ways: Mapping[str, Callable[[Point], Point]]) -> str:
    """Of some ways to read the points, the first; unless only a later one puts all of them on edges."""
    for words, way in ways.items() if len(ways) > 1 else ():
        if all(min(_distances(region, way(point)).values()) <= ON_AN_EDGE * region.extent for point in points):
            return words
    return next(iter(ways))


def nearest_edge(region: Region, point: Point, whole: Callable[[str], list[str]]) -> str:
    """`whole` gives the pieces that are one edge with a piece. A point may lie where two of those meet."""
    distances = _distances(region, point)
    nearest, *others = sorted(distances, key=distances.__getitem__)
    if distances[nearest] > TOO_FAR * region.extent:
        low, high = (place(corner(region.polygons()[0], axis=0)) for corner in (np.min, np.max))
        raise InputError(f"no edge is near {place(point)}; give a point on it, in mm. The body spans {low} to {high}")
    rivals = [other for other in others if distances[other] <= distances[nearest] + 1e-6 * region.extent]
    if not set(rivals) <= set(whole(nearest)):
        raise InputError(f"{place(point)} is as near to two edges; give a point nearer the middle of one")
    return nearest


def _runs_on(before: Edge, after: Edge) -> bool:
    """Whether two pieces are one line, one circle, or one free curve. A fillet is not its neighbour's."""
    if abs(turn_between(before, after)) > SMOOTH:
        return False
    if before.centre and after.centre:
        return math.dist(before.centre, after.centre) <= SMOOTH * before.radius
    return (before.is_straight and after.is_straight) or bool(before.via and after.via)


def whole_edges(region: Region, layers: Mapping[str, tuple[str, ...]]) -> dict[str, list[str]]:
    """For each piece that a file gave, all that make one edge with it. Pieces on different layers stay apart."""
    whole = {edge.name: [edge.name] for edge in region.edges}
    for before, after in _neighbours(region):
        is_alike = before.name in layers and layers[before.name] == layers.get(after.name)
        if is_alike and whole[before.name] is not whole[after.name] and _runs_on(before, after):
            joined = whole[before.name] + whole[after.name]
            whole |= dict.fromkeys(joined, joined)
    return whole


def _neighbours(region: Region) -> Iterator[tuple[Edge, Edge]]:
    for loop in region.loops:
        yield from zip(loop[-1:] + loop[:-1], loop, strict=True)
