"""Small problems with known answers, solved with the elements and the contact solver that the joints use."""

import numpy as np

from jointlab.analytic import lame
from jointlab.analytic.inputs import Array
from jointlab.fem import contact
from jointlab.fem.body import Body, on_axis
from jointlab.fem.elasticity import (
    AXISYMMETRIC,
    PLANE_STRAIN,
    XX,
    YY,
    ZZ,
    Idealisation,
    body_load,
    plane_stress,
    pressure_load,
    traction_load,
)
from jointlab.fem.interface import Interface, Surface
from jointlab.fem.probes import displacement_at, interpolate
from jointlab.fem.solution import Field
from jointlab.meshes.geometry import Pen, Region
from jointlab.meshes.mesh import Mesh
from jointlab.meshes.mesher import mesh_region
from jointlab.meshes.sizing import Sizing, Spot


def rectangle(x0: float, x1: float, y0: float, y1: float, sizing: Sizing) -> Mesh:
    loop = Pen(x0, y0).to(x1, y0, "bottom").to(x1, y1, "right").to(x0, y1, "top").close("left")
    return mesh_region(Region("block", (loop,)), sizing)


def _quarter_ring(inner: float, outer: float, size: float) -> Mesh:
    pen = Pen(inner, 0).to(outer, 0, "bottom").to(0, outer, "outside", (0, 0)).to(0, inner, "left")
    return mesh_region(Region("ring", (pen.to(inner, 0, "inside", (0, 0)).close(),)), Sizing(size))


def _on_rollers(mesh: Mesh, kind: Idealisation, E: float, nu: float) -> Body:
    return Body(mesh, kind, E, nu, [(mesh.nodes("bottom"), 1), (mesh.nodes("left"), 0)])


def _stress_at(field: Field, component: int, x: float, y: float = 0) -> float:
    return float(interpolate(field.mesh, field.stress, np.array([[x, y]]))[0][0, component])


def _radial_at(field: Field, x: float) -> float:
    return float(displacement_at(field, np.array([[x, 0]]))[0, 0])


def thick_ring() -> tuple[float, ...]:
    """Plane strain, radii 0.1 and 0.2 m, 60 MPa inside: hoop stress and displacement, inside and outside."""
    mesh = _quarter_ring(0.1, 0.2, 0.003)
    load = pressure_load(mesh, PLANE_STRAIN, mesh.boundaries["inside"], 60)
    field = Field.of("ring", _on_rollers(mesh, PLANE_STRAIN, 2e5, 0.3), load)
    return _stress_at(field, YY, 0.1), _stress_at(field, YY, 0.2), _radial_at(field, 0.1), _radial_at(field, 0.2)


def open_cylinder() -> tuple[float, ...]:
    """Radii 4 and 8 in. With 30,000 psi inside: the bore's displacement and three hoop stresses.

    Then the bore's hoop stress at 1000 rad/s, for a thin slice of it.
    """
    mesh = rectangle(4, 8, 0, 0.1, Sizing(0.05))
    body = Body(mesh, AXISYMMETRIC, 30e6, 0.3, [(mesh.nodes("bottom"), 1)])
    field = Field.of("ring", body, pressure_load(mesh, AXISYMMETRIC, mesh.boundaries["left"], 30_000))
    spun = Field.of("ring", body, body_load(mesh, AXISYMMETRIC, lambda r, z: (0.00073 * 1000**2 * r, 0)))
    return _radial_at(field, 4), *(_stress_at(field, ZZ, r) for r in (4, 6, 8)), _stress_at(spun, ZZ, 4)


def curved_beam() -> tuple[float, float]:
    """Radii 3.5 and 4.5 in, straightened by 100 in·lbf: the stress inside and outside, far from the load."""
    mesh, kind = _quarter_ring(3.5, 4.5, 0.05), plane_stress(1)
    root = mesh.nodes("bottom")
    load = traction_load(mesh, kind, mesh.boundaries["left"], lambda x, y: (12 * 100 * (y - 4), 0))
    field = Field.of("beam", Body(mesh, kind, 30e6, 0, [(root, 1), (root[:1], 0)]), load)
    return _stress_at(field, YY, 3.5), _stress_at(field, YY, 4.5)


def elliptic_membrane() -> float:
    """A quarter ring between two ellipses, pulled outward by 10 MPa: σyy at (2, 0)."""
    square = rectangle(0, 1, 0, 1, Sizing(0.04, (Spot((0, 0), (0, 0), 0.001),), growth=0.1))
    out, angle = square.points[:, 0], square.points[:, 1] * np.pi / 2
    points = np.column_stack([(2 + 1.25 * out) * np.cos(angle), (1 + 1.75 * out) * np.sin(angle)])
    mesh, kind = (
        Mesh(points, square.triangles, {**square.boundaries, "left": square.boundaries["top"]}),
        plane_stress(0.1),
    )
    load = pressure_load(mesh, kind, mesh.boundaries["right"], -10)
    return _stress_at(Field.of("membrane", _on_rollers(mesh, kind, 210e3, 0.3), load), YY, 2)


def unmatched_pressures() -> Array:
    """Nodal pressures between a flush shaft and hub whose meshes do not match, over Lamé's exact one."""
    bodies = []
    for inner, outer, size, side in ((25, 45, 1.3, "left"), (0, 25, 2.9, "right")):
        mesh = rectangle(inner, outer, 0, 20, Sizing(size))
        supports = [(on_axis(mesh), XX), (mesh.nodes("bottom"), YY)]
        bodies.append(Body(mesh, AXISYMMETRIC, 210e3, 0.3, supports, Surface.of(mesh, 1, side).nodes))
    interface = Interface(bodies[0], bodies[1], along=1)
    state = contact.solve(contact.Contact(interface.compliance[:1, :, :1].copy(), interface.gap()[None] - 0.02))
    return (
        state.force[0]
        / interface.areas
        / lame.pressure(0.04, 50, 90, shaft_E=210e3, shaft_nu=0.3, hub_E=210e3, hub_nu=0.3)
    )
