"""Seeded cases that combine up to four features of a model, since features that are right alone can be wrong together.

A feature changes the case in place, and has a generator of its own, so its values do not depend on its company.
Features are applied in the order in which they are listed: materials, shapes, sizes, joining, and then loads.
"""

import zlib
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
from helpers import CLAMP, DISC, IMPACT, KEY, TOOTH, quantity, rectangle_outline

TOLERANCE = 0.03
ROOM_TEMPERATURE = 20
USUAL_PRESSURE = 70  # MPa, on a seat of these proportions

STEEL = {"material": "steel", "E": 210_000, "nu": 0.3, "density": 7850, "expansion": 11.5e-6}
ALUMINIUM = {"material": "aluminium", "E": 70_000, "nu": 0.33, "density": 2700, "expansion": 23e-6}
BRONZE = {"material": "bronze", "E": 105_000, "nu": 0.34, "density": 8800, "expansion": 18e-6}


def between(rng, low, high):
    """To three digits, so that a case is easy to read and to type."""
    return float(f"{rng.uniform(low, high):.3g}")


def one_of(rng, *choices):
    return choices[rng.integers(len(choices))]


def ends(value):
    return tuple(value) if isinstance(value, list | tuple) else (value, value)


def parts_of(case):
    """A press fit's parts by name, from the inside out."""
    rings = {f"ring_{number}": ring for number, ring in enumerate(case.get("rings", ()), start=1)}
    return {"shaft": case["shaft"], "hub": case["hub"], **rings}


# The press fit


def plain_press_fit(rng):
    d = int(rng.integers(25, 121))
    overhang = between(rng, 0.5 * d, 0.9 * d)
    shaft = {"overhang_left": overhang, "overhang_right": overhang, "yield_strength": one_of(rng, 235, 355, 500)}
    if rng.random() < 0.25:
        shaft["bore"] = between(rng, 0.3 * d, 0.55 * d)
    hub = {"outer_diameter": between(rng, 1.5 * d, 2.1 * d), "yield_strength": one_of(rng, 235, 355, 500)}
    return {
        "diameter": d,
        "length": between(rng, 0.7 * d, 1.3 * d),
        "interference": between(rng, 9e-4 * d, 1.4e-3 * d),
        "friction": between(rng, 0.12, 0.25),
        "slip_safety": one_of(rng, 1, 1.5, 2),
        "yield_safety": one_of(rng, 1, 1.2),
        "shaft": STEEL | shaft,
        "hub": STEEL | hub,
    }


def _usual_slip_force(case):
    return case["friction"] * USUAL_PRESSURE * np.pi * case["diameter"] * case["length"]


def _moment_for(case, stress):
    """In N·m, for a nominal bending stress in a solid shaft."""
    return stress * np.pi * case["diameter"] ** 3 / 32_000


def rings(case, rng):
    inner = case["hub"]["outer_diameter"]
    least = between(rng, 4e-4 * inner, 6e-4 * inner)
    ring = {
        "outer_diameter": between(rng, 1.25 * inner, 1.5 * inner),
        "interference": [least, between(rng, 1.2 * least, 1.6 * least)],
        "yield_strength": one_of(rng, 235, 500),
    }
    case["rings"] = [STEEL | ring]


def temperature_range(case, rng):
    """Either the hub or the shaft expands more, so either end of the range may be the loose one."""
    name, material = one_of(rng, ("hub", ALUMINIUM), ("hub", BRONZE), ("shaft", BRONZE))
    case[name] |= material
    coldest, hottest = between(rng, -30, 0), between(rng, 50, 70)
    for part in parts_of(case).values():
        part["temperature"] = [coldest, hottest]
    case["shaft"]["temperature"] = [coldest, hottest + round(rng.uniform(-8, 8))]


def unequal_overhangs(case, rng):
    d = case["diameter"]
    case["shaft"]["overhang_left"] = between(rng, 0.25 * d, 0.4 * d)
    case["shaft"]["overhang_right"] = between(rng, 0.8 * d, 1.5 * d)


def insert(case, rng):
    """It ends short of the hub's left face. It is flush with the right one, unless that overhang was asked for."""
    shaft = case["shaft"]
    if shaft["overhang_left"] == shaft["overhang_right"]:
        shaft["overhang_right"] = 0
    shaft["overhang_left"] = -between(rng, 0.15 * case["length"], 0.3 * case["length"])


