"""The displacement and the stress in one part."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem.elements.solid_field import SolidField
from jointlab.fem.elements.stress import nodal_values
from jointlab.fem.model.idealisation import Idealisation
from jointlab.meshes.geometry import Point
from jointlab.meshes.interpolation import interpolate
from jointlab.meshes.mesh import Mesh

# Of three displacements and six stresses: those that vary as sin nθ, and their signs in a mirror across y.
_BY_SINE = np.array([0, 0, 1, 0, 0, 0, 0, 1, 1], dtype=bool)
_IN_A_MIRROR = np.array([1, -1, 1, 1, 1, 1, -1, -1, 1])


@dataclass(frozen=True)
class Marked:
    """Sides that are held, loaded or pressed together, each as its two ends, with a load's direction on each."""

    role: Literal["support", "load", "contact"]
    label: str
    sides: Array
    directions: Array | None = None


@dataclass(frozen=True)
class Field:
    """The displacement and the six stresses at the nodes of one part."""

    name: str
    mesh: Mesh
    kind: Idealisation
    displacement: Array
    stress: Array
    scene: str = "stress"  # parts of one scene are drawn and saved together
    more: Mapping[str, Array] = field(default_factory=dict)  # further nodal values, by name
    # If it varies round the axis: by harmonic and node, the amplitudes of three displacements and six stresses.
    waves: Array | None = None
    marks: tuple[Marked, ...] = ()

    def at_angle(self, angle: float) -> "Field":
        """The section at an angle in rad round the axis."""
        if self.waves is None:
            return self
        turns = np.arange(len(self.waves))[:, None] * angle
        weights = np.where(_BY_SINE, np.sin(turns), np.cos(turns))
        weights[0] = 1  # what does not vary round the axis includes torsion
        summed = np.einsum("hc,hnc->nc", weights, self.waves)
        return replace(self, displacement=summed[:, :3], stress=summed[:, 3:])

    def with_torsion_of(self, other: "Field") -> "Field":
        """With what a torque does to the same part, which was solved apart."""
        added = np.zeros((len(self.stress), 9))
        added[:, : other.displacement.shape[1]], added[:, 3:] = other.displacement, other.stress
        waves = self.waves
        if waves is None:
            waves = np.hstack([np.pad(self.displacement, [(0, 0), (0, 1)]), self.stress])[None]
        return replace(self, waves=np.concatenate([waves[:1] + added * _BY_SINE, waves[1:]])).at_angle(0)

    def shifted(self, by: Array) -> "Field":
        """With a displacement along x and y added, which strains nothing."""
        moved, waves = self.displacement.copy(), None if self.waves is None else self.waves.copy()
        for values in (moved, *(() if waves is None else waves[:1])):
            values[:, :2] += by
        return replace(self, displacement=moved, waves=waves)

    def anchored(self, point: Point) -> "Field":
        """Shifted along y, so that the node nearest to a point stays where it is."""
        nearest = np.linalg.norm(self.mesh.points - point, axis=1).argmin()
        return self.shifted(np.array([0, -(self.displacement if self.waves is None else self.waves[0])[nearest, 1]]))

    def at(self, name: str, point: Point) -> float:
        return float(interpolate(self.mesh, self.values(name), np.array([point]))[0][0])

    def values(self, name: str) -> Array:
        """A field of a custom model's, at each node."""
        return nodal_values(self, name)

    def mirrored(self, y: float) -> "Field":
        """Completed by its mirror image about a plane of symmetry."""
        points, count = self.mesh.points, len(self.mesh.points)
        copied = np.flatnonzero(points[:, 1] > y + 1e-12 * np.abs(points).max())
        image = np.arange(count)
        image[copied] = count + np.arange(len(copied))
        triangles = np.vstack([self.mesh.triangles, image[self.mesh.triangles[:, [0, 2, 1, 5, 4, 3]]]])
        moved, stress = (
            values[copied] * _IN_A_MIRROR[part]
            for values, part in ((self.displacement, slice(self.displacement.shape[1])), (self.stress, slice(3, 9)))
        )
        return replace(
            self,
            mesh=Mesh(np.vstack([points, points[copied] * [1, -1] + [0, 2 * y]]), triangles, {}),
            displacement=np.vstack([self.displacement, moved]),
            stress=np.vstack([self.stress, stress]),
            more={name: np.r_[values, values[copied]] for name, values in self.more.items()},
            marks=tuple(_in_a_mirror(mark, y) for mark in self.marks if mark.role != "support"),
            waves=None if self.waves is None else np.hstack([self.waves, self.waves[:, copied] * _IN_A_MIRROR]),
        )


def _in_a_mirror(mark: Marked, y: float) -> Marked:
    directions = None if mark.directions is None else np.vstack([mark.directions, mark.directions * [1, -1]])
    return replace(mark, sides=np.vstack([mark.sides, mark.sides * [1, -1] + [0, 2 * y]]), directions=directions)


Fields: TypeAlias = Sequence[Field | SolidField]
# States in their order, each with its label and a way to its fields.
Frames: TypeAlias = list[tuple[str, Callable[[], Fields]]]
