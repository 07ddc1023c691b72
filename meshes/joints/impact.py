"""Two bodies of revolution that touch at the origin: the striker above, the target below.

A curved body is a hemisphere of its own radius. A flat or nearly flat one is a cylinder whose radius
and depth are `BLOCK` reduced radii.
"""

import math

from jointlab.analytic import hertz
from jointlab.analytic.joints.impact import Impact
from jointlab.meshes.geometry import Arrow, Dimension, Pen, Region, Sketch

BLOCK = 4


def contact_reach(case: Impact) -> float:
    """A little more than the contact's radius, on a fixed ladder so that similar cases share a mesh."""
    radius = case.contact_radius / case.radius
    if case.plasticity:
        radius *= 1.1  # the metal piles up
    if case.is_rough and case.rough_layer and case.rough_layer.closure and case.rough_layer.pressure:
        layer, peak = case.rough_layer, hertz.point_pressure(case.peak_force, case.modulus, case.radius)
        closed = (layer.closure or 0) * (peak / (layer.pressure or 1)) ** layer.exponent
        radius = min(math.sqrt(radius**2 + 2.5 * closed / case.radius), 0.55)
    return case.radius * 1.15 ** math.ceil(math.log(radius, 1.15) + 1)


def regions(case: Impact) -> tuple[Region, Region]:
    """Each has the boundaries "contact" and "back"."""
    reach, bodies = contact_reach(case), []
    for (name, body), sign in zip(case.bodies.items(), (1, -1), strict=True):
        size = min(body.radius or math.inf, BLOCK * case.radius)
        pen, centre = Pen(0, 0), (0.0, sign * body.radius) if body.radius else None
        for r, boundary in ((reach, "contact"), (size, "")):
            rise = r**2 / (body.radius + math.sqrt(body.radius**2 - r**2)) if body.radius else 0
            pen.to(r, sign * rise, boundary, centre)
        bodies.append(Region(name, (pen.to(size, sign * size).to(0, sign * size, "back").close(),)))
    return bodies[0], bodies[1]


def sketch(case: Impact) -> Sketch:
    bodies = regions(case)
    top = max(edge.end[1] for edge in bodies[0].edges)
    dimensions = tuple(
        Dimension((0, sign * body.radius), (0.8 * body.radius, 0.4 * sign * body.radius), f"R{body.radius:g}", 0)
        for body, sign in zip(case.bodies.values(), (1, -1), strict=True)
        if body.radius and body.radius <= BLOCK * case.radius
    )
    label = f"{case.force:g} N" if case.force else f"{case.striker.mass:g} kg at {case.velocity:g} m/s"
    return Sketch(bodies, dimensions, (Arrow((0, top), (0, -1), label),), revolved=True)
