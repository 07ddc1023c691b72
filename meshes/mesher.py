"""Regions to meshes, through gmsh.

The boundary is divided here and handed to gmsh as a polygon. Two bodies that share a sizing then have
the same nodes along a shared edge, and middle nodes lie exactly on arcs.
"""

from typing import Any

import numpy as np

from jointlab.analytic.errors import SolveError
from jointlab.analytic.inputs import Array
from jointlab.meshes import gmsh_session
from jointlab.meshes.geometry import Region, signed_area
from jointlab.meshes.mesh import MAX_NODES, Mesh, MeshTooLarge
from jointlab.meshes.sizing import Sizing

MAX_BOUNDARY_SIDES = 12_000
# Of spots. gmsh works through all that an expression has at every point.
MOST_IN_AN_EXPRESSION = 150
_OPTIONS = {
    "Geometry.AutoCoherence": 0,
    "Geometry.Tolerance": 1e-14,
    "Mesh.Algorithm": 6,
    "Mesh.RandomFactor": 1e-13,
    "Mesh.LcIntegrationPrecision": 1e-2,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
}


def _size_expression(sizing: Sizing) -> str:
    def outside(axis: str, low: float, high: float) -> str:
        if low == high:
            return f"({axis}-({low:.17g}))"
        return f"max(({low:.17g})-{axis},0,{axis}-({high:.17g}))"

    sizes = [
        f"{s.size:.17g}+{sizing.growth:.17g}*sqrt({outside('x', s.low[0], s.high[0])}^2"
        f"+{outside('y', s.low[1], s.high[1])}^2)"
        for s in sizing.spots
    ]
    return f"min({','.join([f'{sizing.largest:.17g}', *sizes])})" if sizes else f"{sizing.largest:.17g}"


def _triangulate(gmsh: Any, polygons: list[Array], sizing: Sizing) -> tuple[Array, Array]:
    """Points, which start with the polygons' own, and the triangles between them."""
    for name, value in _OPTIONS.items():
        gmsh.option.setNumber(name, value)
    model, loops = gmsh.model, []
    for polygon in polygons:
        tags = [model.geo.addPoint(x, y, 0) for x, y in polygon.tolist()]
        lines = [model.geo.addLine(a, b) for a, b in zip(tags, tags[1:] + tags[:1], strict=True)]
        for line in lines:
            model.geo.mesh.setTransfiniteCurve(line, 2)
        loops.append(model.geo.addCurveLoop(lines))
    model.geo.addPlaneSurface(loops)
    model.geo.synchronize()
    if len(sizing.spots) > MOST_IN_AN_EXPRESSION:
        size_at = sizing.field(polygons[0].min(axis=0), polygons[0].max(axis=0))
        model.mesh.setSizeCallback(lambda dimension, tag, x, y, z, size: size_at(x, y))
    else:
        field = model.mesh.field.add("MathEval")
        model.mesh.field.setString(field, "F", _size_expression(sizing))
        model.mesh.field.setAsBackgroundMesh(field)
    model.mesh.generate(2)
    node_tags, coordinates, _ = model.mesh.getNodes()
    corners = model.mesh.getElementsByType(2)[1]
    index = np.zeros(int(node_tags.max()) + 1, dtype=int)
    index[node_tags] = np.arange(len(node_tags))
    return coordinates.reshape(-1, 3)[:, :2], index[corners].reshape(-1, 3)


def mesh_region(region: Region, sizing: Sizing) -> Mesh:
    divisions = [[sizing.divide(edge) for edge in loop] for loop in region.loops]
    if sum(len(fractions) for loop in divisions for fractions in loop) > MAX_BOUNDARY_SIDES:
        raise MeshTooLarge(region.name)
    polygons: list[Array] = []
    pairs, middles, names = [], [], []
    for loop, fractions in zip(region.loops, divisions, strict=True):
        polygon = np.vstack([edge.at(f[:-1]) for edge, f in zip(loop, fractions, strict=True)])
        nodes = sum(map(len, polygons)) + np.arange(len(polygon))
        polygons.append(polygon)
        pairs.append(np.column_stack([nodes, np.roll(nodes, -1)]))
        for edge, f in zip(loop, fractions, strict=True):
            middles.append(edge.at((f[:-1] + f[1:]) / 2))
            names += [edge.name] * (len(f) - 1)
    area = abs(signed_area(polygons[0])) - sum(abs(signed_area(hole)) for hole in polygons[1:])
    if 4.6 * area / sizing.largest**2 > MAX_NODES:
        raise MeshTooLarge(region.name)

    try:
        mesh = Mesh.from_corners(*gmsh_session.run(_triangulate, polygons, sizing), {})
        sides = mesh.find_sides(np.vstack(pairs))
    except gmsh_session.GmshFailed as error:
        raise SolveError(f"gmsh could not mesh the {region.name}: {error}") from None
    except (LookupError, ValueError):
        raise SolveError(f"gmsh lost part of the {region.name}'s boundary; enlarge its finest feature") from None
    if len(mesh.points) > MAX_NODES:
        raise MeshTooLarge(region.name)
    mesh.points[sides[:, 2]] = np.vstack(middles)
    of_sides = np.array(names)
    mesh.boundaries.update({name: sides[of_sides == name] for name in dict.fromkeys(names) if name})
    return mesh
