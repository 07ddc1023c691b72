"""A shaft and a hub from the user's mesh file."""

from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from jointlab.analytic.errors import InputError, SolveError
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.meshes import account
from jointlab.meshes.drawings.contents import FileUnit
from jointlab.meshes.files import formats
from jointlab.meshes.files.groups import Groups
from jointlab.meshes.mesh import Mesh


@dataclass(frozen=True)
class Quartered:
    """A mesh that is refined by splitting each element in four."""

    coarsest: Mesh

    def mesh(self, level: int) -> Mesh:
        return self.mesh(level - 1).quartered() if level else self.coarsest


def read(case: PressFit) -> tuple[Quartered, Quartered]:
    """The shaft and the hub, with z from the hub's left face."""
    path = Path(case.mesh or "")
    try:
        return _checked(formats.read_groups(path), case.diameter, case.length)
    except InputError as error:
        raise InputError(f"mesh = {path.name!r}: {error}") from None


def accounts(case: PressFit) -> dict[str, dict[str, Any]]:
    """None if the mesh cannot be used: the formulas do without it, and FE will name its fault."""
    unit = FileUnit(1.0, "its seat has the case's diameter")
    try:
        return {
            name: account.of_mesh(own.coarsest, unit) for name, own in zip(("shaft", "hub"), read(case), strict=True)
        }
    except (InputError, SolveError):
        return {}


@lru_cache(maxsize=4)
def _checked(groups: Groups, diameter: float, length: float) -> tuple[Quartered, Quartered]:
    meshes = formats.bodies_of_revolution(groups, ("shaft", "hub"))
    (seat_r, _), (bore_r, bore_z) = curves = [mesh.points[mesh.nodes("contact")].T for mesh in meshes]
    drawn = 2 * seat_r.max(), 2 * bore_r.min()
    if not np.allclose(drawn, diameter, rtol=1e-6, atol=0):
        raise InputError(
            f"its contact diameters are {drawn[0]:.7g} and {drawn[1]:.7g}; draw both at "
            f"diameter = {diameter:g}, in mm, with x as the radius and without the interference"
        )
    if not 0.5 <= np.ptp(bore_z) / length <= 1.001:
        raise InputError(
            f'"hub_contact" is {np.ptp(bore_z):g} mm long; set length, now {length:g}, to the hub\'s length'
        )
    for mesh, (_, z) in zip(meshes, curves, strict=True):
        if len(np.unique(z)) != 2 * len(mesh.boundaries["contact"]) + 1:
            raise InputError("a contact curve must be one unbroken line along the axis, without end faces")
    shift = [0, (length - bore_z.min() - bore_z.max()) / 2]
    shaft, hub = (Quartered(replace(mesh, points=mesh.points + shift)) for mesh in meshes)
    return shaft, hub
