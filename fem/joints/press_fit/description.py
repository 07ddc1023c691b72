"""The press fit as an assembly: axisymmetric parts, joined and then put into service."""

from dataclasses import replace
from functools import lru_cache, partial
from itertools import chain, pairwise, repeat

import numpy as np

from jointlab import fem
from jointlab.analytic import lame
from jointlab.analytic.inputs import ROOM_TEMPERATURE, RoughLayer
from jointlab.analytic.joints.press_fit.discs import Discs, tightest
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.analytic.joints.press_fit.service import closed_by_rings
from jointlab.fem.assembly import (
    Assembly,
    Drive,
    Force,
    Interface,
    Load,
    Overlap,
    Part,
    Pressure,
    Rough,
    Spin,
    Step,
    Support,
    Swelling,
)
from jointlab.fem.idealisation import AXISYMMETRIC
from jointlab.fem.physics import realistic
from jointlab.meshes.joints.press_fit import faces, own_mesh, section

LEFT, RIGHT = -1, 1
# A penalty cannot follow the edge's singularity, so an exported mesh is graded less deeply than ours.
EXPORTED_EDGE_SIZE = 0.02


def assembly(case: PressFit, interference: float | None = None) -> Assembly:
    """By default at the greatest interference, and at the tightest of any other ranges."""
    case = tightest(case)
    interference = case.fe_interferences[1] if interference is None else interference
    return on_layout(case, layout(case), history(case, interference), interference)


def for_loading(case: PressFit, interference: float, finest: float, whole: bool) -> Assembly:
    """On a mesh of its own, for loads whose friction has two directions. Its edges are no finer than `finest`."""
    return on_layout(case, layout(case, finest, whole), history(case, interference), interference)


def rough_layer(case: PressFit, interference: float | None = None) -> Rough | None:
    """By default it takes the smoothing loss at the formula's pressure, or at one like it if that is none."""
    if not case.is_rough:
        return None
    keys, loss = case.rough_layer or RoughLayer(), case.smoothing_loss
    effective = (case.interferences[1] if interference is None else interference) - loss
    discs = Discs.of(case)
    pressure = np.average(discs.pressure(max(effective, loss / 10), in_service=False), weights=discs.width)
    return Rough(loss / 2, keys.pressure or float(pressure) / case.assembly_factor, keys.exponent)


def edge_size(case: PressFit) -> float:
    """Of the element at a sharp edge, as a share of the joint's smallest size. It is on a ladder, to share meshes."""
    if not (layer := rough_layer(case)):
        return _yielding_edge_size(case) if case.plasticity else section.SHARP_EDGE
    # The layer spreads the edge's load over the depth of metal that is as soft as itself.
    spread = min(case.hub.E, case.shaft.E) * layer.closure / layer.pressure / min(case.bearing_length, case.hub_wall)
    return float(np.clip(4.0 ** np.floor(np.log(spread / 30) / np.log(4)), section.SHARP_EDGE, 4.0**-3))


def _yielding_edge_size(case: PressFit) -> float:
    """A part without hardening blunts the edge over a zone that grows as pressure to the fourth, or more.

    Elements far smaller than that zone only flow without bound, and keep Newton's method from settling.
    """
    ceilings = [part.strength for part in (case.shaft, case.hub) if part.strength and not part.hardening]
    pressure = Discs.of(case).elastic_pressure(case.effective_interferences[0]).min()
    dragging = 1 + 4 * case.friction * (case.assembly == "press")  # sliding loads the leading edge much more
    growth = (6 * dragging * pressure / min(ceilings, default=np.inf)) ** 4
    return section.SHARP_EDGE * 4.0 ** np.floor(np.log(np.clip(growth, 1, 300)) / np.log(4))


def on_layout(
    case: PressFit, plan: section.Layout | None, steps: tuple[Step, ...], interference: float | None = None
) -> Assembly:
    """Without a layout, on the user's own mesh."""
    shapes = plan.regions if plan else own_mesh.read(case)
    sizings = [replace(plan.sizing, largest=wall) for wall in plan.walls] if plan else [None, None]
    parts = map(Part, case.parts, shapes, case.parts.values(), sizings, chain([faces.of_shaft], repeat(faces.of_hub)))
    mirrored = [Support(f"{name}.mirror", "y") for name in case.parts if plan and plan.mirror is not None]
    label, layer = "mesh: hub_contact and shaft_contact", rough_layer(case, interference)
    fit = Interface("hub.contact", "shaft.contact", case.friction, label=label, rough=layer)
    fit = replace(fit, conductance=case.conductance) if case.cools else fit
    # A ring's roughness is taken from its interference.
    pairs = pairwise(list(case.parts)[1:])
    rings = (
        Interface(f"{outer}.inside", f"{inner}.outside", case.friction, stays_smooth=True) for inner, outer in pairs
    )
    joint = Assembly(AXISYMMETRIC, tuple(parts), tuple(mirrored), (fit, *rings), steps, floating=True)
    case.require(
        not (case.plasticity and case.torque),
        "plasticity",
        "FE does not model it together with a torque; remove one, or use --no-fe",
    )
    return realistic(joint, case)


def history(case: PressFit, interference: float) -> tuple[Step, ...]:
    """Joining, and then speed, temperature and pressure together."""
    *before, last = joining(case, interference)
    under_way = (replace(step, label="being pressed on" if step.drive else "before joining") for step in before)
    steps = (*under_way, replace(last, label="assembled"))
    if not case.is_loaded_in_service:
        return steps
    warming = [Swelling(name, size=part.thermal_strain) for name, part in case.parts.items()]
    loads = (*steps[-1].loads, *warming, *spinning(case, case.speed), *pressures(case))
    nut = None if case.locks_itself else Drive(pressing(case), 0, at_seat=True)
    return *steps, Step(loads, case.assembly != "ideal" or bool(case.taper), nut, label="in service")


