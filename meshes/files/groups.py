"""The cells of a user's mesh in their named groups, and the bodies made of them."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Array
from jointlab.meshes.drawings.network import components
from jointlab.meshes.mesh import MAX_NODES, SIDES, Mesh

# Room for the one refinement that an error estimate needs.
MAX_FILE_NODES = MAX_NODES // 4
# Each cell type as triangles of its own nodes; −1 stands for a side's middle that the cell lacks.
_TRIANGLES = {
    "triangle": [[0, 1, 2, -1, -1, -1]],
    "triangle6": [[0, 1, 2, 3, 4, 5]],
    "quad": [[0, 1, 2, -1, -1, -1], [0, 2, 3, -1, -1, -1]],
    "quad8": [[0, 1, 2, 4, 5, -1], [0, 2, 3, -1, 6, 7]],
    "quad9": [[0, 1, 2, 4, 5, 8], [0, 2, 3, 8, 6, 7]],
}


@dataclass(frozen=True, eq=False)
class Block:
    """Cells of one kind, and the groups to which they all belong."""

    dimension: int
    kind: str
    cells: Array
    names: tuple[str, ...]

    def is_in(self, name: str) -> bool:
        return name.casefold() in map(str.casefold, self.names)

    def renumbered(self, numbers: Array) -> "Block":
        """A line whose ends become one node is dropped."""
        cells = numbers[self.cells.astype(int)]
        return replace(self, cells=cells[cells[:, 0] != cells[:, 1]] if self.dimension == 1 else cells)


@dataclass(frozen=True, eq=False)
class Groups:
    points: Array
    blocks: tuple[Block, ...]
    left_out: tuple[tuple[str, int], ...] = ()  # each kind of thing, with its number
    is_in_mm: bool = False  # whether the file says so

    def names(self, dimension: int) -> list[str]:
        return list(dict.fromkeys(n for block in self.blocks if block.dimension == dimension for n in block.names))

    def named(self, name: str, dimension: int) -> list[Block]:
        blocks = [block for block in self.blocks if block.dimension == dimension and block.is_in(name)]
        if not blocks:
            kind = "Surface" if dimension == 2 else "Curve"
            found = ", ".join(self.names(2) + self.names(1)) or "none"
            raise InputError(f'the group "{name}" is missing; add it as a Physical {kind} (groups found: {found})')
        return blocks

    def require_plane(self) -> None:
        points = self.points
        if not len(points) or not np.isfinite(points).all():
            raise InputError("damaged: its nodes cannot be read; save it again")
        if any(block.dimension == 3 for block in self.blocks) or np.ptp(points[:, 2]) > 1e-9 * np.ptp(points):
            raise InputError("is a 3D mesh; mesh the 2D section in the x-y plane, with x as the radius")

    def with_collapsed_sides_merged(self) -> "Groups":
        """A quadrilateral is made a triangle by giving two of its corners one place, as at a crack's tip."""
        triangles = [_as_triangles(block) for block in self.blocks if block.kind in _TRIANGLES]
        sides = np.vstack([np.empty((0, 6), dtype=int), *triangles])[:, SIDES[:, :2]].reshape(-1, 2)
        first, second = sides.T
        is_collapsed = (first != second) & (self.points[first] == self.points[second]).all(axis=1)
        if not is_collapsed.any():
            return self
        kept = components(len(self.points), first[is_collapsed], second[is_collapsed])
        kept = np.unique(kept, return_index=True)[1][kept]  # the first node of each place
        return replace(self, blocks=tuple(block.renumbered(kept) for block in self.blocks))

    def require_only(self, bodies: Collection[str]) -> None:
        """A surface that is left out would change the answer unseen."""
        for block in self.blocks:
            if block.dimension == 2 and not any(map(block.is_in, bodies)):
                surface = f'the surface "{block.names[0]}"' if block.names else "a surface without a name"
                raise InputError(f"{surface} is no part of {' or '.join(bodies)}; add it to one, or remove it")

    def surface(self, name: str | None) -> tuple[Mesh, Array]:
        """One surface or, with no name, all; and the number here of each of its corner nodes."""
        blocks = self.named(name, 2) if name else [block for block in self.blocks if block.dimension == 2]
        if not blocks:
            raise InputError("has no triangles or quadrilaterals; mesh its surfaces, and save them too")
        cells = np.vstack([_as_triangles(block) for block in blocks])
        cells = cells[(cells[:, :3] != np.roll(cells[:, :3], 1, axis=1)).all(axis=1)]  # a collapsed quadrilateral's
        # A file may list an element once for each group that it is in.
        cells = cells[np.sort(np.unique(np.sort(cells[:, :3]), axis=0, return_index=True)[1])]
        used, corners = np.unique(cells[:, :3], return_inverse=True)
        corners, points = corners.reshape(-1, 3), self.points[:, :2]
        mesh = Mesh.from_corners(points[used], corners, {})
        # Triangles that were clockwise have been turned over, and their sides with them.
        turned = mesh.triangles[:, 0] != corners[:, 0]
        middles = np.where(turned[:, None], cells[:, SIDES[[1, 0, 2], 2]], cells[:, 3:])
        mesh.points[mesh.triangles[:, 3:][middles >= 0]] = points[middles[middles >= 0]]
        return mesh, used

    def body(self, name: str, curves: dict[str, str]) -> Mesh:
        """A surface to be solved as it is. `curves` gives the group of each of its boundaries."""
        mesh, used = self.surface(name)
        if len(mesh.points) > MAX_FILE_NODES:
            raise InputError(
                f'"{name}" has {len(mesh.points):,} nodes at second order, over the limit of {MAX_FILE_NODES:,}; '
                "coarsen it, since it must be refined for an error estimate"
            )
        for boundary, group in curves.items():
            ends = np.vstack([block.cells[:, :2] for block in self.named(group, 1)])
            try:
                if not np.isin(ends, used).all():
                    raise LookupError
                mesh.boundaries[boundary] = mesh.find_sides(np.searchsorted(used, ends))
            except LookupError:
                raise InputError(f'"{group}" must lie on the boundary of "{name}"') from None
        return mesh


def _as_triangles(block: Block) -> Array:
    if block.kind not in _TRIANGLES:
        raise InputError(f"has {block.kind} cells; use triangles or quadrilaterals of order 1 or 2")
    padded = np.column_stack([block.cells, np.full(len(block.cells), -1)])
    return padded[:, _TRIANGLES[block.kind]].reshape(-1, 6)
