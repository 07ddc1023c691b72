"""The pressure at the ends of a contact: unbounded, peaked or fading, as the solution shows."""

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem.contact.profile import Profile
from jointlab.fem.model.reading import Reading
from jointlab.fem.post.curve_fits import NEAREST, peak_of, power_law

# A fitted exponent nearer zero than this does not tell a bounded pressure from an unbounded one.
UNDECIDED = 0.01
# Where both parts end together the exponent can be exactly zero, and a fit this near is taken to say so.
LEVEL = 1e-3


def exponent_at(profile: Profile, end: int) -> float | None:
    corners = np.abs(profile.position[::2] - profile.position[end])
    force, area = profile.side_forces()
    return power_law(np.sqrt(corners[:-1] * corners[1:]), force / area, np.sort(corners)[1])


def peak_pressure(profile: Profile, sharp: list[bool], flush: list[bool], graded: bool) -> Reading:
    """The greatest pressure.

    For each end, `sharp` tells whether the surfaces touch right up to it, and `flush` whether both stop there.
    """
    by_side = np.divide(*profile.side_forces())
    if np.ptp(by_side) <= (0 if graded else 0.005) * by_side.max():
        return Reading(float(by_side.max()), "MPa")
    if not graded:
        touching = np.flatnonzero(by_side > 0)
        at_edge = bool(np.abs(np.argmax(by_side) - touching[[0, -1]]).min() < 3)
        doubt = "the mesh is too coarse at the edge to show whether it has a peak" if at_edge else ""
        return Reading(float(by_side.max()), "MPa", may_diverge=at_edge and any(sharp), doubt=doubt)

    is_full = any(not is_sharp and profile.force[end] > 0 for end, is_sharp in zip((0, -1), sharp, strict=True))
    doubt = "contact covers the whole of the rounded edge that is modelled; enlarge hub.edge_radius" if is_full else ""
    return graded_peak(profile, sharp, flush, np.ones(len(profile.position), dtype=bool), doubt)


def graded_peak(profile: Profile, sharp: list[bool], flush: list[bool], within: Array, doubt: str) -> Reading:
    """The greatest pressure `within` some of the points, on a mesh that is graded deeply at the sharp ends."""
    z, ends = profile.position, [end for end, is_sharp in zip((0, -1), sharp, strict=True) if is_sharp]
    fitted = {end: exponent_at(profile, end) for end in ends}
    exponents = [e for end, e in fitted.items() if e is not None and not (flush[end] and abs(e) < LEVEL)]
    if min(exponents, default=0) < -UNDECIDED:
        return Reading(float(np.divide(*profile.side_forces()).max()), "MPa", exponent=min(exponents))
    # The elements in a corner cannot follow the field there, whatever their size.
    clear = within.copy()
    for end in ends:
        clear &= np.abs(z - z[end]) > NEAREST * abs(z[end] - z[2 if end == 0 else -3])
    if any(abs(exponent) < UNDECIDED for exponent in exponents):
        doubt = "the edge is on the border between a bounded and an unbounded pressure"
    return Reading(peak_of(z[clear], profile.at(z[clear]))[1], "MPa", doubt=doubt)


def rough_peak(profile: Profile, within: Array | bool = True) -> Reading:
    """A rough layer ties each node's pressure to its closing, so that it needs no smoothing."""
    width = profile.area / np.gradient(profile.position)
    kept = within & (width > 1e-6 * width.max())  # a node on the axis has no area
    return Reading(peak_of(profile.position[kept], profile.force[kept] / profile.area[kept])[1], "MPa")


def yielded_peak(profile: Profile, within: Array | bool = True) -> Reading:
    """Strain is unbounded at a sharp edge that yields, and the pressure wavers over the last few elements."""
    clear = np.full(len(profile.position), within)
    clear[:6] = clear[-6:] = False
    peak = float(profile.at(profile.position[clear], width=3).max())
    return Reading(peak, "MPa", 1.5 * peak)


def hertzian(profile: Profile) -> tuple[float, float]:
    """The radius and the peak of a contact round the axis. p² is nearly linear in r², so it extrapolates well."""
    last = profile.position[profile.force > 0].max()
    r = last * np.linspace(0.15, 0.8, 30)
    squared = np.polynomial.Polynomial.fit(r**2, profile.at(r) ** 2, 2)
    roots = squared.roots().real
    return float(np.sqrt(roots[np.argmin(np.abs(roots - last**2))])), float(np.sqrt(squared(0)))


def far_end(profile: Profile) -> Reading:
    """Where contact ends, which is between the last point that touches and the next."""
    last = np.flatnonzero(profile.force > 0)[-1]
    spacing = float(np.gradient(profile.position)[last])
    return Reading(profile.position[last] + spacing / 2, "mm", resolution=spacing)


def excess_length(distance: Array, excess: Array) -> float:
    """How far from an edge `excess` stays positive."""
    if excess.min() > 0:
        return float(distance[-1])
    first = int(np.argmax(excess <= 0))
    return float(np.interp(0, excess[[first, first - 1]], distance[[first, first - 1]])) if first else 0.0
