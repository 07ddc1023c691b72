"""A state's fields as people see them: with what touches, holds and loads each part."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem.elements.field import Field, Frames, Marked
from jointlab.fem.model.assembly import Foundation
from jointlab.fem.model.loads import Displacement, Force, Overlap, Pressure, Push, SideForce, split
from jointlab.fem.model.sketching import words_for

if TYPE_CHECKING:
    from jointlab.fem.solve.state import State


def shown(state: "State", part: str) -> Field:
    field = state.fields[part]
    return replace(field, marks=tuple(_marks(state, part)), more={**field.more, **_of_contact(state, part)})


def history(state: "State") -> Frames:
    """The states that led to one, and that one last."""
    return [(label, partial(_all_shown, each)) for label, each in state.labelled_history]


def _all_shown(state: "State") -> list[Field]:
    return [shown(state, part) for part in state.fields]


def _marks(state: "State", part: str) -> Iterator[Marked]:
    def sides(place: str) -> Array:
        mesh, found = state.structure.sides(place)
        return mesh.points[found[:, :2]]

    def is_own(place: str) -> bool:
        return split(place)[0] == part and bool(split(place)[1])

    for support in (each for each in state.assembly.supports if is_own(each.on)):
        yield Marked("support", support.words, sides(support.on))
    for interface in state.assembly.interfaces:
        if isinstance(interface.second, Foundation) and is_own(interface.first):
            yield Marked("support", "rigid face", sides(interface.first))
    for load in state.loads:
        is_between = isinstance(load, Overlap | Push)
        place = (
            state.assembly.interfaces[load.interface].first
            if isinstance(load, Overlap | Push)
            else getattr(load, "on", "")
        )
        if not is_own(place) or (isinstance(load, Overlap) and load.shape):
            continue
        own, way = sides(place), None
        if isinstance(load, Pressure | Push):
            way = np.diff(own, axis=1)[:, 0, ::-1] * [-1, 1]  # into the body
        elif isinstance(load, Force | SideForce | Displacement):
            direction = load.direction if isinstance(load, Force) else np.eye(2)[getattr(load, "axis", 0)]
            way = np.tile(direction, (len(own), 1))
        yield Marked(
            "contact" if is_between and way is None else "load",
            words_for(load),
            own,
            None if way is None else np.sign(load.size) * way,
        )


def _of_contact(state: "State", part: str) -> dict[str, Array]:
    """Pressure and slip at the nodes that can touch, and zero at all others."""
    to_points = abs(state.structure.to_points[part])
    if not to_points.nnz or len(state.structure.angles) > 1:
        return {}
    values = []
    for line in (line for index in range(len(state.assembly.interfaces)) for line in state.contact_lines(index)):
        pressure = np.interp(line.position, line.position[1::2], np.divide(*line.profile().side_forces()))
        values.append(
            np.array([pressure, np.linalg.norm(line.slip, axis=0)])[
                :, : len(line.position) - np.array_equal(*line.points[[0, -1]])
            ]
        )
    pressure, slip = np.hstack(values) @ to_points / np.maximum(to_points.sum(axis=0), 1e-300)
    return {"pressure": pressure, "slip": slip}
