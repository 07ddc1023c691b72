"""A tooth on a block. y rises from the block's top, and the force pushes towards +x."""

import numpy as np

from jointlab.analytic.joints.ratchet_tooth import RatchetTooth
from jointlab.meshes.geometry import Arrow, Dimension, Pen, Region, Sketch

BLOCK = 4  # its depth and half its width, in thicknesses


def section(case: RatchetTooth) -> Region:
    """With the boundaries "clamp", "tip" and, on the side in tension, "flank" and any "fillet"."""
    half, block, radius = case.thickness / 2, BLOCK * case.thickness, case.root_radius
    setback = radius * np.tan(np.pi / 4 - case.taper / 2)
    foot, (flank_x, flank_y) = (half + setback, (half - setback * np.sin(case.taper), setback * np.cos(case.taper)))
    pen = Pen(-block, 0).to(-block, -block, "clamp").to(block, -block, "clamp").to(block, 0, "clamp")
    pen.to(foot, 0).to(flank_x, flank_y, centre=(foot, radius)).to(case.tip / 2, case.height)
    pen.to(-case.tip / 2, case.height, "tip").to(-flank_x, flank_y, "flank").to(-foot, 0, "fillet", (-foot, radius))
    return Region("tooth", (pen.close(),))


def sketch(case: RatchetTooth) -> Sketch:
    half, angle = case.thickness / 2, np.radians(case.load_angle)
    dimensions = (
        Dimension((-half, 0), (half, 0), f"{case.thickness:g}", -0.08),
        Dimension((half, 0), (half, case.height), f"{case.height:g}", -0.12),
    )
    arrow = Arrow((-case.tip / 2, case.height), (np.cos(angle), -np.sin(angle)), f"{case.tip_force:.5g} N")
    return Sketch((section(case),), dimensions, (arrow,))
