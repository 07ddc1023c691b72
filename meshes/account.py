"""What was read of a body, for the result's `bodies`."""

from typing import Any

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.meshes.drawings.contents import FileUnit
from jointlab.meshes.geometry import Region, signed_area
from jointlab.meshes.mesh import Mesh

TYPED = FileUnit(1.0, "the case gives its points")


def _account(area: float, points: Array, holes: int, unit: FileUnit, left_out: tuple[str, ...]) -> dict[str, Any]:
    sizes = {"area": area, "width": np.ptp(points[:, 0]), "height": np.ptp(points[:, 1])}
    return {name: float(f"{size:.7g}") for name, size in sizes.items()} | {
        "holes": holes,
        "unit": unit.name,
        "unit_reason": unit.reason,
        "unit_guessed": unit.is_guess,
        "left_out": list(left_out),
    }


def of_region(region: Region, unit: FileUnit, left_out: tuple[str, ...] = ()) -> dict[str, Any]:
    """A polygon's error in area falls with the square of its sides' length, so two of them give the curve's own."""
    coarse, fine = (region.polygons(per_curve) for per_curve in (128, 256))
    area = (4 * sum(map(signed_area, fine)) - sum(map(signed_area, coarse))) / 3
    return _account(area, fine[0], len(region.loops) - 1, unit, left_out)


def of_mesh(mesh: Mesh, unit: FileUnit, left_out: tuple[str, ...] = ()) -> dict[str, Any]:
    """Euler's formula counts the holes."""
    corners, sides = (len(np.unique(nodes)) for nodes in np.hsplit(mesh.triangles, 2))
    return _account(mesh.area, mesh.points, max(1 - corners + sides - len(mesh.triangles), 0), unit, left_out)
