"""A stress's greatest value in a whole part, at any angle, outside a zone round each singular point."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem.elements.field import Field
from jointlab.fem.elements.stress import nodal_values
from jointlab.fem.model.probe import Probe
from jointlab.fem.model.reading import Reading, fall_of_scatter
from jointlab.fem.post import singular_points
from jointlab.fem.post.sections import angles_round
from jointlab.fem.solve.state import State
from jointlab.meshes.interpolation import interpolate, samples_outside
from jointlab.meshes.sizing import REFINEMENT_RATIO

# The greatest of many nodal stresses wanders from mesh to mesh by up to this share on the first.
WANDERING = 0.15


def round_the_axis(field: Field, is_symmetric: bool = True) -> list[Field]:
    return [field.at_angle(angle) for angle in angles_round(field, is_symmetric)]


def _sections(state: State, part: str) -> Iterator[tuple[list[Field], Array]]:
    """For each of the state's snapshots: the part's sections, and its singular points."""
    other, mirror = state.superposed, state.assembly.mirror
    if other is None:
        yield from ((round_the_axis(each.fields[part]), singular_points.of(each, part)) for each in state.snapshots)
        return
    fields = [each.fields[part] for each in state.snapshots]
    fields = fields if mirror is None else [field.mirrored(mirror) for field in fields]
    gained = other.fields[part].stress - other.earlier[-1].fields[part].stress
    added = interpolate(other.fields[part].mesh, gained, fields[0].mesh.points)[0]
    for each, field in zip(state.snapshots, fields, strict=True):
        points = singular_points.of(each, part)
        points = points if mirror is None else np.vstack([points, points * [1, -1] + [0, 2 * mirror]])
        sections = round_the_axis(replace(field, mesh=fields[0].mesh), is_symmetric=False)
        yield (
            [replace(s, stress=s.stress + added) for s in sections],
            np.vstack([points, singular_points.of(other, part)]),
        )


def greatest(state: State, probe: Probe) -> Iterator[Reading]:
    """One reading for each part and snapshot."""
    for part in probe.on:
        for sections, points in _sections(state, part):
            mesh = sections[0].mesh
            centres = np.vstack([points, np.reshape(probe.further_points, (-1, 2))])
            sample = samples_outside(mesh, centres, probe.outside)
            # The components are interpolated, and not the measure, which has kinks.
            values = np.max(
                [nodal_values(replace(section, stress=sample(section.stress)), probe.field) for section in sections],
                axis=0,
            )
            (x, y), value = sample(mesh.points)[values.argmax()], float(values.max())
            fallen = fall_of_scatter(state.level, REFINEMENT_RATIO)
            yield Reading(value, resolution=WANDERING * value / fallen, place=(x, y))
