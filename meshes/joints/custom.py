"""The shape of a custom model's body, from its outline, its drawing or its mesh."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from jointlab.analytic.errors import InputError
from jointlab.analytic.joints.custom import Body, Custom, Vertex
from jointlab.meshes import outlines
from jointlab.meshes.drawings import dxf, step, strokes, traced
from jointlab.meshes.drawings.strokes import Stroke
from jointlab.meshes.files import formats
from jointlab.meshes.geometry import Edge, Loop, Point, Region


@dataclass(frozen=True)
class Shape:
    """Each side of the region has a number for its name, and `names` gives the numbers for the user's words."""

    region: Region
    names: dict[str, list[str]]

    def numbers(self, name: str) -> list[str] | None:
        folded = {word.casefold(): numbers for word, numbers in self.names.items()}
        return self.names.get(name, folded.get(name.casefold()))


@contextmanager
def _blaming(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


class _Builder:
    def __init__(self) -> None:
        self.names: dict[str, list[str]] = defaultdict(list)
        self._count = 0

    def number(self, *names: str | None) -> str:
        self._count += 1
        for name in filter(None, names):
            self.names[name].append(str(self._count))
        return str(self._count)

    def outline(self, key: str, points: tuple[Vertex, ...]) -> Loop:
        if len(points) > 2 and points[-1].at == points[0].at:  # the first point again, as people close an outline
            points = points[:-1]
        edges: list[Edge] = []
        for index, (point, following) in enumerate(zip(points, points[1:] + points[:1], strict=True), start=1):
            number = self.number(point.edge)
            with _blaming(f"{key}[{index}].centre"):
                if point.centre is not None and (len(points) == 1 or point.at != following.at):
                    edges += outlines.shorter_arc(point.at, following.at, point.centre, number)
                elif math.dist(point.at, following.at) > 1e-12 * max(map(abs, point.at)):
                    edges.append(Edge(point.at, following.at, number))
        if len(edges) < 2:
            raise InputError(f"{key}: the outline is open, and encloses nothing; give it three points or more")
        loop = tuple(edges)
        for index, point in enumerate(points, start=1):
            if point.fillet or point.corner:
                with _blaming(f"{key}[{index}].fillet = {point.fillet:g}"):
                    loop = self.corner(loop, point.at, point.fillet, point.corner)
        return loop

    def corner(self, loop: Loop, point: Point, radius: float, name: str | None) -> Loop:
        """A corner without a radius lends its name to a short piece of each edge that meets there."""
        if radius:
            return outlines.with_fillet(loop, point, radius, self.number(name))
        index = min(range(len(loop)), key=lambda i: math.dist(loop[i].start, point))
        after, *others, before = loop[index:] + loop[:index]
        reach = 0.2 * min(before.length, after.length)
        leaves, joins = 1 - reach / before.length, reach / after.length
        near = [
            replace(
                piece, name=self.number(name, *(word for word, numbers in self.names.items() if piece.name in numbers))
            )
            for piece in (before.piece(leaves, 1), after.piece(0, joins))
        ]
        return (before.piece(0, leaves), *near, after.piece(joins, 1), *others)

    def drawn(self, loop: list[Stroke]) -> Loop:
        numbers = [self.number(*dict.fromkeys(stroke.names)) for stroke in loop]
        named = (
            replace(s, edges=tuple(replace(e, name=n) for e in s.edges)) for s, n in zip(loop, numbers, strict=True)
        )
        return strokes.loop_of(list(named))


@lru_cache(maxsize=8)
def _drawing(
    content: bytes, name: str, layers: tuple[str, ...] | None, inside: Point | None, scale: float | None
) -> list[list[Stroke]]:
    if content.lstrip().startswith(b"ISO-10303"):
        faces = [strokes.closed_loops(face) for face in step.read(content, scale)]
        return strokes.one_face([loop for face in faces for loop in face], inside)
    found = dxf.read(content, scale)
    known = dict.fromkeys(stroke.names[0] for stroke in found)
    if missing := [layer for layer in layers or () if layer.casefold() not in map(str.casefold, known)]:
        raise InputError(f"has nothing on the layer {missing[0]!r}; choose `layers` from {', '.join(known)}")

    def on(*wanted: str) -> list[list[Stroke]]:
        return strokes.closed_loops([s for s in found if s.names[0].casefold() in map(str.casefold, wanted)])

    try:
        return strokes.one_face(on(*layers or known), inside)
    except InputError:
        if layers or inside or len(known) == 1 or name.casefold() not in map(str.casefold, known):
            raise
    return strokes.one_face(on(name), None)  # the drawing has other things on it, and a layer for this body


def _surface_of(name: str, body: Body, case: Custom) -> list[list[Stroke]]:
    groups = formats.read_groups(Path(body.mesh or ""))
    sharing = [other.group or own for own, other in case.bodies.items() if other.mesh == body.mesh]
    is_whole = (
        len(sharing) == 1
        and not body.group
        and not any(block.is_in(name) for block in groups.blocks if block.dimension == 2)
    )
    loops = traced.loops(groups, None if is_whole else body.group or name, body.scale or 1)
    if not (is_whole or body.group):
        groups.require_only(sharing)
    try:
        return strokes.one_face(loops, None)
    except InputError:
        raise InputError("its elements make several pieces; give each piece a body and a `group`") from None


def shape(case: Custom, name: str) -> Shape:
    body, key, builder = case.bodies[name], f"bodies.{name}", _Builder()
    if body.outline:
        source, loops = f"{key}.outline", [builder.outline(f"{key}.outline", body.outline)]
    else:
        path = Path(body.drawing or body.mesh or "")
        source = f"{key}.{'drawing' if body.drawing else 'mesh'} = {path.name!r}"
        with _blaming(source):
            found = (
                _surface_of(name, body, case)
                if body.mesh
                else _drawing(formats.content_of(path), name, body.layers, body.inside, body.scale)
            )
        loops = [builder.drawn(loop) for loop in found]
    loops += [builder.outline(f"{key}.holes[{i}]", hole) for i, hole in enumerate(body.holes, start=1)]
    for index, rounding in enumerate(body.corners, start=1):
        with _blaming(f"{key}.corners[{index}]"):
            nearest = min(range(len(loops)), key=lambda i: min(math.dist(e.start, rounding.near) for e in loops[i]))
            loops[nearest] = builder.corner(loops[nearest], rounding.near, rounding.fillet, rounding.corner)
    with _blaming(source):
        region = outlines.checked_region(name, loops, case.kind == "axisymmetric")
    for word, point in body.edges.items():
        builder.names[word] = [_picked(region, point, f"{key}.edges.{word}")]
    present = {edge.name for edge in region.edges}
    names = {word: kept for word, numbers in builder.names.items() if (kept := [n for n in numbers if n in present])}
    return Shape(region, names)


def _picked(region: Region, point: Point, key: str) -> str:
    distances: dict[str, float] = {}
    for edge in region.edges:
        distances[edge.name] = min(distances.get(edge.name, math.inf), edge.nearest(point)[1])
    nearest, *others = sorted(distances, key=distances.__getitem__)
    if distances[nearest] > 0.25 * region.extent:
        raise InputError(f"{key}: no edge is near {outlines.place(point)}; give a point on it, in mm")
    if others and distances[others[0]] <= distances[nearest] + 1e-6 * region.extent:
        raise InputError(
            f"{key}: {outlines.place(point)} is as near to two edges; give a point nearer the middle of one"
        )
    return nearest