def radial_force(case, rng):
    """On an overhung wheel, whose support is on the right."""
    d, shaft = case["diameter"], case["shaft"]
    shaft["overhang_left"] = min(shaft["overhang_left"], 0)
    shaft["overhang_right"] = between(rng, 0.8 * d, 4 * d)
    arm = case["length"] / 2 + shaft["overhang_right"]
    force = 1000 * _moment_for(case, rng.uniform(40, 160)) / arm
    case["radial_force"] = round(force)


def stepped_hub(case, rng):
    outside = case["hub"].pop("outer_diameter")
    first = between(rng, 0.3 * case["length"], 0.45 * case["length"])
    steps = [
        {"length": first, "outer_diameter": outside},
        {"length": round(case["length"] - first, 6), "outer_diameter": between(rng, 1.2 * outside, 1.5 * outside)},
    ]
    case["hub"]["steps"] = one_of(rng, steps, steps[::-1])


def edge_radius(case, rng):
    case["hub"]["edge_radius"] = between(rng, 0.015 * case["diameter"], 0.04 * case["diameter"])


def chamfer(case, rng):
    case["hub"]["chamfer"] = between(rng, 0.015 * case["diameter"], 0.04 * case["diameter"])


def groove(case, rng):
    width = between(rng, 0.1 * case["diameter"], 0.16 * case["diameter"])
    sides = ("both", "both", "left", "right") if case["shaft"]["overhang_left"] > 0 else ("right",)
    case["shaft"]["groove"] = {
        "width": width,
        "depth": between(rng, 0.2 * width, 0.4 * width),
        "undercut": between(rng, 0.1 * width, 0.3 * width),
        "side": one_of(rng, *sides),
    }


def seat(case, rng):
    length, height = case["length"], between(rng, 0.03 * case["diameter"], 0.05 * case["diameter"])
    longest = 1.1 if case["shaft"]["overhang_left"] > 0 else 0.86  # its fillet must end on the shaft
    case["shaft"]["seat"] = {
        "length": between(rng, 0.8 * length, longest * length),
        "height": height,
        "radius": between(rng, 0.4 * height, 0.9 * height),
    }


def shoulder(case, rng):
    d = case["diameter"]
    case["shaft"]["shoulder"] = {"diameter": between(rng, 1.3 * d, 1.45 * d), "length": d / 2, "radius": d / 25}


def fit_range(case, rng):
    limits = [between(rng, 0.6 * case["interference"], 0.8 * case["interference"]), case.pop("interference")]
    case |= one_of(rng, {"interference": limits}, {"fit": "H7/s6"}, {"fit": "H7/u6"})


def _perhaps_driven_up(case, rng):
    if "interference" in case and rng.random() < 0.5:
        case["drive_up"] = np.round(np.divide(case.pop("interference"), case["taper"]), 4).tolist()


def locking_cone(case, rng):
    case["taper"] = one_of(rng, 1 / 10, 1 / 20, 1 / 50)
    _perhaps_driven_up(case, rng)


def cone_with_nut(case, rng):
    """Oiled, and so steep that friction does not hold it on."""
    case["taper"] = 1 / 5
    case["friction"] = between(rng, 0.07, 0.095)
    _perhaps_driven_up(case, rng)


def rough(case, rng):
    case["contact"] = "rough"
    for name in ("shaft", "hub"):
        case[name]["roughness"] = between(rng, 2, 6.3)


def plasticity(case, rng):
    """The hub is near yield from the fit alone, or somewhat past it."""
    hub = case["hub"]
    case["plasticity"] = True
    hub["yield_strength"] = between(rng, 7e-4 * hub["E"], 1.1e-3 * hub["E"])
    hub["hardening"] = one_of(rng, 0, hub["E"] / 50)


def heat_assembly(case, rng):
    case["assembly"] = "heat"


def heat_flow(case, rng):
    """Hot enough for the tightest of these fits, for the rings' squeeze, and for some play."""
    outer_parts = list(parts_of(case).values())[1:]
    strain = 2.6e-3 if "fit" in case else 1.4e-3
    strain += 1e-3 * ("rings" in case)
    strain += rng.uniform(5e-4, 1e-3)
    rise = strain / min(part["expansion"] for part in outer_parts)
    case["assembly"] = "heat"
    case["joining"] = {"hub_temperature": ROOM_TEMPERATURE + round(rise)}


