"""The lines and curves of a file, from points along them."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.meshes.geometry import Edge, Loop, Point
from jointlab.meshes.outlines import arc

# Of a drawing's extent. Ends that lie closer are one point.
JOIN = 1e-5
# In rad: the most by which a curve may turn from one sample to the next.
SAMPLE_TURN = 0.03
MAX_HALVINGS, MAX_SAMPLES = 24, 20_000
# A spline is cut into edges no longer than so many of their least radius, so that a small fillet in it is not missed.
RADII_PER_EDGE = 6


@dataclass(frozen=True)
class Stroke:
    """One line, arc or curve, with the names of its layers or groups. Those of one `path` are joined, head to tail."""

    edges: tuple[Edge, ...]
    names: tuple[str, ...] = ()
    path: int | None = None
    heights: tuple[float, float] = (0.0, 0.0)  # its least and greatest z

    @property
    def start(self) -> Point:
        return self.edges[0].start

    @property
    def end(self) -> Point:
        return self.edges[-1].end

    @cached_property
    def length(self) -> float:
        return sum(edge.length for edge in self.edges)

    @property
    def is_straight(self) -> bool:
        return len(self.edges) == 1 and self.edges[0].is_straight

    def reversed(self) -> "Stroke":
        return replace(self, edges=tuple(edge.piece(1, 0) for edge in self.edges[::-1]))

    def point_after(self, distance: float) -> Point:
        for edge in self.edges:
            if distance <= edge.length:
                return edge.point(distance / edge.length)
            distance -= edge.length
        return self.end


def loop_of(strokes: Sequence[Stroke]) -> Loop:
    """With each edge ending exactly where the next begins."""
    edges = [edge for stroke in strokes for edge in stroke.edges]
    return tuple(
        replace(edge, end=following.start) for edge, following in zip(edges, edges[1:] + edges[:1], strict=True)
    )


def _turns(points: Array) -> Array:
    """Between neighbouring chords, in the plane or in space."""
    chords = np.diff(points, axis=0)
    ways = chords / np.maximum(np.linalg.norm(chords, axis=1, keepdims=True), 1e-300)
    return 2 * np.arcsin(np.minimum(np.linalg.norm(np.diff(ways, axis=0), axis=1) / 2, 1))


def sampled(curve: Callable[[Array], Array], parameters: Array) -> list[Array]:
    """Points along a curve, closer where it bends more. A corner stays sharp however close they are, and ends a run."""
    points = curve(parameters)
    size = np.ptp(points, axis=0).max()
    for _ in range(MAX_HALVINGS):
        is_bent = _turns(points) > SAMPLE_TURN
        is_long = np.linalg.norm(np.diff(points, axis=0), axis=1) > 1e-7 * size
        halved = (np.r_[is_bent, False] | np.r_[False, is_bent]) & is_long
        if not halved.any() or len(points) > MAX_SAMPLES:
            break
        parameters = np.sort(np.r_[parameters, (parameters[:-1] + parameters[1:])[halved] / 2])
        points = curve(parameters)
    points = points[np.r_[True, np.linalg.norm(np.diff(points, axis=0), axis=1) > 1e-9 * size]]
    corners = np.flatnonzero(_turns(points) > 2 * SAMPLE_TURN) + 1
    runs = (points[first : last + 1] for first, last in pairwise([0, *corners, len(points) - 1]))
    return [run for run in runs if np.ptp(run, axis=0).max() > 1e-6 * size]


def through(points: Array, tolerance: float) -> tuple[Edge, ...]:
    """A line or an arc if the points lie on one, and else a spline."""
    corners = [(x, y) for x, y in points.tolist()]
    if len(corners) == 2:
        return (Edge(corners[0], corners[1]),)
    if is_closed := math.dist(corners[0], corners[-1]) <= tolerance:
        corners[-1] = corners[0]
    if not is_closed and off_line(points) <= tolerance:
        return (Edge(corners[0], corners[-1]),)
    centre, off = circle_through(points)
    if off <= tolerance:
        return arc_through(np.array(corners), centre)
    whole = Edge(corners[0], corners[-1], via=tuple(corners))
    spans = _spans(points, np.linspace(0, 1, 5 if is_closed else 2).tolist())
    return tuple(whole.piece(*span) for span in spans)


def arc_through(points: Array, centre: Point) -> tuple[Edge, ...]:
    spokes, (start, end) = points @ [1, 1j] - complex(*centre), map(tuple, points[[0, -1]].tolist())
    return tuple(arc(start, end, centre, float(np.angle(spokes[1:] / spokes[:-1]).sum()), ""))


def _spans(points: Array, cuts: list[float]) -> Iterator[tuple[float, float]]:
    """The stretches of a spline between some fractions of its length, halved until none hides a tight bend."""
    chords = np.linalg.norm(np.diff(points, axis=0), axis=1)
    fraction = np.cumsum(chords)[:-1] / chords.sum()
    curvature = _turns(points) * 2 * chords.sum() / (chords[:-1] + chords[1:])  # in radii to the whole length

    def halved(low: float, high: float) -> Iterator[tuple[float, float]]:
        tightest = curvature[(fraction >= low) & (fraction <= high)].max(initial=0)
        if tightest * (high - low) <= RADII_PER_EDGE or high - low < 1e-3:
            yield low, high
        else:
            yield from (*halved(low, (low + high) / 2), *halved((low + high) / 2, high))

    return (span for low, high in pairwise(cuts) for span in halved(low, high))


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


def strokes_along(runs: Sequence[Array], tolerance: float) -> list[Stroke]:
    """The runs of points (x, y, z) of one curve, as a stroke from each of its corners to the next.

    The tolerance is a share of the curve's size.
    """
    found: list[Stroke] = []
    every = np.vstack(runs)
    size, heights = np.ptp(every[:, :2], axis=0).max(), (float(every[:, 2].min()), float(every[:, 2].max()))
    round_off = 1e-13 * np.abs(every).max()
    for run in (run for run in runs if np.ptp(run[:, :2], axis=0).max() > 1e-9 * size + round_off):
        edges = through(run[:, :2], tolerance * size + round_off)
        if found and abs(np.angle(edges[0].direction(0) / found[-1].edges[-1].direction(1))) < SAMPLE_TURN:
            found[-1] = replace(found[-1], edges=(*found[-1].edges, *edges))
        else:
            found.append(Stroke(edges, heights=heights))
    return found


def in_its_plane(points: Array) -> tuple[list[int], str]:
    """The order in which to read x, y and z so that a flat drawing lies in the first two, and a note if it changes."""
    size = np.ptp(points, axis=0) if len(points) else np.zeros(3)
    for order in ([0, 1, 2], [0, 2, 1], [1, 2, 0]):
        if size[order[2]] <= 1e-6 * size.max():
            first, second = ("xyz"[axis] for axis in order[:2])
            return order, f"It lies in the {first}-{second} plane, which is read as x-y." * (order[2] != 2)
    return [0, 1, 2], ""
