import numpy as np
import pytest
from helpers import CLAMP, DISC, IMPACT, KEY, KEY_IN_3D, PRESS_FIT, TOOTH

import jointlab
from jointlab.fem.elements.solid_field import SolidField
from jointlab.fem.post.small_motion import large_motion
from jointlab.meshes.joints.keyed_shaft import KeyedShaft
from jointlab.reading.cases import Source


@pytest.mark.parametrize(
    ("case", "changes", "fe"),
    [
        (CLAMP, {"flange.thickness": 0.5}, True),
        (CLAMP, {"flange.thickness": 1.1}, True),
        (CLAMP, {"roughness": 900}, False),
        (DISC, {"material.E": "30 MPa"}, True),
        (IMPACT, {"target.thickness": 2}, False),
        (KEY, {"wall": 0.3, "root_radius": 0.1, "line_load": 10}, False),
        (PRESS_FIT, {"interference": "4 mm"}, True),
        (TOOTH, {"height": 200}, False),
    ],
)
@pytest.mark.evidence
def test_every_model_warns_of_large_motion(case, changes, fe):
    assert "small displacements" in " ".join(jointlab.run(case, changes | {"tolerance": 0.09}, fe=fe).warnings)
    assert "small displacements" not in " ".join(jointlab.run(case, fe=fe).warnings)


@pytest.mark.parametrize(("angle", "is_large"), [(0.04, False), (0.06, True)])
@pytest.mark.parametrize("axis", np.eye(3))
def test_a_solid_that_turns_is_checked_as_a_section_is(axis, angle, is_large):
    mesh = KeyedShaft(Source(KEY_IN_3D).check(), -2).key(False)
    turned = SolidField("key", mesh, angle * np.cross(axis, mesh.points), np.zeros((len(mesh.points), 6)))
    assert bool(large_motion([turned])) == is_large
