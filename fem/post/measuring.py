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
from jointlab.fem.post import measuring_contact, measuring_part
from jointlab.fem.post.contact_edge import UNDECIDED
from jointlab.fem.post.curve_fits import power_law
from jointlab.fem.solve.state import State
from jointlab.meshes.chains import smooth_chains
from jointlab.meshes.geometry import Point
from jointlab.meshes.interpolation import interpolate
from jointlab.meshes.sizing import Sizing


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
        return Reading(forces[:, REACTIONS.index(probe.field)].sum(), "N", 0.1 * np.abs(forces).sum())
    places = [_Place(state, probe, place, section) for place in probe.on for section in _sections(state, probe, place)]
    # A value that may be near zero is judged against a tenth of the field's typical size.
    scale = 0.1 * max(place.typical for place in places)
    if probe.take in ("mean", "total"):
        total, size = (
            sum(place.weights @ place.values for place in places),
            sum(place.weights.sum() for place in places),
        )
        return (
            Reading(float(total / size), "", scale)
            if probe.take == "mean"
            else Reading(float(total), "N", scale * size)
        )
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
        self.field = field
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
        return traction_load(self.mesh, plane_strain() if on_axis else self.field.kind, self.sides, lambda x, y: (1,))[
            :, 0
        ]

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
            clear &= distance > 25 * smallest
        peaks = list(self._peaks_along_edges(values, clear))
        if not self.edge:
            clear[self.sides] = False
            peaks.append(values[clear].max(initial=-np.inf))
        return Reading(float(max(peaks)), "", doubt=self._doubt())

    def _doubt(self) -> str:
        points = {
            f.point for f in features.features(self.assembly) if features.is_watched(self.assembly, self.probe, f.point)
        }
        slack = features.TOUCH * np.ptp(self.mesh.points)
        missed = [point for point in points if all(math.dist(point, deep) > slack for deep in self.deep)]
        return "it spans more corners than can be examined for a singular stress; name fewer edges" if missed else ""

    def _around(self, point: Point) -> tuple[Array, float]:
        """Each node's distance from a point, and the size of the element there."""
        distance = np.linalg.norm(self.mesh.points - point, axis=1)
        return distance, 2 * float(distance[self.mesh.outline[:, 2]].min())

    def _exponent(self, point: Point, values: Array) -> float | None:
        """That with which the values grow towards a point, if they do."""
        distance, smallest = self._around(point)
        radii = smallest * np.geomspace(26, 590, 12)
        found = []
        for chain in smooth_chains(self.mesh, self.sides):
            for nodes in np.split(chain.nodes[1::2], [np.argmin(distance[chain.nodes[::2]])]):
                if len(nodes) and distance[nodes].min() < 2 * smallest:
                    found.append((distance[nodes], values[nodes], self.size[nodes]))
        for angle in () if self.edge else np.linspace(0, 2 * np.pi, 24, endpoint=False):
            ray = point + radii[:, None] * [np.cos(angle), np.sin(angle)]
            along, inside = interpolate(self.mesh, np.column_stack([values, self.size]), ray)
            found += [(radii, along[:, 0], along[:, 1])] * bool(inside.all())
        # Only the direction with the highest values counts, and only if they are more than the larger stresses' noise.
        heights = [np.interp(radii[0], *np.array(sorted(zip(r, v, strict=True))).T) for r, v, _ in found]
        if not found:
            return None
        r, highest, size = found[int(np.argmax(heights))]
        window = (r > 25 * smallest) & (r < 600 * smallest)
        exponent = power_law(r, highest, smallest) if np.all(highest[window] > 0.1 * size[window]) else None
        return exponent if exponent is not None and exponent < -UNDECIDED else None

    def _peaks_along_edges(self, values: Array, clear: Array) -> Iterator[float]:
        """From the mean over each side, since nodal stress wavers between corners and middles."""
        for chain in smooth_chains(self.mesh, self.sides):
            kept = clear[chain.sides].all(axis=1)
            means, middles = (values[chain.sides] @ [1, 1, 4] / 6)[kept], chain.position[1::2][kept]
            if not self.is_stress or len(means) < 4:
                yield values[chain.sides[kept]].max(initial=-np.inf)
                continue
            top = int(np.argmax(means))
            near = slice(max(min(top - 2, len(means) - 4), 0), max(top + 3, 4))
            start, end = chain.position[2 * np.flatnonzero(kept)[top] + np.array([0, 2])]
            parabola = np.polynomial.Polynomial.fit(middles[near], means[near], 2)
            yield float(parabola(np.linspace(start, end, 21)).max())
