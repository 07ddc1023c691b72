"""From the separate strokes of a drawing to the closed rings that they make.

Strokes that meet end to end make a plane graph. Walking along a stroke, and always taking the sharpest turn to the
left, goes anticlockwise round a cell of that graph, or clockwise round the rim of a connected piece (de Berg et al.,
Computational Geometry, 2008, section 2.2). A stroke that is walked both ways in one ring bounds nothing, and is loose.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.meshes.drawings.strokes import JOIN, Stroke
from jointlab.meshes.geometry import Edge, signed_area

# Of a stroke's length. No wider gap is closed, however far a stray line stretches the drawing.
WIDEST_GAP = 0.01
NEIGHBOURS = 8


@dataclass(frozen=True, eq=False)
class Ring:
    """Strokes that close, head to tail."""

    strokes: tuple[Stroke, ...]

    @cached_property
    def polygon(self) -> Array:
        return np.vstack([edge.samples() for stroke in self.strokes for edge in stroke.edges])

    @cached_property
    def area(self) -> float:
        """Positive if it runs anticlockwise."""
        return signed_area(self.polygon)

    @cached_property
    def box(self) -> Array:
        """The low corner and the high one."""
        return np.array([self.polygon.min(axis=0), self.polygon.max(axis=0)])

    @property
    def extent(self) -> float:
        return float(np.ptp(self.box, axis=0).max())

    @property
    def mark(self) -> tuple[str, ...]:
        """The same for a copy, whichever way it runs."""
        return f"{abs(self.area):.7g}", *(f"{x + 0.0:.6g}" for x in self.box.round(9).ravel())

    def anticlockwise(self) -> "Ring":
        return self if self.area > 0 else Ring(tuple(stroke.reversed() for stroke in self.strokes[::-1]))


@dataclass(frozen=True)
class Network:
    """A `cell` may be a body's outline, and a `rim` one of its holes. Most rings are both."""

    cells: list[Ring]
    rims: list[Ring]
    loose: list[list[Stroke]]  # in connected groups


