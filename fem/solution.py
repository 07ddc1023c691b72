"""What a joint's FE model returns for one mesh."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from jointlab.analytic.handbook import Curve
from jointlab.analytic.inputs import Array
from jointlab.fem.body import Body
from jointlab.fem.elasticity import XY, YZ, Idealisation
from jointlab.meshes.mesh import Mesh
from jointlab.meshes.sizing import REFINEMENT_RATIO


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

    @classmethod
    def of(cls, name: str, body: Body, load: Array) -> "Field":
        displacement = body.displacement(load)
        return cls(name, body.mesh, body.kind, displacement, body.stress(displacement))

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
        )


@dataclass(frozen=True)
class Solution:
    """Readings, with the fields and curves left to be computed if anybody asks."""

    readings: dict[str, Reading]
    unknowns: int
    fields: Callable[[], list[Field]]
    curves: Callable[[], dict[str, Curve]] = dict
    violation: float = 0.0  # of the contact conditions and equilibrium, over all load steps
    ratio: float = REFINEMENT_RATIO  # by which elements shrank since the level before
