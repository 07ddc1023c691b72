"""Elasticity on prisms. A wedge's shape functions are a triangle's times a line's, and so are its integrals."""

from functools import partial
from itertools import product

import numpy as np
import skfem

from jointlab.analytic.inputs import Array
from jointlab.analytic.inputs.materials import Material
from jointlab.fem.elements.bases import Space
from jointlab.fem.elements.elasticity import nodal_gradients
from jointlab.fem.model.idealisation import PLANE_STRAIN
from jointlab.meshes.prisms import Prism, SolidMesh

# For a derivative along the section's two axes and along the prism: what each factor of a shape function contributes.
_IN_SECTION, _ALONG = [1, 2, 0], [0, 0, 1]


def _products(basis: skfem.Basis) -> Array:
    """∫ (value or slope of v)·(value or slope of u), indexed by those two, the element, and its nodes twice."""

    def form(u: skfem.DiscreteField, v: skfem.DiscreteField, w: dict, of_v: int, of_u: int) -> Array:
        return (v, *v.grad)[of_v] * (u, *u.grad)[of_u]

    kinds = range(basis.mesh.dim() + 1)
    forms = [[skfem.BilinearForm(partial(form, of_v=i, of_u=j)) for j in kinds] for i in kinds]
    return np.array([[each.elemental(basis).tolocal().swapaxes(1, 2) for each in row] for row in forms])


class Stiffness:
    """The elements' matrices, which are made when asked for, since together they would outweigh the factors."""

    def __init__(self, mesh: SolidMesh, material: Material) -> None:
        self.shear, self.lame = material.shear_modulus, 2 * material.shear_modulus * material.nu / (1 - 2 * material.nu)
        sections, lines, pairs = list[Array](), list[Array](), list[Array]()
        for prism in mesh.prisms:
            in_section, along = (np.array(kinds)[np.argsort(prism.axes)] for kinds in (_IN_SECTION, _ALONG))
            first = sum(each.shape[2] for each in lines), sum(each.shape[2] for each in sections)
            line = skfem.Basis(skfem.MeshLine(prism.stations), skfem.ElementLineP2())
            sections.append(_products(Space(prism.section).basis)[np.ix_(in_section, in_section)])
            lines.append(_products(line)[np.ix_(along, along)])
            pairs.append(np.array(list(product(range(line.nelems), range(len(prism.section.triangles))))) + first)
        self.sections, self.lines, self.pairs = np.concatenate(sections, 2), np.concatenate(lines, 2), np.vstack(pairs)

    def __call__(self, cells: Array) -> Array:
        """∫ λ div v div u + 2μ ε(v) : ε(u) dV, with the unknowns ordered node by node."""
        line, section = self.lines[:, :, self.pairs[cells, 0]], self.sections[:, :, self.pairs[cells, 1]]
        slopes = (line[..., :, None, :, None] * section[..., None, :, None, :]).reshape(3, 3, -1, 18, 18)  # ∫ ∂ᵢv ∂ⱼu
        blocks = self.lame * slopes + self.shear * slopes.swapaxes(0, 1)
        blocks[range(3), range(3)] += self.shear * np.trace(slopes)
        return blocks.transpose(2, 3, 0, 4, 1).reshape(-1, 54, 54)


def _gradients(prism: Prism, moved: Array) -> Array:
    """Indexed by layer, node, displacement and direction, and averaged over the elements that meet there."""
    layers, count, _ = moved.shape
    in_section = nodal_gradients(prism.section, PLANE_STRAIN) @ moved.swapaxes(0, 1).reshape(count, -1)
    gradients = np.zeros((*moved.shape, 3))
    gradients[..., list(prism.axes[:2])] = in_section.reshape(count, 3, layers, 3)[:, 1:].transpose(2, 0, 3, 1)
    start, middle, end = (
        values / np.diff(prism.stations)[:, None, None] for values in (moved[:-1:2], moved[1::2], moved[2::2])
    )
    along = gradients[..., prism.axes[2]]
    along[1::2] = end - start
    along[:-1:2] += 4 * middle - 3 * start - end
    along[2::2] += 3 * end + start - 4 * middle
    along[2:-1:2] /= 2
    return gradients


def stress(mesh: SolidMesh, material: Material, displacement: Array) -> Array:
    """The six stresses at each node."""
    gradient, count = np.zeros((len(mesh.points), 3, 3)), np.zeros(len(mesh.points))
    for prism, nodes in zip(mesh.prisms, mesh.nodes, strict=True):
        gradient[nodes] += _gradients(prism, displacement[nodes])
        count[nodes] += 1
    doubled = (gradient + gradient.swapaxes(1, 2)) / count[:, None, None]
    strain = doubled[:, [0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]] * [0.5, 0.5, 0.5, 1, 1, 1]
    return strain @ PLANE_STRAIN.hooke(material.E, material.nu)


def unit_torque(mesh: SolidMesh, end: str) -> Array:
    """The nodal forces of a traction on the "start" or the "end" that grows with the radius."""
    turning, forces, face = np.cross([0, 0, 1], mesh.points), np.zeros_like(mesh.points), mesh.face(end)
    for prism, nodes in zip(mesh.prisms, mesh.nodes, strict=True):
        own = nodes[0 if end == "start" else -1]
        if np.isin(own, face).all():
            mass = Space(prism.section).matrix(skfem.BilinearForm(lambda u, v, w: u * v))
            forces[own] += mass @ np.column_stack([turning[own, :2], np.ones(len(own))])
    area = forces[:, 2].copy()
    forces -= np.outer(area, forces.sum(axis=0) / area.sum())  # about the centroid, so that no force is left
    return forces / (forces * turning).sum()
