"""How wide a contact is, and how much of it sticks, to within a fraction of an element.

Towards the end of a smooth contact the pressure fades as the root of the distance, and so does the spare friction,
f·p − |q|, towards the end of a stick zone (Johnson, Contact Mechanics, 1985). Its integral from that end, to the
power 2/3, is therefore linear, and is extrapolated to zero. Under a rough layer the closure is linear itself.
"""

from collections.abc import Iterator

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.fem.contact.profile import ContactLine, Profile
from jointlab.fem.contact.status import STICK
from jointlab.fem.model.assembly import Interface
from jointlab.fem.model.reading import Reading

FITTED = slice(2, 7)  # corners, counted from the end
LEFT_OVER = 0.05  # of an element: the error of an extrapolated end


def runs(is_in: Array) -> Array:
    """Each first point, and the one after its last. A corner node may carry nothing between two middles that do."""
    is_in = is_in.copy()
    is_in[1:-1] |= is_in[:-2] & is_in[2:]
    return np.flatnonzero(np.diff(np.r_[0, is_in, 0])).reshape(-1, 2)


def _end(
    line: ContactLine, amount: Array, last: int, outward: int, length: int, exponent: float
) -> tuple[float, float]:
    """Where a run of so many points ends, and how uncertain that is."""
    z = line.position
    if not 0 <= last + outward < len(z):
        return z[last], 0
    guess, spacing = (z[last] + z[last + outward]) / 2, abs(z[last + outward] - z[last])
    if length < 2 * FITTED.stop + 2:
        return guess, spacing / 2
    if line.is_rough:
        near = last - outward * np.arange(1, 6)
        where, linear = z[near], (amount[near] / line.area[near]) ** exponent
    else:
        corners = (last + outward * (last % 2)) // 2 - outward * np.arange(FITTED.stop)
        # A side beyond the end has a share of the last corner's force, so the sum starts there.
        total = np.r_[0, np.cumsum(Profile(z, amount, line.area).side_forces()[0])]
        beyond = np.clip(corners[0] + outward, 0, len(total) - 1)
        where, linear = z[2 * corners[FITTED]], np.abs(total[corners[FITTED]] - total[beyond]) ** (2 / 3)
    roots = np.polynomial.Polynomial.fit(where, linear, 2).roots()
    root = roots[np.abs(roots - guess).argmin()] if len(roots) else np.inf
    return (float(root.real), 2 * LEFT_OVER * spacing) if abs(root - guess) < 2 * spacing else (guess, spacing / 2)


def _stretches(line: ContactLine, interface: Interface, sticking: bool) -> Iterator[tuple[float, float, float]]:
    amount, exponent = line.force[0], interface.rough.exponent if interface.rough else 1
    is_in = np.full(len(amount), True) if interface.bonded else amount > 0
    if sticking and not interface.bonded:
        amount, exponent = np.maximum(interface.friction * amount - np.linalg.norm(line.force[1:], axis=0), 0), 1
        is_in &= (line.status == STICK) & (interface.friction > 0)
    for first, end in runs(is_in):
        (low, below), (high, above) = (
            _end(line, amount, *each, end - first, exponent) for each in ((first, -1), (end - 1, 1))
        )
        yield low, high, below + above


def measure(lines: list[tuple[Interface, ContactLine, Array]], sticking: bool) -> Reading:
    """Each line comes with those of its points that lie on the edges asked for."""
    width, uncertainty = 0.0, 0.0
    for interface, line, within in lines:
        for low, high, doubt in _stretches(line, interface, sticking):
            for first, end in runs(within):
                if (length := min(high, line.position[end - 1]) - max(low, line.position[first])) > 0:
                    width, uncertainty = width + length, uncertainty + doubt
    touching = sum(np.gradient(line.position)[within & (line.force[0] > 0)].sum() for _, line, within in lines)
    return Reading(float(width), scale=float(touching), resolution=float(uncertainty))
