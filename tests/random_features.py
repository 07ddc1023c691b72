"""Seeded press fits of ordinary proportions that combine a few features, since faults hide in combinations.

A feature changes the case in place. Loads are shares of what the plain joint holds, worked out here and not by
jointlab, so that a seed gives the same case whatever becomes of the formulas.
"""

import numpy as np
from random_cases import log_uniform


def _plain(rng):
    d = round(log_uniform(rng, 20, 150))
    steel = {"material": "steel", "yield_strength": 355}
    return {
        "model": "press_fit",
        "diameter": d,
        "length": d * rng.uniform(0.6, 1.5),
        "interference": d * rng.uniform(6e-4, 1.4e-3),
        "friction": rng.uniform(0.1, 0.3),
        "shaft": steel | {"overhang": d * rng.uniform(0.5, 1)},
        "hub": steel | {"outer_diameter": d * rng.uniform(1.5, 2.2)},
    }


def _slip_force(case):
    """In N, at a pressure of 60 MPa, which is usual for these proportions."""
    return case["friction"] * 60 * np.pi * case["diameter"] * case["length"]


def torque(case, rng):
    case["torque"] = _slip_force(case) * case["diameter"] / 2000 * rng.uniform(0.1, 0.8)


def axial_force(case, rng):
    case["axial_force"] = _slip_force(case) * rng.uniform(0.1, 0.6)


def fit(case, rng):
    del case["interference"]
    case["fit"] = str(rng.choice(["H7/r6", "H7/s6", "H7/u6"]))


def speed(case, rng):
    rim_speed = rng.uniform(20, 80)  # m/s
    case["speed"] = 60_000 * rim_speed / (np.pi * 2 * case["diameter"])


def temperatures(case, rng):
    case["shaft"]["temperature"] = rng.uniform(-20, 100)
    case["hub"]["temperature"] = case["shaft"]["temperature"] + rng.uniform(-25, 25)


def bore(case, rng):
    case["shaft"]["bore"] = case["diameter"] * rng.uniform(0.2, 0.6)


def edge_radius(case, rng):
    case["hub"]["edge_radius"] = case["diameter"] * rng.uniform(0.01, 0.05)


def groove(case, rng):
    width = case["diameter"] * rng.uniform(0.08, 0.16)
    case["shaft"]["groove"] = {
        "width": width,
        "depth": width * rng.uniform(0.2, 0.5),
        "undercut": width * rng.uniform(0, 0.3),
        "side": str(rng.choice(["both", "left", "right"])),
    }


def seat(case, rng):
    height = case["diameter"] * rng.uniform(0.03, 0.08)
    length = case["length"] * rng.uniform(0.85, 1.1)
    case["shaft"]["seat"] = {"length": length, "height": height, "radius": height * rng.uniform(0.3, 1)}


def shoulder(case, rng):
    d = case["diameter"]
    case["shaft"]["shoulder"] = {"diameter": d * rng.uniform(1.2, 1.4), "length": d / 2, "radius": d / 25}


def stepped_hub(case, rng):
    outside = case["hub"].pop("outer_diameter")
    first = case["length"] * rng.uniform(0.3, 0.7)
    case["hub"]["steps"] = [
        {"length": first, "outer_diameter": outside},
        {"length": case["length"] - first, "outer_diameter": outside * rng.uniform(1.2, 1.6)},
    ]


def heat(case, rng):
    case["assembly"] = "heat"


def press(case, rng):
    case["assembly"] = "press"


def ring(case, rng):
    inner = case["hub"]["outer_diameter"]
    sizes = {"outer_diameter": inner * rng.uniform(1.2, 1.6), "interference": inner * rng.uniform(4e-4, 1e-3)}
    case["rings"] = [{"material": "steel", **sizes}]


def cone(case, rng):
    case["taper"] = 1 / float(rng.choice([10, 20, 50]))


def bore_pressure(case, rng):
    bore(case, rng)
    case["bore_pressure"] = rng.uniform(10, 80)


def outer_pressure(case, rng):
    case["outer_pressure"] = rng.uniform(5, 40)


def bending(case, rng):
    nominal_stress = rng.uniform(20, 80)
    case["bending_moment"] = nominal_stress * np.pi * case["diameter"] ** 3 / 32_000


def roughness(case, rng):
    case["contact"] = "rough"
    case["shaft"]["roughness"] = case["hub"]["roughness"] = rng.uniform(1.6, 6.3)


def plasticity(case, rng):
    case["plasticity"] = True
    case["hub"]["yield_strength"] = rng.uniform(150, 300)


# Those of the first release, and those that the second added.
FIRST = (
    torque,
    axial_force,
    fit,
    speed,
    temperatures,
    bore,
    edge_radius,
    groove,
    seat,
    shoulder,
    stepped_hub,
    heat,
    press,
)
FURTHER = (ring, cone, bore_pressure, outer_pressure, bending, roughness, plasticity)
# Pairs that no joint can have.
EXCLUSIVE = (
    {heat, press},
    {groove, seat},
    {stepped_hub, ring},
    {stepped_hub, outer_pressure},
    {cone, groove},
    {cone, seat},
    {cone, shoulder},
    {cone, edge_radius},
)


def press_fit(rng, features):
    """The names of two to four of the features, and a case that has them."""
    case = _plain(rng)
    while True:
        chosen = [features[index] for index in rng.choice(len(features), rng.integers(2, 5), replace=False)]
        if not any(pair <= set(chosen) for pair in EXCLUSIVE):
            break
    for feature in chosen:
        feature(case, rng)
    return [feature.__name__ for feature in chosen], case
