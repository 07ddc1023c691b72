"""Whether a model and a measurement differ by more than their uncertainties explain, after ASME V&V 20."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Case
from jointlab.analytic.inputs.schema import Key
from jointlab.studies.measurements.specimen import Specimen, nudged, predictions

COVERAGE = 2  # standard uncertainties to about 95 %, which is also what a mesh error stands for


@dataclass(frozen=True)
class Validation:
    """The model less the measurement, and the standard uncertainties of that, in the quantity's unit."""

    against: str
    difference: float
    inputs: float
    reading: float
    mesh: float
    combined: float
    exceeds: bool

    @classmethod
    def of(cls, against: str, difference: float, inputs: float, reading: float, mesh_error: float) -> "Validation":
        combined = math.hypot(inputs, reading, mesh := mesh_error / COVERAGE)
        return cls(against, difference, inputs, reading, mesh, combined, abs(difference) > COVERAGE * combined)


def carried(specimens: Sequence[Specimen], keys: Mapping[str, Key], fe: bool) -> dict[tuple[int, str], float]:
    """By row and quantity: the standard uncertainty that independent inputs give, from one deviation to each side."""
    cases, names, terms = [], [], []
    for specimen in specimens:
        for key, deviation in specimen.uncertain.items():
            if key in keys and deviation:
                (low, below), (high, above) = (
                    _beside(specimen, key, x) for x in nudged(specimen.value(key), deviation, keys[key])
                )
                for name in specimen.measured:
                    cases += [below, above]
                    names += [name, name]
                    terms.append(((specimen.row, name), deviation / (high - low or math.inf)))
    found: dict[tuple[int, str], float] = {}
    for (place, share), (below_value, above_value) in zip(
        terms, predictions(cases, names, fe).reshape(-1, 2), strict=True
    ):
        found[place] = math.hypot(found.get(place, 0), share * (above_value - below_value))
    return found


def _beside(specimen: Specimen, key: str, value: float) -> tuple[float, Case]:
    """At that value, or at the specimen's own if no such part can be made."""
    try:
        return value, specimen.with_values({key: value})
    except InputError:
        return specimen.value(key), specimen.case
