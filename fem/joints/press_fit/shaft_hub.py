"""A shaft and a hub, condensed to their interface. Cases that share a geometry share this work.

Interface components are radial, axial and, under torque, circumferential. Forces act on the hub.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Array
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.fem.body import Body, anchor, on_axis
from jointlab.fem.elasticity import AXISYMMETRIC, TORSION, Idealisation, body_load, traction_load
from jointlab.fem.interface import Interface, Surface
from jointlab.meshes import files
from jointlab.meshes.groups import Groups
from jointlab.meshes.joints import press_fit as geometry
from jointlab.meshes.mesh import Mesh

Constants = tuple[float, float]  # E and ν


@dataclass(frozen=True)
class MeshFile:
    """The user's own mesh, with the sizes that it must have."""

    name: str
    groups: Groups
    diameter: float
    length: float


class ShaftHub:
    def __init__(
        self, shaft: Mesh, hub: Mesh, constants: tuple[Constants, Constants], mirror: float | None = None
    ) -> None:
        self.mirror = mirror
        self._parts = list(zip((hub, shaft), constants[::-1], strict=True))
        self.interface = self._join(AXISYMMETRIC)
        self.hub, self.shaft = self.interface.bodies
        self.z = self.interface.position
        self.radius = float(self.interface.radius.min())
        gap = self.interface.gap()
        self.gap = np.where(np.abs(gap) < 1e-13 * self.radius, 0, gap)

    def _join(self, kind: Idealisation) -> Interface:
        bodies = []
        for mesh, (E, nu) in self._parts:
            surface = Surface.of(mesh, along=1).nodes
            held = anchor(mesh, surface) if self.mirror is None else mesh.nodes("mirror")
            bodies.append(Body(mesh, kind, E, nu, [(on_axis(mesh), 0), (held, kind.components - 1)], surface))
        return Interface(bodies[0], bodies[1], along=1)

    @property
    def unknowns(self) -> int:
        return self.hub.unknowns + self.shaft.unknowns

    @cached_property
    def flush_ends(self) -> list[bool]:
        """At each end of the contact, whether neither part's surface runs on beyond it."""
        r, z = np.vstack([mesh.points[mesh.outline[:, :2]] for mesh, _ in self._parts]).T
        margin = 1e-12 * np.abs([r, z]).max()
        z = z[:, np.all(np.abs(r - self.radius) < margin, axis=0)]
        left, right = (
            not np.any(np.abs(ends - end) < margin)
            for ends, end in ((z.max(axis=0), self.z[0]), (z.min(axis=0), self.z[-1]))
        )
        return [left if self.mirror is None else right, right]

    @cached_property
    def twisting(self) -> Interface:
        return self._join(TORSION)

    @cached_property
    def spin_loads(self) -> list[Array]:
        """On the hub and on the shaft, for ρω² = 1."""
        return [body_load(mesh, AXISYMMETRIC, lambda r, z: (r, 0 * r)) for mesh, _ in self._parts]

    @cached_property
    def spin_displacements(self) -> list[Array]:
        return [body.displacement(load) for body, load in zip(self.interface.bodies, self.spin_loads, strict=True)]

    def end_loads(self, ram: int, table: int) -> list[Array]:
        """What balances a unit axial interface force: a ram on one face of the hub, and one end of the shaft.

        Sides are −1 for left and 1 for right. The ram is a sleeve that bears beside the bore, since pushing
        farther out would dish a short hub.
        """
        hub, shaft = self.hub.mesh, self.shaft.mesh
        face = _face(hub, ram)
        inside, reach = hub.points[face, 0].min(), np.ptp(hub.points[:, 1]) / 2
        sleeve = traction_load(hub, AXISYMMETRIC, face, lambda r, z: (0 * r, np.exp(-(((r - inside) / reach) ** 2))))
        end = traction_load(shaft, AXISYMMETRIC, _outermost(shaft, 1, table), lambda r, z: (0 * r, 1))
        return [-sleeve / sleeve.sum(), end / end.sum()]

    @cached_property
    def torque_loads(self) -> list[Array]:
        """What balances a unit interface torque: the hub's rim, and the shaft's left end."""
        loads = []
        for (mesh, _), axis, sign in zip(self._parts, (0, 1), (1, -1), strict=True):
            load = traction_load(mesh, TORSION, _outermost(mesh, axis, sign), lambda r, z: (r,))
            loads.append(-sign * load / (mesh.points[:, 0] @ load[:, 0]))
        return loads

    def pressed_compliance(self, ram: int = -1, table: int = 1) -> Array:
        """The compliance when the press balances whatever axial force the interface carries."""
        compliance = self.interface.compliance.copy()
        pushed = map(Body.displacement, self.interface.bodies, self.end_loads(ram, table))
        compliance[:, :, 1] += self.interface.relative(*pushed)[..., None]
        return compliance

    @cached_property
    def twisted_compliance(self) -> Array:
        """All three components, with the interface's torque balanced in the same way.

        Rotation is measured between the loaded faces, so that it rises steadily with the torque.
        """
        n, radius, loads = len(self.z), self.interface.radius, self.torque_loads
        turned = [body.displacement(load) for body, load in zip(self.twisting.bodies, loads, strict=True)]
        balancing = np.outer(self.twisting.relative(*turned), radius)
        between_faces = sum(np.vdot(load, displacement) for load, displacement in zip(loads, turned, strict=True))
        compliance = np.zeros((3, n, 3, n))
        compliance[:2, :, :2] = self.interface.compliance
        compliance[2, :, 2] = self.twisting.compliance[0, :, 0] + balancing + balancing.T
        compliance[2, :, 2] += between_faces * np.outer(radius, radius)
        return compliance


