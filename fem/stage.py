"""A solved state of an assembly: its fields, its contact forces and its reactions."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem import loading
from jointlab.fem.assembly import Assembly, Load, split
from jointlab.fem.contact import State
from jointlab.fem.profile import OPEN, Seam
from jointlab.fem.solution import Field
from jointlab.fem.structure import Structure


@dataclass(frozen=True, eq=False)
class Stage:
    """Friction remembers, so each stage starts from the one before it."""

    assembly: Assembly
    structure: Structure
    loading: loading.Loading
    force: Array  # at the contact points
    slid: Array  # their tangential relative displacement so far
    amplitudes: Array  # of the rigid motions
    status: Array
    violation: float = 0.0  # of the contact conditions and equilibrium, on the way here
    earlier: tuple["Stage", ...] = ()  # the ends of the steps before this one
    is_start: bool = False
    # What the last increment raised or lowered, and its contact state, which is a good guess while that goes on.
    trend: Mapping[Load, float] = field(default_factory=dict)
    state: State | None = None

    @classmethod
    def unloaded(cls, assembly: Assembly, structure: Structure) -> "Stage":
        force = np.zeros(structure.held.shape)
        return cls(
            assembly,
            structure,
            {},
            force,
            force[1:],
            np.zeros(len(structure.motions)),
            np.full(len(force[0]), OPEN),
            is_start=True,
        )

    @property
    def level(self) -> int:
        return self.structure.level

    @property
    def unknowns(self) -> int:
        return self.structure.unknowns

    @property
    def loads(self) -> tuple[Load, ...]:
        return tuple(pattern.times(size) for pattern, size in self.loading.items())

    @cached_property
    def _contact_forces(self) -> Array:
        return self.structure.coupling.T @ self.force.ravel()

    @cached_property
    def displacement(self) -> Array:
        structure = self.structure
        by_contact = structure.displacement(self._contact_forces)
        return loading.total(structure, self.loading).displacement + by_contact + self.amplitudes @ structure.rigid

    def travel(self, *forces: Load) -> float:
        """The displacement on which some forces do work, times those forces."""
        effect = loading.total(self.structure, loading.sizes_of(forces))
        on_foundations = -effect.mode_loads - self.structure.rigid @ effect.force
        return float(effect.force @ self.displacement + on_foundations @ self.amplitudes)

    def opening(self, *loads: Load) -> Array:
        """How far some loads would part the contact points if nothing touched."""
        effect = loading.total(self.structure, loading.sizes_of(loads))
        return (self.structure.at_points(effect.displacement) + effect.opening)[0]

    @cached_property
    def fields(self) -> dict[str, Field]:
        return {part.name: self._field(part.name) for part in self.assembly.parts}

    def _field(self, part: str) -> Field:
        blocks = self.structure.blocks_of(part)
        body, moved = blocks[0].body, [block.of(self.displacement) for block in blocks]
        stress = sum(block.body.stress(displacement) for block, displacement in zip(blocks, moved, strict=True))
        free = np.outer(loading.thermal_strain(self.structure, self.loading, part), body.kind.swelling)
        return Field(part, body.mesh, body.kind, np.hstack(moved), stress - free @ body.kind.hooke(body.E, body.nu))

    def reaction(self, place: str) -> Array:
        """The nodal forces along x and y with which supports and contacts act on an edge."""
        part, edge = split(place)
        block = self.structure.blocks_of(part)[0]
        applied = block.of(loading.total(self.structure, self.loading).force)
        unbalanced = block.body.resistance(block.of(self.displacement)) - applied
        return unbalanced[block.body.mesh.nodes(edge), :2]

    def seams(self, interface: int = 0) -> list[Seam]:
        """Each unbroken run of an interface's points."""
        start, seams = int(np.searchsorted(self.structure.interface_of, interface)), []
        for patch in self.structure.patches[interface]:
            points = np.arange(start, start := start + len(patch.gap))
            own, share = np.arange(len(patch.position)) % len(points), np.ones(len(patch.position))
            if patch.is_closed:  # its two ends share a point
                ends = np.diff(patch.position[::2])[[0, -1]]
                share[[0, -1]] = ends / ends.sum()
            place, at = np.column_stack([patch.points.real, patch.points.imag])[own], points[own]
            force, area = self.force[:, at] * share, patch.area[own] * share
            seams.append(Seam(patch.position, place, area, patch.gap[own], force, self.slid[:, at], self.status[at]))
        return seams

    @property
    def seam(self) -> Seam:
        """The first interface, which must be unbroken."""
        (only,) = self.seams()
        return only

    def ending(self, before: "Stage") -> "Stage":
        """This stage as the end of a step that began at `before`."""
        return replace(self, earlier=() if before.is_start else (*before.earlier, before), is_start=False)
