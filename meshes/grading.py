"""Element sizes that a shape asks for by itself: at curves, and where its walls are thin."""

from collections.abc import Iterator

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.meshes.geometry import Edge, Point, Region, signed_area
from jointlab.meshes.sizing import Sizing, Spot

MOST_NECKS = 30


def largest_element(region: Region) -> float:
    area, perimeter = sum(map(signed_area, region.polygons())), sum(edge.length for edge in region.edges)
    return min(region.extent / 6, 2 * area / perimeter)


def at_curves(edge: Edge, per_radius: float) -> Iterator[Spot]:
    """So many elements to each radius of curvature."""
    pieces = 0 if edge.is_straight else 8 if edge.via else 1
    for first in range(pieces):
        points = edge.at(np.linspace(first, first + 1, 17) / pieces)
        chords = np.diff(points @ [1, 1j])
        curvature = np.abs(np.angle(chords[1:] / chords[:-1]) / chords[1:]).max()
        yield Spot.around(points, min(1 / max(curvature * per_radius, 1e-300), edge.length / 2))


def is_hollow(edge: Edge) -> bool:
    """Whether it anywhere curves into the body on its left, as a fillet or a hole does."""
    chords = np.diff(edge.at(np.linspace(0, 1, 17)) @ [1, 1j])
    return not edge.is_straight and bool(np.angle(chords[1:] / chords[:-1]).min() < 0)


def _walls(region: Region) -> tuple[Array, Array]:
    """The middle of the wall behind each of some points of the boundary, and its thickness there."""
    samples = [(edge, f) for edge in region.edges for f in np.linspace(0.02, 0.98, 5 if edge.is_straight else 13)]
    points, inward = (
        np.array([complex(*e.point(f)) for e, f in samples]),
        np.array([1j * e.direction(f) for e, f in samples]),
    )
    polygons = [polygon @ [1, 1j] for polygon in region.polygons()]
    start, side = np.concatenate(polygons), np.concatenate([np.roll(polygon, -1) - polygon for polygon in polygons])
    reach = np.full(len(points), np.inf)
    for index, (point, way) in enumerate(zip(points, inward, strict=True)):
        apart, along = (start - point) / way, side / way  # the ray is now the real axis
        faces = (along.imag > 0.8 * np.abs(along)) & (apart.imag <= 0) & (apart.imag + along.imag >= 0)
        hits = apart.real[faces] - apart.imag[faces] * along.real[faces] / along.imag[faces]
        reach[index] = hits[hits > 0].min(initial=np.inf)
    middles = points + inward * np.where(np.isfinite(reach), reach, 0) / 2
    return np.column_stack([middles.real, middles.imag]), reach


def at_necks(region: Region, sizing: Sizing) -> list[Spot]:
    """Where the sizing so far would put less than one element across a wall."""
    middles, thickness = _walls(region)
    spots: list[Spot] = []
    sizes = sizing.at(middles)
    for index in np.argsort(thickness)[: np.isfinite(thickness).sum()]:
        if sizes[index] > 1.001 * thickness[index] and len(spots) < MOST_NECKS:
            spots.append(Spot.around(middles[[index]], thickness[index] / 2))
            sizes = np.minimum(sizes, Sizing(sizing.largest, (spots[-1],), sizing.growth).at(middles))
    return spots


def imprinted(region: Region, names: str, points: list[Point], tolerance: float) -> Region:
    """With the named edges cut at the points that lie on them, so that they have a node there."""

    def pieces(edge: Edge) -> list[Edge]:
        low, high = (bound(edge.at(np.linspace(0, 1, 9)), axis=0) for bound in (np.min, np.max))
        near = [p for p in points if np.all(np.abs(np.clip(p, low, high) - p) < 0.05 * edge.length)]
        feet = [edge.nearest(point) for point in near] if edge.name in names.split("+") else []
        cuts = [0.0]
        for fraction in sorted(f for f, distance in feet if distance <= tolerance):
            if min(fraction - cuts[-1], 1 - fraction) * edge.length > 10 * tolerance:
                cuts.append(fraction)
        return [edge.piece(first, last) for first, last in zip(cuts, [*cuts[1:], 1], strict=True)]

    return Region(region.name, tuple(tuple(piece for edge in loop for piece in pieces(edge)) for loop in region.loops))
