"""Reading gmsh's .msh files, by gmsh itself."""

import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.meshes import gmsh_session
from jointlab.meshes.files.groups import Block, Groups

_KINDS = {1: "line", 8: "line3", 2: "triangle", 9: "triangle6", 3: "quad", 16: "quad8", 10: "quad9"}
_DAMAGED = "damaged, or not a gmsh file; save it again as .msh version 2.2 or 4.1"


def read(data: bytes) -> Groups:
    # gmsh would run any other text as a script, and reads a file that is cut short without complaint.
    if not re.match(rb"\$MeshFormat\s+[24]\.\d", data) or b"$EndElements" not in data:
        raise InputError(_DAMAGED)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "copy.msh"  # alone, since gmsh also runs an options file that lies beside it
        copy.write_bytes(data)
        try:
            groups = gmsh_session.run_apart(_open, str(copy), seconds=60)
        except gmsh_session.GmshFailed:
            raise InputError(_DAMAGED) from None
    if b"$PhysicalNames" in data and not any(block.names for block in groups.blocks):
        raise InputError("its groups are empty, as Mesh.SaveAll leaves them in version 2.2; save it as version 4.1")
    return groups


def _open(gmsh: Any, path: str) -> Groups:
    gmsh.merge(path)
    model, blocks = gmsh.model, []
    tags, coordinates, _ = model.mesh.getNodes()
    order = np.argsort(tags)
    for dimension, entity in model.getEntities():
        groups = model.getPhysicalGroupsForEntity(dimension, entity)
        names = tuple(filter(None, (model.getPhysicalName(dimension, abs(int(tag))) for tag in groups)))
        for kind, elements, nodes in zip(*model.mesh.getElements(dimension, entity), strict=True):
            cells = order[np.searchsorted(tags[order], nodes)].reshape(len(elements), -1)
            blocks.append(Block(dimension, _KINDS.get(kind) or model.mesh.getElementProperties(kind)[0], cells, names))
    return Groups(coordinates.reshape(-1, 3), tuple(blocks))
