"""A custom model's shapes and edges as lines that the page can draw and click. The case may still be unfinished."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Array
from jointlab.analytic.joints.custom.settings import Custom
from jointlab.meshes.drawings import choice
from jointlab.meshes.joints.custom import from_files, shapes
from jointlab.reading.cases import Source

MOST_SHAPES = 40
_OF_A_SHAPE = ("outline", "drawing", "mesh", "holes", "edges", "corners", "layers", "inside", "group", "scale")
_OF_ITS_PLACE = ("axis", "origin", "keep_chords")


def _shapes_alone(source: Source) -> Custom:
    """The case with stand-ins for all that does not bear on its shapes."""
    bodies, parameters = source.data.get("bodies"), source.data.get("parameters", {})
    if not (
        isinstance(bodies, dict) and bodies and all(isinstance(each, dict) for each in (*bodies.values(), parameters))
    ):
        raise InputError("bodies: missing; drop a drawing on the page")
    first, kept = next(iter(bodies)), (*_OF_A_SHAPE, *_OF_ITS_PLACE)
    data = {
        "model": "custom",
        "kind": source.data.get("kind"),
        "parameters": {name: value for name, value in parameters.items() if value != ""},
        "bodies": {
            name: {key: body[key] for key in kept if key in body} | {"material": "steel"}
            for name, body in bodies.items()
        },
        "loads": [{"on": first, "pressure": 1}],
        "quantities": {"any": {"unit": "mm", "field": "ux", "take": "max", "on": first}},
    }
    case = replace(source, data=data).check(believing=True)
    assert isinstance(case, Custom)
    return case


def _line(points: Array, most: int = 400) -> list[list[float]]:
    return np.round(points[:: len(points) // most + 1], 6).tolist()


def _choices(case: Custom, name: str) -> Iterator[dict[str, Any]]:
    with suppress(InputError):  # reading the body names the fault
        for face in from_files.faces(case, name)[:MOST_SHAPES]:
            rings = [_line(ring.polygon) for ring in face.rings[:200]]
            yield {"inside": choice.point_inside(face), "words": choice.described(face), "rings": rings}


def _edges(shape: shapes.Shape) -> Iterator[dict[str, Any]]:
    """Each with its lines, the names that it has, and a point by which a case can name it."""
    for pieces in shape.whole_edges:
        own = shape.region.named("+".join(pieces))
        names = [word for word, numbers in shape.names.items() if set(pieces) & set(numbers)]
        yield {
            "lines": [_line(edge.at(np.linspace(0, 1, 2 if edge.is_straight else 25))) for edge in own],
            "point": [
                float(f"{x:.7g}") for x in shape.placement.inverse(max(own, key=lambda edge: edge.length).point(0.5))
            ],
            "names": names,
            "name": next((word for word in names if set(shape.names[word]) == set(pieces)), None),
        }


def of(source: Source) -> dict[str, Any]:
    """By body: the `shapes` that its file holds, and its `rings` and `edges`, or else an `error`."""
    case, bodies = _shapes_alone(source), {}
    for name, body in case.bodies.items():
        found: dict[str, Any] = {"shapes": [] if body.outline else list(_choices(case, name))}
        try:
            shape = shapes.shape(case, name)
            found |= {"rings": list(map(_line, shape.region.polygons())), "edges": list(_edges(shape))}
            found["warnings"] = [warning.partition(": ")[2] for warning in shape.warnings]
        except InputError as error:
            found["error"] = str(error).removeprefix(f"bodies.{name}.")
        bodies[name] = found
    return bodies
