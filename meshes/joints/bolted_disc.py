"""The section of a disc on its flange. x is the radius, and y rises from the face between them."""

from jointlab.analytic.joints.bolted_disc import BoltedDisc
from jointlab.meshes.geometry import Arrow, Dimension, Pen, Region, Sketch, across


def band(case: BoltedDisc) -> tuple[float, float]:
    return (case.bolt_circle - case.bearing_diameter) / 2, (case.bolt_circle + case.bearing_diameter) / 2


def regions(case: BoltedDisc) -> tuple[Region, Region]:
    """The disc and the flange, each with "contact" and, under the bolts, "band"."""
    bore, (inner, outer), plates = case.bore / 2, band(case), []
    for name, plate, sign in (("disc", case.disc, 1), ("flange", case.flange, -1)):
        rim, face = plate.diameter / 2, sign * plate.thickness
        pen = Pen(bore, 0).to(case.seat_diameter / 2, 0, "contact").to(rim, 0).to(rim, face)
        plates.append(Region(name, (pen.to(outer, face).to(inner, face, "band").to(bore, face).close(),)))
    return plates[0], plates[1]


def sketch(case: BoltedDisc) -> Sketch:
    top, bottom, bolts = case.disc.thickness, -case.flange.thickness, case.bolt_circle / 2
    dimensions = (
        across(case.disc.diameter, top, 0.17),
        across(case.bore, bottom, -0.05),
        across(case.bolt_circle, bottom, -0.13),
        across(case.flange.diameter, bottom, -0.2),
        Dimension((case.disc.diameter / 2, 0), (case.disc.diameter / 2, top), f"{top:g}", -0.04),
        Dimension((-case.flange.diameter / 2, bottom), (-case.flange.diameter / 2, 0), f"{-bottom:g}", 0.04),
    )
    arrows = (Arrow((bolts, top), (0, -1), f"{case.bolts} × {case.thread}"), Arrow((-bolts, top), (0, -1)))
    return Sketch(regions(case), dimensions, arrows, revolved=True)
