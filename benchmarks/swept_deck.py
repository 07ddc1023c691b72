"""Sections of 8-node quadrilaterals, swept round the z axis into CalculiX's bricks.

Nothing here comes from jointlab's own meshes or decks.
"""

import itertools

import numpy as np


class Swept:
    """`angles` are those of the nodes, so two of their steps make an element. A full turn closes on itself."""

    def __init__(self, angles):
        self.angles, self.nodes, self.lines, self.count = angles, {}, [], 0
        self.period = len(angles) - 1 if np.isclose(angles[-1], 2 * np.pi) else len(angles)

    def node(self, part, place, station):
        return self.nodes.setdefault((part, *np.round(place, 9).tolist(), station % self.period), len(self.nodes) + 1)

    def add(self, part, quadrilaterals):
        """Each is eight (r, z), anticlockwise with the corners first. Returns its bricks' numbers, by angle."""
        self.lines.append(f"*ELEMENT, TYPE=C3D20R, ELSET={part}")
        first = self.count + 1
        for places in quadrilaterals:
            for start in range(0, len(self.angles) - 1, 2):
                rings = ((places[:4], 2), (places[:4], 0), (places[4:], 2), (places[4:], 0), (places[:4], 1))
                own = [self.node(part, place, start + step) for some, step in rings for place in some]
                self.count += 1
                self.lines += [", ".join(map(str, (self.count, *own[:15]))) + ",", ", ".join(map(str, own[15:]))]
        return np.arange(first, self.count + 1).reshape(len(quadrilaterals), -1)

    def where(self, holds):
        """By number: the radius, the height and the angle of each node for which `holds(part, r, z, angle)`."""
        found = ((number, part, r, z, self.angles[station]) for (part, r, z, station), number in self.nodes.items())
        return {number: (r, z, angle) for number, part, r, z, angle in found if holds(part, r, z, angle)}

    def model(self):
        every = self.where(lambda *_: True).items()
        places = (f"{n}, {r * np.cos(angle):.9f}, {r * np.sin(angle):.9f}, {z:.9f}" for n, (r, z, angle) in every)
        return ["*NODE, NSET=ALL", *places, *self.lines]


def rectangles(radii, heights):
    """By radius, and then by height."""
    radii, heights = sorted(radii), sorted(heights)
    return [
        [
            (r0, z0),
            (r1, z0),
            (r1, z1),
            (r0, z1),
            ((r0 + r1) / 2, z0),
            (r1, (z0 + z1) / 2),
            ((r0 + r1) / 2, z1),
            (r0, (z0 + z1) / 2),
        ]
        for r0, r1 in itertools.pairwise(radii)
        for z0, z1 in itertools.pairwise(heights)
    ]


def moment_on(nodes, moment):
    """Axial forces on a half model that stretch the side at 0°. Any with this moment will do, far from what is read."""
    arms = {number: r * np.cos(angle) for number, (r, _, angle) in nodes.items()}
    return [f"{number}, 3, {moment / 2 * x / sum(arm**2 for arm in arms.values()):.6f}" for number, x in arms.items()]
