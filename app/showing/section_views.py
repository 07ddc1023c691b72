"""The still pictures of a plane or revolved scene: its section with a close-up, and the solid."""

from dataclasses import replace

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.analytic.inputs.fields import OF_CONTACT
from jointlab.fem.elements.field import Field
from jointlab.fem.post import shares
from jointlab.meshes.mesh import QUARTERS
from jointlab.showing.scenes import Scene, is_signed, rounded_up
from jointlab.showing.views import Annotation, Still, Surface, View, Window, seen_from, window_round

# The colour scale leaves out the places that hold this share of the field's square, or a singular point would take it
# all.
CLIPPED_SHARE = 0.01
RIBBON = 0.025  # of a view's size


def _on_the_edges(scene: Scene, name: str) -> float:
    """The greatest size of a field on the scene's edges, or 0 if it has none."""
    named = ((part, edge) for part in scene.sections for edge in scene.edges.split("+") if edge in part.mesh.boundaries)
    return max((np.abs(part.values(name)[part.mesh.nodes(edge)]).max() for part, edge in named), default=0)


def limits(scene: Scene, name: str, window: Window | None = None) -> tuple[float, float]:
    """Round ones. Within a window of x and y they reach nearer to the peak."""
    values, areas = [], []
    if name in OF_CONTACT:  # by length along it
        sides = [(part, part.mesh.outline[part.values(name)[part.mesh.outline[:, 2]] > 0]) for part in scene.sections]
        size = np.concatenate([part.values(name)[own[:, 2]] for part, own in sides])
        length = np.concatenate(
            [np.linalg.norm(np.diff(part.mesh.points[own[:, :2]], axis=1), axis=2)[:, 0] for part, own in sides]
        )
        return 0, rounded_up(shares.exceeded_over(CLIPPED_SHARE / (5 if window else 1), size, length))
    for part in scene.sections:
        x, y = part.mesh.points[part.mesh.triangles[:, 0]].T
        inside = (x >= window[0]) & (x <= window[1]) & (y >= window[2]) & (y <= window[3]) if window else slice(None)
        values.append((np.max if window else np.mean)(np.abs(part.values(name))[part.mesh.triangles[inside]], axis=1))
        areas.append(shares.areas(part)[inside])
    size, area = np.concatenate(values), np.concatenate(areas)
    top = shares.exceeded_over(CLIPPED_SHARE / (20 if window else 1), size, area * size**2)
    if window and (on_edges := _on_the_edges(scene, name)):  # a singular corner nearby would take the whole scale
        top = min(top, 1.5 * on_edges)
    top = rounded_up(top)
    return (-top if is_signed(name) else 0), top


def close_up(scene: Scene) -> Window:
    """Round the greatest value on the scene's edges, or anywhere if it has none."""
    found = []
    for part in scene.sections:
        edges = [name for name in scene.edges.split("+") if name in part.mesh.boundaries]
        nodes = part.mesh.nodes("+".join(edges)) if edges else np.arange(len(part.mesh.points))
        values = part.values(scene.focus)[nodes]
        size = values if scene.focus == "principal" else np.abs(values)
        found.append((bool(edges), size.max(), tuple(part.mesh.points[nodes[size.argmax()]])))
    *_, (x, y) = max(found)
    points = np.vstack([part.mesh.points for part in scene.sections])
    top, extent = limits(scene, scene.focus)[1], np.ptp(points, axis=0)
    hot = sum(
        shares.areas(p)[np.abs(p.values(scene.focus))[p.mesh.triangles].mean(axis=1) > 0.3 * top].sum()
        for p in scene.sections
    )
    half = min(1.5 * hot**0.5 or np.inf, 0.06 * extent.max(), 0.25 * extent.min())
    x, y = np.clip([x, y], points.min(axis=0) + half, points.max(axis=0) - half)
    return x - half, x + half, y - half, y + half


def _outline(part: Field) -> Array:
    return part.mesh.outline[:, [[0, 2], [2, 1]]].reshape(-1, 2)


def _roomiest(part: Field) -> Array:
    """The place in a part that is farthest from its outline, for its name."""
    centres = part.mesh.points[part.mesh.triangles[np.argsort(-shares.areas(part))[:150], :3]].mean(axis=1)
    room = np.linalg.norm(centres[:, None] - part.mesh.points[np.unique(part.mesh.outline)], axis=2).min(axis=1)
    return centres[room.argmax()]


def _ribbon(points: Array, sides: Array, values: Array, width: float) -> Surface:
    """A band along the sides that have a value, in front of the parts. `points` have a z."""
    sides = sides[values[sides].any(axis=1)]
    along = points[sides[:, 1]] - points[sides[:, 0]]
    across = width / 2 * along[:, [1, 0, 2]] * [1, -1, 0] / np.linalg.norm(along, axis=1, keepdims=True)
    corners = points[sides][:, [0, 0, 1, 1]] + across[:, None] * np.array([1, -1, -1, 1])[:, None] + [0, 0, width]
    triangles = 4 * np.arange(len(sides))[:, None, None] + np.array([[0, 1, 2], [0, 2, 3]])
    return Surface(corners.reshape(-1, 3), triangles.reshape(-1, 3), values[sides][:, [0, 0, 1, 1]].ravel())


