"""The press-fit specimen as an expert would give it to CalculiX: half of it, on a graded grid of CAX8 elements.

Nothing here comes from jointlab's own meshes or decks.
"""

from itertools import pairwise, product

import numpy as np

RADIUS, OUTER, HALF, OVERHANG = 24.5, 42.5, 24.0, 49.0
EXPANSION, PENALTY = 11.5e-6, 2e6
HOT, ROOM = 178, 20


def graded(start, end, count):
    """Element corners, which crowd towards `start`."""
    return start + (end - start) * np.linspace(0, 1, count + 1) ** 2


class Grid:
    """Parts of quadratic quadrilaterals. Those of one `family` share the nodes that they have in common."""

    def __init__(self):
        self.nodes, self.lines, self.count = {}, [], 0

    def add(self, name, radii, heights, family):
        """The elements' numbers, by radius and height."""
        self.lines.append(f"*ELEMENT, TYPE=CAX8, ELSET={name}")
        first = self.count + 1
        for (r0, r1), (z0, z1) in product(pairwise(sorted(radii)), pairwise(sorted(heights))):
            r, z = (r0 + r1) / 2, (z0 + z1) / 2
            places = (r0, z0), (r1, z0), (r1, z1), (r0, z1), (r, z0), (r1, z), (r, z1), (r0, z)
            nodes = [self.nodes.setdefault((family, *place), len(self.nodes) + 1) for place in places]
            self.count += 1
            self.lines.append(", ".join(map(str, (self.count, *nodes))))
        return np.arange(first, self.count + 1).reshape(len(radii) - 1, -1)

    def node_set(self, name, holds):
        return [f"*NSET, NSET={name}", *(f"{number}," for place, number in self.nodes.items() if holds(*place))]


def _model(count, material, gap=0.0, filler=()):
    """`count` elements lie along the half seat. A `filler` is the material of a layer that fills the gap."""
    grid, seat, bore = Grid(), graded(HALF, 0, count), RADIUS + gap
    shaft = grid.add(
        "SHAFT", graded(RADIUS, 0, count // 2 + 1), {*seat, *graded(HALF, HALF + OVERHANG, count // 2 + 1)}, 0
    )
    hub = grid.add("HUB", graded(bore, OUTER, count // 2 + 1), seat, 0 if filler else 1)
    if filler:
        grid.add("AIR", [RADIUS, bore], seat, 0)
    return [
        *("*NODE, NSET=ALL", *(f"{number}, {r:.10g}, {z:.10g}" for (_, r, z), number in grid.nodes.items())),
        *grid.lines,
        *grid.node_set("HOT", lambda family, r, z: r >= bore if filler else family),
        *grid.node_set("BETWEEN", lambda family, r, z: RADIUS < r < bore),
        *grid.node_set("MIRROR", lambda family, r, z: z == 0),
        *grid.node_set("AXIS", lambda family, r, z: r == 0),
        *("*SURFACE, NAME=BORE", *(f"{number}, S4" for number in hub[0])),
        *("*SURFACE, NAME=SEAT", *(f"{number}, S2" for number in shaft[-1, : count + 1])),
        *("*MATERIAL, NAME=STEEL", "*ELASTIC", "210000, 0.3", "*EXPANSION", f"{EXPANSION}", *material),
        *(f"*SOLID SECTION, ELSET={name}, MATERIAL=STEEL" for name in ("SHAFT", "HUB")),
        *(("*MATERIAL, NAME=AIR", *filler, "*SOLID SECTION, ELSET=AIR, MATERIAL=AIR") if filler else ()),
        *("*BOUNDARY", "MIRROR, 2", "AXIS, 1"),
        *("*CONTACT PAIR, INTERACTION=FIT, TYPE=SURFACE TO SURFACE", "BORE, SEAT", "*SURFACE INTERACTION, NAME=FIT"),
        *("*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", f"{PENALTY}"),
    ]


_PRINTED = ("*EL FILE, FREQUENCY=9999", "S", "*NODE FILE, OUTPUT=2D, FREQUENCY=9999", "U")
_ENDING = (*_PRINTED, "*CONTACT PRINT, SLAVE=BORE, MASTER=SEAT", "CF", "*END STEP", "")


def shrinking(count, interference=0.04, friction=0.4, strength=None):
    """The hub shrinks evenly from first touch."""
    lines = _model(count, ("*PLASTIC", f"{strength}, 0") if strength else ())
    lines += ["*FRICTION", f"{friction}, {PENALTY / 2}"] if friction else []
    lines += ["*INITIAL CONDITIONS, TYPE=TEMPERATURE", "ALL, 0", "*STEP", "*STATIC"]
    return "\n".join([*lines, "*TEMPERATURE", f"HOT, {-interference / (2 * RADIUS * EXPANSION):.10g}", *_ENDING])


def cooling(count, conductance, stages, friction=0.4, interference=0.04):
    """The hub is drawn hot, and `stages` are time steps with the times for which they serve.

    CalculiX passes no heat across an open contact, and does not settle when the conductance jumps as it closes. So a
    limp layer carries all the heat, at one conductance.
    """
    gap = RADIUS * EXPANSION * (HOT - ROOM) - interference / 2

    def thermal(conductivity, density):
        return "*CONDUCTIVITY", f"{conductivity:.10g}", "*DENSITY", f"{density}", "*SPECIFIC HEAT", "470e6"

    air = "*ELASTIC", "1e-4, 0", "*EXPANSION", "0", *thermal(conductance / 1000 * gap, 1e-15)
    lines = _model(count, thermal(45, 7.85e-9), gap, air)
    lines += ["*FRICTION", f"{friction}, {PENALTY / 2}", "*GAP CONDUCTANCE", f"0, 0, {ROOM}", f"0, 1000, {ROOM}"]
    lines += ["*INITIAL CONDITIONS, TYPE=TEMPERATURE", f"ALL, {ROOM}", f"HOT, {HOT}", f"BETWEEN, {(HOT + ROOM) / 2}"]
    for stride, seconds in stages:
        lines += ["*STEP, INC=2000", "*COUPLED TEMPERATURE-DISPLACEMENT", f"{stride}, {seconds}, 1e-4, {stride}"]
        lines += ["*CONTROLS, PARAMETERS=TIME INCREMENTATION", "30, 40, 40, 60, 40, 4, , 10", *_ENDING[:-1]]
    return "\n".join([*lines, ""])
