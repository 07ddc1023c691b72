"""Where a bolt's shank runs, from a point in it."""

from functools import lru_cache

import numpy as np

from jointlab.analytic import polygon
from jointlab.meshes.geometry import Point, Region


def _chord(region: Region, point: complex, way: complex) -> float:
    """How far the part reaches to both sides of a point."""
    steps = region.extent * np.geomspace(1e-3, 1, 80)
    reach = 0.0
    for ray in (point + way * steps, point - way * steps):
        is_outside = polygon.depth(region.polygons(), np.column_stack([ray.real, ray.imag])) < -1e-6 * region.extent
        reach += steps[is_outside.argmax()] if is_outside.any() else steps[-1]
    return reach


@lru_cache(maxsize=16)
def stretch_at(region: Region, at: Point, revolved: bool) -> tuple[Point, Point]:
    """Two points along the shank, between which it has no corner, such as that of a head."""
    point, way = complex(*at), 1j
    if not revolved:  # the shank runs along the nearest edge, or away from it
        fraction, edge = min(((edge.nearest(at), edge) for edge in region.edges), key=lambda pair: pair[0][1])
        way = max((edge.direction(fraction[0]) * turn for turn in (1, 1j)), key=lambda way: _chord(region, point, way))
    levels = np.array([((complex(*edge.start) - point) / way).real for edge in region.edges])
    slack, width = 1e-6 * region.extent, _chord(region, point, 1j * way)
    behind, ahead = (
        max(levels[levels < -slack].max(initial=-np.inf), -width),
        min(levels[levels > slack].min(initial=np.inf), width),
    )
    if (np.abs(levels) <= slack).any():  # it lies level with a corner, or on a plane of symmetry
        room_ahead, room_behind = ahead * (levels > slack).any(), -behind * (levels < -slack).any()
        behind, ahead = (0, ahead) if room_ahead >= room_behind else (behind, 0)
    start, end = (point + way * (behind + share * (ahead - behind)) for share in (0.1, 0.9))
    return (float(start.real), float(start.imag)), (float(end.real), float(end.imag))
