"""The solved field of a solid part."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from jointlab.analytic.inputs import Array
from jointlab.meshes.prisms import SolidMesh


@dataclass(frozen=True)
class SolidField:
    """The displacement and the six stresses at the nodes, along x, y and z."""

    name: str
    mesh: SolidMesh
    displacement: Array
    stress: Array
    scene: str = "stress"
    more: Mapping[str, Array] = field(default_factory=dict)
