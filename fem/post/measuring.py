"""Reading an assembly's probes from a solved state."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.analytic.inputs.fields import OF_CONTACT, REACTIONS, STRESSES
from jointlab.fem.elements.elasticity import body_load, traction_load
from jointlab.fem.elements.field import Field
from jointlab.fem.elements.stress import von_mises
from jointlab.fem.model import features
from jointlab.fem.model.idealisation import plane_strain
from jointlab.fem.model.loads import split
from jointlab.fem.model.probe import Probe
from jointlab.fem.model.reading import Reading
from jointlab.fem.post import measuring_contact, measuring_part, trailing_edge
from jointlab.fem.post.contact_edge import UNDECIDED
from jointlab.fem.post.curve_fits import FARTHEST, NEAREST, power_law
from jointlab.fem.solve.state import State
from jointlab.meshes.chains import smooth_chains
from jointlab.meshes.geometry import Point
from jointlab.meshes.interpolation import interpolate
from jointlab.meshes.sizing import Sizing

# A value that may be near zero is judged against this share of the field's typical size.
NEAR_ZERO = 0.1
# Inside a part, a singularity is sought along so many rays, at these distances in sizes of the corner's element.
RAYS, ALONG_A_RAY = 24, np.geomspace(26, 590, 12)
# A stress under this share of the von Mises stress is the noise of the larger ones.
NOISE = 0.1
_SIMPSON = [1, 1, 4]  # sixths, for an element edge's two ends and its midside node


def readings(state: State, probe: Probe) -> Iterator[Reading]:
    """One for each snapshot of the state, in the probe's unit."""
    found = measuring_part.greatest(state, probe) if probe.outside else (_measure(s, probe) for s in state.snapshots)
    for reading in found:
        scale = probe.allowance * max(abs(reading.value), reading.scale)
        unit = abs(probe.scale)
        yield replace(
            reading, value=reading.value / probe.scale, scale=scale / unit, resolution=reading.resolution / unit
        )


def _measure(state: State, probe: Probe) -> Reading:
    if probe.field in OF_CONTACT:
        return measuring_contact.measure(state, probe)
    if probe.field in REACTIONS:
        forces = np.vstack([state.reaction(place) for place in probe.on])
        return Reading(forces[:, REACTIONS.index(probe.field)].sum(), "N", NEAR_ZERO * np.abs(forces).sum())
    places = [_Place(state, probe, place, section) for place in probe.on for section in _sections(state, probe, place)]
    scale = NEAR_ZERO * max(place.typical for place in places)
    if probe.take in ("mean", "total"):
        total = sum(place.weights @ place.values for place in places)
        size = sum(place.weights.sum() for place in places)
        if probe.take == "mean":
            return Reading(float(total / size), "", scale)
        return Reading(float(total), "N", scale * size)
    if probe.take == "value":
        return replace(places[0].at_point(), scale=scale)
    sign = 1 if probe.take == "max" else -1
    found = max((place.greatest(sign) for place in places), key=lambda r: (-(r.exponent or 0), r.value))
    return replace(found, value=sign * found.value, scale=scale)


def _sections(state: State, probe: Probe, place: str) -> list[Field]:
    """A greatest or a least value is sought all round the axis. Any other is read at 0°."""
    field = state.fields[split(place)[0]]
    return measuring_part.round_the_axis(field) if probe.take in ("max", "min") else [field]


