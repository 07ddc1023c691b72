"""Values read from a solved field: at a point, and at their greatest in a fillet."""

import numpy as np

from jointlab.analytic.errors import SolveError
from jointlab.analytic.inputs import Array
from jointlab.fem.profile import peak_of, power_law
from jointlab.fem.solution import Field, Reading
from jointlab.meshes.geometry import Point
from jointlab.meshes.mesh import quadratic_shapes


def displacement_at(field: Field, points: Array) -> Array:
    nodes = field.mesh.points[field.mesh.triangles]
    to_local = np.linalg.inv((nodes[:, 1:3] - nodes[:, :1]).transpose(0, 2, 1))
    values = []
    for point in points:
        local = (to_local @ (point - nodes[:, 0])[..., None])[..., 0]
        element = np.argmax(np.minimum(local.min(axis=1), 1 - local.sum(axis=1)))
        local = local[element]
        for _ in range(20):  # the straight triangle's map, corrected for curved sides
            shape = quadratic_shapes(np.r_[1 - local.sum(), local])
            local = local + to_local[element] @ (point - shape @ nodes[element])
        values.append(shape @ field.displacement[field.mesh.triangles[element]])
    return np.array(values)


def fillet_stress(field: Field, stress: Array, sharp_corners: list[Point]) -> Reading:
    """The greatest of a nodal stress on the boundary "fillet", or its exponent at sharp corners."""
    mesh = field.mesh
    if sharp_corners:
        exponents = []
        for corner in sharp_corners:
            distance = np.linalg.norm(mesh.points - corner, axis=1)
            on_wall = mesh.outline[np.abs(mesh.points[mesh.outline[:, 2], 1] - corner[1]) < 1e-12 + distance.min(), 2]
            exponents.append(power_law(distance[on_wall], stress[on_wall], np.sort(distance[on_wall])[0] * 2))
        found = [exponent for exponent in exponents if exponent is not None]
        if not found:
            raise SolveError("the stress at the sharp corner could not be read; give it a radius")
        return Reading(float(stress.max()), "MPa", exponent=min(found))
    # The mean over each side, since nodal stress wavers between corners and middles.
    sides = mesh.boundaries["fillet"]
    lengths = np.linalg.norm(mesh.points[sides[:, 1]] - mesh.points[sides[:, 0]], axis=1)
    means = stress[sides] @ np.array([1, 1, 4]) / 6
    return Reading(peak_of(np.cumsum(lengths) - lengths / 2, means)[1], "MPa")