def press_assembly(case, rng):
    case["assembly"] = "press"


def torque(case, rng):
    usual = _usual_slip_force(case) * case["diameter"] / 2000
    case["torque"] = between(rng, 0.2 * usual, 0.8 * usual)


def axial_force(case, rng):
    usual = _usual_slip_force(case)
    case["axial_force"] = between(rng, 0.2 * usual, 0.7 * usual)


def speed(case, rng):
    outermost = list(parts_of(case).values())[-1]
    rim = max(step["outer_diameter"] for step in outermost.get("steps", [outermost]))
    rim_speed = rng.uniform(40, 100)  # m/s
    case["speed"] = round(60_000 * rim_speed / (np.pi * rim))


def bore_pressure(case, rng):
    case["shaft"]["bore"] = between(rng, 0.35 * case["diameter"], 0.55 * case["diameter"])
    case["bore_pressure"] = between(rng, 20, 100)


def outer_pressure(case, rng):
    case["outer_pressure"] = between(rng, 10, 50)


def sealing(case, rng):
    case["sealing_pressure"] = between(rng, 20, 70)


def bending_moment(case, rng):
    case["bending_moment"] = between(rng, _moment_for(case, 10), _moment_for(case, 50))


def tilting_moment(case, rng):
    case["tilting_moment"] = one_of(rng, 1, -1) * between(rng, _moment_for(case, 10), _moment_for(case, 45))


# The other models. Each begins as its reference case, with a load and a strength of its own.


def plain_key(rng):
    steel = STEEL | {"yield_strength": between(rng, 350, 600)}
    return KEY | {"wall": between(rng, 2.2, 3.2), "line_load": between(rng, 60, 130), "material": steel}


def whole_key(case, rng):
    del case["line_load"]
    case |= {"shaft_diameter": 49, "key_length": between(rng, 65, 90), "torque": between(rng, 90, 180)}


def refined_frame(case, rng):
    case["frame"] = "refined"


def rough_layer(case, rng):
    case |= {"contact": "rough", "rough_layer": {"closure": between(rng, 0.001, 0.003), "pressure": 50}}


def yielding(case, rng):
    """With hardening, so that an ordinary load stays short of collapse."""
    case["plasticity"] = True
    case["material"] |= {"yield_strength": between(rng, 250, 350), "hardening": 4000}


def plain_impact(rng):
    steel = STEEL | {"yield_strength": between(rng, 1500, 2200)}
    striker = IMPACT["striker"] | steel | {"mass": between(rng, 0.2, 1)}
    return {"velocity": between(rng, 0.5, 3), "striker": striker, "target": dict(steel)}


def rough_spot(case, rng):
    case |= {"contact": "rough", "rough_layer": {"closure": between(rng, 0.001, 0.004), "pressure": 2000}}


def denting(case, rng):
    case["plasticity"] = True
    case["target"]["yield_strength"] = between(rng, 900, 1300)


def plate(case, rng):
    case["target"]["thickness"] = between(rng, 15, 40)


def two_masses(case, rng):
    case["target"]["mass"] = between(rng, 0.3, 3)


def curved_target(case, rng):
    case["target"]["radius"] = between(rng, 40, 200)


def plain_tooth(rng):
    steel = STEEL | {"yield_strength": 650}
    return TOOTH | {"force": between(rng, 3000, 7000), "allowable_bending_stress": 350, "material": steel}


def tapered(case, rng):
    case["tip_thickness"] = between(rng, 3, 6)


def struck(case, rng):
    del case["force"]
    case["impact"] = deepcopy(IMPACT) | {"velocity": between(rng, 0.3, 0.6)}


def load_factor(case, rng):
    case["load_factor"] = between(rng, 1.1, 1.5)


def flank_contact(case, rng):
    case |= {"flank_radius": between(rng, 10, 50), "allowable_contact_stress": 700}


def plain_clamp(rng):
    sizes = {"rope_force": between(rng, 2000, 4000), "allowable_stress": between(rng, 150, 300)}
    return CLAMP | sizes | {"material": STEEL | {"yield_strength": 355}}


