"""The solved field of a solid part."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem.elements.line import shape_functions
from jointlab.meshes.interpolation import locate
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

    def interpolate(self, values: Array, points: Array) -> tuple[Array, Array]:
        """Nodal values at points, and which of the points lie in the part."""
        found, is_found = np.zeros((len(points), *values.shape[1:])), np.zeros(len(points), dtype=bool)
        for prism, nodes in zip(self.mesh.prisms, self.mesh.nodes, strict=True):
            along = points[:, prism.axes[2]]
            layers, weights = shape_functions(prism.layers, along[:, None])
            cells, shapes, inside = locate(prism.section, points[:, prism.axes[:2]])
            inside &= (along >= prism.stations[0]) & (along <= prism.stations[-1])
            own = values[nodes[layers[:, :, None], cells[:, None]]]
            found[inside] = np.einsum("pl,pn,pln...->p...", weights[:, 0], shapes, own)[inside]
            is_found |= inside
        return found, is_found
