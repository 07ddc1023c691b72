"""A custom model as a joint: what its results mean, and its charts."""

from typing import Any

import numpy as np

from jointlab.analytic.handbook import Handbook
from jointlab.analytic.inputs.fields import STRESSES
from jointlab.analytic.joints import custom
from jointlab.analytic.joints.custom import Custom
from jointlab.fem.joints.custom import assembly, described
from jointlab.fem.model import sketching
from jointlab.fem.model.loads import split
from jointlab.meshes.geometry import Sketch
from jointlab.meshes.joints.custom import plausibility
from jointlab.studies.charts import Chart, Panel, Series, columns
from jointlab.studies.joint import Joint, Review, other_frictions
from jointlab.studies.result import Result


def formulas(case: Custom) -> Handbook:
    """The shapes are checked too, so that a mistake shows without a solve."""
    description, book = described(case)[0], custom.evaluate(case)
    for name, shape in description.shapes.items():
        book.bodies[name] = shape.account | ({} if case.is_revolved else {"thickness": description.thickness})
        book.notes += shape.notes
        book.warnings += shape.warnings
        if shape.thickness and abs(description.thickness / shape.thickness - 1) > 1e-3:
            book.notes.append(f"The solid of {name} is {shape.thickness:g} mm thick, but `thickness` is used.")
    book.warnings += plausibility.of_all([shape.region for shape in description.shapes.values()], case.bodies.values())
    return book


def review(case: Custom, result: Result) -> Review:
    found = Review()
    for name, quantity in case.quantities.items():
        if (exponent := result[name].exponent) is not None:
            found.notes.append(
                f"{name} has no finite value: towards a sharp corner, or the end of a support, a load or a contact, it "
                f"grows as distance^{exponent:.3f}. Round that corner, or take a mean, or a value some way from it."
            )
        elif quantity.field in STRESSES and quantity.take != "total":
            stress = (
                abs(result[name].fe or 0) * quantity.unit.measure.value * (3**0.5 if quantity.field == "shear" else 1)
            )
            weakest = min(
                (case.bodies[split(place)[0]] for place in quantity.on), key=lambda body: body.strength or body.E
            )
            found.warnings.extend(weakest.yield_warning(f"By {name}, the body", stress))
    found.notes.extend(
        f"The mesh of {name} gives its shape and the names of its edges. It is meshed afresh for each refinement."
        for name, body in case.bodies.items()
        if body.mesh
    )
    return found


def charts(case: Custom, result: Result) -> list[Chart]:
    drawn = []
    for number, contact in enumerate(case.contacts, start=1):
        if (name := f"contact_{number}") not in result.curves:
            continue
        along, _, _, pressure, shear, _ = columns(result, name)
        pressed = np.flatnonzero(pressure != 0)
        shown = slice(max(pressed[0] - 3, 0), pressed[-1] + 4) if len(pressed) else slice(None)
        along, pressure, shear = along[shown], pressure[shown], shear[shown]
        series = [Series("pressure", along, pressure), *[Series("shear", along, shear)] * bool(shear.any())]
        # A singular edge would take the whole scale.
        usual = np.interp(np.linspace(along[0], along[-1], 60)[1:-1], along, pressure).max()
        top = 1.6 * usual if pressure.max() > 1.6 * usual > 0 else None
        title = " on ".join(", ".join(side) for side in contact.between)
        panel = Panel(
            title,
            "along the contact [mm]",
            "stress [MPa]",
            series,
            y_range=(None if shear.any() or contact.bonded else 0, top),
        )
        drawn.append(Chart(name, "The chart is cut off above." if top else "", [panel]))
    return drawn


def sketch(case: Custom) -> Sketch:
    description, built = described(case)
    names = {
        word if len(case.bodies) == 1 else f"{body}.{word}": f"{body}.{'+'.join(numbers)}"
        for body, shape in description.shapes.items()
        for word, numbers in shape.names.items()
        if word != "0"  # a drawing's default layer
    }
    return sketching.sketch(built, names)


def focus(case: Custom) -> tuple[str, str]:
    """That of the first quantity that is a stress."""
    probe = next((probe for probe in described(case)[1].field_probes if probe.field in STRESSES), None)
    return (probe.field, split(probe.on[0])[1]) if probe else ("von_mises", "")


def assumptions(case: Custom) -> list[str]:
    kind = "symmetry about the axis" if case.kind == "axisymmetric" else case.kind.replace("_", " ")
    return [kind, *[case.surfaces] * any(not contact.bonded for contact in case.contacts)]


def relaxed(case: Custom) -> dict[str, dict[str, Any]]:
    def contacts(times: float) -> dict[str, Any]:
        own = [contact.model_dump(mode="json", exclude_defaults=True) for contact in case.contacts]
        return {
            "contacts": [each | ({"friction": times * each["friction"]} if "friction" in each else {}) for each in own]
        }

    return other_frictions(contacts) if any(contact.friction for contact in case.contacts) else {}


JOINT = Joint(
    "Custom model",
    Custom,
    formulas,
    assembly,
    review=review,
    charts=charts,
    sketch=sketch,
    focus=focus,
    assumptions=assumptions,
    relaxed=relaxed,
)