def bonded_seat(case, rng):
    case["roughness"] = 0


def light_preload(case, rng):
    """The seat is about to open, or does."""
    case["clamp_ratio"] = between(rng, 2.2, 3.4)


def thin_flange(case, rng):
    case["flange"]["thickness"] = between(rng, 6, 10)


def chosen_fit(case, rng):
    del case["fit"]


def plain_disc(rng):
    return DISC | {"working_torque": between(rng, 100, 220), "material": STEEL | {"yield_strength": 355}}


def preload(case, rng):
    case["preload"] = between(rng, 3000, 9000)


def cutting(case, rng):
    case["cutting_force"] = between(rng, 500, 1200)


def dowels(case, rng):
    case["dowels"] = {"count": 2, "diameter": 6, "circle": 96, "allowable_stress": between(rng, 40, 90)}


def thin_disc(case, rng):
    case["disc"]["thickness"] = between(rng, 3, 5)


def rough_faces(case, rng):
    case |= {"contact": "rough", "rough_layer": {"closure": between(rng, 0.001, 0.003), "pressure": 10}}


def _read_in_step(case, step):
    """At the collar's bore, on the plane of symmetry, where no edge makes a stress singular."""
    place = case["bodies"]["collar"]["outline"][0]["at"]
    case["quantities"] |= {
        f"collar_von_mises_{step}": quantity("von_mises", "value", "collar", at=place, step=step),
        f"mid_pressure_{step}": quantity("pressure", "value", "collar.left", at=place, step=step),
    }


def plain_custom(rng):
    """Half of a collar on a tube. The first step is the fit, and the second puts pressure into the tube."""
    radius = int(rng.integers(15, 51))
    half_length, outside = between(rng, 0.8 * radius, 1.2 * radius), between(rng, 1.5 * radius, 2 * radius)
    case = {
        "kind": "axisymmetric",
        "bodies": {
            "tube": STEEL | {"outline": rectangle_outline(radius / 2, radius, 0, 2 * half_length)},
            "collar": STEEL | {"outline": rectangle_outline(radius, outside, 0, half_length)},
        },
        "supports": [{"on": ["tube.bottom", "collar.bottom"], "fix": "y"}],
        "contacts": [
            {"between": ["tube.right", "collar.left"], "overlap": between(rng, 9e-4 * radius, 1.3e-3 * radius)}
        ],
        "loads": [{"on": "tube.left", "pressure": between(rng, 30, 90), "steps": [2]}],
        "quantities": {},
    }
    _read_in_step(case, 1)
    _read_in_step(case, 2)
    return case


def further_steps(case, rng):
    """The loads come off, and a pressure squeezes the collar."""
    case["loads"].append({"on": "collar.right", "pressure": between(rng, 10, 40), "steps": [3]})
    _read_in_step(case, 3)


def friction(case, rng):
    case["contacts"][0]["friction"] = between(rng, 0.1, 0.3)


def yielding_collar(case, rng):
    case["plasticity"] = True
    case["bodies"]["tube"]["yield_strength"] = 600
    case["bodies"]["collar"] |= {"yield_strength": between(rng, 150, 220), "hardening": one_of(rng, 0, 4000)}


def heating(case, rng):
    case["loads"].append({"on": "collar", "heating": str(between(rng, -30, 30)), "steps": [2]})


def twisting(case, rng):
    """Only friction can pass it on to the tube, whose far end is clamped."""
    radius, half_length = case["bodies"]["collar"]["outline"][3]["at"]
    coefficient = case["contacts"][0].setdefault("friction", 0.2)
    usual = coefficient * USUAL_PRESSURE * 2 * np.pi * radius**2 * half_length / 1000
    size = between(rng, 0.1 * usual, 0.25 * usual)
    case["supports"].append({"on": "tube.top", "fix": "all"})
    case["loads"].append({"on": "collar.right", "torque": size, "steps": [2]})


def spinning(case, rng):
    rim = case["bodies"]["collar"]["outline"][1]["at"][0]
    rim_speed = rng.uniform(30, 70)  # m/s
    case["loads"].append({"on": ["tube", "collar"], "speed": round(30_000 * rim_speed / (np.pi * rim)), "steps": [2]})


