"""A shoulder in bending, a preloaded bolt, a twisted fit that yields and a bent fit with a shoulder, against CalculiX.

The decks are written here, apart from jointlab's export. Name some to run only those. Exits 1 past 3 %.
"""

import sys
import tempfile
from itertools import pairwise
from pathlib import Path

import gmsh
import numpy as np
from quadrilateral_deck import Grid, graded
from swept_deck import Swept, moment_on, rectangles

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import calculix_output as ccx
from helpers import PRESS_FIT, body, custom, gallery, quantity, rectangle_outline

import jointlab
from jointlab.fem.elements.stress import von_mises

STEEL = ("*MATERIAL, NAME=STEEL", "*ELASTIC", "210000, 0.3", "*EXPANSION", "1e-3")
HALF_TURN = np.linspace(0, np.pi, 17)


def solved(folder, lines):
    (path := folder / "deck.inp").write_text("\n".join([*lines, ""]))
    ccx.solve(path, seconds=900)
    return path


def stepped_section(bore, thin, thick, fillet, below, above):
    """Quadrilaterals, for radii. The step is at z = 0, with the thin part above it."""
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    geo, coarse, fine = gmsh.model.geo, thin / 3, fillet / 12
    corners = [(bore, -below, coarse), (thick, -below, coarse), (thick, 0, coarse / 2), (thin + fillet, 0, fine)]
    corners += [(thin, fillet, fine), (thin, 5 * fillet, coarse / 2), (thin, above, coarse), (bore, above, coarse)]
    points = [geo.addPoint(r, z, 0, size) for r, z, size in corners]
    centre = geo.addPoint(thin + fillet, fillet, 0)
    sides = [
        geo.addCircleArc(start, centre, end) if index == 3 else geo.addLine(start, end)
        for index, (start, end) in enumerate(zip(points, points[1:] + points[:1], strict=True))
    ]
    geo.addPlaneSurface([geo.addCurveLoop(sides)])
    geo.synchronize()
    options = {"RecombineAll": 1, "RecombinationAlgorithm": 3, "ElementOrder": 2, "SecondOrderIncomplete": 1}
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.model.mesh.generate(2)
    tags, places, _ = gmsh.model.mesh.getNodes()
    place = dict(zip(tags, places.reshape(-1, 3)[:, :2].tolist(), strict=True))
    cells = gmsh.model.mesh.getElementsByType(16)[1].reshape(-1, 8)
    gmsh.finalize()
    return [[place[tag] for tag in cell] for cell in cells]


