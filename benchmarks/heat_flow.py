"""Heat assembly with heat flow, against CalculiX's coupled analysis. Exits 1 if they differ by over 2 %."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import quadrilateral_deck as decks

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import calculix_output as ccx
from helpers import COOLING, PRESS_FIT

import jointlab

# By conductance: CalculiX's time steps, and for how long. The first cools almost evenly, and the second far from it.
STAGES = {30: ((50, 3000), (500, 15_000)), 10_000: ((0.2, 12), (1, 30), (5, 100), (100, 2000))}


def agrees(conductance, folder):
    (deck := folder / "cooling.inp").write_text(decks.cooling(8, conductance, STAGES[conductance]))
    ccx.solve(deck, seconds=300)
    points, stress = ccx.nodal(deck, "STRESS")
    # Each of the two nodes at mid-length has half the pressure, being averaged with the limp layer's nothing.
    mid = -stress[np.hypot(points[:, 0] - decks.RADIUS, points[:, 1]) < 0.03, 0].sum()
    theirs = {"mean_pressure": 2 * ccx.normal_force(deck) / (np.pi * 49 * 48), "mid_pressure": mid}
    ours = jointlab.run(
        PRESS_FIT, COOLING | {"joining.conductance": conductance, "joining.gap_conductance": conductance}
    )
    for name, value in theirs.items():
        print(
            f"At {conductance} W/(m²·K), {name} is {ours[name].fe:.2f} MPa, and {value:.2f} by CalculiX: "
            f"{ours[name].fe / value - 1:+.2%}"
        )
    return all(abs(ours[name].fe / value - 1) < 0.02 for name, value in theirs.items())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(sum(not agrees(conductance, Path(scratch)) for conductance in STAGES))
