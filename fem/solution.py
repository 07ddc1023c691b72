"""What a joint's FE model returns for one mesh."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from jointlab.analytic.handbook import Curve
from jointlab.analytic.inputs import ROOM_TEMPERATURE, Array
from jointlab.fem.idealisation import XY, YZ, Idealisation
from jointlab.fem.stress import principal_stresses, von_mises
from jointlab.meshes.geometry import Region
from jointlab.meshes.mesh import Mesh
from jointlab.meshes.sizing import REFINEMENT_RATIO

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage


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
class Field:
    """The displacement and the six stresses at the nodes of one part."""

    name: str
    mesh: Mesh
    kind: Idealisation
    displacement: Array
    stress: Array
    scene: str = "stress"  # parts of one scene are drawn and saved together
    more: Mapping[str, Array] = field(default_factory=dict)  # further nodal values, by name

    def values(self, name: str) -> Array:
        """A field of a custom model's, at each node."""
        if name in ("ux", "uy"):
            return self.displacement[:, ("ux", "uy").index(name)]
        if name.startswith("stress_"):
            return self.stress[:, ("xx", "yy", "zz", "xy").index(name[-2:])]
        if name in ("plastic_strain", "temperature"):
            return self.more.get(name, np.full(len(self.stress), ROOM_TEMPERATURE * (name == "temperature")))
        if name == "von_mises":
            return von_mises(self.stress)
        least, _, greatest = principal_stresses(self.stress).T
        return {"principal": greatest, "least_principal": least, "shear": (greatest - least) / 2}[name]

    def mirrored(self, y: float) -> "Field":
        """Completed by its mirror image about a plane of symmetry."""
        points, count = self.mesh.points, len(self.mesh.points)
        copied = np.flatnonzero(points[:, 1] > y + 1e-12 * np.abs(points).max())
        image = np.arange(count)
        image[copied] = count + np.arange(len(copied))
        triangles = np.vstack([self.mesh.triangles, image[self.mesh.triangles[:, [0, 2, 1, 5, 4, 3]]]])
        stress = self.stress[copied]
        stress[:, [XY, YZ]] *= -1
        return replace(
            self,
            mesh=Mesh(np.vstack([points, points[copied] * [1, -1] + [0, 2 * y]]), triangles, {}),
            displacement=np.vstack([self.displacement, self.displacement[copied] * [1, -1]]),
            stress=np.vstack([self.stress, stress]),
            more={name: np.r_[values, values[copied]] for name, values in self.more.items()},
        )


@dataclass(frozen=True)
class Solution:
    """Readings, with the fields and curves left to be computed if anybody asks."""

    readings: dict[str, Reading]
    stage: "Stage"
    curves: Callable[[], dict[str, Curve]] = dict
    shown: Callable[[], list[Field]] | None = None  # if they are not simply the stage's
    costly: Callable[[], dict[str, Reading]] = dict  # further readings, which are skipped when nobody wants them

    def fields(self) -> list[Field]:
        return self.shown() if self.shown else list(self.stage.fields.values())

    @property
    def has_collapsed(self) -> bool:
        return "limit_factor" in self.readings

    @property
    def ratio(self) -> float:
        """By which elements shrank since the level before. A mesh of the user's own is quartered."""
        return REFINEMENT_RATIO if all(isinstance(part.shape, Region) for part in self.stage.assembly.parts) else 2.0
