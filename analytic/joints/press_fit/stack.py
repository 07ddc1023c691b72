"""Lamé's rings, one round another. Walls are pairs of diameters, and any number may be an array."""

from collections.abc import Sequence

import numpy as np

from jointlab.analytic import lame
from jointlab.analytic.inputs import Array, Real
from jointlab.analytic.inputs.materials import Material

Wall = tuple[Real, Real]


def growth(diameter: Real, wall: Wall, part: Material, inner_pressure: Real = 0, outer_pressure: Real = 0) -> Real:
    """Of one of a ring's diameters: d·(σθ − ν·σr)/E."""
    radial, hoop = lame.ring_stresses(diameter / 2, wall[0] / 2, wall[1] / 2, inner_pressure, outer_pressure)
    return diameter * (hoop - part.nu * radial) / part.E


def pressures(walls: Sequence[Wall], parts: Sequence[Material], interferences: Sequence[Real]) -> Array:
    """On each interface, along the first axis. One that would have to pull opens."""
    count = len(interferences)
    wanted = np.stack(np.broadcast_arrays(*interferences, walls[0][1])[:-1], axis=-1)
    opening = np.zeros((*wanted.shape, count))  # of each interface, for a unit of pressure on each
    for i in range(count):
        seat, inner, outer = walls[i][1], (walls[i], parts[i]), (walls[i + 1], parts[i + 1])
        opening[..., i, i] = growth(seat, *outer, 1, 0) - growth(seat, *inner, 0, 1)
        if i:
            opening[..., i, i - 1] = -growth(seat, *inner, 1, 0)
        if i + 1 < count:
            opening[..., i, i + 1] = growth(seat, *outer, 0, 1)
    # Closing one interface only ever tightens the others, so they can be closed as they are found to overlap.
    closed, found = np.zeros(wanted.shape, dtype=bool), np.zeros(wanted.shape)
    for _ in range(count):
        closed |= wanted > (opening @ found[..., None])[..., 0]
        found = np.linalg.solve(np.where(closed[..., None], opening, np.eye(count)), (wanted * closed)[..., None])[
            ..., 0
        ]
    return np.moveaxis(found, -1, 0)
