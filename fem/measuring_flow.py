"""How much of each part has yielded, and how far."""

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem.gauss_points import gauss_points
from jointlab.fem.probes import samples_outside
from jointlab.fem.solution import Reading
from jointlab.fem.stage import Stage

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


def readings(stage: Stage) -> dict[str, Reading]:
    found = {}
    for name in stage.flow:
        points, sizing = gauss_points(stage.structure.blocks_of(name)[0].body), stage.assembly.part(name).sizing
        centres = np.reshape([spot.low for spot in (sizing.spots if sizing else ()) if spot.singular], (-1, 2))
        found[f"{name}_yielded_share"] = Reading(yielded_volume(stage, name) / points.volume.sum(), "", 1)
        found[f"{name}_plastic_strain"] = plastic_strain(
            stage, name, centres, ZONE * np.ptp(points.place, axis=0).max()
        )
    return found