class _Graph:
    """Stroke i is walked forwards as the half-edge 2i, and backwards as 2i + 1."""

    def __init__(self, strokes: Sequence[Stroke], gap: float) -> None:
        self.strokes, self.gap = list(strokes), gap
        self.node = self._nodes()  # from which each half-edge starts
        self.original = list(self._originals())

    def _nodes(self) -> list[int]:
        from scipy.spatial import KDTree

        ends = np.reshape([(stroke.start, stroke.end) for stroke in self.strokes], (-1, 2))
        reach = np.minimum(self.gap, WIDEST_GAP * np.repeat([stroke.length for stroke in self.strokes], 2))
        places, place = np.unique(ends, axis=0, return_inverse=True)
        place, widest = place.ravel(), np.zeros(len(places) + 1)
        np.maximum.at(widest, place, reach)
        distance, other = KDTree(places).query(places, NEIGHBOURS, distance_upper_bound=self.gap)
        first, rank = np.nonzero(distance <= np.minimum(widest[:-1, None], widest[other]))
        return components(len(places), first, other[first, rank])[place].tolist()

    def _originals(self) -> Iterator[int]:
        """For each stroke, the first that is drawn in the same place, as the half-edge that runs the same way."""
        between: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for index, stroke in enumerate(self.strokes):
            earlier = between[tuple(sorted(self.node[2 * index : 2 * index + 2]))]
            twin = next((other for other in earlier if _coincide(stroke, self.strokes[other], self.gap)), index)
            if twin == index:
                earlier.append(index)
            else:  # a copy only lends its names
                names = tuple(dict.fromkeys((*self.strokes[twin].names, *stroke.names)))
                self.strokes[twin] = replace(self.strokes[twin], names=names)
            yield 2 * twin + (self.node[2 * twin] != self.node[2 * index])

    def distinct(self) -> list[int]:
        return [index for index, half in enumerate(self.original) if half == 2 * index]

    def stroke(self, half: int) -> Stroke:
        return self.strokes[half // 2].reversed() if half % 2 else self.strokes[half // 2]

    def ring(self, halves: list[int]) -> Ring:
        return Ring(tuple(map(self.stroke, halves)))

    def _anticlockwise(self, leaving: list[int]) -> list[int]:
        """By a point a little way along each, which also tells apart two that leave at a tangent."""
        if len(leaving) < 3:
            return leaving
        strokes = {half: self.stroke(half) for half in leaving}
        way = min(stroke.length for stroke in strokes.values()) / 20
        ahead = {half: complex(*stroke.point_after(way)) - complex(*stroke.start) for half, stroke in strokes.items()}
        return sorted(leaving, key=lambda half: cmath.phase(ahead[half]))

    def _walks(self, among: list[int]) -> list[list[int]]:
        leaving, following = defaultdict(list), dict[int, int]()
        for half in (half for index in among for half in (2 * index, 2 * index + 1)):
            leaving[self.node[half]].append(half)
        for fan in map(self._anticlockwise, leaving.values()):
            following |= {half ^ 1: fan[rank - 1] for rank, half in enumerate(fan)}
        walks = []
        for half in sorted(following):
            walk = []
            while half in following:
                walk.append(half)
                half = following.pop(half)
            walks += [walk] * bool(walk)
        return walks

    def walks(self, among: list[int]) -> tuple[list[list[int]], list[int]]:
        """The half-edges of each ring that some of the strokes make, and those strokes that are loose."""
        loose = {half // 2 for walk in map(set, self._walks(among)) for half in walk if half ^ 1 in walk}
        return self._walks([index for index in among if index not in loose]), sorted(loose)

    def groups(self, among: list[int]) -> list[list[Stroke]]:
        ends = np.reshape(self.node, (-1, 2))[among]
        piece, found = components(max(self.node) + 1, *ends.T), defaultdict(list)
        for index, node in zip(among, ends[:, 0], strict=True):
            found[piece[node]].append(self.strokes[index])
        return list(found.values())


def components(count: int, first: Array, second: Array) -> Array:
    """For each of so many nodes, the number of the piece that links between pairs of them make."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    return connected_components(sparse.coo_array((np.ones(len(first)), (first, second)), shape=(count, count)))[1]


def _coincide(one: Stroke, other: Stroke, gap: float) -> bool:
    """Of two strokes between the same two points."""
    if one.is_straight and other.is_straight:
        return True
    centres = (
        np.mean([s.point_after(share * s.length) for share in (0.125, 0.375, 0.625, 0.875)], 0) for s in (one, other)
    )
    slack = min(10 * gap, WIDEST_GAP * one.length)
    return abs(one.length - other.length) <= slack and math.dist(*centres) <= slack


def _landings(edge: Edge, points: Array, gap: float) -> list[float]:
    """The fractions of a line or an arc at which some of the points lie on it, between its ends."""
    z, start, end = points @ [1, 1j], complex(*edge.start), complex(*edge.end)
    if edge.centre:
        centre = complex(*edge.centre)
        fraction = np.angle((z - centre) / (start - centre)) / cmath.phase((end - centre) / (start - centre))
        distance = np.abs(np.abs(z - centre) - edge.radius)
    else:
        along = (z - start) / (end - start)
        fraction, distance = along.real, np.abs(along.imag) * edge.length
    gap, cuts = min(gap, WIDEST_GAP * edge.length), [0.0]
    for each in np.sort(fraction[distance <= gap]).tolist():
        if min(each - cuts[-1], 1 - each) * edge.length > gap:
            cuts.append(each)
    return cuts[1:]


def _cut_where_others_end(strokes: Sequence[Stroke], gap: float) -> list[list[Stroke]]:
    from scipy.spatial import KDTree

    ends = np.unique([point for stroke in strokes for point in (stroke.start, stroke.end)], axis=0)
    tree, found = KDTree(ends), []
    for stroke in strokes:
        pieces: list[list[Edge]] = [[]]
        for edge in stroke.edges:
            near = [] if edge.via else tree.query_ball_point(edge.point(0.5), edge.length / 2 - 1e-9 * edge.length)
            first, *others = pairwise([0, *(_landings(edge, ends[near], gap) if near else ()), 1])
            pieces[-1].append(edge.piece(*first) if others else edge)
            pieces += ([edge.piece(*span)] for span in others)
        found.append([replace(stroke, edges=tuple(edges)) for edges in pieces])
    return found


def _with_untrimmed(first: Network, gap: float) -> Network:
    """Loose strokes may still close a ring by ending on the side of another. They never divide a closed one."""
    bounding = [stroke for cell in first.cells for stroke in cell.strokes]
    cut = _cut_where_others_end([*bounding, *(stroke for group in first.loose for stroke in group)], gap)
    graph, closed = _Graph([piece for pieces in cut for piece in pieces], gap), sum(map(len, cut[: len(bounding)]))
    inner_sides = set(graph.original[:closed])
    cells, rims, used = list[Ring](), list[Ring](), set[int]()
    for walk in graph.walks(graph.distinct())[0]:
        if max(walk) >= 2 * closed and not inner_sides.intersection(walk) and _encloses(ring := graph.ring(walk)):
            (cells if ring.area > 0 else rims).append(ring)
            used.update(half // 2 for half in walk if ring.area > 0)
    loose = [index for index in graph.distinct() if index >= closed and index not in used]
    return Network([*first.cells, *cells], [*first.rims, *rims], graph.groups(loose))


def _encloses(ring: Ring) -> bool:
    return abs(ring.area) > 1e-9 * ring.extent**2


def _without_copies(rings: list[Ring]) -> list[Ring]:
    marks = {ring.mark: ring for ring in rings[::-1]}
    return list(marks.values())[::-1]


def network(strokes: Sequence[Stroke]) -> Network:
    if not strokes:
        return Network([], [], [])
    points = [point for stroke in strokes for edge in stroke.edges for point in (edge.start, edge.end)]
    gap = JOIN * float(np.ptp(points, axis=0).max())
    graph = _Graph(sorted(strokes, key=lambda stroke: stroke.path is None), gap)

    paths = defaultdict(list)
    for stroke in (stroke for stroke in graph.strokes if stroke.path is not None):
        paths[stroke.path].append(stroke)
    closed = _without_copies([Ring(tuple(path)).anticlockwise() for path in paths.values()])

    walks, loose = graph.walks([index for index in graph.distinct() if graph.strokes[index].path is None])
    rings = list(filter(_encloses, map(graph.ring, walks)))
    closed = list(filter(_encloses, closed)) or closed
    cells, rims = ([ring for ring in rings if sign * ring.area > 0] for sign in (1, -1))
    found = Network([*closed, *cells], [*closed, *rims], graph.groups(loose))
    return _with_untrimmed(found, gap) if loose else found