def _tube_modulus(case):
    return np.pi / 4 * 15 / 16 * case["bodies"]["tube"]["outline"][1]["at"][0] ** 3


def bent_tube(case, rng):
    case["loads"].append({"on": "tube.top", "moment": between(rng, 10, 30) * _tube_modulus(case) / 1000, "steps": [2]})


def side_force(case, rng):
    case["supports"].append({"on": "tube.top", "fix": "all"})
    size = between(rng, 2, 6) * case["bodies"]["tube"]["outline"][1]["at"][0] ** 2
    case["loads"].append({"on": "collar.right", "side_force": size, "steps": [2]})


def varying_traction(case, rng):
    case["parameters"] = {
        "pull": f"{between(rng, 5, 20)} MPa",
        "R": f"{case['bodies']['collar']['outline'][1]['at'][0]} mm",
    }
    case["loads"].append({"on": "collar.top", "traction": [0, "pull*x/R"], "steps": [2]})


def ring_force(case, rng):
    rim = case["bodies"]["collar"]["outline"][2]["at"]
    case["loads"].append({"on": "collar", "force": [0, between(rng, 500, 2000)], "at": rim, "steps": [2]})


def cycling(case, rng):
    case["loads"][0] |= {"ratio": between(rng, 0, 0.5)}
    case["quantities"]["beneath"] = quantity("findley", "max", "tube.left", depth=0.2, k=0.3, step=2)


def cooled_collar(case, rng):
    case["loads"].append({"on": "collar", "start_temperature": between(rng, 180, 220), "steps": [1]})


def joined_without_friction(case, rng):
    case["contacts"][0].setdefault("friction", 0.2)
    case["steps"] = [{"friction": False}]


def preloaded_tube(case, rng):
    radius, length = case["bodies"]["tube"]["outline"][2]["at"]
    case["supports"].append({"on": "tube.top", "fix": "y"})
    size = between(rng, 40, 100) * radius**2
    case["loads"].append({"on": "tube", "preload": size, "at": [0.75 * radius, 0.8 * length], "steps": [2]})


def turned_collar(case, rng):
    case["contacts"][0].setdefault("friction", 0.2)
    case["supports"].append({"on": "tube.top", "fix": "all"})
    case["loads"].append({"on": "collar.right", "turn": between(rng, 0.01, 0.03), "steps": [2]})


def linearised(case, rng):
    line = [corner["at"] for corner in case["bodies"]["collar"]["outline"][:2]]
    case["quantities"]["wall"] = quantity("stress_zz", "membrane_bending", "collar", along=line, step=2)


@dataclass(frozen=True)
class Model:
    """`contradictory` pairs describe no joint, and are never made. `unmodelled` ones do, and may be refused."""

    plain: Callable
    features: tuple[Callable, ...]
    contradictory: dict = field(default_factory=dict)
    unmodelled: dict = field(default_factory=dict)


