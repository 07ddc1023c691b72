"""Solving solids. The load is applied in one step, which is exact while the response is in proportion to it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr

from jointlab.analytic.errors import SolveError
from jointlab.analytic.inputs import Array
from jointlab.fem import contact, rigid
from jointlab.fem.progress import tracked
from jointlab.fem.solid import elements
from jointlab.fem.solid.coupling import coupling, hat_widths
from jointlab.fem.solid.description import Solid, SolidPart
from jointlab.fem.solid.field import SolidField
from jointlab.fem.solid.frontal import Factors


def applied(part: SolidPart) -> Array:
    ends = zip(("start", "end"), part.torques, strict=True)
    return sum((size * elements.unit_torque(part.mesh, end) for end, size in ends if size), 0 * part.mesh.points)


def rigid_motions(part: SolidPart) -> Array:
    """Along and about each axis, indexed by motion and unknown. A clamped part has none."""
    points = part.mesh.points
    from_centre = points - [0, 0, points[:, 2].mean()]
    turns = [np.cross(axis, from_centre) / np.abs(from_centre).max() for axis in np.eye(3)]
    return np.reshape([*(0 * points + axis for axis in np.eye(3)), *turns], (6, -1))[: 0 if part.clamped else 6]


def pins(motions: Array, allowed: Array | float = 1.0) -> Array:
    """Unknowns that stop the motions, and nothing more."""
    return qr(motions * allowed, mode="r", pivoting=True)[1][: len(motions)] if len(motions) else np.zeros(0, int)


class _Body:
    def __init__(self, part: SolidPart, solid: Solid) -> None:
        mesh, held = part.mesh, np.zeros(part.mesh.points.shape, dtype=bool)
        self.coupling = coupling(part, solid.interfaces, 3 if solid.friction else 1)
        self.motions, self.load = rigid_motions(part), applied(part).ravel()
        held.flat[pins(self.motions)] = True
        if part.clamped:
            held[mesh.face(part.clamped)] = True
        stiffness = elements.Stiffness(mesh, part.material)
        self.factors = Factors(part.name, mesh.points, mesh.cells, stiffness, held, self.coupling)


@dataclass(frozen=True, eq=False)
class Solved:
    solid: Solid
    fields: dict[str, SolidField]
    forces: list[Array]  # on each interface's first face, indexed by direction, along and across

    @property
    def unknowns(self) -> int:
        return sum(part.mesh.points.size for part in self.solid.parts)

    def line_load(self, interface: int) -> Array:
        """The normal force for each mm, at the grid's places along z. It is linear between them."""
        return self.forces[interface][0].sum(axis=1) / hat_widths(self.solid.interfaces[interface].along)

    def pressure(self, interface: int) -> Array:
        """On a flat interface."""
        grid = self.solid.interfaces[interface]
        return self.forces[interface][0] / np.outer(hat_widths(grid.along), hat_widths(grid.across))

    def turn(self, part: str, end: str) -> float:
        """The angle through which a torque on an end would do its work."""
        return float((elements.unit_torque(self.fields[part].mesh, end) * self.fields[part].displacement).sum())


def solve(solids: Sequence[Solid]) -> Iterator[Solved]:
    """Solids with the same interfaces and friction. A part that they share is factored once."""
    bodies: dict[SolidPart, _Body] = {}
    for solid in solids:
        bodies = {part: body for part, body in bodies.items() if part in solid.parts}
        bodies = {part: bodies.get(part) or _Body(part, solid) for part in tracked("parts", solid.parts)}
        force, amplitudes = _contact_forces(solid, list(bodies.values()))
        fields = {}
        for (part, body), own in zip(bodies.items(), amplitudes, strict=True):
            moved = body.factors.displacement(body.load + body.coupling.T @ force.ravel()) + own @ body.motions
            stress = elements.stress(part.mesh, part.material, moved.reshape(-1, 3))
            fields[part.name] = SolidField(part.name, part.mesh, moved.reshape(-1, 3), stress)
        ends = np.cumsum([len(each.along) * len(each.across) for each in solid.interfaces], dtype=int)
        split_up = zip(np.split(force, ends, axis=1), solid.interfaces, strict=False)
        yield Solved(solid, fields, [own.reshape(len(force), len(each.along), -1) for own, each in split_up])


def _contact_forces(solid: Solid, bodies: list[_Body]) -> tuple[Array, list[Array]]:
    """And the amplitudes of each body's rigid motions. One that no contact resists stays at zero."""
    if not solid.interfaces:
        return np.zeros((1, 0)), [np.zeros(len(body.motions)) for body in bodies]
    gap = np.concatenate([np.full(len(each.along) * len(each.across), each.gap) for each in solid.interfaces])
    shape = (3 if solid.friction else 1, len(gap))
    offset = sum(body.coupling @ body.factors.displacement(body.load) for body in bodies).reshape(shape)
    offset[0] += gap
    modes = np.vstack([body.motions @ body.coupling.T for body in bodies]).reshape(-1, *shape)
    loads = -np.concatenate([body.motions @ body.load for body in bodies])
    is_normal = np.broadcast_to(np.arange(shape[0])[:, None] == 0, shape)
    pressed, rubbed, _ = rigid.sort_motions(modes, is_normal, ~is_normal, np.ones(len(modes), dtype=bool))
    basis = np.vstack([pressed, rubbed])
    resisted, carried = np.tensordot(basis, modes, 1), basis @ loads
    resisted[len(pressed) :, 0] = carried[len(pressed) :] = 0
    compliance = np.reshape(sum(body.factors.compliance for body in bodies), shape * 2)
    problem = contact.Contact(compliance, offset, solid.friction, motions=resisted, loads=carried)
    state = contact.solve(problem)
    if contact.violation(problem, state) > 1e-5:
        raise SolveError("the contact conditions could not be met in 3D; change the friction or the clearance a little")
    return state.force, np.split(state.amplitudes @ basis, np.cumsum([len(body.motions) for body in bodies])[:-1])
