"""What a joint's FE model returns for one mesh."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np

from jointlab.analytic.handbook import Curve
from jointlab.analytic.inputs import Array
from jointlab.fem.idealisation import Idealisation
from jointlab.fem.stress import nodal_values
from jointlab.meshes.geometry import Region
from jointlab.meshes.mesh import Mesh
from jointlab.meshes.sizing import REFINEMENT_RATIO, SOLID_RATIO

if TYPE_CHECKING:
    from jointlab.fem.solid.field import SolidField
    from jointlab.fem.stage import Stage

# Of three displacements and six stresses: those that vary as sin nθ, and their signs in a mirror across y.
_BY_SINE = np.array([0, 0, 1, 0, 0, 0, 0, 1, 1], dtype=bool)
_IN_A_MIRROR = np.array([1, -1, 1, 1, 1, 1, -1, -1, 1])


@dataclass(frozen=True)
class Reading:
    """One quantity on one mesh."""

    value: float
    unit: str
    scale: float = 0.0  # for a value that may be near zero, the size that its tolerance refers to
    exponent: float | None = None  # set where the field grows without bound, as distance^exponent
    may_diverge: bool = False  # the mesh cannot show an exponent, so the refinement series must
    doubt: str = ""  # why refinement cannot be trusted to settle this value
    grain: float = 0.0  # the mesh cannot place the value more closely than this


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
        summed = np.einsum("hc,hnc->nc", np.where(_BY_SINE, np.sin(turns), np.cos(turns)), self.waves)
        return replace(self, displacement=summed[:, :3], stress=summed[:, 3:])

    def shifted(self, by: Array) -> "Field":
        """With a displacement along x and y added, which strains nothing."""
        moved, waves = self.displacement.copy(), None if self.waves is None else self.waves.copy()
        for values in (moved, *(() if waves is None else waves[:1])):
            values[:, :2] += by
        return replace(self, displacement=moved, waves=waves)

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


Fields: TypeAlias = "Sequence[Field | SolidField]"
# States on the way to the last, each with its label and a way to its fields.
Frames: TypeAlias = "list[tuple[str, Callable[[], Fields]]]"


def _shown(stage: "Stage") -> list[Field]:
    from jointlab.fem.display import shown

    return [shown(stage, part) for part in stage.fields]


@dataclass(frozen=True)
class Solution:
    """Readings, with the fields and curves left to be computed if anybody asks."""

    readings: dict[str, Reading]
    stage: "Stage"
    curves: Callable[[], dict[str, Curve]] = dict
    shown: "Callable[[], Fields] | None" = None  # if they are not simply the stage's
    costly: Callable[[], dict[str, Reading]] = dict  # further readings, which are skipped when nobody wants them
    enough: int | None = None  # unknowns past which to stop, if the readings took solves that the stage does not show
    earlier: Callable[[], Frames] | None = None  # if what is shown is not simply the stage's
    unknowns_in_3d: int = 0  # of a solid model, if the readings come from one

    def fields(self) -> "Fields":
        return self.shown() if self.shown else _shown(self.stage)

    def frames(self) -> Frames:
        if self.earlier or self.shown:
            return self.earlier() if self.earlier else []
        return [(label, partial(_shown, stage)) for label, stage in self.stage.labelled_history[:-1]]

    @property
    def has_collapsed(self) -> bool:
        return "limit_factor" in self.readings

    @property
    def ratio(self) -> float:
        """By which elements shrank since the level before. A mesh of the user's own is quartered."""
        if self.unknowns_in_3d:
            return SOLID_RATIO
        return REFINEMENT_RATIO if all(isinstance(part.shape, Region) for part in self.stage.assembly.parts) else 2.0
