"""Input decks for CalculiX, written from our own meshes and loads."""

from collections.abc import Iterable

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.analytic.inputs.materials import Material
from jointlab.meshes.mesh import SIDES, Mesh


def _number(value: float) -> str:
    """CalculiX reads 20 characters of a number and no more."""
    return f"{value:.12e}"


class Deck:
    """The lines of a deck. Node and element numbers run on from one part to the next."""

    def __init__(self, heading: str) -> None:
        self.lines = ["** Units: mm, N, MPa. Run with: ccx <this file without .inp>", "*HEADING", heading]
        self._parts: dict[str, tuple[Mesh, int, int]] = {}

    def add(self, *lines: str) -> None:
        self.lines += lines

    def part(
        self, name: str, mesh: Mesh, element: str, material: Material, *, expansion: float = 0, depth: float = 0
    ) -> None:
        node = 1 + sum(len(m.points) for m, _, _ in self._parts.values())
        cell = 1 + sum(len(m.triangles) for m, _, _ in self._parts.values())
        self._parts[name] = mesh, node, cell
        self.add(
            f"*NODE, NSET={name}",
            *(f"{node + i}, {_number(x)}, {_number(y)}, 0" for i, (x, y) in enumerate(mesh.points)),
        )
        self.add(f"*ELEMENT, TYPE={element}, ELSET={name}")
        self.add(*(", ".join(map(str, (cell + i, *nodes))) for i, nodes in enumerate(mesh.triangles + node)))
        self.add(f"*MATERIAL, NAME={name}", "*ELASTIC", f"{_number(material.E)}, {_number(material.nu)}")
        self.add("*EXPANSION", _number(expansion), f"*SOLID SECTION, ELSET={name}, MATERIAL={name}")
        if depth:
            self.add(_number(depth))

    def node_set(self, name: str, part: str, nodes: Iterable[int]) -> None:
        self.add(f"*NSET, NSET={name}", *(f"{self._parts[part][1] + node}," for node in nodes))

    def hold(self, name: str, part: str, nodes: Array, components: tuple[int, ...]) -> None:
        if len(nodes):
            self.node_set(name, part, nodes)
            self.add("*BOUNDARY", *(f"{name}, {c + 1}, {c + 1}" for c in components))

    def surface(self, name: str, part: str, boundary: str) -> None:
        mesh, _, first = self._parts[part]
        cells, sides = np.nonzero(np.isin(mesh.triangles[:, SIDES[:, 2]], mesh.boundaries[boundary][:, 2]))
        self.add(
            f"*SURFACE, NAME={name}, TYPE=ELEMENT",
            *(f"{first + c}, S{s + 1}" for c, s in zip(cells, sides, strict=True)),
        )

    def forces(self, part: str, load: Array) -> None:
        first = self._parts[part][1]
        self.add(
            "*CLOAD", *(f"{first + n}, {c + 1}, {_number(load[n, c])}" for n, c in zip(*np.nonzero(load), strict=True))
        )

    def text(self) -> str:
        return "\n".join(self.lines) + "\n"


def plane_stress_deck(
    heading: str, mesh: Mesh, material: Material, load_per_depth: Array, probes: dict[str, Array]
) -> str:
    """A part held on its boundary "clamp". The displacements of the `probes` are printed.

    CalculiX turns plane elements into a solid layer, which is in plane stress only if it is thin. So the
    layer is thinner than the elements, and its load is scaled to match.
    """
    corners = mesh.points[mesh.triangles[:, :2]]
    depth = float(np.percentile(np.linalg.norm(corners[:, 0] - corners[:, 1], axis=1), 5)) / 4
    deck = Deck(heading)
    deck.add(f"** A slice {depth:.3g} mm thick with its share of the load: stresses and displacements are the part's.")
    deck.part("PART", mesh, "CPS6", material, depth=depth)
    deck.hold("CLAMP", "PART", mesh.nodes("clamp"), (0, 1))
    for name, nodes in probes.items():
        deck.node_set(name, "PART", nodes)
    deck.add("*STEP", "*STATIC")
    deck.forces("PART", load_per_depth * depth)
    deck.add(*(line for name in probes for line in (f"*NODE PRINT, NSET={name}", "U")))
    deck.add("*NODE FILE, OUTPUT=2D", "U", "*EL FILE", "S", "*END STEP")
    return deck.text()
