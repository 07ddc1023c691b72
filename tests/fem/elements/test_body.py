"""Static condensation."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from pytest import approx
from scipy import sparse
from scipy.sparse.linalg import splu

from jointlab.fem.elements.body import Body, free_copies_of_the_factors
from jointlab.fem.model.idealisation import AXISYMMETRIC
from jointlab.fem.verification.known_problems import rectangle
from jointlab.meshes.sizing import Sizing


def test_condensed_compliance_agrees_with_a_full_solve():
    mesh = rectangle(1, 2, 0, 1, Sizing(0.2))
    surface = mesh.nodes("left")
    body = Body(mesh, AXISYMMETRIC, 1, 0.3, [(mesh.nodes("bottom"), 1)], surface)
    force = np.zeros((len(mesh.points), 2))
    force[surface] = np.random.default_rng(0).normal(size=(len(surface), 2))
    assert np.tensordot(body.compliance, force[surface]) == approx(body.displacement(force)[surface])


def test_threads_may_share_a_body():
    mesh = rectangle(1, 2, 0, 1, Sizing(0.03))
    body = Body(mesh, AXISYMMETRIC, 1, 0.3, [(mesh.nodes("bottom"), 1)], mesh.nodes("left"))
    with ThreadPoolExecutor(8) as pool:
        first, *others = pool.map(lambda _: body.compliance, range(8))
    assert all(other is first for other in others)


def test_superlu_still_solves_once_its_copies_of_the_factors_are_emptied():
    """If scipy ever solves with those copies, or stops keeping them, the body must stop emptying them."""
    draws = np.random.default_rng(0)
    matrix = sparse.csc_array(np.triu(draws.normal(size=(40, 40)), -2) + 20 * np.eye(40))
    factors, expected = splu(matrix), draws.normal(size=40)
    copies = [factors.L, factors.U]
    for copy in copies:
        copy.data[:] = np.nan  # so that a solve which used them could not pass by luck

    free_copies_of_the_factors(factors)
    assert [kept.data.size + kept.indices.size for kept in (factors.L, factors.U, *copies)] == [0] * 4
    assert factors.solve(matrix @ expected) == approx(expected, rel=1e-10)