def section(scene: Scene, name: str = "") -> Still:
    scene = replace(scene, focus=name or scene.focus)
    order, near = [1, 0] if scene.is_turned else [0, 1], close_up(scene)

    def flat(points: Array) -> Array:
        return np.concatenate([points[..., order], 0 * points[..., :1]], axis=-1)

    parts = scene.sections

    def surfaces(size: float) -> tuple[Surface, ...]:
        """For a view of that size. What exists only on a contact is drawn only there."""
        painted = [
            Surface(flat(p.mesh.points), p.mesh.triangles[:, QUARTERS].reshape(-1, 3), p.values(scene.focus))
            for p in parts
        ]
        if scene.focus not in OF_CONTACT:
            return tuple(painted)
        bands = (
            _ribbon(own.points, _outline(p), own.values, RIBBON * size) for p, own in zip(parts, painted, strict=True)
        )
        return (*(replace(own, values=None) for own in painted), *(band for band in bands if len(band.values)))

    lines, window = (
        np.vstack([flat(part.mesh.points[_outline(part)]) for part in parts]),
        near[2:] + near[:2] if scene.is_turned else near,
    )
    annotations = tuple(
        Annotation(
            mark.role,
            mark.label,
            mark.sides[..., order],
            None if mark.directions is None else mark.directions[:, order],
        )
        for part in parts
        for mark in part.marks
        if scene.focus not in OF_CONTACT  # a mark would cover it
    )
    axes, has_arrows = (
        (scene.axis_labels[order[0]], scene.axis_labels[order[1]]),
        any(a.directions is not None for a in annotations),
    )
    whole = View(
        surfaces(np.ptp(lines.reshape(-1, 3), axis=0).max()),
        lines,
        window_round(lines.reshape(-1, 3), 0.07 if has_arrows else 0.02),
        limits(scene, scene.focus),
        axes,
        names=tuple((part.name, *_roomiest(part)[order]) for part in parts),
        annotations=annotations,
        frame=window,
    )
    label = scene.label(scene.focus)
    caption = f"The {label.partition(' [')[0]} in the section, and a close-up with a scale of its own."
    return Still(
        "section",
        caption,
        label,
        (whole, View(surfaces(2 * (near[1] - near[0])), lines, window, limits(scene, scene.focus, near), axes)),
    )


def _swept(part: Field, name: str, stations: Array, to_camera: Array) -> tuple[list[Surface], Array]:
    """The section at the first and the last of some angles or depths, and the skin between them."""
    (x, y), sides = part.mesh.points.T, _outline(part)
    rim, ends = np.unique(sides, return_inverse=True)

    def placed(station: float, nodes: Array | slice) -> tuple[Array, Array]:
        points = [x * np.cos(station), y, -x * np.sin(station)] if part.kind.revolved else [x, y, 0 * x - station]
        return np.transpose(points)[nodes] @ to_camera, part.at_angle(station).values(name)[nodes]

    triangles = part.mesh.triangles[:, QUARTERS].reshape(-1, 3)
    faces = [
        Surface(points, triangles, values) for points, values in (placed(s, slice(None)) for s in stations[[0, -1]])
    ]
    points, values = map(np.concatenate, zip(*(placed(station, rim) for station in stations), strict=True))
    first = ends.reshape(-1, 2) + len(rim) * np.arange(len(stations) - 1)[:, None, None]
    quads = np.concatenate([first, first[..., ::-1] + len(rim)], axis=2).reshape(-1, 4)
    skin = Surface(points, quads[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3), values)
    return [*faces, skin], np.vstack([face.points[sides] for face in faces])


def cutaway(scene: Scene) -> Still:
    extent = np.ptp(np.vstack([part.mesh.points for part in scene.sections]), axis=0).max()
    stations = np.linspace(0, 1.5 * np.pi, 37) if scene.is_revolved else np.array([0, scene.sections[0].kind.depth])
    to_camera = seen_from([0.35, 0.5, 1], [0, 1, 0])
    if scene.is_revolved:
        to_camera = (
            seen_from([0.75, -0.65, 1], [1, 0, 0]) * [-1, 1, 1]
            if scene.is_turned
            else seen_from([0.8, 0.55, 1], [0, 1, 0])
        )
    swept = [_swept(part, scene.focus, stations, to_camera) for part in scene.sections]
    surfaces = tuple(surface for own, _ in swept for surface in own)
    names = tuple((p.name, *(np.r_[_roomiest(p), 0] @ to_camera)[:2]) for p in scene.sections)
    lines = np.vstack([lines for _, lines in swept]) + np.array([0, 0, 2e-3 * extent])
    view = View(
        surfaces, lines, window_round(np.vstack([s.points for s in surfaces])), limits(scene, scene.focus), names=names
    )
    return Still("cutaway", "The same field on the solid.", scene.label(scene.focus), (view,))