class _Place:
    """One field on a part, or on some of its edges."""

    def __init__(self, state: State, probe: Probe, place: str, field: Field) -> None:
        part, self.edge = split(place)
        self.assembly, self.probe, self.place = state.assembly, replace(probe, on=(place,)), place
        self.state, self.field = state, field
        self.mesh, self.values = self.field.mesh, self.field.values(probe.field)
        self.sides = self.mesh.sides(self.edge) if self.edge else self.mesh.outline
        self.is_stress = probe.field in STRESSES
        self.size = von_mises(self.field.stress) if self.is_stress else np.abs(self.values)
        if probe.field in ("ux", "uy"):
            self.size = np.linalg.norm(self.field.displacement, axis=1)
        spots = (self.assembly.part(part).sizing or Sizing(1)).spots
        self.deep = [s.low for s in spots if s.deep and features.is_watched(self.assembly, self.probe, s.low)]

    @property
    def weights(self) -> Array:
        """Each node's share of the area or the volume. The axis has no area, so its length serves."""
        if not self.edge:
            return body_load(self.mesh, self.field.kind, lambda x, y: (1,))[:, 0]
        on_axis = self.field.kind.revolved and np.isin(self.sides, self.mesh.on_axis).all()
        kind = plane_strain() if on_axis else self.field.kind
        return traction_load(self.mesh, kind, self.sides, lambda x, y: (1,))[:, 0]

    @property
    def typical(self) -> float:
        weights = np.abs(self.weights)
        return float(weights @ self.size / weights.sum())

    def at_point(self) -> Reading:
        value = interpolate(self.mesh, self.values, np.array([self.probe.at]))[0][0]
        exponents = [self._exponent(point, self.size) for point in self.deep]
        return Reading(float(value), "", exponent=min(filter(None, exponents), default=None))

    def greatest(self, sign: int) -> Reading:
        values, clear = sign * self.values, np.ones(len(self.values), dtype=bool)
        if exponents := list(filter(None, (self._exponent(point, values) for point in self.deep))):
            return Reading(float(values[np.unique(self.sides)].max()), "", exponent=min(exponents))
        for point in self.deep:  # the elements in a corner cannot follow the field there, whatever their size
            distance, smallest = self._around(point)
            clear &= distance > NEAREST * smallest
        peaks = list(self._peaks_along_edges(values, clear))
        if not self.edge:
            clear[self.sides] = False
            peaks.append(values[clear].max(initial=-np.inf))
        return Reading(float(max(peaks)), "", doubt=self._doubt())

    def _doubt(self) -> str:
        slack = features.TOUCH * np.ptp(self.mesh.points)
        points = (feature.point for feature in features.features(self.assembly))
        unexamined = (point for point in points if all(math.dist(point, deep) > slack for deep in self.deep))
        missed = any(features.is_watched(self.assembly, self.probe, point) for point in unexamined)
        return "it spans more corners than can be examined for a singular stress; name fewer edges" if missed else ""

    def _around(self, point: Point) -> tuple[Array, float]:
        """Each node's distance from a point, and the size of the element there."""
        distance = np.linalg.norm(self.mesh.points - point, axis=1)
        return distance, 2 * float(distance[self.mesh.outline[:, 2]].min())

    def _paths_from(self, point: Point, values: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Distance, value and the field's size: along each edge that meets a point, and along rays into a part."""
        distance, smallest = self._around(point)
        for chain in smooth_chains(self.mesh, self.sides):
            nearest_corner = np.argmin(distance[chain.nodes[::2]])
            for midside_nodes in np.split(chain.nodes[1::2], [nearest_corner]):
                if len(midside_nodes) and distance[midside_nodes].min() < 2 * smallest:
                    yield distance[midside_nodes], values[midside_nodes], self.size[midside_nodes]
        if self.edge:
            return
        radii = smallest * ALONG_A_RAY
        for angle in np.linspace(0, 2 * np.pi, RAYS, endpoint=False):
            ray = point + radii[:, None] * [np.cos(angle), np.sin(angle)]
            sampled, is_inside = interpolate(self.mesh, np.column_stack([values, self.size]), ray)
            if is_inside.all():
                yield radii, sampled[:, 0], sampled[:, 1]

    def _exponent(self, point: Point, values: Array) -> float | None:
        """That with which the values grow towards a point, if they do, on the path where they are highest."""
        smallest = self._around(point)[1]

        def height(path: tuple[Array, Array, Array]) -> float:
            distance, along, _ = path
            order = np.lexsort((along, distance))
            return float(np.interp(smallest * ALONG_A_RAY[0], distance[order], along[order]))

        paths = list(self._paths_from(point, values))
        if not paths:
            return None
        distance, highest, size = max(paths, key=height)
        window = (distance > NEAREST * smallest) & (distance < FARTHEST * smallest)
        if not np.all(highest[window] > NOISE * size[window]):
            return None
        exponent = power_law(distance, highest, smallest)
        return exponent if exponent is not None and exponent < -UNDECIDED else None

    def _peaks_along_edges(self, values: Array, clear: Array) -> Iterator[float]:
        """From a parabola through element edges' means, since stress wavers between corner and midside nodes."""
        for chain in smooth_chains(self.mesh, self.sides):
            kept = clear[chain.sides].all(axis=1)
            means = (values[chain.sides] @ _SIMPSON / 6)[kept]
            middles = chain.position[1::2][kept]
            if not self.is_stress or len(means) < 4:
                yield values[chain.sides[kept]].max(initial=-np.inf)
                continue
            if kept.all() and (cusp := trailing_edge.peak(self.state, self.field.name, chain, means)) is not None:
                yield cusp
                continue
            # Two neighbours on either side of the highest, and never fewer than four edges in all.
            top = int(np.argmax(means))
            first, last = max(min(top - 2, len(means) - 4), 0), max(top + 3, 4)
            parabola = np.polynomial.Polynomial.fit(middles[first:last], means[first:last], 2)
            start, _, end = chain.position[2 * np.flatnonzero(kept)[top] :][:3]
            yield float(parabola(np.linspace(start, end, 21)).max())
