"""From a measured curve of stress and strain to the flow curve of plasticity."""

from collections.abc import Iterator, Sequence

import numpy as np

from jointlab.analytic.inputs import Array

Points = Sequence[tuple[float, float]]
# A point with less plastic strain lies on the elastic line. One of a measured slope may be off by this share too.
ELASTIC, SCATTER = 5e-5, 0.03
SOFTEST, STIFFEST = 0.75, 1.25  # a test rig's slope, over E
PROOF_STRAIN = 0.002


def _columns(points: Points) -> list[Array]:
    """Strain and stress. A stress is the larger number."""
    return sorted(np.transpose(points), key=np.max)


def measured_modulus(points: Points, E: float, yield_strength: float | None) -> float:
    """The slope at the curve's start, if that is near E. One point shows none, unless it is known to be elastic."""
    strain, stress = _columns(points)
    is_near = (stress > SOFTEST * E * strain) & (stress < STIFFEST * E * strain)
    if not is_near.any():
        return E
    strain, stress = strain[is_near], stress[is_near]
    is_low = stress <= max(stress.max() / 2, stress[0])
    slope = float(stress[is_low] @ strain[is_low] / (strain[is_low] @ strain[is_low]))
    is_shown = (np.abs(stress / strain / slope - 1) < SCATTER).sum() > 1 or stress[0] < 0.9 * (yield_strength or 0)
    return slope if is_shown and abs(slope / E - 1) > 0.005 else E


def flow_curve(points: Points, E: float, yield_strength: float | None) -> Array:
    """Plastic strains from zero, and the stresses that they need."""
    (strain, stress), slope = _columns(points), measured_modulus(points, E, yield_strength)
    plastic = strain - stress / slope
    is_plastic = plastic >= np.maximum(ELASTIC, SCATTER * strain * (slope != E))
    first = int(is_plastic.argmax()) if is_plastic.any() else len(strain)
    start = stress[:first].max(initial=0) or yield_strength or 0
    return np.array([[0, *plastic[first:]], [start, *stress[first:]]])


def slip_of_units(points: Points, E: float, yield_strength: float | None) -> str:
    """What is wrong with a curve that no material of this modulus has, or nothing."""
    strain, stress = _columns(points)
    top, mend = stress.max(), 'a bare stress is in MPa, so give each its unit, as "{:g} {}"'.format
    if top > max(E / 10, 2000):
        return f"it reaches {top:g}, which no such material does; {mend(top, 'psi' if top < 1e6 else 'Pa')}"
    if top < 3 and E > 30_000:
        return f"it reaches only {top:g}; {mend(top, 'GPa')}"
    if strain.max() > 30:
        return 'its strains are too large; give each as a fraction, or with its unit, as "1690 um/m"'
    if not (loaded := np.flatnonzero(strain * stress)).size:
        return ""
    slope, starts_elastic = stress[loaded[0]] / strain[loaded[0]], not stress[0] or not yield_strength
    if starts_elastic and strain[0] == stress[0] == 0 and slope < E / 40:
        return f'it starts with a slope of {slope:.3g} MPa against E = {E:g}; give strains in per cent as "0.2 %"'
    if top < 0.3 * (yield_strength or 0) or (starts_elastic and strain[loaded[0]] < 0.005 and 0.05 < slope / E < 0.2):
        return f"its stresses are too low for its modulus or its yield_strength; {mend(top, 'ksi')}"
    return ""


def disagreements(points: Points, E: float, yield_strength: float | None) -> Iterator[str]:
    if abs((slope := measured_modulus(points, E, yield_strength)) / E - 1) > 0.05:
        yield f"starts with a slope of {slope:.4g} MPa, and E is {E:g}. That stretch is taken as elastic."
    plastic, stress = flow_curve(points, E, yield_strength)
    proof = np.interp(PROOF_STRAIN, plastic, stress)
    if yield_strength and not 0.95 * stress[0] <= yield_strength <= 1.05 * proof:
        yield (
            f"yields at {stress[0]:.4g} MPa and has a proof stress of {proof:.4g}, but yield_strength is "
            f"{yield_strength:g}. Plasticity follows the curve, and the checks take yield_strength; make them agree."
        )
