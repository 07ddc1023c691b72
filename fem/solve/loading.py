"""The nodal forces of each kind of load, and a structure's response to them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from jointlab.analytic.inputs import ROOM_TEMPERATURE, Array
from jointlab.fem.elements.elasticity import body_load, pressure_load, traction_load
from jointlab.fem.elements.shortening import Band, band
from jointlab.fem.model import shanks
from jointlab.fem.model.assembly import Part
from jointlab.fem.model.features import region_of
from jointlab.fem.model.loads import (
    Bearing,
    Displacement,
    Force,
    Heating,
    Load,
    Moment,
    Overlap,
    PointForce,
    Pressure,
    Push,
    Shortening,
    SideForce,
    Spin,
    ThermalStrain,
    Tilting,
    Torque,
    Traction,
    split,
)
from jointlab.fem.solve.response import Response
from jointlab.fem.solve.structure import Block, Structure
from jointlab.meshes.interpolation import locate

# The size of each pattern of load.
Loading = Mapping[Load, float]
# A sweep over a load's direction or shape would otherwise hoard them.
KEPT_RESPONSES = 24


@dataclass(frozen=True)
class TemperatureField(Load):
    """A thermal strain, as a rise in temperature at each of a part's nodes, times an expansion."""

    on: str
    rise: bytes  # of an array, in which form it can be hashed


def sizes_of(loads: Iterable[Load]) -> dict[Load, float]:
    sizes: dict[Load, float] = {}
    for load in loads:
        sizes[load.pattern] = sizes.get(load.pattern, 0) + load.size
    return {pattern: size for pattern, size in sizes.items() if size}


def thermal_strain(structure: Structure, loading: Loading, part: str) -> Array:
    """At each of a part's nodes."""
    points = structure.meshes[part].points
    strain = np.zeros(len(points))
    for load, size in loading.items():
        if isinstance(load, ThermalStrain) and load.on == part:
            strain += size * (load.shape(*points.T) if load.shape else 1)
        elif isinstance(load, TemperatureField) and load.on == part:
            strain += size * np.frombuffer(load.rise)
    return strain


def temperature(structure: Structure, loading: Loading, part: Part) -> Array | None:
    """At each of a part's nodes, if it is heated."""
    heating: Loading = {
        load: size for load, size in loading.items() if isinstance(load, Heating) and load.on == part.name
    }
    if not (heating and part.material.expansion):
        return None
    return ROOM_TEMPERATURE + thermal_strain(structure, heating, part.name) / part.material.expansion


def band_of(structure: Structure, load: Shortening) -> Band:
    stretch = shanks.stretch_at(region_of(structure.assembly, load.on), load.at, structure.assembly.kind.revolved)
    return band(structure.blocks_of(load.on)[0].body, *stretch)


def shortenings(structure: Structure, loading: Loading, part: str) -> list[tuple[Band, float]]:
    own = ((load, size) for load, size in loading.items() if isinstance(load, Shortening) and load.on == part)
    return [(band_of(structure, load), size) for load, size in own]


