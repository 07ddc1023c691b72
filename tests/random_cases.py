"""Seeded random cases of every joint, shared by the tests and the benchmarks."""

import numpy as np

import jointlab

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


def _quantity(field, on, take="max"):
    return {"unit": "mm" if field in ("ux", "uy", "slip") else "MPa", "field": field, "take": take, "on": on}


def _points(corners, names):
    return [{"at": [float(x), float(y)], "edge": name} for (x, y), name in zip(corners, names, strict=True)]


def _circle(x, y, radius, name):
    return [{"at": [x + radius, y], "centre": [x, y], "edge": name}]


def _star(rng, size):
    """A clamped polygon, some of whose fillets and holes will not fit."""
    count = int(rng.integers(4, 9))
    corners = (
        size * rng.uniform(0.4, 1, count) * np.exp(2j * np.pi * (np.arange(count) + rng.uniform(0, 0.7, count)) / count)
    )
    outline = _points(zip(corners.real + 1.2 * size, corners.imag, strict=True), [f"e{i}" for i in range(count)])
    for point in outline:
        point["fillet"] = size * log_uniform(rng, 0.005, 0.2) * (rng.random() < 0.7)
    holes = [_circle(1.2 * size, 0, size * rng.uniform(0.03, 0.3), "hole")] * (rng.random() < 0.5)
    load = {"pressure": 10} if rng.random() < 0.5 else {"force": list(size**2 * rng.normal(size=2))}
    return {
        "kind": str(rng.choice(["plane_stress", "plane_strain", "axisymmetric"])),
        "bodies": {"a": STEEL | {"outline": outline, "holes": holes}},
        "supports": [{"on": "a.e0", "fix": str(rng.choice(["all", "all", "all", "y"]))}],
        "loads": [{"on": f"a.e{count // 2}", **load}],
        "quantities": {"peak": _quantity("von_mises", "a.hole" if holes else "a"), "sag": _quantity("uy", "a", "mean")},
    }


def _blocks(rng, size):
    """A block pressed on a slope, and then pushed along it."""
    turn, width = np.exp(1j * rng.uniform(-1.5, 1.5)), rng.uniform(0.2, 1)

    def block(x0, x1, y0, y1):
        corners = size * turn * np.array([x0 + 1j * y0, x1 + 1j * y0, x1 + 1j * y1, x0 + 1j * y1])
        return _points(zip(corners.real, corners.imag, strict=True), ["bottom", "right", "top", "left"])

    upper = block(-width, width, 0, rng.uniform(0.2, 0.8))
    upper[0]["fillet"] = upper[1]["fillet"] = size * 0.05 * (rng.random() < 0.3)
    upper[0]["corner"] = upper[1]["corner"] = "bottom" if upper[0]["fillet"] else None
    push = size * turn * rng.uniform(0, 3) * width
    law = {"bonded": True} if rng.random() < 0.25 else {"friction": rng.uniform(0.05, 0.6)}
    return {
        "kind": "plane_strain",
        "bodies": {
            "a": {"E": log_uniform(rng, 5e4, 6e5), "nu": 0.3, "outline": upper},
            "b": STEEL | {"outline": block(-1, 1, -1, 0)},
        },
        "supports": [{"on": "b.bottom", "fix": "all"}],
        "contacts": [{"between": ["a.bottom", "b.top"], **law}],
        "loads": [{"on": "a.top", "pressure": 10}, {"on": "a.top", "force": [push.real, push.imag], "steps": [2]}],
        "quantities": {"mean": _quantity("pressure", "a.bottom", "mean"), "peak": _quantity("pressure", "a.bottom")},
    }


def _rings(rng, size):
    """Two or three rings on a cone."""
    radii, taper = size * np.cumsum(rng.uniform(0.2, 1, 4)), rng.uniform(0, 0.1)
    bodies, count = {}, int(rng.integers(2, 4))
    for i in range(count):
        low, high = size * (0.1 * i), size * (2 - rng.uniform(0.1, 0.3) * i)
        corners = [(radii[i + side] + taper * y, y) for side, y in ((0, low), (1, low), (1, high), (0, high))]
        bodies[f"r{i}"] = {
            "E": log_uniform(rng, 7e4, 3e5),
            "nu": 0.3,
            "outline": _points(corners, ["foot", "out", "head", "bore"]),
        }
    fits = [
        {"between": [f"r{i}.out", f"r{i + 1}.bore"], "overlap": 5e-4 * size, "friction": rng.uniform(0.12, 0.4)}
        for i in range(count - 1)
    ]
    return {
        "kind": "axisymmetric",
        "bodies": bodies,
        "supports": [{"on": "r0.foot", "fix": "y"}],
        "contacts": fits,
        "quantities": {"mean": _quantity("pressure", "r1.bore", "mean"), "hoop": _quantity("stress_zz", "r1", "mean")},
    }


