"""A mortar between the faces of prisms, whose meshes need not match each other or the grid of the tractions."""

import numpy as np
from scipy import sparse

from jointlab.analytic.inputs import Array
from jointlab.fem.elements.line import gauss_rule, shape_functions
from jointlab.fem.model.loads import split
from jointlab.fem.solid.description import SolidInterface, SolidPart


def _hat_means(grid: Array, position: Array) -> Array:
    """From values at the nodes of a quadratic line to their mean under each of a grid's hat functions."""
    order = np.argsort(position)
    rising = position[order]
    points, weights = gauss_rule(np.unique(np.clip(np.r_[grid, rising[::2]], grid[0], grid[-1])))
    nodes, shapes = shape_functions(rising, points)
    hats = np.array([np.interp(points, grid, unit) for unit in np.eye(len(grid))])
    integrals = np.zeros((len(position), len(grid)))
    np.add.at(integrals, order[nodes], np.einsum("sq,sqn,hsq->snh", weights, shapes, hats))
    return (integrals / integrals.sum(axis=0)).T


def hat_widths(grid: Array) -> Array:
    return np.convolve(np.diff(grid), [0.5, 0.5])


def face_nodes(part: SolidPart, boundary: str) -> Array:
    """As a grid, whose rows follow each other along z."""
    prism = part.mesh.prisms[0]
    nodes = part.mesh.nodes[0][:, prism.section.nodes(boundary)]
    return nodes if prism.axes[2] == 2 else nodes.T


def _one_direction(part: SolidPart, interface: SolidInterface, direction: int) -> sparse.csr_array:
    size = part.mesh.points.size
    for sign, (name, boundary) in ((1, split(interface.first)), (-1, split(interface.second))):
        if name == part.name:
            nodes = face_nodes(part, boundary)
            along, across = interface.place(part.mesh.points[nodes])
            means = sparse.kron(
                sparse.csr_array(_hat_means(interface.along, along[:, 0])),
                sparse.csr_array(_hat_means(interface.across, across[0])),
            )
            frames, columns = interface.frames(part.mesh.points[nodes.ravel()]), 3 * nodes.reshape(-1, 1) + np.arange(3)
            places = np.repeat(np.arange(nodes.size), 3), columns.ravel()
            return sign * means @ sparse.csr_array((frames[direction].ravel(), places), shape=(nodes.size, size))
    return sparse.csr_array((len(interface.along) * len(interface.across), size))


def coupling(part: SolidPart, interfaces: tuple[SolidInterface, ...], directions: int) -> sparse.csr_array:
    """From a part's displacements to its share of the relative ones, by direction and then by point."""
    rows = [_one_direction(part, interface, direction) for direction in range(directions) for interface in interfaces]
    return sparse.vstack([sparse.csr_array((0, part.mesh.points.size)), *rows], format="csr")