def _nodal_forces(structure: Structure, block: Block, load: Load) -> Array | None:
    """For the block's leading components. None if the load has no share in its idealisation."""
    body, (mesh, kind) = block.body, (block.body.mesh, block.body.kind)
    match load:
        case Pressure() if kind.has_section:
            size = (lambda x, y, _: varying(x, y)) if (varying := load.shape) else 1
            return pressure_load(mesh, kind, structure.sides(load.on)[1], size) * [1, not load.radial]
        case Traction() if kind.has_section:
            sides, shape = structure.sides(load.on)[1], load.shape
            return traction_load(mesh, kind, sides, lambda x, y: (shape(x, y) if shape else 1,)) * load.direction
        case Bearing() if kind.has_section:
            sides, way = structure.sides(load.on)[1], complex(*load.direction)
            forces = pressure_load(mesh, kind, sides, lambda x, y, inward: np.maximum((inward / way).real, 0))
            return forces / (forces.sum(axis=0) @ load.direction)
        case PointForce() if kind.has_section:
            (nodes,), (shares,), _ = locate(mesh, np.array([load.at]))
            return np.outer(np.bincount(nodes, shares, len(mesh.points)), load.direction)
        case Moment() if kind.has_section:
            sides = structure.sides(load.on)[1]
            shares = traction_load(mesh, kind, sides, lambda x, y: (1,))[:, 0]
            x0, y0 = centroid = shares @ mesh.points / shares.sum()
            forces = traction_load(mesh, kind, sides, lambda x, y: (y0 - y, x - x0))
            return forces / ((mesh.points - centroid)[:, ::-1] * [-1, 1] * forces).sum()
        case Shortening() if kind.has_section:
            return band_of(structure, load).forces()
        case Force() if kind.has_section:
            sides, shape = structure.sides(load.on)[1], load.shape
            shares = traction_load(mesh, kind, sides, lambda x, y: (shape(x, y) if shape else 1,))
            return shares / shares.sum() * load.direction
        case SideForce() if kind.harmonic == 1:
            shares = traction_load(mesh, kind, structure.sides(load.on)[1], lambda x, y: (1,))
            return shares / shares.sum() * [0.5, 0, -0.5]
        case Tilting() if kind.harmonic == 1:
            forces = traction_load(mesh, kind, structure.sides(load.on)[1], lambda x, y: (0, -x, 0))
            return forces / (mesh.points[:, 0] @ -forces[:, 1])
        case Torque() if kind.has_torsion:
            # A traction that grows with the radius would shear the rim off a face at 3/4 of a bar's limit torque.
            power = 0 if structure.assembly.part(block.part).yields else 1
            hoop = traction_load(mesh, kind, structure.sides(load.on)[1], lambda x, y: (x**power,))[:, 0]
            forces = np.zeros(block.fixed.shape)
            forces[:, -1] = hoop / (mesh.points[:, 0] @ hoop)
            return forces
        case Spin() if kind.has_section:
            return body_load(mesh, kind, lambda x, y: (x, 0 if kind.revolved else y))
        case ThermalStrain() | TemperatureField() if kind.has_section:
            return (body.thermal_load @ thermal_strain(structure, {load: 1}, load.on)).reshape(block.fixed.shape)
    return None


def response(structure: Structure, load: Load) -> Response:
    """To a load of unit size."""
    if len(structure.responses) > KEPT_RESPONSES:
        structure.responses = {}
    return structure.responses.get(load) or structure.responses.setdefault(load, _respond(structure, load))


def _respond(structure: Structure, load: Load) -> Response:
    force, imposed, resisted = np.zeros((3, structure.size))
    part, edge = split(getattr(load, "on", ""))
    for block in structure.blocks_of(part):
        if (forces := _nodal_forces(structure, block, load)) is not None:
            block.of(force)[:, : forces.shape[1]] = forces
        elif isinstance(load, Displacement) and block.body.kind.has_section:
            block.of(imposed)[block.body.mesh.nodes(edge), load.axis] = 1
            block.of(imposed)[:] = block.body.followed(block.of(imposed))
            block.of(resisted)[:] = block.body.internal_force(block.of(imposed))
    opening, mode_loads = np.zeros(structure.constrained.shape), -structure.rigid @ force
    if isinstance(load, Overlap):
        shape = load.shape(structure.places.real, structure.places.imag) if load.shape else 1
        opening[0] -= shape * (structure.interface_of == load.interface)
    elif isinstance(load, Push):
        mode_loads[[motion.part == f"foundation {load.interface}" for motion in structure.motions]] = -1
    return Response(force, imposed, imposed + structure.displacement(force - resisted), opening, mode_loads)


def total(structure: Structure, loading: Loading) -> Response:
    """The response to all the loads together."""
    nothing = np.zeros(structure.size)
    summed = Response(
        nothing, nothing, nothing, np.zeros(structure.constrained.shape), np.zeros(len(structure.motions))
    )
    for load, size in loading.items():
        summed = summed.plus(response(structure, load), size)
    # Loads that balance on one part leave a round-off, which would count as a load on its rigid motions.
    is_round_off = np.abs(summed.mode_loads) < 1e-11 * (abs(structure.rigid) @ np.abs(summed.force))
    return replace(summed, mode_loads=np.where(is_round_off, 0, summed.mode_loads))
