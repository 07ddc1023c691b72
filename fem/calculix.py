"""An assembly as an input deck for CalculiX, on our own meshes."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from jointlab import fem
from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Array
from jointlab.fem import loading
from jointlab.fem.assembly import Assembly, Foundation, Interface
from jointlab.fem.loads import Overlap, Swelling, split
from jointlab.fem.rough import shear_ratio
from jointlab.fem.steps import Cooling, SteadyHeat, Step
from jointlab.fem.structure import Block, structure_of
from jointlab.meshes.mesh import SIDES

# In moduli for each width of the contact's place: 2e6 N/mm³ for a steel shaft of 49 mm, which lets the
# surfaces sink 0.15 % of the interference.
CONTACT_STIFFNESS = 467


def number(value: float) -> str:
    """CalculiX reads 20 characters of a number and no more."""
    return f"{value:.12e}"


def _name(*words: str) -> str:
    return re.sub(r"[^A-Z0-9_]", "_", "_".join(words).upper())[:60]


def deck(assembly: Assembly, level: int, heading: str) -> str:
    return "\n".join(_Deck(assembly, level).lines(heading)) + "\n"


class _Deck:
    """Node and element numbers run on from one part to the next."""

    def __init__(self, assembly: Assembly, level: int) -> None:
        self.assembly, self.structure = assembly, structure_of(assembly, level)
        self.blocks = {block.part: block for block in self.structure.blocks}
        self.loadings = [loading.sizes_of(step.named_loads) for step in assembly.steps]
        self.has_friction = all(step.friction for step in assembly.steps[:1] if isinstance(step, Step))
        self._refuse_what_it_lacks()
        meshes = self.structure.meshes
        self.first_node = dict(zip(meshes, np.cumsum([1, *(len(m.points) for m in meshes.values())]), strict=False))
        self.first_cell = dict(zip(meshes, np.cumsum([1, *(len(m.triangles) for m in meshes.values())]), strict=False))
        self.names = {part: _name(part) if part.isascii() else f"PART_{i}" for i, part in enumerate(meshes, start=1)}
        # CalculiX makes plane elements a solid layer, which is in plane stress only if it is thinner than they are.
        sides = np.concatenate(
            [np.linalg.norm(np.diff(m.points[m.triangles[:, :2]], axis=1), axis=2) for m in meshes.values()]
        )
        self.depth = float(np.percentile(sides, 5)) / 4 if assembly.kind.plane_stress else assembly.kind.depth

    def _refuse_what_it_lacks(self) -> None:
        assembly = self.assembly
        lacks = {
            "torque": self.structure.assembly.twists,
            "load that varies round the axis": assembly.is_loaded_across_the_axis,
            "heat flow": any(isinstance(step, Cooling | SteadyHeat) for step in assembly.steps),
            "rough layer, unless rough_layer.exponent is 1": any(
                i.rough and i.rough.exponent != 1 for i in assembly.interfaces
            ),
            "rigid foundation": any(isinstance(i.second, Foundation) for i in assembly.interfaces),
            "edge that is guided but not held": any(support.guided for support in assembly.supports),
            "overlap on a bond, or between edges of different shapes": any(
                self._overlap(index) and (i.bonded or self.structure.gap[self.structure.interface_of == index].any())
                for index, i in enumerate(assembly.interfaces)
            ),
        }
        for what in (what for what, found in lacks.items() if found):
            raise InputError(f"this case has no CalculiX deck, since a deck cannot hold its {what}")

    def _overlap(self, interface: int) -> float:
        return self.loadings[-1].get(Overlap(interface), 0)

    def lines(self, heading: str) -> Iterator[str]:
        yield from ("** Units: mm, N, MPa. Run with: ccx <this file without .inp>", "*HEADING")
        yield re.sub(r"[^ -)+-~]+", " ", heading)[:100]  # a line that starts with * would be a command
        if self.assembly.kind.plane_stress:
            yield f"** A slice {self.depth:.3g} mm thick with its share of the load, so its stresses are the part's."
        for block in self.blocks.values():
            yield from self._part(block)
        for index, interface in enumerate(self.assembly.interfaces):
            yield from self._interface(index, interface)
        for name, place, near in self.assembly.watched:
            (part, edge), mesh = split(place), self.structure.meshes[split(place)[0]]
            nodes = mesh.nodes(edge) if near is None else [np.linalg.norm(mesh.points - near, axis=1).argmin()]
            yield from self._node_set(name, part, nodes)
        yield from ("*INITIAL CONDITIONS, TYPE=TEMPERATURE", *(f"{name}, 0" for name in self.names.values()))
        if not self.assembly.floating and any(block.pins.any() for block in self.blocks.values()):
            yield "** The first step only seats the parts that contact alone holds. The next lets them go."
            first = replace(self.assembly, steps=self.assembly.steps[:1])
            yield from self._step(self.loadings[0], fem.solve(first, self.structure.level).displacement)
        for sizes in self.loadings:
            yield from self._step(sizes)

    def _expansion(self, part: str) -> float:
        """Such that the part is warmed or cooled by one degree at most."""
        return max(np.abs(loading.thermal_strain(self.structure, sizes, part)).max() for sizes in self.loadings)

    def _part(self, block: Block) -> Iterator[str]:
        name, mesh, kind, first = self.names[block.part], block.body.mesh, block.body.kind, self.first_node[block.part]
        yield f"*NODE, NSET={name}"
        yield from (f"{first + i}, {number(x)}, {number(y)}, 0" for i, (x, y) in enumerate(mesh.points))
        yield f"*ELEMENT, TYPE={'CAX6' if kind.revolved else 'CPS6' if kind.plane_stress else 'CPE6'}, ELSET={name}"
        cells = enumerate(mesh.triangles + first, start=self.first_cell[block.part])
        yield from (", ".join(map(str, (cell, *nodes))) for cell, nodes in cells)
        yield from (f"*MATERIAL, NAME={name}", "*ELASTIC", f"{number(block.body.E)}, {number(block.body.nu)}")
        if (part := self.assembly.part(block.part)).yields:
            yield from ("*PLASTIC", *(f"{number(stress)}, {number(p)}" for p, stress in part.material.flow_curve.T))
        yield from (
            "*EXPANSION",
            number(self._expansion(block.part)),
            f"*SOLID SECTION, ELSET={name}, MATERIAL={name}",
        )
        if not kind.revolved:
            yield number(self.depth)

    def _pins(self, block: Block) -> Array:
        """A floating assembly is held by its first part, and by each other that slides on it freely."""
        rubs = any(i.friction or i.bonded for i in self.assembly.interfaces) and self.has_friction
        is_pressed = any(
            mode[0].any()
            for mode, m in zip(self.structure.modes, self.structure.motions, strict=True)
            if m.part == block.part
        )
        is_first = block is self.structure.blocks[0]
        return block.pins & (self.assembly.floating and (is_first or not (rubs or is_pressed)))

    def _node_set(self, name: str, part: str, nodes: Iterable[int]) -> Iterator[str]:
        yield from (f"*NSET, NSET={name}", *(f"{self.first_node[part] + node}," for node in nodes))

    def _surface(self, name: str, place: str) -> Iterator[str]:
        (mesh, sides), first = self.structure.sides(place), self.first_cell[split(place)[0]]
        cells, faces = np.nonzero(np.isin(mesh.triangles[:, SIDES[:, 2]], sides[:, 2]))
        yield f"*SURFACE, NAME={name}, TYPE=ELEMENT"
        yield from (f"{first + cell}, S{face + 1}" for cell, face in zip(cells, faces, strict=True))

    def _pair(self, index: int) -> tuple[str, str]:
        interface, suffix = self.assembly.interfaces[index], f"_{index + 1}" if index else ""
        first, second = (self.names[split(str(place))[0]] for place in (interface.first, interface.second))
        return f"{first}_CONTACT{suffix}", f"{second}_{'OTHER' if first == second else 'CONTACT'}{suffix}"

    def _interface(self, index: int, interface: Interface) -> Iterator[str]:
        (slave, master), places = self._pair(index), (interface.first, str(interface.second))
        yield from (*self._surface(slave, places[0]), *self._surface(master, places[1]))
        if interface.bonded:
            yield from (f"*TIE, NAME=BOND_{index + 1}", f"{slave}, {master}")
            return
        points = np.concatenate([patch.points for patch in self.structure.patches[index]])
        width = (
            2 * points.real.max() if self.assembly.kind.revolved else np.hypot(np.ptp(points.real), np.ptp(points.imag))
        )
        stiffness = CONTACT_STIFFNESS * min(self.blocks[split(place)[0]].body.E for place in places) / width
        yield f"*SURFACE INTERACTION, NAME=FIT_{index + 1}"
        in_shear = stiffness / 2
        if rough := interface.rough:
            stiffness = rough.pressure / rough.closure
            in_shear = shear_ratio(self.assembly, index) * stiffness
        yield from ("*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", f"{stiffness:.6e}")
        if interface.friction and self.has_friction:
            yield from ("*FRICTION", f"{interface.friction:.6g}, {in_shear:.6e}")
        yield from (f"*CONTACT PAIR, INTERACTION=FIT_{index + 1}, TYPE=SURFACE TO SURFACE", f"{slave}, {master}")
        if overlap := self._overlap(index):
            yield from (f"*CLEARANCE, MASTER={master}, SLAVE={slave}", number(-overlap))

    def _step(self, sizes: loading.Loading, seated: Array | None = None) -> Iterator[str]:
        effect = loading.total(
            self.structure, {load: size for load, size in sizes.items() if not isinstance(load, Swelling)}
        )
        yield from ("*STEP", "*STATIC", *["0.25, 1, 1e-5, 0.25"] * self.assembly.yields, "*CLOAD, OP=NEW")
        for part, block in self.blocks.items():
            forces = block.of(effect.force) * self.depth / self.assembly.kind.depth
            yield from (f"{self.first_node[part] + n}, {c + 1}, {number(forces[n, c])}" for n, c in np.argwhere(forces))
        yield "*BOUNDARY, OP=NEW"
        for part, block in self.blocks.items():
            held = block.fixed | (self._pins(block) if seated is None else block.pins)
            moved = block.of(effect.imposed if seated is None else seated)
            for node, axis in np.argwhere(held):
                yield f"{self.first_node[part] + node}, {axis + 1}, {axis + 1}, {number(moved[node, axis])}"
        for part in self.blocks:
            first = self.first_node[part]
            if expansion := self._expansion(part):
                degrees = loading.thermal_strain(self.structure, sizes, part) / expansion
                yield "*TEMPERATURE"
                yield from (
                    (f"{first + n}, {number(d)}" for n, d in enumerate(degrees))
                    if np.ptp(degrees)
                    else [f"{self.names[part]}, {degrees[0]:g}"]
                )
        yield from (line for name, _, _ in self.assembly.watched for line in (f"*NODE PRINT, NSET={name}", "U"))
        yield from ("*NODE FILE, OUTPUT=2D", "U", "*EL FILE", "S")
        pairs = [self._pair(index) for index, interface in enumerate(self.assembly.interfaces) if not interface.bonded]
        yield from ("*CONTACT FILE", "CSTR") if pairs else ()
        yield from (
            line for slave, master in pairs for line in (f"*CONTACT PRINT, SLAVE={slave}, MASTER={master}", "CF")
        )
        yield "*END STEP"
