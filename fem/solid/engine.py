"""Solving solids. The load is applied in one step, which is exact while the response is in proportion to it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem.contact import newton, rigid_motions
from jointlab.fem.contact.problem import ContactProblem
from jointlab.fem.elements.solid_field import SolidField
from jointlab.fem.progress import tracked
from jointlab.fem.solid import elements
from jointlab.fem.solid.coupling import coupling, hat_widths
from jointlab.fem.solid.description import Solid, SolidPart
from jointlab.fem.solid.frontal import Factors


def applied(part: SolidPart) -> Array:
    ends = zip(("start", "end"), part.torques, strict=True)
    return sum((size * elements.unit_torque(part.mesh, end) for end, size in ends if size), 0 * part.mesh.points)


def free_motions(part: SolidPart) -> Array:
    """Indexed by motion and degree of freedom. A clamped part has none."""
    return rigid_motions.in_space(part.mesh.points)[: 0 if part.clamped else None]


class _Body:
    def __init__(self, part: SolidPart, solid: Solid) -> None:
        mesh, constrained = part.mesh, np.zeros(part.mesh.points.shape, dtype=bool)
        self.coupling = coupling(part, solid.interfaces, 3 if solid.friction else 1)
        self.motions, self.load = free_motions(part), applied(part).ravel()
        constrained.flat[rigid_motions.pins(self.motions)] = True
        if part.clamped:
            constrained[mesh.face(part.clamped)] = True
        stiffness = elements.Stiffness(mesh, part.material)
        self.factors = Factors(part.name, mesh.points, mesh.cells, stiffness, constrained, self.coupling)
        self.by_the_load = self.factors.displacement(self.load)


@dataclass(frozen=True, eq=False)
class SolidState:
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


def solve(solids: Sequence[Solid]) -> Iterator[SolidState]:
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
        yield SolidState(solid, fields, [own.reshape(len(force), len(each.along), -1) for own, each in split_up])


def _contact_forces(solid: Solid, bodies: list[_Body]) -> tuple[Array, list[Array]]:
    """And the amplitudes of each body's rigid motions. One that no contact resists stays at zero."""
    if not solid.interfaces:
        return np.zeros((1, 0)), [np.zeros(len(body.motions)) for body in bodies]
    gap = np.concatenate([np.full(len(each.along) * len(each.across), each.gap) for each in solid.interfaces])
    shape = (3 if solid.friction else 1, len(gap))
    offset = sum(body.coupling @ body.by_the_load for body in bodies).reshape(shape)
    offset[0] += gap
    modes = np.vstack([body.motions @ body.coupling.T for body in bodies]).reshape(-1, *shape)
    loads = -np.concatenate([body.motions @ body.load for body in bodies])
    compliance = np.reshape(sum(body.factors.compliance for body in bodies), shape * 2)
    problem = ContactProblem(compliance, offset, solid.friction, motions=modes, loads=loads)

    problem, basis, _ = rigid_motions.with_resisted_motions(problem, np.ones(len(modes), dtype=bool))
    # Pressure takes the torque. Friction alone resists only sliding along the axis, which no load asks for.
    problem = replace(problem, loads=np.where(problem.sliding_modes, 0, problem.loads))
    solution = newton.solve_and_check(problem)
    ends = np.cumsum([len(body.motions) for body in bodies])[:-1]
    return solution.force, np.split(solution.amplitudes @ basis, ends)
