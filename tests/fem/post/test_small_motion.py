import numpy as np
import pytest
from helpers import KEY_IN_3D

from jointlab.fem.elements.solid_field import SolidField
from jointlab.fem.post.small_motion import large_motion
from jointlab.meshes.joints.keyed_shaft import KeyedShaft
from jointlab.reading.cases import Source


@pytest.mark.parametrize(("angle", "is_large"), [(0.04, False), (0.06, True)])
@pytest.mark.parametrize("axis", np.eye(3))
def test_a_solid_that_turns_is_checked_as_a_section_is(axis, angle, is_large):
    mesh = KeyedShaft(Source(KEY_IN_3D).check(), -2).key(False)
    turned = SolidField("key", mesh, angle * np.cross(axis, mesh.points), np.zeros((len(mesh.points), 6)))
    assert bool(large_motion([turned])) == is_large
