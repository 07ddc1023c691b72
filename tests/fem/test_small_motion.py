import pytest
from helpers import CLAMP, DISC, IMPACT, KEY, PRESS_FIT, TOOTH

import jointlab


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
def test_every_model_warns_of_large_motion(case, changes, fe):
    assert "small displacements" in " ".join(jointlab.run(case, changes | {"tolerance": 0.09}, fe=fe).warnings)
    assert "small displacements" not in " ".join(jointlab.run(case, fe=fe).warnings)
