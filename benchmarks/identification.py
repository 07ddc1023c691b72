"""How often `calibrate --identify` brackets the truth, on 500 synthetic data sets. Exits 1 outside 95 ± 3 %."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from helpers import PRESS_FIT

import jointlab

TRUTH = {"friction": 0.2, "interference": -0.004}
SIZES = np.array([0.022, 0.034, 0.040, 0.060])
# Lamé's pressure for each mm, written out for a solid shaft and a hub of one steel.
SLOPE = 210_000 / (2 * 49) * (1 - (49 / 85) ** 2)


def brackets(seed):
    pressure = SLOPE * (SIZES + TRUTH["interference"])
    readings = np.array([pressure, TRUTH["friction"] * np.pi * 49 * 48 * pressure])
    rows = np.vstack([SIZES, readings * np.random.default_rng(seed).normal(1, 0.05, readings.shape)]).T
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(
            data := Path(folder, "lab.csv"),
            rows,
            "%.6f",
            ",",
            header="interference,mean_pressure,slip_force",
            comments="",
        )
        found = jointlab.calibrate(PRESS_FIT, data, identify=list(TRUTH), fe=False).groups[0].identified
    return [found[key].interval[0] <= true <= found[key].interval[1] for key, true in TRUTH.items()]


if __name__ == "__main__":
    shares = np.mean(Parallel(-1)(delayed(brackets)(seed) for seed in range(500)), axis=0)
    print(*(f"{key}: {share:.1%}" for key, share in zip(TRUTH, shares, strict=True)), sep="\n")
    sys.exit(int(np.abs(shares - 0.95).max() > 0.03))
