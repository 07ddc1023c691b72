"""A mesh's boundary as smooth chains of sides, each side taken as the arc through its three nodes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.meshes.mesh import Mesh

# In rad. A boundary that turns more sharply at a node has a corner there.
CORNER = 0.35


@dataclass(frozen=True, eq=False)
class Chain:
    """Sides in order, with the body on their left. Points and directions are complex numbers."""

    mesh: Mesh
    sides: Array

    @cached_property
    def nodes(self) -> Array:
        """In order, so corners have even indices. A closed chain ends with its first."""
        return np.r_[self.sides[:, [0, 2]].ravel(), self.sides[-1, 1]]

    @cached_property
    def points(self) -> Array:
        return self.mesh.points[self.nodes] @ np.array([1, 1j])

    @property
    def is_closed(self) -> bool:
        return bool(self.nodes[0] == self.nodes[-1])

    @cached_property
    def _arcs(self) -> tuple[Array, Array, Array]:
        """For each side: its middle node, and the tangent and the curvature there."""
        start, middle, end = self.points[:-1:2], self.points[1::2], self.points[2::2]
        tangent = (end - middle) * (middle - start) / (end - start)
        turn = np.angle((end - middle) / (middle - start))
        is_straight = np.abs(turn * (end - start)) < 1e-13 * np.abs(self.points).max()
        return middle, tangent / np.abs(tangent), np.where(is_straight, 0, 2 * np.sin(turn) / np.abs(end - start))

    def _local(self, points: Array, side: Array) -> tuple[Array, Array]:
        """How far points lie along their sides from the middle node, and how far outside."""
        middle, tangent, curvature = (values[side] for values in self._arcs)
        z = (points - middle) / tangent
        from_centre = 1 + 1j * curvature * z  # in radii
        along = np.divide(np.angle(from_centre), curvature, out=z.real.copy(), where=curvature != 0)
        return along, (curvature * np.abs(z) ** 2 - 2 * z.imag) / (1 + np.abs(from_centre))

    @cached_property
    def position(self) -> Array:
        """Each node's distance along the chain."""
        side = np.arange(len(self.sides))
        before, after = self._local(self.points[:-1:2], side)[0], self._local(self.points[2::2], side)[0]
        return np.r_[0, np.cumsum(np.column_stack([-before, after]))]

    @property
    def length(self) -> float:
        return float(self.position[-1])

    @property
    def mean_curvature(self) -> float:
        return float(np.abs(self._arcs[2]) @ np.diff(self.position[::2])) / self.length

    def _tangent(self, side: Array, position: Array) -> Array:
        _, tangent, curvature = self._arcs
        return tangent[side] * np.exp(1j * curvature[side] * (position - self.position[1::2][side]))

    def _side_at(self, position: Array) -> Array:
        return np.clip(np.searchsorted(self.position[::2], position) - 1, 0, len(self.sides) - 1)

    def tangent(self, position: Array) -> Array:
        position = position % self.length if self.is_closed else position
        return self._tangent(self._side_at(position), position)

    def point(self, position: Array) -> Array:
        side = self._side_at(position)
        middle, tangent, curvature = (values[side] for values in self._arcs)
        along = position - self.position[1::2][side]
        return middle + tangent * along * np.exp(0.5j * curvature * along) * np.sinc(curvature * along / (2 * np.pi))

    @cached_property
    def kinks(self) -> Array:
        """The angle by which each side's end turns into the next side, anticlockwise."""
        side = np.arange(len(self.sides))
        leaving, arriving = self._tangent(side, self.position[:-1:2]), self._tangent(side, self.position[2::2])
        return np.angle(np.roll(leaving, -1) / arriving)

    @property
    def uncertainty(self) -> float:
        """How far the arcs may lie from the curve for which they stand."""
        misfit = np.abs(self.kinks) * np.diff(self.position[::2])
        return float(misfit[: None if self.is_closed else -1].max(initial=0)) / 4 + 1e-13 * np.abs(self.points).max()

    def project(self, points: Array) -> tuple[Array, Array]:
        """The position of each point's foot on the chain or its extension, and its distance outside the body."""
        every = np.arange(len(self.sides))
        along, outside = self._local(points[:, None], every[None])
        middle = self.position[1::2]
        beyond = along - np.clip(along, self.position[:-1:2] - middle, self.position[2::2] - middle)
        corners = np.abs(points[:, None] - self.points[::2])
        distance = np.where(beyond == 0, np.abs(outside), np.minimum(corners[:, :-1], corners[:, 1:]))
        nearest = np.arange(len(points)), np.argmin(distance + 1e-6 * np.abs(beyond), axis=1)
        return middle[nearest[1]] + along[nearest], outside[nearest]


def connected(mesh: Mesh, sides: Array) -> list[Chain]:
    """The sides as chains that are as long as possible, corners and all."""
    following = dict(zip(sides[:, 0].tolist(), range(len(sides)), strict=True))
    ends, chains = sides[:, 1].tolist(), []
    for node in [*(set(following) - set(ends)), *following]:
        order = []
        while node in following:
            order.append(following.pop(node))
            node = ends[order[-1]]
        if order:
            chains.append(Chain(mesh, sides[order]))
    return sorted(chains, key=lambda chain: chain.nodes.min())


def smooth_chains(mesh: Mesh, sides: Array) -> list[Chain]:
    """The sides as chains without corners."""
    pieces = []
    for chain in connected(mesh, sides):
        cuts = np.flatnonzero(np.abs(chain.kinks[: None if chain.is_closed else -1]) > CORNER) + 1
        start = cuts[0] if chain.is_closed and len(cuts) else 0
        parts = np.split(np.roll(chain.sides, -start, axis=0), cuts - start)
        pieces += [Chain(mesh, part) for part in parts if len(part)]
    return pieces
