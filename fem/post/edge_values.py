"""Values read from a solved field: at points, and along an edge."""

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.analytic.inputs.materials import Material
from jointlab.fem.elements.field import Field
from jointlab.meshes.interpolation import interpolate
from jointlab.meshes.mesh import Mesh


def displacement_at(field: Field, points: Array) -> Array:
    return interpolate(field.mesh, field.displacement, points)[0]


def along_edge(field: Field, edge: str) -> tuple[Array, Array]:
    """The y of an edge's nodes, rising, and their displacements."""
    nodes = field.mesh.nodes(edge)
    nodes = nodes[np.argsort(field.mesh.points[nodes, 1])]
    return field.mesh.points[nodes, 1], field.displacement[nodes]


def centroid(mesh: Mesh, sides: Array) -> float:
    """The y at which a force acts that is spread evenly over some sides of a solid of revolution."""
    start, end, middle = mesh.points[sides].transpose(1, 2, 0)
    length = np.hypot(*(end - start))
    moment = (start[0] * start[1] + 4 * middle[0] * middle[1] + end[0] * end[1]) / 6
    return float(moment @ length / (middle[0] @ length))


def hoop_stress_in_bore(field: Field, edge: str, y: float, pressure: float, material: Material) -> float:
    """In an elastic cylinder's surface, from the two strains along it, which elements get right sooner than stress.

    σθ = E·(εθ + ν·εy)/(1 − ν²) − ν·p/(1 − ν). An edge that starts at y is taken to go on in a mirror.
    """
    (heights, moved), nu = along_edge(field, edge), material.nu
    heights, moved = heights - y, moved[:, :2]
    if heights[0] >= -1e-9 * np.ptp(heights):
        heights, moved = np.r_[-heights[4:0:-1], heights], np.vstack([moved[4:0:-1] * [1, -1], moved])
    near = np.argsort(np.abs(heights))[:9]
    size = np.abs(heights[near]).max()
    (radial, _), (_, slope) = np.polynomial.polynomial.polyfit(heights[near] / size, moved[near], 3)[:2]
    hoop_strain, axial_strain = radial / field.mesh.points[field.mesh.nodes(edge), 0].min(), slope / size
    return material.E * (hoop_strain + nu * axial_strain) / (1 - nu**2) - nu / (1 - nu) * pressure
