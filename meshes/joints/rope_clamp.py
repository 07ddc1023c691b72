"""The section of a bushing on its flange. x is the radius, and y rises from the seat."""

from jointlab.analytic.joints.rope_clamp import RopeClamp
from jointlab.meshes.geometry import Arrow, Dimension, Pen, Region, Sketch, across


def regions(case: RopeClamp) -> tuple[Region, Region]:
    """The bushing, with "contact" and "top", and the flange, with "contact", "nut" and "clamp"."""
    bore, outer, rim = case.pin_diameter / 2, case.bushing_diameter / 2, case.flange.diameter / 2
    bottom = -case.flange.thickness
    bushing = Pen(bore, 0).to(outer, 0, "contact").to(outer, case.arm).to(bore, case.arm, "top").close()
    flange = (
        Pen(bore, bottom)
        .to(outer, bottom, "nut")
        .to(rim, bottom)
        .to(rim, 0, "clamp")
        .to(outer, 0)
        .to(bore, 0, "contact")
        .close()
    )
    return Region("bushing", (bushing,)), Region("flange", (flange,))


def sketch(case: RopeClamp) -> Sketch:
    outer, rim, bottom = case.bushing_diameter / 2, case.flange.diameter / 2, -case.flange.thickness
    dimensions = (
        across(case.bushing_diameter, case.arm, 0.07),
        across(case.pin_diameter, bottom, -0.06),
        across(case.flange.diameter, bottom, -0.14),
        Dimension((outer, 0), (outer, case.arm), f"{case.arm:g}", -0.07),
        Dimension((rim, bottom), (rim, 0), f"{-bottom:g}", -0.06),
    )
    arrow = Arrow((-outer, case.arm), (1, 0), f"{case.tension:.6g} N")
    return Sketch(regions(case), dimensions, (arrow,), revolved=True)