def pressures(case: PressFit) -> list[Load]:
    outside = f"{list(case.parts)[-1]}.rim"
    return [Pressure("shaft.bore", size=case.bore_pressure or 0), Pressure(outside, size=case.outer_pressure or 0)]


def joining(case: PressFit, interference: float) -> tuple[Step, ...]:
    """Any rings are on the hub before it meets the shaft."""
    rings = zip(case.ring_interferences, case.ring_losses, strict=True)
    fixed: tuple[Load, ...] = tuple(Overlap(n, size=(size - loss) / 2) for n, ((size, _), loss) in enumerate(rings, 1))
    normal = 0.5 / np.hypot(1, case.slope)  # overlap for each unit of interference
    if case.taper_error:
        fixed += (Overlap(from_y=case.middle, size=-normal * case.taper_error),)
    closed = (*fixed, Overlap(size=normal * interference))
    if case.cools:
        return Step(closed, cooling=tuple(case.joining_temperatures.items())), Step(closed)
    if case.taper and case.assembly != "heat":
        return _driven_up(case, fixed, interference)
    if case.assembly == "ideal" or case.friction == 0 or interference + closed_by_rings(case) <= 0:
        return (Step(closed, friction=False),)
    if case.assembly == "press":
        return (
            *[Step(closed, friction=False)] * bool(case.rings),
            Step(closed, drive=Drive(pressing(case))),
            Step(closed),
        )
    if not fixed:
        return (
            Step((Swelling("hub", size=-interference / case.diameter),)),
        )  # from first touch, alike in every direction
    hot = (interference + closed_by_rings(case) + abs(case.taper_error) * case.length / 2) / case.diameter
    return Step((*closed, *(Swelling(name, size=1.01 * hot) for name in list(case.parts)[1:])), friction=False), Step(
        closed
    )


def _driven_up(case: PressFit, fixed: tuple[Load, ...], interference: float) -> tuple[Step, ...]:
    """A cone's interference comes of its travel. Without friction, it is as if floated on oil."""
    drive = Drive(pressing(case), interference / (case.taper or 1), at_seat=True)
    return Step(fixed, case.assembly == "press", drive), *[Step(fixed)] * (case.locks_itself and interference > 0)


def spinning(case: PressFit, speed: float) -> list[Load]:
    return [Spin(name, size=lame.spin_load(part.density or 0, speed)) for name, part in case.parts.items()]


def pressing(case: PressFit, ram: int = LEFT, table: int = RIGHT) -> tuple[Load, ...]:
    """A unit force of a ram on one face of the hub, which one end of the shaft takes.

    The ram is a sleeve that bears beside the bore, since pushing farther out would dish a short hub.
    """
    side, reach = {LEFT: "left", RIGHT: "right"}, float(np.ptp(case.hub_outside[:, 0])) / 2
    return Force(f"hub.{side[ram]}", (0, -ram), reach), Force(f"shaft.{side[table]}", (0, ram))


@lru_cache(maxsize=4)
def layout(case: PressFit, finest: float = 0, whole: bool | None = None) -> section.Layout | None:
    """For rounded edges, a coarse solve first finds how far contact climbs them."""
    laid_out = partial(section.layout, case, edge_size=max(edge_size(case), finest), whole=whole)
    plan = None if case.mesh else laid_out()
    if plan is None or not case.hub.edge_radius:
        return plan
    seam = fem.solve(
        on_layout(case, plan, history(case, case.fe_interferences[1])), 0 if case.plasticity or case.cools else 1
    ).seam
    z, touching = seam.points[:, 1], np.flatnonzero(seam.force[0] > 0)
    if not len(touching):
        return plan
    beyond = z[np.clip(touching[[0, -1]] + [-1, 1], 0, len(z) - 1)]
    runs = np.array([plan.flat[0] - beyond[0], beyond[1] - plan.flat[1]])
    if plan.mirror is not None:
        runs[0] = runs[1]
    # Rounded up to a fixed ladder, so that neighbouring interferences share a mesh.
    left, right = (
        min(1.3 ** np.ceil(np.log(run) / np.log(1.3) + 0.2), 0.45 * case.hub.edge_radius) if run > 0 else 0
        for run in runs
    )
    return laid_out(reach=(float(left), float(right)))


def exported(case: PressFit) -> Assembly:
    """The hub shrinks by interference/diameter, which every solver can do."""
    case.require(case.assembly != "press", "assembly", 'only "ideal" and "heat" can be exported')
    case.require(not case.cools, "joining", "heat flow cannot be exported; remove the table")
    case.require(not case.speed, "speed", "cannot be exported; set it to 0")
    case.require(not case.torque, "torque", "cannot be exported; set it to 0")
    for name, part in case.parts.items():
        case.require(
            part.temperature == ROOM_TEMPERATURE, f"{case.key_of(name)}.temperature", "cannot be exported; leave it out"
        )
    for key in (
        "rings",
        "taper",
        "bore_pressure",
        "outer_pressure",
        "bending_moment",
        "radial_force",
        "tilting_moment",
    ):
        case.require(not getattr(case, key), key, "cannot be exported; leave it out")
    case.require(case.fe_interferences[1] > 0, "interference", "a deck needs parts that touch")
    shrinking = Swelling("hub", size=-case.fe_interferences[1] / case.diameter)
    plan = (
        None if case.mesh else section.layout(case.model_copy(update={"axial_force": 0}), edge_size=EXPORTED_EDGE_SIZE)
    )
    return on_layout(case, plan, (Step((shrinking,), case.assembly == "heat"),))
