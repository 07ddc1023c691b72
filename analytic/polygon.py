"""Plane polygons. Points are rows of two coordinates."""

import numpy as np

from jointlab.analytic.inputs import Array


def _cross(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def first_crossing(*polygons: Array) -> tuple[int, int] | None:
    """The first two sides of some closed polygons that cross, touch or fold back on each other.

    Sides are counted on from one polygon to the next.
    """
    start, end = np.vstack(polygons), np.vstack([np.roll(polygon, -1, axis=0) for polygon in polygons])
    firsts = np.cumsum([0, *map(len, polygons)])
    following = np.concatenate(
        [first + np.roll(np.arange(len(p)), -1) for first, p in zip(firsts, polygons, strict=False)]
    )
    side, slack = end - start, 1e-9 * np.ptp(start)
    low, high = np.minimum(start, end) - slack, np.maximum(start, end) + slack
    for i in range(len(start)):
        for j in i + 1 + np.flatnonzero(((low[i + 1 :] <= high[i]) & (high[i + 1 :] >= low[i])).all(axis=1)):
            if _meet(start[j] - start[i], side[i], side[j], following[i] == j or following[j] == i):
                return i, int(j)
    return None


def _meet(apart: Array, first: Array, second: Array, are_neighbours: bool) -> bool:
    angle = _cross(first, second)
    if abs(angle) > 1e-12 * np.linalg.norm(first) * np.linalg.norm(second):
        along = np.array([_cross(apart, second), _cross(apart, first)]) / angle
        return not are_neighbours and bool(np.all((along > -1e-9) & (along < 1 + 1e-9)))
    if are_neighbours:
        return bool(first @ second <= 0)
    ends = np.array([apart @ first, (apart + second) @ first]) / (first @ first)
    return bool(abs(_cross(apart, first)) <= 1e-9 * (first @ first) and ends.max() >= 0 and ends.min() <= 1)


def depth(polygons: list[Array], points: Array) -> Array:
    """How far points lie inside a polygon with holes. It is negative outside."""
    start, end = np.vstack(polygons), np.vstack([np.roll(polygon, -1, axis=0) for polygon in polygons])
    side, depths = end - start, []
    for batch in np.array_split(points, 1 + len(points) * len(start) // 10**6):
        apart = batch[:, None] - start
        along = np.clip((apart * side).sum(axis=2) / (side**2).sum(axis=1), 0, 1)
        distance = np.linalg.norm(apart - along[..., None] * side, axis=2).min(axis=1)
        straddles = (start[:, 1] > batch[:, 1:]) != (end[:, 1] > batch[:, 1:])
        crossings = (straddles & (_cross(side, apart) * side[:, 1] > 0)).sum(axis=1)
        depths.append(np.where(crossings % 2, distance, -distance))
    return np.concatenate(depths)


def lowest_crossing(path: Array, z: Array) -> Array:
    """The least diameter at which an open path passes over each `z`."""
    (z0, d0), (z1, d1) = path[:-1].T, path[1:].T
    sloped = z0 != z1
    along = (z[:, None] - z0[sloped]) / (z1 - z0)[sloped]
    height = d0[sloped] + along * (d1 - d0)[sloped]
    return np.where((along >= 0) & (along <= 1), height, np.inf).min(axis=1)
