"""A solved state of an assembly: its fields, its contact forces and its reactions."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem import loading
from jointlab.fem.assembly import Assembly
from jointlab.fem.contact import State
from jointlab.fem.field import Field
from jointlab.fem.gauss_points import gauss_points
from jointlab.fem.loads import Load, split
from jointlab.fem.plasticity import Flow
from jointlab.fem.profile import OPEN, STICK, Seam
from jointlab.fem.steps import AnyStep, Role
from jointlab.fem.stress import von_mises
from jointlab.fem.structure import Block, Structure


@dataclass(frozen=True, eq=False)
class Stage:
    """Friction remembers, so each stage starts from the one before it."""

    assembly: Assembly
    structure: Structure
    loading: loading.Loading
    force: Array  # at the contact points
    slid: Array  # their tangential relative displacement so far
    sheared: Array  # what a rough layer takes up of that, with the other sign
    amplitudes: Array  # of the rigid motions
    status: Array
    violation: float = 0.0  # of the contact conditions and equilibrium, on the way here
    earlier: tuple["Stage", ...] = ()  # the ends of the steps before this one
    is_start: bool = False
    step: AnyStep = field(default_factory=AnyStep)  # that ended here
    # What the last increment raised or lowered, and its contact state, which is a good guess while that goes on.
    trend: Mapping[Load, float] = field(default_factory=dict)
    state: State | None = None
    flow: Mapping[str, Flow] = field(default_factory=dict)  # of the parts that can yield
    locked: Array | float = 0.0  # the nodal forces of their plastic strain
    temperature: Mapping[str, Array] = field(default_factory=dict)  # where heat flows
    moments: tuple[tuple[float, "Stage"], ...] = ()  # the times and the stages on the way, if that took time
    on_the_way: tuple["Stage", ...] = ()  # the states within a step that took several, such as a cycle's reversals
    carried: float = 1.0  # the multiple of its forces that a step towards slip reached
    doubt: str = ""  # why the step cannot be said to have ended
    superposed: "Stage | None" = None  # whose last step's stress comes on top of this state's

    @classmethod
    def unloaded(cls, assembly: Assembly, structure: Structure) -> "Stage":
        force = np.zeros(structure.held.shape)
        return cls(
            assembly,
            structure,
            {},
            force,
            force[1:],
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

    @property
    def gap(self) -> Array:
        return self.state.displacement[0, : len(self.status)] if self.state else self.structure.gap

    def gap_without_contact(self, interface: int) -> Array:
        """At an interface's points, if no force acted there and all else stayed as it is."""
        structure, own = self.structure, self.structure.interface_of == interface
        opening = structure.at_points(self.displacement) + loading.total(structure, self.loading).opening
        by_contact = np.tensordot(structure.compliance[0], self.force * own)
        return (structure.gap + opening[0] - by_contact)[own]

    @property
    def snapshots(self) -> list["Stage"]:
        """What a probe must see of the step that ended here: each moment, or a cycle's first and last extremes."""
        if self.moments:
            return [stage for _, stage in self.moments]
        is_cycle = self.on_the_way and len(self.structure.angles) > 1
        return list(dict.fromkeys((self.on_the_way[0], *self.on_the_way[-2:]))) if is_cycle else [self]

    def last_with(self, role: Role) -> "Stage":
        """This state or the latest before it that has a role."""
        return next(stage for stage in (self, *self.earlier[::-1]) if role in stage.step.roles)

    def sticks(self, interface: int) -> bool:
        """Anywhere."""
        return bool((self.status[self.structure.interface_of == interface] == STICK).any())

    @property
    def labelled_history(self) -> list[tuple[str, "Stage"]]:
        """The ends of all steps, and the moments within them."""
        found = []
        for number, end in enumerate((*self.earlier, self), start=1):
            found += [(f"after {time:.3g} s", stage) for time, stage in end.moments] or [
                (end.step.label or f"step {number}", end)
            ]
        return found

    @property
    def bounds_pressure(self) -> bool:
        """Whether a part has yielded whose strength has a ceiling, so that no edge of contact is singular."""
        return any(f.equivalent.any() and not self.assembly.part(n).material.hardening for n, f in self.flow.items())

    @cached_property
    def contact_forces(self) -> Array:
        return self.structure.coupling.T @ self.force.ravel()

    @cached_property
    def displacement(self) -> Array:
        structure = self.structure
        by_contact = structure.displacement(self.contact_forces + self.locked)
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
        fields = {part.name: self._field(part.name) for part in self.assembly.parts}
        return {name: replace(f, more={**f.more, **self._temperature(name)}) for name, f in fields.items()}

    def _temperature(self, part: str) -> dict[str, Array]:
        return {"temperature": self.temperature[part]} if self.temperature else {}

    def _field(self, part: str) -> Field:
        blocks = self.structure.blocks_of(part)
        body, moved = blocks[0].body, [block.of(self.displacement) for block in blocks]
        if flow := self.flow.get(part):
            return self._yielded_field(blocks[0], flow)
        stresses = [block.body.stress(displacement) for block, displacement in zip(blocks, moved, strict=True)]
        free = np.outer(loading.thermal_strain(self.structure, self.loading, part), body.kind.swelling)
        stresses[0] -= free @ body.kind.hooke(body.E, body.nu)
        if len(self.structure.angles) == 1:
            return Field(part, body.mesh, body.kind, np.hstack(moved), np.sum(stresses, axis=0))
        moved[0] = np.pad(moved[0], [(0, 0), (0, 1)])
        waves = np.concatenate([moved, stresses], axis=2)
        return Field(part, body.mesh, body.kind, moved[0], stresses[0], waves=waves).at_angle(0)

    def _yielded_field(self, block: Block, flow: Flow) -> Field:
        """Stress extended from the Gauss points may overshoot the yield surface, and is brought back to it."""
        body, points = block.body, gauss_points(block.body)
        strain = np.maximum(points.at_nodes(flow.equivalent)[:, 0], 0)
        stress = np.pad(points.at_nodes(flow.stress), [(0, 0), (0, 6 - points.strains)])
        centre = np.outer(stress[:, :3].mean(axis=1), body.kind.swelling) * (not body.kind.plane_stress)
        strength = np.interp(strain, *self.assembly.part(block.part).material.flow_curve)
        stress = centre + (stress - centre) * (strength / np.maximum(von_mises(stress), strength))[:, None]
        return Field(
            block.part, body.mesh, body.kind, block.of(self.displacement), stress, more={"plastic_strain": strain}
        )

    def reaction(self, place: str) -> Array:
        """The nodal forces along x and y with which supports and contacts act on an edge."""
        part, edge = split(place)
        block = self.structure.blocks_of(part)[0]
        applied = block.of(loading.total(self.structure, self.loading).force + self.locked)
        unbalanced = block.body.resistance(block.of(self.displacement)) - applied
        return unbalanced[block.body.mesh.nodes(edge), :2]

    def seams(self, interface: int = 0, angle: int = 0) -> list[Seam]:
        """Each unbroken run of an interface's points. At one angle, its forces are as if it were so all round."""
        angles = len(self.structure.angles)
        start, seams = int(np.searchsorted(self.structure.interface_of, interface)) // angles, []
        whole = 1 if angles == 1 else (angles - 1) * (2 if angle in (0, angles - 1) else 1)
        is_rough = self.assembly.interfaces[interface].rough is not None
        for patch in self.structure.patches[interface]:
            points = np.arange(start, start := start + len(patch.gap))
            own, share = np.arange(len(patch.position)) % len(points), np.ones(len(patch.position))
            if patch.is_closed:  # its two ends share a point
                ends = np.diff(patch.position[::2])[[0, -1]]
                share[[0, -1]] = ends / ends.sum()
            place, at = np.column_stack([patch.points.real, patch.points.imag])[own], points[own] * angles + angle
            force, area = self.force[:, at] * share * whole, patch.area[own] * share
            seams.append(
                Seam(
                    patch.position,
                    place,
                    area,
                    patch.gap[own],
                    force,
                    (self.slid + self.sheared)[:, at],
                    self.status[at],
                    is_rough,
                )
            )
        return seams

    @property
    def seam(self) -> Seam:
        """The first interface, which must be unbroken."""
        (only,) = self.seams()
        return only

    def ending(self, before: "Stage", step: AnyStep) -> "Stage":
        """This stage as the end of a step that began at `before`."""
        return replace(self, earlier=() if before.is_start else (*before.earlier, before), is_start=False, step=step)
