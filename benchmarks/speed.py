"""Speed against CalculiX, the cost of a sweep, and scaling. Run it on an idle machine: `make benchmark`."""

import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import calculix_output as ccx
from helpers import COMMAND, PRESS_FIT, saved

from jointlab import fem
from jointlab.fem import calculix, structure
from jointlab.fem.joints.press_fit import description
from jointlab.reading.cases import Source

HEAT = PRESS_FIT | {"assembly": "heat"}
CASE = Source(HEAT).check()
JOINT = description.exported(CASE)
# Fractional refinement levels that give about 25,000 and 250,000 unknowns.
LEVEL, TEN_TIMES = 4.41, 6.9


def seconds(work, repeats):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def solve(level):
    """Assembly to contact solution: the unknowns and the mean pressure."""
    structure._cached.cache_clear()  # the meshes stay cached
    stage = fem.solve(JOINT, level)
    return stage.unknowns, 2 * stage.force[0].sum() / (np.pi * 49 * 48)


def measure_one_mesh(level):
    """Runs in a process of its own, so that its peak memory is this solve's."""
    solve(0)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    unknowns, pressure = solve(level)
    memory = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1024
    print(json.dumps({"unknowns": unknowns, "pressure": pressure, "MB": memory, "s": seconds(lambda: solve(level), 5)}))


def command(*arguments):
    return subprocess.run(list(map(str, arguments)), check=True, capture_output=True, text=True).stdout


def main(folder):
    small, large = (json.loads(command(sys.executable, __file__, level)) for level in (LEVEL, TEN_TIMES))
    deck, case = folder / "joint.inp", saved(folder, HEAT)
    deck.write_text(calculix.deck(JOINT, LEVEL, ""))
    theirs = seconds(lambda: ccx.solve(deck, threads=2), 3)
    pressure = 2 * ccx.normal_force(deck) / (np.pi * 49 * 48)
    run = seconds(lambda: command(*COMMAND, "run", case, "--json"), 5)
    vary = "--vary", "interference=20um:60um", "--vary", "friction=0.05:0.6", "--samples", 1000
    sweep = seconds(lambda: command(*COMMAND, "sweep", case, *vary, "--out", folder / "sweep"), 1)

    print(f"{os.cpu_count()} cores; {small['unknowns']:,} and {large['unknowns']:,} unknowns")
    print(f"Mean pressure on that mesh: {small['pressure']:.2f} MPa, and {pressure:.2f} MPa by CalculiX")
    for label, first, second, unit, target in (
        ("CalculiX / assembly to contact solution", theirs, small["s"], "s", "at least 20"),
        ("CalculiX / whole run", theirs, run, "s", "at least 4"),
        ("1,000 cases / one run", sweep, run, "s", "at most 30"),
        ("Ten times the unknowns: time", large["s"], small["s"], "s", "at most 32"),
        ("Ten times the unknowns: memory", large["MB"], small["MB"], "MB", "at most 15"),
    ):
        print(f"{label:42}{first:8.2f} /{second:7.2f} {unit:2} = {first / second:5.1f}  (target: {target})")


if __name__ == "__main__":
    if sys.argv[1:]:
        measure_one_mesh(float(sys.argv[1]))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            main(Path(scratch))
