"""Plane polygons, as far as a hub's outline needs them. Points are rows of (z, diameter)."""

import numpy as np

from jointlab.analytic.inputs import Array


def first_crossing(points: Array) -> tuple[int, int] | None:
    """The first two sides of a closed polygon that cross, touch or fold back on each other."""
    start, count = points, len(points)
    side = np.roll(points, -1, axis=0) - start

    def turn(a: Array, b: Array) -> float:
        return float(a[0] * b[1] - a[1] * b[0])

    for i in range(count):
        for j in range(i + 1, count):
            apart, angle = start[j] - start[i], turn(side[i], side[j])
            neighbours = j == i + 1 or (i == 0 and j == count - 1)
            if abs(angle) > 1e-12 * np.linalg.norm(side[i]) * np.linalg.norm(side[j]):
                along = np.array([turn(apart, side[j]), turn(apart, side[i])]) / angle
                meet = not neighbours and bool(np.all((along > -1e-9) & (along < 1 + 1e-9)))
            elif neighbours:
                meet = side[i] @ side[j] <= 0
            else:
                ends = np.array([apart @ side[i], (apart + side[j]) @ side[i]]) / (side[i] @ side[i])
                in_line = abs(turn(apart, side[i])) <= 1e-9 * (side[i] @ side[i])
                meet = in_line and ends.max() >= 0 and ends.min() <= 1
            if meet:
                return i, j
    return None


def lowest_crossing(path: Array, z: Array) -> Array:
    """The least diameter at which an open path passes over each `z`."""
    (z0, d0), (z1, d1) = path[:-1].T, path[1:].T
    sloped = z0 != z1
    along = (z[:, None] - z0[sloped]) / (z1 - z0)[sloped]
    height = d0[sloped] + along * (d1 - d0)[sloped]
    return np.where((along >= 0) & (along <= 1), height, np.inf).min(axis=1)