ACROSS_THE_AXIS = (radial_force, bending_moment, tilting_moment)
MODELS = {
    "press_fit": Model(
        plain_press_fit,
        (
            rings,
            temperature_range,
            unequal_overhangs,
            insert,
            radial_force,
            stepped_hub,
            edge_radius,
            chamfer,
            groove,
            seat,
            shoulder,
            fit_range,
            locking_cone,
            cone_with_nut,
            rough,
            plasticity,
            heat_assembly,
            heat_flow,
            press_assembly,
            torque,
            axial_force,
            speed,
            bore_pressure,
            outer_pressure,
            sealing,
            bending_moment,
            tilting_moment,
        ),
        contradictory={
            (heat_assembly, press_assembly): "a hub is joined in one way",
            (heat_flow, press_assembly): "a hub is joined in one way",
            (heat_assembly, heat_flow): "the hub either shrinks evenly or cools as the heat flows",
            (locking_cone, cone_with_nut): "a seat has one taper",
            (cone_with_nut, heat_assembly): "a cone that does not lock itself slides off as it cools",
            (cone_with_nut, heat_flow): "a cone that does not lock itself slides off as it cools",
            (edge_radius, chamfer): "an edge has one shape",
            (groove, seat): "both shape the shaft at the hub's edge",
            (insert, groove): "an insert ends inside the hub, so nothing of it lies at the hub's edge",
            (insert, seat): "an insert ends inside the hub, and a raised seat is centred on a shaft that runs through",
            (insert, shoulder): "an insert lies within the bore, which a shoulder cannot enter",
            (rings, stepped_hub): "a ring is as long as the hub, and needs one diameter to sit on",
        },
        unmodelled={(plasticity, load): "yielding couples the harmonics" for load in ACROSS_THE_AXIS},
    ),
    "hollow_key": Model(plain_key, (whole_key, refined_frame, rough_layer, yielding)),
    "impact": Model(
        plain_impact,
        (rough_spot, denting, plate, two_masses, curved_target),
        contradictory={
            (plate, two_masses): "a wide plate does not move as a whole",
            (plate, curved_target): "a plate is flat",
        },
        unmodelled={(plate, denting): "Zener's theory of the plate is elastic"},
    ),
    "ratchet_tooth": Model(plain_tooth, (tapered, struck, load_factor, flank_contact, yielding)),
    "rope_clamp": Model(plain_clamp, (bonded_seat, light_preload, thin_flange, chosen_fit)),
    "bolted_disc": Model(plain_disc, (preload, cutting, dowels, thin_disc, rough_faces, yielding)),
    "custom": Model(
        plain_custom,
        (
            *(further_steps, friction, rough_layer, yielding_collar, heating, twisting, spinning, bent_tube),
            *(side_force, varying_traction, ring_force, cycling, cooled_collar, joined_without_friction, linearised),
            *(preloaded_tube, turned_collar),
        ),
        contradictory={
            (bent_tube, held): "one loads the end that the other clamps"
            for held in (twisting, side_force, preloaded_tube, turned_collar)
        },
        unmodelled={(yielding_collar, load): "yielding couples the harmonics" for load in (bent_tube, side_force)},
    ),
}


def _reason(pairs, features):
    return next((reason for pair, reason in pairs.items() if set(pair) <= set(features)), None)


@dataclass(frozen=True)
class Combination:
    model: str
    features: tuple[Callable, ...]
    seed: int

    @classmethod
    def named(cls, name):
        """The inverse of `name`, as "press_fit:rings+torque:7"."""
        model, features, seed = name.split(":")
        known = {feature.__name__: feature for feature in MODELS[model].features}
        return cls(model, tuple(known[word] for word in features.split("+") if word), int(seed))

    @property
    def name(self):
        return f"{self.model}:{'+'.join(feature.__name__ for feature in self.features)}:{self.seed}"

    @property
    def contradiction(self):
        return _reason(MODELS[self.model].contradictory, self.features)

    @property
    def reason_to_refuse(self):
        return _reason(MODELS[self.model].unmodelled, self.features)

    def generator(self, purpose):
        return np.random.default_rng([self.seed, zlib.crc32(purpose.encode())])

    def case(self):
        model = MODELS[self.model]
        case = deepcopy(model.plain(self.generator("plain"))) | {"model": self.model, "tolerance": TOLERANCE}
        for feature in sorted(self.features, key=model.features.index):
            feature(case, self.generator(feature.__name__))
        return case


def pairs():
    """Every pair of each model's features, but for those that contradict each other."""
    for name, model in MODELS.items():
        for features in combinations(model.features, 2):
            # Seeded by its names, so that a new feature leaves the other pairs as they are.
            seed = zlib.crc32(" ".join(feature.__name__ for feature in features).encode()) % 10_000
            if not (pair := Combination(name, features, seed)).contradiction:
                yield pair


def larger(seed, bent_share=0.03, model=None):
    """Three or four features that can be solved together. Bending is slow in FE, and so is kept to a share."""
    rng = np.random.default_rng(seed)
    name = "press_fit" if rng.random() < 0.7 else one_of(rng, *list(MODELS)[1:])
    name = model or name
    is_bent = name == "press_fit" and rng.random() < bent_share
    features = MODELS[name].features
    while True:
        chosen = np.sort(rng.choice(len(features), rng.integers(3, 5), replace=False))
        found = Combination(name, tuple(features[index] for index in chosen), seed)
        bends = any(load in found.features for load in ACROSS_THE_AXIS)
        if bends == is_bent and not (found.contradiction or found.reason_to_refuse):
            return found
