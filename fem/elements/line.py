"""Quadratic elements along a line, given by their nodes' rising positions. Corners have even indices."""

import numpy as np

from jointlab.analytic.inputs import Array

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(3)


def gauss_rule(ends: Array) -> tuple[Array, Array]:
    """Points and weights, with a row for each segment between two neighbouring ends."""
    half = np.diff(ends)[:, None] / 2
    return ends[:-1, None] + half * (1 + _POINTS), half * _WEIGHTS


def shape_functions(position: Array, points: Array) -> tuple[Array, Array]:
    """For rows of points that each lie in one element: that element's nodes, and their Lagrange polynomials."""
    corners = position[::2]
    element = np.clip(np.searchsorted(corners, points.mean(axis=1)) - 1, 0, len(corners) - 2)
    nodes = 2 * element[:, None] + np.arange(3)
    own = position[nodes][:, None]
    second, third = np.roll(own, 1, axis=2), np.roll(own, 2, axis=2)
    x = points[..., None]
    return nodes, (x - second) * (x - third) / ((own - second) * (own - third))
