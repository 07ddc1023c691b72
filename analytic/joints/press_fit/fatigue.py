"""The places at which a press fit's shaft may break by fatigue: the hub's edges, and each fillet."""

from collections.abc import Iterator

from jointlab.analytic import din743
from jointlab.analytic.din743 import Kind, Notch
from jointlab.analytic.handbook import Handbook
from jointlab.analytic.inputs import ends
from jointlab.analytic.joints import shaft_fatigue
from jointlab.analytic.joints.press_fit.inputs import PressFit
from jointlab.analytic.joints.press_fit.shaft_stress import LEFT, RIGHT, moment_at
from jointlab.analytic.joints.shaft_fatigue import Section

USUAL_ROUGHNESS = 6.3  # µm, of a fillet whose shaft gives none
LEAST_BLUNTNESS, GREATEST_FORM_FACTOR, MOST_STEP = 0.03, 6, 0.98  # r/t, α and d/D for which the standard's α holds
HOTTEST, COLDEST = 150, -40  # °C


def _fillets(case: PressFit) -> Iterator[tuple[str, int, float, Kind, float, float, float]]:
    """Each one's words, side, z and kind, its smaller and its larger diameter, and its radius."""
    shaft = case.shaft
    for side, word, end in zip((LEFT, RIGHT), ("left", "right"), case.seat_span, strict=True):
        diameter = float(case.seat_diameter(end))
        if seat := shaft.seat:
            yield (
                f"the seat's {word} fillet",
                side,
                end + side * seat.radius,
                "shoulder",
                diameter - 2 * seat.height,
                diameter,
                seat.radius,
            )
        if (groove := shaft.groove) and groove.side in ("both", word):
            radius = (groove.width**2 / 4 + groove.depth**2) / (2 * groove.depth)
            yield (
                f"the {word} groove",
                side,
                end + side * groove.width / 2,
                "groove",
                diameter - 2 * groove.depth,
                diameter,
                radius,
            )
    if shoulder := shaft.shoulder:
        foot = case.length + shaft.overhangs[1]
        thin = float(case.seat_diameter(foot)) - 2 * (shaft.seat.height if shaft.seat else 0)
        yield "the shoulder's fillet", RIGHT, foot, "shoulder", thin, shoulder.diameter, shoulder.radius


def add(book: Handbook, case: PressFit) -> None:
    shaft, strength = case.shaft, case.shaft.tensile_strength or 0

    def section(place: str, side: int, z: float, notch: Notch | None) -> Section:
        torques = 1000 * case.torque, 1000 * (case.torque_amplitude or 0)
        return Section(place, notch, moment_at(case, side, z), *torques, case.axial_force, shaft.bore)

    sections = [
        section(f"the hub's {word} edge", side, z, din743.of_a_press_fit(float(case.seat_diameter(z)), strength))
        for side, word, z in ((LEFT, "left", 0), (RIGHT, "right", case.length))
    ]
    is_judged = strength and (case.bends or case.torque_amplitude)
    for place, side, z, kind, thin, thick, radius in _fillets(case) if is_judged else ():
        # A lower yield strength would give more support, so one that is only assumed does not count.
        finish = shaft.yield_strength or strength, shaft.roughness or USUAL_ROUGHNESS
        sections.append(
            section(place, side, z, din743.of_a_fillet(kind, thin, thick, radius, *finish) if radius else None)
        )
        alpha = din743.form_factor(kind, "tension", thin, thick, radius) if radius else 0
        if radius and (
            2 * radius < LEAST_BLUNTNESS * (thick - thin) or alpha > GREATEST_FORM_FACTOR or thin > MOST_STEP * thick
        ):
            book.warnings.append(
                f"DIN 743's form factor is outside its range at {place}: r/t ≥ 0.03, d/D ≤ 0.98 and α ≤ 6."
            )
        if (
            side == RIGHT
            and kind == "shoulder"
            and place.startswith("the shoulder")
            and z - radius < case.length + 0.1 * thin
        ):
            book.warnings.append(
                "The shoulder's fillet lies at the hub's edge. Each is checked alone, and together they are worse."
            )
    shaft_fatigue.add(book, shaft, sections, case.fatigue_safety)
    if is_judged and sections[2:] and not shaft.roughness:
        book.notes.append(
            f"For fatigue the fillets are taken to have Rz {USUAL_ROUGHNESS} µm; shaft.roughness changes that."
        )
    if is_judged and not COLDEST <= ends(shaft.temperature)[0] <= ends(shaft.temperature)[1] <= HOTTEST:
        book.warnings.append(f"DIN 743 holds from {COLDEST} to {HOTTEST} °C, and the shaft leaves that range.")
    if case.torque_amplitude:
        book.notes.append(f"Slip and yield are checked at the greatest torque, {case.greatest_torque:g} N·m.")
