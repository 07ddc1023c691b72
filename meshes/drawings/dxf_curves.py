"""Points along each kind of DXF curve, as the DXF reference defines it. A curve is a list of smooth runs of points."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.meshes.drawings.strokes import sampled

KINDS = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
Curve = list[Array]
# An arc's points must also serve where a block stretches it into an ellipse.
_ALONG_AN_ARC = np.linspace(0, 1, 129)
_CONTROL_FRAME = 16  # a vertex's flag: it shapes a smoothed polyline, and does not lie on it


def curves(entity: Any) -> tuple[list[Curve], bool]:
    """In the coordinates of its block, and whether they are a closed path. Raises ValueError if it is incomplete."""
    kind = entity.dxftype()
    if kind == "LINE":
        return [[np.array([entity.dxf.start.xyz, entity.dxf.end.xyz])]], False
    if kind in ("ARC", "CIRCLE"):
        return [[_arc(entity)]], False
    if kind in ("ELLIPSE", "SPLINE"):
        return [_ellipse(entity) if kind == "ELLIPSE" else _spline(entity)], False
    return list(_polyline(entity)), entity.is_closed


def _from_own_plane(entity: Any, points: Array, height: float) -> Array:
    """A flat entity's points, as x + iy, are in the plane of its extrusion. A mirrored one's points down z."""
    frame = entity.ocs()
    return np.column_stack([points.real, points.imag, np.full(len(points), height)]) @ np.array(
        [frame.ux.xyz, frame.uy.xyz, frame.uz.xyz]
    )


def _arc(entity: Any) -> Array:
    from ezdxf.math import arc_angle_span_deg

    start, end = (entity.dxf.start_angle, entity.dxf.end_angle) if entity.dxftype() == "ARC" else (0, 360)
    angles, centre = np.radians(start + arc_angle_span_deg(start, end) * _ALONG_AN_ARC), entity.dxf.center
    return _from_own_plane(entity, complex(centre.x, centre.y) + abs(entity.dxf.radius) * np.exp(1j * angles), centre.z)


def _ellipse(entity: Any) -> Curve:
    shape = entity.construction_tool()
    centre, major, minor = (np.array(vector.xyz) for vector in (shape.center, shape.major_axis, shape.minor_axis))
    angles = shape.start_param + shape.param_span * np.linspace(0, 1, 257)
    return sampled(lambda t: centre + np.outer(np.cos(t), major) + np.outer(np.sin(t), minor), angles)


def _polyline(entity: Any) -> Iterator[Curve]:
    if entity.dxftype() == "LWPOLYLINE":
        rows, height = np.reshape(entity.get_points("xyb"), (-1, 3)), entity.dxf.elevation
    else:
        vertices = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _CONTROL_FRAME]
        if entity.is_3d_polyline:
            points = [vertex.location.xyz for vertex in vertices + vertices[: entity.is_closed]]
            yield from ([np.array(pair)] for pair in pairwise(points))
            return
        rows = np.reshape([(vertex.location.x, vertex.location.y, vertex.bulge) for vertex in vertices], (-1, 3))
        height = entity.dxf.elevation.z if entity.dxf.hasattr("elevation") or not vertices else vertices[0].location.z
    corners = np.r_[rows, rows[: entity.is_closed]][:, :2] @ [1, 1j]
    placed = _from_own_plane(entity, corners, height)
    for index, (start, end) in enumerate(pairwise(corners)):
        if abs(turn := 4 * np.arctan(rows[index, 2])) < 1e-8:  # a bulge is the tangent of a quarter of the arc
            yield [placed[index : index + 2]]
        else:
            along = np.expm1(1j * turn * _ALONG_AN_ARC) / np.expm1(1j * turn)
            yield [_from_own_plane(entity, start + (end - start) * along, height)]


def _spline(entity: Any) -> Curve:
    from scipy.interpolate import BSpline

    if not len(entity.control_points):
        if entity.closed and len(entity.fit_points) > 2 and not entity.dxf.hasattr("start_tangent"):
            return _closed_through(np.array(entity.fit_points))
        shape = entity.construction_tool()
        degree, knots, points, weights = shape.degree, shape.knots(), [p.xyz for p in shape.control_points], []
    else:
        degree, knots, points, weights = entity.dxf.degree, entity.knots, entity.control_points, entity.weights
    knots, scales = np.array(knots), np.array(weights) if len(weights) else np.ones(len(points))
    if len(knots) != len(points) + degree + 1 or len(scales) != len(points) or degree > 25:
        raise ValueError("its knots do not match its control points")
    homogeneous = BSpline(knots, np.column_stack([points, np.ones(len(points))]) * scales[:, None], degree)

    def curve(parameters: Array) -> Array:
        values = homogeneous(parameters)
        return values[:, :3] / values[:, 3:]

    # It may have a corner, or go from a line into an arc, where a knot is repeated as often as its degree.
    distinct, repeats = np.unique(knots, return_counts=True)
    low, high = knots[degree], knots[-degree - 1]
    breaks = distinct[(distinct > low) & (distinct < high) & (repeats >= degree)]
    runs = []
    for first, last in pairwise([low, *breaks, high]):
        spans = np.r_[first, distinct[(distinct > first) & (distinct < last)], last]
        count = max(64 // (len(spans) - 1), 4) * (len(spans) - 1)
        runs += sampled(curve, np.interp(np.linspace(0, len(spans) - 1, count + 1), np.arange(len(spans)), spans))
    return runs


def _closed_through(points: Array) -> Curve:
    """A closed spline that has only fit points is the periodic cubic through them, by chord length."""
    from scipy.interpolate import CubicSpline

    points = np.vstack([points[np.linalg.norm(points - np.roll(points, -1, axis=0), axis=1) > 0]] * 2)
    points = points[: len(points) // 2 + 1]
    distance = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
    return sampled(
        CubicSpline(distance, points, bc_type="periodic"), np.linspace(0, distance[-1], 8 * len(points) + 257)
    )
