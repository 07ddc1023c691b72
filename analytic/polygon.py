"""Plane polygons. Points are rows of two coordinates."""

from collections.abc import Iterator

import numpy as np

from jointlab.analytic.inputs import Array

BATCH = 48


def _cross(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _dot(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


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
    for first, second in _pairs_of_boxes(low, high):
        are_neighbours = (following[first] == second) | (following[second] == first)
        if (meets := _meet(start[second] - start[first], side[first], side[second], are_neighbours)).any():
            return min(zip(first[meets].tolist(), second[meets].tolist(), strict=True))
    return None


def _pairs_of_boxes(low: Array, high: Array) -> Iterator[tuple[Array, Array]]:
    """Those that overlap, each with a later one. Sides in a row lie together, so a batch meets few others."""
    for start in range(0, len(low), BATCH):
        own = slice(start, start + BATCH)
        near = start + np.flatnonzero(((low[start:] <= high[own].max(0)) & (high[start:] >= low[own].min(0))).all(1))
        first, second = np.nonzero(((low[near] <= high[own, None]) & (high[near] >= low[own, None])).all(axis=2))
        is_later = near[second] > start + first
        yield start + first[is_later], near[second[is_later]]


def _meet(apart: Array, first: Array, second: Array, are_neighbours: Array) -> Array:
    """For pairs of sides, whose starts lie so far apart."""
    angle, squared = _cross(first, second), _dot(first, first)
    is_parallel = np.abs(angle) <= 1e-12 * np.sqrt(squared * _dot(second, second))
    with np.errstate(all="ignore"):
        along = np.array([_cross(apart, second), _cross(apart, first)]) / angle
        ends = np.array([_dot(apart, first), _dot(apart + second, first)]) / squared
    crosses = ~are_neighbours & ((along > -1e-9) & (along < 1 + 1e-9)).all(axis=0)
    lies_on = (np.abs(_cross(apart, first)) <= 1e-9 * squared) & (ends.max(axis=0) >= 0) & (ends.min(axis=0) <= 1)
    return np.where(is_parallel, np.where(are_neighbours, _dot(first, second) <= 0, lies_on), crosses)


def depth(polygons: list[Array], points: Array) -> Array:
    """How far points lie inside a polygon with holes. It is negative outside."""
    start, end = np.vstack(polygons), np.vstack([np.roll(polygon, -1, axis=0) for polygon in polygons])
    side, depths = end - start, []
    lengths = np.hypot(*side.T)
    for batch in np.array_split(points, 1 + len(points) // BATCH):
        # Only a side that may be the nearest, or that a ray along x may cross, needs a look.
        centre, reach = batch.mean(axis=0), np.hypot(*np.ptp(batch, axis=0))
        from_centre = np.hypot(*(start - centre).T)
        near = from_centre - lengths <= from_centre.min() + 2 * reach
        apart = batch[:, None] - start[near]
        along = np.clip(_dot(apart, side[near]) / np.maximum(lengths[near] ** 2, 1e-300), 0, 1)
        offset = apart - along[..., None] * side[near]
        distance = np.sqrt(_dot(offset, offset).min(axis=1))

        level = np.abs(start[:, 1] - centre[1]) <= reach + lengths
        straddles = (start[level, 1] > batch[:, 1:]) != (end[level, 1] > batch[:, 1:])
        crossings = (straddles & (_cross(side[level], batch[:, None] - start[level]) * side[level, 1] > 0)).sum(axis=1)
        depths.append(np.where(crossings % 2, distance, -distance))
    return np.concatenate(depths)


def lowest_crossing(path: Array, z: Array) -> Array:
    """The least diameter at which an open path passes over each `z`."""
    (z0, d0), (z1, d1) = path[:-1].T, path[1:].T
    sloped = z0 != z1
    along = (z[:, None] - z0[sloped]) / (z1 - z0)[sloped]
    height = d0[sloped] + along * (d1 - d0)[sloped]
    return np.where((along >= 0) & (along <= 1), height, np.inf).min(axis=1)