def _pin(rng, size):
    """A whole tube in a hole, loose or tight, pushed in any direction."""
    loose, push = rng.random() < 0.6, 20 * size * np.exp(2j * np.pi * rng.random())
    radius = size * (1 - loose * log_uniform(rng, 1e-3, 0.3))
    plate = _points(size * np.array([(-3, -3), (3, -3), (3, 2.5), (-3, 2.5)]), ["root", "right", "top", "left"])
    return {
        "kind": "plane_stress",
        "bodies": {
            "a": STEEL | {"outline": _circle(0, 0, radius, "rim"), "holes": [_circle(0, 0, radius / 3, "core")]},
            "b": STEEL | {"outline": plate, "holes": [_circle(0, 0, size, "hole")]},
        },
        "supports": [{"on": "b.root", "fix": "all"}],
        "contacts": [
            {"between": ["a.rim", "b.hole"], "friction": rng.uniform(0.05, 0.4), "overlap": 2e-4 * size * (not loose)}
        ],
        "loads": [{"on": "a.core", "force": [push.real, push.imag]}],
        "quantities": {"peak": _quantity("pressure", "b.hole"), "hole": _quantity("principal", "b.hole")},
    }


def custom(rng):
    family = (_star, _star, _blocks, _rings, _pin)[rng.integers(5)]
    return {"model": "custom", **family(rng, log_uniform(rng, 5, 200))}


def _roughened(case, rng):
    """With a finish that takes 1 to 30 % of the interference."""
    rz = min(1000 * case["interference"] * log_uniform(rng, 0.01, 0.3) / 0.8, 200)
    parts = {name: case[name] | {"roughness": rz} for name in ("shaft", "hub")}
    return case | parts | {"contact": "rough", "rough_layer": {"exponent": float(rng.choice([0.3, 0.5, 0.5, 1]))}}


def rough(rng):
    return _roughened(press_fit(rng), rng)


def yielding(rng):
    """From half the interference at which a hub like the shaft would yield to three times it."""
    case, strength = press_fit(rng) | {"plasticity": True}, log_uniform(rng, 200, 900)
    case["interference"] = case["diameter"] * strength / 210_000 * rng.uniform(0.5, 3)
    for name in ("shaft", "hub"):
        hardening = case[name]["E"] * log_uniform(rng, 0.005, 0.1) * (rng.random() < 0.5)
        case[name] |= {"yield_strength": strength * log_uniform(rng, 0.7, 1.5), "hardening": hardening}
    return _roughened(case, rng) if rng.random() < 0.6 else case


def cooling(rng):
    """With half to twice the usual play, from a hot hub or a chilled shaft too."""
    case, cold = press_fit(rng) | {"assembly": "heat"}, rng.uniform(-190, 20) if rng.random() < 0.3 else 20
    for name in ("shaft", "hub"):
        thermal = {"conductivity": log_uniform(rng, 15, 200), "specific_heat": 470, "density": 7850}
        case[name] |= thermal | {"expansion": 11.5e-6}
    rise = (case["interference"] / case["diameter"] + rng.uniform(5e-4, 2e-3)) / 11.5e-6
    case["joining"] = {"hub_temperature": max(cold + rise, 20), "shaft_temperature": cold}
    return _roughened(case, rng) if rng.random() < 0.6 else case


def bent(rng):
    """A rough fit under a tenth to one and a half times the moment at which the usual rule has it open."""
    case = rough(rng) | {"friction": rng.uniform(0.08, 0.4) * (rng.random() < 0.8), "assembly": "ideal"}
    case["length"], case["hub"]["edge_radius"] = case["diameter"] * rng.uniform(0.5, 1.5), 0
    case["shaft"]["overhang"] = case["diameter"]
    opening = jointlab.run(case | {"bending_moment": 1}, fe=False)["opening_moment"].formula
    return case | {"bending_moment": opening * rng.uniform(0.1, 1.5)}


def _beneath(rng, on, size, fields):
    """A reading at a depth, and a mean down to twice that."""
    field, depth = str(rng.choice(fields)), size * log_uniform(rng, 1e-3, 1.5e-2)
    reading = _quantity(field, on) | ({"k": rng.uniform(0.1, 0.4)} if field == "findley" else {})
    return {"at_a_depth": reading | {"depth": depth}, "down_to_a_depth": reading | {"mean_depth": 2 * depth}}