def shoulder(folder):
    """The gallery's, with a bore of 24 mm."""
    solid = Swept(HALF_TURN)
    solid.add("SHAFT", stepped_section(12, 20, 30, 2, 120, 120))
    lines = [*solid.model(), *STEEL, "*SOLID SECTION, ELSET=SHAFT, MATERIAL=STEEL", "*BOUNDARY"]
    lines += [f"{n}, 1, 3" for n in solid.where(lambda _, r, z, angle: z == -120)]
    lines += [f"{n}, 2" for n in solid.where(lambda _, r, z, angle: angle in (0, np.pi))]
    lines += ["*STEP", "*STATIC", "*CLOAD", *moment_on(solid.where(lambda _, r, z, angle: z == 120), 500e3)]
    places, stress = ccx.nodal(solved(folder, [*lines, "*EL FILE", "S", "*END STEP"]), "STRESS")
    case = gallery("shoulder-in-bending")
    for corner in (0, -1):
        case["bodies"]["shaft"]["outline"][corner]["at"][0] = 12
    in_the_fillet = stress[np.abs(places[:, 2]) < 5][:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
    yield "stress in the fillet", jointlab.run(case)["fillet_stress"].fe, np.linalg.eigvalsh(in_the_fillet).max()


def bolt(folder):
    """Half of a bolt through two flanges, which part at their rims. CalculiX shrinks the shank, and that gives the
    preload."""
    grid, pull, heights = Grid(), 36_000, 15 - graded(0, 15, 8)
    under_head = np.r_[6.6, 6.7, 7, 7.6, 8.3, 8.8, 9]
    core = [0, 3, 5, 5.7, 6]
    grid.add("SHANK", core, heights, 0)
    head = grid.add("HEAD", [*core, 6.2, *under_head], graded(15, 23, 6), 0)
    radii = [*under_head, *graded(9, 20, 9)[1:]]
    flange = grid.add("FLANGE", radii, heights, 1)
    base = grid.add("BASE", radii, [-1, 0], 2)
    lines = [
        "*NODE, NSET=ALL",
        *(f"{n}, {r:.10g}, {z:.10g}" for (_, r, z), n in grid.nodes.items()),
        *grid.lines,
        *STEEL,
    ]
    lines += [f"*SOLID SECTION, ELSET={name}, MATERIAL=STEEL" for name in ("SHANK", "HEAD", "FLANGE", "BASE")]
    lines += grid.node_set("HELD", lambda family, r, z: family == 2 or (family == 0 and z == 0))
    lines += grid.node_set("AXIS", lambda family, r, z: r == 0)
    lines += grid.node_set("SHRUNK", lambda family, r, z: family == 0 and z < 7)
    lines += grid.node_set("RIM", lambda family, r, z: (family, r, z) == (1, 20, 15))
    surfaces = {
        "UNDER": (head[6:, 0], 1),
        "FACE": (flange[:, -1], 3),
        "JOINT": (flange[:, 0], 1),
        "PLANE": (base[:, 0], 3),
    }
    for name, (cells, side) in surfaces.items():
        lines += [f"*SURFACE, NAME={name}", *(f"{cell}, S{side}" for cell in cells)]
    for pair in ("UNDER, FACE", "JOINT, PLANE"):
        lines += ["*CONTACT PAIR, INTERACTION=TOUCH, TYPE=SURFACE TO SURFACE", pair]
    lines += ["*SURFACE INTERACTION, NAME=TOUCH", "*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", "5e6"]
    lines += ["*BOUNDARY", "HELD, 2", "AXIS, 1", "*INITIAL CONDITIONS, TYPE=TEMPERATURE", "ALL, 0"]
    printed = ["*CONTACT PRINT, SLAVE=UNDER, MASTER=FACE", "CF", "*END STEP"]
    lines += ["*STEP", "*STATIC", "*TEMPERATURE", "SHRUNK, -6", *printed]
    lines += ["*STEP", "*STATIC", "*CLOAD", f"RIM, 2, {pull}", *printed]
    preload, *_, loaded = 180 * np.array(ccx.normal_forces(solved(folder, lines)))

    shape = [{"at": [0, 0], "edge": "foot"}, {"at": [6, 0]}, {"at": [6, 15], "edge": "head"}, {"at": [9, 15]}]
    bodies = {
        "bolt": body([*shape, {"at": [9, 23]}, {"at": [0, 23]}]),
        "flange": body(rectangle_outline(6.6, 20, 0, 15)),
    }
    bodies["base"] = body(rectangle_outline(6.6, 20, -1, 0), E="2e9 MPa")
    loads = [{"on": "bolt", "preload": preload, "at": [0, 5]}, {"on": "flange", "force": [0, pull], "at": [20, 15]}]
    contacts = [{"between": ["bolt.head", "flange.top"]}, {"between": ["flange.bottom", "base.top"]}]
    force = quantity("bolt_force", "total", "bolt", "N")
    ours = jointlab.run(
        custom("axisymmetric", bodies, {"bolt.foot": "y", "base.bottom": "y"}, loads, contacts, force=force)
    )
    yield f"bolt's force, from a preload of {preload:.0f} N", ours["force"].fe, loaded


def _faces_on_the_seat(quadrilaterals, bricks, low, high):
    for places, ring in zip(quadrilaterals, bricks, strict=True):
        for side in range(4):
            ends = np.array([places[side], places[(side + 1) % 4]])
            if np.allclose(ends[:, 0], 24.5) and ends[:, 1].max() > low and ends[:, 1].min() < high:
                yield from (f"{brick}, S{3 + side}" for brick in ring)


def _shrunk_on(solid, shaft, seat, interference, friction, hub_material=()):
    """A hub of ⌀85 on a shaft of ⌀49: the model, and the step in which the hub shrinks."""
    hub, lines = rectangles(graded(24.5, 42.5, 6), seat), []
    for name, section in (("SHAFT", shaft), ("HUB", hub)):
        faces = _faces_on_the_seat(section, solid.add(name, section), min(seat) - 1, max(seat) + 1)
        lines += [f"*SURFACE, NAME=ON_{name}", *faces, f"*MATERIAL, NAME=OF_{name}", *STEEL[1:]]
        lines += [*hub_material * (name == "HUB"), f"*SOLID SECTION, ELSET={name}, MATERIAL=OF_{name}"]
    lines += [
        "*CONTACT PAIR, INTERACTION=FIT, TYPE=SURFACE TO SURFACE",
        "ON_HUB, ON_SHAFT",
        "*SURFACE INTERACTION, NAME=FIT",
    ]
    lines += ["*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", "1e6"]
    lines += ["*FRICTION", f"{friction}, 5e5"] if friction else []
    lines += ["*NSET, NSET=HOT", *(f"{n}," for n in solid.where(lambda part, *_: part == "HUB"))]
    for axis in (1, 2, 3):  # weak springs, until it grips
        lines += [
            f"*ELEMENT, TYPE=SPRING1, ELSET=WEAK{axis}",
            f"{solid.count + axis}, {solid.node('HUB', (42.5, seat[len(seat) // 2]), 0)}",
        ]
        lines += [f"*SPRING, ELSET=WEAK{axis}", f"{axis}", "10."]
    lines += ["*INITIAL CONDITIONS, TYPE=TEMPERATURE", "ALL, 0"]
    return [*solid.model(), *lines], [
        "*STEP, INC=500",
        "*STATIC",
        "0.5, 1, 1e-2, 0.5",
        "*TEMPERATURE",
        f"HOT, {-interference / 0.049}",
        "*END STEP",
    ]


def twisted_fit(folder):
    """Half a hub that yields as it shrinks on, and is then twisted until its end slips. A sector repeats round the
    axis."""
    solid, sector, torque = Swept(np.radians([0, 2.5, 5])), 5 / 360, 1200e3
    seat = graded(24, 0, 10)[::-1]
    shaft = rectangles(graded(24.5, 5, 5), np.union1d(seat, graded(24, 73, 6)))
    lines, shrinking = _shrunk_on(solid, shaft, seat, 0.12, 0.15, ("*PLASTIC", "355, 0", "2455, 1"))
    lines += ["*TRANSFORM, NSET=ALL, TYPE=C", "0, 0, 0, 0, 0, 1", "*EQUATION"]
    for (part, r, z, station), number in solid.nodes.items():
        for axis in {73: (), 0: (1, 2)}.get(z, (1, 2, 3)) if station == 2 else ():
            lines += ["2", f"{number}, {axis}, 1, {solid.nodes[part, r, z, 0]}, {axis}, -1"]
    lines += ["*BOUNDARY", *(f"{n}, 1, 3" for n in solid.where(lambda _, r, z, angle: z == 73))]
    lines += [f"{n}, 3" for n in solid.where(lambda _, r, z, angle: z == 0)]
    forces = {}  # an even traction on the rim, as the faces' shape functions share it out
    for low, high in pairwise(seat):
        shares = {(z, station): -1 / 12 for z in (low, high) for station in (0, 2)}
        shares |= dict.fromkeys([(low, 1), (high, 1), ((low + high) / 2, 0), ((low + high) / 2, 2)], 1 / 3)
        for (z, station), share in shares.items():
            node = solid.node("HUB", (42.5, z), station % 2)
            forces[node] = forces.get(node, 0) + share * (high - low) / 24 * sector * torque / 42.5
    twisting = [
        "*STEP, INC=500",
        "*STATIC",
        "0.2, 1, 1e-4, 0.2",
        "*CLOAD",
        *(f"{n}, 2, {f:.6f}" for n, f in forces.items()),
    ]
    places, moved = ccx.nodal(solved(folder, [*lines, *shrinking, *twisting, "*NODE FILE", "U", "*END STEP"]), "DISP")
    rim = moved[np.linalg.norm(places - [42.5, 0, 0], axis=1).argmin()]

    hub = body(rectangle_outline(24.5, 42.5, 0, 24), yield_strength=355, hardening=2100, expansion=1e-5)
    bodies = {"shaft": body(rectangle_outline(5, 24.5, 0, 73)), "hub": hub}
    loads = [{"on": "hub", "heating": f"{-0.12 / 49e-5}"}, {"on": "hub.right", "torque": torque / 1000, "steps": [2]}]
    contact = {"between": ["hub.left", "shaft.right"], "friction": 0.15}
    asked = {field: quantity(field, "value", "hub", "mm", at=[42.5, 0]) for field in ("ux", "uz")}
    ours = jointlab.run(
        custom(
            "axisymmetric",
            bodies,
            {"shaft.top": "all", "shaft.bottom": "y", "hub.bottom": "y"},
            loads,
            [contact],
            {"plasticity": True},
            **asked,
        )
    )
    free = -0.12 / 49 * 42.5
    yield "growth of the rim", ours["ux"].fe - free, rim[0] - free
    yield "its turn", ours["uz"].fe, rim[1]


def bent_fit(folder):
    """A hub that is shrunk on without friction, 6 mm from a shoulder's face, on a shaft that is then bent."""
    solid, seat = Swept(HALF_TURN), np.union1d(graded(6, 30, 4), graded(54, 30, 4))
    lines, shrinking = _shrunk_on(solid, stepped_section(5, 24.5, 35, 3, 90, 103), seat, 0.04, 0)
    lines += ["*BOUNDARY", *(f"{n}, 1, 3" for n in solid.where(lambda _, r, z, angle: z == -90))]
    lines += [f"{n}, 2" for n in solid.where(lambda _, r, z, angle: angle in (0, np.pi))]
    bending = [
        "*STEP",
        "*STATIC",
        "0.5, 1, 1e-3, 0.5",
        "*CLOAD",
        *moment_on(solid.where(lambda _, r, z, angle: z == 103), 1500e3),
    ]
    places, stress = ccx.nodal(solved(folder, [*lines, *shrinking, *bending, "*EL FILE", "S", "*END STEP"]), "STRESS")
    shaft = {"shaft.bore": 10, "shaft.overhang_right": 6, "shaft.shoulder": {"diameter": 70, "length": 90, "radius": 3}}
    ours = jointlab.run(PRESS_FIT, shaft | {"friction": 0, "bending_moment": 1500})
    yield "von Mises in the fillet", ours["shaft_von_mises"].fe, von_mises(stress[np.abs(places[:, 2]) < 4]).max()


COMPARISONS = {"shoulder": shoulder, "bolt": bolt, "twisted-fit": twisted_fit, "bent-fit": bent_fit}

if __name__ == "__main__":
    worst = 0
    for name in sys.argv[1:] or COMPARISONS:
        with tempfile.TemporaryDirectory() as scratch:
            for what, ours, theirs in COMPARISONS[name](Path(scratch)):
                print(f"{name}, {what}: {ours:.5g}, and {theirs:.5g} by CalculiX: {ours / theirs - 1:+.2%}", flush=True)
                worst = max(worst, abs(ours / theirs - 1))
    sys.exit(int(worst > 0.03))
