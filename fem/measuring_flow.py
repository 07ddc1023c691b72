"""How much of each part has yielded, and how far."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem.assembly import Assembly
from jointlab.fem.gauss_points import gauss_points
from jointlab.fem.probe import StateProbe
from jointlab.fem.reading import Reading
from jointlab.fem.stage import Stage
from jointlab.meshes.interpolation import samples_outside

# Of a part's extent: the zone round each singular point in which no plastic strain is read.
ZONE = 0.01


def yielded_volume(stage: Stage, part: str) -> float:
    points = gauss_points(stage.structure.blocks_of(part)[0].body)
    return float(points.volume_above(stage.flow[part].usage, 1).sum())


def plastic_strain(stage: Stage, part: str, centres: Array, radius: float) -> Reading:
    """The greatest outside some circles. Its tolerance refers to five times itself, or the strain at first yield."""
    field, material = stage.fields[part], stage.assembly.part(part).material
    greatest = float(samples_outside(field.mesh, centres, radius)(field.values("plastic_strain")).max(initial=0))
    return Reading(greatest, "", 5 * max(greatest, (material.strength or 0) / material.E))


def yielded_share(part: str, stage: Stage) -> Reading:
    whole = gauss_points(stage.structure.blocks_of(part)[0].body).volume.sum()
    return Reading(yielded_volume(stage, part) / whole, scale=1)


def _plastic_strain(part: str, stage: Stage) -> Reading:
    sizing, size = stage.assembly.part(part).sizing, np.ptp(stage.structure.meshes[part].points, axis=0).max()
    centres = np.reshape([spot.low for spot in (sizing.spots if sizing else ()) if spot.singular], (-1, 2))
    return plastic_strain(stage, part, centres, ZONE * size)


def probes(assembly: Assembly) -> Iterator[StateProbe]:
    """Those that every part gets that can yield. Plastic strain only grows, so the last state is the worst."""
    for part in (part.name for part in assembly.parts if part.yields):
        yield StateProbe(f"{part}_yielded_share", "", partial(yielded_share, part))
        yield StateProbe(f"{part}_plastic_strain", "", partial(_plastic_strain, part))
