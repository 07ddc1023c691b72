"""The faces or the curves of a planar STEP file, through gmsh's own kernel."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Array
from jointlab.meshes import gmsh_session
from jointlab.meshes.drawings.strokes import MAX_STROKES, Stroke, through

_DAMAGED = "damaged, or not a STEP file; export it again"


def read(content: bytes, scale: float | None) -> list[list[Stroke]]:
    """The strokes round each face, in mm; or all together if it has no faces."""
    if b"END-ISO-10303-21" not in content[-200:]:
        raise InputError(_DAMAGED)
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder) / "copy.step").write_bytes(content)
        try:
            faces = gmsh_session.run_apart(_curves, str(copy), seconds=60)
        except gmsh_session.GmshFailed:
            raise InputError(_DAMAGED) from None
    size = np.ptp(np.vstack([points for face in faces for points, _ in face]), axis=0) * (scale or 1)
    if size[2] > 1e-6 * size.max():
        raise InputError("is not flat; export the section alone, in the x-y plane")
    return [[Stroke(through(p[:, :2] * (scale or 1), 1e-7 * size.max()), names) for p, names in face] for face in faces]


def _curves(gmsh: Any, path: str) -> list[list[tuple[Array, tuple[str, ...]]]]:
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
    model = gmsh.model
    model.occ.importShapes(path, highestDimOnly=False)
    model.occ.synchronize()
    if not 0 < len(model.getEntities(1)) <= MAX_STROKES:
        raise InputError(f"needs between 1 and the limit of {MAX_STROKES:,} edges; export the section alone")

    def sampled(tag: int) -> tuple[Array, tuple[str, ...]]:
        (low,), (high,) = model.getParametrizationBounds(1, tag)
        name = model.getEntityName(1, tag).rpartition("/")[2]
        return np.reshape(model.getValue(1, tag, np.linspace(low, high, 257)), (-1, 3)), (name,) if name else ()

    faces = [model.getBoundary([face], oriented=False) for face in model.getEntities(2)] or [model.getEntities(1)]
    return [[sampled(tag) for _, tag in face] for face in faces]
