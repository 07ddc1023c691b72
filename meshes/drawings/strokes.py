"""From the separate strokes of a drawing to closed loops."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from jointlab.analytic import polygon
from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Array
from jointlab.meshes.geometry import Edge, Loop, Point, polygon_of, signed_area
from jointlab.meshes.outlines import arc, place

MAX_STROKES = 1000
# Of the drawing's extent. Ends that lie closer are one point.
JOIN = 1e-5


@dataclass(frozen=True)
class Stroke:
    """One line, arc or curve, with the names of its layers or groups. Those of one `path` are already joined."""

    edges: tuple[Edge, ...]
    names: tuple[str, ...] = ()
    path: int | None = None

    def reversed(self) -> "Stroke":
        return replace(self, edges=tuple(edge.piece(1, 0) for edge in self.edges[::-1]))


def through(points: Array, tolerance: float) -> tuple[Edge, ...]:
    """A line or an arc if the points lie on one, and else a spline."""
    corners = [(x, y) for x, y in points.tolist()]
    if is_closed := math.dist(corners[0], corners[-1]) <= tolerance:
        corners[-1] = corners[0]
    if not is_closed and off_line(points) <= tolerance:
        return (Edge(corners[0], corners[-1]),)
    centre, off = circle_through(points)
    if off <= tolerance:
        spokes = points @ [1, 1j] - complex(*centre)
        return tuple(arc(corners[0], corners[-1], centre, float(np.angle(spokes[1:] / spokes[:-1]).sum()), ""))
    whole = Edge(corners[0], corners[-1], via=tuple(corners))
    return tuple(whole.piece(*span) for span in pairwise(np.linspace(0, 1, 5).tolist())) if is_closed else (whole,)


def off_line(points: Array) -> float:
    z = (points - points[0]) @ [1, 1j]
    return float(np.abs((z * z[-1].conjugate()).imag).max() / abs(z[-1])) if z[-1] else math.inf


def circle_through(points: Array) -> tuple[Point, float]:
    """The centre of the circle through three of the points, and how far the others are from that circle."""
    z = (points - points[0]) @ [1, 1j]
    a, b = (z[len(z) // 3], z[2 * len(z) // 3]) if abs(z[-1]) < 0.2 * np.abs(z).max() else (z[len(z) // 2], z[-1])
    if not (twice_area := (a.conjugate() * b).imag):
        return (0.0, 0.0), math.inf
    centre = (abs(a) ** 2 * b - abs(b) ** 2 * a) / (2j * twice_area)
    return (float(points[0, 0] + centre.real), float(points[0, 1] + centre.imag)), float(np.ptp(np.abs(z - centre)))


def _without_copies(strokes: Sequence[Stroke], gap: float) -> list[Stroke]:
    """A stroke that is drawn again over another, outside any closed path, only lends it its names."""
    kept: list[Stroke] = []
    marks = np.zeros((0, 3))
    for stroke in sorted(strokes, key=lambda stroke: stroke.path is None):
        lengths = [edge.length for edge in stroke.edges]
        mark = [*np.average([edge.point(0.5) for edge in stroke.edges], axis=0, weights=lengths), sum(lengths)]
        ends = {stroke.edges[0].start, stroke.edges[-1].end}
        twins = [
            i
            for i in np.flatnonzero(np.abs(marks - mark).max(axis=1) <= gap)
            if stroke.path is None and min(math.dist(kept[i].edges[0].start, end) for end in ends) <= gap
        ]
        for i in twins:
            kept[i] = replace(kept[i], names=(*kept[i].names, *stroke.names))
        if not twins:
            kept.append(stroke)
            marks = np.vstack([marks, mark])
    return kept


def _chained(strokes: list[Stroke], gap: float) -> list[list[Stroke]]:
    ends = np.reshape([(stroke.edges[0].start, stroke.edges[-1].end) for stroke in strokes], (-1, 2))
    meets = np.linalg.norm(ends[:, None] - ends, axis=2) <= gap
    np.fill_diagonal(meets, False)
    for end in np.flatnonzero(meets.sum(axis=1) != 1)[:1]:
        if meets[end].any():
            raise InputError(
                f"several edges meet at {place(ends[end])}; name this body's `layers`, or remove the others"
            )
        raise InputError(
            f"the outline is open at {place(ends[end])}; join it there, or leave that line out of `layers`"
        )
    loops, left = [], set(range(len(strokes)))
    while left:
        loop, end = [], 2 * min(left)
        while end // 2 in left:
            left.remove(end // 2)
            loop.append(strokes[end // 2].reversed() if end % 2 else strokes[end // 2])
            end = int(meets[end ^ 1].argmax())
        loops.append(loop)
    return loops


def _head_to_tail(path: list[Stroke]) -> list[Stroke]:
    """A DXF arc always runs anticlockwise, whichever way its polyline goes."""

    def facing(stroke: Stroke, points: list[Point]) -> Stroke:
        return min(stroke, stroke.reversed(), key=lambda way: min(math.dist(way.edges[0].start, p) for p in points))

    ordered = [facing(path[0], [path[-1].edges[0].start, path[-1].edges[-1].end])]
    for stroke in path[1:]:
        ordered.append(facing(stroke, [ordered[-1].edges[-1].end]))
    return ordered


def closed_loops(strokes: Sequence[Stroke]) -> list[list[Stroke]]:
    if not 0 < len(strokes) <= MAX_STROKES:
        raise InputError(f"has {len(strokes):,} lines and curves; keep them between 1 and the limit of {MAX_STROKES:,}")
    gap = JOIN * np.ptp(np.vstack([edge.samples(4) for stroke in strokes for edge in stroke.edges]), axis=0).max()
    strokes = _without_copies([stroke for stroke in strokes if sum(edge.length for edge in stroke.edges) > gap], gap)
    paths = dict.fromkeys(stroke.path for stroke in strokes if stroke.path is not None)
    joined = [_head_to_tail([stroke for stroke in strokes if stroke.path == path]) for path in paths]
    return joined + _chained([stroke for stroke in strokes if stroke.path is None], gap)


def loop_of(strokes: list[Stroke]) -> Loop:
    """With each edge ending exactly where the next begins."""
    edges = [edge for stroke in strokes for edge in stroke.edges]
    return tuple(
        replace(edge, end=following.start) for edge, following in zip(edges, edges[1:] + edges[:1], strict=True)
    )


def one_face(loops: list[list[Stroke]], inside: Point | None) -> list[list[Stroke]]:
    """An outer loop and its holes: the only such face, or the one round a point."""
    polygons = [polygon_of(loop_of(loop)) for loop in loops]
    areas = [abs(signed_area(points)) for points in polygons]

    def encloses(outer: int, inner: int) -> bool:
        return areas[inner] < areas[outer] and bool(np.median(polygon.depth([polygons[outer]], polygons[inner])) > 0)

    every = range(len(loops))
    parents = [min((j for j in every if encloses(j, i)), key=areas.__getitem__, default=None) for i in every]
    if inside is None:
        outers = [i for i in every if parents[i] is None]
        if len(outers) > 1 or any(parent not in (None, *outers) for parent in parents):
            raise InputError("holds several shapes; give this body's `layers`, or a point `inside` it")
    else:
        outers = [i for i in every if polygon.depth([polygons[i]], np.array([inside]))[0] > 0]
        if not outers:
            raise InputError(f"has no shape round {place(inside)}; move `inside`")
    outer = min(outers, key=areas.__getitem__)
    return [loops[outer], *(loops[i] for i in every if parents[i] == outer)]
