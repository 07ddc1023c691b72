"""The one mesh grader: element sizes from an assembly's shape, its probes and its hints."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from jointlab.analytic.inputs.fields import STRESSES
from jointlab.analytic.inputs.materials import Material
from jointlab.fem.contact.profile import ContactLine
from jointlab.fem.model import features
from jointlab.fem.model.assembly import Assembly, Interface
from jointlab.fem.model.features import TOUCH, edges_of, region_of
from jointlab.fem.model.life import Life
from jointlab.fem.model.loads import split
from jointlab.fem.model.steps import Step
from jointlab.meshes import grading
from jointlab.meshes.geometry import Region
from jointlab.meshes.sizing import Sizing, Spot

if TYPE_CHECKING:
    from jointlab.fem.solve.state import State

# Of the edges that meet at a feature: the element there if its exponent is wanted, and if not.
DEEP, SHALLOW = 3e-5, 5e-3
MAX_DEEP = 8
MAX_SEARCHES = 8
UNRESOLVED = (
    f"A zone of contact was still too narrow for its mesh after {MAX_SEARCHES} trials, so its pressure may be further "
    "off than its error says."
)
_ANY_MATERIAL = Material.model_construct()


def on_shared_meshes(lives: Sequence[Life]) -> list[Life]:
    """Each model is graded for the first corner, and the others take its meshes."""
    first = {name: graded(model) for name, model in lives[0].models.items() if isinstance(model, Assembly)}

    def meshed(life: Life) -> Life:
        assemblies = {name: model for name, model in life.models.items() if isinstance(model, Assembly)}
        sized = {name: _like(first[name], model) for name, model in assemblies.items()}
        return replace(life, models={**life.models, **sized})

    return [meshed(life) for life in lives]


def _like(sized: Assembly, assembly: Assembly) -> Assembly:
    pairs = zip(assembly.parts, sized.parts, strict=True)
    parts = tuple(replace(own, shape=other.shape, sizing=other.sizing) for own, other in pairs)
    return replace(assembly, parts=parts, warnings=sized.warnings)


@lru_cache(maxsize=4)
def graded(assembly: Assembly) -> Assembly:
    """Fine at curves, necks and features. Coarse solves then find the contact zones."""
    if all(part.sizing or not isinstance(part.shape, Region) for part in assembly.parts):
        return assembly
    assembly = sized = _like(_by_shape(_bare(assembly)), assembly)
    if assembly.hints.zones_in == () or all(interface.bonded for interface in assembly.interfaces):
        return assembly
    for _ in range(MAX_SEARCHES):
        lines = [
            line for state in _coarse(sized) for i in range(len(assembly.interfaces)) for line in state.contact_lines(i)
        ]
        found = [zone for line in lines for zone in _zones(line, assembly.hints.across_a_zone)]
        sized = _with_spots(assembly, tuple(dict.fromkeys(spot for spots, _ in found for spot in spots)))
        if all(is_resolved for _, is_resolved in found):
            return sized
    return replace(sized, warnings=(UNRESOLVED,))


def _bare(assembly: Assembly) -> Assembly:
    """Without what leaves the mesh as it is, so that a sweep of loads is graded once."""
    on_edges = dict.fromkeys(load.pattern for load in assembly.loads if split(getattr(load, "on", ""))[1])
    return replace(
        assembly,
        parts=tuple(replace(part, material=_ANY_MATERIAL, yields=False) for part in assembly.parts),
        interfaces=tuple(Interface(each.first, each.second, bonded=each.bonded) for each in assembly.interfaces),
        steps=(Step(tuple(on_edges)),),
        probes=tuple(replace(probe, states=()) for probe in assembly.field_probes),
    )


@lru_cache(maxsize=8)
def _by_shape(assembly: Assembly) -> Assembly:
    regions = {part.name: region_of(assembly, part.name).with_body_on_left() for part in assembly.parts}
    assembly = _imprinted(_with_shapes(assembly, regions))
    shared = (*_at_features(assembly), *_along_contacts(assembly), *assembly.hints.spots)
    own = {part.name: _sizing(assembly, part.name, shared) for part in assembly.parts}
    # Both sides of a contact take each other's sizes, so that their nodes match.
    touching = _touching(assembly)
    common = tuple(dict.fromkeys(spot for name, sizing in own.items() if name in touching for spot in sizing.spots))
    sizings = {name: replace(sizing, spots=common) if name in touching else sizing for name, sizing in own.items()}
    return replace(assembly, parts=tuple(replace(part, sizing=sizings[part.name]) for part in assembly.parts))


def _touching(assembly: Assembly) -> set[str]:
    places = (place for interface in assembly.interfaces for place in (interface.first, interface.second))
    return {split(place)[0] for place in places if isinstance(place, str)}


def _with_spots(assembly: Assembly, spots: tuple[Spot, ...]) -> Assembly:
    parts = (
        replace(part, sizing=replace(part.sizing, spots=(*part.sizing.spots, *spots)))
        if part.sizing and part.name in _touching(assembly)
        else part
        for part in assembly.parts
    )
    return replace(assembly, parts=tuple(parts))


def _coarse(assembly: Assembly) -> "list[State]":
    """The states on the first mesh in which the parts touch, as far as they carry the load."""
    from jointlab.fem.solve.limit_load import Collapse
    from jointlab.fem.solve.states import States

    states, roles, found = States(assembly, 0), assembly.hints.zones_in, []
    try:
        for number in range(1, len(assembly.steps) + 1) if roles is None else states.numbers(roles):
            found.append(states[number])
    except Collapse as limit:
        found.append(limit.state)
    return [state for state in found if state.force.any()]


def _with_shapes(assembly: Assembly, regions: dict[str, Region]) -> Assembly:
    return replace(assembly, parts=tuple(replace(p, shape=regions.get(p.name, p.shape)) for p in assembly.parts))


def _imprinted(assembly: Assembly) -> Assembly:
    """With a node on each side of a contact wherever an edge of the other side ends on it."""
    for interface in (i for i in assembly.interfaces if isinstance(i.second, str)):
        for own, other in ((interface.first, str(interface.second)), (str(interface.second), interface.first)):
            region, ends = region_of(assembly, own), [p for e in edges_of(assembly, other) for p in (e.start, e.end)]
            cut = grading.imprinted(region, split(own)[1], list(dict.fromkeys(ends)), TOUCH * region.extent)
            assembly = _with_shapes(assembly, {split(own)[0]: cut})
    return assembly


def _at_features(assembly: Assembly) -> Iterator[Spot]:
    placed: list[Spot] = []
    for feature in sorted(features.features(assembly), key=lambda feature: -feature.severity):
        region = region_of(assembly, feature.part)
        if any(math.dist(spot.low, feature.point) <= TOUCH * region.extent for spot in placed):
            continue
        size = min(feature.size, 2 * grading.largest_element(region))
        deep = any(features.is_watched(assembly, probe, feature.point) for probe in assembly.field_probes)
        deep &= sum(spot.deep for spot in placed) < MAX_DEEP
        share = DEEP if deep else SHALLOW if feature.severity > 0.15 else 0.2
        hints = assembly.hints
        hinted = hints.at_corners if feature.interface is None else hints.of_contact(feature.interface).at_ends
        size = share * size if deep or not hinted else hinted
        placed.append(Spot(feature.point, feature.point, size, singular=share < 0.2, deep=deep))
    return iter(placed)


def _along_contacts(assembly: Assembly) -> Iterator[Spot]:
    for index, interface in enumerate(assembly.interfaces):
        places = [place for place in (interface.first, interface.second) if isinstance(place, str)]
        shorter = min((edges_of(assembly, place) for place in places), key=lambda edges: sum(e.length for e in edges))
        size = assembly.hints.of_contact(index).along or min(
            sum(e.length for e in shorter) / 10, *(grading.largest_element(region_of(assembly, p)) for p in places)
        )
        yield from (Spot.around(edge.at(np.linspace(0, 1, 9)), size) for edge in shorter)


def _sizing(assembly: Assembly, part: str, shared: tuple[Spot, ...]) -> Sizing:
    region = region_of(assembly, part)
    hinted = dict(zip((each.name for each in assembly.parts), assembly.hints.largest, strict=False))
    largest, growth, spots = hinted.get(part) or grading.largest_element(region), assembly.hints.growth, list(shared)
    probes = [
        (probe, split(place)[1]) for probe in assembly.field_probes for place in probe.on if split(place)[0] == part
    ]
    watched = {edge for probe, names in probes if probe.field in STRESSES for edge in region.named(names)}
    for edge in region.edges:
        spots += grading.at_curves(edge, 3 if not grading.is_hollow(edge) else 9 if edge in watched else 4)
    for probe, names in probes:
        if probe.at is not None:
            near = Sizing(largest, tuple(spots), growth).at(np.array([probe.at]))[0]
            spots.append(Spot.around([probe.at], near / 6))
        elif names and probe.field in STRESSES:
            spots += [
                Spot.around(e.at(np.linspace(0, 1, 9)), min(e.length / 6, largest / 2)) for e in region.named(names)
            ]
    for load in (load for load in assembly.loads if split(getattr(load, "on", ""))[0] == part):
        names = split(getattr(load, "on", ""))[1]
        spots += [Spot.around(e.at(np.linspace(0, 1, 9)), e.length / 3) for e in region.named(names) if names]
    sizing = Sizing(
        largest, tuple(dict.fromkeys(spot for spot in spots if spot.size < largest or spot in shared)), growth
    )
    return replace(sizing, spots=(*sizing.spots, *grading.at_necks(region, sizing)))


def _zones(line: ContactLine, elements: int) -> Iterator[tuple[list[Spot], bool]]:
    """For each stretch of contact that fades out: its spots, and whether the mesh already resolves it."""
    closed, last = line.force[0] > 0, len(line.position) - 1
    closed[1:-1] |= closed[:-2] & closed[2:]  # a corner node may carry nothing between two middles that do
    for first, end in np.flatnonzero(np.diff(np.r_[0, closed, 0])).reshape(-1, 2):
        low, high = max(first - 2, 0), min(end + 1, last)
        if fading := [index for index in (first - 1, end) if 0 <= index <= last]:
            spots, is_resolved = _zone(line, low, high, elements)
            size = spots[0].size / 2
            yield [*spots, *(Spot.around(line.points[max(i - 1, 0) : i + 2], size) for i in fading)], is_resolved
        # Where a flat face runs into a curve, the pressure peaks on the little of that curve which touches.
        flat = first + np.flatnonzero(line.gap[first:end] <= line.gap.min() + 1e-12 * np.ptp(line.position))
        for start, stop, beyond in (
            ((low, flat[0], flat[0] - 1), (flat[-1], high, flat[-1] + 1)) if len(flat) > 4 else ()
        ):
            if 0 <= beyond <= last and line.gap[beyond] > line.gap[flat].max():
                yield _zone(line, start, stop, elements)


def _zone(line: ContactLine, low: int, high: int, elements: int) -> tuple[list[Spot], bool]:
    size = (line.position[high] - line.position[low]) / elements
    return [Spot.around(line.points[low : high + 1], size)], bool(np.diff(line.position[low : high + 1]).max() < size)
