"""A tooth on a block. y rises from the block's top, and the force pushes towards +x."""

import numpy as np

from jointlab.analytic.joints.ratchet_tooth import RatchetTooth
from jointlab.meshes.geometry import Arrow, Dimension, Pen, Region, Sketch
from jointlab.meshes.sizing import Sizing, Spot

BLOCK = 4  # its depth and half its width, in thicknesses


def section(case: RatchetTooth) -> tuple[Region, Sizing]:
    """With the boundaries "clamp", "tip" and, on the side in tension, "fillet"."""
    half, block, radius = case.thickness / 2, BLOCK * case.thickness, case.root_radius
    setback = radius * np.tan(np.pi / 4 - case.taper / 2)
    foot, (flank_x, flank_y) = (half + setback, (half - setback * np.sin(case.taper), setback * np.cos(case.taper)))
    pen = Pen(-block, 0).to(-block, -block, "clamp").to(block, -block, "clamp").to(block, 0, "clamp")
    pen.to(foot, 0).to(flank_x, flank_y, centre=(foot, radius)).to(case.tip / 2, case.height)
    pen.to(-case.tip / 2, case.height, "tip").to(-flank_x, flank_y).to(-foot, 0, "fillet", (-foot, radius))
    spots = [Spot.around([(-half, 0), (half, case.height)], min(half, case.height) / 1.5)]
    spots.append(Spot.around([(-case.tip / 2, case.height), (case.tip / 2, case.height)], case.tip / 3))
    if radius:
        spots.append(Spot.around([(-foot, 0), (-flank_x, flank_y)], min(setback, half) / 10))
    else:
        spots += [Spot.corner((-half, 0), 1e-5 * half), Spot.corner((half, 0), half / 50)]
    return Region("tooth", (pen.close(),)), Sizing(2 * case.thickness, tuple(spots), growth=0.5)


def sketch(case: RatchetTooth) -> Sketch:
    half, angle = case.thickness / 2, np.radians(case.load_angle)
    dimensions = (
        Dimension((-half, 0), (half, 0), f"{case.thickness:g}", -0.08),
        Dimension((half, 0), (half, case.height), f"{case.height:g}", -0.12),
    )
    arrow = Arrow((-case.tip / 2, case.height), (np.cos(angle), -np.sin(angle)), f"{case.tip_force:.5g} N")
    return Sketch((section(case)[0],), dimensions, (arrow,))
