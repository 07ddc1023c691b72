"""A press fit written as a custom model.

A custom contact's friction acts in every step, and ideal assembly has none, so the twin has no friction. It then
carries no torque or force, and gives only what a press fit reads without them. Of a range of fits it is the loosest.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import press_fit_theory as theory
from combined_cases import parts_of
from helpers import quantity

import jointlab

MATERIAL_KEYS = ("E", "nu", "density", "expansion", "yield_strength", "hardening")
CHILL = 600  # K, which takes the shaft clear of the hub while the rings go on


def can_state(case):
    if case["model"] != "press_fit" or "assembly" in case or "taper" in case:
        return False
    # A custom model's rough layer lies in every contact, and a press fit's rings are smooth.
    return not ("rings" in case and "contact" in case)


def _point(radius, z, edge=None, **more):
    return {"at": [float(radius), float(z)], **({"edge": edge} if edge else {}), **more}


def _left_face(inner, outer, z):
    """Outwards, with a speck in its middle to hold the part along the axis. No force passes through it."""
    middle, speck = (inner + outer) / 2, (outer - inner) / 100
    return [_point(middle - speck, z, "held"), _point(middle + speck, z)]


def _groove(case, start):
    radius, groove = case["diameter"] / 2, case["shaft"]["groove"]
    arc = (groove["width"] ** 2 / 4 + groove["depth"] ** 2) / (2 * groove["depth"])
    return _point(radius, start, centre=[radius - groove["depth"] + arc, start + groove["width"] / 2])


def _shaft_outline(case):
    shaft, radius, (left, right) = case["shaft"], case["diameter"] / 2, theory.overhangs(case)
    bore, beside = shaft.get("bore", 0) / 2, radius - shaft.get("seat", {}).get("height", 0)
    (start, end), far = theory.seat_span(case), case["length"] + right

    points = [_point(bore, -left), *_left_face(bore, beside, -left)]
    if "seat" in shaft:
        points += [_point(beside, -left), _point(beside, start, fillet=shaft["seat"]["radius"])]
    elif theory.has_groove(case, "left"):
        points += [_point(radius, -left), _groove(case, start - shaft["groove"]["width"])]
    points.append(_point(radius, start, "seat"))
    if "seat" in shaft:
        points += [_point(radius, end), _point(beside, end, fillet=shaft["seat"]["radius"])]
    elif theory.has_groove(case, "right"):
        points += [_groove(case, end), _point(radius, end + shaft["groove"]["width"])]
    if shoulder := shaft.get("shoulder"):
        points += [_point(beside, far, fillet=shoulder["radius"]), _point(shoulder["diameter"] / 2, far)]
        beside, far = shoulder["diameter"] / 2, far + shoulder["length"]
    return [*points, _point(beside, far), _point(bore, far, "bore")]


def _hub_outline(case):
    hub, radius, length, steps = case["hub"], case["diameter"] / 2, case["length"], theory.hub_steps(case)
    points = _left_face(radius, steps[0][2] / 2, 0)
    for start, end, diameter in steps:
        points += [_point(diameter / 2, start, "outside"), _point(diameter / 2, end)]
    if size := hub.get("chamfer"):
        right = [_point(radius + size, length), _point(radius, length - size, "bore")]
        return [*points, *right, _point(radius, size), _point(radius + size, 0)]
    rounding = {"fillet": hub["edge_radius"], "corner": "bore"} if "edge_radius" in hub else {}
    return [*points, _point(radius, length, "bore", **rounding), _point(radius, 0, **rounding)]


def _ring_outline(inner, outer, length):
    corners = [_point(outer, 0, "outside"), _point(outer, length), _point(inner, length, "bore"), _point(inner, 0)]
    return [*_left_face(inner, outer, 0), *corners]


@dataclass(frozen=True)
class Step:
    warming: tuple[float, ...]
    running: tuple[str, ...] = ()
    is_service: bool = False
    is_joined: bool = True


class Twin:
    def __init__(self, case):
        self.fit, self.parts = case, parts_of(case)
        self.outermost = list(self.parts)[-1]
        self.middle = float(np.mean(theory.bearing_span(case)))
        self.hub_diameter = next(size for _, end, size in theory.hub_steps(case) if self.middle <= end)
        self.discs = dict(zip(self.parts, theory.discs_of(case, self.hub_diameter), strict=True))
        self.as_made = [least for least, _ in theory.limits(case)]
        self.effective = np.subtract(self.as_made, theory.smoothing_losses(case)).tolist()
        self.steps = dict(enumerate(self._life(), start=1))
        self.joined = [number for number, step in self.steps.items() if step.is_joined]
        self.in_service = [number for number, step in self.steps.items() if step.is_service]

    def _life(self):
        cold, extremes = (0,) * len(self.parts), theory.extremes(self.fit)
        remembers = self.fit.get("plasticity")
        if remembers and "rings" in self.fit:
            yield Step((-CHILL, *cold[1:]), is_joined=False)
        yield Step(cold)
        if remembers and extremes[1:]:  # what yields at either extreme is still there at the other
            extremes = [*extremes, extremes[0]]
        loads = tuple(key for key in theory.SERVICE_LOADS if key in self.fit)
        rests = bool(loads)
        for warming in extremes:
            yield from [Step(warming)] * (rests and any(warming))
            yield from (Step(warming, some) for count in range(1, len(loads)) for some in combinations(loads, count))
            yield Step(warming, loads, is_service=True)
            yield from [Step(warming)] * bool(rests and remembers)

    def _bodies(self):
        outlines = {"shaft": _shaft_outline(self.fit), "hub": _hub_outline(self.fit)}
        for name, part in self.parts.items():
            disc = self.discs[name]
            outline = outlines.get(name) or _ring_outline(disc.inner, disc.outer, self.fit["length"])
            yield name, {key: part[key] for key in MATERIAL_KEYS if key in part} | {"outline": outline}

    def _contacts(self):
        names = list(self.parts)
        interferences = self.as_made if "contact" in self.fit else self.effective
        for inner, outer, interference in zip(names, names[1:], interferences, strict=False):
            seat = "shaft.seat" if inner == "shaft" else f"{inner}.outside"
            yield {"between": [seat, f"{outer}.bore"], "overlap": interference / 2}

    def _loads(self):
        for number, step in self.steps.items():
            for name, rise in zip(self.parts, step.warming, strict=True):
                if rise or name == "hub":  # a step exists only if a load names it
                    yield {"on": name, "heating": str(rise), "steps": [number]}
        places = {
            "speed": ("speed", list(self.parts)),
            "bore_pressure": ("pressure", "shaft.bore"),
            "outer_pressure": ("pressure", f"{self.outermost}.outside"),
        }
        for key, (kind, place) in places.items():
            if steps := [number for number, step in self.steps.items() if key in step.running]:
                yield {"on": place, kind: self.fit[key], "steps": steps}

    def _lame_pressure(self, step):
        """The twin's formula, where a thin elastic disc is all that the handbook takes."""
        fit = self.fit
        if fit.get("plasticity") or ("rings" in fit and min(theory.overhangs(fit)) < 0):
            return {}
        bores = theory.in_service(fit, self.hub_diameter, self.effective, step.warming)
        return {"formula": f"{-bores[1].radial!r} MPa"} if bores else {}

    def _quantities(self):
        at_the_seat = [self.fit["diameter"] / 2, self.middle]
        for number in self.in_service:
            mid_pressure = quantity("pressure", "value", "hub.bore", at=at_the_seat, step=number)
            yield f"mid_pressure_{number}", mid_pressure | self._lame_pressure(self.steps[number])
            for name in list(self.parts)[1:]:
                yield f"{name}_force_{number}", quantity("pressure", "total", f"{name}.bore", "N", step=number)
        for number in self.joined:
            yield f"hoop_stress_{number}", quantity("stress_zz", "value", "hub", at=at_the_seat, step=number)
        places = {"outside": (self.outermost, self.discs[self.outermost].outer)}
        if bore := self.discs["shaft"].inner:
            places["bore"] = ("shaft", bore)
        for word, (name, radius) in places.items():
            yield f"{word}_growth", quantity("ux", "value", name, "mm", at=[radius, self.middle], step=self.joined[0])

    def _rough_layer(self):
        """The press fit's default: it takes the smoothing loss at the formula's pressure at rest."""
        at_rest = dict.fromkeys((*theory.SERVICE_LOADS, "fit", "shaft.temperature", "hub.temperature"))
        result = jointlab.run(self.fit, at_rest | {"interference": self.as_made[0]}, fe=False)
        pressure = result["mean_pressure" if "steps" in self.fit["hub"] else "mid_pressure"].formula
        return {"closure": theory.smoothing_losses(self.fit)[0] / 2, "pressure": pressure}

    def case(self):
        case = {
            "model": "custom",
            "kind": "axisymmetric",
            "bodies": dict(self._bodies()),
            "supports": [{"on": f"{name}.held", "fix": "y"} for name in self.parts],
            "contacts": list(self._contacts()),
            "loads": list(self._loads()),
            "quantities": dict(self._quantities()),
        }
        if "contact" in self.fit:
            case["rough_layer"] = self._rough_layer()
        return case | {key: self.fit[key] for key in ("tolerance", "plasticity", "contact") if key in self.fit}

    def counterparts(self):
        """For a quantity of the press fit: the twin's over its steps, their factor, and how the worst is picked."""
        start, end = theory.bearing_span(self.fit)
        found = {"mid_pressure": ([f"mid_pressure_{number}" for number in self.in_service], 1, min)}
        for name in list(self.parts)[1:]:
            area = 2 * np.pi * self.discs[name].inner * (end - start if name == "hub" else self.fit["length"])
            forces = [f"{name}_force_{number}" for number in self.in_service]
            found["mean_pressure" if name == "hub" else f"{name}_pressure"] = (forces, 1 / area, min)
        if all(least == greatest for least, greatest in theory.limits(self.fit)):  # else another corner governs
            found["hub_hoop_stress"] = ([f"hoop_stress_{number}" for number in self.joined], 1, max)
            found["outer_diameter_change"] = (["outside_growth"], 2, max)
            found["bore_change"] = (["bore_growth"], 2, max)
        return found
