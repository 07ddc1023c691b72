"""Seeded random cases of every joint, shared by the tests and the benchmarks."""

import numpy as np

STEEL = {"E": 210_000, "nu": 0.3}


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def press_fit(rng):
    d = log_uniform(rng, 5, 500)
    length, outer = d * log_uniform(rng, 0.1, 5), d * log_uniform(rng, 1.1, 5)
    room = 0.4 * min(length, outer - d)
    return {
        "model": "press_fit",
        "diameter": d,
        "length": length,
        "interference": d * rng.uniform(3e-4, 2e-3),
        "assembly": str(rng.choice(["ideal", "heat", "press"])),
        "friction": rng.uniform(0, 0.6),
        "shaft": {
            "bore": d * rng.uniform(0.05, 0.9) * (rng.random() < 0.6),
            "overhang": d * rng.uniform(0.02, 2) * (rng.random() < 0.85),
            **STEEL,
        },
        "hub": {
            "outer_diameter": outer,
            "edge_radius": room * log_uniform(rng, 0.05, 0.8) * (rng.random() < 0.5),
            "E": 210_000 * log_uniform(rng, 0.2, 5),
            "nu": rng.uniform(0.2, 0.4),
        },
    }


def hollow_key(rng):
    width = log_uniform(rng, 4, 50)
    wall, length = width * log_uniform(rng, 0.03, 0.4), width * log_uniform(rng, 0.3, 3)
    return {
        "model": "hollow_key",
        "width": width,
        "height": width * rng.uniform(0.5, 1),
        "wall": wall,
        "elastic_length": length,
        "root_radius": min(width / 2 - wall, length, 2 * wall) * log_uniform(rng, 0.05, 1),
        "line_load": log_uniform(rng, 1, 200),
        "material": {"E": log_uniform(rng, 7e4, 2.1e5), "nu": rng.uniform(0.2, 0.4)},
    }


def impact(rng):
    radius = log_uniform(rng, 2, 200)
    mass = 3.3e-5 * radius**3 * log_uniform(rng, 0.05, 2)
    target = {"E": log_uniform(rng, 7e4, 6e5), "nu": rng.uniform(0.2, 0.35)}
    if rng.random() < 0.5:
        target["radius"] = radius * log_uniform(rng, 0.5, 20)
    if rng.random() < 0.5:
        target["mass"] = mass * log_uniform(rng, 0.3, 10)
    load = {"velocity": log_uniform(rng, 0.05, 5)}
    if rng.random() < 0.25:
        load = {"force": radius**2 * log_uniform(rng, 0.01, 20)}
    return {"model": "impact", **load, "striker": {"mass": mass, "radius": radius, **STEEL}, "target": target}


def ratchet_tooth(rng):
    thickness = log_uniform(rng, 2, 40)
    height = thickness * log_uniform(rng, 0.4, 3)
    return {
        "model": "ratchet_tooth",
        "thickness": thickness,
        "tip_thickness": thickness * min(rng.uniform(0.2, 1.5), 1),
        "height": height,
        "root_radius": min(thickness, height) * log_uniform(rng, 0.02, 0.6),
        "face_width": thickness * rng.uniform(1, 4),
        "force": log_uniform(rng, 100, 1e4),
        "load_angle": rng.uniform(0, 40),
        "material": STEEL,
    }


def rope_clamp(rng):
    pin = int(rng.choice([6, 8, 10, 12, 16, 20, 24, 27]))
    bushing = pin * rng.uniform(1.4, 3)
    return {
        "model": "rope_clamp",
        "rope_grade": rng.uniform(1400, 2160),
        "rope_diameter": pin / 2,
        "clamp_ratio": rng.uniform(3.5, 8),
        "arm": pin * rng.uniform(0.6, 2),
        "pin_diameter": pin,
        "pin_length": 2 * pin,
        "thread": f"M{pin}",
        "bushing_diameter": bushing,
        "roughness": log_uniform(rng, 0.2, 12.5) * (rng.random() < 0.8),
        "flange": {"diameter": bushing * rng.uniform(1.5, 5), "thickness": pin * rng.uniform(0.5, 3)},
        "material": STEEL,
    }


def bolted_disc(rng):
    bore = log_uniform(rng, 20, 200)
    flange, head = bore + rng.uniform(50, 200), rng.uniform(11, 20)
    return {
        "model": "bolted_disc",
        "bore": bore,
        "bolts": int(rng.integers(3, 9)),
        "thread": "M8",
        "bolt_circle": rng.uniform(bore + head, flange - head),
        "bearing_diameter": head,
        "allowable_stress": 160,
        "friction": rng.uniform(0.1, 0.3),
        "flange": {"diameter": flange, "thickness": log_uniform(rng, 5, 40)},
        "disc": {"diameter": flange * rng.uniform(1, 2), "thickness": log_uniform(rng, 3, 30)},
        "material": STEEL,
    }
