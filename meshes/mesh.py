"""A mesh of six-node triangles with named boundaries."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Array

MAX_NODES = 150_000
SIDES = np.array([[0, 1, 3], [1, 2, 4], [2, 0, 5]])
QUARTERS = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]])


class MeshTooLarge(InputError):
    def __init__(self, part: str, limit: int = MAX_NODES) -> None:
        super().__init__(
            f"the mesh of the {part} would pass the limit of {limit:,} nodes; "
            "make its thinnest feature thicker, or run the formulas alone with --no-fe"
        )


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles list their corners anticlockwise, then the middles of sides 0-1, 1-2 and 2-0.

    A boundary is an array of sides, each (start, end, middle), with the body on their left.
    """

    points: Array
    triangles: Array
    boundaries: dict[str, Array]

    @classmethod
    def from_corners(cls, points: Array, corners: Array, named: dict[str, Array]) -> "Mesh":
        """Add straight middle nodes to three-node triangles. `named` gives sides as pairs of corners."""
        first, second = (points[corners[:, i]] - points[corners[:, 0]] for i in (1, 2))
        clockwise = first[:, 0] * second[:, 1] < first[:, 1] * second[:, 0]
        corners = np.where(clockwise[:, None], corners[:, ::-1], corners)
        pairs = corners[:, SIDES[:, :2]].reshape(-1, 2)
        _, representative, side = np.unique(pair_keys(pairs), return_index=True, return_inverse=True)
        mesh = cls(
            np.vstack([points, points[pairs[representative]].mean(axis=1)]),
            np.hstack([corners, len(points) + side.reshape(-1, 3)]),
            {},
        )
        return replace(mesh, boundaries={name: mesh.find_sides(ends) for name, ends in named.items()})

    @cached_property
    def outline(self) -> Array:
        """Every side on the boundary."""
        sides = self.triangles[:, SIDES].reshape(-1, 3)
        return sides[np.bincount(sides[:, 2])[sides[:, 2]] == 1]

    @property
    def area(self) -> float:
        """Each side of the boundary adds the triangle beneath its chord, and a parabola's segment."""
        start, end, middle = ((self.points[self.outline[:, i]] - self.points[0]) @ [1, 1j] for i in range(3))
        return float((start.conj() * end).imag.sum() / 2 + 2 / 3 * ((middle - start).conj() * (end - start)).imag.sum())

    @cached_property
    def boxes(self) -> tuple[Array, Array]:
        """The low and high corners of a box round each triangle, with room for its sides to bulge."""
        nodes = self.points[self.triangles.T]
        low, high = nodes.min(axis=0), nodes.max(axis=0)
        slack = np.maximum(*(high - low).T)[:, None]
        return low - slack, high + slack

    def find_sides(self, ends: Array) -> Array:
        """The boundary sides that join the given pairs of corners, in the same order."""
        keys, wanted = pair_keys(self.outline), pair_keys(ends)
        order = np.argsort(keys)
        found = order[np.minimum(np.searchsorted(keys[order], wanted), len(keys) - 1)]
        if np.any(keys[found] != wanted):
            raise LookupError("a named side is not on the boundary")
        return self.outline[found]

    def sides(self, boundary: str) -> Array:
        """Of one boundary, or of several whose names are joined by +."""
        return np.vstack([self.boundaries[name] for name in dict.fromkeys(boundary.split("+"))])

    def nodes(self, boundary: str) -> Array:
        return np.unique(self.sides(boundary))

    @property
    def on_axis(self) -> Array:
        return np.flatnonzero(self.points[:, 0] <= 1e-12 * self.points[:, 0].max())

    def quartered(self) -> "Mesh":
        """Split every triangle in four, keeping the curvature of its sides."""
        halves = {name: s[:, [[0, 2], [2, 1]]].reshape(-1, 2) for name, s in self.boundaries.items()}
        fine = Mesh.from_corners(self.points, self.triangles[:, QUARTERS].reshape(-1, 3), halves)
        # The parent's shape functions at the middles of its children's sides.
        nodes = np.vstack([np.eye(3), np.eye(3)[SIDES[:, :2]].mean(axis=1)])
        area = nodes[QUARTERS[:, SIDES[:, :2]]].mean(axis=2).reshape(-1, 3)
        fine.points[fine.triangles[:, 3:].reshape(-1, 12)] = quadratic_shapes(area) @ self.points[self.triangles]
        return fine


def quadratic_shapes(area: Array) -> Array:
    """The six shape functions, from the three area coordinates on the last axis."""
    return np.concatenate([area * (2 * area - 1), 4 * area * np.roll(area, -1, axis=-1)], axis=-1)


def pair_keys(pairs: Array) -> Array:
    """One integer for each pair of nodes, whatever their order."""
    first, second = pairs[:, 0].astype(np.int64), pairs[:, 1].astype(np.int64)
    return (np.minimum(first, second) << 32) + np.maximum(first, second)
