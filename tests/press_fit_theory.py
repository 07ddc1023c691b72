"""Lamé's rings and beam theory for a press fit's case, worked out afresh so that jointlab can be held to them."""

from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from combined_cases import ROOM_TEMPERATURE, ends, parts_of

import jointlab

SMOOTHING = 0.4  # the share of both Rz that an interference loses
CONE_OVERRUN = 0.1  # diameters beyond the hub, from where the shaft is a cylinder
SERVICE_LOADS = ("speed", "bore_pressure", "outer_pressure")


def von_mises(radial, hoop, axial=0):
    return np.sqrt(((radial - hoop) ** 2 + (hoop - axial) ** 2 + (axial - radial) ** 2) / 2)


@dataclass(frozen=True)
class Disc:
    """In plane stress, σr = A − B/r² and σθ = A + B/r², with the terms of spin.

    Each field is a row that multiplies (A, B, 1).
    """

    part: dict
    inner: float
    outer: float
    warming: float = 0
    speed: float = 0

    def _spin(self, radius):
        """ρ·ω²·r²/8, in MPa."""
        return 1e-12 * self.part["density"] * (self.speed * np.pi / 30 * radius) ** 2 / 8

    def radial(self, radius):
        return np.array([1, -(radius**-2) if radius else 0, -(3 + self.part["nu"]) * self._spin(radius)])

    def hoop(self, radius):
        return np.array([1, radius**-2 if radius else 0, -(1 + 3 * self.part["nu"]) * self._spin(radius)])

    def growth(self, radius):
        """Of the diameter."""
        elastic = (self.hoop(radius) - self.part["nu"] * self.radial(radius)) / self.part["E"]
        return 2 * radius * (elastic + np.array([0, 0, self.part["expansion"] * self.warming]))


@dataclass(frozen=True)
class Bore:
    """The state at a disc's inner radius."""

    radial: float
    hoop: float
    growth: float


def nested(discs, interferences, inside=0, outside=0):
    """The bore of each of some discs that are fitted into each other, or None if a seat is open."""

    def row(index, field, value=0):
        whole = np.zeros(2 * len(discs) + 1)
        whole[2 * index : 2 * index + 2] = field[:2]
        whole[-1] = field[2] - value
        return whole

    first, last = discs[0], discs[-1]
    rows = [
        row(0, first.radial(first.inner), -inside) if first.inner else row(0, [0, 1, 0]),
        row(len(discs) - 1, last.radial(last.outer), -outside),
    ]
    for index, (inner, outer) in enumerate(pairwise(discs)):
        radius = inner.outer
        rows.append(row(index + 1, outer.radial(radius)) - row(index, inner.radial(radius)))
        rows.append(row(index + 1, outer.growth(radius), interferences[index]) - row(index, inner.growth(radius)))
    system = np.array(rows)
    constants = np.linalg.solve(system[:, :-1], -system[:, -1]).reshape(-1, 2)
    bores = [
        Bore(*(float(field(disc.inner) @ [*own, 1]) for field in (disc.radial, disc.hoop, disc.growth)))
        for disc, own in zip(discs, constants, strict=True)
    ]
    return bores if all(bore.radial < 0 for bore in bores[1:]) else None


def seat_limits(case):
    """The least and the greatest interference as made. A drive-up's is that on the hub with its rings on."""
    if "drive_up" in case:
        return tuple(case["taper"] * travel for travel in ends(case["drive_up"]))
    if "fit" in case:  # ISO 286's tables are no matter of theory
        bare = {key: case[key] for key in ("model", "diameter", "length", "fit")}
        bare |= {"material": "steel", "hub": {"outer_diameter": 2 * case["diameter"]}}
        result = jointlab.run(bare, fe=False)
        return result["least_interference"].formula, result["greatest_interference"].formula
    return ends(case["interference"])


def limits(case):
    """Of the seat, and then of each ring."""
    return [seat_limits(case), *(ends(ring["interference"]) for ring in case.get("rings", ()))]


def smoothing_losses(case):
    parts = parts_of(case).values()
    return [SMOOTHING * (a.get("roughness", 0) + b.get("roughness", 0)) / 1000 for a, b in pairwise(parts)]


def extremes(case):
    """Each part's rise in temperature, when all are coldest and when all are hottest."""
    ranges = [ends(part.get("temperature", ROOM_TEMPERATURE)) for part in parts_of(case).values()]
    return list(dict.fromkeys(tuple(limits[end] - ROOM_TEMPERATURE for limits in ranges) for end in (0, 1)))


def hub_steps(case):
    """The z at which each step starts and ends, and its outer diameter."""
    steps = case["hub"].get("steps") or [{"length": case["length"], "outer_diameter": case["hub"]["outer_diameter"]}]
    faces = [0, *np.cumsum([step["length"] for step in steps[:-1]]).tolist(), case["length"]]
    return [(*span, step["outer_diameter"]) for span, step in zip(pairwise(faces), steps, strict=True)]


def overhangs(case):
    return case["shaft"]["overhang_left"], case["shaft"]["overhang_right"]


def bearing_span(case):
    """Where the shaft lies within the hub."""
    left, right = overhangs(case)
    return max(-left, 0), case["length"] + min(right, 0)


def seat_span(case):
    """Where the shaft has its full diameter."""
    shaft, length, (left, right) = case["shaft"], case["length"], overhangs(case)
    if seat := shaft.get("seat"):
        return (length - seat["length"]) / 2, (length + seat["length"]) / 2
    groove = shaft.get("groove", {})
    start = groove["undercut"] if has_groove(case, "left") else -left
    end = length - groove["undercut"] if has_groove(case, "right") else length + right
    return start, end


def has_groove(case, side):
    return case["shaft"].get("groove", {}).get("side") in (side, "both")


