"""Reference cases, and running the command line as a user does."""

import csv
import io
import json
import os
import shutil
import subprocess
import sys
import tomllib
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import pytest
from random_cases import STEEL

import jointlab
from jointlab import cli as commands

ROOT = Path(__file__).parent.parent
PRESS_FIT = {
    "model": "press_fit",
    "diameter": 49,
    "length": 48,
    "interference": "40 um",
    "friction": 0.4,
    "shaft": {"overhang": 49, **STEEL},
    "hub": {"outer_diameter": 85, **STEEL},
}
KEY = {
    "model": "hollow_key",
    "width": 14,
    "height": 9,
    "wall": 2.5,
    "elastic_length": 14,
    "root_radius": 1,
    "line_load": 100,
    "material": STEEL,
}
KEY_IN_3D = KEY | {"torque": 300, "shaft_diameter": 49, "key_length": 80, "hub_diameter": 85}
IMPACT = {"model": "impact", "velocity": 3, "striker": {"mass": 0.5, "radius": 50, **STEEL}, "target": STEEL}
TOOTH = {
    "model": "ratchet_tooth",
    "thickness": 8,
    "height": 8,
    "root_radius": 1,
    "face_width": 20,
    "force": 5000,
    "load_angle": 15,
    "material": STEEL,
}
CLAMP = {
    **{
        "model": "rope_clamp",
        "rope_force": 2988,
        "rope_diameter": 5.8,
        "wire_area": 11.67,
        "clamp_ratio": 4,
        "arm": 12,
    },
    **{
        "pin_diameter": 12,
        "pin_length": 22,
        "thread": "M12",
        "bushing_diameter": 24,
        "roughness": 3.2,
        "fit": "C10/h9",
    },
    **{"flange": {"diameter": 72, "thickness": 16}, "material": STEEL},
}
DISC = {
    **{"model": "bolted_disc", "bore": 40, "bolts": 6, "thread": "M8", "bolt_circle": 96, "bearing_diameter": 13},
    **{"allowable_stress": 160, "friction": 0.15, "material": STEEL},
    **{"flange": {"diameter": 120, "thickness": 14}, "disc": {"diameter": 200, "thickness": 8}},
}
needs_calculix = pytest.mark.skipif(not (shutil.which("ccx") or os.environ.get("CI")), reason="needs ccx")
COMMAND = [sys.executable, "-P", "-m", "jointlab"]


def cli(*arguments, **options):
    """In this process, which has the libraries loaded. With options for `subprocess.run`, in a new one."""
    words = list(map(str, arguments))
    if options:
        return subprocess.run([*COMMAND, *words], capture_output=True, encoding="utf-8", **options)
    status = 0
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        try:
            with patch.object(sys, "argv", ["jointlab", *words]):
                commands.main()
        except SystemExit as ending:
            status = ending.code or 0
    return subprocess.CompletedProcess(words, status, out.getvalue(), err.getvalue())


def saved(folder, case):
    path = folder / "case.json"
    path.write_text(json.dumps(case))
    return path


def gallery(name):
    return tomllib.loads(jointlab.example(f"custom/{name}"))


def rectangle_outline(x0, x1, y0, y1):
    corners = {"bottom": (x0, y0), "right": (x1, y0), "top": (x1, y1), "left": (x0, y1)}
    return [{"at": list(point), "edge": name} for name, point in corners.items()]


def quantity(field, take, on, unit="MPa", **more):
    return {"unit": unit, "field": field, "take": take, "on": on, **more}


ROUGH = {"contact": "rough", "interference": "45 um", "shaft.roughness": 6.25, "hub.roughness": 6.25}
YIELDING = {"plasticity": True, "shaft.yield_strength": 355, "hub.yield_strength": 355}
COOLING = {"assembly": "heat", "shaft.material": "steel", "hub.material": "steel", "joining.hub_temperature": 178}


def body(outline, **more):
    return {"material": "steel", "yield_strength": 5000, "outline": outline, **more}


def custom(kind, bodies, supports, loads, contacts=(), more=None, **quantities):
    """`supports` maps each edge to what it fixes, or is a list of tables."""
    if isinstance(supports, dict):
        supports = [{"on": edge, "fix": fix} for edge, fix in supports.items()]
    case = {"model": "custom", "kind": kind, "bodies": bodies, "supports": supports, "loads": loads}
    return case | {"contacts": list(contacts), "quantities": quantities} | (more or {})


def converged(case, changes=None):
    """The FE values of a case's quantities, all of which must have converged."""
    result = jointlab.run(case, changes)
    assert {q.status for q in result.quantities.values()} == {"converged"}, result.warnings
    return {name: q.fe for name, q in result.quantities.items()}


def rows(folder):
    with (folder / "sweep.csv").open(encoding="utf-8-sig") as table:
        return list(csv.DictReader(table))


def committed(study):
    return json.loads((ROOT / "results" / study / "headlines.json").read_text())