def _step(rng, size, name):
    """Half of a bar that widens at y = 0, by a sharp corner or a fillet."""
    wide = size * rng.uniform(1.15, 2)
    corners = [(0, -3 * wide), (wide, -3 * wide), (wide, 0), (size, 0), (size, 4 * size), (0, 4 * size)]
    outline = _points(corners, ["base", "wide", "face", "narrow", "end", "axis"])
    if rng.random() < 0.7:
        outline[3] |= {"fillet": (wide - size) * rng.uniform(0.1, 0.9), "corner": "fillet"}
        return {name: STEEL | {"outline": outline}}, f"{name}.fillet"
    return {name: STEEL | {"outline": outline}}, [f"{name}.face", f"{name}.narrow"]


def _stepped_shaft(rng, size):
    """Under one to three loads, which may cycle out of phase."""
    bodies, notch = _step(rng, size, "a")
    moment = size**3 * rng.uniform(0.02, 0.1)
    choices = [{"moment": moment}, {"torque": moment}, {"side_force": 10 * size**2}, {"force": [0, 100 * size**2]}]
    loads = [{"on": "a.end"} | choices[index] for index in rng.choice(4, rng.integers(1, 4), replace=False)]
    cycles = rng.random() < 0.4
    for load in loads if cycles else ():
        load |= {"ratio": float(rng.choice([-1, 0])), "phase": float(rng.choice([0, 90]))}
    quantities = _beneath(rng, notch, 2 * size, ["findley"] if cycles else ["principal", "von_mises"])
    return {
        "kind": "axisymmetric",
        "bodies": bodies,
        "supports": [{"on": "a.base", "fix": "all"}],
        "loads": loads,
        "quantities": quantities | {"peak": _quantity("von_mises", notch)},
    }


def _stepped_plate(rng, size):
    """Under a moment in its plane, or a traction that varies."""
    bodies, notch = _step(rng, size, "a")
    bent, pulled = {"moment": -0.01 * size**2}, {"traction": [0, "pull*(1 + (x/b)**2)"]}
    line = [[0, size / 2], [size, size / 2]]
    wall = {"unit": "MPa", "field": "stress_yy", "take": "membrane_bending", "on": "a", "along": line}
    return {
        "kind": "plane_stress",
        "parameters": {"pull": "40 MPa", "b": f"{size} mm"},
        "bodies": bodies,
        "supports": [{"on": "a.base", "fix": "all"}],
        "loads": [{"on": "a.end"} | (bent if rng.random() < 0.5 else pulled)],
        "quantities": _beneath(rng, notch, size, ["von_mises"]) | {"peak": _quantity("von_mises", notch), "wall": wall},
    }


def _lug(rng, size):
    """A pin's force in any direction, without the pin."""
    push, half = 20 * size * np.exp(2j * np.pi * rng.random()), rng.uniform(1.5, 3)
    plate = _points(size * np.array([(-half, -4), (half, -4), (half, half), (-half, half)]), ["root", "a", "b", "c"])
    return {
        "kind": "plane_stress",
        "bodies": {"a": STEEL | {"outline": plate, "holes": [_circle(0, 0, size, "hole")]}},
        "supports": [{"on": "a.root", "fix": "all"}],
        "loads": [{"on": "a.hole", "bearing": [push.real, push.imag]}],
        "quantities": _beneath(rng, "a.hole", 2 * size, ["principal"]) | {"peak": _quantity("principal", "a.hole")},
    }


def _driven_block(rng, size):
    """Pressed, and then slid so that it partly or wholly slips."""
    case = _blocks(rng, size)
    way = np.array(case["loads"][1]["force"])
    case["contacts"] = [{"between": ["a.bottom", "b.top"], "friction": rng.uniform(0.05, 0.3)}]
    slide = way / np.linalg.norm(way) * size * log_uniform(rng, 1e-5, 1e-3)
    case["loads"][1] = {"on": "a.top", "slide": slide.tolist(), "steps": [2]}
    case["quantities"] = {
        "drag": {"unit": "N", "field": "slide_force", "take": "total", "on": "a.top"},
        "beneath": _quantity("von_mises", "b.top") | {"depth": size * log_uniform(rng, 3e-3, 3e-2)},
    }
    return case


def notched(rng):
    """Readings beneath the surface, under the loads of custom models."""
    family = (_stepped_shaft, _stepped_shaft, _stepped_shaft, _stepped_plate, _lug, _driven_block)[rng.integers(6)]
    return {"model": "custom", **family(rng, log_uniform(rng, 5, 100))}
