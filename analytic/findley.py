"""Findley's criterion of fatigue (J. Eng. Ind. 81, 1959): over all planes, the greatest of

    τa + k σn,max,

where τa is half the longest chord of the shear's path on the plane, and σn,max the greatest normal stress in the cycle.
Stresses are indexed by instant, point and component (xx, yy, zz, xy, yz, zx).
"""

import numpy as np

from jointlab.analytic.inputs import Array, Real

_TENSOR = [[0, 3, 5], [3, 1, 4], [5, 4, 2]]
_ROWS, _COLUMNS, _MULTIPLES = [0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0], [1, 1, 1, 2, 2, 2]
# The search starts on so many planes, and goes on from the best few, halving its step each time.
PLANES, STARTS, HALVINGS = 120, 4, 6
_AT_ONCE = 2_000_000  # numbers in one array


def of_reversed_stress(amplitude: Real, k: Real) -> Real:
    """Its value under a reversed uniaxial stress, as in a plain specimen.

    >>> of_reversed_stress(200, 0)
    100.0
    """
    return amplitude * (k + (1 + k**2) ** 0.5) / 2


def _hemisphere(count: int) -> Array:
    """Evenly spread normals, on Fibonacci's spiral."""
    height, turn = (np.arange(count) + 0.5) / count, np.arange(count) * np.pi * (3 - 5**0.5)
    return np.column_stack([np.sqrt(1 - height**2) * np.cos(turn), np.sqrt(1 - height**2) * np.sin(turn), height])


def _as_sinusoid(stresses: Array) -> Array | None:
    """The mean and the parts in cosine and sine, if the instants are evenly spread over such a cycle."""
    angles = 2 * np.pi * np.arange(len(stresses)) / len(stresses)
    basis = np.round([np.ones(len(angles)), np.cos(angles), np.sin(angles)], 14).T
    parts = np.tensordot(np.linalg.pinv(basis), stresses, 1)
    return parts if np.abs(np.tensordot(basis, parts, 1) - stresses).max() <= 1e-7 * np.abs(stresses).max() else None


def _forms(tensors: Array, is_sinusoid: bool) -> tuple[Array, Array, Array]:
    """By point: the coefficients of the quadratic forms in a plane's normal n, and the pairs that they are for.

    The first give the normal stresses, n·T·n. The others give n·A·B·n, which less the normal parts is the product of
    two shears: of a sinusoid's parts in cosine and sine, or of each chord of the path with itself.
    """
    if is_sinusoid:
        pairs = np.array([[1, 1], [2, 2], [1, 2]]).T
        products = tensors[pairs[0]] @ tensors[pairs[1]]
    else:
        pairs = np.array(np.triu_indices(len(tensors), 1))
        products = np.linalg.matrix_power(tensors[pairs[0]] - tensors[pairs[1]], 2)
    symmetric = (products + products.swapaxes(-1, -2)) / 2
    normal, shear = (each[..., _ROWS, _COLUMNS] * _MULTIPLES for each in (tensors, symmetric))
    return normal.swapaxes(0, 1), shear.swapaxes(0, 1), pairs


def _on_planes(forms: tuple[Array, Array, Array], normals: Array, k: float, is_sinusoid: bool) -> Array:
    """By point and plane. Each point has its own normals, or all share them."""
    monomials = (normals[..., _ROWS] * normals[..., _COLUMNS]).swapaxes(-1, -2)
    normal, products = ((form @ monomials).swapaxes(0, 1) for form in forms[:2])
    one, other = normal[forms[2]]
    if is_sinusoid:  # the shear runs round an ellipse
        first, second, both = products - one * other
        amplitude = np.sqrt(np.maximum((first + second) / 2 + np.sqrt((first - second) ** 2 / 4 + both**2), 0))
        return amplitude + k * (normal[0] + np.sqrt(normal[1] ** 2 + normal[2] ** 2))
    return np.sqrt((products - (one - other) ** 2).max(axis=0, initial=0)) / 2 + k * normal.max(axis=0)


def _searched(tensors: Array, k: float, is_sinusoid: bool, halvings: int) -> Array:
    grid, forms = _hemisphere(PLANES), _forms(tensors, is_sinusoid)
    values = _on_planes(forms, grid, k, is_sinusoid)
    if not halvings:
        return values.max(axis=1)
    best, step = grid[np.argsort(-values)[:, :STARTS]], np.sqrt(2 * np.pi / PLANES) / 2
    around = np.array([(a, b) for a in (-1, 0, 1) for b in (-1, 0, 1)])
    for _ in range(halvings):
        first = np.cross(best, np.eye(3)[np.abs(best).argmin(axis=-1)])
        first /= np.linalg.norm(first, axis=-1, keepdims=True)
        trials = best[:, :, None] + step * around @ np.stack([first, np.cross(best, first)], axis=2)
        trials /= np.linalg.norm(trials, axis=-1, keepdims=True)
        values = _on_planes(forms, trials.reshape(len(best), -1, 3), k, is_sinusoid)
        choice = values.reshape(len(best), STARTS, -1).argmax(axis=2)
        best, step = np.take_along_axis(trials, choice[..., None, None], 2)[:, :, 0], step / 2
    return values.max(axis=1)


def criterion(stresses: Array, k: float, roughly: bool = False) -> Array:
    """At each point, to 0.01 %. `roughly` stops at the first planes, which may be 2 % short.

    >>> round(float(criterion(np.array([[[0, 0, 0, 100, 0, 0]], [[0, 0, 0, -100, 0, 0]]]), 0.3)[0]), 1)
    104.4
    """
    sinusoid = _as_sinusoid(stresses)
    tensors = (stresses if sinusoid is None else sinusoid)[..., _TENSOR]
    batches = np.array_split(tensors, 1 + PLANES * len(tensors) * tensors[..., 0, 0].size // _AT_ONCE, axis=1)
    return np.concatenate([_searched(each, k, sinusoid is not None, 0 if roughly else HALVINGS) for each in batches])
