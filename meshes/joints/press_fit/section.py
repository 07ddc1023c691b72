"""The section of a shaft and its hub. x is the radius, and y runs from the hub's left face.

Both bodies are drawn at the nominal diameter: interference belongs to the contact condition.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from jointlab.analytic.joints.press_fit.inputs import CONE_OVERRUN, PressFit
from jointlab.meshes.geometry import Dimension, Edge, Loop, Pen, Point, Region, Sketch, across
from jointlab.meshes.sizing import Sizing, Spot

# In diameters. The hub is not felt this far away, so a longer plain overhang is cut short.
LONGEST_OVERHANG = 3
SHARP_EDGE = 1e-5


@dataclass(frozen=True)
class Layout:
    """Everything that decides a mesh but its level. Cases with equal layouts share their meshes."""

    regions: tuple[Region, ...]  # from the inside out
    sizing: Sizing
    walls: tuple[float, ...]
    flat: tuple[float, float]  # the ends of the cylindrical contact
    mirror: float | None  # the plane of symmetry, if only the half beyond it is modelled


def shaft_loop(case: PressFit) -> Loop:
    shaft, radius = case.shaft, case.diameter / 2
    groove, seat, shoulder = shaft.groove, shaft.seat, shaft.shoulder
    start, end = case.seat_span
    longest = LONGEST_OVERHANG * case.diameter + (groove.width if groove else seat.length if seat else 0)
    left, right = -min(shaft.overhangs[0], longest), case.length + min(shaft.overhangs[1], longest)
    outside = radius - (seat.height if seat else 0)
    pen = Pen(shaft.bore / 2, left).to(outside, left)

    def cut_groove(begin: float) -> None:
        assert groove
        arc = groove.depth / 2 + groove.width**2 / (8 * groove.depth)
        centre = (radius - groove.depth + arc, begin + groove.width / 2)
        pen.to(radius - groove.depth, centre[1], centre=centre).to(radius, begin + groove.width, centre=centre)

    if seat:
        fillet = seat.radius
        pen.to(outside, start - fillet).to(outside + fillet, start, centre=(outside + fillet, start - fillet))
        pen.to(radius, start).to(radius, end, "surface").to(outside + fillet, end)
        pen.to(outside, end + fillet, centre=(outside + fillet, end + fillet))
    if groove and groove.side != "right":
        pen.to(radius, start - groove.width)
        cut_groove(start - groove.width)
    if groove and groove.side != "left":
        pen.to(radius, end, "surface")
        cut_groove(end)
    name = "" if seat or (groove and groove.side != "left") else "surface"
    if shoulder:
        fillet = shoulder.radius
        pen.to(outside, right - fillet, name)
        pen.to(outside + fillet, right, centre=(outside + fillet, right - fillet))
        pen.to(shoulder.diameter / 2, right)
        outside, right, name = shoulder.diameter / 2, right + shoulder.length, ""
    return pen.to(outside, right, name).to(shaft.bore / 2, right).close()


def hub_loop(case: PressFit, shift: float = 0) -> Loop:
    radius, rounding = case.diameter / 2, case.hub.edge_radius
    size = rounding or case.hub.chamfer
    left, right = shift, shift + case.length
    pen = Pen(radius + size, left)
    for z, diameter in case.hub_outside:
        pen.to(diameter / 2, z + shift, "outside" if case.rings and z else "")
    pen.to(radius + size, right)
    if rounding:
        pen.to(radius, right - size, "surface", (radius + size, right - size))
        pen.to(radius, left + size, "surface").to(radius + size, left, "surface", (radius + size, left + size))
    else:
        pen.to(radius, right - size).to(radius, left + size, "surface")
    return pen.close()


def ring_loops(case: PressFit, shift: float = 0) -> list[Loop]:
    left, right = shift, shift + case.length
    return [
        Pen(inner / 2, left).to(outer / 2, left).to(outer / 2, right, "outside").to(inner / 2, right).close("inside")
        for inner, outer in case.walls[2:]
    ]


def _on_cone(case: PressFit, loop: Loop) -> Loop:
    """A part drawn on a cylinder, with its seat and chamfers moved onto the cone."""
    if not case.taper:
        return loop
    overrun, radius = CONE_OVERRUN * case.diameter, case.diameter / 2

    def moved(point: Point) -> Point:
        is_on_seat = radius * (1 - 1e-9) <= point[0] <= (radius + case.hub.chamfer) * (1 + 1e-9)
        return point[0] + is_on_seat * float(case.seat_diameter(point[1]) / 2 - radius), point[1]

    pieces = (
        piece
        for edge in loop
        for piece in (edge.split(1, [-overrun, case.length + overrun]) if edge.start[0] == radius else [edge])
    )
    return tuple(replace(edge, start=moved(edge.start), end=moved(edge.end)) for edge in pieces)


def is_symmetric(case: PressFit) -> bool:
    shaft, outside = case.shaft, case.hub_outside
    return (
        shaft.overhangs[0] == shaft.overhangs[1]
        and not case.taper
        and shaft.shoulder is None
        and (shaft.groove is None or shaft.groove.side == "both")
        and np.allclose(outside[::-1] * [-1, 1] + [case.length, 0], outside, rtol=0, atol=1e-9 * case.length)
    )


def _name_contact(loop: Loop, span: tuple[float, float], cuts: list[float]) -> Loop:
    def named(edge: Edge) -> Edge:
        inside = span[0] < (edge.start[1] + edge.end[1]) / 2 < span[1]
        return replace(edge, name="contact" if inside else "")

    return tuple(
        piece
        for edge in loop
        for piece in (map(named, edge.split(1, [*span, *cuts])) if edge.name == "surface" else [edge])
    )


def _half_beyond(loop: Loop, plane: float) -> Loop:
    pieces = [piece for edge in loop for piece in edge.split(1, [plane])]
    kept = [edge for edge in pieces if edge.start[1] + edge.end[1] > 2 * plane * (1 + 1e-12)]
    closed: list[Edge] = []
    for edge, following in zip(kept, kept[1:] + kept[:1], strict=True):
        closed.append(edge)
        if math.dist(edge.end, following.start) > 1e-9 * plane:
            closed.append(Edge(edge.end, following.start, "mirror"))
    return tuple(closed)


def _inner_corners(loop: Loop) -> list[tuple[float, float]]:
    """The sharp re-entrant corners of an anticlockwise loop."""
    corners = []
    for before, after in zip(loop, loop[1:] + loop[:1], strict=True):
        arriving = np.subtract(before.end, before.at(np.array([0.999]))[0])
        leaving = after.at(np.array([0.001]))[0] - after.start
        if np.angle(complex(*leaving) / complex(*arriving)) < -0.5:
            corners.append(before.end)
    return corners


def _at_stick_zone(case: PressFit, at_edge: float) -> Spot:
    middle = (case.diameter / 2, case.middle)
    if not case.is_rough:
        return Spot.corner(middle, 30 * at_edge)
    # The layer sticks until its shear is about friction times its closure, and the hub shrinks by δ/d for each mm.
    reach = case.friction * case.smoothing_loss / 4 * case.diameter / max(case.interferences[1], case.smoothing_loss)
    return Spot.around([middle], 4.0 ** math.floor(math.log(max(reach, 1e-4 * case.length) / 3, 4)))


def layout(
    case: PressFit,
    *,
    reach: tuple[float, float] = (0, 0),
    shift: float = 0,
    edge_size: float = SHARP_EDGE,
    whole: bool | None = None,
) -> Layout:
    """Lay out the model.

    `reach` is how far contact is expected to run onto each rounded edge, `shift` moves the hub along
    the shaft, and `edge_size` is the element at a sharp edge as a share of the joint's smallest size.
    Unless `whole` says otherwise, a symmetric joint is halved if its loads allow.
    """
    radius, length, rounding = case.diameter / 2, case.length, case.hub.edge_radius
    shaft, hub = shaft_loop(case), hub_loop(case, shift)
    seat = [z for edge in shaft if edge.name == "surface" for z in (edge.start[1], edge.end[1])]
    inset = rounding or case.hub.chamfer
    flat = max(shift + inset, min(seat)), min(shift + length - inset, max(seat))
    # Contact may climb 30° of a rounded edge.
    span = max(shift + inset - rounding / 2, min(seat)), min(shift + length - inset + rounding / 2, max(seat))
    walls = radius - case.shaft.bore / 2, case.hub_wall
    smallest = min(*walls, (flat[1] - flat[0]) / 2, *(abs(z) for z in case.shaft.overhangs if z), inset or length)

    along = min((flat[1] - flat[0]) / (20 if case.torque and whole else 8), *walls)

    def on_seat(z: float) -> Point:
        return float(case.seat_diameter(z)) / 2, z

    spots, cuts = [Spot.around(map(on_seat, flat), along)], [*flat]
    for end, outward, run in zip(flat, (-1, 1), reach, strict=True):
        if run:
            cuts.append(end + outward * run)
            spots.append(Spot.around([(radius, end), (radius, cuts[-1])], run / 16))
        else:
            spots.append(Spot.corner(on_seat(end), edge_size * smallest))
    if not shift:
        cuts.append(case.middle)
        if case.assembly == "heat":  # the stick zone at mid-length can be very narrow
            spots.append(_at_stick_zone(case, edge_size * smallest))
    spots += [Spot.corner(p, min(walls) / 10) for loop in (shaft, hub) for p in _inner_corners(loop)]
    if 0 < (bore := case.shaft.bore / 2) < walls[0]:  # stress falls off from a small bore within its own radius
        spots.append(Spot.around([(bore, z) for z in flat], max(bore, (flat[1] - flat[0]) / 40)))
        spots.append(Spot.around([(bore, case.middle + shift)], bore / 3))
    ring_walls = [(outer - inner) / 2 for inner, outer in case.walls[2:]]
    for (inner, _), wall in zip(case.walls[2:], ring_walls, strict=True):
        spots.append(Spot.around([(inner / 2, shift), (inner / 2, shift + length)], min(length / 5, 2 * wall)))

    loops = [*(_on_cone(case, _name_contact(loop, span, cuts)) for loop in (shaft, hub)), *ring_loops(case, shift)]
    whole = bool(shift or case.can_slide_off) if whole is None else whole
    if halved := not whole and is_symmetric(case):
        loops = [_half_beyond(loop, case.middle) for loop in loops]
        spots = [spot for spot in spots if spot.high[1] >= case.middle]
    largest = walls[0], max(walls[1], float(np.ptp(case.hub_outside[:, 1])) / 6), *ring_walls
    regions = tuple(Region(name, (loop,)) for name, loop in zip(case.parts, loops, strict=True))
    return Layout(regions, Sizing(max(largest), tuple(spots)), largest, flat, case.middle if halved else None)


def sketch(case: PressFit) -> Sketch:
    loops = [_on_cone(case, shaft_loop(case)), _on_cone(case, hub_loop(case)), *ring_loops(case)]
    regions = tuple(Region(name, (loop,)) for name, loop in zip(case.parts, loops, strict=True))
    outsides = [float(case.hub_outside[:, 1].max()), *(outer for _, outer in case.walls[2:])]
    radius, outer, (bottom, top) = case.diameter / 2, outsides[-1], np.sort(regions[0].polygons()[0][:, 1])[[0, -1]]
    size = max(top - bottom, outer, case.length)
    dimensions = [
        across(
            case.diameter, case.middle if case.taper else bottom, 0 if case.taper else -0.07 - max(bottom, 0) / size
        ),
        *(
            across(each, case.length, max(top - case.length, 0) / size + 0.07 * (i + 1))
            for i, each in enumerate(outsides)
        ),
        Dimension((outer / 2, 0), (outer / 2, case.length), f"{case.length:g}", -0.07),
    ]
    if (left := case.shaft.overhangs[0]) > 0:
        dimensions.append(Dimension((-radius, bottom), (-radius, 0), f"{left:g}", 0.07))
    if case.shaft.bore:
        dimensions.append(across(case.shaft.bore, case.middle + case.bearing_length / 4 * bool(case.taper), 0))
    return Sketch(regions, tuple(dimensions), revolved=True)
