"""The lines and curves of a DXF drawing, through ezdxf."""

import io
import logging
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Array
from jointlab.meshes.drawings.strokes import MAX_STROKES, Stroke, through

_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_SOLIDS = ("3DSOLID", "REGION", "BODY", "MESH", "3DFACE")
_SAMPLES = 257


def read(content: bytes, scale: float | None) -> list[Stroke]:
    """In mm. `scale` is the length of the drawing's unit, if its header is not to be believed."""
    import ezdxf

    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    try:
        drawing = _document(content)
        scale = scale or (
            ezdxf.units.conversion_factor(drawing.units, ezdxf.enums.InsertUnits.Millimeters) if drawing.units else 1
        )
        entities = list(islice(_visible(drawing, drawing.modelspace()), 20 * MAX_STROKES))
        curves = [(_points(entity) * scale, layer, path) for entity, layer, path in entities]
    except InputError:
        raise
    except Exception:  # ezdxf fails in many ways
        raise InputError("damaged, or not a DXF file; export it again") from None
    every = np.vstack([np.zeros((0, 3)), *(points for points, _, _ in curves)])
    size = np.ptp(every, axis=0) if len(every) else np.zeros(3)
    if not np.isfinite(size).all() or size[2] > 1e-6 * size.max():
        raise InputError("is not flat; draw the section in the x-y plane")
    drawn = [
        (points[:, :2], layer, path)
        for points, layer, path in curves
        if np.ptp(points, axis=0).max() > 1e-7 * size.max()
    ]
    return [Stroke(through(points, 1e-9 * size.max()), (layer,), path) for points, layer, path in drawn]


def _document(content: bytes) -> Any:
    from ezdxf import recover
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    if content.startswith(b"AutoCAD Binary DXF"):
        return Drawing.load(binary_tags_loader(content))
    if b"EOF" not in content[-200:]:  # what is left of a file that was cut short may still be a closed shape
        raise ValueError
    return recover.read(io.BytesIO(b"\n".join(line.rstrip() for line in content.splitlines())))[0]


def _visible(
    drawing: Any, entities: Iterable[Any], block_layer: str = "0", depth: int = 0
) -> Iterator[tuple[Any, str, int | None]]:
    """Each curve with its layer, and with a number for the closed path of which it is part."""
    for entity in entities:
        kind, layer = entity.dxftype(), block_layer if entity.dxf.layer == "0" else entity.dxf.layer
        if _is_annotation(drawing, entity, layer):
            continue
        if kind in _SOLIDS:
            raise InputError(f"holds a {kind}; export its section as lines and arcs")
        if kind == "INSERT" and depth < 8:
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _visible(drawing, copy.virtual_entities(), layer, depth + 1)
        elif kind in ("LWPOLYLINE", "POLYLINE"):
            parts = list(entity.virtual_entities())
            yield from ((part, layer, id(parts[0]) if entity.is_closed else None) for part in parts)
        elif kind in _CURVES:
            yield entity, layer, None


def _is_annotation(drawing: Any, entity: Any, layer: str) -> bool:
    """Hidden layers and centre lines are no part of the shape."""
    style = entity.dxf.get("linetype", "BYLAYER").upper()
    if layer in drawing.layers:
        settings = drawing.layers.get(layer)
        if settings.is_off() or settings.is_frozen():
            return True
        style = settings.dxf.linetype.upper() if style == "BYLAYER" else style
    return layer.lower() == "defpoints" or style.startswith(("CENTER", "DASHDOT", "PHANTOM"))


def _points(entity: Any) -> Array:
    kind = entity.dxftype()
    if kind == "LINE":
        points = [entity.dxf.start, entity.dxf.end]
    elif kind == "SPLINE":
        points = entity.construction_tool().approximate(_SAMPLES - 1)
    elif kind == "ELLIPSE":
        points = entity.vertices(entity.params(_SAMPLES))
    else:
        points = entity.vertices(entity.angles(13) if kind == "ARC" else np.linspace(0, 360, 13))
    return np.array([tuple(point) for point in points], dtype=float)
