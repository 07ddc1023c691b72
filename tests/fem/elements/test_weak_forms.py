"""The fast assembly against scikit-fem's assembly of each weak form, entry by entry, on curved elements."""

from dataclasses import replace

import numpy as np
import pytest
import skfem
from skfem.models.elasticity import lame_parameters, linear_elasticity

from jointlab.fem.elements import weak_forms
from jointlab.fem.elements.bases import Space
from jointlab.fem.elements.elasticity import stiffness
from jointlab.fem.model import idealisation
from jointlab.fem.model.idealisation import AXISYMMETRIC, TORSION
from jointlab.fem.verification.known_problems import rectangle
from jointlab.meshes.sizing import Sizing

E, NU, THICKNESS = 7, 0.3, 2.5


@pytest.fixture(scope="module")
def curved():
    """A smooth distortion bends the sides, within the mesh as well as on its boundary."""
    straight = rectangle(1, 2, 0, 1, Sizing(0.4))
    mesh = replace(straight, points=straight.points + 0.08 * np.sin(4 * straight.points[:, ::-1] + 1))
    corners, middles = mesh.points[mesh.triangles[:, :3]], mesh.points[mesh.triangles[:, 3:]]
    bulges = np.linalg.norm(middles - (corners + np.roll(corners, -1, axis=1)) / 2, axis=2)
    assert bulges.max(axis=1).min() > 1e-3
    return mesh


def assembled(form, mesh, components, **parameters):
    """With the degrees of freedom node by node, as ours are."""
    space, (lam, mu) = Space(mesh), lame_parameters(E, NU)
    triangle = skfem.ElementTriP2()
    basis = space.basis.with_element(skfem.ElementVector(triangle, components) if components > 1 else triangle)
    ours = (components * space.dofs[:, None] + np.arange(components)).ravel()
    return form.assemble(basis, lam=lam, mu=mu, **parameters).toarray()[np.ix_(ours, ours)]


def assert_same(mesh, kind, expected):
    found = stiffness(mesh, kind, E, NU).toarray()
    assert np.abs(found - expected).max() < 1e-12 * np.abs(expected).max()


@pytest.mark.parametrize("name", ["plane_stress", "plane_strain"])
def test_plane(curved, name):
    expected = assembled(getattr(weak_forms, name), curved, 2, thickness=THICKNESS)
    assert_same(curved, getattr(idealisation, name)(THICKNESS), expected)


def test_plane_strain_is_scikit_fems_own_model(curved):
    assert_same(curved, idealisation.plane_strain(), assembled(linear_elasticity(*lame_parameters(E, NU)), curved, 2))


def test_axisymmetric(curved):
    assert_same(curved, AXISYMMETRIC, assembled(weak_forms.axisymmetric, curved, 2))


def test_torsion(curved):
    assert_same(curved, TORSION, assembled(weak_forms.torsion, curved, 1))


def test_a_section_that_twists_is_the_two_together(curved):
    section = np.arange(3 * len(curved.points)) % 3 < 2
    expected = np.zeros((len(section),) * 2)
    expected[np.ix_(section, section)] = assembled(weak_forms.axisymmetric, curved, 2)
    expected[np.ix_(~section, ~section)] = assembled(weak_forms.torsion, curved, 1)
    assert_same(curved, idealisation.with_torsion(AXISYMMETRIC), expected)


@pytest.mark.parametrize("n", [1, 2, 5])
def test_harmonics(curved, n):
    assert_same(curved, idealisation.harmonic(n), assembled(weak_forms.harmonic, curved, 3, n=n))
