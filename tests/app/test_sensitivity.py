"""`run --sensitivity` on a custom model, and on a variant that has no answer."""

from helpers import IMPACT, gallery

import jointlab


def test_a_custom_model_has_it_too_and_a_variant_without_an_answer_says_why():
    found = jointlab.run(gallery("collar"), {"bodies.hub.yield_strength": 5000}, sensitivity=True).sensitivity
    assert found["rough surfaces"]["quantities"]["peak_pressure"]["status"] == "converged"
    plate = {"target.thickness": 30, "target.density": 7850, "target.yield_strength": 900}
    assert "plate" in jointlab.run(IMPACT, plate, sensitivity=True).sensitivity["yielding"]["reason"]
