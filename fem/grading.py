"""Element sizes for an assembly that brings none."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from jointlab import fem
from jointlab.analytic.inputs.fields import STRESSES
from jointlab.fem import features
from jointlab.fem.assembly import Assembly, split
from jointlab.fem.features import TOUCH, edges_of, region_of
from jointlab.fem.profile import Seam
from jointlab.meshes import grading
from jointlab.meshes.geometry import Region
from jointlab.meshes.sizing import Sizing, Spot

if TYPE_CHECKING:
    from jointlab.fem.stage import Stage

# Of the edges that meet at a feature: the element there if its exponent is wanted, and if not.
DEEP, SHALLOW = 3e-5, 5e-3
MOST_DEEP = 8
ACROSS_A_ZONE = 14
GROWTH = 0.6


@lru_cache(maxsize=4)
def graded(assembly: Assembly) -> Assembly:
    """Fine at curves, necks and features. Coarse solves then find the contact zones."""
    if all(part.sizing or not isinstance(part.shape, Region) for part in assembly.parts):
        return assembly
    assembly = _imprinted(
        _with_shapes(assembly, {p.name: region_of(assembly, p.name).with_body_on_left() for p in assembly.parts})
    )
    shared = (*_at_features(assembly), *_along_contacts(assembly))
    own = {part.name: _sizing(assembly, part.name, shared) for part in assembly.parts}
    # Both sides of a contact take each other's sizes, so that their nodes match.
    touching = {split(place)[0] for i in assembly.interfaces for place in (i.first, i.second) if isinstance(place, str)}
    common = tuple(dict.fromkeys(spot for name, sizing in own.items() if name in touching for spot in sizing.spots))

    def sized(zones: tuple[Spot, ...]) -> Assembly:
        sizings = {name: replace(s, spots=(*common, *zones)) if name in touching else s for name, s in own.items()}
        return replace(assembly, parts=tuple(replace(part, sizing=sizings[part.name]) for part in assembly.parts))

    zones: tuple[Spot, ...] = ()
    for _ in range(8 if any(not interface.bonded for interface in assembly.interfaces) else 0):
        last = _carried(sized(zones))
        stages = [stage for stage in (*last.earlier, last) if stage is last or stage.force.any()]
        found = [
            z
            for stage in stages
            for i in range(len(assembly.interfaces))
            for seam in stage.seams(i)
            for z in _zones(seam)
        ]
        zones = tuple(dict.fromkeys(spot for spots, _ in found for spot in spots))
        if all(is_resolved for _, is_resolved in found):
            break
    return sized(zones)


def _carried(assembly: Assembly) -> "Stage":
    """A coarse solve, as far as the parts carry the load."""
    from jointlab.fem.collapse import Collapse

    try:
        return fem.solve(assembly, 0)
    except Collapse as limit:
        return limit.stage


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
        deep = any(features.is_watched(assembly, probe, feature.point) for probe in assembly.probes)
        deep &= sum(spot.deep for spot in placed) < MOST_DEEP
        share = DEEP if deep else SHALLOW if feature.severity > 0.15 else 0.2
        placed.append(Spot(feature.point, feature.point, share * size, singular=share < 0.2, deep=deep))
    return iter(placed)


def _along_contacts(assembly: Assembly) -> Iterator[Spot]:
    for interface in assembly.interfaces:
        places = [place for place in (interface.first, interface.second) if isinstance(place, str)]
        shorter = min((edges_of(assembly, place) for place in places), key=lambda edges: sum(e.length for e in edges))
        size = min(
            sum(e.length for e in shorter) / 10, *(grading.largest_element(region_of(assembly, p)) for p in places)
        )
        yield from (Spot.around(edge.at(np.linspace(0, 1, 9)), size) for edge in shorter)


def _sizing(assembly: Assembly, part: str, shared: tuple[Spot, ...]) -> Sizing:
    region = region_of(assembly, part)
    largest, spots = grading.largest_element(region), list(shared)
    probes = [(probe, split(place)[1]) for probe in assembly.probes for place in probe.on if split(place)[0] == part]
    watched = {edge for probe, names in probes if probe.field in STRESSES for edge in region.named(names)}
    for edge in region.edges:
        spots += grading.at_curves(edge, 3 if not grading.is_hollow(edge) else 9 if edge in watched else 4)
    for probe, names in probes:
        if probe.at is not None:
            near = Sizing(largest, tuple(spots), GROWTH).at(np.array([probe.at]))[0]
            spots.append(Spot.around([probe.at], near / 6))
        elif names and probe.field in STRESSES:
            spots += [
                Spot.around(e.at(np.linspace(0, 1, 9)), min(e.length / 6, largest / 2)) for e in region.named(names)
            ]
    for load in (load for step in assembly.steps for load in step.loads if split(getattr(load, "on", ""))[0] == part):
        names = split(getattr(load, "on", ""))[1]
        spots += [Spot.around(e.at(np.linspace(0, 1, 9)), e.length / 3) for e in region.named(names) if names]
    sizing = Sizing(
        largest, tuple(dict.fromkeys(spot for spot in spots if spot.size < largest or spot in shared)), GROWTH
    )
    return replace(sizing, spots=(*sizing.spots, *grading.at_necks(region, sizing)))


def _zones(seam: Seam) -> Iterator[tuple[list[Spot], bool]]:
    """For each stretch of contact that fades out: its spots, and whether the mesh already resolves it."""
    closed, last = seam.force[0] > 0, len(seam.position) - 1
    closed[1:-1] |= closed[:-2] & closed[2:]  # a corner node may carry nothing between two middles that do
    for first, end in np.flatnonzero(np.diff(np.r_[0, closed, 0])).reshape(-1, 2):
        low, high = max(first - 2, 0), min(end + 1, last)
        if fading := [index for index in (first - 1, end) if 0 <= index <= last]:
            spots, is_resolved = _zone(seam, low, high)
            size = spots[0].size / 2
            yield [*spots, *(Spot.around(seam.points[max(i - 1, 0) : i + 2], size) for i in fading)], is_resolved
        # Where a flat face runs into a curve, the pressure peaks on the little of that curve which touches.
        flat = first + np.flatnonzero(seam.gap[first:end] <= seam.gap.min() + 1e-12 * np.ptp(seam.position))
        for start, stop, beyond in (
            ((low, flat[0], flat[0] - 1), (flat[-1], high, flat[-1] + 1)) if len(flat) > 4 else ()
        ):
            if 0 <= beyond <= last and seam.gap[beyond] > seam.gap[flat].max():
                yield _zone(seam, start, stop)


def _zone(seam: Seam, low: int, high: int) -> tuple[list[Spot], bool]:
    size = (seam.position[high] - seam.position[low]) / ACROSS_A_ZONE
    return [Spot.around(seam.points[low : high + 1], size)], bool(np.diff(seam.position[low : high + 1]).max() < size)
