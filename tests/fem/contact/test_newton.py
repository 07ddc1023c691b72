"""The contact solver on single points, and its check of the contact conditions."""

import numpy as np
import pytest
from pytest import approx

from jointlab.fem.contact import newton
from jointlab.fem.contact.large_systems import gmres
from jointlab.fem.contact.problem import ContactProblem, ContactState, violation
from jointlab.fem.contact.status import OPEN, SLIP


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
    problem = ContactProblem(np.eye(m).reshape(m, 1, m, 1), np.array(offset, dtype=float)[:, None], 0.5)
    assert newton.solve(problem).force[:, 0] == approx(force)


def test_a_point_that_closes_while_it_slides_rubs_against_its_slip():
    problem = ContactProblem(np.diag([1, 1, 2.0]).reshape(3, 1, 3, 1), np.array([[-1.0], [2], [2]]), 0.3)
    state = newton.solve_and_check(problem, ContactState.guess(np.array([OPEN]), 3))
    slip = state.displacement[1:, 0]
    assert state.force[1:, 0] == approx(-0.3 * slip / np.linalg.norm(slip), rel=1e-4)


def test_gmres_gives_no_answer_to_a_singular_system():
    assert gmres(np.zeros_like, np.copy, np.ones(3)) is None


@pytest.mark.parametrize(
    ("force", "moved"), [((2, -1.5), (0, 1.5)), ((2, 1), (0, 4)), ((1, -0.5), (-1, 2.5)), ((3, -1.5), (1, 1.5))]
)
def test_the_check_of_contact_conditions_catches_wrong_answers(force, moved):
    problem = ContactProblem(np.eye(2).reshape(2, 1, 2, 1), np.array([[-2.0], [3.0]]), 0.5)
    wrong = ContactState(np.array([SLIP]), np.array([[-1.0]]), np.c_[list(force)], np.c_[list(moved)], np.zeros(0))
    assert violation(problem, wrong) > 0.05