def touching_length(case):
    inset = case["hub"].get("chamfer") or case["hub"].get("edge_radius", 0)
    start, end = seat_span(case)
    return min(end, case["length"] - inset) - max(start, inset)


def discs_of(case, hub_diameter, warming=None, speed=0):
    parts = list(parts_of(case).values())
    diameters = [case["shaft"].get("bore", 0), case["diameter"], hub_diameter]
    diameters += [ring["outer_diameter"] for ring in parts[2:]]
    return [
        Disc(part, inner / 2, outer / 2, rise, speed)
        for part, (inner, outer), rise in zip(parts, pairwise(diameters), warming or [0] * len(parts), strict=True)
    ]


def in_service(case, hub_diameter, interferences, warming):
    discs = discs_of(case, hub_diameter, warming, case.get("speed", 0))
    return nested(discs, interferences, case.get("bore_pressure", 0), case.get("outer_pressure", 0))


def bores_through_life(case, hub_diameter, losses):
    """Each part's name with its bore, in each corner and each state in which no seat is open."""
    names, cold = list(parts_of(case)), discs_of(case, hub_diameter)
    for corner in product(*map(set, limits(case))):
        interferences = np.subtract(corner, losses)
        if "rings" in case and (ringed := nested(cold[1:], interferences[1:])):
            yield from zip(names[1:], ringed, strict=True)
            if "drive_up" in case:
                interferences[0] += ringed[0].growth
        states = [nested(cold, interferences)]
        for warming in extremes(case):
            states.append(nested(discs_of(case, hub_diameter, warming), interferences))
            states.append(in_service(case, hub_diameter, interferences, warming))
        for bores in filter(None, states):
            yield from zip(names, bores, strict=True)


def _greatest(case, hub_diameter, losses, stress):
    greatest = dict.fromkeys(parts_of(case), 0.0)
    for name, bore in bores_through_life(case, hub_diameter, losses):
        greatest[name] = max(greatest[name], stress(name, bore))
    return greatest


def lame_stresses(case):
    """Each part's greatest von Mises stress, as a stack of thin discs."""
    steps = [
        _greatest(case, diameter, smoothing_losses(case), lambda name, bore: von_mises(bore.radial, bore.hoop))
        for start, _, diameter in hub_steps(case)
        if start < bearing_span(case)[1]
    ]
    return {name: max(step[name] for step in steps) for name in parts_of(case)}


def least_solid_stresses(case):
    """What is left of Lamé's stresses as a bound for real solids, in which neighbouring discs help each other."""
    losses = smoothing_losses(case)
    losses[0] *= 1.5  # a rough layer closes further where service raises the pressure

    def stress(name, bore):
        # Friction adds an axial stress, at best midway between the others. Over a solid section it has no mean.
        is_solid = name == "shaft" and not case["shaft"].get("bore")
        return von_mises(bore.radial, bore.hoop, 0 if is_solid else (bore.radial + bore.hoop) / 2)

    # The load on the seat spreads over the whole hub, and along the shaft for about half its radius.
    start, end = bearing_span(case)
    reach = sum(np.clip(overhang, 0, case["diameter"] / 4) for overhang in overhangs(case))
    lengths = dict.fromkeys(parts_of(case), case["length"]) | {"shaft": end - start + reach}
    steps = [_greatest(case, diameter, losses, stress) for *_, diameter in hub_steps(case)]
    return {name: min(step[name] for step in steps) * touching_length(case) / lengths[name] for name in lengths}


def _free_sections(case):
    """The side (−1 or 1), the z and the diameter of the shaft at its supports and in its grooves."""
    shaft, length = case["shaft"], case["length"]
    middle = np.mean(bearing_span(case))
    beside = zip((-1, 1), ("left", "right"), (0, length), overhangs(case), seat_span(case), strict=True)
    for side, word, face, overhang, seat_end in beside:
        if overhang <= 0:
            continue
        cone_end = face + side * CONE_OVERRUN * case["diameter"]
        if side > 0:  # a cone runs on to the end of any feature, so this is the most that it can have grown
            cone_end += max(shaft.get("groove", {}).get("width", 0), seat_end - face if "seat" in shaft else 0)
        diameter = case["diameter"] + case.get("taper", 0) * ((seat_end if "seat" in shaft else cone_end) - middle)
        yield side, face + side * overhang, diameter - 2 * shaft.get("seat", {}).get("height", 0)
        if has_groove(case, word):
            root = seat_end + side * shaft["groove"]["width"] / 2
            yield side, root, case["diameter"] + case.get("taper", 0) * (root - middle) - 2 * shaft["groove"]["depth"]


def beam_stress(case):
    """The shaft's greatest nominal von Mises stress beside the hub."""
    bore, supports = case["shaft"].get("bore", 0), sum(overhang > 0 for overhang in overhangs(case))
    start, end, _ = max(hub_steps(case), key=lambda step: step[2])
    greatest = 0.0
    for side, z, diameter in _free_sections(case):
        area = np.pi * (diameter**2 - bore**2) / 4
        section_modulus = np.pi * (diameter**4 - bore**4) / (32 * diameter)
        # Positive moments stretch the side at 0°, which a force towards it shortens.
        by_force = -case.get("radial_force", 0) * abs(z - (start + end) / 2)
        by_tilting = side * 1000 * case.get("tilting_moment", 0)
        moment = 1000 * case.get("bending_moment", 0) + (by_force + by_tilting) / supports
        normal = abs(moment) / section_modulus + case.get("axial_force", 0) / area
        shear = 1000 * case.get("torque", 0) / (2 * section_modulus)
        greatest = max(greatest, float(np.sqrt(normal**2 + 3 * shear**2)))
    return greatest
