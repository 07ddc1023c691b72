"""Made-up measurements of the reference press fit, as a laboratory's table."""

import numpy as np

SLOPE = 57.23 / 40  # MPa for each µm, by Lamé
SIZES = np.array([22, 28, 34, 40, 50, 60])
GRIP = np.pi * 49 * 48


def table(folder, *lines):
    (path := folder / "lab.csv").write_text("\n".join(lines), "utf-8")
    return path


def specimens(folder, friction=0.2, offset=-4):
    pressure = SLOPE * (SIZES + offset) * (1 + 0.004 * np.array([1, -1, 0, 1, -1, 0]))
    rows = (f"{size},{p},{friction * GRIP * p}" for size, p in zip(SIZES, pressure, strict=True))
    return table(folder, "interference [um],mean_pressure,slip_force", *rows)
