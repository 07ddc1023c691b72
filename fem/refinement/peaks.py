"""Where a coarse solution says that the mesh should be finer: at the peaks that probes will read."""

from collections.abc import Iterator

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem.elements.field import Field
from jointlab.fem.model.loads import split
from jointlab.fem.model.probe import Probe
from jointlab.fem.post.measuring_part import round_the_axis
from jointlab.meshes import grading
from jointlab.meshes.geometry import Edge
from jointlab.meshes.sizing import Sizing, Spot

FINE_EDGES = 12
# A peak is resolved if it falls by less than this share within an element. If not, the element shrinks by so much.
FLAT, SHRINK = 0.03, 3.0
RIVAL = 0.9  # a peak that is this near to the highest may be the highest on a finer mesh
MAX_RIVALS = 4
CLEAR = 0.02  # of a part's extent: the reach of a singular corner, whose mesh is graded anyway


def _heights(field: Field, probe: Probe) -> Array:
    sign = -1 if probe.take == "min" else 1
    return np.max([sign * section.values(probe.field) for section in round_the_axis(field)], axis=0)


def on_highest_edges(edges: list[Edge], field: Field, probe: Probe) -> Iterator[Spot]:
    """For those few of many edges that have the highest values."""
    from scipy.spatial import KDTree

    names = {name for place in probe.on for name in split(place)[1].split("+")}
    edges = [edge for edge in edges if names & {"", edge.name}]
    nodes = KDTree(field.mesh.points).query([edge.at(np.linspace(0, 1, 7)) for edge in edges])[1]
    for index in np.argsort(_heights(field, probe)[nodes].max(axis=1))[-FINE_EDGES:]:
        yield from (*grading.at_curves(edges[index], 9), Spot.along(edges[index], edges[index].length / 6))


def at_sharp_peaks(field: Field, probe: Probe, edge: str, sizing: Sizing) -> Iterator[Spot]:
    """On the named edges, or anywhere on the boundary of a whole part."""
    mesh, heights = field.mesh, _heights(field, probe)
    sides = mesh.sides(edge) if edge else mesh.outline
    top = heights[sides].max() if edge else heights.max()
    corners = np.reshape([spot.low for spot in sizing.spots if spot.singular], (-1, 1, 2))
    is_clear = (np.linalg.norm(mesh.points[sides[:, 2]] - corners, axis=2) > CLEAR * np.ptp(mesh.points)).all(axis=0)
    for _ in range(MAX_RIVALS):
        means = np.where(is_clear, heights[sides].mean(axis=1), -np.inf)
        own = sides[means.argmax()]
        if not is_clear.any() or heights[own].max() < top - (1 - RIVAL) * abs(top):
            return
        beside = sides[np.isin(sides[:, :2], own).any(axis=1)]
        size = float(np.linalg.norm(mesh.points[own[0]] - mesh.points[own[1]]))
        is_a_top = heights[beside].mean(axis=1).max() <= means.max()
        if is_a_top and np.ptp(heights[own]) + np.ptp(heights[beside].mean(axis=1)) / 2 > 2 * FLAT * abs(top):
            yield Spot.around(mesh.points[beside.ravel()], size / SHRINK)
        is_clear &= np.linalg.norm(mesh.points[sides[:, 2]] - mesh.points[own[2]], axis=1) > 3 * size
