"""The section of a shaft and its hub. x is the radius, and y runs from the hub's left face.

Both bodies are drawn at the nominal diameter: interference belongs to the contact condition.
"""

import math
from dataclasses import replace

import numpy as np

from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.meshes.geometry import Dimension, Edge, Loop, Pen, Point, Region, Sketch, across

# In diameters. The hub is not felt this far away, so a longer plain overhang is cut short.
LONGEST_OVERHANG = 3


def on_seat(case: PressFit, z: float) -> Point:
    return float(case.seat_diameter(z)) / 2, z


def shaft_ends(case: PressFit) -> tuple[float, float]:
    """Without any shoulder. The moment of a radial force grows along the shaft, so then all of it counts."""
    shaft = case.shaft
    longest = LONGEST_OVERHANG * case.diameter
    longest += shaft.groove.width if shaft.groove else shaft.seat.length if shaft.seat else 0
    longest = math.inf if case.radial_force else longest
    return -min(shaft.overhangs[0], longest), case.length + min(shaft.overhangs[1], longest)


def _fillet(case: PressFit, z: float, radius: float) -> tuple[Point, Point]:
    """Where an arc outside the seat's line touches that line, and its centre, which is at the height z."""
    slant = math.hypot(1, case.slope)
    centre = case.diameter / 2 + case.slope * (z - case.middle) + radius * slant
    return on_seat(case, z + radius * case.slope / slant), (centre, z)


def _follow(pen: Pen, case: PressFit, start: float, end: float, name: str = "") -> None:
    """Along the shaft's full diameter, which has a kink at each end of a cone."""
    for z in (*(z for z in case.cone_span if case.taper and start < z < end), end):
        pen.to(*on_seat(case, z), name)


def _cut_groove(pen: Pen, case: PressFit, begin: float) -> None:
    assert case.shaft.groove
    depth, first, last = case.shaft.groove.depth, on_seat(case, begin), on_seat(case, begin + case.shaft.groove.width)
    outward, middle = np.array([1, -case.slope]) / math.hypot(1, case.slope), np.add(first, last) / 2
    arc = depth / 2 + math.dist(first, last) ** 2 / (8 * depth)
    (x, y), (centre_x, centre_y) = (middle - depth * outward).tolist(), (middle + (arc - depth) * outward).tolist()
    pen.to(x, y, centre=(centre_x, centre_y)).to(*last, centre=(centre_x, centre_y))


def _raise_seat(pen: Pen, case: PressFit) -> None:
    assert case.shaft.seat
    (start, end), height, fillet = case.seat_span, case.shaft.seat.height, case.shaft.seat.radius
    before, after = (on_seat(case, z)[0] - height for z in (start, end))
    pen.to(before, start - fillet).to(before + fillet, start, centre=(before + fillet, start - fillet))
    pen.to(*on_seat(case, start)).to(*on_seat(case, end), "surface").to(after + fillet, end)
    pen.to(after, end + fillet, centre=(after + fillet, end + fillet))


def shaft_loop(case: PressFit) -> Loop:
    shaft, (start, end), (left, right) = case.shaft, case.seat_span, shaft_ends(case)
    groove, seat, shoulder = shaft.groove, shaft.seat, shaft.shoulder
    if seat:
        first_radius, last_radius = (on_seat(case, z)[0] - seat.height for z in (start, end))
    else:
        first_radius, last_radius = on_seat(case, left)[0], on_seat(case, right)[0]
    fillet = shoulder.radius if shoulder else 0
    foot, centre = (last_radius, right - fillet), (last_radius + fillet, right - fillet)
    if case.taper and not seat and case.cone_span[1] >= right:
        foot, centre = _fillet(case, right - fillet, fillet)

    pen, here, name = Pen(shaft.bore / 2, left).to(first_radius, left), left, "surface"
    if groove and groove.side != "right":
        _follow(pen, case, here, start - groove.width)
        _cut_groove(pen, case, start - groove.width)
        here = start
    if groove and groove.side != "left":
        _follow(pen, case, here, end, name)
        _cut_groove(pen, case, end)
        here, name = end + groove.width, ""
    if seat:
        _raise_seat(pen, case)
        pen.to(*foot)
    else:
        _follow(pen, case, here, foot[1], name)
    if shoulder:
        pen.to(centre[0], right, centre=centre).to(shoulder.diameter / 2, right)
        right += shoulder.length
        pen.to(shoulder.diameter / 2, right)
    return pen.to(shaft.bore / 2, right).close()


