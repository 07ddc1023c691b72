"""What the solid engine solves: parts along the z axis that touch, under a torque about it. Plain data."""

from dataclasses import dataclass

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.analytic.inputs.materials import Material
from jointlab.meshes.prisms import SolidMesh


@dataclass(frozen=True, eq=False)
class SolidPart:
    """`clamped` names a face. `torques` act on its start and its end, in N·mm, by tractions that grow with radius."""

    name: str
    mesh: SolidMesh
    material: Material
    clamped: str = ""
    torques: tuple[float, float] = (0, 0)


@dataclass(frozen=True, eq=False)
class SolidInterface:
    """Two faces, as "part.boundary", between which the traction is bilinear on a grid of `along` z by `across`.

    Flat faces lie across y, and `normal` is the direction along x that points into the first. Without it they are
    round, the first is the outer one, and `across` is the angle from −y.
    """

    first: str
    second: str
    along: Array
    across: Array
    normal: int | None = None
    gap: float = 0.0

    def place(self, points: Array) -> Array:
        """Of points on the faces: along and across."""
        x, y, z = np.moveaxis(points, -1, 0)
        return np.stack([z, y if self.normal else np.arctan2(x, -y)])

    def frames(self, points: Array) -> Array:
        """Indexed by direction (normal, along, across), point and axis."""
        normal = points * [1, 1, 0] if self.normal is None else 0 * points + [self.normal, 0, 0]
        normal /= np.linalg.norm(normal, axis=1, keepdims=True)
        return np.array([normal, 0 * points + [0, 0, 1], np.cross([0, 0, 1], normal)])


@dataclass(frozen=True, eq=False)
class Solid:
    parts: tuple[SolidPart, ...]
    interfaces: tuple[SolidInterface, ...] = ()
    friction: float = 0.0
