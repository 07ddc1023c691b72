"""A solid as an input deck for CalculiX, on our own mesh without the centres of the wedges' sides."""

from collections.abc import Iterator

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem.calculix import CONTACT_STIFFNESS, number
from jointlab.fem.loads import split
from jointlab.fem.solid import engine
from jointlab.fem.solid.coupling import coupling, face_nodes
from jointlab.fem.solid.description import Solid, SolidPart, Touching
from jointlab.meshes.prisms import CUSTOMARY_ORDER


def deck(solid: Solid) -> str:
    return "\n".join(_Deck(solid).lines()) + "\n"


class _Deck:
    def __init__(self, solid: Solid) -> None:
        self.solid, self.parts = solid, {part.name: part for part in solid.parts}
        self.first_node = dict(
            zip(self.parts, np.cumsum([1, *(len(p.mesh.points) for p in solid.parts)]), strict=False)
        )
        self.first_cell = dict(zip(self.parts, np.cumsum([1, *(len(p.mesh.cells) for p in solid.parts)]), strict=False))
        self.size = min(np.ptp(part.mesh.points[:, 0]) for part in solid.parts if any(part.torques))

    def lines(self) -> Iterator[str]:
        yield from ("** Units: mm, N, MPa. Run with: ccx <this file without .inp>", "*HEADING", "A joint in 3D")
        for part in self.solid.parts:
            yield from self._part(part)
        for index, interface in enumerate(self.solid.interfaces, start=1):
            yield from self._interface(index, interface)
        yield "** The first step only seats the parts that contact alone holds. The next lets them go."
        solved = next(engine.solve([self.solid]))
        yield from (*self._step(solved, is_seating=True), *self._step(solved, is_seating=False))

    def _part(self, part: SolidPart) -> Iterator[str]:
        name, first, cells = part.name.upper(), self.first_node[part.name], part.mesh.cells[:, CUSTOMARY_ORDER[:15]]
        points = part.mesh.points.copy()
        for interface in self.solid.interfaces:  # a gap is drawn, by moving the second face away
            if interface.gap and split(interface.second)[0] == part.name:
                nodes = face_nodes(part, split(interface.second)[1]).ravel()
                points[nodes] -= interface.gap * interface.frames(points[nodes])[0]
        yield f"*NODE, NSET={name}"
        yield from (", ".join((str(first + n), *map(number, points[n]))) for n in np.unique(cells))
        yield f"*ELEMENT, TYPE=C3D15, ELSET={name}"
        yield from (
            ", ".join(map(str, (n, *nodes))) for n, nodes in enumerate(cells + first, self.first_cell[part.name])
        )
        yield from (f"*MATERIAL, NAME={name}", "*ELASTIC", f"{number(part.material.E)}, {number(part.material.nu)}")
        yield f"*SOLID SECTION, ELSET={name}, MATERIAL={name}"

    def _surface(self, name: str, place: str, interface: Touching) -> Iterator[str]:
        """The faces that reach into the interface's grid."""
        part = self.parts[split(place)[0]]
        centres = part.mesh.cells[:, 15:]
        cells, sides = np.nonzero(np.isin(centres, face_nodes(part, split(place)[1])))
        ends = part.mesh.cells[cells[:, None], np.column_stack([sides, (sides + 1) % 3 + 6])]  # opposite corners
        inside = np.ones(len(cells), dtype=bool)
        for places, grid in zip(
            interface.place(part.mesh.points[ends]), (interface.along, interface.across), strict=True
        ):
            inside &= (places.max(axis=1) > grid[0] + 1e-6) & (places.min(axis=1) < grid[-1] - 1e-6)
        yield f"*SURFACE, NAME={name}, TYPE=ELEMENT"
        yield from (
            f"{self.first_cell[part.name] + c}, S{side + 3}"
            for c, side in zip(cells[inside], sides[inside], strict=True)
        )

    def _interface(self, index: int, interface: Touching) -> Iterator[str]:
        slave, master = f"SLAVE_{index}", f"MASTER_{index}"
        yield from (
            *self._surface(slave, interface.first, interface),
            *self._surface(master, interface.second, interface),
        )
        stiffness = CONTACT_STIFFNESS * min(part.material.E for part in self.solid.parts) / self.size
        yield from (
            f"*SURFACE INTERACTION, NAME=FIT_{index}",
            "*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR",
            f"{stiffness:.6e}",
        )
        yield from ("*FRICTION", f"{self.solid.friction:.6g}, {stiffness / 2:.6e}") if self.solid.friction else ()
        yield from (f"*CONTACT PAIR, INTERACTION=FIT_{index}, TYPE=SURFACE TO SURFACE", f"{slave}, {master}")

    def _held(self, part: SolidPart, is_seating: bool) -> Array:
        """Indexed by node and axis. Once seated, only the motions that no contact resists are pinned."""
        held, is_used = np.zeros(part.mesh.points.shape, dtype=bool), np.ones(len(part.mesh.points), dtype=bool)
        is_used[part.mesh.cells[:, 15:]] = False
        motions, allowed = engine.rigid_motions(part), np.repeat(is_used, 3)
        normals = coupling(part, self.solid.interfaces, 1)
        loose = np.abs(normals @ motions.T).max(axis=0, initial=0) < 1e-9
        allowed &= np.repeat(np.abs(normals).sum(axis=0).reshape(-1, 3).sum(axis=1) == 0, 3)
        held.flat[engine.pins(motions if is_seating else motions[loose], allowed)] = True
        if part.clamped:
            held[part.mesh.face(part.clamped)] = True
        return held & is_used[:, None]

    def _step(self, solved: engine.Solved, is_seating: bool) -> Iterator[str]:
        yield from ("*STEP", "*STATIC", "*CLOAD, OP=NEW")
        for name, part in self.parts.items():
            forces = engine.applied(part)
            yield from (f"{self.first_node[name] + n}, {c + 1}, {number(forces[n, c])}" for n, c in np.argwhere(forces))
        yield "*BOUNDARY, OP=NEW"
        for name, part in self.parts.items():
            for node, axis in np.argwhere(self._held(part, is_seating)):
                moved = number(solved.fields[name].displacement[node, axis])
                yield f"{self.first_node[name] + node}, {axis + 1}, {axis + 1}, {moved}"
        yield from ("*NODE FILE", "U", "*EL FILE", "S", "*CONTACT FILE", "CSTR")
        for index in range(1, len(self.solid.interfaces) + 1):
            yield from (f"*CONTACT PRINT, SLAVE=SLAVE_{index}, MASTER=MASTER_{index}", "CF")
        yield "*END STEP"
