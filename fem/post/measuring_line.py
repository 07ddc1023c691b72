"""Reading a field along a straight line, and linearising its stress.

Over a line of length t, with ξ from −1 to 1, each component has a membrane and a bending part:

    σm = ½ ∫ σ dξ,    σb = (3/2) ∫ σ ξ dξ.

They are not weighted by the radius. As in ASME VIII-2, annex 5-A, a measure such as von Mises's is taken of the
linearised components, and the stress along the line and the shear across it then have no bending part.
"""

import math
from dataclasses import replace

import numpy as np

from jointlab.analytic.handbook import Curve
from jointlab.analytic.inputs import Array
from jointlab.analytic.inputs.fields import LINEARISED, unit_of
from jointlab.fem.elements.stress import COMPONENTS, as_rows, as_tensors, von_mises
from jointlab.fem.model import features
from jointlab.fem.model.probe import Probe
from jointlab.fem.model.reading import Reading
from jointlab.fem.post import sections
from jointlab.fem.post.contact_edge import UNDECIDED
from jointlab.fem.post.curve_fits import FARTHEST, NEAREST, power_law
from jointlab.fem.post.sections import Section
from jointlab.fem.solve.state import State

# Gauss's points crowd towards the ends, where a line may meet a corner.
_XI, _WEIGHTS = np.polynomial.legendre.leggauss(160)
NEAR_ZERO = 0.1  # of the field's size on the line
# Under pure bending the line's two ends differ only by the mesh's error. Within this share, the one in tension counts.
TIE = 0.01


def _points(probe: Probe, xi: Array) -> Array:
    start, end = np.array(probe.along)
    return start + np.outer((xi + 1) / 2, end - start)


def _linearised(section: Section) -> tuple[Array, Array]:
    """The membrane stress, and the bending stress at the line's end."""
    probe = section.probe
    (stress,), _ = section.stresses_at(_points(probe, _XI))
    membrane, bending = _WEIGHTS @ stress / 2, 1.5 * (_WEIGHTS * _XI) @ stress
    if probe.field not in COMPONENTS:
        way = np.r_[np.diff(np.array(probe.along), axis=0)[0], 0]
        across = np.eye(3) - np.outer(way, way) / (way @ way)
        bending = as_rows(across @ as_tensors(bending) @ across)
    return membrane, bending


def _value(section: Section) -> float:
    probe = section.probe
    if probe.take in LINEARISED:
        membrane, bending = _linearised(section)
        ends = membrane * (probe.take != "bending") + np.outer([-1, 1], bending) * (probe.take != "membrane")
        values = section.measure(ends[None])
        if probe.field in COMPONENTS:  # the larger, whatever its sign
            size = float(np.abs(values).max())
            return size if values.max() >= (1 - TIE) * size else -size
        return float(values.min() if probe.field == "least_principal" else values.max())
    values = section.at(_points(probe, np.r_[-1, _XI, 1]))[0]
    return float({"max": values.max(), "min": values.min(), "mean": _WEIGHTS @ values[1:-1] / 2}[probe.take])


def worst_section(state: State, probe: Probe) -> Section:
    """Without an angle, a mean is read at 0°, and anything else where it is worst."""
    first = sections.of(state, probe, probe.on[0])
    if probe.angle is not None or probe.take == "mean" or first.field.waves is None:
        return first
    is_low = probe.take == "min" or probe.field == "least_principal"
    by_size = probe.take in LINEARISED and probe.field in COMPONENTS
    trials = map(first.turned_to, sections.angles_round(first.field, is_symmetric=False))
    return max(
        (first, *trials), key=lambda each: round(abs(_value(each)) if by_size else (-1) ** is_low * _value(each), 9)
    )


def measure(state: State, probe: Probe) -> Reading:
    section = worst_section(state, probe)
    on_the_line = _points(probe, _XI)
    size = (
        von_mises(section.stresses_at(on_the_line)[0][0]) if probe.is_of_stress else np.abs(section.at(on_the_line)[0])
    )
    reading = Reading(_value(section), scale=NEAR_ZERO * float(_WEIGHTS @ size) / 2)
    if probe.take not in ("max", "min") or not probe.is_of_stress:
        return reading
    exponents = [e for point in features.deep_points(state.assembly, probe) if (e := _exponent(section, point))]
    exponents += [
        exponent
        for point, exponent in features.point_forces(state.loading, probe.on[0], state.assembly)
        if features.is_on_the_line(state.assembly, probe, point)
    ]
    return replace(reading, exponent=min(exponents, default=None))


def _exponent(section: Section, point: tuple[float, float]) -> float | None:
    """That with which the value grows along the line towards a corner on it."""
    mesh, probe = section.field.mesh, section.probe
    smallest = 2 * float(np.linalg.norm(mesh.points[mesh.outline[:, 2]] - point, axis=1).min())
    far = max(probe.along or (), key=lambda end: math.dist(end, point))
    distance = smallest * np.geomspace(NEAREST + 1, FARTHEST - 1, 12)
    values = section.at(point + np.outer(distance / math.dist(far, point), np.subtract(far, point)))[0]
    exponent = power_law(distance, values if probe.take == "max" else -values, smallest)
    return exponent if exponent is not None and exponent < -UNDECIDED else None


def curve(state: State, probe: Probe) -> Curve:
    """At the angle, and at the instant of a cycle, that gave the reading."""
    instants = [state] if probe.field == "findley" else state.snapshots
    section = max((worst_section(each, probe) for each in instants), key=lambda each: abs(_value(each)))
    xi, unit = np.linspace(-1, 1, 101), unit_of(probe.field, "mean")
    points = _points(probe, xi)
    found = {"along [mm]": np.linalg.norm(points - points[0], axis=1), "x [mm]": points[:, 0], "y [mm]": points[:, 1]}
    found[f"{probe.field} [{unit}]"] = section.at(points)[0]
    if probe.take in LINEARISED:
        membrane, bending = _linearised(section)
        found[f"membrane [{unit}]"] = section.measure(np.tile(membrane, (1, len(xi), 1)))
        found[f"membrane and bending [{unit}]"] = section.measure((membrane + np.outer(xi, bending))[None])
    return found
