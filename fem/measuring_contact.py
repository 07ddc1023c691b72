"""Reading pressure and slip from a solved stage."""

import math
from collections.abc import Iterator

import numpy as np

from jointlab.analytic.handbook import Curve
from jointlab.analytic.inputs import Array
from jointlab.fem import contact_edge
from jointlab.fem.elasticity import traction_load
from jointlab.fem.loads import split
from jointlab.fem.probe import Probe
from jointlab.fem.profile import OPEN, Seam
from jointlab.fem.reading import Reading
from jointlab.fem.stage import Stage
from jointlab.meshes.chains import smooth_chains


def _contact_edges(stage: Stage, place: str) -> dict[int, str]:
    """For each interface, those of a place's edges that belong to it."""
    (part, names), found = split(place), {}
    for index, interface in enumerate(stage.assembly.interfaces):
        sides = [split(side) for side in (interface.first, interface.second) if isinstance(side, str)]
        own = [
            n for owner, edges in sides if owner == part for n in edges.split("+") if not names or n in names.split("+")
        ]
        if own:
            found[index] = f"{part}.{'+'.join(own)}"
    return found


def _seams(stage: Stage, probe: Probe) -> Iterator[tuple[Seam, Array]]:
    """Each seam, and which of its points lie on the probe's edges."""
    places: dict[int, list[str]] = {}
    for place in probe.on:
        for index, own in _contact_edges(stage, place).items():
            places.setdefault(index, []).append(own)
    for index, edges in places.items():
        chains = [chain for place in edges for chain in smooth_chains(*stage.structure.sides(place))]
        for seam in stage.seams(index):
            within = np.zeros(len(seam.position), dtype=bool)
            for chain in chains:
                position, distance = chain.project(seam.points @ [1, 1j])
                is_beside = np.abs(position - chain.length / 2) <= chain.length * (0.5 + 1e-9)
                within |= is_beside & (np.abs(distance) <= 2 * np.abs(seam.gap) + 1e-3 * chain.length)
            if within.sum() > 2:
                yield seam, within


def measure(stage: Stage, probe: Probe) -> Reading:
    seams = list(_seams(stage, probe))
    if not seams:
        return Reading(0.0, "")
    if probe.field == "slip":
        return _slip(stage, probe, seams)
    force = sum(seam.profile().side_forces()[0][within[1::2]].sum() for seam, within in seams)
    places = dict.fromkeys(edges for place in probe.on for edges in _contact_edges(stage, place).values())
    area = sum(
        traction_load(m, stage.assembly.kind, s, lambda x, y: (1,)).sum() for m, s in map(stage.structure.sides, places)
    )
    if probe.take in ("mean", "total"):
        return Reading(force / area if probe.take == "mean" else force, "")
    if probe.take == "max":
        return max((_peak(stage, *each) for each in seams), key=lambda r: (-(r.exponent or 0), r.value))
    if probe.take == "min":
        least = min(seam.profile().at(seam.position[within]).min() for seam, within in seams)
        opens = any((seam.status[within] == OPEN)[1::2].any() for seam, within in seams)
        return Reading(0.0 if opens else least, "", abs(force) / area)
    seam, position = _foot(probe, seams)
    for end in () if seam.is_rough or stage.bounds_pressure else (0, -1):
        if abs(position - seam.position[end]) < 1e-6 * np.ptp(seam.position) and _is_deep(stage, seam, end):
            exponent = contact_edge.exponent_at(seam.profile(), end)
            if exponent is not None and exponent < -contact_edge.UNDECIDED:
                return Reading(float(seam.profile().at(position)[0]), "", exponent=exponent)
    return Reading(float(seam.profile().at(position)[0]), "", abs(force) / area)


def _foot(probe: Probe, seams: list[tuple[Seam, Array]]) -> tuple[Seam, float]:
    """The seam nearest to the probe's point, and the position along it."""
    point = complex(*probe.at or (0, 0))
    seam = min((seam for seam, _ in seams), key=lambda seam: np.abs(seam.points @ [1, 1j] - point).min())
    start, chords = seam.points[:-1] @ [1, 1j], np.diff(seam.points @ [1, 1j])
    along = np.clip(((point - start) / chords).real, 0, 1)
    nearest = np.abs(start + along * chords - point).argmin()
    return seam, float(seam.position[nearest] + along[nearest] * np.diff(seam.position)[nearest])


def _is_deep(stage: Stage, seam: Seam, end: int) -> bool:
    spots = [spot for part in stage.assembly.parts if part.sizing for spot in part.sizing.spots if spot.deep]
    return any(math.dist(spot.low, seam.points[end]) < 1e-5 * np.ptp(seam.position) for spot in spots)


def _peak(stage: Stage, seam: Seam, within: Array) -> Reading:
    if seam.is_rough:
        return contact_edge.rough_peak(seam.profile(), within)
    sharp = [_is_deep(stage, seam, end) and bool(within[end]) for end in (0, -1)]
    has_spread = [
        seam.force[0, end] > 0 and seam.gap[end] > seam.gap.min() + 1e-9 * np.ptp(seam.position) for end in (0, -1)
    ]
    is_cut_short = any(has_spread) and math.dist(*seam.points[[0, -1]]) > 0
    doubt = "contact runs to the end of the edges that are named; name more of them" if is_cut_short else ""
    if any(sharp) and stage.bounds_pressure:
        return contact_edge.yielded_peak(seam.profile(), within)
    return contact_edge.graded_peak(seam.profile(), sharp, [True, True], within, doubt)


def _slip(stage: Stage, probe: Probe, seams: list[tuple[Seam, Array]]) -> Reading:
    """How far the surfaces have moved past each other, where they touch."""
    scale = 0.01 * float(np.abs(stage.displacement).mean())
    if probe.take == "value":
        seam, position = _foot(probe, seams)
        return Reading(float(np.interp(position, seam.position, np.linalg.norm(seam.slid, axis=0))), "", scale)
    touching = [(seam, within & (seam.status != OPEN)) for seam, within in seams]
    slip = np.concatenate([np.linalg.norm(seam.slid, axis=0)[kept] for seam, kept in touching])
    if not len(slip):
        return Reading(0.0, "")
    mean = np.average(slip, weights=np.concatenate([seam.area[kept] for seam, kept in touching]) + 1e-300)
    return Reading(float({"max": slip.max(), "min": slip.min(), "mean": mean}[probe.take]), "", scale)


def curves(stage: Stage) -> dict[str, Curve]:
    """Pressure, shear and slip along each interface."""
    found = {}
    for index in range(len(stage.assembly.interfaces)):
        rows, start = [], 0.0
        for seam in stage.seams(index):
            pressure, shear = (np.divide(*seam.profile(component).side_forces()) for component in (0, 1))
            distance = start + seam.position[1::2] - seam.position[0]
            rows.append([distance, *seam.points[1::2].T, pressure, shear, np.linalg.norm(seam.slid[:, 1::2], axis=0)])
            start += np.ptp(seam.position)
        heads = ("along [mm]", "x [mm]", "y [mm]", "pressure [MPa]", "shear [MPa]", "slip [mm]")
        found[f"contact_{index + 1}"] = dict(zip(heads, np.hstack(rows), strict=True))
    return found