def bore_ends(case: PressFit, shift: float = 0) -> tuple[float, float]:
    """Of the hub's bore, without its rounded or chamfered edges."""
    inset, lean = (
        case.hub.edge_radius or case.hub.chamfer,
        case.hub.edge_radius * case.slope / math.hypot(1, case.slope),
    )
    return shift + inset + lean, shift + case.length - inset + lean


def hub_loop(case: PressFit, shift: float = 0) -> Loop:
    """Only a cylinder may be shifted."""
    rounding, chamfer, left, right = case.hub.edge_radius, case.hub.chamfer, shift, shift + case.length
    first, last = (on_seat(case, z) for z in bore_ends(case, shift))
    centres = [_fillet(case, z, rounding)[1] for z in (left + rounding, right - rounding)] if rounding else None
    faces = [centre[0] for centre in centres] if centres else [on_seat(case, z)[0] + chamfer for z in (left, right)]
    pen = Pen(faces[0], left)
    for index, (z, diameter) in enumerate(case.hub_outside):
        pen.to(diameter / 2, z + shift, "outside" if index else "")
    pen.to(faces[1], right)
    if centres:
        pen.to(*last, "surface", centres[1]).to(*first, "surface").to(faces[0], left, "surface", centres[0])
    else:
        pen.to(*last).to(*first, "surface")
    return pen.close()


def ring_loops(case: PressFit, shift: float = 0) -> list[Loop]:
    left, right = shift, shift + case.length
    return [
        Pen(inner / 2, left).to(outer / 2, left).to(outer / 2, right, "outside").to(inner / 2, right).close("inside")
        for inner, outer in case.walls[2:]
    ]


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


def _surface_ends(shaft: Loop) -> tuple[float, float]:
    heights = [z for edge in shaft if edge.name == "surface" for z in (edge.start[1], edge.end[1])]
    return min(heights), max(heights)


def flat(case: PressFit, shift: float = 0) -> tuple[float, float]:
    """The ends of the stretch on which the parts touch as drawn."""
    (start, end), (left, right) = _surface_ends(shaft_loop(case)), bore_ends(case, shift)
    return max(start, left), min(end, right)


def regions(case: PressFit, shift: float = 0, is_halved: bool = False) -> tuple[Region, ...]:
    """From the inside out. `shift` moves the hub along the shaft, and a half lies beyond mid-length."""
    shaft, touching, climb = shaft_loop(case), flat(case, shift), case.hub.edge_radius / 2  # 30° of a rounded edge
    (start, end), (left, right) = _surface_ends(shaft), bore_ends(case, shift)
    span, cuts = (max(start, left - climb), min(end, right + climb)), [*touching, *[case.middle] * (not shift)]
    loops = [*(_name_contact(loop, span, cuts) for loop in (shaft, hub_loop(case, shift))), *ring_loops(case, shift)]
    if is_halved:
        loops = [_half_beyond(loop, case.middle) for loop in loops]
    return tuple(Region(name, (loop,)) for name, loop in zip(case.parts, loops, strict=True))


def sketch(case: PressFit) -> Sketch:
    loops = [shaft_loop(case), hub_loop(case), *ring_loops(case)]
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
    return Sketch(regions, tuple(dimensions), revolved=True, lies_down=True)