def _outermost(mesh: Mesh, axis: int, sign: int) -> Array:
    """The boundary sides that lie farthest along an axis."""
    reach = sign * mesh.points[mesh.outline[:, 2], axis]
    return mesh.outline[reach >= reach.max() - 1e-9 * np.ptp(reach)]


def _face(hub: Mesh, side: int) -> Array:
    """The flat face nearest the bore that looks to one side, or else all that looks that way."""
    (r0, z0), (r1, z1) = (hub.points[hub.outline[:, end]].T for end in (0, 1))
    margin, looking = 1e-9 * np.ptp(z0), side * (r0 - r1) > 0
    flat = looking & (np.abs(z1 - z0) <= np.minimum(margin, 1e-6 * np.abs(r1 - r0)))
    if not flat.any():
        return hub.outline[looking]
    return hub.outline[flat & (np.abs(z0 - z0[flat][np.argmin(r0[flat])]) <= margin)]


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"mesh = {name!r}: {error}") from None


def mesh_file(case: PressFit) -> MeshFile:
    path = Path(case.mesh or "")
    with _blaming(path.name):
        return MeshFile(path.name, files.read_groups(path), case.diameter, case.length)


def _read(source: MeshFile, level: int) -> list[Mesh]:
    meshes = files.bodies_of_revolution(source.groups, ("shaft", "hub"))
    (seat_r, _), (bore_r, bore_z) = (mesh.points[mesh.nodes("contact")].T for mesh in meshes)
    drawn = 2 * seat_r.max(), 2 * bore_r.min()
    if not np.allclose(drawn, source.diameter, rtol=1e-6, atol=0):
        raise InputError(
            f"its contact diameters are {drawn[0]:.7g} and {drawn[1]:.7g}; draw both at "
            f"diameter = {source.diameter:g}, in mm, with x as the radius and without the interference"
        )
    if not 0.5 <= np.ptp(bore_z) / source.length <= 1.001:
        raise InputError(
            f'"hub_contact" is {np.ptp(bore_z):g} mm long; set length, now {source.length:g}, to the hub\'s length'
        )
    for mesh in meshes:
        mesh.points[:, 1] += (source.length - bore_z.min() - bore_z.max()) / 2
    for _ in range(level):
        meshes = [mesh.quartered() for mesh in meshes]
    return meshes


@lru_cache(maxsize=7)
def _build(plan: geometry.Layout | MeshFile, level: int, constants: tuple[Constants, Constants]) -> ShaftHub:
    if isinstance(plan, MeshFile):
        with _blaming(plan.name):
            shaft, hub = _read(plan, level)
        return ShaftHub(shaft, hub, constants)
    return ShaftHub(*geometry.mesh(plan, level), constants, plan.mirror)


def build(case: PressFit, plan: geometry.Layout | MeshFile, level: int) -> ShaftHub:
    return _build(plan, level, ((case.shaft.E, case.shaft.nu), (case.hub.E, case.hub.nu)))
