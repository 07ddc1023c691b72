"""Where two edges face each other: their contact points, with normals, gaps and the mortar's maps.

Positions, normals and gaps all refer to the flatter of the two edges.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from jointlab.analytic.inputs import Array
from jointlab.fem.contact.mortar import Surface, projection
from jointlab.fem.model.idealisation import Idealisation
from jointlab.meshes.chains import Chain

# Edges face each other while their normals are within 60° of opposite.
FACING = 0.5
# Of the shorter edge. Edges that are drawn to overlap by more lie back to back.
GREATEST_OVERLAP = 0.02


@dataclass(frozen=True, eq=False)
class Patch:
    """An unbroken run of contact points. Forces act on the first side, and the normal points into it."""

    position: Array
    points: Array  # complex, as are the directions
    normal: Array
    tangent: Array
    gap: Array
    area: Array
    maps: tuple[sparse.csr_array, ...]  # from each side's nodal values to the points
    is_closed: bool = False  # the first point also ends the run, at the last position


def _spread(weights: Array, nodes: Array, chain: Chain) -> sparse.csr_array:
    row, column = np.nonzero(weights)
    return sparse.csr_array((weights[row, column], (row, nodes[column])), shape=(len(weights), len(chain.mesh.points)))


def _forwards(tangent: Array) -> slice:
    """The order in which a run goes mostly towards +x or +y."""
    mean = tangent.mean()
    return slice(None, None, 1 if (mean.real if abs(mean.real) > abs(mean.imag) else mean.imag) >= 0 else -1)


def against_rigid(chain: Chain, kind: Idealisation) -> Patch:
    """An edge on a rigid face of its own shape."""
    own, tangent = Surface(chain.nodes, chain.position, 0 * chain.position), chain.tangent(chain.position)
    area, to_points = own.areas(kind, chain.points.real), _spread(np.eye(len(own.nodes)), own.nodes, chain)
    return _oriented(Patch(own.position, chain.points, 1j * tangent, tangent, own.gap, area, (to_points,)))


def _oriented(patch: Patch) -> Patch:
    order = _forwards(patch.tangent)
    if order.step > 0:
        return patch
    points, normal, gap, area = (values[order] for values in (patch.points, patch.normal, patch.gap, patch.area))
    maps = tuple(to[np.arange(len(points))[order]] for to in patch.maps)
    return Patch(patch.position[-1] - patch.position[order], points, normal, -patch.tangent[order], gap, area, maps)


def _runs(reference: Chain, other: Chain, reach: float) -> Iterator[Surface]:
    """The stretches of `other` that face the reference, at their positions along it."""
    backwards = slice(None, None, -1)  # facing edges run in opposite directions
    nodes = other.nodes[backwards]
    position, gap = reference.project(other.points[backwards])
    gap[np.abs(gap) < reference.uncertainty] = 0
    opposed = -(other.tangent(other.position[backwards]) / reference.tangent(position)).real
    deepest = GREATEST_OVERLAP * min(reference.length, other.length)
    faces = (opposed > FACING) & (gap > -deepest) & (gap <= reach)
    if reference.is_closed:
        position = np.unwrap(position, period=reference.length)
    rises = np.diff(position) > 0
    usable = faces[:-1:2] & faces[1::2] & faces[2::2] & rises[::2] & rises[1::2]
    if other.is_closed and usable[0] and usable[-1] and not usable.all():  # start the loop where it does not face
        yield from _runs(reference, Chain(other.mesh, np.roll(other.sides, np.argmin(usable) + 1, axis=0)), reach)
        return
    for first, last in np.flatnonzero(np.diff(np.r_[0, usable, 0])).reshape(-1, 2):
        run = Surface(nodes, position, gap)[2 * first : 2 * last + 1]
        turns = run.position[0] // reference.length if reference.is_closed else 0
        yield Surface(run.nodes, run.position - turns * reference.length, run.gap)


def between(
    chains: tuple[Chain, Chain], moduli: tuple[float, float], kind: Idealisation, reach: float
) -> Iterator[Patch]:
    """Wherever two chains face each other across a gap of at most `reach`. Sides are counted as 0 and 1."""
    flat = int(chains[1].mean_curvature < chains[0].mean_curvature)
    curved, reference = 1 - flat, chains[flat]
    whole = Surface(reference.nodes, reference.position, 0 * reference.position)
    for run in _runs(reference, chains[curved], reach):
        is_loop = reference.is_closed and run.nodes[0] == run.nodes[-1]

        # 1. The elements of each side that lie wholly where the two overlap.
        surfaces = {flat: whole.unrolled(reference.length) if reference.is_closed else whole, curved: run}
        low = max(surface.position[0] for surface in surfaces.values())
        high = min(surface.position[-1] for surface in surfaces.values())
        overlapping = {side: surface.within(low, high) for side, surface in surfaces.items()}
        if is_loop:
            overlapping[flat] = whole
            surfaces[curved] = run.unrolled(reference.length)
        longest = max(surface.length for surface in overlapping.values())
        if high <= low or not longest:
            continue

        # 2. The slave is the finer and softer side. More constraints than a soft side has nodes would lock it.
        spanning = [side for side in (0, 1) if overlapping[side].length >= longest * (1 - 1e-6)]
        slave_side = max(spanning, key=lambda side: len(overlapping[side].nodes) / moduli[side])
        master_side = 1 - slave_side
        slave, master = overlapping[slave_side], surfaces[master_side]

        # 3. A contact point at each of the slave's nodes.
        from_master = projection(slave, master)
        maps = {
            slave_side: _spread(np.eye(len(slave.nodes)), slave.nodes, chains[slave_side]),
            master_side: _spread(from_master, master.nodes, chains[master_side]),
        }
        points = chains[slave_side].mesh.points[slave.nodes] @ np.array([1, 1j])
        tangent = reference.tangent(slave.position)
        patch = Patch(
            slave.position,
            points,
            normal=(1j if flat == 0 else -1j) * tangent,
            tangent=tangent,
            gap=slave.gap + from_master @ master.gap,
            area=slave.areas(kind, points.real),
            maps=(maps[0], maps[1]),
        )
        yield _joined_up(patch) if is_loop else _oriented(patch)


def _joined_up(patch: Patch) -> Patch:
    """A run round a whole loop, with its last point merged into its first."""
    count, ends = len(patch.area) - 1, patch.area[[0, -1]]
    merge = np.eye(count, count + 1)
    merge[0, [0, -1]] = ends / ends.sum()
    area, maps = np.r_[ends.sum(), patch.area[1:-1]], tuple(sparse.csr_array(merge) @ to for to in patch.maps)
    return Patch(
        patch.position, patch.points[:-1], patch.normal[:-1], patch.tangent[:-1], merge @ patch.gap, area, maps, True
    )
