"""Mesh files, through meshio: the user's own gmsh mesh in, and VTU for ParaView out."""

import codecs
import contextlib
import io
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Array
from jointlab.meshes.mesh import MAX_NODES, SIDES, Mesh

MAX_FILE_BYTES = 20 * 2**20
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


def write_vtu(path: Path, mesh: Mesh, point_data: dict[str, Array]) -> None:
    import meshio

    points = np.column_stack([mesh.points, np.zeros(len(mesh.points))])
    meshio.write(path, meshio.Mesh(points, [("triangle6", mesh.triangles)], point_data=dict(point_data)))


def read_bodies(path: Path, names: tuple[str, ...]) -> list[Mesh]:
    """The surfaces called `names`, each with its curve "<name>_contact" as the boundary "contact"."""
    try:
        source = _load(path)
        return [_body(source, name) for name in names]
    except InputError as error:
        raise InputError(f"mesh = {path.name!r}: {error}") from None


def _read_gmsh(path: Path) -> Any:
    """A text mesh that an editor saved with a byte-order mark is read through a plain copy."""
    import meshio

    data = path.read_bytes()
    if not data.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return meshio.gmsh.read(path)
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder) / "plain.msh"
        plain.write_bytes(data.decode("utf-8-sig" if data.startswith(codecs.BOM_UTF8) else "utf-16").encode())
        return meshio.gmsh.read(plain)


def _load(path: Path) -> Any:
    if not path.is_file():
        raise InputError("no such file; give its path relative to the case file")
    if path.stat().st_size > MAX_FILE_BYTES:
        raise InputError(f"larger than the limit of {MAX_FILE_BYTES // 2**20} MB; coarsen it")
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            source = _read_gmsh(path)
    except (Exception, SystemExit):  # meshio fails in many ways, and exits in some
        raise InputError("damaged, or not a gmsh file; save it again as .msh version 2.2 or 4.1") from None
    points = source.points
    if not len(points) or not np.isfinite(points).all():
        raise InputError("damaged: its nodes cannot be read; save it again")
    if any(block.dim == 3 for block in source.cells) or np.ptp(points[:, 2]) > 1e-9 * np.ptp(points):
        raise InputError("is a 3D mesh; mesh the 2D section in the x-y plane, with x as the radius")
    if points[:, 0].min() < -1e-9 * np.ptp(points):
        raise InputError("reaches x < 0; mesh one side of the axis, with x as the radius")
    return source


def _group(source: Any, name: str, dimension: int) -> list[tuple[str, Array]]:
    """The cells of a physical group, block by block."""
    spelt = {key.lower(): key for key, (_, dim) in source.field_data.items() if dim == dimension}
    blocks = []
    for index, block in enumerate(source.cells if name in spelt else ()):
        if spelt[name] in source.cell_sets:
            chosen = source.cell_sets[spelt[name]][index]
        else:
            chosen = source.cell_data["gmsh:physical"][index] == source.field_data[spelt[name]][0]
        if block.dim == dimension and chosen is not None and len(block.data[chosen]):
            blocks.append((block.type, block.data[chosen]))
    if not blocks:
        kind = "Surface" if dimension == 2 else "Curve"
        found = ", ".join(source.field_data) or "none"
        raise InputError(f'the group "{name}" is missing; add it as a Physical {kind} (groups found: {found})')
    return blocks


def _body(source: Any, name: str) -> Mesh:
    triangles = []
    for kind, cells in _group(source, name, 2):
        if kind not in _TRIANGLES:
            raise InputError(f'"{name}" has {kind} cells; use triangles or quadrilaterals of order 1 or 2')
        triangles.append(np.column_stack([cells, np.full(len(cells), -1)])[:, _TRIANGLES[kind]].reshape(-1, 6))
    cells = np.vstack(triangles)
    used, corners = np.unique(cells[:, :3], return_inverse=True)
    corners = corners.reshape(-1, 3)
    ends = np.vstack([lines[:, :2] for _, lines in _group(source, f"{name}_contact", 1)])
    points = source.points[:, :2].copy()
    points[:, 0] = np.maximum(points[:, 0], 0)
    try:
        if not np.isin(ends, used).all():
            raise LookupError
        mesh = Mesh.from_corners(points[used], corners, {"contact": np.searchsorted(used, ends)})
    except LookupError:
        raise InputError(f'"{name}_contact" must lie on the boundary of "{name}"') from None
    if len(mesh.points) > MAX_FILE_NODES:
        raise InputError(
            f'"{name}" has {len(mesh.points):,} nodes at second order, over the limit of {MAX_FILE_NODES:,}; '
            "coarsen it, since it must be refined for an error estimate"
        )
    # Triangles that were clockwise have been turned over, and their sides with them.
    turned = mesh.triangles[:, 0] != corners[:, 0]
    middles = np.where(turned[:, None], cells[:, SIDES[[1, 0, 2], 2]], cells[:, 3:])
    mesh.points[mesh.triangles[:, 3:][middles >= 0]] = points[middles[middles >= 0]]
    return mesh
