"""Whole runs against CalculiX and against each other. Run it on an idle machine: `make benchmark`.

Both codes solve three meshes, and so can show that they are within 0.5 %. A "run" is the whole process of
`jointlab run --json` on the heat-assembled example. Exits 1 on a missed target.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import count
from pathlib import Path

import numpy as np
import quadrilateral_deck as decks
from targets import Targets

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import calculix_output as ccx
from helpers import COMMAND, COOLING, PRESS_FIT, ROUGH, saved

import jointlab

HEAT = PRESS_FIT | {"assembly": "heat"}
TWISTED = {
    "model": "press_fit",
    "diameter": 50.8,
    "length": 38.1,
    "interference": 0.0508,
    "torque": 678,
    "assembly": "heat",
    "material": "steel",
    "shaft": {"overhang": 25.4, "temperature": 65.6},
    "hub": {"outer_diameter": 101.6, "temperature": 93.3},
}


def seconds(work, repeats=5):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def against_calculix(folder, ours, **options):
    """CalculiX's time for three meshes, ours, and its mean pressure on the last mesh.

    The two codes take turns, since a machine's speed drifts. CalculiX gets as many threads as suit it best.
    """
    paths = []
    for elements in (8, 12, 16):
        paths.append(folder / f"mesh_{elements}.inp")
        paths[-1].write_text(decks.shrinking(elements, **options))

    def theirs(threads):
        return seconds(lambda: [ccx.solve(path, threads) for path in paths], 1)

    one_thread, two_threads, our_time = np.median([(theirs(1), theirs(2), seconds(ours, 3)) for _ in range(5)], axis=0)
    return min(one_thread, two_threads), our_time, 2 * ccx.normal_force(paths[-1]) / (np.pi * 49 * 48)


def process(folder, case, changes=None, *options, command="run"):
    """What a whole process printed, and its memory in GB."""
    sets = [word for key, value in (changes or {}).items() for word in ("--set", f"{key}={value}")]
    line = ["time", "-f", "%M", *COMMAND, command, saved(folder, case), *options, *sets, "--json"]
    done = subprocess.run(line, check=True, capture_output=True, text=True)
    return json.loads(done.stdout), int(done.stderr.split()[-1]) / 2**20


def a_run(folder, repeats=5):
    """Its seconds, to be timed anew beside whatever it is compared with."""
    return seconds(lambda: process(folder, HEAT), repeats)


def main(folder):
    targets, lengths = Targets(), (48 + 0.01 * n for n in count())

    def race(label, least, ours, **options):
        our_pressure = ours()
        theirs, taken, pressure = against_calculix(folder, ours, **options)
        targets.at_least(f"{label}: {theirs:.2f} / {taken:.2f} s", theirs / taken, least)
        print(f"  Mean pressure: {our_pressure:.2f} MPa, and {pressure:.2f} by CalculiX")

    def by_a_process(case, changes=None):
        return process(folder, case, changes)[0]["quantities"]["mean_pressure"]["fe"]

    def a_new_geometry():
        return jointlab.run(HEAT, {"length": next(lengths)})["mean_pressure"].fe

    def yielding():
        return by_a_process(PRESS_FIT, {"plasticity": True, "interference": 0.15})

    race("CalculiX's three meshes / a run", 3, lambda: by_a_process(HEAT))
    race("The same / a new geometry in a running Python", 12, a_new_geometry)
    race("The same for the yielding specimen", 1.5, yielding, interference=0.15, friction=0, strength=355)

    rows = np.random.default_rng(0).uniform([0.02, 0.1, 40], [0.06, 0.5, 70], (10_000, 3))
    np.savetxt(data := folder / "lab.csv", rows, "%.6f", ",", header="interference,friction,mid_pressure", comments="")

    def in_runs(label, most, *arguments, repeats=3, **options):
        """The work and a run take turns. Returns the memory."""
        memory = []

        def work():
            memory.append(process(folder, *arguments, **options)[1])

        ratio = statistics.median(seconds(work, 1) / a_run(folder, 3) for _ in range(repeats))
        targets.at_most(f"{label}, in {max(memory):.2f} GB / a run", ratio, most)
        return max(memory)

    in_runs("A run with --out", 3, HEAT, None, "--out", folder / "out", repeats=11)
    targets.at_most("Its memory, in GB", in_runs("Heat assembly with torque", 8, TWISTED), 0.5)
    in_runs("calibrate --no-fe on 10,000 rows", 8, HEAT, None, data, "--no-fe", command="calibrate")
    in_runs("Heat flow", 15, PRESS_FIT, COOLING)
    in_runs("Rough bending", 30, PRESS_FIT, ROUGH | {"friction": 0.15, "bending_moment": 1000})
    return targets.are_met


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not main(Path(scratch)))
