"""Where two edges face each other, and how displacements pass between meshes that need not match.

The coupling is a dual mortar method (Wohlmuth, SIAM J. Numer. Anal. 38, 2000). Each node of the slave edge
gets one force and one weighted relative displacement, and on matching meshes that is plain node-to-node
contact. Positions, normals and gaps all refer to the flatter of the two edges.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from jointlab.analytic.inputs import Array
from jointlab.fem.idealisation import Idealisation
from jointlab.meshes.chains import Chain

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(3)
# Edges face each other while their normals are within 60° of opposite.
FACING = 0.5


@dataclass(frozen=True)
class Surface:
    """Quadratic sides at rising positions, with each node's gap. Corners have even indices."""

    nodes: Array
    position: Array
    gap: Array

    def __getitem__(self, kept: slice) -> "Surface":
        return Surface(self.nodes[kept], self.position[kept], self.gap[kept])

    @property
    def length(self) -> float:
        return float(np.ptp(self.position))

    def within(self, low: float, high: float) -> "Surface":
        """The whole sides between two positions."""
        margin = 1e-9 * (high - low)
        corners = 2 * np.flatnonzero((self.position[::2] >= low - margin) & (self.position[::2] <= high + margin))
        return self[corners[0] : corners[-1] + 1] if len(corners) else self[:1]

    def unrolled(self, period: float) -> "Surface":
        """A closed surface, with two more turns before it and after it."""
        position = (self.position[:-1] + period * np.arange(-2, 3)[:, None]).ravel()
        nodes, gap = (np.r_[np.tile(values[:-1], 5), values[-1]] for values in (self.nodes, self.gap))
        return Surface(nodes, np.r_[position, self.position[-1] + 2 * period], gap)

    def shapes(self, points: Array) -> tuple[Array, Array]:
        """For rows of points that each lie on one side: that side's nodes, and their shape functions."""
        corners = self.position[::2]
        side = np.clip(np.searchsorted(corners, points.mean(axis=1)) - 1, 0, len(corners) - 2)
        nodes = 2 * side[:, None] + np.arange(3)
        own = self.position[nodes][:, None]
        second, third = np.roll(own, 1, axis=2), np.roll(own, 2, axis=2)
        x = points[..., None]
        return nodes, (x - second) * (x - third) / ((own - second) * (own - third))

    def areas(self, kind: Idealisation, radius: Array) -> Array:
        """Each node's share of the projected area, given the nodes' radii."""
        points, weights = gauss_rule(self.position[::2])
        nodes, shape = self.shapes(points)
        measure = kind.measure(np.einsum("sqi,si->sq", shape, radius[nodes]))
        return np.bincount(nodes.ravel(), np.einsum("sq,sqi->si", weights * measure, shape).ravel())


def gauss_rule(ends: Array) -> tuple[Array, Array]:
    half = np.diff(ends)[:, None] / 2
    return ends[:-1, None] + half * (1 + _POINTS), half * _WEIGHTS


def projection(slave: Surface, master: Surface) -> Array:
    """The matrix that carries the master's displacements to the slave's nodes."""
    low, high = slave.position[[0, -1]]
    same = np.arange(len(slave.nodes)) + 2 * np.abs(master.position[::2] - low).argmin()
    if same[-1] < len(master.nodes) and np.all(
        np.abs(master.position[same] - slave.position) < 1e-4 * np.gradient(slave.position)
    ):
        return np.eye(len(master.nodes))[same]
    points, weights = gauss_rule(np.unique(np.clip(np.r_[slave.position[::2], master.position[::2]], low, high)))
    (rows, own), (columns, other) = slave.shapes(points), master.shapes(points)
    mass = np.zeros((len(slave.nodes) // 2, 3, 3))
    np.add.at(mass, rows[:, 0] // 2, np.einsum("sq,sqi,sqj->sij", weights, own, own))
    # On each side, the combinations of its shape functions that are biorthogonal to them.
    dual = mass.sum(axis=2)[..., None] * np.linalg.inv(mass)
    coupling = np.zeros((len(slave.nodes), len(master.nodes)))
    mixed = dual[rows[:, 0] // 2] @ np.einsum("sq,sqi,sqj->sij", weights, own, other)
    np.add.at(coupling, (rows[:, :, None], columns[:, None, :]), mixed)
    return coupling / coupling.sum(axis=1, keepdims=True)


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
    nodes, (position, gap) = other.nodes[backwards], reference.project(other.points[backwards])
    gap[np.abs(gap) < reference.uncertainty] = 0
    opposed = -(other.tangent(other.position[backwards]) / reference.tangent(position)).real
    faces = (opposed > FACING) & (gap > -0.02 * min(reference.length, other.length)) & (gap <= reach)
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


def patches(
    chains: tuple[Chain, Chain], moduli: tuple[float, float], kind: Idealisation, reach: float
) -> Iterator[Patch]:
    """Wherever two chains face each other across a gap of at most `reach`."""
    flat = int(chains[1].mean_curvature < chains[0].mean_curvature)
    reference = chains[flat]
    whole = Surface(reference.nodes, reference.position, 0 * reference.position)
    for run in _runs(reference, chains[1 - flat], reach):
        closed = reference.is_closed and run.nodes[0] == run.nodes[-1]
        sides = {flat: whole.unrolled(reference.length) if reference.is_closed else whole, 1 - flat: run}
        low, high = max(s.position[0] for s in sides.values()), min(s.position[-1] for s in sides.values())
        inside = {side: surface.within(low, high) for side, surface in sides.items()}
        if closed:
            inside[flat], sides[1 - flat] = whole, run.unrolled(reference.length)
        longest = max(surface.length for surface in inside.values())
        if high <= low or not longest:
            continue
        # The finer and softer side; more constraints than a soft side has nodes would lock it.
        spanning = [side for side in (0, 1) if inside[side].length >= longest * (1 - 1e-6)]
        slave = max(spanning, key=lambda side: len(inside[side].nodes) / moduli[side])
        own, master = inside[slave], sides[1 - slave]
        weights = {slave: np.eye(len(own.nodes)), 1 - slave: projection(own, master)}
        points = chains[slave].mesh.points[own.nodes] @ np.array([1, 1j])
        tangent, area = reference.tangent(own.position), own.areas(kind, points.real)
        normal = (1j if flat == 0 else -1j) * tangent
        gap = own.gap + weights[1 - slave] @ master.gap
        maps = tuple(_spread(weights[i], (own if i == slave else master).nodes, chains[i]) for i in (0, 1))
        patch = Patch(own.position, points, normal, tangent, gap, area, maps)
        yield _joined_up(patch) if closed else _oriented(patch)


def _joined_up(patch: Patch) -> Patch:
    """A run round a whole loop, with its last point merged into its first."""
    count, ends = len(patch.area) - 1, patch.area[[0, -1]]
    merge = np.eye(count, count + 1)
    merge[0, [0, -1]] = ends / ends.sum()
    area, maps = np.r_[ends.sum(), patch.area[1:-1]], tuple(sparse.csr_array(merge) @ to for to in patch.maps)
    return Patch(
        patch.position, patch.points[:-1], patch.normal[:-1], patch.tangent[:-1], merge @ patch.gap, area, maps, True
    )
