"""The faces on which loads act, found by their place so that they serve the user's own mesh too."""

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.meshes.mesh import Mesh


def of_shaft(mesh: Mesh) -> dict[str, Array]:
    return {"left": _outermost(mesh, 1, -1), "right": _outermost(mesh, 1, 1), "bore": _outermost(mesh, 0, -1)}


def of_hub(mesh: Mesh) -> dict[str, Array]:
    return {"left": _face(mesh, -1), "right": _face(mesh, 1), "rim": _outermost(mesh, 0, 1)}


def _outermost(mesh: Mesh, axis: int, sign: int) -> Array:
    """The boundary sides that lie farthest along an axis."""
    reach = sign * mesh.points[mesh.outline[:, 2], axis]
    return mesh.outline[reach >= reach.max() - 1e-9 * np.ptp(reach)]


def _face(hub: Mesh, side: int) -> Array:
    """The flat face nearest the bore that looks to one side, or else all that looks that way."""
    (r0, z0), (r1, z1) = (hub.points[hub.outline[:, end]].T for end in (0, 1))
    margin, looking = 1e-9 * np.ptp(z0), side * (r0 - r1) > 0
    flat = looking & (np.abs(z1 - z0) <= np.minimum(margin, 1e-6 * np.abs(r1 - r0)))
    if not flat.any():
        return hub.outline[looking]
    return hub.outline[flat & (np.abs(z0 - z0[flat][np.argmin(r0[flat])]) <= margin)]
