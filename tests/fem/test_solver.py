"""The shared machinery: assembly, condensation, contact and the verdict on a refinement series."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import skfem
from pytest import approx
from skfem.models.elasticity import lame_parameters, linear_elasticity

from jointlab.fem import contact
from jointlab.fem.body import Body
from jointlab.fem.convergence import estimate, grid_convergence
from jointlab.fem.elasticity import stiffness
from jointlab.fem.idealisation import AXISYMMETRIC, PLANE_STRAIN
from jointlab.fem.profile import SLIP
from jointlab.fem.reading import Reading
from jointlab.fem.verification.known_problems import rectangle
from jointlab.meshes.sizing import Sizing


def test_strain_energy_agrees_with_scikit_fems_own_assembly():
    mesh = rectangle(1, 2, 0, 1, Sizing(0.3))
    corners = mesh.triangles[:, :3]
    basis = skfem.Basis(
        skfem.MeshTri(mesh.points[: corners.max() + 1].T, corners.T), skfem.ElementVector(skfem.ElementTriP2())
    )
    theirs = np.sin(basis.doflocs.prod(axis=0) + np.arange(basis.N) % 2)
    ours = np.sin(mesh.points.prod(axis=1)[:, None] + [0, 1]).ravel()
    expected = theirs @ linear_elasticity(*lame_parameters(7, 0.3)).assemble(basis) @ theirs
    assert ours @ stiffness(mesh, PLANE_STRAIN, 7, 0.3) @ ours == approx(expected)


def test_condensed_compliance_agrees_with_a_full_solve():
    mesh = rectangle(1, 2, 0, 1, Sizing(0.2))
    surface = mesh.nodes("left")
    body = Body(mesh, AXISYMMETRIC, 1, 0.3, [(mesh.nodes("bottom"), 1)], surface)
    force = np.zeros((len(mesh.points), 2))
    force[surface] = np.random.default_rng(0).normal(size=(len(surface), 2))
    assert np.tensordot(body.compliance, force[surface]) == approx(body.displacement(force)[surface])


@pytest.mark.parametrize(
    ("offset", "force"),
    [
        ((1, 1), (0, 0)),
        ((-2, 0.5), (2, -0.5)),
        ((-2, 3), (2, -1)),
        ((-2, 3, 4), (2, -0.6, -0.8)),
        ((-2, 0.3, 0.4), (2, -0.3, -0.4)),
    ],
)
def test_one_node_on_unit_springs_opens_sticks_or_slips(offset, force):
    m = len(offset)
    problem = contact.Contact(np.eye(m).reshape(m, 1, m, 1), np.array(offset, dtype=float)[:, None], 0.5)
    assert contact.solve(problem).force[:, 0] == approx(force)


@pytest.mark.parametrize(
    ("force", "moved"), [((2, -1.5), (0, 1.5)), ((2, 1), (0, 4)), ((1, -0.5), (-1, 2.5)), ((3, -1.5), (1, 1.5))]
)
def test_the_check_of_contact_conditions_catches_wrong_answers(force, moved):
    problem = contact.Contact(np.eye(2).reshape(2, 1, 2, 1), np.array([[-2.0], [3.0]]), 0.5)
    wrong = contact.State(np.array([SLIP]), np.array([[-1.0]]), np.c_[list(force)], np.c_[list(moved)], np.zeros(0))
    assert contact.violation(problem, wrong) > 0.05


def judged(values, **options):
    return estimate([Reading(value, "", **options) for value in values], 2, 0.005)


def test_a_diverging_series_is_never_extrapolated():
    with pytest.raises(ValueError, match="does not converge"):
        grid_convergence([4, 2, 1], [1, 3, 7])
    assert judged([1, 3, 7]).status == "unconverged"
    assert (judged([1, 3, 7], may_diverge=True).status, judged([1, 3, 7], may_diverge=True).exponent) == (
        "singular",
        -1,
    )


def test_a_second_order_series_gives_its_limit_within_its_error():
    found = judged([100 + h**2 for h in (1, 0.5, 0.25)])
    assert (found.status, found.value) == ("converged", approx(100)) and found.error >= 0.0625


def test_tiny_growing_steps_do_not_undercut_the_floor_or_the_grain():
    assert judged([100, 100.0001, 100.0003]).error == approx(100 * 0.0025 / 2**4, rel=1e-4)
    assert judged([100, 100.0001, 100.0003], grain=2).status == "unconverged"


def test_one_lucky_step_is_not_convergence():
    assert judged([90, 100, 100.0001]).status == "unconverged"
    assert judged([1, 1, 1], doubt="unresolved").status == "unconverged"


def test_threads_may_share_a_body():
    mesh = rectangle(1, 2, 0, 1, Sizing(0.03))
    body = Body(mesh, AXISYMMETRIC, 1, 0.3, [(mesh.nodes("bottom"), 1)], mesh.nodes("left"))
    with ThreadPoolExecutor(8) as pool:
        first, *others = pool.map(lambda _: body.compliance, range(8))
    assert all(other is first for other in others)
