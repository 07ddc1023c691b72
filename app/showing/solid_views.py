"""The still pictures of a key in its shaft and hub."""

from functools import lru_cache

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem.elements.solid_field import SolidField
from jointlab.fem.elements.stress import nodal_values, von_mises
from jointlab.meshes.mesh import QUARTERS, pair_keys
from jointlab.meshes.prisms import SolidMesh
from jointlab.showing.scenes import Scene, rounded_up
from jointlab.showing.views import Still, Surface, View, seen_from, window_round

skin = lru_cache(maxsize=4)(SolidMesh.skin)


def limit(scene: Scene, name: str = "von_mises") -> float:
    """Short of the singular edges, where the nodes crowd."""
    values = np.abs(np.concatenate([nodal_values(part, name) for part in scene.parts]))
    return rounded_up(np.percentile(values[values > 0], 97 if name == "pressure" else 98.5) if values.any() else 0)


def _creases(points: Array, triangles: Array) -> Array:
    """The sides along which a surface ends or turns sharply."""
    normals = np.cross(
        points[triangles[:, 1]] - points[triangles[:, 0]], points[triangles[:, 2]] - points[triangles[:, 0]]
    )
    normals = np.repeat(normals / np.linalg.norm(normals, axis=1, keepdims=True), 3, axis=0)
    sides = triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)
    _, first, twin = np.unique(pair_keys(sides), return_index=True, return_inverse=True)
    summed = np.column_stack([np.bincount(twin, column) for column in normals.T])
    return sides[first[np.linalg.norm(summed, axis=1) < 1.8]]


def _flanks(key: SolidField, top: float) -> Still:
    points, triangles, views = key.mesh.points, skin(key.mesh), []
    for side, title in ((1, "The side that the shaft drives"), (-1, "The side that drives the hub")):
        facing = triangles[(side * points[triangles, 0] > np.abs(points[:, 0]).max() - 1e-9).all(axis=1)]
        flat = points[:, [2, 1, 0]] * [1, 1, 0]
        window, axes = window_round(flat[facing.ravel()], 0.005), ("along the key [mm]", "from the axis [mm]")
        views.append(
            View(
                (Surface(flat, facing, key.more["pressure"]),),
                flat[_creases(flat, facing)],
                window,
                (0, top),
                axes,
                title,
            )
        )
    caption = "The pressure on the key's two sides. Tipping gathers it where shaft and hub meet, far beyond the scale."
    return Still("flanks", caption, "contact pressure [MPa]", tuple(views), stacked=True)


def _in_keyway(shaft: SolidField, key: SolidField, times: float, top: float) -> Still:
    to_camera, surfaces, lines, names = seen_from([-1, 1.25, -0.45], [0, 1, 0]), [], [], []
    height, length = np.ptp(key.mesh.points[:, 1:], axis=0)
    for part, lift in ((shaft, 0), (key, 2.6 * height)):
        points = (part.mesh.points + times * part.displacement + [0, lift, 0]) @ to_camera
        surfaces.append(Surface(points, skin(part.mesh), von_mises(part.stress)))
        lines.append(points[_creases(part.mesh.points, skin(part.mesh))] + [0, 0, 2e-3 * length])
        names.append(
            (part.name, *(points[:, :2].min(axis=0) + points[:, :2].max(axis=0)) / 2 - [0, 0 if lift else height])
        )
    view = View(
        tuple(surfaces),
        np.vstack(lines),
        window_round(np.vstack([s.points for s in surfaces])),
        (0, top),
        names=tuple(names),
    )
    caption = (
        f"The stress in the keyway and in the key, which is lifted out. Displacements are magnified {times:g} times."
    )
    return Still("keyway", caption, "von Mises stress [MPa]", (view,))


def _across(part: SolidField, z: float) -> tuple[Array, Array, Array, Array]:
    """A part's cross-section: points, displacements, stresses and triangles."""
    prism = part.mesh.prisms[0]
    if prism.axes[2] == 2:
        nodes = part.mesh.nodes[0][np.abs(prism.layers - z).argmin()]
        return (
            part.mesh.points[nodes],
            part.displacement[nodes],
            part.stress[nodes],
            prism.section.triangles[:, QUARTERS].reshape(-1, 3),
        )
    half = np.abs(part.mesh.points[:, 0]).max()
    x, y = np.meshgrid(np.linspace(-half, half, 57), prism.layers)
    points = np.column_stack([x.ravel(), y.ravel(), np.full(x.size, z)])
    values, inside = part.interpolate(np.hstack([part.displacement, part.stress]), points)
    corner = np.arange(x.size).reshape(x.shape)[:-1, :-1].reshape(-1, 1, 1)
    triangles = (corner + np.array([[0, 1, 58], [0, 58, 57]])).reshape(-1, 3)
    return points, values[:, :3], values[:, 3:], triangles[inside[triangles].all(axis=1)]


def _tipping(parts: dict[str, SolidField], times: float, top: float) -> Still:
    key, layers = parts["key"], parts["shaft"].mesh.prisms[0].layers
    pressed = key.more["pressure"] > 0.5 * np.percentile(key.more["pressure"][key.more["pressure"] > 0], 97)
    z = layers[np.abs(layers - np.percentile(key.mesh.points[pressed, 2], 70)).argmin()]
    surfaces, lines = [], []
    for part in parts.values():
        points, moved, stress, triangles = _across(part, z)
        flat = (points + times * moved) * [1, 1, 0]
        surfaces.append(Surface(flat, triangles, von_mises(stress)))
        lines.append(flat[_creases(points, triangles)])
    (_, floor, _), (half, roof, _) = key.mesh.points.min(axis=0), key.mesh.points.max(axis=0)
    window = -2.2 * half, 2.2 * half, floor - 0.8 * half, roof + 0.7 * half
    names = ("shaft", 0, floor - 0.55 * half), ("key", 0, (floor + roof) / 2), ("hub", 0, roof + 0.45 * half)
    view = View(tuple(surfaces), np.vstack(lines), window, (0, top), ("x [mm]", "y [mm]"), names=names)
    caption = f"The key tips as the shaft turns left: a section {z:.0f} mm along it, displaced {times:g} times over."
    return Still("tipping", caption, "von Mises stress [MPa]", (view,))


def stills(scene: Scene) -> list[Still]:
    parts = {part.name: part for part in scene.parts if isinstance(part, SolidField)}
    key, top = parts["key"], limit(scene)
    times = rounded_up(0.08 * np.ptp(key.mesh.points[:, 1]) / np.abs(key.displacement).max())
    return [
        _flanks(key, rounded_up(limit(scene, "pressure") / 4)),
        _in_keyway(parts["shaft"], key, times, top),
        _tipping(parts, times, top),
    ]
